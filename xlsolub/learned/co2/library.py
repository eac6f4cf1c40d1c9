"""The solutes that have been measured in CO2, as fitted constants with their ranges and sources.

    ln y = g·constants + (f − g)·outward,    variance = |f·root|² + scatter² + between_labs²

where f holds the population model's TERMS at the state, and g the same with T and density clipped to their measured
ranges. So `constants` follow the points, and `outward` the population model beyond them.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.learned import read_constants
from xlsolub.learned.co2.population import DOMAIN, TERMS, States, terms
from xlsolub.messages import Message, joined

Ranges = dict[str, tuple[float, float]]  # of T (K), P (bar) and rho (kg/m³)

TRIANGLE = np.tril_indices(len(TERMS))  # the part of a root that is stored
SUSPECT_SOURCE, CONFLICTING_SOURCE = "suspect source", "conflicting source"  # the codes of messages
_LONGEST_NAME, _MOST_SUGGESTED, _SHORTEST_PART = 300, 4, 4
_SPELLINGS = {"α": "alpha", "β": "beta", "ψ": "psi", "+/-": "±", "+-": "±", "(-)": "(minus)"}
_MARKS = str.maketrans("[]{}’′‘‐‑–—−", "()()'''-----")


@dataclass(frozen=True)
class Source:
    """One paper's set of points."""

    citation: str
    doi: str
    points: int
    range: Ranges
    used: bool  # whether the entry's constants rest on it
    ratio: float  # its level over the entry's
    suspicion: str  # a clause on why it may be wrong, which is model-labelled; or empty

    @property
    def reference(self) -> str:
        return f"{self.citation}, doi:{self.doi}"

    @property
    def short_reference(self) -> str:
        """The first author, the year and the DOI."""
        year = re.findall(r"\((\d{4})\)", self.citation)[-1]
        return f"{self.citation.split(',')[0]} ({year}), doi:{self.doi}"

    @property
    def messages(self) -> list[Message]:
        """How it stands to the entry; none if it is used and not suspect."""
        found = []
        if not self.used:
            size, side = max(self.ratio, 1 / self.ratio), "higher" if self.ratio > 1 else "lower"
            template = "That source is {size:g} times {side}, and is not averaged in."
            found.append(Message(template, size=float(f"{size:.2g}"), side=side))
        if self.suspicion:
            found.append(Message("It is suspect: {why}.", why=self.suspicion))
        return found

    @property
    def note(self) -> str:
        return joined(*self.messages).render()


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    other_names: tuple[str, ...]
    cas: str  # empty if it is not known
    inchikey: str
    Mw: float
    range: Ranges
    isotherms: int
    constants: Floats
    outward: Floats
    root: Floats  # lower triangular
    scatter: float  # standard deviations in ln y: of the sources' points about the constants,
    between_labs: float  # and of another laboratory's level
    aard: float  # per cent, on the points of the sources used
    sources: tuple[Source, ...]  # those used come first

    @classmethod
    def of(cls, record: dict[str, Any]) -> "Entry":
        root = np.zeros((len(TERMS), len(TERMS)))
        root[TRIANGLE] = record["root"]
        typed: dict[str, Any] = {
            "other_names": tuple(record["other_names"]),
            "range": _ranges(record),
            "constants": np.array(record["constants"]),
            "outward": np.array(record["outward"]),
            "root": root,
            "sources": tuple(Source(**one | {"range": _ranges(one)}) for one in record["sources"]),
        }
        return cls(**record | typed)

    def ln_y(self, states: States) -> Floats:
        return np.asarray(split_terms(self.range, states) @ np.concatenate([self.constants, self.outward]))

    def variance(self, states: States) -> Floats:
        """Of ln y, for a measurement in another laboratory."""
        return np.asarray(np.square(terms(states) @ self.root).sum(axis=-1) + self.scatter**2 + self.between_labs**2)

    @property
    def domain(self) -> Ranges:
        """Where it gives an estimate."""
        return {n: (min(low, self.range[n][0]), max(high, self.range[n][1])) for n, (low, high) in DOMAIN.items()}

    @property
    def citation(self) -> str:
        return "; and ".join(dict.fromkeys(source.reference for source in self.sources if source.used))

    @property
    def suspicion(self) -> str:
        """Why the entry itself may be far out, as a clause; or empty."""
        return self.sources[0].suspicion

    @property
    def messages(self) -> list[Message]:
        """On a suspect source, and then on conflicting ones."""
        found = []
        if self.suspicion:
            template = "The only source for {name} is suspect: {why}. Measure it."
            found.append(Message(template, code=SUSPECT_SOURCE, name=self.name, why=self.suspicion))
        for source in self.sources:
            if not source.used:
                template, how = "Sources conflict. See also {reference}. {how}", joined(*source.messages)
                found.append(Message(template, code=CONFLICTING_SOURCE, reference=source.reference, how=how))
        return found


def split_terms(measured: Ranges, states: States) -> Floats:
    """g, then f − g."""
    near = terms({name: np.clip(states[name], *measured[name]) for name in ("T", "rho")})
    return np.concatenate([near, terms(states) - near], axis=-1)


def _ranges(record: dict[str, Any]) -> Ranges:
    return {name: (low, high) for name, (low, high) in record["range"].items()}


def name_key(name: str) -> str:
    """A name less its letter case, spaces and hyphens. Locants, primes and signs of rotation stay."""
    key = unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).casefold().translate(_MARKS).replace(".", "").strip()
    if re.fullmatch(r"[\d-]+", key):  # a CAS number
        return key
    for spelling, plain in _SPELLINGS.items():
        key = key.replace(spelling, plain)
    return re.sub(r"[\s_-]|^inchikey=", "", key)


@cache
def entries() -> tuple[Entry, ...]:
    """In the order of their names."""
    return tuple(map(Entry.of, read_constants("co2/library.json")["entries"]))


@cache
def _by_key() -> dict[str, Entry]:
    return {
        name_key(name): entry
        for entry in entries()
        for name in (entry.name, *entry.other_names, entry.cas, entry.inchikey)
        if name
    }


def find(name: str) -> Entry | None:
    """The entry with just this name, other name, CAS number or InChIKey."""
    return _by_key().get(name_key(name)) if name else None


def search(part: str) -> list[Entry]:
    """The entry of this name, then those with a name, CAS number or InChIKey that holds the text."""
    wanted, exact = name_key(part), find(part)
    holding = [entry for key, entry in _by_key().items() if wanted in key]
    return list(dict.fromkeys([exact, *holding] if exact else holding))


def entry_named(name: str) -> Entry:
    """As `find`, or an error. A similar name is another substance, so none is ever taken in its place."""
    if found := find(name):
        return found
    alike = search(name)[:_MOST_SUGGESTED] if len(name_key(name)) >= _SHORTEST_PART else []
    hint = f" It has these, which may be other substances: {'; '.join(one.name for one in alike)}." if alike else ""
    raise InputError(
        f"The library has no solute {name.strip()[:60]!r}.{hint} SOLUB_LIBRARY() lists its {len(entries())}. "
        "For any other, one measured point is enough for an estimate."
    )
