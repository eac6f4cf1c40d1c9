"""Points that the other points cannot explain."""

import math
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Mask
from xlsolub.diagnostics.groups import trend_of
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit, student_t
from xlsolub.fitting.predictors.blend import Blend, ReferenceBand, blend_if_any
from xlsolub.fitting.predictors.cosolvent import CosolventFit, has_few_with_cosolvent, in_pure_co2
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.mixture_fit import fractions
from xlsolub.fitting.predictors.liquids.population import LiquidPopulation
from xlsolub.fitting.predictors.population import Population, suits_by_default
from xlsolub.fitting.ranking import best_fit, rank_models
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties.solute import Solute

_LEVEL = 0.999  # of the interval that a point must lie outside
# An extractor is sized at the top of an isotherm, where the blend follows one point with no neighbour to check it.
# So those few points are held to a narrower interval: this is the chance that any of them lies outside by accident.
_CHANCE_AT_TOP, _FEWEST_AT_TOP = 0.06, 3
_NEARLY_DOUBLE, _USUAL_LEVEL = math.log(1.7), 0.95  # one that is this far off need only leave the usual interval
_SAME_PRESSURE = 0.995
_SUSPECTS = 6
_SHOWING = 0.4  # the least share of a slip that is left in the residual of the baseline fit
_MOST_OUTLIERS = 8
_STANDS_OUT = 3.0  # standard errors from the smooth trend
_SHOWS_IN_MIXTURE, _LEVEL_IN_MIXTURE = 2.0, 0.995  # standard deviations; and its interval has long tails
_ROUGHLY = 0.95  # what a closed form may lose against a refit


@dataclass(frozen=True)
class Outlier:
    position: int  # among the sorted points
    factor: float  # measured, over what the other points predict


def baseline_fit(points: Points, solute: Solute, options: Options) -> EquationFit:
    """A fit with few constants, in whose residuals a slip stands out."""
    options = Options(terms=options.terms)
    if model := points.medium.baseline_model(points.n_isotherms):
        return EquationFit(MODELS[model], points, solute, options)
    return best_fit(rank_models(points, solute, options))


def _suspects_of_equation(baseline: EquationFit, least: float) -> dict[int, float]:
    """The points with the largest residuals, and the one that stands out most, each with the level to judge it at."""
    sizes = np.abs(baseline.ln_ratio)
    found = [i for i in np.argsort(-sizes, kind="stable")[:_SUSPECTS].tolist() if sizes[i] > _SHOWING * least]
    trend = trend_of(baseline)
    odd = trend.oddest_point()
    offset = trend.offset(np.arange(len(sizes)) == odd)
    if offset and offset.exceeds(_SHOWING * least, _STANDS_OUT):
        found.append(odd)
    return dict.fromkeys(found, _LEVEL)


def _suspects_of_blend(blend: Blend, least: float) -> dict[int, float]:
    """The points that may lie outside the interval of the others' blend, each with the level to judge it at."""
    points, P = blend.points, blend.points.states["P"]  # with no repeats
    highest = np.maximum.reduceat(P, np.flatnonzero(np.diff(points.isotherm, prepend=-1)))
    at_top = _SAME_PRESSURE * highest[points.isotherm] <= P
    level_at_top = min(1 - _CHANCE_AT_TOP / max(at_top.sum(), _FEWEST_AT_TOP), _LEVEL)
    misses, deviations = blend.deleted_residuals()
    scores = np.abs(misses) / deviations
    levels, kind = (_LEVEL, level_at_top, _USUAL_LEVEL), at_top * (1 + (np.abs(misses) > _NEARLY_DOUBLE))
    needed = np.array([student_t(level, len(points)) for level in levels])[kind]
    found = np.flatnonzero((scores > _ROUGHLY * needed) & (np.abs(misses) > _ROUGHLY * least))
    return {i: levels[kind[i]] for i in found[np.argsort(-scores[found])][:_SUSPECTS].tolist()}


def _suspects_of_mixture(fit: LiquidPopulation, least: float) -> dict[int, float]:
    """A slip makes the whole curve less sure, so it stands out less here than it will from a refit."""
    misses, deviations = fit.deleted_residuals()
    scores = np.abs(misses) / deviations
    found = np.flatnonzero((scores > _SHOWS_IN_MIXTURE) & (np.abs(misses) > _SHOWING * least))
    suspects, points = found[np.argsort(-scores[found])][:_SUSPECTS].tolist(), fit.points
    # The expected curve follows the ends of an isotherm, so a slip in one shows at its neighbours instead.
    for isotherm in points.isotherm[suspects[:2]]:
        shares = np.where((points.isotherm == isotherm)[:, None], fractions(points.states), -1)
        suspects += shares.argmax(axis=0).tolist()
    return dict.fromkeys(suspects, _LEVEL_IN_MIXTURE)


def _with_cosolvent(points: Points, solute: Solute, options: Options) -> CosolventFit:
    """Only points with the cosolvent are taken from it, so its refits share the one fit in pure CO2."""
    made: list[Fit] = []

    def fit_pure(pure: Points) -> Fit:
        if not made:
            made.append((Population if suits_by_default(pure) else Blend)(pure, solute, options))
        return made[0]

    return CosolventFit(points, fit_pure, options)


def _band(rest: Fit, state: States, level: float) -> ReferenceBand:
    if isinstance(rest, Blend):  # its own curve, since other solutes are no judge of this one's end points
        return rest.band(state, level)
    with np.errstate(all="ignore"):
        return ReferenceBand(rest.ln_predicted(state), rest.ln_half_width(state, level))


def _worst(points: Points, solute: Solute, options: Options, settled: Mask) -> Outlier | None:
    """Of the points outside the interval that the others give them, the furthest in standard deviations.

    Points that are `settled` have been judged already.
    """
    least = math.log(points.medium.least_outlier)
    judge: Fit
    if has_few_with_cosolvent(points):  # a correlation's cosolvent terms would pass through all but one of them
        if (~settled).sum() < 2:
            return None
        judge, suspects = _with_cosolvent(points, solute, options), dict.fromkeys(range(len(points)), _LEVEL)
    elif blend := blend_if_any(points, solute, options):
        judge, suspects = blend, _suspects_of_blend(blend, least)
    elif points.varies("f1") or points.varies("f2"):
        judge = LiquidPopulation(points, solute, options)
        suspects = _suspects_of_mixture(judge, least)
    else:
        judge = baseline_fit(points, solute, options)
        suspects = _suspects_of_equation(judge, least)
    worst, furthest = None, 0.0
    for position, level in suspects.items():
        if settled[position]:
            continue
        rest = judge.refit(points.subset(np.arange(len(points)) != position))
        if judge.determined and not rest.determined:
            continue
        state = {name: values[position : position + 1] for name, values in points.states.items()}
        measured, band = float(state.pop("ln_measured")[0]), _band(rest, state, level)
        miss = measured - float(band.ln_y[0])
        if least < abs(miss) < 600 and abs(miss) > band.half_width[0]:
            distance = abs(miss) / max(float(_band(rest, state, _LEVEL).half_width[0]), math.ulp(1.0))
            if distance > furthest:
                worst, furthest = Outlier(position, math.exp(miss)), distance
    return worst


def _find_outliers(points: Points, solute: Solute, options: Options) -> tuple[list[Outlier], Mask]:
    found: list[Outlier] = []
    rest = np.ones(len(points), dtype=bool)
    pure = in_pure_co2(points)
    pure &= not pure.all()
    if pure.any():  # rows with a cosolvent must not change what is said of pure CO2
        places, (of_pure, rest[pure]) = np.flatnonzero(pure), _find_outliers(points.subset(pure), solute, options)
        found = [Outlier(int(places[one.position]), one.factor) for one in of_pure]
    while len(found) < min(_MOST_OUTLIERS, len(rest) // 5):
        try:
            worst = _worst(points.subset(rest) if found else points, solute, options, pure[rest])
        except InputError:  # too few points to judge one by the others
            break
        if worst is None:
            break
        found.append(Outlier(int(np.flatnonzero(rest)[worst.position]), worst.factor))
        rest[found[-1].position] = False
    return found, rest


def find_outliers(points: Points, solute: Solute, options: Options) -> tuple[list[Outlier], Mask]:
    """Distinct points far outside the interval that the others give them, worst first; and a mask of the rest."""
    return points.once("outliers", lambda: _find_outliers(points, solute, options))


def outlier_mask(points: Points, solute: Solute, options: Options) -> Mask:
    """True at each outlier, and at any copy of it."""
    rest = find_outliers(points.without_repeats, solute, options)[1]
    return np.asarray(~rest[np.cumsum(~points.is_repeat) - 1])
