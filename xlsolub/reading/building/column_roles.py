"""How each column of a page was read, and the options that would say so outright."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from xlsolub.cells import Cell, is_blank
from xlsolub.dataset import FRACTIONS, NOT_UNDERSTOOD, ColumnReading, DataSet, TableReading
from xlsolub.errors import InputError
from xlsolub.properties.concentration import scaled_name
from xlsolub.reading.building.typed_numbers import typed_number
from xlsolub.reading.building.unread_words import may_qualify
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.extras import Extra, text_in
from xlsolub.reading.layout.pairing import Pairing
from xlsolub.reading.layout.points import Layout
from xlsolub.reading.layout.table import Table
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.sources.page import Page, column_letters
from xlsolub.units.numbers import number_in

_ROLES = {
    "T": "temperature", "P": "pressure", SOLUBILITY: "solubility", "u": "uncertainty", "rho": "density",
    COMPOSITION: "solvent fraction", FRACTION: "fraction", "name": "solute", "Mw": "molar mass", "Tm": "melting point",
    "Hfus": "enthalpy of fusion", "form": "solid form", "source": "laboratory", "use": "use or exclude",
    "exclude": "use or exclude", "status": "bound or measured", "unit": "unit or scale",
}  # fmt: skip
_NUMERIC = ("T", "P", SOLUBILITY, "u", "rho", COMPOSITION, FRACTION, "Mw", "Tm", "Hfus")
_OPTIONS = ("T", "P", "u", "rho", "name", "system", "cosolvent", "Mw", "source", "use", "exclude")
_STANDARD = {"T": "K", "P": "bar"}
_MOST_TABLES, _SETS_LOOKED_AT = 12, 50


def _unit(header: Header, unit: str | None) -> str:
    if header.role == "Mw":
        return "g/mol" if header.power == 1 else "kg/mol"
    if header.role == "Hfus" or not unit:
        return unit or ("%" if header.parts == 0.01 else "")
    sign = "-" if header.log < 0 else ""
    logarithm = f"{sign}{'ln' if abs(header.log) == 1 else 'log10'} " if header.log else ""
    return logarithm + scaled_name(unit, header.factor)


class _TableReader:
    def __init__(
        self, layout: Layout, table: Table, overrides: Overrides, sets: Sequence[DataSet], parting: Collection[Extra]
    ) -> None:
        self.page, self.table, self.overrides, self.sets = layout.page, table, overrides, sets[:_SETS_LOOKED_AT]
        self.series: Sequence[Pairing] = layout.series.get(table, ())
        self.parting = {extra.column for extra in parting}
        self.used = {c for one in self.series for c in (one.column, *one.partners.values(), *one.fallbacks)}

    def _point(self, row: int, column: TableColumn) -> tuple[DataSet, int] | None:
        """The set and the point that a cell went to."""
        own = next((one.column for one in self.series if column in (one.column, *one.partners.values())), column)
        for data in self.sets:
            for index in np.flatnonzero(data.rows == self.page.row_number(row, own.index)).tolist():
                if not data.cells or data.cells[index] == self.page.address(row, own.index):
                    return data, index
        return None

    def _first(self, column: TableColumn) -> HeadedCell:
        grid, header = self.page.grid, self.overrides.with_unit(column.header)
        row = next((row for row in self.table.all_rows if not is_blank(grid[row][column.index])), None)
        if row is None:
            return HeadedCell(None, 0, column.index, header)
        if any(column.qualifiers):
            unit, scale = (grid[row][own.index] if own else None for own in column.qualifiers)
            header = self.overrides.with_unit(column.header_with(unit, scale))
        return HeadedCell(grid[row][column.index], row, column.index, header)

    def _role(self, column: TableColumn) -> str:
        header = column.header
        if column in self.parting:
            return _ROLES["form"] if header.role == "form" else "separates the sets"
        if "dropped" in header.tags:
            return "ignored, as asked"
        if header.role in (UNKNOWN, IGNORED):
            known = {"calculated": "calculated, not used", "alias": "repeats another column"}
            usual = "not used" if header.role else NOT_UNDERSTOOD
            return next((text for tag, text in known.items() if tag in header.tags), usual)
        is_unused = self.series and column not in self.used and header.role not in ("unit", "form")
        return f"{_ROLES.get(header.role, header.role)}{', not used' if is_unused else ''}"

    def _fraction(self, column: TableColumn) -> str | None:
        """Which of the data's fractions a column became, by its values."""
        cells = ((row, number_in(self.page.grid[row][column.index])) for row in self.table.rows[:12])
        pairs = [(n.value * column.header.factor, at) for row, n in cells if n and (at := self._point(row, column))]
        if pairs and "x_cosolvent" in pairs[0][1][0].columns:
            return "x_cosolvent"
        for name in FRACTIONS if pairs else ():
            if all(name in data.columns and abs(data.columns[name][i] - share) < 0.006 for share, (data, i) in pairs):
                return name
        return f"f{column.header.index}" if not self.sets and column.header.symbol == "f" else None

    def _column(self, column: TableColumn) -> ColumnReading:
        entry = self._first(column)
        header, role, notes = entry.header, self._role(column), []
        is_read = header.role in _NUMERIC and (column in self.used or not self.series)
        first: Cell = entry.cell if isinstance(entry.cell, str | int | float) or not entry.cell else str(entry.cell)
        unit = _unit(header, header.unit) if is_read else ""
        if is_read and (number := _number(self.page, entry)) is not None:
            first = number
        if is_read and header.role in ("T", "P", SOLUBILITY) and (point := self._point(entry.row, column)):
            data, index = point
            name = data.symbol if header.role == SOLUBILITY else header.role
            if name in data.columns:
                if not header.unit:
                    typed = data.table_units.get("y" if header.role == SOLUBILITY else name, "")
                    unit = _unit(header, data.unit) if header.role == SOLUBILITY else typed
                    notes.append(
                        "unit from the cell" if getattr(number_in(entry.cell), "suffix", "") else "unit assumed"
                    )
                if data.columns[name][index] != first:
                    notes.append(f"= {data.columns[name][index]:.6g} {_STANDARD.get(name, data.unit)}")
        if header.role == COMPOSITION and is_read:
            notes.append(self._fraction(column) or "")
        notes += [f"{_ROLES.get(own.header.role, own.header.role)} {_stated(own)}" for own in column.conditions]
        notes += [one.label for one in self.series if one.column is column]
        page, text = self.page, " ".join(column.texts) or column.header.text
        place = page.columns([column.index]) if page.transposed else column_letters(page.left + column.index)
        return ColumnReading(place, text, role, unit, first, "; ".join(filter(None, (*notes, header.problem))))

    def _unit_varies(self, column: TableColumn) -> bool:
        return any(len(set(map(str, self.table.filled(own)))) > 1 for own in column.qualifiers if own)

    def columns(self) -> dict[TableColumn, ColumnReading]:
        shown = (column for column in self.table.columns if column.texts or not self.table.is_empty(column))
        return {column: self._column(column) for column in shown}

    def options(self, read: dict[TableColumn, ColumnReading]) -> Iterator[tuple[str, str]]:
        """An option names one column, so a role that has several, as in a matrix, gets only its unit."""
        by_option: dict[str, list[TableColumn]] = {}
        symbol = self.sets[0].symbol if self.sets else "y"
        for column in read:
            role = column.header.role
            name = {SOLUBILITY: symbol, COMPOSITION: role == COMPOSITION and self._fraction(column)}.get(role)
            if (column in self.used or not self.series) and (name := name or (role if role in _OPTIONS else None)):
                by_option.setdefault(name, []).append(column)
        solvents = self.table.of("solvent")
        for name, columns in (by_option | ({"solvent": solvents} if solvents else {})).items():
            if len(columns) == 1:
                yield f"{name}_column", option_value(self.page, self.table.columns, columns[0])
            units = {"" if self._unit_varies(column) else read[column].unit for column in columns}
            if name in ("T", "P", symbol, "f1", "x_cosolvent") and len(units) == 1 and (unit := units.pop()):
                yield f"{name}_unit", unit
        unused = [
            column
            for column, shown in read.items()
            if (shown.role == NOT_UNDERSTOOD or shown.role.endswith(("not used", "as asked")))
            and not may_qualify(self.table, column)
        ]
        if unused and self.series:
            yield "ignore_columns", ", ".join(option_value(self.page, self.table.columns, column) for column in unused)


def _number(page: Page, entry: HeadedCell) -> float | None:
    try:
        return typed_number(page, entry)
    except InputError:
        return None


def _stated(entry: HeadedCell) -> str:
    return f"{text_in(entry.cell)} {entry.header.unit or ''}".strip()


def _constants(layout: Layout) -> Iterator[ColumnReading]:
    """What the first point takes from a title, a section's row, a side panel or the sheet's name."""
    tabled = {row for band in layout.bands for row in band}
    beside = {place[:2] for line in layout.page.beside for place in line}
    for name, entry in layout.points[0].items() if layout.points else ():
        is_apart = entry[1:3] in beside or not (entry.row in tabled or entry.row in layout.tables[0].all_rows)
        if entry.header.role and is_apart and name != "column":
            header, number = entry.header, number_in(entry.cell) if entry.header.role in _NUMERIC else None
            place = layout.page.address(entry.row, entry.column) if entry.row >= 0 else "the sheet's name"
            role, first = _ROLES.get(header.role, header.role), number.value if number else str(entry.cell)
            yield ColumnReading(place, header.text, role, _unit(header, header.unit), first, "for many points")


def table_reading(
    layout: Layout, overrides: Overrides, sets: Sequence[DataSet] = (), parting: Collection[Extra] = ()
) -> TableReading:
    """As much as was understood, also of a page that was refused."""
    tables = layout.tables[:_MOST_TABLES] or ([layout.first_table] if layout.first_table else [])
    readers = [_TableReader(layout, table, overrides, sets, parting) for table in tables]
    read = [reader.columns() for reader in readers]
    options = [list(reader.options(own)) for reader, own in zip(readers, read, strict=True)]
    shared = tuple(pair for own in options[:1] for pair in own if all(pair in other for other in options))
    columns = {one[:4]: one for own in reversed(read) for one in own.values()}
    in_order = dict.fromkeys(columns[one[:4]] for own in read for one in own.values())
    return TableReading((*in_order, *_constants(layout)), shared, layout.page.sheet)
