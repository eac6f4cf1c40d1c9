"""The liquid predictors on what they never saw. What is learnt is learnt anew for each of five folds of solutes."""

import contextlib
from functools import cache

import numpy as np

import xlsolub
from tests.support import reference_table
from xlsolub.fitting.predictors.liquids.mixture_fit import compositions
from xlsolub.learned.liquids.mixture import MixtureCurve
from xlsolub.learned.liquids.pairs import PairModel, pair_model
from xlsolub.learned.liquids.screen import ScreenModel
from xlsolub.learned.training.liquids import measured, pairs, pure
from xlsolub.learned.training.liquids.measured import ANTHRACENE, FOLDS, PYRENE, fold_of, skeleton
from xlsolub.properties.solvents import find_solvent

HELD_OUT_SOLVENTS = 6


def data_of(system):
    columns = {"f1": system.f1, "f2": 1 - system.f1, "T": system.T, "x": system.x}
    names = tuple(solvent.name for solvent in system.solvents)
    return xlsolub.DataSet(columns, np.arange(2, len(system.x) + 2), solvents=names, basis="mole")


def cooling_yield(hot, cold):
    return 100 * (1 - cold / (1 - cold) / (hot / (1 - hot)))


def yield_misses(fit):
    """In points, from the hottest to the coldest isotherm at each composition that has both."""
    points, found = fit.points, []
    labels, calculated = compositions(points), fit.solubility_at(points.states)
    for label in np.unique(labels) if points.n_isotherms > 1 else ():
        ends = [np.flatnonzero((labels == label) & (points.isotherm == end)) for end in (points.n_isotherms - 1, 0)]
        if all(map(len, ends)):
            ours, theirs = (cooling_yield(*(x[end].mean() for end in ends)) for x in (calculated, points.measured))
            found.append(abs(ours - theirs))
    return found


def left_out_misses(data, model=None, step=1):
    """(ln of predicted over measured, half the 95% interval) at each inner composition, fitted without it."""
    labels = np.round(data.columns["f1"], 3)
    for label in np.unique(labels)[1:-1:step]:
        states = {name: values[labels == label] for name, values in data.columns.items() if name != "x"}
        with contextlib.suppress(xlsolub.InputError):
            rest = xlsolub.fit(data.take(labels != label), *filter(None, [model]))
            missed = rest.ln_predicted(states) - np.log(data.solubility[labels == label])
            yield missed, rest.ln_half_width(states, 0.95)


def false_optima(fit):
    """For each isotherm whose points only rise or only fall, whether an inner optimum is named with no note."""
    points = fit.points
    for isotherm, T in enumerate(points.isotherm_T):
        steps = np.diff(points.measured[points.isotherm == isotherm])
        if (steps > 0).all() or (steps < 0).all():
            best = xlsolub.best_composition(fit, T)
            yield 1e-6 < best.fractions[0] < 1 - 1e-6 and not best.note


def default_rows():
    sets = [data_of(system) for system in measured.systems()]
    for name, model in (("The default", None), ("The best equation", "best")):
        fits = [xlsolub.fit(data, *filter(None, [model])) for data in sets]
        misses = np.array([miss for fit in fits for miss in yield_misses(fit)])
        yield (
            f"{name}: of {len(misses)} yields, over 5 points off; worst",
            f"{(misses > 5).mean():.2%}; {misses.max():.0f}",
        )
        left_out = [one for data in sets[::2] for one in left_out_misses(data, model, step=2)]
        error, half = map(np.concatenate, zip(*left_out, strict=True))
        label = "  left-out compositions: median error; within the 95% interval"
        yield label, f"{np.median(np.abs(np.expm1(error))):.1%}; {np.mean(np.abs(error) <= half):.1%}"
        optima = [named for fit in fits[::4] for named in false_optima(fit)]
        yield f"  inner optima on {len(optima)} monotonic isotherms", str(sum(optima))


def _without(fold, by_solute):
    return {solute: own for solute, own in by_solute.items() if fold_of(skeleton(solute)) != fold}


@cache
def pairs_without(fold):
    others = [system for system in measured.systems() if fold_of(skeleton(system.solute)) != fold]
    return PairModel(pairs.pair_constants(others))


def mixture_misses(system, given, level, named=True):
    """(ln of predicted over measured, half the interval) at the points that are not `given`."""
    model, known, rest = pairs_without(fold_of(skeleton(system.solute))), system.take(given), system.take(~given)
    curve = MixtureCurve(model, system.solvents if named else None, known.f1, known.T, known.x)
    return curve.ln_x(rest.f1, rest.T) - np.log(rest.x), curve.half_width(rest.f1, rest.T, level)


def composition_rows():
    """From evenly spaced compositions of one isotherm, with and without the pure solvents and their names."""
    isotherms = [one for one in (system.at_room() for system in measured.systems()) if len(one.x) >= 11]
    for named, ends in ((True, True), (False, True), (True, False), (False, False)):
        medians, held = [], []
        for count in (3, 4, 6, 8):
            found = []
            for one in isotherms[::3]:
                own = one if ends else one.take((one.f1 > 0) & (one.f1 < 1))
                given = np.isin(own.f1.argsort().argsort(), np.rint(np.linspace(0, len(own.x) - 1, count)))
                found.append(mixture_misses(own, given, 0.95, named))
            medians.append(f"{np.median([100 * np.abs(np.expm1(error)).mean() for error, _ in found]):.1f}")
            held.append(np.concatenate([np.abs(error) <= half for error, half in found]).mean())
        label = f"{'Named' if named else 'Unnamed'}, {'with' if ends else 'no'} pure solvents, 3, 4, 6, 8 compositions"
        yield f"{label}: median MPD; within 95%", f"{', '.join(medians)}; {min(held):.0%} to {max(held):.0%}"


def mixture_rows():
    systems = [system for system in measured.systems() if system.solute not in (ANTHRACENE, PYRENE)]
    for water in (True, False):
        own = [system.at_room() for system in systems if system.has_water == water]
        for count in range(len(measured.MEASURED_AT)):
            found = [mixture_misses(system, system.given(count), 0.9) for system in own]
            mpds = [100 * np.abs(np.expm1(error)).mean() for error, _ in found]
            held = np.concatenate([np.abs(error) <= half for error, half in found]).mean()
            label = (
                f"{len(own)} {'with' if water else 'without'} water, {count} mixtures: median, worst MPD; within 90%"
            )
            yield label, f"{np.median(mpds):.1f}, {max(mpds):.0f}; {held:.1%}"


def pyrene_mpd(model):
    """The mean over the paper's sets, each over all of its points as the paper's is."""
    papers = reference_table("mixed/systems.csv").dropna(subset="paper_table_no").system_id
    points, mpds = reference_table("mixed/points.csv"), []
    for _, rows in points[points.system_id.isin(papers)].groupby("system_id"):
        f1, T, x = rows[["f1", "T_K", "x"]].to_numpy().T
        solvents, ends = [find_solvent(rows[name].iloc[0]) for name in ("solvent1", "solvent2")], (f1 == 0) | (f1 == 1)
        curve = MixtureCurve(model, solvents, f1[ends], T[ends], x[ends])
        mpds.append(100 * np.abs(np.exp(curve.ln_x(f1, T)) / x - 1).mean())
    assert len(mpds) == 12
    return np.mean(mpds)


def screen_rows():
    screens, random = measured.screens(), np.random.default_rng(0)
    models = [ScreenModel(pure.screen_constants(_without(fold, screens))) for fold in range(FOLDS)]
    for count, chosen in ((3, False), (4, False), (4, True), (6, True)):
        found = []
        for solute, screen in ((key, own) for key, own in screens.items() if len(own) >= count + HELD_OUT_SOLVENTS):
            model = models[fold_of(skeleton(solute))]
            best = [model.solvents[j].name for j in model.most_informative([], [pure.PLACE[s] for s in screen], count)]
            draws = [best] if chosen else [random.choice(list(screen), count, replace=False) for _ in range(10)]
            found += [pure.validation_errors(model, screen, list(given), 0.95) for given in draws]
        places, error, half = map(np.concatenate, zip(*found, strict=True))
        label = f"Screen, {count} {'chosen' if chosen else 'at random'}: RMSE in log10 x; within 95%"
        yield label, f"{np.sqrt(np.mean(error**2)):.3f}; {np.mean(np.abs(error) <= half):.1%}"
        if (water := places == pure.PLACE["Water"]).any():
            yield (
                "  water alone",
                f"{np.sqrt(np.mean(error[water] ** 2)):.2f}; {np.mean((np.abs(error) <= half)[water]):.1%}",
            )


def measure():
    yield from default_rows()
    yield from mixture_rows()
    yield from composition_rows()
    both = pyrene_mpd(pair_model("aromatic")), pyrene_mpd(pairs_without(fold_of(skeleton(PYRENE))))
    yield "The paper's 12 pyrene sets, pyrene unseen: aromatic; population", "{:.1f}; {:.1f}".format(*both)
    yield from screen_rows()
