"""Sheets whose cells are gathered first, so that all can be calculated before any is written."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_range_abs

from xlsolub.reports.workbook.book import Book, Formula

Content: TypeAlias = str | float | None  # text that begins with = is a formula
_STORED_DIGITS = 12  # the last few differ between machines
_ROW_MARK = re.compile(r"‹(-?\d+)›")


class Page:
    """Rows and columns count from 0. Addresses carry the sheet's name, which formulas on that sheet lose."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.name, self.prefix = name, f"{quote_sheetname(name)}!"
        self.sheet = book.sheet(name, widths)
        self.worksheet = self.sheet.worksheet
        self.worksheet.protect("", {"format_columns": True, "format_rows": True, "objects": True})
        self.cells: dict[tuple[int, int], tuple[Content, str]] = {}

    def address(self, row: int, column: int, rows: int = 1, columns: int = 1) -> str:
        return self.prefix + str(xl_range_abs(row, column, row + rows - 1, column + columns - 1))

    def put(self, row: int, column: int, content: Content, style: str = "general") -> str:
        if isinstance(content, str) and content.startswith("="):
            content = content.replace(self.prefix, "")
        self.cells[row, column] = content, style
        return self.address(row, column)

    def name_range(self, name: str, address: str) -> None:
        self.sheet.book.workbook.define_name(name, f"={address}")


class Steps(Page):
    """Labelled values, one below the other."""

    def __init__(self, book: Book, name: str, about: str) -> None:
        super().__init__(book, name, [48, *[18] * 7])
        self.sheet.hide()
        self.put(0, 0, about, "label")
        self._row = 1

    def heading(self, text: str) -> None:
        self.put(self._row + 1, 0, text, "heading")
        self._row += 2

    def step(self, label: str, formula: str) -> str:
        self.put(self._row, 0, label, "plain")
        self._row += 1
        return self.put(self._row - 1, 1, f"={formula}", "left")

    def constants(self, title: str, columns: Mapping[str, Sequence[Content]]) -> dict[str, str]:
        self.heading(title)
        return dict(zip(columns, self.listed(list(columns), list(zip(*columns.values(), strict=True))), strict=True))

    def records(self, title: str, records: Sequence[Mapping[str, Content]]) -> dict[str, str]:
        return self.constants(title, {name: [one[name] for one in records] for name in records[0]})

    def listed(self, headers: Sequence[str], rows: Sequence[Sequence[Content]]) -> list[str]:
        """A table of constants, and the address of each of its columns."""
        for row, values in enumerate([headers, *rows], self._row + 1):
            for column, value in enumerate(values):
                self.put(row, column, value, "header left" if values is headers else "left")
        self._row += len(rows) + 3
        return [self.address(self._row - 1 - len(rows), column, len(rows)) for column in range(len(headers))]


class Column:
    """In a formula of any table, a column stands for its own cell in the row of the same number."""

    def __init__(self, table: Table, index: int) -> None:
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

    def through(self, last: Column) -> str:
        """The cells from this column to another, in one row."""
        return f"{self}:{str(last).removeprefix(self.table.prefix)}"

    def fill(self, rows: Iterable[int], formula: object) -> Column:
        """A # in the formula is the row's number, from 1."""
        text = f"={formula}".replace(self.table.prefix, "")
        for row in rows:
            self.table.put(self.table.top + row, self.index, in_row(text, row))
        return self

    def note(self, label: str, formula: str) -> str:
        """A value that belongs to the whole column, in the row of that label above the table."""
        return self.table.put(self.table.note_row(label), self.index, f"={formula}")


def in_row(formula: str, row: int) -> str:
    """A formula in columns, for one row of their tables."""
    return _ROW_MARK.sub(lambda mark: str(int(mark[1]) + row), formula).replace("#", str(row + 1))


def after(section: range, count: int) -> range:
    """The next section of a table's rows, past an empty one."""
    return range(section.stop + 1, section.stop + 1 + count)


class Table(Page):
    """A row for each state and a column for each quantity, under some rows of notes.

    Empty columns part the quantities, and empty rows the sections. Calc's threads take a run of like formulas, and
    the runs beside it, as one piece of work, and can report a circular reference if one of these needs another.
    """

    def __init__(self, book: Book, name: str, about: str, sections: Mapping[str, range], notes: int = 0) -> None:
        super().__init__(book, name, [34])
        self.sheet.hide()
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

    def column(self, header: str, rows: Iterable[int] = (), formula: object = "") -> Column:
        self.put(self.top - 1, self._columns, header, "header left")
        self.worksheet.set_column(self._columns, self._columns, 16)
        self.worksheet.set_column(self._columns + 1, self._columns + 1, 0.5)
        self._columns += 2
        return Column(self, self._columns - 2).fill(rows, formula)

    def note_row(self, label: str) -> int:
        if label not in self._notes:
            self._notes[label] = len(self._notes) + 1
            assert self._notes[label] < self.top - 1, f"{self.name} has no room for the note {label}."
            self.put(self._notes[label], 0, label, "plain")
        return self._notes[label]

    def notes(self, label: str, first: Column, last: Column) -> str:
        """One note of several adjacent columns."""
        return self.address(self._notes[label], first.index, 1, last.index - first.index + 1)


def _is_formula(content: Content) -> bool:
    return isinstance(content, str) and content.startswith("=")


def _calculated(pages: Sequence[Page]) -> Callable[[Page, int, int], float | str]:
    """What gives each formula's value. With no engine that is "", which programs take for 'not yet calculated'."""
    try:
        import formualizer
    except ImportError:
        return lambda *_: ""
    engine = formualizer.Workbook()
    engine.set_changelog_enabled(False)
    for page in pages:
        engine.add_sheet(page.name)
    for formulas in (False, True):
        setter: Any = engine.set_formula if formulas else engine.set_value
        for page in pages:
            for (row, column), (content, _) in page.cells.items():
                if content is not None and _is_formula(content) == formulas:
                    setter(page.name, row + 1, column + 1, content)
    engine.evaluate_all()

    def value_of(page: Page, row: int, column: int) -> float | str:
        value = engine.get_value(page.name, row + 1, column + 1)
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(f"{page.address(row, column)} gives {value!r}: {page.cells[row, column][0]}")
        return value if isinstance(value, str) else float(f"{value:.{_STORED_DIGITS}g}")

    return value_of


def write(pages: Sequence[Page]) -> None:
    """Write every cell. Protected View calculates nothing, so each formula is stored with its value."""
    value_of = _calculated(pages)
    for page in pages:
        for (row, column), (content, style) in page.cells.items():
            if "input" in style.split():
                page.sheet.book.format(style).set_locked(False)
            if _is_formula(content):
                page.sheet.put(row, column, Formula(str(content)[1:], value_of(page, row, column)), style)
            else:
                page.sheet.put(row, column, content, style)
