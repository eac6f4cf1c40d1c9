"""Beside Jouyban's methods: a curve with its interval, from the two pure solvents and a few pasted mixtures."""

from xlsolub.fitting.predictors.population import POPULATION
from xlsolub.functions.plotting.figure import CHART_SIZE
from xlsolub.functions.plotting.summary import SUMMARY_SIZE, range_label
from xlsolub.reports.templates.parts.inputs import InputRows
from xlsolub.reports.templates.parts.live_charts import LiveChart
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, as_range, join, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS
from xlsolub.reports.workbook.table import Column

_STEPS = 10


def build(template: Template, pasted: Pasted, solvents: Expr) -> None:
    note = (
        "Paste the two pure solvents and any mixtures on the sheet Data, with their names there or on the sheet MPD. "
        "This is not the paper's method: it is learnt from many solutes, and takes water too."
    )
    sheet = template.sheet("Population", [30, 18, 18, 18, *CHART_COLUMNS], "A curve from few mixtures")
    sheet.is_shared = False
    sheet.print_on_one_page()
    sheet.paragraph(note, "note")
    options = template.working.step(
        "Options", join(pasted.options, when(solvents.equals(BLANK), "", join("; solvents=", solvents)))
    )
    summary = pasted.table("SUMMARY", SUMMARY_SIZE, POPULATION, "", options)
    pasted.show_status(sheet, summary.missing)
    pasted.watch(summary, sheet.name, [sheet.name])
    sheet.paragraph(when(summary.ok, summary.cell(1, 2)), "label")
    label = range_label("T")
    T = as_range(sheet.ask(summary.beside(label, 2, "T, if the points have it"), summary.beside(label, 4)))
    headings: list[Expr | str] = [summary.beside(range_label(name), 2, name) for name in ("f1", "solubility")]
    columns = zip([*headings, "95% low", "95% high"], ("input", *["figures live"] * 3), strict=True)
    table = sheet.start_table([Column(heading, 0, style) for heading, style in columns])
    rows = InputRows(template.working, sheet, table, [[step / _STEPS] for step in range(_STEPS + 1)])
    asked = (T, rows.column(0), POPULATION, "", options)
    value, ends = (pasted.table(name, (rows.room, 2), *asked, only_if=summary.ok) for name in ("PREDICT", "INTERVAL"))
    answers = ((value.number(n + 1), ends.number(n + 1, 1), ends.number(n + 1, 2)) for n in range(rows.room))
    rows.answer([[when(rows.is_filled(n), cell) for cell in cells] for n, cells in enumerate(answers)])
    sheet.paragraph(when(summary.ok, value.first_reason(rows.is_filled)), "note", lines=2)
    found = pasted.table("NEXT_MEASUREMENT", (3, 2), POPULATION, "", options, only_if=summary.ok)
    sheet.line("Measure next at f1", found.beside(summary.beside(range_label("f1"))), "answer 2dp")
    sheet.heading("Warnings and notes")
    sheet.block(when(summary.ok, summary.warning_lines()), 8)
    curves = pasted.table("CHART", CHART_SIZE, "isotherms", POPULATION, "", options, only_if=summary.ok)
    LiveChart(template.working, curves, axis("Fraction of solvent 1", 0, 1)).from_zero(sheet).show(0)
