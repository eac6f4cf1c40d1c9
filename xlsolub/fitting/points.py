"""A data set made ready for fitting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlsolub.dataset import FRACTIONS, DataSet, Floats, Ints, Mask, isotherm_labels
from xlsolub.errors import InputError
from xlsolub.fitting.domain import Domain
from xlsolub.messages import (
    Message,
)
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.system import System, system_of

_CHANCE_REPEATS = 0.15  # of the points
_POINT_FOLDS = 5
_MOST_ISOTHERM_FOLDS = 20


@dataclass(frozen=True, eq=False)
class Points(Domain):
    """Points sorted by isotherm and state, so that the order of the rows cannot change a result."""

    data: DataSet
    index: Ints  # of each point in the data set
    weights: Floats  # multiply the residuals; their geometric mean is 1
    # Warnings on the data, which every fit to them repeats. The problem supplies them, as the checks make fits too.
    checks: Callable[[], Sequence[Message]] = tuple
    answer_unit: str | None = None  # see System

    @cached_property
    def system(self) -> System:
        return replace(system_of(self.data), answer_unit=self.answer_unit)

    @property
    def used_options(self) -> set[str]:
        """The options that give the points their weights and states, and so steer whatever is fitted to those."""
        return {"weighted", *self.medium.used_options}

    @property
    def ln_measured(self) -> Floats:
        return self.states["ln_measured"]

    @cached_property
    def measured(self) -> Floats:
        return self.data.solubility[self.index]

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
    def is_repeat(self) -> Mask:
        """True at a copy of the point before it, where copies are too many to be replicates that were rounded alike."""
        same = np.all([np.diff(values) == 0 for values in self.states.values()], axis=0)
        same &= same.sum() > _CHANCE_REPEATS * len(self)
        return np.concatenate([[False], same])

    @cached_property
    def without_repeats(self) -> Points:
        return self.subset(~self.is_repeat) if self.is_repeat.any() else self

    @cached_property
    def point_folds(self) -> Mask:
        """A row for each fold, true at the points left out: every fifth state, with all of its replicates."""
        return np.asarray(self.state_number % _POINT_FOLDS == np.arange(min(_POINT_FOLDS, self.n_states))[:, None])

    @cached_property
    def isotherm_folds(self) -> Mask:
        """As `point_folds`, for each isotherm in turn."""
        count = min(self.n_isotherms, _MOST_ISOTHERM_FOLDS)
        return np.asarray(self.isotherm % count == np.arange(count)[:, None])

    def subset(self, keep: Mask) -> Points:
        states = {name: values[keep] for name, values in self.states.items()}
        isotherm = np.unique(self.isotherm[keep], return_inverse=True)[1]
        return Points(states, isotherm, self.data, self.index[keep], self.weights[keep], answer_unit=self.answer_unit)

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
    states |= {name: _DERIVED[name](data, options) for name in data.medium.derived}
    states["ln_measured"] = np.log(data.solubility)
    weights = weights[order] / np.exp(np.log(weights[order]).mean())
    return Points({name: values[order] for name, values in states.items()}, isotherm[order], data, order, weights)


def _density(data: DataSet, options: Options) -> Floats:
    if options.density == "pasted":
        return _positive_column(data, "rho", "density", "density=pasted")
    T, P = data.columns["T"], data.columns["P"]
    rho = co2.density(T, P)
    if np.isnan(rho).any():
        bad = int(np.isnan(rho).argmax())
        raise InputError(Message("In {place}, {why}.", place=data.places([bad]), why=co2.density_fault(T[bad], P[bad])))
    return rho


def _positive_column(data: DataSet, name: str, meaning: str, option: str) -> Floats:
    if name not in data.columns:
        raise InputError(f"{option} needs a column with the {meaning}, and the data have none.")
    missing = np.flatnonzero(~(data.columns[name] > 0))
    if len(missing):
        raise InputError(f"{option} needs every point's {meaning} above zero; see {data.places(missing)}.")
    return data.columns[name]


def _weights(data: DataSet) -> Floats:
    return data.solubility / _positive_column(data, "u", "uncertainty", "A weighted fit")


_DERIVED = {"rho": _density}
