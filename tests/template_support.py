"""Reading, filling in and recalculating the template workbooks."""

import math
import re
from collections import defaultdict
from contextlib import closing
from functools import cache

import openpyxl
from openpyxl.utils import range_boundaries

from tests.support import ROOT, calculate

COMMITTED = ROOT / "workbooks"


def cells(path, values=True):
    """Every filled cell by (sheet, row, column): its stored value, or else what was typed into it."""
    with closing(openpyxl.load_workbook(path, read_only=True, data_only=values)) as book:
        return {
            (sheet.title, cell.row, cell.column): getattr(cell.value, "text", cell.value)  # an array formula's
            for sheet in book
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None
        }


def formulas(path):
    return {place: text for place, text in cells(path, values=False).items() if str(text).startswith("=")}


def calculated(path):
    """As `cells`, with every formula worked out from nothing by formualizer."""
    engine = calculate(path)
    return {place: engine.get_value(*place) for place in cells(path, values=False)}


def without_array_results(path, copy):
    """A copy that formualizer can calculate: it takes the stored results of an array formula for cells in its way."""
    book = openpyxl.load_workbook(path)
    for sheet in book:
        for first, area in sheet.array_formulae.items():
            left, top, right, bottom = range_boundaries(area)
            for cell in (cell for row in sheet.iter_rows(top, bottom, left, right) for cell in row):
                if cell.coordinate != first:
                    cell.value = None
    book.save(copy)
    return copy


def errors(found):
    return {place: v for place, v in found.items() if isinstance(v, dict) or re.match(r"#[A-Z]|Err:\d", str(v))}


def agree(first, second, tolerance):
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=tolerance, abs_tol=1e-300)
    return str("" if first is None else first).strip() == str("" if second is None else second).strip()


def differences(first, second, tolerance=1e-9):
    pairs = {place: (first.get(place), second.get(place)) for place in first.keys() | second.keys()}
    return {place: pair for place, pair in sorted(pairs.items()) if not agree(*pair, tolerance)}


def row_of(found, sheet, label, occurrence=0):
    """The cells after a label, in a row that has it."""
    _, row, column = sorted(p for p, v in found.items() if p[0] == sheet and v == label)[occurrence]
    return [found.get((sheet, row, column + n)) for n in range(1, 30)]


def text_of(found, sheet):
    return "\n".join(value for place, value in sorted(found.items()) if place[0] == sheet and isinstance(value, str))


@cache
def _labels(path):
    rows = defaultdict(list)
    for (sheet, row, column), value in cells(path).items():
        if column == 1:
            rows[sheet, value].append(row)
    return rows


class Filling:
    """A committed template, changed as a user would, but by openpyxl."""

    def __init__(self, template):
        self.path = COMMITTED / f"{template}.xlsx"
        self.book = openpyxl.load_workbook(self.path)

    def _area(self, name):
        ((sheet, address),) = self.book.defined_names[name].destinations
        return self.book[sheet], *range_boundaries(address)

    def clear(self, name="xlsolub_data", columns=3):
        """Clear the header and the numbers, but by default not the remarks."""
        sheet, left, top, _, bottom = self._area(name)
        for row in sheet.iter_rows(top, min(bottom, sheet.max_row), left, left + columns - 1):
            for cell in row:
                cell.value = None
        return self

    def paste(self, rows, name="xlsolub_data"):
        sheet, left, top, *_ = self._area(name)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.cell(top + down, left + across).value = value
        return self

    def type(self, sheet, label, value, occurrence=0):
        """Type into the cell beside a label, as the label reads with the example."""
        self.book[sheet].cell(_labels(self.path)[sheet, label][occurrence], 2).value = value
        return self

    def save(self, path):
        self.book.save(path)
        return path
