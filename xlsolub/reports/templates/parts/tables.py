"""A cell function's table, worked out once on the sheet Working for other cells to point at."""

from collections.abc import Callable, Sequence
from functools import cached_property

from xlsolub.functions.sized import NOTE
from xlsolub.reports.workbook.formulas import (
    BLANK,
    NO_ADD_IN,
    Expr,
    Operand,
    as_expr,
    first_reason,
    is_number,
    join,
    native,
    or_else,
    when,
)
from xlsolub.reports.workbook.steps import StepSheet

RUN_ON = 3  # the cells over which a long text is looked for
NEW_LINE = native("CHAR", 10)


def filled(cell: Expr) -> Expr:
    """A cell's content. A bare reference to an empty one would show a zero."""
    return when(cell.equals(""), BLANK, cell)


def if_number(cell: Expr, otherwise: Operand = BLANK) -> Expr:
    return when(is_number(cell), cell, otherwise)


def to_figures(cell: Expr, figures: int, otherwise: Operand = BLANK) -> Expr:
    """A positive number, rounded to be the first value of an input."""
    places = as_expr(figures - 1) - native("INT", native("LOG10", cell))
    return when(is_number(cell), native("ROUND", cell, places), otherwise)


class FunctionResult:
    """What SOLUB_TABLE gave. Rows and columns count from 1, and all are empty if it failed or was not asked."""

    def __init__(self, working: StepSheet, label: str, call: Expr, rows: int, columns: int) -> None:
        self._working, self.rows, self._columns = working, rows, columns
        top = working.array(label, or_else(call, ""), rows + 1, columns)
        # All is read through the whole range: some engines would read a lone cell of it before it is filled.
        self._cells = working.ref(top, 1, rows + 1, columns)
        self._top = top
        self.count = working.step("Its rows", if_number(self.cell(0, 1), 0))
        self.ok = self.count > 0

    def cell(self, row: int | Expr, column: int = 1) -> Expr:
        return self._cells.at(row + 1, column)

    def column(self, column: int) -> Expr:
        """With the added row on top."""
        return self._cells.at(0, column)

    def beneath(self, row: int, column: int) -> Expr:
        """A column from that row down."""
        return self._working.ref(self._top + row, column, self.rows - row + 1)

    def shown(self, row: int, column: int = 1) -> Expr:
        return filled(self.cell(row, column))

    def number(self, row: int, column: int = 1) -> Expr:
        """Where there is no number, the cell holds the reason."""
        return if_number(self.cell(row, column))

    def text(self, row: int | Expr, column: int) -> Expr:
        """A text of any length. The table needs extra columns at its right."""
        return join(*(self.cell(row, column + n) for n in range(RUN_ON)))

    @cached_property
    def reason(self) -> Expr:
        """Why there is no table, though it was asked for."""
        return self._working.step("Why not", when(is_number(self.cell(0, 1)), self.text(0, 2), NO_ADD_IN))

    @property
    def logged(self) -> Expr:
        """The warnings of a function whose table has no rows for them."""
        return join(*(self.cell(0, column) for column in range(2, self._columns + 1)), BLANK)

    @cached_property
    def has_warning(self) -> Expr:
        """Whether more than notes were logged."""
        start = native("LEFT", self.cell(0, 2) & NOTE, len(NOTE))
        return self._working.step("Any warning?", native("AND", self.ok, start.equals(NOTE).equals(False)))

    def first_reason(self, is_asked: Callable[[int], Expr]) -> Expr:
        """Why a column of numbers is missing, or the first of them that is asked for. That counts rows from 0."""
        reason: Operand = BLANK
        for row in range(self.rows, 0, -1):
            is_fine = when(is_asked(row - 1), is_number(self.cell(row)), True)
            reason = when(is_fine, reason, self.text(row, 1))
        return self.reason_or(reason)

    @property
    def missing(self) -> tuple[Expr, Expr]:
        """Whether there is no table, and a status to show then."""
        return self.count.equals(0), join("No results. ", self.reason)

    def reason_or(self, otherwise: Operand = BLANK) -> Expr:
        return when(self.ok, otherwise, self.reason)

    def beside(self, label: Operand, column: int = 2, otherwise: Operand = BLANK) -> Expr:
        return or_else(self._cells.beside(label, column), otherwise)

    def row_of(self, label: Operand) -> Expr:
        """0 if there is none."""
        return or_else(self._cells.row_of(label) - 1, 0)

    @cached_property
    def warnings(self) -> Expr:
        return self._working.step("Its warnings", native("COUNTIF", self.column(1), "Warning"))

    def warning_lines(self, most: int = 12) -> Expr:
        """The warnings as one text, or the reason why there is no table."""
        first = self._working.step("Row of the first", self.row_of("Warning"))
        lines = [(self.warnings > n, join("• ", self.text(first + n, 2))) for n in range(most)]
        lines.append((self.warnings > most, join("And ", self.warnings - most, " more; SOLUB_REPORT lists them all.")))
        return self.reason_or(when(self.warnings > 0, as_lines(self._working, lines), "No warnings."))


def as_lines(working: StepSheet, lines: Sequence[tuple[Expr, Operand]]) -> Expr:
    """One text of the lines whose test holds."""
    cells = [
        working.step(f"Line {number}", when(test, join(line, NEW_LINE), ""))
        for number, (test, line) in enumerate(lines, start=1)
    ]
    return native("SUBSTITUTE", join(*cells), BLANK, "")


def first_failure(results: "Sequence[FunctionResult | Numbers]", otherwise: Operand = BLANK) -> Operand:
    for result in reversed(results):
        otherwise = result.reason_or(otherwise)
    return otherwise


class Numbers:
    """A column from one call of a function that takes no pasted data, such as a model along an isotherm."""

    def __init__(self, working: StepSheet, label: str, call: Expr, rows: int, wanted: Expr | None = None) -> None:
        """`wanted` is how many numbers there should be, if not one in every row."""
        top = working.array(label, or_else(call, ""), rows)
        self.cells = [if_number(working.ref(top, 1, rows).at(n + 1)) for n in range(rows)]
        self._call, self._short = call, native("COUNT", working.ref(top, 1, rows)) < (wanted or rows)

    def reason_or(self, otherwise: Operand = BLANK) -> Expr:
        return when(self._short, first_reason([native("SUM", self._call)]), otherwise)
