"""Cell functions for liquid solvents that need no pasted data."""

from dataclasses import replace
from functools import partial

import numpy as np

from xlsolub.cells import Grid, describe, error_in, is_blank, without_blank_tail
from xlsolub.dataset import MOLE_FRACTION
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting import pure_estimates as estimates
from xlsolub.fitting import solvent_mixtures as mixtures
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, possible_solubility
from xlsolub.fitting.scoring import GivenConstants
from xlsolub.fitting.states import make_query
from xlsolub.functions import log
from xlsolub.functions.arguments import (
    UNITS_HELP,
    Broadcast,
    display_options,
    number,
    single,
    table,
    text,
    units_only,
    units_without_table,
)
from xlsolub.functions.equations import NO_ANSWER, Given, model_function
from xlsolub.functions.table import CellFunction, argument, cell_function
from xlsolub.messages import HOW_TO_EXTRAPOLATE, Message
from xlsolub.models import liquid
from xlsolub.models.model import Model, Setup
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.properties.solvents import PROPERTIES, SOLVENTS, Solvent, find_solvent, make_solvents
from xlsolub.units import STANDARD, Units

_MODELS, _GROUP = "Liquid models", "Liquid solvents with no mixture data"
_PURE, _VOLUMES = ("x1", "x2", "x3"), ("V1", "V2")
_MODEL_HELP = {
    "x1": "The solubility in pure solvent 1, at the same temperature.",
    "x2": "The solubility in pure solvent 2.",
    "x3": "The solubility in pure solvent 3; only for three solvents.",
    "V1": "The solute's molar volume in cm³/mol, as in the fit: SOLUB_REPORT gives it.",
    "V2": "The solvent's molar volume in cm³/mol. Only V2/V1 matters.",
    "unit": "The solubility's unit, such as mol/L, if it is not a mole fraction. It allows results above 1.",
    "options": UNITS_HELP,
}
_HELP = {
    "solvents": "Two or three names in order, as cells or as 'hexane + IPA'; or a row for each solvent: "
    "name, delta, BP, VP, density, Mw, as SOLUB_SOLVENTS lays them out.",
    "pure": "The solute's mole fraction in each pure solvent, in the same order.",
    "method": "population (any solute), aromatic (hydrocarbons), or the paper's properties (the default) or delta.",
    "delta": "The solute's solubility parameter in (cal/cm³)^0.5, for the delta method; pyrene's is 10.6.",
    "options": "basis=mass or basis=volume if f1 is not a mole fraction; extrapolate=yes for untrained solvents.",
}
_BASIS_HELP = "mole, mass or volume."


def _evaluate(mixed: bool, model: Model, solute: Solute, given: Given) -> Grid:
    params, unit = given.pop("params", None), given.pop("unit", None)
    units = units_only(given.pop("options"))
    solvents = 2 if given.get("f2") is None else 3
    if "x3" in given and (given["x3"] is None) == (solvents == 3):
        raise InputError("Three solvents need both f2 and x3; two need neither.")
    constants = GivenConstants(params)
    setup = Setup(solute, count=len(constants), solvents=solvents)
    if model.volumes:
        V1, V2 = (number(name, given.pop(name) or [[None]]) for name in _VOLUMES)
        if min(V1, V2) <= 0:
            raise InputError("The molar volumes V1 and V2 must be above zero.")
        setup = replace(setup, solute=replace(solute, Vs=V1), solvent_volume=lambda: V2)
    equation = model.build(setup)
    values = constants.for_equation(equation, model)
    cells = Broadcast(given, units)
    query = mixtures.composition_query(cells.values, solvents) if mixed else make_query(cells.values)
    states = cells.checked(query)
    cells.refuse(equation.validity(states))
    with np.errstate(all="ignore"):
        x = possible_solubility(equation.ln_solubility(values, states), is_fraction=False)
    log.warn(*equation.messages, *equation.result_messages(values, states, x), units=units)
    if unit is None or text("unit", unit).lower().endswith("fraction"):
        for name in filter(states.__contains__, _PURE):
            cells.refuse_where(
                states[name] >= 1, f"{name} is not a {MOLE_FRACTION}; give the argument unit, such as mol/L"
            )
        cells.refuse_where(x >= 1, f"the result is not a {MOLE_FRACTION}; check the constants, or give unit")
    return cells.result(x, NO_ANSWER)


def _liquid_function(model: Model) -> CellFunction:
    pure, mixed = model.pure_solvents, model.for_mixtures
    taken = {"x1": pure, "x2": pure, "f2": mixed, "x3": pure, "unit": model.any_unit, "options": True}
    last = [argument(name, name not in _PURE[:2], _MODEL_HELP.get(name)) for name in taken if taken[name]]
    volumes = [argument(name, help=_MODEL_HELP[name]) for name in _VOLUMES if model.volumes]
    summary = f"Solubility by {model.name}: {model.equation.partition(';')[0]}"
    return model_function(model, summary, _MODELS, partial(_evaluate, mixed), *volumes, *last)


def _solvents(grid: Grid) -> tuple[Solvent, ...]:
    rows = without_blank_tail(grid) or [[None]]
    if len(rows) == 1:
        rows = without_blank_tail([[cell] for cell in rows[0]]) or [[None]]
    for position, (name, *properties) in enumerate(rows, start=1):
        if is_blank(name) or error_in(name):
            raise InputError(f"The name of solvent {position} {describe(name)}.")
        if len(properties) > len(PROPERTIES):
            raise InputError(f"solvents has too many columns; they are name, {', '.join(PROPERTIES)}.")
    if len(rows) == 1:
        return make_solvents(str(rows[0][0]))
    return make_solvents([dict(zip(("name", *PROPERTIES), row, strict=False)) for row in rows])


def _method(solvents: Grid, method: Grid | None, delta: Grid | None) -> estimates.Method:
    named = method and text("method", method)
    return estimates.make_method(_solvents(solvents), named, delta and single("delta", delta))


def _pure(grid: Grid, method: estimates.Method, units: Units = STANDARD) -> list[float]:
    cells = without_blank_tail([[cell] for row in grid for cell in row])
    return estimates.pure_solubilities(cells or None, method.solvents, units)


def _guard(method: estimates.Method, pure: list[float], options: Grid | None) -> None:
    beyond = method.beyond_training(pure)
    if beyond and not display_options(options).extrapolate:
        raise NotApplicableError(Message("{why}{advice}.", why=beyond[0], advice=HOW_TO_EXTRAPOLATE))
    log.warn(*estimates.messages(method, pure), *method.scope)


@cell_function(_GROUP, uses="extrapolate", **_HELP)
def mixture_constants(
    solvents: Grid, method: Grid | None = None, delta: Grid | None = None, options: Grid | None = None
) -> Grid:
    """Estimated constants of SOLUB_JOUYBAN_ACREE as a column, for mole fractions of the solvents in this order."""
    chosen = _method(solvents, method, delta)
    constants = chosen.constants().values()
    _guard(chosen, [], options)
    return [[value] for value in constants]


@cell_function(_GROUP, uses=("units", "y_unit", "basis", "extrapolate"), **_HELP)
def mixture_predict(
    f1: Grid,
    solvents: Grid,
    pure: Grid,
    method: Grid | None = None,
    delta: Grid | None = None,
    f2: Grid | None = None,
    options: Grid | None = None,
    Mw: Grid | None = None,
) -> Grid:
    """Mole fraction in a mixture, from the pure solvents alone. SOLUB_MIXTURE_CHECK says how far to trust it."""
    chosen = _method(solvents, method, delta)
    units = units_without_table(options, make_solute(number("Mw", Mw)).Mw if Mw else None, of_y=True)
    ends = _pure(pure, chosen, units)
    cells = Broadcast({"f1": f1, "f2": f2})
    query = mixtures.composition_query(cells.values, len(ends))
    cells.checked(query)
    x = estimates.estimated_solubility(chosen, ends, query, display_options(options).basis or "mole", units)
    _guard(chosen, ends, options)
    log.warn(*estimates.assumptions(units))
    return cells.result(x, NO_SOLUBILITY)


@cell_function(_GROUP, **_HELP)
def mixture_check(
    solvents: Grid, pure: Grid | None = None, method: Grid | None = None, delta: Grid | None = None
) -> Grid:
    """The warnings on an estimate from the pure solvents, as a column: the solvents' order, and its limits."""
    chosen = _method(solvents, method, delta)
    ends = _pure(pure, chosen) if pure else []
    return [[message.render()] for message in (*estimates.messages(chosen, ends), *chosen.scope)]


@cell_function("Properties and units", from_=_BASIS_HELP, to=_BASIS_HELP, **_HELP)
def convert_fractions(f1: Grid, from_: Grid, to: Grid, solvents: Grid, f2: Grid | None = None) -> Grid:
    """f1 on another basis; with three solvents, f1 and f2 side by side. Volumes are those before mixing."""
    known = _solvents(solvents)
    cells = Broadcast({"f1": f1, "f2": f2})
    query = mixtures.composition_query(cells.values, len(known))
    cells.checked(query)
    converted = mixtures.on_basis(query, known, text("from", from_), text("to", to))
    return cells.side_by_side(converted[:-1])


@cell_function("Properties and units", name="A solvent's name, such as isooctane; if omitted, all of them.")
def solvents(name: Grid | None = None) -> Grid:
    """The built-in solvents and their properties; the first 15 are those of Jouyban's paper."""
    chosen = SOLVENTS if name is None else [find_solvent(text("name", name))]
    rows = [[solvent.name, *(getattr(solvent, key) for key in PROPERTIES)] for solvent in chosen]
    headings = ["Solvent", *(f"{key}, {unit}" for key, (unit, *_) in PROPERTIES.items())]
    return table([headings, *rows] if name is None else rows)


FUNCTIONS = (
    *map(_liquid_function, liquid.MODELS),
    mixture_constants,
    mixture_predict,
    mixture_check,
    convert_fractions,
    solvents,
)
