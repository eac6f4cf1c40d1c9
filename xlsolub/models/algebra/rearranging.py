"""From an equation as it is written to the logarithm of the solubility, by undoing its left side."""

from dataclasses import dataclass
from functools import lru_cache

from xlsolub.errors import InputError
from xlsolub.models.algebra.parsing import Parsed, parse
from xlsolub.models.algebra.tree import Evaluator, Node, Operation, apply, evaluator, names
from xlsolub.properties import co2

# The solubility is the first of these on the left side. c is in g/L, and elsewhere an ordinary name.
SOLUBILITIES = ("y", "y2", "x", "c")
_POSITIVE = {"T", "P", "rho", "Mw", "Tm", "x_cosolvent", "x1", "x2", "x3"}


@dataclass(frozen=True)
class Rearranged:
    written: Parsed
    symbol: str  # of the solubility
    response: Node  # ln y or, for an equation in c, the log odds ln(y/(1 - y))
    evaluate: Evaluator  # the response

    @property
    def odds(self) -> bool:
        return self.symbol == "c"


@lru_cache(maxsize=256)
def rearranged(text: str) -> Rearranged:
    """The equation solved for the solubility, which must stand on its left side alone."""
    written = parse(text)
    symbol = next((name for name in SOLUBILITIES if name in names(written.left)), None)
    if symbol is None:
        raise InputError("The equation's left side must hold the solubility: y in CO2 (or c, in g/L), x in liquids.")
    for name in names(written.right):
        if name == symbol or name in SOLUBILITIES[:-1]:
            raise written.mistake(name, f"{name} is a symbol of the solubility, so it belongs on the left side", -1)
    solubility = _isolated(written.left, written.right, symbol)
    if solubility is None:
        raise written.mistake(
            symbol, f"the left side cannot be solved for {symbol}: try the form ln({symbol}) = ...", -1
        )
    response = _logarithm(solubility)
    if symbol == "c":
        response = apply("-", response, apply("ln", apply("/", apply("*", "rho", "Mw"), co2.MW)))
    return Rearranged(written, symbol, response, evaluator(response))


def _isolated(left: Node, right: Node, symbol: str) -> Node | None:
    """What the symbol equals, given that left = right."""
    if not isinstance(left, Operation):
        return right
    sign, operands = left
    holders = [index for index, operand in enumerate(operands) if symbol in names(operand)]
    if len(holders) == 2:  # a ratio such as x/(1 - x), which holds x once when both parts are divided by it
        top, bottom = (_divided(operand, symbol) for operand in operands)
        if sign != "/" or top is None or bottom is None or sum(symbol in names(part) for part in (top, bottom)) != 1:
            return None
        return _isolated(apply("/", top, bottom), right, symbol)
    inner, other, is_first = operands[holders[0]], operands[-1 - holders[0]], holders[0] == 0
    undone = {
        "ln": apply("exp", right),
        "exp": apply("ln", right),
        "log10": apply("^", 10.0, right),
        "sqrt": apply("^", right, 2.0),
        "negative": apply("negative", right),
        "+": apply("-", right, other),
        "*": apply("/", right, other),
        "-": apply("+", right, other) if is_first else apply("-", other, right),
        "/": apply("*", right, other) if is_first else apply("/", other, right),
        "^": apply("^", right, apply("/", 1.0, other))
        if is_first
        else apply("/", _logarithm(right), apply("ln", other)),
    }
    return _isolated(inner, undone[sign], symbol)


def _divided(node: Node, symbol: str) -> Node | None:
    """node/symbol, for a product of which one factor is the symbol or 1 less it."""
    if node == symbol:
        return 1.0
    if node == apply("-", 1.0, symbol):
        return apply("-", apply("/", 1.0, symbol), 1.0)
    if not isinstance(node, Operation) or node.symbol != "*":
        return None
    other, holder = sorted(node.operands, key=lambda operand: symbol in names(operand))
    divided = None if symbol in names(other) else _divided(holder, symbol)
    return None if divided is None else apply("*", other, divided)


def _is_positive(node: Node) -> bool:
    if not isinstance(node, Operation):
        return node in _POSITIVE if isinstance(node, str) else node > 0
    if node.symbol in ("+", "*", "/"):
        return all(map(_is_positive, node.operands))
    return node.symbol == "exp" or (node.symbol in ("^", "sqrt") and _is_positive(node.operands[0]))


def _logarithm(node: Node) -> Node:
    """ln(node), taken apart wherever signs allow, so that y = rho^k*exp(a/T + b) is seen to be linear."""
    if isinstance(node, Operation):
        sign, operands = node
        if sign == "exp":
            return operands[0]
        if sign in ("*", "/") and any(map(_is_positive, operands)):
            return apply("+" if sign == "*" else "-", _logarithm(operands[0]), _logarithm(operands[1]))
        if sign == "^" and _is_positive(operands[0]):
            return apply("*", operands[1], _logarithm(operands[0]))
    return apply("ln", node)
