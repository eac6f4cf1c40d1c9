"""What a spreadsheet cell can hold, and how blanks and errors are told from numbers."""

import math
import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from xlsolub.errors import CellError, InputError

Cell: TypeAlias = float | int | str | bool | CellError | None
Grid: TypeAlias = list[list[Cell]]

# Over COM an Excel error arrives as this number plus its xlErr constant.
_COM_ERROR_BASE = -2146828288
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
_ERROR_NAMES = {_COM_ERROR_BASE + number: name for name, number in ERROR_NUMBERS.items()}
COM_ERROR_RANGE = (_COM_ERROR_BASE + 2000, _COM_ERROR_BASE + 2099)
_STEPS = (4096, 64, 1)  # rows
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+−-]?[1-9]\d{0,2},\d{3}")  # or a decimal comma: it could be either


def is_blank(cell: object) -> bool:
    """True for an empty cell, empty text, and the NaN that pandas puts for an empty cell."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def error_in(cell: object) -> str | None:
    """The Excel error that a cell holds, however the host delivered it."""
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, str):
        text = cell.strip().upper()
        return text if text in ERROR_NUMBERS else None
    if isinstance(cell, int | float) and COM_ERROR_RANGE[0] <= cell <= COM_ERROR_RANGE[1]:
        return _ERROR_NAMES.get(int(cell), "#VALUE!")
    return None


def plain_number(cell: object) -> float | None:
    """The finite number that a cell holds, also as text with a decimal point; otherwise None."""
    if isinstance(cell, str):
        text = cell.strip().replace("−", "-")
        cell = float(text) if _PLAIN_NUMBER.fullmatch(text) else None
    if isinstance(cell, bool) or not isinstance(cell, int | float | np.integer | np.floating):
        return None
    try:
        number = float(cell)
    except OverflowError:
        return None
    return number if math.isfinite(number) and not error_in(number) else None


def describe(cell: object) -> str:
    """What is in a cell that should have held a number, to follow the cell's name in a sentence."""
    if is_blank(cell):
        return "is blank"
    if code := error_in(cell):
        return f"holds the error {code}"
    return f"is {str(cell)[:40]!r}, which is not a number"


def required_number(name: str, cell: object, advice: str = "") -> float:
    """The cell's number, or an error that starts with `name` and says what it holds instead. 0,95 is 0.95."""
    has_comma = isinstance(cell, str) and "," in cell and not _THOUSANDS.fullmatch(cell.strip())
    number = plain_number(str(cell).replace(",", ".") if has_comma else cell)
    if number is None:
        raise InputError(f"{name} {describe(cell)}. {advice}".rstrip())
    return number


def as_grid(value: object) -> Grid:
    """Rows of equal length from a scalar, a flat list (one row), an array or rows of cells."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [[value]]  # type: ignore[list-item]
    if not any(isinstance(row, list | tuple | np.ndarray) for row in value):
        return [list(value) or [None]]
    rows = [list(row) if isinstance(row, list | tuple) else as_grid(row)[0] for row in value]
    width = max(1, *map(len, rows))
    return [row if len(row) == width else row + [None] * (width - len(row)) for row in rows]


def _same(row: object, other: object) -> bool:
    try:
        return row == other
    except (TypeError, ValueError):  # a cell that holds an array or pandas' NA has no plain answer
        return False


def without_blank_tail(grid: Sequence[list[Cell]]) -> Grid:
    """The grid less its empty last rows, as a whole-column selection has a million of them."""
    return list(grid[: filled_height(grid)])


def filled_height(grid: Sequence[Sequence[Cell]]) -> int:
    """The number of rows down to the last that is not blank."""
    end = len(grid)
    while end and all(map(is_blank, grid[end - 1])):
        # Comparing many rows at once with one that is blank is far quicker than looking at each cell.
        for step in (step for step in _STEPS if step < end):
            blanks = [grid[end - 1]] * step
            while end > step and _same(list(grid[end - 1 - step : end - 1]), blanks):
                end -= step
        end -= 1
    return end
