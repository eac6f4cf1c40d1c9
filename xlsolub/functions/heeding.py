"""A warning for each option that a cell function was given and did not use."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from xlsolub.cells import Grid, without_blank_tail
from xlsolub.fitting.predictors.library import named_in
from xlsolub.functions import log
from xlsolub.functions.arguments import pairs, pop_options
from xlsolub.functions.arguments.choices import checked_options, recording_reads
from xlsolub.functions.cache import CachedProblem, cached_problem
from xlsolub.functions.table import CellFunction
from xlsolub.functions.used_options import options_of_fit as _of_the_fit
from xlsolub.options import DISPLAY_OPTIONS, Scope, split_reading_options, unused_options
from xlsolub.units.typed import quantity_of

_OF_THE_POINTS = {"basis", "solvents"}
_COLUMNS = {f"{name}_unit": name for name in ("T", "P", "rho")}
_Arguments = Mapping[str, Grid | None]


def _of_the_enthalpies(entry: CachedProblem, _: Grid | None) -> set[str]:
    """They come from plain fits of their own, but for a mixture from its predictor."""
    fit = entry.fit(None)
    return _of_the_fit(entry, None) if fit.points.varies("f1") else fit.points.used_options


# Any other function that takes data uses the one fit that its model names.
_NOT_ONE_FIT: dict[str, Callable[[CachedProblem, Grid | None], set[str]]] = {
    "SOLUB_ENTHALPIES": _of_the_enthalpies,
}
# These word their warnings in the units asked for, but their numbers stay as they are.
_IN_FIXED_UNITS = ("SOLUB_FIT", "SOLUB_ENTHALPIES", "SOLUB_RANK")
_LISTING_STATES = ("SOLUB_LIBRARY",)  # T_unit and P_unit serve its columns
_SCREENS = ("SOLUB_SCREEN", "SOLUB_CRYSTAL_ROUTES")  # whose data are many sets, and no one fit


def _with_no_table(function: CellFunction, options: Grid | None, read: set[str]) -> list[str]:
    quantities = {quantity_of(argument.name) for argument in function.arguments}
    if function.name not in _LISTING_STATES:
        read = read - {key.lower() for key, column in _COLUMNS.items() if quantity_of(column) not in quantities}
    of_a_table = [key for key, value in pairs("options", options).items() if split_reading_options({key: value})[0]]
    given = [*checked_options(options).given(), *of_a_table]
    return [name for name in given if name.lower().replace(" ", "_") not in read]


def _with_a_table(function: CellFunction, arguments: _Arguments, options: Grid | None, read: set[str]) -> list[str]:
    given = checked_options(options).given()
    described = [key for key in pairs("options", options) if key in _COLUMNS]
    heeded = _OF_THE_POINTS | (read & set(DISPLAY_OPTIONS))
    if function.name in _SCREENS:
        heeded.add("T_unit")
    elif described or not heeded.issuperset(given):
        entry = cached_problem(arguments["data"] or [], arguments.get("solute"), options)
        heeded |= {key for key in described if _COLUMNS[key] in entry.problem.data.columns}
        if checked_options(options).given(Scope.EQUATION, Scope.MODEL, Scope.RANKING):
            heeded |= _NOT_ONE_FIT.get(function.name, _of_the_fit)(entry, arguments.get("model"))
    return [name for name in (*given, *described) if name not in heeded]


def _passed_over(function: CellFunction, arguments: _Arguments, read: set[str]) -> list[str]:
    # A function with no such arguments may take these among its options.
    options, (model, *_) = pop_options(arguments["options"], "model", "x_cosolvent", "f2")
    data = arguments.get("data")
    if function.name in _IN_FIXED_UNITS:
        read = read - {"units"}
    if data is None or not without_blank_tail(data) or named_in(data):
        return _with_no_table(function, options, read & set(DISPLAY_OPTIONS) if "data" in arguments else read)
    return _with_a_table(function, {"model": model, **arguments}, options, read)


def heeding(function: CellFunction) -> CellFunction:
    """The same function, which also warns of the options that it passed over."""
    names = [argument.name for argument in function.arguments]
    if "options" not in names:
        return function

    def run(*grids: Grid | None) -> Grid:
        arguments = dict(zip(names, grids, strict=True))
        if arguments.get("solute") and named_in(arguments.get("data") or [[None]]):
            log.warn("solute does not apply to a library solute, which has its own molar mass, and was ignored.")
        if arguments["options"] is None:
            return function.run(*grids)
        with recording_reads() as read, log.collecting() as logged:
            result = function.run(*grids)
        passed_over = _passed_over(function, arguments, read)
        # A fit's own warnings, if the function gives them, have named some already.
        said = " ".join(entry.reason for entry in logged if entry.reason.endswith("ignored."))
        log.warn(
            *unused_options(
                [name for name in passed_over if f" {name} " not in said.replace(",", "")], "the result here"
            )
        )
        return result

    return replace(function, run=run)
