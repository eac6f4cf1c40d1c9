"""The batch's sheet of charts, two to a printed page."""

from collections.abc import Mapping, Sequence

from xlsolub.presentation.comparison import BatchSystem
from xlsolub.presentation.figures.batch import batch_figures
from xlsolub.reports.batch.tables import MEDIA
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book
from xlsolub.units import STANDARD

_WIDTHS, _WIDTH, _HEIGHT, _ROWS = (89, 89), 620, 520, 27


def write_figures(book: Book, families: Mapping[str, Sequence[BatchSystem]]) -> ChartWriter:
    """Returns the writer, for any further charts."""
    sheet = book.sheet("Figures", _WIDTHS, landscape=True)
    charts, breaks = ChartWriter(book), []
    sheet.title("Figures")
    for family, systems in families.items():
        sheet.heading(f"Solubility in {MEDIA[family]}")
        figures = list(batch_figures(family, systems))
        for first in range(0, len(figures), len(_WIDTHS)):
            pair = figures[first : first + len(_WIDTHS)]
            captions = [caption(figure, STANDARD) for figure in pair]
            for column, figure in enumerate(pair):
                charts.draw(sheet, figure).place(sheet.row, column, width=_WIDTH, height=_HEIGHT)
                sheet.put(sheet.row + _ROWS, column, captions[column], "note wrap")
            sheet.make_room(sheet.row + _ROWS, [(text, _WIDTHS[0]) for text in captions])
            sheet.row += _ROWS + 2
            breaks.append(sheet.row)
    sheet.break_pages(breaks[:-1])
    return charts
