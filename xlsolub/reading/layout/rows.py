"""A page cut into sections: some rows of text, then the rows of numbers that they introduce."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlsolub.cells import Cell, error_in, is_blank
from xlsolub.errors import InputError
from xlsolub.reading.language.conditions import conditions_in, labelled_values
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, SOLUBILITY, STATES, Header, parse_header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.columns import corner
from xlsolub.reading.limits import MOST_COLUMNS, LimitError
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import SIMPLE, is_not_detected, is_not_given, lone_number, number_in
from xlsolub.units.spelling import quoted

_MOST_WORDS_IN_HEADER = 3


@dataclass
class RowSection:
    text: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)


def filled(cells: Sequence[Cell]) -> list[tuple[int, Cell]]:
    return [(column, cell) for column, cell in enumerate(cells) if not is_blank(cell)]


def names_quantity(cell: Cell) -> Header | None:
    """The header in a cell that plainly names a state or a solubility."""
    if not isinstance(cell, str) or lone_number(cell) is not None:
        return None
    if ("\\" in cell or "/" in cell) and (both := corner(cell)):
        return both[0]
    header = parse_header(conditions_in(cell)[1])
    if header.role not in (*STATES, SOLUBILITY) or len(header.words.split()) > _MOST_WORDS_IN_HEADER:
        return None
    is_plain = header.role in ("T", "P", SOLUBILITY) or header.symbol or header.unit or header.parts != 1
    return header if is_plain else None


def header_strength(cells: Sequence[Cell]) -> int:
    """How many kinds of quantity a row names."""
    return len({(header.role, header.index) for header in map(names_quantity, cells) if header})


def _holds_value(cell: Cell) -> bool:
    if type(cell) is float:
        return not math.isnan(cell)
    if type(cell) is str and SIMPLE.fullmatch(cell):
        return True
    number = number_in(cell)
    if number is None:
        return bool(error_in(cell)) or is_not_detected(cell)
    return not number.suffix or parse_header(number.suffix).role == SOLUBILITY


def _heads_numbers(cells: Sequence[Cell], above: Sequence[Cell] | None) -> bool:
    """Whether a row with numbers in it belongs to a header: a matrix's top row, or a row of units."""
    present = filled(cells)
    texts = [(column, cell) for column, cell in present if isinstance(cell, str) and not _holds_value(cell)]
    first = next(column for column, cell in present if _holds_value(cell))
    stubs = [str(cell) for column, cell in texts if column < first]
    if stubs and len(present) - len(texts) > 1:
        header = names_quantity(stubs[-1]) or parse_header(stubs[-1])
        if header.role in ("T", "P") or (header.role in (FRACTION, COMPOSITION) and names_quantity(stubs[-1])):
            return all(column < first or parse_header(str(cell)).role != SOLUBILITY for column, cell in texts) and (
                above is None or header_strength(above) < 2 or not any(map(_is_solubility, above))
            )
        if header.role in ("solvent", "name") and len(stubs) == len(texts):
            return True
    if above is None:
        return False
    if len(present) == 1 and _is_solubility(above[first]):
        return f"{lone_number(present[0][1]) or 0:e}".startswith("1.000000")  # a scale, such as 1e-6
    if any(names_quantity(above[column]) and parse_header(str(cell)).role in ("T", "P") for column, cell in texts):
        return True
    # Numbers under one merged header, beside a stub that was headed in the row above.
    spanned = first + 1 < len(above) and is_blank(above[first + 1]) and not is_blank(cells[first + 1])
    return bool(spanned and not stubs and names_quantity(above[first]) and any(map(names_quantity, above[:first])))


def _is_solubility(cell: Cell) -> bool:
    header = names_quantity(cell)
    return header is not None and header.role == SOLUBILITY


def sections(page: Page) -> list[RowSection]:
    found = [RowSection()]
    shape = None
    stubs: set[int] = set()  # columns headed Solvent, in which 'ethanol | 0.3' is a point and no condition
    naming: dict[int, Cell] = {}  # the headers of the solute's column, in which 'API' is a name and no new header
    for row, cells in enumerate(page.grid):
        last = found[-1]
        values = [_holds_value(cell) for cell in cells]
        # A row with numbers just where the row above had them is one more of the same.
        if not (any(values) and values == shape and sum(values) > 1):
            if all(map(is_blank, cells)):
                continue
            above = page.grid[last.text[-1]] if last.text and not last.numbers else None
            if not any(values) and any(map(_is_solubility, cells)):
                roles = {column: parse_header(str(cell)).role for column, cell in filled(cells)}
                stubs = {column for column, role in roles.items() if role == "solvent"}
                naming = {column: cells[column] for column, role in roles.items() if role == "name"}
            is_point = any(is_solvent(str(cells[column])) for column in stubs) or any(
                cells[column] != header and parse_header(str(cells[column])).role == "name"
                for column, header in naming.items()
            )
            if not any(values) or (not is_point and _is_text(cells, row, above, sum(values))):
                if last.numbers:
                    found.append(RowSection())
                found[-1].text.append(row)
                shape = None
                continue
        last.numbers.append(row)
        shape = values
    return found


def _is_text(cells: Sequence[Cell], row: int, above: Sequence[Cell] | None, count: int) -> bool:
    if not any(isinstance(cell, str) and not _holds_value(cell) and cell.strip() for cell in cells):
        return above is not None and _heads_numbers(cells, above)
    strength = 0 if count > 1 and _holds_value(filled(cells)[0][1]) else header_strength(cells)
    return strength > max(1, count - 1) or bool(labelled_values(cells, row)) or _heads_numbers(cells, above)


def only_units(cells: Sequence[Cell]) -> bool:
    """Whether a row gives units or scales, such as K | MPa | 10^4 y, and does not name T or P."""
    texts = [str(cell) for _, cell in filled(cells) if not is_not_given(cell)]
    headers = [parse_header(text) for text in texts if not re.match(r"(?i)\W*[tp](?![as])|temp|press", text)]
    stated = [h for h in headers if h.role in ("T", "P", SOLUBILITY) and not (h.words or conditions_in(h.text)[0])]
    changes = any(h.factor != 1 or h.log or (h.unit and "implied" not in h.tags) for h in stated)
    return changes and len(stated) == len(texts) and (len(texts) == 1 or any(h.role in ("T", "P") for h in stated))


def refuse_garbled(page: Page, rows: Sequence[int], solubility_column: int, has_points: bool) -> None:
    """Among points, a row that starts like one, or that changes a unit, must not pass for a remark."""
    for row in rows:
        present = filled(page.grid[row])
        column, text = present[0][0], str(present[0][1]).strip()
        several = len(present) > 1 and not is_blank(page.grid[row][solubility_column])
        run_together = re.fullmatch(r"[-+\d.,;eE\s|]{5,}", text) and re.search(r"\d[\s;|,]+\d", text)
        if run_together or (several and text[0].isdigit() and not conditions_in(text)[0]):
            raise InputError(f"In {page.place(row, column)}, {quoted(text)} is not a number.")
        if has_points and only_units(page.grid[row]):
            raise InputError(
                f"In {page.place(row, column)}, {quoted(text)} seems to change a unit or a scale. "
                "Repeat the whole header there."
            )


def upright(page: Page) -> Page:
    """The page turned over its diagonal, if it has a row for each quantity and a column for each point."""
    roles = set()
    for cells in page.grid[:50]:
        present = filled(cells)
        header = names_quantity(present[0][1]) if len(present) > 2 else None
        rest = [cell for _, cell in present[2:]] if header else []
        if header and any(lone_number(cell) is not None for cell in rest) and not any(map(names_quantity, rest)):
            roles.add(header.role)
    if SOLUBILITY in roles and len(roles) > 1:
        page = replace(page, grid=[list(column) for column in zip(*page.grid, strict=True)], transposed=True)
    if page.grid and len(page.grid[0]) > MOST_COLUMNS:
        raise LimitError(f"The table has more than {MOST_COLUMNS:,} columns, which is the limit.")
    return page
