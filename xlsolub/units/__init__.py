"""The units of a question and of its answer, and the unit words and typed numbers that the reader shares.

Calculations are in K, bar and the data's own solubility.
"""

from xlsolub.units.names import SolubilityUnit, convert, solubility_unit
from xlsolub.units.question import STANDARD, Typed, Units, UnitsLike, make_units, units_for

__all__ = [
    "STANDARD",
    "SolubilityUnit",
    "Typed",
    "Units",
    "UnitsLike",
    "convert",
    "make_units",
    "solubility_unit",
    "units_for",
]
