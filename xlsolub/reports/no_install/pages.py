"""Sheets in the notation of this workbook, where formulas and addresses are plain text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from xlsxwriter.utility import xl_col_to_name

from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Expr, Formula
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.steps import StepSheet

Content: TypeAlias = str | float | None  # text that begins with = is a formula
_ROW_MARK = re.compile(r"‹(-?\d+)›")


def _parsed(content: Value) -> Value:
    return Formula(content[1:]) if isinstance(content, str) and content.startswith("=") else content


class TextSheet(Sheet):
    """Takes text that begins with = for a formula, so it must never be given a user's text."""

    def put(self, row: int, column: int, value: Value, style: str = "general") -> Expr:
        return super().put(row, column, _parsed(value), style)

    def address(self, row: int, column: int, rows: int = 1, columns: int = 1) -> str:
        return self.ref(row, column, rows, columns).text


class Steps:
    """A step sheet that takes and gives text."""

    def __init__(self, book: Book, name: str, about: str) -> None:
        self.sheet = StepSheet(book, name, [48, *[18] * 7], about)
        self.heading = self.sheet.heading

    def step(self, label: str, formula: str) -> str:
        return self.sheet.step(label, Formula(formula)).text

    def constants(self, title: str, columns: Mapping[str, Sequence[Content]]) -> dict[str, str]:
        self.heading(title)
        return dict(zip(columns, self.listed(list(columns), list(zip(*columns.values(), strict=True))), strict=True))

    def records(self, title: str, records: Sequence[Mapping[str, Content]]) -> dict[str, str]:
        return self.constants(title, {name: [one[name] for one in records] for name in records[0]})

    def listed(self, headers: Sequence[str], rows: Sequence[Sequence[Content]]) -> list[str]:
        """A table of constants, and the address of each of its columns."""
        return [column.text for column in self.sheet.listed(headers, [list(map(_parsed, row)) for row in rows])]


class StateColumn:
    """In a formula of any table, a column stands for its own cell in the row of the same number."""

    def __init__(self, table: StateTable, index: int) -> None:
        self.table, self.index = table, index

    def shifted(self, rows: int) -> str:
        return f"{self.table.prefix}${xl_col_to_name(self.index)}‹{self.table.top + 1 + rows}›"

    def __str__(self) -> str:
        return self.shifted(0)

    def at(self, row: int) -> str:
        return self.table.address(self.table.top + row, self.index)

    def over(self, rows: range) -> str:
        return self.table.address(self.table.top + rows.start, self.index, len(rows))

    def so_far(self) -> str:
        """The cells from the first row to this one."""
        return f"{self.at(0)}:{str(self).removeprefix(self.table.prefix)}"

    def through(self, last: StateColumn) -> str:
        """The cells from this column to another, in one row."""
        return f"{self}:{str(last).removeprefix(self.table.prefix)}"

    def fill(self, rows: Iterable[int], formula: object) -> StateColumn:
        """A # in the formula is the row's number, from 1."""
        text = f"={formula}".replace(self.table.prefix, "")
        for row in rows:
            self.table.put(self.table.top + row, self.index, in_row(text, row))
        return self

    def note(self, label: str, formula: str) -> str:
        """A value that belongs to the whole column, in the row of that label above the table."""
        return self.table.put(self.table.note_row(label), self.index, f"={formula}").text


def in_row(formula: str, row: int) -> str:
    """A formula in columns, for one row of their tables."""
    return _ROW_MARK.sub(lambda mark: str(int(mark[1]) + row), formula).replace("#", str(row + 1))


def after(section: range, count: int) -> range:
    """The next section of a table's rows, past an empty one."""
    return range(section.stop + 1, section.stop + 1 + count)


class StateTable(TextSheet):
    """A row for each state and a column for each quantity, under some rows of notes.

    Empty columns separate the quantities, and empty rows the sections. Calc's threads take a run of like formulas, and
    the runs beside it, as one piece of work, and can report a circular reference if one of these needs another.
    """

    def __init__(self, book: Book, name: str, about: str, sections: Mapping[str, range], notes: int = 0) -> None:
        super().__init__(book, name, [34])
        self.hide()
        self.put(0, 0, about, "label")
        self.top, self._columns = notes + 3, 1
        self._notes: dict[str, int] = {}
        self.put(self.top - 1, 0, "Row", "header left")
        self.worksheet.set_row(self.top - 1, 48)
        self.worksheet.freeze_panes(0 if notes else self.top, 1)
        self.rows = [row for section in sections.values() for row in section]
        for label, section in sections.items():
            for number, row in enumerate(section, 1):
                self.put(self.top + row, 0, f"{label} {number}", "plain")

    def column(self, header: str, rows: Iterable[int] = (), formula: object = "") -> StateColumn:
        self.put(self.top - 1, self._columns, header, "header left")
        self.worksheet.set_column(self._columns, self._columns, 16)
        self.worksheet.set_column(self._columns + 1, self._columns + 1, 0.5)
        self._columns += 2
        return StateColumn(self, self._columns - 2).fill(rows, formula)

    def note_row(self, label: str) -> int:
        if label not in self._notes:
            self._notes[label] = len(self._notes) + 1
            assert self._notes[label] < self.top - 1, f"{self.name} has no room for the note {label}."
            self.put(self._notes[label], 0, label, "plain")
        return self._notes[label]

    def notes(self, label: str, first: StateColumn, last: StateColumn) -> str:
        """One note of several adjacent columns."""
        return self.address(self._notes[label], first.index, 1, last.index - first.index + 1)
