"""Cell functions that answer design questions from pasted data."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.dataset import FRACTIONS
from xlsolub.design import crystallisation, enthalpy, extraction, planning
from xlsolub.errors import ExtrapolationWarning, InputError
from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, number, table
from xlsolub.functions.cache import remembered
from xlsolub.functions.predictions import MODEL_HELP, display_options
from xlsolub.functions.table import cell_function

_GROUP = "Design"
_MOST_ANSWERS = 2000
_HELP = {
    "model": MODEL_HELP,
    "y": "The target mole fraction.",
    "x": "The target solubility, in the unit of the data.",
    "T1": "One isotherm in K; the coldest measured one if omitted.",
    "T2": "The other isotherm in K; the hottest measured one if omitted.",
    "T_min": "The lowest temperature allowed, in K. Each limit defaults to the measured range.",
    "T_max": "The highest temperature allowed, in K.",
    "P_min": "The lowest pressure allowed, in bar.",
    "P_max": "The highest pressure allowed, in bar.",
    "T_separator": "The separator's temperature in K. With no separator, all of the solute is taken to drop out.",
    "P_separator": "The separator's pressure in bar.",
    "T_start": "The saturated solution's temperature in K.",
    "T_end": "The final temperature in K; unchanged if omitted.",
    "f1_start": "The fraction of solvent 1 at the start, on the basis of the data.",
    "f1_end": "The fraction of solvent 1 after adding solvent; unchanged if omitted.",
    "f2_start": "The fraction of solvent 2 at the start; only for three solvents.",
    "f2_end": "The fraction of solvent 2 at the end; only for three solvents.",
    "f3": "The fraction of solvent 3 to hold; only for three solvents.",
}
_Optional = Grid | None


@contextmanager
def _asking(data: Grid, model: _Optional, solute: _Optional, options: _Optional) -> Iterator[tuple[Fit, bool]]:
    """The fit, and whether to extrapolate. Warnings go to SOLUB_WHY."""
    fit = remembered(data, solute, options).fit(model)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ExtrapolationWarning)
        yield fit, display_options(options).extrapolate
    log.warn(*(str(one.message) for one in caught if one.category is ExtrapolationWarning), *fit.warnings)


def _each(answer: Callable[..., float], asked: tuple[Fit, bool], /, **grids: _Optional) -> Grid:
    """One answer for each cell of the ranges; one with no answer spoils only its own."""
    fit, extrapolate = asked
    cells = Broadcast(grids)
    if not cells.values:
        return [[answer(fit, extrapolate=extrapolate)]]
    rows = np.column_stack(list(cells.values.values()))
    filled = np.flatnonzero(~np.isnan(rows).any(axis=1))
    if len(filled) > _MOST_ANSWERS:
        raise InputError(f"One formula gives at most {_MOST_ANSWERS:,} design answers. Select fewer cells.")
    results = np.full(len(rows), np.nan)
    for index in filled.tolist():
        try:
            given = dict(zip(cells.values, rows[index].tolist(), strict=True))
            results[index] = answer(fit, **given, extrapolate=extrapolate)
        except InputError as error:
            cells.fail(index, error)
    return cells.result(results)


def _numbers(**grids: _Optional) -> dict[str, float]:
    return {name: number(name, grid) for name, grid in grids.items() if grid is not None}


@cell_function(_GROUP, **_HELP)
def pressure_for(
    data: Grid,
    y: Grid,
    T: Grid,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    x_cosolvent: _Optional = None,
) -> Grid:
    """The lowest pressure in bar at which the solubility in CO2 at T equals the target y."""
    with _asking(data, model, solute, options) as asked:
        return _each(extraction.pressure_for, asked, y=y, T=T, x_cosolvent=x_cosolvent)


@cell_function(_GROUP, **_HELP)
def crossover_pressure(
    data: Grid,
    T1: _Optional = None,
    T2: _Optional = None,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    x_cosolvent: _Optional = None,
) -> Grid:
    """The pressure in bar above which heating raises the solubility in CO2: where two isotherms cross."""
    with _asking(data, model, solute, options) as asked:
        return _each(extraction.crossover_pressure, asked, T1=T1, T2=T2, x_cosolvent=x_cosolvent)


@cell_function(_GROUP, **_HELP)
def best_conditions(
    data: Grid,
    T_min: _Optional = None,
    T_max: _Optional = None,
    P_min: _Optional = None,
    P_max: _Optional = None,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    x_cosolvent: _Optional = None,
) -> Grid:
    """The T and P of highest solubility in CO2 within limits, as a labelled table with its 95% interval."""
    limits = _numbers(T_min=T_min, T_max=T_max, P_min=P_min, P_max=P_max, x_cosolvent=x_cosolvent)
    with _asking(data, model, solute, options) as (fit, extrapolate):
        best = extraction.best_conditions(fit, **limits, extrapolate=extrapolate)
    labels = ("T (K)", "P (bar)", "y (mole fraction)", "95% low", "95% high", "Note")
    return table(zip(labels, astuple(best), strict=True))


@cell_function(_GROUP, **_HELP, T="The extractor's temperature in K.", P="The extractor's pressure in bar.")
def co2_requirement(
    data: Grid,
    T: Grid,
    P: Grid,
    T_separator: _Optional = None,
    P_separator: _Optional = None,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    x_cosolvent: _Optional = None,
) -> Grid:
    """kg of CO2 for each kg of solute recovered, at saturation in the extractor and the separator. Needs Mw."""
    separator = {"T_separator": T_separator, "P_separator": P_separator}
    with _asking(data, model, solute, options) as asked:
        return _each(extraction.co2_requirement, asked, T=T, P=P, **separator, x_cosolvent=x_cosolvent)


@cell_function(_GROUP, f1="For mixed liquid solvents: the fraction of solvent 1.")
def enthalpies(
    data: Grid, solute: _Optional = None, options: _Optional = None, f1: _Optional = None, f2: _Optional = None
) -> Grid:
    """Total, sublimation and solvation enthalpies in CO2, or a liquid's enthalpy and entropy of solution."""
    found = enthalpy.enthalpies(remembered(data, solute, options).fit(None), **_numbers(f1=f1, f2=f2))
    rows = ((enthalpy.LABELS[name], one.value, one.standard_error, one.unit) for name, one in found.items())
    return table([("Quantity", "Value", "Standard error", "Unit"), *rows])


@cell_function(_GROUP, **_HELP)
def next_measurement(data: Grid, model: _Optional = None, solute: _Optional = None, options: _Optional = None) -> Grid:
    """The state in the measured range where one more point would narrow the intervals most."""
    with _asking(data, model, solute, options) as (fit, _):
        found = planning.next_measurement(fit)
    rows = ((state_heading(fit.points, name), value) for name, value in found.state.items())
    return table([*rows, ("Narrows the intervals by (%)", found.narrowing)])


def _compositions(fit: Fit, found: Sequence[crystallisation.Composition]) -> Grid:
    headings: list[Cell] = [state_heading(fit.points, name) for name in FRACTIONS if name in fit.range]
    return table([[*headings, f"x ({fit.unit})"], *((*one.fractions, one.x) for one in found)])


@cell_function(_GROUP, **_HELP)
def best_composition(
    data: Grid, T: _Optional = None, model: _Optional = None, solute: _Optional = None, options: _Optional = None
) -> Grid:
    """The solvent mixture of highest solubility at T: headings, then its fractions and solubility."""
    with _asking(data, model, solute, options) as (fit, extrapolate):
        return _compositions(fit, [crystallisation.best_composition(fit, **_numbers(T=T), extrapolate=extrapolate)])


@cell_function(_GROUP, **_HELP)
def composition_for(
    data: Grid,
    x: Grid,
    T: _Optional = None,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    f3: _Optional = None,
) -> Grid:
    """The solvent mixtures that give the target solubility x at T: headings, then a row for each."""
    with _asking(data, model, solute, options) as (fit, extrapolate):
        given = _numbers(x=x, T=T, f3=f3)
        return _compositions(fit, crystallisation.composition_for(fit, **given, extrapolate=extrapolate))


@cell_function(_GROUP, **_HELP)
def crystal_yield(
    data: Grid,
    T_start: _Optional = None,
    T_end: _Optional = None,
    f1_start: _Optional = None,
    f1_end: _Optional = None,
    model: _Optional = None,
    solute: _Optional = None,
    options: _Optional = None,
    f2_start: _Optional = None,
    f2_end: _Optional = None,
) -> Grid:
    """The per cent of the solute that leaves a saturated solution on cooling, adding an antisolvent, or both."""
    fractions = {"f1_start": f1_start, "f1_end": f1_end, "f2_start": f2_start, "f2_end": f2_end}
    with _asking(data, model, solute, options) as asked:
        return _each(crystallisation.crystal_yield, asked, T_start=T_start, T_end=T_end, **fractions)


FUNCTIONS = (
    pressure_for,
    crossover_pressure,
    best_conditions,
    co2_requirement,
    best_composition,
    composition_for,
    crystal_yield,
    enthalpies,
    next_measurement,
)
