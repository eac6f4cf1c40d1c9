"""What the name of a unit means. The names are those that the reader takes in a header."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias, TypeVar

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.properties import concentration
from xlsolub.properties.concentration import Solution
from xlsolub.units import table
from xlsolub.units.amounts import SOLUBILITY as SOLUBILITY
from xlsolub.units.amounts import normal_form, read_amount, take_measure
from xlsolub.units.spelling import LONGEST_LABEL, quoted, tidy
from xlsolub.units.words import MOLE_RATIO, standard_ratio, take_pressure, take_temperature

Values = TypeVar("Values", float, Floats)
TEMPERATURE, PRESSURE, FLOW, DENSITY, MOLAR_MASS = "temperature", "pressure", "flow", "density", "molar mass"
MASS, TIME, VOLUME, POWER, ENERGY, PRICE = "mass", "time", "volume", "power", "energy", "price"
_MILLI_NOT_MEGA = re.compile(r"m(W|J)|Mg|M[lL]")  # the tables ignore letter case, and have the other prefix
_CURRENCY_PER = re.compile(r"(?:[A-Z]{3}|[€$£¥])? ?(?:/|per ) ?(.+)")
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
    unsaid: Message | None = None  # what was taken for granted of its meaning
    quantity: str = SOLUBILITY

    def to_base(self, values: Floats) -> Floats:
        return (np.exp(values * self.log) if self.log else values) * self.size

    def from_base(self, values: Floats) -> Floats:
        return np.log(values / self.size) / self.log if self.log else values / self.size

    @property
    def per_volume(self) -> bool:
        return "/L" in self.base


Parser: TypeAlias = Callable[[str], tuple[str, float, float] | None]  # from tidied text to (name, factor, offset)


def _temperature(text: str) -> tuple[str, float, float] | None:
    name, rest = take_temperature(text.lower())
    return (name, *table.TEMPERATURES[name]) if name and rest.strip() == "¤" else None


def _pressure(text: str) -> tuple[str, float, float] | None:
    name, rest = take_pressure(text.lower())
    return (name, *table.PRESSURES[name]) if name and re.fullmatch(r"[\s(),]*¤[\s(),]*(abs\w*\)?)?", rest) else None


def _multiples(sizes: Mapping[str, float]) -> Parser:
    def parse(text: str) -> tuple[str, float, float] | None:
        key = text.lower().replace(" ", "").replace("^", "")
        is_known = key in sizes and not _MILLI_NOT_MEGA.match(text)
        return (text.replace("^3", "³"), sizes[key], 0.0) if is_known else None

    return parse


def _quotients(above: Mapping[str, float], below: Mapping[str, float]) -> Parser:
    def parse(text: str) -> tuple[str, float, float] | None:
        top, _, bottom = (part.strip() for part in text.lower().replace(" per ", "/").partition("/"))
        return (f"{top}/{bottom}", above[top] / below[bottom], 0.0) if top in above and bottom in below else None

    return parse


def _price(text: str) -> tuple[str, float, float] | None:
    """Of energy. Nothing converts a currency, so it is dropped."""
    per = _CURRENCY_PER.fullmatch(text)
    energy = _multiples(table.KILOWATT_HOURS)(per[1]) if per else None
    return energy and (f"per {energy[0]}", 1 / energy[1], 0.0)


def _density(text: str) -> tuple[str, float, float] | None:
    if in_pounds := _multiples(table.POUND_DENSITIES)(text):
        return in_pounds
    unit = _solubility(text)
    if unit is None or unit.log or unit.base not in table.CO2_DENSITIES:
        return None
    return unit.name, unit.size * table.CO2_DENSITIES[unit.base], 0.0


def _solubility(text: str) -> SolubilityUnit | None:
    if text.lower() == MOLE_RATIO:
        return SolubilityUnit(MOLE_RATIO, MOLE_RATIO)
    # A header may hold a lone c or f, or name its solvent. Here that would be a lost unit, or the wrong solvent.
    if len(text) > LONGEST_LABEL or any(map(_temperature, text.split())) or "water" in text.lower():
        return None
    heading = f"{SOLUBILITY} ({text})"
    measure, rest = take_measure(normal_form(heading))
    amount = read_amount(heading, measure, rest)
    if amount.words or amount.problem:
        return None
    if amount.unit is None and measure.parts != 1:
        part = {1e-2: "%", 1e-6: "ppm"}.get(measure.parts, "ppb")
        choices = "mol % or wt %" if part == "%" else f"{part} mole or {part} mass"
        raise InputError(f"{quoted(text)} does not say whether it is by mole or by mass. Choose {choices}.")
    if amount.unit is None:
        return None
    factor = amount.power * measure.parts
    name = concentration.scaled_name(amount.unit, factor)
    base, size = standard_ratio(amount.unit)
    if base == "g/mol":
        return None
    if amount.unit.endswith((" solution", " solvent")):
        base = f"{base.split()[0]} {amount.unit.split()[-1]}"
    unsaid = None
    if amount.unit.endswith("/100 g") and not re.search(r"solvent|co2", text.lower()):
        unsaid = Message(f"{name} was taken to be per 100 g of solvent. For 100 g of solution, write {name} solution.")
    if measure.log:
        logarithm = "ln" if abs(measure.log) == 1 else "log10"
        name = f"{'-' if measure.log < 0 else ''}{logarithm} {name}"
    return SolubilityUnit(name, base, size * factor, measure.log, unsaid)


@dataclass(frozen=True)
class Quantity:
    """A row of QUANTITIES is all that a new quantity needs for its arguments to be typed with a unit."""

    name: str
    choices: str  # for an error to list
    parse: Parser | None  # None for a solubility, whose units are no mere multiples of one another
    arguments: tuple[str, ...] = ()  # that are of it, alone or as a stem: T stands for T_separator and T1 too
    field: str = ""  # of Units, which then holds the unit of a plain number
    in_units: bool = False  # whether `units=` may name its unit; no other such quantity may have one of that name

    def unit(self, text: str) -> Scale | SolubilityUnit | None:
        if self.parse is None:
            return _solubility(tidy(text))
        found = self.parse(tidy(text))
        return found and Scale(self.name, *found)


_ROWS = (
    Quantity(TEMPERATURE, "K, °C, °F or °R", _temperature, ("T", "Tb", "Tm", "Tc"), "T", in_units=True),
    Quantity(
        PRESSURE, "bar, MPa, kPa, Pa, atm or psi, which are absolute, or barg, psig or MPag",
        _pressure, ("P", "Pc"), "P", in_units=True,
    ),
    Quantity(
        SOLUBILITY,
        "mole fraction, mass fraction, mol %, wt %, ppm mole, ppm mass, g/kg, g/100 g, g/L, mg/mL, mol/kg, "
        "mol/L or the like",
        None, (), "y", in_units=True,
    ),
    Quantity(
        FLOW, "kg/h, g/h, t/h, lb/h, g/min, kg/s or t/y",
        _quotients(table.KILOGRAMS, table.HOURS | table.YEARS), ("production", "flow"), "flow", in_units=True,
    ),
    Quantity(MASS, "mg, g, kg, t or lb", _multiples(table.KILOGRAMS), ("mass",), "mass", in_units=True),
    Quantity(TIME, "s, min, h or d", _multiples(table.DURATIONS), ("time",), "time", in_units=True),
    Quantity(VOLUME, "mL, L, m³ or ft³", _multiples(table.VOLUMES), ("volume",), "volume", in_units=True),
    Quantity(POWER, "W, kW, MW, hp, MJ/h or Btu/h", _multiples(table.KILOWATTS), ("power",), "power", in_units=True),
    Quantity(ENERGY, "kWh, MWh, kJ, MJ, GJ or Btu", _multiples(table.KILOWATT_HOURS), ("energy",), "energy"),
    Quantity(PRICE, "per kWh, per MWh, per GJ or per MMBtu", _price, ("price",), "price"),
    Quantity(DENSITY, "kg/m³, g/cm³ or mol/L", _density, ("rho", "density"), "rho"),
    Quantity(MOLAR_MASS, "g/mol or kg/mol", _multiples(table.GRAMS_PER_MOLE), ("Mw",)),
)  # fmt: skip
QUANTITIES = {quantity.name: quantity for quantity in _ROWS}


def _unknown(text: str, *quantities: str) -> InputError:
    """No near miss is offered: it would be another unit, and the answer would look right."""
    if len(quantities) == 1:
        return InputError(
            f"{quoted(text)} is not a {quantities[0]} unit. Choose from {QUANTITIES[quantities[0]].choices}."
        )
    listed = "; ".join(f"for a {quantity}, {QUANTITIES[quantity].choices}" for quantity in quantities)
    return InputError(f"{quoted(text)} is not a known unit. The choices are: {listed}.")


@lru_cache(maxsize=256)
def scale_named(text: str, quantity: str) -> Scale:
    found = QUANTITIES[quantity].unit(text)
    if not isinstance(found, Scale):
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
    """A unit of whichever quantity the text names."""
    choices = [quantity for quantity in _ROWS if quantity.in_units]
    for quantity in choices:
        if found := quantity.unit(text):
            return found
    raise _unknown(text, *(quantity.name for quantity in choices))


def convert(values: Floats, source: str | SolubilityUnit, target: str | SolubilityUnit, solution: Solution) -> Floats:
    """A solubility in another unit; NaN where it is no possible one."""
    old, new = (solubility_unit(unit) if isinstance(unit, str) else unit for unit in (source, target))
    if old.name == new.name:
        return values
    with np.errstate(all="ignore"):
        named = f"{old.name} to {new.name}"
        return new.from_base(concentration.convert(old.to_base(values), old.base, new.base, solution, named))
