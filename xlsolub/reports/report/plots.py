"""Which figures the report shows, under what titles."""

from dataclasses import replace
from typing import Any

from xlsolub.fitting.predictors.base import Fit
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.fitted import FitFigures
from xlsolub.presentation.figures.series import supported
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.sheet import Sheet


class Plots:
    def __init__(self, book: Book, analysis: Analysis) -> None:
        self.analysis = analysis
        self.figures = FitFigures(analysis.predictor, analysis.units)
        self.writer = ChartWriter(book)
        self.series, self.x_name, self.supported = self.figures.wide_series, self.figures.x_axis.title, supported
        self.key = self.caption(self.figures.isotherms())

    def label(self, series: Any) -> str:
        return str(series.label(self.analysis.units))

    def colour_of(self, T: float) -> int:
        return self.figures.colour_of(T) or 0

    def isotherms(self, sheet: Sheet, fit: Fit, title: str) -> Any:
        return self.writer.draw(sheet, self.isotherm_figure(fit, title))

    def draw(self, sheet: Sheet, *figures: Figure) -> list[Any]:
        return [self.writer.draw(sheet, figure) for figure in figures]

    def isotherm_figure(self, fit: Fit, title: str, only: int | None = None) -> Figure:
        """The points and a fit's curves. One curve of the predictor alone gets its interval too."""
        alone = only is not None or len(self.figures.series) == 1
        return replace(self.figures.isotherms(fit, only, interval=alone and fit is self.figures.fit), title=title)

    def certainty(self, sheet: Sheet) -> list[Any]:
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
