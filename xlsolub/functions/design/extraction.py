"""Cell functions that answer an extraction's design questions."""

from dataclasses import astuple

from xlsolub.cells import Grid
from xlsolub.design import enthalpy, extraction
from xlsolub.functions.arguments import table
from xlsolub.functions.cache import remembered
from xlsolub.functions.design.asking import GROUP, Maybe, asking, each, numbers
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function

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
    with asking(data, model, solute, options) as asked:
        return each(extraction.pressure_for, asked, y=y, T=T, x_cosolvent=x_cosolvent)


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
    """The pressure in bar above which heating raises the solubility in CO2: where two isotherms cross."""
    with asking(data, model, solute, options) as asked:
        return each(extraction.crossover_pressure, asked, T1=T1, T2=T2, x_cosolvent=x_cosolvent)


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
    limits = numbers(T_min=T_min, T_max=T_max, P_min=P_min, P_max=P_max, x_cosolvent=x_cosolvent)
    with asking(data, model, solute, options) as (fit, extrapolate):
        best = extraction.best_conditions(fit, **limits, extrapolate=extrapolate)
    labels = ("T (K)", "P (bar)", "y (mole fraction)", "95% low", "95% high", "Note")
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
    with asking(data, model, solute, options) as asked:
        return each(extraction.co2_requirement, asked, T=T, P=P, **separator, x_cosolvent=x_cosolvent)


@cell_function(GROUP, f1="For mixed liquid solvents: the fraction of solvent 1.")
def enthalpies(
    data: Grid,
    solute: Maybe = None,
    options: Maybe = None,
    f1: Maybe = None,
    f2: Maybe = None,
) -> Grid:
    """Total, sublimation and solvation enthalpies in CO2, or a liquid's enthalpy and entropy of solution."""
    found = enthalpy.enthalpies(remembered(data, solute, options).fit(None), **numbers(f1=f1, f2=f2))
    rows = ((enthalpy.LABELS[name], one.value, one.standard_error, one.unit) for name, one in found.items())
    return table([("Quantity", "Value", "Standard error", "Unit"), *rows])


FUNCTIONS = (pressure_for, crossover_pressure, best_conditions, co2_requirement, enthalpies)
