"""Cell functions that predict from pasted data."""

from functools import lru_cache

from xlsolub.cells import Grid
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, Fit
from xlsolub.fitting.states import HOW_TO_EXTRAPOLATE, query_like
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast
from xlsolub.functions.arguments import display_options as display_options
from xlsolub.functions.cache import cached_problem
from xlsolub.functions.table import cell_function
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.units import Units, units_for

_GROUP = "Predicting"
MODEL_HELP = "A model id, blend, population, or best. If omitted, the predictor that suits the data."
_HELP = {
    "P": "Pressure in bar, absolute. For liquid data: f1, the fraction of solvent 1.",
    "model": MODEL_HELP,
    "fraction": "The cosolvent's mole fraction, if the data have one. For three liquid solvents: f2.",
}


def _asked(fit: Fit, shown: Options, T: Grid | None, P: Grid | None, fraction: Grid | None) -> tuple[Broadcast, States]:
    second, third = fit.data.medium.arguments
    if T is None and P is None:
        raise InputError(f"Give T and {second}.")
    cells = Broadcast({"T": T, second: P, third: fraction}, units_for(fit, shown.units))
    return cells, cells.checked(query_like(fit.points, cells.values))


@lru_cache(maxsize=8)  # a thousand cells ask the same
def _warnings(fit: Fit, units: Units) -> tuple[str, ...]:
    return *map(units.reword, fit.warnings), *units.assumptions


def guard_range(fit: Fit, cells: Broadcast, states: States, options: Options) -> None:
    """Refuse the states that the data do not support or, with extrapolate=yes, log a warning."""
    cells.refuse(fit.refused(states), "#N/A")
    unsupported = fit.unsupported(states)
    if not options.extrapolate:
        advice = (" (SOLUB_ESTIMATE reaches further)" if fit.published is None else "") + HOW_TO_EXTRAPOLATE
        cells.refuse({index: why + advice for index, why in unsupported.items()}, "#N/A")
    elif unsupported:
        log.warn(cells.units.reword(f"Extrapolated: {unsupported[min(unsupported)]}."))
    log.warn(*_warnings(fit, cells.units))
    if cells.units.y is None and fit.data.lacks_mw:
        log.warn("With no molar mass, the answer is a mass fraction. For the table's own unit, add units=data.")


@cell_function(_GROUP, **_HELP)
def predict(
    data: Grid,
    T: Grid | None = None,
    P: Grid | None = None,
    model: Grid | None = None,
    solute: Grid | None = None,
    options: Grid | None = None,
    fraction: Grid | None = None,
) -> Grid:
    """Solubility from a fit to the data; #N/A outside their range, unless options has extrapolate=yes."""
    fit, shown = cached_problem(data, solute, options).fit(model), display_options(options)
    cells, states = _asked(fit, shown, T, P, fraction)
    guard_range(fit, cells, states, shown)
    return cells.result(cells.units.solubility(fit.solubility_at(states), states), NO_SOLUBILITY)


@cell_function(_GROUP, **_HELP)
def interval(
    data: Grid,
    T: Grid | None = None,
    P: Grid | None = None,
    model: Grid | None = None,
    solute: Grid | None = None,
    options: Grid | None = None,
    fraction: Grid | None = None,
) -> Grid:
    """Low and high ends of the 95% interval for a new measurement; the option level=0.9 gives 90%."""
    fit, shown = cached_problem(data, solute, options).fit(model), display_options(options)
    cells, states = _asked(fit, shown, T, P, fraction)
    guard_range(fit, cells, states, shown)
    failure = "this end of the interval is no possible solubility, so the data say little here"
    return cells.side_by_side(
        [cells.units.solubility(end, states) for end in fit.bounds_at(states, shown.level)], failure
    )


@cell_function(_GROUP, **_HELP)
def in_range(
    data: Grid,
    T: Grid | None = None,
    P: Grid | None = None,
    model: Grid | None = None,
    solute: Grid | None = None,
    options: Grid | None = None,
    fraction: Grid | None = None,
) -> Grid:
    """The word yes where the data support a prediction; otherwise no, and the reason."""
    fit = cached_problem(data, solute, options).fit(model)
    cells, states = _asked(fit, display_options(options), T, P, fraction)
    unsupported = fit.unsupported(states) | fit.refused(states)
    log.warn(*_warnings(fit, cells.units.of_states))
    count = cells.shape[0] * cells.shape[1]
    return cells.result(
        [f"no: {cells.units.reword(unsupported[i])}" if i in unsupported else "yes" for i in range(count)]
    )


FUNCTIONS = (predict, interval, in_range)
