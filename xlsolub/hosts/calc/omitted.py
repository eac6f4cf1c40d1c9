"""Calc hands Basic a zero for an argument left empty between commas. This tells the two apart, or refuses."""

import re
from collections.abc import Sequence
from itertools import combinations

from xlsolub.cells import Grid, as_grid
from xlsolub.errors import CellError, InputError
from xlsolub.functions import FUNCTIONS, call, log
from xlsolub.functions.arguments import argument_grids, display_options, units_without_table
from xlsolub.functions.cache import cached_problem
from xlsolub.functions.table import CellFunction
from xlsolub.units import STANDARD, Units, units_for

_NEVER_ZERO = re.compile(
    r"data|model|solute|options|method|unit|Mw|Tb|name|property|search|solvent|basis|plant|pure|density|saturation"
)
# Zero is real for these in °C, °F or a gauge pressure. Not P itself, which for liquid data is a solvent fraction.
_STATES = re.compile(r"T(\d|_\w+)?|P_\w+")
_PASSED_ON = "SOLUB_TABLE"  # its last arguments are those of the function that it names


def call_from_calc(name: str, arguments: Sequence[object]) -> Grid:
    """Like `call`. A zero that could be a real value is taken as one, unless leaving it out gives another answer."""
    function = FUNCTIONS.get(name)
    if function is None or len(arguments) > len(function.arguments):
        return call(name, *arguments)
    if name == _PASSED_ON and (inner := _named_within(arguments)):
        data, *own = arguments[:4]
        meant = _meant(inner, [data, *arguments[4:]], name)
        return [[meant]] if isinstance(meant, CellError) else call(name, data, *own, *meant[1:])
    meant = _meant(function, list(arguments), name)
    return [[meant]] if isinstance(meant, CellError) else call(name, *meant)


def _named_within(arguments: Sequence[object]) -> CellFunction | None:
    named = str(as_grid(arguments[1])[0][0]).strip().upper() if len(arguments) > 4 else ""
    function = FUNCTIONS.get(f"SOLUB_{named.removeprefix('SOLUB_')}")
    return function if function and len(arguments) - 3 <= len(function.arguments) else None


def _meant(function: CellFunction, arguments: list[object], name: str) -> list[object] | CellError:
    """The arguments with None for each that was left empty, or the refusal."""
    # The last argument was typed on purpose, or the formula would have ended before it.
    zeros = [i for i, value in enumerate(arguments[:-1]) if value == 0 and function.arguments[i].optional]
    given = _without(arguments, [i for i in zeros if _NEVER_ZERO.fullmatch(function.arguments[i].name)])
    if states := [i for i in zeros if _STATES.fullmatch(function.arguments[i].name)]:
        units = _units(function, given)
        given = _without(given, [i for i in states if units.read(function.arguments[i].name, 0.0) <= 0])
    ambiguous = [i for i in zeros if given[i] is not None]
    log.running.set(name)
    for omitted in (some for size in range(len(ambiguous)) for some in combinations(ambiguous, size + 1)):
        other = _answer(function, _without(given, omitted))
        if other is not None and other != _answer(function, given):
            reason = (
                "LibreOffice does not tell a zero from an empty argument, and for "
                f"{' and '.join(function.arguments[i].name for i in omitted)} it matters. "
                'Write "" to leave an argument out. For zero write "0", or give its cell as a range, such as B4:B4.'
            )
            log.record("#VALUE!", reason)
            return CellError("#VALUE!", reason)
    return given


def _units(function: CellFunction, arguments: list[object]) -> Units:
    """Those of the question. If they cannot be read, the call itself will say so."""
    try:
        names = (argument.name for argument in function.arguments)
        grids = dict(zip(names, argument_grids(function, tuple(arguments)), strict=True))
        data, options = grids.get("data"), grids.get("options")
        if data is None:
            return units_without_table(options)
        asked = display_options(options).units
        return units_for(cached_problem(data, grids.get("solute"), options).source, asked) if asked else STANDARD
    except InputError:
        return STANDARD


def _without(arguments: Sequence[object], omitted: Sequence[int]) -> list[object]:
    return [None if position in omitted else value for position, value in enumerate(arguments)]


def _answer(function: CellFunction, arguments: list[object]) -> Grid | None:
    """The result, unless it is all errors. Not through `call`, which would log the errors of a wrong reading."""
    try:
        result = function.run(*argument_grids(function, tuple(arguments)))
    except Exception:  # `call` reports it, should this reading be the one taken
        return None
    return None if all(isinstance(cell, CellError) for row in result for cell in row) else result
