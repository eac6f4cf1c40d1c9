"""The sheets of a solvent screen in Start here: its paste area, the solvents ranked, and how to crystallise."""

from collections.abc import Sequence

from xlsolub.properties.solvents import SOLVENTS
from xlsolub.reading.sources.spreadsheets import SCREEN_NAME
from xlsolub.reports.templates.parts import examples
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import EXAMPLE, PasteArea
from xlsolub.reports.templates.parts.tables import FunctionResult, if_number
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import HEIGHT_IN_ROWS, BarChart, axis
from xlsolub.reports.workbook.formulas import Expr, as_range, is_number, join, native, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.table import Column, SheetTable

# Each column's width and style.
_SOLVENTS = [(28, "plain"), (16, "figures live"), (11, "figures"), (11, "figures"), (13, "plain"), (10, "integer"),
             (10, "integer"), (8, "integer"), (70, "plain")]  # fmt: skip
_ROUTES = [(40, "wrap"), (9, "integer live"), (9, "integer"), (9, "integer"), (11, "figures live"), (9, "figures"),
           (9, "figures"), (9, "1dp"), (9, "1dp"), (78, "wrap"), (12, "plain")]  # fmt: skip
_MOST_SOLVENTS, _MOST_ROUTES, _MOST_BARS = len(SOLVENTS) + 17, 30, 12
_TEXT_COLUMNS = 6  # the chart stands beside them


def _show(
    sheet: Sheet, pasted: Pasted, found: FunctionResult, looks: Sequence[tuple[int, str]], lines: int
) -> SheetTable:
    sheet.block(
        when(native("AND", found.ok, pasted.short.equals(EXAMPLE).equals(False)), found.logged),
        HEIGHT_IN_ROWS - sheet.row - 1,
        "note",
    )
    columns = [Column(found.shown(1, n), *look) for n, look in enumerate(looks, start=1)]
    table = sheet.start_table(columns)
    sheet.make_room(table.first - 1, [], 2)
    sheet.worksheet.repeat_rows(table.first - 1)
    for row in range(2, found.rows + 1):
        table.add(*(found.shown(row, n + 1) for n in range(len(looks))), style="", lines=lines)
    sheet.paragraph(when(found.count > found.rows, join("And ", found.count - found.rows, " more.")), "note")
    return table


def _draw(template: Template, sheet: Sheet, table: SheetTable, chart: BarChart) -> None:
    """The first rows as bars, each with its range."""
    working = template.working
    top = working.row
    for row in range(table.first, table.first + _MOST_BARS):
        value, low, high = (sheet.ref(row, n) for n in (1, 2, 3))
        spans = (when(is_number(end), native("ABS", value - end), 0) for end in (low, high))
        for column, cell in enumerate((if_number(value, 0), *spans), 1):
            working.put(working.row, column, cell)
        working.skip()
    values, below, above = (working.ref(top, n, _MOST_BARS).text for n in (1, 2, 3))
    chart.bars(sheet.ref(table.first, 0, _MOST_BARS).text, values, colour=5, errors=(below, above))
    chart.bars(sheet.ref(table.first, 0, _MOST_BARS).text, above, colour=None)
    chart.place(0, _TEXT_COLUMNS)


def build(template: Template, units: Expr) -> None:
    columns = "solvent, temperature and solubility, for one solute in three pure solvents or more,"
    area = PasteArea(
        template,
        examples.screen(),
        "",
        columns=columns,
        name="Screen",
        title="A solvent screen",
        range_name=SCREEN_NAME,
    )
    source = area.source(area.Mw, units=units)

    solvents = template.sheet("Solvents", [width for width, _ in _SOLVENTS], "The solvents, best first")
    routes = template.sheet("Crystallisation", [width for width, _ in _ROUTES], "Which solvent to crystallise from")
    for sheet in (solvents, routes):
        sheet.text_columns = _TEXT_COLUMNS
        sheet.skip()
    routes.print_on_one_page()
    T = as_range(solvents.ask("Temperature", None, "Such as 40 °C. If empty, the table's own."))
    ranked = source.call("SCREEN", (_MOST_SOLVENTS + 1, len(_SOLVENTS)), T)
    pasted = area.read(source, probe=ranked)
    hot = as_range(routes.ask("Cool from", None, "If empty, the table's hottest, or 60 °C."))
    cold = as_range(routes.ask("Cool to", None, "If empty, its coldest, or 5 °C."))
    found = pasted.call("CRYSTAL_ROUTES", (_MOST_ROUTES + 1, len(_ROUTES)), hot, cold)
    for sheet, result in ((solvents, ranked), (routes, found)):
        row, sheet.row = sheet.row, 1
        pasted.show_status(sheet, result.missing)
        sheet.row = row

    y_axis = axis("Solubility, as in the table, with its 95% range") | {"min": 0}
    chart = BarChart(solvents, "The best solvents", "Solvent", y_axis, horizontal=True, stacked=True)
    _draw(template, solvents, _show(solvents, pasted, ranked, _SOLVENTS, 1), chart)
    chart = BarChart(
        routes,
        "The best routes",
        "Route",
        axis("Yield (%), with its 95% range", 0, 100),
        horizontal=True,
        stacked=True,
    )
    _draw(template, routes, _show(routes, pasted, found, _ROUTES, 3), chart)
