"""Single values, named values and labelled tables."""

import math
from collections.abc import Iterable, Sequence

from xlsolub.cells import Cell, Grid, as_grid, describe, error_in, is_blank, plain_number
from xlsolub.design.inputs import Inputs
from xlsolub.errors import InputError, counted
from xlsolub.functions.table import CellFunction
from xlsolub.options import pairs_in_text
from xlsolub.properties.solute import NUMBERS, Solute, make_solute
from xlsolub.reading.frames import frame_grid, is_frame
from xlsolub.units import STANDARD, Units


def argument_grids(function: CellFunction, arguments: tuple[object, ...]) -> list[Grid | None]:
    """What `function.run` takes: a grid for each argument, and None for an optional one that is omitted or blank."""
    declared = function.arguments
    required = sum(not argument.optional for argument in declared)
    if not required <= len(arguments) <= len(declared):
        raise InputError(f"The form is {function.signature}, but it was given {counted(len(arguments), 'argument')}.")
    grids: list[Grid | None] = [None] * len(declared)
    for position, value in enumerate(arguments):
        if is_frame(value):
            value = frame_grid(value)
        elif isinstance(value, dict):
            value = [[key, item] for key, item in value.items()]
        grid = as_grid(value)
        # A function may have no use for these this time, but an error in one must never be hidden.
        if (
            declared[position].name in ("model", "solute", "options")
            and len(grid) == len(grid[0]) == 1
            and error_in(grid[0][0])
        ):
            raise InputError(f"{declared[position].name} {describe(grid[0][0])}.")
        if not (declared[position].optional and len(grid) == len(grid[0]) == 1 and is_blank(grid[0][0])):
            grids[position] = grid
    return grids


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


def number(name: str, grid: Grid, units: Units = STANDARD) -> float:
    """One number, in the standard unit."""
    return units.read(name, single(name, grid))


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


def named_inputs(declared: Inputs, grid: Grid | None) -> dict[str, object]:
    """The argument `inputs` as keywords for a Python function. A header row is skipped."""
    if grid and grid[1:] and len(grid[0]) == 2 and str(grid[0][1]).strip().lower() in ("value", "values"):
        grid = [[None, None], *grid[1:]]
    return declared.matched(pairs("inputs", grid))


def solute_from(grid: Grid | None) -> Solute:
    """A solute from its name, its Mw alone, text such as 'Mw=180; Tm=408', or names beside values."""
    if grid is not None and len(grid) == 1 and len(grid[0]) == 1:
        cell = single("solute", grid)
        if not (isinstance(cell, str) and "=" in cell):
            return make_solute(_standard("Mw", cell))
    return make_solute({name: _standard(name, cell) for name, cell in pairs("solute", grid).items()})


def _standard(name: str, cell: object) -> object:
    """Text such as '135 °C' as a number in the standard unit. Anything else is left for the solute to judge."""
    known = {key.lower(): key for key in NUMBERS}.get(name.lower())
    if known is None or not isinstance(cell, str):
        return cell
    try:
        return STANDARD.read(known, cell)
    except InputError:
        return cell


def table(rows: Iterable[Sequence[Cell]]) -> Grid:
    """A labelled table: rows padded to one width, with empty text for what does not exist."""
    grid: Grid = [
        ["" if cell is None or (isinstance(cell, float) and not math.isfinite(cell)) else cell for cell in row]
        for row in rows
    ]
    width = max(map(len, grid))
    return [row + [""] * (width - len(row)) for row in grid]
