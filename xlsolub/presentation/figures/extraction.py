"""The charts of an extraction."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.extraction.costing import COST
from xlsolub.messages import Message, Severity
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries, even_sample
from xlsolub.units import Units

Curves: TypeAlias = Sequence[tuple[float, Floats, Floats]]  # the extractor's T, its pressures and values, in `units`


def co2_flow(curves: Curves, units: Units, most_series: int) -> Figure:
    return _against_pressure(Axis("CO2 flow", units.flow.name, scale="amount"), curves, units, most_series)


def energy_cost(curves: Curves, units: Units, most_series: int) -> Figure:
    return _against_pressure(Axis(str(COST.label), COST.unit, scale="amount"), curves, units, most_series)


def _against_pressure(y_axis: Axis, curves: Curves, units: Units, most_series: int) -> Figure:
    shown = [curves[index] for index in even_sample(len(curves), most_series)]
    drawn = [
        PlotSeries(f"{T:.5g} {units.T.name}", curve_x=P, curve_y=values)
        for T, P, values in shown
        if np.isfinite(values).any()
    ]
    sampled = Message(
        "{shown} of {all} isotherms are drawn.",
        code="not_drawn",
        severity=Severity.NOTE,
        shown=len(shown),
        all=len(curves),
    )
    x_axis = Axis("Extractor P", units.P.name)
    return Figure("For each temperature", x_axis, y_axis, drawn, [sampled] if len(shown) < len(curves) else [])
