"""The portrait page that every report has, and the parts that their first pages share."""

from collections.abc import Sequence
from datetime import date

from xlsolub.errors import counted
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import BaseChart
from xlsolub.reports.workbook.sheet import Sheet

WIDTHS = (41, 17, 14, 14, 14, 14, 14)
_ROW_HEIGHT, _GAP = 20, 6  # pixels


def _pixels(widths: Sequence[float]) -> int:
    return sum(int(7 * width + 5) for width in widths) - 4


FULL_WIDTH = _pixels(WIDTHS)


def new_page(book: Book, name: str) -> Sheet:
    sheet = book.sheet(name, WIDTHS)
    sheet.print_on_one_page()
    return sheet


def origin(source: str, citation: str | None = None) -> str:
    """For the line beneath a report's title."""
    today = date.today()
    parts = source and f"From {source}.", citation and f"{citation.rstrip('.')}."
    return " ".join(filter(None, [*parts, f"Reported on {today.day} {today:%B %Y}."]))


def write_warnings(sheet: Sheet, warnings: Sequence[str]) -> None:
    sheet.heading("Warnings")
    sheet.lines(warnings or ["The checks found no fault in the data."], "warning" if warnings else "general")


def write_reading(sheet: Sheet, columns: Sequence[str]) -> None:
    if columns:
        sheet.heading("How the table was read")
        sheet.lines(columns, "note")


def point_to_warnings(sheet: Sheet, count: int) -> None:
    if count:
        sheet.paragraph(
            f"Before you use these numbers, read the Summary: it has {counted(count, 'warning')}.", "warning"
        )


def place(sheet: Sheet, charts: Sequence[BaseChart], height: int, caption: str = "") -> None:
    """Charts side by side across the page."""
    each = (_pixels(sheet.widths) + _GAP) // len(charts)
    for position, chart in enumerate(charts):
        chart.place(sheet.row, 0, position * each, width=each - _GAP, height=height)
    sheet.row += height // _ROW_HEIGHT + 1
    if caption:
        sheet.paragraph(caption, "note")
