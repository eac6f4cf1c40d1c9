"""The hidden sheet behind the Calculator and Extraction: stored grids, and plain formulas that interpolate in them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from operator import add, mul

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.reports.workbook.book import Book, Formula, Sheet, Value
from xlsolub.reports.workbook.formulas import Expr, Operand, as_expr, native

TRUSTED = "1 where interpolating is sound"
ONE = as_expr(1)
_FIRST_COLUMN = 3  # of the grids, which stand beside the steps


def known(text: str, value: object) -> Expr:
    return Expr(text, lambda: value)


def content(given: Operand | None) -> Value:
    return Formula(given.text, given.value) if isinstance(given, Expr) else given


def put(sheet: Sheet, row: int, column: int, given: Operand | None, style: str = "general") -> Expr:
    """Write a cell, and return it for use in formulas on any sheet."""
    sheet.put(row, column, content(given), style)
    return known(sheet.link(row, column), given.value if isinstance(given, Expr) else given)


def as_number(cell: Expr) -> Expr:
    """0 for text or a blank."""
    return known(f"N({cell.text})", cell.value if isinstance(cell.value, int | float) else 0)


def between(value: Expr, low: float, high: float) -> Expr:
    return known(f"AND({value.text}>={low:.17G},{value.text}<={high:.17G})", bool(low <= value.value <= high))


@dataclass(frozen=True)
class Stored:
    """Quantities at every combination of some axes. The last axis runs across, and the others down."""

    axes: dict[str, Expr]
    quantities: dict[str, Expr]
    trusted: Expr | None


class Workings:
    def __init__(self, book: Book) -> None:
        self.sheet = book.sheet("Calculator grid", [40, 16, 3])
        self.sheet.title("Numbers behind the Calculator and Extraction")
        self.sheet.hide()
        self._grid_row = self.sheet.row

    def step(self, label: str, given: Operand) -> Expr:
        sheet = self.sheet
        sheet.put(sheet.row, 0, label, "note")
        sheet.row += 1
        return put(sheet, sheet.row - 1, 1, given)

    def block(self, title: str, rows: Sequence[Sequence[Operand]]) -> Expr:
        sheet, first = self.sheet, self._grid_row + 1
        sheet.put(first - 1, _FIRST_COLUMN, title, "label")
        values = [[cell.value if isinstance(cell, Expr) else cell for cell in row] for row in rows]
        for row, cells in enumerate(rows, start=first):
            if isinstance(cells[0], float):
                sheet.worksheet.write_row(row, _FIRST_COLUMN, cells)
                continue
            for column, cell in enumerate(cells, start=_FIRST_COLUMN):
                sheet.put(row, column, content(cell))
        self._grid_row = first + len(rows) + 1
        return known(sheet.link(first, _FIRST_COLUMN, first + len(rows) - 1, _FIRST_COLUMN + len(rows[0]) - 1), values)

    def store(
        self, axes: Mapping[str, Floats], quantities: Mapping[str, Floats], trusted: Mask | None = None
    ) -> Stored:
        """`trusted` is of each cell between the nodes."""

        def numbers(title: str, values: Floats) -> Expr:
            return self.block(title, values.reshape(-1, values.shape[-1]).tolist())

        return Stored(
            {name: numbers(name, nodes) for name, nodes in axes.items()},
            {name: numbers(name, values) for name, values in quantities.items()},
            None if trusted is None else numbers(TRUSTED, np.pad(trusted.astype(float), (0, 1))),
        )

    def interpolate(self, label: str, stored: Stored, state: Mapping[str, Expr]) -> dict[str, Expr]:
        """Each quantity at a state, which is moved onto the grid if it lies beyond; and TRUSTED."""
        steps, shares = [], []
        for name, axis in stored.axes.items():
            nodes, at = axis.value[0], native("MAX", state[name], axis.at(1, 1))
            found = known(f"MATCH({at.text},{axis.text},1)", int(np.searchsorted(nodes, at.value, side="right")))
            steps.append(self.step(f"{label}: step of {name}", native("MIN", found, len(nodes) - 1)))
            low, high = axis.at(1, steps[-1]), axis.at(1, steps[-1] + 1)
            shares.append(self.step(f"{label}: share of {name}", (native("MIN", at, high) - low) / (high - low)))
        sizes = [len(axis.value[0]) for axis in stored.axes.values()][:-1]
        strides = [math.prod(sizes[position + 1 :]) for position in range(len(sizes))]
        rows_above = ((step - 1) * stride for step, stride in zip(steps, strides, strict=False))
        row = self.step(f"{label}: row", reduce(add, rows_above, ONE))
        results = {}
        for name, block in stored.quantities.items():
            terms = []
            for corner in product((0, 1), repeat=len(steps)):
                weights = (share if up else ONE - share for share, up in zip(shares, corner, strict=True))
                node = block.at(row + int(np.dot(corner[:-1], strides)), steps[-1] + corner[-1])
                terms.append(reduce(mul, weights) * node)
            results[name] = self.step(f"{label}: {name}", reduce(add, terms))
        if stored.trusted:
            results[TRUSTED] = self.step(f"{label}: {TRUSTED}", stored.trusted.at(row, steps[-1]))
        return results
