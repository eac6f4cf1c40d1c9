"""What a column holds, where its header leaves that open and its values must tell."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from xlsolub.cells import is_blank
from xlsolub.dataset import MOLE_FRACTION
from xlsolub.errors import InputError
from xlsolub.reading.language.conditions import conditions_in
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header, parse_header
from xlsolub.reading.language.numbers import number_in
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.language.spelling import key, quoted, tidy
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.sources.page import Page, column_letters

_ROWS_LOOKED_AT = 2000
_UNIT_COLUMN = re.compile(r"(\w+[ _])?(units?|einheit|uom|exponent|scale|multiplier)")


class SettledColumns:
    """The columns of one header, with enough of the rows below it to settle what the header leaves open."""

    def __init__(self, page: Page, columns: list[TableColumn], rows: Sequence[int], titles: Sequence[str]) -> None:
        self.page, self.titles = page, titles
        self.rows, self._all_rows = rows[:_ROWS_LOOKED_AT], rows
        chosen = {column.header.role for column in columns if "chosen" in column.header.tags}
        self.columns = [c for c in columns if c.header.role not in chosen or "chosen" in c.header.tags]
        self._values: dict[int, list[float]] = {}
        self._settle_text_columns()
        self._settle_matrix()
        self._settle_fractions()
        self._settle_unit_columns()

    def values(self, column: TableColumn) -> list[float]:
        if column.index not in self._values:
            numbers = (number_in(self.page.grid[row][column.index]) for row in self.rows)
            self._values[column.index] = [n.value for n in numbers if n and _may_be_unit(n.suffix)]
        return self._values[column.index]

    def is_empty(self, column: TableColumn) -> bool:
        return all(is_blank(self.page.grid[row][column.index]) for row in self._all_rows)

    def texts(self, column: TableColumn) -> list[str]:
        cells = (self.page.grid[row][column.index] for row in self.rows)
        return [cell for cell in cells if isinstance(cell, str) and cell.strip()]

    def of(self, *roles: str) -> list[TableColumn]:
        return [column for column in self.columns if column.header.role in roles]

    def named(self, column: TableColumn) -> str:
        letter = column_letters(self.page.left + column.index)
        return quoted(column.header.text) + ("" if self.page.transposed else f" (column {letter})")

    def _settle_text_columns(self) -> None:
        for column in self.of("cosolvent", "solvent", COMPOSITION):
            header, numeric = column.header, 2 * len(self.values(column)) > len(self.texts(column))
            if header.role != COMPOSITION and numeric and "chosen" not in header.tags:
                _become(column, COMPOSITION)
            elif header.role == COMPOSITION and not numeric and not header.unit and "solvent" in header.tags:
                _become(column, "solvent")
        for sign, column in pairwise(self.columns):
            if not (sign.header.text or column.header.text) and set(map(tidy, self.texts(sign))) == {"±"}:
                _become(column, "u")
        unheaded = [column for column in self.of(UNKNOWN)[:1] if column.index == 0 and not column.header.text]
        for column in self.of("sample") + unheaded:
            repeats = 0 < 3 * len(set(self.texts(column))) <= len(self.rows)
            if repeats and not self.values(column) and not self.of("name"):
                _become(column, "name")

    def _settle_matrix(self) -> None:
        """Columns headed only by a condition or a name hold solubilities, in the unit that a title gives."""
        titled = [header for header in map(_title_header, self.titles) if header]
        header = titled[-1] if titled else Header("", SOLUBILITY)
        headed = any(c.conditions for c in self.of(SOLUBILITY, FRACTION))
        open_columns = [c for c in self.of(UNKNOWN) if c.conditions and not (headed and c.header.text)]
        if not (open_columns or self.of(SOLUBILITY)):
            solvents = [c for c in self.of(COMPOSITION) if is_solvent(c.header.text)]
            if len(solvents) > (not titled) and not self.of(FRACTION):
                open_columns = solvents + self.of(UNKNOWN)
            elif titled and not self.of(FRACTION):
                open_columns = self.of(UNKNOWN)
            open_columns = [column for column in open_columns if column.header.text and self.values(column)]
        for column in open_columns:
            column.label = column.label or ("" if column.header.tags else column.header.text)
            column.header = replace(header, words="", tags=header.tags | column.header.tags)

    def _settle_fractions(self) -> None:
        """x1, w2 or y3 is a solvent's fraction if it takes set values, and the solubility if it does not."""
        open_columns = [column for column in self.of(FRACTION) if self.values(column) or not self.of(SOLUBILITY)]
        pressures = [value for column in self.of("P") for value in self.values(column)]
        compressed = len(set(pressures)) > 1 or any(c.header.role == "P" for k in self.columns for c in k.conditions)
        temperatures = [value for column in self.of("T")[:1] for value in self.values(column)]
        T_is_enough = len(self.of("T")) == 1 and len(set(temperatures)) == len(self.rows)

        def is_set(column: TableColumn) -> bool:
            values = self.values(column)
            whole = 100 if column.header.factor == 0.01 or max(values, default=0) > 1 else 1
            if 2 * len(set(values)) <= len(values) or len(values) <= len(self.rows) / 2:
                return bool(values)
            spread = whole in values or 0 in values or max(values) - min(values) > 0.25 * whole
            return spread and not compressed and not T_is_enough and not column.conditions

        for column in open_columns:
            if compressed and self.values(column) and 0.5 < min(self.values(column)) * column.header.factor <= 1:
                if len(open_columns) > 1 or self.of(SOLUBILITY):
                    _become(column, IGNORED)  # the fraction of CO2
            elif is_set(column):
                _become(column, COMPOSITION)
            elif compressed and column.header.index == 3 and self.of(SOLUBILITY):
                self._settle_third(column, is_set)
        for column in self.of(FRACTION):
            _become(column, SOLUBILITY)
        settled = [column for column in open_columns if column.header.role == COMPOSITION]
        if settled and not self.of(SOLUBILITY):
            # The solubility is the one that never reaches 1, and repeats itself least.
            last = max(settled, key=lambda c: (max(x := self.values(c)) != 1, len(set(x)), -sum(x)))
            for column in settled:
                if column.header.text == last.header.text:
                    _become(column, SOLUBILITY)

    def _settle_unit_columns(self) -> None:
        for column, beside in pairwise(self.columns):
            if column.header.role in ("T", "P", SOLUBILITY) and beside.header.role in (UNKNOWN, IGNORED):
                texts = self.texts(beside)
                unheaded = not beside.header.text and bool(texts) and all(map(_is_unit, texts))
                if unheaded or _UNIT_COLUMN.fullmatch(key(beside.header.text)):
                    column.unit_column = beside.index
                    _become(beside, IGNORED)

    def _settle_third(self, third: TableColumn, is_set: Callable[[TableColumn], bool]) -> None:
        second = self.of(SOLUBILITY)[0]
        if second.header.index == 2 and is_set(second) and "chosen" not in second.header.tags:
            _become(second, COMPOSITION)
        elif "chosen" in second.header.tags:
            _become(third, IGNORED)
        else:
            raise InputError(
                f"{self.named(third)} could be a cosolvent or a second solute beside {self.named(second)}. "
                "Say which column is which, with y_column and x_cosolvent_column."
            )


def _title_header(title: str) -> Header | None:
    """The solubility's unit and scale as a title gives them: 'Table 2. Solubility (10^6 y) of the dye'."""
    text = re.sub(r"(?i)^\W*(table|tab\.?|tabelle) ?\w+[.:]?", "", title)
    short = re.sub(r"(?i)\b(of|for) (?:(?![(\[]).)*", " ", text)
    for header in map(parse_header, (text.strip(), short.strip())):
        if header.role == SOLUBILITY or (header.role == FRACTION and header.unit == MOLE_FRACTION):
            return replace(header, role=SOLUBILITY)
    return None


def _is_unit(text: str) -> bool:
    header = parse_header(text)
    return not header.words and bool(header.unit or header.factor != 1) and not conditions_in(text)[0]


def _may_be_unit(suffix: str) -> bool:
    return "%" in suffix or (len(suffix) < 8 and "-" not in suffix)


def _become(column: TableColumn, role: str) -> None:
    column.header = replace(column.header, role=role)
