"""Which of a set's rows are points to fit, and which of its columns it fills."""

import math
from collections.abc import Sequence

from xlsolub.cells import Cell, is_blank
from xlsolub.messages import Message
from xlsolub.notes import ONLY_BOUND, noted
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.found import EmptySetError
from xlsolub.reading.language.bounds import Ends, ends_at, ends_in, is_unmeasured, side_of
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY, Header, parse_header
from xlsolub.reading.layout.points import Point
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import Number, is_not_given, number_in
from xlsolub.units.spelling import quoted

_BESIDE = ("status", "remark")
_A_BOUND = "the solubility is only a bound"


def _is_zero(number: Number, header: Header) -> bool:
    return number.value == 0 and not header.log and (not number.suffix or bool(parse_header(number.suffix).unit))


def _is_absent(entry: HeadedCell | None) -> bool:
    return entry is None or is_blank(entry.cell) or is_not_given(entry.cell)


def _changed(point: Point, entries: dict[str, HeadedCell]) -> Point:
    changed = Point(entries)
    changed.extras = point.extras
    return changed


def _from_fallbacks(points: Sequence[Point], notes: list[Message]) -> Sequence[Point]:
    """A set that leaves the solubility's column blank may fill one in another unit."""
    fallback = next((point["fallback"] for point in points if "fallback" in point), None)
    if fallback is None or not all(_is_absent(point[SOLUBILITY]) for point in points):
        return points
    notes.append(
        noted(f"This set leaves that column blank, so its solubility was taken from {quoted(fallback.header.text)}.")
    )
    return [_changed(point, point | {SOLUBILITY: point.get("fallback", point[SOLUBILITY])}) for point in points]


def _without_blank_shares(points: Sequence[Point], group: Group) -> Sequence[Point]:
    """A column of fractions that this set leaves blank is another system's, if this one has what it needs."""
    slots = sorted({name for point in points for name in point if name.startswith(COMPOSITION)})
    filled = [name for name in slots if not all(_is_absent(point.get(name)) for point in points)]
    is_pure = not group.cosolvent if "P" in points[0] else len(group.solvents) == 1
    if filled == slots or not (filled or is_pure):
        return points
    moved = {name: f"{COMPOSITION}{count}" for count, name in enumerate(filled)}
    kept = ({moved.get(n, n): e for n, e in point.items() if n in filled or n not in slots} for point in points)
    return [_changed(point, entries) for point, entries in zip(points, kept, strict=True)]


def _melting_points(points: Sequence[Point]) -> list[Point]:
    """Tables of liquids often end on the pure solute: a fraction of 1, above every other temperature."""

    def value(point: Point, name: str) -> float:
        number = number_in(point[name].cell) if name in point else None
        return number.value if number else math.nan

    def is_whole(point: Point) -> bool:
        header, typed = point[SOLUBILITY].header, value(point, SOLUBILITY)
        is_one = typed == 0 if header.log else math.isclose(typed * header.factor, 1)
        return is_one and (header.unit or "").endswith("fraction")

    whole = list(filter(is_whole, points))
    if not 0 < len(whole) < len(points) or len({value(point, "P") for point in points if "P" in point}) > 1:
        return []
    coldest = min(value(point, "T") for point in whole)
    return whole if all(value(point, "T") < coldest for point in points if not is_whole(point)) else []


def _bounding_words(point: Point) -> HeadedCell | None:
    beside = (point[name] for name in _BESIDE if name in point)
    return next((entry for entry in beside if side_of(entry.cell, entry.header.text)), None)


def bound_ends(point: Point) -> Ends | None:
    """The ends of a point that is only a bound, by its own cell or by the words beside it."""
    cell, words = point[SOLUBILITY].cell, _bounding_words(point)
    side = side_of(words.cell, words.header.text) if words and number_in(cell) else None
    return ends_in(cell) or (ends_at(cell, side) if side else None)


def as_measured(point: Point, cell: Cell) -> Point:
    """A bounded point, as if one of its ends had been measured."""
    entries = {name: entry for name, entry in point.items() if name not in _BESIDE}
    return _changed(point, entries | {SOLUBILITY: point[SOLUBILITY]._replace(cell=cell)})


def where(page: Page, entries: Sequence[HeadedCell]) -> str:
    """The rows of some solubilities, with their cells if a row holds several."""
    rows = page.rows(entry.row for entry in entries)
    if "shared" not in entries[0].header.tags:
        return rows
    cells = ", ".join(page.address(entry.row, entry.column) for entry in entries[:12])
    return f"{rows} (at {cells}{' and more' if len(entries) > 12 else ''})"


def measured(page: Page, group: Group, points: Sequence[Point], notes: list[Message]) -> Sequence[Point]:
    """The points in the order of the page, less those with no solubility to fit."""
    kept = []
    left_out: dict[str, list[HeadedCell]] = {}
    of_bounds = {_A_BOUND}  # those causes
    for point in _from_fallbacks(points, notes):
        entry = point[SOLUBILITY]
        number = number_in(entry.cell)
        if number is None and _is_absent(entry):
            left_out.setdefault("no solubility is given", []).append(entry)
        elif ends_in(entry.cell):
            left_out.setdefault(_A_BOUND, []).append(entry)
        elif is_unmeasured(entry.cell) or (number and _is_zero(number, entry.header)):
            left_out.setdefault("the solubility is zero, not detected or only in words", []).append(entry)
        elif status := _bounding_words(point):
            place = f"under {quoted(status.header.text)}" if status.header.text else "beside it"
            cause = f"{quoted(text_of(status))} {place} makes the value only a bound"
            left_out.setdefault(cause, []).append(entry)
            of_bounds.add(cause)
        else:
            kept.append(point)
    if melting := _melting_points(kept):
        cause = f"a fraction of 1 is the pure solute, so T = {melting[0]['T'].cell} there is its melting point, Tm"
        left_out[cause] = [point[SOLUBILITY] for point in melting]
        gone = set(map(id, melting))
        kept = [point for point in kept if id(point) not in gone]
    for cause, entries in left_out.items():
        places, code = where(page, entries), ONLY_BOUND if cause in of_bounds else ""
        notes.append(noted(f"Left out {places}: {cause}.", code, places=places, count=len(entries)))
    if not kept:
        raise EmptySetError(f"No point has a measured solubility above zero. {notes[-1]}")
    return _without_blank_shares(kept, group)
