"""The sheets of a correlation: the AARDs, the constants, the calculated values, and the functions of dissolution."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from xlsolub.design.answer import AnswerTable
from xlsolub.design.correlation.thermodynamics import APPARENT
from xlsolub.errors import counted
from xlsolub.messages import Message
from xlsolub.options import OBJECTIVES
from xlsolub.presentation.answers import table_cells
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.correlation import series_figure
from xlsolub.reports import page
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book, new_book
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.units import Units

if TYPE_CHECKING:
    from xlsolub.reports.correlation import CorrelationReport

SHEETS = ("Correlation", "Model constants", "Calculated", "Dissolution", "Chart data")
_NAME_WIDTHS, _MODEL_WIDTHS = (22, 46), (12, 24)  # characters
_DISSOLUTION_WIDTHS = (12, 11, 11, 13, 11, 11, 14, 14, 14, 9, 16)
_CHART_HEIGHT, _ROW_HEIGHT = 420, 20  # pixels
_MOST_CHARTS = 24
_SMALL = 0.01  # an RMSD below this puts its whole column in scientific notation
_ENERGIES = "1 is the solute. a12 and a21 are in J/mol."
_UNITS_OF_CONSTANTS = {"wilson": _ENERGIES, "nrtl": _ENERGIES, "nrtl_t": "1 is the solute. b12 and b21 are in K."}
_ROWS_ON_A_PAGE = 72  # some rows have several lines
_DISSOLUTION_STYLES = ("wrap", "2dp", "2dp", "2dp", "2dp", "3dp", "3dp", "2dp", "3dp", "2dp", "4dp", "wrap")


def _values(table: AnswerTable, units: Units) -> tuple[list[str], list[list[Value]]]:
    headings, *rows = table_cells(table, units)
    return list(map(str, headings)), [
        [c if isinstance(c, float | str) and c != "" else None for c in row] for row in rows
    ]


class CorrelationSheets:
    def __init__(self, report: CorrelationReport) -> None:
        self._report, self._found, self._units = report, report.found, report.units
        self._name_width = int(np.clip(max(len(one.name) for one in report.found.by_series) + 2, *_NAME_WIDTHS))

    @property
    def _columns_of_constants(self) -> int:
        return max(5, *(len(model.parameters) + 3 for model in self._found.models))

    def write(self, book: Book, charts: ChartWriter | None = None, *, drawn: bool = False) -> None:
        """`drawn` says that another sheet has the figure already."""
        # Each model's name stays on one line, clear of its neighbour's.
        models = [int(np.clip(len(name) + 4, *_MODEL_WIDTHS)) for name in self._report.model_names]
        first = book.sheet(SHEETS[0], [self._name_width, 8, *models, *[12] * (7 - len(models))])
        constants = book.sheet(SHEETS[1], [self._name_width, *[16] * self._columns_of_constants])
        self._write_constants(constants)
        self._write_points(book.sheet(SHEETS[2], [self._name_width, 10, 12, *first.widths[2:]]))
        self._write_dissolution(book.sheet(SHEETS[3], [self._name_width, *_DISSOLUTION_WIDTHS]))
        origin = f" {page.origin(self._report.source)}" if self._report.source else ""
        first.title(self._report.title, self._report.summary + origin)
        first.lines(map(self._units.render, self._report.warnings), "warning")
        charts = None if drawn else charts or ChartWriter(book)
        if charts and len(self._report.solutes) == 1:
            self._draw(first, charts, self._report.figure)
        self._write_aards(first)
        if charts and len(self._report.solutes) > 1:
            self._draw_each_solute(first, charts)

    def _draw(self, sheet: Sheet, charts: ChartWriter, shown: Figure) -> None:
        width = int(sum(7 * width + 5 for width in sheet.widths)) - 4
        charts.draw(sheet, shown).place(sheet.row, 0, width=width, height=_CHART_HEIGHT)
        sheet.skip(_CHART_HEIGHT // _ROW_HEIGHT + 1)
        sheet.paragraph(caption(shown, self._units), "note")

    def _draw_each_solute(self, sheet: Sheet, charts: ChartWriter) -> None:
        breaks = []
        for name, series in list(self._report.solutes.items())[:_MOST_CHARTS]:
            breaks.append(sheet.row)
            sheet.heading(name or "Unnamed solute")
            self._draw(sheet, charts, series_figure(self._found, self._units, series))
        sheet.break_pages(breaks)
        if len(self._report.solutes) > _MOST_CHARTS:
            sheet.paragraph(f"Only the first {counted(_MOST_CHARTS, 'solute')} are drawn.", "note")

    def _write_aards(self, sheet: Sheet) -> None:
        headings, rows = self._report.aards()
        sheet.heading("AARD (%) of each model")
        top = sheet.table(headings, rows, ["wrap", "integer", *["percent"] * len(self._found.models)])
        for column, mean in enumerate(rows[-1] if len(rows) > 1 else ()):
            sheet.put(top + len(rows) - 1, column, mean, "row label" + " percent" * bool(column))
        objective = self._found.table.options.objective
        method = (
            f"The fits are by {OBJECTIVES[objective]} (objective={objective}). AARD is the mean of "
            "|calculated/measured − 1|, and RMSD the root of the mean of (calculated − measured)². More constants "
            "give a closer fit, which need not predict better."
        )
        if any(model.on_request for model in self._found.models):
            method += " The activity models are solved for x: the measured x does not enter the activity coefficient."
        sheet.lines([method, *map(self._units.render, self._report.notes)], "note")

    def _write_constants(self, sheet: Sheet) -> None:
        sheet.title(
            "Constants of each model",
            "The cells hold 15 digits. Copy them whole, since rounded constants can be far off.",
        )
        breaks, page_top = [], 0
        for model in self._found.models:
            top, fits = sheet.row, self._found.by_model[model.id]
            sheet.heading(model.name)
            sheet.paragraph(model.equation)
            called = "" if model.id == model.equation else f"Its id is {model.id}."
            about = self._report.basis_of_constants(fits), _UNITS_OF_CONSTANTS.get(model.id), called
            sheet.paragraph(" ".join(filter(None, about)), "note")
            headings, rows = self._report.constants(fits)
            fitted = ["constant"] * max(len(one.params) for one in fits)
            given = ["2dp"] * (len(headings) - 3 - len(fitted))
            is_small = any(isinstance(row[-1], float) and row[-1] < _SMALL for row in rows)
            sheet.table(headings, rows, ["wrap", *fitted, *given, "percent", "sci3" if is_small else "figures"])
            sheet.lines(map(self._units.render, self._found.remarks_on(model)), "warning")
            # A model's table starts a new page, where it would otherwise be cut.
            if model is not self._found.models[0] and sheet.row - page_top > _ROWS_ON_A_PAGE:
                breaks.append(page_top := top)
        sheet.break_pages(breaks)

    def _write_points(self, sheet: Sheet) -> None:
        sheet.title("Measured and calculated solubility", f"The unit is {self._units.unit}.")
        headings, rows = _values(self._found.points_table(self._units), self._units)
        headings[2:] = ["Measured", *self._report.model_names]
        sheet.table(headings, rows, ["left", "general", *["figures4"] * (len(headings) - 2)], freeze=True)

    def _write_dissolution(self, sheet: Sheet) -> None:
        sheet.title("Enthalpy, Gibbs energy and entropy of dissolution", self._units.render(APPARENT))
        if isinstance(self._report.dissolution, Message):
            sheet.paragraph(self._units.render(self._report.dissolution), "warning")
            return
        headings, rows = _values(self._report.dissolution, self._units)
        # Left to wrap by themselves, the headings would fill their columns and run into each other.
        broken = [re.sub(r" (?=\(|error)|(?<=share) ", "\n", heading) for heading in headings]
        sheet.table(broken, rows, _DISSOLUTION_STYLES, freeze=True)
        sheet.paragraph("ζH is |ΔH|/(|ΔH| + |TΔS|), and ζTS is the rest. All are at the harmonic mean T.", "note")


def write_alone(path: Path, report: CorrelationReport, taken: Iterable[str]) -> list[str]:
    with new_book(path, "Solubility report", taken) as book:
        book.keep_clear(SHEETS)
        CorrelationSheets(report).write(book)
    return [sheet.name for sheet in book.sheets]
