"""Numbers as people type them: 6,8E-07, 6.8 × 10⁻⁷, 0.68 ± 0.02, 0.68(2), 0.68ᵃ, n.d."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from xlsolub.cells import COM_ERROR_RANGE, plain_number
from xlsolub.units.spelling import LONGEST_LABEL, tidy

_SPACED_DECIMALS = r"0[.,](?:[0-9]{3} )+[0-9]{1,3}(?![0-9.,])"
_DIGITS = (
    rf"(?:{_SPACED_DECIMALS}|"
    + r"[0-9]{1,3}(?:[ ',.][0-9]{3})+(?:[.,][0-9]+)?(?![0-9])|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)"
)
# Copying from a PDF flattens 10⁻⁷ to 10-7, and 10⁴ to 104.
POWER = (
    r"(?:[eEdD][+-]?[0-9]{1,3}| ?[eE] ?[+-] ?[0-9]{1,3}"
    r"| ?[×xX*] ?10(?: ?(?:\^|\*\*) ?(?:[({][+-]?[0-9]{1,3}[)}]|[+-]? ?[0-9]{1,3})| ?[+-] ?[0-9]{1,3}|[1-9]))"
)
_NUMBER = re.compile(
    rf"(?P<about>(?:[~≈]|ca\.?|approx\.?|about) ?)?"
    rf"(?P<open>\( ?)?(?P<sign>[+-] ?)?(?P<digits>{_DIGITS})(?P<power>{POWER})?"
    rf"(?: ?± ?(?P<u>{_DIGITS})(?P<u_power>{POWER})?(?P<percent> ?%)?| ?\( ?(?P<plus>± ?)?(?P<last>{_DIGITS}) ?\))?"
    rf"(?(open) ?\))(?P<shared>{POWER})?(?P<rest>.*)"
)
_BARE_POWER = re.compile(r"10(?:\^\(?([+-]?[0-9]{1,2})\)?)")
_MARK = re.compile(r"(?:[*†#]+|\^[a-z0-9]|[a-df-h](?:, ?[a-h])*\)?| e|\([a-h*]\)|\[\w{1,3}\])")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
SIMPLE = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?")
_NOT_DETECTED = re.compile(
    r"(?:n[. /]*[dqn]|b[. ]*[dq][. ]*l|bl[doq]+|(?:below |under )?(?:l\.?o\.?[dq]|m?dl)|(?:not|non|un)[ -]?"
    r"(?:detect|quantif)\w*|below (?:the )?(?:detection|quantif|limit).*|traces?|tr|insoluble|(?:[<>≤≥]=?).+)[.*† ]*"
)
_NOT_GIVEN = re.compile(r"(?:-+|n[. /]*[am]|nan|null|none|not (?:measured|determined|available)|missing|[./?…])[.*† ]*")


class Number(NamedTuple):
    value: float
    u: float = math.nan
    suffix: str = ""  # text after it, which may be a unit
    marked: bool = False  # it carried a footnote mark
    ambiguous_mark: str = ""  # its one separator, if that could also group thousands, as in 1,234


def _decimal(digits: str) -> str | None:
    """Digits with a decimal point and no grouping; None if the separators make no sense."""
    digits = digits.replace(" ", "").replace("'", "")
    marks = [character for character in digits if character in ".,"]
    if len(marks) < 2:
        return digits.replace(",", ".")
    if len(set(marks[:-1])) > 1 or digits[0] == "0":
        return None
    whole = digits.replace(marks[0], "")
    if marks[-1] == marks[0]:
        return whole if digits[-4] == marks[0] else None
    return whole.replace(",", ".")


def _exponent(power: str | None) -> int:
    if not power:
        return 0
    return int(re.sub(r"^[×xX*]10|[^0-9+-]", "", power.replace(" ", "")))


def _from_match(match: re.Match[str]) -> Number | None:
    digits, spread = _decimal(match["digits"]), _decimal(match["u"] or match["last"] or "0")
    if digits is None or spread is None or (match["open"] and not match["u"]):
        return None
    own, shared, of_u = (_exponent(match[name]) for name in ("power", "shared", "u_power"))
    # In 6.8 ± 0.2 × 10⁻⁷ the power belongs to both; in 0.00068 ± 2e-5 it does not.
    written_out = of_u and "e" not in match["u_power"].lower()
    if of_u and not (own or shared) and float(spread) < float(digits) and (written_out or float(spread) < 1):
        shared, of_u = of_u, 0
    value = float(f"{(match['sign'] or '').strip()}{digits}e{own + shared}")
    if match["percent"]:
        u = abs(value) * float(spread) / 100
    elif match["last"]:
        in_last_digits = match["last"].isdigit() and not match["plus"]
        u = float(f"{spread}e{own + shared - len(digits.partition('.')[2]) * in_last_digits}")
    else:
        u = float(f"{spread}e{of_u + shared}") if match["u"] else math.nan
    marked = bool(_MARK.fullmatch(match["rest"]) or _MARK.fullmatch(match["rest"].strip()))
    suffix = "" if marked else match["rest"].strip()
    if not math.isfinite(value) or (suffix and not (suffix[0].isalpha() or suffix[0] in "°%")):
        return None
    ambiguous = _AMBIGUOUS.fullmatch(match["digits"]) and not (match["power"] or shared)
    return Number(value, u, suffix, marked or bool(match["about"]), match["digits"][-4] if ambiguous else "")


def number_in(cell: object) -> Number | None:
    """The number that a cell starts with, or None."""
    if type(cell) is float and COM_ERROR_RANGE[1] < cell < math.inf:
        return Number(cell)
    if not isinstance(cell, str):
        value = plain_number(cell)
        return None if value is None else Number(value)
    return None if len(cell) > LONGEST_LABEL else _number_in_text(cell)


@lru_cache(maxsize=4096)
def _number_in_text(cell: str) -> Number | None:
    if _AMBIGUOUS.fullmatch(cell):
        return Number(float(cell.replace(",", ".")), ambiguous_mark=cell[-4])
    if SIMPLE.fullmatch(cell):
        return Number(float(cell))
    text = tidy(cell).removeprefix("'")
    if power := _BARE_POWER.fullmatch(text):
        return Number(float(f"1e{power[1]}"))
    match = _NUMBER.fullmatch(text)
    return _from_match(match) if match else None


def lone_number(cell: object) -> float | None:
    """The value of a cell that holds a number and no unit or word."""
    number = number_in(cell)
    return None if number is None or number.suffix else number.value


def is_not_detected(cell: object) -> bool:
    """True for 'n.d.', '<1e-8' and the like."""
    return isinstance(cell, str) and len(cell) <= LONGEST_LABEL and bool(_NOT_DETECTED.fullmatch(tidy(cell).lower()))


def is_not_given(cell: object) -> bool:
    """True for a dash, 'n/a' and the like."""
    return isinstance(cell, str) and len(cell) <= LONGEST_LABEL and bool(_NOT_GIVEN.fullmatch(tidy(cell).lower()))


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The characters that numbers typed as text use, unambiguously, as their decimal mark."""
    found = set()
    for cell in {cell for cell in cells if isinstance(cell, str)}:
        if not cell.isdigit() and (number := number_in(cell)):
            match = None if number.ambiguous_mark or number.suffix else re.search(r"[0-9 ',.]*[0-9]", tidy(cell))
            marks = [character for character in match[0] if character in ".,"] if match else []
            if marks and marks.count(marks[-1]) == 1:
                found.add(marks[-1])
    return found
