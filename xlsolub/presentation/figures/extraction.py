"""The charts of an extraction."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.messages import Message, Severity
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries, even_sample
from xlsolub.units import Units


def co2_flow(curves: Sequence[tuple[float, Floats, Floats]], units: Units, most_series: int) -> Figure:
    """The CO2 that a plant needs. Each curve is the extractor's T, its pressures and the flows, in `units`."""
    shown = [curves[index] for index in even_sample(len(curves), most_series)]
    drawn = [
        PlotSeries(f"{T:.5g} {units.T.name}", curve_x=P, curve_y=flow)
        for T, P, flow in shown
        if np.isfinite(flow).any()
    ]
    sampled = Message(
        "{shown} of {all} isotherms are drawn.",
        code="not_drawn",
        severity=Severity.NOTE,
        shown=len(shown),
        all=len(curves),
    )
    x_axis, y_axis = Axis("Extractor P", units.P.name), Axis("CO2 flow", units.flow.name, scale="amount")
    return Figure("For each temperature", x_axis, y_axis, drawn, [sampled] if len(shown) < len(curves) else [])
