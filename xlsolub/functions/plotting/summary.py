"""What a report's first page says, for a sheet."""

from collections.abc import Iterator, Sequence

from xlsolub.cells import Cell, Grid
from xlsolub.design.answer import SOLUBILITY
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import table
from xlsolub.functions.plotting.points import GROUP, fit_and_units
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT_WITH_ERRORS
from xlsolub.presentation.describing import extents
from xlsolub.presentation.summary import predicted_by, subject, summary_lines
from xlsolub.units import Units

SUMMARY_SIZE = (40, 5)  # room for all of it
_FIGURES = 5


def range_label(name: str) -> str:
    return f"Range of {name}"


def solvent_label(number: int) -> str:
    return f"Solvent {number}"


def _ranges(fit: Fit, units: Units) -> Iterator[Sequence[Cell]]:
    """Each quantity's heading, and its least, usual and greatest value."""
    found = extents(fit, units)
    for name in (SOLUBILITY, *fit.domain.medium.free):
        ends = (found[name].least, found[name].usual, found[name].greatest)
        yield range_label(name), found[name].heading, *(float(f"{value:.{_FIGURES}g}") for value in ends)


@cell_function(GROUP, uses=(FIT_WITH_ERRORS, "units"), model=MODEL_HELP)
def summary(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """How well the solubility is known, in a few lines; each quantity's least, usual and greatest value; warnings;
    the solvents."""
    fit, units = fit_and_units(data, model, solute, options)
    lines = [("Subject", subject(fit)), *summary_lines(fit, units), ("Predicted by", predicted_by(fit))]
    messages = (*fit.messages, *units.assumptions)
    log.warn(*messages, units=units)
    warnings = (("Warning", units.render(message)) for message in messages)
    solvents = ((solvent_label(number), name) for number, name in enumerate(fit.system.solvents, start=1))
    return table([*lines, *_ranges(fit, units), *warnings, *solvents])
