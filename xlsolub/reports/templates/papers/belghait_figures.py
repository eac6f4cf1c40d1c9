"""Belghait's Figs 1 to 4: the wins from Table 4, and the other two kinds from pasted points."""

from xlsolub.functions.plotting.figure import CHART_SIZE
from xlsolub.models.density import BELGHAIT_EQUATIONS
from xlsolub.reading.sources.spreadsheets import POOLED_NAME
from xlsolub.reports.templates.papers.belghait_tables import Printed, headed
from xlsolub.reports.templates.parts import examples
from xlsolub.reports.templates.parts.live_charts import ANY_SIZE, LiveChart, live_chart
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import BarChart, axis
from xlsolub.reports.workbook.formulas import Expr, join, native, or_else, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS, LIVE_ROWS, LIVE_WIDTH
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column

_PRINTED_WINS = {32: 87, 29: 28}


def _winners(working: StepSheet, printed: Printed) -> Expr:
    """For each solute, the place among the equations of its lowest legible AARD."""
    working.heading("Table 4's rows with column (29) realigned: the first equation with the lowest AARD")
    count, places = len(printed.labels), list(BELGHAIT_EQUATIONS)
    before, after = places.index(29), len(places) - places.index(29) - 1
    for row in range(count):
        sheet, first = printed.table_4
        left, right = sheet.ref(first + row, 2, 1, before), sheet.ref(first + row, 3 + before, 1, after)
        realigned = sheet.ref(first + row, 2 + len(places))
        least = working.put(working.row, 2, native("MIN", left, realigned, right))
        later = when(realigned.equals(least), before + 1, native("MATCH", least, right, 0) + (before + 1))
        working.step(f"Row {row + 1}", when(least > 0, or_else(native("MATCH", least, left, 0), later), 0))
    return working.ref(working.row - count, 1, count)


def _wins(working: StepSheet, sheet: Sheet, printed: Printed) -> None:
    winners = _winners(working, printed)
    sheet.heading("Fig. 1: the systems that each equation correlates best")
    top = sheet.row
    table = sheet.start_table(
        [Column("Equation", 0, "plain"), Column("Lowest in Table 4", 0, "integer live"), Column("In the text", 0)]
    )
    for place, number in enumerate(BELGHAIT_EQUATIONS, start=1):
        table.add(headed(number), native("COUNTIF", winners, place), _PRINTED_WINS.get(number))
    chart = BarChart(sheet, "Systems best correlated", "Equation", axis("Systems"), horizontal=True)
    chart.bars(table.column(0).text, table.column(1).text, labels="0")
    chart.place(top, 4, width=LIVE_WIDTH, height=520)
    table.add("All", native("SUM", table.column(1)), len(printed.labels), style="row label")
    sheet.paragraph(
        "The 28 of eq 29 come from its column being printed out of line; here it is realigned. Lost rows are not "
        "counted, garbled ones are, and a tie goes to the earlier equation.",
        "note",
    )
    sheet.skip()


def build(template: Template, pasted: Pasted, printed: Printed, model: Expr) -> None:
    working = template.working
    sheet = template.sheet("Figures", [32, 18, 14, *CHART_COLUMNS], "The paper's figures")
    _wins(working, sheet, printed)

    columns = "solute, temperature, pressure and solubility"
    area = PasteArea(
        template,
        examples.drugs(),
        "",
        name="Solutes",
        title="Several solutes",
        range_name=POOLED_NAME,
        columns=columns,
    )
    source = area.source()
    parity = source.call("CHART", CHART_SIZE, "parity", model)
    pooled = LiveChart(working, parity, axis("Measured solubility", log=True, number_format=ANY_SIZE)).parity(sheet)
    dense = live_chart(working, pasted, "density", model, axis("CO2 density")).logarithmic(
        sheet, "Isotherms", "Solubility"
    )
    pages = []
    for heading, note, points, chart in (
        ("Fig. 2: parity, pooled over solutes", "Solutes", area.read(source, probe=parity), pooled),
        ("Figs 3 and 4: log y against density", "Data", pasted, dense),
    ):
        pages.append(sheet.row + 1)
        sheet.heading(heading)
        top = sheet.row
        sheet.paragraph(
            join(
                f"From the points on the sheet {note}, with the model on the sheet Fit: ",
                template.model_name(model),
                ".",
            ),
            "note",
            lines=2,
        )
        points.show_status(sheet)
        chart.show(top)
        sheet.row = top + LIVE_ROWS
    sheet.print_pages(pages)
