"""The pasted points and a fit's curves, as tables."""

import numpy as np

from xlsolub.cells import Grid
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, table
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.plotting.figure import MOST_CURVES, curve_cells
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.presentation.describing import state_heading
from xlsolub.presentation.figures.fitted import FitFigures
from xlsolub.units import Units, units_for

GROUP = "Fitting"


def fit_and_units(data: Grid, model: Grid | None, solute: Grid | None, options: Grid | None) -> tuple[Fit, Units]:
    fit = cached_fit(data, model, solute, options)
    return fit, units_for(fit, display_options(options).units)


@cell_function(GROUP, uses=(FIT, "units"), model=MODEL_HELP)
def points(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """The points as they were read, with the fit's value and deviation at each."""
    fit, units = fit_and_units(data, model, solute, options)
    read = fit.points.data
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
    log.warn(*fit.messages, *units.assumptions, units=units)
    return table([list(columns), *zip(*(values.tolist() for values in columns.values()), strict=True)])


@cell_function(GROUP, uses=(FIT, "units"), model=MODEL_HELP)
def curves(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """For charts, 42 rows by 32 columns: for up to 8 isotherms, a name over the points' x and y and the curve's."""
    fit, units = fit_and_units(data, model, solute, options)
    _ = fit.points  # refuses a predictor that has none
    figures = FitFigures(fit, units, MOST_CURVES, with_excluded=False)
    cells = curve_cells(figures.isotherms(estimates=False))
    log.warn(*figures.omission, *units.assumptions, units=units)
    return cells
