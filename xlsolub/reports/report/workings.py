"""The hidden sheet behind the Calculator and Plant: stored grids, and plain formulas that interpolate in them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import product
from operator import add, mul

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Expr, as_expr, native
from xlsolub.reports.workbook.steps import StepSheet

TRUSTED = "1 where interpolating is sound"
ONE = as_expr(1)


def known(text: str, value: object) -> Expr:
    return Expr(text, lambda: value)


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


class Workings(StepSheet):
    def __init__(self, book: Book) -> None:
        super().__init__(book, "Calculator grid", [40, 16, 3], "Numbers behind the Calculator and Plant")

    def store(
        self, axes: Mapping[str, Floats], quantities: Mapping[str, Floats], trusted: Mask | None = None
    ) -> Stored:
        """`trusted` is of each cell between the nodes."""

        def numbers(title: str, values: Floats) -> Expr:
            return self.grid(title, values.reshape(-1, values.shape[-1]).tolist())

        return Stored(
            {name: numbers(name, nodes) for name, nodes in axes.items()},
            {name: numbers(name, values) for name, values in quantities.items()},
            None if trusted is None else numbers(TRUSTED, np.pad(trusted.astype(float), (0, 1))),
        )

    def locate(self, label: str, name: str, axis: Expr, value: Expr) -> tuple[Expr, Expr]:
        """The step of a rising row in which a value lies, and the share of that step. One beyond it is at its end."""
        nodes, at = axis.value[0], native("MAX", value, axis.at(1, 1))
        found = known(f"MATCH({at.text},{axis.text},1)", int(np.searchsorted(nodes, at.value, side="right")))
        step = self.step(f"{label}: step of {name}", native("MIN", found, len(nodes) - 1))
        low, high = axis.at(1, step), axis.at(1, step + 1)
        return step, self.step(f"{label}: share of {name}", (native("MIN", at, high) - low) / (high - low))

    def interpolate(self, label: str, stored: Stored, state: Mapping[str, Expr]) -> dict[str, Expr]:
        """Each quantity at a state, which is moved onto the grid if it lies beyond; and TRUSTED."""
        places = [self.locate(label, name, axis, state[name]) for name, axis in stored.axes.items()]
        steps, shares = zip(*places, strict=True)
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
