"""Labels with their values beside a table, such as 'Temperature (°C) | 40'. They are lifted out before it is read."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from xlsolub.cells import Cell, Grid, is_blank
from xlsolub.reading.language.conditions import Name, conditions_in, labelled_values
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, SOLUBILITY, UNKNOWN, parse_header
from xlsolub.reading.layout.rows import filled, header_strength, holds_value, names_quantity
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import lone_number, number_in

_ROWS_LOOKED_AT, _WIDEST = 300, 4
_NAMING = ("name", "solvent", "cosolvent")
_Places = list[list[tuple[int, int]]]  # the cells of each entry: its label, its value and perhaps a unit


def _is_number(cell: Cell) -> bool:
    return number_in(cell) is not None


def _gives_number(cells: list[Cell]) -> bool:
    """Whether some cells are a known label and its number."""
    headers = [entry.header for entry in labelled_values(cells, 0) or ()]
    return any(h.role in ("T", "P", *CONSTANTS) or (h.role == COMPOSITION and "cosolvent" in h.tags) for h in headers)


def _gives_name(cells: list[Cell]) -> bool:
    return bool(labelled_values(cells, 0)) and parse_header(str(cells[1])).role in (UNKNOWN, "composition")


def _spans(grid: Grid) -> list[range]:
    """The runs of columns between blank ones."""
    is_filled = [any(not is_blank(cells[column]) for cells in grid) for column in range(len(grid[0]))]
    runs = (list(run) for own, run in groupby(range(len(is_filled)), is_filled.__getitem__) if own)
    return [range(run[0], run[-1] + 1) for run in runs]


def _pairs(grid: Grid, span: range, is_apart: bool) -> _Places:
    """The rows of a narrow block that has labels down its first column, with one value for each."""
    places = [[(row, i) for i in span if not is_blank(cells[i])] for row, cells in enumerate(grid)]
    places = [own for own in places if own]
    entries = [[grid[row][column] for row, column in own] for own in places]
    labels = [cells[0] for cells in entries]
    if len(set(map(str, labels))) < len(labels) or any(lone_number(label) is not None for label in labels):
        return []
    counts = [sum(lone_number(cell) is not None for cell in cells) for cells in entries]
    for number, cells in enumerate(entries):
        headers = (names_quantity(cell) for cell in cells[1:] if not _is_unit(str(cell)))
        if counts[number] > 1 or (sum(counts[number:]) > 1 and any(h and h.role == SOLUBILITY for h in headers)):
            return []  # a table of its own
    pairs = [cells for cells in entries if len(cells) > 1]
    points = {
        row for row, cells in enumerate(grid) if any(holds_value(c) for i, c in enumerate(cells) if i not in span)
    }
    if any(map(_gives_number, pairs)):
        return places if points else []
    is_aligned = points <= {own[0][0] for own in places}
    has_values = any(_is_number(cells[1]) or _gives_name(cells) or _is_unit(str(cells[1])) for cells in pairs)
    return places if is_apart and has_values and not is_aligned else []


def _is_unit(text: str) -> bool:
    header = parse_header(text)
    return "/" in (header.unit or "") and not (header.tags or header.symbol or header.words)


def _singles(grid: Grid, span: range) -> Iterator[list[tuple[int, int]]]:
    """A label above its value, or a cell such as 'T = 40 °C', in a column that holds little else."""
    for column in span:
        present = {row: cells[column] for row, cells in enumerate(grid) if not is_blank(cells[column])}
        numbers = sum(lone_number(cell) is not None for cell in present.values())
        is_headed = any(names_quantity(cell) and _heads(grid, row, span) for row, cell in present.items())
        if 2 * numbers > len(present) or is_headed:
            continue
        below = [row for row, cell in present.items() if _gives_number([cell, present.get(row + 1)])]
        stated = [row for row, cell in present.items() if conditions_in(str(cell))[0] and not names_quantity(cell)]
        yield from ([(row, column), (row + 1, column)] for row in below)
        if len(stated) <= 2 and not numbers and not below:
            yield from ([(row, column)] for row in stated)


def _heads(grid: Grid, row: int, span: range) -> bool:
    """Whether a row is the table's header, under which a lone value is read as a column."""
    return header_strength([cell for column, cell in enumerate(grid[row]) if column not in span]) > 0 and not any(
        holds_value(cell) for column, cell in enumerate(grid[row]) if column not in span
    )


def _panel_places(grid: Grid) -> _Places:
    spans = _spans(grid)
    count = {span: sum(holds_value(cells[column]) for cells in grid for column in span) for span in spans}
    main = max(spans, key=lambda span: (count[span], len(span)))
    found: _Places = []
    for span in spans:
        if span is not main and len(span) <= _WIDEST:
            found += (len(span) > 1 and _pairs(grid, span, True)) or list(_singles(grid, span))
        elif span is main and len(spans) > 1 and len(span) <= _WIDEST and not found:
            found += _pairs(grid, span, False)
    last = range(main.stop - 1, main.stop)
    lone = [cells for cells in grid if not is_blank(cells[last.start])]
    if len(main) > 2 and len(lone) == 1 and not any(conditions_in(str(cell))[0] for cell in lone[0][: last.start]):
        found += _singles(grid, last)
    for width in (2, 3):
        # With no blank column between, only a known label shows where the table ends.
        span = range(main.stop - width, main.stop)
        starts = [cells for cells in grid if len(main) >= width + 2 and _gives_number(cells[span.start : span.stop])]
        if not found and any(len(filled(cells[main.start : span.start])) > 1 for cells in starts):
            is_beside = (c for c in starts if not labelled_values(c, 0) or any(map(names_quantity, c[: span.start])))
            found += _pairs(grid, span, False) if any(is_beside) else []
    return found


def _with_names(grid: Grid) -> Grid:
    """Above a whole header, what stands by 'Solute' is a name, though it look like a header, as p-xylene does."""
    found = list(grid)
    for row, cells in enumerate(grid[:_ROWS_LOOKED_AT]):
        present = filled(cells)
        if len(present) == 2 and isinstance(label := present[0][1], str) and parse_header(label).role in _NAMING:
            below = (other for other in grid[row + 1 : row + 8] if not labelled_values(other, 0) and filled(other)[1:])
            header = next(below, [])
            if header_strength(header) > 1 and not any(map(holds_value, header)) and not _is_number_label(present):
                column, value = present[1]
                name = Name(f"{value:g}" if isinstance(value, float) else value)
                found[row] = [*cells[:column], name, *cells[column + 1 :]]
    return found


def _is_number_label(present: list[tuple[int, Cell]]) -> bool:
    """'Cosolvent | 3 mol%' gives an amount, and no name."""
    return parse_header(str(present[0][1])).role != "name" and _is_number(present[1][1])


def without_panels(page: Page) -> Page:
    """The page with each entry of a side panel moved to `beside`."""
    if not page.grid or page.transposed:
        return page
    grid, beside = _with_names(page.grid), []
    head = grid[:_ROWS_LOOKED_AT]
    for places in _panel_places(head) if any(map(filled, head)) else ():
        beside.append([(row, column, grid[row][column]) for row, column in places])
        for row, column in places:
            grid[row] = [*grid[row][:column], None, *grid[row][column + 1 :]]
    return replace(page, grid=grid, beside=beside)
