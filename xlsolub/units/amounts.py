"""How an amount is written, in a header or as a unit's name: 10^6 y2, ln x, solubility (mg/mL), wt %."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from xlsolub.dataset import MASS_FRACTION, MOLE_FRACTION
from xlsolub.units.spelling import tidy
from xlsolub.units.words import CO2, END, START, VOLUME_FRACTION, Power, take_fraction, take_power, take_ratio

SOLUBILITY = "solubility"
Respellings: TypeAlias = tuple[tuple[re.Pattern[str], str], ...]


def respellings(plain_by_pattern: Mapping[str, str]) -> Respellings:
    return tuple((re.compile(pattern), plain) for pattern, plain in plain_by_pattern.items())


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _each(words: str, meaning: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), meaning)


_RESPELLINGS = respellings(
    {
        r"<sup>(.*?)</sup>": r"^\1",
        r"</?(sub|i|b)>": "",
        r"\b([xy][1-3])(10\^?-?\d)": r"\1 \2",
        r"‰": " 10^3 ",
        r"\b([kmgh])[ .-]pa\b": r"\1pa",
        r"\bkilo ?(pa)\w*": "kpa",
        r"\bmega ?(pa)\w*": "mpa",
        r"√": " sqrt ",
        r"\(?solute[- ]free( basis)?\)?": " ",
        r"lit(?:re|er)s?": "l",
        r"\bgrams?\b": "g",
        r"\bmolarity\b(?!.*/)": "concentration mol/l",
        r"\bmolality\b(?!.*/)": "concentration mol/kg",
        r"\b(mol|mole|mass|wt)(frac\w*|pct|percent)": r"\1 \2",
        r"(?<=[a-z])\.(?=[a-z]{3})": " ",
        r"摩尔分数|モル分率|мольная доля|کسر مولی": " mole fraction ",
    }
)
TAGS = (
    _each("solubility solubilities sol solub soly löslichkeit loslichkeit loeslichkeit", "solubility")
    | _each("solubilité solubilite çözünürlük", "solubility")
    | _each("solubilidad solubilidade solubilità растворимость 溶解度 حلالیت solute", "solubility")
    | _each("concentration conc konzentration loading", "amount")
    | _each("exp expt exptl experimental experiment measured meas obs observed gemessen", "measured")
    | _each("mean average avg ave mittelwert", "mean")
    | _each("cosolvent cosolv cos modifier entrainer schleppmittel cosolvente cosolvant 夹带剂", "cosolvent")
    | _each("solvent solvents composition lösungsmittel lösemittel solv solvant solvente disolvente 溶剂", "solvent")
)  # fmt: skip
_FILLERS = words_in(
    "a b c d e f 0 o x y s in of the as at on by is name unit units value values scale basis sat saturated "
    "equilibrium eq this work data content mixture mixtures pure dimensionless scf fluid phase times"
)
_UNIT_WORDS = words_in("g mg ug kg ng mol mmol l ml nl oz lb gal per ppt stp ntp nm3 ratio mass wt weight sqrt")
_SYMBOL = re.compile(
    r"(x|y|w|ω|f|phi|φ|ϕ|χ|s|c|m)(\d|[abc](?![a-z]))?(?:0|o|s|w|m|t|(?<=\d)[a-d])?(exp|e|sat|eq|obs|meas)?"
)
_SYMBOL_UNITS = dict.fromkeys("xyχ", MOLE_FRACTION) | dict.fromkeys("wω", MASS_FRACTION)
_SYMBOL_UNITS |= dict.fromkeys(("phi", "φ", "ϕ"), VOLUME_FRACTION)
_LOGARITHM = re.compile(rf"(-\s*)?{START}(ln|log ?\(?e(?![a-z])\)?|log(?: ?10(?!\^))?|lg)(?=[xysc]?{END})")


class Measure(NamedTuple):
    """What the words for units say."""

    unit: str | None
    parts: float  # from %, ppm or µmol/mol; multiplies the numbers
    meant: bool  # whether any ratio or fraction is meant, even one with no basis
    log: float  # for a logarithm, what turns the numbers into natural ones


@dataclass(frozen=True)
class Amount:
    """What a symbol, a power of ten and the other words add to a measure."""

    unit: str | None
    power: float  # multiplies the numbers
    symbol: str
    index: int
    tags: frozenset[str]  # of TAGS, and "implied" for a unit that only the symbol gives
    words: list[str]  # that mean nothing known
    rest: str  # the text without the measure and the power
    problem: str  # why its numbers cannot be used, as a clause


def normal_form(text: str, more: Respellings = ()) -> str:
    """Text in lower case, with one spelling for each word of a unit."""
    text = re.sub(r"(?<=[(\[/ ])([mun]?)M(?=[)\]]|$)", r"\1mol/L", tidy(text))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])(?!L\b)", " ", text).lower().replace("_", " ").replace("†", " ")
    text = re.sub(r"%? ?\(?w ?/ ?v\)? ?%?", " g/100 ml ", text)
    for pattern, plain in (*_RESPELLINGS, *more):
        text = pattern.sub(plain, text)
    return text.strip()


def take_measure(normal: str) -> tuple[Measure, str]:
    """(the measure in a normal form, the rest of the text)."""
    unit, parts, rest = take_ratio(normal)
    meant = unit is not None
    if unit is None:
        unit, parts, meant, rest = take_fraction(rest)
    log = 0.0
    if match := _LOGARITHM.search(rest):
        log = (-1 if match[1] else 1) * (1.0 if match[2] == "ln" or "e" in match[2] else math.log(10))
        rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    return Measure(unit, parts, meant, log), rest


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


def _sorted_words(rest: str) -> tuple[str, int, set[str], list[str]]:
    """(the symbol, its index, the tags, the words that mean nothing known)."""
    symbol, index, tags, words = "", 0, set(), []
    for word in words_in(CO2.sub(" ", rest)):
        if word in TAGS:
            tags.add(TAGS[word])
        elif not symbol and (match := _SYMBOL.fullmatch(word)):
            symbol, index = match[1], int(match[2]) if match[2] and match[2].isdigit() else 0
            tags |= {"measured"} if match[3] else set()
        elif word in "123" and len(word) == 1 and not index:
            index = int(word)
        elif word not in _FILLERS:
            words.append(word)
    return symbol, index, tags, words


def read_amount(text: str, measure: Measure, rest: str) -> Amount:
    """The amount that `text` names, given what `take_measure` found in it and left of it."""
    power, rest = take_power(rest)
    symbol, index, tags, words = _sorted_words(rest)
    unit = measure.unit
    if unit is None and symbol in _SYMBOL_UNITS and measure.parts in (1, 0.01):
        unit = _SYMBOL_UNITS[symbol]
        tags.add("implied")
    factor, problem = _scale(power, "/" not in (unit or "")) if power else (1.0, "")
    if power and measure.log and power.before.strip("( ") == "" and not re.search(r"(ln|lg|log\d*) ?\(", text.lower()):
        problem = "it is unclear whether its power of ten is inside the logarithm"
    if any(word.isdigit() and int(word) > 3 for word in words) and not re.search(r"\[\d+\]", rest):
        problem = "it holds a number that is not understood as a power of ten"
    if set(words).intersection(_UNIT_WORDS) or re.search(r"[^\W\d] ?/ ?[^\W\d]{1,3}\d?(?!\w)", rest):
        problem = "its unit is not one that is known"
    return Amount(unit, factor, symbol, index, frozenset(tags), words, rest, problem)
