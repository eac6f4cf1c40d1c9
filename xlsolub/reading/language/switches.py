"""The yes and no of a Use?, Include or Exclude column."""

import re

from xlsolub.cells import Cell
from xlsolub.units.numbers import lone_number
from xlsolub.units.spelling import key

TICKS = ("x", "×", "*", "+", "✓", "✔", "✔️", "☑", "✅", "√")
_KEEP = re.compile(r"(ok|okay|good|valid|used?|included?|in|keep|kept)\b.*")
_DROP = re.compile(r"(excluded?|out|omit(ted)?|skip|drop(ped)?|ignored?|bad|outlier|reject(ed)?)\b.*")
_YES = re.compile(r"[ytj]|(yes|true|ja|wahr|oui|vrai|s[ií]|sim|verdadero|да|بله)\b.*|是")
_NO = re.compile(r"[nf✗✘☐❌]|-+|(no|not|false|nein|falsch|non|faux|falso|não|нет|خیر)\b.*|否")


def answer(cell: Cell) -> bool | None:
    """Yes or no; None for anything else."""
    text, number = key(cell), lone_number(cell)
    if number is not None:
        return {1.0: True, 0.0: False}.get(number)
    return True if text in TICKS or _YES.fullmatch(text) else False if _NO.fullmatch(text) else None


def is_used(cell: Cell, role: str) -> bool | None:
    """What a filled cell of a 'use' or an 'exclude' column says of its point; None if that is unclear."""
    if (said := answer(cell)) is not None:
        return said == (role == "use")
    if _KEEP.fullmatch(key(cell)):
        return True
    # Other words under Exclude give the reason.
    return False if _DROP.fullmatch(key(cell)) or (role == "exclude" and isinstance(cell, str)) else None


def is_switch(cell: Cell) -> bool:
    return is_used(cell, "use") is not None
