"""What the predictors for solvent mixtures share."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats, Ints
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.statistics import relative_deviations
from xlsolub.learned.liquids.shared import ROOM_T
from xlsolub.models.model import States

LEFT_OUT_COMPOSITIONS = "AARD, left-out compositions (%)"
_SAME_COMPOSITION = 0.005  # in a fraction; a tenth of the fraction, where that is less
_MOST_FOLDS = 10
STATES_AT_ONCE = 5000


def temperatures(states: States) -> Floats:
    """Data with no T column are taken to be at 25 °C."""
    return states.get("T", np.full(len(states["f1"]), ROOM_T))


def fractions(states: States) -> Floats:
    """A row for each state."""
    return np.column_stack([states[name] for name in FRACTIONS if name in states])


def compositions(points: Points) -> Ints:
    """Each point's composition, numbered from 0. One that was weighed out anew for each isotherm is still one."""
    levels = []
    for values in fractions(points.states).T:
        distinct, positions = np.unique(values, return_inverse=True)
        is_new = np.diff(distinct, prepend=-1.0) > np.minimum(_SAME_COMPOSITION, distinct / 10)
        levels.append(np.cumsum(is_new)[positions])
    return np.unique(np.column_stack(levels), axis=0, return_inverse=True)[1].ravel()


def left_out_compositions(fit: Fit) -> float:
    """The AARD of predicting each inner composition, at every temperature, from the others; NaN if they cannot."""
    points = fit.points
    if not points.varies("f1"):
        return math.nan
    labels = compositions(points)
    inner = np.setdiff1d(labels, labels[fractions(points.states).argmax(axis=0)])
    misses = []
    for first in range(min(len(inner), _MOST_FOLDS)):
        fold = np.isin(labels, inner[first::_MOST_FOLDS])
        unseen = {name: values[fold] for name, values in points.states.items() if name != "ln_measured"}
        try:
            rest = fit.refit(points.subset(~fold))
        except InputError:
            return math.nan
        if not rest.determined:
            return math.nan
        with np.errstate(all="ignore"):
            misses += relative_deviations(rest.ln_predicted(unseen) - points.ln_measured[fold]).tolist()
    return float(np.abs(misses).mean()) if misses else math.nan


def _of_the_equation(name: str) -> Any:
    def get(fit: MixtureFit) -> Any:
        if fit.published is None:
            raise AttributeError(f"No equation can be fitted to these points, so the fit has no {name}.")
        return getattr(fit.published, name)

    return property(get)


class MixtureFit(Fit):
    """`params`, their errors and the equation's text are those of `published`; the statistics are its own."""

    # Programs read these from a liquid's default fit, as they would from an equation's.
    standard_errors = _of_the_equation("standard_errors")
    confidence_intervals = _of_the_equation("confidence_intervals")
    equation_text = _of_the_equation("equation_text")
    remark_on = _of_the_equation("remark_on")
    why_undetermined = _of_the_equation("why_undetermined")
    influence = _of_the_equation("influence")
    equation = _of_the_equation("equation")
    declaration = _of_the_equation("declaration")
    values = _of_the_equation("values")
    held = _of_the_equation("held")
    variance = _of_the_equation("variance")
    rank = _of_the_equation("rank")
    degrees_of_freedom = _of_the_equation("degrees_of_freedom")
    has_closed_form = _of_the_equation("has_closed_form")

    @cached_property
    def aard_left_out_compositions(self) -> float:
        """The AARD of predicting each inner composition, at every temperature, from the others; NaN if they cannot."""
        return left_out_compositions(self)
