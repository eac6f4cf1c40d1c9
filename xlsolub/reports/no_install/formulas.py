"""Formulas as text. Only what Excel 2016 and LibreOffice 7.4 share, and nothing that must be entered as an array."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from xlsolub.reports.workbook.formulas import BLANK

NOTHING = f'"{BLANK}"'
# formualizer has no EXP or ABS of an array, so inside SUMPRODUCT they are written as powers.
E = "EXP(1)"
Cases: TypeAlias = Sequence[tuple[object, object]]


def say(sentence: str) -> str:
    """Text with formulas between « and ».

    >>> say("Row «A1» is empty.")
    '"Row "&A1&" is empty."'
    """
    parts = re.split("[«»]", sentence)
    return "&".join(part if n % 2 else '"{}"'.format(part.replace('"', '""')) for n, part in enumerate(parts) if part)


def first_of(cases: Cases, otherwise: object = NOTHING) -> str:
    """The result beside the first test that holds. Later tests are not worked out, so may rely on the earlier."""
    return "".join(f"IF({test},{result}," for test, result in cases) + f"{otherwise}" + ")" * len(cases)


def first_fault(cases: Sequence[tuple[object, str]], otherwise: object = NOTHING) -> str:
    """As `first_of`, for sentences."""
    return first_of([(test, say(sentence)) for test, sentence in cases], otherwise)


def said(cell: object) -> str:
    """Whether a cell holds a sentence."""
    return f"{cell}<>{NOTHING}"


def tidy(number: object) -> str:
    """A number for a sentence. TEXT would need a format in the user's own language."""
    return f"ROUND({number},3)"


def sizes(array: str) -> str:
    """ABS, inside SUMPRODUCT."""
    return f"(({array})^2)^0.5"


def less(first: object, products: Iterable[tuple[object, object]]) -> str:
    return f"{first}" + "".join(f"-{a}*{b}" for a, b in products)


def cell_type(cell: object) -> str:
    """'number', 'empty', 'text' or 'an error'. Spaces alone are empty."""
    empty = f'LEN(TRIM(SUBSTITUTE({cell}&"",{NOTHING},"")))=0'
    return first_of(
        [(f"ISERROR({cell})", '"an error"'), (empty, '"empty"'), (f"ISNUMBER({cell})", '"number"')], '"text"'
    )


def position(wanted: object, among: str, numbers: str) -> str:
    """The number beside a text, or 0. MATCH would take a * or ? in the text for a wildcard."""
    return f"IFERROR(SUMPRODUCT(({among}={wanted})*{numbers}),0)"
