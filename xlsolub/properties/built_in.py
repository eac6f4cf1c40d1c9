"""The built-in solutes. Each value carries its source and any reason to distrust it."""

import csv
import re
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from xlsolub.errors import InputError
from xlsolub.properties.estimates import KHANSARY

_SHORTEST_SLIP, _LONGEST_NAME = 6, 200  # characters
_CRITICAL_CAVEATS = {
    "melting point": "They were computed with the melting point in place of Tb, and are not physical constants.",
    "formulas": "Tc and Pc come from the paper's own formulas, and were not measured.",
    "other": "They are estimates that the paper's own formulas do not give, and were not measured.",
}
_TB_CAVEATS = {
    "melting point": "It is the melting point, not the boiling point.",
    "probably melting point": "It is probably the melting point, not the boiling point.",
    "from Tc": "It seems to be worked back from Tc.",
    "": "It was not checked against a measurement.",
}


@dataclass(frozen=True)
class Sourced:
    value: float | str
    origin: str = field(compare=False)  # to follow the property's name and a colon
    physical: bool = field(default=True, compare=False)  # False if it serves only to be fitted with


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((files(__package__) / "data" / name).read_text(encoding="utf-8").splitlines()))


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _chlorophenol(row: dict[str, str]) -> dict[str, Sourced]:
    table = "Mahesh and Garlapati's Table {}".format
    estimated = _sentences(f"built in, from {table(3)}. They are group-contribution estimates.", row["note"])
    return {
        "name": Sourced(row["name"], ""),
        "formula": Sourced(row["formula"], f"built in, from {table(1)}."),
        **{name: Sourced(float(row[name]), "from the formula.") for name in ("Mw", "n_atoms")},
        **{name: Sourced(float(row[name]), estimated) for name in ("Tc", "Pc", "omega")},
        "Vs": Sourced(float(row["Vs"]), f"built in, from {table(3)}."),
        "Psub": Sourced(row["Psub"], f"built in, from {table(2)}."),
    }


def _drug_or_dye(row: dict[str, str]) -> dict[str, Sourced]:
    source = f"built in, from Table 2 of {KHANSARY}."
    critical = _sentences(source, _CRITICAL_CAVEATS[row["critical_from"]], "The origin of omega is unknown.")
    return {
        "name": Sourced(row["name"], ""),
        "formula": Sourced(row["formula"], _sentences(source, row["formula_note"])),
        **{name: Sourced(float(row[name]), _sentences(source, row[f"{name}_note"])) for name in ("Mw", "n_atoms")},
        "Tb": Sourced(float(row["Tb"]), _sentences(source, _TB_CAVEATS[row["Tb_is"]], row["Tb_note"])),
        **{name: Sourced(float(row[name]), _sentences(critical, row["note"]), False) for name in ("Tc", "Pc", "omega")},
    }


_DYE = {
    "Vs": Sourced(317.0, "built in. It is not measured, but tuned so that Abolghasemi and Orouj's SRK constants fit."),
    "Psub": Sourced(
        "308: 0.72e-12, 318: 3.81e-12, 328: 18.3e-12",
        "built in, from Abolghasemi and Orouj's Table 3. It seems far too low; Psub=fit fits it instead.",
    ),
}


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@cache
def _catalogue() -> tuple[list[dict[str, Sourced]], dict[str, dict[str, Sourced]]]:
    solutes = [_chlorophenol(row) for row in _rows("mahesh_solutes.csv")]
    by_key = {}
    for row in _rows("khansary_solutes.csv"):
        solutes.append(_drug_or_dye(row) | (_DYE if row["name"] == "Photochromic dye" else {}))
        if row["other_name"]:
            by_key[_key(row["other_name"])] = solutes[-1]
    return solutes, by_key | {_key(str(solute["name"].value)): solute for solute in solutes}


def built_in_solutes() -> list[dict[str, Sourced]]:
    """The three chlorophenols, then Khansary's Table 2 in its own order."""
    return _catalogue()[0]


def is_built_in(name: str) -> bool:
    return _key(name) in _catalogue()[1]


def _is_slip(typed: str, key: str) -> bool:
    """Whether one letter inside a long word was dropped, added or swapped with the next.

    Nothing looser will do: a changed letter, digit or ending names another substance, as does the m of methyl.
    """

    def shortened(word: str) -> set[str]:
        inner = (match.start() for match in re.finditer(r"(?<=[a-z])(?!meth)[a-z](?=[a-z]{2})", word))
        return {word[:place] + word[place + 1 :] for place in inner}

    word = _key(typed)[:_LONGEST_NAME]
    swapped = sorted(word) == sorted(key) and bool(shortened(word) & shortened(key))
    return len(word) >= _SHORTEST_SLIP and (word in shortened(key) or key in shortened(word) or swapped)


def built_in_solute(name: str) -> dict[str, Sourced]:
    """A solute's properties by its name, in any letter case and punctuation."""
    if not is_built_in(name):
        meant = [found["name"].value for key, found in _catalogue()[1].items() if _is_slip(name, key)]
        hint = f" Did you mean {meant[0]}?" if meant else ""
        raise InputError(
            f"There is no built-in solute {name[:40]!r}.{hint} SOLUB_SOLUTES() lists them; for another, "
            "give its molar mass, or its properties by name."
        )
    return _catalogue()[1][_key(name)]
