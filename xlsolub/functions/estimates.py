"""Cell functions for few measurements or none: an estimate with its interval, and the library."""

import numpy as np

from xlsolub.cells import Grid, without_blank_tail
from xlsolub.errors import NotApplicableError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY
from xlsolub.fitting.predictors.library import library_rows
from xlsolub.fitting.predictors.population import too_far
from xlsolub.fitting.states import query_like
from xlsolub.functions.arguments import UNITS_HELP, Broadcast, display_options, pop_options, table, text, units_only
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.predictions import guard_range
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT
from xlsolub.learned.co2 import library as solutes
from xlsolub.units import units_for

_GROUP = "Predicting"


@cell_function(
    _GROUP,
    uses=(FIT, "units", "extrapolate", "level"),
    data="One measured point or more, with the header row; or a name from SOLUB_LIBRARY().",
    P="Pressure in bar, absolute. For liquid data: f1, the fraction of solvent 1.",
    options="Such as units=C, MPa, g/kg; level=0.9. Here it also takes model, x_cosolvent and f2.",
)
def estimate(data: Grid, T: Grid, P: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """Solubility, and the low and high ends of its 95% interval, side by side. It also extrapolates."""
    options, (model, x_cosolvent, f2) = pop_options(options, "model", "x_cosolvent", "f2")
    fit, shown = cached_fit(data, model, solute, options), display_options(options)
    second = fit.system.medium.arguments[0]
    is_needed = fit.domain.must_be_given(second)  # one solvent has no fraction
    given = {"T": T, second: P if is_needed or without_blank_tail(P) else None, "x_cosolvent": x_cosolvent, "f2": f2}
    cells = Broadcast(given, units_for(fit, shown.units))
    states = cells.checked(query_like(fit.domain, cells.values))
    cells.refuse(too_far(fit, states), "#N/A")
    guard_range(fit, cells, states, shown.extrapolate or fit.estimates_beyond)
    value, low, high = fit.solubility_at(states), *fit.bounds_at(states, shown.level)
    cells.refuse_where(np.isnan(value), NO_SOLUBILITY)
    if not fit.has_interval:
        results = [cells.units.solubility(one, states) for one in (value, low, high)]
        return cells.side_by_side(results, "the constants have no interval without the paper's AARD")
    cells.refuse_where(np.isnan(low), "the interval has no limits, so the value is unknown")
    results = [cells.units.solubility(one, states) for one in (value, low, high)]
    return cells.side_by_side(results, "the interval exceeds any possible solubility, so it has no high end")


@cell_function(
    _GROUP,
    uses=("units", "T_unit", "P_unit"),
    search="Part of a name, a CAS number or an InChIKey. If omitted: all.",
    options=UNITS_HELP,
)
def library(search: Grid | None = None, options: Grid | None = None) -> Grid:
    """The solutes in CO2 whose name can be given as data: a row for each source, with its range and citation."""
    found = solutes.entries() if search is None else solutes.search(text("search", search))
    if search is not None and not found:
        raise NotApplicableError(f"No name in the library holds {text('search', search)[:60]!r}.")
    return table(library_rows(found, units_only(options)))


FUNCTIONS = (estimate, library)
