"""The report's first sheet: which model to use, and how far to trust it."""

import math

from xlsolub.fitting.describing import describe_data, describe_method, describe_ranges
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.properties import co2
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.report import plots, tables
from xlsolub.reports.workbook import charts
from xlsolub.reports.workbook.book import Formula, Sheet

WIDTHS = (31, 16, 14, 14, 14, 27)


def _symbols(fit: EquationFit) -> str:
    text = fit.data.medium.legend(fit.unit)
    if fit.equation_text.startswith("ln(c"):
        text += f" c is in g/L: c = rho Mw y/({co2.MW} (1 − y)), with Mw = {fit.solute.Mw:g} g/mol."
    return text


def _left_out(fit: Fit) -> str:
    errors = {"at left-out points": fit.aard_left_out_points, "on a left-out isotherm": fit.aard_left_out_isotherms}
    parts = [f"{aard:.3g}% {where}" for where, aard in errors.items() if not math.isnan(aard)]
    return ", and ".join(parts) or "not known: there are too few points to leave any out"


def _why_chosen(analysis: Analysis) -> str:
    ranked = [entry.model.id for entry in analysis.ranking if entry.fit]
    if analysis.equation.model not in ranked:
        return "as asked for"
    place = f"{ranked.index(analysis.equation.model) + 1} of {len(ranked)} in the ranking"
    return f"as asked for; number {place}" if analysis.named else f"number {place}"


def write_summary(
    sheet: Sheet, analysis: Analysis, constants: tables.ConstantCells, data: tables.DataCells, plotted: plots.Plotted
) -> None:
    fit, predictor, points = analysis.equation, analysis.predictor, analysis.problem.points
    sheet.title("Solubility report", describe_data(points))

    sheet.heading("The equation to use")
    sheet.field("Model", f"{fit.name} ({fit.model}), {_why_chosen(analysis)}", "answer")
    sheet.field("Equation", fit.equation_text)
    sheet.field("", _symbols(fit), "note")
    deviations = data.link("deviation", 0, len(points) - 1)
    aard = Formula(f'(SUMIF({deviations},">0")-SUMIF({deviations},"<0"))/COUNT({deviations})', fit.aard)
    sheet.field("Average deviation, AARD (%)", aard, "percent")
    worst = Formula(f"MAX(MAX({deviations}),-MIN({deviations}))", fit.worst_deviation)
    sheet.field("Worst deviation (%)", worst, "percent")
    sheet.field("Error to expect in prediction", _left_out(fit))
    if fit.params:
        sheet.row += 1
        rows = tables.constant_rows(fit)
        for row, (name, value) in zip(rows, fit.params.items(), strict=True):
            row[1] = Formula(constants[fit.model][name], value)
        sheet.table(tables.CONSTANT_HEADERS, rows, tables.CONSTANT_STYLES)

    sheet.heading("Warnings")
    for warning in analysis.warnings:
        sheet.paragraph(warning, "warning")
    if not analysis.warnings:
        sheet.paragraph("None: the checks found nothing odd in the data or the fit.")

    notes = fit.data.plain_notes
    if notes:
        sheet.heading("How the data were read")
    for note in notes:
        sheet.paragraph(note)

    sheet.heading("Valid range: do not use the results outside it")
    for label, text in describe_ranges(points):
        sheet.field(label, text)

    if predictor is not fit:
        sheet.heading("For design")
        sheet.paragraph(
            f"Use the Calculator sheet. It holds {predictor.description}, which "
            "as a rule predicts unmeasured states better than any one equation, and gives a 95% interval. The "
            "equation above was chosen on these same points, which flatters its error a little."
        )
        sheet.field(f"Error to expect of {predictor.name}", _left_out(predictor))
    if plotted.series:
        plots.solubility_chart(sheet, plotted).place(sheet.row + 1, 0)
        sheet.row += charts.HEIGHT_IN_ROWS + 1
        if plotted.omitted:
            sheet.paragraph(plotted.omission, "note")

    sheet.heading("How this was made")
    for label, text in [("Source of the model", fit.declaration.citation), *describe_method(fit)]:
        sheet.field(label, text)
    if fit.data.citation:
        sheet.field("Source of the data", fit.data.citation)
