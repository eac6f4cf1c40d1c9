"""A path, a DataFrame or rows of cells, as pages."""

import os
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from xlsolub.cells import as_grid, is_blank, without_blank_tail
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.reading.frames import frame_grid, is_frame
from xlsolub.reading.limits import MOST_BYTES, check_cells, check_rows, check_size
from xlsolub.reading.sources.markup import records_grid
from xlsolub.reading.sources.page import Page, position
from xlsolub.reading.sources.spreadsheets import COMPOUND_FILE, ZIP, workbook_pages
from xlsolub.reading.sources.text import decode, split_text

_PLAIN = frozenset({float, str, int, type(None)})


def file_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file.")
        check_size(path.stat().st_size, "The file")
        with path.open("rb") as file:
            return file.read(MOST_BYTES)
    except FileNotFoundError:
        raise InputError(f"There is no file {str(path)[:300]}.") from None
    except PermissionError as error:
        raise InputError(f"Cannot read {path}. If it is open in another program, close it.") from error
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {str(path)[:300]!r}: {getattr(error, 'strerror', None) or error}.") from error


def as_path(source: object) -> Path | None:
    """The path that a source is. Text of several lines is a pasted table."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source.strip()):
        return Path(os.fsdecode(source))
    return None


def _plain(cell: Any) -> Any:
    """A cell of a type that Python has built in, where it has such a value."""
    if isinstance(cell, Decimal):
        return str(cell)
    if hasattr(cell, "dtype") and getattr(cell, "ndim", None) == 0:
        return cell.item()
    return str(cell)[:100] if hasattr(cell, "__len__") and not isinstance(cell, str) else cell


def _trimmed(page: Page) -> Page:
    """The page as a rectangle with no blank rows below it or blank columns to its right."""
    rows = without_blank_tail(page.grid)
    check_rows(len(rows))
    width = 0
    for row in rows:
        width = next((end for end in range(len(row), width, -1) if not is_blank(row[end - 1])), width)
    check_cells(len(rows) * width, "The table")
    grid = [row if len(row) == width else [*row[:width], *[None] * (width - len(row))] for row in rows]
    return replace(page, grid=[row if _PLAIN.issuperset(map(type, row)) else list(map(_plain, row)) for row in grid])


def _prepared(page: Page) -> Page:
    page = _trimmed(page)
    # Text pasted into a sheet often lands with each whole line in one cell.
    if page.grid and all(is_blank(cell) for row in page.grid for cell in row[:-1]):
        lines = ("" if is_blank(row[-1]) else " ".join(str(row[-1]).splitlines()) for row in page.grid)
        page = _trimmed(replace(page, grid=split_text("\n".join(lines)), left=page.left + len(page.grid[0]) - 1))
    return page


def file_pages(raw: bytes, sheet: str | None) -> list[Page]:
    if raw.startswith((ZIP, COMPOUND_FILE)):
        return [_prepared(page) for page in workbook_pages(raw, sheet)]
    if raw.startswith(b"%PDF"):
        raise InputError("A PDF cannot be read. Copy its table into a sheet or a text file.")
    notes: list[Message] = []
    return [_prepared(Page(split_text(decode(raw, notes)), notes=notes))]


def block_page(source: Any, sheet: str | None, origin: str | None) -> Page:
    if isinstance(source, str):
        grid = split_text(source)
    elif is_frame(source):
        grid = frame_grid(source)
    elif isinstance(source, dict):
        lists = (values.tolist() if hasattr(values, "tolist") else values for values in source.values())
        columns = [[name, *chain(*as_grid(values))] for name, values in zip(source, lists, strict=True)]
        if len(set(map(len, columns))) > 1:
            raise InputError("The columns are not all of one length.")
        grid = [list(row) for row in zip(*columns, strict=True)]
    elif isinstance(source, list) and source and all(isinstance(row, dict) for row in source):
        grid = records_grid(source)
    elif isinstance(source, list | tuple) or hasattr(source, "tolist"):
        is_rows = isinstance(source, list | tuple) and set(map(type, source)) <= {list, tuple}
        grid = as_grid(without_blank_tail(source) if is_rows else source)
    else:
        raise InputError(f"Give a file's path, a DataFrame or rows of cells, not {type(source).__name__}.")
    top, left = position(str(origin)) if origin else (0, 0)
    return _prepared(Page(grid, sheet, top, left, placed=bool(origin)))
