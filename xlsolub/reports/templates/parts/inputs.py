"""Inputs that survive editing: an answer stays with its own input, or the sheet says what was deleted or moved.

The sheets are not protected, since Excel could then not point their formulas at the add-in of another PC.
"""

import re
from collections.abc import Callable, Mapping, Sequence

from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.copies import COPY, IS_COPY, watch_for_copies
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, join, native, or_else, when
from xlsolub.reports.workbook.sheet import Choices, Sheet, Value
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import SheetTable

UNDO = "Undo that with Ctrl+Z, or start from a new copy of the template."
NO_ROOM, MOVED = "No room", "Off the table"
_SPARE_ROWS = 4  # that may be inserted into a table of inputs
_STATUS_ROWS = 3  # among which a status line heads the whole sheet
FAR_BELOW, _FAR_RIGHT = 2000, 40  # a row and a column beyond all content


def position(name: str, cells: Expr | None, value: int) -> Expr:
    """ROW, COLUMN, ROWS or COLUMNS, with the value that it has until the sheet is edited."""
    return Expr(f"{name}({cells.text if cells else ''})", lambda: value)


def _in_own_row(formula: str, row: int) -> str:
    """References to the formula's own row become relative, so that they follow it when it is sorted or copied."""
    cell = rf"\$[A-Z]+\${row + 1}"
    pattern = rf"(?<![!:\w]){cell}(:{cell})?(?![\d:])"
    return re.sub(pattern, lambda found: found[0].replace(f"${row + 1}", str(row + 1)), formula)


class CheckedSheet(Sheet):
    """A sheet whose results are replaced by a message while an input that they use is not in its place."""

    def __init__(self, book: Book, name: str) -> None:
        super().__init__(book, name)
        self.fault: Expr | None = None  # the cell of that message. With none, the results are always shown
        self.inputs: list[Expr] = []  # their contents or totals, by which a copy of the sheet is told from it
        self.is_shared = True  # whether other sheets use its inputs
        self.has_paste_area = False
        self.last_steps: list[Callable[[], None]] = []  # what needs the final heights of the rows
        self._checks: list[tuple[Expr, str]] = []
        self._status_rows: list[int] = []

    def check(self, test: Expr, subject: str) -> None:
        message = f"No results: {subject} on the sheet {self.name} was deleted, moved or changed. {UNDO}"
        self._checks.append((or_else(test, False), message))

    def put(self, row: int, column: int, value: Value, style: str = "general") -> Expr:
        if isinstance(value, Expr):
            given = value
            value = Expr(_in_own_row(self.local(given.text), row), lambda: given.value, given.binding)
            if self.fault is not None and not {"input", "header", "unchecked"} & set(style.split()):
                value = when(self.fault.equals(BLANK), value)
        return super().put(row, column, value, style)

    def ask(
        self, label: Value, value: Value, remark: Value = None, choices: Choices | None = None, *, only: bool = True
    ) -> Expr:
        row, cell = self.row, super().ask(label, value, remark, choices, only=only)
        beside, expected = self.put(row, 0, label, "label unchecked"), as_expr(label or "")
        in_place = native(
            "AND",
            position("ROW", cell, row + 1).equals(position("ROW", beside, row + 1)),
            position("COLUMN", cell, 2).equals(position("COLUMN", beside, 1) + 1),
            beside.equals(expected),  # a sort moves the contents, but not the references to them
        )
        self.inputs.append(cell)
        # The unit is left off a label that follows the points.
        self.check(in_place, f"the input '{label if isinstance(label, str) else expected.value.partition(' (')[0]}'")
        return cell

    def status(self, sentence: Value, styles: Mapping[str, str], lines: int = 2) -> None:
        self._status_rows.append(row := self.row)
        super().status(sentence, styles, lines)
        if self.fault is not None and isinstance(sentence, Expr):
            shown = when(IS_COPY, COPY, when(self.fault.equals(BLANK), sentence, self.fault))
            self.put(row, 0, shown, "warning middle wrap left unchecked")

    def print_pages(self, starts: Sequence[int], columns: int | None = None) -> None:
        """As `print_in_sections`, for a sheet that ends at the present row and whose status lines are still to come."""
        end = self.row

        def lay_out() -> None:
            # A page of results must not lose the line that says how far to trust them.
            self.row, top = end, min(self._status_rows, default=_STATUS_ROWS)
            self.print_in_sections(starts, columns, repeated=top + 1 if top < _STATUS_ROWS else 0)

        self.last_steps.append(lay_out)

    def first_fault(self, working: StepSheet) -> Expr | None:
        """A cell with the message of the first check that fails. None if the sheet has no inputs."""
        checks = list(self._checks)
        if not checks:
            return None
        if not self.has_paste_area:
            # Cells that are deleted or inserted within one column part its values from their labels.
            ends = [position("ROW", self.ref(FAR_BELOW, n), FAR_BELOW + 1) for n in range(len(self.widths))]
            level = or_else(native("MAX", *ends).equals(native("MIN", *ends)), True)
            checks.append((level, f"No results: cells on the sheet {self.name} were shifted up or down. {UNDO}"))
        working.heading(f"Sheet {self.name}: is each input in its place?")
        found: Operand = BLANK
        for test, message in reversed(checks):
            found = working.step("First fault from here on", when(test, found, message))
        return as_expr(found)

    def show_fault_in_title(self) -> None:
        """For a sheet with no status line."""
        title = self.values.get((0, 0))
        if self.fault is not None and not self._status_rows and isinstance(title, str):
            self.put(0, 0, when(self.fault.equals(BLANK), title, self.fault), "title unchecked")
            self.colour_if((0, 0, 0, len(self.widths) - 1), 'LEFT($A$1,10)="No results"', "warning")


def write_checks(working: StepSheet, sheets: Sequence[CheckedSheet], first_row: int) -> None:
    """Fill in each sheet's `fault`. Their cells are in column 1 of `working`, from that row down."""
    faults = {sheet.name: sheet.first_fault(working) for sheet in sheets}
    shared: Operand = BLANK
    for sheet in reversed(sheets):
        if sheet.is_shared and (own := faults[sheet.name]) is not None:
            shared = working.step("First fault that all sheets share", when(own.equals(BLANK), shared, own))
    for row, sheet in enumerate(sheets, start=first_row):
        own = None if sheet.is_shared else faults[sheet.name]
        working.put(row, 1, shared if own is None else when(as_expr(shared).equals(BLANK), own, shared), "left")
        sheet.show_fault_in_title()
        if sheet.inputs:
            watch_for_copies(sheet, working, sheet.inputs)


class InputRows:
    """The inputs in the first columns of a table. They are read by their place beneath its header, and each answer
    is picked by the row in which it stands. So rows may be deleted, inserted, sorted, cut or dragged up and down."""

    def __init__(
        self, working: StepSheet, sheet: CheckedSheet, table: SheetTable, rows: Sequence[Sequence[Value]]
    ) -> None:
        self._working, self._sheet, self._table, self._given = working, sheet, table, rows
        self.room, width = len(rows) + _SPARE_ROWS, len(rows[0])
        for row, cells in enumerate(rows, start=table.first):
            for column, cell in enumerate(cells):
                sheet.put(row, column, cell, "input")
        # With the header and an empty row beneath: a range follows a corner that is cut, and these are not.
        block = sheet.ref(table.first - 1, 0, len(rows) + 2, width)
        sheet.check(position("COLUMNS", block, width).equals(width), "the table of inputs")
        # Cells that are deleted or inserted within a row move its inputs under other headers, and its far end too.
        header, *ends = (
            position("COLUMN", sheet.ref(row, _FAR_RIGHT), _FAR_RIGHT + 1)
            for row in range(table.first - 1, table.first + len(rows))
        )
        # A header that is dragged or sorted would be read as a row of inputs.
        is_on_top = block.at(1, 1).equals(table.columns[0].header)
        sheet.check(native("AND", header > 0, is_on_top), "the header of a table of inputs")
        sheet.check(native("AND", *(or_else(end.equals(header), True) for end in ends)), "a cell of a table of inputs")
        for column in range(1, width + 1):
            sheet.inputs.append(join("|", *(or_else(block.at(row + 2, column) & "|", "") for row in range(self.room))))
        working.heading(f"Sheet {sheet.name}: a table's inputs")
        self._header = working.step("Row of its header", position("ROW", block.at(1, 1), table.first))
        count = working.step("Its rows", position("ROWS", block, len(rows) + 2) - 1)
        self._top = working.row
        for row in range(1, self.room + 1):
            for column in range(1, width + 1):
                typed = block.at(row + 1, column)
                working.put(working.row, column, when(count < row, BLANK, when(typed.equals(""), BLANK, typed)))
            working.skip()

    def column(self, column: int) -> Expr:
        """One input of every row, as an argument."""
        return self._working.ref(self._top, 1 + column, self.room)

    def cell(self, row: int, column: int) -> Expr:
        return self._working.ref(self._top + row, 1 + column)

    def is_filled(self, row: int) -> Expr:
        typed = join(*(self.cell(row, column) for column in range(len(self._given[0]))), "")
        return native("LEN", native("SUBSTITUTE", typed, BLANK, "")) > 0

    def _is_under_header(self, column: int) -> Expr:
        """An answer that is copied or dragged sideways no longer stands beside the inputs of its row."""
        header = position("COLUMN", self._sheet.ref(self._table.first - 1, column), column + 1)
        return or_else(native("MAX", position("COLUMN", None, column + 1)).equals(header), False)

    def answer(self, answers: Sequence[Sequence[Value]], lines: int = 1) -> None:
        """Finish the table, from a row of answers for each row that there is `room` for."""
        working, width = self._working, len(answers[0])
        working.heading(f"Sheet {self._sheet.name}: the table's answers")
        for cells in ([BLANK] * width, *answers):
            for column, cell in enumerate(cells, start=1):
                working.put(working.row, column, cell)
            working.skip()
        found = working.ref(working.row - self.room - 1, 1, self.room + 1, width)
        for inputs in self._given:
            own = position("ROW", None, self._sheet.row + 1) - self._header + 1
            shown = (
                when(self._is_under_header(len(inputs) + column), or_else(found.at(own, column + 1), NO_ROOM), MOVED)
                for column in range(width)
            )
            self._table.add(*inputs, *shown, style="", lines=lines)
        self._sheet.set_height(self._sheet.row, 4)
        self._sheet.skip()
