"""Native charts in the house style.

Series are range addresses, such as `Sheet.link` makes. A name is fixed text, or '=' and a cell's address. Users' text
must come from a cell, since XlsxWriter may take it for a formula. A title must not come from a cell that changes.
"""

import math
from typing import Any, TypeAlias

from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.style import GREY, RULE

# Okabe and Ito's colours, which colour-blind readers can tell apart, and then four of Tol's.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F",
           "#332288", "#999933", "#882255", "#44AA99")  # fmt: skip
BLACK, NEUTRAL = 6, 7
MARKERS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆"}
WIDTH, HEIGHT = 620, 380  # pixels
HEIGHT_IN_ROWS = 20
SCIENTIFIC = "0.0E+00"
_LOG_RATIO = 50  # of the ends, above which the low points would lie on a linear axis
_MOST_STEPS = 8
_PLAIN = (1e-3, 1e6)  # the sizes that are labelled without an exponent
_ROUNDING = 1e-9
_WHITE = {"color": "#FFFFFF"}
AxisSettings: TypeAlias = dict[str, Any]


def _linear_ends(low: float, high: float) -> AxisSettings:
    if high == low:
        low, high = low - (abs(low) or 1) / 10, high + (abs(low) or 1) / 10
    power = 10.0 ** math.floor(math.log10((high - low) / 4))
    step = next(power * size for size in (1, 2, 5, 10) if (high - low) / (power * size) <= _MOST_STEPS)
    ends = step * math.floor(low / step + _ROUNDING), step * math.ceil(high / step - _ROUNDING)
    return {"min": min(ends[0], low), "max": max(ends[1], high), "major_unit": step}


def _log_ends(low: float, high: float) -> AxisSettings:
    """1, 2 or 5 times a power of ten. An axis that would pass fewer than two such powers gets whole decades."""
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    sizes = (1, 2, 5) if last - first > 2 else (1,)
    marks = [size * 10.0**power for power in range(first - 1, last + 2) for size in sizes]
    start = max(mark for mark in marks if mark <= low)
    return {"min": start, "max": min(mark for mark in marks if mark >= high and mark > start)}


def axis(name: str, low: float | None = None, high: float | None = None, *, log: bool | None = False,
         number_format: str | None = None) -> AxisSettings:  # fmt: skip
    """An axis whose ends are the round numbers next to low and high, if these are given.

    With `log=None` it is logarithmic if the ends are far apart, and otherwise linear. A fraction's is (name, 0, 1).
    """
    settings: AxisSettings = {
        "name": name,
        "name_font": {"size": 10, "bold": False, "color": GREY},
        "num_font": {"size": 9},
        "num_format": number_format or "General",
        "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}},
        "line": {"color": GREY},
        "label_position": "low",
    }
    if low is None or high is None or not (math.isfinite(low + high) and high >= low):
        return settings | ({"log_base": 10} if log else {})
    if log is None:
        log = 0 < _LOG_RATIO * low < high
    if log:
        settings |= {"log_base": 10, "minor_tick_mark": "outside", **_log_ends(low, high)}
    else:
        settings |= _linear_ends(low, high)
    smallest = settings["min"] if log else settings["major_unit"]
    if number_format is None and (smallest < _PLAIN[0] or settings["max"] > _PLAIN[1]):
        settings["num_format"] = "0E+00" if log else f"{SCIENTIFIC};-{SCIENTIFIC};0"
    return settings


def _shade(colour: int | str) -> str:
    """A series' colour by its number, or one that is given outright."""
    return colour if isinstance(colour, str) else COLOURS[colour % len(COLOURS)]


def _markers(shape: str, size: int, fill: dict[str, Any], border: dict[str, Any]) -> dict[str, Any]:
    return {"marker": {"type": shape, "size": size, "fill": fill, "border": border}, "line": {"none": True}}


class BaseChart:
    def __init__(self, sheet: Sheet, kind: dict[str, str], title: str) -> None:
        self._sheet = sheet
        self._chart = sheet.book.workbook.add_chart(kind)
        self._chart.set_title({"name": title, "name_font": {"size": 11, "bold": True}, "overlay": False})
        self._chart.set_chartarea({"border": {"color": RULE}})
        self._unnamed: list[int] = []
        self._count = 0
        self._legend: dict[str, Any] = {"position": "bottom", "delete_series": self._unnamed, "font": {"size": 9}}

    def _add(self, x: str, y: str, name: str | None, look: dict[str, Any], *, listed: bool = True) -> None:
        if name is None or not listed:
            self._unnamed.append(self._count)
        self._count += 1
        self._chart.add_series({"categories": f"={x}", "values": f"={y}", "name": name or "calculated", **look})

    def place(self, row: int, column: int, x_offset: int = 0, *, width: int = WIDTH, height: int = HEIGHT) -> None:
        """Sizes are in pixels: a row is 20, and a column 7 for each character and 5 more."""
        self._chart.set_legend({"none": True} if len(self._unnamed) == self._count else self._legend)
        self._chart.set_size({"width": width, "height": height})
        self._sheet.worksheet.insert_chart(row, column, self._chart, {"x_offset": x_offset, "y_offset": 4})


class Chart(BaseChart):
    """Points and curves. One with no name is not in the legend."""

    def __init__(
        self, sheet: Sheet, title: str, x_axis: AxisSettings, y_axis: AxisSettings, *, zero_line: bool = False
    ) -> None:
        super().__init__(sheet, {"type": "scatter"}, title)
        # Each axis crosses the other at its low end, and not at zero or 1 in the middle of the plot.
        line = {"line": {"color": "#000000", "width": 1.25}} if zero_line else {}
        self._chart.set_x_axis(x_axis | {"crossing": "min"} | line)
        self._chart.set_y_axis(y_axis | {"crossing": 0 if zero_line else "min"})

    def points(
        self, x: str, y: str, name: str | None, colour: int = 0, *, marker: int | None = None, hollow: bool = False
    ) -> None:
        """The colour tells the isotherm and the marker the source, if it is given. An excluded point is hollow."""
        shape = list(MARKERS)[(colour + colour // len(COLOURS) if marker is None else marker) % len(MARKERS)]
        shade = {"color": _shade(colour)}
        if hollow:
            # LibreOffice fills every marker, but draws the first series on top: there, this one makes the hole.
            self._add(x, y, None, _markers(shape, 5, _WHITE, _WHITE))
        self._add(x, y, name, _markers(shape, 8, {"none": True}, shade) if hollow else _markers(shape, 6, shade, shade))

    def curve(self, x: str, y: str, name: str | None = None, colour: int = 0, *, dashed: bool = False) -> None:
        line = {"color": _shade(colour), "width": 0.75 if dashed else 1.5}
        self._add(x, y, name, {"marker": {"type": "none"}, "line": line | ({"dash_type": "dash"} if dashed else {})})

    def labelled_curve(self, x: str, y: str, name: str, length: int, colour: int = 0) -> None:
        """A curve with its name at its end and not in the legend, for a series that may be unused."""
        shade = _shade(colour)
        hidden = [{"delete": True}] * (length - 1)
        labels = {"series_name": True, "position": "right", "font": {"size": 9, "color": shade}, "custom": hidden}
        line = {"color": shade, "width": 1.5}
        self._add(x, y, name, {"marker": {"type": "none"}, "line": line, "data_labels": labels}, listed=False)

    def dots(self, x: str, y: str, colour: int = 0) -> None:
        """Points with one shape in every colour, so that one series can wholly hide another."""
        self.points(x, y, None, colour, marker=0)


class BarChart(BaseChart):
    """Bars for named categories. Horizontal ones suit long names, and read from the top down."""

    def __init__(
        self,
        sheet: Sheet,
        title: str,
        categories: str,
        values: AxisSettings,
        *,
        horizontal: bool = False,
        stacked: bool = False,
    ) -> None:
        kind = {"type": "bar" if horizontal else "column"} | ({"subtype": "stacked"} if stacked else {})
        super().__init__(sheet, kind, title)
        self._error_bars = "x_error_bars" if horizontal else "y_error_bars"
        names = axis(categories)
        names |= {"major_gridlines": {"visible": False}, "interval_unit": 1, "reverse": horizontal}
        values = values | {"crossing": "min"}
        if horizontal:
            names["num_font"] |= {"rotation": 0}  # said outright, or LibreOffice drops every other long name
            self._chart.set_x_axis(values | {"label_position": "next_to"})
            self._chart.set_y_axis(names | {"crossing": "max"})
        else:
            self._chart.set_x_axis(names)
            self._chart.set_y_axis(values)

    def bars(
        self,
        categories: str,
        values: str,
        name: str | None = None,
        colour: int | str | None = 0,
        *,
        labels: str | None = None,
        errors: tuple[str, str] | None = None,
    ) -> None:
        """`labels` is a number format for each bar's value. `errors` are the distances below and above it.

        Bars of no colour, stacked on others, make an axis that finds its own end leave room for their errors.
        """
        look: dict[str, Any] = {"fill": {"none": True} if colour is None else {"color": _shade(colour)}, "gap": 50}
        if labels:
            look["data_labels"] = {"value": True, "num_format": labels, "font": {"size": 8}}
        if errors:
            spans = {"type": "custom", "minus_values": f"={errors[0]}", "plus_values": f"={errors[1]}"}
            look[self._error_bars] = spans | {"line": {"color": COLOURS[BLACK]}}
        self._add(categories, values, name, look)
