"""The sheets of .xlsx, .xlsm, .xls, .xlsb and .ods files."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from xlsolub.cells import Grid, is_blank
from xlsolub.errors import CellError, InputError, suggestion
from xlsolub.notes import noted
from xlsolub.reading.limits import check_cells, check_size
from xlsolub.reading.sources.packages import Area, Package, xls_errors
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import lone_number
from xlsolub.units.spelling import key, quoted

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TABLE_NAME, MW_NAME = "xlsolub_data", "xlsolub_mw"
SCREEN_NAME, POOLED_NAME = "xlsolub_screen", "xlsolub_pooled"  # areas that are read only if their sheet is asked for
_REPORT_DATA = "Data and calculated values"
_REPORT_SHEETS = re.compile(
    r"(Summary|Charts|Ranking|Constants|Calculator( grid)?|All models|Chart data|Equation|Extraction|Crystallisation"
    r"|Plant|Ternary diagram|Correlation|Model constants|Calculated|Dissolution)( \d+)?"
)


def _has_stem(name: str, stem: str) -> bool:
    """Whether a defined name is the stem itself, or has a suffix as xlsolub_data_liquid does."""
    return name == stem or name.startswith(f"{stem}_")


def _without_unsaved_remarks(grid: Grid) -> Grid:
    """A template's remarks are formulas, which lose their values when a program such as openpyxl saves it."""
    pairs = (zip_longest(row, grid[0]) for row in grid)
    return [[None if top == "Remark" and isinstance(cell, CellError) else cell for cell, top in row] for row in pairs]


class _Workbook:
    def __init__(self, raw: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.package = None
        if raw.startswith(ZIP):
            archive = zipfile.ZipFile(io.BytesIO(raw))
            check_size(sum(member.file_size for member in archive.infolist()), "The workbook")
            self.package = Package(archive)
        elif "EncryptedPackage".encode("utf-16-le") in raw:
            raise InputError("The workbook is protected by a password. Save a copy without one.")
        self.book: Any = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        every = self.book.sheets_metadata
        self.sheets = [sheet.name for sheet in every if sheet.typ == SheetTypeEnum.WorkSheet]
        self.visible = [s.name for s in every if s.name in self.sheets and s.visible == SheetVisibleEnum.Visible]
        self._xls_errors = {} if self.package else dict(zip((s.name for s in every), xls_errors(raw), strict=False))
        self._grids: dict[str, Grid] = {}
        self._cells = 0

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            # Calamine reads errors, and formulas that were never calculated, as blanks.
            faults = self.package.faults(name) if self.package else self._xls_errors.get(name, {})
            sheet = self.book.get_sheet_by_name(name, load_merged_cells=False)
            self._cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            check_cells(self._cells, "The workbook")
            grid = sheet.to_python(skip_empty_area=False)
            for (row, column), fault in faults.items():
                grid += [[] for _ in range(row + 1 - len(grid))]
                grid[row] += [None] * (column + 1 - len(grid[row]))
                grid[row][column] = fault
            self._grids[name] = grid
        return self._grids[name]

    def cut(self, area: Area) -> Grid:
        return [row[area.left : area.right + 1] for row in self.grid(area.sheet)[area.top : area.bottom + 1]]

    def names(self) -> list[tuple[str, Area]]:
        found = self.package.names() if self.package else []
        return [(name.lower(), area) for name, area in found if area.sheet in self.sheets]

    def molar_mass(self, sheet: str, shared: bool) -> dict[str, object]:
        names = self.names()
        areas = [area for name, area in names if name == MW_NAME]
        own = [area for name, area in names if _has_stem(name, MW_NAME) and area.sheet == sheet]
        for area in own or (areas if shared and len(areas) == 1 else []):
            if cells := [cell for row in self.cut(area) for cell in row if not is_blank(cell)]:
                Mw = lone_number(cells[0])
                if Mw is None or Mw < 2:
                    place = Page([], top=area.top, left=area.left).address(0, 0)
                    raise InputError(
                        f"In cell {place} of sheet {area.sheet!r}, {quoted(cells[0])} is not a molar mass."
                    )
                return {"Mw": Mw}
        return {}

    def named_tables(self, *also: str) -> Iterator[tuple[str, Page]]:
        names = self.names()
        tables = [(name, area) for name, area in names if _has_stem(name, TABLE_NAME) or name in also]
        # A molar mass that stands beside one table is not another's.
        shared = not {area.sheet for name, area in names if name == MW_NAME} & {area.sheet for _, area in tables}
        for name, area in sorted(tables, key=lambda table: table[0] != TABLE_NAME):
            known, grid = self.molar_mass(area.sheet, shared), _without_unsaved_remarks(self.cut(area))
            page = Page(grid, area.sheet, area.top, area.left, area.sheet, known)
            below = self.cut(area._replace(top=area.bottom + 1, bottom=area.bottom + 1))
            if below and sum(lone_number(cell) is not None for cell in below[0]) > 1:
                page.notes.append(
                    noted(f"Row {area.bottom + 2} holds numbers below the range {name}; it was not read.")
                )
            yield name, page

    def pages(self, wanted: str | None) -> list[Page]:
        tables = list(self.named_tables() if wanted is None else self.named_tables(SCREEN_NAME, POOLED_NAME))
        if len({page.sheet for _, page in tables}) < len(tables):
            tables = [(name, replace(page, label=name.removeprefix(f"{TABLE_NAME}_"))) for name, page in tables]
        if wanted is None and tables:
            return [page for _, page in tables]
        if wanted is None:
            names = self.visible or self.sheets
            data = [name for name in names if re.fullmatch(r"Data( \d+)?", name)]
            if any(cell == _REPORT_DATA for name in data for row in self.grid(name)[:1] for cell in row):
                names = [name for name in names if not _REPORT_SHEETS.fullmatch(name)]
        else:
            by_name = [page for name, page in tables if key(wanted) in (name, name.removeprefix(f"{TABLE_NAME}_"))]
            if chosen := [page for _, page in tables if key(page.sheet) == key(wanted)] or by_name:
                return chosen
            names = [name for name in self.sheets if key(name) == key(wanted)]
            if not names:
                listed = ", ".join(map(repr, self.sheets[:20]))
                hint = suggestion(wanted, self.sheets)
                raise InputError(f"The workbook has no sheet {quoted(wanted)}.{hint} It has {listed}.")
        return [Page(self.grid(name), name, label=name, known=self.molar_mass(name, len(names) == 1)) for name in names]


def workbook_pages(raw: bytes, sheet: str | None) -> list[Page]:
    try:
        return _Workbook(raw).pages(sheet)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is no Exception
        raise InputError(
            f"The file is damaged, or is not a workbook ({str(error)[:80]}). Open it and save it again as .xlsx."
        ) from error
