"""Every number on a page is used, or lies in a column, row or cell that a note names."""

from collections.abc import Iterable, Sequence

from xlsolub.cells import is_blank
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.layout.points import Layout
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import number_in

_MOST_NAMED = 40


def columns_not_used(page: Page, columns: Sequence[tuple[int, str]]) -> Message:
    """A note on columns, each given by its index and header."""
    names = [page.column_named(index, text) for index, text in columns[:_MOST_NAMED]]
    rest = f", and {page.columns(index for index, _ in columns[_MOST_NAMED:])}" if len(columns) > _MOST_NAMED else ""
    return noted(f"Columns that were not used: {', '.join(names)}{rest}.")


def _used_cells(layout: Layout, splitting: Iterable[int]) -> list[set[int]]:
    """For each row, the columns from which some point took anything."""
    used: list[set[int]] = [set() for _ in layout.page.grid]
    for point in layout.points:
        for slot, entry in point.items():
            if entry.row >= 0 and slot not in ("column", "fallback"):
                used[entry.row].add(entry.column)
    for table in layout.tables:
        beside = {column.index for column in table.of("unit")} | set(splitting)
        for row in table.all_rows:
            if used[row]:
                used[row] |= beside
    return used


def unused_notes(layout: Layout, splitting: Iterable[int]) -> list[Message]:
    """Notes on all that no point took. `splitting` are the columns that split the sets."""
    page, used = layout.page, _used_cells(layout, list(splitting))
    columns: dict[tuple[int, str], None] = {}
    covered: dict[int, set[int]] = {}  # by row, the columns that need no further word
    for table, band in zip(layout.tables, layout.bands, strict=True):
        taken = set().union(*(used[row] for row in table.all_rows))
        unused = [column for column in table.columns if column.index not in taken and not table.is_empty(column)]
        columns |= dict.fromkeys((column.index, column.header.text) for column in unused)
        indices = {column.index for column in unused}
        covered |= dict.fromkeys(table.all_rows, indices) | dict.fromkeys(band, indices | taken)
    headers = {row for band in layout.bands for row in band}
    rows, cells = set(layout.left_out), []
    for row, values in enumerate(page.grid):
        skipped = used[row].union(covered.get(row, ()))
        if len(skipped) == len(values) or row in rows:
            continue
        stray = [i for i, cell in enumerate(values) if i not in skipped and not is_blank(cell) and number_in(cell)]
        if stray and (used[row] or row in headers):
            cells += [(row, column) for column in stray]
        elif stray:
            rows.add(row)
    notes = [columns_not_used(page, list(columns))] if columns else []
    if fusion := [table.named(column) for table in layout.tables for column in table.of("Tm", "Hfus")]:
        notes.append(noted(f"Read as properties of the solute: {', '.join(dict.fromkeys(fusion))}."))
    if rows:
        notes.append(noted(f"Left out, as not part of the table of points: {page.rows(rows)}."))
    if cells:
        more = f", and others in {page.rows(row for row, _ in cells[_MOST_NAMED:])}" if cells[_MOST_NAMED:] else ""
        notes.append(
            noted(f"Numbers that were not used: {', '.join(page.place(*at) for at in cells[:_MOST_NAMED])}{more}.")
        )
    return notes
