"""The report's charts, and the sheet of numbers behind them."""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.fitting.chart_series import Series, curve_of, find_series, largest_series, x_title
from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.models.catalogue import MODELS
from xlsolub.options import Options
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.report.tables import DataCells
from xlsolub.reports.workbook import charts
from xlsolub.reports.workbook.book import Book, Sheet
from xlsolub.reports.workbook.charts import Chart, axis

WIDTHS = (89, 89)
_LOG_AXIS_RATIO = 50
_PLAIN_COLUMNS = ("x", "curve x", "density", "ordinate", "line density", "line")


@dataclass(frozen=True)
class Plotted:
    """The address and the values of each plotted column."""

    analysis: Analysis
    data: DataCells
    series: list[Series]
    omitted: int  # series beyond the palette
    links: dict[tuple[int, str], str]  # by series, and -1 for lines that belong to none
    values: dict[tuple[int, str], Floats]

    @property
    def omission(self) -> str:
        if not self.omitted:
            return ""
        return f"The charts by series show {len(self.series)} and leave out {self.omitted}. The fit uses them all."

    def ends(self, *names: str) -> tuple[float, float]:
        found = np.concatenate([values for (_, name), values in self.values.items() if name in names])
        return float(np.nanmin(found)), float(np.nanmax(found))


def _consistency(analysis: Analysis) -> tuple[Floats, dict[str, Floats]] | None:
    """T ln(yP) less all but its density term, which puts consistent isotherms on one line; and that line."""
    points = analysis.problem.points
    model = "mst_cosolvent" if points.medium.composition_varies else "mst"
    try:
        fit = EquationFit(MODELS[model], points, analysis.problem.solute, Options())
    except InputError:  # too few points, or no CO2
        return None
    T, rho = points.states["T"], points.states["rho"]
    ends = np.array([rho.min(), rho.max()])
    a0, a1 = fit.values[:2]
    return a0 + a1 * rho - T * fit.ln_ratio, {"line density": ends, "line": a0 + a1 * ends}


def write_chart_data(book: Book, analysis: Analysis, data: DataCells) -> Plotted:
    points, predictor = analysis.problem.points, analysis.predictor
    every = find_series(points)
    series = largest_series(every)
    measured = points.measured
    consistency = _consistency(analysis)
    both = np.concatenate([measured, analysis.equation.calculated])
    blocks: list[tuple[int, str, dict[str, Floats]]] = []
    for index, one in enumerate(series):
        at_points = {"x": points.states[one.along][one.members], "measured": measured[one.members]}
        if consistency:
            at_points |= {"density": points.states["rho"][one.members], "ordinate": consistency[0][one.members]}
        middle = curve_of(predictor, one)
        low, high = (np.where(np.isnan(middle), np.nan, end) for end in predictor.bounds_at(one.curve, 0.95))
        curve = {"curve x": one.x, "curve": middle, "95% low": low, "95% high": high}
        blocks += [(index, f"Points: {one.name}", at_points), (index, f"Curve: {one.name}", curve)]
    lines = {"diagonal": np.array([both.min(), both.max()])} | (consistency[1] if consistency else {})
    blocks.append((-1, "Straight lines", lines))

    sheet = book.sheet("Chart data", [18] * 4)
    sheet.title("Numbers behind the charts", "Stored values. They do not follow changes to the constants.")
    links, values = {}, {}
    for index, heading, columns in blocks:
        sheet.heading(heading)
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        first = sheet.table(list(columns), rows, ["2dp" if name in _PLAIN_COLUMNS else "sci" for name in columns])
        for column, (name, numbers) in enumerate(columns.items()):
            links[index, name], values[index, name] = sheet.link(first, column, sheet.row - 1), numbers
    return Plotted(analysis, data, series, len(every) - len(series), links, values)


def solubility_chart(sheet: Sheet, plotted: Plotted) -> Chart:
    points, predictor = plotted.analysis.problem.points, plotted.analysis.predictor
    low, high = plotted.ends("measured")
    log = high > _LOG_AXIS_RATIO * low
    name = f"{points.data.symbol} ({points.data.unit})"
    y_axis = axis(name, low if log else 0, 1.2 * high, log=log, number_format="0.0E+00")
    title = f"Measured points and {predictor.name}, with its 95% interval (dashed)"
    chart = Chart(sheet, title, axis(x_title(points), *plotted.ends("x")), y_axis)
    links = plotted.links
    for index, series in enumerate(plotted.series):
        chart.points(links[index, "x"], links[index, "measured"], series.name, index)
    for index in range(len(plotted.series)):
        for name in ("curve", "95% low", "95% high"):
            chart.curve(links[index, "curve x"], links[index, name], None, index, dashed=name != "curve")
    return chart


def _parity_chart(sheet: Sheet, plotted: Plotted) -> Chart:
    fit, last = plotted.analysis.equation, len(plotted.analysis.problem.data) - 1
    ends = plotted.ends("diagonal")
    x_axis, y_axis = (
        axis(f"{fit.data.symbol} {name} ({fit.data.unit})", *ends, log=True, number_format="0E+00")
        for name in ("measured", "calculated")
    )
    chart = Chart(sheet, f"Parity: {fit.name}", x_axis, y_axis)
    chart.points(plotted.data.link("measured", 0, last), plotted.data.link("calculated", 0, last), None)
    chart.curve(plotted.links[-1, "diagonal"], plotted.links[-1, "diagonal"], None, -1)
    return chart


def _residual_chart(sheet: Sheet, plotted: Plotted) -> Chart:
    fit, last = plotted.analysis.equation, len(plotted.analysis.problem.data) - 1
    along = fit.points.medium.driver
    title = "f1, the fraction of solvent 1" if along == "f1" else state_heading(fit.points, along)
    y_axis = axis("100 (calculated − measured)/measured (%)")
    chart = Chart(sheet, f"Deviations: {fit.name}", axis(title, *fit.range[along]), y_axis)
    chart.points(plotted.data.link(along, 0, last), plotted.data.link("deviation", 0, last), None)
    return chart


def _consistency_chart(sheet: Sheet, plotted: Plotted) -> Chart:
    terms = "a2 T − a3 x_cosolvent" if "x_cosolvent" in plotted.analysis.problem.data.columns else "a2 T"
    x_axis = axis("CO2 density (kg/m³)", *plotted.ends("line density"))
    y_axis = axis(f"T ln(y P) − {terms} (K)", *plotted.ends("ordinate", "line"))
    chart = Chart(sheet, "Méndez-Santiago-Teja test: consistent isotherms share one line", x_axis, y_axis)
    for index, series in enumerate(plotted.series):
        chart.points(plotted.links[index, "density"], plotted.links[index, "ordinate"], series.name, index)
    chart.curve(plotted.links[-1, "line density"], plotted.links[-1, "line"], None, -1)
    return chart


def draw_all(sheet: Sheet, plotted: Plotted) -> None:
    sheet.title("Charts", plotted.omission)
    makers = [solubility_chart, _parity_chart, _residual_chart] if plotted.series else [_parity_chart, _residual_chart]
    if (-1, "line") in plotted.links:
        makers.append(_consistency_chart)
    for position, make in enumerate(makers):
        make(sheet, plotted).place(sheet.row + charts.HEIGHT_IN_ROWS * (position // 2), position % 2)
    sheet.worksheet.fit_to_pages(1, 1)
