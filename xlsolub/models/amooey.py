"""Amooey's ratio of polynomials: the one density model that is not linear in its constants."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolub.dataset import Floats, isotherm_labels
from xlsolub.models.expression import Expression
from xlsolub.models.model import Equation, States

EQUATION = "ln(y) = (a0 + a1/rho + a2/rho^2 + a3*ln(T) + a4*ln(T)^2)/(1 + a5/rho + a6*ln(T) + a7*ln(T)^2 + a8*ln(T)^3)"
PARAMETERS = tuple(f"a{i}" for i in range(9))
_RHO_CENTRE, _T_CENTRE, _T_STRETCH = 700.0, 320.0, 10.0
# A pole just outside the range bends the curve inside it, so the denominator must keep clear of zero.
_LEAST_DENOMINATOR_SHARE = 0.1


def _range_grid(states: States) -> tuple[Floats, Floats]:
    """Densities (a column) and temperatures (a row) that find the denominator's extremes in range."""
    rho, T = states["rho"], states["T"]
    return np.array([[rho.min()], [rho.max()]]), np.linspace(T.min(), T.max(), 41)


def _clear_of_poles(denominator: Floats) -> bool:
    low, high = denominator.min(), denominator.max()
    return bool(low > _LEAST_DENOMINATOR_SHARE * high > 0 or high < _LEAST_DENOMINATOR_SHARE * low < 0)


class Amooey(Expression):
    """The equation as printed."""

    def __init__(self) -> None:
        super().__init__(EQUATION, PARAMETERS, linear=False)

    def for_fitting(self, states: States) -> Equation:
        return _Centred(states)

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        centred = _Centred(states)
        return [centred.published(start) for start in centred.initial_guesses(states)]

    def admissible(self, values: Floats, states: States) -> bool:
        rho, T = _range_grid(states)
        return _clear_of_poles(values[5] / rho + np.polynomial.polynomial.polyval(np.log(T), [1, *values[6:]]))


class _Centred(Equation):
    """The same ratio in u = 700/ρ − 1 and t = 10 ln(T/320), with only the powers of t that the data fix."""

    rank_tolerance = 1e-11

    def __init__(self, measured: States) -> None:
        free_powers = int(isotherm_labels(measured["T"]).max())
        self._top_powers, self._bottom_powers = min(free_powers, 2), min(free_powers, 3)
        self._split = 3 + self._top_powers
        self.parameters = tuple(f"c{i}" for i in range(self._split + 1 + self._bottom_powers))
        rho, T = (axis.ravel() for axis in np.broadcast_arrays(*_range_grid(measured)))
        self._bottom_on_range = self._terms({"rho": rho, "T": T})[1]

    def _terms(self, states: States) -> tuple[Floats, Floats]:
        u = _RHO_CENTRE / states["rho"] - 1
        t = _T_STRETCH * np.log(states["T"] / _T_CENTRE)
        powers = [t, t * t, t * t * t]
        top = np.array([np.ones_like(u), u, u * u, *powers[: self._top_powers]])
        return top.T, np.array([u, *powers[: self._bottom_powers]]).T

    def ln_solubility(self, values: Floats, states: States) -> Floats:
        top, bottom = self._terms(states)
        return np.asarray(top @ values[: self._split] / (1 + bottom @ values[self._split :]))

    def jacobian(self, values: Floats, states: States) -> Floats:
        top, bottom = self._terms(states)
        denominator = (1 + bottom @ values[self._split :])[:, None]
        ratio = top @ values[: self._split, None] / denominator
        return np.asarray(np.hstack([top, -ratio * bottom]) / denominator)

    def initial_guesses(self, states: States) -> Sequence[Floats]:
        """A denominator of 1, and the fit with the denominator multiplied out, which suits exact data."""
        top, bottom = self._terms(states)
        ln_y = states["ln_measured"]
        flat = np.linalg.lstsq(top, ln_y, rcond=None)[0]
        multiplied_out = np.linalg.lstsq(np.hstack([top, -ln_y[:, None] * bottom]), ln_y, rcond=None)[0]
        return [np.concatenate([flat, np.zeros(bottom.shape[1])]), multiplied_out]

    def admissible(self, values: Floats, states: States) -> bool:
        return _clear_of_poles(1 + self._bottom_on_range @ values[self._split :])

    def published(self, values: NDArray[Any]) -> NDArray[Any]:
        def expanded(centred: Sequence[Any], stretch: float, shift: float) -> NDArray[Any]:
            """Coefficients in z of the polynomial with these coefficients in stretch·z − shift."""
            result = np.zeros(4, dtype=values.dtype)
            power = np.ones(1)
            for coefficient in centred:
                result[: len(power)] += coefficient * power
                power = np.convolve(power, [-shift, stretch])
            return result

        def in_rho_and_T(constant: Any, of_u: NDArray[Any], of_t: NDArray[Any]) -> tuple[Any, Any, Any]:
            by_rho = expanded([constant, *of_u], _RHO_CENTRE, 1.0)
            by_T = expanded([0, *of_t], _T_STRETCH, _T_STRETCH * np.log(_T_CENTRE))
            return by_rho[0] + by_T[0], by_rho[1:], by_T[1:]

        top, bottom = values[: self._split], values[self._split :]
        top_constant, top_rho, top_T = in_rho_and_T(top[0], top[1:3], top[3:])
        scale, bottom_rho, bottom_T = in_rho_and_T(1.0, bottom[:1], bottom[1:])
        result: NDArray[Any] = np.array([top_constant, *top_rho[:2], *top_T[:2], bottom_rho[0], *bottom_T]) / scale
        return result
