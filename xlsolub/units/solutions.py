"""What a system tells of its solution, for converting its solubilities."""

from collections.abc import Mapping

from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.properties.concentration import Solution, in_co2, in_liquid
from xlsolub.properties.estimates import CRYSTAL_DENSITY
from xlsolub.properties.solvents import Solvent, find_solvent
from xlsolub.system import System
from xlsolub.units.names import SolubilityUnit, solubility_unit

VOLUMES_ADD = Message(
    "The solution's density is an estimate: the solvents have their densities at 25 °C, the solute has "
    f"{CRYSTAL_DENSITY} g/cm³, and volumes add. Mixing and temperature can each move it by a few per cent."
)
_COSOLVENT_AS_CO2 = Message("Per kg and per litre mean of the fluid, with its cosolvent counted as CO2, mole for mole.")


def solution(system: System | None, Mw: float | None, states: Mapping[str, Floats]) -> Solution:
    """The solution at some states. With no system, the solvent is CO2."""
    if system is None or not system.medium.fractions:
        return in_co2(Mw, states.get("rho"))
    present = [name for name in system.medium.fractions if name in system.present or states[name].any()]

    def solvents() -> list[Solvent]:
        # The reader calls a solvent that the table does not name 'solvent 2'.
        named = dict(zip(FRACTIONS, system.solvents, strict=False))
        if any(named.get(name, "solvent ").startswith("solvent ") for name in present):
            raise InputError(
                f"To convert a solubility from {system.unit}, every solvent must be named. Add the option solvents, "
                "with that of f1 first: solvents=ethanol + water."
            )
        return [find_solvent(named[name]) for name in present]

    return in_liquid(Mw, solvents, [states[name] for name in present], system.basis)


def assumptions(system: System | None, asked: SolubilityUnit) -> list[Message]:
    fitted = solubility_unit(system.unit if system else MOLE_FRACTION)
    if fitted.name == asked.name:
        return []
    found = [asked.unsaid] if asked.unsaid else []
    if system is None or fitted.base == asked.base:
        return found
    if system.medium.fractions and fitted.per_volume != asked.per_volume:
        found.append(VOLUMES_ADD)
    if "x_cosolvent" in (system.medium.measured if system.cosolvent else system.present):
        found.append(_COSOLVENT_AS_CO2)
    return found
