"""A model made from the user's own text, such as 'ln(y) = a + b*ln(rho) + c/T'."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.messages import Message
from xlsolub.models.algebra.guessing import guesses
from xlsolub.models.algebra.rearranging import SOLUBILITIES, Rearranged, rearranged
from xlsolub.models.algebra.tree import Operation, evaluator, is_linear, names, walk
from xlsolub.models.expression import CO2_STATES
from xlsolub.models.liquid.one_solvent import check_one_solvent
from xlsolub.models.liquid.pure import OnPureSolvents, PureSolubility
from xlsolub.models.model import Equation, Family, Model, Setup, States
from xlsolub.properties import co2
from xlsolub.properties.solute import NUMBERS

_NAME = "Your equation"
_PURE = ("x1", "x2", "x3")
_ONLY_IN_CO2, _ONLY_IN_LIQUIDS = ("rho", "P", "x_cosolvent"), (*FRACTIONS, *_PURE)
_KNOWN = ("T", *_ONLY_IN_CO2, *_ONLY_IN_LIQUIDS, *NUMBERS, "R")
_LARGEST, _LARGEST_LN, _LEAST_SLOPE = 1e50, 300.0, 1e-100  # so that sums of squares cannot overflow
_MOST_CONSTANTS, _MOST_POINTS_FOR_GUESSES = 20, 60
# Names that are surely meant as a variable, and would be fitted as a constant.
_MEANT = {name.lower(): name for name in ("rho", "x_cosolvent", "Mw", "Tm", "Hfus")} | {
    "tr": f"(T/{co2.TC})",
    "pr": f"(P/{co2.PC})",
    **dict.fromkeys(("rhor", "rho_r"), f"(rho/{co2.RHO_C})"),
    **dict.fromkeys(("rhoc", "rho_c"), f"{co2.RHO_C}"),
    **dict.fromkeys(("rho1", "rho_co2", "density"), "rho"),
    **dict.fromkeys(("temp", "temperature"), "T"),
    "pressure": "P",
}


class _OwnEquation(OnPureSolvents):
    def _evaluate(self, values: NDArray[Any], states: States) -> NDArray[Any]:
        """NaN where the arithmetic has run away, and no slope where it has died out."""
        found = super()._evaluate(values, states)
        return np.where(
            np.abs(found) < _LARGEST, np.where(np.abs(found.imag) < _LEAST_SLOPE, found.real, found), np.nan
        )

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        found = super().ln_solubility(values, states)
        return np.where(np.abs(found) < _LARGEST_LN, found, np.nan)

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        count = len(states["ln_measured"])
        chosen = np.linspace(0, count - 1, min(count, _MOST_POINTS_FOR_GUESSES)).astype(int)
        sample = {name: values[chosen] for name, values in states.items()}
        known = {**sample, **self.inputs(sample)}
        response = sample["ln_measured"]
        solubility = np.exp(response)
        if self.form.odds:
            response = response - np.log1p(-solubility)
            solubility = np.exp(response) * known["rho"] * known["Mw"] / co2.MW
        return guesses(
            self.form, self.parameters, known | {self.form.symbol: solubility, "response measured": response}
        )

    def admissible(self, values: Floats, states: States) -> bool:
        """A denominator that changes sign among the points has a pole between them."""
        given = {**states, **self.inputs(states), **dict(zip(self.parameters, values, strict=True))}
        for node in walk(self.form.response):
            if isinstance(node, Operation) and node.symbol == "/" and set(names(node.operands[1])) & {*self.parameters}:
                denominator = evaluator(node.operands[1])(given)
                if np.min(denominator) < 0 < np.max(denominator):
                    return False
        return True


def _constants(form: Rearranged) -> tuple[str, ...]:
    written = form.written
    found = [name for name in written.places if name not in (*_KNOWN, form.symbol)]
    for position, name in enumerate(found):
        if name.lower() in _MEANT:
            raise written.mistake(name, f"{name} would be fitted as a constant: write {_MEANT[name.lower()]}")
        if name in SOLUBILITIES[:-1]:
            raise written.mistake(name, f"{name} is a second symbol for the solubility")
        if name.lower() in map(str.lower, found[:position]):
            raise written.mistake(name, f"{name} differs from another constant in letter case alone: rename it")
        if position == _MOST_CONSTANTS:
            raise written.mistake(name, f"the equation has more than {_MOST_CONSTANTS} constants")
    return tuple(found)


def _family(form: Rearranged, used: Sequence[str]) -> Family:
    in_co2, in_liquids = ([name for name in group if name in used] for group in (_ONLY_IN_CO2, _ONLY_IN_LIQUIDS))
    if in_co2 and in_liquids:
        raise form.written.mistake(in_liquids[0], f"{in_liquids[0]} is for liquid solvents, but {in_co2[0]} for CO2")
    if in_liquids or (form.symbol == "x" and not in_co2):
        return "liquid"
    return "cosolvent" if "x_cosolvent" in used else "density"


def _messages(parameters: Sequence[str], known: Mapping[str, float]) -> list[Message]:
    """How the names that could mean something else were taken."""
    notes = [
        f"{name} is fitted as a constant; the variable is {name.upper()}." for name in parameters if name in ("t", "p")
    ]
    critical = [name for name in ("Tc", "Pc", "omega") if name in known]
    notes += [f"{name} = {known[name]:g} is the solute's {NUMBERS[name].meaning}, not CO2's." for name in critical]
    return list(map(Message, notes))


def own_model(text: str) -> Model:
    """The model that an equation's text describes, or an InputError that names the mistake and its place.

    The left side holds y (in CO2), c (the same in g/L) or x (in liquids). The variables are T (K), P (bar),
    rho (kg/m³), x_cosolvent, f1 to f3 and x1 to x3. R is the gas constant in J/(mol K), and Mw, Tm and the like
    are the solute's. Every other name is a constant to fit, in order of first appearance.

    >>> model = own_model("y = rho^k*exp(a/T + b)")
    >>> model.parameters, model.linear
    (('k', 'a', 'b'), True)
    """
    form = rearranged(text)
    used, parameters = names(form.response), _constants(form)
    family, linear = _family(form, used), is_linear(form.response, parameters)
    state = tuple(name for name in (*FRACTIONS, *CO2_STATES) if name in used)
    if not state:
        raise InputError("The equation has no variable. Use T, P, rho or x_cosolvent in CO2; T, f1 or f2 in liquids.")
    needs = tuple(need for need in NUMBERS.values() if need.name in used)
    solvents = max((number for number, name in enumerate(_PURE, start=1) if name in used), default=0)

    def check_data(measured: States, name: str) -> None:
        if family == "liquid" and not set(state) & set(FRACTIONS):
            check_one_solvent(measured, name)
        if absent := [one for one in (*state, *FRACTIONS[:solvents]) if one not in measured]:
            raise NotApplicableError(f"{name} needs {absent[0]}, and the data have no such column.")

    def make(setup: Setup) -> Equation:
        known = {need.name: need.of(setup.solute, _NAME) for need in needs} | ({"R": co2.R} if "R" in used else {})
        pure = [PureSolubility(setup.measured, n + 1, _NAME) for n in range(solvents)] if setup.measured else []
        equation = _OwnEquation(text, parameters, pure, linear=linear, constants=known)
        equation.messages = (*equation.messages, *_messages(parameters, known))
        return equation

    model = Model(text, _NAME, family, text, parameters, state, "Your own equation", make, needs, check_data)
    return replace(model, linear=linear, pure_solvents=bool(solvents))
