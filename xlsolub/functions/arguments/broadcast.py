"""Ranges of numbers, spread to one shape."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlsolub.cells import COM_ERROR_RANGE, Cell, Grid, error_in, is_blank, plain_number
from xlsolub.dataset import Floats
from xlsolub.errors import CellError, InputError
from xlsolub.fitting.states import Query
from xlsolub.messages import IN_ROW, Message
from xlsolub.units import STANDARD, Units

MOST_RESULTS = 2_000_000


class Broadcast:
    """Numeric arguments spread to one shape, as Excel spreads ranges. A bad cell spoils only its results.

    The arguments are in `units`, or are text with their own. `values` are in the standard units.
    """

    def __init__(self, grids: Mapping[str, Grid | None], units: Units = STANDARD) -> None:
        self.units = units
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
        if scale := self.units.scale(name):
            numbers = scale.to_standard(numbers)
        width, errors = len(grid[0]), {}
        for position in np.flatnonzero(np.isnan(numbers)).tolist():
            cell = cells[position]
            place = (
                f" in {_position(*divmod(position, width), (len(grid), width))} of its range" if len(cells) > 1 else ""
            )
            try:
                numbers[position] = self._read(name, cell, f"{name}{place}")
            except InputError as error:
                code = "#N/A" if is_blank(cell) or error_in(cell) == "#N/A" else "#VALUE!"
                errors[position] = CellError(code, str(error))
        if len(cells) == math.prod(self.shape):
            self._errors = errors | self._errors
            return numbers
        source = np.broadcast_to(np.arange(len(cells)).reshape(-1, width), self.shape).ravel()
        for index in np.flatnonzero(np.isnan(numbers[source])).tolist():
            self._errors.setdefault(index, errors[source[index]])
        return numbers[source]

    def _read(self, name: str, cell: Cell, called: str) -> float:
        """The number in a cell that holds no plain one."""
        return self.units.read(name, cell, called)

    def refuse(self, clauses: Mapping[int, Message | str], code: str = "#NUM!") -> None:
        """Give an error to the results at some flat indices, unless they have one."""
        for index, clause in clauses.items():
            if index not in self._errors:
                self._errors[index] = CellError(code, f"{self._place(index)}{self.units.render(clause)}.")

    def _place(self, index: int) -> str:
        row, column = divmod(index, self.shape[1])
        if self.shape[1] > 1:
            return f"In {_position(row, column, self.shape)}, "
        return IN_ROW.format(row=row + 1) if self.shape[0] > 1 else "Here, "

    def fail(self, index: int, error: InputError) -> None:
        """Give one result the error that working it out raised."""
        self._errors.setdefault(index, CellError(error.code, str(error)))

    def refuse_where(self, bad: Iterable[bool] | np.ndarray, clause: Message | str) -> None:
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
