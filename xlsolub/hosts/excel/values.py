"""Results as Excel can take them."""

from collections.abc import Callable

from xlsolub.cells import COM_ERROR_RANGE, ERROR_NUMBERS, Cell, Grid
from xlsolub.errors import CellError

# Excel's limit for a line of help, and for text in an array from VBA, where one longer cell spoils the whole array.
_LONGEST_TEXT = 255


def shortened(text: str, most: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def com_number(error: CellError) -> int:
    """The number by which COM knows an error value."""
    return COM_ERROR_RANGE[0] + ERROR_NUMBERS[error.code] - ERROR_NUMBERS["#NULL!"]


def for_excel(grid: Grid, show_error: Callable[[CellError], object] = com_number) -> list[list[object]]:
    alone = len(grid) == len(grid[0]) == 1

    def convert(cell: Cell) -> object:
        if isinstance(cell, CellError):
            return show_error(cell)
        return shortened(cell) if isinstance(cell, str) and not alone else cell

    return [[convert(cell) for cell in row] for row in grid]
