"""Searching a fit's states for a root or a maximum, within what the data support."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import required_number
from xlsolub.dataset import FRACTIONS, Floats, Kind
from xlsolub.errors import ExtrapolationWarning, InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, Fit
from xlsolub.fitting.states import Query, query_like
from xlsolub.media import NAMES
from xlsolub.messages import HOW_TO_EXTRAPOLATE, Message, Severity, at_least
from xlsolub.models.model import States
from xlsolub.units import STANDARD, Units, solubility_unit

Limits: TypeAlias = tuple[float, float]
Score: TypeAlias = Callable[[States], Floats]  # NaN where a state is of no use
_ZERO, _AT_ROOT = 1e-12, 1e-6  # rounding error, and the most that is left of ln y at a true root
_ROOT_STEPS, _GRID_STEPS, _ZOOMS = 200, 40, 5


@dataclass(frozen=True)
class Target:
    """A solubility to reach, as it was typed."""

    value: float
    units: Units


@dataclass(frozen=True)
class Search:
    """A fit, with the states that stay the same throughout one question. States are in the standard units."""

    fit: Fit
    extrapolate: bool = False
    fixed: Mapping[str, float | None] = field(default_factory=dict)
    units: Units = STANDARD

    def require(self, kind: Kind) -> None:
        if self.fit.domain.medium.kind != kind:
            raise NotApplicableError(f"This question is about solubility in {NAMES[kind]}, and these data are not.")

    def query(self, **states: ArrayLike | None) -> Query:
        return query_like(self.fit.domain, {**self.fixed, **states})

    def ln_at(self, **states: ArrayLike | None) -> Floats:
        """ln of the solubility, flat; NaN at a state that is impossible or, unless extrapolating, unsupported."""
        return self.ln_of(self.query(**states))

    def ln_of(self, query: Query) -> Floats:
        return self.score_of(query, lambda states: np.log(self.fit.solubility_at(states)))

    def score_of(self, query: Query, score: Score) -> Floats:
        """NaN at a state that is impossible or, unless extrapolating, unsupported."""
        values = np.array(score(query.states))
        values[[*query.faults, *self.barred(query.states)]] = np.nan
        return values

    def barred(self, states: States) -> dict[int, Message]:
        """The states that this question may not use, by index, each with a clause that says why."""
        found = self.fit.validity(states)
        return at_least(Severity.REFUSED, found) if self.extrapolate else found

    def target(self, cell: object) -> Target:
        """A target solubility, from a number in the question's units or from text with its own."""
        value, units = self.units.read_solubility("The target solubility", cell)
        unit = units.y or solubility_unit(units.unit)
        plain = float(unit.to_base(np.array(value)))
        if plain <= 0 or (plain >= 1 and unit.base.endswith("fraction")):
            raise InputError(f"The target solubility is {value:g}, which is not a possible {unit.name}.")
        return Target(value, units)

    def ln_over(self, target: Target, **states: ArrayLike | None) -> Floats:
        """ln of the solubility over the target, which per litre is another fraction at each state."""
        query = self.query(**states)
        found = self.ln_of(query)
        return found - np.log(target.units.fitted_solubility(np.full(len(found), target.value), query.states))

    def shown_at(self, units: Units, **states: ArrayLike | None) -> Floats:
        """The solubility in some units, flat; NaN as in `ln_at`."""
        query = self.query(**states)
        return units.solubility(np.exp(self.ln_of(query)), query.states)

    def checked(self, **state: float | None) -> States:
        """One state, complete, with an error or a warning where the data do not support it."""
        given = {name: value for name, value in {**self.fixed, **state}.items() if value is not None}
        query = query_like(self.fit.domain, {name: required_number(name, value) for name, value in given.items()})
        if why := self.fit.validity(query.checked().states).get(0):
            if why.severity is Severity.REFUSED:
                raise NotApplicableError(Message("Here, {why}.", why=why))
            is_beyond = why.severity is not Severity.UNRELIABLE
            if not self.extrapolate:
                cause = "The data do not reach this state" if is_beyond else "The model is not reliable at this state"
                raise NotApplicableError(
                    Message("{cause}: {why}{advice}.", cause=cause, why=why, advice=HOW_TO_EXTRAPOLATE)
                )
            cause = "Extrapolated" if is_beyond else "Not reliable"
            warning = self.units.render(Message("{cause}: {why}.", cause=cause, why=why))
            warnings.warn(warning, ExtrapolationWarning, stacklevel=4)
        if np.isnan(self.fit.solubility_at(query.states)[0]):
            raise NoSolutionError(f"Here, {NO_SOLUBILITY}.")
        return query.states

    def solubility(self, **state: float | None) -> float:
        """The solubility at one `checked` state, in the fit's unit."""
        return float(self.fit.solubility_at(self.checked(**state))[0])

    def _best_of(self, states: Mapping[str, Floats], score: Score | None) -> dict[str, float]:
        """Empty if none of the states has a value."""
        query = self.query(**states)
        values = self.score_of(query, score) if score else self.ln_of(query)
        values[np.sum([states[name] for name in FRACTIONS if name in states], axis=0) > 1 + _ZERO] = np.nan
        if np.isnan(values).all():
            return {}
        return {name: float(axis[np.nanargmax(values)]) for name, axis in states.items()}

    def highest(self, limits: Mapping[str, Limits], score: Score | None = None) -> dict[str, float]:
        """The state of highest solubility, or of highest `score`, by a grid that closes in on its best point."""
        box = dict(limits)
        best = {name: (low + high) / 2 for name, (low, high) in box.items()}
        for zoom in range(_ZOOMS):
            # The best point so far stays in the grid, as it may lie on a thin strip of supported states.
            lines = [np.union1d(np.linspace(*box[name], _GRID_STEPS + 1), best[name]) for name in box]
            if "T" in box:
                isotherms = self.fit.domain.isotherm_T
                position = list(box).index("T")
                inside = isotherms[(isotherms >= box["T"][0]) & (isotherms <= box["T"][1])]
                lines[position] = np.union1d(lines[position], inside[:_GRID_STEPS])
            grid = {name: axis.ravel() for name, axis in zip(box, np.meshgrid(*lines), strict=True)}
            if zoom and all(best[name] in limits[name] for name in best):
                on_edges = np.sum([grid[name] != best[name] for name in best], axis=0) <= 1
                if self._best_of({name: axis[on_edges] for name, axis in grid.items()}, score) == best:
                    break  # a corner that is still best at a closer look along its edges, as most are
            if not (found := self._best_of(grid, score)):
                self.solubility(**best)
                raise NoSolutionError("The model gives no solubility within these limits.")
            best = found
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
