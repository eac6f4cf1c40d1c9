"""An argument as people type it: 308.15, "308,15", "50 °C" or "3 mol %"."""

import re
from functools import cache

from xlsolub.cells import describe, plain_number
from xlsolub.dataset import MASS_FRACTION
from xlsolub.errors import InputError
from xlsolub.properties.cosolvents import cosolvent_named
from xlsolub.units.names import QUANTITIES
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import quoted, tidy
from xlsolub.units.words import take_fraction

FRACTION = "fraction"
MOST_COSOLVENT = 0.4  # as a fraction; CO2 with more is an expanded liquid
_QUANTITIES = {argument: quantity.name for quantity in QUANTITIES.values() for argument in quantity.arguments}
_QUANTITIES |= dict.fromkeys(("f", "x_cosolvent", "fraction", "saturation"), FRACTION)
_NUMBER_THEN_UNIT = re.compile(r"(.*?[\d.]) ?((?![eE][+-]?\d|[x×*] ?10)(?:[^\W\d_]|[°%€$£¥]|/ ?[^\W\d_]).*)")


@cache
def quantity_of(name: str) -> str | None:
    """An argument's name says what it is: T_separator and T1 are temperatures."""
    return _QUANTITIES.get(name) or _QUANTITIES.get(name.partition("_")[0].rstrip("123"))


def number_and_unit(name: str, cell: object) -> tuple[float, str]:
    """The number, and the unit that follows it, if any. `name` starts the error's sentence."""
    plain = plain_number(cell)
    if plain is not None:
        return plain, ""
    if not isinstance(cell, str):
        raise InputError(f"{name} {describe(cell)}.")
    # The unit is cut off first, as a table's reader would take the c of "50 c" for a footnote mark.
    parts = _NUMBER_THEN_UNIT.fullmatch(tidy(cell))
    digits, unit = parts.groups() if parts else (cell, "")
    found = number_in(digits)
    if found is None or found.suffix:
        raise InputError(f"{name} {describe(cell)}.")
    if found.ambiguous_mark == ",":
        choices = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
        raise InputError(f"{name} is {quoted(cell)}, whose comma could mean either of two numbers. Write {choices}.")
    return found.value, unit


def with_unit_of_label(label: str, cell: object, unit: str, most: float = 1.0) -> object:
    """A value joined to the unit in its label, unless it has its own.

    A cell that shows 5% holds 0.05, so under % a number up to `most`, the largest likely fraction, has two meanings.
    """
    number, own = number_and_unit(label, cell)
    if own:
        return cell
    if "%" in unit and not isinstance(cell, str) and 0 < number <= most:
        small, large = (f"{value:.10g}{' ' * (unit != '%')}{unit}" for value in (number, 100 * number))
        raise InputError(
            f"{quoted(label)} has the value {number:.10g}. That is {large} if the cell is formatted as per cent, and "
            f"{small} if it is not. Take the unit out of the name, and type it with the value: {large} or {small}."
        )
    return f"{number:.13g} {unit}"


def as_cosolvent_fraction(number: float, unit: str, cosolvent: str | None) -> float:
    """The mole fraction, from a number in %, mol % or wt %."""
    if take_fraction(unit.lower())[0] != MASS_FRACTION:
        return as_fraction(number, unit, "mole")
    by_mass = as_fraction(number, unit, "mass")
    if not 0 <= by_mass <= 1:
        raise InputError("a fraction lies between 0 and 100%.")
    if by_mass and cosolvent is None:
        raise InputError(
            "a fraction by mass needs the cosolvent's name. Add the option cosolvent=ethanol; in Python, give it to "
            "fit or lookup."
        )
    return cosolvent_named(cosolvent).mole_fraction(by_mass) if by_mass and cosolvent else 0.0


def as_fraction(number: float, unit: str, basis: str | None) -> float:
    """A fraction from a number in %, mol % or the like, if that is on the basis wanted."""
    named, parts, meant, rest = take_fraction(unit.lower())
    if not meant or rest.strip("¤ "):
        raise InputError(f"{quoted(unit)} is not a fraction's unit. Give a fraction from 0 to 1, or a per cent.")
    if named not in (None, f"{basis} fraction"):
        wanted = f"a {basis} fraction" if basis else "a bare fraction or per cent"
        raise InputError(f"{quoted(unit)} is a {named}, and {wanted} is needed here.")
    return number * parts
