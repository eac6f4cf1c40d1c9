"""Pure CO2's enthalpy (kJ/kg), entropy (kJ/(kg K)) and boiling, from CoolProp. T is in K and P in bar."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import Floats
from xlsolub.properties import co2

_PASCALS, _JOULES = 1e5, 1e3  # in a bar, and in a kJ


def _at(output: str, T: ArrayLike, P: ArrayLike) -> Floats:
    return co2.lookup(output, "T", T, "P", np.multiply(P, _PASCALS)) / _JOULES


def enthalpy(T: ArrayLike, P: ArrayLike) -> Floats:
    return _at("H", T, P)


def entropy(T: ArrayLike, P: ArrayLike) -> Floats:
    return _at("S", T, P)


def enthalpy_at_density(T: Floats, rho: Floats) -> Floats:
    """This needs no search, and serves on the boiling curve too."""
    return co2.lookup("H", "T", T, "D", rho) / _JOULES


def entropy_at_density(T: Floats, rho: Floats) -> Floats:
    return co2.lookup("S", "T", T, "D", rho) / _JOULES


def isentropic_enthalpy(s: float, P: ArrayLike) -> Floats:
    """After an ideal pump."""
    levels, where = np.unique(P, return_inverse=True)
    found = co2.lookup("H", "S", s * _JOULES, "P", levels * _PASCALS) / _JOULES
    return found[where].reshape(np.shape(P))


def boiling_point(P: float) -> float:
    """NaN above the critical pressure."""
    return float(co2.lookup("T", "P", P * _PASCALS, "Q", 0)) if P < co2.PC else math.nan


def boiling_densities(P: float) -> Floats:
    """Of the liquid and of the gas, in kg/m³."""
    return co2.lookup("D", "P", P * _PASCALS, "Q", [0, 1])


def warmest_liquid(P: float) -> float:
    """The temperature below which CO2 is liquid."""
    return boiling_point(P) if P < co2.PC else co2.TC


def throttled(h: float, P: float) -> tuple[float, float]:
    """(T, the mass fraction that is liquid), at an enthalpy and a pressure."""
    if P < co2.PC:
        liquid, gas = (co2.lookup("H", "P", P * _PASCALS, "Q", [0, 1]) / _JOULES).tolist()
        if liquid <= h <= gas:
            return boiling_point(P), (gas - h) / (gas - liquid)
    T = float(co2.lookup("T", "H", h * _JOULES, "P", P * _PASCALS))
    return T, float(warmest_liquid(P) > T)
