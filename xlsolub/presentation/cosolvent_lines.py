"""What some usual fractions of a cosolvent would do, as lines of a report."""

import numpy as np

from xlsolub.design.answer import state_row
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import query_like
from xlsolub.presentation.answers import Line, state_text
from xlsolub.presentation.summary import figure, with_unit
from xlsolub.units import Units, units_for

USUAL_FRACTION = 0.03
_SHOWN = (0.01, USUAL_FRACTION, 0.05)


def _usual_state(fit: Fit) -> dict[str, float]:
    """A measured state of middling density: of those with the most cosolvent, if any have it."""
    states = fit.domain.states
    richest = np.flatnonzero(states["x_cosolvent"] == states["x_cosolvent"].max())
    middle = richest[np.argsort(states["rho"][richest], kind="stable")[len(richest) // 2]]
    return {name: float(states[name][middle]) for name in ("T", "P")}


def chosen_fraction(fit: Fit, typed: object) -> float | None:
    """A report's option x_cosolvent, as a mole fraction."""
    if typed is None:
        return None
    x = units_for(fit, None).read("x_cosolvent", typed)
    first = {name: float(fit.domain.states[name][0]) for name in fit.domain.medium.free}
    query_like(fit.domain, {**first, "x_cosolvent": x}).checked("In the options")
    return x


def design_fraction(fit: Fit, chosen: float | None) -> dict[str, float]:
    """The cosolvent that a report designs with, as a keyword: the user's, or the most that was measured."""
    most = fit.range.get("x_cosolvent", (0.0, 0.0))[1]
    if fit.without_cosolvent is fit and not (most or chosen):
        return {}
    return {"x_cosolvent": most if chosen is None else chosen}


def _span(low: float, high: float, digits: int) -> str:
    return figure(low, digits) + (" or more" if np.isnan(high) else f" to {figure(high, digits)}")


def cosolvent_lines(fit: Fit, units: Units, chosen: float | None = None) -> list[Line]:
    """Pure CO2, and then rising fractions at the same state. Where the data do not support one, only its range."""
    if fit.without_cosolvent is fit:
        return []
    state, cosolvent = _usual_state(fit), fit.cosolvent
    where = state_text([state_row(name, units.show(name, value)) for name, value in state.items()], units)
    fractions = sorted({0.0, *_SHOWN, chosen or 0.0})
    states = query_like(fit.domain, {**state, "x_cosolvent": fractions}).states
    value, low, high = (units.solubility(y, states) for y in (fit.solubility_at(states), *fit.bounds_at(states, 0.95)))
    found, estimates = [], fit.validity(states)
    for index, x in enumerate(fractions):
        if np.isnan(value[index] + low[index] + value[0]):
            continue
        statement = (
            f"{with_unit(figure(value[index]), units.unit)} at {where} (95%: {_span(low[index], high[index], 3)})"
        )
        if not x:
            found.append(Line("In pure CO2", statement, "This state is beyond the data." * (index in estimates)))
            continue
        times = figure(value[index] / value[0], 2)
        if index in estimates:
            statement = f"{with_unit(_span(low[index], high[index], 2), units.unit)} at {where}, as a 95% interval"
            times = _span(low[index] / value[0], high[index] / value[0], 2)
        notes = [f"That is {times} times the solubility in pure CO2.", "It is an estimate." * (index in estimates)]
        if cosolvent and cosolvent.Mw:
            notes.append(f"By mass, the fraction is {figure(100 * cosolvent.mass_fraction(x), 2)}%.")
        label = f"With {figure(100 * x)} mol% of {cosolvent.name if cosolvent else 'cosolvent'}"
        found.append(Line(label, statement, " ".join(filter(None, notes))))
    return found
