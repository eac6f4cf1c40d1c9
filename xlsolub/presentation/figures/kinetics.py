"""An extraction curve and its fit."""

import numpy as np

from xlsolub.design.kinetics import KineticsFit
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries


def extraction_curve(fit: KineticsFit, count: int = 121) -> Figure:
    curve = fit.curve
    times = np.linspace(0, curve.t[-1], count)
    series = PlotSeries(fit.name, curve.t, curve.extract, times, fit.predict(times))
    axes = Axis("Time", curve.time_unit), Axis("Extract", curve.extract_unit)
    return Figure(f"The points, and {fit.name}", *axes, [series], legend=False)
