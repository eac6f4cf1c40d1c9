"""An expression as a tree of numbers, names and the few operations that are allowed."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

FUNCTIONS: dict[str, Callable[..., Any]] = {"ln": np.log, "exp": np.exp, "log10": np.log10, "sqrt": np.sqrt}
# numpy's division and power give inf or NaN where Python's would raise.
_OPERATIONS: dict[str, Callable[..., Any]] = FUNCTIONS | {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": np.divide, "^": np.power, "negative": operator.neg,
}  # fmt: skip


class Operation(NamedTuple):
    symbol: str
    operands: tuple[Node, ...]


Node: TypeAlias = float | str | Operation
Evaluator: TypeAlias = Callable[[Mapping[str, Any]], Any]


def apply(symbol: str, *operands: Node) -> Operation:
    return Operation(symbol, operands)


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in the order of the text."""
    waiting = [node]
    while waiting:
        yield (found := waiting.pop())
        if isinstance(found, Operation):
            waiting += reversed(found.operands)


def names(*nodes: Node) -> list[str]:
    """In order of first appearance."""
    return list(dict.fromkeys(part for node in nodes for part in walk(node) if isinstance(part, str)))


def replaced(node: Node, old: Node, new: Node) -> Node:
    if node == old:
        return new
    if isinstance(node, Operation):
        return apply(node.symbol, *[replaced(operand, old, new) for operand in node.operands])
    return node


def is_linear(node: Node, unknowns: Collection[str]) -> bool:
    """Whether the node is a sum of the unknowns, each times something free of them, and an offset."""
    return _degree(node, unknowns) <= 1


def _degree(node: Node, unknowns: Collection[str]) -> int:
    """0 if the node is free of the unknowns, 1 if it is linear in them, and otherwise more."""
    if not isinstance(node, Operation):
        return int(node in unknowns)
    degrees = [_degree(operand, unknowns) for operand in node.operands]
    if node.symbol in ("+", "-", "negative"):
        return max(degrees)
    if node.symbol == "*" or (node.symbol == "/" and not degrees[1]):
        return sum(degrees)
    return 2 if any(degrees) else 0


def evaluator(node: Node) -> Evaluator:
    """A function from the names' values to the node's. Callers silence numpy's warnings."""
    if isinstance(node, str):
        return operator.itemgetter(node)
    if not isinstance(node, Operation):
        return lambda _: node
    operation, first = _OPERATIONS[node.symbol], evaluator(node.operands[0])
    if len(node.operands) == 1:
        return lambda values: operation(first(values))
    second = evaluator(node.operands[1])
    return lambda values: operation(first(values), second(values))
