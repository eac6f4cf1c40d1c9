"""Cell functions that say what to measure next."""

from typing import Any

from xlsolub.cells import Grid, without_blank_tail
from xlsolub.design import planning
from xlsolub.design.answer import AnswerTable
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, single
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.design.asking import GROUP, Maybe, question
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.presentation.answers import labelled_cells, table_cells
from xlsolub.units import make_units, units_for

_USES = (FIT, "units")


@cell_function(GROUP, uses=_USES, model=MODEL_HELP)
def next_measurement(data: Grid, model: Maybe = None, solute: Maybe = None, options: Maybe = None) -> Grid:
    """The state in the measured range where one more point would narrow the intervals most."""
    with question(data, model, solute, options) as asked:
        return labelled_cells(planning.next_measurement(asked.fit, units=asked.units).rows(), asked.units)


@cell_function(
    GROUP,
    uses=_USES,
    n="How many states to plan.",
    T_min="The lowest temperature allowed, in K.",
    T_max="The highest temperature allowed, in K.",
    P_min="The lowest pressure allowed, in bar.",
    P_max="The highest pressure allowed, in bar.",
    data="The points measured so far, if any, with their header row.",
)
def plan(
    n: Grid,
    T_min: Grid,
    T_max: Grid,
    P_min: Grid,
    P_max: Grid,
    data: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
) -> Grid:
    """The next n states to measure in CO2, grouped by temperature, with the 95% interval to expect after each."""
    grids = {"n": n, "T_min": T_min, "T_max": T_max, "P_min": P_min, "P_max": P_max}
    given: dict[str, Any] = {name: single(name, grid) for name, grid in grids.items()}
    fit = cached_fit(data, None, solute, options) if data and without_blank_tail(data) else None
    wanted = display_options(options).units
    units = make_units(wanted) if fit is None else units_for(fit, wanted)
    if fit and fit.without_cosolvent is not fit:
        log.warn("This plan is for pure CO2. For the cosolvent, use SOLUB_NEXT_MEASUREMENT.")
    planned = planning.plan_measurements(**given, fit=fit, units=units)
    return table_cells(AnswerTable(planning.PLAN_COLUMNS, planned), units)


FUNCTIONS = (next_measurement, plan)
