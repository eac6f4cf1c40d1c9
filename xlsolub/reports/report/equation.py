"""The sheet of the equation to publish: a printed page of its constants and charts, and then its text for export."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import Entry
from xlsolub.presentation.export import LANGUAGES, export_equation, has_code
from xlsolub.presentation.summary import measured_states
from xlsolub.reports import page
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.publishing import equation_in_full, pure_solvents, units_of_constants
from xlsolub.reports.report import tables
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.units import Units

_TITLES = {"excel": "Excel", "latex": "LaTeX", "python": "Python", "matlab": "MATLAB", "fortran": "Fortran"}
_TALL, _SHORT = 340, 300  # pixels


def _write_pure_solvents(sheet: Sheet, fit: EquationFit, units: Units) -> None:
    given = pure_solvents(fit)
    if not given or fit.points.n_isotherms == 1:
        return
    labels = [f"{T:.5g} {units.name('T')}" for T in units.show("T", fit.points.isotherm_T).tolist()]
    sheet.row += 1
    headers = [f"In the pure solvents ({fit.unit})", *given]
    sheet.table(headers, zip(labels, *given.values(), strict=True), ["label", *["figures4"] * len(given)])


def _write_errors(sheet: Sheet, analysis: Analysis) -> None:
    errors = {"This equation": analysis.equation_errors}
    if analysis.predictor is not analysis.equation:
        errors["Design model"] = analysis.design_errors
    if tests := analysis.design_errors | analysis.equation_errors:
        rows = [[f"At new {name}", *(one.get(name) for one in errors.values())] for name in tests]
        sheet.table(["Cross-validation error, AARD (%)", *errors], rows, ["label", *["1dp"] * len(errors)])
    if analysis.how_measured:
        sheet.paragraph(f"The design model gives the report's other numbers. {analysis.how_measured}", "note")


def _write_export(sheet: Sheet, fit: EquationFit, ranking: Sequence[Entry]) -> None:
    """An equation of state has no formula, so programs get the best equation that has one."""
    explicit = next((one for one in (fit, *(entry.fit for entry in ranking)) if one and has_code(one)), None)
    if explicit is not fit:
        instead = f" For programs, here is the best equation that has one: {explicit.name}." if explicit else ""
        sheet.paragraph(f"{fit.name} is solved by iteration, and has no formula to export.{instead}", "warning")
    code = sheet.book.workbook.add_format({"font_name": "Consolas", "font_size": 9, "quote_prefix": True})
    for language in LANGUAGES:
        if shown := fit if language == "latex" else explicit:
            sheet.heading(f"Export: {_TITLES[language]}" + ("" if shown is fit else f", of {shown.name}"))
            for text in export_equation(shown, language):
                sheet.worksheet.write_string(sheet.row, 0, text, code)
                sheet.row += 1


def write_equation(sheet: Sheet, plots: Plots, constants: tables.ConstantCells, deviations: str) -> None:
    analysis = plots.analysis
    fit, units = analysis.equation, analysis.units
    assert fit is not None
    sheet.title(
        "The equation to publish", f"{analysis.title}. At the end of this sheet, it is written out for other programs."
    )
    sheet.row += 1
    sheet.field("Model", analysis.place)
    if fit.model != fit.declaration.equation:
        sheet.field("Its id, for cell functions", fit.model)
    sheet.field("Equation", equation_in_full(fit), "answer")
    sheet.field("", units_of_constants(fit), "note")
    sheet.field("Valid at", f"{measured_states(fit, units)}.")
    aard = Formula(f'(SUMIF({deviations},">0")-SUMIF({deviations},"<0"))/COUNT({deviations})', fit.aard)
    sheet.field("Average deviation, AARD (%)", aard, "percent")
    sheet.field(
        "Worst deviation (%)", Formula(f"MAX(MAX({deviations}),-MIN({deviations}))", fit.worst_deviation), "percent"
    )
    if analysis.equation_messages:
        sheet.field("Warning", " ".join(analysis.render(analysis.equation_messages)), "warning")
    if analysis.assumptions:
        sheet.field("It assumes", " ".join(analysis.render(analysis.assumptions)))
    if fit.declaration.citation:
        sheet.field("Source", fit.declaration.citation, "note")
    if rows := tables.constant_rows(fit):
        sheet.row += 1
        cells = constants[fit.model]
        linked = [[name, Formula(cells[name], value), *rest] for name, value, rest in rows]
        sheet.table(tables.CONSTANT_HEADERS, linked, tables.CONSTANT_STYLES)
        sheet.paragraph("The cells hold 15 digits. Copy them whole, since rounded constants can be far off.", "note")
    _write_pure_solvents(sheet, fit, units)
    sheet.row += 1
    isotherms = plots.isotherm_figure(fit, fit.name)
    page.place(sheet, plots.draw(sheet, isotherms), _TALL, plots.caption(isotherms))
    scatter = replace(plots.figures.deviations(fit, fit.points.medium.driver), title="Deviations")
    page.place(sheet, plots.draw(sheet, plots.figures.parity(fit), scatter), _SHORT)
    _write_errors(sheet, analysis)
    if analysis.enthalpies:
        sheet.heading("Apparent enthalpies")
    for line in analysis.enthalpies:
        sheet.field(line.label, line.text)
    sheet.worksheet.print_area(0, 0, sheet.row - 1, len(page.WIDTHS) - 1)
    _write_export(sheet, fit, analysis.ranking)
