"""What is known of the solute."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xlsolub.cells import error_in, is_blank, required_number
from xlsolub.errors import InputError, NotApplicableError, suggestion
from xlsolub.messages import Message, Temperature, UnitHint, about_model
from xlsolub.options import pairs_in_text
from xlsolub.properties.built_in import Sourced, built_in_solute, is_built_in
from xlsolub.properties.formula import atom_count, molar_mass
from xlsolub.properties.joback import joback_estimates
from xlsolub.properties.sublimation import Sublimation, make_sublimation


@dataclass(frozen=True)
class SoluteProperty:
    """A number that describes the solute, and that a model may list among its needs."""

    name: str  # its field in Solute
    meaning: str
    unit: str
    least: float
    most: float
    example: float  # for the worked examples

    def of(self, solute: "Solute", user: str) -> float:
        """The solute's value, or an error that says what `user` lacks."""
        value: float | None = getattr(solute, self.name)
        if value is None:
            raise NotApplicableError(
                about_model(user, f"needs the solute's {self.meaning}: give {self.name}{self.in_unit}.")
            )
        return value

    @property
    def in_unit(self) -> str:
        return f" in {self.unit}" if self.unit else ""


_NEEDS = (
    SoluteProperty("Mw", "molar mass", "g/mol", 2.0, 1e7, 473.62),
    SoluteProperty("Tc", "critical temperature", "K", 100.0, 5000.0, 800),
    SoluteProperty("Pc", "critical pressure", "bar", 0.5, 500.0, 30),
    SoluteProperty("omega", "acentric factor", "", -0.5, 3.0, 0.6),
    SoluteProperty("Vs", "molar volume as a solid", "cm³/mol", 5.0, 1e4, 150),
    SoluteProperty("n_atoms", "number of atoms", "", 1.0, 1e4, 24),
    SoluteProperty("Tb", "normal boiling point", "K", 100.0, 3000.0, 600),
    SoluteProperty("Tm", "melting point", "K", 50.0, 3000.0, 450),
    SoluteProperty("Hfus", "enthalpy of fusion", "kJ/mol", 0.1, 500.0, 25),
)
NUMBERS = {need.name: need for need in _NEEDS}
UNITS = {name: need.unit for name, need in NUMBERS.items()} | {"Psub": "Pa", "name": "", "formula": "", "smiles": ""}
_NAMES = {name.lower(): name for name in UNITS} | {"ω": "omega", "solute": "name"}
_PSUB_PART = re.compile(r"psub[_ ](form|unit|[abc]0?)|([abc]0)|psub(?:[_ ]|\s+at\s|\s*\()?\s*([\d.]+)\s*k?\)?")
# (factor, offset) to the standard unit
TEMPERATURES = {"K": (1.0, 0.0), "°C": (1.0, 273.15), "°F": (5 / 9, 459.67 * 5 / 9), "°R": (5 / 9, 0.0)}
_OTHER_UNITS = {"K": TEMPERATURES, "kJ/mol": {"J/mol": (1e-3, 0.0), "kcal/mol": (4.184, 0.0)}}
_NUMBER_THEN_UNIT = re.compile(r"\s*([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*((?![eE][-+]?\d)(?:[^\W\d_]|[°℃℉]).*)")
_SAME_MW = 0.01
_LOW_PC = 6.0  # bar; only the largest molecules are below it


@dataclass(frozen=True)
class Solute:
    name: str | None = None
    Mw: float | None = None  # g/mol
    Tm: float | None = None  # melting point, K
    Tc: float | None = None  # K
    Pc: float | None = None  # bar
    omega: float | None = None
    Vs: float | None = None  # the solid's molar volume, cm³/mol
    n_atoms: float | None = None
    Tb: float | None = None  # normal boiling point, K
    Hfus: float | None = None  # enthalpy of fusion, kJ/mol
    Psub: Sublimation | str | None = None  # or the word fit or estimate
    # Where each property that the user did not give comes from, as a sentence.
    origins: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    # Those of them that are no physical constants, and serve only beside fitted parameters.
    unphysical: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    def with_fusion(self, stated: Mapping[str, float]) -> "Solute":
        """This solute, taking the Tm and Hfus that a table states unless the user gave others."""
        wanted = [name for name in stated if getattr(self, name) is None or name in self.origins]
        taken: dict[str, Any] = {name: checked_number(name, stated[name]) for name in wanted}
        origins = {name: origin for name, origin in self.origins.items() if name not in taken}
        return replace(self, **taken, origins=origins) if taken else self

    def with_data_mw(self, Mw: float | None) -> "Solute":
        """This solute, taking the molar mass that came with the data if it has none of its own."""
        if Mw is None:
            return self
        if self.Mw is None:
            return replace(self, Mw=Mw)
        if abs(self.Mw / Mw - 1) > _SAME_MW:
            raise InputError(f"The data give Mw = {Mw:g} g/mol but the solute has {self.Mw:g}. Correct one.")
        return self


def property_named(key: str) -> str:
    """The property that a label such as 'tc' or 'Pc (bar)' names. Any other unit is refused."""
    label, unit = re.split(r"\s*[(\[,/]\s*|$", key.strip(), maxsplit=1)
    if label.lower() not in _NAMES:
        hint = suggestion(label, UNITS) or f" It has {', '.join(UNITS)}."
        raise InputError(f"A solute has no property {key[:40]!r}.{hint}")
    name, unit = _NAMES[label.lower()], unit.strip(")] -").replace("3", "³")
    if unit and unit.lower() != UNITS[name].lower():
        raise InputError(f"Give the solute's {name} {f'in {UNITS[name]}' if UNITS[name] else 'alone'}, not as {key!r}.")
    return name


def _unit_key(unit: str) -> str:
    return re.sub(r"[\s°]|deg", "", unicodedata.normalize("NFKC", unit.replace("º", "°")).lower())


def _in_standard_unit(name: str, value: object) -> float:
    """From a number, or from text with its unit, such as '182 °C'."""
    called, standard = f"The solute's {name}", NUMBERS[name].unit
    parts = _NUMBER_THEN_UNIT.fullmatch(value) if isinstance(value, str) and standard else None
    if parts is None:
        return required_number(called, value)
    scales = {standard: (1.0, 0.0), **_OTHER_UNITS.get(standard, {})}
    for unit, (factor, offset) in scales.items():
        if _unit_key(unit) == _unit_key(parts[2]):
            return round(factor * required_number(called, parts[1]) + offset, 10)
    return required_number(called, value, f"Give it in {' or '.join(scales)}.")


def checked_number(name: str, value: object) -> float:
    number = _in_standard_unit(name, value)
    unit, least, most = NUMBERS[name].unit, NUMBERS[name].least, NUMBERS[name].most
    if number <= 0 < least:
        raise InputError(f"The solute's {name} is {number:g}, but must be above zero.")
    if not least <= number <= most:
        question = f" Is it in {unit}?" if unit else ""
        raise InputError(f"The solute's {name} is {number:g}, outside the possible {least:g} to {most:g}.{question}")
    if name == "n_atoms" and not number.is_integer():
        raise InputError(f"The solute's n_atoms is {number:g}, but must be a whole number.")
    return number


def _checked(name: str, value: object) -> object:
    if name in NUMBERS:
        return checked_number(name, value)
    return make_sublimation(value) if name == "Psub" else str(value).strip()


def _given_properties(given: Mapping[Any, object]) -> dict[str, Any]:
    """Checked values by their proper names, with the rows that make up Psub gathered into one."""
    found: dict[str, Any] = {}
    parts: dict[str, object] = {}
    for key, value in given.items():
        label = str(key).strip()
        if is_blank(value) or (label.lower(), str(value).strip().lower()) == ("property", "value"):
            continue
        part = _PSUB_PART.fullmatch(label.lower().removesuffix("(pa)").strip())
        target, name = (parts, part[1] or part[2] or part[3]) if part else (found, property_named(label))
        if name in target:
            raise InputError(f"The solute's {label} is given twice.")
        target[name] = value
    unit = parts.pop("unit", "Pa")
    if parts and "Psub" in found:
        raise InputError("The solute's Psub is given in two ways. Keep one.")
    if parts or "Psub" in found:
        found["Psub"] = make_sublimation(parts or found["Psub"], unit)
    return {name: _checked(name, value) for name, value in found.items()}


def _looked_up(values: Mapping[str, Any]) -> dict[str, Sourced]:
    """What a SMILES string, a built-in name and a formula tell; the later wins."""
    found: dict[str, Sourced] = {}
    if "smiles" in values:
        estimates = joback_estimates(values["smiles"], values.get("Tb"))
        estimated = "estimated from the SMILES string by Joback's method, with Edmister's rule for omega."
        for name, value in estimates.items():
            found[name] = Sourced(value, "from the SMILES string." if name in ("Mw", "n_atoms") else estimated)
    # Beside other properties, a name that is not built in is only a label.
    if "name" in values and (len(values) == 1 or is_built_in(values["name"])):
        found |= built_in_solute(values["name"])
    if "formula" in values and Sourced(values["formula"], "") != found.get("formula"):
        origin = f"from the formula {values['formula']}."
        mass, given = molar_mass(values["formula"]), values.get("Mw")
        if given and abs(given / mass - 1) > _SAME_MW:
            raise InputError(f"The solute's Mw is {given:g} g/mol but its formula gives {mass:g}. Correct one.")
        found |= {"Mw": Sourced(mass, origin), "n_atoms": Sourced(atom_count(values["formula"]), origin)}
    return found


def _same(one: object, other: object) -> bool:
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


def make_solute(given: object) -> Solute:
    """A solute from a bare Mw, a built-in name, or names and values, also as text such as 'Mw=180; Tm=408'."""
    if isinstance(given, Solute):
        return given
    if isinstance(given, str) and "=" in given:
        given = pairs_in_text(given)
    if hasattr(given, "items"):
        values = _given_properties(dict(given.items()))
    elif is_blank(given):
        values = {}
    elif isinstance(given, str) and not error_in(given) and re.search(r"[^\d\s.,+−eE-]", given):
        values = {"name": given.strip()}
    else:
        values = {"Mw": checked_number("Mw", given)}
    origins, unphysical = {}, set()
    for name, found in _looked_up(values).items():
        value = _checked(name, found.value)
        # A value copied from the look-up keeps its caveats.
        if _same(values.setdefault(name, value), value):
            origins[name] = found.origin
            if not found.physical:
                unphysical.add(name)
    if "Pc" not in origins and values.get("Pc", math.inf) < _LOW_PC:
        origins["Pc"] = "as given, but so low that it may be in MPa. It must be in bar."
    for name in ("Tb", "Tm"):
        if values.get(name, 0) >= values.get("Tc", math.inf):
            template = "The solute's {name}, {T}, must be below its Tc, {Tc}.{hint}"
            T, Tc, hint = Temperature(values[name]), Temperature(values["Tc"]), UnitHint(Temperature, " Are both in K?")
            raise InputError(Message(template, name=name, T=T, Tc=Tc, hint=hint))
    kept = {name: value for name, value in values.items() if name not in ("formula", "smiles")}
    return Solute(**kept, origins=origins, unphysical=frozenset(unphysical))
