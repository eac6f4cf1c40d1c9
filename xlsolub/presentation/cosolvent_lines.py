"""What some usual fractions of a cosolvent would do, as lines of a report."""

import numpy as np

from xlsolub.design.answer import state_row
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import query_like
from xlsolub.presentation.answers import Line, state_text
from xlsolub.presentation.summary import figure, with_unit
from xlsolub.units import Units

USUAL_FRACTIONS = (0.03, 0.01, 0.05)  # the first is the one that a summary quotes


def _usual_state(fit: Fit) -> dict[str, float]:
    """A measured state of middling density: of those with the most cosolvent, if any have it."""
    states = fit.domain.states
    richest = np.flatnonzero(states["x_cosolvent"] == states["x_cosolvent"].max())
    middle = richest[np.argsort(states["rho"][richest], kind="stable")[len(richest) // 2]]
    return {name: float(states[name][middle]) for name in ("T", "P")}


def cosolvent_lines(fit: Fit, units: Units) -> list[Line]:
    """The range comes first, since with few points it is all that can be relied on."""
    if fit.without_cosolvent is fit:
        return []
    state, cosolvent = _usual_state(fit), fit.cosolvent
    where = state_text([state_row(name, units.show(name, value)) for name, value in state.items()], units)
    states = query_like(fit.domain, {**state, "x_cosolvent": [0, *USUAL_FRACTIONS]}).states
    value, low, high = (units.solubility(y, states) for y in (fit.solubility_at(states), *fit.bounds_at(states, 0.95)))
    found = []
    for index, x in enumerate(USUAL_FRACTIONS, start=1):
        if np.isnan(value[index] + low[index]):
            continue
        ends = figure(low[index], 2) + (" or more" if np.isnan(high[index]) else f" to {figure(high[index], 2)}")
        by_mass = (
            f" The fraction is {figure(100 * cosolvent.mass_fraction(x), 2)} wt%." if cosolvent and cosolvent.Mw else ""
        )
        found.append(
            Line(
                f"With {100 * x:g} mol% of {cosolvent.name if cosolvent else 'cosolvent'}",
                f"{with_unit(ends, units.unit)}, the 95% interval at {where}",
                f"The estimate is {figure(value[index], 2)}, which is {figure(value[index] / value[0], 2)} times the "
                f"solubility in pure CO2.{by_mass}",
            )
        )
    return found
