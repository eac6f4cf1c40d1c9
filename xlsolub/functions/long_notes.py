"""Excel cuts a text in an array at 255 characters, so a longer note goes on in rows at the end of its table."""

import re
import textwrap

from xlsolub.cells import Grid
from xlsolub.design.answer import NOTE

CONTINUED = "Note, continued"
_SEE_BELOW = " (Continued below.)"
_LONGEST = 250 - len(_SEE_BELOW)


def _parts(note: str) -> list[str]:
    """Whole sentences, as many as fit in each."""
    parts: list[str] = []
    for sentence in re.split(r"(?<=\.) (?=[A-Z])", note):
        if parts and len(parts[-1]) + len(sentence) < _LONGEST:
            parts[-1] += f" {sentence}"
        else:
            parts += textwrap.wrap(sentence, _LONGEST, break_on_hyphens=False)
    return parts


def with_note_in_parts(rows: Grid) -> Grid:
    """For a table of labels and values. No row moves."""
    place = next(number for number, row in enumerate(rows) if row[0] == NOTE.label)
    first, *others = _parts(str(rows[place][1])) or [""]
    more: Grid = [[f"{CONTINUED} ({number})", part] for number, part in enumerate(others, start=2)]
    return [*rows[:place], [rows[place][0], first + _SEE_BELOW * bool(others)], *rows[place + 1 :], *more]


def with_whole_note(rows: Grid) -> Grid:
    """The inverse, for a table in which a long text can run on to the right."""
    rest = [row for row in rows if isinstance(row[0], str) and row[0].startswith(CONTINUED)]
    if not rest:
        return rows
    more = " ".join(str(row[1]) for row in rest)
    return [
        [row[0], f"{str(row[1]).removesuffix(_SEE_BELOW)} {more}"] if row[0] == NOTE.label else row
        for row in rows[: -len(rest)]
    ]
