"""The series of a chart, for charts that follow the pasted points."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlsolub.cells import Grid, is_blank
from xlsolub.design.crystalliser import CRYSTALLISER_INPUTS, crystalliser
from xlsolub.design.extraction import cost_curves, flow_curves
from xlsolub.design.extraction.cheapest import COST_INPUTS
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log, used_options
from xlsolub.functions.arguments import display_options, named_inputs, problem_options, solute_from, text
from xlsolub.functions.design.asking import Maybe, question
from xlsolub.functions.design.kinetics import curve_fit
from xlsolub.functions.design.plant import plant_inputs
from xlsolub.functions.plotting.figure import MOST_SERIES, SERIES_ROWS, chart_cells, with_ends_apart
from xlsolub.functions.plotting.points import GROUP, fit_and_units
from xlsolub.functions.predictions import MODEL_HELP
from xlsolub.functions.table import Arguments, cell_function
from xlsolub.options import Scope, option_names, split_reading_options
from xlsolub.presentation.figures import Figure, comparisons
from xlsolub.presentation.figures.crystalliser import crystallisation_path
from xlsolub.presentation.figures.extraction import co2_flow, energy_cost
from xlsolub.presentation.figures.fitted import FitFigures
from xlsolub.presentation.figures.kinetics import extraction_curve
from xlsolub.problem import Problem, make_problem
from xlsolub.reading import read_all
from xlsolub.units import Units, units_for

_PLANT = ("production", "T_separator", "P_separator", "saturation", "x_cosolvent")


@dataclass(frozen=True)
class ChartRequest:
    data: Grid
    model: Maybe
    solute: Maybe
    options: Maybe
    plant: Maybe


def _figures(request: ChartRequest) -> FitFigures:
    fit, units = fit_and_units(request.data, request.model, request.solute, request.options)
    log.warn(*units.assumptions, units=units)
    return FitFigures(fit, units, MOST_SERIES, SERIES_ROWS)


def _isotherms(request: ChartRequest) -> tuple[Figure, Units]:
    figures = _figures(request)
    return with_ends_apart(figures.isotherms()), figures.units


def _deviations(request: ChartRequest) -> tuple[Figure, Units]:
    figures = _figures(request)
    return replace(figures.deviations(figures.fit), sources=()), figures.units  # released with one marker


def _density(request: ChartRequest) -> tuple[Figure, Units]:
    figures = _figures(request)
    return replace(figures.density(), sources=()), figures.units


def _each_solute(request: ChartRequest) -> tuple[list[tuple[Problem, Fit]], list[str]]:
    """(a fit for each solute of the table, the names of those that have none)."""
    (reading, others), solute = split_reading_options(problem_options(request.options)), solute_from(request.solute)
    wanted, model = reading.pop("name", None), request.model and text("model", request.model)
    fits, refused = [], []
    for one in read_all(request.data, Mw=solute.Mw, **reading):
        try:
            if wanted in (None, one.name):
                problem = make_problem(one, solute, others)
                fits.append((problem, problem.fit(model)))
        except InputError as error:
            refused.append((one.name or "one set", error))
    if not fits:
        raise refused[0][1] if refused else InputError(f"The table has no solute {wanted!r}.")
    return fits, [name for name, _ in refused]


def _parity(request: ChartRequest) -> tuple[Figure, Units]:
    fits, refused = _each_solute(request)
    shown = [(fit, units_for(fit, display_options(request.options).units)) for _, fit in fits]
    return comparisons.parity_of_solutes(shown, MOST_SERIES, refused), shown[0][1]


def _models(model: Maybe) -> list[str]:
    return text("model", model or [[None]]).split()[:MOST_SERIES]


def _aard(request: ChartRequest) -> tuple[Figure, Units]:
    fits: list[tuple[str, Fit | None]] = []
    errors, units = [], None
    for model in _models(request.model):
        try:
            fit, units = fit_and_units(request.data, [[model]], request.solute, request.options)
            fits.append((model, fit))
        except InputError as error:
            errors.append(error)
            fits.append((model, None))
    if units is None:
        raise errors[0]
    return comparisons.aard_by_isotherm(fits, units), units


def _extraction(request: ChartRequest) -> tuple[Figure, Units]:
    cells = (cell for row in request.plant or [] for cell in row)
    plant: dict[str, Any] = {name: cell for name, cell in zip(_PLANT, cells, strict=False) if not is_blank(cell)}
    if _PLANT[0] not in plant:
        raise InputError(f"Give plant: cells that hold {', '.join(_PLANT)}. Only the first is needed.")
    with question(request.data, request.model, request.solute, request.options) as found:
        units = found.units
        curves = flow_curves(found.fit, **plant, units=units)
    if not np.ptp(curves[0].P):
        raise InputError("A curve of the flow needs points at two pressures or more.")
    return co2_flow([(one.T, one.P, one.co2_flow) for one in curves], units, MOST_SERIES), units


def _cost(request: ChartRequest) -> tuple[Figure, Units]:
    typed: dict[str, Any] = plant_inputs(COST_INPUTS, request.plant)
    with question(request.data, request.model, request.solute, request.options) as found:
        curves = cost_curves(found.fit, **typed, units=found.units)
    if not np.ptp(curves[0][1]):
        raise InputError("A curve of the cost needs points at two pressures or more.")
    return energy_cost(curves, found.units, MOST_SERIES), found.units


def _kinetics(request: ChartRequest) -> tuple[Figure, Units]:
    fit, _, units = curve_fit(request.data, request.model, None, request.options)
    return extraction_curve(fit, SERIES_ROWS), units


def _crystalliser(request: ChartRequest) -> tuple[Figure, Units]:
    typed: dict[str, Any] = named_inputs(CRYSTALLISER_INPUTS, request.plant)
    with question(request.data, request.model, request.solute, request.options) as found:
        path = crystalliser(found.fit, **typed, extrapolate=found.options.extrapolate, units=found.units).path
        assert path is not None
        return crystallisation_path(path, SERIES_ROWS), found.units


_CHARTS: dict[str, Callable[[ChartRequest], tuple[Figure, Units]]] = {
    "isotherms": _isotherms,
    "deviations": _deviations,
    "density": _density,
    "parity": _parity,
    "aard": _aard,
    "extraction": _extraction,
    "cost": _cost,
    "kinetics": _kinetics,
    "crystalliser": _crystalliser,
}


def _options_of_chart(arguments: Arguments) -> Iterator[str]:
    """Two charts draw several fits, and use what any of them does."""
    draw, model = _CHARTS[text("kind", arguments["kind"] or [[None]]).lower()], arguments["model"]
    if draw is _parity:
        yield from (*used_options.reading(arguments), *option_names(Scope.POINTS))
        request = ChartRequest(arguments["data"] or [], model, arguments["solute"], arguments["options"], None)
        for problem, fit in _each_solute(request)[0]:
            yield from used_options.column_units(problem)
            yield from problem.options_of_fit(fit, model and text("model", model))
    elif draw is _aard:
        for one in _models(model):
            with suppress(InputError):  # the chart names a model that was not fitted
                yield from used_options.FIT({**arguments, "model": [[one]]})
    elif draw is not _kinetics:
        yield from ["extrapolate"] * (draw is _crystalliser)
        yield from used_options.FIT(arguments)


@cell_function(
    GROUP,
    uses=(_options_of_chart, "units"),
    kind=f"One of {', '.join(_CHARTS)}.",
    model=f"{MODEL_HELP} For aard, several ids.",
    plant=f"For extraction, cells that hold {', '.join(_PLANT)}. For cost or crystalliser, the named inputs.",
)
def chart(
    data: Grid,
    kind: Grid,
    model: Maybe = None,
    solute: Maybe = None,
    options: Maybe = None,
    plant: Maybe = None,
) -> Grid:
    """A row of axis names, title and key; then for up to 10 series a name over 30 rows of x, y, marker, and a
    curve's x and y."""
    name = text("kind", kind).lower()
    if name not in _CHARTS:
        raise InputError(f"There is no chart {name!r}. Choose from {', '.join(_CHARTS)}.")
    return chart_cells(*_CHARTS[name](ChartRequest(data, model, solute, options, plant)))
