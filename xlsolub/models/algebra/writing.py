"""A tree as text in another language, bracketed so that the language reads it as we do."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from xlsolub.models.algebra.tree import Node, Operation

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, "negative": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


def _plain(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


def _double_precision(number: float) -> str:
    digits, _, exponent = repr(float(number)).partition("e")
    return f"{digits}d{exponent or 0}"


@dataclass(frozen=True)
class Notation:
    forms: Mapping[str, str]  # each operation's, where it is not the usual one
    number: Callable[[float], str] = _plain
    brackets: str = "({})"
    enclosing: tuple[str, ...] = ()  # operations whose form sets the last operand apart, as LaTeX's braces do


_USUAL = {
    "+": "{} + {}", "-": "{} - {}", "*": "{}*{}", "/": "{}/{}", "^": "{}^{}", "negative": "-{}",
    "ln": "log({})", "exp": "exp({})", "log10": "log10({})", "sqrt": "sqrt({})",
}  # fmt: skip
EXCEL = Notation(
    {"+": "{}+{}", "-": "{}-{}", "ln": "LN({})", "exp": "EXP({})", "log10": "LOG10({})", "sqrt": "SQRT({})"},
    lambda number: _plain(number).upper(),
)
PYTHON = Notation({"^": "{}**{}"}, lambda number: repr(float(number)))
MATLAB = Notation({"*": "{}.*{}", "/": "{}./{}", "^": "{}.^{}"})
FORTRAN = Notation(
    {"*": "{} * {}", "/": "{} / {}", "^": "{} ** {}"},
    _double_precision,
)
LATEX = Notation(
    {
        "*": r"{} \, {}", "/": r"\frac{{{}}}{{{}}}", "^": "{{{}}}^{{{}}}", "sqrt": r"\sqrt{{{}}}",
        "ln": r"\ln\left({}\right)", "exp": r"\exp\left({}\right)", "log10": r"\log_{{10}}\left({}\right)",
    },
    lambda number: re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", _plain(number)),
    r"\left({}\right)",
    ("/", "^"),
)  # fmt: skip


def write(node: Node, notation: Notation, spelled: Callable[[str], str] = str) -> str:
    """`spelled` gives what stands for a name, such as its cell.

    >>> write(Operation("negative", (Operation("^", ("a", 2.0)),)), EXCEL)
    '-(a^2)'
    """
    return _written(node, notation, spelled)[0]


def _written(node: Node, notation: Notation, spelled: Callable[[str], str]) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if isinstance(node, str):
        return spelled(node), _ATOM
    if not isinstance(node, Operation):
        text = notation.number(node)
        return text, _SUM if text.startswith("-") else _PRODUCT if " " in text else _ATOM
    sign, operands = node
    binding, parts = _BINDING.get(sign, _ATOM), [_written(operand, notation, spelled) for operand in operands]
    # The least binding that each operand needs. Excel reads -a^2 as (-a)^2, so a negated power is bracketed.
    least = [_ATOM] * 2 if sign in ("^", "negative") else [_SUM] if binding == _ATOM else [binding, binding + 1]
    if sign in notation.enclosing:
        least = [_ATOM if sign == "^" else _SUM, _SUM]
    texts = [text if bound >= need else notation.brackets.format(text) for (text, bound), need in zip(parts, least)]  # noqa: B905
    if sign == "^" and notation is FORTRAN and isinstance(operands[1], float) and operands[1] in range(100):
        texts[1] = _plain(operands[1])  # a negative number has whole powers only
    if sign == "*" and notation is LATEX and texts[1].lstrip("{")[0].isdigit():
        return r" \cdot ".join(texts), binding
    return notation.forms.get(sign, _USUAL[sign]).format(*texts), binding
