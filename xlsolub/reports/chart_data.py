"""The hidden sheet of numbers behind a workbook's charts."""

import math
from collections.abc import Sequence

from xlsolub.dataset import Floats
from xlsolub.reports.workbook.book import Book

_FIRST_ROW = 3


class ChartData:
    def __init__(self, book: Book) -> None:
        self._sheet, self._column = book.sheet("Chart data", []), 0
        self._sheet.title("Numbers behind the charts")
        self._sheet.hide()

    def cells(self, heading: str, values: Floats | Sequence[float] | Sequence[str]) -> str:
        """Store a column, and return its address."""
        sheet, column = self._sheet, self._column
        sheet.put(_FIRST_ROW - 1, column, heading, "label")
        for row, value in enumerate(values, start=_FIRST_ROW):
            if isinstance(value, str):
                sheet.put(row, column, value)
            elif math.isfinite(value):
                sheet.worksheet.write_number(row, column, float(value))
        self._column += 1
        return sheet.link(_FIRST_ROW, column, _FIRST_ROW + len(values) - 1)

    def name(self, text: str) -> str:
        """A user's text as the name of a series."""
        return f"={self.cells('name', [text])}"
