"""Reading an equation's text. It may come from a stranger's workbook, so only plain arithmetic passes.

equation = sum "=" sum            sum    = product {("+" | "-") product}
product  = signed {("*" | "/") signed}        signed = {"+" | "-"} atom ["^" {"+" | "-"} atom]
atom     = number | name | function "(" sum ")" | "(" sum ")"
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from xlsolub.errors import InputError
from xlsolub.models.algebra.tree import FUNCTIONS, Node, apply

MOST_CHARACTERS, _MOST_OPERATIONS, _DEEPEST, _LONGEST_NAME = 600, 120, 12, 24
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    r"|(?P<name>[A-Za-zα-ω][A-Za-z0-9_]*)|(?P<sign>\*\*|\S)"
)
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_POWERS = {"²": 2.0, "³": 3.0}
_BRACKETS = {"(": ")", "[": "]"}
_SIGNS = {*"+-*/^=()[]", *_POWERS}
_ALLOWED = f"numbers, names, + - * / ^, brackets and {', '.join(FUNCTIONS)}"


class _Token(NamedTuple):
    kind: str  # number, name, sign or end
    text: str
    start: int


@dataclass(frozen=True)
class Parsed:
    text: str
    left: Node
    right: Node
    places: dict[str, list[int]]  # where each name stands in the text

    def mistake(self, name: str, problem: str, occurrence: int = 0) -> InputError:
        return _mistake(self.text, self.places[name][occurrence], problem)


def _mistake(text: str, start: int, problem: str) -> InputError:
    shown = text[start : start + 12]
    return InputError(f"At character {start + 1} of the equation ({repr(shown) if shown else 'its end'}), {problem}.")


def _spelled_out(name: str) -> str:
    """ρ is rho, and α1 alpha1."""
    if name.isascii():
        return name
    return unicodedata.name(name[0]).split()[-1].lower().replace("lamda", "lambda") + name[1:]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._depth, self._operations = text, 0, 0
        self.places: dict[str, list[int]] = {}
        found = [_Token(str(m.lastgroup), _SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        for token in found:
            if token.kind == "sign" and token.text not in _SIGNS:
                hint = "write numbers with a decimal point" if token.text == "," else f"use only {_ALLOWED}"
                raise self._at(token, f"{token.text!r} is not allowed: {hint}")
        self._waiting = [_Token("end", "", len(text)), *reversed(found)]

    def _at(self, token: _Token, problem: str) -> InputError:
        return _mistake(self._text, token.start, problem)

    def _take(self, *signs: str) -> str:
        """The next token if it is one of these operations, or else nothing."""
        if self._waiting[-1].text not in signs:
            return ""
        self._operations += 1
        if self._operations > _MOST_OPERATIONS:
            raise self._at(self._waiting[-1], f"the equation has more than {_MOST_OPERATIONS} operations")
        return self._waiting.pop().text

    def until(self, closing: str, opening: _Token | None = None) -> Node:
        """A sum, which must be followed by `closing`; the end of the text is ''."""
        node = self._product()
        while sign := self._take("+", "-"):
            node = apply(sign, node, self._product())
        token = self._waiting.pop()
        if token.text == closing:
            return node
        if token.kind in ("number", "name") or token.text in _BRACKETS:
            raise self._at(token, "an operator is missing: write * to multiply")
        if token.text in ("^", *_POWERS):
            raise self._at(token, "a power of a power can be read in two ways: add brackets")
        if opening is not None:
            raise self._at(opening, "this bracket is never closed")
        problems = {"=": "there is a second =", "": "there is still no ="}
        raise self._at(token, problems.get(token.text, "this bracket was never opened"))

    def _product(self) -> Node:
        node = self._signed()
        while sign := self._take("*", "/"):
            node = apply(sign, node, self._signed())
        return node

    def _signed(self, is_exponent: bool = False) -> Node:
        if sign := self._take("+", "-"):
            node = self._signed(is_exponent)
            return apply("negative", node) if sign == "-" else node
        node = self._atom()
        if not is_exponent and (sign := self._take("^", *_POWERS)):
            return apply("^", node, _POWERS.get(sign) or self._signed(is_exponent=True))
        return node

    def _atom(self) -> Node:
        token = self._waiting.pop()
        if token.kind == "number":
            if math.isinf(number := float(token.text.replace("−", "-"))):
                raise self._at(token, "the number is too large")
            return number
        if token.kind == "name":
            return self._named(token)
        if token.text in _BRACKETS:
            return self._bracketed(token)
        raise self._at(token, "a number, a name or a bracket is missing")

    def _bracketed(self, opening: _Token) -> Node:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self._at(opening, f"brackets are nested more than {_DEEPEST} deep")
        node = self.until(_BRACKETS[opening.text], opening)
        self._depth -= 1
        return node

    def _named(self, token: _Token) -> Node:
        word, is_called = token.text.lower(), self._waiting[-1].text in _BRACKETS
        if word == "log":
            raise self._at(token, "log has base 10 in Excel and base e elsewhere: write ln or log10")
        if word in FUNCTIONS and is_called:
            return apply(word, self._bracketed(self._waiting.pop()))
        if bare := re.fullmatch(f"({'|'.join(FUNCTIONS)})(rho|[tpxyc])?", word):
            raise self._at(token, f"a function needs brackets, as in {bare[1]}(T)")
        if len(word) > _LONGEST_NAME:
            raise self._at(token, f"the name is longer than {_LONGEST_NAME} characters")
        if is_called:
            raise self._at(token, f"{token.text} is not a function ({', '.join(FUNCTIONS)} are); to multiply, write *")
        name = _spelled_out(token.text)
        self.places.setdefault(name, []).append(token.start)
        return name


def parse(text: str) -> Parsed:
    """The two sides of an equation, or an InputError that names the first mistake and its place.

    >>> parse("ln(y) = a + b/T").right
    Operation(symbol='+', operands=('a', Operation(symbol='/', operands=('b', 'T'))))
    """
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The equation has {len(text):,} characters, and may have {MOST_CHARACTERS}.")
    parser = _Parser(text)
    return Parsed(text, parser.until("="), parser.until(""), parser.places)
