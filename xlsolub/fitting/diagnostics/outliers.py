"""Points that the other points cannot explain."""

import math
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Mask
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import yardstick_of
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import best_fit, rank_models
from xlsolub.models.catalogue import MODELS
from xlsolub.options import Options
from xlsolub.properties.solute import Solute

_LEVEL = 0.999
_SUSPECTS = 6
_SHOWING = 0.4  # the least share of a slip that is left in the residual of the stiff fit
_MOST_OUTLIERS = 8


@dataclass(frozen=True)
class Outlier:
    position: int  # among the sorted points
    factor: float  # measured, over what the other points predict


def stiff_fit(points: Points, solute: Solute, options: Options) -> EquationFit:
    """A fit with few constants, in whose residuals a slip stands out."""
    options = Options(terms=options.terms)
    if model := points.medium.stiff_model(points.n_isotherms):
        return EquationFit(MODELS[model], points, solute, options)
    return best_fit(rank_models(points, solute, options))


def _worst(points: Points, solute: Solute, options: Options) -> Outlier | None:
    stiff, least = stiff_fit(points, solute, options), math.log(points.medium.least_outlier)
    sizes = np.abs(stiff.ln_ratio)
    suspects = [i for i in np.argsort(-sizes, kind="stable")[:_SUSPECTS].tolist() if sizes[i] > _SHOWING * least]
    judge: Fit = (yardstick_of(stiff) if suspects else None) or stiff
    worst, furthest = None, 1.0
    for position in suspects:
        rest = judge.refit(points.subset(np.arange(len(points)) != position))
        if judge.determined and not rest.determined:
            continue
        state = {name: values[position : position + 1] for name, values in points.states.items()}
        with np.errstate(all="ignore"):
            miss = float((state.pop("ln_measured") - rest.ln_predicted(state))[0])
            distance = abs(miss) / rest.ln_half_width(state, _LEVEL)[0]
        if distance > furthest and least < abs(miss) < 600:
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
