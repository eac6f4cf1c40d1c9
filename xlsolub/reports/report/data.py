"""The sheet of the points, in the report's units. The reader takes it back as the table that it came from."""

import numpy as np

from xlsolub.dataset import DataSet, Floats
from xlsolub.fitting.states import make_query
from xlsolub.models.model import States
from xlsolub.presentation.describing import state_heading
from xlsolub.properties import co2
from xlsolub.reports import page
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.tables import Calculated
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.style import STYLES

_TITLE = "Data and calculated values"  # by which the reader knows a report
_MOST_ROWS_ON_A_PAGE, _CHART_HEIGHT = 80, 360
_WIDTHS, _USUAL, _SHORT = {"Source": 18, "Use?": 7, "Row in the table": 10}, 14, 11
_Columns = dict[str, tuple[list[Value], str]]  # by heading: the values, and their style


def _states(data: DataSet) -> States:
    return make_query({name: data.columns[name] for name in data.medium.measured}).states


def _measured(analysis: Analysis, data: DataSet, states: States) -> _Columns:
    points, units = analysis.problem.points, analysis.units
    first = points.states.get("f1", np.zeros(1))
    is_one_solvent = len(data.solvents) < 2 and (first == 1).all() and (data.columns["f1"] == 1).all()
    columns: _Columns = {
        state_heading(points, name, units): (units.show(name, data.columns[name]).tolist(), "general")
        for name in data.medium.measured
        if not (is_one_solvent and name in data.medium.fractions)
    }
    columns[f"{data.symbol} measured ({units.unit})"] = units.solubility(data.solubility, states).tolist(), "figures4"
    return columns | {state_heading(points, name): (states[name].tolist(), "1dp") for name in data.medium.derived}


def _converted(analysis: Analysis, cells: list[str], values: Floats, states: States) -> list[Value]:
    """Formulas for the cells in the report's unit. At one state, any unit's reciprocal is linear in any other's."""
    shown = analysis.units.solubility(values, states)
    if np.array_equal(shown, values):
        return [Formula(cell, value) for cell, value in zip(cells, values.tolist(), strict=True)]
    slopes = (1 / analysis.units.solubility(values / 2, states) - 1 / shown) * values
    rows = zip(cells, slopes.tolist(), (1 / shown - slopes / values).tolist(), shown.tolist(), strict=True)
    return [
        Formula(f"1/({slope:.17G}/{cell}{rest:+.17G})", value) if np.isfinite(value) else None
        for cell, slope, rest, value in rows
    ]


def _calculated(analysis: Analysis, calculated: Calculated | None, states: States) -> _Columns:
    fit, predictor, symbol = analysis.equation, analysis.predictor, analysis.problem.data.symbol
    columns: _Columns = {}
    if fit and calculated:
        cells = [calculated.value(point) for point in range(fit.n_points)]
        columns[f"{symbol} calculated by the equation"] = (
            _converted(analysis, cells, fit.calculated, states),
            "figures4",
        )
        deviations = enumerate(fit.deviations.tolist())
        columns["Deviation (%)"] = [Formula(calculated.deviations(n), value) for n, value in deviations], "1dp"
    if predictor is not fit:
        columns[f"{symbol} calculated for design"] = (
            analysis.units.solubility(predictor.calculated, states).tolist(),
            "figures4",
        )
    return columns


def _described(data: DataSet, states: States, use: str | None) -> _Columns:
    columns: _Columns = {"Row in the table": (data.rows.tolist(), "integer")}
    if "rho" in states:
        columns["State of CO2"] = list(co2.phase(states["T"], states["P"], states["rho"])), "note"
    if data.sources:
        columns["Source"] = list(data.sources), "wrap"
    if use:
        columns["Use?"] = [use] * len(data), "left"
    return columns


def write_data(sheet: Sheet, plots: Plots, calculated: Calculated | None) -> None:
    analysis = plots.analysis
    points, data = analysis.problem.points, analysis.problem.data
    states: States = {name: points.in_data_order(values) for name, values in points.states.items()}
    columns = _measured(analysis, data, states) | _calculated(analysis, calculated, states)
    columns |= _described(data, states, "yes" if data.excluded else None)
    rows = list(zip(*(values for values, _ in columns.values()), strict=True))
    if data.excluded:
        states = _states(data.excluded)
        others = _measured(analysis, data.excluded, states) | _described(data.excluded, states, "no")
        blank: list[Value] = [None] * len(data.excluded)
        rows += zip(*(others[name][0] if name in others else blank for name in columns), strict=True)
    widths = np.array([_WIDTHS.get(name, _USUAL if len(name) > _SHORT else _SHORT) for name in columns])
    sheet.set_widths((widths * max(1, sum(page.WIDTHS) / widths.sum())).tolist())
    sheet.title(_TITLE, "Points marked no under Use? were excluded from every fit." if data.excluded else "")
    if name := data.name or analysis.problem.solute.name:
        sheet.field("Solute", name)
    if data.solvents:
        sheet.field("Solvents" if data.solvents[1:] else "Solvent", " + ".join(data.solvents))
    if data.cosolvent:
        sheet.field("Cosolvent", data.cosolvent)
    if analysis.problem.solute.Mw:
        sheet.field("Mw (g/mol)", analysis.problem.solute.Mw)
    styles = [style for _, style in columns.values()]
    first = sheet.table(list(columns), rows, styles, freeze=True)
    if data.excluded:
        rule = {"type": "formula", "criteria": "=TRUE", "format": sheet.book.workbook.add_format(STYLES["warning"])}
        sheet.worksheet.conditional_format(first + len(data), 0, sheet.row - 1, len(columns) - 1, rule)
    if consistency := plots.figures.consistency(analysis.problem.solute):
        sheet.row += 1
        page.place(sheet, plots.draw(sheet, consistency), _CHART_HEIGHT)
    if sheet.row <= _MOST_ROWS_ON_A_PAGE:
        sheet.print_on_one_page()
