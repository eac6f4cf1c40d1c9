"""The report's first page, for the person who decides: the chart, how well it is known, what to do, and warnings."""

from xlsolub.presentation.describing import describe_method
from xlsolub.presentation.summary import summary_lines
from xlsolub.reading.showing import reading_lines
from xlsolub.reports import page
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.workbook.sheet import Sheet

WIDTHS = (30, 88)
_CHART_HEIGHT = 460  # pixels
_OF_THE_EQUATION = ("Objective", "Predictions")


def write_summary(sheet: Sheet, plots: Plots) -> None:
    analysis = plots.analysis
    predictor = analysis.predictor
    sheet.title(analysis.title, page.origin(analysis.source, analysis.problem.data.citation))
    sheet.print_on_one_page()
    isotherms = plots.isotherm_figure(predictor, "Measured and predicted")
    page.place(sheet, plots.draw(sheet, isotherms), _CHART_HEIGHT, plots.caption(isotherms))
    for label, text in summary_lines(predictor, analysis.units):
        sheet.field(label, text)

    sheet.heading("Recommendation")
    first, *others = analysis.recommendation.lines
    sheet.field(first.label, f"{first.statement}.", "answer" if others else "general")
    if first.note:
        sheet.field("", first.note)
    for line in others:
        sheet.field(line.label, line.text)
    page.write_warnings(sheet, analysis.render(analysis.design_messages))

    sheet.heading("Notes")
    method = [(label, text) for label, text in describe_method(predictor) if label not in _OF_THE_EQUATION]
    sheet.lines([*analysis.render(analysis.notes), " ".join(f"{label}: {text}." for label, text in method)], "note")
    page.write_reading(sheet, reading_lines(analysis.problem.data))
