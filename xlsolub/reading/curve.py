"""A laboratory's extraction curve: the extract collected so far, against time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlsolub.cells import describe, is_blank
from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.reader import Source
from xlsolub.reading.sources.loading import as_path, block_page, file_bytes, file_pages
from xlsolub.reading.sources.page import Page
from xlsolub.units import STANDARD, table
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import quoted, tidy

_ROLES = {
    "time": r"t|(?:extraction |run )?time|zeit|tempo|temps|tiempo",
    "extract": r"e|(?:(?:cumulative|accumulated|total|global|extraction) )?(?:(?:mass of |m )?(?:extrac?t\w*|oil)"
    r"(?: mass| collected| yield)?|yield|ausbeute|rendi?[em]\w+)",
    "feed": r"(?:mass of )?(?:feed|charge|sample|raw material)(?: mass)?",
    "flow": r"(?:co2 )?(?:mass )?flow(?: ?rate)?(?: of co2)?|co2",
}
_HEADER = {
    role: re.compile(rf"(?:{words})(?:\s*[ ,/(\[]\s*(?P<unit>.*?)[)\]]?)?\s*:?") for role, words in _ROLES.items()
}
_PER_FEED = re.compile(r"([a-z]+?)(?: extract| oil)? ?/ ?(100)? ?([a-z]+)(?: [a-z ]+)?")
_LARGEST_FALL = 0.05  # of the total, that scatter can explain


@dataclass(frozen=True, eq=False)
class ExtractionCurve:
    """`t` and `extract` are as typed, by rising time. A size is None where the table states no unit."""

    t: Floats
    extract: Floats
    time_unit: str
    extract_unit: str
    hours: float | None  # in the unit of time
    extract_size: float | None  # of its unit: in kg, or in kg per kg of feed
    per_feed: bool
    stated: dict[str, float]  # the feed in kg and the flow in kg/h, where the table gives them
    messages: list[Message]


def _role(cell: object) -> tuple[str, str] | None:
    """(what a header names, its unit)."""
    text = tidy(cell).lower().replace("_", " ") if isinstance(cell, str) else ""
    for role, pattern in _HEADER.items():
        if found := pattern.fullmatch(text):
            unit = (found["unit"] or "").strip("( ")
            unit = unit.replace(" ", "/") if role == "flow" and "/" not in unit else unit
            # T (K) and T (°C) are temperatures, and 'CO2 density' is no flow.
            is_other = {"time": unit not in ("", *table.DURATIONS), "flow": unit.count("/") != 1 or " " in unit}
            return None if is_other.get(role) and text.split()[0][:4] not in ("time", "flow") else (role, unit)
    return None


def _header(page: Page) -> tuple[int, dict[str, tuple[int, str]]] | None:
    """(the row that heads a curve, each role's column and unit)."""
    for row, cells in enumerate(page.grid[:50]):
        found = [(role[0], (column, role[1])) for column, cell in enumerate(cells) if (role := _role(cell))]
        columns = dict(reversed(found))
        if {"time", "extract"} <= columns.keys():
            return row, columns
    return None


def _number(page: Page, row: int, column: int, name: str) -> float:
    cell = page.grid[row][column]
    found = number_in(cell)
    if found is None or found.suffix:
        raise InputError(f"In {page.place(row, column)}, the {name} {describe(cell)}.")
    if found.ambiguous_mark == "," and "," not in page.marks:
        raise InputError(f"In {page.place(row, column)}, {quoted(cell)} could be two numbers. Use a decimal point.")
    if found.value < 0:
        raise InputError(f"In {page.place(row, column)}, the {name} is below zero.")
    return found.value


def _extract_unit(unit: str) -> tuple[float | None, bool]:
    """(its size, whether it is per mass of feed)."""
    if not unit or unit in table.KILOGRAMS:
        return table.KILOGRAMS.get(unit), False
    if re.fullmatch(r"(?:wt\.? ?)?%(?:,? ?w/w)?", unit):
        return 0.01, True
    ratio = _PER_FEED.fullmatch(unit)
    if ratio and {ratio[1], ratio[3]} <= table.KILOGRAMS.keys():
        return table.KILOGRAMS[ratio[1]] / table.KILOGRAMS[ratio[3]] / float(ratio[2] or 1), True
    raise InputError(f"{quoted(unit)} is not a unit of extract. Use a mass such as g, or a yield such as % or g/kg.")


def _stated(page: Page, top: int, rows: list[int]) -> Iterator[tuple[str, float]]:
    """The feed and the flow: from a column, or from a label with its value beside it."""
    for row, cells in enumerate(page.grid):
        for column, cell in enumerate(cells):
            role, unit = _role(cell) or ("", "")
            if role not in ("feed", "flow"):
                continue
            beside = cells[column + 1] if column + 1 < len(cells) else None
            is_label = number_in(beside) is not None
            places = [(row, column + 1)] if is_label else [(r, column) for r in rows if row == top]
            typed = {page.grid[r][c]: page.place(r, c) for r, c in places if not is_blank(page.grid[r][c])}
            if len(typed) > 1:
                raise InputError(f"The {role} changes in {list(typed.values())[1]}. Select one run at a time.")
            for value, place in typed.items():
                number = number_in(value)
                if not (unit or (number and number.suffix)):
                    raise InputError(f"The {role} in {place} has no unit. Write it in its label, as in Feed (g).")
                text = f"{number.value!r} {unit}" if number and not number.suffix else value
                yield role, STANDARD.read("mass" if role == "feed" else role, text, f"The {role} in {place}")


def _curve(page: Page, top: int, columns: dict[str, tuple[int, str]]) -> ExtractionCurve:
    for role in ("time", "extract"):
        if len(rivals := [c for c, cell in enumerate(page.grid[top]) if (_role(cell) or ("",))[0] == role]) > 1:
            raise InputError(f"The {role} could be in {page.columns(rivals)}. Select the two columns of one curve.")
    (at_time, time_unit), (at_extract, extract_unit) = columns["time"], columns["extract"]
    if time_unit not in ("", *table.DURATIONS):
        raise InputError(f"{quoted(time_unit)} is not a unit of time. Choose from s, min, h or d.")
    rows = [
        r for r in range(top + 1, len(page.grid)) if not all(is_blank(page.grid[r][c]) for c in (at_time, at_extract))
    ]
    if not rows:
        raise InputError("The curve has a header, but no points under it.")
    stated = dict(_stated(page, top, rows))
    t, extract = (np.array([_number(page, r, columns[role][0], role) for r in rows]) for role in ("time", "extract"))
    order = np.lexsort([extract, t])
    falls = np.maximum.accumulate(extract[order]) - extract[order] > _LARGEST_FALL * extract.max()
    if falls.any():
        raise InputError(
            f"The extract falls with time in {page.rows(np.array(rows)[order][falls].tolist())}. Give the total "
            "collected so far, for one run."
        )
    used = {column for column, _ in columns.values()}
    others = [c for c, cell in enumerate(page.grid[top]) if c not in used and isinstance(cell, str) and cell.strip()]
    notes = [*page.notes, *([noted(f"The fit does not use {page.columns(others)}.")] if others else [])]
    units = time_unit, extract_unit, table.DURATIONS.get(time_unit), *_extract_unit(extract_unit)
    return ExtractionCurve(t[order], extract[order], *units, stated, notes)


def _pages(source: Source, sheet: str | None, origin: str | None = None) -> list[Page]:
    path = as_path(source)
    return file_pages(file_bytes(path), sheet) if path else [block_page(source, sheet, origin)]


def holds_curve(source: Source, sheet: str | None = None) -> bool:
    """Whether some header names both a time and an extract."""
    try:
        return any(map(_header, _pages(source, sheet)))
    except InputError:
        return False


def find_curve(source: Source, sheet: str | None = None, origin: str | None = None) -> ExtractionCurve:
    found = [(page, header) for page in _pages(source, sheet, origin) if (header := _header(page))]
    if not found:
        raise InputError("An extraction curve needs two columns with headers such as Time (min) and Extract (g).")
    if len(found) > 1:
        raise InputError(f"The sheets {', '.join(str(page.sheet) for page, _ in found)} each hold a curve. Name one.")
    return _curve(found[0][0], *found[0][1])
