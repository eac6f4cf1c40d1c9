"""The state of highest solubility, and what keeps it from being higher."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Interval, Role, Row, state_row
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Limits, Score, Search
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range, range_of
from xlsolub.messages import Listed, Message, Span, joined
from xlsolub.models.model import States
from xlsolub.units import Typed, UnitsLike, units_for

_NUDGE = 1e-4  # relative; beyond what the search resolves
_ABOVE_ALL = 1.25  # an optimum this far above every measured solubility is pointed out
_NAMES = {"T": "temperature", "P": "pressure"}
State = Mapping[str, float]
Ends = tuple[float | None, float | None]


@dataclass(frozen=True)
class Conditions(Answer):
    T: float
    P: float
    y: float
    low: float  # the 95% interval of y
    high: float
    note: str  # says so if the data, and not the limits, bound the search
    bounded_by: str  # such as 'your upper limit of T, and the highest measured pressure'

    TITLE = "Highest solubility"
    ROWS = (
        state_row("T"),
        state_row("P"),
        Row("y", "y", Role.RESULT, SOLUBILITY, interval=Interval(with_unit=False)),
        NOTE,
        Row("bounded_by", "Bounded by", Role.TEXT),
    )


def measured_for(search: Search) -> dict[str, Limits]:
    """The range of T and P: with a cosolvent, that of the states which have it, if any do."""
    states = search.fit.domain.states
    mixed = states.get("x_cosolvent", np.zeros(1)) > 0
    if not (search.fixed.get("x_cosolvent") and mixed.any()):
        return {name: search.fit.range[name] for name in _NAMES}
    return {name: (float(states[name][mixed].min()), float(states[name][mixed].max())) for name in _NAMES}


def search_box(search: Search, given: Mapping[str, Ends]) -> tuple[dict[str, Limits], list[Span]]:
    """(the limits to search within, the measured ranges to which the given ones were cut)."""
    limits, cut, usual = {}, [], measured_for(search)
    for name, (low, high) in given.items():
        least, most = search.fit.range[name]
        if low is not None and high is not None and low > high:
            shown = (search.units.show(name, end) for end in (low, high))
            raise InputError("The lower limit of {}, {:g}, is above the upper one, {:g}.".format(name, *shown))
        low = min(usual[name][0], np.inf if high is None else high) if low is None else low
        high = max(usual[name][1], low) if high is None else high
        first, last = allowed_range(name, least, most)
        if not search.extrapolate and low <= last and high >= first and (low < first or high > last):
            low, high = min(least, high) if low < first else low, max(most, low) if high > last else high
            cut.append(range_of(name, least, most))
        limits[name] = (low, high)
    return limits, cut


def _edge_of_support(
    search: Search, best: Mapping[str, float], limits: Mapping[str, Limits], score: Score
) -> Message | None:
    """Why the search stopped short of a better state next to the best one, if it did."""
    around = [np.clip(best[name] * (1 + _NUDGE * np.array([-1, 0, 1])), *limits[name]) for name in best]
    states = search.query(**dict(zip(best, np.array(list(product(*around))).T, strict=True))).states
    found = score(states)
    stops = search.barred(states)
    better = [index for index in stops if found[index] > found[len(found) // 2]]
    if not better:
        return None
    least, most = allowed_range("rho", *search.fit.range["rho"])
    rho = states["rho"][better[0]]
    if search.extrapolate or least <= rho <= most:
        return Message("the edge of what the data support (past it, {why})", why=stops[better[0]])
    return Message(
        "the {end} {known} CO2 density", end="lowest" if rho < least else "highest", known=search.fit.domain.known_as
    )


def active_bounds(
    search: Search, best: State, peak: State, limits: Mapping[str, Limits], given: Mapping[str, Ends], score: Score
) -> tuple[list[Message], list[Message]]:
    """What an exact optimum, `peak`, or its `set_point` lies on: (the user's limits, edges of the data)."""
    own, of_data = [], []
    for name, value in best.items():
        ends = [side for side in (0, 1) if value == limits[name][side]]
        typed = [side for side in ends if given[name][side] == value]
        if typed:
            own.append(Message("your {end} limit of {name}", end=("lower", "upper")[typed[-1]], name=name))
        elif ends:
            end = "only" if len(ends) == 2 else ("lowest", "highest")[ends[0]]
            of_data.append(
                Message("the {end} {known} {name}", end=end, known=search.fit.domain.known_as, name=_NAMES[name])
            )
    if of_data and any(ends != search.fit.range[name] for name, ends in measured_for(search).items()):
        of_data = [Message("{edges}, of the points with the cosolvent", edges=Listed(of_data))]
    if edge := _edge_of_support(search, peak, limits, score):
        of_data.append(edge)
    return own, of_data


def limit_messages(fit: Fit, optimum: str, cut: list[Span], edges: list[Message]) -> Iterator[Message]:
    if cut:
        template = "The limits go beyond the data, so only the {known} {cut} was searched."
        yield Message(template, known=fit.domain.known_as, cut=Listed(cut))
    if edges:
        template = "The {optimum} is at the edge of the data: the search stops at {edges}."
        yield Message(template, optimum=optimum, edges=Listed(edges))


def _shown(search: Search, states: States) -> Floats:
    return search.units.solubility(search.fit.solubility_at(states), states)


def _messages(search: Search, best: States, cut: list[Span], edges: list[Message]) -> Iterator[Message]:
    yield from limit_messages(search.fit, "maximum", cut, edges)
    fit, states = search.fit, (search.fit.measured or search.fit.domain).states
    known = fit.solubility_at(states) if fit.measured is None else fit.measured.measured
    units = replace(search.units, y=search.units.y and replace(search.units.y, log=0.0))
    highest = units.solubility(fit.solubility_at(best), best)[0]
    if (times := highest / np.nanmax(units.solubility(known, states))) > _ABOVE_ALL:
        yield Message(
            "It is {times:.2g} times the highest measured solubility: measure there before relying on it.", times=times
        )


@design_answer()
def best_conditions(
    fit: Fit,
    T_min: Typed | None = None,
    T_max: Typed | None = None,
    P_min: Typed | None = None,
    P_max: Typed | None = None,
    x_cosolvent: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Conditions:
    """The T and P of highest solubility, within the limits, which default to the measured range.

    With a cosolvent, the limits default to the range of the points that have it.

    It is the highest in the unit that is asked for: per litre, that may be at another state than per kg of CO2.

    Args:
        fit: Any fit in CO2, or a library solute.
        T_min: The lowest temperature allowed, in K.
        T_max: The highest, in K.
        P_min: The lowest pressure allowed, in bar.
        P_max: The highest, in bar.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg'.

    Returns:
        `T`, `P`, the solubility `y` with its 95% interval, what it is `bounded_by`, and a `note` if that is the data.

    >>> best = xlsolub.best_conditions(xlsolub.fit(xlsolub.example()), P_max=220)
    >>> best.P, best.bounded_by
    (220.0, 'your upper limit of P...')
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = co2_search(fit, x_cosolvent, extrapolate, asked)
        given = {
            name: (asked.read_optional(f"{name}_min", low), asked.read_optional(f"{name}_max", high))
            for name, low, high in (("T", T_min, T_max), ("P", P_min, P_max))
        }
        limits, cut = search_box(search, given)
        shown = partial(_shown, search)
        best = search.highest(limits, shown)
        states = search.checked(**best)
        found = [fit.solubility_at(states), *fit.bounds_at(states, 0.95)]
        y, low, high = (float(asked.solubility(values, states)[0]) for values in found)
    own, of_data = active_bounds(search, best, best, limits, given, shown)
    note = joined(*_messages(search, states, cut, of_data))
    bounded_by = Message("{bounds}", bounds=Listed(own + of_data or ["nothing: it is a peak"]))
    T, P = (asked.show(name, best[name]) for name in ("T", "P"))
    return Conditions(T, P, y, low, high, asked.render(note), asked.render(bounded_by))
