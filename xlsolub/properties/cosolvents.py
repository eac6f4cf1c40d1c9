"""Cosolvents for CO2: the group that one belongs to, and its fraction by mole and by mass."""

import re
from dataclasses import dataclass

from xlsolub.errors import InputError, suggestion
from xlsolub.properties import co2
from xlsolub.properties.solvents import SOLVENTS, known_solvent

GROUPS = ALCOHOL, HYDROCARBON, OTHER = "alcohol", "hydrocarbon", "other"  # an oil counts as a hydrocarbon
_NAMES_OF_GROUPS = {
    ALCOHOL: re.compile(r"(?!.*oxy)(.*an(-\d-)?ol|.*alcohol|menthol)"),
    HYDROCARBON: re.compile(
        r"(n-|iso|cyclo|methylcyclo|[\d,]+-trimethyl)?(eth|prop|but|pent|hex|hept|oct|non|dec|dodec)ane"
        r"|(ethyl)?benzene|toluene|([omp]-)?xylene|hydrocarbon|(.* )?oil|triolein|.*tri.*oyl\)?glycerol"
    ),
}


@dataclass(frozen=True)
class Cosolvent:
    name: str
    group: str
    Mw: float | None  # g/mol

    def _need_mw(self) -> float:
        if self.Mw is None:
            raise InputError(f"the molar mass of {self.name} is not known, so give its fraction by mole.")
        return self.Mw

    def mole_fraction(self, by_mass: float) -> float:
        """In the solute-free fluid, as `by_mass` is."""
        moles = by_mass / self._need_mw()
        return moles / (moles + (1 - by_mass) / co2.MW)

    def mass_fraction(self, by_mole: float) -> float:
        mass = by_mole * self._need_mw()
        return mass / (mass + (1 - by_mole) * co2.MW)


def cosolvent_named(name: str) -> Cosolvent:
    """Any name serves. One that says nothing of its group is in OTHER."""
    solvent = known_solvent(name)
    usual = (solvent.name if solvent else name).strip().lower()
    group = next((group for group, pattern in _NAMES_OF_GROUPS.items() if pattern.fullmatch(usual)), OTHER)
    return Cosolvent(name, group, solvent.Mw if solvent else None)


def checked_cosolvent(name: str) -> Cosolvent:
    """As `cosolvent_named`, for an estimate that rests on the name alone, so that the name must be understood."""
    found = cosolvent_named(name)
    if found.Mw is None and found.group == OTHER and name.lower() != OTHER:
        hint = suggestion(name, (solvent.name.lower() for solvent in SOLVENTS))
        raise InputError(
            f"The cosolvent {name[:40]!r} is not a built-in solvent.{hint} SOLUB_SOLVENTS() lists them. "
            f"For another, name its group: {', '.join(GROUPS)}."
        )
    return found
