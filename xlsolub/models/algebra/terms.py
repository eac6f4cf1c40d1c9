"""The terms of several linear equations, worked out together so that what they share is worked out once."""

import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.algebra.tree import FUNCTIONS, Node, Operation, apply, names

# Every operand is numpy's, so these give inf or NaN and do not raise.
_OPERATIONS: dict[str, Callable[..., Any]] = FUNCTIONS | {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow,
    "negative": operator.neg,
}  # fmt: skip


def term(node: Node, unknown: str | None, unknowns: Collection[str]) -> Node:
    """What multiplies one unknown in an expression that is linear in them all; for None, its offset."""
    if not any(name in unknowns for name in names(node)):
        return node if unknown is None else 0.0
    if not isinstance(node, Operation):
        return float(node == unknown)
    symbol, operands = node
    if symbol in ("*", "/"):
        if symbol == "*" and any(name in unknowns for name in names(operands[1])):
            operands = operands[::-1]
        part = term(operands[0], unknown, unknowns)
        if (symbol, part) == ("*", 1.0):
            return operands[1]
        return 0.0 if part == 0 else apply(symbol, part, operands[1])
    parts = [term(operand, unknown, unknowns) for operand in operands]
    if parts[-1] == 0:
        return parts[0]
    if parts[0] == 0:
        return parts[1] if symbol == "+" else apply("negative", parts[1])
    return apply(symbol, *parts)


class Terms:
    """Distinct expressions, as one list of steps."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._slots: dict[Node, int] = {}
        self._steps: list[tuple[int, Callable[..., Any], int, int | None]] = []
        self._results = [self._slot(node) for node in nodes]
        self._numbers: list[Any] = [np.float64(node) if isinstance(node, float) else None for node in self._slots]
        self._names = {node: slot for node, slot in self._slots.items() if isinstance(node, str)}

    def _slot(self, node: Node) -> int:
        if node not in self._slots:
            if isinstance(node, Operation):
                first, second, *_ = *map(self._slot, node.operands), None
                assert first is not None
                self._steps.append((len(self._slots), _OPERATIONS[node.symbol], first, second))
            self._slots[node] = len(self._slots)
        return self._slots[node]

    def at(self, states: Mapping[str, Floats], count: int) -> Floats:
        """A row for each expression, and a column for each of `count` states. Callers silence numpy's warnings."""
        values = self._numbers.copy()
        for name, slot in self._names.items():
            values[slot] = states[name][0] if count == 1 else states[name]  # scalars are ten times quicker
        for slot, operation, first, second in self._steps:
            values[slot] = operation(values[first]) if second is None else operation(values[first], values[second])
        if count == 1:
            return np.array([values[slot] for slot in self._results])[:, None]
        rows = np.empty((len(self._results), count))
        for row, slot in zip(rows, self._results, strict=True):
            row[:] = values[slot]
        return rows
