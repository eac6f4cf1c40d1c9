"""The report workbook of one data set."""

from collections.abc import Iterable
from pathlib import Path

from xlsolub.reports.analysis import Analysis
from xlsolub.reports.headlines import standing_answers
from xlsolub.reports.report import calculator, plots, summary, tables
from xlsolub.reports.workbook.book import new_book

_SHEETS = (
    "Summary", "Calculator", "Charts", "Ranking", "Constants", "Data", "All models", "Chart data", "Calculator grid"
)  # fmt: skip


def write_report(path: Path, analysis: Analysis, taken: Iterable[str] = ()) -> list[str]:
    """Write the report and return its sheets' names, which avoid those in `taken`.

    The sheets refer to each other and to nothing else, so that they can be copied into a user's workbook.
    """
    with new_book(path, "Solubility report", taken) as book:
        book.keep_clear(_SHEETS)
        first = book.sheet("Summary", summary.WIDTHS)
        design = book.sheet("Calculator", calculator.WIDTHS)
        charts = book.sheet("Charts", plots.WIDTHS, landscape=True)
        tables.write_ranking(book, analysis)
        constants = tables.write_constants(book, analysis)
        data = tables.write_data(book, analysis, constants)
        tables.write_all_models(book, analysis, constants)
        plotted = plots.write_chart_data(book, analysis, data)
        plots.draw_all(charts, plotted)
        summary.write_summary(first, analysis, constants, data, plotted)
        calculator.write_calculator(book, design, analysis.predictor)
        design.heading("Design answers")
        for label, text in standing_answers(analysis.predictor):
            design.field(label, text)
    return [sheet.name for sheet in book.sheets]
