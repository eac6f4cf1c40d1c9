"""Cell functions that evaluate a CO2 model from given constants."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from xlsolub.cells import Grid
from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, possible_solubility
from xlsolub.fitting.scoring import GivenConstants
from xlsolub.fitting.states import contradictions, make_query
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, display_options, number, solute_from, text, units_without_table
from xlsolub.functions.table import Argument, Arguments, CellFunction, Use, argument, cell_function
from xlsolub.functions.used_options import argument_units
from xlsolub.models import cosolvent, density, eos
from xlsolub.models.catalogue import find_model, is_equation
from xlsolub.models.model import Equation, Model, Setup, States
from xlsolub.properties import co2, concentration
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.units import Units, convert

_GROUPS = {"density": "Density models", "cosolvent": "Cosolvent models", "eos": "Equations of state"}
_MOST_GRAMS_PER_LITRE = 1e4
Given: TypeAlias = dict[str, Grid | None]  # a cell function's arguments, by name
NO_ANSWER = f"{NO_SOLUBILITY}; check the constants' order and units"


def given_equation(
    model: Model, params: object, solute: Solute, options: Grid | None, units: Units
) -> tuple[Equation, Floats]:
    """A model's equation and its given constants. The options may be those of the fit that gave them."""
    given, chosen = GivenConstants(params), display_options(options)
    if chosen.isotherms:
        chosen = replace(chosen, isotherms=tuple(map(units.T.to_standard, chosen.isotherms)))
    equation = model.build(Setup(solute, chosen, count=len(given)))
    values = given.for_equation(equation, model)
    log.warn(*model.messages, *equation.messages, units=units)
    return equation, values


def _options_of_constants(model: Model) -> frozenset[str]:
    """Those of a model's options that say what its given constants mean. The others only steer a fit."""
    return model.own_options & {"interaction", "isotherms"}


def named_model(arguments: Arguments) -> frozenset[str]:
    """For `uses`, where given constants are those of the model that an argument names."""
    return _options_of_constants(find_model(text("model", arguments["model"] or [[None]])))


def checked_states(cells: Broadcast, equation: Equation, names: Iterable[str]) -> States:
    states = cells.checked(make_query({name: cells.values[name] for name in names}))
    cells.refuse(equation.validity(states))
    return states


def _evaluate(model: Model, solute: Solute, given: Given, in_grams_per_litre: bool = False) -> Grid:
    options, named = given.pop("options"), solute_from(given.pop("solute", None))
    units = units_without_table(options, named.Mw if in_grams_per_litre else named.with_data_mw(solute.Mw).Mw)
    with units.of_states.rendering_errors():
        equation, values = given_equation(model, given.pop("params"), solute, options, units)
    cells = Broadcast(given, units)
    states = checked_states(cells, equation, cells.values)
    with np.errstate(all="ignore"):
        y = possible_solubility(equation.ln_solubility(values, states))
    suspect = contradictions(states) if "rho" in cells.values else []
    log.warn(*suspect, *equation.result_messages(values, states, y), *units.assumptions, units=units)
    if not in_grams_per_litre:
        return cells.result(units.solubility(y, states), NO_ANSWER)
    c = concentration.from_mole_fraction(y, "g/L", solute.Mw, states["rho"])
    c = np.where(c < _MOST_GRAMS_PER_LITRE, c, np.nan)
    return cells.result(convert(c, "g/L", units.y or "g/L", concentration.in_co2(units.Mw, states["rho"])), NO_ANSWER)


def model_function(
    model: Model, summary: str, group: str, evaluate: Callable[[Model, Solute, Given], Grid], *last: Argument
) -> CellFunction:
    """A model's own cell function. It takes the state, the constants, what the model needs, and `last`."""
    arguments = [argument(name) for name in model.state]
    if model.parameters:
        listed = ", ".join(model.parameters) + (", then A0, B0 if Psub is fitted" if model.whole_solute else "")
        arguments.append(argument("params", help=f"{listed}: a row or a column, such as SOLUB_FIT gives."))
    arguments += [Argument(need.name, f"The solute's {need.meaning}{need.in_unit}.") for need in model.needs]
    arguments += last

    def run(*grids: Grid | None) -> Grid:
        given = {one.name: grid for one, grid in zip(arguments, grids, strict=True)}
        needed = {need.name: number(need.name, given.pop(need.name) or [[None]]) for need in model.needs}
        return evaluate(model, solute_from(given.pop("solute")) if model.whole_solute else make_solute(needed), given)

    uses: tuple[Use, ...] = (argument_units, *_options_of_constants(model))
    return CellFunction(f"SOLUB_{model.id.upper()}", summary, tuple(arguments), run, group, uses)


def _co2_function(model: Model) -> CellFunction:
    group = _GROUPS[model.family]
    last = (
        argument("solute", True, "Its molar mass in g/mol, or its name; only for units by mass."),
        argument("options", True, "Such as units=C, MPa, g/kg. The constants stay in the equation's own units."),
    )
    if model.id == "chrastil_gl":
        # The molar mass cancels between y and g/L, so any value serves.
        bare, solute, summary = replace(model, needs=()), Solute(Mw=co2.MW), f"Solubility in g/L: {model.equation}"
        return model_function(bare, summary, group, lambda _, __, given: _evaluate(model, solute, given, True), *last)
    if model.whole_solute:
        last = (argument("solute"), argument("options", optional=True))
        return model_function(model, f"Mole fraction by {model.name}.", group, _evaluate, *last)
    summary = f"{model.caution} Mole fraction by {model.name}: {model.equation}".strip()
    return model_function(model, summary, group, _evaluate, *last)


@cell_function("Given constants", uses=(argument_units, named_model))
def eval_(
    model: Grid,
    T: Grid,
    P: Grid,
    params: Grid,
    solute: Grid | None = None,
    options: Grid | None = None,
    x_cosolvent: Grid | None = None,
) -> Grid:
    """Mole fraction from any CO2 model and its constants, with the density looked up."""
    found = find_model(text("model", model))
    if found.family not in _GROUPS:
        use = "SOLUB_PREDICT or SOLUB_SCORE with the data" if is_equation(found.id) else f"SOLUB_{found.id.upper()}"
        raise InputError(f"{found.id} is for liquid solvents: use {use}.")
    if (x_cosolvent is not None) != ("x_cosolvent" in found.state):
        raise InputError(f"{found.id} {'needs' if x_cosolvent is None else 'does not take'} x_cosolvent.")
    given = {"T": T, "P": P, "x_cosolvent": x_cosolvent, "params": params, "options": options}
    return _evaluate(found, solute_from(solute), given)


FUNCTIONS = (eval_, *(_co2_function(model) for family in (density, cosolvent, eos) for model in family.MODELS))
