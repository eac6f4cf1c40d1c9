"""SOLUB_WHY in Excel, where each call says which cell made it: the reasons that cells have now."""

import re
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsolub.cells import Grid, as_grid, error_in
from xlsolub.errors import CellError
from xlsolub.functions import call, log

_MOST_CELLS = 10_000
_MOST_ERRORS_PLACED = 10_000  # in one array
_MOST_CELLS_NAMED = 3
_SECONDS_WITHIN_A_FORMULA = 0.5  # between one of its calls and the next


class Place(NamedTuple):
    """A cell or an array formula's range. All is blank for a call that no cell made."""

    book: str = ""
    sheet: str = ""
    address: str = ""

    def corners(self) -> tuple[int, int, int, int]:
        from xlsxwriter.utility import xl_cell_to_rowcol

        ends = self.address.split(":")
        return (*xl_cell_to_rowcol(ends[0]), *xl_cell_to_rowcol(ends[-1]))

    def seen_from(self, other: "Place") -> str:
        return f"{'' if self.book == other.book else f'[{self.book}]'}{self.sheet}!{self.address}" if self.book else ""


@dataclass
class _Calculation:
    """One working-out of one formula, which may call several functions."""

    place: Place
    formula: str
    calls: Counter[str] = field(default_factory=Counter)
    entries: list[log.LogEntry] = field(default_factory=list)  # oldest first
    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)  # by place in the result
    size: tuple[int, int] | None = None  # of the result, where the formula is one call and so shows it as it is
    ended: float = 0.0

    def goes_on_with(self, place: Place, formula: str, name: str) -> bool:
        """Excel does not say when it starts on a formula again, but a formula's calls come together and are counted."""
        return (
            (place, formula) == (self.place, self.formula)
            and self.calls[name] < formula.upper().count(f"{name}(")
            and time.monotonic() - self.ended < _SECONDS_WITHIN_A_FORMULA
        )

    def add(self, name: str, result: Grid, entries: list[log.LogEntry]) -> None:
        self.calls[name] += 1
        self.entries += entries
        self.ended = time.monotonic()
        if entries and _is_one_call(self.formula, name):
            cells = (((row, column), cell) for row, line in enumerate(result) for column, cell in enumerate(line))
            errors = [(position, cell) for position, cell in cells if isinstance(cell, CellError)]
            self.errors, self.size = dict(errors[:_MOST_ERRORS_PLACED]), (len(result), len(result[0]))

    def reasons_at(self, row: int, column: int, formula: str) -> list[str]:
        """Of one cell on the sheet. One that a result spills into has no formula of its own."""
        top, left, bottom, right = self.place.corners()
        if not formula and self.size:
            bottom, right = top + self.size[0] - 1, left + self.size[1] - 1
        elif formula != self.formula:
            return []
        if not (top <= row <= bottom and left <= column <= right):
            return []
        if self.size is None or self.size == (1, 1) or len(self.errors) == _MOST_ERRORS_PLACED:
            return [entry.reason for entry in reversed(self.entries)]
        own = self.errors.get((row - top, column - left))
        warnings = [entry.reason for entry in reversed(self.entries) if entry.result == log.WARNING]
        return [own.reason, *warnings] if own else warnings


def _is_one_call(formula: str, name: str) -> bool:
    """Whether nothing stands between the function's result and the sheet."""
    bare = re.sub(r""""[^"]*"|'[^']*'""", "", formula.upper())
    changed = 1
    while changed:
        bare, changed = re.subn(r"\([^()]*\)", "@", bare)
    return bare == f"={name}@"


class Reasons:
    def __init__(self) -> None:
        self._troubled: dict[Place, _Calculation] = {}  # oldest first
        self._latest = _Calculation(Place(), "")

    def call(self, caller: Sequence[str], name: str, *arguments: object) -> Grid:
        """`caller` is a book, a sheet, an address and the formula there."""
        place, formula = Place(*caller[:3]), caller[3]
        if not self._latest.goes_on_with(place, formula, name):
            self._latest = _Calculation(place, formula)
        with log.collecting() as entries:
            result = call(name, *arguments)
        self._latest.add(name, result, entries)
        self._troubled.pop(place, None)
        if self._latest.entries:
            self._troubled[place] = self._latest
        if len(self._troubled) > _MOST_CELLS:
            del self._troubled[next(iter(self._troubled))]
        return result

    def places(self) -> list[list[str]]:
        """Under a header, the cells whose formulas `table` needs."""
        return [list(Place._fields), *(list(place) for place in self._troubled if place.book)]

    def table(self, caller: Sequence[str], formulas: Sequence[object]) -> Grid:
        """`formulas` are what `places` hold now, under the header. A cell that was cleared or retyped is forgotten."""
        for place, formula in zip([place for place in self._troubled if place.book], formulas[1:], strict=True):
            if formula != self._troubled[place].formula:
                del self._troubled[place]
        cells: dict[log.LogEntry, dict[Place, None]] = {}
        for calculation in reversed(self._troubled.values()):
            for entry in reversed(calculation.entries):
                cells.setdefault(entry, {})[calculation.place] = None
        rows: Grid = [[*entry.row, _named(list(places), Place(*caller[:3]))] for entry, places in cells.items()]
        return [[*log.HEADER, "Cell"], *(rows[: log.MOST_ENTRIES] or [["", "", log.NOTHING, ""]])]

    def of_cell(self, cell: Sequence[str], value: object) -> str:
        """`cell` is as a caller is, and `value` what it shows."""
        place, formula = Place(*cell[:3]), cell[3]
        row, column, *_ = place.corners()
        on_the_sheet = (one for one in reversed(self._troubled.values()) if one.place[:2] == place[:2])
        for calculation in on_the_sheet:
            if reasons := calculation.reasons_at(row, column, formula):
                return " ".join(dict.fromkeys(reasons))
        return log.without_reason(place.address, error_in(as_grid(value)[0][0]), formula)


def _named(places: list[Place], asker: Place) -> str:
    names = ", ".join(place.seen_from(asker) for place in places[:_MOST_CELLS_NAMED] if place.book)
    return f"{names} and {len(places) - _MOST_CELLS_NAMED} more" if len(places) > _MOST_CELLS_NAMED else names
