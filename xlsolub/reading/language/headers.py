"""What a column's header says: the quantity, its unit and its scale."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from xlsolub.dataset import MOLE_FRACTION
from xlsolub.properties.concentration import MASS_FRACTION
from xlsolub.reading.language import unit_words, vocabulary
from xlsolub.reading.language.solvent_names import CO2, SOLVENT
from xlsolub.reading.language.spelling import tidy
from xlsolub.reading.language.unit_words import END, START, Power
from xlsolub.reading.limits import LONGEST_HEADER

SOLUBILITY, COMPOSITION = "solubility", "composition"
# A fraction such as x1 or w2, which may be the solute's or a solvent's: the values settle it.
FRACTION = "fraction"
IGNORED, UNKNOWN = "ignored", ""
STATES = ("T", "P", COMPOSITION, FRACTION)
_MOST_WORDS = 7
_SYMBOL = re.compile(
    r"(x|y|w|ω|f|phi|φ|ϕ|χ|s|c|m)(\d|[abc](?![a-z]))?(?:0|o|s|w|m|t|(?<=\d)[a-d])?(exp|e|sat|eq|obs|meas)?"
)
_SYMBOL_UNITS = dict.fromkeys("xyχ", MOLE_FRACTION) | dict.fromkeys("wω", MASS_FRACTION)
_SYMBOL_UNITS |= dict.fromkeys(("phi", "φ", "ϕ"), unit_words.VOLUME_FRACTION)
_LOGARITHM = re.compile(rf"(-\s*)?{START}(ln|log ?\(?e(?![a-z])\)?|log(?: ?10(?!\^))?|lg)(?=[xysc]?{END})")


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
    tags: frozenset[str] = frozenset()  # of vocabulary.TAGS, and "implied" for a unit that only the symbol gives
    problem: str = ""  # why its numbers cannot be used, as a clause

    @property
    def factor(self) -> float:
        return self.power * self.parts


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _normal(text: str) -> str:
    text = re.sub(r"(?<=[(\[/ ])([mun]?)M(?=[)\]]|$)", r"\1mol/L", tidy(text))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])(?!L\b)", " ", text).lower().replace("_", " ").replace("†", " ")
    text = re.sub(r"%? ?\(?w ?/ ?v\)? ?%?", " g/100 ml ", text)
    for pattern, plain in vocabulary.REWORDED:
        text = pattern.sub(plain, text)
    return text.strip()


def _state(text: str, role: str, rest: str) -> Header:
    power, rest = unit_words.take_power(rest)
    if role == "rho":
        unit, _, rest = unit_words.take_ratio(rest)
    else:
        unit, rest = (unit_words.take_temperature if role == "T" else unit_words.take_pressure)(rest)
    words = [word for word in _words(CO2.sub(" ", rest)) if word not in vocabulary.HARMLESS[role]]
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


def _scale(power: Power, is_fraction: bool) -> tuple[float, str]:
    """A fraction is never scaled down, so 10^6 y and y (10^-6) agree. A concentration can be either way."""
    bracketed = re.search(r"[/(\[] ?([×*]?)$", power.before)
    of_unit = bracketed and (power.after.startswith("¤") or power.before.endswith("/"))
    if is_fraction or (power.exponent < 0 and bracketed) or (power.exponent > 0 and not of_unit):
        return float(f"1e{-abs(power.exponent)}"), ""
    if bracketed and not bracketed[1]:
        return float(f"1e{power.exponent}"), ""
    size = abs(power.exponent)
    return 1.0, f"its power of ten could mean multiples of 1e{size} or of 1e-{size}"


def _as_typed(words: list[str], text: str) -> str:
    """The stretch of the header that some words came from."""
    if not words:
        return ""
    match = re.search(r"[\W_]*".join(map(re.escape, words)), text, re.IGNORECASE)
    return match[0] if match else " ".join(words)


def _sorted_words(rest: str) -> tuple[str, int, set[str], list[str]]:
    """(the symbol, its index, the tags, the words that mean nothing known)."""
    symbol, index, tags, words = "", 0, set(), []
    for word in _words(CO2.sub(" ", rest)):
        if word in vocabulary.TAGS:
            tags.add(vocabulary.TAGS[word])
        elif not symbol and (match := _SYMBOL.fullmatch(word)):
            symbol, index = match[1], int(match[2]) if match[2] and match[2].isdigit() else 0
            tags |= {"measured"} if match[3] else set()
        elif word in "123" and len(word) == 1 and not index:
            index = int(word)
        elif word not in vocabulary.FILLERS:
            words.append(word)
    return symbol, index, tags, words


def _amount(text: str, rest: str) -> Header:
    """A header that names no state: a solubility, a solvent's fraction, or nothing known."""
    solvent = SOLVENT.search(rest)
    unit, parts, rest = unit_words.take_ratio(rest)
    meant = unit is not None
    if unit is None:
        unit, parts, meant, rest = unit_words.take_fraction(rest)
    log = 0.0
    if match := _LOGARITHM.search(rest):
        log = (-1 if match[1] else 1) * (1.0 if match[2] == "ln" or "e" in match[2] else math.log(10))
        rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    rest, replicate = vocabulary.REPLICATE.subn(" ", rest)
    power, rest = unit_words.take_power(SOLVENT.sub(" ", rest, count=1))
    symbol, index, tags, words = _sorted_words(rest)
    if replicate:
        tags.add("replicate")
    # In 'LogP solute' the word solute only says whose property it is.
    says_so = SOLUBILITY in tags and not (words and "solute" in _words(rest) and "solub" not in rest and not log)
    if len(words) > _MOST_WORDS or (words and not meant and symbol not in ("x", "y") and not says_so):
        return Header(text, words=tidy(text))
    if unit is None and symbol in _SYMBOL_UNITS and parts in (1, 0.01):
        unit = _SYMBOL_UNITS[symbol]
        tags.add("implied")
    factor, problem = _scale(power, "/" not in (unit or "")) if power else (1.0, "")
    if power and log and power.before.strip("( ") == "" and not re.search(r"(ln|lg|log\d*) ?\(", text.lower()):
        problem = "it is unclear whether its power of ten is inside the logarithm"
    if any(word.isdigit() and int(word) > 3 for word in words) and not re.search(r"\[\d+\]", rest):
        problem = "it holds a number that is not understood as a power of ten"
    if vocabulary.UNIT_WORDS & set(words) or re.search(r"[^\W\d] ?/ ?[^\W\d]{1,3}\d?(?!\w)", rest):
        problem = "its unit is not one that is known"
    left = _as_typed(_words(solvent[0]) if solvent else words, text)
    header = Header(text, UNKNOWN, unit, factor, parts, log, symbol, index, left, frozenset(tags), problem)
    role = _amount_role(header, meant, bool(solvent), bool(CO2.search(rest)) and not re.search(r"\bin\b", rest))
    return replace(header, role=role)


def _amount_role(header: Header, meant: bool, names_solvent: bool, names_co2: bool) -> str:
    tags, symbol, unit = header.tags, header.symbol, header.unit or ""
    if "/" in unit and unit_words.standard_ratio(unit)[0] == "g/mol":
        return IGNORED
    if "cosolvent" in tags and SOLUBILITY not in tags:
        return COMPOSITION if meant or symbol or "amount" in tags else "cosolvent"
    if SOLUBILITY in tags or (header.log and symbol):
        return SOLUBILITY
    if names_co2 and (meant or symbol) and "/" not in unit:
        return IGNORED
    if "solvent" in tags and not (meant or symbol or "amount" in tags or names_solvent):
        return "solvent"
    if (symbol == "f" and header.index) or unit == unit_words.VOLUME_FRACTION:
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
    if about.role in ("T", "P", "rho", IGNORED) or unit_words.take_pressure(rest)[0] or re.search(r"\bk\b|°", rest):
        return Header(text, IGNORED)
    relative = bool(vocabulary.RELATIVE.search(_normal(text))) or about.parts == 0.01
    return replace(about, role="u", tags=about.tags | ({"relative"} if relative else set()))


def _describe(text: str, normal: str) -> Header:
    for role, pattern in vocabulary.STATE_NAMES.items():
        if match := pattern.search(normal):
            before = match.groupdict().get("scale") or normal[: match.start()]
            return _state(text, role, f"{before} {normal[match.end() :]}")
    beside_unit = set(_words(unit_words.take_pressure(normal)[1]))
    if set(_words(normal)) - {"in"} <= beside_unit:
        if re.fullmatch(r"\W*(°[cfk]|deg ?[cf]|k|kelvin|celsius)\W*", normal):
            return _state(text, "T", normal)
    elif not beside_unit:
        return _state(text, "P", normal)
    return _amount(text, normal)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """What some header text says; the role is UNKNOWN if nothing."""
    if len(text) > LONGEST_HEADER:
        return Header(text)
    normal = _normal(text)
    plain = " ".join(_words(normal))
    for role, pattern in vocabulary.LABELS.items():
        if pattern.fullmatch(plain):
            if role == "record":
                return Header(text, IGNORED, tags=frozenset({role}))
            in_kg = role == "Mw" and re.search(r"kg\W*mol", normal)
            return Header(text, role, power=1e3 if in_kg else 1.0)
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
