"""The hidden sheet of a workbook's intermediate steps."""

from collections.abc import Sequence
from itertools import product

from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import BLANK, Expr, when
from xlsolub.reports.workbook.sheet import Sheet, Value

_GRID_COLUMN = 3


class StepSheet(Sheet):
    """What the other sheets need and a user does not: labelled values, one below the other."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], title: str, subtitle: str = "") -> None:
        super().__init__(book, name, widths)
        self.title(title, subtitle)
        self.hide()
        self._grid_row = self.row

    def step(self, label: str, content: Value) -> Expr:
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
        text = f"{{={self.local(formula.text)}}}"
        first = BLANK if grid[0][0] in (None, "") else grid[0][0]
        self.worksheet.write_array_formula(top, 1, top + rows - 1, columns, text, plain, first)
        for row, column in product(range(rows), range(columns)):
            self.values[top + row, 1 + column] = grid[row][column]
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

    def pairs(self, label: str, values: dict[str, Value]) -> Expr:
        """Names beside values, as the argument solute takes them."""
        self.heading(label)
        for name, content in values.items():
            self.step(name, when(content.equals(""), BLANK, content) if isinstance(content, Expr) else content)
        return self.ref(self.row - len(values), 0, len(values), 2)

    def listed(self, headers: Sequence[str], rows: Sequence[Sequence[Value]]) -> list[Expr]:
        """A table between empty rows, and each of its columns."""
        self.skip()
        first = self.table(headers, rows, ["left"] * len(headers))
        self.skip()
        return [self.ref(first, column, len(rows)) for column in range(len(headers))]

    def grid(self, title: str, rows: Sequence[Sequence[Value]]) -> Expr:
        """A block to look things up in. Grids stand beside the steps, so a sheet with one has no arrays or tables."""
        first = self._grid_row + 1
        self.put(first - 1, _GRID_COLUMN, title, "label")
        for row, cells in enumerate(rows, start=first):
            if isinstance(cells[0], float):  # there are many thousands, and they need no style
                self.worksheet.write_row(row, _GRID_COLUMN, cells)
                continue
            for column, cell in enumerate(cells, start=_GRID_COLUMN):
                self.put(row, column, cell)
        self._grid_row = first + len(rows) + 1
        values = [[cell.value if isinstance(cell, Expr) else cell for cell in row] for row in rows]
        return Expr(self.ref(first, _GRID_COLUMN, len(rows), len(rows[0])).text, lambda: values)
