"""From grids of cells to numbers, text and named values, and back."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlsolub.cells import COM_ERROR_RANGE, Cell, Grid, describe, error_in, is_blank, plain_number, required_number
from xlsolub.dataset import Floats
from xlsolub.errors import CellError, InputError
from xlsolub.fitting.states import Query
from xlsolub.options import pairs_in_text
from xlsolub.properties.solute import Solute, make_solute

MOST_RESULTS = 2_000_000


def single(name: str, grid: Grid) -> Cell:
    """The one value of an argument that takes no range."""
    if len(grid) > 1 or len(grid[0]) > 1:
        raise InputError(f"{name} must be one cell, not a range.")
    cell = grid[0][0]
    if is_blank(cell) or error_in(cell):
        raise InputError(f"{name} {describe(cell)}.")
    return cell


def text(name: str, grid: Grid) -> str:
    return str(single(name, grid)).strip()


def number(name: str, grid: Grid) -> float:
    return required_number(name, single(name, grid))


def pairs(name: str, grid: Grid | None) -> dict[str, object]:
    """Names and values from 'a=1; b=2', or from two columns (or two rows). Blank values are not given."""
    if grid is None:
        return {}
    if len(grid) == 1 and len(grid[0]) == 1:
        return pairs_in_text(text(name, grid))
    if len(grid) == 2 and (len(grid[0]) > 2 or plain_number(grid[1][0]) is not None):
        grid = [list(column) for column in zip(*grid, strict=True)]
    if len(grid[0]) != 2:
        raise InputError(f"{name} must be two columns: names, then values.")
    found: dict[str, object] = {}
    for position, (key, value) in enumerate(grid, start=1):
        if is_blank(value):
            continue
        if not isinstance(key, str) or is_blank(key) or error_in(key):
            raise InputError(f"Row {position} of {name} has a value but no name.")
        if error_in(value):
            raise InputError(f"In row {position} of {name}, {key} {describe(value)}.")
        if key.strip() in found:
            raise InputError(f"{key} is given twice in {name}.")
        found[key.strip()] = value
    return found


def solute_from(grid: Grid | None) -> Solute:
    """A solute from its name, a bare Mw, text such as 'Mw=180; Tm=408', or names beside values."""
    if grid is not None and len(grid) == 1 and len(grid[0]) == 1:
        return make_solute(single("solute", grid))
    return make_solute(pairs("solute", grid))


class Broadcast:
    """Numeric arguments spread to one shape, as Excel spreads ranges. A bad cell spoils only its results."""

    def __init__(self, grids: Mapping[str, Grid | None]) -> None:
        given = {name: grid for name, grid in grids.items() if grid is not None}
        shapes = {name: (len(grid), len(grid[0])) for name, grid in given.items()}
        try:
            self.shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            sizes = ", ".join(f"{name} is {rows} by {columns}" for name, (rows, columns) in shapes.items())
            raise InputError(f"The ranges do not match: {sizes}.") from None
        if math.prod(self.shape) > MOST_RESULTS:
            raise InputError(f"The ranges make more than {MOST_RESULTS:,} results. Select only the filled cells.")
        self._errors: dict[int, CellError] = {}
        self.values = {name: self._spread(name, grid) for name, grid in given.items()}

    def _spread(self, name: str, grid: Grid) -> Floats:
        cells = [cell for row in grid for cell in row]
        least = COM_ERROR_RANGE[1]
        numbers = np.array(
            [cell if type(cell) is float and least < cell < math.inf else plain_number(cell) for cell in cells],
            dtype=float,
        )
        width = len(grid[0])
        source = np.broadcast_to(np.arange(len(cells)).reshape(-1, width), self.shape).ravel()
        spread = numbers[source]
        for index in np.flatnonzero(np.isnan(spread)).tolist():
            cell = cells[source[index]]
            row, column = divmod(int(source[index]), width)
            place = f" in {_position(row, column, (len(grid), width))} of its range" if len(cells) > 1 else ""
            code = "#N/A" if is_blank(cell) or error_in(cell) == "#N/A" else "#VALUE!"
            self._errors.setdefault(index, CellError(code, f"{name}{place} {describe(cell)}."))
        return spread

    def refuse(self, clauses: Mapping[int, str], code: str = "#NUM!") -> None:
        """Give an error to the results at some flat indices, unless they have one."""
        for index, clause in clauses.items():
            if index not in self._errors:
                several = math.prod(self.shape) > 1
                row, column = divmod(index, self.shape[1])
                place = f"In {_position(row, column, self.shape)}" if several else "Here"
                self._errors[index] = CellError(code, f"{place}, {clause}.")

    def fail(self, index: int, error: InputError) -> None:
        """Give one result the error that working it out raised."""
        self._errors.setdefault(index, CellError(error.code, str(error)))

    def refuse_where(self, bad: Iterable[bool] | np.ndarray, clause: str) -> None:
        self.refuse(dict.fromkeys(np.flatnonzero(np.asarray(bad)).tolist(), clause))

    def checked(self, query: Query) -> dict[str, Floats]:
        """The query's states, with its faults noted."""
        self.refuse(query.faults)
        return query.states

    def result(self, values: Floats | Sequence[Cell], failure: str = "there is no answer") -> Grid:
        """The grid of results, with an error wherever one was noted or the value is not finite."""
        if isinstance(values, np.ndarray):
            self.refuse_where(~np.isfinite(values), failure)
        cells: list[Cell] = values.tolist() if isinstance(values, np.ndarray) else list(values)
        for index, error in self._errors.items():
            cells[index] = error
        width = self.shape[1]
        return [cells[start : start + width] for start in range(0, len(cells), width)]

    def side_by_side(self, results: Sequence[Floats], failure: str = "there is no answer") -> Grid:
        """Several results for each state: in columns beside each other or, for a row of states, in rows."""
        grids = [self.result(values, failure) for values in results]
        if self.shape[0] == 1 and self.shape[1] > 1:
            return [grid[0] for grid in grids]
        return [[cell for row in rows for cell in row] for rows in zip(*grids, strict=True)]


def _position(row: int, column: int, shape: tuple[int, ...]) -> str:
    parts = (f"row {row + 1}", f"column {column + 1}")
    return ", ".join(part for part, size in zip(parts, shape, strict=True) if size > 1)


def table(rows: Iterable[Sequence[Cell]]) -> Grid:
    """A labelled table: rows padded to one width, with empty text for what does not exist."""
    grid: Grid = [
        ["" if cell is None or (isinstance(cell, float) and not math.isfinite(cell)) else cell for cell in row]
        for row in rows
    ]
    width = max(map(len, grid))
    return [row + [""] * (width - len(row)) for row in grid]
