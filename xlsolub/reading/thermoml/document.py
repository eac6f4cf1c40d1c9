"""A ThermoML document as plain records: its compounds, and its tables of quantities."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError

_CO2_KEY = "CURLTUGMZLYLDI-UHFFFAOYSA-N"


@dataclass(frozen=True)
class Compound:
    names: tuple[str, ...]
    formula: str
    is_co2: bool


@dataclass(frozen=True)
class ArchiveQuantity:
    """A property, a variable or a constraint: the archive keeps T, P and y as any of the three."""

    name: str
    compound: str  # the key of the compound that it is of, if any
    phase: str
    values: Floats  # NaN where a point has none, or only a limit
    u: Floats


@dataclass(frozen=True)
class ArchiveTable:
    components: tuple[str, ...]
    phases: tuple[tuple[str, str], ...]  # each with the key of the compound, if it is pure
    quantities: tuple[ArchiveQuantity, ...]


@dataclass(frozen=True)
class Document:
    citation: str
    compounds: dict[str, Compound]
    tables: list[ArchiveTable]


def _text(element: Any, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _number(element: Any, *paths: str) -> float:
    text = next(filter(None, (_text(element, path) for path in paths)), "nan")
    try:
        value = float(text)
    except ValueError:
        raise InputError(f"The ThermoML file holds {text[:40]!r} where a number belongs.") from None
    return value if math.isfinite(value) else math.nan


def _key(element: Any, below: str = "") -> str:
    """A compound is referred to by its number in the file, its index or its CAS number."""
    paths = ("RegNum/nOrgNum", "nCompIndex", "RegNum/nCASRNum")
    return next(filter(None, (_text(element, f"{below}{path}") for path in paths)), "")


def _citation(root: Any) -> str:
    authors = "; ".join(re.sub(r"\[.*", "", author.text or "") for author in root.iterfind("Citation/sAuthor"))
    title, journal, volume, year, pages, doi = (
        _text(root, f"Citation/{name}") for name in ("sTitle", "sPubName", "sVol", "yrPubYr", "sPage", "sDOI")
    )
    source = " ".join(filter(None, (journal, volume, year and f"({year})", pages)))
    return ". ".join(part.rstrip(".") for part in (authors, title, source, doi and f"doi:{doi}") if part)


def _compound(element: Any) -> Compound:
    named = (" ".join((name.text or "").split()) for tag in ("sCommonName", "sIUPACName") for name in element.iter(tag))
    formula = _text(element, "sFormulaMolec")
    names = tuple(filter(None, named)) or (formula or "unnamed compound",)
    is_co2 = formula == "CO2" or _text(element, "sStandardInChIKey") == _CO2_KEY or "carbon dioxide" in names
    return Compound(names, formula, is_co2)


def _table(element: Any, components: tuple[str, ...]) -> ArchiveTable:
    points = element.findall("NumValues")
    cells: dict[tuple[str, str], tuple[Floats, Floats]] = {}
    for index, point in enumerate(points):
        for value in point:
            at = (value.tag, _text(value, "nVarNumber") or _text(value, "nPropNumber"))
            if at not in cells:
                cells[at] = (np.full(len(points), np.nan), np.full(len(points), np.nan))
            cells[at][0][index] = _number(value, "nVarValue", "nPropValue")
            cells[at][1][index] = _number(value, "*/nCombExpandUncertValue", "*/nExpandUncertValue")
    nothing = np.full(len(points), np.nan)
    quantities = []
    for one in element.iterfind("Property"):
        if (_text(one, "ePresentation") or "Direct").startswith("Direct"):
            numbers = cells.get(("PropertyValue", _text(one, "nPropNumber")), (nothing, nothing))
            described = (_text(one, ".//ePropName"), _key(one, "Property-MethodID/"), _text(one, ".//ePropPhase"))
            quantities.append(ArchiveQuantity(*described, *numbers))
    for one in element.iterfind("Variable"):
        numbers = cells.get(("VariableValue", _text(one, "nVarNumber")), (nothing, nothing))
        described = (_text(one, ".//VariableType/*"), _key(one, "VariableID/"), _text(one, ".//eVarPhase"))
        quantities.append(ArchiveQuantity(*described, *numbers))
    for one in element.iterfind("Constraint"):
        described = (_text(one, ".//ConstraintType/*"), _key(one, "ConstraintID/"), _text(one, ".//eConstraintPhase"))
        quantities.append(ArchiveQuantity(*described, np.full(len(points), _number(one, "nConstraintValue")), nothing))
    phases = tuple((_text(phase, "ePhase"), _key(phase)) for phase in element.iterfind("PhaseID"))
    return ArchiveTable(components, phases, tuple(quantities))


def parse_document(raw: bytes) -> Document:
    """The tables that have CO2 among their components. Entities and DTDs are refused."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        root = fromstring(raw, forbid_dtd=True)
    except DefusedXmlException as error:
        raise InputError("The XML declares a DTD or entities, which ThermoML never does. It was not read.") from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"The file is not well-formed XML: {error}.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise InputError("The file is XML but not ThermoML. If it is a spreadsheet, save it as .xlsx.")
    compounds = {_key(element): _compound(element) for element in root.iterfind("Compound")}
    tables = []
    for element in root.iterfind("PureOrMixtureData"):
        components = tuple(dict.fromkeys(map(_key, element.iterfind("Component"))))
        if not set(components) <= set(compounds):
            raise InputError("A table of the ThermoML file refers to a compound that the file does not describe.")
        if any(compounds[key].is_co2 for key in components):
            tables.append(_table(element, components))
    return Document(_citation(root), compounds, tables)
