"""Cell functions that lay out the pasted points and a fit's curves for tables and charts."""

from itertools import zip_longest

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.fitting.chart_series import CURVE_POINTS, MOST_SERIES, curve_of, find_series, largest_series
from xlsolub.fitting.describing import state_heading
from xlsolub.functions import log
from xlsolub.functions.arguments import table
from xlsolub.functions.cache import remembered
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function

_GROUP = "Fitting"


@cell_function(_GROUP, model=MODEL_HELP)
def points(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """The points as they were read, in standard units, with the fit's value and deviation at each."""
    fit = remembered(data, solute, options).fit(model)
    read = fit.data
    second, third = read.medium.arguments
    columns = {
        "Row": read.rows,
        "T (K)": read.columns.get("T", np.full(len(read), np.nan)),
        state_heading(fit.points, second): read.columns[second],
        f"{read.symbol} measured ({read.unit})": read.solubility,
        f"{read.symbol} calculated": fit.calculated,
        "Deviation (%)": fit.deviations,
    }
    last = (*read.medium.derived, third)[0]
    columns[state_heading(fit.points, last)] = fit.points.in_data_order(fit.points.states[last])
    log.warn(*fit.warnings)
    return table([list(columns), *zip(*(values.tolist() for values in columns.values()), strict=True)])


@cell_function(_GROUP, model=MODEL_HELP)
def curves(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """For charts, 42 rows by 32 columns: for up to 8 isotherms, a name over the points' x and y and the curve's."""
    fit = remembered(data, solute, options).fit(model)
    every = find_series(fit.points)
    columns: list[list[Cell]] = []
    for series in largest_series(every):
        members = np.flatnonzero(series.members)
        shown = members[np.linspace(0, len(members) - 1, min(len(members), CURVE_POINTS)).round().astype(int)]
        if len(shown) < len(members):
            log.warn(f"Of the {len(members)} points of {series.name}, an even sample of {len(shown)} is given.")
        curve = curve_of(fit, series)
        known = ~np.isnan(curve)
        numbers = (fit.points.states[series.along][shown], fit.points.measured[shown])
        for position, values in enumerate((*numbers, series.x[known], curve[known])):
            columns.append(["" if position else series.name, *values.tolist()])
    if len(every) > MOST_SERIES:
        log.warn(f"Of {len(every)} series, the {MOST_SERIES} largest are given.")
    columns += [[""] * (CURVE_POINTS + 1)] * (4 * MOST_SERIES - len(columns))
    rows = list(zip_longest(*columns))
    return table([*rows, *[[""]] * (CURVE_POINTS + 1 - len(rows))])


FUNCTIONS = (points, curves)
