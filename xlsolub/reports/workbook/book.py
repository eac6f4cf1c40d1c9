"""The house style, and a thin layer over XlsxWriter through which every workbook is written."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from xlsolub.files import replacing
from xlsolub.reports.workbook.figures import figures_format, formats_by_size

FORMAT_VERSION = 2
NAVY, GREY, RULE = "#1F3864", "#595959", "#D9D9D9"
# A cell's look is any of these names, parted by spaces; later ones win.
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY, "bottom": 1, "bottom_color": NAVY},
    "header": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"},
    "note": {"font_color": GREY},
    "label": {"bold": True},
    "row": {"bottom": 1, "bottom_color": RULE},
    "input": {"bg_color": "#FFF9DB", "font_color": "#0000C0", "border": 1, "border_color": "#BFBFBF"},
    "answer": {"bold": True, "bg_color": "#E2EFDA"},
    "warning": {"bg_color": "#FCE4D6", "font_color": "#833C0B"},
    "live": {"bg_color": "#F2F8EE"},
    "live_header": {"bg_color": "#375623"},
    "doubtful": {"font_color": "#666666", "italic": True},
    "link": {"font_color": "#0563C1", "underline": 1},
    "plain": {},
    "middle": {"valign": "vcenter"},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "general": {},
    "integer": {"num_format": "0"},
    "1dp": {"num_format": "0.0"},
    "2dp": {"num_format": "0.00"},
    "3dp": {"num_format": "0.000"},
    "4dp": {"num_format": "0.0000"},
    "sci": {"num_format": "0.000E+00"},
    "sci3": {"num_format": "0.00E+00"},
    "constant": {"num_format": "0.000000E+00"},
    # Left-out errors can be astronomical, and must not turn into ####.
    "percent": {"num_format": "[>=100000]0.0E+00;[<0]-0.00;0.00"},
    # These take their format from each value's size. This one is for a reader that has no conditional formats.
    "figures": {"num_format": "[>=100]#,##0;[>=0.1]0.000;0.00E+00"},
    "figures4": {"num_format": "[>=1000]#,##0;[>=0.1]0.000;0.000E+00"},
    "literal": {"quote_prefix": True},
}
_FIGURES = {"figures": 3, "figures4": 4}
_NUMERIC = {"general", *(name for name, settings in STYLES.items() if "num_format" in settings)}
_LINE_HEIGHT = 15.0
_TALLEST_ROW = 409.0


@dataclass(frozen=True)
class Formula:
    """A formula, less its '=', with the value that it gives: Protected View shows that value."""

    text: str
    value: float | str


Value: TypeAlias = Formula | str | float | None


def lines_needed(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(part, max(1, int(width * 1.05) - 1))) or 1 for part in text.split("\n"))


class Book:
    def __init__(self, workbook: Any, taken: Iterable[str] = ()) -> None:
        self.workbook = workbook
        self.sheets: list[Sheet] = []
        self._taken = {name.lower() for name in taken}
        self._formats: dict[tuple[str, str | None], Any] = {}
        self._suffix = ""

    def format(self, style: str, number_format: str | None = None) -> Any:
        if (style, number_format) not in self._formats:
            settings = {"valign": "top"} | {key: value for name in style.split() for key, value in STYLES[name].items()}
            settings |= {"num_format": number_format} if number_format else {}
            self._formats[style, number_format] = self.workbook.add_format(settings)
        return self._formats[style, number_format]

    def keep_clear(self, names: Sequence[str]) -> None:
        """Number these sheets alike, 'Summary 2', 'Data 2', if any of their names is taken."""
        number = 1
        while any(f"{name}{self._suffix}".lower() in self._taken for name in names):
            number += 1
            self._suffix = f" {number}"

    def sheet(self, name: str, widths: Sequence[float], *, landscape: bool = False) -> Sheet:
        self.sheets.append(Sheet(self, name + self._suffix, widths, landscape))
        return self.sheets[-1]


class Sheet:
    """A worksheet filled from the top down; `row` is the next free one. Rows and columns count from 0."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], landscape: bool) -> None:
        self.book, self.name, self.row = book, name, 0
        self.worksheet = page = book.workbook.add_worksheet(name)
        self._sized: dict[int, list[tuple[int, int]]] = {}  # formulas that are shown to so many figures
        self.set_widths(widths)
        page.hide_gridlines(2)
        page.set_paper(9)
        page.fit_to_pages(1, 0)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.set_footer("&L&A&RPage &P of &N")
        if landscape:
            page.set_landscape()

    def set_widths(self, widths: Sequence[float]) -> None:
        self.widths = list(widths)
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def print_on_one_page(self) -> None:
        self.worksheet.fit_to_pages(1, 1)

    def break_pages(self, rows: Sequence[int]) -> None:
        """Start a printed page at each of these rows."""
        self.worksheet.set_h_pagebreaks(list(rows))

    def hide(self) -> None:
        """For workings, which then do not print. Formulas and charts still use them, and Unhide shows them."""
        self.worksheet.hide()

    def put(self, row: int, column: int, value: Value, style: str = "general") -> None:
        """Write one cell. Text stays text, whatever it begins with; NaN leaves the cell empty."""
        numeric = [name for name in style.split() if name in _NUMERIC and name != "general"]
        figures = _FIGURES.get(numeric[-1]) if numeric else None
        if isinstance(value, Formula):
            if figures:
                self._sized.setdefault(figures, []).append((row, column))
            cached = value.value if isinstance(value.value, str) or math.isfinite(value.value) else "#NUM!"
            self.worksheet.write_formula(row, column, f"={value.text}", self.book.format(style), cached)
        elif isinstance(value, str) and value:
            # XlsxWriter copies a string of the form <r>...</r> into the file as markup.
            text = f"{value} " if value.startswith("<r>") else value
            literal = " literal" if value[0] in "=+-@" else ""
            self.worksheet.write_string(row, column, text, self.book.format(style + literal))
        elif isinstance(value, str) or value is None or not math.isfinite(value):
            self.worksheet.write_blank(row, column, None, self.book.format(style))
        else:
            look = self.book.format(style, figures_format(value, figures) if figures else None)
            self.worksheet.write_number(row, column, value, look)

    def finish(self) -> None:
        for figures, cells in self._sized.items():
            places = " ".join(xl_rowcol_to_cell(*cell) for cell in cells)
            for limit, number_format in formats_by_size(figures):
                rule = {"type": "cell", "criteria": "between", "minimum": -limit, "maximum": limit}
                rule |= {"format": self.book.workbook.add_format({"num_format": number_format})}
                self.worksheet.conditional_format(*cells[0] * 2, rule | {"multi_range": places, "stop_if_true": True})

    def cell(self, row: int, column: int, *, fixed: bool = True) -> str:
        """A cell's address, for a formula on this sheet."""
        return str(xl_rowcol_to_cell(row, column, fixed, fixed))

    def link(self, row: int, column: int, last_row: int | None = None, last_column: int | None = None) -> str:
        """The address of a cell or a range, for a formula on any sheet."""
        last = (row if last_row is None else last_row, column if last_column is None else last_column)
        return f"'{self.name}'!{xl_range_abs(row, column, *last)}"

    def title(self, text: str, subtitle: str = "") -> None:
        self.put(self.row, 0, text, "title")
        self.worksheet.set_row(self.row, 24)
        self.row += 1
        if subtitle:
            self.paragraph(subtitle, "note")

    def heading(self, text: str) -> None:
        self.row += 1
        for column in range(len(self.widths)):
            self.put(self.row, column, None if column else text, "heading")
        self.row += 1

    def paragraph(self, value: Value, style: str = "general", first: int = 0, last: int | None = None) -> None:
        """Wrapped text across some columns, by default all of them, in a row tall enough to show it."""
        last = len(self.widths) - 1 if last is None else last
        style = f"{style} wrap left"
        if last > first:
            self.worksheet.merge_range(self.row, first, self.row, last, "", self.book.format(style))
        self.put(self.row, first, value, style)
        self.make_room(self.row, [(value, sum(self.widths[first : last + 1]))])
        self.row += 1

    def lines(self, texts: Iterable[str], style: str = "general", first: int = 0, last: int | None = None) -> None:
        """A row for each text. Joined in one cell, they would make a row taller than the screen."""
        for text in texts:
            self.paragraph(text, style, first, last)

    def field(self, label: str, value: Value, style: str = "general") -> None:
        """A label, with its value beside it."""
        self.put(self.row, 0, label, "label")
        self.paragraph(value, style, first=1)

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Value]], styles: Sequence[str], *, freeze: bool = False
    ) -> int:
        """Write a table with a style for each column, and return its first row below the header."""
        numeric = [bool(_NUMERIC & set(style.split())) for style in styles]
        # Text is indented after a number, which would otherwise touch it.
        sides = ["right" if is_number else "indent" if column and numeric[column - 1] else "left"
                 for column, is_number in enumerate(numeric)]  # fmt: skip
        for column, header in enumerate(headers):
            self.put(self.row, column, header, f"header {sides[column]}")
        self.make_room(self.row, zip(headers, (0.9 * width for width in self.widths), strict=False))
        if freeze:
            self.worksheet.freeze_panes(self.row + 1, 0)
            self.worksheet.repeat_rows(self.row)
        first = self.row = self.row + 1
        looks = [f"row {side} {style}" for side, style in zip(sides, styles, strict=True)]
        wrapped = [column for column, style in enumerate(styles) if "wrap" in style.split()]
        for values in rows:
            for column, value in enumerate(values):
                self.put(self.row, column, value, looks[column])
            self.make_room(self.row, ((values[column], self.widths[column] - 2) for column in wrapped))
            self.row += 1
        return first

    def make_room(self, row: int, contents: Iterable[tuple[Value, float]], least: int = 1) -> None:
        """Set a row's height for texts in widths. Excel does not, for merged cells or when a formula's result grows."""
        texts = ((value.value if isinstance(value, Formula) else value, width) for value, width in contents)
        lines = max([least, *(lines_needed(text, width) for text, width in texts if isinstance(text, str))])
        if lines > 1:
            self.worksheet.set_row(row, min(_LINE_HEIGHT * lines + 1, _TALLEST_ROW))


@contextmanager
def new_book(path: Path, title: str, taken: Iterable[str] = ()) -> Iterator[Book]:
    """A workbook that appears at `path` only once it is whole. The same content gives the same bytes."""
    with replacing(path) as scratch:
        workbook = xlsxwriter.Workbook(
            scratch, {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
        )
        workbook.set_properties({"title": title, "author": "xlsolub", "created": datetime(2026, 1, 1, tzinfo=UTC)})
        workbook.set_custom_property("xlsolub format", FORMAT_VERSION)
        yield (book := Book(workbook, taken))
        for sheet in book.sheets:
            sheet.finish()
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from error
