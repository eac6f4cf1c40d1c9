"""The design answers that need no question from the user, as lines of a report. A new one is an entry here."""

import re
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from xlsolub.design import crystallisation, enthalpy, extraction, planning
from xlsolub.design.answer import Answer, AnswerTable, Role, state_row
from xlsolub.design.extraction.assumptions import USUAL_RANGE, estimates_beyond, reach
from xlsolub.design.outliers import OutlierWarning
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.media.medium import Kind
from xlsolub.media.variables import FRACTIONS
from xlsolub.presentation.answers import Line, lines, reason, state_text
from xlsolub.presentation.cosolvent_lines import cosolvent_lines, design_fraction
from xlsolub.presentation.summary import spread
from xlsolub.units import Units

_MOST_TEMPERATURES = 3
_PLANNED = 3
_Answer: TypeAlias = Callable[[Fit, Units, float | None], list[Line]]  # the last is the user's fraction of cosolvent


def _tried(title: str, answer: Callable[[], list[Line]], units: Units) -> list[Line]:
    try:
        return answer()
    except InputError as error:
        return [Line(title, units.render(reason(error)).removesuffix("."))]


def _with_fraction(title: str, ask: Callable[..., Answer], fit: Fit, units: Units, chosen: float | None) -> list[Line]:
    """An answer in CO2 at the report's fraction of cosolvent; or with none, where the data cannot give that."""
    given = design_fraction(fit, chosen)
    has_pure = any(given.values()) and not fit.range["x_cosolvent"][0]
    for fraction in (given, {"x_cosolvent": 0.0})[: 1 + has_pure]:
        fixed = [state_row(*one) for one in fraction.items()]
        try:
            return lines(title, ask(fit, **fraction, units=units).rows(), units, fixed)
        except InputError as error:
            why = units.render(reason(error)).removesuffix(".")
            refusal = Line(title, why, f"That is with {state_text(fixed, units)}." if fixed else "")
            if isinstance(error, NoSolutionError):  # which is an answer too
                break
    return [refusal]


def _highest(fit: Fit, units: Units, chosen: float | None) -> list[Line]:
    ask = extraction.best_conditions
    return _with_fraction(extraction.Conditions.TITLE, ask, fit, units, chosen) if fit.domain.n_states > 1 else []


def _crossover_as_measured(fit: Fit, *, units: Units, x_cosolvent: float | None = None) -> Answer:
    """Between the coldest and the hottest isotherm that were measured with the cosolvent, or without it."""
    domain = fit.domain
    has_it = domain.states.get("x_cosolvent", np.zeros(len(domain))) > 0
    isotherms = domain.isotherm_T[
        np.unique(domain.isotherm if x_cosolvent is None else domain.isotherm[has_it == bool(x_cosolvent)])
    ]
    if len(isotherms) < 2:
        raise NotApplicableError("A crossover pressure needs data on two isotherms or more.")
    cold, hot = units.show("T", isotherms[[0, -1]]).tolist()
    try:
        return extraction.crossover_pressure(fit, cold, hot, x_cosolvent, units=units)
    except NotApplicableError:
        raise NotApplicableError("Not known: the data do not support both isotherms at one pressure.") from None


def _crossover(fit: Fit, units: Units, chosen: float | None) -> list[Line]:
    applies = fit.domain.n_isotherms > 1 and fit.domain.varies("P")
    return _with_fraction(extraction.Crossover.TITLE, _crossover_as_measured, fit, units, chosen) if applies else []


def _best_compositions(fit: Fit, units: Units, _: float | None) -> list[Line]:
    domain = fit.domain
    if not domain.medium.composition_varies:
        return []

    def at(T: float | None) -> list[Line]:
        title = crystallisation.Composition.TITLE
        title += "" if T is None else f" at {state_text([state_row('T', T)], units)}"
        return _tried(
            title, lambda: lines(title, crystallisation.best_composition(fit, T, units=units).rows(), units), units
        )

    isotherms = units.show("T", domain.isotherm_T).tolist() if "T" in domain.states else [None]
    shown = isotherms if len(isotherms) <= _MOST_TEMPERATURES else (isotherms[0], isotherms[-1])
    return [line for T in shown for line in at(T)]


def enthalpies_if_any(fit: Fit) -> enthalpy.Enthalpies:
    """The enthalpies, where the data give them with no composition chosen."""
    with suppress(InputError):
        return enthalpy.enthalpies(fit)
    return enthalpy.Enthalpies()


def _enthalpies(fit: Fit, units: Units, _: float | None) -> list[Line]:
    found = enthalpies_if_any(fit)
    return lines(found.TITLE, found.rows(), units) if found else []


def _measure_next(fit: Fit, units: Units, _: float | None) -> list[Line]:
    if fit.measured is None:
        return []
    title = planning.NextMeasurement.TITLE

    def several() -> list[Line]:
        T_min, T_max, P_min, P_max = (units.show(name, end) for name in USUAL_RANGE for end in reach(fit)[name])
        plan = planning.plan_measurements(_PLANNED, T_min, T_max, P_min, P_max, fit, units=units)
        columns = [column for column in planning.PLAN_COLUMNS if column.role is Role.STATE]
        states = "; ".join(state_text(line, units) for line in AnswerTable(columns, plan).lines())
        return [Line(title, states, f"With these too, expect a 95% interval of {spread(np.log(plan[-1].factor))}.")]

    def one() -> list[Line]:
        rows = planning.next_measurement(fit, units=units).rows()
        return lines(title, [row for row in rows if row.key not in FRACTIONS or fit.domain.varies(row.key)], units)

    if fit.without_cosolvent is fit:
        return _tried(title, several if estimates_beyond(fit) else one, units)
    if fit.domain.medium.composition_varies:
        return _tried(title, one, units)
    return [Line(title, "One point with the cosolvent, near the fraction, T and P that you intend to use")]


_ANSWERS: dict[Kind, tuple[_Answer, ...]] = {
    "co2": (cosolvent_lines, _highest, _crossover, _measure_next),
    "liquid": (_best_compositions, _measure_next),
}


def _with_outliers(answer: _Answer, fit: Fit, units: Units, chosen: float | None) -> list[Line]:
    """An answer with no note of its own tells of an outlier by a warning, which a report must print."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OutlierWarning)
        found = answer(fit, units, chosen)
    for one in caught:
        if one.category is not OutlierWarning:
            warnings.warn(one.message, stacklevel=3)
        elif found and not any(str(one.message) in line.note for line in found):
            found[-1] = found[-1]._replace(note=f"{found[-1].note} {one.message}".strip())
    return found


def _answered(answers: Iterable[_Answer], fit: Fit, units: Units, chosen: float | None = None) -> list[Line]:
    with warnings.catch_warnings():
        for assumption in units.assumptions:  # a report lists them among its notes
            warnings.filterwarnings("ignore", re.escape(units.render(assumption)))
        return [line for answer in answers for line in _with_outliers(answer, fit, units, chosen)]


def default_answers(fit: Fit, units: Units, x_cosolvent: float | None = None) -> list[Line]:
    return _answered(_ANSWERS[fit.domain.medium.kind], fit, units, x_cosolvent)


def enthalpy_lines(fit: Fit, units: Units) -> list[Line]:
    """For a paper, and not for design, so they go with the equation."""
    return _answered([_enthalpies], fit, units)
