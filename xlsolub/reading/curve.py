"""A laboratory's extraction curve: the extract collected so far, against time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from xlsolub.cells import Cell, describe, is_blank
from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import flagged, noted
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.headers import parse_header
from xlsolub.reading.language.switches import is_used
from xlsolub.reading.reader import Source
from xlsolub.reading.sources.formats import ShownPage, shown_pages
from xlsolub.reading.sources.page import Page
from xlsolub.units import STANDARD, table
from xlsolub.units.numbers import lone_number, number_in
from xlsolub.units.spelling import key, quoted, tidy

_ROLES = {
    "time": r"t|(?:extraction |run |elapsed )?time|(?:extraktions)?zeit|tempo|temps|tiempo|(?:萃取)?时间",
    "extract": r"e|(?:(?:cumulative|cum\.?|accumulated|total|global|extraction|mean|average) )?"
    r"(?:(?:mass of |m |mass?[ae] d[e'] ?)?(?:extra[ick]?t\w*|oil)(?: mass| collected| yield| acumulad[oa])?"
    r"|yield|ausbeute|rendi?[em]\w+|萃取率|得率)",
    "portion": r"fraction (?:mass|weight)|(?:mass|weight) of (?:the )?fraction",
    "feed": r"(?:mass of )?(?:feed|charge|sample|raw material|einwaage)(?: mass)?",
    "flow": r"(?:co2 )?(?:mass )?flow(?: ?rate)?(?: of co2)?|(?:co2[ -])?(?:durchfluss|massenstrom)|co2",
}
_HEADER = {
    role: re.compile(rf"(?:{words})(?:\s*[ ,/(\[]\s*(?P<unit>.*?)[)\]]?)?\s*:?") for role, words in _ROLES.items()
}
# What a curve is often drawn with in place of its time or its extract, and what to give instead.
_STAND_INS = {
    "time": (
        re.compile(r"(?:(?:cumulative |total |mass of )?co2(?: mass| used| passed| consumed)? ?[(\[] ?[mk]?[gtl] ?[)\]]"
        r"|(?:s ?/ ?f|solvent[ -]to[ -]feed(?: ratio)?|co2 ?/ ?feed)\b.*)"),
        "is an amount of CO2, and not a time. Add a column Time (min): the CO2 so far, divided by its flow",
    ),
    "extract": (
        re.compile(r"(?:recovery|efficiency|extraction efficiency)\b.*"),
        "does not say how much was extracted. Head the column Extract (g), or Yield (%) for a per cent of the feed",
    ),
}  # fmt: skip
_HEADERS = {"time": "Time (min)", "extract": "Extract (g) or Yield (%)"}
_PER_CENT = re.compile(r"(?:wt\.? ?)?%(?:,? ?w/w)?")
_PER_FEED = re.compile(r"([a-z]+?)(?: extract| oil)? ?/ ?(100)? ?([a-z]+)(?: [a-z ]+)?")
_STATED = re.compile(r"([^:=;,]+)[:=] ?([\d.,]*\d) ?([a-z/]*)(?![^\s;,.)])")
_SAME_CURVE = 0.01  # of the total, that rounding can explain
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
            unit = unit.replace(" ", "/") if role == "flow" and re.fullmatch(r"\w+ \w+", unit) else unit
            # T (K) and T (°C) are temperatures, and 'CO2 density' is no flow.
            is_other = {"time": unit not in ("", *table.DURATIONS), "flow": unit.count("/") != 1 or " " in unit}
            is_other["flow"] &= bool(unit) or text.strip(" :") == "co2"
            return None if is_other.get(role) and text.split()[0][:4] not in ("time", "flow") else (role, unit)
    return None


def _header(page: Page) -> tuple[int, dict[str, tuple[int, str]]] | None:
    """(the row that heads a curve, each role's column and unit)."""
    for row, cells in enumerate(page.grid[:50]):
        found = [(role[0], (column, role[1])) for column, cell in enumerate(cells) if (role := _role(cell))]
        columns = dict(reversed(found))
        if "time" in columns and {"extract", "portion"} & columns.keys():
            return row, columns
    return None


def _upright(page: Page) -> Page:
    """The page turned over, if the time and the extract are rows."""
    if _header(page) or len(page.grid) > 50:
        return page
    turned = replace(page, grid=[list(column) for column in zip(*page.grid, strict=True)], transposed=True)
    return turned if _header(turned) else page


def _with_units(page: Page, top: int, at_time: int) -> Page:
    """The page with a row of units under the header joined to it."""
    below = page.grid[top + 1] if top + 1 < len(page.grid) else None
    if below is None or key(below[at_time]).strip("()[]") not in table.DURATIONS:
        return page
    joined: list[Cell] = [
        f"{name} ({unit.strip('()[] ')})" if isinstance(name, str) and isinstance(unit, str) and unit else name
        for name, unit in zip(page.grid[top], below, strict=True)
    ]
    return replace(page, grid=[*page.grid[:top], joined, [None] * len(joined), *page.grid[top + 2 :]])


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
    if _PER_CENT.fullmatch(unit):
        return 0.01, True
    ratio = _PER_FEED.fullmatch(unit)
    if ratio and {ratio[1], ratio[3]} <= table.KILOGRAMS.keys():
        return table.KILOGRAMS[ratio[1]] / table.KILOGRAMS[ratio[3]] / float(ratio[2] or 1), True
    raise InputError(f"{quoted(unit)} is not a unit of extract. Use a mass such as g, or a yield such as % or g/kg.")


def _without_per_cent_signs(page: Page, top: int, units: dict[int, str]) -> tuple[Page, dict[int, str], set[int]]:
    """The page with values such as 1.09% as numbers, each column's unit after that, and the columns that had them."""
    grid, units, signed = [list(row) for row in page.grid], dict(units), set()
    for column, unit in units.items():
        numbers = {row: found for row in range(top + 1, len(grid)) if (found := number_in(grid[row][column]))}
        if not (rows := [row for row in numbers if str(grid[row][column]).rstrip().endswith("%")]):
            continue
        if bare := [row for row, found in numbers.items() if found.value and row not in rows]:
            raise InputError(
                f"The extract is in per cent in {page.place(rows[0], column)}, but is a plain number in "
                f"{page.place(bare[0], column)}. Give all of the column one format."
            )
        if unit and _extract_unit(unit) not in ((0.01, True), (1.0, True)):
            raise InputError(
                f"In {page.place(rows[0], column)}, the extract is in per cent, but its header says {unit}."
            )
        for row in rows:
            grid[row][column] = str(grid[row][column]).rstrip("% \xa0")
        units[column] = "%"
        signed.add(column)
    return replace(page, grid=grid), units, signed


def _amount(role: str, typed: Cell, place: str) -> float:
    return STANDARD.read("mass" if role == "feed" else role, typed, f"The {role} in {place}")


def _stated(page: Page, top: int, rows: list[int]) -> Iterator[tuple[str, float]]:
    """The feed and the flow: from a column, or from a label with its value beside it."""
    for row, cells in enumerate(page.grid):
        for column, cell in enumerate(cells):
            pairs = _STATED.findall(key(cell)[:500]) if isinstance(cell, str) else []
            for label, digits, suffix in pairs:
                role, unit = _role(label.strip()) or ("", "")
                unit = suffix or unit
                if (role == "feed" and unit in table.KILOGRAMS) or (role == "flow" and "/" in unit):
                    yield role, _amount(role, f"{digits} {unit}", page.place(row, column))
            role, unit = _role(cell) or ("", "")
            if pairs or role not in ("feed", "flow"):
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
                yield role, _amount(role, text, place)


def _columns_of(page: Page, top: int, role: str) -> dict[int, str]:
    """The unit of each column that has a role."""
    found = ((column, _role(cell)) for column, cell in enumerate(page.grid[top]))
    return {column: own[1] for column, own in found if own and own[0] == role}


def _point_rows(page: Page, top: int, at_time: int, extracts: list[int], notes: list[Message]) -> list[int]:
    """The rows under the header, less a last one of totals and those that a Use? or Exclude column leaves out."""
    grid = page.grid
    rows = [r for r in range(top + 1, len(grid)) if not all(is_blank(grid[r][c]) for c in (at_time, *extracts))]
    last = grid[rows[-1]] if rows else []
    if any(vocabulary.TOTAL.fullmatch(key(cell)) for cell in last) and not number_in(last[at_time]):
        notes.append(noted(f"Left out {page.rows([rows.pop()])}, which is a total."))
    for column, header in enumerate(grid[top]):
        if (role := parse_header(str(header)).role) not in ("use", "exclude"):
            continue
        said = {row: is_used(grid[row][column], role) for row in rows if not is_blank(grid[row][column])}
        # Beside nothing but ticks, a blank may be a no.
        needs_all = role == "use" and bool(said) and all(said.values())
        if unclear := [row for row in rows if said.get(row, None if needs_all else True) is None]:
            raise InputError(f"In {page.place(unclear[0], column)}, type yes or no under {quoted(header)}.")
        if left_out := [row for row, used in said.items() if not used]:
            notes.append(noted(f"Left out {page.rows(left_out)}, as {quoted(header)} says."))
            rows = [row for row in rows if said.get(row, True)]
    if not rows:
        raise InputError("The curve has a header, but no points under it.")
    return rows


def _one_extract(page: Page, rows: list[int], units: dict[int, str]) -> int:
    """Of several columns, the running total of another, the mean of the others, or a mass beside its yield."""
    values = {c: np.array([lone_number(page.grid[row][c]) for row in rows], dtype=float) for c in units}

    def same(first: Floats, second: Floats) -> bool:
        return bool((np.abs(first - second) <= _SAME_CURVE * first.max()).all())

    def repeats(other: int, own: int) -> bool:
        is_yield = units[own] in table.KILOGRAMS and units[other] not in ("", *table.KILOGRAMS)
        return same(values[own], np.cumsum(values[other])) or (
            is_yield and same(values[own] * values[other].max(), values[other] * values[own].max())
        )

    repeated = {other for other, own in permutations(units, 2) if repeats(other, own)}
    left = [column for column in units if column not in repeated]
    # A middle one of three runs could be their mean by chance, so a mean must come last.
    if len(left) == 1 or (left[2:] and same(values[left[-1]], np.mean([values[c] for c in left[:-1]], axis=0))):
        return left[-1]
    raise InputError(f"The extract could be in {page.columns(units)}. Select the two columns of one curve.")


def _unused(page: Page, top: int, rows: list[int], used: set[int]) -> Iterator[Message]:
    """Other columns are noted. A remark on some of the points may say that they are wrong."""
    others = [c for c, cell in enumerate(page.grid[top]) if c not in used and isinstance(cell, str) and cell.strip()]
    roles = {column: parse_header(str(page.grid[top][column])).role for column in others}
    if others := [column for column in others if roles[column] not in ("use", "exclude")]:
        yield noted(f"The fit does not use {page.columns(others)}.")
    for column in others:
        said = {row: cell for row in rows if isinstance(cell := page.grid[row][column], str) and cell.strip()}
        if roles[column] == "remark" and said and (len(said) < len(rows) or len(set(said.values())) > 1):
            words = ", ".join(f"{quoted(cell)} ({page.rows([row])})" for row, cell in list(said.items())[:4])
            yield flagged(f"these remarks were not understood, and their points were fitted: {words}.")


def _curve(page: Page, top: int, columns: dict[str, tuple[int, str]], has_formats: bool) -> ExtractionCurve:
    at_time = columns["time"][0]
    page = _with_units(page, top, at_time)
    times, totals = _columns_of(page, top, "time"), _columns_of(page, top, "extract")
    page, extracts, signed = _without_per_cent_signs(page, top, totals or _columns_of(page, top, "portion"))
    notes = list(page.notes)
    if len(times) != 1:
        raise InputError(
            f"The time could be in {page.columns(times or [at_time])}. Select the two columns of one curve."
        )
    if (time_unit := times[at_time]) not in ("", *table.DURATIONS):
        raise InputError(f"{quoted(time_unit)} is not a unit of time. Choose from s, min, h or d.")
    rows = _point_rows(page, top, at_time, list(extracts), notes)
    at_extract = _one_extract(page, rows, extracts)
    extract_unit, stated = extracts[at_extract], dict(_stated(page, top, rows))
    t = np.array([_number(page, row, at_time, "time") for row in rows])
    extract = np.array([_number(page, row, at_extract, "extract") for row in rows])
    may_be_formatted = not has_formats and at_extract not in signed and _PER_CENT.fullmatch(extract_unit)
    if may_be_formatted and 0 < (most := extract.max()) <= 1:
        raise InputError(
            f"The extract in {page.columns([at_extract])} is in per cent, yet its largest value is {most:g}. If the "
            f"cells are formatted as per cent, and show {100 * most:.3g}%, head them Yield (g/g). If the yield is "
            f"really {most:g}%, head them Yield (g/100 g)."
        )
    if not totals:
        # A fraction that is left out of the fit was still collected.
        every = [row for row in range(top + 1, rows[-1] + 1) if not is_blank(page.grid[row][at_extract])]
        so_far = np.cumsum([_number(page, row, at_extract, "extract") for row in every])
        extract = so_far[np.searchsorted(every, rows)]
        notes.append(noted(f"The fractions in {page.columns([at_extract])} were added up."))
    order = np.lexsort([extract, t])
    falls = np.maximum.accumulate(extract[order]) - extract[order] > _LARGEST_FALL * extract.max()
    if falls.any():
        raise InputError(
            f"The extract falls with time in {page.rows(np.array(rows)[order][falls].tolist())}. Give the total "
            "collected so far, for one run."
        )
    notes += _unused(page, top, rows, {at_time, at_extract, *(columns[r][0] for r in ("feed", "flow") if r in columns)})
    units = time_unit, extract_unit, table.DURATIONS.get(time_unit), *_extract_unit(extract_unit)
    return ExtractionCurve(t[order], extract[order], *units, stated, notes)


def _pages(source: Source, sheet: str | None, origin: str | None = None) -> list[ShownPage]:
    return [one._replace(page=_upright(one.page)) for one in shown_pages(source, sheet, origin)]


def _near_miss(page: Page) -> tuple[str, bool] | None:
    """(why a row with one of a curve's two headers is not enough, whether it was surely meant for a curve)."""
    for row, cells in enumerate(page.grid[:50]):
        roles = {role[0].replace("portion", "extract") for cell in cells if (role := _role(cell))}
        others = {c: cell for c, cell in enumerate(cells) if isinstance(cell, str) and cell.strip() and not _role(cell)}
        lacking = [role for role in _HEADERS if role not in roles]
        faults = [
            f"The header {page.column_named(column, cell)} {advice}."
            for pattern, advice in map(_STAND_INS.__getitem__, lacking)
            for column, cell in others.items()
            if pattern.fullmatch(tidy(cell).lower())
        ]
        if faults and len(faults) >= len(lacking):
            # A table of solubilities may give the CO2 and the extract of each point too.
            return " ".join(faults), all(parse_header(cell).role != "P" for cell in others.values())
        if len(lacking) == 1 and others:
            named = " or ".join(map(quoted, list(others.values())[:4]))
            text = f"In {page.rows([row])}, the {lacking[0]} was not found in {named}."
            return f"{text} An extraction curve needs headers such as {_HEADERS[lacking[0]]}.", False
    return None


def holds_curve(source: Source, sheet: str | None = None) -> bool:
    """Whether some header names both a time and an extract, or what often stands for them."""
    try:
        return any(_header(page) or (_near_miss(page) or ("", False))[1] for page, _ in _pages(source, sheet))
    except InputError:
        return False


def find_curve(source: Source, sheet: str | None = None, origin: str | None = None) -> ExtractionCurve:
    pages = _pages(source, sheet, origin)
    found = [(page, *header, has_formats) for page, has_formats in pages if (header := _header(page))]
    if not found:
        general = "An extraction curve needs two columns with headers such as Time (min) and Extract (g)."
        raise InputError(next((miss[0] for page, _ in pages if (miss := _near_miss(page))), general))
    if len(found) > 1:
        raise InputError(f"The sheets {', '.join(str(one[0].sheet) for one in found)} each hold a curve. Name one.")
    return _curve(*found[0])
