"""A sheet to paste points into: three columns, whose headers are the lists of units."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.reports.no_install.formulas import NOTHING
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.sheets.user_sheet import UserSheet
from xlsolub.reports.no_install.working.units import UnitList
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.style import STYLES

_WATCHED_BENEATH = 1000  # rows
_PRINTED = 30  # rows of points, which fill one page
CONFIRMED = "yes"
EXAMPLE = "computed example, not measured"
FAULTY, SUSPECT = "Fix", "Check"  # how a row's remark begins if it stops the results, and if it only warns


@dataclass(frozen=True)
class Shown:
    """A calculated column beside the points."""

    header: str
    column: StateColumn
    style: str


class PasteSheet(UserSheet):
    aligned = False

    def __init__(self, book: Book, name: str, colour: str, title: str, what: str, most: int, beside: int) -> None:
        """`beside` counts the calculated numbers between a point and its check."""
        super().__init__(book, name, [18, 18, 26, *[12] * beside, 92], colour)
        self.most = most
        self.title(title)
        self.paragraph(
            f"1. Select the example's numbers and press Delete.    2. Paste up to {most} rows of {what}, as values.    "
            "3. Click each header and pick its unit."
        )
        self._status_row = self.row
        self.row += 1
        self.solute = self.input("Solute", None, "Optional: its name, for the titles.")

    def lay_area(self, steps: Steps, name: str, units: Sequence[UnitList], example: Sequence[Sequence[float]]) -> None:
        note = "Choose yes only if a check questions your units and you are sure that they are right."
        self.confirmed = self.input("Accept warnings", "no", note, ("no", CONFIRMED))
        self.worksheet.set_row(self.row, 8)
        # A reference to a yellow cell would follow a cut, and break when its row is deleted. So the points are found by
        # their place in a larger range, counted from the row of the header Check.
        self.frame = self.address(self.row, 0, self.most + _WATCHED_BENEATH, len(units))
        self.totals = [Formula(f"SUM(INDEX({self.frame},0,{n + 1}))") for n in range(len(units))]
        self._top = top = self.row + 1
        header = f"ROW({self.address(top, self.last)})"
        self.header_row = steps.step(f"{self.name}: the header's row", f"IFERROR({header},0)")
        self._header = steps.step("  in the range that is read", f"IFERROR({header}-ROW(INDEX({self.frame},1,1))+1,0)")
        shape = (
            f"AND({self._header}>0,ROWS({self.frame})>={self._header}+{self.most},COLUMNS({self.frame})={len(units)})"
        )
        self.is_whole = steps.step("Is the range whole?", f"IFERROR(IF({shape},1,0),0)")
        self.name_range(name, self.ref(top, 0, self.most + 1, len(units)))
        self.worksheet.set_row(top, 34)
        for column, listed in enumerate(units):
            self.put(top, column, listed.choices[0].header, "input label right middle")
            self.offer(top, column, Formula(listed.headers))
            for row in range(self.most):
                value = example[row][column] if row < len(example) else None
                self.put(top + 1 + row, column, value, "input middle")
        self.worksheet.freeze_panes(top + 1, 0)
        self.worksheet.repeat_rows(top)
        # The whole area would print as several empty pages.
        self.worksheet.print_area(0, 0, top + _PRINTED, self.last)
        self.worksheet.set_footer("&L&A&CIf your table runs past this page, clear the print area.&RPage &P of &N")
        self.worksheet.set_selection(top + 1, 0, top + 1, 0)

    def _cell(self, row: str, column: int) -> str:
        return f'IF({self.is_whole}=1,INDEX({self.frame},{row},{column + 1}),"")'

    def header_cell(self, column: int) -> str:
        return self._cell(self._header, column)

    def point_cell(self, column: int) -> str:
        """For a column of a table, in which # is the point's number."""
        return self._cell(f"{self._header}+#", column)

    def row_number(self, point: str) -> str:
        """The sheet's row of a point that is numbered from 1."""
        return f"({self.header_row}+{point})"

    def show(self, sentence: str, beside: Sequence[Shown], check: StateColumn) -> None:
        top, rows = self._top, range(self.most)
        for column, one in enumerate([*beside, Shown("Check", check, "indent note")], 3):
            self.put(top, column, one.header, f"header {one.style.split()[0]}")
            found = f"INDEX({one.column.over(rows)},ROW()-{self.header_row})"
            formula = f"=IFERROR(IF({self.is_whole}=1,{found},{NOTHING}),{NOTHING})"
            for row in rows:
                self.put(top + 1 + row, column, formula, f"row middle {one.style}")
        checks = (top + 1, self.last, top + self.most, self.last)
        self.colour_by_start(checks, {FAULTY: "alarm", SUSPECT: "warning"})
        # The example's solubilities end in a long mark. A user's own are shown as they were typed.
        is_example = f'={self.cell(top + 1, self.last, fixed=False)}="{EXAMPLE}"'
        short = {"type": "formula", "criteria": is_example, "format": self.book.workbook.add_format(STYLES["sci3"])}
        self.worksheet.conditional_format(top + 1, 2, top + self.most, 2, short)
        self.put(
            top + self.most + 1,
            self.last,
            f"The area ends here. The add-in takes more than {self.most} points.",
            "indent note",
        )
        self.row = self._status_row
        self.show_status(sentence, 1)
