"""Formulas that know their own value, so that a cell's text and its stored result are written once.

Only functions of Excel 2016 are here.
"""

from __future__ import annotations

import math
import operator
import re
import statistics
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from typing import Any, TypeAlias

from xlsolub.errors import CellError

# What a cell with nothing to show gives. Stored as a result, "" or " " is taken for one that was never calculated.
BLANK = "\N{NO-BREAK SPACE}"
NO_ADD_IN = "The xlsolub add-in did not answer; see the sheet Read me."
_LONGEST_TEXT = 255  # in quotes, in an Excel formula
_COMPARE, _JOIN, _ADD, _MULTIPLY, _ATOM = range(5)


class Expr:
    """A formula's text, and the work that gives its value: a cell's content, or a list of rows."""

    binding = _ATOM

    def __init__(self, text: str, work: Callable[[], Any], binding: int = _ATOM) -> None:
        self.text, self._work, self.binding = text, work, binding

    @cached_property
    def value(self) -> Any:
        return self._work()

    def _with(self, sign: str, other: Operand, binding: int, work: Callable[[Any, Any], Any]) -> Expr:
        right = as_expr(other)
        first = self.text if self.binding >= binding else f"({self.text})"
        second = right.text if right.binding > binding else f"({right.text})"
        return Expr(f"{first}{sign}{second}", lambda: _strictly(work, (self, right)), binding)

    def __add__(self, other: Operand) -> Expr:
        return self._with("+", other, _ADD, operator.add)

    def __sub__(self, other: Operand) -> Expr:
        return self._with("-", other, _ADD, operator.sub)

    def __mul__(self, other: Operand) -> Expr:
        return self._with("*", other, _MULTIPLY, operator.mul)

    def __truediv__(self, other: Operand) -> Expr:
        return self._with("/", other, _MULTIPLY, operator.truediv)

    def __and__(self, other: Operand) -> Expr:
        return self._with("&", other, _JOIN, lambda a, b: _as_text(a) + _as_text(b))

    def __gt__(self, other: Operand) -> Expr:
        return self._with(">", other, _COMPARE, operator.gt)

    def __lt__(self, other: Operand) -> Expr:
        return self._with("<", other, _COMPARE, operator.lt)

    def equals(self, other: Operand) -> Expr:
        return self._with("=", other, _COMPARE, lambda a, b: ("" if a is None else a) == b)

    def at(self, row: Operand, column: Operand = 1) -> Expr:
        """One cell of a table, counting from 1. Row 0 is the whole column."""
        return native("INDEX", self, row, column)

    def beside(self, label: Operand, column: int = 2) -> Expr:
        """A cell in the row that starts with a label."""
        return native("VLOOKUP", label, self, column, False)

    def row_of(self, label: Operand) -> Expr:
        return native("MATCH", label, self.at(0), 0)


class Formula(Expr):
    """A formula written as text, less its '=', with its value. One with no value is left to be calculated."""

    def __init__(self, text: str, value: float | str | None = None) -> None:
        super().__init__(text, lambda: value)


Operand: TypeAlias = Expr | str | float | bool


def as_expr(given: Operand) -> Expr:
    if isinstance(given, Expr):
        return given
    if not isinstance(given, str):
        return Expr(repr(given).upper(), lambda: given)
    if len(given) > _LONGEST_TEXT:
        return as_expr(given[:_LONGEST_TEXT]) & given[_LONGEST_TEXT:]
    return Expr('"' + given.replace('"', '""') + '"', lambda: given)


def _as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.15g}"


def _first_error(values: Sequence[Any]) -> CellError | None:
    return next((value for value in values if isinstance(value, CellError)), None)


def _strictly(work: Callable[..., Any], arguments: Sequence[Expr]) -> Any:
    """The first error among the arguments, or else the result."""
    values = [argument.value for argument in arguments]
    return _first_error(values) or work(*values)


def _cells(*values: Any) -> list[Any]:
    return [cell for value in values for row in (value if isinstance(value, list) else [[value]]) for cell in row]


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _numbers(*values: Any) -> list[float]:
    return [cell for cell in _cells(*values) if _is_number(cell)]


def _pairs(first: Any, second: Any) -> list[tuple[float, float]]:
    return [(a, b) for a, b in zip(_cells(first), _cells(second), strict=True) if _is_number(a) and _is_number(b)]


def _index(grid: Any, row: float, column: float) -> Any:
    if not isinstance(grid, list) or row > len(grid) or column > len(grid[0]):
        return CellError("#REF!", "INDEX is outside its table.")
    if not column:
        return [grid[int(row) - 1]]
    return grid[int(row) - 1][int(column) - 1] if row else [[cells[int(column) - 1]] for cells in grid]


def _match(wanted: Any, among: Any, _: int = 0) -> Any:
    cells = _cells(among)
    return cells.index(wanted) + 1 if wanted in cells else CellError("#N/A", f"{wanted} was not found.")


def _vlookup(wanted: Any, grid: Any, column: int, _: bool) -> Any:
    row = _match(wanted, _index(grid, 0, 1))
    return row if isinstance(row, CellError) else _index(grid, row, column)


def _sum_if_positive(tested: Any, criterion: str, summed: Any) -> float:
    assert criterion == ">0"
    return sum(b for a, b in _pairs(tested, summed) if a > 0)


def _find(wanted: str, text: str, start: int = 1) -> int | CellError:
    return text.find(wanted, start - 1) + 1 or CellError("#VALUE!", f"{wanted} was not found.")


def _count_if(cells: Any, criterion: Any) -> int:
    if isinstance(criterion, str) and criterion[0] in "<>":
        passes = operator.lt if criterion[0] == "<" else operator.gt
        return sum(passes(number, float(criterion[1:])) for number in _numbers(cells))
    return _cells(cells).count(criterion)


def _round(value: float, digits: float) -> float:
    """A spreadsheet rounds the 15 digits that it shows, and a half away from zero: 288.15 gives 288.2."""
    shown = Decimal(f"{value:.15g}")
    return float(shown.scaleb(int(digits)).to_integral_value(ROUND_HALF_UP).scaleb(-int(digits)))


def _paired_t_test(first: Any, second: Any, tails: int, kind: int) -> float:
    from scipy.stats import ttest_rel

    assert (tails, kind) == (2, 1)
    pairs = _pairs(first, second)
    return float(ttest_rel([a for a, _ in pairs], [b for _, b in pairs]).pvalue)


_NATIVE: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "AND": lambda *values: all(values),
    "AVERAGE": lambda cells: statistics.fmean(_numbers(cells)),
    "CHAR": chr,
    "COUNT": lambda cells: len(_numbers(cells)),
    "COUNTA": lambda cells: sum(cell is not None for cell in _cells(cells)),
    "COUNTIF": _count_if,
    "EXP": math.exp,
    "INDEX": _index,
    "LEFT": lambda text, count: text[:count],
    "LOG10": math.log10,
    "FIND": _find,
    "SEARCH": lambda wanted, text: _find(wanted.lower(), text.lower()),
    "MID": lambda text, start, count: text[start - 1 : start - 1 + count],
    "INT": math.floor,
    "OR": lambda *values: any(values),
    "ROUND": _round,
    "TTEST": _paired_t_test,
    "LEN": len,
    "LN": math.log,
    "MATCH": _match,
    "MAX": lambda *values: max(_numbers(*values), default=0),
    "MIN": lambda *values: min(_numbers(*values), default=0),
    "POWER": math.pow,
    "ROWS": len,
    "SUBSTITUTE": lambda text, old, new: text.replace(old, new) if old else text,
    "SUM": lambda cells: _first_error(_cells(cells)) or sum(_numbers(cells)),
    "SUMIF": _sum_if_positive,
    "SUMPRODUCT": lambda first, second: sum(a * b for a, b in _pairs(first, second)),
    "VLOOKUP": _vlookup,
}


def _applied(name: str, arguments: Sequence[Operand], work: Callable[..., Any]) -> Expr:
    parts = [as_expr(argument) for argument in arguments]
    return Expr(f"{name}({','.join(part.text for part in parts)})", lambda: work(*parts))


def native(name: str, *arguments: Operand) -> Expr:
    return _applied(name, arguments, lambda *parts: _strictly(_NATIVE[name], parts))


def solub(name: str, *arguments: Operand) -> Expr:
    """SOLUB_<NAME>. Give "" for an argument that is left out, since LibreOffice turns a gap into zero."""

    def work(*parts: Expr) -> Any:
        from xlsolub.functions import call  # a report has no such formula, and starts sooner without them

        grid = call(f"SOLUB_{name}", *(part.value for part in parts))
        return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid

    given = list(arguments)
    while given and given[-1] == "":
        given.pop()
    return _applied(f"SOLUB_{name.upper()}", given, work)


def when(test: Operand, then: Operand, otherwise: Operand = BLANK) -> Expr:
    """IF, which works out only the branch that it takes."""

    def work(condition: Expr, yes: Expr, no: Expr) -> Any:
        return _strictly(lambda passed: (yes if passed else no).value, [condition])

    return _applied("IF", (test, then, otherwise), work)


def or_else(tried: Expr, fallback: Operand = BLANK) -> Expr:
    def work(first: Expr, second: Expr) -> Any:
        if isinstance(first.value, list):
            return [[second.value if isinstance(cell, CellError) else cell for cell in row] for row in first.value]
        return (second if isinstance(first.value, CellError) else first).value

    return _applied("IFERROR", (tried, fallback), work)


def is_number(cell: Expr) -> Expr:
    return _applied("ISNUMBER", [cell], lambda part: _is_number(part.value))


def join(first: Operand, *others: Operand) -> Expr:
    return join(as_expr(first) & others[0], *others[1:]) if others else as_expr(first)


def written(value: Expr, figures: int) -> Expr:
    """A number for a sentence. TEXT would need the format codes of the user's language.

    Spreadsheets differ in where they start to show an exponent, so a small number is given one here.
    """
    power = native("INT", native("LOG10", native("ABS", value)))
    small = join(native("ROUND", value / native("POWER", 10, power), 2), "E", power)
    return when(value.equals(0), 0, when(power < -3, small, native("ROUND", value, as_expr(figures - 1) - power)))


def optional(cell: Expr) -> Expr:
    """A cell that may be empty. A bare reference to it would read as zero."""
    return when(cell.equals(""), "", cell)


def as_range(cell: Expr) -> Expr:
    """B4 as B4:B4. LibreOffice hands a function a lone cell's blank and its zero alike, but not a range's."""
    return Expr(f"{cell.text}:{cell.text.rpartition('!')[2]}", lambda: [[cell.value]])


def first_reason(tried: Sequence[Expr], otherwise: Operand = BLANK) -> Expr:
    """Why the first of some SOLUB_ calls fails. It is made again just before SOLUB_WHY is asked."""
    for one in reversed(tried):
        failed = _applied("ISERROR", [one], lambda part: isinstance(part.value, CellError))
        otherwise = when(failed, newest_reason(one), otherwise)
    return or_else(as_expr(otherwise), NO_ADD_IN)


def reason_for(tried: Expr, otherwise: Operand = BLANK) -> Expr:
    return first_reason([tried], otherwise)


def newest_reason(failed: Expr) -> Expr:
    """By the name of the outermost call, since an engine with threads may run other cells in between."""
    name = re.findall(r"SOLUB_\w+", failed.text)[0]
    return Expr(f'VLOOKUP("{name}",SOLUB_WHY(),3,FALSE)', lambda: failed.value.reason)
