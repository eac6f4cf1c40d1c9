"""A grid of cells that knows where it came from, so that messages can name its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from xlsolub.cells import Cell, Grid
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.units.numbers import decimal_marks
from xlsolub.units.spelling import quoted

_MOST_RUNS_NAMED = 30


def column_letters(index: int) -> str:
    letters = ""
    while index >= 0:
        index, last = divmod(index, 26)
        letters, index = chr(65 + last) + letters, index - 1
    return letters


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - 64
    return index - 1


def position(address: str) -> tuple[int, int]:
    """The row and column, counted from 0, of the first cell of an address such as $C$7 or Data!C7:E30."""
    match = re.fullmatch(r"(?:.*!)?\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})?(?::[$\w]+)?", address.strip())
    if not match:
        raise InputError(f"{address[:40]!r} is not a cell's address, such as C7.")
    return int(match[2] or 1) - 1, column_index(match[1])


def listed(noun: str, numbers: Iterable[int], name: Callable[[int], str] = str) -> str:
    """'row 6', or 'rows 2 to 4, 9'."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    named = [
        f"{name(run[0])} to {name(run[-1])}" if len(run) > 2 else ", ".join(map(name, run))
        for run in runs[:_MOST_RUNS_NAMED]
    ]
    more = sum(map(len, runs[_MOST_RUNS_NAMED:]))
    plural = "s" if len(runs) > 1 or len(runs[0]) > 1 else ""
    return f"{noun}{plural} {', '.join(named)}{f' and {more} more' if more else ''}"


@dataclass(eq=False)
class Page:
    """One sheet, text file or pasted block. Rows and columns index `grid`."""

    grid: Grid
    sheet: str | None = None
    top: int = 0
    left: int = 0
    label: str | None = None  # tells it from the source's other pages
    known: Mapping[str, object] = field(default_factory=dict)  # what the source says outside the grid, by role
    transposed: bool = False
    placed: bool = True  # False for a block whose place on its sheet is not known
    notes: list[Message] = field(default_factory=list)
    beside: list[list[tuple[int, int, Cell]]] = field(default_factory=list)  # side panels: each row, column and cell
    _column_marks: dict[int, set[str]] = field(default_factory=dict, init=False)

    def row_number(self, row: int, column: int = 0) -> int:
        return self.top + 1 + (column if self.transposed else row)

    def address(self, row: int, column: int) -> str:
        return f"{column_letters(self.left + (row if self.transposed else column))}{self.row_number(row, column)}"

    def place(self, row: int, column: int) -> str:
        return f"row {self.row_number(row, column)} (cell {self.address(row, column)})"

    def rows(self, rows: Iterable[int]) -> str:
        if self.transposed:
            return listed("column", (self.left + row + 1 for row in rows))
        return listed("row", map(self.row_number, rows))

    def columns(self, columns: Iterable[int]) -> str:
        if self.transposed:
            return listed("row", (self.top + column + 1 for column in columns))
        return listed("column", (self.left + column for column in columns), column_letters)

    def column_named(self, column: int, header: str) -> str:
        return f"{quoted(header)} ({self.columns([column])})" if header else self.columns([column])

    def column_marks(self, column: int) -> set[str]:
        """The decimal marks that a column's text shows unambiguously."""
        if column not in self._column_marks:
            self._column_marks[column] = decimal_marks(row[column] for row in self.grid)
        return self._column_marks[column]

    @cached_property
    def marks(self) -> set[str]:
        return set().union(*map(self.column_marks, range(len(self.grid[0]))))
