"""Any table at a fixed size, for spreadsheets that cannot spill one."""

from collections.abc import Mapping

from xlsolub.cells import Cell, Grid, is_blank
from xlsolub.errors import CellError, InputError, suggestion
from xlsolub.functions import log
from xlsolub.functions.arguments import argument_grids, number, text
from xlsolub.functions.long_notes import with_whole_note
from xlsolub.functions.table import CellFunction, cell_function
from xlsolub.messages import Severity

NOTE = "Note: "  # stored templates look for it
_LONGEST_TEXT = 250  # Excel takes no more than 255 characters in a cell of an array
_MOST_CELLS = 100_000
_HELP = {f"arg{n}": "The function's other arguments, in order. An empty range omits one." for n in range(1, 10)}
_Optional = Grid | None


def _size(name: str, grid: Grid, least: int) -> int:
    size = number(name, grid)
    if size < least or size != int(size):
        raise InputError(f"{name} is {size:g}; give a whole number from {least} up.")
    return int(size)


def _result(takers: Mapping[str, CellFunction], name: str, data: Grid, others: list[_Optional]) -> Grid:
    key = f"SOLUB_{name.upper().removeprefix('SOLUB_')}"
    if key not in takers:
        raise InputError(f"{name!r} is not a function that takes data, such as RANK.{suggestion(key, takers)}")
    given = [None if grid is None or all(is_blank(c) for row in grid for c in row) else grid for grid in others]
    function = takers[key]
    given.insert([one.name for one in function.arguments].index("data"), data)
    while len(given) > len(function.arguments) and given[-1] is None:
        given.pop()
    return with_whole_note(function.run(*argument_grids(function, tuple(given))))


def _fitted(row: list[Cell], columns: int) -> list[Cell]:
    """A row of just so many cells. A long text runs on into the empty ones that follow it."""
    cells: list[Cell] = [c.reason if isinstance(c, CellError) else "" if c is None else c for c in row[:columns]]
    cells += [""] * (columns - len(cells))
    for column in range(columns - 1):
        cell = cells[column]
        if isinstance(cell, str) and len(cell) > _LONGEST_TEXT and cells[column + 1] == "":
            cells[column : column + 2] = cell[:_LONGEST_TEXT], cell[_LONGEST_TEXT:]
    return cells


def _remarks(logged: list[log.LogEntry]) -> str:
    """A line for each warning, then one for each note. So the first word tells a formula whether there is a warning."""
    is_note = {one.reason: bool(one.message and one.message.severity < Severity.WARNING) for one in reversed(logged)}
    return "\n".join(NOTE * is_note[text] + text for text in sorted(is_note, key=is_note.__getitem__))


def table_function(functions: Mapping[str, CellFunction]) -> CellFunction:
    """SOLUB_TABLE, which can call any of these functions that takes data."""
    takers = {key: one for key, one in functions.items() if "data" in [a.name for a in one.arguments]}

    @cell_function(
        "Help",
        name="A function that takes data, such as RANK.",
        rows="The rows to fill, counting the one that is added on top.",
        columns="The columns to fill.",
        **_HELP,
    )
    def table(
        data: Grid,
        name: Grid,
        rows: Grid,
        columns: Grid,
        arg1: _Optional = None,
        arg2: _Optional = None,
        arg3: _Optional = None,
        arg4: _Optional = None,
        arg5: _Optional = None,
        arg6: _Optional = None,
        arg7: _Optional = None,
        arg8: _Optional = None,
        arg9: _Optional = None,
    ) -> Grid:
        """Another function's result at a fixed size, for an array formula. An added top row has its count of rows,
        warnings and notes, or 0 and the reason. An error becomes its reason."""
        height, width = _size("rows", rows, 2), _size("columns", columns, 2)
        if height * width > _MOST_CELLS:
            raise InputError(f"A table has at most {_MOST_CELLS:,} cells.")
        with log.collecting() as logged:
            try:
                found = _result(
                    takers, text("name", name), data, [arg1, arg2, arg3, arg4, arg5, arg6, arg7, arg8, arg9]
                )
            except InputError as error:
                found = [[CellError(error.code, str(error))]]
        first = found[0][0]
        failed = isinstance(first, CellError) and len(found) == len(found[0]) == 1
        whole: Grid = [[0, first]] if failed else [[len(found), _remarks(logged)], *found]
        return [_fitted(row, width) for row in (whole + [[]] * height)[:height]]

    return table
