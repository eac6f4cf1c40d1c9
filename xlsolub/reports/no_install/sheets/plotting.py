"""Charts that follow the cells.

Excel numbers a series 1, 2, 3... if any of its x values is text, and #N/A would be an error cell. So a place that a
series does not need repeats one of its points, and an unused series lies hidden under the first point of the first.
"""

from collections.abc import Sequence

from xlsolub.reports.no_install.formulas import NOTHING, say
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.sheets.user_sheet import UserSheet
from xlsolub.reports.no_install.working.checking import PastedRows
from xlsolub.reports.no_install.working.isotherms import Isotherms
from xlsolub.reports.no_install.working.units import Unit
from xlsolub.reports.workbook.charts import BLACK, NEUTRAL, axis
from xlsolub.reports.workbook.formulas import BLANK
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS, LabelledChart

TITLE = "Points and fit; ◆ is at your conditions"
_CURVES, _ALONG = 6, 16
CURVE_ROWS = _CURVES * _ALONG
_Y_FORMAT = "[=0]0;[<0.001]0.0E+00;General"


def new_chart(sheet: UserSheet, title: str, *ends: float) -> LabelledChart:
    """`ends` fix the x axis."""
    return LabelledChart(sheet, title, axis("", *ends), axis("", number_format=_Y_FORMAT))


def _caption(chart: LabelledChart, steps: Steps, point: Sequence[str], sentences: Sequence[str]) -> None:
    chart.captions(point[0], point[1], [steps.step("Caption", say(sentence)) for sentence in sentences])


def place(chart: LabelledChart, sheet: UserSheet, steps: Steps, x: str, x_name: str, y_name: str) -> None:
    """Beside the text, and on its printed page. `x` are the values along that axis."""
    middle, zero = steps.step("Middle of x", f"(MIN({x})+MAX({x}))/2"), steps.step("Bottom", "0")
    chart.name_x(middle, zero, steps.step("Name of x", say(f"{BLANK}«CHAR(10)»{BLANK}«CHAR(10)»{x_name}")))
    for column, width in enumerate(CHART_COLUMNS, start=sheet.last + 1):
        sheet.worksheet.set_column(column, column, width)
    chart.show(1, sheet.last + 1, "=" + say(y_name))
    sheet.print_across(sheet.last + 1 + len(CHART_COLUMNS))


def mark(chart: LabelledChart, steps: Steps, asked: Sequence[str], hiding: Sequence[str]) -> None:
    """The typed state, as x, value, low and high, with a bar for its interval."""
    x, value, low, high = asked
    drawn = f"ISNUMBER({value})"
    heights = (value, low, f"MAX({value},{high})")
    rows = [[f"=IF({drawn},{x},{hiding[0]})", f"=IF({drawn},{y},{hiding[1]})"] for y in heights]
    xs, values = steps.listed(("Typed state: x", "Value, low and high"), rows)
    chart.curve(xs, values, colour=BLACK)
    chart.points(xs.partition(":")[0], values.partition(":")[0], None, BLACK, marker=3)


def draw_band(
    chart: LabelledChart, steps: Steps, rows: range, x: StateColumn, ys: Sequence[StateColumn], caption: str
) -> None:
    """A curve between its low and its high, over those rows that have all three."""
    table = x.table
    own = table.column("Chart: row, if whole", rows, f"IF(COUNT({','.join(map(str, ys))})=3,#-{rows.start},{NOTHING})")
    drawn = table.column("Chart: row drawn")
    drawn.fill(rows[:1], f"MIN({own.over(rows)})").fill(rows[1:], f"MAX({drawn.shifted(-1)},{own})")
    along, *heights = (
        table.column("Chart: band", rows, f"IF({drawn}=0,0,INDEX({one.over(rows)},{drawn}))") for one in (x, *ys)
    )
    for n, height in enumerate(heights):
        chart.curve(along.over(rows), height.over(rows), dashed=n > 0)
    _caption(chart, steps, [along.at(rows.start), heights[0].at(rows.start)], [caption])


class IsothermChart:
    """The points, and the fit along up to six of their isotherms, evenly chosen. Other points are grey."""

    def __init__(
        self, steps: Steps, pasted: PastedRows, isotherms: Isotherms, T_unit: Unit, x: StateColumn, y: str
    ) -> None:
        self._steps, self._table, rows = steps, x.table, pasted.rows
        table, count, number = x.table, isotherms.count, isotherms.number
        steps.heading("Chart")
        heights = table.column("Chart: y", rows, f"IF({pasted.live}=1,{y},0)")
        some = say(f"Curves for {_CURVES} of «{count}» isotherms; the other points are grey.")
        self._remark = f"«IF({count}>{_CURVES},{some},{NOTHING})»"
        chosen = [
            steps.step(
                f"Curve {n}: isotherm",
                f"IF({count}>{_CURVES},ROUND(1+({count}-1)*{n - 1}/{_CURVES - 1},0),IF({count}<{n},-1,{n}))",
            )
            for n in range(1, _CURVES + 1)
        ]
        self._used = [f"{one}>0" for one in chosen]
        self._T = [steps.step("  T (K)", f"IF({one}>0,{isotherms.mean_T(one)},0)") for one in chosen]
        self._names = [
            steps.step("  name", f'IF({T}>0,{NOTHING}&ROUND({T_unit.shown(T)},2)&" "&{T_unit.label},{NOTHING})')
            for T in self._T
        ]
        is_other = f"AND({number}>0,{','.join(f'{number}<>{one}' for one in chosen)})"
        self._dots: list[list[StateColumn]] = []
        for n, belongs in enumerate([*(f"{number}={one}" for one in chosen), is_other]):
            own = chosen[n % _CURVES]
            first = steps.step("First point of a series", f"IFERROR(MATCH(MAX({own},1),{number.over(rows)},0),1)")
            unused = [
                steps.step("  its place", f"INDEX({one.over(rows)},{first})*{pasted.ready}") for one in (x, heights)
            ]
            self._dots.append(
                [table.column(f"Chart: {name} {n + 1}", rows, f"IF({belongs},{one},{idle})")
                 for name, one, idle in zip("xy", (x, heights), unused, strict=True)]
            )  # fmt: skip
            if n == 0:
                self._hiding = unused
        self._rows = rows

    def lay_curves(self, rows: range, given: StateColumn, T: StateColumn, crowding: float = 1) -> StateColumn:
        """Fill the curves' rows of `given` and `T`, and return their x as shown. Each spans its own points.

        A `crowding` above 1 puts more states at the low end.
        """
        self._curves = [rows[n * _ALONG : (n + 1) * _ALONG] for n in range(_CURVES)]
        self._x = self._table.column("Chart: x of the curves")
        for own, (x, _), used, kelvin in zip(self._curves, self._dots[:_CURVES], self._used, self._T, strict=True):
            low, high = (self._steps.step("End of a curve", f"{end}({x.over(self._rows)})") for end in ("MIN", "MAX"))
            share = f"((#-{own.start + 1})/{_ALONG - 1})^{crowding:g}"
            self._x.fill(own, f"{low}+({high}-{low})*{share}")
            given.fill(own, f"IF({used},1,0)")
            T.fill(own, kelvin)
        return self._x

    @property
    def x(self) -> str:
        """The points of the first curve, which others seldom pass by much."""
        return self._dots[0][0].over(self._rows)

    def draw(self, chart: LabelledChart, has_value: str, value: str, asked: Sequence[str], caption: str) -> None:
        x, y = self._table.column("Chart: x drawn"), self._table.column("Chart: y drawn")
        for colour, (own, dots, name) in enumerate(zip(self._curves, self._dots[:_CURVES], self._names, strict=True)):
            for column, formula, dot in ((x, self._x, dots[0]), (y, value, dots[1])):
                column.fill(own[:1], f"IF({has_value},{formula},{dot.at(0)})")
                column.fill(own[1:], f"IF({has_value},{formula},{column.shifted(-1)})")
            chart.labelled_curve(x.over(own), y.over(own), f"={name}", _ALONG, colour)
        # Excel draws the last series on top and LibreOffice the first, so the one that hides the unused is both.
        for n in (0, None, *range(1, len(self._dots)), 0):
            if n is None:
                mark(chart, self._steps, asked, self._hiding)
            else:
                x, y = self._dots[n]
                chart.dots(x.over(self._rows), y.over(self._rows), n if n < _CURVES else NEUTRAL)
        _caption(chart, self._steps, self._hiding, [caption, self._remark])
