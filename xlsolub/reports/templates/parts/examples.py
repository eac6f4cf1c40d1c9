"""The computed points that paste areas start with."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from xlsolub.cells import Grid
from xlsolub.functions import call
from xlsolub.models.kinetics import sovova
from xlsolub.reading.example import DYE_CONSTANTS, DYE_MW, LIQUID_CONSTANTS, marked, scatter

DYE = "Photochromic dye"
DICLOFENAC = "diclofenac acid"
# Mw, Chrastil's constants and isotherms. Fitted to the points of doi:10.1021/je200012x, 10.1021/je020080h and
# 10.1016/j.fluid.2011.09.031.
_DRUGS = {
    DICLOFENAC: (296.15, (-17.19, 5.864, -9753), (308.15, 318.15, 328.15, 338.15)),
    "methylparaben": (152.15, (-10.03, 2.639, -5091), (308, 318, 328, 338)),
    "mefenamic acid": (241.29, (-56.07, 11.568, -9299), (308.15, 318.15, 328.15, 338.15)),
}
# Invented: mg/mL at 25 °C, and the enthalpy of solution in kJ/mol.
_SCREEN = {"Ethanol": (32, 30), "Acetone": (85, 18), "Ethyl acetate": (24, 23), "Toluene": (2.1, 36),
           "Heptane": (0.06, 41), "Water": (0.4, 27)}  # fmt: skip
_CO2 = ("T (K)", "P (bar)", "y (mole fraction)")


@dataclass(frozen=True)
class Example:
    """The solubility is the last column."""

    headers: tuple[str, ...]
    rows: Sequence[Sequence[float | str]]
    origin: str  # to follow 'computed from'
    Mw: float | None = None

    @property
    def description(self) -> str:
        return f"The example points are computed, not measured: {self.origin}, with a little scatter."


def _grid(*axes: Sequence[float]) -> list[Grid]:
    """A column of cells for each axis, covering every combination."""
    return [[[value] for value in column] for column in zip(*product(*axes), strict=True)]


def _rows(*columns: Grid, size: float = 0.04) -> list[list[float]]:
    *states, exact = (np.array(column, dtype=float).ravel() for column in columns)
    return [row.tolist() for row in np.column_stack([*states, marked(exact * scatter(len(exact), size))])]


def dye(temperatures: Sequence[float] = (308, 318, 328, 338)) -> Example:
    T, P = _grid(temperatures, (135, 160, 185, 210, 235, 260))
    y = call("SOLUB_EVAL", "chrastil_modified", T, P, DYE_CONSTANTS, DYE_MW)
    return Example(_CO2, _rows(T, P, y), "Orouj's modified Chrastil equation for a photochromic dye", DYE_MW)


def drug(name: str) -> Example:
    Mw, constants, temperatures = _DRUGS[name]
    T, P = _grid(temperatures, (130, 170, 220, 270, 320, 380))
    y = call("SOLUB_EVAL", "chrastil", T, P, constants)
    return Example(_CO2, _rows(T, P, y, size=0.06), f"Chrastil's equation for {name}", Mw)


def drugs() -> Example:
    rows = [[name, *row] for name in _DRUGS for row in drug(name).rows]
    return Example(("Solute", *_CO2), rows, "Chrastil's equation for three drugs")


def chlorophenol(name: str, constants: Sequence[float], temperatures: Sequence[float]) -> Example:
    T, P = _grid(temperatures, (95, 105, 115, 125, 135, 145, 155))
    y = call("SOLUB_RK_KM", T, P, list(constants), name)
    return Example(_CO2, _rows(T, P, y), "the full model with Table 4's constants")


def with_cosolvent() -> Example:
    T, P, fraction = _grid((308, 318, 328), (140, 200, 260), (0.01, 0.04))
    y = call("SOLUB_EVAL", "chrastil_cosolvent", T, P, [-40, 7, -6000, 30], None, None, fraction)
    headers = ("T (K)", "P (bar)", "Cosolvent (mole fraction)", "y (mole fraction)")
    return Example(headers, _rows(T, P, fraction, y), "Chrastil's equation with a cosolvent term")


def liquid() -> Example:
    T, f1 = _grid((288.15, 298.15, 308.15), (0, 0.2, 0.4, 0.6, 0.8, 1))
    x = call("SOLUB_JOUYBAN_ACREE_VANT_HOFF", f1, T, LIQUID_CONSTANTS)
    headers = ("T (K)", "f1 (mole fraction)", "x (mole fraction)")
    return Example(headers, _rows(T, f1, x, size=0.02), "the Jouyban-Acree-van't Hoff equation for an invented solute")


def screen(temperatures: Sequence[float] = (10, 50), size: float = 0.0) -> Example:
    """At temperatures in °C, with scatter of that size."""
    celsius = np.array(temperatures, dtype=float)
    noise = scatter(len(_SCREEN) * len(celsius), size).reshape(len(_SCREEN), -1)
    rows: list[list[float | str]] = []
    for (solvent, (at_25, enthalpy)), factors in zip(_SCREEN.items(), noise, strict=True):
        values = marked(factors * at_25 * np.exp(enthalpy / 8.314e-3 * (1 / 298.15 - 1 / (celsius + 273.15))))
        rows += [[solvent, T, value] for T, value in zip(celsius.tolist(), values.tolist(), strict=True)]
    return Example(("Solvent", "T (°C)", "Solubility (mg/mL)"), rows, "van't Hoff lines for an invented solute", 250)


def extraction_curve() -> Example:
    minutes = np.array([15.0, 30, 45, 60, 90, 120, 180, 240, 300])
    grams = marked(sovova(minutes, x0=5.0, r=0.4, yr=0.05, W=0.008))
    rows: list[list[float | str]] = [list(row) for row in zip(minutes.tolist(), grams.tolist(), strict=True)]
    return Example(("Time (min)", "Extract (g)"), rows, "Sovová's model")


def one_solvent() -> Example:
    (T,) = _grid((283.15, 293.15, 303.15, 313.15, 323.15, 333.15))
    x = call("SOLUB_VANT_HOFF", T, [4, -2300])
    return Example(("T (K)", "x (mole fraction)"), _rows(T, x, size=0.02), "van't Hoff's equation")


def two_solvents(solvents: Sequence[str], pure: Sequence[float]) -> Example:
    T, f1 = _grid((299.15,), [eighths / 8 for eighths in range(9)])
    x = call("SOLUB_MIXTURE_PREDICT", f1, list(solvents), list(pure))
    headers = ("T (K)", "f1 (mole fraction)", "x (mole fraction)")
    origin = f"eqs 6-8 for {' + '.join(solvents)}, from round numbers for the pure solvents"
    return Example(headers, _rows(T, f1, x, size=0.02), origin)
