"""Cell functions that answer an extraction's design questions."""

from dataclasses import astuple
from typing import Any

from xlsolub.cells import Cell, Grid
from xlsolub.design import enthalpy, extraction
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import single, table
from xlsolub.functions.cache import remembered
from xlsolub.functions.design.asking import GROUP, Maybe, question
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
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


@cell_function(GROUP, **_HELP)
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
        return asked.each(extraction.pressure_for, y=y, T=T, x_cosolvent=x_cosolvent)


@cell_function(GROUP, **_HELP)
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
        found = extraction.crossover_pressure(fit, units=units, **given)
        span = f"{found.low:.4g} to {found.high:.4g} {units.P.name}"
        log.warn(f"The crossover is at {found:.4g} {units.P.name} (95%: {span}). {found.note}")
        return found

    with question(data, model, solute, options) as asked:
        return asked.each(explained, T1=T1, T2=T2, x_cosolvent=x_cosolvent)


@cell_function(GROUP, **_HELP)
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
        found = asked.one(extraction.crossover_pressure, T1=T1, T2=T2, x_cosolvent=x_cosolvent)
    labels = (f"Crossover pressure ({asked.units.P.name})", "95% low", "95% high", "Note")
    values: list[Cell] = [float(found), found.low, found.high, found.note]
    return table(zip(labels, values, strict=True))


@cell_function(GROUP, **_HELP)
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
        best = asked.one(extraction.best_conditions, **limits, x_cosolvent=x_cosolvent)
    units = asked.units
    labels = (
        f"T ({units.T.name})",
        f"P ({units.P.name})",
        f"y ({units.unit})",
        "95% low",
        "95% high",
        "Note",
        "Bounded by",
    )
    return table(zip(labels, astuple(best), strict=True))


@cell_function(GROUP, **_HELP, T="The extractor's temperature in K.", P="The extractor's pressure in bar.")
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
        return asked.each(extraction.co2_requirement, T=T, P=P, **separator, x_cosolvent=x_cosolvent)


@cell_function(GROUP, f1="For mixed liquid solvents: the fraction of solvent 1.")
def enthalpies(
    data: Grid,
    solute: Maybe = None,
    options: Maybe = None,
    f1: Maybe = None,
    f2: Maybe = None,
) -> Grid:
    """Total, sublimation and solvation enthalpies in CO2, or a liquid's enthalpy and entropy of solution."""
    given: dict[str, Any] = {name: single(name, grid) for name, grid in (("f1", f1), ("f2", f2)) if grid is not None}
    found = enthalpy.enthalpies(remembered(data, solute, options).fit(None), **given)
    rows = ((enthalpy.LABELS[name], one.value, one.standard_error, one.unit) for name, one in found.items())
    return table([("Quantity", "Value", "Standard error", "Unit"), *rows])


FUNCTIONS = (pressure_for, crossover_pressure, crossover, best_conditions, co2_requirement, enthalpies)
