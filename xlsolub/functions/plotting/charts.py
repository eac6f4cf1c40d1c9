"""The series of a chart, for charts that follow the pasted points."""

from collections.abc import Callable
from itertools import zip_longest
from typing import Any

import numpy as np

from xlsolub.cells import Grid, is_blank
from xlsolub.design.extraction import flow_curves
from xlsolub.errors import InputError, counted
from xlsolub.functions.arguments import display_options, pairs, solute_from, table, text
from xlsolub.functions.design.asking import Maybe, question
from xlsolub.functions.plotting import isotherms
from xlsolub.functions.plotting.figure import MOST_SERIES, SERIES_ROWS, Asked, Figure, PlotSeries
from xlsolub.functions.plotting.points import GROUP, even_sample, fit_and_units
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.options import DISPLAY_OPTIONS, split_reading_options
from xlsolub.presentation.describing import state_heading
from xlsolub.problem import make_problem
from xlsolub.reading import read_all
from xlsolub.units import units_for

_PLANT = ("production", "T_separator", "P_separator", "saturation", "x_cosolvent")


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
        drawn.append(PlotSeries(fit.data.name or "", measured, calculated, ends, ends))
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
            drawn.append(PlotSeries(model))
            continue
        points = fit.points
        if "T" not in points.states:
            raise InputError("These points have no temperatures.")
        aards = np.bincount(points.isotherm, np.abs(fit.deviations[points.index])) / np.bincount(points.isotherm)
        x_name = state_heading(points, "T", units)
        drawn.append(PlotSeries(model, units.show("T", points.isotherm_T).round(2), aards))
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
        drawn.append(PlotSeries(f"{curve.T:.5g} {units.T.name}", curve_x=curve.P[shown], curve_y=curve.co2_flow[shown]))
    key = f"{len(drawn)} of {len(curves)} isotherms are drawn." if len(drawn) < len(curves) else ""
    drawn = [series for series in drawn if len(series.curve_x)]
    return Figure(f"Extractor P ({units.P.name})", f"CO2 flow ({units.flow.name})", "For each temperature", drawn, key)


_CHARTS: dict[str, Callable[[Asked], Figure]] = {
    "isotherms": isotherms.isotherms,
    "deviations": isotherms.deviations,
    "density": isotherms.density,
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
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    plant: Maybe = None,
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
