"""One system's measured points, in standard units."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlsolub.cells import Cell
from xlsolub.errors import InputError
from xlsolub.media import medium_of
from xlsolub.media.medium import Floats as Floats
from xlsolub.media.medium import Kind as Kind
from xlsolub.media.medium import Mask as Mask
from xlsolub.media.medium import Medium
from xlsolub.media.variables import FRACTIONS as FRACTIONS
from xlsolub.messages import Message, Severity
from xlsolub.notes import flagged, from_text

if TYPE_CHECKING:
    import pandas as pd

Ints: TypeAlias = NDArray[np.intp]

MOLE_FRACTION, MASS_FRACTION = "mole fraction", "mass fraction"
NOT_UNDERSTOOD = "not understood"  # a column's role
_CO2_MW = 44.01
# Temperatures with no gap over this belong to one isotherm.
ISOTHERM_GAP = 1.0
FRAME_KEY, FRAME_FACTS = "xlsolub", ("name", "Mw", "citation", "cosolvent", "solvents")  # in a frame's attrs
WIDEST_ISOTHERM = 5.0
_MOST_PLACES_NAMED = 6


class ColumnReading(NamedTuple):
    """How one column was read; or one cell that holds for many points."""

    place: str
    header: str
    role: str
    unit: str
    first: Cell  # its first value, in that unit
    note: str


@dataclass(frozen=True, eq=False)
class TableReading:
    columns: tuple[ColumnReading, ...]
    options: tuple[tuple[str, str], ...]  # the names and values that would state it outright
    sheet: str | None = None


@dataclass(frozen=True, eq=False)
class Bound:
    """A solubility that is known only to lie between two values, as '<1', '>200' or '10-20' says."""

    low: float  # 0 if only the upper end is known
    high: float  # infinite if only the lower end is known
    unit: str
    state: Mapping[str, float]  # the set's other columns at this point, such as T in K
    solvents: tuple[str, ...] = ()
    form: str = ""
    row: int = 0
    text: str = ""  # as typed


@dataclass(frozen=True, eq=False, init=False)
class DataSet:
    """Measured points of one solute in CO2, or in one set of liquid solvents.

    CO2 columns: T (K), P (bar), y; where given u (uncertainty of y, NaN where none is stated),
    rho (pasted density, kg/m³) and x_cosolvent (mole fraction).
    Liquid columns: f1, f2, x; where given f3, T and u. One solvent has f1 = 1 and f2 = 0.
    """

    columns: Mapping[str, Floats]
    rows: Ints  # each point's row in its source, counted from 1
    name: str | None
    Mw: float | None
    cells: tuple[str, ...]  # each solubility's address, where several points share a row
    citation: str | None
    cosolvent: str | None
    solvents: tuple[str, ...]
    basis: str | None  # of f1, f2 and f3: "mole", "mass", "volume", or None if not stated
    unit: str  # liquids may keep mol/L, g/L and the like; in CO2, "mass fraction" if Mw is unknown
    sources: tuple[str, ...]  # each point's laboratory or source, where the table names them
    excluded: DataSet | None  # the points that a Use?, Include or Exclude column left out
    table_units: Mapping[str, str]  # as typed: of T, P and y, the solubility; and f, if solvents are in per cent
    messages: list[Message]  # on how the source was read, made by xlsolub.notes
    bounds: tuple[Bound, ...]  # which are not among the points, so no fit uses them
    form: str  # the solid form, where a column labels it
    properties: Mapping[str, float]  # the solute's Tm (K) and Hfus (kJ/mol), where the table gives them
    reading: TableReading | None  # of the table that the points came from

    def __init__(
        self,
        columns: Mapping[str, Floats],
        rows: Ints,
        name: str | None = None,
        Mw: float | None = None,
        notes: Iterable[str] | None = None,
        cells: tuple[str, ...] = (),
        citation: str | None = None,
        cosolvent: str | None = None,
        solvents: tuple[str, ...] = (),
        basis: str | None = None,
        unit: str = MOLE_FRACTION,
        sources: tuple[str, ...] = (),
        excluded: DataSet | None = None,
        table_units: Mapping[str, str] | None = None,
        *,
        messages: Iterable[Message] = (),
        bounds: tuple[Bound, ...] = (),
        form: str = "",
        properties: Mapping[str, float] | None = None,
        reading: TableReading | None = None,
    ) -> None:
        """`notes`, if given, are the messages as text, and take their place."""
        messages = list(messages if notes is None else map(from_text, notes))
        table_units, properties = table_units or {}, properties or {}
        given = locals()
        vars(self).update({one.name: given[one.name] for one in fields(self)})
        self._check()

    def _check(self) -> None:
        if len(self.rows) == 0:
            raise InputError("The data hold no points.")
        for name, values in self.columns.items():
            if name not in ("u", "rho"):
                self._refuse(~np.isfinite(values), f"{name} is not a number")
        self._refuse(self.solubility <= 0, "the solubility is not above zero")
        if self.is_fraction:
            self._refuse(self.solubility >= 1, f"a {self.unit} must be below 1")

    def _refuse(self, bad: Mask, cause: str) -> None:
        if bad.any():
            raise InputError(f"In {self.places(np.flatnonzero(bad))}, {cause}.")

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<DataSet {self.name or 'unnamed'}: {len(self)} {self.kind} points>"

    @cached_property
    def medium(self) -> Medium:
        return medium_of(self.columns)

    @property
    def kind(self) -> Kind:
        return self.medium.kind

    @property
    def symbol(self) -> str:
        """The solubility column's name."""
        return self.medium.symbol

    @property
    def solubility(self) -> Floats:
        return self.columns[self.symbol]

    @property
    def is_fraction(self) -> bool:
        """Whether the solubility must lie below 1."""
        return self.unit.endswith("fraction")

    @property
    def lacks_mw(self) -> bool:
        """Whether these are mass fractions in CO2, for want of a molar mass, as an oil's or an extract's are."""
        return self.medium.needs_mole_fractions and self.unit == MASS_FRACTION

    @property
    def conversion_mw(self) -> float | None:
        """The Mw that turns y into a unit by mass. A mass fraction is the mole fraction of a solute as heavy as CO2."""
        return _CO2_MW if self.lacks_mw else self.Mw

    @cached_property
    def frame(self) -> pd.DataFrame:
        """A copy of the points, to look at or to change and read again."""
        import pandas as pd

        frame = pd.DataFrame({name: values.copy() for name, values in self.columns.items()})
        if len(set(self.sources)) > 1:
            frame["Source"] = self.sources
        # The bare names leave units open, so those travel with the frame.
        headers = {"T": "T (K)", "P": "P (bar)", "rho": "rho (kg/m3)", "x": f"x ({self.unit})"}
        headers["y"] = f"y ({self.unit})"
        headers |= {name: f"{name} ({self.basis} fraction)" for name in FRACTIONS if self.basis}
        frame.attrs[FRAME_KEY] = {"headers": headers} | {name: getattr(self, name) for name in FRAME_FACTS}
        return frame

    def take(self, indices: ArrayLike) -> DataSet:
        """Some of the points, with their rows, cells and sources.

        Args:
            indices: Positions counted from 0, in the order wanted, or a mask that is true at the points to keep.

        >>> import xlsolub
        >>> data = xlsolub.example()
        >>> len(data.take(data.columns["T"] < 310)), data.take([2, 0]).rows.tolist()
        (6, [4, 2])
        """
        wanted = np.asarray(indices)
        chosen = np.arange(len(self))[wanted if wanted.size else []].ravel()
        return replace(
            self,
            columns={name: values[chosen] for name, values in self.columns.items()},
            rows=self.rows[chosen],
            cells=tuple(self.cells[i] for i in chosen) if self.cells else (),
            sources=tuple(self.sources[i] for i in chosen) if self.sources else (),
        )

    def with_messages(self, *messages: Message) -> DataSet:
        return replace(self, messages=[*self.messages, *messages]) if messages else self

    @property
    def source_warnings(self) -> list[Message]:
        """The source's own errors, without their places. Every fit repeats them."""
        return [flagged(one.values["text"]) for one in self.messages if one.severity >= Severity.WARNING]

    @property
    def notes(self) -> list[str]:
        """What was assumed, converted or excluded in reading, and any errors of the source."""
        return [message.render() for message in self.messages]

    @property
    def source_errors(self) -> list[str]:
        """The flagged notes, which every fit repeats as warnings."""
        return [message.render() for message in self.source_warnings]

    def places(self, indices: Iterable[int]) -> str:
        """Where some points stand in the source: 'row 6' or 'rows 2, 3, 9'."""
        found = sorted(indices, key=lambda i: self.rows[i])
        names = [
            f"{self.rows[i]} (cell {self.cells[i]})" if self.cells else str(self.rows[i])
            for i in found[:_MOST_PLACES_NAMED]
        ]
        more = f" and {len(found) - len(names)} more" if len(found) > len(names) else ""
        return f"row{'s' if len(found) > 1 else ''} {', '.join(names)}{more}"


def isotherm_labels(T: Floats) -> Ints:
    """Each point's isotherm, numbered from the coldest: a run of T with no gap over 1 K."""
    order = np.argsort(T, kind="stable")
    ordered = T[order]
    starts = np.diff(ordered, prepend=-np.inf) > ISOTHERM_GAP
    # A slow temperature ramp has no gaps, yet is no isotherm, so a long run is cut into pieces.
    piece = (ordered - ordered[starts][np.cumsum(starts) - 1]) // WIDEST_ISOTHERM
    starts[1:] |= np.diff(piece) != 0
    labels = np.empty(len(T), dtype=np.intp)
    labels[order] = np.cumsum(starts) - 1
    return labels
