"""Cell functions on one solute in several pure solvents."""

from collections.abc import Mapping

from xlsolub.cells import Cell, Grid, without_blank_tail
from xlsolub.design.screening.batch import SCREEN_INPUTS, screen_batch
from xlsolub.design.screening.measured import Screen, screen_of
from xlsolub.design.screening.tables import route_table, solvent_table
from xlsolub.errors import InputError
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, problem_options, single, solute_from, table
from xlsolub.functions.design.asking import GROUP, Maybe
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import reading
from xlsolub.presentation.answers import labelled_cells, table_cells
from xlsolub.units import Typed, Units

_USES = (reading, "T_unit", "units", "level")
_HELP = {
    "data": "A row for each solvent: its name, the solubility and perhaps T, under a header row.",
    "T": "Temperature in K; the table's own if omitted.",
    "T_hot": "Where cooling starts, in K; if omitted, the table's usual hottest, or 60 °C.",
    "T_cold": "Where it ends, in K; if omitted, the table's usual coldest, or 5 °C.",
}


def _typed(name: str, grid: Maybe) -> Typed | None:
    cell: Cell = None if grid is None else single(name, grid)
    return cell if cell is None or isinstance(cell, float) else str(cell)


def measured_screen(data: Grid, solute: Maybe, options: Maybe, T: Typed | None) -> tuple[Screen, Units, float]:
    if not (block := without_blank_tail(data)):
        raise InputError("The data range is empty. Paste the solvents and their solubilities, with a header row.")
    shown = display_options(options)
    given = problem_options(options)
    return *screen_of(block, solute_from(solute), given, shown.units, T), shown.level


def batch_cells(data: Grid, typed: Mapping[str, object], solute: Maybe, options: Maybe) -> Grid:
    """SOLUB_CRYSTALLISER's table from a screen."""
    measured, units, _ = measured_screen(data, solute, options, None)
    rows = [*screen_batch(measured, typed, units).rows(), *SCREEN_INPUTS.rows(typed, units)]
    log.warn(*measured.messages, units=units)
    warned = (("Warning", units.render(message)) for message in measured.warnings)
    return table([*labelled_cells(rows, units), *warned])


@cell_function(GROUP, uses=_USES, **_HELP)
def screen(data: Grid, T: Maybe = None, solute: Maybe = None, options: Maybe = None) -> Grid:
    """80 solvents ranked from three or more measured, with intervals and which to measure next. In mg/mL, given Mw."""
    measured, units, level = measured_screen(data, solute, options, _typed("T", T))
    found = solvent_table(measured, _typed("T", T), units, level)
    log.warn(*found.warnings, *found.messages, units=units)
    return table_cells(found.table(), units)


@cell_function(GROUP, uses=_USES, **_HELP)
def crystal_routes(
    data: Grid, T_hot: Maybe = None, T_cold: Maybe = None, solute: Maybe = None, options: Maybe = None
) -> Grid:
    """Cooling and antisolvent routes from a screen, by the low end of their yield; then candidates to measure."""
    measured, units, level = measured_screen(data, solute, options, None)
    found = route_table(measured, _typed("T_hot", T_hot), _typed("T_cold", T_cold), units, level)
    log.warn(*found.messages, units=units)
    return table_cells(found.table(), units)
