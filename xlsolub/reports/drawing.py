"""A `Figure` as a chart in a workbook, with its numbers on a hidden sheet."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.presentation.figures import Axis, Figure, PlotSeries
from xlsolub.presentation.figures.figure import extent
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import BLACK, MARKERS, NEUTRAL, AxisSettings, BarChart, Chart, axis
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.units import Units

_FIRST_ROW = 3
_MARGIN = 1.04  # keeps a marker off the frame
_LIVE_LOG_RATIO = 20  # of the ends; lower than a fixed chart's, since they move
_MOST_SOURCES_NAMED, _LONGEST_NAME = 12, 32


def caption(figure: Figure, units: Units) -> str:
    """What the markers mean, and the figure's messages."""
    glyphs, parts = list(MARKERS.values()), []
    if len(figure.sources) > 1:
        named = enumerate(figure.sources[:_MOST_SOURCES_NAMED])
        more = "; and more" if len(figure.sources) > _MOST_SOURCES_NAMED else ""
        parts.append(f"Sources: {'; '.join(f'{glyphs[n % len(glyphs)]} {name}' for n, name in named)}{more}.")
    if figure.has_excluded:
        parts.append("Hollow points were excluded from the fit.")
    return " ".join([*parts, *map(units.render, figure.messages)])


def _as_text(title: str) -> str:
    """With a '!', XlsxWriter could take a user's name for a cell's address."""
    return title.replace("!", "")


def _settings(one: Axis, low: float, high: float) -> AxisSettings:
    title = _as_text(one.title)
    if one.scale == "hidden":
        return {"min": low, "max": high, "visible": False, "major_gridlines": {"visible": False}}
    if one.scale != "amount":
        return axis(title, low, high, log=one.scale == "log")
    found = axis(title, low / _MARGIN, high * _MARGIN, log=None)
    return found if "log_base" in found or high <= 2 * low else axis(title, 0, high * _MARGIN)


def _title(figure: Figure) -> str:
    has_interval = any(one.interval for one in figure.series)
    return _as_text(figure.title) + (", with the 95% interval (dashed)" if has_interval else "")


def _coloured(figure: Figure) -> list[tuple[PlotSeries, int]]:
    return [(one, place if one.colour is None else one.colour) for place, one in enumerate(figure.series)]


class ChartWriter:
    def __init__(self, book: Book) -> None:
        self._sheet, self._column = book.sheet("Chart data", []), 0
        self._sheet.title("Numbers behind the charts")
        self._sheet.hide()

    def _store(self, heading: str, values: Floats | Sequence[float] | Sequence[str]) -> str:
        """Store a column, and return its address."""
        sheet, column = self._sheet, self._column
        sheet.put(_FIRST_ROW - 1, column, heading, "label")
        for row, value in enumerate(values, start=_FIRST_ROW):
            if isinstance(value, str):
                sheet.put(row, column, value)
            elif math.isfinite(value):
                sheet.worksheet.write_number(row, column, float(value))
        self._column += 1
        return sheet.link(_FIRST_ROW, column, _FIRST_ROW + len(values) - 1)

    def _name(self, text: str) -> str | None:
        """A name may be a user's text, so it comes from a cell."""
        return f"={self._store('name', [text])}" if text else None

    def _pair(self, figure: Figure, label: str, x: Floats, y: Floats) -> tuple[str, str]:
        prefix = f"{label}: " if label else ""
        return self._store(prefix + figure.x.quantity, x), self._store(prefix + figure.y.quantity, y)

    def _series(self, chart: Chart, figure: Figure, one: PlotSeries, colour: int) -> None:
        name = self._name(one.name) if figure.legend else None
        by_source, has_curve = len(figure.sources) > 1, bool(np.isfinite(one.curve_y).any())
        # The legend lists a series once. Where the markers tell the sources, its line has to tell the series.
        names = iter([] if by_source and has_curve else [name])
        sources = np.zeros(len(one.x), dtype=np.intp) if one.sources is None else one.sources
        for source in np.unique(sources).tolist():
            cells = self._pair(figure, one.name, one.x[sources == source], one.y[sources == source])
            chart.points(*cells, next(names, None), colour, marker=source if by_source else None)
        if len(one.excluded_x):
            cells = self._pair(figure, f"{one.name}, excluded", one.excluded_x, one.excluded_y)
            chart.points(*cells, next(names, None), colour, marker=0 if by_source else None, hollow=True)
        if has_curve:
            x, y = self._pair(figure, f"{one.name}, curve", one.curve_x, one.curve_y)
            chart.curve(x, y, name if by_source else next(names, None), colour)
            for heading, line in zip(("95% low", "95% high"), one.interval, strict=False):
                chart.curve(x, self._store(heading, line), None, colour, dashed=True)

    def _bars(self, sheet: Sheet, figure: Figure) -> BarChart:
        values = _settings(figure.y, *figure.y_span)
        chart = BarChart(sheet, _title(figure), figure.x.title, values, horizontal=True, stacked=figure.stacked)
        names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in figure.categories]
        categories = self._store(figure.x.quantity, names)
        for one, colour in _coloured(figure):
            name = self._name(one.name) if figure.legend else None
            chart.bars(categories, self._store(f"{one.name}: {figure.y.quantity}", one.y), name, colour)
        return chart

    def draw(self, sheet: Sheet, figure: Figure) -> Chart | BarChart:
        """The chart, for its caller to place."""
        if figure.categories:
            return self._bars(sheet, figure)
        x_span, y_span, guides = figure.x_span, figure.y_span, list(figure.guides)
        if figure.reference == "diagonal":
            x_span = y_span = extent(x_span, y_span)
        x_axis, y_axis = _settings(figure.x, *x_span), _settings(figure.y, *y_span)
        if figure.reference == "diagonal":
            ends = np.array([x_axis["min"], x_axis["max"]])
            guides.append(PlotSeries("", curve_x=ends, curve_y=ends))
        chart = Chart(sheet, _title(figure), x_axis, y_axis, zero_line=figure.reference == "zero")
        for one, colour in _coloured(figure):
            self._series(chart, figure, one, colour)
        if figure.others:
            self._series(chart, replace(figure, legend=False), figure.others, NEUTRAL)
        for guide in guides:
            cells = self._pair(figure, guide.name or "line", guide.curve_x, guide.curve_y)
            if name := self._name(guide.name):
                chart.labelled_curve(*cells, name, len(guide.curve_x), BLACK)
            else:
                chart.curve(*cells, None, BLACK, dashed=True)
        return chart

    def draw_live(self, sheet: Sheet, figure: Figure, cells: Sequence[Sequence[str]]) -> Chart:
        """Curves that follow formulas. `cells` has the addresses of each one's x and y; the y axis finds its ends."""
        low, high = extent(*(one.curve_y[one.curve_y > 0] for one in figure.series))
        log = figure.y.scale == "log" or (figure.y.scale == "amount" and _LIVE_LOG_RATIO * low < high)
        y_axis = axis(_as_text(figure.y.title), log=log, number_format="[>=1000]#,##0;General")
        chart = Chart(sheet, _title(figure), _settings(figure.x, *figure.x_span), y_axis)
        for (one, colour), (x, y) in zip(_coloured(figure), cells, strict=True):
            chart.curve(x, y, self._name(one.name), colour)
        return chart
