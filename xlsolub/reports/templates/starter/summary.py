"""The sheet Summary of the starters: how well the solubility is known, with its chart and its warnings."""

from xlsolub.functions.plotting.summary import range_label
from xlsolub.reports.templates.parts import results
from xlsolub.reports.templates.parts.live_charts import ANY_STATE, live_chart
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import Overview
from xlsolub.reports.workbook.formulas import BLANK, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS

_MOST_LINES, _LONGEST_LINE = 6, 4


def build(template: Template, overview: Overview) -> None:
    working, pasted, table = template.working, overview.pasted, overview.table
    sheet = template.sheet("Summary", [22, 66, *CHART_COLUMNS], "Summary")
    sheet.put(0, 0, when(table.ok, table.cell(1, 2), "Summary"), "title")
    sheet.print_on_one_page()
    pasted.show_status(sheet)
    pasted.watch(table, "Summary")
    live_chart(working, pasted, "isotherms", overview.chosen.model, ANY_STATE, table.ok).from_zero(sheet).show(0)
    lines = working.step("Lines of the summary", table.row_of(range_label("solubility")) - 1)
    for row in range(2, _MOST_LINES + 1):
        sheet.put(sheet.row, 0, when(lines < row, BLANK, table.cell(row, 1)), "label wrap")
        sheet.paragraph(when(lines < row, BLANK, table.text(row, 2)), first=1, lines=5 if row == _LONGEST_LINE else 4)
    sheet.skip()
    sheet.text_columns = None
    has_checks = template.checks_sheet == sheet.name
    sheet.heading("Warnings and notes")
    sheet.block(when(pasted.ready, table.warning_lines()), 8 if has_checks else 14, last=3)
    if has_checks:
        sheet.heading("Checks of the data")
        sheet.block(results.findings(template, pasted), 12, last=3)
    sheet.text_columns = 2  # for the status line, which is written last
