"""Sentences are written once, in K and bar, and put into the units of the question on their way out."""

import math
import re

from xlsolub.units.names import PRESSURE, TEMPERATURE, Scale

_NUMBER = r"(?<![\w.^])-?\d+(?:\.\d+)?(?:e[+-]\d+)?"
_SERIES = rf"{_NUMBER}(?:(?:, | to | and | or |–){_NUMBER})*"
_QUOTED = r"(?<!\w)'[^']*'"
_PATTERNS = {
    quantity: re.compile(
        rf"{_QUOTED}|(?P<stated>\b{symbol} = )?(?P<series>{_SERIES})"
        rf"(?: {unit}(?![\w/]| gauge)|(?(stated)(?= is )|(?!)))"
    )
    for quantity, symbol, unit in ((TEMPERATURE, "T", "K"), (PRESSURE, "P", "bar"))
}
# Guesses at a slip of unit, which are wrong once the unit has been named.
_GUESSES = {
    TEMPERATURE: re.compile(r" \(was it in °C\?\)(?:; if so, .*?units=C)?|: give (?:T|it) in K\b"),
    PRESSURE: re.compile(r" \(was it in kPa or Pa\?\)"),
}
_LARGEST_DIFFERENCE = 100.0  # K; no solvent is that cold, so a smaller figure is a difference of temperatures
_DIGITS = 5  # that a figure in a sentence is taken to have


def _figure(value: float, scale: Scale, is_difference: bool) -> str:
    if is_difference or not value:
        return f"{(value - (0 if is_difference else scale.offset)) / scale.factor:.4g}"
    last_digit = 10.0 ** (math.floor(math.log10(abs(value))) - _DIGITS + 1) / scale.factor
    decimals = -math.ceil(round(math.log10(last_digit), 6))
    return f"{round(scale.from_standard(value), decimals) + 0.0:.10g}"


def reworded(text: str, scale: Scale) -> str:
    """The text with each temperature or each pressure in another unit. Quoted text is the user's, and stays."""
    if scale.is_standard:
        return text

    def phrase(match: re.Match[str]) -> str:
        if match["series"] is None:
            return match[0]
        largest = max(map(float, re.findall(_NUMBER, match["series"])))
        is_difference = scale.quantity == TEMPERATURE and largest < _LARGEST_DIFFERENCE and not match["stated"]
        figures = re.sub(_NUMBER, lambda one: _figure(float(one[0]), scale, is_difference), match["series"])
        return f"{match['stated'] or ''}{figures} {scale.name}"

    return _PATTERNS[scale.quantity].sub(phrase, _GUESSES[scale.quantity].sub("", text))
