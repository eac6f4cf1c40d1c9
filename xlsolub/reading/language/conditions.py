"""Values that titles, section rows and headers give for many points at once: 'T = 308 K', '3 mol% ethanol'."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from xlsolub.cells import Cell, is_blank
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, FRACTION, STATES, UNKNOWN, Header, parse_header
from xlsolub.reading.language.solvent_names import SOLVENT
from xlsolub.units.numbers import lone_number, number_in
from xlsolub.units.spelling import key, tidy

_LONGEST_TITLE = 500
TEXT_ROLES = ("name", "system", "sample", "cosolvent", "solvent", "basis", "citation", "source")
_VALUE = r"-?\d+(?:[.,]\d+)*(?:[eE][+-]?\d+)?"
_STATE_UNIT = r"(?:(?:° ?|deg ?|o)?[KCF]|(?i:[mk]?pa|bar|atm|psi)(?: ?\(?[ag]\)?)?|(?i:kelvin|celsius))(?![^\W_])"
_SHARE = r"(?i:(?:mole?|wt|mass|vol|w|v)\.? ?-?%|% ?(?:\(?[wvm]/[wvm]\)?|mol|wt|vol)?)"
_SPREAD = rf"(?: ?± ?{_VALUE})?"
_ASSIGNED = re.compile(
    r"(?<![^\s,;(\[])(?P<name>(?:(?i:mol\w*|mass|weight|volume) (?:fraction )?(?:of )?)?"
    r"[^\s=:,;()\[\]]+(?: ?[(\[][^()=]*[)\]])?)"
    rf" ?[=:] ?\(?(?P<value>{_VALUE}){_SPREAD}\)?(?: ?(?P<unit>{_STATE_UNIT}|{_SHARE}|k?[gJ] ?[/×] ?k?mol[^\s),;]*))?"
    r"(?![^\s,;)\].†*]|\.\d| ?(?:-|to|and|,) ?\(?\d+[.\d]*(?: ?[KC°Mb]|,|$))"
)
_STATED = re.compile(
    rf"(?<![^\s(\[_@])(?:[TP] ?)?(?P<value>{_VALUE}){_SPREAD}[ _]?"
    rf"(?P<unit>{_STATE_UNIT}|{_SHARE}(?: (?:of )?(?i:{SOLVENT.pattern}|co-?solvent))?)"
)
_NOT_A_CONDITION = re.compile(
    r"(?i)([=±]|\d ?(-|to|and|,)|\b(from|between|within|to|than)|melt.*|(?<![a-z-])critical.*|boil.*) ?\(?$"
)
_ABOUT_POINTS = re.compile(r"(?i)solub|löslich|isotherm|isobar|measur|data|results|fraction|table|co2|%")
_NAMED = re.compile(r"([^:=]{2,30}?) ?[:=] ?([^;]+?)(?=;|, \w+ ?[:=]|$)[;,]?")


class Name(str):
    """A cell that its place shows to be a name, whatever its words."""

    __slots__ = ()


class HeadedCell(NamedTuple):
    """A cell, or a piece of one, with the header that says what it holds."""

    cell: Cell
    row: int
    column: int
    header: Header


def as_condition(header: Header) -> Header:
    """A fraction that is set for many points at once is the solvent's."""
    return replace(header, role=COMPOSITION) if header.role == FRACTION else header


@lru_cache(maxsize=4096)
def conditions_in(text: str) -> tuple[tuple[tuple[Header, str], ...], str]:
    """(each header with its value, the rest of the text)."""
    found: list[tuple[Header, str]] = []
    if len(text) > _LONGEST_TITLE:
        return (), text

    def assigned(match: re.Match[str]) -> str:
        header = parse_header(f"{match['name']} ({match['unit']})" if match["unit"] else match["name"])
        if header.role == "cosolvent" and match["unit"]:
            header = replace(header, role=COMPOSITION)
        if header.role not in (*STATES, *CONSTANTS):
            return match[0]
        found.append((as_condition(header), match["value"]))
        return " "

    def stated(match: re.Match[str]) -> str:
        before = match.string[: match.start()]
        unit = match["unit"]
        if "%" in unit:
            named = SOLVENT.search(match.string)
            header = parse_header(unit if not named or named[0] in unit else f"{unit} {named[0]}")
            valid = header.role == COMPOSITION or (header.role == FRACTION and match[0] == match.string)
        else:
            header = parse_header(f"{'T' if re.fullmatch(r'(?i).*[kcf]|kelvin|celsius', unit) else 'P'} ({unit})")
            valid = True
        # In a sentence about something else, such as how a sample was dried, it is no condition.
        aside = len(re.findall(r"[^\W\d]{3,}", match.string)) > 2 and not _ABOUT_POINTS.search(match.string)
        in_range = re.match(r" ?(-|to) ?\d", match.string[match.end() :])
        if aside or in_range or not valid or _NOT_A_CONDITION.search(before):
            return match[0]
        found.append((as_condition(header), match["value"]))
        return " "

    def named(match: re.Match[str]) -> str:
        header = parse_header(match[1].strip(" ,;#"))
        if header.role not in TEXT_ROLES:
            return match[0]
        found.append((header, match[2].strip(" ,")))
        return " "

    rest = _NAMED.sub(named, _STATED.sub(stated, _ASSIGNED.sub(assigned, tidy(text))))
    if not found:
        return (), text
    rest = re.sub(r"[(\[][\s,;]*[)\]]|\b(at|and)\s*(?=$|[,;.)])|@", " ", rest)
    # Two values of one quantity make a list or a range, and no condition.
    roles = [(header.role, header.index, header.words) for header, _ in found]
    single = tuple(pair for pair, role in zip(found, roles, strict=True) if roles.count(role) == 1)
    return single, " ".join(rest.split()).strip(" ,;:_-.†*")


def labelled_values(cells: Sequence[Cell], row: int) -> list[HeadedCell] | None:
    """The entries of a row of labels with values beside them, such as Mw | 180.2; None for any other row."""
    filled = [(column, cell) for column, cell in enumerate(cells) if not is_blank(cell) and cell not in ("=", ":")]
    entries = []
    while filled:
        (_, label), *filled = filled
        if not isinstance(label, str) or not filled:
            return None
        header, (column, value) = parse_header(label.strip(" :=")), filled.pop(0)
        if vocabulary.FLUID.fullmatch(key(header.text)):
            header = replace(header, role="solvent")
        number = number_in(value)
        if header.role in (*STATES, *CONSTANTS) and number and not isinstance(value, Name):
            unit = number.suffix
            if unit and header.role in ("T", "P") and parse_header(f"{header.role} ({unit})").unit is None:
                return None
            if not unit and filled and _is_unit(filled[0][1], header):
                unit = str(filled.pop(0)[1])
            header = parse_header(f"{label.strip(' :=')} ({unit})") if unit and header.role != "Mw" else header
            entries.append(HeadedCell(value, row, column, as_condition(header)))
        elif header.role == "solvent" and lone_number(value) is not None:
            return None
        elif header.role in TEXT_ROLES and _is_plain_value(value):
            entries.append(HeadedCell(value, row, column, header))
        elif not ("record" in header.tags and _is_plain_value(value)):  # as 'Date | 3 May' may share the row
            return None
    return entries or None


def _is_unit(cell: Cell, header: Header) -> bool:
    if not isinstance(cell, str) or header.unit is not None:
        return False
    joined = parse_header(f"{header.text} ({cell})")
    return joined.role == header.role and not joined.words and (joined.unit is not None or header.role == "Mw")


def _is_plain_value(cell: Cell) -> bool:
    header = parse_header(str(cell))
    return (
        isinstance(cell, Name)
        or header.role == UNKNOWN
        or not (header.role in ("T", "P") or header.symbol or header.unit or header.tags)
    )
