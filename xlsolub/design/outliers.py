"""A design answer that rests on an outlier says so, and gives its value without that point too."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from xlsolub.design.answer import SOLUBILITY, Answer, Role, Row
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.media.variables import COMPOSITION
from xlsolub.messages import Listed, Message, as_message, joined
from xlsolub.options import OPTIONS
from xlsolub.units import Units, units_for

_Function = TypeVar("_Function", bound=Callable[..., Any])
LEAST_CHANGE = 0.02  # relative
_LEAST_STEPS = {"T": 0.3} | dict.fromkeys(COMPOSITION, 0.01)  # in K and in a fraction, where a ratio means nothing
_ONE_NUMBER = Row("value", "the result")
_NOT_A_FIT = "The first argument must be a fit, such as xlsolub.fit(data), and not the data."
_is_answering = ContextVar("is_answering", default=False)


class OutlierWarning(UserWarning):
    """An answer would be another without a point that the other points cannot explain."""


def _figures(result: object, number: Row) -> list[Row]:
    """The numbers that were asked for, and the states at which they hold."""
    if isinstance(result, Answer):
        return [row for row in result.rows() if row.role in (Role.RESULT, Role.STATE) and isinstance(row.value, float)]
    if isinstance(result, list):
        return [row for one in result for row in _figures(one, number)]
    return [replace(number, value=float(cast(float, result)))]


def _differ(one: Row, other: Row, units: Units) -> bool:
    """Judged in the standard units, so that the question's make no difference."""
    scale = units.scale(one.quantity) if one.quantity and not one.unit else None
    first, second = (scale.to_standard(x) if scale else x for x in cast(list[float], [one.value, other.value]))
    return abs(first - second) > _LEAST_STEPS.get(one.quantity, LEAST_CHANGE * min(abs(first), abs(second)))


def _stated(row: Row, units: Units) -> Message:
    unit = "" if row.quantity in COMPOSITION else row.unit
    if not unit and row.quantity and row.quantity not in COMPOSITION:
        unit = units.unit if row.quantity == SOLUBILITY else units.name(row.quantity)
    rounded = float(f"{row.value:.{5 if row.quantity == 'T' else 4}g}")
    unit = f" ({unit})" if unit.endswith("fraction") else f" {unit}".rstrip()
    label = units.render(as_message(row.title or row.label))
    label = label[0].lower() + label[1:] if label[1:2].islower() else label  # it stands within a sentence
    return Message("{label} = {value:,.10g}{unit}", label=label, value=rounded, unit=unit)


def _without_outliers(fit: Fit, ask: Callable[[Fit], list[Row]], found: list[Row], given: Any) -> Message | None:
    """What the same question gives without the outliers, unless that is what was `found`: nothing, for a refusal."""
    rest = fit.without_outliers()
    if rest is None:
        return None
    rests = Message("This answer rests on {where}, which may be wrong.", where=rest.places)
    without = "Without them" if rest.rows[1:] else "Without it"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            other = ask(rest.fit)
    except InputError as error:
        return joined(rests, f"{without}, there is no answer.", error.message) if found else None
    units = units_for(fit, given)
    if [row.key for row in found] == [row.key for row in other]:
        other = [row for row, before in zip(other, found, strict=True) if _differ(before, row, units)]
    if not other:
        return None
    figures = Listed((_stated(row, units) for row in other), "; ")
    return joined(rests, Message("{without}, {figures}.", without=without, figures=figures))


def _no_such_keyword(function: str, name: str, takes: list[str]) -> str:
    if name in ("model", "solute", *OPTIONS):
        return f"{function} does not take {name}. Give it when you make the fit: xlsolub.fit(data, {name}=...)."
    return f"{function} does not take {name}. It takes {', '.join(takes[1:])}."


def design_answer(number: Row = _ONE_NUMBER, for_data: str = "") -> Callable[[_Function], _Function]:
    """For a function of a fit that returns an `Answer`, a list of them, or the one number that `number` labels.

    Where the fit has outliers, the function is called again on the fit without them. If that changes the answer, a
    sentence goes first in its `note`, if it has one, and into an OutlierWarning; or after the reason for a refusal.
    An answer that another one calls is left as it is. `for_data` is advice for one who gives data in place of a fit.
    """

    def decorate(function: _Function) -> _Function:
        takes = list(inspect.signature(function).parameters)

        def checked(fit: Fit, *arguments: Any, **keywords: Any) -> object:
            def ask(other: Fit) -> list[Row]:
                return _figures(function(other, *arguments, **keywords), number)

            given = keywords.get("units")
            try:
                result = function(fit, *arguments, **keywords)
            except InputError as error:
                if message := _without_outliers(fit, ask, [], given):
                    error.message = joined(error.message, message)
                    error.args = (units_for(fit, given).render(error.message),)
                raise
            if fit.without_outliers() and (message := _without_outliers(fit, ask, _figures(result, number), given)):
                sentence = units_for(fit, given).render(message)
                warnings.warn(sentence, OutlierWarning, stacklevel=1)
                for one in result if isinstance(result, list) else [result]:
                    if isinstance(note := getattr(one, "note", None), str):
                        object.__setattr__(one, "note", f"{sentence} {note}".strip())  # answers are frozen
            return result

        @wraps(function)
        def answer(fit: Fit, *arguments: Any, **keywords: Any) -> object:
            if not isinstance(fit, Fit):
                raise InputError(joined(_NOT_A_FIT, for_data))
            if unknown := [name for name in keywords if name not in takes]:
                raise InputError(_no_such_keyword(function.__name__, unknown[0], takes))
            if _is_answering.get():
                return function(fit, *arguments, **keywords)
            token, caught = _is_answering.set(True), list[warnings.WarningMessage]()
            try:
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    return checked(fit, *arguments, **keywords)
            finally:
                _is_answering.reset(token)
                for one in caught:  # again, so that they point at the caller's line and not at this one
                    warnings.warn(one.message, stacklevel=2)

        return cast(_Function, answer)

    return decorate
