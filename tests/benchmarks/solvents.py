"""One solute over its solvents and temperatures. Each half of the solutes is judged by constants from the other."""

import warnings
from functools import cache

import numpy as np

import xlsolub
from tests.support import reference_table
from xlsolub.diagnostics.kink import find_kink
from xlsolub.learned.liquids.shared import ROOM_T, SCATTER, normal_multiple
from xlsolub.learned.liquids.temperature import PureCurves, Slopes, fraction_of, ln_ratio_of
from xlsolub.learned.training.liquids import measured
from xlsolub.learned.training.liquids.temperature import slope_constants
from xlsolub.properties.solvents import SOLVENTS, find_solvent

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


def assumed_slope_rows():
    """Cooling over a series' whole range, from its one point nearest 25 °C."""
    missed, held, fall = [], [], np.array([1.0, -1.0])
    for key, solvents in measured.series().items():
        for name, (T, x) in (one for one in solvents.items() if np.ptp(one[1][0]) >= 25):
            given, ends = one_point(T)[0], [T.argmax(), T.argmin()]
            curves = PureCurves([(T[given], x[given])], slopes_without(measured.halves()[key]), [find_solvent(name)])
            ratios, covariance = curves.as_measured(0, T[ends])
            ours, theirs = fall @ ratios, fall @ ln_ratio_of(x[ends])
            missed.append(100 * abs(np.exp(-ours) - np.exp(-theirs)))
            held.append(
                abs(ours - theirs) <= normal_multiple(0.95) * np.sqrt(fall @ covariance @ fall + 2 * SCATTER**2)
            )
    label = f"{len(held)} yields from one temperature: median miss; within 95%"
    yield label, f"{np.median(missed):.1f}; {np.mean(held):.1%}"


def kink_rows():
    """A few of the measured series do change their form, so their share is an upper limit on the false alarms."""
    named = [bool(find_kink(T, x)) for own in measured.series().values() for T, x in own.values() if len(T) >= 6]
    yield f"Kinks named in {len(named)} measured series", f"{np.mean(named):.1%}"
    T, random = np.linspace(283.15, 323.15, 9), np.random.default_rng(0)
    rises = (1 / random.uniform(295, 311, (200, 1)) - 1 / T) / 8.314e-3
    for scatter in (0.01, 0.02):
        ln_x = np.where(rises < 0, 45, 18) * rises + random.normal(0, scatter, rises.shape)
        found = np.mean([bool(find_kink(T, np.exp(one))) for one in ln_x])
        yield f"Computed kinks from 45 to 18 kJ/mol found, with {scatter:.0%} scatter", f"{found:.0%}"


def faults_of_the_first(routes):
    """Judged from the numbers and the solvents, and not from the status."""
    first, toxic = routes.iloc[0], {one.name for one in SOLVENTS if one.ich_class == 1}
    is_guess = (routes.antisolvent != "") | routes.remark.str.contains("assumed")
    is_toxic = routes.solvent.isin(toxic) | routes.antisolvent.isin(toxic)
    usable = (routes.litres_per_kg >= 3) & (routes.yield_percent > 0) & ~is_toxic
    as_good = usable & (routes.litres_per_kg <= max(50, first.litres_per_kg)) & (routes.yield_low >= first.yield_low)
    return {
        "cannot be stirred": first.litres_per_kg < 3,
        "use a class 1 solvent": is_toxic.iloc[0],
        "are guesses above a measured route as good": is_guess.iloc[0] and (as_good & ~is_guess).any(),
        "are unusable, though another is usable": usable.any() and not usable.iloc[0],
    }


def route_rows():
    masses, found = reference_table("liquids/pure_series.csv").groupby("solute_key").Mw.first(), []
    for key, solvents in measured.series().items():
        if len(solvents) >= 3:
            rows = [[name, *point] for name, own in solvents.items() for point in np.transpose(own).tolist()]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                routes = xlsolub.crystal_routes([["Solvent", "T (K)", "x"], *rows], solute=masses[key])
            found.append(faults_of_the_first(routes))
    for fault in found[0]:
        yield f"Of {len(found)} first routes, these {fault}", str(sum(one[fault] for one in found))


def measure():
    yield from curve_rows()
    yield from assumed_slope_rows()
    yield from kink_rows()
    yield from route_rows()
