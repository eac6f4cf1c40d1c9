"""A data set made ready for fitting."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar, cast

import numpy as np

from xlsolub.dataset import FRACTIONS, DataSet, Floats, Ints, Mask, isotherm_labels
from xlsolub.errors import InputError
from xlsolub.media import medium_of
from xlsolub.media.medium import Medium
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties import co2

_T = TypeVar("_T")
_SAME_STATE = 0.005  # the relative difference in pressure or in a fraction
_CHANCE_REPEATS = 0.15  # of the points
_POINT_FOLDS = 5
_MOST_ISOTHERM_FOLDS = 20


@dataclass(frozen=True, eq=False)
class Points:
    """Points sorted by isotherm and state, so that the order of the rows cannot change a result."""

    data: DataSet
    index: Ints  # of each point in the data set
    states: States
    isotherm: Ints
    weights: Floats  # multiply the residuals; their geometric mean is 1
    _shared: dict[Hashable, object] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def medium(self) -> Medium:
        """The data's own, or a simpler one where a subset of the points has one composition."""
        return medium_of(self.states)

    @property
    def ln_measured(self) -> Floats:
        return self.states["ln_measured"]

    @cached_property
    def measured(self) -> Floats:
        return self.data.solubility[self.index]

    @cached_property
    def n_isotherms(self) -> int:
        return int(self.isotherm[-1]) + 1

    @cached_property
    def isotherm_T(self) -> Floats:
        """Each isotherm's mean temperature."""
        return np.bincount(self.isotherm, self.states["T"]) / np.bincount(self.isotherm)

    @cached_property
    def nominal_states(self) -> States:
        """The states with each isotherm at its mean T: scatter in T must not pass for more isotherms."""
        if "T" not in self.states or len(np.unique(self.states["T"])) == self.n_isotherms:
            return self.states
        return {**self.states, "T": self.isotherm_T[self.isotherm]}

    @cached_property
    def total_squares(self) -> float:
        """The weighted sum of squares of ln y about its mean."""
        mean = np.average(self.ln_measured, weights=self.weights**2)
        return float(np.square(self.weights * (self.ln_measured - mean)).sum())

    @cached_property
    def state_number(self) -> Ints:
        """Each point's state, numbered from 0. Replicates share one, though their T and P may differ a little."""
        is_new = np.diff(self.isotherm) != 0
        for name in self.medium.measured:
            if name != "T":
                values = self.states[name]
                is_new |= np.abs(np.diff(values)) > _SAME_STATE * values[1:]
        return np.concatenate([[0], np.cumsum(is_new)])

    @property
    def n_states(self) -> int:
        return int(self.state_number[-1]) + 1

    @cached_property
    def is_repeat(self) -> Mask:
        """True at a copy of the point before it, where copies are too many to be replicates that were rounded alike."""
        same = np.all([np.diff(values) == 0 for values in self.states.values()], axis=0)
        same &= same.sum() > _CHANCE_REPEATS * len(self)
        return np.concatenate([[False], same])

    @cached_property
    def without_repeats(self) -> Points:
        return self.subset(~self.is_repeat) if self.is_repeat.any() else self

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """What every fit to these points shares, worked out for the first that asks."""
        if key not in self._shared:
            self._shared[key] = work()
        return cast(_T, self._shared[key])

    @cached_property
    def point_folds(self) -> Mask:
        """A row for each fold, true at the points left out: every fifth state, with all of its replicates."""
        return np.asarray(self.state_number % _POINT_FOLDS == np.arange(min(_POINT_FOLDS, self.n_states))[:, None])

    @cached_property
    def isotherm_folds(self) -> Mask:
        """As `point_folds`, for each isotherm in turn."""
        count = min(self.n_isotherms, _MOST_ISOTHERM_FOLDS)
        return np.asarray(self.isotherm % count == np.arange(count)[:, None])

    def varies(self, name: str) -> bool:
        """Whether the points differ in a state variable; scatter in T within one isotherm does not count."""
        return self.n_isotherms > 1 if name == "T" else name in self.states and bool(np.ptp(self.states[name]) > 0)

    def must_be_given(self, name: str) -> bool:
        """Whether a question has to state a variable, and cannot take the one value that the points have."""
        return self.varies(name) or name in self.medium.always_asked

    def nearest_isotherm(self, T: Floats) -> Ints:
        return np.searchsorted((self.isotherm_T[1:] + self.isotherm_T[:-1]) / 2, T)

    def on_isotherms(self, T: Floats, margin: float) -> Mask:
        """Which temperatures lie within a margin of those measured on some isotherm."""
        firsts, nearest = np.flatnonzero(np.diff(self.isotherm, prepend=-1)), self.nearest_isotherm(T)
        low, high = (extreme.reduceat(self.states["T"], firsts)[nearest] for extreme in (np.minimum, np.maximum))
        return np.asarray((low - margin <= T) & (high + margin >= T))

    def subset(self, keep: Mask) -> Points:
        states = {name: values[keep] for name, values in self.states.items()}
        isotherm = np.unique(self.isotherm[keep], return_inverse=True)[1]
        return Points(self.data, self.index[keep], states, isotherm, self.weights[keep])

    def in_data_order(self, values: Floats) -> Floats:
        return values[np.argsort(self.index)]

    def places(self, chosen: Mask) -> str:
        return self.data.places(self.index[chosen])


def make_points(data: DataSet, options: Options) -> Points:
    states = {name: data.columns[name] for name in ("T", "x_cosolvent", *FRACTIONS, "P") if name in data.columns}
    isotherm = isotherm_labels(states["T"]) if "T" in states else np.zeros(len(data), dtype=np.intp)
    weights = _weights(data) if options.weighted else np.ones(len(data))
    within_isotherm = [values for name, values in states.items() if name != "T"]
    ties = [states.get("T", weights), data.solubility, weights]
    order = np.lexsort([isotherm, *within_isotherm, *ties][::-1])
    if "rho" in data.medium.derived:
        states["rho"] = _pasted_density(data) if options.density == "pasted" else _density(data)
    states["ln_measured"] = np.log(data.solubility)
    weights = weights[order] / np.exp(np.log(weights[order]).mean())
    return Points(data, order, {name: values[order] for name, values in states.items()}, isotherm[order], weights)


def _density(data: DataSet) -> Floats:
    T, P = data.columns["T"], data.columns["P"]
    rho = co2.density(T, P)
    if np.isnan(rho).any():
        bad = int(np.isnan(rho).argmax())
        raise InputError(f"In {data.places([bad])}, {co2.why_no_density(T[bad], P[bad])}.")
    return rho


def _positive_column(data: DataSet, name: str, meaning: str, option: str) -> Floats:
    if name not in data.columns:
        raise InputError(f"{option} needs a column with the {meaning}, and the data have none.")
    missing = np.flatnonzero(~(data.columns[name] > 0))
    if len(missing):
        raise InputError(f"{option} needs every point's {meaning} above zero; see {data.places(missing)}.")
    return data.columns[name]


def _pasted_density(data: DataSet) -> Floats:
    return _positive_column(data, "rho", "density", "density=pasted")


def _weights(data: DataSet) -> Floats:
    return data.solubility / _positive_column(data, "u", "uncertainty", "A weighted fit")
