"""The series of a chart, each in the same five columns, for charts that follow the pasted points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from xlsolub.cells import Cell, Grid, is_blank
from xlsolub.dataset import Floats
from xlsolub.design.extraction import flow_curves
from xlsolub.errors import InputError, counted
from xlsolub.fitting import chart_series
from xlsolub.fitting.chart_series import Series
from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.library import LIBRARY
from xlsolub.fitting.problem import make_problem
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, pairs, solute_from, table, text
from xlsolub.functions.design.asking import question
from xlsolub.functions.plotting.points import GROUP, even_sample, fit_and_units
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.options import DISPLAY_OPTIONS, split_reading_options
from xlsolub.reading import read_all
from xlsolub.units import units_for

MOST_SERIES, SERIES_ROWS, COLUMNS_OF_A_SERIES = 10, 30, 5
CHART_SIZE = (SERIES_ROWS + 2, MOST_SERIES * COLUMNS_OF_A_SERIES)
LEFT_OUT = "left out"
_SOURCE_MARKS = "●■▲"
MOST_SOURCES = len(_SOURCE_MARKS)
_PLANT = ("production", "T_separator", "P_separator", "saturation", "x_cosolvent")
_NONE = np.empty(0)
_Optional = Grid | None


@dataclass(frozen=True)
class Drawn:
    name: str
    x: Floats = field(default_factory=_NONE.copy)
    y: Floats = field(default_factory=_NONE.copy)
    curve_x: Floats = field(default_factory=_NONE.copy)
    curve_y: Floats = field(default_factory=_NONE.copy)
    markers: list[Cell] | None = None  # each point's source, from 1, or LEFT_OUT

    def columns(self) -> Iterator[list[Cell]]:
        shown = even_sample(len(self.x), SERIES_ROWS)
        known = np.flatnonzero(np.isfinite(self.curve_y))
        yield [self.name, *self.x[shown].tolist()]
        yield ["", *self.y[shown].tolist()]
        yield ["", *(self.markers[index] if self.markers else 1 for index in shown)]
        yield ["", *self.curve_x[known].tolist()]
        yield ["", *self.curve_y[known].tolist()]


@dataclass(frozen=True)
class Figure:
    x_name: str
    y_name: str
    title: str
    series: list[Drawn]
    key: str = ""


@dataclass(frozen=True)
class Asked:
    data: Grid
    model: _Optional
    solute: _Optional
    options: _Optional
    plant: _Optional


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
    keys = [f"{mark} {name}" for mark, name in zip(_SOURCE_MARKS, names, strict=False)] if len(names) > 1 else []
    return "   ".join([*keys, f"○ {LEFT_OUT}"] if some_left_out else keys)


def _with_ends_apart(drawn: list[Drawn]) -> list[Drawn]:
    """A curve is named at its end, so one that ends just where another does is turned round."""
    ends: list[tuple[float, float]] = []
    found = []
    for one in drawn:
        is_taken = any(np.allclose(end, (one.curve_x[-1], one.curve_y[-1]), atol=0) for end in ends)
        found.append(replace(one, curve_x=one.curve_x[::-1], curve_y=one.curve_y[::-1]) if is_taken else one)
        ends.append((one.curve_x[-1], one.curve_y[-1]))
    return found


def _isotherms(asked: Asked) -> Figure:
    by = _ByIsotherm(asked, needs_points=False)
    if by.fit.model == LIBRARY:
        curves = [
            Drawn(one.label(by.units), curve_x=by.units.show("P", one.x), curve_y=by.curve(one)) for one in by.series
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
        drawn.append(Drawn(series.label(units), x, y, units.show(series.along, series.x), by.curve(series), markers))
    bare = "; ".join(one.label(units) for one in every if one.members.any() and not one.has_curve)
    rough = "Away from the points, a curve is an estimate." if any(one.is_estimate for one in every) else ""
    key = " ".join(filter(None, [_source_key(names, any(one.left_out for one in every)), rough, bare and f"No curve: {bare}.", by.omission]))
    drawn = _with_ends_apart(drawn)
    return Figure(chart_series.x_title(by.points, units), by.y_name, f"The points, and {by.fit.name}", drawn, key)


def _deviations(asked: Asked) -> Figure:
    by = _ByIsotherm(asked)
    deviations = by.fit.deviations[by.points.index]
    drawn = [Drawn(one.label(by.units), by.x(one), deviations[one.members]) for one in by.series]
    y_name = "Calculated/measured − 1 (%)"
    title = f"By {by.fit.name}, coloured by isotherm"
    return Figure(chart_series.x_title(by.points, by.units), y_name, title, drawn, by.omission)


def _density(asked: Asked) -> Figure:
    by = _ByIsotherm(asked)
    if "rho" not in by.points.states:
        raise InputError("Only points in CO2 can be drawn against its density.")
    drawn = []
    for series in by.series:
        x, y = by.x(series, "rho"), by.measured[series.members]
        drawn.append(Drawn(series.label(by.units), x, y, series.curve["rho"], by.curve(series)))
    title = f"The points, and {by.fit.name}"
    return Figure(state_heading(by.points, "rho"), by.y_name, title, drawn, by.omission)


def _parity(asked: Asked) -> Figure:
    """Each solute of the table is fitted by itself, and all are drawn together."""
    given = {key: value for key, value in pairs("options", asked.options).items() if key.lower() not in DISPLAY_OPTIONS}
    (reading, others), solute = split_reading_options(given), solute_from(asked.solute)
    wanted, model = reading.pop("name", None), asked.model and text("model", asked.model)
    fits, refused = [], []
    for one in read_all(asked.data, Mw=solute.Mw, **reading):
        try:
            if wanted in (None, one.name):
                fits.append(make_problem(one, solute, others).fit(model))
        except InputError as error:
            refused.append((one.name or "one set", error))
    if not fits:
        raise refused[0][1] if refused else InputError(f"The table has no solute {wanted!r}.")
    units = [units_for(fit, display_options(asked.options).units) for fit in fits]
    pooled = [
        [
            own.solubility(values[fit.points.index], fit.points.states)
            for values in (fit.data.solubility, fit.calculated)
        ]
        for fit, own in zip(fits, units, strict=True)
    ]
    ends = np.array([np.nanmin(np.hstack(pooled)), np.nanmax(np.hstack(pooled))])
    drawn = []
    for n, fit in enumerate(fits[:MOST_SERIES]):
        measured, calculated = np.hstack(pooled[n::MOST_SERIES])
        drawn.append(Drawn(fit.data.name or "", measured, calculated, ends, ends))
    deviations = np.concatenate([fit.deviations for fit in fits])
    key = f"{counted(len(fits), 'solute')}, {counted(len(deviations), 'point')}: AARD {np.abs(deviations).mean():.3g}%."
    if refused:
        key += f" Not fitted: {', '.join(name for name, _ in refused)}."
    x_name, y_name = (f"{fits[0].data.symbol} {word} ({units[0].unit})" for word in ("measured", "calculated"))
    return Figure(x_name, y_name, f"By {fits[0].name}", drawn, key)


def _aard(asked: Asked) -> Figure:
    """A series for each of some models, of its AARD on each isotherm."""
    drawn, refused, x_name = [], [], ""
    for model in text("model", asked.model or [[None]]).split()[:MOST_SERIES]:
        try:
            fit, units = fit_and_units(asked.data, [[model]], asked.solute, asked.options)
        except InputError as error:
            refused.append((model, error))
            drawn.append(Drawn(model))
            continue
        points = fit.points
        if "T" not in points.states:
            raise InputError("These points have no temperatures.")
        aards = np.bincount(points.isotherm, np.abs(fit.deviations[points.index])) / np.bincount(points.isotherm)
        x_name = state_heading(points, "T", units)
        drawn.append(Drawn(model, units.show("T", points.isotherm_T).round(2), aards))
    if len(refused) == len(drawn):
        raise refused[0][1]
    key = f"Not fitted: {', '.join(model for model, _ in refused)}." if refused else ""
    return Figure(x_name, "AARD (%)", "AARD by isotherm", drawn, key)


def _extraction(asked: Asked) -> Figure:
    """The CO2 that a plant needs, against the extractor's pressure."""
    cells = (cell for row in asked.plant or [] for cell in row)
    plant: dict[str, Any] = {name: cell for name, cell in zip(_PLANT, cells, strict=False) if not is_blank(cell)}
    if _PLANT[0] not in plant:
        raise InputError(f"Give plant: cells that hold {', '.join(_PLANT)}. Only the first is needed.")
    with question(asked.data, asked.model, asked.solute, asked.options) as found:
        units = found.units
        curves = flow_curves(found.fit, **plant, units=units)
    if not np.ptp(curves[0].P):
        raise InputError("A curve of the flow needs points at two pressures or more.")
    drawn = []
    for curve in (curves[index] for index in even_sample(len(curves), MOST_SERIES)):
        known = np.flatnonzero(np.isfinite(curve.co2_flow))
        shown = known[even_sample(len(known), SERIES_ROWS)]
        drawn.append(Drawn(f"{curve.T:.5g} {units.T.name}", curve_x=curve.P[shown], curve_y=curve.co2_flow[shown]))
    key = f"{len(drawn)} of {len(curves)} isotherms are drawn." if len(drawn) < len(curves) else ""
    drawn = [series for series in drawn if len(series.curve_x)]
    return Figure(f"Extractor P ({units.P.name})", f"CO2 flow ({units.flow.name})", "For each temperature", drawn, key)


_CHARTS: dict[str, Callable[[Asked], Figure]] = {
    "isotherms": _isotherms,
    "deviations": _deviations,
    "density": _density,
    "parity": _parity,
    "aard": _aard,
    "extraction": _extraction,
}


@cell_function(
    GROUP,
    kind=f"One of {', '.join(_CHARTS)}.",
    model=f"{MODEL_HELP} For aard, several ids.",
    plant=f"For extraction, cells that hold {', '.join(_PLANT)}.",
)
def chart(
    data: Grid,
    kind: Grid,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    plant: _Optional = None,
) -> Grid:
    """A row of axis names, title and key; then for up to 10 series a name over 30 rows of x, y, marker, and a
    curve's x and y."""
    name = text("kind", kind).lower()
    if name not in _CHARTS:
        raise InputError(f"There is no chart {name!r}. Choose from {', '.join(_CHARTS)}.")
    figure = _CHARTS[name](Asked(data, model, solute, options, plant))
    key = figure.key
    if any(len(series.x) > SERIES_ROWS for series in figure.series):
        key = f"{key} Of a long series, {SERIES_ROWS} points are drawn.".strip()
    columns = [column for series in figure.series for column in series.columns()]
    return table([[figure.x_name, figure.y_name, figure.title, key], *zip_longest(*columns)])
