"""The ranking, and the hidden sheets on which every model's constants give its values at the points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import COLUMNS, Entry, ranking_rows
from xlsolub.messages import Listed, Message, Severity, joined
from xlsolub.presentation.describing import model_name, state_heading
from xlsolub.reports.analysis import MOST_POINTS_TO_REFIT, Analysis
from xlsolub.reports.publishing import explain_statuses, shared_cause
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.sheet import Sheet, Value

# For each model, the cell of each constant and of each fixed input such as Mw.
ConstantCells: TypeAlias = dict[str, dict[str, str]]
CONSTANT_HEADERS = ("Constant", "Value", "Standard error", "95% low", "95% high", "Remark")
CONSTANT_STYLES = ("label", "constant", "figures", "figures4", "figures4", "note")
_PRINTED = {
    "model": (46, "label wrap"),
    "n_parameters": (11, "integer"),
    "aard": (10, "percent"),
    "aard_left_out_points": (17, "percent"),
    "aard_left_out_isotherms": (17, "percent"),
    "r2": (10, "4dp"),
    "aicc": (10, "1dp"),
    "status": (16, "left"),
}
_HEADINGS = {
    "aard_left_out_points": "Cross-validated AARD, points (%)",
    "aard_left_out_isotherms": "Cross-validated AARD, isotherms (%)",
}
_MORE: dict[str, tuple[float, str]] = {"reason": (190, "wrap")}
_MORE |= {name: (11.5, "4dp" if "r2" in name else "percent") for name in COLUMNS if name not in _PRINTED | _MORE}
_SEE_CONSTANTS = Message("Its assumptions are on the sheet Constants.", severity=Severity.NOTE)


def _fits(analysis: Analysis) -> list[EquationFit]:
    first = [analysis.equation] if analysis.equation else []
    return first + [one.fit for one in analysis.ranking if one.fit and one.model.id not in (f.model for f in first)]


def _write_skipped(sheet: Sheet, analysis: Analysis) -> None:
    """Models that were skipped for one cause share its sentence."""
    by_cause: dict[Listed, list[Entry]] = {}
    for entry in analysis.ranking:
        if entry.fit is None:
            by_cause.setdefault(shared_cause(entry.messages, entry.model.name), []).append(entry)
    for cause, entries in by_cause.items():
        models, why = (
            Listed((model_name(one.model) for one in entries), "; "),
            cause if entries[1:] else entries[0].remarks,
        )
        message = Message("Not fitted: {models}. {why}", models=models, why=why)
        sheet.paragraph(analysis.units.render(message), "note", last=len(_PRINTED) - 1)


def _remarks(entry: Entry) -> Sequence[Message]:
    """An equation of state's assumptions would fill the page."""
    assumed = entry.fit.equation.messages if entry.fit else ()
    if len(assumed) < 2:
        return entry.messages
    return [*(one for one in entry.messages if one not in assumed), _SEE_CONSTANTS]


def write_ranking(book: Book, analysis: Analysis) -> None:
    fitted, columns = [entry for entry in analysis.ranking if entry.fit], _PRINTED | _MORE
    most = max((len(entry.fit.params) for entry in fitted if entry.fit), default=0)
    sheet = book.sheet("Ranking", [*(width for width, _ in columns.values()), 26, 30, *[15] * most])
    sheet.print_on_one_page()
    sheet.title("The equations compared")
    sheet.paragraph(
        "Reliable equations come first, in the order of AICc, which weighs the fit against the number of constants. "
        "A gap under 2 means little. The chosen equation's cross-validation error is biased low. To the right are "
        "remarks, more statistics, ids and constants. The hidden sheet Constants has their standard errors.",
        "note",
        last=len(_PRINTED) - 1,
    )
    rows: list[list[Value]] = []
    said: dict[Listed, str] = {}
    figures = ranking_rows(fitted, len(analysis.problem.points) <= MOST_POINTS_TO_REFIT)
    for entry, row in zip(fitted, figures, strict=True):
        assert entry.fit is not None
        remarks = _remarks(entry)
        first = said.setdefault(shared_cause(remarks, entry.model.name), name := model_name(entry.model))
        repeats = remarks and first != name
        row["reason"] = f"As for {first}." if repeats else analysis.units.render(joined(*remarks))
        row["model"], params = name, entry.fit.params
        rows.append([*(row[key] for key in columns), entry.model.id, ", ".join(params), *params.values()])
    if rows:
        headers = [*((COLUMNS | _HEADINGS)[key] for key in columns), "Model id", "Names of the constants"]
        headers += [f"Value {n + 1}" for n in range(most)]
        styles = [*(style for _, style in columns.values()), "left", "left", *["constant"] * most]
        sheet.table(headers, rows, styles, freeze=True)
    sheet.row += 1
    sheet.lines(explain_statuses(fitted), "note", last=len(_PRINTED) - 1)
    _write_skipped(sheet, analysis)
    sheet.worksheet.print_area(0, 0, sheet.row - 1, len(_PRINTED) - 1)


def constant_rows(fit: EquationFit) -> list[tuple[str, float, list[Value]]]:
    """A name, a value and the rest of the row: the fitted constants, and then the solute's given properties."""
    intervals, rows = fit.confidence_intervals, list[tuple[str, float, list[Value]]]()
    for name, value in fit.params.items():
        remark = fit.remark_on(name)
        rows.append((name, value, [fit.standard_errors[name], *intervals[name], remark]))
    for name, given in fit.equation.inputs(fit.points.states).items():
        if isinstance(given, float):
            rows.append((name, given, [None, None, None, "given"]))
    return rows


def write_constants(book: Book, analysis: Analysis) -> ConstantCells:
    sheet = book.sheet("Constants", [16, 17, 15, 15, 15, 32])
    sheet.hide()
    sheet.title(
        "Constants of every model",
        "The yellow cells hold 15 digits and feed the formulas on the sheets Data and All models: change one and "
        "those follow, but not the charts. The constants are for K, bar, kg/m³ and the fitted solubility's own unit.",
    )
    cells: ConstantCells = {}
    for fit in _fits(analysis):
        sheet.heading(fit.name if fit.model == fit.declaration.equation else f"{fit.name} ({fit.model})")
        sheet.paragraph(fit.equation_text)
        sheet.paragraph(fit.declaration.citation, "note")
        sheet.lines([analysis.units.render(message) for message in fit.own_messages], "warning")
        rows: list[list[Value]] = [[name, value, *rest] for name, value, rest in constant_rows(fit)]
        live = "constant input" if is_explicit(fit) else "constant"
        first = sheet.table(CONSTANT_HEADERS, rows, [live if s == "constant" else s for s in CONSTANT_STYLES])
        cells[fit.model] = {str(row[0]): sheet.link(first + offset, 1) for offset, row in enumerate(rows)}
    return cells


def is_explicit(fit: EquationFit) -> bool:
    """Whether the model can be written as a plain formula."""
    names = (*fit.params, *fit.points.states, *fit.equation.inputs(fit.points.states))
    return fit.equation.formula(dict.fromkeys(names, "1")) is not None


@dataclass(frozen=True)
class Calculated:
    """Where the equation's values stand, in the order of the data and the fit's unit."""

    sheet: Sheet
    first_row: int
    column: int  # the deviations are in the one before it

    def value(self, point: int) -> str:
        return self.sheet.link(self.first_row + point, self.column)

    def deviations(self, point: int, last_point: int | None = None) -> str:
        return self.sheet.link(self.first_row + point, self.column - 1, self.first_row + (last_point or point))


def _inputs(analysis: Analysis, fits: list[EquationFit]) -> dict[str, tuple[str, Floats]]:
    """The heading and the values of each state, and of each input that varies by point, in the order of the data."""
    points, data = analysis.problem.points, analysis.problem.data
    names = (*data.medium.measured, *data.medium.derived)
    columns = {name: (state_heading(points, name), points.in_data_order(points.states[name])) for name in names}
    for fit in fits:
        for name, values in fit.equation.inputs(points.states).items():
            if isinstance(values, np.ndarray):
                columns[name] = f"Input {name}", points.in_data_order(values)
    return columns | {"measured": (f"{data.symbol} measured ({data.unit})", data.solubility)}


def _calculated(
    sheet: Sheet, first_row: int, fit: EquationFit, columns: list[str], constants: ConstantCells
) -> list[Value]:
    if not is_explicit(fit):
        return list(fit.calculated.tolist())
    # The formula is written once, with a mark for its row.
    states = {name: sheet.cell(0, column, fixed=False)[:-1] + "\0" for column, name in enumerate(columns)}
    text = str(fit.equation.formula(states | constants[fit.model]))
    values = enumerate(fit.calculated.tolist(), start=first_row + 1)
    return [Formula(text.replace("\0", str(row)), value) for row, value in values]


def write_all_models(book: Book, analysis: Analysis, constants: ConstantCells) -> Calculated:
    data = analysis.problem.data
    fits = _fits(analysis)[: None if len(data) <= MOST_POINTS_TO_REFIT else 1]
    columns = _inputs(analysis, fits)
    sheet = book.sheet("All models", [13] * (len(columns) + 1) + [min(max(13, len(f.model) + 3), 30) for f in fits])
    sheet.hide()
    sheet.title(f"{data.symbol} calculated by every model")
    note = (
        "Plain formulas on the sheet Constants. Equations of state are implicit, so their values are stored. With "
        f"over {MOST_POINTS_TO_REFIT:,} points, only the first model is here."
    )
    sheet.paragraph(note, "note", last=min(7, len(sheet.widths) - 1))
    first, place = sheet.row + 1, len(columns) + 1
    deviations = [
        Formula(f"100*({sheet.cell(row, place, fixed=False)}/{sheet.cell(row, place - 2, fixed=False)}-1)", value)
        for row, value in enumerate(fits[0].deviations.tolist(), start=first)
    ]
    calculated = [_calculated(sheet, first, fit, list(columns), constants) for fit in fits]
    headers = [*(heading for heading, _ in columns.values()), "Deviation of the first (%)", *(f.model for f in fits)]
    rows = zip(*(values.tolist() for _, values in columns.values()), deviations, *calculated, strict=True)
    sheet.table(headers, rows, [*["general"] * len(columns), "percent", *["sci"] * len(fits)], freeze=True)
    return Calculated(sheet, first, place)
