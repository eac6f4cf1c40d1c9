"""Every series of a table on one chart."""

import numpy as np

from xlsolub.design.correlation.fits import Correlation
from xlsolub.design.correlation.series import Series
from xlsolub.messages import Listed, Message, Severity
from xlsolub.presentation.figures.axes import state_axis
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries
from xlsolub.units import Units

_CURVE_POINTS = 17


def _drawn(found: Correlation, series: Series, units: Units) -> PlotSeries:
    curve, T = found.curve_of(series), np.linspace(series.T.min(), series.T.max(), _CURVE_POINTS)
    x = curve.fit.solubility_at({"T": T}) if curve and curve.fit else np.full(len(T), np.nan)
    measured = series.shown(series.points.measured, units)
    return PlotSeries(series.name, units.show("T", series.T), measured, units.show("T", T), series.shown(x, units))


def series_figure(found: Correlation, units: Units, chosen: list[Series] | None = None) -> Figure:
    """The points and curves of every series, or of the chosen ones. The legend is in the order of the curves."""
    every = found.table.curves if chosen is None else chosen
    drawn = [one for one in (_drawn(found, series, units) for series in every) if np.isfinite(one.y).any()]
    drawn.sort(key=lambda one: -one.y[-1])
    models = dict.fromkeys(curve.model.name for series in every if (curve := found.curve_of(series)))
    caption = Message(
        "The points were measured. The curves are fits of {models}.", severity=Severity.NOTE, models=Listed(models)
    )
    y_axis = Axis("Solubility", units.unit, "x", scale="log" if len(drawn) > 2 else "amount")
    return Figure(
        "Solubility against temperature", state_axis("T", units), y_axis, drawn, [caption], legend=len(drawn) > 1
    )
