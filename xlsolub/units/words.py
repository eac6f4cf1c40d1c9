"""Units and powers of ten, found in the lower-case text of a header or of a unit's name."""

import re
from typing import NamedTuple

from xlsolub.dataset import MOLE_FRACTION
from xlsolub.properties.concentration import MASS_FRACTION
from xlsolub.units.spelling import key
from xlsolub.units.table import BARS, GRAMS, LITRES, MOLES

VOLUME_FRACTION, MOLE_RATIO = "volume fraction", "mole ratio"
OF_SOLUTION, OF_SOLVENT = " solution", " solvent"
_PRESSURE_NAMES = {name.lower(): name for name in BARS} | {"мпа": "MPa", "бар": "bar", "атм": "atm"}
# A concentration is never per tonne or pound, and a header's t is a temperature or a time.
_MASSES = {name: size for name, size in GRAMS.items() if name.endswith("g")}
_SIZES = _MASSES | MOLES | LITRES
_SPELT = {"ml": "mL", "dl": "dL", "l": "L", "cc": "cm³", "cm3": "cm³", "dm3": "dm³", "m3": "m³"}
_SPELT |= {"mcg": "µg", "ug": "µg", "umol": "µmol"}
_UNSPELT = {spelt: name for name, spelt in _SPELT.items()}

START, END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
CARBON_DIOXIDE = re.compile(
    r"(?<![a-z])(?:sc[ -]?)?co ?2(?![0-9])|carbon[ -]?dioxide|kohlen(?:stoff)?dioxid|di[oó]x[iy]d[eo] de carbon[eo]"
    r"|anidride carbonica|二氧化碳|二酸化炭素|со ?2(?![0-9])|(?:диоксид|двуокис)\w* углерода|углекисл",
    re.I,
)
CO2 = re.compile(rf"{CARBON_DIOXIDE.pattern}|supercritical", re.IGNORECASE)
_TEMPERATURE = re.compile(
    rf"(?:(?:°|{START}deg(?:rees?)?\.?|{START}grad) ?|{START}o?)"
    rf"(kelvin|celsius|centigrade|fahrenheit|rankine|[kcfкс]|(?<=°)r){END}"
)
_PRESSURE = re.compile(
    rf"{START}(?:(kgf? ?/ ?cm\^?2|m?n ?/ ?m\^?2)|({'|'.join(_PRESSURE_NAMES)})s?)(?: ?\(?(a|abs|g|ü)\)?)?{END}"
)
_GAUGE = re.compile(rf"{START}(gauge|gage|überdruck){END}")
_OF = r"(?: ?\(?(?:of )?(solute|drug|dye|solid|solvent|solution|soln|mixture|total|(?:sc-?)?co2|water|fluid)\)?)?"
# Whatever dissolves in CO2 may be named, as in g oil/kg CO2; but a cosolvent is no solute.
_NAMED_SOLUTE = (
    r"(?: (?:of )?(?!m?ethanol|\w*propanol|acetone|etoh|meoh|cosolvent|modifier|entrainer)[a-z]{3,}"
    r"(?=(?: ?/ ?| per )(?:100 ?)?[a-z]{1,4} (?:of )?(?:sc-?)?co2)|(?: (?:of )?(?:oil|extract)))?"
)
_RATIO = re.compile(
    rf"{START}({'|'.join([*_MASSES, *MOLES])}){_NAMED_SOLUTE}{_OF}(?: ?/ ?\(?| per | ?[×.*] ?| )(100|1000)? ?"
    rf"(kg|g|mg|k?mol|ml|dl|l|cc|[cd]?m(?=\^?-?3))(?:\^?\(?-?[13]\)?)?{END}{_OF}"
)
_BASES = {
    MOLE_FRACTION: r"mol(?:e|es|are?|aire)?|amount|molen|stoffmengen|ppmv",
    MASS_FRACTION: r"w ?/ ?w|m ?/ ?m|mass(?:en?|ique)?|m[aá]ss?ica|weight|wt|gew|ppmw|w(?= ?%)",
    VOLUME_FRACTION: r"v ?/ ?v|vol(?:ume|umen)?|v(?= ?%)",
}
_FRACTION_WORD = r"frac(?:tions?|ción|cion)?|fração|frazione|fr|bruch|anteil"
_BASIS = {
    unit: re.compile(rf"{START}(?:{names})(?:[ .-]*(?:{_FRACTION_WORD}))?{END}") for unit, names in _BASES.items()
}
_FRACTION = re.compile(rf"{START}(?:{_FRACTION_WORD}){END}")
_PARTS = {1e-2: rf"%|{START}(?:per ?cent(?:age)?|pct){END}", 1e-6: rf"{START}ppm[wv]?{END}", 1e-9: rf"{START}ppb{END}"}
_POWER = re.compile(
    r"(?<![\d.])(?:10 ?(?:\^|\*\*) ?[({]?(?P<raised>[+-]? ?\d\d?)(?:(?<=[({]\d)[)}]|(?<=[({].\d)[)}])?"
    r"|(?:1(?:\.0+)?|(?<![^\W\d_]))e(?P<e>[+-]?\d\d?)|10 ?(?P<signed>[+-] ?\d\d?)|10 ?(?P<flat>[1-9]|1[0-2])"
    r"|1(?P<zeros>0+|(?:,000)+)(?![.,]\d)|0\.(?P<small>0*1))(?!\d)"
)
# A power of ten that is no part of a number, or ppm, in a title or a footnote.
_SCALE_IN_PROSE = re.compile(
    r"(?i)(?<![\d.,])(?<!\d[×x*])(?<!\d [×x*])(?<!\d [×x*] )(10 ?\^|1e[+-]?\d|10-\d\b)|\bppm"
    r"|\b10[2-9] ?×? ?[xy]\d?\b|\b[xy]\d? ?[×x*] ?10[0-9]\b"
    r"|(multiplied|divided|scaled) by"
    r"|(values|fractions?|solubilit\w+) (are )?(given )?(in|as) (%|per ?cent|m?g ?/|m?mol ?/ ?(l|kg))"
)
_NOT_OF_THE_VALUES = re.compile(
    r"(?i)uncertaint|\bu\w?\(|detect|limit|\blo[dq]\b|[<±]|purity|doi|accura|error|aard|deviation"
)
_WORD_POWERS = {"thousand": "10^3", "million": "10^6"}


class Power(NamedTuple):
    exponent: int
    before: str
    after: str


def cut(text: str, match: re.Match[str]) -> str:
    """The text with a sign in place of a unit that has been understood."""
    return f"{text[: match.start()]} ¤ {text[match.end() :]}"


def take_temperature(text: str) -> tuple[str | None, str]:
    """(the unit, the rest of the text). A lone c may be a footnote mark, so any other unit goes first."""
    match = min(_TEMPERATURE.finditer(text), key=lambda found: found[0] == "c", default=None)
    if match is None:
        return None, text
    letter = {"к": "k", "с": "c"}.get(match[1][0], match[1][0]).upper()
    return ("K" if letter == "K" else f"°{letter}"), cut(text, match)


def take_pressure(text: str) -> tuple[str | None, str]:
    match = _PRESSURE.search(text)
    if match is None:
        return None, text
    unit = _PRESSURE_NAMES[match[2]] if match[2] else {"k": "kgf/cm²", "m": "MPa", "n": "Pa"}[match[1][0]]
    rest, gauge = _GAUGE.subn(" ", cut(text, match))
    return f"{unit} gauge" if gauge or match[3] in ("g", "ü") else unit, rest


def take_ratio(text: str) -> tuple[str | None, float, str]:
    """(a unit such as mg/mL or g/100 g, a factor on it, the rest of the text)."""
    match = _RATIO.search(text)
    if match is None:
        return None, 1.0, text
    top, _, count, bottom, whole = match.groups()
    bottom = f"{bottom}3" if bottom.endswith("m") else bottom
    size = _SIZES[top] / _SIZES[bottom] / int(count or 1)
    if top in MOLES and bottom in MOLES:
        return MOLE_RATIO if whole and whole.endswith(("co2", "solvent")) else MOLE_FRACTION, size, cut(text, match)
    of_solution = bottom in _MASSES and whole in ("solution", "soln", "mixture", "total")
    if top in _MASSES and of_solution:
        return MASS_FRACTION, size, cut(text, match)
    unit = f"{_SPELT.get(top, top)}/{f'{count} ' if count else ''}{_SPELT.get(bottom, bottom)}"
    # A mass is of solvent and a volume of solution, unless the header says otherwise.
    other = OF_SOLUTION if of_solution else OF_SOLVENT if bottom in LITRES and whole == "solvent" else ""
    return unit + other, 1.0, cut(text, match)


def standard_ratio(unit: str) -> tuple[str, float]:
    """A unit from `take_ratio` as a multiple of g/L, mol/L, g/kg, mol/kg or g/mol, with any 'solution' after it.

    A fraction is its own base.
    """
    if "/" not in unit:
        return unit, 1.0
    ratio = unit.removesuffix(OF_SOLUTION).removesuffix(OF_SOLVENT)
    top, _, below = ratio.partition("/")
    count, _, bottom = below.rpartition(" ")
    top, bottom = _UNSPELT.get(top, top), _UNSPELT.get(bottom, bottom)
    per = "L" if bottom in LITRES else "kg" if bottom in _MASSES else "mol"
    size = _SIZES[top] / _SIZES[bottom] / int(count or 1) * (1e3 if per == "kg" else 1)
    return f"{'g' if top in _MASSES else 'mol'}/{per}{unit.removeprefix(ratio)}", size


def take_fraction(text: str) -> tuple[str | None, float, bool, str]:
    """(the kind of fraction, 0.01 for per cent and so on, whether any fraction is meant, the rest)."""
    parts = next((size for size, pattern in _PARTS.items() if re.search(pattern, text)), 1.0)
    meant = parts != 1 or bool(_FRACTION.search(text))
    unit = None
    for name, pattern in _BASIS.items():
        if (match := pattern.search(text)) and (meant or re.search(rf"/|{_FRACTION_WORD}", match[0])):
            unit, meant, text = name, True, pattern.sub(" ¤ ", text)
            break
    return unit, parts, meant, re.sub(_PARTS.get(parts, "$^"), " ¤ ", _FRACTION.sub(" ¤ ", text))


def basis_named(text: str | None) -> str | None:
    """The kind of fraction that a word such as 'mass' names."""
    return take_fraction(f"{key(text)} fraction")[0] if text else None


def speaks_of_scale(text: str) -> bool:
    return bool(_SCALE_IN_PROSE.search(text)) and not _NOT_OF_THE_VALUES.search(text)


def take_power(text: str) -> tuple[Power | None, str]:
    """A power of ten, however it is written: 10^6, 1e6, 1000, or 106 as copied from a PDF."""
    for word, written in _WORD_POWERS.items():
        text = text.replace(word, written)
    match = _POWER.search(text)
    if match is None:
        return None, text
    written = match[match.lastgroup or 0].replace(" ", "")
    exponent = {"zeros": written.count("0"), "small": -len(written)}.get(match.lastgroup or "") or int(written)
    before, after = text[: match.start()].rstrip(), text[match.end() :].lstrip()
    # An x beside the power is a times sign, unless it is the only symbol.
    if re.search(r"[^\W\d_].*(?<![^\W\d_])x$|^[ys]x$|^xx$", before) or (before == "x" and re.match(r"[^\W\d_]", after)):
        before = f"{before[:-1]}×"
    elif re.match(r"x ?\(?[xysc](?![^\W\d_])", after):
        after = f"×{after[1:]}"
    return Power(exponent, before, after), f"{before} {after}"
