"""The report's first sheet: how well the solubility is known, where, and what to beware of."""

from collections.abc import Iterator, Sequence
from datetime import date

from xlsolub.presentation.describing import describe_method
from xlsolub.presentation.summary import figure, summary_lines
from xlsolub.reading.showing import reading_lines
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.publishing import equation_in_full
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.style import lines_needed

WIDTHS = (26, 60, 2, 84)
_LABEL, _LEFT, _GAP, _RIGHT = range(4)
_CHART_WIDTH, _CHART_HEIGHT, _LINE = 590, 380, 20  # pixels
_MOST_BESIDE = 4  # warnings beside the chart; any more go beneath it


def _beside_chart(sheet: Sheet, label: str, text: str, style: str = "general") -> int:
    """Write a line of the summary, and return its height in pixels."""
    lines = lines_needed(text, WIDTHS[_LEFT])
    sheet.put(sheet.row, _LABEL, label, f"row label {style}")
    sheet.put(sheet.row, _LEFT, text, f"row wrap {style}")
    height = _LINE * lines + 8
    sheet.worksheet.set_row_pixels(sheet.row, height)
    sheet.row += 1
    return height


def _parts(analysis: Analysis) -> Iterator[tuple[str, str, str]]:
    """A label, and what it is for the numbers to design with and for the equation."""
    fit, design, published = analysis.equation, analysis.design_errors, analysis.equation_errors
    yield "Model", analysis.design_basis, analysis.place if fit else analysis.no_equation
    first = analysis.answers[0]
    yield "Use it for", "Sizing equipment. Each number has its 95% interval.", "A paper or a simulator." if fit else ""
    yield "In short", f"{first.label}: {first.statement}.", equation_in_full(fit) if fit else ""
    if not design | published:
        yield "Expected error, new points", "Not known: too few points remain to predict them.", ""
    for name in design | published:
        shown = [
            f"{figure(one[name], 2)}%" if name in one else "The other points cannot predict them."
            for one in (design, published)
        ]
        yield f"Expected error, new {name}", shown[0], shown[1] if fit else ""


def _write_parts(sheet: Sheet, analysis: Analysis, design: Sequence[Sheet], equation: Sheet | None) -> None:
    for column, text in enumerate((None, "1. Numbers to design with", None, "2. The equation to publish")):
        sheet.put(sheet.row, column, text, "heading")
    sheet.row += 1
    rows = [(*row, "") for row in _parts(analysis)]
    warnings = analysis.render(analysis.equation_messages) + (
        ["It rests on assumptions, which its sheet lists."] if analysis.assumptions else []
    )
    if warnings:
        rows.append(("Beware", "", " ".join(warnings), "warning"))
    for label, left, right, style in rows:
        for column, (text, look) in enumerate(((label, "label"), (left, ""), ("", ""), (right, style))):
            sheet.put(sheet.row, column, text, f"row wrap {look}")
        sheet.make_room(sheet.row, zip((label, left, "", right), (1.1 * WIDTHS[0], *WIDTHS[1:]), strict=True))
        sheet.row += 1
    sheet.put(sheet.row, _LABEL, "See", "label")
    for column, pages in ((_LEFT, design), (_RIGHT, [equation] if equation else [])):
        names = " and ".join(page.name for page in pages)
        sheet.put(sheet.row, column, names and f"The sheet{'s' if pages[1:] else ''} {names}.")
    sheet.row += 1
    if analysis.how_measured:
        sheet.paragraph(analysis.how_measured, "note")


def write_summary(sheet: Sheet, plots: Plots, design: Sequence[Sheet], equation: Sheet | None) -> None:
    analysis = plots.analysis
    predictor, citation, today = analysis.predictor, analysis.problem.data.citation, date.today()
    origin = [f"From {analysis.source}." if analysis.source else "", citation and f"{citation.rstrip('.')}."]
    sheet.title(analysis.title, " ".join(filter(None, [*origin, f"Reported on {today.day} {today:%B %Y}."])))
    sheet.print_on_one_page()
    isotherms = plots.isotherm_figure(predictor, "Measured and predicted")
    plots.writer.draw(sheet, isotherms).place(sheet.row, _RIGHT, width=_CHART_WIDTH, height=_CHART_HEIGHT)
    sheet.worksheet.set_row_pixels(sheet.row, 4)
    sheet.row += 1

    warnings = analysis.render(analysis.design_messages)
    used = sum(_beside_chart(sheet, label, text) for label, text in summary_lines(predictor, analysis.units))
    for position, sentence in enumerate(warnings[:_MOST_BESIDE]):
        used += _beside_chart(sheet, "" if position else "Beware", sentence, "warning")
    if not warnings:
        used += _beside_chart(sheet, "Beware", "The checks found no fault in the data or in these numbers.")
    sheet.row += max(0, -(-(_CHART_HEIGHT + 4 - used) // _LINE))
    if caption := plots.caption(isotherms):
        sheet.paragraph(caption, "note", first=_RIGHT)
    for sentence in warnings[_MOST_BESIDE:]:
        sheet.field("Beware", sentence, "warning")
    sheet.row += 1
    _write_parts(sheet, analysis, design, equation)

    if columns := reading_lines(analysis.problem.data):
        sheet.heading("How the table was read")
        sheet.lines(columns)
    sheet.heading("Notes and method")
    sheet.lines(analysis.render(analysis.notes))
    method = [(label, text) for label, text in describe_method(predictor) if equation or label != "Objective"]
    sheet.paragraph(" ".join(f"{label}: {text}." for label, text in method), "note")
