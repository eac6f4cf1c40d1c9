"""Equations written once as text, in spreadsheet notation, and run by numpy or put into a cell."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import Floats
from xlsolub.models.model import Design, Equation, Family, Model, Setup, States
from xlsolub.properties.solute import NUMBERS

_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_FUNCTIONS = {"ln": np.log, "exp": np.exp}
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class Response:
    """An equation's left side, and how ln y (or, with `odds`, ln(y/(1 - y))) follows from its right side."""

    text: str
    solved: str = "{}"
    odds: bool = False


def names_in(text: str) -> set[str]:
    return set(_NAME.findall(text)) - set(_FUNCTIONS)


@lru_cache(maxsize=256)
def _compiled(text: str) -> Callable[[Mapping[str, Any]], NDArray[Any]]:
    # Only the declarations in this package are compiled, never a user's text.
    source = _NAME.sub(lambda name: name[0] if name[0] in _FUNCTIONS else f"v[{name[0]!r}]", text)
    function: Callable[[Mapping[str, Any]], NDArray[Any]] = eval(
        f"lambda v: {source.replace('^', '**')}", {"__builtins__": {}, **_FUNCTIONS}
    )
    return function


@cache
def _unit_steps(count: int) -> NDArray[Any]:
    """An imaginary step in each parameter in turn, which parts a linear equation's terms from its offset."""
    return 1j * np.eye(count)[:, :, None]


class Expression(Equation):
    """An explicit equation. Write -(a^2), never -a^2: Excel and Python read that differently."""

    rank_tolerance = 1e-11

    def __init__(
        self,
        response: Response,
        right_side: str,
        parameters: Sequence[str],
        *,
        linear: bool,
        constants: Mapping[str, float] | None = None,
    ) -> None:
        self.parameters = tuple(parameters)
        self.text = f"{response.text} = {right_side}"
        self._solved = response.solved.format(right_side)
        self._odds = response.odds
        self._linear = linear
        self._constants = constants or {}
        self._function = _compiled(self._solved)

    def inputs(self, states: States) -> Mapping[str, Floats | float]:
        return self._constants

    def _evaluate(self, values: NDArray[Any], states: States) -> NDArray[Any]:
        return self._function({**states, **self.inputs(states), **dict(zip(self.parameters, values, strict=True))})

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        response = self._evaluate(values, states)
        return -np.logaddexp(0, -response) if self._odds else response

    def jacobian(self, values: Floats, states: States) -> Floats:
        """An imaginary step in each parameter gives the derivatives with no loss of digits."""
        result = self._evaluate(values[:, None, None] + _COMPLEX_STEP * _unit_steps(len(values)), states)
        response, slopes = result[0].real, result.imag.T / _COMPLEX_STEP
        return np.asarray(slopes / (1 + np.exp(response))[:, None] if self._odds else slopes)

    def design(self, states: States) -> Design | None:
        if not self._linear:
            return None
        if not self.parameters:
            offset = self._evaluate(np.empty(0), states)
            return Design(np.empty((len(offset), 0)), offset, self._odds)
        result = self._evaluate(_unit_steps(len(self.parameters)), states)
        return Design(result.imag.T, result[0].real, self._odds)

    def formula(self, cells: Mapping[str, str]) -> str | None:
        text = self._solved.replace(" ", "")
        body = _NAME.sub(lambda name: name[0].upper() if name[0] in _FUNCTIONS else cells[name[0]], text)
        return f"1/(1+EXP(-({body})))" if self._odds else f"EXP({body})"


def correlation(
    id: str,
    name: str,
    response: Response,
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
    used = names_in(response.solved.format(right_side))
    state = tuple(name for name in ("rho", "T", "P", "x_cosolvent") if name in used)
    needs = tuple(need for need in NUMBERS.values() if need.name in used)
    names = tuple(parameters.split() or sorted(used - {*state, *NUMBERS}))

    def make(setup: Setup) -> Equation:
        constants = {need.name: need.of(setup.solute, name) for need in needs}
        return Expression(response, right_side, names, linear=True, constants=constants)

    equation = f"{response.text} = {right_side}"
    return Model(id, name, family, equation, names, state, citation, make, needs, linear=True, **described)
