"""Supercritical CO2, with or without a cosolvent."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from xlsolub.media.medium import Curve, Floats, Mask, Medium

_SAME_LEVEL = 0.1  # the relative gap between cosolvent fractions


def cosolvent_levels(fractions: Floats) -> NDArray[np.intp]:
    """Each cosolvent fraction's level, since one that was set as 2% is often reported as 1.9 or 2.1."""
    distinct, positions = np.unique(fractions, return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=0.0) > _SAME_LEVEL * distinct, dtype=np.intp)[positions]


class SupercriticalCO2(Medium):
    kind, name, symbol = "co2", "CO2", "y"
    arguments, always_asked, derived = ("P", "x_cosolvent"), ("T", "P"), ("rho",)
    all_families = ("density", "eos", "cosolvent")
    usual_units = ("mole fraction", "g/kg", "g/L", "wt %", "mg/kg", "mol/L")
    least_outlier, needs_mole_fractions = 1.25, True
    published_units = ("mole fraction", "g/L", "mol/L", "g/kg", "mass fraction")
    used_options = ("density",)
    axis, driver = "P", "rho"

    @property
    def free(self) -> tuple[str, ...]:
        return self.measured

    @property
    def families(self) -> tuple[str, ...]:
        return ("cosolvent",) if self.composition_varies else ("density", "eos")

    def baseline_model(self, isotherms: int) -> str:
        return "chrastil_cosolvent" if self.composition_varies else "chrastil"

    def describe(self, columns: Mapping[str, Floats], solvents: Sequence[str], cosolvent: str | None) -> str:
        return f"CO2 with {cosolvent or 'a cosolvent'}" if "x_cosolvent" in self.measured else "CO2"

    def legend(self, unit: str) -> str:
        return f"y is the {unit}, T is in K, P in bar and rho (the density of pure CO2) in kg/m³."

    def curves(self, states: Mapping[str, Floats], isotherm: Mask) -> Iterator[Curve]:
        if "x_cosolvent" not in self.measured:
            yield Curve("", isotherm, "P")
            return
        levels = cosolvent_levels(states["x_cosolvent"])
        for level in np.unique(levels[isotherm]):
            alike = isotherm & (levels == level)
            yield Curve(f", {100 * states['x_cosolvent'][alike].mean():.2g} mol%", alike, "P")
