"""The upright page that the Calculator, Extraction and Equation sheets share."""

from collections.abc import Sequence

from xlsolub.errors import counted
from xlsolub.reports.report.workings import content, put
from xlsolub.reports.workbook.book import Book, Sheet
from xlsolub.reports.workbook.charts import Chart
from xlsolub.reports.workbook.formulas import Expr, Operand

WIDTHS = (36, 17, 14, 14, 14, 14, 14)
FULL_WIDTH = sum(7 * width + 5 for width in WIDTHS) - 4  # pixels
_ROW_HEIGHT, _GAP = 20, 6  # pixels


def new_page(book: Book, name: str) -> Sheet:
    sheet = book.sheet(name, WIDTHS)
    sheet.print_on_one_page()
    return sheet


def point_to_doubts(sheet: Sheet, count: int) -> None:
    if count:
        sheet.paragraph(
            f"Before you use these numbers, read the Summary: it has {counted(count, 'warning')}.", "warning"
        )


def line(sheet: Sheet, label: Operand, value: Operand | None, style: str, remark: Operand = "") -> Expr:
    """A label, a value and a remark. Returns the value's cell."""
    put(sheet, sheet.row, 0, label, "label")
    cell = put(sheet, sheet.row, 1, value, f"{style} right")
    put(sheet, sheet.row, 2, remark, "note indent")
    sheet.row += 1
    return cell


def choice(sheet: Sheet, label: str, choices: Sequence[str]) -> Expr:
    """A drop-down list, set to its first entry."""
    rule = {"validate": "list", "source": list(choices), "error_message": "Choose from the list."}
    sheet.worksheet.data_validation(sheet.row, 1, sheet.row, 1, rule)
    return line(sheet, label, choices[0], "input")


def sentence(sheet: Sheet, label: str, text: Operand, style: str = "general", lines: int = 1) -> None:
    """A label that may wrap, and text across the page in at least so many lines."""
    row, value = sheet.row, content(text)
    sheet.paragraph(value, style, first=1)
    sheet.put(row, 0, label, "label wrap")
    sheet.make_room(row, [(label, sheet.widths[0]), (value, sum(sheet.widths[1:]))], lines)


def place(sheet: Sheet, charts: Sequence[Chart], height: int, caption: str = "") -> None:
    """Charts side by side across the page."""
    each = (FULL_WIDTH + _GAP) // len(charts)
    for position, chart in enumerate(charts):
        chart.place(sheet.row, 0, position * each, width=each - _GAP, height=height)
    sheet.row += height // _ROW_HEIGHT + 1
    if caption:
        sheet.paragraph(caption, "note")
