"""Charts on cells that follow the pasted points.

Excel numbers a series 1, 2, 3... if any of its x values is text, and #N/A is an error cell. So the cells past a
series' end repeat its last point, and what is unused lies beneath the first point of all, or below an axis' zero.
"""

from collections.abc import Callable, Mapping, Sequence

from xlsolub.dataset import ISOTHERM_GAP
from xlsolub.functions.plotting.figure import CHART_SIZE, COLUMNS_OF_A_SERIES, EXCLUDED, MOST_SOURCES, SERIES_ROWS
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.tables import FunctionResult, Numbers, first_failure, if_number
from xlsolub.reports.workbook.charts import NEUTRAL, AxisSettings, Chart, axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, is_number, join, native, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column

MOST_DRAWN = 80
ANY_SIZE = "[>=0.001]General;[>0]0.0E+00;0"
# An axis that finds its own ends runs past a fraction of 1 to 1.2, which is then left unlabelled.
ANY_STATE = axis("Pressure (liquids: fraction or temperature)", number_format='[>2]General;[>1.01]" ";General')
PRESSURE = axis("Pressure")
_LONGEST_CAPTION = 100
_FIRST_ROW = 3
_X, _Y, _MARKER, _CURVE_X, _CURVE_Y = range(1, COLUMNS_OF_A_SERIES + 1)


def _padded(working: StepSheet, column: int, values: Sequence[Expr], unused: Operand) -> str:
    """The address of a column of the values, in which what is no number repeats the cell above."""
    cell = unused
    for n, value in enumerate(values):
        cell = working.put(working.row + n, column, if_number(value, cell))
    return working.ref(working.row, column, len(values)).text


class LiveChart:
    """What SOLUB_CHART gave, drawn in one of a few ways."""

    def __init__(self, working: StepSheet, table: FunctionResult, x_axis: AxisSettings) -> None:
        """The axis' name must hold for any points. A caption gives the quantities' own names, with their units."""
        self._working, self.table, self._x_axis = working, table, x_axis
        working.heading("Its chart")
        x, y, title = (table.cell(1, n) for n in range(1, 4))
        self._captions = [
            f"={working.step('Caption', text).text}"
            for text in (
                when(table.ok, join(y, " against ", x, ". ", title, "."), "Nothing to draw."),
                when(table.ok, table.text(1, 4) & BLANK, native("LEFT", table.text(0, 2) & BLANK, _LONGEST_CAPTION)),
            )
        ]
        self._anchor = [
            working.step("Where unused series lie", if_number(self._cells(0, a)[0], if_number(self._cells(0, b)[0], 1)))
            for a, b in ((_X, _CURVE_X), (_Y, _CURVE_Y))
        ]
        self._series = range(CHART_SIZE[1] // COLUMNS_OF_A_SERIES)

    def _cells(self, series: int, column: int) -> list[Expr]:
        return [self.table.cell(_FIRST_ROW + n, COLUMNS_OF_A_SERIES * series + column) for n in range(SERIES_ROWS)]

    def _pair(self, series: int, x: int, y: int) -> tuple[str, str]:
        columns = zip((x, y), self._anchor, strict=True)
        first, second = (_padded(self._working, n, self._cells(series, n), unused) for n, unused in columns)
        return first, second

    def _chart(self, sheet: Sheet, title: str, y_axis: AxisSettings, *, zero_line: bool = False) -> Chart:
        chart = Chart(sheet, title, self._x_axis, y_axis, zero_line=zero_line)
        chart.captions(self._anchor[0].text, self._anchor[1].text, self._captions)
        return chart

    def _curves(self, chart: Chart) -> None:
        for series in self._series:
            name = self._working.step("Curve", join(BLANK * 2, self.table.cell(2, COLUMNS_OF_A_SERIES * series + 1)))
            x, y = self._pair(series, _CURVE_X, _CURVE_Y)
            chart.labelled_curve(x, y, f"={name.text}", SERIES_ROWS, series)
            self._working.skip(SERIES_ROWS)

    def _dots(self, chart: Chart) -> None:
        found = []
        for series in self._series:
            found.append((*self._pair(series, _X, _Y), series))
            self._working.skip(SERIES_ROWS)
        # Excel draws the last series on top and LibreOffice the first, so the one that hides the unused is both.
        for x, y, colour in (*found, found[0]):
            chart.dots(x, y, colour)

    def from_zero(self, sheet: Sheet) -> Chart:
        """Curves and their points, with a marker for each source and a hollow one for a point that is left out."""
        y_axis = axis("Solubility", number_format=ANY_SIZE) | {"min": 0}
        working, chart = self._working, self._chart(sheet, "Isotherms", y_axis)
        self._curves(chart)
        tops = (self.table.column(COLUMNS_OF_A_SERIES * series + _Y) for series in self._series)
        below = working.step("Below the axis", native("MAX", *tops, self._anchor[1]) * -0.2)
        for series in self._series:
            x = _padded(working, 1, self._cells(series, _X), self._anchor[0])
            marked = list(zip(self._cells(series, _MARKER), self._cells(series, _Y), strict=True))
            for column, marker in enumerate((*range(1, MOST_SOURCES + 1), EXCLUDED), start=2):
                for n, (own, y) in enumerate(marked):
                    working.put(working.row + n, column, when(own.equals(marker), y, below))
                cells, hollow = working.ref(working.row, column, SERIES_ROWS).text, marker == EXCLUDED
                chart.points(x, cells, None, series, marker=0 if hollow else column - 2, hollow=hollow)
            working.skip(SERIES_ROWS)
        return chart

    def about_zero(self, sheet: Sheet) -> Chart:
        chart = self._chart(sheet, "Deviations", axis("Deviation (%)"), zero_line=True)
        self._dots(chart)
        return chart

    def logarithmic(self, sheet: Sheet, title: str, y_name: str, *, points: bool = True) -> Chart:
        chart = self._chart(sheet, title, axis(y_name, log=True, number_format=ANY_SIZE))
        self._curves(chart)
        if points:
            self._dots(chart)
        return chart

    def parity(self, sheet: Sheet) -> Chart:
        chart = self._chart(sheet, "Parity", axis("Calculated solubility", log=True, number_format=ANY_SIZE))
        x, y = self._pair(0, _CURVE_X, _CURVE_Y)
        chart.curve(x, y, None, NEUTRAL)
        self._working.skip(SERIES_ROWS)
        self._dots(chart)
        return chart


def live_chart(
    working: StepSheet, pasted: Pasted, kind: str, model: Operand, x_axis: AxisSettings, only_if: Expr | None = None
) -> LiveChart:
    return LiveChart(working, pasted.call("CHART", CHART_SIZE, kind, model, only_if=only_if), x_axis)


class Overlay:
    """The first pasted points in CO2, to draw over curves in bar and mole fraction, in their isotherms' colours."""

    def __init__(self, working: StepSheet, pasted: Pasted, temperatures: Sequence[float], idle_P: float) -> None:
        standard = join(pasted.fitting, "; units=K, bar, mole fraction")
        points = pasted.table("POINTS", (MOST_DRAWN + 1, 4), "", pasted.solute, standard)
        working.heading("Pasted points for charts: P (bar), then y on each isotherm and on any other")
        some = when(points.count > MOST_DRAWN + 1, f", first {MOST_DRAWN}", "")
        self._name = working.step("Name", when(points.ok, join("dots: ", pasted.short, some), "no points"))
        below = working.step("Below the axis", if_number(points.cell(2, 4), 1) * -1)
        self._x = _padded(working, 1, [points.cell(row + 2, 3) for row in range(MOST_DRAWN)], idle_P)
        others = len(temperatures)
        for row in range(MOST_DRAWN):
            T, isotherm = points.cell(row + 2, 2), as_expr(others)
            for n, known in enumerate(temperatures):
                isotherm = when(native("ABS", T - known) < ISOTHERM_GAP, n, isotherm)
            own = working.put(working.row + row, 2, when(is_number(T), isotherm, -1))
            for n in range(others + 1):
                working.put(working.row + row, 3 + n, when(own.equals(n), points.cell(row + 2, 4), below))
        self._y = [working.ref(working.row, 3 + n, MOST_DRAWN).text for n in range(others + 1)]
        working.skip(MOST_DRAWN)

    def draw(self, chart: Chart) -> None:
        """The chart's y axis must start at zero."""
        for colour, y in enumerate(self._y[:-1]):
            chart.dots(self._x, y, colour)
        chart.points(self._x, self._y[-1], f"={self._name.text}", NEUTRAL, marker=0)


def along_isotherms(
    working: StepSheet,
    sheet: Sheet,
    pressures: Sequence[float],
    curves: Mapping[str, Callable[[Expr], Expr]],
    style: str,
) -> list[tuple[str, str]]:
    """A table of quantities against pressures that users may change. Returns each one's addresses for a chart."""
    table = sheet.start_table([Column("P (bar)", 0, "input"), *(Column(name, 0, style) for name in curves)])
    x = [sheet.put(table.first + n, 0, P) for n, P in enumerate(pressures)]
    found = [Numbers(working, name, call(sheet.ref(table.first, 0, len(x))), len(x)) for name, call in curves.items()]
    rows = [table.add(P, *(one.cells[n] for one in found), style="") for n, P in enumerate(pressures)]
    sheet.paragraph(first_failure(found), "note", lines=2)
    return [gapless(working, x, [row[n + 1] for row in rows]) for n in range(len(found))]


def gapless(working: StepSheet, x: Sequence[Expr], y: Sequence[Expr]) -> tuple[str, str]:
    """Addresses for a curve of which some cells may be blank: each of these repeats a point that is not."""
    working.heading("A curve for a chart")
    top, count = working.row, len(x)
    has = [is_number(cell) for cell in y]
    for column, values, unused in ((1, x, x[0]), (2, y, 0)):
        # From the far end first, to find the first point; then forwards.
        cell: Operand = unused
        for n in reversed(range(count)):
            cell = working.put(top + n, column + 2, when(has[n], values[n], cell))
        for n in range(count):
            cell = working.put(top + n, column, when(has[n], values[n], cell))
    working.skip(count)
    return working.ref(top, 1, count).text, working.ref(top, 2, count).text
