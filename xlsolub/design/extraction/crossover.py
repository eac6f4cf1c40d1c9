"""Where two isotherms cross, how well the data fix that, and what holds above it."""

import numpy as np

from xlsolub.dataset import Floats, Ints
from xlsolub.design.answer import NOTE, Answer, Interval, Role, Row
from xlsolub.design.extraction.pressure import co2_search, pressure_ranges
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Scan, Search, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit, student_t
from xlsolub.messages import Listed, Message, Pressure, Span, Temperature, joined
from xlsolub.units import Typed, UnitsLike, units_for

_PRESSURES, _TEMPERATURES = 60, 13  # in the grids on which the isotherms are compared
_MOST_CONSTANTS = 4  # counted against the degrees of freedom, as in the blend's own interval
_ZERO_CELSIUS = 273.15
_DIP = 0.03  # in ln y; a smaller fall on heating is not worth a word


class Crossover(float, Answer):
    """A crossover pressure, which also says what it rests on."""

    low: float  # its 95% interval, within the pressures that were searched
    high: float
    others: tuple[float, ...]  # where else the two isotherms cross
    note: str  # what holds above it, and how well the data fix it

    TITLE = "Crossover pressure"
    ROWS = (Row("P", TITLE, Role.RESULT, "P", interval=Interval(with_unit=False)), NOTE)

    @property
    def P(self) -> float:
        return float(self)


def _temperatures(search: Search, T1: Typed | None, T2: Typed | None) -> list[float]:
    isotherms = search.fit.domain.isotherm_T
    if len(isotherms) < 2:
        raise NotApplicableError("A crossover pressure needs data on two isotherms or more.")
    cold, hot = sorted(
        float(default) if given is None else search.units.read(name, given)
        for name, given, default in (("T1", T1, isotherms[0]), ("T2", T2, isotherms[-1]))
    )
    if cold == hot:
        raise InputError("T1 and T2 must differ.")
    return [cold, hot]


def _order(search: Search, cold: float, hot: float, rises: bool) -> Message:
    """A clause on the two isotherms alone, which says nothing of those between. Per litre they may lie otherwise."""
    return Message(
        "the solubility{basis} is {side} at {hot:.5g} than at {cold:.5g}",
        basis=" per kg of CO2" if search.units.y and search.units.y.per_volume else "",
        side="higher" if rises else "lower",
        hot=Temperature(hot),
        cold=Temperature(cold),
    )


def _no_crossover(search: Search, cold: float, hot: float, found: Scan) -> NoSolutionError:
    isotherms = Listed(map(Temperature, (cold, hot)))
    if not len(found.x):
        for T in (cold, hot):
            search.checked(T=T, P=sum(search.fit.range["P"]) / 2)
        return NoSolutionError(Message("The data support no pressure at both {isotherms}.", isotherms=isotherms))
    rises = bool(found.values[-1] > 0)
    # Where they cross the other way, or swap places as the CO2 condenses, only what follows that is described.
    start = found.x[np.flatnonzero((found.values > 0) != rises).max(initial=-1) + 1]
    verdict = Message(
        "The {isotherms} isotherms have no crossover from {searched:.3g}: {order} {where:.3g}.",
        isotherms=isotherms,
        searched=Span(Pressure, found.x[0], found.x[-1]),
        order=_order(search, cold, hot, rises),
        where=Message("throughout" if start == found.x[0] else "from {P:.3g} up", P=Pressure(start)),
    )
    other_way = Message("They cross the other way at {P:.3g}.", P=Listed(map(Pressure, found.roots)))
    dip = _dip(search, cold, hot, start, found.x[-1], rises)
    return NoSolutionError(joined(verdict, other_way if found.roots else None, dip))


def _errors(search: Search, cold: float, hot: float, found: Scan) -> Floats:
    """The 95% error of the difference between the isotherms in ln y, at each pressure of the scan."""
    fit = search.fit
    nodes = found.x[np.unique(np.linspace(0, len(found.x) - 1, _PRESSURES).astype(int))]
    with np.errstate(all="ignore"):
        states = search.query(T=[[cold], [hot]], P=nodes).states
        shared = fit.covariance(states)[0]
    count, own = len(nodes), np.diag(shared)
    variance = own[:count] + own[count:] - 2 * np.diag(shared, count)
    freedom = max(fit.n_distinct - min(fit.n_parameters, _MOST_CONSTANTS), 1)
    pull = np.abs(np.subtract(*fit.pull_of_outliers(states).reshape(2, count)))
    error = student_t(0.95, freedom) * np.sqrt(np.interp(found.x, nodes, np.maximum(variance, 0)))
    return np.asarray(error + np.interp(found.x, nodes, pull))


def _interval(found: Scan, error: Floats, root: float) -> tuple[float, float]:
    """The pressures about the root at which the isotherms differ by less than the error of their difference."""
    excess = np.abs(found.values) - error

    def edge(side: Ints) -> float:
        """Where the difference first stands out, going from the root through these positions."""
        P, over = np.append(root, found.x[side]), np.append(-np.interp(root, found.x, error), excess[side])
        beyond = np.flatnonzero(over[1:] > 0)
        return float(np.interp(0, over[beyond[0] :][:2], P[beyond[0] :][:2]) if len(beyond) else P[-1])

    return edge(np.flatnonzero(found.x < root)[::-1]), edge(np.flatnonzero(found.x > root))


def _dip(search: Search, cold: float, hot: float, low: float, high: float, rises: bool = True) -> Message | None:
    """A sentence on the worst step of heating that goes against the trend between these limits, if there is one."""
    isotherms = search.fit.domain.isotherm_T
    whole_degrees = np.round(np.linspace(cold, hot, _TEMPERATURES)[1:-1] - _ZERO_CELSIUS) + _ZERO_CELSIUS
    between = np.append(whole_degrees, isotherms)
    T = np.union1d([cold, hot], between[(between > cold) & (between < hot)])
    P = np.linspace(low, high, _PRESSURES)
    sign = 1 if rises else -1
    ln_y = sign * search.ln_at(T=T[:, None], P=P).reshape(len(T), -1)
    fall = np.nan_to_num(np.fmax.accumulate(ln_y) - ln_y)
    row, column = np.unravel_index(fall.argmax(), fall.shape)
    if fall[row, column] < _DIP:
        return None
    return Message(
        "Up to {last:.3g} it does not {trend} steadily between them: at {P:.3g} it {turns} by {fall:.0f}% from "
        "{step:.5g}.",
        trend="rise" if rises else "fall",
        turns="falls" if rises else "rises",
        last=Pressure(P[fall.max(axis=0) >= _DIP][-1]),
        P=Pressure(P[column]),
        fall=100 * abs(np.expm1(-sign * fall[row, column])),
        step=Span(Temperature, T[np.nanargmax(ln_y[:row, column])], T[row]),
    )


def _described(search: Search, cold: float, hot: float, found: Scan, root: float) -> Crossover:
    error = _errors(search, cold, hot, found)
    low, high = _interval(found, error, root)
    others = [other for other in found.roots if other != root]
    highest = found.x[-1] if search.extrapolate else np.clip(search.fit.range["P"][1], root, found.x[-1])
    top = min([other for other in others if other > root], default=float(highest))
    messages = [
        Message("From there to {top:.4g}, {order}.", top=Pressure(top), order=_order(search, cold, hot, rises=True)),
        _dip(search, cold, hot, root, top),
    ]
    if len(unclear := found.x[(found.x > high) & (found.x < top) & (found.values < error)]):
        messages.append(
            Message("At {P:.3g}, that difference is again within its error.", P=Pressure(unclear[len(unclear) // 2]))
        )
    if others:
        messages.append(Message("These isotherms also cross at {others:.3g}.", others=Listed(map(Pressure, others))))
    open_ends = [side for side, is_open in (("below", low <= found.x[0]), ("above", high >= found.x[-1])) if is_open]
    if open_ends:
        messages.append(
            Message(
                "The data do not rule out a crossover {sides} the pressures that they cover.",
                sides=Listed(open_ends, " or "),
            )
        )
    units = search.units
    result = Crossover(units.show("P", root))
    result.low, result.high = units.show("P", low), units.show("P", high)
    result.others = tuple(units.show("P", other) for other in others)
    result.note = units.render(joined(*messages))
    return result


@design_answer()
def crossover_pressure(
    fit: Fit,
    T1: Typed | None = None,
    T2: Typed | None = None,
    x_cosolvent: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Crossover:
    """The pressure (bar) at which the hotter of the isotherms T1 and T2 rises through the colder, per kg of CO2.

    Args:
        fit: Any fit in CO2, or a library solute.
        T1: One isotherm in K; the coldest measured one if omitted.
        T2: The other, in K; the hottest measured one if omitted.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg'.

    Returns:
        A float that also has a 95% interval (`low`, `high`), any `others`, and a `note` on what holds above.

    >>> P = xlsolub.crossover_pressure(xlsolub.fit(xlsolub.example()))
    >>> 100 < P.low < P < P.high < 250
    True
    """
    asked = units_for(fit, units)
    with asked.of_states.rendering_errors():
        search = co2_search(fit, x_cosolvent, extrapolate, asked)
        cold, hot = _temperatures(search, T1, T2)
        for limits in pressure_ranges(search):
            found = scan(lambda P: search.ln_at(T=hot, P=P) - search.ln_at(T=cold, P=P), *limits)
            if upward := [root for root, rising in zip(found.roots, found.rising, strict=True) if rising]:
                search.checked(T=cold, P=upward[-1])
                search.checked(T=hot, P=upward[-1])
                return _described(search, cold, hot, found, upward[-1])
        raise _no_crossover(search, cold, hot, found)
