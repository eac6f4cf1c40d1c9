"""Native scatter charts in the house style. No user's text goes into one: XlsxWriter may take it for a formula."""

import math
from typing import Any

from xlsolub.reports.workbook.book import GREY, RULE, Sheet

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F")
_MARKERS = ("circle", "square", "triangle", "diamond")
WIDTH, HEIGHT = 620, 380  # pixels
HEIGHT_IN_ROWS = 20


def axis(name: str, low: float | None = None, high: float | None = None, *, log: bool = False,
         number_format: str = "General") -> dict[str, Any]:  # fmt: skip
    """An axis, whose ends are round numbers outside low and high if these are given."""
    settings: dict[str, Any] = {
        "name": name,
        "name_font": {"size": 10, "bold": False, "color": GREY},
        "num_font": {"size": 9},
        "num_format": number_format,
        "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}},
        "line": {"color": GREY},
        "label_position": "low",
    }
    if log:
        settings["log_base"] = 10
    if low is not None and high is not None and high > low:
        if log:
            low, high = 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))
        else:
            power = 10.0 ** math.floor(math.log10((high - low) / 4))
            step = next(power * size for size in (1, 2, 5, 10) if (high - low) / (power * size) <= 8)
            low, high = step * math.floor(low / step), step * math.ceil(high / step)
            settings["major_unit"] = step
        settings |= {"min": low, "max": high}
    return settings


def _shade(colour: int) -> str:
    return COLOURS[colour % len(COLOURS)]


def _markers(shape: str, colour: int) -> dict[str, Any]:
    marker = {"type": shape, "size": 6, "fill": {"color": _shade(colour)}, "border": {"color": _shade(colour)}}
    return {"marker": marker, "line": {"none": True}}


class Chart:
    """Series are given as range addresses, such as `Sheet.link` makes."""

    def __init__(self, sheet: Sheet, title: str, x_axis: dict[str, Any], y_axis: dict[str, Any]) -> None:
        self._sheet = sheet
        self._chart = sheet.book.workbook.add_chart({"type": "scatter"})
        self._chart.set_title({"name": title, "name_font": {"size": 11, "bold": True}, "overlay": False})
        # Each axis crosses the other at its low end, and not at zero or 1 in the middle of the plot.
        self._chart.set_x_axis(x_axis | {"crossing": "min"})
        self._chart.set_y_axis(y_axis | {"crossing": "min"})
        self._chart.set_size({"width": WIDTH, "height": HEIGHT})
        self._chart.set_chartarea({"border": {"color": RULE}})
        self._unnamed: list[int] = []
        self._count = 0

    def points(self, x: str, y: str, name: str | None, colour: int = 0) -> None:
        self._add(x, y, name, _markers(_MARKERS[colour % len(_MARKERS)], colour))

    def curve(self, x: str, y: str, name: str | None = None, colour: int = 0, *, dashed: bool = False) -> None:
        line = {"color": _shade(colour), "width": 0.75 if dashed else 1.5}
        self._add(x, y, name, {"marker": {"type": "none"}, "line": line | ({"dash_type": "dash"} if dashed else {})})

    def labelled_curve(self, x: str, y: str, name: str, length: int, colour: int = 0) -> None:
        """A curve with its name at its end and not in the legend, for a series that may be unused."""
        shade = _shade(colour)
        hidden = [{"delete": True}] * (length - 1)
        labels = {"series_name": True, "position": "right", "font": {"size": 9, "color": shade}, "custom": hidden}
        self._unnamed.append(self._count)
        line = {"color": shade, "width": 1.5}
        self._add(x, y, name, {"marker": {"type": "none"}, "line": line, "data_labels": labels})
        self._chart.set_plotarea({"layout": {"x": 0.14, "y": 0.12, "width": 0.72, "height": 0.72}})

    def dots(self, x: str, y: str, colour: int = 0) -> None:
        """Points with one shape in every colour, so that one series can wholly hide another."""
        self._unnamed.append(self._count)
        self._add(x, y, "points", _markers("circle", colour))

    def _add(self, x: str, y: str, name: str | None, look: dict[str, Any]) -> None:
        if name is None:
            self._unnamed.append(self._count)
        self._count += 1
        self._chart.add_series({"categories": f"={x}", "values": f"={y}", "name": name or "calculated", **look})

    def place(self, row: int, column: int, x_offset: int = 0) -> None:
        legend = {"position": "bottom", "delete_series": self._unnamed, "font": {"size": 9}}
        self._chart.set_legend({"none": True} if len(self._unnamed) == self._count else legend)
        self._sheet.worksheet.insert_chart(row, column, self._chart, {"x_offset": x_offset, "y_offset": 4})
