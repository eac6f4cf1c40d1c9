"""Cubic equations of state: P = RT/(v − b) − a/((v + δ1 b)(v + δ2 b))."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.fluid import Numbers
from xlsolub.properties import co2


@dataclass(frozen=True)
class Critical:
    Tc: float  # K
    Pc: float  # bar
    omega: float = math.nan


CO2 = Critical(co2.TC, co2.PC, co2.OMEGA)


def _soave(m0: float, m1: float, m2: float) -> Callable[[Floats, float], Floats]:
    return lambda Tr, omega: np.square(1 + (m0 + m1 * omega + m2 * omega**2) * (1 - np.sqrt(Tr)))


@dataclass(frozen=True)
class Cubic:
    """Works in A = aP/(RT)² and B = bP/(RT)."""

    name: str
    a_factor: float
    b_factor: float
    deltas: tuple[float, float]
    alpha: Callable[[Floats, float], Floats]

    def pure(self, substance: Critical, T: Floats, P: Floats) -> tuple[Floats, Floats]:
        """A and B of one substance, with P in bar."""
        Tr, Pr = T / substance.Tc, P / substance.Pc
        return self.a_factor * self.alpha(Tr, substance.omega) * Pr / Tr**2, self.b_factor * Pr / Tr

    def fugacity(self, A: Numbers, B: Numbers, beta: Numbers, q: Numbers) -> tuple[Numbers, Numbers]:
        """Z and ln φ2, from a mixing rule's β = (1/b) ∂(nb)/∂n2 and q = ∂(na/(bRT))/∂n2."""
        Z = self.compressibility(A, B)
        return Z, beta * (Z - 1) - np.log(Z - B) - q * self._attraction(Z, B)

    def _attraction(self, Z: Numbers, B: Numbers) -> Numbers:
        upper, lower = self.deltas
        return np.asarray(np.log((Z + upper * B) / (Z + lower * B)) / (upper - lower))

    def compressibility(self, A: Numbers, B: Numbers) -> Numbers:
        """The root above B with the least Gibbs energy."""
        total, product = sum(self.deltas), math.prod(self.deltas)
        c2 = (total - 1) * B - 1
        c1 = A + B * ((product - total) * B - total)
        c0 = B * (B * (-product - product * B) - A)
        Z = self._stable_root(c2.real, c1.real, c0.real, A.real, B.real)
        # One Newton step removes the closed form's rounding, and brings in the imaginary parts.
        Z = Z.astype(c1.dtype, copy=False)
        linear = Z + c2
        quadratic = linear * Z + c1
        return np.asarray(Z - (quadratic * Z + c0) / ((linear + Z) * Z + quadratic))

    def _stable_root(self, c2: Floats, c1: Floats, c0: Floats, A: Floats, B: Floats) -> Floats:
        shift = c2 / 3
        square = shift * shift
        p = c1 / 3 - square
        q = shift * (c1 / 2 - square) - c0 / 2
        discriminant = q * q + p * p * p
        cardano = np.cbrt(q + np.copysign(np.sqrt(discriminant), q))
        Z = cardano - p / cardano - shift
        three = discriminant <= 0
        if three.any():
            p, q, shift, A, b = (np.broadcast_to(values, Z.shape)[three] for values in (p, q, shift, A, B))
            radius = np.sqrt(-p)
            angle = np.arccos(np.clip(q / radius**3, -1, 1)) / 3
            # The middle root is never stable.
            gas, liquid = roots = 2 * radius * np.cos([angle, angle + 2 * np.pi / 3]) - shift
            gibbs = roots - np.log(roots - b) - A / b * self._attraction(roots, b)
            Z[three] = np.where(gibbs[1] < gibbs[0], liquid, gas)
        return np.where(B > 0, Z, np.nan)


RK = Cubic("Redlich-Kwong", 0.42748, 0.08664, (1.0, 0.0), lambda Tr, _: 1 / np.sqrt(Tr))
SRK = Cubic("Soave-Redlich-Kwong", 0.42748, 0.08664, (1.0, 0.0), _soave(0.480, 1.574, -0.176))
# The alpha function of 1976, for every ω.
PR = Cubic("Peng-Robinson", 0.45724, 0.07780, (1 + math.sqrt(2), 1 - math.sqrt(2)), _soave(0.37464, 1.54226, -0.26992))
