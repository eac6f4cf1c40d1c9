"""A solubility paper's tables as sheets, as lines for a terminal and as JSON. Every report of liquids has them."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

from xlsolub.design.answer import AnswerTable
from xlsolub.design.correlation.fits import AARD, RMSD, Correlation, SeriesFit
from xlsolub.design.correlation.series import Series, SeriesTable
from xlsolub.design.correlation.thermodynamics import APPARENT, dissolution_table
from xlsolub.errors import NotApplicableError, counted
from xlsolub.messages import Message, Severity, Span, Temperature, joined
from xlsolub.options import OBJECTIVES
from xlsolub.presentation.answers import heading, table_cells
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.correlation import series_figure
from xlsolub.presentation.summary import figure
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book, new_book
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.units import Units
from xlsolub.version import __version__

SHEETS = ("Correlation", "Model constants", "Calculated", "Dissolution", "Chart data")
_NAME_WIDTHS, _TERMINAL_WIDTH = (22, 46), 100  # characters
_CHART_HEIGHT, _ROW_HEIGHT = 420, 20  # pixels
_MOST_CHARTS = 24
_DISSOLUTION_STYLES = ("wrap", "2dp", "2dp", "2dp", "2dp", "3dp", "3dp", "2dp", "3dp", "2dp", "4dp", "wrap")
_IN_TERMINAL = 7  # columns of the table of dissolution


def _aligned(rows: Sequence[Sequence[object]], digits: int = 4) -> Iterator[str]:
    texts = [
        [("-" if math.isnan(c) else f"{c:.{digits}g}") if isinstance(c, float) else str(c) for c in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return ("  ".join([name.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip() for name, *others in texts)


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return joined(*value).render()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _values(table: AnswerTable, units: Units) -> tuple[list[str], list[list[Value]]]:
    headings, *rows = table_cells(table, units)
    return list(map(str, headings)), [
        [c if isinstance(c, float | str) and c != "" else None for c in row] for row in rows
    ]


class CorrelationReport:
    """A report by itself, or part of another. `units` are the table's, but for any that it names."""

    def __init__(self, table: SeriesTable, units: str | None, source: str = "") -> None:
        self.units, self._source = table.units(f"data, {units or ''}"), source
        with self.units.of_states.rendering_errors():
            self.found = Correlation(table)
        self._series = table.curves
        self._name_width = int(np.clip(max(len(one.name) for one in self._series) + 2, *_NAME_WIDTHS))

    @classmethod
    def if_any(cls, table: SeriesTable, units: str | None) -> "CorrelationReport | None":
        """None if no series can be fitted."""
        with suppress(NotApplicableError):
            return cls(table, units) if table.curves else None
        return None

    @cached_property
    def _dissolution(self) -> AnswerTable | Message:
        try:
            return dissolution_table(self.found.table, self.units)
        except NotApplicableError as error:
            return error.message

    @property
    def _solutes(self) -> dict[str | None, list[Series]]:
        found: dict[str | None, list[Series]] = {}
        for one in self._series:
            found.setdefault(one.points.data.name, []).append(one)
        return found

    @property
    def title(self) -> str:
        name, *others = self._solutes
        return f"Solubility of {name}, correlated" if name and not others else "Solubility, correlated"

    @property
    def figure(self) -> Figure:
        return series_figure(self.found, self.units)

    @property
    def summary(self) -> str:
        T = np.concatenate([one.T for one in self._series])
        best = min(self.found.models, key=lambda model: (model.on_request, self.found.mean_aards[model.id]))
        message = Message(
            "{count} series fitted, from {span:.5g}. {model} has a mean AARD of {aard}%.",
            count=len(self._series),
            span=Span(Temperature, float(T.min()), float(T.max())),
            model=best.name[0].upper() + best.name[1:] if best.name.isascii() else best.name,
            aard=figure(self.found.mean_aards[best.id], 2),
        )
        return self.units.render(message)

    @property
    def warnings(self) -> list[Message]:
        return [one for one in self.found.messages if one.severity >= Severity.WARNING]

    @property
    def notes(self) -> list[Message]:
        return [*(one for one in self.found.messages if one.severity < Severity.WARNING), *self.units.assumptions]

    def _aards(self) -> tuple[list[str], list[list[Value]]]:
        rows: list[list[Value]] = [
            [series.name, len(series.points), *(one.aard for one in fits)]
            for series, fits in self.found.by_series.items()
        ]
        mean: list[list[Value]] = [["Mean", "", *self.found.mean_aards.values()]]
        return ["Series", "Points", *self.found.by_model], rows + mean * (len(rows) > 1)

    def _constants(self, fits: Sequence[SeriesFit]) -> tuple[list[str], list[list[Value]]]:
        """Of one model. What it takes as given has a column where that differs between series."""
        fitted = [one for one in fits if one.fit]
        given = [name for name in fitted[0].given if len({one.given[name] for one in fitted}) > 1]
        names = [*fitted[0].params, *given]
        rows: list[list[Value]] = [
            [
                one.series.name,
                *((one.params | one.given).get(name, math.nan) for name in names),
                one.aard,
                one.rmsd(self.units),
            ]
            for one in fits
        ]
        return ["Series", *names, heading(AARD, self.units), heading(RMSD, self.units)], rows

    def _basis_of_constants(self, fits: Sequence[SeriesFit]) -> str:
        fitted = [one for one in fits if one.fit]
        shared = [
            f"{name} = {x:.6g}" for name, x in fitted[0].given.items() if all(one.given[name] == x for one in fitted)
        ]
        usual = min((one.series.unit for one in fitted), key=lambda unit: not unit.endswith("fraction"))
        others = [f"; in {one.series.name}, {one.series.unit}" for one in fitted if one.series.unit != usual]
        given = f" Given, in K, kJ/mol and cm³/mol: {', '.join(shared)}." if shared else ""
        return f"T is in K, and the unit of x is {usual}{''.join(others)}.{given}"

    def table_lines(self) -> list[str]:
        """The AARDs, the constants of one model, and the functions of dissolution."""
        headings, rows = self._aards()
        found = ["AARD (%) of each model", *_aligned([headings, *rows], 3)]
        shown = (
            self.found.models
            if self.found.table.options.models
            else [m for m in self.found.models if m.id == "apelblat"]
        )
        for model in shown:
            headings, rows = self._constants(fits := self.found.by_model[model.id])
            # Rounded constants can be far off, so they keep ten digits.
            rows = [[name, *(f"{x:.10g}" for x in values), aard, rmsd] for name, *values, aard, rmsd in rows]
            found += [
                "",
                f"{model.name}: {model.equation}",
                self._basis_of_constants(fits),
                *_aligned([headings, *rows], 3),
            ]
        if isinstance(self._dissolution, AnswerTable):
            cells = [row[:_IN_TERMINAL] for row in table_cells(self._dissolution, self.units)]
            found += ["", "Apparent functions of dissolution", *_aligned(cells, 5)]
        remarks = (f"Remark: {self.units.render(one)}" for one in self.found.shared_remarks)
        return [*found, *(textwrap.fill(text, _TERMINAL_WIDTH, subsequent_indent="  ") for text in remarks)]

    def lines(self) -> list[str]:
        said = [f"Warning: {self.units.render(one)}" for one in self.warnings]
        said += [f"Note: {self.units.render(one)}" for one in self.notes]
        return [self.title, self.summary, "", *self.table_lines(), "", *said]

    def tables_as_json(self) -> dict[str, object]:
        """In K, and in the unit that each series was fitted in."""
        standard = self.found.table.units(None)
        fits = [
            {"series": one.series.name, "model": one.model.id, "params": one.params, "unit": one.series.unit}
            | {"aard": _plain(one.aard), "rmsd": _plain(one.rmsd(standard.with_solubility(one.series.unit)))}
            | {"remark": _plain(tuple(one.messages))}
            for one in self.found.fits
        ]
        lines = (
            dissolution_table(self.found.table, standard).lines() if isinstance(self._dissolution, AnswerTable) else []
        )
        return {"correlation": fits, "dissolution": [{row.key: _plain(row.value) for row in line} for line in lines]}

    def as_json(self) -> dict[str, object]:
        said = {"warnings": [one.render() for one in self.warnings], "notes": [one.render() for one in self.notes]}
        return self.tables_as_json() | said | {"version": __version__}

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        with new_book(path, "Solubility report", taken) as book:
            book.keep_clear(SHEETS)
            self.write_sheets(book, landscape=False)
        return [sheet.name for sheet in book.sheets]

    def write_sheets(
        self, book: Book, charts: ChartWriter | None = None, *, landscape: bool, drawn: bool = False
    ) -> None:
        """`drawn` says that another sheet has the figure already."""
        first = book.sheet(
            SHEETS[0], [self._name_width, 8, *[13] * max(len(self.found.models), 7)], landscape=landscape
        )
        self._write_constants(book.sheet(SHEETS[1], [self._name_width, *[15] * 7, 5], landscape=landscape))
        self._write_points(
            book.sheet(SHEETS[2], first.widths[:1] + [13] * len(first.widths[1:]) + [13], landscape=landscape)
        )
        self._write_dissolution(book.sheet(SHEETS[3], [self._name_width, *[10] * 10, 30], landscape=landscape))
        today = date.today()
        origin = f" From {self._source}. Reported on {today.day} {today:%B %Y}." if self._source else ""
        first.title(self.title, self.summary + origin)
        first.lines(map(self.units.render, self.warnings), "warning")
        charts = None if drawn else charts or ChartWriter(book)
        if charts and len(self._solutes) == 1:
            self._draw(first, charts, self.figure)
        self._write_aards(first)
        if charts and len(self._solutes) > 1:
            self._draw_each_solute(first, charts)

    def _draw(self, sheet: Sheet, charts: ChartWriter, shown: Figure) -> None:
        width = int(sum(7 * width + 5 for width in sheet.widths)) - 4
        charts.draw(sheet, shown).place(sheet.row, 0, width=width, height=_CHART_HEIGHT)
        sheet.skip(_CHART_HEIGHT // _ROW_HEIGHT + 1)
        sheet.paragraph(caption(shown, self.units), "note")

    def _draw_each_solute(self, sheet: Sheet, charts: ChartWriter) -> None:
        breaks = []
        for name, series in list(self._solutes.items())[:_MOST_CHARTS]:
            breaks.append(sheet.row)
            sheet.heading(name or "Unnamed solute")
            self._draw(sheet, charts, series_figure(self.found, self.units, series))
        sheet.break_pages(breaks)
        if len(self._solutes) > _MOST_CHARTS:
            sheet.paragraph(f"Only the first {counted(_MOST_CHARTS, 'solute')} are drawn.", "note")

    def _write_aards(self, sheet: Sheet) -> None:
        headings, rows = self._aards()
        sheet.heading("AARD (%) of each model")
        top = sheet.table(headings, rows, ["wrap", "integer", *["percent"] * len(self.found.models)])
        for column, mean in enumerate(rows[-1] if len(rows) > 1 else ()):
            sheet.put(top + len(rows) - 1, column, mean, "row label" + " percent" * bool(column))
        objective = self.found.table.options.objective
        method = (
            f"The fits are by {OBJECTIVES[objective]} (objective={objective}). AARD is the mean of |calculated/measured "
            "− 1|, and RMSD the root of the mean of (calculated − measured)². More constants give a closer fit, which "
            "need not predict better."
        )
        if any(model.on_request for model in self.found.models):
            method += " The activity models are solved for x: the measured x does not enter the activity coefficient."
        sheet.lines([method, *map(self.units.render, self.notes)], "note")

    def _write_constants(self, sheet: Sheet) -> None:
        sheet.title(
            "Constants of each model",
            "The cells hold 15 digits. Copy them whole, since rounded constants can be far off.",
        )
        for model in self.found.models:
            fits = self.found.by_model[model.id]
            sheet.heading(model.name if model.id == model.equation else f"{model.name} ({model.id})")
            sheet.paragraph(model.equation)
            sheet.paragraph(f"{self._basis_of_constants(fits)} {model.remark.partition('. Its ')[0]}".strip(), "note")
            headings, rows = self._constants(fits)
            sheet.table(headings, rows, ["wrap", *["constant"] * (len(headings) - 3), "percent", "figures"])
            own = (one for one in self.found.shared_remarks if one.values["model"] == model.id)
            sheet.lines(map(self.units.render, own), "warning")

    def _write_points(self, sheet: Sheet) -> None:
        sheet.title("Measured and calculated solubility", f"The unit is {self.units.unit}.")
        headings, rows = _values(self.found.points_table(self.units), self.units)
        headings[2:] = ["Measured", *self.found.by_model]
        sheet.table(headings, rows, ["left", "general", *["figures4"] * (len(headings) - 2)], freeze=True)

    def _write_dissolution(self, sheet: Sheet) -> None:
        sheet.title("Enthalpy, Gibbs energy and entropy of dissolution", self.units.render(APPARENT))
        if isinstance(self._dissolution, Message):
            sheet.paragraph(self.units.render(self._dissolution), "warning")
            return
        sheet.table(*_values(self._dissolution, self.units), _DISSOLUTION_STYLES, freeze=True)
        sheet.paragraph(
            "ζH is |ΔH|/(|ΔH| + |TΔS|), and ζTS is the rest. All are at the harmonic mean temperature.", "note"
        )
