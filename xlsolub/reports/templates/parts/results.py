"""The sheets that show what the cell functions make of pasted points: checks, a ranking and a fit."""

from collections.abc import Sequence

from xlsolub.fitting.ranking import COLUMNS, OK, SKIPPED, UNDETERMINED
from xlsolub.fitting.statistics import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.messages import HOW_TO_EXTRAPOLATE
from xlsolub.models.catalogue import BEST, BEST_EXPLICIT
from xlsolub.reports.templates.parts.live_charts import PRESSURE, live_chart
from xlsolub.reports.templates.parts.pasted import MOST_FINDINGS, Pasted
from xlsolub.reports.templates.parts.tables import FunctionResult, as_lines
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import AxisSettings
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, is_number, join, native, or_else, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS, LIVE_HEIGHT
from xlsolub.reports.workbook.table import Column

CHECKS = "How the points were read, and what is odd about them."
FIT = "One equation fitted to the points: constants, statistics, warnings and charts."
REPORT_SIZE, SCORE_SIZE = (70, 5), (16, 2)
_CO2_UNITS = "T in K, P in bar, rho in kg/m³, c in g/L,"
_RANKING = {
    "name": Column("Model", 44, "plain"),
    "model": Column("Its id", 24, "plain note"),
    "aard": Column(COLUMNS["aard"], 9, "percent"),
    "aicc": Column(COLUMNS["aicc"], 9, "1dp"),
    "n_parameters": Column(COLUMNS["n_parameters"], 11, "integer"),
    **{name: Column(label, 15, "percent") for name, label in LEFT_OUT_STATISTICS.items()},
    "status": Column("Status", 16, "plain"),
    "reason": Column("Why (Fit gives each model's remarks in full)", 100, "plain shrink"),
}
_NOT_RUN = "not run"
_HINTS = {
    BEST_EXPLICIT: f"{BEST_EXPLICIT} is the best that has a plain formula, as in a report. {BEST} may be an equation "
    "of state. Or choose a model, or type your own equation.",
    BEST: f"{BEST} is the first of the ranking. Or choose a model, or type your own equation.",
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
    sheet = template.sheet("Checks", [75, 75], "Checks", CHECKS)
    sheet.print_on_one_page()
    for heading, pasted in sets.items():
        if heading:
            sheet.heading(heading)
        pasted.show_status(sheet)
        sheet.block(findings(template, pasted), 28 if len(sets) == 1 else 14)
    sheet.worksheet.print_area(0, 0, sheet.row - 1, 1)  # or LibreOffice stops within the last merged cell


def _ranked_row(template: Template, table: FunctionResult, row: int, keys: Sequence[str]) -> list[Expr]:
    """Only a model that is set back has a remark: the sentence that says why."""
    model, status, remark = (table.shown(row, ranking_column(key)) for key in ("model", "status", "reason"))

    def cell(key: str) -> Expr:
        if key == "name":
            return template.model_name(model)
        if key == "reason":
            return when(status.equals(OK), BLANK, native("LEFT", remark, native("FIND", ". ", remark & ". ")))
        return table.shown(row, ranking_column(key))

    return [cell(key) for key in keys]


def ranking(
    template: Template, name: str, pasted: Pasted, note: str, count: int, options: Expr, *, left_out: bool
) -> None:
    """A SOLUB_RANK of so many models, with a line for each. With `left_out`, it has their cross-validation errors."""
    columns = {key: column for key, column in _RANKING.items() if left_out or key not in LEFT_OUT_STATISTICS}
    sheet = template.table_sheet(name, list(columns.values()), name, note)
    sheet.is_shared = False
    sheet.print_on_one_page()
    status_row = sheet.row
    sheet.skip()
    if left_out:
        advice = f"Choose yes to fill the cells that say '{_NOT_RUN}'. They need many fits, which can take seconds."
        wanted = sheet.ask("Cross-validate every model?", "no", advice, ["no", "yes"]).equals("yes")
        options = join(options, when(wanted, "; left_out=yes", ""))
    table = pasted.table("RANK", (count + 1, ranking_column("reason") + 1), pasted.solute, options)
    shown = sheet.start_table(list(columns.values()), freeze=1)
    for row in range(2, table.rows + 1):
        cells = dict(zip(columns, _ranked_row(template, table, row, list(columns)), strict=True))
        if left_out:
            lacking = is_number(cells["aard_left_out_points"]).equals(False)
            is_sound = native("AND", is_number(cells["aicc"]), cells["status"].equals(UNDETERMINED).equals(False))
            waits = template.working.step("Not run?", native("AND", wanted.equals(False), lacking, is_sound))
            cells |= {key: when(waits, _NOT_RUN, cells[key]) for key in LEFT_OUT_STATISTICS}
        shown.add(*cells.values(), style="")
    sheet.row = status_row
    pasted.show_status(sheet, table.missing)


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
    used_on: Sequence[str] = (),
) -> Expr:
    """The sheet Fit, with room for `most` constants. Returns the cell that names the model.

    `ranked` is a SOLUB_RANK to show in brief, for a workbook with no sheet for it. `used_on` names other
    sheets that show this fit.
    """
    working = template.working
    sheet = template.sheet("Fit", [38, 17, 17, 14, 16, *CHART_COLUMNS], "Fitted equation", *notes)
    sheet.print_on_one_page()
    status_row = sheet.row
    sheet.skip()
    hint = _HINTS.get(default, "Choose one, or type your own equation.")
    model = sheet.ask("Model", default, hint, working.choices("Models", models), only=False)
    report = pasted.call("REPORT", REPORT_SIZE, model)
    pasted.watch(report, "Fit", ("Fit", *used_on))
    header = working.step("Row above the constants", report.row_of("Constant"))
    count = working.step("Constants", when(header > 0, report.row_of("Points") - header - 1, 0))
    equation = when(report.row_of("Equation") > 0, report.text(report.row_of("Equation"), 2))
    sheet.paragraph(when(report.ok, template.model_name(report.cell(1, 2))), "label")
    sheet.paragraph(when(report.ok, equation), lines=3)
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
        cells = [report.cell(header + row, n) for n in range(1, 6)]
        # The warnings say why, and the whole remark has no room here.
        cells[2] = when(is_number(cells[2]), cells[2], native("SUBSTITUTE", cells[2], " by these data", ""))
        table.add(*(when(count < row, BLANK, cell) for cell in cells), style="")
    sheet.paragraph(when(count > most, "There are more constants; SOLUB_REPORT lists them all."), "label")
    sheet.heading("Warnings and notes")
    sheet.block(when(report.ok, report.warning_lines()), 8 if ranked else 16)
    if ranked:
        sheet.heading("Ranking of the equations that suit these points, best first by AICc")
        keys = ("name", "aard", "aicc", "n_parameters", "status")
        table = sheet.start_table([_RANKING[key] for key in keys])
        for row in range(2, ranked.rows + 1):
            *_, status = cells = _ranked_row(template, ranked, row, keys)
            table.add(*(when(status.equals(SKIPPED), BLANK, cell) for cell in cells), style="")
        sheet.paragraph(when(pasted.ready, ranked.reason_or()), "note")
    sheet.row = status_row
    pasted.show_status(sheet, report.missing)
    live_chart(working, pasted, "isotherms", model, x_axis, report.ok).from_zero(sheet).show(0)
    deviations = live_chart(working, pasted, "deviations", model, x_axis, report.ok).about_zero(sheet)
    template.last_steps.append(lambda: deviations.show(sheet.rows_beside(0, LIVE_HEIGHT + 10)))
    return model
