"""The one-sheet report of a block of published constants: the design answers, with nothing to fit."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from xlsolub.errors import InputError
from xlsolub.fitting.predictors.cosolvent import with_cosolvent
from xlsolub.given import equation_in_source
from xlsolub.messages import Severity
from xlsolub.options import take_option
from xlsolub.presentation.cosolvent_lines import chosen_fraction
from xlsolub.presentation.default_answers import default_answers
from xlsolub.presentation.recommendation import recommendation
from xlsolub.presentation.summary import subject, summary_lines
from xlsolub.reports.terminal import section
from xlsolub.units import units_for
from xlsolub.version import __version__


class ConstantsReport:
    """`options` may hold cosolvent and x_cosolvent."""

    def __init__(
        self,
        source: object,
        sheet: str | None,
        solute: object,
        options: Mapping[str, object],
        model: str | None,
        units: str | None,
        label: str,
    ) -> None:
        given, self._label = dict(options), label
        cosolvent, fraction = take_option(given, "cosolvent"), take_option(given, "x_cosolvent")
        if unused := ["model"] * bool(model) + list(given):
            raise InputError(f"These are constants, with no points to fit, so the option {unused[0]} does not apply.")
        self._equation = equation = equation_in_source(source, sheet, solute)
        self._fit = fit = with_cosolvent(equation, {"cosolvent": cosolvent})
        shown, x = units_for(fit, f"data, {units or ''}"), chosen_fraction(fit, fraction)
        said = (*fit.messages, *shown.assumptions)
        self._parts = {
            "What the constants cover": summary_lines(fit, shown),
            "Recommendation": [(line.label, line.text) for line in recommendation(fit, shown, x).lines],
            "Warnings and notes": [
                ("Warning" if one.severity >= Severity.WARNING else "Note", shown.render(one)) for one in said
            ],
            "Numbers to design with": [(line.label, line.text) for line in default_answers(fit, shown, x)],
            "The equation": [
                ("Equation", equation.equation.text or equation.declaration.equation),
                *((name, f"{value:.15g}") for name, value in equation.params.items()),
            ],
        }

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        from xlsolub.reports import page
        from xlsolub.reports.report.summary import WIDTHS
        from xlsolub.reports.workbook.book import new_book

        with new_book(path, "Design from constants", taken) as book:
            sheet = book.sheet("Summary", WIDTHS)
            sheet.title(subject(self._fit), page.origin(self._label))
            sheet.print_on_one_page()
            for title, rows in self._parts.items():
                if rows:
                    sheet.heading(title)
                for label, text in rows:
                    sheet.field(label, text, "warning" if label == "Warning" else "general")
        return [one.name for one in book.sheets]

    def lines(self) -> list[str]:
        title = subject(self._fit) + (f" ({self._label})" if self._label else "")
        return [title, *(line for part in self._parts.items() for line in section(*part))]

    def as_json(self) -> dict[str, object]:
        fit = self._fit
        return {
            "version": __version__,
            "kind": "constants",
            "model": fit.model,
            "params": fit.params,
            "range": fit.range,
            "warnings": fit.warnings,
        }
