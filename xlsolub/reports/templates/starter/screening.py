"""The sheet Solvents of the starter for liquids: how to crystallise, and the solvents ranked."""

from collections.abc import Sequence
from itertools import pairwise

from xlsolub.properties.solvents import SOLVENTS
from xlsolub.reports.templates.parts.pasted import DataArguments
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import RUN_ON, FunctionResult, filled, if_number
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import listing, logged
from xlsolub.reports.workbook.charts import BarChart, axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, as_range, is_number, native, or_else, when
from xlsolub.reports.workbook.steps import StepSheet

_WIDTHS = (42, 16, 9, 9, 12, 9, 9, 8, 8, 12, 100)
# Each column's place in the function's table, and its style.
_SOLVENTS = list(
    enumerate(("plain", "figures live", "figures", "figures", "plain", *["integer"] * 3, "plain"), start=1)
)
_ROUTES = [(1, "plain"), (2, "integer live"), (3, "integer"), (4, "integer"), (5, "figures live"), (6, "figures"),
           (7, "figures"), (8, "1dp"), (9, "1dp"), (11, "plain"), (10, "plain")]  # fmt: skip
_MOST_SOLVENTS, _MOST_ROUTES, _MOST_BARS = len(SOLVENTS) + 17, 20, 12
_PRINTED = 30  # solvents
_CHART_WIDTH, _CHART_ROWS = 690, 26  # pixels, and rows


def _measured(working: StepSheet, found: FunctionResult) -> list[Expr]:
    """The rows of the first solvents that are no estimates, and then the row beneath the table."""
    working.heading("Measured solvents so far")
    count: Operand = 0
    for row in range(2, found.rows + 1):
        is_measured = native("AND", is_number(found.cell(row, 2)), found.cell(row, 5).equals("estimated").equals(False))
        count = working.step("Count", when(is_measured, 1, 0) + count)
    counts = working.ref(working.row - found.rows + 1, 1, found.rows - 1)
    return [working.step("Row", or_else(counts.row_of(n + 1) + 1, found.rows)) for n in range(_MOST_BARS)]


def _measured_first(working: StepSheet, found: FunctionResult) -> list[Expr]:
    """The table's rows, with the estimates moved beneath the others."""
    working.heading("Solvents so far that are no estimates, and each one's place")
    rows, top = range(2, found.rows + 1), working.row
    counts: list[Expr] = [as_expr(0)]
    for row in rows:
        source = found.cell(row, 5)
        is_later = native("OR", source.equals("estimated"), source.equals(""))
        counts.append(working.step("Count", when(is_later, 0, 1) + counts[-1]))
    for n, (before, own) in enumerate(pairwise(counts), start=1):
        working.put(top + n - 1, 2, when(own > before, own, counts[-1] + n - own))
    places = working.ref(top, 2, len(rows))
    return [working.step("Row", native("MATCH", row - 1, places, 0) + 1) for row in rows]


def _draw(
    working: StepSheet, found: FunctionResult, rows: Sequence[int | Expr], chart: BarChart, key: Expr | None = None
) -> None:
    """Those rows as bars, each with its range. `key` is a cell for the legend."""
    top = working.row
    for row in rows:
        value, low, high = (found.cell(row, n) for n in (2, 3, 4))
        spans = (when(is_number(end), native("ABS", value - end), 0) for end in (low, high))
        for column, cell in enumerate((filled(found.cell(row, 1)), if_number(value, 0), *spans), 1):
            working.put(working.row, column, cell)
        working.skip()
    names, values, below, above = (working.ref(top, n, len(rows)).text for n in (1, 2, 3, 4))
    chart.bars(names, values, None if key is None else f"={key.text}", colour=5, errors=(below, above))
    chart.bars(names, above, None if key is None else BLANK, colour=None)


class Screen:
    """Writes the sheet. `is_ranked` holds if the table has enough solvents for it."""

    def __init__(self, template: Template, area: PasteArea, source: DataArguments) -> None:
        sheet = template.sheet("Solvents", _WIDTHS, "Solvents and crystallisation routes")
        sheet.is_shared = False
        sheet.skip()
        T = as_range(sheet.ask("Rank the solvents at", None, "Such as 40 °C. If empty, the table's own temperature."))
        hot = as_range(sheet.ask("Cool from", None, "If empty, the table's hottest temperature, or 60 °C."))
        cold = as_range(sheet.ask("Cool to", None, "If empty, its coldest, or 5 °C."))
        ranked = source.call("SCREEN", (1, 1), "")  # with none of this sheet's inputs, since other sheets use it
        self.is_ranked = ranked.ok
        self.pasted = pasted = area.status(source, probe=ranked)
        at_T = pasted.call("SCREEN", (_MOST_SOLVENTS + 1, len(_SOLVENTS) + RUN_ON), T)
        routes = pasted.call("CRYSTAL_ROUTES", (_MOST_ROUTES + 1, len(_ROUTES)), hot, cold)
        top, sheet.row = sheet.row + 1, 1
        pasted.show_status(sheet)

        y_axis = axis("") | {"min": 0}
        solvents = BarChart(sheet, "Measured solvents", "Solvent", y_axis, horizontal=True, stacked=True)
        # The legend names the axis: it follows its cell in every program, which an axis' title does not.
        name = template.working.step("Name of the axis", when(at_T.ok, at_T.cell(1, 2) & ", with its 95% range"))
        _draw(template.working, at_T, _measured(template.working, at_T), solvents, name)
        solvents.place(top, 0, width=_CHART_WIDTH, height=20 * _CHART_ROWS)
        y_axis = axis("Yield (%), with its 95% range", 0, 100)
        best = BarChart(sheet, "Best routes", "Route", y_axis, horizontal=True, stacked=True)
        _draw(template.working, routes, range(2, _MOST_BARS + 2), best)
        best.place(top, 0, _CHART_WIDTH + 10, width=_CHART_WIDTH, height=20 * _CHART_ROWS)

        sheet.row = top + _CHART_ROWS
        pages = [sheet.row + 1]
        sheet.heading("Crystallisation routes, best first")
        logged(template.working, sheet, pasted.ready, routes, 6)
        listing(sheet, routes, _ROUTES, "SOLUB_CRYSTAL_ROUTES", lines=3)
        pages.append(sheet.row + 1)
        sheet.heading("Solvents, highest solubility first: those measured, then the estimates")
        logged(template.working, sheet, pasted.ready, at_T, 6)
        order = _measured_first(template.working, at_T)
        listing(sheet, at_T, _SOLVENTS, "SOLUB_SCREEN", header_lines=3, order=order, printed=_PRINTED)
        sheet.print_pages(pages)
        for table in (at_T, routes):
            pasted.watch(table, sheet.name)
