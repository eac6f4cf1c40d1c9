"""Equations written once as text, and run by numpy or put into a cell."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import Floats
from xlsolub.models.algebra.rearranging import rearranged
from xlsolub.models.algebra.tree import FUNCTIONS, Node, apply, is_linear
from xlsolub.models.algebra.writing import EXCEL, write
from xlsolub.models.model import DesignMatrix, Equation, Family, Model, Setup, States
from xlsolub.properties import co2
from xlsolub.properties.solute import NUMBERS

CO2_STATES = ("rho", "T", "P", "x_cosolvent")
_COMPLEX_STEP = 1e-30


@lru_cache(maxsize=256)
def _check_linear(text: str, parameters: tuple[str, ...]) -> None:
    if not is_linear(rearranged(text).response, parameters):
        raise TypeError(f"{text} is declared linear in {', '.join(parameters)}, and is not.")


@cache
def _unit_steps(count: int) -> NDArray[Any]:
    """An imaginary step in each parameter in turn, which parts a linear equation's terms from its offset."""
    return 1j * np.eye(count)[:, :, None]


class Expression(Equation):
    """An equation whose left side can be solved for the solubility."""

    rank_tolerance = 1e-11

    def __init__(
        self, text: str, parameters: Sequence[str], *, linear: bool, constants: Mapping[str, float] | None = None
    ) -> None:
        self.text, self.parameters, self.form = text, tuple(parameters), rearranged(text)
        self._odds, self._linear, self._constants = self.form.odds, linear, constants or {}
        if linear:
            _check_linear(text, self.parameters)

    def inputs(self, states: States) -> Mapping[str, Floats | float]:
        return self._constants

    def _evaluate(self, values: NDArray[Any], states: States) -> NDArray[Any]:
        given = {**states, **self.inputs(states), **dict(zip(self.parameters, values, strict=True))}
        result: NDArray[Any] = self.form.evaluate(given)
        return result

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        response = self._evaluate(values, states)
        return -np.logaddexp(0, -response) if self._odds else response

    def grams_per_litre(self, values: Floats, states: States) -> Floats:
        """c itself, for an equation in c, whatever the units of its rho."""
        return np.asarray(np.exp(self._evaluate(values, states)) * states["rho"] * self._constants["Mw"] / co2.MW)

    def jacobian(self, values: Floats, states: States) -> Floats:
        """An imaginary step in each parameter gives the derivatives with no loss of digits."""
        result = self._evaluate(values[:, None, None] + _COMPLEX_STEP * _unit_steps(len(values)), states)
        response, slopes = result[0].real, result.imag.T / _COMPLEX_STEP
        return np.asarray(slopes / (1 + np.exp(response))[:, None] if self._odds else slopes)

    def design(self, states: States) -> DesignMatrix | None:
        if not self._linear:
            return None
        if not self.parameters:
            offset = self._evaluate(np.empty(0), states)
            return DesignMatrix(np.empty((len(offset), 0)), offset, self._odds)
        result = self._evaluate(_unit_steps(len(self.parameters)), states)
        return DesignMatrix(result.imag.T, result[0].real, self._odds)

    @property
    def solubility(self) -> Node:
        """The solubility itself, in the states, the inputs and the parameters."""
        if self._odds:
            return apply("/", 1.0, apply("+", 1.0, apply("exp", apply("negative", self.form.response))))
        return apply("exp", self.form.response)

    def formula(self, cells: Mapping[str, str]) -> str | None:
        return write(self.solubility, EXCEL, cells.__getitem__)


def in_grams_per_litre(model: Model) -> bool:
    """Whether the model is written in c, and not in a mole fraction."""
    return bool(re.search(r"\bc\b", model.equation.partition("=")[0]))


def correlation(
    id: str,
    name: str,
    left_side: str,
    right_side: str,
    citation: str,
    parameters: str = "",
    family: Family = "density",
    **described: Any,
) -> Model:
    """Declare an equation that is linear in its parameters, which are in alphabetical order unless listed.

    A property of the solute that the text names, such as Mw or Tm, becomes one of the model's needs.
    `described` takes further fields of `Model`.
    """
    equation = f"{left_side} = {right_side}"
    # Parsing waits for the first use, so that a first cell answers sooner.
    used = set(re.findall(r"[A-Za-z]\w*", equation)) - {"x", "y", *FUNCTIONS}
    if left_side.startswith("ln(c"):
        used = (used - {"c"}) | {"rho", "Mw"}
    state = tuple(name for name in CO2_STATES if name in used)
    needs = tuple(need for need in NUMBERS.values() if need.name in used)
    names = tuple(parameters.split() or sorted(used - {*state, *NUMBERS}))

    def make(setup: Setup) -> Equation:
        constants = {need.name: need.of(setup.solute, name) for need in needs}
        return Expression(equation, names, linear=True, constants=constants)

    return Model(id, name, family, equation, names, state, citation, make, needs, linear=True, **described)
