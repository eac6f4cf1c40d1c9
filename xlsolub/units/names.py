"""What the name of a unit means. The names are those that the reader takes in a header."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.properties import co2, concentration
from xlsolub.properties.concentration import Solution
from xlsolub.reading.language.headers import SOLUBILITY, header_with_unit
from xlsolub.reading.language.spelling import quoted, tidy
from xlsolub.reading.language.unit_words import (
    MOLE_RATIO,
    PRESSURES,
    TEMPERATURES,
    standard_ratio,
    take_pressure,
    take_temperature,
)

Values = TypeVar("Values", float, Floats)
TEMPERATURE, PRESSURE, FLOW, DENSITY, MOLAR_MASS = "temperature", "pressure", "flow", "density", "molar mass"
CHOICES = {
    TEMPERATURE: "K, °C, °F or °R",
    PRESSURE: "bar, MPa, kPa, Pa, atm or psi, which are absolute, or barg, psig or MPag",
    SOLUBILITY: "mole fraction, mass fraction, mol %, wt %, ppm mole, ppm mass, g/kg, g/100 g, g/L, mg/mL, mol/kg, "
    "mol/L or the like",
    FLOW: "kg/h, g/h, t/h, lb/h, g/min or kg/s",
    DENSITY: "kg/m³, g/cm³ or mol/L",
    MOLAR_MASS: "g/mol or kg/mol",
}
_KILOGRAMS = {"mg": 1e-6, "g": 1e-3, "kg": 1.0, "t": 1e3, "tonne": 1e3, "lb": 0.45359237}
_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "hr": 1.0, "hour": 1.0, "d": 24.0, "day": 24.0}
_MOLAR_MASSES = {"g/mol": 1.0, "kg/kmol": 1.0, "da": 1.0, "kg/mol": 1e3}
_DECIMALS = 10  # as the reader rounds, so that 35 °C is the very number that a table's 35 °C is


@dataclass(frozen=True)
class Scale:
    """A unit that is a multiple of the standard one, perhaps from another zero."""

    quantity: str
    name: str
    factor: float = 1.0
    offset: float = 0.0

    @property
    def is_standard(self) -> bool:
        return self.factor == 1 and self.offset == 0

    def to_standard(self, values: Values) -> Values:
        return values if self.is_standard else _rounded(values * self.factor + self.offset, self.offset)

    def from_standard(self, values: Values) -> Values:
        return values if self.is_standard else _rounded((values - self.offset) / self.factor, self.offset)


def _rounded(values: Values, offset: float) -> Values:
    if not offset:
        return values
    return values.round(_DECIMALS) if isinstance(values, np.ndarray) else round(values, _DECIMALS)


@dataclass(frozen=True)
class SolubilityUnit:
    name: str
    base: str  # as `concentration.measures` takes it
    size: float = 1.0  # of the unit, in the base
    log: float = 0.0  # for a logarithm, what turns it into the natural one
    unsaid: str = ""  # what was taken for granted of its meaning
    quantity: str = SOLUBILITY

    def to_base(self, values: Floats) -> Floats:
        return (np.exp(values * self.log) if self.log else values) * self.size

    def from_base(self, values: Floats) -> Floats:
        return np.log(values / self.size) / self.log if self.log else values / self.size

    @property
    def per_volume(self) -> bool:
        return "/L" in self.base


def _temperature(text: str) -> Scale | None:
    name, rest = take_temperature(text.lower())
    return Scale(TEMPERATURE, name, *TEMPERATURES[name]) if name and rest.strip() == "¤" else None


def _pressure(text: str) -> Scale | None:
    name, rest = take_pressure(text.lower())
    return (
        Scale(PRESSURE, name, *PRESSURES[name])
        if name and re.fullmatch(r"[\s(),]*¤[\s(),]*(abs\w*\)?)?", rest)
        else None
    )


def _flow(text: str) -> Scale | None:
    mass, _, time = (part.strip() for part in text.lower().replace(" per ", "/").partition("/"))
    known = mass in _KILOGRAMS and time in _HOURS
    return Scale(FLOW, f"{mass}/{time}", _KILOGRAMS[mass] / _HOURS[time]) if known else None


def _molar_mass(text: str) -> Scale | None:
    key = text.lower().replace(" ", "")
    return Scale(MOLAR_MASS, text, _MOLAR_MASSES[key]) if key in _MOLAR_MASSES else None


def _density(text: str) -> Scale | None:
    unit = _solubility(text)
    if unit is None or unit.log or unit.base not in ("g/L", "mol/L"):
        return None
    return Scale(DENSITY, unit.name, unit.size * (co2.MW if unit.base == "mol/L" else 1))


def _solubility(text: str) -> SolubilityUnit | None:
    if text.lower() == MOLE_RATIO:
        return SolubilityUnit(MOLE_RATIO, MOLE_RATIO)
    header = header_with_unit(SOLUBILITY, text)
    # The reader passes over a lone c or f in a header. Here it would be a lost temperature unit.
    if header.role != SOLUBILITY or header.words or header.problem or any(map(_temperature, text.split())):
        return None
    if header.unit is None and header.parts != 1:
        part = {1e-2: "%", 1e-6: "ppm"}.get(header.parts, "ppb")
        choices = "mol % or wt %" if part == "%" else f"{part} mole or {part} mass"
        raise InputError(f"{quoted(text)} does not say whether it is by mole or by mass. Choose {choices}.")
    if header.unit is None:
        return None
    name = concentration.scaled_name(header.unit, header.factor)
    base, size = standard_ratio(header.unit) if "/" in header.unit else (header.unit, 1.0)
    if header.unit.endswith((" solution", " solvent")):
        base = f"{base.split()[0]} {header.unit.split()[-1]}"
    unsaid = ""
    if header.unit.endswith("/100 g") and not re.search(r"solvent|co2", text.lower()):
        unsaid = f"{name} was taken to be per 100 g of solvent. For 100 g of solution, write {name} solution."
    if header.log:
        logarithm = "ln" if abs(header.log) == 1 else "log10"
        name = f"{'-' if header.log < 0 else ''}{logarithm} {name}"
    return SolubilityUnit(name, base, size * header.factor, header.log, unsaid)


_SCALES = {TEMPERATURE: _temperature, PRESSURE: _pressure, FLOW: _flow, DENSITY: _density, MOLAR_MASS: _molar_mass}


def _unknown(text: str, *quantities: str) -> InputError:
    """No near miss is offered: it would be another unit, and the answer would look right."""
    if len(quantities) == 1:
        return InputError(f"{quoted(text)} is not a {quantities[0]} unit. Choose from {CHOICES[quantities[0]]}.")
    listed = "; ".join(f"for a {quantity}, {CHOICES[quantity]}" for quantity in quantities)
    return InputError(f"{quoted(text)} is not a known unit. The choices are: {listed}.")


@lru_cache(maxsize=256)
def scale_named(text: str, quantity: str) -> Scale:
    found = _SCALES[quantity](tidy(text))
    if found is None:
        raise _unknown(text, quantity)
    return found


@lru_cache(maxsize=256)
def solubility_unit(text: str) -> SolubilityUnit:
    found = _solubility(tidy(text))
    if found is None:
        raise _unknown(text, SOLUBILITY)
    return found


@lru_cache(maxsize=256)
def unit_named(text: str) -> Scale | SolubilityUnit:
    """A unit of temperature, pressure, flow or solubility, whichever the text names."""
    for parse in (_temperature, _pressure, _flow, _solubility):
        if found := parse(tidy(text)):
            return found
    raise _unknown(text, TEMPERATURE, PRESSURE, SOLUBILITY, FLOW)


def convert(values: Floats, source: str | SolubilityUnit, target: str | SolubilityUnit, solution: Solution) -> Floats:
    """A solubility in another unit; NaN where it is no possible one."""
    old, new = (solubility_unit(unit) if isinstance(unit, str) else unit for unit in (source, target))
    if old.name == new.name:
        return values
    with np.errstate(all="ignore"):
        named = f"{old.name} to {new.name}"
        return new.from_base(concentration.convert(old.to_base(values), old.base, new.base, solution, named))
