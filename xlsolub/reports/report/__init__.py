"""The report workbook of one data set. Each sheet that shows is a printed page; the workings are hidden."""

from collections.abc import Callable, Iterable
from pathlib import Path

from xlsolub.media.medium import Kind
from xlsolub.presentation.figures import Figure, ternary
from xlsolub.reports import page
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.correlation import CorrelationReport
from xlsolub.reports.correlation_sheets import SHEETS, CorrelationSheets
from xlsolub.reports.report import answering, calculator, crystallisation, data, equation, plant, summary, tables
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.workings import Workings
from xlsolub.reports.workbook.book import new_book
from xlsolub.reports.workbook.sheet import Sheet

# For each medium, the sheets that size equipment in plain formulas.
_SIZING: dict[Kind, dict[str, Callable[[Sheet, Plots, answering.GridLookup], None]]] = {
    "co2": {"Plant": plant.write_plant},
    "liquid": {},
}
_SHOWN = (
    "Summary",
    "Crystallisation",
    "Calculator",
    *(name for sheets in _SIZING.values() for name in sheets),
    "Equation",
    "Ranking",
    "Data",
)
_TITLE_AND_LEGEND = 60  # pixels
_HIDDEN = ("Constants", "All models", "Chart data", "Calculator grid")


def _write_ternary(sheet: Sheet, plots: Plots, figure: Figure) -> None:
    sheet.title("The three solvents", plots.analysis.title)
    height = round(page.FULL_WIDTH / ternary.ASPECT) + _TITLE_AND_LEGEND
    page.place(sheet, plots.draw(sheet, figure), height, plots.caption(figure))


def write_report(
    path: Path, analysis: Analysis, taken: Iterable[str] = (), correlation: CorrelationReport | None = None
) -> list[str]:
    """Write the report and return its sheets' names, which avoid those in `taken`.

    The sheets refer to each other and to nothing else, so that they can be copied into a user's workbook.
    """
    predictor = analysis.predictor
    calculates = answering.can_calculate(predictor)
    triangle = ternary.ternary_figure(predictor, analysis.units)
    with new_book(path, "Solubility report", taken) as book:
        book.keep_clear(_SHOWN + _HIDDEN + SHEETS * bool(correlation) + ("Ternary diagram",) * bool(triangle))
        first = book.sheet("Summary", summary.WIDTHS)
        batch = analysis.recommendation.batch
        route = page.new_page(book, "Crystallisation") if batch else None
        sizing = _SIZING[predictor.domain.medium.kind] if calculates else {}
        design = [page.new_page(book, name) for name in ("Calculator", *sizing)]
        published = page.new_page(book, "Equation") if analysis.equation else None
        if published:
            tables.write_ranking(book, analysis)
        points = book.sheet("Data", [])
        constants = tables.write_constants(book, analysis) if published else {}
        calculated = tables.write_all_models(book, analysis, constants) if published else None
        plots = Plots(book, analysis)
        lookup = answering.GridLookup(Workings(book), predictor) if calculates else None

        summary.write_summary(first, plots)
        if route and batch:
            crystallisation.write_crystallisation(route, plots, batch)
        calculator.write_design(design[0], plots, lookup)
        if lookup:
            for sheet, write in zip(design[1:], sizing.values(), strict=True):
                write(sheet, plots, lookup)
        if published and calculated:
            equation.write_equation(published, plots, constants, calculated.deviations(0, predictor.n_points - 1))
        data.write_data(points, plots, calculated)
        if triangle:
            _write_ternary(page.new_page(book, "Ternary diagram"), plots, triangle)
        if correlation:
            CorrelationSheets(correlation).write(book, plots.writer)
    return [sheet.name for sheet in book.sheets]
