"""Calling a cell function by name, as every host does."""

import importlib
import math
import pkgutil
from itertools import repeat
from pathlib import Path
from typing import Any

from xlsolub.cells import filled_height
from xlsolub.errors import CellError, InputError, suggestion
from xlsolub.functions import log
from xlsolub.functions.arguments import argument_grids
from xlsolub.functions.cache import cached_call
from xlsolub.functions.sized import table_function
from xlsolub.functions.table import CellFunction
from xlsolub.functions.used_options import warning_of_unused

# The order of the help and the manual. Any other module of this package follows, by name.
_FIRST_MODULES = ("fits", "plotting", "predictions", "design", "properties", "equations", "eos", "liquids", "log")
_TALL = 10_000  # rows
_MOST_ERRORS_LOGGED = 5


def _declared() -> dict[str, CellFunction]:
    """Every function in the `FUNCTIONS` of a module or subpackage beside this one."""
    found = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])}
    others = sorted(found - {*_FIRST_MODULES, Path(__file__).stem})
    modules = (importlib.import_module(f"{__package__}.{name}") for name in (*_FIRST_MODULES, *others))
    declared = (function for module in modules for function in getattr(module, "FUNCTIONS", ()))
    functions = {function.name: warning_of_unused(function) for function in declared}
    table = table_function(functions)
    return functions | {table.name: table}


FUNCTIONS = _declared()


def _cut_to_filled_rows(arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], dict[int, int]]:
    """(the arguments, the height that each cut height stands for). A whole column keeps one of its blank rows."""
    tall = [
        one
        for one in arguments
        if isinstance(one, list | tuple) and len(one) > _TALL and isinstance(one[-1], list | tuple)
    ]
    kept: dict[int, int] = {}
    for grid in tall:
        kept[len(grid)] = max(kept.get(len(grid), 2), filled_height(grid) + 1)
    cut = tuple(one[: kept[len(one)]] if any(one is grid for grid in tall) else one for one in arguments)
    return cut, {height: whole for whole, height in kept.items() if height < whole}


def call(name: str, *arguments: object) -> list[list[Any]]:
    """What the cell gets: a list of rows. Bad input comes back as a CellError and is never raised.

    Args:
        name: A cell function, such as 'SOLUB_PREDICT'.
        *arguments: Its arguments in order, in K, bar and mole fraction unless its options name other units. Each is a
            value, a list of rows, an array or a DataFrame. None omits one.

    >>> round(xlsolub.call("SOLUB_CO2_DENSITY", 308, 120)[0][0], 1)
    768.4
    """
    key = name.strip().upper()
    log.running.set(key)
    heights: dict[int, int] = {}
    try:
        if key not in FUNCTIONS:
            raise InputError(f"There is no function {name}.{suggestion(key, FUNCTIONS)}")
        arguments, heights = _cut_to_filled_rows(arguments)
        function, grids = FUNCTIONS[key], argument_grids(FUNCTIONS[key], arguments)
        takes_data = bool(grids) and function.arguments[0].name == "data"
        result = cached_call(function, grids) if takes_data else function.run(*grids)
    except InputError as error:
        result = [[CellError(error.code, str(error))]]
    except Exception as error:  # a cell has no other way to tell of a fault
        reason = f"xlsolub has a fault here ({type(error).__name__}: {error}). Please report it with the formula."
        result = [[CellError("#VALUE!", reason)]]
    errors = []
    for row in result:
        for column, cell in enumerate(row):
            if isinstance(cell, float) and not math.isfinite(cell):
                cell = row[column] = CellError("#NUM!", "The result is not a finite number.")
            if isinstance(cell, CellError):
                errors.append(cell)
    for shown in reversed(errors[:_MOST_ERRORS_LOGGED]):
        log.record(shown.code, shown.reason)
    if (whole := heights.get(len(result))) and all(isinstance(cell, CellError) for cell in result[-1]):
        blank = [CellError("#N/A", f"The range is blank from its row {len(result)} down.")] * len(result[-1])
        result[-1:] = map(list, repeat(blank, whole - len(result) + 1))
    return result
