"""Points that the other points cannot explain."""

import math
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.diagnostics.groups import trend_of
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import Blend, ReferenceBand, reference_blend
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import best_fit, rank_models
from xlsolub.models.catalogue import MODELS
from xlsolub.options import Options
from xlsolub.properties.solute import Solute

_LEVEL = 0.999
_SUSPECTS = 6
_SHOWING = 0.4  # the least share of a slip that is left in the residual of the baseline fit
_MOST_OUTLIERS = 8
_STANDS_OUT = 3.0  # standard errors from the smooth trend
_CLEAR_MISS, _CLEAR_DISTANCE = math.log(1.35), 1.5  # a smaller slip is named if it is this many half-widths out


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


def _suspects(baseline: EquationFit) -> list[int]:
    """The points with the largest residuals, and the one that stands out most from the scatter of the rest."""
    sizes, least = np.abs(baseline.ln_ratio), math.log(baseline.points.medium.least_outlier)
    found = [i for i in np.argsort(-sizes, kind="stable")[:_SUSPECTS].tolist() if sizes[i] > _SHOWING * least]
    trend = trend_of(baseline)
    odd = trend.oddest_point()
    offset = trend.offset(np.arange(len(sizes)) == odd)
    if odd not in found and offset and offset.exceeds(_SHOWING * _CLEAR_MISS, _STANDS_OUT):
        found.append(odd)
    return found


def _miss(rest: Fit, state: dict[str, Floats]) -> tuple[float, float]:
    """ln(measured/predicted) at a point that a fit never saw, and the same in half-widths of its interval."""
    measured = float(state.pop("ln_measured")[0])
    with np.errstate(all="ignore"):
        if isinstance(rest, Blend):  # its own curve, since other solutes are no judge of this one's end points
            held = rest.band(state, _LEVEL)
        else:
            held = ReferenceBand(rest.ln_predicted(state), rest.ln_half_width(state, _LEVEL))
        miss = measured - float(held.ln_y[0])
        return miss, float(abs(miss) / held.half_width[0])


def _worst(points: Points, solute: Solute, options: Options) -> Outlier | None:
    baseline, least = baseline_fit(points, solute, options), math.log(points.medium.least_outlier)
    suspects = _suspects(baseline)
    judge: Fit = (reference_blend(baseline) if suspects else None) or baseline
    worst, furthest = None, 1.0
    for position in suspects:
        rest = judge.refit(points.subset(np.arange(len(points)) != position))
        if judge.determined and not rest.determined:
            continue
        miss, distance = _miss(rest, {name: values[position : position + 1] for name, values in points.states.items()})
        is_large = abs(miss) > least or (abs(miss) > _CLEAR_MISS and distance > _CLEAR_DISTANCE)
        if distance > furthest and is_large and abs(miss) < 600:
            worst, furthest = Outlier(position, math.exp(miss)), distance
    return worst


def find_outliers(points: Points, solute: Solute, options: Options) -> tuple[list[Outlier], Mask]:
    """Points far outside the interval that the others give them, worst first; and a mask of the rest."""
    found: list[Outlier] = []
    rest = np.ones(len(points), dtype=bool)
    while len(found) < min(_MOST_OUTLIERS, len(rest) // 5):
        try:
            worst = _worst(points.subset(rest), solute, options)
        except InputError:  # too few points to judge one by the others
            break
        if worst is None:
            break
        found.append(Outlier(int(np.flatnonzero(rest)[worst.position]), worst.factor))
        rest[found[-1].position] = False
    return found, rest
