"""Virial equations: Khansary's series in pressure, and a series in density that corrects it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.models.eos.cubic import CO2, Critical
from xlsolub.models.eos.fluid import Fluid, Fugacity, Numbers
from xlsolub.models.model import States
from xlsolub.properties import co2


def _second(Tr: Numbers, omega: Numbers | float) -> Numbers:
    """B Pc/(R Tc), by Abbott's form of Pitzer's correlation."""
    return np.asarray(0.083 - 0.422 / Tr**1.6 + omega * (0.139 - 0.172 / Tr**4.2))


def _third(Tr: Numbers, omega: Numbers) -> Numbers:
    """C (Pc/(R Tc))²."""
    steep = Tr**-10.5
    simple = 0.01407 + 0.02432 / Tr - 0.00313 * steep
    return np.asarray(simple + omega * (-0.02676 + 0.05539 / Tr**2.7 - 0.00242 * steep))


@dataclass(frozen=True)
class PressureSeries(Fluid):
    """Khansary's equation in its consistent form. It gives the mixture's φ, not the solute's. Coefficient: K."""

    solute: Critical

    def at(self, states: States) -> Fugacity:
        T, M, solute = states["T"], states["P"] / states["T"], self.solute

        def fugacity(coefficients: Sequence[Numbers], y: Numbers) -> tuple[Numbers, Numbers]:
            (K,) = coefficients
            Tc, Pc = CO2.Tc + y * (solute.Tc - CO2.Tc), CO2.Pc + y * (solute.Pc - CO2.Pc)
            omega = CO2.omega + y * (solute.omega - CO2.omega)
            # 1 − K multiplies both Tc and Pc, so it cancels in their ratio.
            Tr, reduced = T / ((1 - K) * Tc), Tc / Pc * M
            first = _second(Tr, omega) * reduced
            second = _third(Tr, omega) * reduced**2 - first**2
            return 1 + first + second, first + second / 2

        return fugacity


def _critical_z(omega: float) -> float:
    return 0.291 - 0.08 * omega


@dataclass(frozen=True)
class DensitySeries(Fluid):
    """The solute's own φ at infinite dilution in real CO2. Coefficients: K, and C112 in m⁶/mol²."""

    solute: Critical
    dilute = True

    def at(self, states: States) -> Fugacity:
        T, density = states["T"], states["rho"] * 1e3 / co2.MW
        Z = states["P"] * 1e5 / (density * co2.R * T)
        pair = (CO2, self.solute)
        omega = sum(each.omega for each in pair) / 2
        size = sum((_critical_z(each.omega) * co2.R * each.Tc / (each.Pc * 1e5)) ** (1 / 3) for each in pair) / 2
        volume = size**3 / _critical_z(omega)  # R Tc12/Pc12, in which K cancels
        Tr = T / np.sqrt(CO2.Tc * self.solute.Tc)

        def fugacity(coefficients: Sequence[Numbers], y: Numbers) -> tuple[Numbers, Numbers]:
            K, C112 = coefficients
            B12 = volume * _second(Tr / (1 - K), omega)
            return Z, 2 * B12 * density + 1.5 * C112 * density**2 - np.log(Z)

        return fugacity
