"""What a report says of the equation to publish, beyond its fit."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from xlsolub.dataset import FRACTIONS, Mask
from xlsolub.errors import InputError
from xlsolub.fitting.plausibility import implausibility
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.ranking import LESS_ACCURATE, MISBEHAVES, NO_PREDICTION, TOO_FEW, UNDETERMINED, Entry, is_explicit
from xlsolub.fitting.statistics import relative_deviations
from xlsolub.messages import Listed, Message
from xlsolub.presentation.summary import ISOTHERMS, POINTS, figure, fraction_meaning
from xlsolub.problem import Problem
from xlsolub.properties import co2

_SAME_FIT = 2.0  # of the sum of squares, which the scatter in T lowers by chance
_SYMBOLS = {
    "T": "T in K",
    "P": "P in bar",
    "rho": "rho, the density of pure CO2, in kg/m³",
    "x_cosolvent": "x_cosolvent as a mole fraction",
}
_STATUSES = {
    TOO_FEW: "AICc needs two more points than constants.",
    LESS_ACCURATE: "somewhere in the measured range it leaves the blend's interval.",
    MISBEHAVES: "its curve is unphysical, or it fails cross-validation. Its remarks say which.",
    NO_PREDICTION: "it takes the measured values as inputs.",
    UNDETERMINED: "these data cannot fix all of its constants, so it holds only where measured.",
}


def explain_statuses(entries: Sequence[Entry]) -> list[str]:
    """A sentence for each status among them that needs one."""
    shown = {entry.status for entry in entries}
    return [f"{status.capitalize()}: {meaning}" for status, meaning in _STATUSES.items() if status in shown]


def _of_each(value: object, name: str) -> object:
    if not isinstance(value, Message):
        return "Each" if value == name else value
    values: dict[str, Any] = {key: _of_each(one, name) for key, one in value.values.items()}
    return Message(value.template, **values)


def shared_cause(messages: Sequence[Message], name: str) -> Listed:
    """With 'Each' for a model's name, so that it is the same for all the models that share it."""
    return Listed((_of_each(message, name) for message in messages), " ")


def _follow_T(fit: EquationFit) -> dict[str, bool]:
    """For each constant, whether its term changes with the temperature."""
    states = fit.points.states
    warmer = {**states, "T": 1.1 * states["T"]} if "T" in states else states
    with np.errstate(all="ignore"):
        here, there = (fit.equation.jacobian(fit.values, one) for one in (states, warmer))
    return {name: not np.allclose(here[:, n], there[:, n], rtol=1e-3) for n, name in enumerate(fit.params)}


def for_one_isotherm(fit: EquationFit) -> EquationFit:
    """The same curve, with the constants that one isotherm leaves open held at zero, so that the rest have errors."""
    if fit.points.n_isotherms > 1 or fit.determined:
        return fit
    simpler, follow_T = fit, _follow_T(fit)
    while unknown := [name for name in simpler.params if name not in simpler.held and simpler.remark_on(name)]:
        options = replace(fit.options, fixed={**simpler.held, max(unknown[::-1], key=follow_T.__getitem__): 0.0})
        try:
            simpler = EquationFit(fit.declaration, fit.points, fit.solute, options)
        except InputError:
            return fit
    return simpler if simpler.rank == fit.rank and simpler.sse < _SAME_FIT * fit.sse else fit


def _choice(rivals: Sequence[EquationFit], points: Points, *, on_one_isotherm: bool) -> EquationFit | None:
    """The one that a ranking of these points would put first: the best by AICc that behaves, or else the mildest."""
    fits = []
    for rival in rivals:
        with suppress(InputError):
            fits.append(rival.refit(points))
    fits = [fit for fit in fits if fit.determined or on_one_isotherm]
    fits = [fit for fit in fits if not math.isnan(fit.aicc)] or sorted(fits, key=lambda fit: fit.n_parameters)[:1]
    severities = {}
    for fit in sorted(fits, key=lambda fit: fit.aicc):
        if on_one_isotherm or (fault := implausibility(fit)) is None:
            return fit
        severities[fit] = fault.severity
    return min(severities, key=severities.__getitem__, default=None)


def _error(points: Points, folds: Mask, rivals: Sequence[EquationFit]) -> float:
    ln_ratio = np.empty(len(points))
    for fold in folds:
        fit = _choice(rivals, points.subset(~fold), on_one_isotherm=points.n_isotherms == 1)
        if fit is None:
            return math.nan
        unseen = {name: values[fold] for name, values in points.states.items() if name != "ln_measured"}
        with np.errstate(all="ignore"):
            ln_ratio[fold] = fit.ln_predicted(unseen) - points.ln_measured[fold]
    return float(np.abs(relative_deviations(ln_ratio)).mean())


def errors_when_chosen_afresh(problem: Problem, winner: EquationFit, tests: Sequence[str]) -> dict[str, float]:
    """The AARD at left-out points or isotherms, with the equation chosen without them as well as fitted without them.

    The winner's own left-out error is too low, since those points helped it to win. Its rivals here are the linear
    equations alone, and all are fitted by least squares as the blend is: anything more would take seconds.
    """
    points, others = problem.points, [one.fit for one in problem.ranking if one.fit and one.model.id != winner.model]
    rivals = [winner, *(fit for fit in others if fit.declaration.linear)]
    if problem.options.objective != "log":
        options = replace(problem.options, objective="log")
        rivals = [EquationFit(fit.declaration, points, fit.solute, options, parent=fit) for fit in rivals]
    folds = {POINTS: points.point_folds, ISOTHERMS: points.isotherm_folds}
    errors = {test: _error(points, folds[test], rivals) for test in tests if test in folds}
    return {test: aard for test, aard in errors.items() if not math.isnan(aard)}


def pure_solvents(fit: EquationFit) -> dict[str, list[float]]:
    """Each of x1, x2 and x3 that the equation takes from the data, on each isotherm."""
    firsts = np.unique(fit.points.isotherm, return_index=True)[1]
    inputs = fit.equation.inputs(fit.points.states)
    return {name: np.asarray(inputs[name])[firsts].tolist() for name in ("x1", "x2", "x3") if name in inputs}


def equation_in_full(fit: EquationFit) -> str:
    given = pure_solvents(fit)
    if not given:
        return fit.equation_text
    names = ", ".join(name if values[1:] else f"{name} = {figure(values[0], 4)}" for name, values in given.items())
    return f"{fit.equation_text}, where {names} are the solubilities in the pure solvents"


def units_of_constants(fit: EquationFit) -> str:
    """The units that the constants are for, of only those symbols that the equation has."""
    data, words = fit.data, set(re.findall(r"\w+", fit.equation_text))
    words |= set() if is_explicit(fit.declaration) else set(fit.declaration.state)
    parts = [f"{data.symbol} {'as a' if data.is_fraction else 'in'} {data.unit}"]
    if "c" in words - set(fit.params):
        Mw = data.conversion_mw or fit.solute.Mw
        ratio = f"{Mw:g} y/({co2.MW} (1 − y))" if Mw and not data.lacks_mw else "y/(1 − y)"
        parts.insert(0, f"c in g/L, which is rho × {ratio}")
        words.add("rho")
    parts += [meaning for name, meaning in _SYMBOLS.items() if name in words]
    parts += [f"{name} as the {fraction_meaning(fit.system, name)}" for name in FRACTIONS if name in words]
    return f"The constants are for {'; '.join(parts)}."
