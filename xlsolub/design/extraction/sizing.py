"""The CO2 flow that a production needs."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Interval, Role, Row
from xlsolub.design.extraction import assumptions
from xlsolub.design.extraction.assumptions import GRAMS_PER_KG, MUCH_LEFT_SHARE, TOO_WIDE, TOO_WIDE_RATIO, reach
from xlsolub.design.extraction.balance import Balance, extractor_search, make_balance
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Search
from xlsolub.errors import ExtrapolationWarning, InputError, NoSolutionError
from xlsolub.fitting.predictors.base import NO_INTERVAL, Fit
from xlsolub.fitting.states import Query
from xlsolub.messages import Message, Severity, joined
from xlsolub.models.model import States
from xlsolub.units import Typed, Units, UnitsLike, units_for

CO2_PER_KG = Row("co2_per_kg", "CO2 per product", unit="kg/kg")
_BOUNDED = "separator bounded"  # the code of a message
_CURVE_POINTS = 40


@dataclass(frozen=True)
class Extraction(Answer):
    """Loadings are in g of solute per kg of CO2, and flows in kg/h unless `units` names another."""

    solubility: float  # at saturation in the extractor, in the question's unit
    loading: float  # of the CO2 that leaves the extractor
    left: float  # in the CO2 that leaves the separator: the likeliest
    left_low: float
    left_high: float
    co2_per_kg: float  # kg of CO2 for each kg recovered
    co2_flow: float
    low: float  # the 95% range of the flow
    high: float  # infinite if it cannot be ruled out that nothing drops out
    note: str  # what the answer rests on
    too_wide: bool  # whether the separator's bounds make the flow's range too wide

    TITLE = "The CO2 that an extraction needs"
    ROWS: ClassVar[tuple[Row, ...]] = (
        Row("solubility", "Solubility in the extractor", quantity=SOLUBILITY),
        Row("loading", "Loading", unit="g/kg CO2"),
        Row("left", "Left after the separator", unit="g/kg CO2", title="Residual loading"),
        Row("left_low", "Left at least", unit="g/kg CO2", title="Residual loading, lower bound"),
        Row("left_high", "Left at most", unit="g/kg CO2", title="Residual loading, upper bound"),
        CO2_PER_KG,
        Row("co2_flow", "CO2 flow", Role.RESULT, "production", interval=Interval()),
        NOTE,
    )


@dataclass(frozen=True)
class FlowCurve:
    """The CO2 flow along one isotherm of the extractor; NaN where there is none."""

    T: float
    P: Floats
    co2_flow: Floats
    low: Floats
    high: Floats


def _is_beyond(why: Message) -> str:
    return "is where the model is not reliable" if why.severity is Severity.UNRELIABLE else "is beyond the data"


def _messages(balance: Balance, states: States, loading: float, low: float, high: float) -> Iterator[Message]:
    """What the answer rests on, the gravest first."""
    share = balance.left[2] / balance.shared / loading
    if not balance.search.fit.has_interval and balance.why_bounded:  # then the separator's bounds are all that is known
        low, high = 1.0, 1 / (1 - share) if share < 1 else math.inf
    if too_wide := high > TOO_WIDE_RATIO * low:
        yield TOO_WIDE
    if math.isinf(high):
        yield assumptions.NO_UPPER_LIMIT
    if balance.why_bounded and share > MUCH_LEFT_SHARE:
        yield assumptions.MEASURE_SEPARATOR
    elif too_wide:
        yield assumptions.MEASURE_EXTRACTOR
    if why := balance.search.fit.validity(states).get(0):
        yield Message("The extractor {verdict}: {why}.", verdict=_is_beyond(why), why=why)
    if why := balance.why_bounded:
        yield Message(
            "The separator {verdict}: {why}. So up to {most} of the dissolved solute may stay in the CO2 there.",
            code=_BOUNDED,
            verdict=_is_beyond(why),
            why=why,
            most="all" if share >= 1 else f"{max(float(f'{100 * share:.2g}'), 0.01):g}%",
        )
    if balance.separator is None:
        yield assumptions.NO_SEPARATOR
    elif np.any(states.get("x_cosolvent", 0)):
        yield assumptions.COSOLVENT_STAYS if balance.separator["x_cosolvent"][0] else assumptions.COSOLVENT_CONDENSES
    if balance.saturation == 1:
        yield assumptions.SATURATED
    if not balance.search.fit.has_interval:
        yield NO_INTERVAL.with_severity(Severity.NOTE)


def _read_production(units: Units, production: Typed) -> float:
    found = units.read("production", production)
    if found <= 0:
        raise InputError(f"The production is {units.show('production', found):g}, but must be above zero.")
    return found


def _check(balance: Balance, states: States, loading: float) -> None:
    balance.check_pressure(states["P"][0])
    if (left := balance.left[0]) >= loading:
        raise NoSolutionError(
            f"Nothing drops out: the CO2 leaves the extractor with {GRAMS_PER_KG * loading:.3g} g/kg, and in the "
            f"separator can hold {'about ' if balance.why_bounded else ''}{GRAMS_PER_KG * left:.3g} g/kg."
        )


def _is_too_uncertain(found: Extraction, messages: list[Message]) -> bool:
    """Whether `size` warns: for the separator's bounds, or for a wide range of any cause."""
    return found.too_wide or TOO_WIDE in messages


def size(balance: Balance, states: States, production: Typed) -> tuple[Extraction, list[Message]]:
    """The extraction at one checked state, and the messages that make its note."""
    units, loading = balance.search.units, float(balance.loading(states)[0])
    kg_per_hour = _read_production(units, production)
    _check(balance, states, loading)
    per_product, least, most = balance.co2_per_kg(states)[:, 0].tolist()
    if balance.search.fit.has_interval:
        # An end of the solubility's interval that is no possible solubility leaves that side open.
        least, most = 0.0 if math.isnan(least) else least, math.inf if math.isnan(most) else most
    flow, low, high = (units.show("production", kg_per_hour * ratio) for ratio in (per_product, least, most))
    solubility = float(units.solubility(balance.search.fit.solubility_at(states), states)[0])
    messages = [*_messages(balance, states, loading, low, high), *assumptions.of_production(production, units)]
    note = units.render(joined(*messages))
    too_wide = assumptions.MEASURE_SEPARATOR in messages or bool(balance.why_bounded and math.isinf(high))
    carried, kept, fewest, fullest = (GRAMS_PER_KG * value for value in (loading, *balance.left))
    found = Extraction(solubility, carried, kept, fewest, fullest, per_product, flow, low, high, note, too_wide)
    if _is_too_uncertain(found, messages):
        warnings.warn(note, ExtrapolationWarning, stacklevel=3)
    return found, messages


@design_answer()
def extraction(
    fit: Fit,
    T: Typed,
    P: Typed,
    production: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    saturation: Typed = 1.0,
    *,
    x_cosolvent: Typed | None = None,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Extraction:
    """Size an extraction: CO2 flow = production / (saturation × solubility − what is left after the separator).

    In a separator beyond the data, the residual loading has a lower and an upper bound.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T: The extractor's temperature in K.
        P: The extractor's pressure in bar.
        production: The solute to be recovered, in kg/h.
        T_separator: The separator's temperature in K. With no separator, all of the solute drops out.
        P_separator: The separator's pressure in bar.
        saturation: The loading of the CO2 that leaves the extractor, as a fraction of the solubility.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg, t/h'.

    Returns:
        `co2_flow` and its 95% range, `low` and `high`, in kg/h; `co2_per_kg`; `loading` and `left` in g per kg of CO2;
        and a `note`. `too_wide` is true if the separator may keep over a fifth of the solute.
        That gives an ExtrapolationWarning, and so does a `high` over three times `low`, whatever its cause.

    >>> plant = xlsolub.extraction(xlsolub.fit(xlsolub.example()), 50, 24, 0.1, 40, 6, units="C, MPa")
    >>> plant.low < plant.co2_flow < plant.high
    True
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, extrapolate, asked)
        states = search.checked(T=asked.read("T", T), P=asked.read("P", P))
        return size(make_balance(search, T_separator, P_separator, saturation), states, production)[0]


@design_answer(CO2_PER_KG)
def co2_requirement(
    fit: Fit,
    T: Typed,
    P: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    x_cosolvent: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> float:
    """kg of CO2 for each kg of solute recovered, with the CO2 saturated in the extractor and the separator.

    With no separator given, this is the least possible figure. It is `extraction`'s `co2_per_kg`: for a
    separator beyond the data, that is the likeliest figure, and a warning gives its range.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T: The extractor's temperature in K.
        P: The extractor's pressure in bar.
        T_separator: The separator's temperature in K. With no separator, all of the solute drops out.
        P_separator: The separator's pressure in bar.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg'.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> xlsolub.co2_requirement(fit, 318, 240) < xlsolub.co2_requirement(fit, 318, 240, 318, 140)
    True
    """
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, extrapolate, asked)
        states = search.checked(T=asked.read("T", T), P=asked.read("P", P))
        found, messages = size(make_balance(search, T_separator, P_separator, 1.0), states, "1 kg/h")
    has_warned = _is_too_uncertain(found, messages)
    if bounded := next((one for one in messages if one.code == _BOUNDED and not has_warned), None):
        least, most = (found.co2_per_kg * end / found.co2_flow for end in (found.low, found.high))
        span = f"The 95% range is {least:.3g} to {most:.3g} kg/kg." if fit.has_interval else None
        warnings.warn(asked.render(joined(bounded, span)), ExtrapolationWarning, stacklevel=2)
    return found.co2_per_kg


def along_isotherms(search: Search) -> tuple[Floats, Floats, Query]:
    """The measured temperatures, the pressures of a curve, and the states at each pair."""
    T, P = search.fit.domain.isotherm_T, np.linspace(*reach(search.fit)["P"], _CURVE_POINTS)
    return T, P, search.query(T=T[:, None], P=P)


def flow_curves(
    fit: Fit,
    production: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    saturation: Typed = 1.0,
    *,
    x_cosolvent: Typed | None = None,
    units: UnitsLike = None,
) -> list[FlowCurve]:
    """The flow of `extraction` over the measured pressures, for each measured isotherm."""
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, False, asked)
        kg_per_hour = _read_production(asked, production)
        balance = make_balance(search, T_separator, P_separator, saturation)
        T, P, query = along_isotherms(search)
        flows = asked.show("production", kg_per_hour * balance.co2_per_kg(query.states))
    flows[~np.isfinite(flows + search.ln_of(query) + balance.likeliest(query.states))] = np.nan
    each = flows.reshape(3, len(T), -1).swapaxes(0, 1)
    return [
        FlowCurve(asked.show("T", one), asked.show("P", P), *rows) for one, rows in zip(T.tolist(), each, strict=True)
    ]
