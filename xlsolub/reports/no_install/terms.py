"""A model's equation, taken apart into the terms that its constants multiply."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.models.algebra.rearranging import rearranged
from xlsolub.models.algebra.tree import Node, Operation, apply, evaluator, names
from xlsolub.models.algebra.writing import EXCEL, write
from xlsolub.models.model import Model

# Terms that are in one proportion at all these states are one term, however they are written.
_PROBES = {
    "T": np.array([301.0, 317.0, 343.0, 389.0]),
    "P": np.array([293.0, 83.0, 457.0, 151.0]),
    "rho": np.array([499.0, 907.0, 211.0, 751.0]),
    "f1": np.array([0.13, 0.83, 0.29, 0.61]),
    "f2": np.array([0.87, 0.17, 0.71, 0.39]),
}
_DECIMALS = 10


@dataclass(frozen=True)
class Term:
    constant: str
    node: Node
    size: float = 1.0  # the constant multiplies this many times the node


@dataclass(frozen=True)
class Linear:
    """response = offset + Σ constant × term. The response is ln y or, with `odds`, ln(y/(1 − y))."""

    model: Model
    terms: tuple[Term, ...]
    offset: Node
    odds: bool


def _multiple(node: Node, wanted: str | None, constants: Collection[str]) -> Node | None:
    """What one constant is multiplied by, or for None what is free of them all; None if there is no such part."""
    if not set(names(node)) & set(constants):
        return node if wanted is None else None
    if not isinstance(node, Operation):
        return 1.0 if node == wanted else None
    sign, operands = node
    if sign in ("*", "/"):
        if not set(names(operands[0])) & set(constants):
            operands = operands[::-1]
        part = _multiple(operands[0], wanted, constants)
        if part is None:
            return None
        return operands[1] if (sign, part) == ("*", 1.0) else apply(sign, part, operands[1])
    first, last = (_multiple(operand, wanted, constants) for operand in (operands[0], operands[-1]))
    if last is None:
        return first
    if first is None or sign == "negative":
        return last if sign == "+" else apply("negative", last)
    return apply(sign, first, last)


def linear_form(model: Model) -> Linear:
    form = rearranged(model.equation)
    terms = [Term(name, _multiple(form.response, name, model.parameters) or 0.0) for name in model.parameters]
    return Linear(model, tuple(terms), _multiple(form.response, None, model.parameters) or 0.0, form.odds)


def _probed(node: Node) -> tuple[tuple[float, ...], float]:
    """A term's shape and its size."""
    values = evaluator(node)(_PROBES) * np.ones(len(_PROBES["T"]))
    return tuple(np.round(values / values[0], _DECIMALS).tolist()), float(values[0])


def sharing_terms(forms: Sequence[Linear]) -> list[Linear]:
    """The same models with one spelling of each term, the commonest first, so that they can share their working."""
    nodes = sorted((term.node for form in forms for term in form.terms), key=lambda node: -len(write(node, EXCEL)))
    shortest = {_probed(node)[0]: node for node in nodes}
    uses = Counter(shortest[_probed(node)[0]] for node in nodes)
    order = [node for node, _ in uses.most_common()]

    def respelt(term: Term) -> Term:
        shape, size = _probed(term.node)
        return Term(term.constant, shortest[shape], float(f"{size / _probed(shortest[shape])[1]:.14g}"))

    return [
        replace(form, terms=tuple(sorted(map(respelt, form.terms), key=lambda term: order.index(term.node))))
        for form in forms
    ]
