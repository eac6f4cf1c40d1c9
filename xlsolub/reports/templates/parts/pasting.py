"""The area that users paste their points into, and the sentence that says what it holds."""

import textwrap
from dataclasses import replace
from functools import cached_property

from xlsxwriter.utility import quote_sheetname

from xlsolub.reading.showing import HEADINGS, OPTIONS
from xlsolub.reading.sources.spreadsheets import MW_NAME, TABLE_NAME
from xlsolub.reports.templates.parts.examples import Example
from xlsolub.reports.templates.parts.inputs import FAR_BELOW, UNDO, position
from xlsolub.reports.templates.parts.pasted import Case, DataArguments, Pasted
from xlsolub.reports.templates.parts.tables import FunctionResult, as_lines
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import (
    BLANK,
    Expr,
    Operand,
    as_expr,
    is_number,
    join,
    native,
    or_else,
    when,
    written,
)
from xlsolub.reports.workbook.style import STYLES

MOST_POINTS = 300
EXAMPLE = "computed example"
REMARK = f"{EXAMPLE}, not measured"
CO2_COLUMNS = "temperature, pressure and solubility"
_WIDTHS = (22, 18, 18, 18, 12, 12, 12, 12)
_BESIDE = (2, 66)  # a gap; then the count, the ranges and how the columns were read
_COLUMNS_OF_NUMBERS = 4  # the first ones, of which every table has some
_ROWS_WATCHED_BENEATH = 100
_ROWS_OF_READING = 21  # beneath the example, so that the text outlives the deletion of its rows
_REMARKS = "Remark"
_LOOK = "input indent"  # the same for text and numbers, since any column may get either
_SMALL = (1e-300, 0.00099999)
_LINE = 70  # characters beside the area
_FIGURES = 5


def _is_heading(cell: Expr) -> Expr:
    """Of a user's column. The example's remarks may stay behind."""
    return native("OR", cell.equals(""), cell.equals(_REMARKS)).equals(False)


class PasteArea:
    """A Data sheet. Its status line is written by `read`, once the solute and the options are known."""

    def __init__(
        self,
        template: Template,
        example: Example,
        published: str,
        *,
        name: str = "Data",
        title: str = "Your points",
        range_name: str = TABLE_NAME,
        columns: str = CO2_COLUMNS,
        library: Expr | None = None,
        one_solvent: bool = False,
    ) -> None:
        """`library` has the names that may stand for points. With `one_solvent`, a cell asks for one of several."""
        how = (
            f"Clear the example (Clear data, on the Solubility tab), then paste up to {MOST_POINTS} rows of {columns} "
            "under a header that names their units, such as T (°C). Paste your own header over ours if it differs."
        )
        self._template, self._working = template, template.working
        self._sheet = sheet = template.sheet(name, (*_WIDTHS, *_BESIDE), title)
        sheet.text_columns, sheet.has_paste_area = len(_WIDTHS), True
        sheet.paragraph(how, "note")
        self._origin = f"{example.description} {published}".strip()
        self._status_row = sheet.row
        sheet.skip()
        self._example, self._suffix = example, range_name.removeprefix(TABLE_NAME).removeprefix("xlsolub")
        self.typed_mw = self._ask_mw(example.Mw) if example.Mw else as_expr("")
        self._named = None if library is None else self._ask_name(library)
        self._solvent_row = sheet.row
        self.solvent = self._ask_solvent() if one_solvent else as_expr("")
        sheet.worksheet.set_row(sheet.row, 8)
        sheet.skip()  # so that Excel's own idea of the table stops at its header
        self._top = top = sheet.row
        self.data = sheet.name_range(range_name, sheet.ref(top, 0, MOST_POINTS + 1, len(_WIDTHS)))
        self._outside = (
            sheet.ref(top + MOST_POINTS + 1, 0, _ROWS_WATCHED_BENEATH, len(_WIDTHS)),
            sheet.ref(top, len(_WIDTHS), MOST_POINTS + 1, len(_BESIDE)),
        )
        self._above = sheet.ref(top - 1, 0, 2, len(_WIDTHS))  # with the header, so that it takes in inserted rows
        sheet.inputs += [native("SUM", self.data.at(0, n + 1)) for n in range(_COLUMNS_OF_NUMBERS)]
        self._list_example([row[-1] for row in example.rows])

    def _ask_mw(self, example_mw: float) -> Expr:
        note = f"Your solute's molar mass, for units by mass and some models. The example alone uses {example_mw:g}."
        cell = self._sheet.ask("Mw (g/mol)", None, note)
        self._sheet.name_range(MW_NAME + self._suffix, cell)
        return cell

    def _ask_name(self, names: Expr) -> Expr:
        note = "With no points of your own, pick one, or type its name or CAS number."
        cell = self._sheet.ask("Library solute", None, note, names, only=False)
        # As text, or the CAS number 58-08-2 would become a date.
        self._sheet.worksheet.write_blank(self._sheet.row - 1, 1, None, self._sheet.book.format("input text right"))
        self._sheet.name_range("xlsolub_clear_library", cell)
        return cell

    def _ask_solvent(self) -> Expr:
        note = "Of a table of solvents, the one for Summary, Predictions, Crystalliser and Fit."
        cell = self._sheet.ask("Solvent", None, note)
        self._sheet.name_range("xlsolub_clear_solvent", cell)
        return cell

    def offer_solvents(self, names: Expr) -> None:
        self._sheet.offer(self._solvent_row, 1, names, only=False)

    def _list_example(self, values: list[float | str]) -> None:
        working = self._working
        listed = working.choices(f"Sheet {self._sheet.name}: each example value, and how often it is there", values)
        first = working.row - len(values)
        self._write_example(listed)
        for row in range(first, working.row):
            working.put(row, 1, or_else(native("COUNTIF", self.data, working.ref(row, 0)), 0), "left")
        self._computed = working.step("Example points left", native("SUM", working.ref(first, 1, len(values))))
        counts = (native("COUNT", self.data.at(0, column)) for column in range(1, _COLUMNS_OF_NUMBERS + 1))
        self._rows = working.step("Rows of numbers", or_else(native("MAX", *counts), 0))
        self.is_example = working.step(
            "Only the example?", native("AND", self._computed > 0, self._computed.equals(self._rows))
        )
        self._header = working.step("Row of its header", or_else(position("ROW", self.data.at(1, 1), self._top + 1), 0))

    @cached_property
    def Mw(self) -> Expr:
        """The typed molar mass. The example's is used only while its points are, so it cannot be left behind."""
        unnamed = [] if self._named is None else [self._named.equals("")]
        default = when(native("AND", self.is_example, *unnamed), self._example.Mw or "")
        return self._working.step("Molar mass (g/mol)", when(self.typed_mw.equals(""), default, self.typed_mw))

    def _write_example(self, listed: Expr) -> None:
        sheet, example = self._sheet, self._example
        last = len(example.headers) - 1
        # Colouring the columns, and not 2,000 empty cells, keeps blank pages out of a printout.
        for column, width in enumerate(_WIDTHS):
            sheet.worksheet.set_column(column, column, width, sheet.book.format(_LOOK))
            sheet.put(self._top - 1, column, None)
        for column in range(1, len(_WIDTHS)):
            sheet.put(0, column, None)
        headers = [*example.headers, _REMARKS, *[None] * len(_WIDTHS)]
        for column in range(len(_WIDTHS)):
            sheet.put(sheet.row, column, headers[column], f"{_LOOK} label wrap middle")
        sheet.make_room(sheet.row, [], 2)
        sheet.worksheet.freeze_panes(sheet.row + 1, 0)
        sheet.worksheet.repeat_rows(sheet.row)
        for values in example.rows:
            sheet.skip()
            cells = [sheet.put(sheet.row, n, value, _LOOK) for n, value in enumerate(values)]
            # A formula, so that the remark goes when a measurement is pasted over the example.
            remark = or_else(when(native("MATCH", cells[last], listed, 0) > 0, REMARK))
            sheet.put(sheet.row, last + 1, remark, _LOOK)
        self._format_numbers(last)

    def _format_numbers(self, last: int) -> None:
        """By rules over the whole area, since values that are pasted keep the format of their cells.

        The example's solubilities end in a long mark, which is not shown. A user's own keep all their digits.
        """
        sheet, first, end = self._sheet, self._top + 1, self._top + MOST_POINTS
        is_example = {"type": "formula", "criteria": f'={sheet.cell(first, last + 1, fixed=False)}="{REMARK}"'}
        is_small = {"type": "cell", "criteria": "between", "minimum": _SMALL[0], "maximum": _SMALL[1]}
        for columns, rule, code in (
            ((last, last), is_example, STYLES["figures4"]["num_format"]),
            ((0, len(_WIDTHS) - 1), is_small, "0.00####E+00"),
        ):
            look = {"format": sheet.book.workbook.add_format({"num_format": code}), "stop_if_true": True}
            sheet.worksheet.conditional_format(first, columns[0], end, columns[1], rule | look)

    def _reading(self, source: DataArguments) -> list[Operand]:
        """How each column was read, also of points that are refused, and the options that state it."""
        has_points = source.ready if source.library is None else when(source.library[0], False, source.ready)
        rows = len(_WIDTHS) + 4
        read = replace(source, library=None).table("COLUMNS", (rows, len(HEADINGS)), source.fitting, only_if=has_points)
        stated = self._working.step("Row of the options", read.row_of(OPTIONS))
        options = self._working.step("The options", when(stated > 0, join("As options: ", read.text(stated, 2)), BLANK))
        cut = self._working.step("Their line break", native("FIND", "; ", options & " " * _LINE & "; ", _LINE - 20) + 1)
        lines: list[Operand] = [when(read.ok, "How the columns were read")]
        for row in range(2, rows + 2):
            place, header, role, unit, first = (read.cell(min(row, rows), column) for column in range(1, 6))
            units = when(unit.equals(""), "", join(", ", unit))
            shown = when(is_number(first), written(first, _FIGURES), first)
            rest = when(stated.equals(row - 1), native("MID", options, cut + 1, 999) & BLANK)
            line = join(place, ", ", header, ": ", role, units, when(first.equals(""), "", join(". First: ", shown)))
            lines.append(when(stated > row, line, when(stated.equals(row), native("LEFT", options, cut), rest)))
        return lines

    def _show_beside(self, lines: list[Operand]) -> None:
        """Each cell picks its line by its own row, so that deleting or sorting points leaves the text whole."""
        working, sheet = self._working, self._sheet
        for line in (*lines, *textwrap.wrap(self._origin, _LINE)):
            working.step("Line beside the area", line)
        count = len(lines) + len(textwrap.wrap(self._origin, _LINE))
        found = working.ref(working.row - count, 1, count)
        for row in range(self._top + 1, self._top + 1 + len(self._example.rows) + _ROWS_OF_READING):
            own = position("ROW", None, row + 1) - self._header
            sheet.put(row, len(_WIDTHS) + 1, when(own > 0, or_else(found.at(own))), "note left")

    def _show_contents(self, count: Operand) -> None:
        """The count and each column's range, above the rows so that deleting some cannot remove it."""
        lines: list[tuple[Expr, Operand]] = [(as_expr(True), join("The area holds ", count))]
        for column in range(1, len(_WIDTHS) + 1):
            cells = self.data.at(0, column)
            low, high = (written(self._working.step(end, native(end, cells)), _FIGURES) for end in ("MIN", "MAX"))
            lines.append(
                (
                    native("COUNT", cells) > 0,
                    or_else(join(self.data.at(1, column), ": ", low, when(low.equals(high), "", join(" to ", high)))),
                )
            )
        self._sheet.row = 0
        last = len(_WIDTHS) + 1
        self._sheet.block(or_else(as_lines(self._working, lines)), self._top, "live", last, last)

    def source(self, solute: Operand = "", options: Operand = "", units: Operand = "units=data") -> DataArguments:
        """The area as the arguments of cell functions."""
        working = self._working
        working.heading(f"Sheet {self._sheet.name}: what it holds")
        nothing = native("AND", native("COUNT", self.data).equals(0), native("COUNTA", self.data.at(0, 1)) < 2)
        empty = working.step("Is it empty?", or_else(nothing, True))
        placed = working.step("Options, with the area's place", join(options, "; origin=A", self._header))
        asked = working.step("And with the units", join(placed, "; ", units))
        if self._named is None:
            return DataArguments(working, self.data, solute, placed, asked, empty.equals(False))
        unmeasured = native("OR", empty, self._computed.equals(self._rows))
        name = working.step("Library solute in use", when(unmeasured, self._named & "", ""))
        by_name = working.step("Is there one?", name.equals(BLANK).equals(False))
        given = working.step("Is there anything to work on?", native("OR", by_name, empty.equals(False)))
        return DataArguments(working, self.data, solute, placed, asked, given, (by_name, name))

    @cached_property
    def _out_of_step(self) -> Case:
        """Cells were deleted or inserted in only some of the table's columns, which now end in different rows.

        Each row would still read as a point, but with values from two.
        """
        working, columns = self._working, range(len(_WIDTHS))
        headers = (self.data.at(1, n + 1) for n in columns)
        used = [working.step("Is the column used?", or_else(_is_heading(header), False)) for header in headers]
        for n in columns:
            far = position("ROW", self._sheet.ref(FAR_BELOW, n), FAR_BELOW + 1)
            working.step("Row of a cell far beneath it", or_else(when(used[n], far)))
        moved = working.ref(working.row - len(columns), 1, len(columns))
        ends = ([self.data.at(self._rows + beyond, n + 1).equals("") for beyond in (1, 2)] for n in columns)
        ragged = (
            when(one, when(last, True, after.equals(False)), False)
            for one, (last, after) in zip(used, ends, strict=True)
        )
        uneven = native("MAX", moved) > native("MIN", moved)
        test = working.step("Are the columns out of step?", or_else(when(uneven, native("OR", *ragged), False), False))
        sentence = (
            f"WARNING: on the sheet {quote_sheetname(self._sheet.name)}, cells were deleted or inserted in only some "
            "columns, so values may stand in the wrong rows. Press Ctrl+Z, or paste the table again."
        )
        return Case(test, "OUT OF STEP", sentence)

    def problems(self, source: DataArguments) -> list[Case]:
        """What is wrong with the area itself, worst first."""
        computed, place = self._computed, quote_sheetname(self._sheet.name)
        beneath, beside = (or_else(native("COUNT", cells), 0) > 0 for cells in self._outside)
        above = or_else(native("COUNT", self._above) > native("COUNT", self.data.at(1, 0)), False)
        cases = [
            Case(above, "CUT SHORT", f"WARNING: numbers above the header on the sheet {place} are not used. Move them "
                 "beneath it."),
            Case(beneath, "CUT SHORT", f"WARNING: rows beneath the area on the sheet {place} "
                 "are not used. Insert rows within the area to make room for them."),
            Case(beside, "CUT SHORT", f"WARNING: columns to the right of the yellow area on the sheet {place} are not "
                 "used. Insert columns within the area to make room for them."),
            self._out_of_step,
            Case(native("AND", computed > 0, computed < self._rows), "MIXED with examples", join("WARNING: ", computed,
                 " computed example points are mixed with yours, so no result can be trusted. Clear the rows that are "
                 f"marked as computed on the sheet {place}.")),
            Case(computed > 0, EXAMPLE, "Example: the points are computed, not measured. Paste your own on "
                 f"the sheet {place}."),
        ]  # fmt: skip
        if source.library is None:
            return cases
        by_name, name = source.library
        words = join("Library: the results are for ", name, ", from published measurements and not from the area.")
        return [Case(by_name, "the library", words), *cases]

    def status(
        self,
        source: DataArguments,
        aside: Operand = "",
        probe: FunctionResult | None = None,
        in_co2: bool | None = None,
    ) -> Pasted:
        """`aside` follows the status of a user's own points. `probe` is a table that shows whether they can be read."""
        pasted = Pasted(self._template, source, self._sheet.name, self.problems(source), aside, probe, in_co2)
        pasted.first(self._out_of_step)  # it is the cause of whatever the reader then refuses
        gone = f"No results: the whole paste area on the sheet {self._sheet.name} was deleted. {UNDO}"
        pasted.first(Case(self._header.equals(0), "", gone))
        return pasted

    def read(
        self,
        source: DataArguments | None = None,
        aside: Operand = "",
        probe: FunctionResult | None = None,
        *,
        in_co2: bool | None = None,
        whole: DataArguments | None = None,
    ) -> Pasted:
        """As `status`, and finish the sheet with it. `whole` is the table of which `source` picks one set."""
        source = source or self.source()
        if self._named is not None:
            aside = join(
                aside, when(self._named.equals(""), "", " The library solute is not used, as there are points.")
            )
        pasted = self.status(source, aside, probe, in_co2)
        read, count = pasted.checks.cell(2, 2), self._rows & " rows"
        if probe is None and whole is None:
            count = or_else(native("LEFT", read, native("FIND", ":", read) - 1), count)
        self._show_contents(count)
        self._show_beside(self._reading(whole or source))
        self._sheet.row = self._status_row
        pasted.show_status(self._sheet)
        return pasted
