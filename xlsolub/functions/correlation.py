"""Cell functions that give a solubility paper's tables, for each solvent or each composition of a mixture."""

from xlsolub.cells import Grid, is_blank, without_blank_tail
from xlsolub.design.correlation.fits import USED_OPTIONS, Correlation
from xlsolub.design.correlation.series import SeriesTable, read_series
from xlsolub.design.correlation.thermodynamics import APPARENT, dissolution_table
from xlsolub.errors import InputError
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, problem_options, solute_from, text
from xlsolub.functions.table import Use, cell_function
from xlsolub.functions.used_options import reading
from xlsolub.options import Scope, option_names
from xlsolub.presentation.answers import table_cells
from xlsolub.units import Units

_GROUP = "Fitting"
_TABLES = {"constants": Correlation.constants_table, "points": Correlation.points_table}
_USES: tuple[Use, ...] = (reading, "T_unit", "units", "weighted", *option_names(Scope.POINTS))
_HELP = {
    "data": "Solubilities at several temperatures in one solvent, many, or a mixture, with their header row.",
    "models": "Ids such as apelblat, nrtl, as text or a range. If omitted, all that the solute's properties allow.",
    "solute": "Such as Tm=440; Hfus=27; Mw=180, in K, kJ/mol and g/mol; or a two-column range of names and values.",
    "table": "constants (the default), or points for the calculated beside the measured values.",
}


def _series(data: Grid, solute: Grid | None, options: Grid | None, **more: object) -> tuple[SeriesTable, Units]:
    if not (block := without_blank_tail(data)):
        raise InputError("The data range is empty. Paste the measured points, with their header row.")
    table = read_series(block, solute_from(solute), problem_options(options) | more)
    return table, table.units(display_options(options).units)


@cell_function(_GROUP, uses=(*_USES, *USED_OPTIONS), **_HELP)
def correlate(
    data: Grid,
    models: Grid | None = None,
    solute: Grid | None = None,
    options: Grid | None = None,
    table: Grid | None = None,
) -> Grid:
    """Constants, AARD and RMSD of van't Hoff, Apelblat, λh and the activity models, for each solvent or composition."""
    which = "constants" if table is None else text("table", table).strip().lower()
    if which not in _TABLES:
        raise InputError(f"table is {which[:40]!r}; choose from {', '.join(_TABLES)}.")
    names = [text("models", [[cell]]) for row in models or () for cell in row if not is_blank(cell)]
    series, units = _series(data, solute, options, **({"models": " , ".join(names)} if names else {}))
    with units.of_states.rendering_errors():
        found = Correlation(series)
    log.warn(*found.messages, *units.assumptions, units=units)
    return table_cells(_TABLES[which](found, units), units)


@cell_function(_GROUP, uses=_USES, **_HELP)
def dissolution(data: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """Apparent ΔH, ΔG and ΔS of dissolution and their shares, for each solvent or composition, at its mean T."""
    series, units = _series(data, solute, options)
    found = dissolution_table(series, units)
    log.warn(*series.messages, APPARENT, units=units)
    return table_cells(found, units)


FUNCTIONS = (correlate, dissolution)
