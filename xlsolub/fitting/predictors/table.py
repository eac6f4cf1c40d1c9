"""The predictors that are not one equation. A new one is a subclass of `Fit`, and an entry here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.blend import Blend, shared_blend
from xlsolub.fitting.predictors.cosolvent import CosolventFit, has_pure_curve, in_pure_co2
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.one_solvent import default_in_one_solvent, one_solvent_fit
from xlsolub.fitting.predictors.liquids.population import LiquidPopulation
from xlsolub.fitting.predictors.population import POPULATION, Population, suits_by_default
from xlsolub.models.catalogue import BLEND
from xlsolub.options import Options
from xlsolub.properties.solute import Solute


class FittingProblem(Protocol):
    """What a predictor is built from."""

    points: Points
    solute: Solute
    options: Options

    @property
    def best(self) -> EquationFit: ...


@dataclass(frozen=True)
class Predictor:
    id: str
    family: str  # of the models whose data it suits
    build: Callable[[FittingProblem], Fit]
    summary: str = ""  # for the catalogue, which leaves out an entry with none
    is_default: Callable[[FittingProblem], bool] = lambda _: True


def _cosolvent(problem: FittingProblem, of_pure: type[Blend | Population] | None = None) -> Fit:
    def fit_pure(points: Points) -> Fit:
        kind = of_pure or (Population if suits_by_default(points) else Blend)
        return kind(points, problem.solute, problem.options)

    return CosolventFit(problem.points, fit_pure, problem.options)


def _adds_cosolvent(problem: FittingProblem) -> bool:
    return bool(problem.options.cosolvent and in_pure_co2(problem.points).all())


def _blend(problem: FittingProblem) -> Fit:
    if _adds_cosolvent(problem):
        return _cosolvent(problem, Blend)
    return shared_blend(problem.points, problem.solute, problem.options)


def _has_enough(problem: FittingProblem) -> bool:
    return not suits_by_default(problem.points)


def _population(problem: FittingProblem) -> Fit:
    if _adds_cosolvent(problem):
        return _cosolvent(problem, Population)
    return Population(problem.points, problem.solute, problem.options)


def _liquid_default(problem: FittingProblem) -> Fit:
    if problem.points.medium.composition_varies:
        return LiquidPopulation(problem.points, problem.solute, problem.options, lambda: problem.best, is_default=True)
    return default_in_one_solvent(problem.points, problem.solute, problem.options, lambda: problem.best)


def _liquid_population(problem: FittingProblem) -> Fit:
    build = LiquidPopulation if problem.points.medium.composition_varies else one_solvent_fit
    return build(problem.points, problem.solute, problem.options, lambda: problem.best)


# The default is the first that suits the medium and takes the part.
PREDICTORS = (
    Predictor(BLEND, "density", _blend, "A weighted mean of the correlations; the default for CO2", _has_enough),
    Predictor(
        POPULATION,
        "density",
        _population,
        "Few points, completed by what other solutes have in common, in CO2 or in liquids",
    ),
    Predictor(POPULATION, "cosolvent", _cosolvent, is_default=lambda problem: has_pure_curve(problem.points)),
    Predictor(BLEND, "cosolvent", _blend),
    Predictor(POPULATION, "liquid", _liquid_population, is_default=lambda _: False),
    Predictor(BLEND, "liquid", _liquid_default),
)
