"""Charts on cells that follow the pasted points.

Excel numbers a series 1, 2, 3... if any of its x values is text, and #N/A is an error cell. So the cells past a
series' end repeat its last point, and what is unused lies beneath the first point of all, or below an axis' zero.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from xlsolub.dataset import ISOTHERM_GAP
from xlsolub.functions.plotting.figure import CHART_SIZE, COLUMNS_OF_A_SERIES, EXCLUDED, MOST_SOURCES, SERIES_ROWS
from xlsolub.reports.templates.parts.inputs import CheckedSheet, InputRows
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.tables import NEW_LINE, FunctionResult, Numbers, first_failure, if_number
from xlsolub.reports.workbook.charts import COLOURS, NEUTRAL, AxisSettings, Chart, axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, is_number, join, native, or_else, when
from xlsolub.reports.workbook.labelled_chart import LabelledChart
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column

MOST_DRAWN = 80
ANY_SIZE = "[>=0.001]General;[>0]0.0E+00;0"
# An axis that finds its own ends runs past a fraction of 1 to 1.2, which is then left unlabelled.
ANY_STATE = axis("", number_format='[>2]General;[>1.01]" ";General')
PRESSURE = axis("")
_LONGEST_CAPTION = 100
_FIRST_ROW = 3
_LABEL_GAP = 0.07  # of the height of what is drawn
_LONGEST_NAME = 14
_UNUSED = 1e99
_X, _Y, _MARKER, _CURVE_X, _CURVE_Y = range(1, COLUMNS_OF_A_SERIES + 1)


def _padded(working: StepSheet, column: int, values: Sequence[Expr], unused: Operand) -> str:
    """The address of a column of the values, in which what is no number repeats the cell above."""
    cell = unused
    for n, value in enumerate(values):
        cell = working.put(working.row + n, column, if_number(value, cell))
    return working.ref(working.row, column, len(values)).text


class DrawnChart(NamedTuple):
    sheet: CheckedSheet
    chart: LabelledChart
    y_name: Expr

    def show(self, row: int) -> None:
        """In the sheet's last two columns, which are the `CHART_COLUMNS`."""
        self.sheet.last_steps.append(lambda: self.chart.show(row, len(self.sheet.widths) - 2, self.y_name))


class LiveChart:
    """What SOLUB_CHART gave, drawn in one of a few ways."""

    def __init__(
        self, working: StepSheet, table: FunctionResult, x_axis: AxisSettings, brief: Sequence[str] = ()
    ) -> None:
        """The table gives each axis its quantity and unit. The caption repeats them, for a chart that is copied.

        `brief` has names for the first curves, in case their own do not fit on a line.
        """
        self._brief = brief
        self._working, self.table, self._x_axis = working, table, x_axis
        working.heading("Its chart")
        x, y, title = (table.cell(1, n) for n in range(1, 4))
        self._captions = [
            working.step("Caption", text).text
            for text in (
                when(table.ok, join(title, ": ", y, " against ", x, "."), "Nothing to draw."),
                when(table.ok, table.text(1, 4) & BLANK, native("LEFT", table.text(0, 2) & BLANK, _LONGEST_CAPTION)),
            )
        ]
        self._anchor = [
            working.step("Where unused series lie", if_number(self._cells(0, a)[0], if_number(self._cells(0, b)[0], 1)))
            for a, b in ((_X, _CURVE_X), (_Y, _CURVE_Y))
        ]
        self._series = range(CHART_SIZE[1] // COLUMNS_OF_A_SERIES)
        self._left, self._right = self._extent("x", _X, _CURVE_X, self._anchor[0])
        # Empty lines take the name beneath the axis' numbers.
        self._x_name = working.step("Name of x", join(BLANK, NEW_LINE, BLANK, NEW_LINE, x, BLANK))
        self._y_name = working.step("Name of y", y & BLANK)

    def _extent(self, name: str, points: int, curve: int, anchor: Expr) -> tuple[Expr, Expr]:
        columns = [
            self.table.beneath(_FIRST_ROW, COLUMNS_OF_A_SERIES * n + c) for n in self._series for c in (points, curve)
        ]
        low, high = (self._working.step(f"{end} of {name}", native(end, *columns, anchor)) for end in ("MIN", "MAX"))
        return low, high

    def _cells(self, series: int, column: int) -> list[Expr]:
        return [self.table.cell(_FIRST_ROW + n, COLUMNS_OF_A_SERIES * series + column) for n in range(SERIES_ROWS)]

    def _pair(self, series: int, x: int, y: int) -> tuple[str, str]:
        columns = zip((x, y), self._anchor, strict=True)
        first, second = (_padded(self._working, n, self._cells(series, n), unused) for n, unused in columns)
        return first, second

    def _chart(
        self, sheet: CheckedSheet, title: str, y_axis: AxisSettings, *, zero_line: bool = False
    ) -> LabelledChart:
        chart = LabelledChart(sheet, title, self._x_axis, y_axis, zero_line=zero_line)
        chart.captions(self._anchor[0].text, self._anchor[1].text, self._captions)
        return chart

    def _named(self, sheet: CheckedSheet, chart: LabelledChart, quantity: str = "") -> DrawnChart:
        """`quantity` goes before the table's name for y, if that is a symbol."""
        step, left, right = self._working.step, self._left, self._right
        middle = native("POWER", left * right, 0.5) if "log_base" in self._x_axis else (left + right) / 2
        chart.name_x(step("Middle of x", middle).text, step("Bottom", 0).text, self._x_name.text)
        is_symbol = native("MID", self._y_name, 2, 2).equals(" (")
        return DrawnChart(sheet, chart, join(when(is_symbol, quantity and f"{quantity} ", ""), self._y_name))

    def _heights_apart(self, ends: Sequence[Expr], *, log: bool) -> list[Expr]:
        """The curves' ends, each raised until its name clears the one beneath it."""
        step, (low, high) = self._working.step, self._extent("y", _Y, _CURVE_Y, self._anchor[1])

        def scaled(value: Expr) -> Expr:
            return or_else(native("LOG10", value), 0) if log else value

        # A logarithmic axis spans whole decades.
        span = native("INT", scaled(high)) - native("INT", scaled(low)) + 1 if log else high
        gap = step("Gap between names", span * _LABEL_GAP)
        clear = (scaled(end) if log else native("MAX", end, gap / 2) for end in ends)  # of the x axis
        heights = [step("End of a curve", when(is_number(end), y, _UNUSED)) for end, y in zip(ends, clear, strict=True)]
        ranks = []
        for n, own in enumerate(heights):
            lower = [when(other > own, 0, 1) if m < n else when(other < own, 1, 0) for m, other in enumerate(heights)]
            ranks.append(step("Curves beneath it", sum(lower[1:], lower[0])))
        found = []
        for end, own, rank in zip(ends, heights, ranks, strict=True):
            raised = native(
                "MAX", *(when(r > rank, own, h + gap * (rank - r)) for h, r in zip(heights, ranks, strict=True))
            )
            height = native("POWER", 10, raised) if log else raised
            found.append(step("Height of its name", when(is_number(end), height, self._anchor[1])))
        return found

    def _curves(self, chart: LabelledChart, *, log: bool = False) -> None:
        working, ends = self._working, []
        for series in self._series:
            chart.curve(*self._pair(series, _CURVE_X, _CURVE_Y), None, series)
            first, last = working.row, working.row + SERIES_ROWS - 1
            working.skip(SERIES_ROWS)
            x, y = ([working.ref(row, column) for row in (first, last)] for column in (_CURVE_X, _CURVE_Y))
            is_drawn = is_number(self._cells(series, _CURVE_Y)[0])
            ends.append(working.step("Its right end", when(is_drawn, when(x[0] < x[1], y[1], y[0]))))
        for series, height in zip(self._series, self._heights_apart(ends, log=log), strict=True):
            name = self.table.cell(2, COLUMNS_OF_A_SERIES * series + 1)
            if series < len(self._brief):
                name = when(native("LEN", name) > _LONGEST_NAME, self._brief[series], name)
            text = working.step("Curve", when(is_number(ends[series]), join(BLANK * 2, name)))
            chart.label(self._right.text, height.text, text.text, COLOURS[series])

    def _dots(self, chart: Chart) -> None:
        found = []
        for series in self._series:
            found.append((*self._pair(series, _X, _Y), series))
            self._working.skip(SERIES_ROWS)
        # Excel draws the last series on top and LibreOffice the first, so the one that hides the unused is both.
        for x, y, colour in (*found, found[0]):
            chart.dots(x, y, colour)

    def from_zero(self, sheet: CheckedSheet, title: str = "Solubility", quantity: str = "Solubility") -> DrawnChart:
        """Curves and their points, with a marker for each source and a hollow one for a point that is left out."""
        y_axis = axis("", number_format=ANY_SIZE) | {"min": 0}
        working, chart = self._working, self._chart(sheet, title, y_axis)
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
        return self._named(sheet, chart, quantity)

    def about_zero(self, sheet: CheckedSheet) -> DrawnChart:
        chart = self._chart(sheet, "Deviations", axis(""), zero_line=True)
        self._dots(chart)
        return self._named(sheet, chart)

    def logarithmic(self, sheet: CheckedSheet, title: str, quantity: str = "", *, points: bool = True) -> DrawnChart:
        y_axis = axis("", log=True, number_format=ANY_SIZE)
        chart = self._chart(sheet, title, y_axis | {"minor_gridlines": y_axis["major_gridlines"]})
        self._curves(chart, log=True)
        if points:
            self._dots(chart)
        return self._named(sheet, chart, quantity)

    def parity(self, sheet: CheckedSheet) -> DrawnChart:
        chart = self._chart(sheet, "Parity", axis("", log=True, number_format=ANY_SIZE))
        x, y = self._pair(0, _CURVE_X, _CURVE_Y)
        chart.curve(x, y, None, NEUTRAL)
        self._working.skip(SERIES_ROWS)
        self._dots(chart)
        return self._named(sheet, chart)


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
    sheet: CheckedSheet,
    pressures: Sequence[float],
    curves: Mapping[str, Callable[[Expr], Expr]],
    style: str,
) -> list[tuple[str, str]]:
    """A table of quantities against pressures that users may change. Returns each one's addresses for a chart."""
    table = sheet.start_table([Column("P (bar)", 0, "input"), *(Column(name, 0, style) for name in curves)])
    rows = InputRows(working, sheet, table, [[P] for P in pressures])
    given = native("COUNT", rows.column(0))
    found = [Numbers(working, name, call(rows.column(0)), rows.room, given) for name, call in curves.items()]
    rows.answer([[one.cells[n] for one in found] for n in range(rows.room)])
    sheet.paragraph(first_failure(found), "note", lines=2)
    x = [if_number(rows.cell(n, 0), pressures[0]) for n in range(rows.room)]
    return [gapless(working, x, one.cells) for one in found]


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
