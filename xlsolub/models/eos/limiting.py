"""Mahesh's limiting case: Kwak-Mansoori mixing at infinite dilution, with the solid's volume fitted too."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.balance import Balance
from xlsolub.models.eos.cubic import CO2, RK
from xlsolub.models.eos.fluid import Fluid, Fugacity, Numbers, Seeds
from xlsolub.models.eos.solution import LONGEST_STRIDE
from xlsolub.models.eos.starts import stacked_least_squares
from xlsolub.models.model import Constraints, States
from xlsolub.properties.co2 import R

# CO2's own constants, in the units of a22 and b22.
_A11 = RK.a_factor * R**2 * CO2.Tc**2.5 / (CO2.Pc * 1e5)
_B11 = RK.b_factor * R * CO2.Tc / (CO2.Pc * 1e5)
# A fit keeps a22, b22 and the largest v2 positive, and C1 from running off to fit one point alone.
_LEAST_A22, _LEAST_B22, _LEAST_VOLUME, _STEEPEST = 1e-3, 1e-9, 1e-9, 20.0
_TYPICAL = (200.0, 2.5e-4, np.log(5e-5))


def _volume_share(b22: Numbers | float) -> Numbers:
    """b12/b11."""
    return np.asarray((1 + (b22 / _B11) ** (1 / 3)) ** 3 / 8)


def _dilute_fugacity(A: Floats, B: Floats, energy_share: Numbers, volume_share: Numbers) -> tuple[Numbers, Numbers]:
    """Z and ln φ2, which is linear in g12/g11 and b12/b11."""
    return RK.fugacity(A, B, 2 * volume_share - 1, A / B * (3 * (energy_share - volume_share) + 1))


class LimitingCase(Fluid):
    """Redlich-Kwong with k12 = l12 = 0. Coefficients: a22 and b22."""

    dilute = True

    def at(self, states: States) -> Fugacity:
        A, B = RK.pure(CO2, states["T"], states["P"])

        def fugacity(coefficients: Sequence[Numbers], y: Numbers) -> tuple[Numbers, Numbers]:
            a22, b22 = coefficients
            share = _volume_share(b22)
            return _dilute_fugacity(A, B, (a22 / _A11 * share) ** (1 / 3), share)

        return fugacity


def limiting_seeds(states: States, ln_psub: Floats | None) -> Seeds:
    """a22, b22 and ln v2. For a given C1 the rest is a linear fit, so C1 alone is searched."""
    T, P, ln_rho = states["T"], states["P"] * 1e5, np.log(states["rho"])
    least_share = _volume_share(_LEAST_B22)
    corners = np.array([[[0.0], [1.0], [0.0]], [[0.0], [0.0], [1.0]]])
    base, *moved = _dilute_fugacity(*RK.pure(CO2, T, states["P"]), corners[0], corners[1] + least_share)[1]
    target = states["ln_measured"] + np.log(P) + base - (0.0 if ln_psub is None else ln_psub)
    steady = [base - moved[0], base - moved[1], *([np.ones_like(T), 1 / T] if ln_psub is None else [])]
    # Each fit is also made with v2, b22 or both at their least.
    kept = np.ones((4, 1, 1, 1 + len(steady)))
    kept[1::2, ..., 0] = kept[2:, ..., 2] = 0
    C1 = np.sinh(np.linspace(-1, 1, 30) * np.arcsinh(_STEEPEST))
    for _ in range(3):
        shapes = C1[:, None] * ln_rho
        shapes -= shapes.max(axis=1, keepdims=True)
        matrix = kept * np.stack(np.broadcast_arrays(np.exp(shapes) * P / (R * T), *steady), axis=-1)
        fits = stacked_least_squares(matrix, target) * kept[..., 0, :]
        squares = np.square((matrix @ fits[..., None])[..., 0] - target).sum(axis=-1)
        squares[(fits[..., :3] < 0).any(axis=-1)] = np.inf
        if ln_psub is None:  # the linear fit leaves Psub out of the Poynting factor, so it must be small
            squares[fits[..., 3] + fits[..., 4] / T.max() > np.log(0.1 * P.min())] = np.inf
        case, best = np.unravel_index(squares.argmin(), squares.shape)
        if np.isinf(squares[case, best]):
            return [_TYPICAL]
        C1 = np.linspace(C1[max(int(best) - 1, 0)], C1[min(int(best) + 1, len(C1) - 1)], 9)
    volume, energy_share, share = fits[case, best, :3] + np.array([_LEAST_VOLUME, 0.0, least_share])
    a22, b22 = max(_A11 * energy_share**3 / share, _LEAST_A22), _B11 * (2 * np.cbrt(share) - 1) ** 3
    return [[a22, b22, np.log(volume) + shapes[best]]]


def is_at_limit(balance: Balance, values: Floats, C1_index: int) -> bool:
    _, b22, ln_volume, _ = balance.coefficients(values)
    vanishing = b22.min() < 100 * _LEAST_B22 or ln_volume.max() < np.log(100 * _LEAST_VOLUME)
    return bool(vanishing or abs(values[C1_index]) > 0.999 * _STEEPEST)


def limiting_constraints(balance: Balance, values: Floats, C1_index: int) -> Constraints:
    a22, b22, ln_volume, _ = balance.coefficients(values)
    by_a22, by_b22, by_ln_volume, _ = balance.design
    a, b, v = a22.argmin(), b22.argmin(), ln_volume.argmax()
    C1, by_C1 = values[C1_index], np.eye(len(values))[C1_index]
    bounds = [
        (LONGEST_STRIDE * (a22[a] - _LEAST_A22), by_a22[:, a]),
        (LONGEST_STRIDE * (b22[b] - _LEAST_B22), by_b22[:, b]),
        (LONGEST_STRIDE * (1 - _LEAST_VOLUME / np.exp(ln_volume[v])), by_ln_volume[:, v]),
        (_STEEPEST - C1, -by_C1),
        (_STEEPEST + C1, by_C1),
        # v2 is an exponential, so its slopes hold only over short steps.
        (2.0, -by_ln_volume[:, v]),
        (2 + abs(C1), -by_C1),
        (2 + abs(C1), by_C1),
    ]
    slack, gradients = map(np.array, zip(*bounds, strict=True))
    return Constraints(np.maximum(slack, 0), gradients)
