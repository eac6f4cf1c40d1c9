"""Solubility as a fraction, a ratio or a concentration, in CO2 or in a liquid."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, Floats
from xlsolub.errors import InputError
from xlsolub.properties import co2
from xlsolub.properties.estimates import CRYSTAL_DENSITY
from xlsolub.properties.solvents import Solvent, change_basis

MASS_FRACTION = "mass fraction"
Amount: TypeAlias = float | Floats
_SAME = {MOLE_FRACTION: "mol/mol solution", MASS_FRACTION: "g/g solution", "mole ratio": "mol/mol", "kg/kg": "g/g"}
_SCALED = {
    (MASS_FRACTION, 1e-2): "wt %",
    (MASS_FRACTION, 1e-3): "g/kg solution",
    (MASS_FRACTION, 1e-6): "ppm mass",
    (MOLE_FRACTION, 1e-2): "mol %",
}


class _LackError(InputError):
    """A conversion needs something that was not given."""

    def __init__(self, lack: str) -> None:
        super().__init__(f"This conversion needs {lack}.")
        self.lack = lack


class Measures(NamedTuple):
    """What a base unit counts: `size` g or mol of solute in each g, mol or L of the solvent or the solution."""

    of_solute: str
    per: str
    of_solution: bool
    size: float


@cache
def measures(base: str) -> Measures:
    """`base` is a fraction, 'mole ratio', or g or mol over kg or L; a litre is of solution unless it says 'solvent'."""
    ratio, _, whole = _SAME.get(base, base).partition(" ")
    top, _, per = ratio.partition("/")
    if top not in ("g", "mol") or per not in ("g", "kg", "mol", "L"):
        raise InputError(f"A solubility in {base} cannot be put in another unit.")
    of_solution = whole == "solution" or (per == "L" and not whole)
    return Measures(top, "g", of_solution, 1e-3) if per == "kg" else Measures(top, per, of_solution, 1.0)


def scaled_name(unit: str, factor: float) -> str:
    """The name of a multiple of a unit, as the reader takes it: 'wt %', '10^-6 mole fraction'."""
    exponent = round(math.log10(factor))
    if exponent == 0:
        return unit
    return _SCALED.get((unit, float(f"1e{exponent}")), f"10^{exponent} {unit}")


@dataclass(frozen=True)
class Solution:
    """What a conversion may need. The solvent's properties are asked for only if it does, as they may be unknown."""

    Mw: Amount | None  # the solute's, g/mol
    solvent_mw: Callable[[], Amount]
    solvent_density: Callable[[], Amount]  # g/L
    solute_density: Amount  # g/L, as dissolved; infinite if it adds no volume

    def solute_as(self, new: str, old: str) -> Amount:
        """The g, mol or L that one g or mol of the solute makes."""
        if new == old:
            return 1.0
        if new == "L":
            return self.solute_as("g", old) / self.solute_density if np.isfinite(self.solute_density).any() else 0.0
        if self.Mw is None:
            raise _LackError("the solute's molar mass: give Mw in g/mol")
        return self.Mw if new == "g" else 1 / self.Mw

    def solvent_grams(self, measure: str) -> Amount:
        """The mass of one g, mol or L of the solvent."""
        if measure == "g":
            return 1.0
        return self.solvent_mw() if measure == "mol" else self.solvent_density()


def in_co2(Mw: Amount | None, rho: Floats | None = None) -> Solution:
    """A solute in CO2 of density rho (kg/m³), to whose volume it adds nothing."""

    def density() -> Floats:
        if rho is None:
            raise _LackError("T and P, for the density of CO2")
        return rho

    return Solution(Mw, lambda: co2.MW, density, math.inf)


def in_liquid(
    Mw: Amount | None,
    solvents: Callable[[], Sequence[Solvent]],
    fractions: Sequence[Floats],
    basis: str | None,
    density: Amount | None = None,
) -> Solution:
    """A solute in solvents with these fractions. Volumes add, unless the solution's `density` is given, in g/L."""

    def mean(name: str) -> Amount:
        """Amounts and volumes add, so the molar mass and the density are both harmonic means by mass."""
        parts = solvents()
        values = [solvent.need(name, "This conversion") for solvent in parts]
        if len(parts) == 1:
            return values[0]
        if basis is None:
            raise _LackError("the basis of the solvents' fractions: add the option basis=mole, mass or volume")
        by_mass = change_basis(fractions, parts, basis, "mass")
        return 1 / sum(share / value for share, value in zip(by_mass, values, strict=True))

    if density is not None:
        return Solution(Mw, lambda: mean("Mw"), lambda: density, density)
    return Solution(Mw, lambda: mean("Mw"), lambda: 1e3 * mean("density"), 1e3 * CRYSTAL_DENSITY)


def convert(value: Floats, source: str, target: str, solution: Solution, named: str = "") -> Floats:
    """A solubility from one base unit to another. `named` is what an error calls the conversion."""
    if source == target:
        return value
    old, new = measures(source), measures(target)
    try:
        result = value * old.size
        if (old.per, old.of_solution) == (new.per, new.of_solution):
            return result * solution.solute_as(new.of_solute, old.of_solute) / new.size
        if old.of_solution:
            solvent = 1 - result * solution.solute_as(old.per, old.of_solute)
            result = result / np.where(solvent > 0, solvent, np.nan)
        result = result * solution.solute_as(new.of_solute, old.of_solute)
        if old.per != new.per:
            result = result * solution.solvent_grams(new.per) / solution.solvent_grams(old.per)
        if new.of_solution:
            result = result / (1 + result * solution.solute_as(new.per, new.of_solute))
    except _LackError as error:
        raise InputError(f"Converting {named or f'{source} to {target}'} needs {error.lack}.") from None
    return result / new.size


def needs_mw(base: str) -> bool:
    """Whether the way between a mole fraction in CO2 and this unit needs the solute's molar mass."""
    unit = measures(base)
    return unit.of_solute == "g" or (unit.of_solution and unit.per == "g")


def needs_density(base: str) -> bool:
    return measures(base).per == "L"


def from_mole_fraction(y: Floats, base: str, Mw: Amount | None, rho: Floats | None = None) -> Floats:
    """y in CO2, in another unit. Per litre means of CO2: c = ρ Mw y / (44.01 (1 − y))."""
    return convert(y, MOLE_FRACTION, base, in_co2(Mw, rho))


def to_mole_fraction(value: Floats, base: str, Mw: Amount | None, rho: Floats | None = None) -> Floats:
    """The inverse of `from_mole_fraction`."""
    return convert(value, base, MOLE_FRACTION, in_co2(Mw, rho))
