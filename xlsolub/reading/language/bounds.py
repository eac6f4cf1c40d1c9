"""Solubilities that are only bounded: '<1', '>200', '10-20', and the words of a status column."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from xlsolub.cells import Cell
from xlsolub.reading.language.headers import parse_header
from xlsolub.reading.language.switches import answer
from xlsolub.units.numbers import Number, is_not_detected, is_not_given, number_in
from xlsolub.units.spelling import LONGEST_LABEL, key, tidy

Side = Literal["above", "below"]  # where the true solubility lies

_MORE = (
    r"[>≥]=?|=>|gt|(?:greater|more|higher|larger)(?: than)?|above|over|exceed(?:s|ed)?|at least|nlt|größer(?: als)?"
    r"|über|oberhalb|mindestens|supérieure?(?: à)?|plus de|(?:mayor|maior|superior)(?: que| a| al)?|por encima del?"
)
_LESS = (
    r"[<≤]=?|=<|lt|(?:less|lower|smaller)(?: than)?|below|under|at most|up to|nmt|kleiner(?: als)?|unter(?:halb)?"
    r"|höchstens|inférieure?(?: à)?|moins de|(?:menor|inferior)(?: que| a| al)?|por debajo del?"
)
_LIMIT = (
    r"(?:(?:the|der|dem|des|la|el|upper|lower|detection|quantitation|quantification|calibration|assay|reporting"
    r"|measur\w+|max\w*|min\w*|top|highest|lowest|tested|target|nominal) )*"
    r"(?:l[ií]m(?:it|ite)s?(?: (?:of|de) \w+)?|[ul]?lo[dq]|l[dq]|m?dl|range|standard|value|concentration|detection"
    r"|\w*(?:grenze|bereichs?))"
)
_OF_THE_VALUE = r"(?:(?:the )?(?:value|result|solubility) (?:is |was )?)?(?:only )?(?:an? )?"
_SAID: dict[Side, re.Pattern[str]] = {
    "above": re.compile(
        rf"{_OF_THE_VALUE}(?:(?:{_MORE}) ?(?:{_LIMIT})?|lower (?:bound|limit)|right[ -]censored|alo?q|aql"
        r"|(?:all|fully|completely|totally)(?: (?:the )?solids?)? dissolved|dissolved (?:fully|completely)"
        r"|(?:not |un|under)saturated|saturation not reached|no (?:residual |excess )?solids?(?: left| remain\w*)?"
        r"|clear(?: solution)?|(?:alles|vollständig|komplett) gelöst|(?:totalement|tout) dissous"
        r"|(?:todo|totalmente) disuelto)(?: only)?"
    ),
    "below": re.compile(
        rf"{_OF_THE_VALUE}(?:(?:{_LESS}) ?(?:{_LIMIT})?|upper (?:bound|limit)|left[ -]censored|bl[oqd]+|b[dq]l|n\.?d"
        r"|(?:not |un)(?:detect|quantif)\w+|(?:not |un)dissolved|did not dissolve|insoluble|nicht nachweisbar"
        r"|non détecté|no detectado)(?: only)?"
    ),
}
_PLAIN = re.compile(
    r"=+|~|≈|eq|equals?(?: to)?|ok(?:ay)?|good|valid|pass(?:ed)?|exact|measured|quantified|saturated|normal"
    r"|(?:with)?in (?:the )?(?:\w+ )?range|uncensored|suspension|slurry|(?:excess|residual) solids?"
    r"|checked|verified|confirmed|repeat(?:ed)?|(?:du|tri|re)plicate|geprüft|bestätigt|wiederholt|vérifiée?|verificad[oa]"
    r"|gemessen|gesättigt|im \w*bereich|mesurée?|saturée?|medid[oa]|saturad[oa]"
)
# Headers under which a no means that the solubility was not reached.
_SATURATED = re.compile(
    r"saturated|saturation(?: reached)?|(?:excess|residual|undissolved) solids?(?: present)?"
    r"|solids? (?:left|remain\w*|present)|gesättigt|saturée?|saturad[oa]"
)
_QUOTES = "'\"‘“”"
_DESCRIBED = re.compile(
    r"(?:very |freely |sparingly |slightly |poorly |highly |readily |practically )*(?:in)?soluble|(?:im)?miscible"
)
_ONE_SIDED = re.compile(rf"(?i)(?:(?P<more>{_MORE})|{_LESS}) ?(?P<number>[-.,\d].*?)(?: ?\((?:[ul]?lo[dq]|m?dl)\))?")
_RANGE = re.compile(
    r"(?P<low>[\d.,]*\d(?:[eE][+-]?\d+)?) ?(?:-|~|to|bis|à|[<≤]=? ?[A-Za-z]{1,10} ?[<≤]=?) ?(?P<high>[\d.,]+.*)"
)


class Ends(NamedTuple):
    """The cells that the ends of a bound would be as measurements. An open end is None."""

    low: Cell
    high: Cell


def _amount(text: str) -> Number | None:
    """The number in text that has nothing else but its unit."""
    number = number_in(text)
    return None if number and number.suffix and not parse_header(f"({number.suffix})").unit else number


def ends_at(cell: Cell, side: Side) -> Ends:
    return Ends(cell, None) if side == "above" else Ends(None, cell)


def ends_in(cell: Cell) -> Ends | None:
    """The bound that a solubility's own cell gives."""
    return _ends_in_text(cell) if isinstance(cell, str) and len(cell) <= LONGEST_LABEL else None


@lru_cache(maxsize=4096)
def _ends_in_text(cell: str) -> Ends | None:
    text = tidy(cell)
    if (match := _ONE_SIDED.fullmatch(text)) and _amount(match["number"]):
        return ends_at(match["number"], "above" if match["more"] else "below")
    if match := _RANGE.fullmatch(text):
        low, high = number_in(match["low"]), _amount(match["high"])
        # 10-7 is a power of ten that has lost its superscript.
        if low and high and low.value < high.value:
            return Ends(f"{match['low']} {high.suffix}".strip() if low.value else None, match["high"])
    return None


def is_unmeasured(cell: Cell) -> bool:
    """Whether a solubility's cell gives a bound, or says in known words that there is no number."""
    return isinstance(cell, str) and len(cell) <= LONGEST_LABEL and _is_unmeasured_text(cell)


@lru_cache(maxsize=4096)
def _is_unmeasured_text(text: str) -> bool:
    return bool(is_not_detected(text) or ends_in(text) or _DESCRIBED.fullmatch(key(text)))


@lru_cache(maxsize=4096)
def side_said(text: str) -> Side | None:
    """What words beside a value, such as 'all dissolved' or 'below LOQ', say of the true solubility."""
    if len(text) > LONGEST_LABEL:
        return None
    clauses = [clause.strip(f" .!{_QUOTES}") for clause in re.split(r"[,;:()]| - ", key(text).replace("_", " "))]
    sides = {side for side, pattern in _SAID.items() for clause in clauses if pattern.fullmatch(clause)}
    return sides.pop() if len(sides) == 1 else None


def side_of(cell: Cell, header: str) -> Side | None:
    """What a cell beside a value says; or its header, such as 'All dissolved?', if the cell says yes."""
    if cell is None or cell == "":
        return None
    question = question_in(header)
    if _SATURATED.fullmatch(question) and answer(cell) is False and not is_not_given(cell):
        return "above"
    asked = side_said(question)
    return side_said(str(cell)) or (asked if asked and answer(cell) else None)


@lru_cache(maxsize=4096)
def question_in(header: str) -> str:
    """The 'saturated' of 'is_saturated' or 'Saturated? (y/n)'."""
    return re.sub(r"^is |[ ?]*(\((y(es)?/no?|1/0)\))?[ ?]*$", "", key(header[:LONGEST_LABEL]).replace("_", " "))


def says_measured(text: str) -> bool:
    """Whether words beside a value say that it is an ordinary measurement."""
    return bool(_PLAIN.fullmatch(key(text).replace("_", " ").strip(f" .{_QUOTES}")))
