"""Pages in which a cell that is formatted as per cent reads as it is shown: 5%, and not the 0.05 that it holds."""

import io
import zipfile
from dataclasses import replace
from typing import NamedTuple

from xlsolub.cells import Cell
from xlsolub.reading.sources.loading import as_path, block_page, file_bytes, file_pages
from xlsolub.reading.sources.packages import Package
from xlsolub.reading.sources.page import Page
from xlsolub.reading.sources.spreadsheets import COMPOUND_FILE, ZIP


class ShownPage(NamedTuple):
    page: Page
    has_formats: bool  # if not, as in a range or an .xls file, any number may be formatted as per cent


def _as_shown(page: Page, package: Package) -> ShownPage:
    cells = package.per_cent_cells(page.sheet or "")

    def shown(row: int, column: int, cell: Cell) -> Cell:
        if isinstance(cell, int | float) and cells and (page.top + row, page.left + column) in cells:
            return f"{100 * cell:.12g}%"
        return cell

    grid = [[shown(row, column, cell) for column, cell in enumerate(line)] for row, line in enumerate(page.grid)]
    return ShownPage(replace(page, grid=grid), cells is not None)


def shown_pages(source: object, sheet: str | None, origin: str | None = None) -> list[ShownPage]:
    if (path := as_path(source)) is None:
        return [ShownPage(block_page(source, sheet, origin), isinstance(source, str))]
    pages = file_pages(raw := file_bytes(path), sheet)
    if not raw.startswith(ZIP):
        return [ShownPage(page, not raw.startswith(COMPOUND_FILE)) for page in pages]
    package = Package(zipfile.ZipFile(io.BytesIO(raw)))
    return [_as_shown(page, package) for page in pages]
