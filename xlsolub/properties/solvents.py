"""Liquid solvents, and their mixtures' fractions by mole, mass and volume.

data/solvents.csv is the one table of solvents; new rows go at its end. Its first 15 have delta, BP, VP and density from
Table 2 of Jouyban, Khoubnasabjafari and Acree. The other densities are customary values at 25 °C. Boiling and melting
points and Hansen's parameters are as in the `chemicals` package, and the classes those of ICH Q3C(R8). The groups that
mix are model-labelled, and leave out any pair that is uncertain.
"""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xlsolub.cells import is_blank, required_number
from xlsolub.dataset import Floats
from xlsolub.errors import InputError, NotApplicableError

BASES = ("mole", "mass", "volume")
_SHORT = 4  # letters; abbreviations this short differ from one another by one
# Each property's unit, and the range outside which a value must be in another unit.
PROPERTIES = {
    "delta": ("(cal/cm³)^0.5", 4.0, 24.0),
    "BP": ("°C", -50.0, 330.0),
    "VP": ("torr at 25 °C", 0.0, 760.0),
    "density": ("g/cm³", 0.5, 3.5),
    "Mw": ("g/mol", 15.0, 20000.0),
}


@dataclass(frozen=True)
class Solvent:
    name: str
    delta: float | None = None  # Hildebrand's solubility parameter
    BP: float | None = None
    VP: float | None = None
    density: float | None = None
    Mw: float | None = None
    MP: float | None = None  # the melting point, °C
    ich_class: int | None = None  # as a residual solvent: 1 is to be avoided, 2 limited, 3 of low toxicity
    hansen: tuple[float, float, float] | None = None  # dispersion, polar and hydrogen-bonding parameters, MPa^0.5
    mixes: frozenset[str] = frozenset()  # groups, within each of which any two solvents mix
    cas: str = ""

    def need(self, name: str, purpose: str) -> float:
        value: float | None = getattr(self, name)
        if value is None:
            raise NotApplicableError(f"{purpose} needs {name} of {self.name}, in {PROPERTIES[name][0]}: give it.")
        return value


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _from_row(row: Mapping[str, str]) -> Solvent:
    numbers: dict[str, Any] = {name: float(row[name]) for name in (*PROPERTIES, "MP") if row[name]}
    return Solvent(
        row["name"],
        **numbers,
        ich_class=int(row["ich"]) if row["ich"] else None,
        hansen=(float(row["dD"]), float(row["dP"]), float(row["dH"])) if row["dD"] else None,
        mixes=frozenset(row["mixes"].split()),
        cas=row["cas"],
    )


def _names(row: Mapping[str, str], *columns: str) -> list[str]:
    return [name for column in columns for name in row[column].split("; ") if name]


with (Path(__file__).parent / "data" / "solvents.csv").open(encoding="utf-8", newline="") as _file:
    _ROWS = {_from_row(row): row for row in csv.DictReader(_file)}
SOLVENTS = tuple(_ROWS)
PAPER_SOLVENTS = SOLVENTS[:15]
# The names that may be sought within other text. The short ones are not, since DEG is also a degree.
NAMES = {name.lower(): solvent for solvent, row in _ROWS.items() for name in _names(row, "name", "other_names")}
_BY_NAME = {
    _key(name): solvent
    for solvent, row in _ROWS.items()
    for name in _names(row, "name", "other_names", "short_names", "cas")
}


def known_solvent(name: str) -> Solvent | None:
    """The built-in solvent whose name, abbreviation or CAS number is the whole of this text."""
    return _BY_NAME.get(_key(name))


def with_stand_ins(solvent: Solvent | None) -> Solvent:
    """With a typical Mw and density, if its own are not known. They cancel on the way to mole fractions and back."""
    solvent = solvent or Solvent("the solvent")
    return solvent if solvent.Mw and solvent.density else replace(solvent, Mw=100.0, density=1.0)


def known_to_mix(first: Solvent, second: Solvent) -> bool:
    """Whether two solvents mix in all proportions near room temperature. False also where that is not known."""
    return bool(first.mixes & second.mixes)


def _lacks_a_letter(typed: str, name: str) -> bool:
    return len(typed) > _SHORT and any(c.isalpha() and name[:i] + name[i + 1 :] == typed for i, c in enumerate(name))


def find_solvent(name: str) -> Solvent:
    if _key(name) not in _BY_NAME:
        # Only a dropped letter is taken for a typing error: a changed one, as in hexene, makes another substance.
        meant = {solvent.name for key, solvent in _BY_NAME.items() if _lacks_a_letter(_key(name), key)}
        hint = f" Did you mean {meant.pop()}?" if len(meant) == 1 else ""
        raise InputError(
            f"{name[:40]!r} is not a built-in solvent.{hint} SOLUB_SOLVENTS() lists them; "
            f"for another, give its {', '.join(PROPERTIES)}."
        )
    return _BY_NAME[_key(name)]


def same_solvent(first: str, second: str) -> bool:
    return _BY_NAME.get(_key(first), _key(first)) == _BY_NAME.get(_key(second), _key(second))


def make_solvent(given: object) -> Solvent:
    """A solvent from its name, or from names and values that add to or replace the built-in ones."""
    if isinstance(given, Solvent):
        return given
    if not isinstance(given, Mapping):
        return find_solvent(str(given).strip())
    values = {str(key).lower(): value for key, value in given.items() if not is_blank(value)}
    name = str(values.pop("name", "the solvent")).strip()
    known = {label.lower(): label for label in PROPERTIES}
    numbers: dict[str, Any] = {}
    for key, value in values.items():
        if key not in known:
            raise InputError(f"A solvent has no property {key!r}; it has {', '.join(PROPERTIES)}.")
        label = known[key]
        number = required_number(f"{label} of {name}", value)
        unit, low, high = PROPERTIES[label]
        if not low <= number <= high:
            raise InputError(f"{label} of {name} is {number:g}, which cannot be in {unit}.")
        numbers[label] = number
    base = _BY_NAME.get(_key(name), Solvent(name)) if numbers else find_solvent(name)
    return replace(base, name=base.name, **numbers)


def make_solvents(given: object) -> tuple[Solvent, ...]:
    """Two or three solvents in order, from a sequence or from text such as 'hexane + IPA'."""
    items = re.split(r"[+;]", given) if isinstance(given, str) else given
    if not isinstance(items, Sequence) or len(items) not in (2, 3):
        raise InputError("Give two or three solvents, such as hexane + 2-propanol.")
    solvents = tuple(map(make_solvent, items))
    if len(set(solvents)) < len(solvents):
        raise InputError("The same solvent is given twice.")
    return solvents


def basis_named(text: object) -> str:
    word = str(text).lower().replace("fraction", "").strip()
    word = {"mol": "mole", "molar": "mole", "weight": "mass", "wt": "mass", "vol": "volume"}.get(word, word)
    if word not in BASES:
        raise InputError(f"{str(text)[:40]!r} is not a basis; choose from {', '.join(BASES)}.")
    return word


def _grams_per_unit(solvent: Solvent, basis: str) -> float:
    if basis == "mass":
        return 1.0
    return solvent.need("Mw" if basis == "mole" else "density", f"Converting {basis} fractions")


def change_basis(fractions: Sequence[Floats], solvents: Sequence[Solvent], old: str, new: str) -> list[Floats]:
    """Each solvent's fraction on another basis. Volumes are those of the pure solvents, before mixing."""
    if len(fractions) != len(solvents):
        raise InputError(f"There are {len(solvents)} solvents but {len(fractions)} fractions.")
    if old == new:
        return list(fractions)
    amounts = [
        fraction * _grams_per_unit(solvent, old) / _grams_per_unit(solvent, new)
        for fraction, solvent in zip(fractions, solvents, strict=True)
    ]
    return [amount / np.sum(amounts, axis=0) for amount in amounts]
