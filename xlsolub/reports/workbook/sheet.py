"""The one writer of worksheets, for reports, templates and the workbook that needs no add-in."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import count, groupby, pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs, xl_rowcol_to_cell

from xlsolub.errors import CellError
from xlsolub.reports.workbook.formulas import BLANK, Expr, Formula, when
from xlsolub.reports.workbook.number_formats import figures_format, formats_by_size
from xlsolub.reports.workbook.style import LINE_HEIGHT, STYLES, is_numeric, lines_needed, significant_figures
from xlsolub.reports.workbook.table import Column, SheetTable

if TYPE_CHECKING:
    from xlsolub.reports.workbook.book import Book

Value: TypeAlias = Expr | str | float | None
Choices: TypeAlias = Expr | Sequence[str]
_TALLEST_ROW = 409.0  # points
_NARROWEST_TEXT = 60  # characters
_POINTS_IN_PIXEL = 0.75
_PAPER_WIDTH, _PRINTED_HEIGHT = 842, 480  # points, of landscape A4; the height has some to spare


class _Cells(Expr):
    """Every cell that is written gives one, and few are used, so its address waits until it is asked for."""

    def __init__(self, sheet: Sheet, rows: range, columns: range) -> None:
        self._sheet, self._rows, self._columns = sheet, rows, columns

    @cached_property
    def text(self) -> str:  # type: ignore[override]
        return self._sheet.link(self._rows.start, self._columns.start, self._rows.stop - 1, self._columns.stop - 1)

    @cached_property
    def value(self) -> Any:
        grid = [[self._sheet.values.get((row, column)) for column in self._columns] for row in self._rows]
        return grid[0][0] if len(self._rows) == len(self._columns) == 1 else grid


class Sheet:
    """A worksheet filled from the top down; `row` is the next free one. Rows and columns count from 0."""

    def __init__(self, book: Book, name: str, widths: Sequence[float] = (), *, landscape: bool = False) -> None:
        self.book, self.name, self.row = book, name + book.suffix, 0
        self.prefix = f"{quote_sheetname(self.name)}!" if book.layout.short_addresses else f"'{self.name}'!"
        self.text_columns: int | None = None  # how many columns text may span, where a chart stands beside it
        self.values: dict[tuple[int, int], Any] = {}
        self.title_cell: Value = None  # what A1 was given
        self.hide_results_if: str | None = None  # a formula
        self._results: set[tuple[int, int]] = set()  # formulas that are no input, label or header
        self.uncalculated: dict[tuple[int, int], tuple[str, str]] = {}  # each formula with no value, and its style
        self._sized: dict[int, list[tuple[int, int]]] = {}  # formulas that are shown to so many figures
        self.usual_height = LINE_HEIGHT  # of a row, in points
        self._heights: dict[int, float] = {}
        book.sheets.append(self)
        self.worksheet = page = book.workbook.add_worksheet(self.name)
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

    def set_height(self, row: int, points: float) -> None:
        self._heights[row] = points
        self.worksheet.set_row(row, points)

    def height(self, rows: range) -> float:
        """In points."""
        return sum(self._heights.get(row, self.usual_height) for row in rows)

    def rows_beside(self, first: int, pixels: float) -> int:
        """How many rows, from that one down, a chart of this height covers."""
        return next(n for n in count(1) if self.height(range(first, first + n)) >= pixels * _POINTS_IN_PIXEL)

    def print_in_sections(self, starts: Sequence[int], columns: int | None = None, repeated: int = 0) -> None:
        """A landscape page from each of these rows, which the first so many columns fill. Call it last.

        The scale follows the width, so the side margins grow until the tallest section fits. The `repeated` first
        rows head every page.
        """
        self.break_pages(starts)
        if repeated:
            self.worksheet.repeat_rows(0, repeated - 1)
        sections = pairwise([repeated, *starts, self.row])
        tallest = self.height(range(repeated)) + max(self.height(range(*ends)) for ends in sections)
        width = sum(7 * characters + 5 for characters in self.widths[:columns]) * _POINTS_IN_PIXEL
        side = max(0.5, (_PAPER_WIDTH - width * _PRINTED_HEIGHT / tallest) / 144)
        self.worksheet.set_margins(side, side, 0.6, 0.7)

    def break_pages(self, rows: Sequence[int]) -> None:
        """Start a printed page at each of these rows."""
        self.worksheet.set_h_pagebreaks(list(rows))

    def hide(self) -> None:
        """For workings, which then do not print. Formulas and charts still use them, and Unhide shows them."""
        self.worksheet.hide()

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def cell(self, row: int, column: int, *, fixed: bool = True) -> str:
        """A cell's address, for a formula on this sheet."""
        return str(xl_rowcol_to_cell(row, column, fixed, fixed))

    def link(self, row: int, column: int, last_row: int | None = None, last_column: int | None = None) -> str:
        """The address of a cell or a range, for a formula on any sheet."""
        last = (row if last_row is None else last_row, column if last_column is None else last_column)
        return f"{self.prefix}{xl_range_abs(row, column, *last)}"

    def ref(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Expr:
        """As `link`, for a formula that knows its value."""
        return _Cells(self, range(row, row + rows), range(column, column + columns))

    def local(self, formula: str) -> str:
        """A formula as it is written on this sheet."""
        return formula.replace(self.prefix, "") if self.book.layout.short_addresses else formula

    def name_range(self, name: str, cells: Expr) -> Expr:
        self.book.workbook.define_name(name, f"={cells.text}")
        return Expr(name, lambda: cells.value)

    def put(self, row: int, column: int, value: Value, style: str = "general") -> Expr:
        """Write one cell, and return it. Text stays text, whatever it begins with; NaN leaves the cell empty."""
        if not (row or column):
            self.title_cell = value
        elif isinstance(value, Expr) and {"input", "header", "" if column else "label"}.isdisjoint(style.split()):
            self._results.add((row, column))
        self.uncalculated.pop((row, column), None)
        self.values[row, column] = value
        if isinstance(value, Expr):
            self._put_formula(row, column, value, style)
        elif isinstance(value, str) and value:
            # XlsxWriter copies a string of the form <r>...</r> into the file as markup.
            text = f"{value} " if value.startswith("<r>") else value
            literal = " literal" if value[0] in "=+-@" else ""
            self.worksheet.write_string(row, column, text, self.book.format(style + literal))
        elif isinstance(value, str) or value is None or not math.isfinite(value):
            self.worksheet.write_blank(row, column, None, self.book.format(style))
        else:
            figures = significant_figures(style)
            look = self.book.format(style, figures_format(value, figures) if figures else None)
            self.worksheet.write_number(row, column, value, look)
        return self.ref(row, column)

    def _put_formula(self, row: int, column: int, formula: Expr, style: str) -> None:
        """Protected View calculates nothing, so a formula is stored with its value."""
        if not isinstance(formula, Formula):
            if formula.value is None or isinstance(formula.value, CellError | list):
                raise ValueError(f"On sheet {self.name}, {formula.text} gives {formula.value!r}.")
            if formula.value == "":
                formula = when(formula.equals(""), BLANK, formula)
        text, value = self.local(formula.text), formula.value
        self.values[row, column] = value
        if value is None:
            self.uncalculated[row, column] = text, style
            return
        if figures := significant_figures(style):
            self._sized.setdefault(figures, []).append((row, column))
        stored = value if isinstance(value, str) or math.isfinite(value) else "#NUM!"
        self.worksheet.write_formula(row, column, f"={text}", self.book.format(style), stored)

    def finish(self) -> None:
        for place, (text, style) in list(self.uncalculated.items()):
            self.put(*place, Formula(text, ""), style)  # which programs take for 'not yet calculated'
        # LibreOffice takes a cell's number format from one range of rules, so the one that hides it leads that range.
        hiding = [({"type": "formula", "criteria": f"={self.hide_results_if}"}, ";;;")] if self.hide_results_if else []
        for figures, cells in self._sized.items():
            by_size = (
                ({"type": "cell", "criteria": "between", "minimum": -limit, "maximum": limit}, number_format)
                for limit, number_format in formats_by_size(figures)
            )
            self._format_by_rules(cells, [*hiding, *by_size])
        self._format_by_rules(self._results.difference(*self._sized.values()), hiding)

    def _format_by_rules(self, cells: Iterable[tuple[int, int]], rules: Sequence[tuple[dict[str, Any], str]]) -> None:
        """Each rule has its number format, and the first that holds is used."""
        down = enumerate(sorted(set(cells), key=lambda cell: cell[::-1]))
        runs = [[cell for _, cell in run] for _, run in groupby(down, lambda one: (one[1][1], one[1][0] - one[0]))]
        places = " ".join(xl_range(*run[0], *run[-1]) for run in runs)
        for rule, number_format in rules if runs else ():
            look = {"format": self.book.workbook.add_format({"num_format": number_format}), "stop_if_true": True}
            self.worksheet.conditional_format(*runs[0][0] * 2, rule | look | {"multi_range": places})

    def title(self, text: str, subtitle: str = "") -> None:
        self.put(self.row, 0, text, "title")
        self.set_height(self.row, 24)
        self.row += 1
        if subtitle:
            self.paragraph(subtitle, "note")

    def heading(self, text: str, style: str = "heading") -> None:
        for column in range(len(self.widths[: self.text_columns])):
            self.put(self.row + 1, column, None if column else text, style)
        self.skip(2)

    def _last_for_text(self, first: int) -> int:
        widths, last = self.widths[: self.text_columns], first
        while last + 1 < len(widths) and (
            sum(widths[: last + 2]) < self.book.layout.screen_width or sum(widths[first : last + 1]) < _NARROWEST_TEXT
        ):
            last += 1
        return last

    @property
    def text_width(self) -> float:
        return sum(self.widths[: self._last_for_text(0) + 1])

    def block(self, value: Value, rows: int, style: str = "plain", first: int = 0, last: int | None = None) -> Expr:
        """Text of many lines, down some rows of the usual height. It leaves `row` beneath them."""
        last, style = self._last_for_text(first) if last is None else last, f"{style} wrap left"
        if last > first or rows > 1:
            self.worksheet.merge_range(self.row, first, self.row + rows - 1, last, "", self.book.format(style))
        self.skip(rows)
        return self.put(self.row - rows, first, value, style)

    def paragraph(
        self, value: Value, style: str = "general", first: int = 0, last: int | None = None, lines: int = 1
    ) -> Expr:
        """Wrapped text across some columns, by default all that fit, in a row of at least so many lines."""
        last, side = self._last_for_text(first) if last is None else last, self.book.layout.beside_label * bool(first)
        cell = self.block(value, 1, f"{style} {side}", first, last)
        self.make_room(self.row - 1, [(cell, sum(self.widths[first : last + 1]) - 2 * (side == "indent"))], lines)
        return cell

    def lines(self, texts: Iterable[str], style: str = "general", first: int = 0, last: int | None = None) -> None:
        """A row for each text. Joined in one cell, they would make a row taller than the screen."""
        for text in texts:
            self.paragraph(text, style, first, last)

    def field(self, label: str, value: Value, style: str = "general", lines: int = 1) -> None:
        """A label, with text beside it. Both may wrap."""
        self.put(self.row, 0, label, "label wrap")
        self.paragraph(value, style, first=1, lines=max(lines, lines_needed(label, self.widths[0])))

    def line(self, label: Value, value: Value, style: str = "general", remark: Value = None, lines: int = 1) -> Expr:
        """A label, a value and a remark. Returns the value's cell."""
        self.put(self.row, 0, label, "label")
        cell = self.put(self.row, 1, value, f"{style} right")
        self.paragraph(remark, "note indent", 2, lines=lines)
        return cell

    def offer(self, row: int, column: int, choices: Choices, *, only: bool = True) -> None:
        """A drop-down list. Unless these are the `only` choices, any text may be typed."""
        source = f"={choices.text}" if isinstance(choices, Expr) else list(choices)
        rule = {"validate": "list", "source": source, "error_message": "Choose from the list.", "show_error": only}
        self.worksheet.data_validation(row, column, row, column, rule)

    def ask(
        self, label: Value, value: Value, remark: Value = None, choices: Choices | None = None, *, only: bool = True
    ) -> Expr:
        """A line whose value is an input."""
        if choices is not None:
            self.offer(self.row, 1, choices, only=only)
        return self.line(label, value, "input", remark)

    def colour_if(self, cells: tuple[int, int, int, int], test: str, style: str) -> None:
        """`test` is a formula for the first of the cells."""
        colours = {"bg_color": STYLES[style]["bg_color"], "font_color": STYLES[style].get("font_color", "#000000")}
        rule = {"type": "formula", "criteria": f"={test}", "format": self.book.workbook.add_format(colours)}
        self.worksheet.conditional_format(*cells, rule | {"stop_if_true": True})

    def colour_by_start(self, cells: tuple[int, int, int, int], styles: Mapping[str, str]) -> None:
        """`styles` has the style for text that begins with each of its keys."""
        for start, style in styles.items():
            self.colour_if(cells, f'LEFT({self.cell(*cells[:2], fixed=False)},{len(start)})="{start}"', style)

    def uncolour_if_empty(self, first_row: int, last_row: int, columns: int, *, each: bool = False) -> None:
        """Rows of a table lose their colour while their first cell has nothing to show, or `each` cell its own."""
        test = f'{"" if each else "$"}A{first_row + 1}="{BLANK}"'
        self.colour_if((first_row, 0, last_row, columns - 1), test, "empty")

    def status(self, sentence: Value, styles: Mapping[str, str], lines: int = 2) -> None:
        """A sentence in the colours of a warning, unless it begins with one of the keys of `styles`."""
        self.colour_by_start((self.row, 0) * 2, styles)
        self.paragraph(sentence, "warning middle", lines=lines)

    def start_table(self, columns: Sequence[Column], *, freeze: int | None = None) -> SheetTable:
        """Write a header, for rows to be added. `freeze` keeps it in view, with that many columns."""
        # Text is indented, or it would touch a number before it.
        sides = ["right" if not one.is_text else "indent" if n else "left" for n, one in enumerate(columns)]
        return SheetTable(self, columns, sides, freeze)

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Value]], styles: Sequence[str], *, freeze: bool = False
    ) -> int:
        """Write a table with a style for each column, and return its first row below the header."""
        numeric = [is_numeric(style) for style in styles]
        # Text is indented after a number, which would otherwise touch it.
        sides = ["right" if number else "indent" if column and numeric[column - 1] else "left"
                 for column, number in enumerate(numeric)]  # fmt: skip
        columns = [Column(header, 0, style) for header, style in zip(headers, styles, strict=True)]
        table = SheetTable(self, columns, sides, 0 if freeze else None)
        for values in rows:
            table.add(*values)
        return table.first

    def make_room(self, row: int, contents: Iterable[tuple[Value, float]], least: int = 1) -> None:
        """Set a row's height for texts in widths. Excel does not, for merged cells or when a formula's result grows."""
        texts = ((value.value if isinstance(value, Expr) else value, width) for value, width in contents)
        lines = max([least, *(lines_needed(text, width) for text, width in texts if isinstance(text, str))])
        if lines > 1:
            self.set_height(row, min(LINE_HEIGHT * lines + 1, _TALLEST_ROW))
