"""What every medium tells the rest of the package."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlsolub.media.variables import FRACTIONS
from xlsolub.messages import Message

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Kind: TypeAlias = Literal["co2", "liquid"]


class Curve(NamedTuple):
    """The points that one line of a chart passes through."""

    detail: str  # follows the isotherm's name
    members: Mask
    along: str  # the variable on the x axis
    balance: str | None = None  # the fraction that makes up the rest as that changes


@dataclass(frozen=True)
class Medium(ABC):
    measured: tuple[str, ...]  # the state variables that the data give
    composition_varies: bool

    kind: ClassVar[Kind]
    name: ClassVar[str]
    symbol: ClassVar[str]  # of the solubility
    arguments: ClassVar[tuple[str, str]]  # what a cell function's P and fraction stand for
    all_families: ClassVar[tuple[str, ...]]  # of the models for any data in it
    always_asked: ClassVar[tuple[str, ...]] = ()  # even where the data have one value of it
    derived: ClassVar[tuple[str, ...]] = ()  # states that are calculated from the measured ones
    needs_mole_fractions: ClassVar[bool] = False  # its data are converted to them, wherever Mw allows
    published_units: ClassVar[tuple[str, ...]] = ()  # of the solubility, in which papers give correlations
    used_options: ClassVar[tuple[str, ...]] = ()  # those that choose how its derived states are found
    usual_units: ClassVar[tuple[str, ...]]  # of a solubility, the commonest first
    least_outlier: ClassVar[float]  # the factor by which a point must be off to be named
    # No equation leads a ranking if another's residual standard deviation is this many times smaller.
    far_closer: ClassVar[float] = np.inf

    @property
    @abstractmethod
    def free(self) -> tuple[str, ...]:
        """The variables that a user sets; the others follow from them."""

    @property
    @abstractmethod
    def families(self) -> tuple[str, ...]:
        """The families of models that suit the data, the usual one first."""

    @property
    @abstractmethod
    def axis(self) -> str:
        """The variable along a chart's x axis."""

    @property
    def driver(self) -> str:
        """The variable that the models follow most closely, against which deviations are drawn."""
        return self.axis

    @property
    def fractions(self) -> tuple[str, ...]:
        """The fractions of the liquid solvents: two or three, or none."""
        return tuple(name for name in FRACTIONS if name in self.measured)

    @property
    def n_solvents(self) -> int:
        """Of a liquid's equations, in which one solvent is a pair with f1 = 1."""
        return max(len(self.fractions), 2)

    @abstractmethod
    def baseline_model(self, isotherms: int) -> str | None:
        """A model with few constants, in whose residuals a slip stands out; None for the best-ranked."""

    @abstractmethod
    def describe(self, columns: Mapping[str, Floats], solvents: Sequence[str], cosolvent: str | None) -> str:
        """'CO2 with ethanol', 'ethanol + water'."""

    @abstractmethod
    def legend(self, unit: str) -> str:
        """What the symbols of an equation mean."""

    @abstractmethod
    def curves(self, states: Mapping[str, Floats], isotherm: Mask) -> Iterator[Curve]:
        """How the points of one isotherm fall into lines."""

    def gaps(self, states: Mapping[str, Floats]) -> list[Message]:
        """Warnings on compositions that lie within the measured range, yet far from every point."""
        return []
