"""Pure CO2: constants, and density from CoolProp's Span-Wagner equation."""

import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import Floats
from xlsolub.messages import Message, Pressure, Severity, Temperature, UnitHint

R = 8.314462618  # J/(mol K)
TC = 304.13  # K
PC = 73.77  # bar
OMEGA = 0.2239
MW = 44.01  # g/mol
RHO_C = 467.6  # kg/m³
# Span and Wagner's stated range.
T_MIN, T_MAX, P_MAX = 216.592, 1100.0, 8000.0

_LEAST_TC = 304.128  # TC is rounded up from 304.1282 K, and the critical point itself is no liquid

_FEW_STATES = 300  # for more, the set-up of PropsSI costs less than a loop in Python
_STATES_KEPT = 10_000  # after an edit of a solubility or an option, every state is asked for again
_QUICK_START = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_quick_start = False
_this_thread = threading.local()


def prefer_quick_start() -> None:
    """Load CoolProp, when first needed, without its superancillary tables: several times sooner.

    Densities are unchanged, but the choice holds for the whole process. So cells and the command line
    make it, and the Python interface leaves a caller's CoolProp as it comes.
    """
    global _quick_start
    _quick_start = True


@contextmanager
def _quick_and_quiet() -> Iterator[None]:
    # CoolProp announces the setting from C++, past sys.stdout, and would spoil JSON output.
    was_set = _QUICK_START in os.environ
    os.environ.setdefault(_QUICK_START, "1")
    saved = None
    with suppress(OSError):  # Excel's server has no standard output
        saved = os.dup(1)
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        if saved is not None:
            os.dup2(saved, 1)
            os.close(saved)
        if not was_set:
            del os.environ[_QUICK_START]


@cache
def _coolprop() -> Any:
    if _quick_start and "CoolProp" not in sys.modules:
        with _quick_and_quiet():
            import CoolProp
    import CoolProp

    return CoolProp


def density_source() -> str:
    return f"CoolProp {_coolprop().__version__} (Span and Wagner, 1996)"


def density(T: ArrayLike, P: ArrayLike) -> Floats:
    """Density in kg/m³ at T (K) and P (bar); NaN where `density_fault` gives a reason.

    >>> round(float(density(308, 120)), 2)
    768.42
    """
    kelvin, bar = np.asarray(T, dtype=float), np.asarray(P, dtype=float)
    if kelvin.shape != bar.shape:
        kelvin, bar = np.broadcast_arrays(kelvin, bar)
    if kelvin.size <= _FEW_STATES:
        return np.array(list(map(_one_density, kelvin.ravel().tolist(), bar.ravel().tolist()))).reshape(kelvin.shape)
    fluid = (kelvin >= T_MIN) & (kelvin <= T_MAX) & (bar > 0) & (bar <= P_MAX)
    result = np.full(kelvin.shape, np.nan)
    if fluid.any():
        each, places = np.unique(kelvin[fluid] + 1j * bar[fluid], return_inverse=True)  # a grid repeats its states
        # CoolProp gives inf for a bad state among good ones, and raises if none is good.
        with suppress(ValueError):
            result[fluid] = np.ravel(
                _coolprop().CoolProp.PropsSI("D", "T", each.real.copy(), "P", each.imag * 1e5, "CO2")
            )[places]
    result[~np.isfinite(result)] = np.nan
    return result


@lru_cache(maxsize=_STATES_KEPT)
def _one_density(kelvin: float, bar: float) -> float:
    """PropsSI sets up a new state for each call, which takes as long as thirty densities."""
    if not (T_MIN <= kelvin <= T_MAX and 0 < bar <= P_MAX):
        return math.nan
    if not (state := getattr(_this_thread, "state", None)):
        state = _this_thread.state = _coolprop().AbstractState("HEOS", "CO2")
    try:
        state.update(_coolprop().PT_INPUTS, bar * 1e5, kelvin)
        return float(state.rhomass())
    except ValueError:
        del _this_thread.state  # a failed search can leave a phase imposed on it
        return math.nan


def pressure(T: ArrayLike, rho: ArrayLike) -> Floats:
    """Pressure in bar at T (K) and rho (kg/m³); the vapour pressure where that is a mixture of liquid and gas.

    >>> round(float(pressure(308, 768.42)))
    120
    """
    kelvin, dense = np.broadcast_arrays(np.asarray(T, dtype=float), np.asarray(rho, dtype=float))
    pascal = _coolprop().CoolProp.PropsSI("P", "T", kelvin.ravel(), "D", dense.ravel(), "CO2")
    return np.reshape(pascal, kelvin.shape) / 1e5


def lookup(output: str, first: str, a: ArrayLike, second: str, b: ArrayLike) -> Floats:
    """A property by CoolProp's own names and SI units, at the states that two others fix; NaN where there is none."""
    a, b = np.broadcast_arrays(np.asarray(a, dtype=float), np.asarray(b, dtype=float))
    result = np.full(a.size, np.nan)
    with suppress(ValueError):
        result[:] = _coolprop().CoolProp.PropsSI(output, first, a.ravel(), second, b.ravel(), "CO2")
    return np.where(np.isfinite(result), result, np.nan).reshape(a.shape)


def density_fault(T: float, P: float) -> Message:
    """Why `density` gave NaN, as a clause."""
    refusal = partial(Message, code="no density", severity=Severity.REFUSED, T=Temperature(T), P=Pressure(P))
    if not T >= T_MIN:
        template = "T = {T} is too cold for fluid CO2, which freezes at {limit:.1f}{hint}"
        return refusal(template, limit=Temperature(T_MIN), hint=UnitHint(Temperature, " (was it in °C?)"))
    if T > T_MAX:
        return refusal("T = {T} is above {limit}, the limit of the equation for CO2", limit=Temperature(T_MAX))
    if not P > 0:
        return refusal("P = {P} is not above zero")
    if P > P_MAX:
        template = "P = {P} is above {limit}, the limit of the equation for CO2{hint}"
        return refusal(template, limit=Pressure(P_MAX), hint=UnitHint(Pressure, " (was it in kPa or Pa?)"))
    return refusal("at {T} and {P} CO2 is solid or boiling, so it has no single fluid density")


def phase(T: Floats, P: Floats, rho: Floats) -> list[str]:
    """Each state's name: supercritical, liquid or gas."""
    above = np.where(P >= PC, "supercritical", "gas")
    below = np.where(rho > RHO_C, "liquid", "gas")
    return [str(name) for name in np.where(T >= _LEAST_TC, above, below).ravel()]
