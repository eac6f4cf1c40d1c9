"""A `Figure` as cells, in the released layouts of SOLUB_CHART and SOLUB_CURVES."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.functions import log
from xlsolub.functions.arguments import table
from xlsolub.presentation.figures import Figure, PlotSeries
from xlsolub.presentation.figures.figure import even_sample, extent
from xlsolub.presentation.figures.series import CURVE_POINTS
from xlsolub.units import Units

MOST_SERIES, SERIES_ROWS, COLUMNS_OF_A_SERIES = 10, 30, 5
CHART_SIZE = (SERIES_ROWS + 2, MOST_SERIES * COLUMNS_OF_A_SERIES)
MOST_CURVES = 8
EXCLUDED = "left out"  # an excluded point's marker, which stored templates look for
SOURCE_MARKS = "●■▲"
MOST_SOURCES = len(SOURCE_MARKS)


def _curve(series: PlotSeries, rows: int) -> list[list[Cell]]:
    known = np.flatnonzero(np.isfinite(series.curve_y))
    shown = known[even_sample(len(known), rows)]
    return [["", *values[shown].tolist()] for values in (series.curve_x, series.curve_y)]


def _five_columns(figure: Figure, series: PlotSeries) -> Iterator[list[Cell]]:
    x, y = np.append(series.x, series.excluded_x), np.append(series.y, series.excluded_y)
    markers: list[Cell] = [1] * len(series.x)
    if figure.sources and series.sources is not None:
        markers = np.minimum(series.sources + 1, MOST_SOURCES).tolist()
    markers += [EXCLUDED] * len(series.excluded_x)
    shown = even_sample(len(x), SERIES_ROWS)
    yield [series.name, *x[shown].tolist()]
    yield ["", *y[shown].tolist()]
    yield ["", *(markers[index] for index in shown)]
    yield from _curve(series, SERIES_ROWS)


def _key(figure: Figure, units: Units) -> str:
    names = list(figure.sources)
    if len(names) > MOST_SOURCES:
        names[MOST_SOURCES - 1 :] = ["the other sources"]
    marks = [f"{mark} {name}" for mark, name in zip(SOURCE_MARKS, names, strict=False)] if len(names) > 1 else []
    parts = ["   ".join([*marks, f"○ {EXCLUDED}"] if figure.has_excluded else marks)]
    parts += map(units.render, figure.messages)
    if any(len(one.x) + len(one.excluded_x) > SERIES_ROWS for one in figure.series):
        parts.append(f"Of a long series, {SERIES_ROWS} points are drawn.")
    if len(figure.series) > MOST_SERIES:
        parts.append(f"Not drawn: {'; '.join(one.name for one in figure.series[MOST_SERIES:])}.")
    return " ".join(filter(None, parts))


def with_ends_apart(figure: Figure) -> Figure:
    """A template names a curve at its end, so one that ends just where another does is turned round."""
    ends: list[tuple[float, float]] = []
    found = []
    for one in figure.series:
        is_taken = any(np.allclose(end, (one.curve_x[-1], one.curve_y[-1]), atol=0) for end in ends)
        found.append(replace(one, curve_x=one.curve_x[::-1], curve_y=one.curve_y[::-1]) if is_taken else one)
        ends.append((one.curve_x[-1], one.curve_y[-1]))
    return replace(figure, series=found)


def chart_cells(figure: Figure, units: Units) -> Grid:
    """A row of axis names, title and key; then five columns for each series, and for each guide that has room."""
    series = [*figure.series, *figure.guides][:MOST_SERIES]
    if figure.reference == "diagonal":
        ends = np.array(extent(figure.x_span, figure.y_span))
        series = [replace(one, curve_x=ends, curve_y=ends) for one in series]
    columns = [column for one in series for column in _five_columns(figure, one)]
    heading = [figure.x.short_title, figure.y.short_title, figure.title, _key(figure, units)]
    return table([heading, *zip_longest(*columns)])


def curve_cells(figure: Figure) -> Grid:
    """Four columns for each series, padded to a fixed size."""
    columns: list[list[Cell]] = []
    for one in figure.series:
        shown = even_sample(len(one.x), CURVE_POINTS)
        if len(shown) < len(one.x):
            log.warn(f"Of the {len(one.x)} points of {one.name}, an even sample of {len(shown)} is given.")
        columns += [[one.name, *one.x[shown].tolist()], ["", *one.y[shown].tolist()], *_curve(one, CURVE_POINTS)]
    columns += [[""] * (CURVE_POINTS + 1)] * (4 * MOST_CURVES - len(columns))
    rows = list(zip_longest(*columns))
    return table([*rows, *[[""]] * (CURVE_POINTS + 1 - len(rows))])
