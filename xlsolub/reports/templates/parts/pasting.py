"""The area that users paste their points into, and the sentence that says what it holds."""

from dataclasses import dataclass
from functools import cached_property

from xlsxwriter.utility import quote_sheetname

from xlsolub.reading.sources.spreadsheets import MW_NAME, TABLE_NAME
from xlsolub.reports.templates.parts.examples import Example
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import (
    Expr,
    Operand,
    as_expr,
    join,
    native,
    or_else,
    reason_for,
    solub,
    when,
)
from xlsolub.reports.workbook.sheets import LiveSheet

# Every formula is handed the whole area, so a larger one slows them all.
MOST_POINTS = 300
_WIDTHS = (22, 19, 19, 32, 19, 19, 19)
_ROWS_WATCHED_BENEATH = 100
REMARK, _OWN = "computed example, not measured", "Your points"
CO2_COLUMNS = "temperature, pressure and solubility"


@dataclass(frozen=True)
class Pasted:
    """A paste area with its solute and options, as the arguments of cell functions."""

    data: Expr
    solute: Operand
    options: Operand
    ready: Expr
    source: Expr  # in a word or two: whose points these are, or why there are none
    sentence: Expr
    about_rows: str  # cell functions number the rows from the header

    def shown(self, result: Expr) -> Expr:
        return when(self.ready, or_else(result))

    def show_status(self, sheet: LiveSheet) -> None:
        sheet.status(self.sentence, _OWN, 2 if sheet.text_width > 140 else 3)

    def call(self, name: str, *between: Operand) -> Expr:
        """SOLUB_<NAME>(data, ..., solute, options)."""
        return solub(name, self.data, *between, self.solute, self.options)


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
        suffix: str = "",
        columns: str = CO2_COLUMNS,
        also: Example | None = None,
    ) -> None:
        """`also` is another example that users may copy here, and that must be known for one."""
        how = (
            f"Clear the example, then paste up to {MOST_POINTS} rows of {columns} under a header that names their "
            "units, such as T (°C). Paste your own header over ours if it differs."
        )
        self._sheet = sheet = template.sheet(name, _WIDTHS, title, how, f"{example.description} {published}")
        self._working = working = template.working
        self._status_row = sheet.row
        sheet.skip()
        self._example = example
        self.typed_mw = self._ask_mw(example.Mw) if example.Mw else as_expr("")
        self._top = top = sheet.row
        self.data = sheet.name_range(TABLE_NAME + suffix, sheet.ref(top, 0, MOST_POINTS + 1, len(_WIDTHS)))
        self._beneath = sheet.ref(top + MOST_POINTS + 1, 0, _ROWS_WATCHED_BENEATH, len(_WIDTHS))
        values = [row[-1] for one in (example, also) if one for row in one.rows]
        listed = working.choices(f"Sheet {name}: each example value, and how often it is still there", values)
        self._first_listed = first = working.row - len(values)
        self._write_example(listed)
        for row in range(first, working.row):
            working.put(row, 1, native("COUNTIF", self.data, working.ref(row, 0)), "left")
        self._computed = working.step("Example points left", native("SUM", working.ref(first, 1, len(values))))

    def _ask_mw(self, example_mw: float) -> Expr:
        note = f"Your solute's molar mass, for units by mass and some models. The example alone uses {example_mw:g}."
        cell = self._sheet.ask("Mw (g/mol)", None, note)
        self._sheet.name_range(MW_NAME, cell)
        return cell

    @cached_property
    def Mw(self) -> Expr:
        """The typed molar mass. The example's is used only while its points are, so it cannot be left behind."""
        left = native("SUM", self._working.ref(self._first_listed, 1, len(self._example.rows)))
        default = when(native("AND", left > 0, left.equals(self._rows)), self._example.Mw or "")
        return self._working.step("Molar mass (g/mol)", when(self.typed_mw.equals(""), default, self.typed_mw))

    def _write_example(self, listed: Expr) -> None:
        sheet, example = self._sheet, self._example
        last = len(example.headers) - 1
        # Colouring the columns, and not 2,000 empty cells, keeps blank pages out of a printout.
        for column, width in enumerate(_WIDTHS):
            sheet.worksheet.set_column(column, column, width, sheet.book.format("input"))
        for column in range(1, len(_WIDTHS)):
            sheet.put(0, column, None)
        headers = [*example.headers, "Remark", *[None] * len(_WIDTHS)]
        for column in range(len(_WIDTHS)):
            sheet.put(sheet.row, column, headers[column], f"input label {'right' if column <= last else 'indent'}")
        sheet.worksheet.freeze_panes(sheet.row + 1, 0)
        sheet.worksheet.repeat_rows(sheet.row)
        for values in example.rows:
            sheet.skip()
            cells = [sheet.put(sheet.row, n, v, "input sci" if n == last else "input") for n, v in enumerate(values)]
            # A formula, so that the remark goes when a measurement is pasted over the example.
            remark = or_else(when(native("MATCH", cells[last], listed, 0) > 0, REMARK))
            sheet.put(sheet.row, last + 1, remark, "input indent")

    @property
    def _rows(self) -> Expr:
        return native("MAX", *(native("COUNT", self.data.at(0, column)) for column in (1, 2, 3)))

    def read(self, solute: Operand = "", options: Operand = "", aside: Operand = "") -> Pasted:
        """`aside` follows the status of a user's own points."""
        working, computed, place = self._working, self._computed, quote_sheetname(self._sheet.name)
        working.heading(f"Sheet {self._sheet.name}: what it holds")
        about_rows = f"Rows are counted from the header: add {self._top} to find one on the sheet {place}."
        check = solub("CHECK", self.data, solute, options)
        nothing = native("AND", native("COUNT", self.data).equals(0), native("COUNTA", self.data.at(0, 1)) < 2)
        empty = working.step("Is it empty?", nothing)
        ready = working.step("Can it be read?", when(empty, False, or_else(check.at(1, 1).equals("Topic"), False)))
        mixed = working.step("Are examples among other points?", native("AND", computed > 0, computed < self._rows))
        cut = working.step("Are there numbers beneath the area?", native("COUNT", self._beneath) > 0)
        plain = or_else(check.row_of("Reading") < 0, or_else(check.row_of("Checks") > 0, False))
        own = join(f"{_OWN}: ", check.at(2, 2), when(plain, "", " Read the sheet Checks."), *filter(None, [aside]))
        cases: list[tuple[Expr, str, Operand]] = [
            (empty, "no points yet", f"No results yet: paste your points, with their header, on the sheet {place}."),
            (ready.equals(False), "not readable", join("No results. ", reason_for(check.at(1, 1)), f" ({about_rows})")),
            (cut, "CUT SHORT", f"WARNING: rows beneath the area of {MOST_POINTS} points on the sheet {place} are not "
             "used. Insert rows within the area to make room for them."),
            (mixed, "MIXED with examples", join("WARNING: ", computed, " computed example points are mixed with yours, "
             f"so no result can be trusted. Clear the rows that are marked as computed on the sheet {place}.")),
            (computed > 0, "computed example", "Example: the points are computed, not measured. Paste your own on the "
             f"sheet {place}."),
        ]  # fmt: skip
        source: Operand = _OWN.lower()
        sentence: Operand = own
        for test, word, words in reversed(cases):
            source, sentence = when(test, word, source), when(test, words, sentence)
        short, full = working.step("In short", source), working.step("In full", sentence)
        pasted = Pasted(self.data, solute, options, ready, short, full, about_rows)
        self._sheet.page.row = self._status_row
        pasted.show_status(self._sheet)
        return pasted
