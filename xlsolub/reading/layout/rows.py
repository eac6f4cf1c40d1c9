"""A page cut into sections: some rows of text, then the rows of numbers that they introduce."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from xlsolub.cells import Cell, error_in, is_blank
from xlsolub.errors import InputError
from xlsolub.reading.language.bounds import is_unmeasured
from xlsolub.reading.language.conditions import TEXT_ROLES, Name, conditions_in, labelled_values
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, FRACTION, SOLUBILITY, STATES, Header, parse_header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.columns import corner
from xlsolub.reading.limits import MOST_COLUMNS, LimitError
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import SIMPLE, is_not_given, lone_number, number_in
from xlsolub.units.spelling import quoted

_MOST_WORDS_IN_HEADER, _ROWS_LOOKED_AT = 3, 2000
_NEXT_POINT = 3  # the factor within which a solubility is like that of the row beside it


@dataclass
class RowSection:
    text: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)


def filled(cells: Sequence[Cell]) -> list[tuple[int, Cell]]:
    return [(column, cell) for column, cell in enumerate(cells) if not is_blank(cell)]


def names_quantity(cell: Cell) -> Header | None:
    """The header in a cell that plainly names a state or a solubility."""
    if not isinstance(cell, str) or isinstance(cell, Name) or lone_number(cell) is not None:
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


def holds_value(cell: Cell) -> bool:
    if type(cell) is float:
        return not math.isnan(cell)
    if type(cell) is str and SIMPLE.fullmatch(cell):
        return True
    if isinstance(cell, Name):
        return False
    number = number_in(cell)
    if number is None:
        return bool(error_in(cell)) or is_unmeasured(cell)
    if not number.suffix:
        return True
    # '25 °C (mg/mL)' heads a column.
    is_header = any(header.role == "T" for header, _ in conditions_in(str(cell))[0][:1]) and "°" in number.suffix[:1]
    after = parse_header(number.suffix)
    is_scale = after.symbol in ("x", "y") and parse_header(str(cell)).power != 1  # as '100 x' is
    return after.role == SOLUBILITY and not (is_header or is_scale)


def _heads_numbers(cells: Sequence[Cell], above: Sequence[Cell] | None) -> bool:
    """Whether a row with numbers in it belongs to a header: a matrix's top row, or a row of units."""
    present = filled(cells)
    texts = [(column, cell) for column, cell in present if isinstance(cell, str) and not holds_value(cell)]
    first = next(column for column, cell in present if holds_value(cell))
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


class _RowKinds:
    """Tells rows of points from rows of text. A row's shape counts before the words in it."""

    def __init__(self, grid: Sequence[Sequence[Cell]]) -> None:
        self.grid = grid
        self.is_data: dict[int, bool] = {}  # of each row that is not blank
        self._roles: dict[int, str] = {}  # by column, as the last header gives them
        self._header: Sequence[Cell] = ()
        shape, last = None, -1
        for row, cells in enumerate(grid):
            values = [holds_value(cell) for cell in cells]
            # A row with numbers just where the row above had them is one more of the same.
            if values == shape and sum(values) > 1:
                self.is_data[row] = True
            elif not all(map(is_blank, cells)):
                self.is_data[row] = self._judge(row, values, last)
                shape = values if self.is_data[row] else None
            else:
                continue
            last = row

    def _judge(self, row: int, values: list[bool], last: int) -> bool:
        cells = self.grid[row]
        follows_data = self.is_data.get(last, False)
        if not any(values):
            if self._is_damaged(row, last if follows_data else None):
                return True
            if any(map(_is_solubility, cells)) and filled(cells)[1:]:
                self._header, self._roles = cells, {i: parse_header(str(cell)).role for i, cell in filled(cells)}
            return False
        if self._has_word_for_state(row, values, follows_data and last == row - 1):
            return True
        if self._is_named_point(cells, values) or (
            follows_data and last == row - 1 and _goes_on(cells, self.grid[last])
        ):
            return True
        if not self._header and not any(self.is_data.values()) and is_row_of_temperatures(cells):
            return False
        return not _is_text(cells, row, None if follows_data or last < 0 else self.grid[last], sum(values))

    def _under(self, role: str) -> list[int]:
        return [column for column, own in self._roles.items() if own == role]

    def _has_word_for_state(self, row: int, values: list[bool], follows_point: bool) -> bool:
        """Whether a row is a point but for one word under T or P. That word is no label, though it be 'name'."""
        cells, states, own = self.grid[row], [*self._under("T"), *self._under("P")], self._under(SOLUBILITY)
        words = [cells[column] for column in states if not values[column]]
        if len(words) != 1 or is_blank(words[0]) or not all(values[column] for column in own) or not own:
            return False
        if follows_point and sum(values) > 1:
            return True
        label, value = parse_header(str(words[0])), lone_number(cells[own[0]]) or 0.0
        # Labels that head sections come more than once, and 'Ref | 12' may end a table.
        is_lone = sum(words[0] in other for other in self.grid[:_ROWS_LOOKED_AT] if other is not self._header) <= 1
        if label.role in (*TEXT_ROLES, *(self._roles[column] for column in states)):
            goes_on = any(holds_value(cell) for below in self.grid[row + 1 : row + 2] for cell in below)
            return not value.is_integer() or (goes_on and is_lone)
        beside = (lone_number(other[own[0]]) for other in self.grid[row - 1 : row + 2] if other is not cells)
        is_alike = any(other and 1 / _NEXT_POINT < value / other < _NEXT_POINT for other in beside)
        is_bare = label.role not in ("T", "Mw") and not label.index and not (label.unit and " " in label.text)
        return is_lone and is_alike and is_bare

    def _is_named_point(self, cells: Sequence[Cell], values: list[bool]) -> bool:
        """Under Solvent, '20% ethanol | 0.3' is a point and no condition; under Solute, 'API' is no new header."""
        has_solubility = any(values[column] for column in self._under(SOLUBILITY))
        solvents = [str(cells[column]) for column in self._under("solvent") if not is_blank(cells[column])]
        return any(is_solvent(name) or (has_solubility and not _is_label(name)) for name in solvents) or any(
            cells[column] != self._header[column] and parse_header(str(cells[column])).role == "name"
            for column in self._under("name")
        )

    def _is_damaged(self, row: int, above: int | None) -> bool:
        """Whether a row with no number is a point: its solubility is a dash or damaged, as in 'water | 1O.5'."""
        cells = self.grid[row]
        typed = [cells[i] for i in self._under(SOLUBILITY) if not is_blank(cells[i])]
        names = [str(cells[i]) for i in (*self._under("solvent"), *self._under("name")) if not is_blank(cells[i])]
        solvents = [str(other[i]) for other in self.grid[row : row + 2] for i in self._under("solvent")[:1]]
        if typed and len(set(solvents)) == 2 and all(map(is_solvent, solvents)):
            return True
        if not (typed and names) or any(map(_is_label, names)) or any(map(_is_wholly_a_heading, map(str, typed))):
            return False
        goes_on = above == row - 1 and any(
            holds_value(cell) for below in self.grid[row + 1 : row + 2] for cell in below
        )
        return goes_on or any(map(is_solvent, names)) or all(str(cell).strip()[0].isdigit() for cell in typed)


def _is_wholly_a_heading(text: str) -> bool:
    """Whether text is a header or a condition, with no word left over."""
    found, rest = conditions_in(text)
    header = names_quantity(rest)
    is_a_state = bool(found) and not rest and all(own.role == "T" for own, _ in found)
    return is_a_state or bool(header and (SOLUBILITY in header.tags or not header.words))


def _is_label(text: str) -> bool:
    """Whether text labels a value for many points, or heads a column, and so is no substance's name."""
    header = parse_header(text.strip(" :="))
    is_state = header.role in ("T", "P") and (header.unit is not None or not header.words)
    return is_state or (header.role in (*CONSTANTS, *TEXT_ROLES, "remark") and not header.words)


def _goes_on(cells: Sequence[Cell], above: Sequence[Cell]) -> bool:
    """Whether a row has its names under the names of a row of points, and its numbers under the numbers."""
    present = filled(cells)
    names = [cell for _, cell in present if not holds_value(cell) and not is_not_given(cell)]
    fits = all(
        is_not_given(cell) or holds_value(cell) == (holds_value(above[column]) or is_blank(above[column]))
        for column, cell in present
    )
    return fits and not any(_is_label(str(name)) for name in names) and header_strength(names) < 2


def is_row_of_temperatures(cells: Sequence[Cell]) -> bool:
    """Whether a row is any word and then temperatures, with their unit or round and in order, as a matrix's top is."""
    (_, first), *others = filled(cells)
    stated = [conditions_in(str(cell)) for _, cell in others]
    if len(others) > 1 and all([header.role for header, _ in found] == ["T"] and not rest for found, rest in stated):
        return not conditions_in(str(first))[0]
    numbers = [number for _, cell in others if (number := lone_number(cell)) is not None]
    are_round = all(round(number % 5, 2) in (0, 3, 3.15, 3.2) for number in numbers) and len(numbers) == len(others) > 2
    return are_round and not holds_value(first) and all(0 < b - a <= 25 for a, b in pairwise(numbers))


def sections(page: Page) -> list[RowSection]:
    found = [RowSection()]
    for row, is_data in _RowKinds(page.grid).is_data.items():
        if not is_data and found[-1].numbers:
            found.append(RowSection())
        (found[-1].numbers if is_data else found[-1].text).append(row)
    return found


def _is_text(cells: Sequence[Cell], row: int, above: Sequence[Cell] | None, count: int) -> bool:
    if not any(isinstance(cell, str) and not holds_value(cell) and cell.strip() for cell in cells):
        return above is not None and _heads_numbers(cells, above)
    strength = 0 if count > 1 and holds_value(filled(cells)[0][1]) else header_strength(cells)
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


def _has_header(page: Page) -> bool:
    texts = (cells for cells in page.grid[:50] if not any(map(holds_value, cells)))
    return any(sum(names_quantity(cell) is not None for cell in cells[1:]) > 1 for cells in texts)


def upright(page: Page) -> Page:
    """The page turned over its diagonal, if it has a row for each quantity and a column for each point."""
    roles, fractions = set(), set()
    for cells in page.grid[:50]:
        present = filled(cells)
        header = names_quantity(present[0][1]) if len(present) > 2 else None
        rest = [cell for _, cell in present[2:]] if header else []
        if header and any(lone_number(cell) is not None for cell in rest) and not any(map(names_quantity, rest)):
            roles.add(header.role)
            fractions |= {header.text} if header.role in (FRACTION, COMPOSITION) and header.index else set()
    # A matrix has one row of compositions at its top, so two are the rows of a table on its side.
    if ((SOLUBILITY in roles and len(roles) > 1) or len(fractions) > 1) and not _has_header(page):
        page = replace(page, grid=[list(column) for column in zip(*page.grid, strict=True)], transposed=True)
    if page.grid and len(page.grid[0]) > MOST_COLUMNS:
        raise LimitError(f"The table has more than {MOST_COLUMNS:,} columns, which is the limit.")
    return page
