"""Cell functions for equations of state and solute properties."""

from collections.abc import Callable

import numpy as np

from xlsolub.cells import Cell, Grid, describe, error_in, is_blank
from xlsolub.dataset import Floats
from xlsolub.errors import CellError, InputError, NotApplicableError
from xlsolub.fitting.predictors.base import possible_solubility
from xlsolub.fitting.scoring import GivenConstants
from xlsolub.fitting.states import make_query
from xlsolub.functions import log
from xlsolub.functions.arguments import (
    UNITS_HELP,
    Broadcast,
    number,
    solute_from,
    table,
    text,
    units_only,
    units_without_table,
)
from xlsolub.functions.equations import NO_ANSWER, checked_states, given_equation, named_model
from xlsolub.functions.table import Arguments, cell_function
from xlsolub.functions.used_options import argument_units
from xlsolub.messages import Message
from xlsolub.models.catalogue import find_model
from xlsolub.models.eos.coefficients import OROUJ_C2
from xlsolub.models.eos.equation import EquationOfState
from xlsolub.models.eos.inputs import Inputs
from xlsolub.properties import estimates
from xlsolub.properties.built_in import built_in_solute, built_in_solutes
from xlsolub.properties.formula import atom_count as count_atoms
from xlsolub.properties.joback import joback_estimates
from xlsolub.properties.solute import NUMBERS, UNITS, checked_number, property_named

_GROUP, _SOLUTES = "Equations of state", "Solute properties"
_HOTTEST_SOLID = 1000.0  # K
_FUGACITY_HELP = {
    "model": "An equation of state's id, such as pr_vdw2.",
    "y": "The solute's mole fraction; 0 for infinite dilution. If omitted, the model's own solubility.",
}
_KHANSARY_HELP = {
    "n_atoms": "The number of atoms in the molecule, hydrogen included, such as SOLUB_ATOM_COUNT gives.",
    "Tb": "The normal boiling point in K. For drugs, Khansary's table uses the melting point.",
}


def _unit_of_y(arguments: Arguments) -> list[str]:
    return ["y_unit"] if arguments["y"] else []


def _fugacity(
    which: int, model: Grid, T: Grid, P: Grid, params: Grid, solute: Grid, options: Grid | None, y: Grid | None
) -> Grid:
    found = find_model(text("model", model))
    if not found.whole_solute:
        raise InputError(f"{found.id} is not an equation of state. Name one, such as pr_vdw2.")
    known = solute_from(solute)
    units = units_only(options) if y is None else units_without_table(options, known.Mw, of_y=True)
    with units.of_states.rendering_errors():
        equation, values = given_equation(found, params, known, options, units)
    assert isinstance(equation, EquationOfState)
    cells = Broadcast({"T": T, "P": P, "y": y}, units)
    states = checked_states(cells, equation, ("T", "P"))
    with np.errstate(all="ignore"):
        if y is None:
            fraction = possible_solubility(equation.ln_solubility(values, states))
            cells.refuse_where(np.isnan(fraction), NO_ANSWER)
            log.warn(*equation.result_messages(values, states, fraction), units=units)
        else:
            fraction = units.fitted_solubility(cells.values["y"], states)
            cells.refuse_where(~((fraction >= 0) & (fraction <= 1)), "y is not a mole fraction from 0 to 1")
        result = equation.fugacity(values, states, fraction)[which]
    return cells.result(result, "the equation has no fluid state; check the constants' order and units")


@cell_function(_GROUP, uses=(argument_units, named_model, _unit_of_y), **_FUGACITY_HELP)
def ln_phi(
    model: Grid, T: Grid, P: Grid, params: Grid, solute: Grid, options: Grid | None = None, y: Grid | None = None
) -> Grid:
    """The natural logarithm of the solute's fugacity coefficient in the fluid, by an equation of state."""
    return _fugacity(1, model, T, P, params, solute, options, y)


@cell_function(_GROUP, uses=(argument_units, named_model, _unit_of_y), **_FUGACITY_HELP)
def z(
    model: Grid, T: Grid, P: Grid, params: Grid, solute: Grid, options: Grid | None = None, y: Grid | None = None
) -> Grid:
    """The compressibility factor of the fluid, by an equation of state."""
    return _fugacity(0, model, T, P, params, solute, options, y)


@cell_function(
    _GROUP,
    uses=argument_units,
    params="a1, b1, a2, b2 of srk_hv or pr_hv, with or without A0 and B0 after them.",
    options=UNITS_HELP,
)
def hv_c2(T: Grid, P: Grid, params: Grid, options: Grid | None = None) -> Grid:
    """Orouj's Huron-Vidal coefficient: C2 = a1*T + b1 - (a2*T + b2)*ln(P/100 bar)."""
    given = GivenConstants(params)
    values = given.in_order(OROUJ_C2.parameters + (("A0", "B0") if len(given) == 6 else ()), "C2")
    cells = Broadcast({"T": T, "P": P}, units_only(options))
    with np.errstate(all="ignore"):
        factors = np.broadcast_arrays(*OROUJ_C2.factors(cells.checked(make_query(cells.values))))
        return cells.result(values[:4] @ np.array(factors))


@cell_function(_SOLUTES, solute="A built-in solute's name, or names beside values that give Psub or allow an estimate.")
def psub(T: Grid, solute: Grid) -> Grid:
    """The solid's sublimation pressure in Pa, from constants, a table, a built-in solute or an estimate."""
    inputs = Inputs(solute_from(solute), "Psub")
    sublimation = inputs.sublimation()
    inputs.check()
    if sublimation is None:
        raise NotApplicableError(
            "The solute has no Psub. Give constants (a fit's own as A0 and B0) or a table, "
            "or Tc, Pc, omega, Tm and Hfus for an estimate."
        )
    cells = Broadcast({"T": T})
    kelvin = cells.values["T"]
    cells.refuse_where(kelvin < 150, "T is too cold: give it in K")
    cells.refuse_where(kelvin > _HOTTEST_SOLID, "T is far above the melting point of any organic solid")
    unreached = sublimation.beyond(kelvin, sublimation.reach)
    cells.refuse_where(unreached, Message("Psub is known {span}, which does not reach this T", span=sublimation.span))
    log.warn(*inputs.messages, *sublimation.messages(kelvin))
    with np.errstate(all="ignore"):
        pascal = np.exp(sublimation.ln_at(kelvin))
    possible = (pascal > 0) & (pascal < 1e7)
    return cells.result(np.where(possible, pascal, np.nan), "Psub is not a possible pressure; check its form and unit")


def _khansary(name: str, n_atoms: Grid, Tb: Grid) -> Grid:
    cells = Broadcast({"n_atoms": n_atoms, "Tb": Tb})
    for given, values in cells.values.items():
        need = NUMBERS[given]
        outside = f"{given} is outside {need.least:g} to {need.most:g} {need.unit}".strip()
        cells.refuse_where((values < need.least) | (values > need.most), outside)
    n, boiling = cells.values["n_atoms"], cells.values["Tb"]
    with np.errstate(all="ignore"):
        cells.refuse_where(n % 1 > 0, "n_atoms is not a whole number")
        Tc = estimates.khansary_tc(n, boiling)
        Pc = estimates.khansary_pc(n, boiling, Tc)
        found: dict[str, Floats] = {"Tc": Tc, "Pc": Pc, "omega": estimates.khansary_omega(n, boiling, Pc)}
    cells.refuse_where(Tc <= boiling, "Khansary's formula puts Tc below Tb, so it fails for this molecule")
    cells.refuse_where(found[name] < NUMBERS[name].least, f"Khansary's formula gives no possible {name}")
    log.warn("Khansary's formulas are rough estimates; with a melting point for Tb they give no physical constants.")
    return cells.result(found[name])


@cell_function(_SOLUTES, **_KHANSARY_HELP)
def khansary_tc(n_atoms: Grid, Tb: Grid) -> Grid:
    """A rough estimate of the critical temperature in K, by Khansary's eq 18."""
    return _khansary("Tc", n_atoms, Tb)


@cell_function(_SOLUTES, **_KHANSARY_HELP)
def khansary_pc(n_atoms: Grid, Tb: Grid) -> Grid:
    """A rough estimate of the critical pressure in bar, by Khansary's eqs 18 and 19."""
    return _khansary("Pc", n_atoms, Tb)


@cell_function(_SOLUTES, **_KHANSARY_HELP)
def khansary_omega(n_atoms: Grid, Tb: Grid) -> Grid:
    """A rough estimate of the acentric factor, by Khansary's eq 20. It does not give the values of his table."""
    return _khansary("omega", n_atoms, Tb)


def _each_text(name: str, grid: Grid, work: Callable[[str], Cell]) -> Grid:
    """A result for each cell of text. A bad cell spoils only its own."""

    def result(cell: Cell) -> Cell:
        if is_blank(cell) or error_in(cell):
            return CellError("#N/A" if is_blank(cell) else "#VALUE!", f"{name} {describe(cell)}.")
        try:
            return work(str(cell).strip())
        except InputError as error:
            return CellError(error.code, str(error))

    return [[result(cell) for cell in row] for row in grid]


@cell_function(_SOLUTES, formula="A molecular formula, such as C9H8O4 or C6H4(OH)2.")
def atom_count(formula: Grid) -> Grid:
    """The number of atoms in a molecular formula, hydrogen included."""
    return _each_text("formula", formula, count_atoms)


def _label(name: str) -> str:
    return f"{name} ({UNITS[name]})" if UNITS[name] else name


@cell_function(
    _SOLUTES,
    smiles="The molecule as a SMILES string, such as Oc1ccc(Cl)cc1.",
    Tb="The measured normal boiling point in K, if known; it makes Tc and omega far better.",
)
def joback(smiles: Grid, Tb: Grid | None = None) -> Grid:
    """Joback's estimates of Tb, Tc, Pc and omega as two columns, ready to be solute. Needs the joback extra."""
    molecule = text("smiles", smiles)
    found = joback_estimates(molecule, None if Tb is None else checked_number("Tb", number("Tb", Tb)))
    rows: Grid = [[_label(name), value] for name, value in found.items()]
    return [["smiles", molecule], *rows]


@cell_function(
    _SOLUTES,
    name="A built-in solute's name; SOLUB_SOLUTES() lists them.",
    property="One of formula, Mw, n_atoms, Tb, Tc, Pc, omega, Vs, Psub. If omitted, all of them with their sources.",
)
def solute(name: Grid, property: Grid | None = None) -> Grid:
    """One property of built-in solutes, or a table of one solute's properties with their sources and caveats."""
    if property is None:
        found = built_in_solute(text("name", name))
        rows: Grid = [[_label(key), at.value, at.origin[:1].upper() + at.origin[1:]] for key, at in found.items()]
        return table([["Property", "Value", "Source"], *rows])
    wanted = property_named(text("property", property))

    def look_up(solute_name: str) -> Cell:
        entry = built_in_solute(solute_name).get(wanted)
        if entry is None:
            raise NotApplicableError(f"The built-in {solute_name} has no {wanted}.")
        if entry.origin:
            log.warn(f"{wanted}: {entry.origin}")
        return entry.value

    return _each_text("name", name, look_up)


@cell_function(_SOLUTES)
def solutes() -> Grid:
    """The built-in solutes and their properties. SOLUB_SOLUTE gives each value's source and caveats."""
    names = ("name", "formula", "Mw", "n_atoms", "Tb", "Tc", "Pc", "omega", "Vs", "Psub")
    rows: Grid = [
        [*(found[name].value if name in found else None for name in names), f"Tc, Pc and omega: {found['Tc'].origin}"]
        for found in built_in_solutes()
    ]
    return table([[*map(_label, names), "Source"], *rows])


FUNCTIONS = (ln_phi, z, hv_c2, psub, khansary_tc, khansary_pc, khansary_omega, atom_count, joback, solute, solutes)
