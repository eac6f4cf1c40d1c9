"""Whether an equation behaves away from the points: it must keep to the blend, and not climb as the CO2 thins."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import Blend, ReferenceBand, reference_blend
from xlsolub.fitting.states import allowed_range, make_query, measured_range
from xlsolub.media.variables import VARIABLES
from xlsolub.messages import (
    Listed,
    Message,
    joined,
)
from xlsolub.models.model import States

_STEPS = {"T": 9, "x_cosolvent": 5, "P": 21}
_BELOW = np.linspace(1, 0.65, 8)  # of the lowest supported pressure: just beyond the data
_THINNEST = 150.0  # kg/m³; below it the vapour pressure takes over, and y truly rises as P falls
_LEAST_CLIMB = math.log(1.02)
_WILD = math.log(10.0)  # beyond the blend's interval, a curve is no longer merely inaccurate
_NUDGE, _LEAST_JUMP = 1e-4, 0.2  # the fraction of a solvent that is added, and the step in ln x


@dataclass(frozen=True)
class Implausibility:
    reason: Message
    is_unsound: bool  # the curve is unphysical or cannot predict; otherwise it is only less accurate than the blend
    climb: float = 0.0  # this and the next two in ln y
    mean_excess: float = 0.0  # over the blend's interval
    furthest: float = 0.0  # the greatest excess

    @property
    def severity(self) -> tuple[float, bool, float]:
        # Rounded, so that models with one curve keep their order whatever the last bits say.
        return round(self.climb, 7), self.is_unsound, round(self.mean_excess, 7)


@dataclass(frozen=True)
class _TestStates:
    """The states at which every equation of one data set is tried."""

    inside: States
    band: ReferenceBand
    below: States  # for each T and fraction in turn, a run of falling pressures


def _lay_out(blend: Blend) -> _TestStates:
    points, axes = blend.points, {}
    for name, (low, high) in measured_range(points).items():
        if name in _STEPS:
            spacing = np.geomspace if name == "P" else np.linspace
            least, most = np.array(allowed_range(name, low, high)) * [1 + 1e-9, 1 - 1e-9]
            axes[name] = spacing(max(least, 0), most, _STEPS[name]) if points.varies(name) else np.array([low])
    axes["P"] = axes.pop("P")  # last, so that each row of the grid is a run of pressures
    grid = make_query(dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))).states
    supported = np.isfinite(grid["rho"])
    supported[list(blend.validity(grid))] = False
    runs = supported.reshape(-1, len(axes["P"]))
    lowest = (np.arange(len(runs)) * runs.shape[1] + runs.argmax(axis=1))[runs.any(axis=1)]
    below = {name: grid[name][lowest, None] * (_BELOW if name == "P" else 1) for name in axes}
    inside = {name: np.concatenate([values[supported], points.states[name]]) for name, values in grid.items()}
    return _TestStates(inside, blend.band(inside), make_query(below).states)


def _where(points: Points, states: States, index: int) -> Listed:
    names = [name for name in _STEPS if name != "x_cosolvent" or points.varies(name)]
    return Listed(
        Message(
            "{value:.4g}{what}",
            value=VARIABLES[name].quantity(states[name][index]),
            what="" if VARIABLES[name].unit else " of cosolvent",
        )
        for name in names
    )


def _climbs(ln_y: Floats, rho: Floats) -> Floats:
    """How far each state of a run lies above the lowest value at a higher pressure."""
    runs = np.where(rho >= _THINNEST, ln_y, np.nan).reshape(-1, len(_BELOW))
    return np.ravel(np.nan_to_num(runs - np.fmin.accumulate(runs, axis=1)))


def _jump(fit: Fit) -> Implausibility | None:
    """A constant that has run to zero lets an equation meet a pure solvent's point by a step."""
    states = fit.points.states
    names = fit.points.medium.fractions
    if not names or not fit.points.medium.composition_varies:
        return None
    at_points, steps = fit.points.ln_measured + fit.ln_ratio, np.zeros(len(fit.points))
    for added in names:
        beside = {**states, **{name: states[name] * (1 - _NUDGE) + _NUDGE * (name == added) for name in names}}
        with np.errstate(all="ignore"):
            steps = np.fmax(steps, np.abs(fit.ln_predicted(beside) - at_points))
    worst = float(steps.max())
    if worst < _LEAST_JUMP:
        return None
    reason = f"Its curve jumps just beside the composition in {fit.points.places(steps >= _LEAST_JUMP)}."
    return Implausibility(Message(reason), True, mean_excess=worst, furthest=worst)


def implausibility(fit: Fit) -> Implausibility | None:
    """What is wrong with an equation's curve, or None. With no blend to hold it against, it need only not jump."""
    points, blend = fit.points, reference_blend(fit)
    if blend is None:
        return _jump(fit)
    tested = points.once("test states", lambda: _lay_out(blend))
    with np.errstate(all="ignore"):
        ln_inside = fit.ln_predicted(tested.inside)
        climbs = _climbs(fit.ln_predicted(tested.below), tested.below["rho"])
    excess, reasons = tested.band.excess(ln_inside), []
    if excess.any():
        worst = int(excess.argmax())
        where, how = _where(points, tested.inside, worst), tested.band.compare(ln_inside, worst)
        reasons.append(Message("At {where} it {how}.", where=where, how=how))
    climb = float(climbs.max(initial=0.0))
    if climb > _LEAST_CLIMB:
        reasons.append(
            Message(
                "Just below the measured pressures it climbs as the density falls: "
                "by a factor of {factor:.3g} at {where}.",
                factor=math.exp(min(climb, 700)),
                where=_where(points, tested.below, int(climbs.argmax())),
            )
        )
    if not reasons:
        return None
    climb, furthest = climb if climb > _LEAST_CLIMB else 0.0, float(excess.max())
    return Implausibility(joined(*reasons), climb > 0 or furthest > _WILD, climb, float(excess.mean()), furthest)
