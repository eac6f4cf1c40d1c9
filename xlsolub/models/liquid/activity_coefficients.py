"""Wilson's and the NRTL activity coefficient of a solute (1) in one solvent (2), and the solubility that follows.

Each has two interaction terms, p and q: ln Λ12 and ln Λ21, or τ12 and τ21. Callers silence numpy's warnings.
"""

from abc import ABC, abstractmethod

import numpy as np

from xlsolub.dataset import Floats

ALPHA = 0.3  # NRTL's non-randomness
# Of ln(x/(1 - x)), on which the first root is bracketed.
GRID = np.concatenate([[-700.0, -100, -50, -30, -22], np.arange(-16, -8, 1.0), np.arange(-8, 6, 0.25), [6, 8, 12, 36]])
GRID_X = 1 / (1 + np.exp(-GRID))
_MOST_STEPS, _TOLERANCE = 60, 1e-9  # of Newton's method, whose last step is then good to the square of this


class ActivityCoefficient(ABC):
    @abstractmethod
    def __init__(self, p: Floats, q: Floats) -> None: ...

    @abstractmethod
    def ln_gamma(self, x: Floats) -> Floats: ...

    @abstractmethod
    def stability(self, x: Floats) -> Floats:
        """d ln(x γ)/d ln x. Where it is negative, the liquid splits in two."""

    @abstractmethod
    def slopes(self, x: Floats) -> tuple[Floats, Floats]:
        """d ln γ/dp and d ln γ/dq."""


class WilsonCoefficient(ActivityCoefficient):
    def __init__(self, p: Floats, q: Floats) -> None:
        self._L12, self._L21 = np.exp(p), np.exp(q)

    def ln_gamma(self, x: Floats) -> Floats:
        x2 = 1 - x
        first = x + self._L12 * x2
        return np.asarray(x2 * (self._L12 / first - self._L21 / (x2 + self._L21 * x)) - np.log(first))

    def stability(self, x: Floats) -> Floats:
        x2 = 1 - x
        return np.asarray((self._L12 / (x + self._L12 * x2)) ** 2 * x2 + (self._L21 / (x2 + self._L21 * x)) ** 2 * x)

    def slopes(self, x: Floats) -> tuple[Floats, Floats]:
        x2 = 1 - x
        return -((self._L12 * x2 / (x + self._L12 * x2)) ** 2), -self._L21 * (x2 / (x2 + self._L21 * x)) ** 2


class NrtlCoefficient(ActivityCoefficient):
    def __init__(self, p: Floats, q: Floats) -> None:
        self._p, self._q, self._G12, self._G21 = p, q, np.exp(-ALPHA * p), np.exp(-ALPHA * q)
        self._pG, self._qG2 = p * self._G12, q * self._G21**2

    def ln_gamma(self, x: Floats) -> Floats:
        x2 = 1 - x
        return np.asarray(x2**2 * (self._qG2 / (x + x2 * self._G21) ** 2 + self._pG / (x2 + x * self._G12) ** 2))

    def stability(self, x: Floats) -> Floats:
        x2 = 1 - x
        first, second = x + x2 * self._G21, x2 + x * self._G12
        cubes = self._qG2 / (first * first * first) + self._pG * self._G12 / (second * second * second)
        return np.asarray(1 - 2 * x * x2 * cubes)

    def slopes(self, x: Floats) -> tuple[Floats, Floats]:
        x2 = 1 - x
        first, second = x + x2 * self._G21, x2 + x * self._G12
        by_p = (x2 / second) ** 2 * self._G12 * (1 - ALPHA * self._p * (x2 - x * self._G12) / second)
        return by_p, (x2 * self._G21 / first) ** 2 * (1 - 2 * ALPHA * self._q * x / first)


def saturated_ln_x(form: type[ActivityCoefficient], p: Floats, q: Floats, ln_ideal: Floats) -> Floats:
    """The least ln x at which x γ is the ideal solubility, for flat arrays; NaN if there is none."""
    ln_grid, own = np.log(GRID_X), form(p, q)
    excess = ln_grid + form(p[:, None], q[:, None]).ln_gamma(GRID_X) - ln_ideal[:, None]
    above, rows = (excess > 0).argmax(axis=1), np.arange(len(p))
    low, high = np.where((above > 0) & (ln_ideal < 0), ln_grid[[above - 1, above]], np.nan)
    ln_x = low + (high - low) * excess[rows, above - 1] / (excess[rows, above - 1] - excess[rows, above])
    for _ in range(_MOST_STEPS):
        x = np.exp(ln_x)
        miss = ln_x + own.ln_gamma(x) - ln_ideal
        low, high = np.where(miss > 0, low, ln_x), np.where(miss > 0, ln_x, high)
        newton = ln_x - miss / own.stability(x)
        before, ln_x = ln_x, np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        if not (np.abs(ln_x - before) > _TOLERANCE).any():
            break
    return np.asarray(ln_x)
