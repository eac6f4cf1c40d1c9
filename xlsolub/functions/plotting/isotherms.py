"""The charts that have a series for each isotherm."""

from dataclasses import replace

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.library import LIBRARY
from xlsolub.functions import log
from xlsolub.functions.plotting.figure import (
    LEFT_OUT,
    MOST_SERIES,
    MOST_SOURCES,
    SERIES_ROWS,
    SOURCE_MARKS,
    Asked,
    Figure,
    PlotSeries,
)
from xlsolub.functions.plotting.points import fit_and_units
from xlsolub.presentation import chart_series
from xlsolub.presentation.chart_series import Series
from xlsolub.presentation.describing import state_heading


class _ByIsotherm:
    def __init__(self, asked: Asked, *, needs_points: bool = True) -> None:
        fit, units = fit_and_units(asked.data, asked.model, asked.solute, asked.options, needs_points=needs_points)
        self.fit, self.units = fit, units
        self.points = points = fit.points
        every = chart_series.find_series(points, SERIES_ROWS)
        self.series = chart_series.largest_series(every, MOST_SERIES)
        self.omission = chart_series.omission(every, self.series, units)
        self.measured = units.solubility(points.measured, points.states)
        self.y_name = f"{fit.data.symbol} ({units.unit})"
        log.warn(*units.assumptions)

    def curve(self, series: Series) -> Floats:
        return self.units.solubility(chart_series.curve_of(self.fit, series), series.curve)

    def x(self, series: Series, along: str | None = None) -> Floats:
        return self.units.show(along or series.along, self.points.states[along or series.along][series.members])


def _source_key(names: list[str], some_left_out: bool) -> str:
    if len(names) > MOST_SOURCES:
        names = [*names[: MOST_SOURCES - 1], "the other sources"]
    keys = [f"{mark} {name}" for mark, name in zip(SOURCE_MARKS, names, strict=False)] if len(names) > 1 else []
    return "   ".join([*keys, f"○ {LEFT_OUT}"] if some_left_out else keys)


def _with_ends_apart(drawn: list[PlotSeries]) -> list[PlotSeries]:
    """A curve is named at its end, so one that ends just where another does is turned round."""
    ends: list[tuple[float, float]] = []
    found = []
    for one in drawn:
        is_taken = any(np.allclose(end, (one.curve_x[-1], one.curve_y[-1]), atol=0) for end in ends)
        found.append(replace(one, curve_x=one.curve_x[::-1], curve_y=one.curve_y[::-1]) if is_taken else one)
        ends.append((one.curve_x[-1], one.curve_y[-1]))
    return found


def isotherms(asked: Asked) -> Figure:
    by = _ByIsotherm(asked, needs_points=False)
    if by.fit.model == LIBRARY:
        curves = [
            PlotSeries(one.label(by.units), curve_x=by.units.show("P", one.x), curve_y=by.curve(one))
            for one in by.series
        ]
        return Figure(chart_series.x_title(by.points, by.units), by.y_name, f"Curves of {by.fit.name}", curves)
    units, (names, numbers) = by.units, chart_series.source_numbers(by.points)
    drawn, every = [], [chart_series.widened(by.fit, series) for series in by.series]
    for series in every:
        x, y = by.x(series), by.measured[series.members]
        markers: list[Cell] = np.minimum(numbers[series.members] + 1, MOST_SOURCES).tolist()
        if (extra := series.left_out) is not None:
            x = np.append(x, units.show(series.along, extra.states[series.along]))
            y = np.append(y, units.solubility(extra.measured, extra.states))
            markers += [LEFT_OUT] * len(extra)
        drawn.append(
            PlotSeries(series.label(units), x, y, units.show(series.along, series.x), by.curve(series), markers)
        )
    bare = "; ".join(one.label(units) for one in every if one.members.any() and not one.has_curve)
    rough = "Away from the points, a curve is an estimate." if any(one.is_estimate for one in every) else ""
    key = " ".join(
        filter(
            None,
            [_source_key(names, any(one.left_out for one in every)), rough, bare and f"No curve: {bare}.", by.omission],
        )
    )
    drawn = _with_ends_apart(drawn)
    return Figure(chart_series.x_title(by.points, units), by.y_name, f"The points, and {by.fit.name}", drawn, key)


def deviations(asked: Asked) -> Figure:
    by = _ByIsotherm(asked)
    deviations = by.fit.deviations[by.points.index]
    drawn = [PlotSeries(one.label(by.units), by.x(one), deviations[one.members]) for one in by.series]
    y_name = "Calculated/measured − 1 (%)"
    title = f"By {by.fit.name}, coloured by isotherm"
    return Figure(chart_series.x_title(by.points, by.units), y_name, title, drawn, by.omission)


def density(asked: Asked) -> Figure:
    by = _ByIsotherm(asked)
    if "rho" not in by.points.states:
        raise InputError("Only points in CO2 can be drawn against its density.")
    drawn = []
    for series in by.series:
        x, y = by.x(series, "rho"), by.measured[series.members]
        drawn.append(PlotSeries(series.label(by.units), x, y, series.curve["rho"], by.curve(series)))
    title = f"The points, and {by.fit.name}"
    return Figure(state_heading(by.points, "rho"), by.y_name, title, drawn, by.omission)
