"""From a page of cells to points, whatever the layout."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from xlsolub.cells import Cell, error_in, is_blank
from xlsolub.errors import InputError
from xlsolub.reading.building.solubility import speaks_of_scale
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.conditions import HeadedCell, conditions_in
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.language.numbers import is_not_given, number_in
from xlsolub.reading.language.solvent_names import CO2
from xlsolub.reading.language.spelling import key, quoted
from xlsolub.reading.layout.blocks import Block, find_blocks
from xlsolub.reading.layout.columns import TableColumn, read_columns
from xlsolub.reading.layout.context import Context
from xlsolub.reading.layout.pairing import PairedColumns, Pairing, slot
from xlsolub.reading.layout.rows import filled, refuse_garbled
from xlsolub.reading.limits import check_points
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.sources.page import Page

Point = dict[str, HeadedCell]
_DITTO = ('"', "''", "〃", "”", "“", "„", "ditto", "do.", "idem")
_NEVER_REPEATED = ("u", "remark")
_MOST_NOTES = 40
_GAUGE = re.compile(r"(?i)\b((are|is|as|in) gauge|gauge pressures?|barg|psig)\b")


class NoTableError(InputError):
    """A page holds nothing that looks like solubilities."""


@dataclass
class Layout:
    """What a page holds: points not yet converted, and what else was seen."""

    page: Page
    points: list[Point] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    prose: list[tuple[int, str]] = field(default_factory=list)  # titles and footnotes, by row
    unknown: list[str] = field(default_factory=list)  # headers that were not understood
    tables: int = 0

    @cached_property
    def names_co2(self) -> bool:
        return any(CO2.search(text) for _, text in self.prose)

    @cached_property
    def gauge_in_prose(self) -> tuple[int, str] | None:
        return next(((row, text) for row, text in self.prose if _GAUGE.search(text)), None)

    @cached_property
    def scale_in_prose(self) -> tuple[int, str] | None:
        return next(((row, text) for row, text in self.prose if speaks_of_scale(text)), None)


def _is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _DITTO


def _given_once(page: Page, column: TableColumn, rows: Sequence[int]) -> bool:
    """Whether a column gives its value once for each run of rows, so that a blank means 'as above'."""
    cells = [page.grid[row][column.index] for row in rows]
    blanks = sum(map(is_blank, cells))
    if not blanks or any(a == b and not is_blank(a) for a, b in pairwise(cells)):
        return False
    return 3 * blanks >= len(cells) or column.header.role not in ("T", "P", "rho", COMPOSITION)


class _Reader:
    def __init__(self, page: Page, overrides: Overrides) -> None:
        self.page, self.overrides = page, overrides
        self.layout = Layout(page)
        self.context = Context(page, self.layout.prose)
        self.left_out: list[int] = []
        self.seen: list[TableColumn] = []

    def read(self) -> Layout:
        for block in find_blocks(self.page, self.overrides):
            self._read_block(block)
        layout = self.layout
        if not layout.points:
            raise self._nothing_found()
        self.context.complete(layout.points)
        layout.notes[:] = list(dict.fromkeys(layout.notes))[:_MOST_NOTES]
        if self.left_out:
            layout.notes.append(f"Left out, as not part of the table of points: {self.page.rows(self.left_out)}.")
        return layout

    def _nothing_found(self) -> InputError:
        headers = ", ".join(quoted(column.header.text) for column in self.seen[:12] if column.header.text)
        if any(column.header.role == SOLUBILITY for column in self.seen):
            return NoTableError(f"There are no points under the headers {headers}.")
        if headers:
            return NoTableError(
                f"No column is headed as a measured solubility; the headers are {headers}. "
                "Head it y, x or 'Solubility (g/L)', or name it with y_column."
            )
        return NoTableError(
            "No header row was found above the numbers. Name the columns with their units, such as T (K), P (bar) "
            "and y; or for liquids w1, T (K) and x."
        )

    def _read_block(self, block: Block) -> None:
        page, first = self.page, block.stretches[0]
        above = [row for row in first.text if row not in block.band and row < block.anchor]
        titles = [conditions_in(str(cell))[1] for row in above[-10:] for _, cell in filled(page.grid[row])[:1]]
        rows = [row for row in block.rows if not self._is_summary(row)]
        series: list[Pairing] = []
        if block.band or (self.overrides.columns and not self.layout.tables):
            columns = read_columns(page, block.band, block.anchor, titles, self.overrides)
            table = PairedColumns(page, columns, rows, titles)
            series, self.seen = table.series(), self.seen or columns
            unknown = (column.header.text for column in table.of(UNKNOWN, "sample") if series and column.header.text)
            self.layout.unknown = list(dict.fromkeys([*self.layout.unknown[:20], *unknown]))
        if not series:
            self.left_out += block.rows
            for stretch in block.stretches:
                self.context.take([row for row in stretch.text if row not in block.band], block.anchor)
            return
        if not {"name", "system", "cosolvent", "solvent0"} & set(series[0].partners):
            check_points(max(len(stretch.numbers) for stretch in block.stretches))
        self.layout.tables += 1
        self.context.start_table([page.grid[row] for row in block.band], above)
        self.left_out += set(block.rows) - set(rows)
        self.layout.notes += [note for one in series[:2] for note in one.notes]
        partners = {column for one in series for name, column in one.partners.items() if name not in _NEVER_REPEATED}
        once = {column for column in partners if _given_once(page, column, rows)}
        carried: dict[Pairing, Point] = {one: {} for one in series}
        kept = set(rows)
        for stretch in block.stretches:
            text = [row for row in stretch.text if row not in block.band]
            if stretch is not first:
                refuse_garbled(page, text, series[0].column.index, bool(stretch.numbers))
            self.context.take(text, block.anchor, bool(stretch.numbers))
            numbers = [row for row in stretch.numbers if row in kept]
            for one in series:
                self._read_series(one, numbers, once, carried[one], len(series) > 1)
        for column in sorted(once, key=lambda column: column.index):
            if column.header.role in ("T", "P", COMPOSITION):
                self.layout.notes.append(f"Blank cells under {quoted(column.header.text)} took the value above them.")

    def _header(self, column: TableColumn) -> Header:
        header = self.overrides.with_unit(column.header)
        # Two tables that name no unit need not share one.
        return header if header.unit else replace(header, tags=header.tags | {f"table {self.layout.tables}"})

    def _is_summary(self, row: int) -> bool:
        first = next(cell for cell in self.page.grid[row] if not is_blank(cell))
        return isinstance(first, str) and not first[0].isdigit() and bool(vocabulary.SUMMARY.fullmatch(key(first)))

    def _constants(self, series: Pairing, header: Header) -> Point:
        """What the titles, section rows and header give for every point of a column."""
        constants = self.context.at(series.column.index)
        counts = Counter[str]()
        for entry in series.column.conditions:
            name = slot(entry.header, counts[entry.header.role])
            if name not in constants or constants[name].row < entry.row:
                constants[name] = entry
            counts[entry.header.role] += 1
        if series.label:
            constants["column"] = HeadedCell(series.label, 0, series.column.index, header)
        return {name: e._replace(header=self.overrides.with_unit(e.header)) for name, e in constants.items()}

    def _entry(self, column: TableColumn, row: int, header: Header) -> HeadedCell:
        cells = self.page.grid[row]
        if column.unit_column is not None:
            header = self.overrides.with_unit(column.header_in(cells))
        return HeadedCell(cells[column.index], row, column.index, header)

    def _read_series(
        self, series: Pairing, rows: list[int], once: set[TableColumn], carried: Point, shared: bool
    ) -> None:
        header = self.overrides.with_unit(series.column.header)
        constants = self._constants(series, header)
        partners = [(name, column, self._header(column)) for name, column in series.partners.items()]
        if shared:
            header = replace(header, tags=header.tags | {"shared"})
        for row in rows:
            point = {**constants, SOLUBILITY: self._entry(series.column, row, header)}
            for name, column, partner in partners:
                entry = self._entry(column, row, partner)
                if not (is_blank(entry.cell) or _is_ditto(entry.cell)):
                    point[name] = carried[name] = entry
                elif name in carried and (column in once or _is_ditto(entry.cell)):
                    point[name] = carried[name]
                elif name not in constants:
                    point[name] = entry._replace(cell=None)
            own = point[SOLUBILITY].cell
            if not (is_blank(own) or is_not_given(own)) or self._is_missing_point(series, row, once, shared):
                self.layout.points.append(point)

    def _is_missing_point(self, series: Pairing, row: int, once: set[TableColumn], shared: bool) -> bool:
        """Whether a row with no solubility gives a state for one. A row that only starts a run of one T does not."""
        cells = self.page.grid[row]
        states = [cells[c.index] for name, c in series.partners.items() if name in ("T", "P", f"{COMPOSITION}0")]
        if not any(number_in(cell) or error_in(cell) for cell in states):
            self.left_out += [] if shared else [row]
            return False
        if not shared:
            self.context.refuse_bare_temperature(row)
        return any(column not in once and not is_blank(cells[column.index]) for column in series.partners.values())


def read_layout(page: Page, overrides: Overrides) -> Layout:
    return _Reader(page, overrides).read()
