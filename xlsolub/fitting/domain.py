"""The states that a predictor rests on: those that were measured, or a grid over the range of given constants."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, TypeVar, cast

import numpy as np

from xlsolub.dataset import Floats, Ints, Mask, isotherm_labels
from xlsolub.media import medium_of
from xlsolub.media.medium import Medium
from xlsolub.media.variables import COMPOSITION
from xlsolub.models.model import States

_T = TypeVar("_T")
_SAME_STATE = 0.005  # the relative difference in pressure or in a fraction


@dataclass(frozen=True, eq=False)
class Domain:
    """States sorted by isotherm, with no solubilities."""

    states: States
    isotherm: Ints
    _shared: dict[Hashable, object] = field(default_factory=dict, init=False, repr=False)

    known_as: ClassVar[str] = "measured"  # in 'the measured range'

    def __len__(self) -> int:
        return len(self.isotherm)

    @cached_property
    def medium(self) -> Medium:
        """The data's own, or a simpler one where a subset of the points has one composition."""
        return medium_of(self.states)

    @cached_property
    def n_isotherms(self) -> int:
        return int(self.isotherm[-1]) + 1

    @cached_property
    def isotherm_T(self) -> Floats:
        """Each isotherm's mean temperature."""
        return np.bincount(self.isotherm, self.states["T"]) / np.bincount(self.isotherm)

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

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        """What every fit to these points shares, worked out for the first that asks."""
        if key not in self._shared:
            self._shared[key] = work()
        return cast(_T, self._shared[key])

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


class StatedDomain(Domain):
    """A grid over the range that is stated for given constants."""

    known_as = "stated"


def sorted_domain(states: States, kind: type[Domain] = Domain) -> Domain:
    """From complete states, in the order that points have."""
    isotherm = isotherm_labels(states["T"])
    order = np.lexsort([*(states[name] for name in ("T", "P", *COMPOSITION[::-1]) if name in states), isotherm])
    return kind({name: values[order] for name, values in states.items()}, isotherm[order])
