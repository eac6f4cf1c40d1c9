"""A workbook: a thin layer over XlsxWriter, through which every one is written."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter

from xlsolub.files import AUTHOR, WRITTEN, replacing
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.style import REPORT, STYLES, BookLayout

FORMAT_VERSION = 3


class Book:
    def __init__(self, workbook: Any, taken: Iterable[str], layout: BookLayout) -> None:
        self.workbook, self.layout = workbook, layout
        self.sheets: list[Sheet] = []
        self._taken = {name.lower() for name in taken}
        self._formats: dict[tuple[str, str | None], Any] = {}
        self.suffix = ""

    def format(self, style: str, number_format: str | None = None) -> Any:
        if (style, number_format) not in self._formats:
            settings = {"valign": "top"} | {key: value for name in style.split() for key, value in STYLES[name].items()}
            settings |= {"num_format": number_format} if number_format else {}
            self._formats[style, number_format] = self.workbook.add_format(settings)
        return self._formats[style, number_format]

    def keep_clear(self, names: Sequence[str]) -> None:
        """Number these sheets alike, 'Summary 2', 'Data 2', if any of their names is taken."""
        number = 1
        while any(f"{name}{self.suffix}".lower() in self._taken for name in names):
            number += 1
            self.suffix = f" {number}"

    def protect(self, sheets: Iterable[Sheet]) -> None:
        """Lock every cell of these sheets, but for the inputs. There is no password."""
        for sheet in sheets:
            sheet.worksheet.protect("", {"format_columns": True, "format_rows": True, "objects": True})
        for (style, _), look in self._formats.items():
            if "input" in style.split():
                look.set_locked(False)

    def sheet(self, name: str, widths: Sequence[float], *, landscape: bool = False) -> Sheet:
        return Sheet(self, name, widths, landscape=landscape)


@contextmanager
def new_book(path: Path, title: str, taken: Iterable[str] = (), layout: BookLayout = REPORT) -> Iterator[Book]:
    """A workbook that appears at `path` only once it is whole. The same content gives the same bytes."""
    with replacing(path) as scratch:
        # Zipped in memory, since a zip file that fails halfway complains again when it is collected.
        content = io.BytesIO()
        workbook = xlsxwriter.Workbook(
            content, {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
        )
        workbook.set_properties({"title": title, "author": AUTHOR, "created": WRITTEN})
        workbook.set_custom_property("xlsolub format", FORMAT_VERSION)
        yield (book := Book(workbook, taken, layout))
        for sheet in book.sheets:
            sheet.finish()
        workbook.close()
        scratch.write_bytes(content.getvalue())
