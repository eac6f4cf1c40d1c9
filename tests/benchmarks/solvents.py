"""One solute over its solvents and temperatures. Each half of the solutes is judged by constants from the other."""

from functools import cache

import numpy as np

from xlsolub.learned.liquids.shared import ROOM_T, normal_multiple
from xlsolub.learned.liquids.temperature import PureCurves, Slopes, fraction_of, ln_ratio_of
from xlsolub.learned.training.liquids import measured
from xlsolub.learned.training.liquids.temperature import slope_constants
from xlsolub.properties.solvents import find_solvent

HOT, COLD = 1, -1


@cache
def slopes_without(half):
    halves = measured.halves()
    return Slopes.of(slope_constants({key: own for key, own in measured.series().items() if halves[key] != half}))


def is_long(T):
    return len(T) >= 7 and np.ptp(T) >= 35


def one_point(T):
    """Masks of the points that are given and those that are predicted: here, from that nearest 25 °C."""
    given = np.arange(len(T)) == np.abs(T - ROOM_T).argmin()
    return given, np.abs(T - T[given]) >= 20


def cut(end):
    """The last 25 K are dropped, or 20 K if under four points would be left. Those 20 to 30 K beyond are predicted."""

    def masks(T):
        outwards = end * T
        given = outwards <= outwards.max() - 24.9
        given = given if given.sum() >= 4 else outwards <= outwards.max() - 19.9
        beyond = outwards - outwards[given].max()
        return given, (beyond >= 19.9) & (beyond <= 30.1)

    return masks


def misses(solvents, tested, masks, prior):
    """(predicted over measured x, whether inside the 90% interval) in the tested solvents; the others are whole."""
    parts = {name: masks(solvents[name][0]) for name in tested}
    given = [(T[parts[name][0]], x[parts[name][0]]) if name in parts else (T, x) for name, (T, x) in solvents.items()]
    curves = PureCurves(given, prior, list(map(find_solvent, solvents)))
    for name, (_, asked) in parts.items():
        j, (T, x) = list(solvents).index(name), (values[asked] for values in solvents[name])
        if len(T):
            ratio, variance = curves.at(np.full(len(T), j), T)
            half = normal_multiple(0.9) * np.sqrt(variance + curves.scatter[j])
            yield fraction_of(ratio) / x, np.abs(ratio - ln_ratio_of(x)) <= half


def each_among_the_others(solvents):
    return [(solvents, [name]) for name in solvents]


def all_together(solvents):
    return [(solvents, list(solvents))]


def each_alone(solvents):
    return [({name: own}, [name]) for name, own in solvents.items()]


CASES = {
    "One point in a solvent, the others whole": (each_among_the_others, one_point),
    "One solvent cut at the hot end, the others whole": (each_among_the_others, cut(HOT)),
    "All cut, hot": (all_together, cut(HOT)),
    "All cut, cold": (all_together, cut(COLD)),
    "One solvent alone, hot": (each_alone, cut(HOT)),
    "One solvent alone, cold": (each_alone, cut(COLD)),
    "One point alone": (each_alone, one_point),
}


def curve_rows(cases=CASES):
    """The median solute's AARD in its median series, and over all its series; the share within the 90% interval."""
    long = {key: {name: one for name, one in own.items() if is_long(one[0])} for key, own in measured.series().items()}
    long = {key: own for key, own in long.items() if len(own) >= 3}
    for label, (trials, masks) in cases.items():
        aards, held = [], []
        for key, solvents in long.items():
            prior = slopes_without(measured.halves()[key])
            if found := [one for trial in trials(solvents) for one in misses(*trial, masks, prior)]:
                aards.append([100 * np.abs(ratios - 1).mean() for ratios, _ in found])
                held.append(np.mean([inside.mean() for _, inside in found]))
        typical, mean = (np.median([middle(own) for own in aards]) for middle in (np.median, np.mean))
        yield f"{label} ({len(aards)} solutes)", f"{typical:.1f}; {mean:.1f}; {np.mean(held):.1%}"


def measure():
    yield from curve_rows()
