"""Searching a fit's states for a root or a maximum, within what the data support."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import required_number
from xlsolub.dataset import Floats, Kind
from xlsolub.errors import ExtrapolationWarning, InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, Fit
from xlsolub.fitting.states import HOW_TO_EXTRAPOLATE, query_like
from xlsolub.media import NAMES

Limits: TypeAlias = tuple[float, float]
_ZERO, _AT_ROOT = 1e-12, 1e-6  # rounding error, and the most that is left of ln y at a true root
_ROOT_STEPS, _GRID_STEPS, _ZOOMS = 200, 40, 5


def checked_target(fit: Fit, value: object) -> float:
    target = required_number("The target solubility", value)
    if target <= 0 or (target >= 1 and fit.data.is_fraction):
        raise InputError(f"The target solubility is {target:g}, which is no possible {fit.unit}.")
    return target


@dataclass(frozen=True)
class Search:
    """A fit, with the states that stay the same throughout one question."""

    fit: Fit
    extrapolate: bool = False
    steady: Mapping[str, float | None] = field(default_factory=dict)

    def require(self, kind: Kind) -> None:
        if self.fit.data.kind != kind:
            raise NotApplicableError(f"This question is about solubility in {NAMES[kind]}, and these data are not.")

    def ln_at(self, **states: ArrayLike | None) -> Floats:
        """ln of the solubility, flat; NaN at a state that is impossible or, unless extrapolating, unsupported."""
        query = query_like(self.fit.points, {**self.steady, **states})
        values = np.log(self.fit.solubility_at(query.states))
        values[list(query.faults)] = np.nan
        if not self.extrapolate:
            values[list(self.fit.unsupported(query.states))] = np.nan
        return values

    def solubility(self, **state: float | None) -> float:
        """The solubility at one state, with an error or a warning where the data do not support it."""
        given = {name: value for name, value in {**self.steady, **state}.items() if value is not None}
        query = query_like(self.fit.points, {name: required_number(name, value) for name, value in given.items()})
        if why := self.fit.unsupported(query.checked().states).get(0):
            if not self.extrapolate:
                raise NotApplicableError(f"The data do not reach this state: {why}{HOW_TO_EXTRAPOLATE}.")
            warnings.warn(f"Extrapolated: {why}.", ExtrapolationWarning, stacklevel=3)
        value = float(self.fit.solubility_at(query.states)[0])
        if np.isnan(value):
            raise NoSolutionError(f"Here, {NO_SOLUBILITY}.")
        return value

    def highest(self, limits: Mapping[str, Limits]) -> dict[str, float]:
        """The state of highest solubility, by a grid that closes in on its best point."""
        box = dict(limits)
        best = {name: (low + high) / 2 for name, (low, high) in box.items()}
        for _ in range(_ZOOMS):
            # The best point so far stays in the grid, as it may lie on a thin strip of supported states.
            lines = [np.union1d(np.linspace(*box[name], _GRID_STEPS + 1), best[name]) for name in box]
            if "T" in box:
                isotherms = self.fit.points.isotherm_T
                position = list(box).index("T")
                inside = isotherms[(isotherms >= box["T"][0]) & (isotherms <= box["T"][1])]
                lines[position] = np.union1d(lines[position], inside[:_GRID_STEPS])
            grid = {name: axis.ravel() for name, axis in zip(box, np.meshgrid(*lines), strict=True)}
            values = self.ln_at(**grid)
            if "f2" in grid:
                values[grid["f1"] + grid["f2"] > 1 + _ZERO] = np.nan
            if np.isnan(values).all():
                self.solubility(**best)
                raise NoSolutionError("The model gives no solubility within these limits.")
            best = {name: float(axis[np.nanargmax(values)]) for name, axis in grid.items()}
            for name, (low, high) in box.items():
                reach = 2 * (high - low) / _GRID_STEPS
                box[name] = (max(limits[name][0], best[name] - reach), min(limits[name][1], best[name] + reach))
        return best


@dataclass(frozen=True)
class Scan:
    """A function along one variable, and where it passes through zero."""

    x: Floats  # where it has a value
    values: Floats
    roots: list[float]
    rising: list[bool]


def scan(function: Callable[[Floats], Floats], low: float, high: float) -> Scan:
    from scipy.optimize import brentq

    x = coarse = np.linspace(low, high, _ROOT_STEPS + 1)
    known = ~np.isnan(function(coarse))
    # A root may lie between the last step with a value and the edge of the supported states.
    for edge in np.flatnonzero(known[1:] != known[:-1]):
        x = np.union1d(x, np.linspace(coarse[edge], coarse[edge + 1], _ROOT_STEPS + 1))
    values = function(x)
    values[np.abs(values) < _ZERO] = 0.0

    def at(point: float) -> float:
        return float(np.nan_to_num(function(np.array([point]))[0], nan=1e3))

    padded = np.pad(values, 1)
    found = {float(x[i]): bool(padded[i + 2] > padded[i]) for i in np.flatnonzero(values == 0)}
    for i in np.flatnonzero(values[:-1] * values[1:] < 0):
        root = float(brentq(at, x[i], x[i + 1], xtol=_ZERO))
        if abs(at(root)) < _AT_ROOT:  # and not a jump, as where CO2 condenses
            found[root] = bool(values[i] < 0)
    roots = sorted(found)
    known = ~np.isnan(values)
    return Scan(x[known], values[known], roots, [found[root] for root in roots])
