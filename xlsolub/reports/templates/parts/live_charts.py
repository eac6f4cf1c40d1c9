"""Charts on cells that follow the pasted points.

Excel numbers a series 1, 2, 3... if any of its x values is text, and #N/A is an error cell. So the cells past a
series' end repeat its last point, and an unused series lies hidden under the first point of the first.
"""

from collections.abc import Sequence

from xlsolub.fitting.chart_series import CURVE_POINTS, MOST_SERIES
from xlsolub.reports.templates.parts.pasting import Pasted
from xlsolub.reports.workbook.charts import Chart, axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, is_number, join, native, or_else, when
from xlsolub.reports.workbook.sheets import LiveSheet, Working

_CURVE_STEP = 2  # every other point of SOLUB_CURVES is smooth enough, and halves the calls
MOST_DRAWN = 80
SCIENTIFIC = "0.0E+00"
_BLACK = 6


def _padded(working: Working, column: int, values: Sequence[Expr], count: Expr, unused: Operand) -> Expr:
    """A column of the first `count` values, then of the last of these."""
    cell = unused
    for n, value in enumerate(values):
        cell = working.put(working.row + n, column, when(count > n, value, cell))
    return working.ref(working.row, column, len(values))


def fit_chart(sheet: LiveSheet, working: Working, pasted: Pasted, model: Expr, fitted: Expr) -> Chart:
    """The points and a model's curves, for CO2 or for liquids."""
    curves, points = pasted.call("CURVES", model), pasted.call("POINTS", model)
    working.heading("Chart of the fit")
    # Only data in one solvent are drawn against T, and only their first x is a temperature.
    against_T = curves.at(2, 1).equals(points.at(2, 2))
    # With three solvents f1 + f2 is below 1, and each series runs along a pair of its own.
    three = native("SUM", points.at(0, 3)) + native("SUM", points.at(0, 7)) < native("ROWS", points) - 1.001
    fraction_or_P = when(three, "Fraction of the first-named solvent", points.at(1, 3))
    x_title = working.step("x axis", when(fitted, or_else(when(against_T, "T (K)", fraction_or_P))))
    y_title = working.step("y axis", when(fitted, or_else(native("SUBSTITUTE", points.at(1, 4), " measured", ""))))
    y_axis = axis(f"={y_title.text}", number_format=SCIENTIFIC)
    chart = Chart(sheet.page, "The points (dots) and the fit (lines)", axis(f"={x_title.text}"), y_axis)
    hidden: list[Operand] = [0, 0]
    dots = []
    for series in range(MOST_SERIES):
        first = 4 * series + 1
        working.heading(f"Series {series + 1}: x and y of the points, then of the curve")
        measured, drawn = (
            working.step(label, when(fitted, or_else(native("COUNT", curves.at(0, column)), 0), 0))
            for label, column in (("Points", first), ("Points on the curve", first + 2))
        )
        name = working.step("Name", when(measured > 0, join(BLANK * 2, curves.at(1, first))))
        halved = working.step("Of these, drawn", when(drawn > 0, (drawn + 1) / _CURVE_STEP, 0))
        rows = range(2, CURVE_POINTS + 2)
        x, y = (_padded(working, 1 + n, [curves.at(r, first + n) for r in rows], measured, hidden[n]) for n in (0, 1))
        own = [working.ref(working.row, 1 + n) for n in (0, 1)]
        steps = [native("MIN", row, drawn + 1) for row in rows[::_CURVE_STEP]]
        line = [_padded(working, 3 + n, [curves.at(r, first + 2 + n) for r in steps], halved, own[n]) for n in (0, 1)]
        chart.labelled_curve(line[0].text, line[1].text, f"={name.text}", len(steps), series)
        dots.append((x.text, y.text, series))
        hidden = hidden if series else list(own)
        working.skip(CURVE_POINTS)
    # Excel draws the last series on top and LibreOffice the first, so the one that hides the unused is both.
    for x_cells, y_cells, colour in (*dots, dots[0]):
        chart.dots(x_cells, y_cells, colour)
    return chart


class Overlay:
    """The first pasted points in CO2, as one series to draw over curves that were not fitted to them."""

    def __init__(self, working: Working, pasted: Pasted, idle_P: float) -> None:
        points = pasted.call("POINTS", "chrastil")
        working.heading("Pasted points for charts: P (bar), y")
        count = working.step("Points", when(pasted.ready, or_else(native("ROWS", points) - 1, 0), 0))
        some = when(count > MOST_DRAWN, f", first {MOST_DRAWN}", "")
        self._name = working.step("Name", when(count > 0, pasted.source & some, "no points"))
        self._x, self._y = (
            _padded(working, n + 1, [points.at(row + 2, n + 3) for row in range(MOST_DRAWN)], count, unused)
            for n, unused in enumerate((idle_P, 0))
        )
        working.skip(MOST_DRAWN)

    def draw(self, chart: Chart) -> None:
        chart.points(self._x.text, self._y.text, f"={self._name.text}", _BLACK)


def gapless(working: Working, x: Sequence[Expr], y: Sequence[Expr]) -> tuple[str, str]:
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
