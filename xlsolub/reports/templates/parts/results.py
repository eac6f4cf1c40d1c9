"""The sheets that show what the cell functions make of pasted points: checks, a ranking and a fit."""

from collections.abc import Sequence

from xlsolub.fitting.ranking import COLUMNS, OK
from xlsolub.fitting.statistics import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.messages import HOW_TO_EXTRAPOLATE
from xlsolub.reports.templates.parts.live_charts import PRESSURE, live_chart
from xlsolub.reports.templates.parts.pasted import MOST_FINDINGS, Pasted
from xlsolub.reports.templates.parts.tables import FunctionResult, as_lines
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import HEIGHT_IN_ROWS, AxisSettings
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, join, native, or_else, when
from xlsolub.reports.workbook.table import Column

CHECKS = "How the points were read, and what is odd about them."
FIT = "One equation fitted to the points: constants, statistics, warnings and charts."
REPORT_SIZE, SCORE_SIZE = (70, 5), (16, 2)
_CO2_UNITS = "T in K, P in bar, rho in kg/m³, c in g/L,"
_BRIEF = 100  # characters of a remark
_RANKING = {
    "model": Column("Model", 27, "plain"),
    "aard": Column(COLUMNS["aard"], 10, "percent"),
    "aicc": Column(COLUMNS["aicc"], 11, "1dp"),
    "n_parameters": Column(COLUMNS["n_parameters"], 11, "integer"),
    **{name: Column(label, 16, "percent") for name, label in LEFT_OUT_STATISTICS.items()},
    "status": Column("Status", 17, "plain"),
    "reason": Column("Why (Fit gives each model's remarks in full)", _BRIEF, "plain"),
}


def ranking_column(name: str) -> int:
    return list(COLUMNS).index(name) + 1


def with_switch(reason: Operand) -> Expr:
    """A reason, for a sheet that has a switch in place of the option to extrapolate."""
    return native("SUBSTITUTE", reason, HOW_TO_EXTRAPOLATE, "; for a number anyway, set Extrapolate? to yes")


def findings(template: Template, pasted: Pasted) -> Expr:
    """What SOLUB_CHECK says of the points, as one text."""
    table = pasted.checks
    lines: list[tuple[Expr, Operand]] = []
    for row in range(2, MOST_FINDINGS + 1):
        topic, finding = table.cell(row, 1), table.text(row, 2)
        pure = join(native("LEFT", topic, 2), "=", finding)
        needless = native("OR", table.count < row, pure.equals("f1=1"), pure.equals("f2=0"))
        lines.append((needless.equals(False), join(topic, ": ", finding)))
    lines.append((native("AND", pasted.ready, table.count.equals(0)), table.reason))
    lines.append((table.count > MOST_FINDINGS, "There is more; SOLUB_CHECK lists it all."))
    return as_lines(template.working, lines)


def checks(template: Template, sets: dict[str, Pasted]) -> None:
    sheet = template.sheet("Checks", [60, 60], "Checks", CHECKS)
    sheet.print_on_one_page()
    for heading, pasted in sets.items():
        if heading:
            sheet.heading(heading)
        pasted.show_status(sheet)
        sheet.block(findings(template, pasted), 44 if len(sets) == 1 else 18)


def ranking(template: Template, name: str, pasted: Pasted, table: FunctionResult, note: str, *, left_out: bool) -> None:
    """A SOLUB_RANK, with a line for each model. Only one that is set back has a remark, and that is cut short."""
    columns = {key: column for key, column in _RANKING.items() if left_out or key not in LEFT_OUT_STATISTICS}
    sheet = template.table_sheet(name, list(columns.values()), name, note)
    sheet.print_on_one_page()
    pasted.show_status(sheet, table.missing)
    shown = sheet.start_table(list(columns.values()), freeze=1)
    for row in range(2, table.rows + 1):
        *cells, _ = (table.shown(row, ranking_column(key)) for key in columns)
        status, (remark, above) = cells[-1], (table.cell(n, ranking_column("reason")) for n in (row, row - 1))
        first = template.working.step(
            "First sentence", native("LEFT", remark, native("FIND", ". ", remark & ". ")) & BLANK
        )
        brief = when(native("LEN", first) > _BRIEF, native("LEFT", first, _BRIEF - 1) & "…", first)
        again = when(remark.equals(above), "As above.", brief)
        shown.add(*cells, when(native("OR", status.equals(OK), remark.equals("")), BLANK, again))


def fit(
    template: Template,
    pasted: Pasted,
    models: Sequence[str],
    default: str,
    most: int,
    *notes: str,
    x_axis: AxisSettings = PRESSURE,
    own_units: str = _CO2_UNITS,
    ranked: FunctionResult | None = None,
) -> Expr:
    """The sheet Fit, with room for `most` constants. Returns the cell that names the model.

    `ranked` is a SOLUB_RANK to show in brief, for a workbook with no sheet for it.
    """
    working = template.working
    sheet = template.sheet("Fit", [38, 24, 16, 16, 20, 3, 90], "Fitted equation", *notes)
    sheet.text_columns = 5
    sheet.print_on_one_page()
    pasted.show_status(sheet)
    top = sheet.row
    hint = f"Choose one{' (best is the first of the ranking)' if 'best' in models else ''}, or type your own equation."
    model = sheet.ask("Model", default, hint, working.choices("Models", models), only=False)
    report = pasted.call("REPORT", REPORT_SIZE, model)
    pasted.watch(report, "Fit")
    header = working.step("Row above the constants", report.row_of("Constant"))
    count = working.step("Constants", when(header > 0, report.row_of("Points") - header - 1, 0))
    equation = when(report.row_of("Equation") > 0, join(": ", report.text(report.row_of("Equation"), 2)), "")
    sheet.paragraph(when(pasted.ready, report.reason_or(report.cell(1, 2) & equation)), "label", lines=3)
    read = pasted.checks.cell(2, 2)
    unit = or_else(native("MID", read, native("FIND", ", as ", read) + 1, 99), ".")
    sheet.paragraph(
        when(report.ok, join(f"The constants are for {own_units} and the solubility", unit)), "note", lines=2
    )
    shown = {name: STATISTICS[name] for name in ("aard", "worst_deviation", "aicc")} | LEFT_OUT_STATISTICS
    sheet.line("Points", report.beside("Points"), "live integer")
    for label in shown.values():
        sheet.line(label, report.beside(label), "live percent")
    sheet.heading("Constants: copy the cells, since rounded values can spoil a prediction")
    numbers = (Column(label, 0, "figures4") for label in ("Standard error", "95% low", "95% high"))
    table = sheet.start_table([Column("Constant", 0, "plain"), Column("Value", 0, "constant"), *numbers])
    for row in range(1, most + 1):
        table.add(*(when(count < row, BLANK, report.cell(header + row, n)) for n in range(1, 6)), style="")
    sheet.paragraph(when(count > most, "There are more constants; SOLUB_REPORT lists them all."), "label")
    sheet.heading("Warnings")
    sheet.block(
        when(report.ok, report.warning_lines()), 8 if ranked else max(16, top + 2 * HEIGHT_IN_ROWS - sheet.row - 4)
    )
    if ranked:
        sheet.heading("Ranking of the equations, best first by AICc")
        keys = ("model", "aard", "aicc", "n_parameters", "status")
        table = sheet.start_table([_RANKING[key] for key in keys])
        for row in range(2, ranked.rows + 1):
            table.add(*(ranked.shown(row, ranking_column(key)) for key in keys), style="")
        sheet.paragraph(when(pasted.ready, ranked.reason_or()), "note")
    live_chart(working, pasted, "isotherms", model, x_axis, report.ok).from_zero(sheet).place(top, 6)
    deviations = live_chart(working, pasted, "deviations", model, x_axis, report.ok).about_zero(sheet)
    deviations.place(top + HEIGHT_IN_ROWS - 3, 6)
    return model
