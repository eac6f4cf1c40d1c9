"""Cell functions that fit pasted data and describe the result."""

from collections.abc import Sequence

from xlsolub.cells import Cell, Grid
from xlsolub.design import enthalpy
from xlsolub.diagnostics.against_library import AGREES
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.table import PREDICTORS
from xlsolub.fitting.ranking import COLUMNS, ranking_rows
from xlsolub.fitting.statistics import LEFT_OUT_STATISTICS, STATISTICS, FitStatistics
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, pairs, table, text
from xlsolub.functions.cache import CachedProblem, cached_fit, cached_problem
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import cell_function
from xlsolub.functions.used_options import FIT, FIT_WITH_ERRORS, from_problem
from xlsolub.models.catalogue import MODELS, find_model
from xlsolub.presentation.describing import describe_data, describe_method, describe_ranges
from xlsolub.reading.showing import HEADINGS, show_reading
from xlsolub.units import units_for

_GROUP = "Fitting"
_Rows = list[Sequence[Cell]]


def _statistics(result: FitStatistics, labels: dict[str, str]) -> _Rows:
    return [[label, getattr(result, name)] for name, label in labels.items()]


def _options_of_score(_: CachedProblem, model: Grid | None) -> set[str]:
    return find_model(text("model", model or [[None]])).used_options


def _options_of_checks(entry: CachedProblem, _: Grid | None) -> set[str]:
    """The checks make plain fits of their own, which take only the number of terms."""
    problem = entry.problem
    return problem.points.used_options | (problem.options_of_ranking & {"terms"} if problem.options.terms else set())


@cell_function(_GROUP, uses=FIT, model="A model id, such as chrastil, or best for the first of the ranking.")
def fit(data: Grid, model: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """The fitted constants as one column, ready to be params. SOLUB_REPORT adds errors and warnings."""
    result = cached_fit(data, model, solute, options)
    if result.published is None:
        name = result.name[0].upper() + result.name[1:]
        raise InputError(f"{name} has no constants of its own. Name a model, or use SOLUB_PREDICT.")
    if not result.params:
        raise InputError(f"{result.name} has no constants to fit.")
    log.warn(*result.messages, units=units_for(result, display_options(options).units))
    return [[value] for value in result.params.values()]


@cell_function(_GROUP, uses=(FIT_WITH_ERRORS, "units"), model=MODEL_HELP)
def report(data: Grid, model: Grid | None = None, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """A fit as a labelled table: equation, constants with their errors, statistics, range and warnings."""
    result = cached_fit(data, model, solute, options)
    units = units_for(result, display_options(options).units)
    rows: _Rows = [["Model", result.model], *(["Warning", units.render(message)] for message in result.messages)]
    rows += result.details(units)
    log.warn(*result.messages, units=units)
    if result.model == "vant_hoff" and result.determined:
        found = enthalpy.enthalpies(result).items()
        labels = enthalpy.EARLIER_LABELS  # which users' lookups name
        rows += [(f"{labels[name]}, {one.unit}", one.value, one.standard_error, "apparent") for name, one in found]
    rows += [["Points", result.n_points], *_statistics(result.published or result, STATISTICS | LEFT_OUT_STATISTICS)]
    return table([*rows, *describe_ranges(result, units), *describe_method(result)])


@cell_function(_GROUP, uses=(from_problem(lambda entry, _: entry.problem.options_of_ranking), "units"))
def rank(data: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """Every suitable model, by AICc; those that are implausible, undetermined or skipped come last, with the reason."""
    problem = cached_problem(data, solute, options).problem
    units = units_for(problem, display_options(options).units)
    rows = ranking_rows(problem.ranking, problem.options.left_out, units)
    return table([list(COLUMNS.values()), *(list(row.values()) for row in rows)])


@cell_function(_GROUP, uses=from_problem(_options_of_score))
def score(data: Grid, model: Grid, params: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """How well given constants, such as a paper's, fit the data, beside the result of a new fit."""
    result = cached_problem(data, solute, options).problem.score(text("model", model), params)
    return table(
        [
            ["Model", result.model],
            ["Points", result.n_points],
            *_statistics(result, STATISTICS),
            ["Refit's AARD (%)", result.refit_aard],
            *(["Warning", warning] for warning in result.warnings),
        ]
    )


@cell_function(_GROUP, uses=(from_problem(_options_of_checks), "units"))
def check(data: Grid, solute: Grid | None = None, options: Grid | None = None) -> Grid:
    """How the data were read, and what looks wrong: outliers, inconsistent isotherms, suspect states."""
    entry = cached_problem(data, solute, options)
    points = entry.problem.points
    units = units_for(entry.problem, display_options(options).units)
    findings = [[finding.code, units.render(finding)] for finding in entry.problem.findings]
    log.warn(*entry.problem.data_warnings, units=units)
    if all(topic == AGREES for topic, _ in findings):
        findings.insert(0, ["Checks", f"Nothing {'else' if points.data.source_warnings else 'odd'} was found."])
    return table(
        [
            ["Topic", "Finding"],
            ["Data", describe_data(points)],
            *describe_ranges(points, units),
            *(["Reading", note] for note in points.data.notes),
            *findings,
        ]
    )


@cell_function(_GROUP)
def columns(data: Grid, options: Grid | None = None) -> Grid:
    """Each column's header, role, unit and first value as read, and the options that would state that reading."""
    shown = show_reading(data, pairs("options", options))
    return table([HEADINGS, *shown.columns, *shown.lines])


@cell_function("Help")
def models() -> Grid:
    """The catalogue: each model's id, name, family, constants, equation and source."""
    rows = (
        [model.id, model.name, model.family, ", ".join(model.parameters), model.equation, model.citation]
        for model in MODELS.values()
    )
    others = ([one.id, one.id.title(), one.family, "", one.summary, "xlsolub"] for one in PREDICTORS if one.summary)
    return table([["Model", "Name", "Family", "Constants", "Equation", "Source"], *rows, *others])


FUNCTIONS = (fit, report, rank, score, check, columns, models)
