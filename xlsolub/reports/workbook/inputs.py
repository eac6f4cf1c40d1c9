"""Input cells that are read safely, whatever a user deletes, inserts, sorts or cuts around them."""

from xlsolub.reports.workbook.copies import watch_for_copies
from xlsolub.reports.workbook.formulas import BLANK, Expr, Formula, as_expr, when
from xlsolub.reports.workbook.sheet import Choices, Sheet, Value
from xlsolub.reports.workbook.steps import StepSheet

_BENEATH = 120  # a row under all of a sheet's contents
REMEDY = "Undo that, or start from a new copy."


class InputRows:
    """A sheet's rows of a label, an input and a remark."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._tests: list[tuple[str, str]] = []
        self._cells: list[Expr] = []

    def read(self, row: int, label: Expr | str, name: str = "", columns: int = 3) -> Expr:
        """The cell beside a label. `name` stands for a label that is a formula.

        It is found by its place in the row, since a reference to the cell itself would follow a cut or a drag.
        """
        cells = self._sheet.ref(row, 0, 1, columns)
        shape = f"ROWS({cells.text})=1,COLUMNS({cells.text})={columns}"
        self._tests.append((f"AND({cells.at(1, 1).equals(label).text},{shape})", name or str(label)))
        self._cells.append(cells.at(1, 2))
        return self._cells[-1]

    def ask(
        self, label: Expr | str, value: Value, remark: Value = None, choices: Choices | None = None, name: str = ""
    ) -> Expr:
        """Write such a row, and read it."""
        self._sheet.ask(label, value, remark, choices)
        return self.read(self._sheet.row - 1, label, name)

    def refuse_copies(self, steps: StepSheet, *others: Expr) -> None:
        """After the last input. `others` are totals of the inputs that have no label."""
        watch_for_copies(self._sheet, steps, [*self._cells, *others])

    def damage(self, *, aligned: bool = True) -> Expr:
        """A sentence if an input has lost its label, or else BLANK. If `aligned`, no column may shift up or down."""
        sheet, lost = self._sheet, as_expr(BLANK)
        if aligned:
            first, *others = (f"ROW({sheet.link(_BENEATH, column)})" for column in range(len(sheet.widths)))
            level = Formula(f"IFERROR(AND({','.join(f'{first}={row}' for row in others)}),TRUE)", True)
            lost = when(level, lost, f"Cells on the sheet {sheet.name} were shifted up or down. {REMEDY}")
        for test, name in reversed(self._tests):
            sentence = f"The row '{name}' on the sheet {sheet.name} was deleted, moved or renamed. {REMEDY}"
            lost = when(Formula(f"IFERROR({test},FALSE)", True), lost, sentence)
        return lost
