"""The modified Wilson equation, whose constants are positive and enter nonlinearly."""

from collections.abc import Sequence
from itertools import combinations, permutations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import Floats
from xlsolub.models.liquid.pure import OnPureSolvents, PureSolubility
from xlsolub.models.model import Equation, States

_TRIED = np.exp(np.array(list(product(np.linspace(-4, 4, 17), repeat=2))))
_STARTS = 4
_BINARY = 1 - 1e-6  # two fractions that add up to more leave no room for a third


def parameters(solvents: int) -> tuple[str, ...]:
    pairs = combinations(range(1, solvents + 1), 2)
    return tuple(f"lambda{i}{j}" for pair in pairs for i, j in permutations(pair))


def equation_text(solvents: int) -> str:
    numbers = range(1, solvents + 1)
    sums = {i: " + ".join(f"f{j}" if i == j else f"lambda{i}{j}*f{j}" for j in numbers) for i in numbers}
    return "ln(x) = " + " + ".join(f"f{i}*(1 + ln(x{i}))/({sums[i]})" for i in numbers) + " - 1"


class Wilson(OnPureSolvents):
    def __init__(self, solvents: int, pure: Sequence[PureSolubility]) -> None:
        super().__init__(equation_text(solvents), parameters(solvents), pure, linear=False)

    def for_fitting(self, states: States) -> Equation:
        return _InLogarithms(self)

    def admissible(self, values: Floats, states: States) -> bool:
        return bool((values > 0).all())

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        """Each pair's best constants on a coarse grid, judged on the mixtures of that pair alone."""
        starts = np.ones((_STARTS + 1, len(self.parameters)))
        for first in range(0, len(self.parameters), 2):
            i, j = list(self.parameters[first][-2:])
            on_edge = states[f"f{i}"] + states[f"f{j}"] > _BINARY
            trials = np.ones((len(self.parameters), len(_TRIED), 1))
            trials[first : first + 2, :, 0] = _TRIED.T
            squares = np.square(self._evaluate(trials, states) - states["ln_measured"])[:, on_edge].sum(axis=1)
            starts[1:, first : first + 2] = _TRIED[np.argsort(squares, kind="stable")[:_STARTS]]
        return list(starts)


class _InLogarithms(Equation):
    def __init__(self, whole: Wilson) -> None:
        self._whole = whole
        self.parameters = tuple(f"ln {name}" for name in whole.parameters)

    def published(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.exp(values))

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        return self._whole.ln_solubility(np.exp(values), states)

    def jacobian(self, values: Floats, states: States) -> Floats:
        return np.asarray(self._whole.jacobian(np.exp(values), states) * np.exp(values))

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        return [np.log(start) for start in self._whole.initial_guesses(states)]
