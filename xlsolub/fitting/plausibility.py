"""Whether an equation behaves away from the points: it must keep to the blend, and not climb as the CO2 thins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import Blend, ReferenceBand, reference_blend
from xlsolub.fitting.predictors.members import member_designs, member_terms
from xlsolub.fitting.states import allowed_range, make_query, measured_range
from xlsolub.media.variables import VARIABLES
from xlsolub.messages import (
    Message,
    joined,
)
from xlsolub.models.model import DesignMatrix, States
from xlsolub.properties import co2

if TYPE_CHECKING:
    from xlsolub.fitting.predictors.equation_fit import EquationFit

_STEPS = {"T": 9, "x_cosolvent": 5, "P": 21}
_PLACES = {"T": "{T:.4g}", "x_cosolvent": "{x_cosolvent:.4g} of cosolvent", "P": "{P:.4g}"}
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

    states: States  # inside the data; then below them, for each T and fraction in turn, a run of falling pressures
    band: ReferenceBand  # at those inside
    named: tuple[str, ...]  # the variables that say where a state is
    designs: dict[str, DesignMatrix]  # of the blend's members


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
    below = {name: np.repeat(values[lowest, None], len(_BELOW), axis=1) for name, values in grid.items()}
    below["P"] *= _BELOW
    below["rho"][:, 1:] = co2.density(below["T"][:, 1:], below["P"][:, 1:])
    inside = {name: np.concatenate([values[supported], points.states[name]]) for name, values in grid.items()}
    states = {name: np.concatenate([inside[name], values.ravel()]) for name, values in below.items()}
    named = tuple(name for name in _STEPS if name != "x_cosolvent" or points.varies(name))
    family = points.medium.families[0]
    with np.errstate(all="ignore"):
        return _TestStates(states, blend.band(inside), named, member_designs(family, member_terms(family, states)))


def _where(tested: _TestStates, index: int) -> Message:
    values: dict[str, Any] = {name: VARIABLES[name].quantity(tested.states[name].item(index)) for name in tested.named}
    return Message(" and ".join(_PLACES[name] for name in tested.named), **values)


def _climbs(ln_y: Floats, rho: Floats) -> Floats:
    """By curve, how far each state of a run lies above the lowest value at a higher pressure."""
    runs = np.where(rho >= _THINNEST, ln_y, np.nan).reshape(len(ln_y), -1, len(_BELOW))
    return np.asarray(np.nan_to_num(runs - np.fmin.accumulate(runs, axis=2))).reshape(ln_y.shape)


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


def implausibility(fit: EquationFit) -> Implausibility | None:
    """What is wrong with an equation's curve, or None. With no blend to hold it against, it need only not jump."""
    return implausibilities([fit])[0]


def implausibilities(fits: Sequence[EquationFit]) -> list[Implausibility | None]:
    """The `implausibility` of each of some fits to the same points, in one pass."""
    blend = reference_blend(fits[0]) if fits else None
    if blend is None:
        return [_jump(fit) for fit in fits]
    tested = blend.points.once("test states", lambda: _lay_out(blend))
    count = len(tested.band.ln_y)
    with np.errstate(all="ignore"):
        ln_y = np.array([fit.ln_by_design(tested.designs.get(fit.model), tested.states) for fit in fits])
        climbs = _climbs(ln_y[:, count:], tested.states["rho"][count:])
    excess = tested.band.excess(ln_y[:, :count])
    sizes = np.transpose([climbs.max(axis=1, initial=0.0), excess.mean(axis=1), excess.max(axis=1)]).tolist()
    found: list[Implausibility | None] = []
    for row, (climb, mean, furthest) in enumerate(sizes):
        reasons = []
        if furthest:
            worst = int(excess[row].argmax())
            where, how = _where(tested, worst), tested.band.compare(ln_y[row], worst)
            reasons.append(Message("At {where} it {how}.", where=where, how=how))
        if climb := climb if climb > _LEAST_CLIMB else 0.0:
            reasons.append(
                Message(
                    "Just below the measured pressures it climbs as the density falls: "
                    "by a factor of {factor:.3g} at {where}.",
                    factor=math.exp(min(climb, 700)),
                    where=_where(tested, count + int(climbs[row].argmax())),
                )
            )
        is_unsound = climb > 0 or furthest > _WILD
        found.append(Implausibility(joined(*reasons), is_unsound, climb, mean, furthest) if reasons else None)
    return found
