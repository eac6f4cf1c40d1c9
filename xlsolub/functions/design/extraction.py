"""Cell functions that answer an extraction's design questions."""

from typing import Any

from xlsolub.cells import Grid
from xlsolub.design import enthalpy
from xlsolub.design import extraction as answers
from xlsolub.design.answer import AnswerTable, Row
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import pop_options, single, table
from xlsolub.functions.cache import CachedProblem
from xlsolub.functions.design.asking import GROUP, USES, Maybe, question
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import from_problem, options_of_fit
from xlsolub.presentation.answers import table_cells
from xlsolub.units import Units

_HELP = {
    "model": MODEL_HELP,
    "y": "The target mole fraction.",
    "T1": "One isotherm in K; the coldest measured one if omitted.",
    "T2": "The other isotherm in K; the hottest measured one if omitted.",
    "T_min": "The lowest temperature allowed, in K. Each limit defaults to the measured range.",
    "T_max": "The highest temperature allowed, in K.",
    "P_min": "The lowest pressure allowed, in bar.",
    "P_max": "The highest pressure allowed, in bar.",
    "T_separator": "The separator's temperature in K. With no separator, all of the solute is taken to drop out.",
    "P_separator": "The separator's pressure in bar.",
}
_ENTHALPY_COLUMNS = (
    Row("label", "Quantity"),
    Row("value", "Value"),
    Row("standard_error", "Standard error"),
    Row("unit", "Unit"),
    Row("messages", "Note"),
)
_AGAIN = "The apparent value above, under its earlier label."
_EXTRACTOR_HELP = {"T": "The extractor's temperature in K.", "P": "The extractor's pressure in bar."}


@cell_function(GROUP, uses=USES, **_HELP)
def pressure_for(
    data: Grid,
    y: Grid,
    T: Grid,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    x_cosolvent: Maybe = None,
) -> Grid:
    """The lowest pressure in bar at which the solubility in CO2 at T equals the target y."""
    with question(data, model, solute, options) as asked:
        return asked.each(answers.pressure_for, y=y, T=T, x_cosolvent=x_cosolvent)


@cell_function(GROUP, uses=USES, **_HELP)
def crossover_pressure(
    data: Grid,
    T1: Maybe = None,
    T2: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    x_cosolvent: Maybe = None,
) -> Grid:
    """The pressure in bar at which the hotter of two isotherms rises through the colder. See SOLUB_CROSSOVER."""

    def explained(fit: Fit, *, units: Units, **given: Any) -> float:
        found = answers.crossover_pressure(fit, units=units, **given)
        span = f"{found.low:.4g} to {found.high:.4g} {units.P.name}"
        log.warn(f"The crossover is at {found:.4g} {units.P.name} (95%: {span}). {found.note}")
        return found

    with question(data, model, solute, options) as asked:
        return asked.each(explained, T1=T1, T2=T2, x_cosolvent=x_cosolvent)


@cell_function(GROUP, uses=USES, **_HELP)
def crossover(
    data: Grid,
    T1: Maybe = None,
    T2: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    x_cosolvent: Maybe = None,
) -> Grid:
    """The crossover pressure as a labelled table, with its 95% interval and what holds above it."""
    with question(data, model, solute, options) as asked:
        return asked.table(answers.crossover_pressure, T1=T1, T2=T2, x_cosolvent=x_cosolvent)


@cell_function(GROUP, uses=USES, **_HELP)
def best_conditions(
    data: Grid,
    T_min: Maybe = None,
    T_max: Maybe = None,
    P_min: Maybe = None,
    P_max: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    x_cosolvent: Maybe = None,
) -> Grid:
    """The T and P of highest solubility in CO2 within limits, as a labelled table with its 95% interval."""
    limits = {"T_min": T_min, "T_max": T_max, "P_min": P_min, "P_max": P_max}
    with question(data, model, solute, options) as asked:
        return asked.table(answers.best_conditions, **limits, x_cosolvent=x_cosolvent)


@cell_function(GROUP, uses=USES, **_HELP, **_EXTRACTOR_HELP)
def co2_requirement(
    data: Grid,
    T: Grid,
    P: Grid,
    T_separator: Maybe = None,
    P_separator: Maybe = None,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    x_cosolvent: Maybe = None,
) -> Grid:
    """kg of CO2 for each kg of solute recovered, at saturation in the extractor and the separator. Needs Mw."""
    separator = {"T_separator": T_separator, "P_separator": P_separator}
    with question(data, model, solute, options) as asked:
        return asked.each(answers.co2_requirement, T=T, P=P, **separator, x_cosolvent=x_cosolvent)


@cell_function(
    GROUP,
    uses=USES,
    **_HELP,
    **_EXTRACTOR_HELP,
    production="The solute to be recovered, in kg/h.",
    saturation="The loading that the CO2 reaches, as a fraction of the solubility; 1 if omitted.",
    options="Such as units=C, MPa, t/h. Here it also takes model=chrastil and x_cosolvent=0.03.",
)
def extraction(
    data: Grid,
    T: Grid,
    P: Grid,
    production: Grid,
    T_separator: Maybe = None,
    P_separator: Maybe = None,
    saturation: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
) -> Grid:
    """The loading, what a separator leaves, and the CO2 flow with its 95% range, as a labelled table."""
    options, (model, x_cosolvent) = pop_options(options, "model", "x_cosolvent")
    plant = {"T_separator": T_separator, "P_separator": P_separator, "saturation": saturation}
    with question(data, model, solute, options) as asked:
        rows = asked.table(answers.extraction, T=T, P=P, production=production, **plant, x_cosolvent=x_cosolvent)
    return table([*rows, *(("Warning", asked.units.render(message)) for message in asked.fit.messages)])


def _options_of_enthalpies(entry: CachedProblem, _: Maybe) -> set[str]:
    points = entry.problem.points
    return options_of_fit(entry, None) if points.medium.composition_varies else points.used_options


@cell_function(
    GROUP, uses=from_problem(_options_of_enthalpies), f1="For mixed liquid solvents: the fraction of solvent 1."
)
def enthalpies(
    data: Grid,
    solute: Maybe = None,
    options: Maybe = None,
    f1: Maybe = None,
    f2: Maybe = None,
) -> Grid:
    """Apparent total, sublimation and solvation enthalpies in CO2, or a liquid's enthalpy and entropy of solution."""
    given: dict[str, Any] = {name: single(name, grid) for name, grid in (("f1", f1), ("f2", f2)) if grid is not None}
    with question(data, None, solute, options) as asked:
        found = enthalpy.enthalpies(asked.fit, **given, units=asked.units)
    records = [vars(row) for row in found.rows()]
    records += [one | {"label": enthalpy.EARLIER_LABELS[one["key"]], "messages": _AGAIN} for one in records]
    return table_cells(AnswerTable(_ENTHALPY_COLUMNS, records), asked.units)


FUNCTIONS = (pressure_for, crossover_pressure, crossover, best_conditions, co2_requirement, extraction, enthalpies)
