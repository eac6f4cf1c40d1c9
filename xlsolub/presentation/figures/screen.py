"""A screen's solubilities against temperature, where they are too few for an equation."""

import numpy as np

from xlsolub.design.screening.measured import Screen
from xlsolub.design.screening.series import SolventSeries
from xlsolub.learned.liquids.temperature import fraction_of
from xlsolub.messages import Message, Severity
from xlsolub.presentation.figures.axes import state_axis
from xlsolub.presentation.figures.figure import MOST_SERIES, Axis, Figure, PlotSeries
from xlsolub.units import Units

_CURVE_POINTS = 13
_CAPTION = Message(
    "The points were measured, and the curves between them are estimates. Bounds are not drawn.",
    severity=Severity.NOTE,
)


def _drawn(screen: Screen, one: SolventSeries, unit: str, units: Units) -> PlotSeries:
    points = units.show("T", one.T), screen.shown(one.x, one.solvent, unit)
    name = f"{one.name} ({one.form})" if one.form else one.name
    if not np.ptp(one.T):
        return PlotSeries(name, *points)
    T = np.linspace(one.T.min(), one.T.max(), _CURVE_POINTS)
    x = fraction_of(screen.ratios(one, *T)[0])
    return PlotSeries(name, *points, units.show("T", T), screen.shown(x, one.solvent, unit))


def screen_curves(screen: Screen, unit: str, units: Units) -> Figure | None:
    """None unless some solvent was measured at two temperatures. Those come first, where not all can be drawn."""
    measured = sorted((one for one in screen.every_series if len(one.T)), key=lambda one: not np.ptp(one.T))
    if not measured or not np.ptp(measured[0].T):
        return None
    drawn = [_drawn(screen, one, unit, units) for one in measured[:MOST_SERIES]]
    rest = Message("Only {count} solvents are drawn.", severity=Severity.NOTE, count=MOST_SERIES)
    messages = [_CAPTION, *([rest] if measured[MOST_SERIES:] else [])]
    y_axis = Axis("Solubility", unit, "x", scale="amount")
    return Figure("Solubility against temperature", state_axis("T", units), y_axis, drawn, messages)
