"""From a page of cells to points, whatever the layout."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from xlsolub.cells import error_in, is_blank
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.language.conditions import HeadedCell, conditions_in, labelled_values
from xlsolub.reading.language.headers import COMPOSITION, CONSTANTS, IGNORED, SOLUBILITY, Header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.blocks import Block, find_blocks
from xlsolub.reading.layout.choices import apply_choices
from xlsolub.reading.layout.columns import TableColumn, read_columns
from xlsolub.reading.layout.context import Context
from xlsolub.reading.layout.extras import Extra
from xlsolub.reading.layout.fill_down import given_once, is_ditto, rows_left_out, without_footers
from xlsolub.reading.layout.pairing import PairedColumns, Pairing, slot
from xlsolub.reading.layout.points import EXCLUDED, Layout, Point
from xlsolub.reading.layout.roles import settle_roles
from xlsolub.reading.layout.rows import filled, refuse_garbled
from xlsolub.reading.layout.text_columns import take_stated_unit
from xlsolub.reading.limits import check_points
from xlsolub.reading.overrides import Overrides
from xlsolub.units.numbers import is_not_given, number_in
from xlsolub.units.spelling import quoted, tidy
from xlsolub.units.words import CARBON_DIOXIDE

_SWITCHES = ("use", "exclude")
_NEVER_REPEATED = ("u", "remark", "status", *_SWITCHES)
_NAMING = ("name", "system", "cosolvent", "solvent0")
_MOST_NOTES = 40


class NoTableError(InputError):
    """A page holds nothing that looks like solubilities."""


class NoSolubilityError(NoTableError):
    """The page has a table with headers, so its error says more than another page's would."""


class _SeriesReader:
    """Reads the points of one column of solubilities, section by section."""

    def __init__(self, reader: "_Reader", table: PairedColumns, series: Pairing, shared: bool) -> None:
        self.reader, self.page, self.series, self.shared = reader, reader.page, series, shared
        self.overrides, partners = reader.overrides, series.partners
        self.once = {c for name, c in partners.items() if name not in _NEVER_REPEATED and reader.given_once(table, c)}
        self.switches = {c: rows_left_out(table, c) for name, c in partners.items() if name in _SWITCHES}
        self.extras = {name: reader.extra(table, column) for name, column in series.extras.items()}
        self.partners = [(name, column, self._header(column)) for name, column in partners.items()]
        self.header = self._solubility_header(series.column)
        self.fallbacks = [(column, self._solubility_header(column)) for column in series.fallbacks]
        self.carried: dict[str, HeadedCell] = {}
        self.table = table
        self._headers: dict[tuple[TableColumn, str, str], Header] = {}

    def _solubility_header(self, column: TableColumn) -> Header:
        header = self.overrides.with_unit(column.header)
        return replace(header, tags=header.tags | {"shared"}) if self.shared else header

    def _header(self, column: TableColumn) -> Header:
        header = self.overrides.with_unit(column.header)
        # Two tables that name no unit need not share one.
        return (
            header if header.unit else replace(header, tags=header.tags | {f"table {len(self.reader.layout.tables)}"})
        )

    def _constants(self, rows: Sequence[int]) -> dict[str, HeadedCell]:
        """What the titles, section rows and header give for every point of a column."""
        column = self.series.column
        context = self.reader.context
        constants = context.at(max(column.index, self.series.reach))
        counts = Counter[str]()
        for entry in column.conditions:
            name = slot(entry.header, counts[entry.header.role])
            if name not in constants or constants[name].row < entry.row:
                constants[name] = entry
            counts[entry.header.role] += 1
        constants = context.beside(rows) | constants
        if self.series.label:
            constants["column"] = HeadedCell(self.series.label, 0, column.index, Header(""))
        return {name: e._replace(header=self.overrides.with_unit(e.header)) for name, e in constants.items()}

    def _entry(self, column: TableColumn, row: int, header: Header) -> HeadedCell:
        cells = self.page.grid[row]
        if column.unit_column or column.scale_column:
            unit, scale = (self.reader.extra(self.table, own).cell(row) if own else None for own in column.qualifiers)
            if (column, str(unit), str(scale)) not in self._headers:
                self._headers[column, str(unit), str(scale)] = self.overrides.with_unit(column.header_with(unit, scale))
            header = self._headers[column, str(unit), str(scale)]
        return HeadedCell(cells[column.index], row, column.index, header)

    def _point(self, row: int, constants: dict[str, HeadedCell]) -> Point:
        point, carried = Point(constants), self.carried
        point.extras = self.extras
        point[SOLUBILITY] = self._entry(self.series.column, row, self.header)
        for name, column, header in self.partners:
            entry = self._entry(column, row, header)
            if not (is_blank(entry.cell) or is_ditto(entry.cell)):
                if name == "name" and name in carried and carried[name].cell != entry.cell:
                    for constant in CONSTANTS:
                        carried.pop(constant, None)
                point[name] = carried[name] = entry
            elif name in carried and (column in self.once or is_ditto(entry.cell)):
                point[name] = carried[name]
            elif name not in constants:
                point[name] = entry._replace(cell=None)
        for column, rows in self.switches.items():
            if row in rows:
                point[EXCLUDED] = self._entry(column, row, replace(column.header, problem=rows[row]))
        return point

    def read(self, rows: Sequence[int]) -> None:
        constants = self._constants(rows) if rows else {}
        for row in rows:
            point = self._point(row, constants)
            own = point[SOLUBILITY].cell
            if is_blank(own) or is_not_given(own):
                if not self._is_missing_point(row):
                    continue
                fallbacks = (self._entry(column, row, header) for column, header in self.fallbacks)
                if fallback := next((entry for entry in fallbacks if number_in(entry.cell)), None):
                    point["fallback"] = fallback
            self.reader.layout.points.append(point)

    def _is_missing_point(self, row: int) -> bool:
        """Whether a row with no solubility gives a state for one. A row that only starts a run of one T does not."""
        cells, partners = self.page.grid[row], self.series.partners
        states = [cells[c.index] for name, c in partners.items() if name in ("T", "P", f"{COMPOSITION}0")]
        if not any(number_in(cell) or error_in(cell) for cell in states):
            return not self.shared and "solvent0" in partners and is_not_given(cells[self.series.column.index])
        if not self.shared:
            self.reader.context.refuse_bare_temperature(row)
        return any(column not in self.once and not is_blank(cells[column.index]) for column in partners.values())


class _Reader:
    def __init__(self, layout: Layout, overrides: Overrides) -> None:
        self.page, self.overrides, self.layout = layout.page, overrides, layout
        self.context = Context(layout.page, layout.prose)
        self._once: dict[TableColumn, bool] = {}
        self._extras: dict[TableColumn, Extra] = {}

    def given_once(self, table: PairedColumns, column: TableColumn) -> bool:
        if column not in self._once:
            self._once[column] = given_once(table, column)
        return self._once[column]

    def extra(self, table: PairedColumns, column: TableColumn) -> Extra:
        if column not in self._extras:
            starts_filled = bool(table.rows) and not is_blank(self.page.grid[table.rows[0]][column.index])
            self._extras[column] = Extra(table, column, starts_filled and self.given_once(table, column))
        return self._extras[column]

    def read(self) -> None:
        for block in find_blocks(self.page, self.overrides):
            self._read_block(block)
        layout = self.layout
        if not layout.points:
            raise self._nothing_found()
        self.context.complete(layout.points)
        layout.notes[:] = list(dict.fromkeys(layout.notes))[:_MOST_NOTES]

    def _nothing_found(self) -> InputError:
        seen = self.layout.first_table.columns if self.layout.first_table else []
        headers = ", ".join(quoted(column.header.text) for column in seen[:12] if column.header.text)
        if any(column.header.role == SOLUBILITY for column in seen):
            return NoSolubilityError(f"There are no points under the headers {headers}.")
        own = (column.header for column in seen if column.header.role == IGNORED and column.header.unit)
        if of_co2 := next((header.text for header in own if CARBON_DIOXIDE.search(tidy(header.text))), None):
            return NoSolubilityError(
                f"{quoted(of_co2)} is about CO2 itself, and no column gives a solubility in it; the headers are "
                f"{headers}. CO2 that dissolves in a liquid cannot be fitted. Otherwise, name the column with y_column."
            )
        if headers:
            return NoSolubilityError(
                f"No column is headed as a measured solubility; the headers are {headers}. "
                "Head it y, x or 'Solubility (g/L)', or name it with y_column."
            )
        top = next((cells for cells in map(filled, self.page.grid) if len(cells) > 1), [])
        words = ", ".join(quoted(cell) for _, cell in top[:12] if not number_in(cell))
        return NoTableError(
            f"No header row was found above the numbers{f' (not understood: {words})' if words else ''}. Name the "
            "columns with their units, such as T (K), P (bar) and y; or for liquids w1, T (K) and x. Or say which they "
            "are, as with T_column=A; y_column=C."
        )

    def _table(self, block: Block, above: Sequence[int]) -> PairedColumns:
        page = self.page
        titles = [conditions_in(str(cell))[1] for row in above[-10:] for _, cell in filled(page.grid[row])[:1]]
        columns = read_columns(page, block.band, block.anchor, titles, partial(apply_choices, page, self.overrides))
        notes: list[Message] = []
        table = PairedColumns(page, columns, without_footers(page, block.rows, columns, notes), titles)
        table.notes += notes
        self.layout.first_table = self.layout.first_table or table
        settle_roles(table, "x_cosolvent" in self.overrides.columns)
        lines = [[(row, *at) for at in filled(page.grid[row])] for row in above[-10:]]
        self.layout.understood |= take_stated_unit(table, [*page.beside, *lines])
        return table

    def _read_block(self, block: Block) -> None:
        layout, first = self.layout, block.sections[0]
        above = [row for row in first.text if row not in block.band and row < block.anchor]
        table = self._table(block, above) if block.band or (self.overrides.columns and not layout.tables) else None
        series = table.series() if table else []
        if not (table and series):
            for section in block.sections:
                self.context.take([row for row in section.text if row not in block.band], block.anchor)
            return
        if not (set(_NAMING) & set(series[0].partners) or series[0].extras):
            check_points(max(len(section.numbers) for section in block.sections))
        layout.tables.append(table)
        layout.series[table] = series
        layout.bands.append(block.band)
        self.context.start_table([self.page.grid[row] for row in block.band], above)
        readers = [_SeriesReader(self, table, one, len(series) > 1) for one in series]
        layout.notes += [*table.notes, *(note for one in series[:2] for note in one.notes)]
        kept = set(table.all_rows)
        for section in block.sections:
            text = [row for row in section.text if row not in block.band]
            empty = {row for row in text if row > block.anchor and self._is_empty_point(row, readers[0])}
            layout.left_out += empty
            text = [row for row in text if row not in empty]
            if section is not first:
                refuse_garbled(self.page, text, series[0].column.index, bool(section.numbers))
            self.context.take(text, block.anchor, bool(section.numbers))
            numbers = [row for row in section.numbers if row in kept]
            for reader in readers:
                reader.read(numbers)
        for column in sorted(set().union(*(reader.once for reader in readers)), key=lambda column: column.index):
            is_screen = column.header.role == "solvent" and "T" not in layout.points[-1] if layout.points else False
            if column.header.role in ("T", "P", COMPOSITION) or is_screen:
                layout.notes.append(noted(f"Blank cells under {quoted(column.header.text)} took the value above them."))

    def _is_empty_point(self, row: int, reader: _SeriesReader) -> bool:
        """Whether a row of text is a point with no numbers, such as 'aspirin | water | -', and heads no section."""
        cells, partners = self.page.grid[row], reader.series.partners
        present = filled(cells)
        if labelled_values(cells, row) or any(conditions_in(str(cell))[0] for _, cell in present):
            return False
        naming = [partners[name] for name in _NAMING if name in partners and partners[name] not in reader.once]
        own = [column for column in naming if not is_blank(cells[column.index])]
        in_its_column = any(c.header.role == "solvent" and is_solvent(str(cells[c.index])) for c in own)
        return bool(own) and (len(present) > 1 or in_its_column)


def read_layout(layout: Layout, overrides: Overrides) -> None:
    """Fill a page's empty layout. After a refusal it holds as much as was understood."""
    _Reader(layout, overrides).read()
