"""Each chart, built once as a `Figure`. `functions.plotting.figure` and `reports.drawing` render it."""

from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries

__all__ = ["Axis", "Figure", "PlotSeries"]
