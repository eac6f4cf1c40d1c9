"""The sheet of numbers to design with: type a state and read the solubility, or look it up."""

import numpy as np

from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import describe_range, make_query
from xlsolub.media.variables import VARIABLES
from xlsolub.presentation.cosolvent_lines import USUAL_FRACTION
from xlsolub.presentation.describing import state_heading
from xlsolub.presentation.figures.series import largest_series, supported
from xlsolub.reports import page
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.report.answering import NO_ANSWER, GridLookup
from xlsolub.reports.report.converting import make_converter, possible_units
from xlsolub.reports.report.grid import ROOTED
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.workings import Workings, as_number
from xlsolub.reports.workbook.charts import axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, is_number, join, native, or_else, when
from xlsolub.reports.workbook.inputs import InputRows
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.units import Units, make_units

_SCALES = {"T": ("K", "°C", "°F"), "P": ("bar", "MPa", "kPa", "atm", "psi", "barg", "psig")}
_ALWAYS_SHOWN = 3  # of the medium's usual units, whatever is chosen
_MOST_ROWS, _CHART_HEIGHT = 5, 300
_TYPED_DIGITS = 9
_ENDS = ("95% low", "95% high")


def typed_names(fit: Fit) -> list[str]:
    return [name for name in fit.points.medium.free if name != "f1" or fit.points.varies(name)]


def first_value(fit: Fit, name: str, point: int, units: Units) -> float:
    """For a yellow cell: a measured point's state, or a usual fraction of a cosolvent that was not measured."""
    if name == ROOTED and fit.without_cosolvent is not fit and not fit.system.present:
        return USUAL_FRACTION
    return float(f"{units.show(name, float(fit.points.states[name][point])):.{_TYPED_DIGITS}g}")


def _scale_rows(inputs: InputRows, workings: Workings, fit: Fit, name: str, units: Units) -> list[Expr]:
    """Ask for a variable's unit. Returns its name, factor, offset and the measured range in it."""
    choices = {one.name(name): one for one in (units, *map(make_units, _SCALES[name]))}
    chosen = inputs.ask(f"Unit of {name}", next(iter(choices)), choices=list(choices))
    scales = [(one, scale) for one in choices.values() if (scale := one.scale(name))]
    rows: list[list[str | float]] = [
        [s.name, s.factor, s.offset, describe_range(name, *fit.range[name], one)] for one, s in scales
    ]
    table = workings.grid(f"Units of {name}", rows)
    return [chosen, *(or_else(table.beside(chosen, column), 0) for column in (2, 3, 4))]


def _write_calculator(sheet: Sheet, analysis: Analysis, lookup: GridLookup) -> None:
    fit, units, workings = analysis.predictor, analysis.units, lookup.workings
    points, names = fit.points, typed_names(fit)
    offered = possible_units(fit, units, [units.unit, *points.medium.usual_units])
    sheet.heading("Choose the units, and type a state")
    inputs = InputRows(sheet)
    scales = {name: _scale_rows(inputs, workings, fit, name, units) for name in names if name in _SCALES}
    unit = inputs.ask("Unit of the solubility", offered[0], choices=offered)
    middle = int(np.argsort(points.states.get("rho", points.ln_measured), kind="stable")[len(points) // 2])
    typed, state = [], {}
    for name in names:
        value = first_value(fit, name, middle, units)
        if name in scales:
            chosen, factor, offset, measured = scales[name]
            typed.append(inputs.ask(join(f"{name} (", chosen, ")"), value, join("measured: ", measured), name=name))
            state[name] = workings.step(f"{name} ({VARIABLES[name].unit})", as_number(typed[-1]) * factor + offset)
        else:
            remark = f"measured: {describe_range(name, *fit.range[name])}"
            typed.append(inputs.ask(state_heading(points, name), value, remark))
            state[name] = as_number(typed[-1])
    Mw = inputs.ask("Molar mass of the solute (g/mol)", fit.solute.Mw, "only to go between moles and grams")
    inputs.refuse_copies(workings)

    answer = lookup.at("Calculator", state, native("AND", *map(is_number, typed)))
    converter = make_converter(workings, fit, units, Mw, state, answer.ln_density)
    rows: list[list[Expr | str]] = []
    for name in offered:
        y, low, high = (converter.convert(one, name) for one in (answer.value, answer.low, answer.high))
        high = when(native("AND", answer.has_high, high > 0), high, "no upper limit")
        rows.append([name, *(answer.shown(converter.guarded(name, one)) for one in (y, low, high))])
    table = workings.grid("The answer in each unit", rows)
    damage = workings.step("Calculator: what is damaged", inputs.damage())

    def if_intact(value: Expr, otherwise: Expr | str = NO_ANSWER) -> Expr:
        return when(damage.equals(BLANK), value, otherwise)

    def result(name: Expr | str, column: int) -> Expr:
        return if_intact(or_else(table.beside(name, column), "choose a unit"))

    sheet.heading("Read the answer")
    sheet.field("This state is", if_intact(answer.verdict, damage), "label")
    sheet.line(join("Solubility (", unit, ")"), result(unit, 2), "answer figures")
    sheet.line("95% low", result(unit, 3), "figures", "a new measurement should fall between these two")
    sheet.line("95% high", result(unit, 4), "figures")
    for name in [name for name in offered[: _ALWAYS_SHOWN + 1] if name != units.unit][: _ALWAYS_SHOWN - 1]:
        sheet.line(f"The same as {name}", result(name, 2), "figures")
    for name in points.medium.derived:
        sheet.line(
            f"Density of pure {points.medium.name} ({VARIABLES[name].unit})",
            if_intact(answer.shown(native("EXP", answer.ln_density))),
            "figures4",
        )


def _round_values(low: float, high: float, most: int) -> list[float]:
    if low == high:
        return [low]
    step = axis("", low, high)["major_unit"]
    while len(found := np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1) * step) > most:
        step *= 2
    return [float(f"{value:.{_TYPED_DIGITS}g}") + 0.0 for value in found]


def _write_table(sheet: Sheet, plots: Plots) -> None:
    """The solubility along each curve of the chart, at round values."""
    fit, units = plots.analysis.predictor, plots.analysis.units
    series = largest_series([one for one in plots.figures.wide_series if one.has_curve], _MOST_ROWS)
    if not series:
        return
    along = series[0].along
    ends = units.show(along, np.array([min(one.x.min() for one in series), max(one.x.max() for one in series)]))
    marks = _round_values(float(ends[0]), float(ends[1]), len(page.WIDTHS) - 1)
    x = np.array([units.read(along, mark) for mark in marks])
    sheet.heading(f"Solubility ({units.unit}), and its 95% interval")
    rows: list[list[Value]] = []
    for one in series:
        lines = {name: values for name, values in one.curve.items() if name != "rho"}
        # Along a curve, every other variable is constant or makes up the rest.
        slopes = {name: (values[-1] - values[0]) / (np.ptp(one.x) or 1) for name, values in lines.items()}
        states = make_query(
            {name: values[0] + slopes[name] * (x - one.x[0]) for name, values in lines.items()} | {one.along: x}
        ).states
        values = supported(fit, states)
        with np.errstate(all="ignore"):
            low, high = (np.where(np.isnan(values), np.nan, end) for end in fit.bounds_at(states, 0.95))
        for label, line in (
            (one.label(units) if one.T or one.detail else "Predicted", values),
            *zip(_ENDS, (low, high), strict=True),
        ):
            rows.append([label, *(y if np.isfinite(y) else "–" for y in units.solubility(line, states).tolist())])
    headers = [plots.figures.x_axis.title, *(f"{mark:g}" for mark in marks)]
    first = sheet.table(headers, rows, ["label", *["figures"] * len(marks)])
    for row, cells in enumerate(rows, start=first):
        for column, cell in enumerate(cells):
            is_end = cells[0] in _ENDS
            look = "right figures" if column else "indent" if is_end else "label"
            sheet.put(row, column, cell, look + " note" * is_end + " row" * (cells[0] == _ENDS[1]))
    if any("–" in row for row in rows):
        sheet.paragraph("– The data do not support a number there.", "note")


def write_design(sheet: Sheet, plots: Plots, lookup: GridLookup | None) -> None:
    analysis = plots.analysis
    sheet.title("Numbers to design with", f"{analysis.title}. {analysis.design_basis}")
    page.point_to_warnings(sheet, len(analysis.design_messages))
    if lookup:
        _write_calculator(sheet, analysis, lookup)
    else:
        sheet.paragraph("A calculator in plain formulas cannot cover these states: for others, use SOLUB_PREDICT.")
    _write_table(sheet, plots)
    if charts := plots.certainty(sheet):
        sheet.row += 1
        page.place(sheet, charts, _CHART_HEIGHT)
    sheet.heading("Design answers")
    for line in [*analysis.answers, *(() if analysis.equation else analysis.enthalpies)]:
        sheet.field(line.label, line.text)
