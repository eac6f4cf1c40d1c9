"""The one-sheet report of an extraction curve."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

from xlsolub.design.answer import Role
from xlsolub.design.kinetics import KINETICS_INPUTS, fit_curve
from xlsolub.messages import Severity
from xlsolub.presentation.answers import labelled_cells
from xlsolub.presentation.figures.kinetics import extraction_curve
from xlsolub.presentation.summary import figure
from xlsolub.reading.curve import ExtractionCurve
from xlsolub.units import make_units
from xlsolub.version import __version__


class KineticsReport:
    """`options` are the inputs of SOLUB_KINETICS."""

    def __init__(
        self, curve: ExtractionCurve, model: str | None, options: Mapping[str, object], units: str | None, label: str
    ) -> None:
        self._units, self._label, typed = make_units(units).of_states, label, KINETICS_INPUTS.matched(options)
        with self._units.rendering_errors():
            self._fit = fit_curve(curve, model, typed, self._units)
            self._batch = batch = self._fit.batch_from(typed, self._units)
        results = [row for row in batch.rows() if row.role is not Role.NOTE and row.key != "model"]
        self._parts = {
            "Results": results,
            "Inputs": batch.inputs(typed, self._units),
            f"Constants of {self._fit.name}": batch.constants(),
        }

    def _cells(self, part: str) -> list[tuple[str, float | str]]:
        cells = labelled_cells(self._parts[part], self._units)
        return [
            (str(label), value if isinstance(value, float) else str(value)) for label, value in cells if value != ""
        ]

    def _remarks(self, *, warnings: bool) -> list[str]:
        said = (*self._fit.messages, *self._batch.messages)
        return [self._units.render(one) for one in said if (one.severity >= Severity.WARNING) == warnings]

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        from xlsolub.reports import page
        from xlsolub.reports.drawing import ChartWriter
        from xlsolub.reports.workbook.book import new_book

        fit, curve = self._fit, self._fit.curve
        with new_book(path, self._batch.TITLE, taken) as book:
            sheet = page.new_page(book, self._batch.TITLE)
            sheet.title(self._batch.TITLE, f"From {self._label}." if self._label else "")
            page.place(sheet, [ChartWriter(book).draw(sheet, drawn := extraction_curve(fit))], 300)
            sheet.lines(self._remarks(warnings=True), "warning")
            sheet.lines(self._remarks(warnings=False), "note")
            for part in self._parts:
                sheet.heading(part)
                for label, value in self._cells(part):
                    sheet.line(label, value, "figures4" if isinstance(value, float) else "general")
            sheet.heading("Points")
            points = zip(curve.t.tolist(), curve.extract.tolist(), fit.predict(curve.t).tolist(), strict=True)
            sheet.table([drawn.x.title, drawn.y.title, "Fitted"], points, ["general right", "figures4", "figures4"])
        return [one.name for one in book.sheets]

    def lines(self) -> list[str]:
        found = [self._batch.TITLE + (f" ({self._label})" if self._label else "")]
        said = [*(f"Warning: {one}" for one in self._remarks(warnings=True)), *self._remarks(warnings=False)]
        found += [textwrap.fill(one, 100, initial_indent="  ", subsequent_indent="    ") for one in said]
        for part in self._parts:
            found += [f"\n{part}"]
            found += [f"  {label:<58}{figure(x, 4) if isinstance(x, float) else x}" for label, x in self._cells(part)]
        return found

    def as_json(self) -> dict[str, object]:
        fit, curve = self._fit, self._fit.curve
        described = {
            "version": __version__,
            "kind": "kinetics",
            "time_unit": curve.time_unit,
            "unit": curve.extract_unit,
        }
        return (
            described
            | {row.key: row.value for row in self._batch.rows()}
            | {"params": fit.params, "warnings": self._remarks(warnings=True)}
        )
