"""Sheets whose cells can be referred to by formulas that know their value."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import product
from typing import Any, TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xlsolub.errors import CellError
from xlsolub.reports.workbook.book import STYLES, Book, Formula, Sheet
from xlsolub.reports.workbook.formulas import BLANK, Expr, when

Content: TypeAlias = Expr | str | float | None
_SCREEN = 175  # characters


@dataclass(frozen=True)
class Styled:
    """A table cell that departs from its column's style."""

    content: Content
    style: str


@dataclass(frozen=True)
class Column:
    """A style with 'live' in it marks what is calculated, beside what is printed; 'plain' is text."""

    header: Expr | str
    width: float
    style: str = "general"

    @property
    def is_text(self) -> bool:
        return bool({"plain", "wrap"} & set(self.style.split()))


def misprint(printed: Content, corrected: Content) -> Styled:
    """A printed value, marked if it has a correction."""
    return Styled(printed, "" if corrected is None else "warning")


def printed_table(name: str) -> list[dict[str, Any]]:
    """A paper's table, with numbers as floats and None for what is not there."""

    def cell(text: str) -> str | float | None:
        try:
            return float(text)
        except ValueError:
            return text or None

    lines = (files("xlsolub.reports.templates") / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(lines)]


class LiveSheet:
    """Filled from the top down; `row` is the next free one. Rows and columns count from 0."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.page: Sheet = book.sheet(name, [])
        self.worksheet = self.page.worksheet
        self._values: dict[tuple[int, int], Any] = {}
        self.text_columns: int | None = None  # how many columns text may span, where a chart stands beside it
        self._prefix = f"{quote_sheetname(name)}!"

    @property
    def row(self) -> int:
        return self.page.row

    def skip(self, rows: int = 1) -> None:
        self.page.row += rows

    def lay_out(self, widths: Sequence[float]) -> None:
        self.page.set_widths(widths)
        if sum(widths) > 125:
            self.worksheet.set_landscape()

    def print_on_one_page(self, *, upright: bool = False) -> None:
        self.worksheet.fit_to_pages(1, 1)
        if upright:
            self.worksheet.set_portrait()

    def ref(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Expr:
        """A cell or a range, for a formula on any sheet."""

        def work() -> Any:
            grid = [[self._values.get((row + r, column + c)) for c in range(columns)] for r in range(rows)]
            return grid[0][0] if rows == columns == 1 else grid

        return Expr(self._prefix + xl_range_abs(row, column, row + rows - 1, column + columns - 1), work)

    def put(self, row: int, column: int, content: Content, style: str = "general") -> Expr:
        value = content.value if isinstance(content, Expr) else content
        if isinstance(content, Expr):
            if value is None or isinstance(value, CellError | list):
                raise ValueError(f"On sheet {self.name}, {content.text} gives {value!r}.")
            if value == "":
                content, value = when(content.equals(""), BLANK, content), BLANK
            self.page.put(row, column, Formula(content.text.replace(self._prefix, ""), value), style)
        else:
            self.page.put(row, column, content, style)
        self._values[row, column] = value
        return self.ref(row, column)

    def name_range(self, name: str, cells: Expr) -> Expr:
        self.book.workbook.define_name(name, f"={cells.text}")
        return Expr(name, lambda: cells.value)

    def heading(self, text: str) -> None:
        self.skip()
        for column in range(len(self.page.widths[: self.text_columns])):
            self.put(self.row, column, None if column else text, "heading")
        self.skip()

    def _last_for_text(self, first: int) -> int:
        widths, last = self.page.widths[: self.text_columns], first
        while last + 1 < len(widths) and (sum(widths[: last + 2]) < _SCREEN or sum(widths[first : last + 1]) < 60):
            last += 1
        return last

    @property
    def text_width(self) -> float:
        return sum(self.page.widths[: self._last_for_text(0) + 1])

    def paragraph(self, content: Content, style: str = "plain", first: int = 0, lines: int = 1) -> Expr:
        """Wrapped text from a column to the last one, or to the last that is on a screen with it."""
        widths, last = self.page.widths, self._last_for_text(first)
        style = f"{style} wrap {'indent' if first else 'left'}"
        if last > first:
            self.worksheet.merge_range(self.row, first, self.row, last, "", self.book.format(style))
        cell = self.put(self.row, first, content, style)
        self.page.make_room(self.row, [(cell.value, sum(widths[first : last + 1]) - 2 * bool(first))], lines)
        self.skip()
        return cell

    def block(self, content: Content, rows: int, style: str = "plain", first: int = 0, last: int | None = None) -> Expr:
        """Text of many lines, down some rows of the usual height. It leaves `row` beneath them."""
        last, style = self._last_for_text(first) if last is None else last, f"{style} wrap left"
        self.worksheet.merge_range(self.row, first, self.row + rows - 1, last, "", self.book.format(style))
        cell = self.put(self.row, first, content, style)
        self.skip(rows)
        return cell

    def status(self, content: Expr, good: str, lines: int = 2) -> None:
        """A sentence in the colours of a warning, unless it begins with `good`."""
        calm = self.book.workbook.add_format({"bg_color": STYLES["answer"]["bg_color"], "font_color": "#000000"})
        rule = {"type": "text", "criteria": "begins with", "value": good, "format": calm}
        self.worksheet.conditional_format(self.row, 0, self.row, 0, rule)
        self.paragraph(content, "warning middle", lines=lines)

    def field(
        self, label: Content, content: Content, style: str = "general", note: Content = None, lines: int = 1
    ) -> Expr:
        """A label, its value and a remark."""
        self.put(self.row, 0, label, "label")
        cell = self.put(self.row, 1, content, f"{style} right")
        self.paragraph(note, "note", 2, lines)
        return cell

    def ask(
        self,
        label: Content,
        content: Content,
        note: Content = None,
        choices: Expr | Sequence[str] | None = None,
        *,
        only: bool = True,
    ) -> Expr:
        """An input, with a drop-down list if it has choices. Unless they are the `only` ones, any text may be typed."""
        if choices is not None:
            source = f"={choices.text}" if isinstance(choices, Expr) else list(choices)
            rule = {"validate": "list", "source": source, "error_message": "Choose from the list.", "show_error": only}
            self.worksheet.data_validation(self.row, 1, self.row, 1, rule)
        return self.field(label, content, "input", note)

    def table(self, columns: Sequence[Column], *, freeze: int | None = None) -> Table:
        """Write a header. `freeze` keeps it in view, with that many columns."""
        return Table(self, columns, freeze)


class Table:
    def __init__(self, sheet: LiveSheet, columns: Sequence[Column], freeze: int | None) -> None:
        self._sheet, self._columns = sheet, columns
        # Text is indented, or it would touch a number before it.
        self._sides = ["right" if not one.is_text else "indent" if n else "left" for n, one in enumerate(columns)]
        headers = [
            sheet.put(sheet.row, n, one.header, f"header {self._sides[n]}" + " live_header" * ("live" in one.style))
            for n, one in enumerate(columns)
        ]
        widths = (0.9 * width for width in sheet.page.widths)
        sheet.page.make_room(sheet.row, zip((header.value for header in headers), widths, strict=False))
        if freeze is not None:
            sheet.worksheet.freeze_panes(sheet.row + 1, freeze)
            sheet.worksheet.repeat_rows(sheet.row)
        sheet.skip()
        self.first, self.count = sheet.row, 0
        self._started: list[Expr] = []

    def cell(self, column: int, columns: int = 1) -> Expr:
        """Cells of the row that is added next, for formulas further along it."""
        return self._sheet.ref(self._sheet.row, column, 1, columns)

    def start(self, *contents: Content | Styled, style: str = "row") -> list[Expr]:
        """Write the first cells of a row, for `add` to finish."""
        for given in contents:
            n = len(self._started)
            content, own = (given.content, given.style) if isinstance(given, Styled) else (given, "")
            look = f"{self._sides[n]} {self._columns[n].style} {style} {own}"
            self._started.append(self._sheet.put(self._sheet.row, n, content, look))
        return list(self._started)

    def add(self, *contents: Content | Styled, style: str = "row", lines: int = 1) -> list[Expr]:
        """Add a row of at least so many lines."""
        rest = [None] * (len(self._columns) - len(self._started) - len(contents))
        sheet, cells = self._sheet, self.start(*contents, *rest, style=style)
        self._started.clear()
        texts = zip(cells, self._columns, sheet.page.widths, strict=False)
        sheet.page.make_room(sheet.row, ((c.value, w - 2) for c, one, w in texts if "wrap" in one.style), lines)
        sheet.skip()
        self.count += 1
        return cells

    def column(self, column: int, columns: int = 1) -> Expr:
        """Columns of the rows added so far."""
        return self._sheet.ref(self.first, column, self.count, columns)


class Working(LiveSheet):
    """The last sheet, which is hidden: what the others need and a user does not."""

    def step(self, label: str, content: Content) -> Expr:
        self.put(self.row, 0, label, "plain")
        self.skip()
        return self.put(self.row - 1, 1, content, "left")

    def array(self, label: str, formula: Expr, rows: int, columns: int = 1) -> int:
        """One formula for a block of cells, as with Ctrl+Shift+Enter. Returns its first row; it starts in column 1.

        Only the first cell's result is stored, as some engines take the others' for cells in the formula's way.
        """
        top, value, plain = self.row, formula.value, self.book.format("general")
        grid = value if isinstance(value, list) else [[value] * columns] * rows
        if (len(grid), len(grid[0])) != (rows, columns):
            raise ValueError(f"{formula.text} does not give {rows} rows of {columns}.")
        self.put(top, 0, label, "label")
        text = f"{{={formula.text.replace(self._prefix, '')}}}"
        self.worksheet.write_array_formula(top, 1, top + rows - 1, columns, text, plain, grid[0][0] or BLANK)
        for row, column in product(range(rows), range(columns)):
            self._values[top + row, 1 + column] = grid[row][column]
            if row or column:
                self.worksheet.write_blank(top + row, 1 + column, None, plain)
        self.skip(rows)
        return top

    def choices(self, label: str, items: Sequence[str | float]) -> Expr:
        self.heading(label)
        for item in items:
            self.put(self.row, 0, item, "left")
            self.skip()
        return self.ref(self.row - len(items), 0, len(items))

    def pairs(self, label: str, values: dict[str, Content]) -> Expr:
        """Names beside values, as the argument solute takes them."""
        self.heading(label)
        for name, content in values.items():
            self.step(name, when(content.equals(""), BLANK, content) if isinstance(content, Expr) else content)
        return self.ref(self.row - len(values), 0, len(values), 2)
