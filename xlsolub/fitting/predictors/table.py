"""The predictors that are not one equation. A new one is a subclass of `Fit`, and an entry here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import shared_blend
from xlsolub.fitting.predictors.liquids.population import LiquidPopulation, is_wanted
from xlsolub.fitting.predictors.liquids.residual_gp import ResidualGPFit
from xlsolub.fitting.predictors.population import POPULATION, Population, suits_by_default
from xlsolub.models.catalogue import BLEND

if TYPE_CHECKING:
    from xlsolub.problem import Problem


@dataclass(frozen=True)
class Predictor:
    id: str
    family: str  # of the models whose data it suits
    build: Callable[[Problem], Fit]
    summary: str = ""  # for the catalogue, which leaves out an entry with none
    is_default: Callable[[Problem], bool] = lambda _: True


def _blend(problem: Problem) -> Fit:
    return shared_blend(problem.points, problem.solute, problem.options)


def _has_enough(problem: Problem) -> bool:
    return not suits_by_default(problem.points)


def _population(problem: Problem) -> Fit:
    return Population(problem.points, problem.solute, problem.options)


def _corrected(problem: Problem) -> Fit:
    """One composition has no other whose slope the equation could force on it."""
    return ResidualGPFit(problem.best) if problem.points.medium.composition_varies else problem.best


def _liquid_population(problem: Problem) -> Fit:
    return LiquidPopulation(problem.points, problem.solute, problem.options, lambda: problem.best)


def _has_few_mixtures(problem: Problem) -> bool:
    """Whoever chooses among the equations, or their terms, wants one of them."""
    options = problem.options
    return is_wanted(problem.points) and not (options.models or options.terms or options.fixed)


# The default is the first that suits the medium and takes the part.
PREDICTORS = (
    Predictor(BLEND, "density", _blend, "A weighted mean of the correlations; the default for CO2", _has_enough),
    Predictor(
        POPULATION,
        "density",
        _population,
        "Few points, completed by what other solutes have in common, in CO2 or two liquids",
    ),
    Predictor(BLEND, "cosolvent", _blend),
    Predictor(POPULATION, "liquid", _liquid_population, is_default=_has_few_mixtures),
    Predictor(BLEND, "liquid", _corrected),
)
