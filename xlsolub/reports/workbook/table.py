"""A table that is written row by row, so that formulas can refer to its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlsolub.reports.workbook.formulas import Expr

if TYPE_CHECKING:
    from xlsolub.reports.workbook.sheet import Sheet, Value


@dataclass(frozen=True)
class Styled:
    """A table cell that departs from its column's style."""

    content: Value
    style: str


@dataclass(frozen=True)
class Column:
    """A style with 'live' in it marks what is calculated, beside what is printed; 'plain' is text."""

    header: Expr | str
    width: float
    style: str = "general"

    @property
    def is_text(self) -> bool:
        return bool({"plain", "wrap"} & set(self.style.split()))


class SheetTable:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], sides: Sequence[str], freeze: int | None) -> None:
        self._sheet, self.columns, self._sides = sheet, columns, sides
        headers = [
            sheet.put(sheet.row, n, one.header, f"header {self._sides[n]}" + " live_header" * ("live" in one.style))
            for n, one in enumerate(columns)
        ]
        widths = (0.9 * width for width in sheet.widths)
        sheet.make_room(sheet.row, zip((header.value for header in headers), widths, strict=False))
        if freeze is not None:
            sheet.worksheet.freeze_panes(sheet.row + 1, freeze)
            sheet.worksheet.repeat_rows(sheet.row)
        sheet.skip()
        self.first, self.count = sheet.row, 0
        self._started: list[Expr] = []

    def cell(self, column: int, columns: int = 1) -> Expr:
        """Cells of the row that is added next, for formulas further along it."""
        return self._sheet.ref(self._sheet.row, column, 1, columns)

    def start(self, *contents: Value | Styled, style: str = "row") -> list[Expr]:
        """Write the first cells of a row, for `add` to finish."""
        for given in contents:
            n = len(self._started)
            content, own = (given.content, given.style) if isinstance(given, Styled) else (given, "")
            look = f"{self._sides[n]} {self.columns[n].style} {style} {own}"
            self._started.append(self._sheet.put(self._sheet.row, n, content, look))
        return list(self._started)

    def add(self, *contents: Value | Styled, style: str = "row", lines: int = 1) -> list[Expr]:
        """Add a row of at least so many lines."""
        rest = [None] * (len(self.columns) - len(self._started) - len(contents))
        sheet, cells = self._sheet, self.start(*contents, *rest, style=style)
        self._started.clear()
        texts = zip(cells, self.columns, sheet.widths, strict=False)
        sheet.make_room(sheet.row, ((c.value, w - 2) for c, one, w in texts if "wrap" in one.style), lines)
        sheet.skip()
        self.count += 1
        return cells

    def column(self, column: int, columns: int = 1) -> Expr:
        """Columns of the rows added so far."""
        return self._sheet.ref(self.first, column, self.count, columns)
