"""The report, as lines for a terminal."""

import math
import textwrap
from collections.abc import Iterable, Iterator

from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.presentation.answers import Line
from xlsolub.presentation.describing import model_name
from xlsolub.presentation.summary import figure, summary_lines
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.publishing import equation_in_full, explain_statuses, units_of_constants

_WIDTH, _LABEL_WIDTH, _MODEL_WIDTH = 100, 27, 45
_ROWS_SHOWN = 8
_MOST_POINTS_TO_REFIT = 200


def model_column(model: str) -> str:
    """A user's own equation is its name, and may be long."""
    return f"{model[: _MODEL_WIDTH - 4] + '...' if len(model) > _MODEL_WIDTH - 1 else model:<{_MODEL_WIDTH}}"


def _fields(rows: Iterable[tuple[str, str]]) -> Iterator[str]:
    margin = " " * (_LABEL_WIDTH + 2)
    for label, text in rows:
        if len(label) >= _LABEL_WIDTH:
            yield f"  {label}"
        first = f"  {label:<{_LABEL_WIDTH}}" if len(label) < _LABEL_WIDTH else margin
        yield textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=margin, break_on_hyphens=False)


def _errors(errors: dict[str, float]) -> list[tuple[str, str]]:
    parts = [f"{figure(aard, 2)}% at new {name}" for name, aard in errors.items()]
    return [("Cross-validated AARD", f"{'; '.join(parts)}.")] if parts else []


def _constants(fit: EquationFit) -> Iterator[tuple[str, str]]:
    for name, value in fit.params.items():
        error = fit.remark_on(name) or f"standard error {figure(fit.standard_errors[name], 2)}"
        yield f"  {name}", f"{value:<24.15g}{error}"


def _equation(analysis: Analysis) -> Iterator[tuple[str, str]]:
    fit = analysis.equation
    if fit is None:
        yield "Model", analysis.no_equation
        return
    yield "Model", analysis.place
    if fit.model != fit.declaration.equation:
        yield "Its id", fit.model
    yield from _errors(analysis.equation_errors)
    if analysis.how_measured:
        yield "", analysis.how_measured
    yield "At its own points", f"AARD {fit.aard:.3g}%."
    yield from [("Equation", equation_in_full(fit)), *_constants(fit), ("", units_of_constants(fit))]
    yield from (("Warning", sentence) for sentence in analysis.render(analysis.equation_messages))
    yield from (("Assumes", sentence) for sentence in analysis.render(analysis.assumptions))


def _cell(value: str | float, width: int) -> str:
    number = float(value)
    return f"{'-' if math.isnan(number) else '>9999' if number > 9999 else f'{number:.4g}':>{width}}"


def _ranking(analysis: Analysis) -> Iterator[str]:
    ranking = analysis.ranking
    shown = [entry for entry in ranking[:_ROWS_SHOWN] if entry.fit]
    shown += [e for e in ranking[_ROWS_SHOWN:] if analysis.chosen and e.model.id == analysis.chosen.model]
    yield f"\n  {model_column('Model')}{'AARD %':>7}{'AICc':>8}{'Constants':>11}{'CV AARD %':>11}  Status"
    for entry in shown:
        row = entry.row(left_out=len(analysis.problem.points) <= _MOST_POINTS_TO_REFIT)
        figures = zip(("aard", "aicc", "n_parameters", "aard_left_out_points"), (7, 8, 11, 11), strict=True)
        cells = "".join(_cell(row[key], width) for key, width in figures)
        yield f"  {model_column(model_name(entry.model))}{cells}  {entry.status}"
    if len(ranking) > len(shown):
        yield f"  ... and {len(ranking) - len(shown)} more, in the report or with --json"
    for sentence in ("CV: cross-validated, at new points.", *explain_statuses(shown)):
        yield textwrap.fill(sentence, _WIDTH, initial_indent="  ", subsequent_indent="    ")


def section(title: str, rows: Iterable[tuple[str, str]]) -> list[str]:
    return [f"\n{title}", *found] if (found := list(_fields(rows))) else []


def _labelled(lines: Iterable[Line]) -> list[tuple[str, str]]:
    return [(line.label, line.text) for line in lines]


def terminal_lines(analysis: Analysis) -> list[str]:
    """In the order of the workbook."""
    said = [("Warning", one) for one in analysis.render(analysis.design_messages)]
    said += [("Note", note) for note in analysis.render(analysis.notes)]
    design = [("Model", analysis.design_basis), *_errors(analysis.design_errors), *_labelled(analysis.answers)]
    return [
        analysis.title + (f" ({analysis.source})" if analysis.source else ""),
        *_fields(summary_lines(analysis.predictor, analysis.units)),
        *section("Recommendation", _labelled(analysis.recommendation.lines)),
        *section("Warnings and notes", said),
        *section("Numbers to design with", design),
        *section("The equation to publish", _equation(analysis)),
        *(_ranking(analysis) if analysis.equation else ()),
        *section("Apparent enthalpies", _labelled(analysis.enthalpies)),
    ]
