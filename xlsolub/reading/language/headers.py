"""What a column's header says: the quantity, its unit and its scale."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.solvent_names import SOLVENT
from xlsolub.units.amounts import SOLUBILITY as SOLUBILITY
from xlsolub.units.amounts import normal_form, read_amount, take_measure, words_in
from xlsolub.units.spelling import LONGEST_LABEL, tidy
from xlsolub.units.words import (
    CO2,
    VOLUME_FRACTION,
    standard_ratio,
    take_power,
    take_pressure,
    take_ratio,
    take_temperature,
)

COMPOSITION = "composition"
# A fraction such as x1 or w2, which may be the solute's or a solvent's: the values settle it.
FRACTION = "fraction"
IGNORED, UNKNOWN = "ignored", ""
STATES = ("T", "P", COMPOSITION, FRACTION)
CONSTANTS = ("Mw", "Tm", "Hfus")  # of the solute
_MOST_WORDS = 7


@dataclass(frozen=True)
class Header:
    text: str
    role: str = UNKNOWN
    unit: str | None = None
    power: float = 1.0  # from a power of ten; multiplies the numbers
    parts: float = 1.0  # from %, ppm or µmol/mol; multiplies them too
    log: float = 0.0  # for a logarithm, what turns the numbers into natural ones
    symbol: str = ""
    index: int = 0
    words: str = ""  # what is left over, such as a substance's name
    tags: frozenset[str] = frozenset()  # of amounts.TAGS, and "implied" for a unit that only the symbol gives
    problem: str = ""  # why its numbers cannot be used, as a clause

    @property
    def factor(self) -> float:
        return self.power * self.parts


def _state(text: str, role: str, rest: str) -> Header:
    power, rest = take_power(rest)
    if role == "rho":
        unit, _, rest = take_ratio(rest)
    else:
        unit, rest = (take_temperature if role == "T" else take_pressure)(rest)
    words = [word for word in words_in(CO2.sub(" ", rest)) if word not in vocabulary.HARMLESS[role]]
    if len(words) > 3 or any(word in vocabulary.OTHER_QUANTITY for word in words):
        return Header(text, IGNORED)
    problem, factor = "", 1.0
    if unit is None and words and re.search(r"[(\[/,]", rest):
        problem = f"its unit, {' '.join(words)!r}, is not one that is known"
    if role == "P" and {"k", "kilo", "mega", "milli", "hundred"} & set(words):
        problem = "its unit is not one that is known"
    if power and role == "T":
        return Header(text, IGNORED)
    if power:
        of_unit = power.before.endswith(("/", "(", "[")) and not re.match(r"[)\]×*]", power.after)
        exponent = power.exponent if of_unit or power.before.endswith("/") else -power.exponent
        factor = 10.0 ** (abs(exponent) if unit in ("Pa", "kPa") else exponent)
    return Header(text, role, unit, factor, words=" ".join(words), problem=problem)


def _as_typed(words: list[str], text: str) -> str:
    """The part of the header that some words came from."""
    if not words:
        return ""
    match = re.search(r"[\W_]*".join(map(re.escape, words)), text, re.IGNORECASE)
    return match[0] if match else " ".join(words)


def _amount(text: str, rest: str) -> Header:
    """A header that names no state: a solubility, a solvent's fraction, or nothing known."""
    solvent = SOLVENT.search(rest)
    measure, rest = take_measure(rest)
    rest, replicate = vocabulary.REPLICATE.subn(" ", rest)
    amount = read_amount(text, measure, SOLVENT.sub(" ", rest, count=1))
    words, rest, tags = amount.words, amount.rest, amount.tags | ({"replicate"} if replicate else set())
    # In 'LogP solute' the word solute only says whose property it is.
    of_solute = words and "solute" in words_in(rest) and "solub" not in rest and not measure.log
    says_so = SOLUBILITY in tags and not of_solute
    if len(words) > _MOST_WORDS or (words and not measure.meant and amount.symbol not in ("x", "y") and not says_so):
        return Header(text, words=tidy(text))
    left = _as_typed(words_in(solvent[0]) if solvent else words, text)
    unit, power, symbol, index = amount.unit, amount.power, amount.symbol, amount.index
    header = Header(text, UNKNOWN, unit, power, measure.parts, measure.log, symbol, index, left, tags, amount.problem)
    names_co2 = bool(CO2.search(rest)) and not re.search(r"\bin\b", rest)
    return replace(header, role=_amount_role(header, measure.meant, bool(solvent), names_co2))


def _amount_role(header: Header, meant: bool, names_solvent: bool, names_co2: bool) -> str:
    tags, symbol, unit = header.tags, header.symbol, header.unit or ""
    if "/" in unit and standard_ratio(unit)[0] == "g/mol":
        return IGNORED
    if "cosolvent" in tags and SOLUBILITY not in tags:
        return COMPOSITION if meant or symbol or "amount" in tags else "cosolvent"
    if SOLUBILITY in tags or (header.log and symbol):
        return SOLUBILITY
    if names_co2 and (meant or symbol) and "/" not in unit:
        return IGNORED
    if "solvent" in tags and not (meant or symbol or "amount" in tags or names_solvent):
        return "solvent"
    if (symbol == "f" and header.index) or unit == VOLUME_FRACTION:
        return COMPOSITION
    if (names_solvent or "solvent" in tags) and "/" not in unit and header.power >= 0.01:
        return COMPOSITION
    if symbol in ("x", "y", "χ") and (not header.index or (symbol, header.index) == ("y", 2)):
        return SOLUBILITY
    if "/" in unit or header.factor < 0.01 or symbol in ("s", "c") or "amount" in tags:
        return SOLUBILITY
    return FRACTION if meant or (symbol and (symbol != "m" or header.index)) else UNKNOWN


def _uncertainty(text: str, rest: str) -> Header:
    about = _describe(text, rest) if rest.strip() else Header(text)
    if about.role in ("T", "P", "rho", IGNORED) or take_pressure(rest)[0] or re.search(r"\bk\b|°", rest):
        return Header(text, IGNORED)
    relative = bool(vocabulary.RELATIVE.search(normal_form(text, vocabulary.RESPELLINGS))) or about.parts == 0.01
    return replace(about, role="u", tags=about.tags | ({"relative"} if relative else set()))


def _describe(text: str, normal: str) -> Header:
    for role, pattern in vocabulary.STATE_NAMES.items():
        if match := pattern.search(normal):
            before = match.groupdict().get("scale") or normal[: match.start()]
            return _state(text, role, f"{before} {normal[match.end() :]}")
    beside_unit = set(words_in(take_pressure(normal)[1]))
    if set(words_in(normal)) - {"in"} <= beside_unit:
        if re.fullmatch(r"\W*(°[cfk]|deg ?[cf]|k|kelvin|celsius)\W*", normal):
            return _state(text, "T", normal)
    elif not beside_unit:
        return _state(text, "P", normal)
    return _amount(text, normal)


def _label(text: str, role: str, normal: str) -> Header:
    if role == "record":
        return Header(text, IGNORED, tags=frozenset({role}))
    if role == "Tm":
        return Header(text, role, take_temperature(normal)[0])
    if role == "Hfus" and (unit := re.search(r"(k?)(j|cal)\W+(?:per )?(mol|k?g)", normal)):
        kilojoules = (1.0 if unit[1] else 1e-3) * (1.0 if unit[2] == "j" else 4.184)
        return Header(text, role, unit[0], kilojoules, problem="" if unit[3] == "mol" else "it is not per mole")
    return Header(text, role, power=1e3 if role == "Mw" and re.search(r"kg\W*mol", normal) else 1.0)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """What some header text says; the role is UNKNOWN if nothing."""
    if len(text) > LONGEST_LABEL:
        return Header(text)
    normal = normal_form(text, vocabulary.RESPELLINGS)
    plain = " ".join(words_in(normal))
    for role, pattern in vocabulary.LABELS.items():
        if pattern.fullmatch(plain):
            return _label(text, role, normal)
    if vocabulary.CALCULATED.search(normal):
        return Header(text, IGNORED, tags=frozenset({"calculated"}))
    # In 'y ± SD' the column holds both, and is the solubility.
    normal = re.sub(rf"(?<=\S) ?±\s*(?:{vocabulary.UNCERTAINTY.pattern})(?:\([xy]\d?\))?", " ", normal)
    rest, found = vocabulary.UNCERTAINTY.subn(" ", normal)
    if found:
        return _uncertainty(text, rest)
    header = _describe(text, normal)
    if header.role not in ("T", "P", "rho") and vocabulary.NOT_SOLUBILITY.search(normal):
        return Header(text, IGNORED)
    return header


def header_with_unit(role: str, unit: str) -> Header:
    """What a unit says when it is given for a known quantity."""
    prefix = {SOLUBILITY: "solubility", COMPOSITION: "cosolvent fraction"}.get(role, role)
    return parse_header(f"{prefix} ({unit})")
