"""The design answers that need no question from the user, in words."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from xlsolub.dataset import FRACTIONS
from xlsolub.design import crystallisation, enthalpy, extraction, planning
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import query_like
from xlsolub.presentation.describing import describe_basis
from xlsolub.presentation.summary import figure, solubility_text, spread
from xlsolub.units import Units

_MOST_TEMPERATURES = 3
_USUAL = {"T": (308.15, 333.15), "P": (100.0, 300.0)}  # of an extraction
_PLANNED = 3


def estimates_beyond(fit: Fit) -> bool:
    """Whether a report answers, as estimates, for states that were not measured."""
    return fit.uses_prior and "P" in fit.range


def reach(fit: Fit) -> dict[str, tuple[float, float]]:
    """The states that a report answers for. Few points are of use only with what other solutes say of the rest."""
    ranges = fit.range
    for name, (low, high) in _USUAL.items() if estimates_beyond(fit) else ():
        ranges[name] = min(low, ranges[name][0]), max(high, ranges[name][1])
    return ranges


def _most_cosolvent(fit: Fit) -> tuple[float | None, str]:
    if not fit.points.varies("x_cosolvent"):
        return None, ""
    most = fit.range["x_cosolvent"][1]
    return most, f", with {100 * most:.3g} mol% of cosolvent"


def _state(name: str, value: float, units: Units) -> str:
    """Of a value that is in these units."""
    if name == "x_cosolvent":
        return f"{figure(100 * value)} mol% of cosolvent"
    return (
        f"{name} = {value:.3f}" if name in FRACTIONS else f"{figure(value, 5 if name == 'T' else 3)} {units.name(name)}"
    )


def _best_conditions(fit: Fit, units: Units) -> str:
    cosolvent, remark = _most_cosolvent(fit)
    best = extraction.best_conditions(fit, x_cosolvent=cosolvent, units=units.of_states)
    state = {"T": units.read("T", best.T), "P": units.read("P", best.P), "x_cosolvent": cosolvent}
    y, low, high = units.solubility(np.array([best.y, best.low, best.high]), query_like(fit.points, state).states)
    ends = f"{figure(low)} to {figure(high)}" if np.isfinite(low + high) else "no upper limit"
    where = f"{_state('T', best.T, units)} and {_state('P', best.P, units)}{remark}"
    return f"{solubility_text(figure(y), units)} at {where} (95%: {ends}). {best.note}".strip()


def _crossover(fit: Fit, units: Units) -> str:
    cosolvent, remark = _most_cosolvent(fit)
    P = extraction.crossover_pressure(fit, x_cosolvent=cosolvent, units=units)
    return f"{figure(P)} {units.name('P')}{remark} (95%: {figure(P.low)} to {figure(P.high)}). {P.note}"


def _best_composition(fit: Fit, units: Units, T: float | None) -> str:
    best = crystallisation.best_composition(fit, None if T is None else units.show("T", T), units=units.of_states)
    fractions = dict(zip(FRACTIONS, best.fractions, strict=False))
    x = units.solubility(np.array([best.x]), query_like(fit.points, {"T": T, **fractions}).states)[0]
    shares = ", ".join(_state(name, value, units) for name, value in fractions.items())
    return f"{solubility_text(figure(x), units)} at {shares} ({describe_basis(fit.points)}s). {best.note}".strip()


def _next_measurement(fit: Fit, units: Units) -> str:
    if estimates_beyond(fit):
        limits = [units.show(name, end) for name in _USUAL for end in reach(fit)[name]]
        plan = planning.plan_measurements(_PLANNED, limits[0], limits[1], limits[2], limits[3], fit, units=units)
        states = "; ".join(f"{_state('T', one.T, units)} and {_state('P', one.P, units)}" for one in plan)
        return f"{states}. With these too, expect a 95% interval of {spread(np.log(plan[-1].factor))}."
    state = planning.next_measurement(fit, units=units).state
    names = [name for name in state if name not in FRACTIONS or fit.points.varies(name)]
    return f"{' and '.join(_state(name, state[name], units) for name in names)}."


def _tried(answer: Callable[[], str], units: Units) -> str:
    try:
        return answer()
    except InputError as error:
        return units.reword(str(error))


def enthalpies_if_any(fit: Fit) -> dict[str, enthalpy.Quantity]:
    """The enthalpies, where the data give them with no composition chosen."""
    try:
        return enthalpy.enthalpies(fit)
    except InputError:
        return {}


def _enthalpies(fit: Fit) -> Iterator[tuple[str, str]]:
    said = set()
    for name, one in enthalpies_if_any(fit).items():
        note = "" if enthalpy.NOTES[name] in said else enthalpy.NOTES[name]
        said.add(note)
        value = f"{one.value:.1f} {one.unit}, with a standard error of {figure(one.standard_error, 2)}."
        yield enthalpy.LABELS[name], f"{value} {note}".strip()


def default_answers(fit: Fit, units: Units) -> Iterator[tuple[str, str]]:
    points = fit.points
    asked: dict[str, Callable[[], str]] = {}
    if fit.data.kind == "co2":
        if points.n_states > 1:
            asked["Highest solubility"] = partial(_best_conditions, fit, units)
        if points.n_isotherms > 1 and points.varies("P"):
            asked["Crossover pressure"] = partial(_crossover, fit, units)
    elif points.medium.composition_varies:
        isotherms = points.isotherm_T.tolist() if "T" in points.states else [None]
        for T in isotherms if len(isotherms) <= _MOST_TEMPERATURES else (isotherms[0], isotherms[-1]):
            label = "Highest solubility" + (f" at {_state('T', units.show('T', T), units)}" if T else "")
            asked[label] = partial(_best_composition, fit, units, T)
    yield from ((label, _tried(answer, units)) for label, answer in asked.items())
    yield from _enthalpies(fit)
    yield "Measure next", _tried(partial(_next_measurement, fit, units), units)
