"""What a data set tells of its solution, for converting its solubilities."""

from collections.abc import Mapping

from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, DataSet, Floats
from xlsolub.errors import InputError
from xlsolub.properties.concentration import Solution, in_co2, in_liquid
from xlsolub.properties.estimates import CRYSTAL_DENSITY
from xlsolub.properties.solvents import Solvent, find_solvent
from xlsolub.units.names import SolubilityUnit, solubility_unit

VOLUMES_ADD = (
    "The solution's density is an estimate: the solvents have their densities at 25 °C, the solute has "
    f"{CRYSTAL_DENSITY} g/cm³, and volumes add. Mixing and temperature can each move it by a few per cent."
)
_COSOLVENT_AS_CO2 = "Per kg and per litre mean of the fluid, with its cosolvent counted as CO2, mole for mole."


def solution(data: DataSet | None, Mw: float | None, states: Mapping[str, Floats]) -> Solution:
    """The solution at some states. With no data, the solvent is CO2."""
    if data is None or "f1" not in states:
        return in_co2(Mw, states.get("rho"))
    present = [name for name in FRACTIONS if name in states and (data.columns[name].any() or states[name].any())]

    def solvents() -> list[Solvent]:
        # The reader calls a solvent that the table does not name 'solvent 2'.
        named = dict(zip(FRACTIONS, data.solvents, strict=False))
        if any(named.get(name, "solvent ").startswith("solvent ") for name in present):
            raise InputError(
                f"To convert a solubility from {data.unit}, every solvent must be named. Add the option solvents, "
                "with that of f1 first: solvents=ethanol + water."
            )
        return [find_solvent(named[name]) for name in present]

    return in_liquid(Mw, solvents, [states[name] for name in present], data.basis)


def assumptions(data: DataSet | None, asked: SolubilityUnit) -> list[str]:
    fitted = solubility_unit(data.unit if data else MOLE_FRACTION)
    if fitted.name == asked.name:
        return []
    found = [asked.unsaid] if asked.unsaid else []
    if data is None or fitted.base == asked.base:
        return found
    if "f1" in data.columns and fitted.per_volume != asked.per_volume:
        found.append(VOLUMES_ADD)
    if "x_cosolvent" in data.columns and data.columns["x_cosolvent"].any():
        found.append(_COSOLVENT_AS_CO2)
    return found
