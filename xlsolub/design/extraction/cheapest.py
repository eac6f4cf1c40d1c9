"""The extractor's T and P at which a kg of product costs least in energy."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, Answer, Role, Row, state_row
from xlsolub.design.extraction.balance import Balance, extractor_search
from xlsolub.design.extraction.costing import (
    COSOLVENT_INPUT,
    COST,
    LIMIT_INPUTS,
    SEPARATOR_INPUTS,
    balance_and_loop,
    loop_messages,
    with_range,
)
from xlsolub.design.extraction.loop import (
    COOLING_PRICE,
    ELECTRICITY_PRICE,
    HEATING_PRICE,
    PRICE_INPUTS,
    PUMP_EFFICIENCY,
    PUMP_INPUTS,
    T_PUMP,
    Loop,
)
from xlsolub.design.extraction.optimum import Ends, active_bounds, limit_messages, search_box
from xlsolub.design.extraction.set_point import set_point
from xlsolub.design.extraction.sizing import CO2_PER_KG, along_isotherms, size
from xlsolub.design.inputs import Inputs
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Limits
from xlsolub.errors import InputError, NoSolutionError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Listed, Message, Pressure, Severity, Temperature, joined
from xlsolub.models.model import States
from xlsolub.units import Typed, UnitsLike, units_for

COST_INPUTS = Inputs(*SEPARATOR_INPUTS, *PUMP_INPUTS, COSOLVENT_INPUT, *PRICE_INPUTS)
CHEAPEST_INPUTS = Inputs(*COST_INPUTS, *LIMIT_INPUTS)
TRUE_MINIMUM = "nothing: it is a true minimum"
_DEARER = 1.01  # the highest solubility is named if it costs this many times the least


@dataclass(frozen=True)
class CheapestConditions(Answer):
    T: float
    P: float
    cost: float  # of energy, for each kg of product
    cost_low: float  # its 95% range
    cost_high: float
    co2_per_kg: float
    note: str
    bounded_by: str

    TITLE = "Cheapest conditions"
    ROWS = (
        state_row("T"),
        state_row("P"),
        COST,
        CO2_PER_KG,
        NOTE,
        Row("bounded_by", "Bounded by", Role.TEXT),
    )


def _cost(balance: Balance, loop: Loop, states: States) -> Floats:
    return balance.likeliest(states) * loop.cost(loop.duties(states))


def _saving(balance: Balance, loop: Loop, states: States) -> Floats:
    return -_cost(balance, loop, states)


def _at_highest_solubility(balance: Balance, loop: Loop, limits: dict[str, Limits], least: float) -> Message | None:
    search = balance.search
    richest = set_point(search, search.highest(limits), limits, search.fit.solubility_at)
    times = _cost(balance, loop, balance.search.query(**richest).states)[0] / least
    template = "At the highest solubility, {T:.5g} and {P:.4g}, the cost is {more:.0f}% higher."
    T, P = Temperature(richest["T"]), Pressure(richest["P"])
    return Message(template, severity=Severity.NOTE, T=T, P=P, more=100 * (times - 1)) if times > _DEARER else None


def cheapest(balance: Balance, loop: Loop, ends: Mapping[str, Ends]) -> CheapestConditions:
    """Among the states that the balance's search allows. `ends` are the user's limits of T and P."""
    search, fit, asked = balance.search, balance.search.fit, balance.search.units
    if not (loop.electricity_price or loop.heating_price or loop.cooling_price):
        raise InputError("All three prices are zero, so no state is the cheapest.")
    (limits, cut), score = search_box(search, ends), partial(_saving, balance, loop)
    balance.check_pressure(limits["P"][1])
    try:
        peak = search.highest(limits, score)
    except NoSolutionError:
        raise NoSolutionError(
            "Nothing drops out in this separator from any extractor within the limits. Lower P_separator."
        ) from None
    best = set_point(search, peak, limits, score)
    states = search.checked(**best)
    flows, messages = size(balance, states, "1 kg/h")
    cost = float(_cost(balance, loop, states)[0])
    own, of_data = active_bounds(search, best, peak, limits, ends, score)
    first = *limit_messages(fit, "minimum", cut, of_data), _at_highest_solubility(balance, loop, limits, cost)
    note = asked.render(joined(*first, *messages, *loop_messages(balance, loop, states)))
    bounded_by = asked.render(Message("{bounds}", bounds=Listed(own + of_data or [TRUE_MINIMUM])))
    _, low, high = with_range("cost", cost, flows).values()
    T, P = (asked.show(name, best[name]) for name in ("T", "P"))
    return CheapestConditions(T, P, cost, low, high, flows.co2_per_kg, note, bounded_by)


@design_answer()
def cheapest_conditions(
    fit: Fit,
    T_separator: Typed,
    P_separator: Typed,
    saturation: Typed = 1.0,
    *,
    T_min: Typed | None = None,
    T_max: Typed | None = None,
    P_min: Typed | None = None,
    P_max: Typed | None = None,
    T_pump: Typed = T_PUMP,
    pump_efficiency: Typed = PUMP_EFFICIENCY,
    x_cosolvent: Typed | None = None,
    electricity_price: Typed = ELECTRICITY_PRICE,
    heating_price: Typed = HEATING_PRICE,
    cooling_price: Typed = COOLING_PRICE,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> CheapestConditions:
    """The extractor's T and P at which `plant` has its lowest cost, within limits that default to the measured range.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T_separator: The separator's temperature in K.
        P_separator: The separator's pressure in bar, which is the condenser's and the pump inlet's too.
        saturation: The loading of the CO2 that leaves the extractor, as a fraction of the solubility.
        T_min: The extractor's lowest temperature allowed, in K.
        T_max: The highest, in K.
        P_min: Its lowest pressure allowed, in bar.
        P_max: The highest, in bar.
        T_pump: The temperature at the pump's inlet in K, where the CO2 must be liquid.
        pump_efficiency: The pump's isentropic efficiency, as a fraction.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        electricity_price: Per kWh of the pump's work, in any one currency.
        heating_price: Per kWh of heat added.
        cooling_price: Per kWh of heat removed.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa'. Defaults do not move.

    Returns:
        `T`, `P`, the energy `cost` per kg of product with its 95% range, `cost_low` and `cost_high`, `co2_per_kg`,
        what the state is `bounded_by`, and a `note`.

    >>> best = xlsolub.cheapest_conditions(xlsolub.fit(xlsolub.example()), 313.15, 60, P_max=220)
    >>> best.P, best.bounded_by
    (220.0, 'your upper limit of P...')
    """
    given = {"T_pump": T_pump, "pump_efficiency": pump_efficiency, "electricity_price": electricity_price}
    given |= {"heating_price": heating_price, "cooling_price": cooling_price}
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, extrapolate, asked)
        balance, loop = balance_and_loop(search, T_separator, P_separator, saturation, given)
        ends = {
            name: (asked.read_optional(f"{name}_min", low), asked.read_optional(f"{name}_max", high))
            for name, low, high in (("T", T_min, T_max), ("P", P_min, P_max))
        }
        return cheapest(balance, loop, ends)


def cost_curves(
    fit: Fit,
    T_separator: Typed,
    P_separator: Typed,
    saturation: Typed = 1.0,
    *,
    x_cosolvent: Typed | None = None,
    units: UnitsLike = None,
    **given: Typed,
) -> list[tuple[float, Floats, Floats]]:
    """For each measured isotherm: its T, some pressures, and the cost of `plant` at each; NaN where there is none."""
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, False, asked)
        balance, loop = balance_and_loop(search, T_separator, P_separator, saturation, given)
        T, P, query = along_isotherms(search)
        costs = search.score_of(query, partial(_cost, balance, loop))
    each = zip(T.tolist(), costs.reshape(len(T), -1), strict=True)
    return [(asked.show("T", one), asked.show("P", P), line) for one, line in each]
