"""The columns of one header, with enough of the rows below it to settle what the header leaves open."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from xlsolub.cells import Cell, error_in, is_blank
from xlsolub.messages import Message
from xlsolub.reading.language.bounds import is_unmeasured
from xlsolub.reading.language.headers import UNKNOWN
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import is_not_given, number_in

_ROWS_LOOKED_AT = 2000
_NAMING = ("name", "system", "solvent", "cosolvent", "identifier", "solvent identifier", "form", "variant")


class Table:
    def __init__(self, page: Page, columns: list[TableColumn], rows: Sequence[int], titles: Sequence[str]) -> None:
        self.page, self.columns, self.titles = page, columns, titles
        self.rows, self.all_rows = rows[:_ROWS_LOOKED_AT], rows
        self.notes: list[Message] = []
        self._filled: dict[int, list[Cell]] = {}
        self._values: dict[int, list[float]] = {}

    def of(self, *roles: str) -> list[TableColumn]:
        return [column for column in self.columns if column.header.role in roles]

    def named(self, column: TableColumn) -> str:
        return self.page.column_named(column.index, column.header.text)

    def twins(self, column: TableColumn) -> list[TableColumn]:
        """The column, with those under the same header in the other halves of a folded table."""
        return [other for other in self.columns if other is column or other.header.text == column.header.text != ""]

    def cells(self, column: TableColumn) -> list[Cell]:
        return [self.page.grid[row][column.index] for row in self.rows]

    def filled(self, column: TableColumn) -> list[Cell]:
        """The filled cells of the first rows; or of later ones, for a column that only later systems fill."""
        if column.index not in self._filled:
            cells = [cell for cell in self.cells(column) if not is_blank(cell)]
            later = (self.page.grid[row][column.index] for row in self.all_rows[_ROWS_LOOKED_AT:])
            self._filled[column.index] = cells or [cell for cell in later if not is_blank(cell)][:_ROWS_LOOKED_AT]
        return self._filled[column.index]

    def forget(self, column: TableColumn) -> None:
        """Call this after a column's cells have changed."""
        self._filled.pop(column.index, None)
        self._values.pop(column.index, None)

    def is_empty(self, column: TableColumn) -> bool:
        return not self.filled(column)

    def values(self, column: TableColumn) -> list[float]:
        if column.index not in self._values:
            numbers = map(number_in, self.filled(column))
            self._values[column.index] = [n.value for n in numbers if n and _may_be_unit(n.suffix)]
        return self._values[column.index]

    def texts(self, column: TableColumn) -> list[str]:
        return [cell for cell in self.filled(column) if isinstance(cell, str)]

    def words(self, column: TableColumn) -> set[str]:
        """The texts of a column that holds words and no number."""
        texts, count = set(self.texts(column)), len(self.values(column))
        if 2 * count >= len(self.texts(column)):
            return set()
        words = {text for text in texts if not (is_not_given(text) or is_unmeasured(text) or error_in(text))}
        return words if 2 * count < len(words) else set()

    def takes_set_values(self, column: TableColumn) -> bool:
        """Whether a column looks set and not measured, while one that is not understood may be what was measured."""
        values = [value for twin in self.twins(column) for value in self.values(twin)]
        is_set = 2 * len(set(values)) <= len(values) or {0, 1} <= set(values)
        return is_set and any(self.values(other) for other in self.of(UNKNOWN))

    def is_compressed(self) -> bool:
        """Whether the pressure varies, as it does in CO2 and not in a liquid."""
        pressures = {value for column in self.of("P") if 0 not in self.values(column) for value in self.values(column)}
        return len(pressures) > 1 or any(c.header.role == "P" for column in self.columns for c in column.conditions)

    def keys(self, columns: Iterable[TableColumn]) -> list[Hashable]:
        """What each row holds in some columns. A blank is as above, and each section counts apart."""
        found: list[Hashable] = []
        indices = [column.index for column in columns]
        last: list[str | None] = [None] * len(indices)
        section = 0
        for row, before in zip(self.rows, [0, *self.rows], strict=False):
            section += not all(is_blank(cell) for between in self.page.grid[before + 1 : row] for cell in between)
            cells = (self.page.grid[row][index] for index in indices)
            last = [above if is_blank(cell) else str(cell) for cell, above in zip(cells, last, strict=True)]
            found.append((section, *last))
        return found

    def naming_columns(self) -> list[TableColumn]:
        """The columns that say, or may say, which system a row is of."""
        repeated = (c for c in self.of(UNKNOWN, "sample") if 0 < 2 * len(self.words(c)) <= len(self.rows))
        return [*self.of(*_NAMING), *repeated]

    def varies_in_most(self, column: TableColumn, keys: Sequence[Hashable]) -> bool:
        """Whether a column differs within at least half of the runs of rows that have one key and fill it."""
        found: dict[Hashable, list[float]] = {}
        for key, cell in zip(keys, self.cells(column), strict=True):
            if number := number_in(cell):
                found.setdefault(key, []).append(number.value)
        varied = [len(set(values)) > 1 for values in found.values() if len(values) > 1 and any(values)]
        has_none = any(0 in values and any(values) for values in found.values())  # as a series of cosolvent starts
        return has_none or (any(varied) and 2 * sum(varied) >= len(varied))

    def tells_apart(self, column: TableColumn, keys: Sequence[Hashable]) -> bool:
        """Whether a column differs between rows that have one key."""
        pairs = {(key, str(cell)) for key, cell in zip(keys, self.cells(column), strict=True) if not is_blank(cell)}
        return len(pairs) > len({key for key, _ in pairs})


def set_role(column: TableColumn, role: str) -> None:
    column.header = replace(column.header, role=role)


def _may_be_unit(suffix: str) -> bool:
    return "%" in suffix or (len(suffix) < 8 and "-" not in suffix)
