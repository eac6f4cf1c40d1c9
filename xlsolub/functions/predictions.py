"""Cell functions that predict from pasted data."""

from functools import lru_cache

from xlsolub.cells import Grid
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.predictors.base import NO_INTERVAL, NO_SOLUBILITY, Fit
from xlsolub.fitting.predictors.cosolvent import ESTIMATED_EFFECT
from xlsolub.fitting.states import query_like
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, display_options
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.messages import HOW_TO_EXTRAPOLATE, NOT_IN_RANGE, Message, Severity
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.units import units_for

_GROUP = "Predicting"
MODEL_HELP = "A model id, blend, population, or best. If omitted, the default predictor for the data."
_HELP = {
    "P": "Pressure in bar, absolute. For liquid data: f1, the fraction of solvent 1.",
    "model": MODEL_HELP,
    "fraction": "The cosolvent's mole fraction, or text such as 3 wt%. For three liquid solvents: f2.",
}


def _asked(fit: Fit, shown: Options, T: Grid | None, P: Grid | None, fraction: Grid | None) -> tuple[Broadcast, States]:
    second, third = fit.system.medium.arguments
    if T is None and P is None:
        raise InputError(f"Give T and {second}.")
    cells = Broadcast({"T": T, second: P, third: fraction}, units_for(fit, shown.units))
    return cells, cells.checked(query_like(fit.domain, cells.values))


@lru_cache(maxsize=8)  # a thousand cells ask the same
def _messages(fit: Fit) -> list[Message]:
    return fit.messages


def guard_range(fit: Fit, cells: Broadcast, states: States, extrapolate: bool, allowed: str | None = None) -> None:
    """Refuse the states that the data do not support or, with extrapolate=yes, log a warning.

    A reason whose code is `allowed` is only ever a warning.
    """
    validity = fit.validity(states)
    unsupported = {index: why for index, why in validity.items() if why.severity < Severity.REFUSED}
    cells.refuse({index: why for index, why in validity.items() if index not in unsupported}, "#N/A")
    refused = {} if extrapolate else {index: why for index, why in unsupported.items() if why.code != allowed}
    if refused:
        advice = (" (SOLUB_ESTIMATE can extrapolate)" if fit.estimates_beyond else "") + HOW_TO_EXTRAPOLATE
        cells.refuse({i: Message("{why}{advice}", why=why, advice=advice) for i, why in refused.items()}, "#N/A")
    if answered := unsupported.keys() - refused.keys():
        log.warn(Message("Extrapolated: {why}.", why=unsupported[min(answered)]), units=cells.units)
    log.warn(*_messages(fit), *cells.units.assumptions, units=cells.units)
    if cells.units.y is None and fit.system.lacks_mw:
        log.warn("With no molar mass, the answer is a mass fraction. For the table's own unit, add units=data.")


@cell_function(_GROUP, uses=(FIT, "units", "extrapolate"), **_HELP)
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
    fit, shown = cached_fit(data, model, solute, options), display_options(options)
    cells, states = _asked(fit, shown, T, P, fraction)
    guard_range(fit, cells, states, shown.extrapolate)
    return cells.result(cells.units.solubility(fit.solubility_at(states), states), NO_SOLUBILITY)


@cell_function(_GROUP, uses=(FIT, "units", "extrapolate", "level"), **_HELP)
def interval(
    data: Grid,
    T: Grid | None = None,
    P: Grid | None = None,
    model: Grid | None = None,
    solute: Grid | None = None,
    options: Grid | None = None,
    fraction: Grid | None = None,
) -> Grid:
    """Low and high ends of the 95% prediction interval; the option level=0.9 gives 90%."""
    fit, shown = cached_fit(data, model, solute, options), display_options(options)
    cells, states = _asked(fit, shown, T, P, fraction)
    guard_range(fit, cells, states, shown.extrapolate, ESTIMATED_EFFECT)  # such an effect is known only as a range
    if not fit.has_interval:
        raise NotApplicableError(NO_INTERVAL)
    failure = "this end of the interval is not a possible solubility, so the value here is very uncertain"
    return cells.side_by_side(
        [cells.units.solubility(end, states) for end in fit.bounds_at(states, shown.level)], failure
    )


@cell_function(_GROUP, uses=(FIT, "units"), **_HELP)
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
    fit = cached_fit(data, model, solute, options)
    cells, states = _asked(fit, display_options(options), T, P, fraction)
    validity = fit.validity(states)
    log.warn(*_messages(fit), units=cells.units)
    count = cells.shape[0] * cells.shape[1]
    return cells.result(
        [NOT_IN_RANGE + cells.units.render(validity[i]) if i in validity else "yes" for i in range(count)]
    )


FUNCTIONS = (predict, interval, in_range)
