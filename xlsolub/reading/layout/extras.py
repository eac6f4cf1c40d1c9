"""Columns that give a point nothing, yet may tell one point from another."""

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from xlsolub.cells import Cell, is_blank
from xlsolub.reading.language import vocabulary
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.layout.table import Table
from xlsolub.units.numbers import is_not_given
from xlsolub.units.spelling import key

_CODE = re.compile(r"(?i).*(id|code)\W*")


class LabelKind(Enum):
    SOLUTE = "names the solute, as a SMILES does"
    FORM = "parts the sets wherever it differs, as a polymorph does"
    OPEN = "parts the sets if it is constant over runs of points"
    RECORD = "a date, a remark or a number: it matters only if the solubilities differ with it"


def text_in(cell: Cell) -> str:
    if is_blank(cell) or is_not_given(cell):
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


@dataclass(eq=False)
class Extra:
    table: Table
    column: TableColumn
    given_once: bool  # so that a blank means 'as above'
    _texts: dict[object, str] = field(default_factory=dict)

    @cached_property
    def _above(self) -> dict[int, Cell]:
        found, last = {}, None
        for row in self.table.all_rows:
            cell = self.table.page.grid[row][self.column.index]
            found[row] = last = last if is_blank(cell) else cell
        return found

    def cell(self, row: int) -> Cell:
        return self._above[row] if self.given_once else self.table.page.grid[row][self.column.index]

    def label(self, row: int) -> str:
        typed = str(cell := self.cell(row))
        if typed not in self._texts:
            self._texts[typed] = text_in(cell)
        return self._texts[typed]

    @cached_property
    def is_solid_form(self) -> bool:
        words = [key(word) for word in self.table.words(self.column)]
        return self.column.header.role == "form" or (bool(words) and all(map(vocabulary.FORM.fullmatch, words)))

    @cached_property
    def label_kind(self) -> LabelKind:
        header, words = self.column.header, [key(word) for word in self.table.words(self.column)]
        if header.role == "identifier":
            return LabelKind.SOLUTE
        if words and all(map(vocabulary.RECORD_VALUE.fullmatch, words)):
            return LabelKind.RECORD
        if self.is_solid_form or header.role in ("variant", "solvent identifier"):
            return LabelKind.FORM
        is_code = header.role == "sample" and _CODE.fullmatch(header.text)
        is_record = header.role in ("remark", "citation", "source") or "record" in header.tags
        return LabelKind.OPEN if is_code or (words and not is_record) else LabelKind.RECORD
