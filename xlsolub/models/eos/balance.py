"""Equal fugacity in solid and fluid, y = (Psub/P) exp[v2 (P − Psub)/(RT)]/φ2(y), at a set of states."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.fluid import Fugacity, Numbers

# The imaginary step that gives exact derivatives. Any larger imaginary part is the root of a negative number.
_STEP = 1e-40
_NOT_REAL = 1e-15
# The search for y climbs from no higher than this, by at most these steps in ln y and in y.
_LN_FIRST_Y, _LONGEST_LN_STEP, _LONGEST_STEP = math.log(0.01), 0.5, 0.1
_MOST_STEPS = 80
_LEAST_SLOPE = 1e-12  # of the balance in ln y, so that past a fold the search still climbs
_TOLERANCE = 1e-7  # of the last Newton step, which leaves an error of its square


def _parts(value: Numbers) -> tuple[Floats, Floats]:
    """A value and its derivative."""
    return np.where(np.abs(value.imag) < _NOT_REAL, value.real, np.nan), value.imag / _STEP


@dataclass(frozen=True)
class Balance:
    """Coefficients run along the first axis: the fluid's, then ln v2 and ln Psub. States run along the last."""

    fugacity: Fugacity
    P: Floats  # Pa
    RT: Floats
    offset: Floats  # coefficient × state
    design: Floats  # coefficient × parameter × state
    adjusted: tuple[int, ...]  # the coefficients that have parameters

    def coefficients(self, values: Floats) -> Floats:
        """For one set of parameters, or for a stack of them in rows."""
        return np.asarray(values @ self.design + (self.offset if values.ndim == 1 else self.offset[:, None]))

    def _ln_ideal(self, ln_volume: Numbers, ln_psub: Numbers) -> Numbers:
        return np.asarray(ln_psub - np.log(self.P) + np.exp(ln_volume) * (self.P - np.exp(ln_psub)) / self.RT)

    def ln_y_given(self, coefficients: Numbers, y: Numbers) -> Numbers:
        """ln y when φ2 is taken at a given y."""
        return np.asarray(
            self._ln_ideal(coefficients[-2], coefficients[-1]) - self.fugacity(list(coefficients[:-2]), y)[1]
        )

    @cached_property
    def _directions(self) -> tuple[Numbers, Numbers, Floats]:
        """An imaginary step in each adjusted coefficient in turn and then in ln y; and those coefficients' design."""
        steps = 1j * _STEP * np.eye(len(self.design) + 1)[:, [*self.adjusted, -1], None, None]
        return steps[:-1], 1 + steps[-1], self.design[list(self.adjusted)]

    def linearised(self, coefficients: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
        """`ln_y_given`, its slopes in the parameters (last axis), and its slope in the ln y that φ2 is taken at."""
        steps, y_factors, design = self._directions
        stacked = coefficients.ndim > 2 or y.ndim > 1
        moved = coefficients.reshape(len(coefficients), 1, -1, len(self.P)) + steps
        found = self.ln_y_given(moved, y * y_factors)
        value, slopes = _parts(found if stacked else found[:, 0])
        return value[0], np.einsum("c...n,cpn->...np", slopes[:-1], design), slopes[-1]

    def ln_y_solved(self, coefficients: Floats) -> tuple[Floats, bool]:
        """The smallest ln y that balances, or NaN if none is below y = 1; and whether any lies past a fold.

        Newton's method climbs from the dilute side in short steps, so that it does not pass over the
        first root, and bisects once it has a bracket.
        """
        fluid, ln_ideal = list(coefficients[:-2]), self._ln_ideal(coefficients[-2], coefficients[-1])
        ln_y = np.minimum(ln_ideal - self.fugacity(fluid, np.zeros(1))[1], _LN_FIRST_Y)
        low, high = np.full(ln_y.shape, -np.inf), np.full(ln_y.shape, np.inf)
        found, active, folded = np.full(ln_y.shape, np.nan), np.isfinite(ln_y), False
        for _ in range(_MOST_STEPS):
            y = np.exp(ln_y)
            ln_phi, slope = _parts(self.fugacity(fluid, y * (1 + 1j * _STEP))[1])
            shortfall = ln_ideal - ln_phi - ln_y
            step = shortfall / np.maximum(1 + slope, _LEAST_SLOPE)
            arrived, below = active & (np.abs(step) < _TOLERANCE), shortfall > 0
            np.copyto(found, ln_y + step, where=arrived)
            active &= ~arrived & np.where(below, ln_y < 0, shortfall < 0)
            if not active.any():
                break
            folded = folded or bool((active & (slope < -1)).any())
            np.copyto(low, ln_y, where=below)
            np.copyto(high, ln_y, where=~below)
            longest = np.minimum(_LONGEST_LN_STEP, _LONGEST_STEP / y)
            trial = np.minimum(ln_y + np.minimum(np.maximum(step, -5.0), longest), 0.0)
            np.copyto(ln_y, np.where((trial > low) & (trial < high), trial, (low + high) / 2), where=active)
        return np.where(found < 0, found, np.nan), folded
