"""Cell functions that evaluate a CO2 model from given constants."""

from collections.abc import Iterable

import numpy as np

from xlsolub.cells import Grid
from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, possible_solubility
from xlsolub.fitting.scoring import GivenConstants
from xlsolub.fitting.states import make_query
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, number, pairs, solute_from, text
from xlsolub.functions.table import Argument, CellFunction, argument, cell_function
from xlsolub.models.catalogue import MODELS, find_model
from xlsolub.models.model import Equation, Model, Setup, States
from xlsolub.options import make_options, split_reading_options
from xlsolub.properties import co2, concentration
from xlsolub.properties.solute import Solute, make_solute

_GROUPS = {"density": "Density models", "cosolvent": "Cosolvent models", "eos": "Equations of state"}
_IN_GRAMS_PER_LITRE = "chrastil_gl"
NO_ANSWER = f"{NO_SOLUBILITY}; check the constants' order and units"


def given_equation(model: Model, params: Grid, solute: Solute, options: Grid | None) -> tuple[Equation, Floats]:
    """A model's equation and its given constants. The options may be those of the fit that gave them."""
    given = GivenConstants(params)
    chosen = make_options(split_reading_options(pairs("options", options))[1])
    equation = model.build(Setup(solute, chosen, count=len(given)))
    values = given.for_equation(equation, model)
    log.warn(*filter(None, (model.caution, *equation.notes)))
    return equation, values


def checked_states(cells: Broadcast, equation: Equation, names: Iterable[str]) -> States:
    states = cells.checked(make_query({name: cells.values[name] for name in names}))
    cells.refuse(equation.out_of_reach(states))
    return states


def _evaluate(
    model: Model, state: dict[str, Grid | None], params: Grid, solute: Solute, options: Grid | None = None
) -> Grid:
    equation, values = given_equation(model, params, solute, options)
    cells = Broadcast(state)
    states = checked_states(cells, equation, cells.values)
    with np.errstate(all="ignore"):
        y = possible_solubility(equation.ln_solubility(values, states))
    log.warn(*equation.cautions(values, states, y))
    return cells.result(y, NO_ANSWER)


def _chrastil_gl(rho: Grid, T: Grid, params: Grid) -> Grid:
    # The molar mass cancels between y and g/L, so any value serves.
    model = MODELS[_IN_GRAMS_PER_LITRE]
    equation = model.build(Setup(Solute(Mw=co2.MW)))
    values = GivenConstants(params).for_equation(equation, model)
    cells = Broadcast({"rho": rho, "T": T})
    states = cells.checked(make_query(cells.values))
    with np.errstate(all="ignore"):
        y = possible_solubility(equation.ln_solubility(values, states))
    c = concentration.from_mole_fraction(y, "g/L", co2.MW, states["rho"])
    return cells.result(np.where(c < 1e4, c, np.nan), NO_ANSWER)


def need_arguments(model: Model) -> list[Argument]:
    """An argument for each property of the solute that a model needs."""
    return [Argument(need.name, f"The solute's {need.meaning}{need.in_unit}.") for need in model.needs]


def needed_solute(model: Model, given: dict[str, Grid | None]) -> Solute:
    """The solute that those arguments describe. They are taken out of `given`."""
    return make_solute({need.name: number(need.name, given.pop(need.name) or [[None]]) for need in model.needs})


def _model_function(model: Model) -> CellFunction:
    name, group = f"SOLUB_{model.id.upper()}", _GROUPS[model.family]
    listed = ", ".join(model.parameters) + (", then A0, B0 if Psub is fitted" if model.whole_solute else "")
    params = argument("params", help=f"{listed}: a row or a column, such as SOLUB_FIT gives.")
    leading = (*map(argument, model.state), params)
    if model.id == _IN_GRAMS_PER_LITRE:
        return CellFunction(name, f"Solubility in g/L: {model.equation}", leading, _chrastil_gl, group)
    trailing = (argument("solute"), argument("options", optional=True)) if model.whole_solute else need_arguments(model)

    def run(*grids: Grid) -> Grid:
        given: dict[str, Grid | None] = {one.name: grid for one, grid in zip((*leading, *trailing), grids, strict=True)}
        solute = solute_from(given["solute"]) if model.whole_solute else needed_solute(model, given)
        state = {name: given[name] for name in model.state}
        return _evaluate(model, state, grids[len(model.state)], solute, given.get("options"))

    summary = f"Mole fraction by {model.name}" + ("." if model.whole_solute else f": {model.equation}")
    return CellFunction(name, summary, (*leading, *trailing), run, group)


@cell_function("Given constants")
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
        raise InputError(f"{found.id} is for liquid solvents: use SOLUB_{found.id.upper()}.")
    if (x_cosolvent is not None) != ("x_cosolvent" in found.state):
        raise InputError(f"{found.id} {'needs' if x_cosolvent is None else 'does not take'} x_cosolvent.")
    return _evaluate(found, {"T": T, "P": P, "x_cosolvent": x_cosolvent}, params, solute_from(solute), options)


FUNCTIONS = (eval_, *(_model_function(model) for model in MODELS.values() if model.family in _GROUPS))
