"""What a cell function may declare in `uses`, and the warning for each option that it is given and does not use."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from xlsolub.cells import Grid, without_blank_tail
from xlsolub.fitting.predictors.library import named_in
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, pairs, pop_options, text
from xlsolub.functions.cache import CachedProblem, cached_problem
from xlsolub.functions.table import Arguments, CellFunction
from xlsolub.given import is_equation_block
from xlsolub.options import UNUSED_OPTIONS, Scope, option_names, split_reading_options, unused_options
from xlsolub.problem import Problem
from xlsolub.units.typed import quantity_of

_STATE_UNITS = {"T_unit": "T", "P_unit": "P", "rho_unit": "rho"}
_SYNONYMS = {"t": "T", "temperature": "T", "p": "P", "pressure": "P", "density": "rho", "y2": "y", "solubility": "y"}
_OF_FITS = (Scope.EQUATION, Scope.MODEL, Scope.RANKING, Scope.CROSS_VALIDATION)


def _reading_options(arguments: Arguments) -> dict[str, str]:
    """The reader's options as they were typed, each with its usual spelling."""
    found = {}
    for key, value in pairs("options", arguments["options"]).items():
        if reading := split_reading_options({key: value})[0]:
            column = next(iter(reading.get("units", ())), "").lower()
            found[key] = f"{_SYNONYMS.get(column, column)}_unit" if column else key
    return found


def _has_table(arguments: Arguments) -> bool:
    data = without_blank_tail(arguments.get("data") or [[None]])
    return bool(data) and not named_in(data) and not is_equation_block(data)


def argument_units(arguments: Arguments) -> Iterator[str]:
    """For a function with no table: units, and T_unit, P_unit or rho_unit if it has such an argument."""
    yield "units"
    quantities = set(map(quantity_of, arguments))
    yield from (option for option, state in _STATE_UNITS.items() if quantity_of(state) in quantities)


def reading(arguments: Arguments) -> Iterator[str]:
    """The options that say how to read a table, but for the units of its states, which it may lack."""
    if _has_table(arguments):
        yield from (name for name in _reading_options(arguments).values() if name not in _STATE_UNITS)


def column_units(problem: Problem) -> list[str]:
    """T_unit, P_unit and rho_unit, where the table has such a column."""
    return [option for option, state in _STATE_UNITS.items() if state in problem.data.columns]


def from_problem(used: Callable[[CachedProblem, Grid | None], Iterable[str]]) -> Callable[[Arguments], Iterator[str]]:
    """The options that make the points, and those that `used` names from the problem and the model asked for."""

    def names(arguments: Arguments) -> Iterator[str]:
        def entry() -> CachedProblem:
            return cached_problem(arguments["data"] or [], arguments.get("solute"), arguments["options"])

        if not _has_table(arguments):
            yield from ["cosolvent"] if arguments.get("data") else []
            return
        yield from (*reading(arguments), *option_names(Scope.POINTS))
        if not _STATE_UNITS.keys().isdisjoint(_reading_options(arguments).values()):
            yield from column_units(entry().problem)
        if display_options(arguments["options"]).given(*_OF_FITS):
            yield from used(entry(), arguments.get("model"))

    return names


def options_of_fit(entry: CachedProblem, model: Grid | None) -> set[str]:
    return entry.problem.options_of_fit(entry.fit(model), model and text("model", model))


FIT = from_problem(options_of_fit)  # for a function that answers from the one fit that its model names
FIT_WITH_ERRORS = from_problem(  # for one that shows the fit's cross-validation errors too
    lambda entry, model: {*options_of_fit(entry, model), *option_names(Scope.CROSS_VALIDATION)}
)


def _unused(function: CellFunction, arguments: Arguments) -> list[str]:
    # A function with no such arguments may take these among its options.
    options, (model, *_) = pop_options(arguments["options"], "model", "x_cosolvent", "f2")
    arguments = {"model": model, **arguments, "options": options}
    chosen, used = display_options(options), {use for use in function.uses if isinstance(use, str)}
    of_reader = _reading_options(arguments)
    if of_reader or chosen.unused(used):
        used.update(name for use in function.uses if callable(use) for name in use(arguments))
    return [*chosen.unused(used), *(key for key, name in of_reader.items() if name not in used)]


def warning_of_unused(function: CellFunction) -> CellFunction:
    """The same function, which also warns of the options that it ignored."""
    names = [argument.name for argument in function.arguments]
    if "options" not in names:
        return function

    def run(*grids: Grid | None) -> Grid:
        arguments = dict(zip(names, grids, strict=True))
        if arguments.get("solute") and named_in(arguments.get("data") or [[None]]):
            log.warn("solute does not apply to a library solute, which has its own molar mass, and was ignored.")
        if arguments["options"] is None:
            return function.run(*grids)
        with log.collecting() as logged:
            result = function.run(*grids)
        # A fit's own warnings, if the function gives them, have named some already.
        said = [entry.message for entry in logged if entry.message and entry.message.code == UNUSED_OPTIONS]
        named = {name for message in said for name in message.values["names"].items}
        log.warn(
            *unused_options([name for name in _unused(function, arguments) if name not in named], "the result here")
        )
        return result

    return replace(function, run=run)
