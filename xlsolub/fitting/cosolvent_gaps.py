"""How little is known of a cosolvent's effect away from the fractions and states at which it was measured.

The effect usually rises steeply from pure CO2 and then levels off, which no model can learn from two fractions, and it
changes with T and density. What the models miss is taken as a random walk in s = √x, from 0 to 1 over the data:

    K = (size × roughness)² min(s, s') [1 − local + local × Matérn(T, rho)]

where size is the fitted change of ln y across the fractions. Kriging then gives its variance between the points.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.points import Points
from xlsolub.messages import Message, Severity
from xlsolub.models.model import States
from xlsolub.numerics.gaussian_process import Conditioned
from xlsolub.numerics.kernels import matern32
from xlsolub.numerics.least_squares import Decomposition

_MOST_KNOTS = 200
_NUGGET = 1e-3  # of the walk's whole variance
_MOST_VARIANCE = (math.log(2.5) / 2) ** 2  # at which the 95% range of the effect is a factor of 2.5 each way
_WIDEST_STEP = 2 * math.log(2.5)  # in ln y between two measured fractions: the same range
_FAR_LEVERAGE, _OVER_THE_POINTS = 1.5, 4.0  # a state must pass the first, and the second times any point's
_RANK_TOLERANCE = 1e-11
_GAP = Message(
    "the cosolvent's effect was not measured near this fraction, and may be several times off",
    severity=Severity.UNSUPPORTED,
)
_TRACKING = Message(
    "the cosolvent's fraction tracks the density or T in the data, so their effects cannot be separated here",
    severity=Severity.UNSUPPORTED,
)


@dataclass(frozen=True)
class BrownianKernel:
    """`python install/run.py benchmark cosolvents` gives the coverage that these constants reach."""

    roughness: float = 0.35
    least_size: float = 1.0  # in ln y; an effect that is nil at both ends need not be so between them
    local: float = 0.7  # the share that changes with T and density
    T: float = 20.0  # K, the length scale
    rho: float = 240.0  # kg/m³


def _main_effects(states: States) -> Floats:
    return np.column_stack([np.ones_like(states["T"]), np.log(states["rho"]), 1 / states["T"], states["x_cosolvent"]])


class CosolventGaps:
    def __init__(self, points: Points, size: float, walk: BrownianKernel) -> None:
        self._walk = walk
        self._sill = (walk.roughness * max(size, walk.least_size)) ** 2
        roots = np.sqrt(points.states["x_cosolvent"])
        self._first, self._span = roots.min(), np.ptp(roots)
        self._measured_steps = np.unique(self._steps(points.states))
        chosen = np.linspace(0, len(points) - 1, min(len(points), _MOST_KNOTS)).astype(int)
        self._knots = {name: values[chosen] for name, values in points.states.items()}
        known = self._kernel(self._knots, self._knots) + _NUGGET * np.eye(len(chosen))
        self._process = Conditioned(known)
        effects = _main_effects(points.nominal_states)
        self._effects = Decomposition(effects, _RANK_TOLERANCE)
        self._far = max(_FAR_LEVERAGE, _OVER_THE_POINTS * self._effects.leverage(effects).max())

    def _steps(self, states: States) -> Floats:
        return np.asarray((np.sqrt(states["x_cosolvent"]) - self._first) / self._span)

    def _kernel(self, first: States, second: States) -> Floats:
        walk, a, b = self._walk, self._steps(first)[:, None], self._steps(second)
        across_T = (first["T"][:, None] - second["T"]) / walk.T
        distance = np.hypot(across_T, (first["rho"][:, None] - second["rho"]) / walk.rho)
        shared_path = (np.abs(a) + np.abs(b) - np.abs(a - b)) / 2  # min(s, s'), and valid below the least fraction too
        return np.asarray(shared_path * (1 - walk.local + walk.local * matern32(distance)))

    def variance(self, states: States) -> Floats:
        """In ln y."""
        return self._sill * self._process.at(self._kernel(states, self._knots)).variance(np.abs(self._steps(states)))

    def validity(self, states: States, ln_y: Callable[[States], Floats] | None = None) -> dict[int, Message]:
        """The states that may lie within the measured ranges, yet away from every point.

        With `ln_y`, a fraction is supported wherever the solubilities at the measured fractions on either side are too
        close for anything between them to be several times off.
        """
        steps, measured = self._steps(states), self._measured_steps
        above = np.clip(np.searchsorted(measured, steps), 1, len(measured) - 1)
        low, high = measured[above - 1], measured[above]
        with np.errstate(all="ignore"):
            # The walk's variance between two fractions at which it is known.
            in_gap = self._sill * (steps - low) * (high - steps) / (high - low) > _MOST_VARIANCE
            off_track = self._effects.leverage(_main_effects(states)) > self._far
        if ln_y and in_gap.any():
            some = {name: values[in_gap] for name, values in states.items()}
            below, above_it = (
                ln_y({**some, "x_cosolvent": (self._first + self._span * end[in_gap]) ** 2}) for end in (low, high)
            )
            in_gap[in_gap] = ~(np.abs(above_it - below) < _WIDEST_STEP)
        found = dict.fromkeys(np.flatnonzero(in_gap).tolist(), _GAP)
        return found | dict.fromkeys(np.flatnonzero(off_track).tolist(), _TRACKING)
