"""The numbers of one set's points, quantity by quantity, with notes on whatever had to be decided."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from xlsolub.cells import describe, error_in, is_blank
from xlsolub.dataset import Floats, Ints, Mask
from xlsolub.errors import CellError, InputError
from xlsolub.messages import Message
from xlsolub.notes import flagged, noted
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, SOLUBILITY, Header, header_with_unit
from xlsolub.reading.layout.points import Layout
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import Number, is_not_given, number_in
from xlsolub.units.spelling import quoted


@dataclass(frozen=True, eq=False)
class Values:
    """One quantity's numbers as typed. Points can stand under different headers, each with its unit."""

    page: Page
    entries: Sequence[HeadedCell]
    numbers: Floats
    spreads: Floats  # from ±
    headers: list[Header]
    column_numbers: Callable[[Header], Floats]

    def in_all_sets(self, header: Header, own: Floats) -> Floats:
        """The least, median and greatest under a header in all the sets, as a column has one unit."""
        numbers = self.column_numbers(header)
        return numbers if len(numbers) else own

    def groups(self) -> Iterator[tuple[Header, Ints]]:
        found: dict[int, list[int]] = {}
        for index, header in enumerate(self.headers):
            found.setdefault(id(header), []).append(index)
        merged: dict[Header, list[int]] = {}
        for indices in found.values():
            merged.setdefault(self.headers[indices[0]], []).extend(indices)
        for header, indices in merged.items():
            yield header, np.array(indices, dtype=np.intp)

    def place(self, index: int | np.integer) -> str:
        entry = self.entries[int(index)]
        return self.page.place(entry.row, entry.column)


def first_true(mask: Mask) -> int | None:
    return int(mask.argmax()) if mask.any() else None


@lru_cache(maxsize=1024)
def _with_suffix(header: Header, suffix: str) -> Header | None:
    """The header of a cell that carries its own unit, as '35 °C' does; None if the suffix is no such unit."""
    own = header_with_unit(header.role, suffix)
    if own.role == "Mw" or (own.role == "u" and own.parts == 0.01):
        return own
    if own.role not in (header.role, FRACTION) or own.problem or (own.words and header.role != COMPOSITION):
        return None
    # A symbol is no unit, and neither is a bare % under a header in g/L.
    if "implied" in own.tags or (own.unit is None and (own.parts == 1 or "/" in (header.unit or ""))):
        return None
    tags = header.tags - ({"implied"} if own.unit else set())
    return replace(header, unit=own.unit or header.unit, parts=own.parts, words=own.words or header.words, tags=tags)


def _settle_separator(page: Page, entry: HeadedCell, number: Number, notes: list[Message]) -> float:
    """What multiplies a number such as 1,234: 1 if its separator is a decimal mark, else 1000."""
    mark, role = number.ambiguous_mark, entry.header.role
    in_column = page.column_marks(entry.column)
    if role not in ("P", "rho", SOLUBILITY) or mark in in_column:
        return 1.0
    marks = in_column or page.marks
    if mark in marks or (mark == "." and not marks):
        return 1.0
    if marks and (role != SOLUBILITY or (in_column and mark == ",")):
        notes.append(noted(f"Under {quoted(entry.header.text)}, {mark!r} was read as grouping thousands."))
        return 1000.0
    raise InputError(
        f"In {page.place(entry.row, entry.column)}, {quoted(entry.cell)} could be {number.value:g} or "
        f"{1000 * number.value:g}. Write it with a decimal point and no thousands separator."
    )


def typed_number(page: Page, entry: HeadedCell) -> float | None:
    """The number in one cell, before any scale or unit is applied."""
    number = number_in(entry.cell)
    if number is None or (number.suffix and not _with_suffix(entry.header, number.suffix)):
        return None
    return number.value * (_settle_separator(page, entry, number, []) if number.ambiguous_mark else 1.0)


def read_values(
    layout: Layout, slot: str, entries: Sequence[HeadedCell], name: str, notes: list[Message], optional: bool = False
) -> Values:
    """Refuses a cell that holds no number, unless the quantity is `optional`: then it gives NaN, with a note."""
    page, numbers, spreads, headers = layout.page, [], [], []
    marked, unread = [], []
    for entry in entries:
        number, header = number_in(entry.cell), entry.header
        if number and number.suffix:
            own = _with_suffix(header, number.suffix)
            number, header = (number, own) if own else (None, header)
        if number is None:
            if not optional:
                raise InputError(f"In {page.place(entry.row, entry.column)}, {name} {_fault(entry)}.")
            if not (is_blank(entry.cell) or is_not_given(entry.cell)):
                unread.append(entry.row)
            number = Number(math.nan)
        factor = _settle_separator(page, entry, number, notes) if number.ambiguous_mark else 1.0
        numbers.append(number.value * factor)
        spreads.append(number.u * factor)
        headers.append(header)
        if number.marked:
            marked.append(entry.row)
    if marked:
        notes.append(noted(f"Footnote marks on {name} were ignored in {page.rows(marked)}; see what they say."))
    if unread:
        notes.append(noted(f"There is no number for {name} in {page.rows(unread)}."))
    return Values(page, entries, np.array(numbers), np.array(spreads), headers, partial(layout.column_numbers, slot))


def _fault(entry: HeadedCell) -> str:
    cell = entry.cell
    if isinstance(cell, CellError) and error_in(cell) and cell.reason.startswith("is "):
        return cell.reason
    if hasattr(cell, "isoformat"):
        return f"is the date or time {cell}; the spreadsheet may have turned a number into one"
    return describe(cell)


def note_overruled(header: Header, option: str, notes: list[Message]) -> None:
    if header.tags & {"overruled", "implied overruled"}:
        notes.append(
            flagged(
                f"{option}_unit overruled the header {quoted(header.text)}, so the table was read as "
                f"{header.unit}. If the header is right, and you want to ask or be answered in {header.unit}, "
                f"give units={header.unit} instead."
            )
        )


def refuse_problem(header: Header, option: str) -> None:
    if header.problem:
        scale = f", with its power of ten, as in {option}_unit=10^-3 {header.unit or ''}".rstrip()
        raise InputError(
            f"The header {quoted(header.text)} cannot be used: {header.problem}. "
            f"Rewrite it, or give the unit with {option}_unit{scale if 'power of ten' in header.problem else ''}."
        )
