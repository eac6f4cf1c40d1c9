"""A chart whose texts follow cells. LibreOffice does not keep a title up with its cell, so none of them is a title.

The curves and the x axis are named by the labels of unseen points, and captions are the legend's entries. No point can
stand left of the y axis, so its name is in the cells beside the chart.
"""

from collections.abc import Sequence

from xlsolub.reports.workbook.charts import AxisSettings, Chart
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.style import GREY

CHART_COLUMNS = (4, 109)  # their widths: for the name of the y axis, and for the chart
LIVE_WIDTH, LIVE_HEIGHT = 7 * CHART_COLUMNS[1] + 5, 520  # pixels
LIVE_ROWS = LIVE_HEIGHT // 20 + 1
_PLOT = {"x": 0.08, "y": 0.09, "width": 0.78, "height": 0.7}  # which leaves room for the names of the curves
_UNSEEN = {"marker": {"type": "none"}, "line": {"none": True}}


class LabelledChart(Chart):
    """Arguments that are strings are the addresses of cells."""

    def __init__(
        self, sheet: Sheet, title: str, x_axis: AxisSettings, y_axis: AxisSettings, *, zero_line: bool = False
    ) -> None:
        super().__init__(sheet, title, x_axis | {"name": None}, y_axis | {"name": None}, zero_line=zero_line)
        self._chart.set_chartarea({"border": {"none": True}})
        self._chart.set_plotarea({"layout": _PLOT})
        self._legend["layout"] = {"x": 0.01, "y": 0.9, "width": 0.98, "height": 0.09}

    def captions(self, x: str, y: str, texts: Sequence[str]) -> None:
        """Lines beneath the chart. Their series lie at the one point x, y."""
        for text in texts:
            self._add(x, y, f"={text}", _UNSEEN)

    def label(self, x: str, y: str, text: str, colour: str) -> None:
        labels = {"series_name": True, "position": "right", "font": {"size": 9, "color": colour}}
        self._add(x, y, f"={text}", _UNSEEN | {"data_labels": labels}, listed=False)

    def name_x(self, middle: str, zero: str, text: str) -> None:
        """The text starts with two empty lines, to pass the axis' numbers.

        Add it last: it stands on a second y axis, whose series are stored after all others.
        """
        labels = {"series_name": True, "position": "below", "font": {"size": 10, "color": GREY}}
        self._add(middle, zero, f"={text}", _UNSEEN | {"data_labels": labels, "y2_axis": True}, listed=False)
        hidden = {"label_position": "none", "line": {"none": True}, "major_tick_mark": "none"}
        self._chart.set_y2_axis({"min": 0, "max": 1, **hidden})

    def show(self, row: int, column: int, y_name: Value) -> None:
        """In the `CHART_COLUMNS`, of which that is the first. The rows beside it must have their final heights."""
        sheet, look = self._sheet, "note upright"
        self.place(row, column + 1, width=LIVE_WIDTH, height=LIVE_HEIGHT)
        last = row + sheet.rows_beside(row, LIVE_HEIGHT * (2 * _PLOT["y"] + _PLOT["height"])) - 1
        sheet.worksheet.merge_range(row, column, last, column, "", sheet.book.format(look))
        sheet.put(row, column, y_name, look)
