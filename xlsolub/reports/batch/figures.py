"""The batch's sheet of charts, two to a printed page, one above the other."""

from collections.abc import Mapping, Sequence

from xlsolub.presentation.comparison import BatchSystem
from xlsolub.presentation.figures.batch import batch_figures
from xlsolub.reports import page
from xlsolub.reports.batch.tables import MEDIA
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book
from xlsolub.units import STANDARD

_HEIGHT = 540  # pixels


def write_figures(book: Book, families: Mapping[str, Sequence[BatchSystem]]) -> ChartWriter:
    """Returns the writer, for any further charts."""
    sheet = book.sheet("Figures", page.WIDTHS)
    charts, breaks = ChartWriter(book), []
    sheet.title("Figures")
    for family, systems in families.items():
        sheet.heading(f"Solubility in {MEDIA[family]}")
        for place, figure in enumerate(figures := list(batch_figures(family, systems)), start=1):
            page.place(sheet, [charts.draw(sheet, figure)], _HEIGHT, caption(figure, STANDARD))
            if place % 2 == 0 or place == len(figures):
                breaks.append(sheet.row)
    sheet.break_pages(breaks[:-1])
    return charts
