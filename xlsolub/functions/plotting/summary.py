"""What a report's first page says, for a sheet."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.library import LIBRARY
from xlsolub.functions.arguments import table
from xlsolub.functions.plotting.points import GROUP, fit_and_units
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.presentation.describing import state_heading
from xlsolub.presentation.summary import subject, summary_lines
from xlsolub.units import Units

SUMMARY_SIZE = (40, 5)  # room for all of it
_FIGURES = 5


def range_label(name: str) -> str:
    return f"Range of {name}"


def _ranges(fit: Fit, units: Units) -> Iterator[Sequence[Cell]]:
    """Each quantity's heading, least, usual and greatest value. The usual ones are those of one measured point."""
    points = fit.points
    middle = np.flatnonzero(points.isotherm == points.n_isotherms // 2)
    usual = middle[2 * len(middle) // 3]
    columns = {"solubility": (f"{fit.data.symbol} ({units.unit})", units.solubility(points.measured, points.states))}
    for name in points.medium.free:
        columns[name] = state_heading(points, name, units), units.show(name, points.states[name])
    for name, (heading, values) in columns.items():
        ends = (values.min(), values[usual], values.max())
        yield range_label(name), heading, *(float(f"{value:.{_FIGURES}g}") for value in ends)


@cell_function(GROUP, uses=(FIT, "units"), model=MODEL_HELP)
def summary(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """How well the solubility is known, in a few lines; each quantity's least, usual and greatest value; warnings."""
    fit, units = fit_and_units(data, model, solute, options, needs_points=False)
    lines = summary_lines(fit, units)
    if fit.model == LIBRARY:  # its own points are computed, and must not be told of as measured
        lines[:2] = [("Data", f"{fit.n_points} published points, of which the library keeps only constants.")]
    lines = [("Subject", subject(fit)), *lines, ("Predicted by", f"{fit.description[0].upper()}{fit.description[1:]}.")]
    warnings = (*map(units.reword, fit.warnings), *units.assumptions)
    return table([*lines, *_ranges(fit, units), *(("Warning", warning) for warning in warnings)])
