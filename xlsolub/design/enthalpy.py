"""Enthalpies from the slope of the solubility with temperature."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import DataSet, Floats
from xlsolub.design.answer import Answer, Role, Row
from xlsolub.design.outliers import design_answer
from xlsolub.errors import NotApplicableError
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.predictors.base import NO_SOLUBILITY, Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.population import LiquidPopulation
from xlsolub.fitting.states import outside_range, query_like
from xlsolub.media.liquids import Liquids
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.messages import Message
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.units import Typed, UnitsLike, units_for

_KJ = -co2.R / 1000  # from a coefficient of 1/T to kJ/mol
_Fractions = Mapping[str, float | None]
_FAR_OFF = 0.15  # of an enthalpy
_ONE_PRESSURE = 0.05  # in ln P
# Workbooks look rows up by these, so tables keep them, after the others.
EARLIER_LABELS = {
    "total": "Total enthalpy (Chrastil)",
    "sublimation": "Enthalpy of sublimation (Bartle)",
    "solvation": "Enthalpy of solvation (the difference)",
    "solution": "Enthalpy of solution",
    "entropy": "Entropy of solution",
}
LABELS = {name: f"Apparent {label[0].lower()}{label[1:]}" for name, label in EARLIER_LABELS.items()}
# Bartle's was below the true one for each of 12 solids: 37.5 against 101.7 kJ/mol for anthracene.
_NOTES = dict.fromkeys(LABELS, Message("A slope of the fitted solubility, not a calorimetric value.")) | {
    "sublimation": Message("Usually well below the true enthalpy of sublimation: do not use it for that.")
}


@dataclass(frozen=True)
class Quantity:
    value: float
    standard_error: float
    unit: str


class Enthalpies(dict[str, Quantity], Answer):
    TITLE = "Enthalpies"

    def rows(self) -> list[Row]:
        return [
            Row(
                name,
                LABELS[name],
                Role.RESULT,
                unit=one.unit,
                value=one.value,
                standard_error=one.standard_error,
                messages=(_NOTES[name],),
            )
            for name, one in self.items()
        ]


def _sampled(fit: Fit) -> Points:
    """The curve of a predictor with no measured points, over its range, for an equation to be fitted to."""
    states = fit.domain.states
    columns = {name: states[name] for name in fit.domain.medium.measured} | {"y": np.exp(fit.ln_predicted(states))}
    return make_points(DataSet(columns, np.arange(1, len(fit.domain) + 1), Mw=fit.system.Mw), Options())


def _least_squares(fit: Fit, points: Points, model: str) -> EquationFit:
    options = Options(weighted=fit.options.weighted, terms=fit.options.terms)
    result = EquationFit(MODELS[model], points, fit.solute, options)
    if not result.determined:
        raise NotApplicableError(f"These data do not determine {result.name}, from which the enthalpy comes.")
    return result


def _quantity(value: float, influence: Floats, variance: float, unit: str = "kJ/mol") -> Quantity:
    return Quantity(float(value), math.sqrt(variance * float(influence @ influence)), unit)


def _in_co2(fit: Fit, given: _Fractions) -> dict[str, Quantity]:
    if fit.domain.medium.composition_varies:
        raise NotApplicableError("Enthalpies need data at one cosolvent fraction.")
    points = _sampled(fit) if fit.measured is None else fit.measured.without_repeats
    if all(np.ptp(np.log(points.states["P"][points.isotherm == i])) < _ONE_PRESSURE for i in range(points.n_isotherms)):
        raise NotApplicableError(
            "Enthalpies need several pressures on an isotherm, to separate the effects of T and density."
        )
    chrastil, bartle = _least_squares(fit, points, "chrastil"), _least_squares(fit, points, "bartle")
    a2 = np.array([0, 0, _KJ])
    total, sublimation = (_quantity(a2 @ one.values, one.influence(a2), one.variance) for one in (chrastil, bartle))
    # Both come from the same points, so the part of their errors that they share cancels in the difference.
    shared = (points.weights**2 * chrastil.ln_ratio) @ bartle.ln_ratio / chrastil.degrees_of_freedom
    covariance = float(shared * (chrastil.influence(a2) @ bartle.influence(a2)))
    error = math.sqrt(max(total.standard_error**2 + sublimation.standard_error**2 - 2 * covariance, 0.0))
    solvation = Quantity(total.value - sublimation.value, error, total.unit)
    found = {"total": total, "sublimation": sublimation, "solvation": solvation}
    if fit.measured is not None:
        return found
    # A sampled curve has no scatter from which an error could come.
    between, scatter = fit.covariance(points.states)
    first, second = chrastil.influence(a2), bartle.influence(a2)
    return {
        name: replace(one, standard_error=math.sqrt(row @ between @ row + row**2 @ scatter))
        for (name, one), row in zip(found.items(), (first, second, first - second), strict=True)
    }


def _at_composition(fit: Fit, T: Floats, given: _Fractions) -> States:
    states = query_like(fit.domain, {"T": T, **given}).checked().states
    if why := outside_range(fit.domain, states).get(0):
        raise NotApplicableError(Message("The data do not reach this composition: {why}.", why=why))
    return states


def _along_predictions(fit: Fit, given: _Fractions) -> dict[str, Quantity]:
    """van't Hoff's line through the predictions on the isotherms. Their scatter about it counts in the errors."""
    T = fit.domain.isotherm_T
    states = _at_composition(fit, T, given)
    ln_x, design = np.log(fit.solubility_at(states)), np.column_stack([1 / T, T**0])
    if np.isnan(ln_x).any():
        raise NotApplicableError(f"At this composition, {NO_SOLUBILITY}.")
    solver = np.linalg.pinv(design)
    missed = ln_x - design @ solver @ ln_x
    covariance = fit.covariance(states)[0] + np.eye(len(T)) * (missed @ missed) / max(len(T) - 2, 1)
    rows = {"solution": (_KJ * solver[0], "kJ/mol"), "entropy": (co2.R * solver[1], "J/(mol K)")}
    return {
        name: Quantity(float(row @ ln_x), math.sqrt(max(row @ covariance @ row, 0)), unit)
        for name, (row, unit) in rows.items()
    }


def _in_liquid(fit: Fit, given: _Fractions) -> dict[str, Quantity]:
    mixed = fit.domain.medium.composition_varies
    if fit.published is None or (mixed and fit.published is not fit):
        return _along_predictions(fit, given)
    fit = fit.published
    line = _least_squares(fit, fit.points, "jouyban_acree_vant_hoff" if mixed else "vant_hoff")
    T = np.array(fit.range["T"])
    cold, hot = line.equation.jacobian(line.values, _at_composition(fit, T, given))
    slope = (cold - hot) / (1 / T[0] - 1 / T[1])
    rows = {"solution": (_KJ * slope, "kJ/mol"), "entropy": (co2.R * (cold - slope / T[0]), "J/(mol K)")}
    found = {
        name: _quantity(row @ line.values, line.influence(row), line.variance, unit)
        for name, (row, unit) in rows.items()
    }
    if mixed:
        own = _along_predictions(LiquidPopulation(fit.points, fit.solute, line.options), given)["solution"]
        if abs(found["solution"].value - own.value) > max(2 * own.standard_error, _FAR_OFF * abs(own.value)):
            message = f"The points near this composition give {own.value:.3g} kJ/mol, which the equation cannot follow."
            warnings.warn(f"{message} Leave the model out to get that.", UserWarning, stacklevel=3)
    return found


_BY_MEDIUM = {SupercriticalCO2.name: _in_co2, Liquids.name: _in_liquid}


@design_answer()
def enthalpies(fit: Fit, f1: Typed | None = None, f2: Typed | None = None, *, units: UnitsLike = None) -> Enthalpies:
    """Apparent enthalpies with their standard errors, from the fit's data: in CO2, whatever its model.

    Args:
        fit: Any fit with two temperatures or more, or a library solute.
        f1: The fraction of solvent 1, where a liquid's composition varies.
        f2: That of solvent 2; only for three solvents.
        units: Other units for the messages. The results do not follow them.

    Returns:
        In CO2, 'total', 'sublimation' and 'solvation'; in a liquid, 'solution' and 'entropy'. Each has a `value`, a
        `standard_error` and a `unit`: kJ/mol, or J/(mol K).

    >>> xlsolub.enthalpies(xlsolub.fit(xlsolub.example()))["total"].unit
    'kJ/mol'
    """
    if fit.domain.n_isotherms < 2:
        raise NotApplicableError("Enthalpies need data at two temperatures or more.")
    with units_for(fit, units).of_states.rendering_errors() as asked:
        given = {"f1": asked.read_optional("f1", f1), "f2": asked.read_optional("f2", f2)}
        return Enthalpies(_BY_MEDIUM[fit.domain.medium.name](fit, given))
