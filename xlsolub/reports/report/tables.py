"""The report's tables: the ranking, the constants, and the data with calculated values."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.agreement import LEFT_OUT_STATISTICS
from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import COLUMNS, OK, ranking_rows
from xlsolub.properties import co2
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.workbook.book import Book, Formula, Sheet, Value

# For each model, the cell of each constant and of each fixed input such as Mw.
ConstantCells: TypeAlias = dict[str, dict[str, str]]
CONSTANT_HEADERS = ("Constant", "Value", "Standard error", "95% low", "95% high", "Remark")
CONSTANT_STYLES = ("label", "constant", "sci", "sci", "sci", "note")
_MOST_POINTS_FOR_ALL_MODELS = 2000
_RANKING_STYLES = {"model": "label", "n_parameters": "integer", "status": "left", "reason": "wrap"} | dict.fromkeys(
    ("r2", "adjusted_r2"), "4dp"
)
_RANKING_WIDTHS = {"model": 25, "status": 16, "reason": 62} | dict.fromkeys(LEFT_OUT_STATISTICS, 15)


@dataclass(frozen=True)
class DataCells:
    """Where the Data sheet keeps each point, in the order of the data."""

    sheet: Sheet
    first_row: int
    columns: dict[str, int]

    def link(self, name: str, point: int, last_point: int | None = None) -> str:
        last_row = None if last_point is None else self.first_row + last_point
        return self.sheet.link(self.first_row + point, self.columns[name], last_row)


def _fits(analysis: Analysis) -> list[EquationFit]:
    others = (entry.fit for entry in analysis.ranking if entry.fit and entry.model.id != analysis.equation.model)
    return [analysis.equation, *others]


def write_ranking(book: Book, analysis: Analysis) -> None:
    names = sorted(COLUMNS, key=lambda name: (name == "reason", name == "status"))
    sheet = book.sheet("Ranking", [_RANKING_WIDTHS.get(name, 11.5) for name in names], landscape=True)
    sheet.title(
        "Ranking",
        "Best first by AICc, which weighs the fit against the number of constants; a gap under 2 means little. "
        "The left-out AARDs are the errors at points that the fit did not see, so they are the ones to design with. "
        "They are blank where the remaining points cannot determine the model.",
    )
    thorough = len(analysis.problem.points) <= _MOST_POINTS_FOR_ALL_MODELS
    rows = ranking_rows(analysis.ranking, thorough)
    for entry, row in zip(analysis.ranking, rows, strict=True):
        if entry.status == OK and entry.fit and len(entry.fit.equation.notes) > 1:
            row["reason"] = f"{entry.model.caution} It rests on assumptions: see the Constants sheet.".strip()
    styles = [_RANKING_STYLES.get(name, "percent") for name in names]
    sheet.table([COLUMNS[name] for name in names], ([row[name] for name in names] for row in rows), styles, freeze=True)


def constant_rows(fit: EquationFit) -> list[list[Value]]:
    intervals = fit.confidence_intervals
    return [
        [name, value, fit.standard_errors[name], *intervals[name], fit.remark_on(name)]
        for name, value in fit.params.items()
    ]


def write_constants(book: Book, analysis: Analysis) -> ConstantCells:
    sheet = book.sheet("Constants", [16, 17, 15, 15, 15, 32])
    sheet.title(
        "Constants of every model",
        "The yellow cells hold 15 digits and feed the formulas on the Data and All models sheets: change one and "
        "those follow. Copy the cells and not the digits shown, since rounded constants can be far off.",
    )
    cells: ConstantCells = {}
    for fit in _fits(analysis):
        sheet.heading(f"{fit.name} ({fit.model})")
        sheet.paragraph(fit.equation_text)
        sheet.paragraph(fit.declaration.citation, "note")
        for warning in fit.warnings:
            sheet.paragraph(warning, "warning")
        rows = constant_rows(fit)
        inputs = fit.equation.inputs(fit.points.states)
        rows += [[name, value, None, None, None, "given"] for name, value in inputs.items() if isinstance(value, float)]
        live = "constant input" if is_explicit(fit) else "constant"
        first = sheet.table(CONSTANT_HEADERS, rows, [live if s == "constant" else s for s in CONSTANT_STYLES])
        cells[fit.model] = {str(row[0]): sheet.link(first + offset, 1) for offset, row in enumerate(rows)}
    return cells


def is_explicit(fit: EquationFit) -> bool:
    """Whether the model can be written as a plain formula."""
    names = (*fit.params, *fit.points.states, *fit.equation.inputs(fit.points.states))
    return fit.equation.formula(dict.fromkeys(names, "1")) is not None


@dataclass(frozen=True)
class _Column:
    header: str
    values: Floats
    style: str


def _state_columns(analysis: Analysis, fits: list[EquationFit]) -> dict[str, _Column]:
    """The measured columns, and the inputs that vary by point, in the order of the data."""
    points, data = analysis.problem.points, analysis.problem.data
    names = data.medium.measured
    columns = {name: _Column(state_heading(points, name), data.columns[name], "general") for name in names}
    columns["measured"] = _Column(f"{data.symbol} measured ({data.unit})", data.solubility, "sci")
    for name in data.medium.derived:
        columns[name] = _Column(state_heading(points, name), points.in_data_order(points.states[name]), "2dp")
    for fit in fits:
        for name, values in fit.equation.inputs(points.states).items():
            if isinstance(values, np.ndarray):
                columns[name] = _Column(f"Input {name} of the calculation", points.in_data_order(values), "sci")
    return columns


def _calculated_column(
    sheet: Sheet, first_row: int, fit: EquationFit, columns: list[str], constants: ConstantCells
) -> list[Value]:
    if not is_explicit(fit):
        return list(fit.calculated.tolist())
    cells: list[Value] = []
    for row, value in enumerate(fit.calculated.tolist(), start=first_row):
        states = {name: sheet.cell(row, column, fixed=False) for column, name in enumerate(columns)}
        cells.append(Formula(str(fit.equation.formula(states | constants[fit.model])), value))
    return cells


def write_data(book: Book, analysis: Analysis, constants: ConstantCells) -> DataCells:
    fit, data = analysis.equation, analysis.problem.data
    columns = _state_columns(analysis, [fit])
    names = [*columns, "calculated", "deviation"]
    extra: dict[str, tuple[list[Value], str]] = {}
    if analysis.predictor is not fit:
        extra[f"{data.symbol} calculated, {analysis.predictor.model} (stored)"] = (
            list(analysis.predictor.calculated.tolist()),
            "sci",
        )
    if data.kind == "co2":
        extra["State of CO2"] = (list(co2.phase(*(columns[name].values for name in ("T", "P", "rho")))), "note")
    extra["Row in the source"] = (list(data.rows.tolist()), "integer")
    sheet = book.sheet("Data", [16] * (len(names) + len(extra)), landscape=True)
    how = "plain formulas on the Constants sheet" if is_explicit(fit) else "stored values, as the model is implicit"
    sheet.title("Data and calculated values", f"The calculated values are {fit.name}'s: {how}.")
    if data.name:
        sheet.field("Solute", data.name)
    if analysis.problem.solute.Mw:
        sheet.field("Mw (g/mol)", analysis.problem.solute.Mw)
    first = sheet.row + 1
    calculated = _calculated_column(sheet, first, fit, list(columns), constants)
    deviations = []
    for row, value in enumerate(fit.deviations.tolist(), start=first):
        ours, measured = (sheet.cell(row, names.index(name), fixed=False) for name in ("calculated", "measured"))
        deviations.append(Formula(f"100*({ours}/{measured}-1)", value))
    headers = [*(column.header for column in columns.values()), f"{data.symbol} calculated", "Deviation (%)", *extra]
    body = [column.values.tolist() for column in columns.values()]
    rows = zip(*body, calculated, deviations, *(values for values, _ in extra.values()), strict=True)
    styles = [*(column.style for column in columns.values()), "sci", "percent", *(style for _, style in extra.values())]
    sheet.table(headers, rows, styles, freeze=True)
    return DataCells(sheet, first, {name: column for column, name in enumerate(names)})


def write_all_models(book: Book, analysis: Analysis, constants: ConstantCells) -> None:
    data = analysis.problem.data
    fits = _fits(analysis) if len(data) <= _MOST_POINTS_FOR_ALL_MODELS else []
    columns = _state_columns(analysis, fits)
    sheet = book.sheet(
        "All models", [13] * len(columns) + [max(13, len(fit.model) + 3) for fit in fits], landscape=True
    )
    sheet.worksheet.fit_to_pages(0, 0)
    sheet.worksheet.set_print_scale(70)
    sheet.title(f"{data.symbol} calculated by every model")
    if not fits:
        sheet.paragraph(f"Left out, as there are more than {_MOST_POINTS_FOR_ALL_MODELS:,} points.", "note")
        return
    note = "Plain formulas on the Constants sheet. Equations of state are implicit, so their values are stored."
    sheet.paragraph(note, "note", last=min(7, len(sheet.widths) - 1))
    calculated = [_calculated_column(sheet, sheet.row + 1, fit, list(columns), constants) for fit in fits]
    headers = [*(column.header for column in columns.values()), *(fit.model for fit in fits)]
    rows = zip(*(column.values.tolist() for column in columns.values()), *calculated, strict=True)
    sheet.table(headers, rows, [*(column.style for column in columns.values()), *["sci"] * len(fits)], freeze=True)
    sheet.worksheet.repeat_columns(0, len(columns) - 1)
