"""Which figures the report shows, under what titles."""

from dataclasses import replace

from xlsolub.fitting.predictors.base import Fit
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.fitted import FitFigures
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import BaseChart
from xlsolub.reports.workbook.sheet import Sheet


class Plots:
    def __init__(self, book: Book, analysis: Analysis) -> None:
        self.analysis = analysis
        self.figures = FitFigures(analysis.predictor, analysis.units)
        self.writer = ChartWriter(book)

    def draw(self, sheet: Sheet, *figures: Figure) -> list[BaseChart]:
        return [self.writer.draw(sheet, figure) for figure in figures]

    def isotherm_figure(self, fit: Fit, title: str, only: int | None = None) -> Figure:
        """The points and a fit's curves. One curve of the predictor alone gets its interval too."""
        alone = only is not None or len(self.figures.series) == 1
        return replace(self.figures.isotherms(fit, only, interval=alone and fit is self.figures.fit), title=title)

    def certainty(self, sheet: Sheet) -> list[BaseChart]:
        """The middle isotherm in its interval, and how wide that is on each of them."""
        widths = self.figures.interval_width()
        if widths is None:
            return []
        middle = widths.series[len(widths.series) // 2]
        title = middle.name if self.figures.series[middle.colour or 0].T else "Predicted"
        return self.draw(sheet, self.isotherm_figure(self.figures.fit, title, middle.colour), widths)

    def caption(self, figure: Figure) -> str:
        solvents = self.analysis.problem.data.solvents
        # Beyond two solvents, the series name them by number.
        numbered = "; ".join(f"{n}, {name}" for n, name in enumerate(solvents, start=1)) if solvents[2:] else ""
        return " ".join(filter(None, [numbered and f"Solvents: {numbered}.", caption(figure, self.analysis.units)]))
