"""SOLUB_WHY(cell) in Calc, which does not say what cell makes a call. So the cell's calls are made again."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from xlsolub.cells import Grid, plain_number
from xlsolub.errors import CellError
from xlsolub.functions import call, log
from xlsolub.hosts.calc.omitted import call_from_calc

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\{(?!=)[^{}]*\}|[\w.]+\(|[();]""")
_REFERENCE = re.compile(r"(?:'(?:[^']|'')*'|[\w$.:])+")
_BRANCHES = ("IF(", "IFS(", "CHOOSE(", "SWITCH(")
_Call = tuple[str, list[str]]  # a name, and the text of each argument


class _UnknownValueError(Exception):
    """An argument is an expression that only Calc can work out."""


def _calls(formula: str) -> Iterator[_Call]:
    """Each SOLUB_ call in a formula as Calc's API writes it, inner ones first."""
    opened: list[tuple[str, list[int]]] = []
    for token in _TOKEN.finditer(formula):
        if token[0][-1] == "(":
            opened.append((token[0][:-1].upper(), [token.end()]))
        elif token[0] in (";", ")") and opened:
            opened[-1][1].append(token.end())
            if token[0] == ")":
                name, ends = opened.pop()
                if name.startswith("SOLUB_") and name != "SOLUB_WHY":
                    texts = [formula[start : end - 1].strip() for start, end in pairwise(ends)]
                    yield name, [] if texts == [""] else texts


def references(formula: str) -> list[str]:
    """The arguments that may be cells, ranges or defined names."""
    texts = (text for _, arguments in _calls(formula) for text in arguments)
    return [text for text in dict.fromkeys(texts) if _REFERENCE.fullmatch(text) and plain_number(text) is None]


def _value(text: str, values: Mapping[str, object]) -> object:
    if not text:
        return 0.0
    if text in values:
        return values[text]
    if re.fullmatch(r'"(?:[^"]|"")*"', text):
        return text[1:-1].replace('""', '"')
    if re.fullmatch(r'\{[^{}"]*\}', text):
        return [[_value(item, values) for item in row.split(";")] for row in text[1:-1].split("|")]
    if (number := plain_number(text)) is not None:
        return number
    for name, arguments in _calls(text):
        if text.upper() == f"{name}({';'.join(arguments)})".upper():
            return _made((name, arguments), values)
    raise _UnknownValueError


def _made(one: _Call, values: Mapping[str, object]) -> Grid:
    return call_from_calc(one[0], [_value(text, values) for text in one[1]])


def explain(address: str, formula: str, error: str | None, position: list[int], values: Mapping[str, object]) -> str:
    """`position` is the cell's row and column in its array. `values` has None for a reference that holds an error."""
    if spoilt := [text for text, value in values.items() if value is None]:
        return f"{spoilt[0].replace('$', '')} holds an error, which Calc passes on. Ask about that cell."
    calls, reasons = list(_calls(formula)), []
    try:
        if any(token.upper() in _BRANCHES for token in _TOKEN.findall(formula)):
            raise _UnknownValueError
        for one in calls:
            with log.collecting() as entries:
                result = _made(one, values)
            if one is calls[-1] and re.match(rf"\{{={one[0]}\(", formula, re.IGNORECASE):
                reasons += _at(result, *position) + [entry.reason for entry in entries if entry.result == log.WARNING]
            else:
                reasons += [entry.reason for entry in reversed(entries)]
            if any(isinstance(cell, CellError) for row in result for cell in row):
                break
    except _UnknownValueError:
        return _latest(address, formula, error, {name for name, _ in calls})
    return " ".join(dict.fromkeys(reasons)) or log.without_reason(address, error, formula)


def _at(result: Grid, row: int, column: int) -> list[str]:
    """Calc repeats a single row or column to fill an array."""
    row, column = row if len(result) > 1 else 0, column if len(result[0]) > 1 else 0
    if row >= len(result) or column >= len(result[0]):
        return ["The array is larger than the result."]
    cell = result[row][column]
    return [cell.reason] if isinstance(cell, CellError) else []


def _latest(address: str, formula: str, error: str | None, names: set[str]) -> str:
    for function, result, reason in call("SOLUB_WHY")[1:]:
        if function in names and result == (error or log.WARNING):
            return f"Calc cannot trace {address}'s calls. The latest {result} of {function}, in any cell: {reason}"
    return log.without_reason(address, error, formula)
