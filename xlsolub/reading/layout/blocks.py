"""Where the tables of a page are: each header, with the sections of rows below it."""

from dataclasses import dataclass

from xlsolub.reading.language.conditions import conditions_in, labelled_values
from xlsolub.reading.language.headers import FRACTION, SOLUBILITY, parse_header
from xlsolub.reading.layout.rows import (
    RowSection,
    filled,
    header_strength,
    is_row_of_temperatures,
    names_quantity,
    only_units,
    sections,
)
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import lone_number

_MOST_HEADER_ROWS = 3


@dataclass
class Block:
    """One header and every section below it."""

    band: list[int]
    anchor: int
    sections: list[RowSection]

    @property
    def rows(self) -> list[int]:
        return [row for section in self.sections for row in section.numbers]


def _is_header_row(page: Page, row: int) -> bool:
    cells = page.grid[row]
    present = filled(cells)
    is_a_form = (
        len(present) > 1 and str(present[0][1]).endswith(":") and not header_strength(cells[present[0][0] + 1 :])
    )
    return len(present) > 1 and not (is_a_form or labelled_values(cells, row))


def _strength(page: Page, row: int) -> tuple[int, int]:
    cells = page.grid[row]
    stub = any(parse_header(str(cell)).role in ("solvent", "name") for _, cell in filled(cells)[:1])
    numbered = stub and sum(lone_number(cell) is not None or bool(conditions_in(str(cell))[0]) for cell in cells) > 1
    return header_strength(cells) + (numbered or is_row_of_temperatures(cells)), -row


def _labels_halves(page: Page, row: int, anchor: int) -> bool:
    """Whether a row under the header names what each half of a folded table holds, as 'methanol ... ethanol' does."""
    present = filled(page.grid[row])
    above = {str(page.grid[anchor][column] or "") for column, _ in present}
    headers = [parse_header(str(cell)) for _, cell in present]
    are_names = all(header.words and not (header.unit or header.tags or header.text[0] in "([") for header in headers)
    is_state = parse_header(text := above.pop()).role != SOLUBILITY
    return len(present) > 1 and not above and bool(text) and is_state and are_names


def _band(page: Page, text: list[int], anchor: int) -> list[int]:
    """The rows of a header: its main row, with those above that span it and those below that give units."""
    band = [anchor]
    start = filled(page.grid[anchor])[0][0]
    for row in range(anchor - 1, anchor - _MOST_HEADER_ROWS, -1):
        present = filled(page.grid[row]) if row in text else []
        spans = len(present) == 1 and present[0][0] > start and names_quantity(present[0][1])
        if not (present and (spans or _is_header_row(page, row))):
            break
        band.insert(0, row)
    for row in [row for row in text if row > anchor][:_MOST_HEADER_ROWS]:
        present = filled(page.grid[row])
        lone = str(present[0][1])
        header = parse_header(lone)
        is_unit = (header.unit or header.factor != 1 or header.role == FRACTION or lone[0] in "([") and not header.words
        if _labels_halves(page, row, anchor):
            continue
        if _is_header_row(page, row) or (len(present) == 1 and is_unit and not conditions_in(lone)[0]):
            band.append(row)
    return band


def find_blocks(page: Page, overrides: Overrides) -> list[Block]:
    blocks: list[Block] = []
    for section in sections(page):
        candidates = [row for row in section.text[-40:] if _is_header_row(page, row)]
        anchor = max(candidates, key=lambda row: _strength(page, row), default=-1)
        named = anchor >= 0 and _strength(page, anchor)[0] > 0 and not (blocks and only_units(page.grid[anchor]))
        if overrides.columns and not blocks and not named and section.numbers:
            blocks.append(Block(candidates[-1:], max(candidates, default=-1), [section]))
        elif named and (section.numbers or not blocks):
            blocks.append(Block(_band(page, section.text, anchor), anchor, [section]))
        elif blocks and not (candidates and section.numbers and _starts_other_table(page, section, candidates[-1])):
            blocks[-1].sections.append(section)
        else:
            blocks.append(Block([], -1, [section]))
    return blocks


def _starts_other_table(page: Page, section: RowSection, row: int) -> bool:
    after_gap = any(not filled(page.grid[above - 1]) for above in section.text if above)
    texts = [str(cell) for _, cell in filled(page.grid[row])]
    as_wide = len(texts) >= len(filled(page.grid[section.numbers[0]])) - 1
    return after_gap and as_wide and not any(conditions_in(text)[0] or text[0].isdigit() for text in texts)
