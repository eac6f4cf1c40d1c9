"""The pasted points and a fit's curves, as tables."""

from itertools import zip_longest

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.dataset import Ints
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.library import LIBRARY, no_points
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, table
from xlsolub.functions.cache import cached_problem
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.presentation.chart_series import CURVE_POINTS, curve_of, find_series, largest_series, omission
from xlsolub.presentation.describing import state_heading
from xlsolub.units import Units, units_for

GROUP = "Fitting"
_MOST_CURVES = 8


def fit_and_units(
    data: Grid, model: Grid | None, solute: Grid | None, options: Grid | None, *, needs_points: bool = True
) -> tuple[Fit, Units]:
    fit = cached_problem(data, solute, options).fit(model)
    if needs_points and fit.model == LIBRARY:  # its points are computed
        raise no_points(fit.data.name or "")
    return fit, units_for(fit, display_options(options).units)


def even_sample(count: int, most: int) -> Ints:
    """Positions among so many, with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


@cell_function(GROUP, model=MODEL_HELP)
def points(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """The points as they were read, with the fit's value and deviation at each."""
    fit, units = fit_and_units(data, model, solute, options)
    read = fit.data
    states = {name: fit.points.in_data_order(values) for name, values in fit.points.states.items()}
    second, third = read.medium.arguments
    last = (*read.medium.derived, third)[0]
    columns = {
        "Row": read.rows,
        state_heading(fit.points, "T", units): units.show("T", states.get("T", np.full(len(read), np.nan))),
        state_heading(fit.points, second, units): units.show(second, states[second]),
        f"{read.symbol} measured ({units.unit})": units.solubility(read.solubility, states),
        f"{read.symbol} calculated": units.solubility(fit.calculated, states),
        "Deviation (%)": fit.deviations,
        state_heading(fit.points, last): states[last],
    }
    log.warn(*map(units.reword, fit.warnings), *units.assumptions)
    return table([list(columns), *zip(*(values.tolist() for values in columns.values()), strict=True)])


@cell_function(GROUP, model=MODEL_HELP)
def curves(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """For charts, 42 rows by 32 columns: for up to 8 isotherms, a name over the points' x and y and the curve's."""
    fit, units = fit_and_units(data, model, solute, options)
    every = [series for series in find_series(fit.points) if series.members.any()]
    drawn = largest_series(every, _MOST_CURVES)
    measured = units.solubility(fit.points.measured, fit.points.states)
    columns: list[list[Cell]] = []
    for series in drawn:
        members, name = np.flatnonzero(series.members), series.label(units)
        shown = members[even_sample(len(members), CURVE_POINTS)]
        if len(shown) < len(members):
            log.warn(f"Of the {len(members)} points of {name}, an even sample of {len(shown)} is given.")
        curve = units.solubility(curve_of(fit, series), series.curve)
        known = ~np.isnan(curve)
        x, curve_x = (units.show(series.along, x) for x in (fit.points.states[series.along], series.x))
        for position, values in enumerate((x[shown], measured[shown], curve_x[known], curve[known])):
            columns.append(["" if position else name, *values.tolist()])
    log.warn(*filter(None, [omission(every, drawn, units)]), *units.assumptions)
    columns += [[""] * (CURVE_POINTS + 1)] * (4 * _MOST_CURVES - len(columns))
    rows = list(zip_longest(*columns))
    return table([*rows, *[[""]] * (CURVE_POINTS + 1 - len(rows))])
