"""A whole extraction plant: its flows, duties and energy cost, and one batch."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from xlsolub.design.answer import NOTE, Interval, Role, Row
from xlsolub.design.extraction import assumptions
from xlsolub.design.extraction.balance import Balance, extractor_search, make_balance
from xlsolub.design.extraction.loop import (
    COOLING_PRICE,
    ELECTRICITY_PRICE,
    HEATING_PRICE,
    KJ_PER_KWH,
    PRICE_INPUTS,
    PUMP_EFFICIENCY,
    PUMP_INPUTS,
    T_PUMP,
    Loop,
    make_loop,
)
from xlsolub.design.extraction.sizing import Extraction, size
from xlsolub.design.inputs import Input, Inputs
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Search
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.media.variables import VARIABLES
from xlsolub.messages import Message, Severity, joined
from xlsolub.models.model import States
from xlsolub.properties import co2, co2_caloric
from xlsolub.units import Typed, Units, UnitsLike, units_for
from xlsolub.units.typed import FRACTION

LITRES_PER_M3 = 1e3
BULK_DENSITIES = (20.0, 5000.0)  # kg/m³; outside them, the unit was another
SEPARATOR_INPUTS = (
    Input("T_separator", "Separator T", "T", required=True),
    Input("P_separator", "Separator P", "P", help="The condenser and the pump's inlet have it too.", required=True),
    Input("saturation", "Approach to saturation", FRACTION, 1.0, "The loading over the solubility: 1 at best."),
)
COSOLVENT_INPUT = Input("x_cosolvent", "Cosolvent", "x_cosolvent")
BATCH_INPUTS = (
    Input("feed", "Feed per batch", "mass", help="The solid that is loaded into the extractor.", positive=True),
    Input(
        "content",
        "Solute content",
        FRACTION,
        help="What can be extracted, as a mass fraction.",
        positive=True,
        by_mass=True,
    ),
    Input("bulk_density", "Bulk density", "density", help="Of the packed feed.", positive=True),
)
PLANT_INPUTS = Inputs(
    Input("T", "Extractor T", "T", required=True),
    Input("P", "Extractor P", "P", required=True),
    Input("production", "Production", "production", help="Of the solute, while the CO2 flows.", required=True),
    *SEPARATOR_INPUTS,
    *PUMP_INPUTS,
    COSOLVENT_INPUT,
    *PRICE_INPUTS,
    *BATCH_INPUTS,
)
LIMIT_INPUTS = (
    Input("T_min", "Lowest allowed T", "T", help="If empty, the measured range."),
    Input("T_max", "Highest allowed T", "T"),
    Input("P_min", "Lowest allowed P", "P"),
    Input("P_max", "Highest allowed P", "P"),
)
COST = Row("cost", "Energy cost", Role.RESULT, unit="per kg of product", interval=Interval.of("cost"))
NO_COSOLVENT_MW = Message("The cosolvent's flow needs its molar mass: name it, as with the option cosolvent=ethanol.")


@dataclass(frozen=True)
class Plant(Extraction):
    """Each _low and _high is the 95% range that follows from the flow's. What was not asked for is NaN."""

    cosolvent_flow: float
    cosolvent_flow_low: float
    cosolvent_flow_high: float
    pump: float  # kW
    pump_low: float
    pump_high: float
    heater: float  # negative for a cooler
    heater_low: float
    heater_high: float
    evaporator: float
    evaporator_low: float
    evaporator_high: float
    condenser: float  # the heat that it removes
    condenser_low: float
    condenser_high: float
    T_after_valve: float
    liquid_fraction: float  # by mass, after the valve
    cost: float  # of energy, for each kg of product
    cost_low: float
    cost_high: float
    vessel_volume: float  # L, of the packed feed alone
    solvent_to_feed: float  # kg of CO2 for each kg of feed
    solvent_to_feed_low: float
    solvent_to_feed_high: float
    batch_time: float  # h, the shortest at `co2_flow`
    batch_time_low: float
    batch_time_high: float

    TITLE = "Extraction plant"
    ROWS = (
        *(
            replace(row, interval=row.interval and Interval(with_label=True))
            for row in Extraction.ROWS
            if row is not NOTE
        ),
        Row("cosolvent_flow", "Cosolvent flow", Role.RESULT, "production", interval=Interval.of("cosolvent_flow")),
        *(
            Row(key, f"{key.title()} duty", Role.RESULT, "power", interval=Interval.of(key))
            for key in ("pump", "heater", "evaporator", "condenser")
        ),
        Row("T_after_valve", "T after the valve", quantity="T"),
        Row("liquid_fraction", "Liquid fraction after the valve"),
        COST,
        Row("vessel_volume", "Vessel volume", Role.RESULT, "volume"),
        Row("solvent_to_feed", "Solvent-to-feed ratio", Role.RESULT, "", "kg/kg", "", Interval.of("solvent_to_feed")),
        Row("batch_time", "Shortest batch time", Role.RESULT, "time", interval=Interval.of("batch_time")),
        NOTE,
    )


def with_range(key: str, value: float, flows: Extraction) -> dict[str, float]:
    """A result that is in proportion to the CO2 needed, and its ends."""
    ends = sorted(value and value * end / flows.co2_flow for end in (flows.low, flows.high))
    return {key: value, f"{key}_low": ends[0], f"{key}_high": ends[1]}


def balance_and_loop(
    search: Search, T: Typed, P: Typed, saturation: Typed, given: Mapping[str, object]
) -> tuple[Balance, Loop]:
    """T and P are the separator's, and `given` holds the pump's inputs and the prices, as typed."""
    balance = make_balance(search, T, P, saturation)
    if balance.separator is None:
        raise InputError("A closed loop needs a separator: give T_separator and P_separator.")
    return balance, make_loop(balance.separator, Inputs(*PUMP_INPUTS, *PRICE_INPUTS).read(given, search.units))


def _cosolvent_fraction(states: States) -> float:
    return float(states.get("x_cosolvent", (0.0,))[0])


def loop_messages(balance: Balance, loop: Loop, states: States) -> Iterator[Message]:
    if balance.separator and co2_caloric.warmest_liquid(loop.P_separator) > balance.separator["T"][0]:
        yield assumptions.LIQUID_SEPARATOR
    if loop.subcooling < assumptions.LEAST_SUBCOOLING:
        yield assumptions.CAVITATION
    if loop.duties(states).heater[0] < 0:
        yield assumptions.HEATER_COOLS
    if _cosolvent_fraction(states):
        yield assumptions.PURE_DUTIES
    yield assumptions.ENERGY_ONLY
    prices = f"{loop.electricity_price:g} for electricity, {loop.heating_price:g} for heating and "
    yield Message(f"The prices per kWh are {prices}{loop.cooling_price:g} for cooling.", severity=Severity.NOTE)


def cosolvent_molar_mass(fit: Fit) -> float:
    """NaN if it is not known."""
    return (fit.cosolvent.Mw if fit.cosolvent else None) or math.nan


def _batch(flows: Extraction, given: Mapping[str, object], units: Units) -> tuple[dict[str, float], list[Message]]:
    values = Inputs(*BATCH_INPUTS).read(given, units)
    feed, content, density = (values.get(one.name, math.nan) for one in BATCH_INPUTS)
    if density < BULK_DENSITIES[0] or density > BULK_DENSITIES[1]:
        raise InputError(f"bulk_density is {density:g} kg/m³, which no bed has. Give its unit, as in 0.45 g/cm³.")
    ratio = content * flows.co2_per_kg
    hours = ratio * feed / units.read("production", flows.co2_flow)
    found = {"vessel_volume": units.show("volume", LITRES_PER_M3 * feed / density)}
    found |= with_range("solvent_to_feed", ratio, flows) | with_range("batch_time", units.show("time", hours), flows)
    messages = [assumptions.SHORTEST_BATCH] if "content" in values else []
    if values and (missing := [one.name for one in BATCH_INPUTS if one.name not in values]):
        messages.append(Message(f"For all of a batch's figures, give {' and '.join(missing)} too."))
    return found, messages


def _check_limits(state: Mapping[str, float], given: Mapping[str, object], units: Units) -> None:
    for name, limit in Inputs(*LIMIT_INPUTS).read(given, units).items():
        variable, end = name.split("_")
        value, quantity = state[variable], VARIABLES[variable].quantity
        if (value > limit if end == "max" else value < limit) and not math.isclose(value, limit):
            raise InputError(
                Message(
                    "The extractor's {value:.5g} is {side} your {name} of {limit:.5g}. Change one of them.",
                    value=quantity(value),
                    side="above" if end == "max" else "below",
                    name=name,
                    limit=quantity(limit),
                )
            )


@design_answer()
def plant(
    fit: Fit,
    T: Typed,
    P: Typed,
    production: Typed,
    T_separator: Typed,
    P_separator: Typed,
    saturation: Typed = 1.0,
    *,
    T_pump: Typed = T_PUMP,
    pump_efficiency: Typed = PUMP_EFFICIENCY,
    x_cosolvent: Typed | None = None,
    electricity_price: Typed = ELECTRICITY_PRICE,
    heating_price: Typed = HEATING_PRICE,
    cooling_price: Typed = COOLING_PRICE,
    feed: Typed | None = None,
    content: Typed | None = None,
    bulk_density: Typed | None = None,
    T_min: Typed | None = None,
    T_max: Typed | None = None,
    P_min: Typed | None = None,
    P_max: Typed | None = None,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Plant:
    """Size a closed CO2 loop: the flow of `extraction`, the four duties, the cost of their energy, and a batch.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T: The extractor's temperature in K.
        P: The extractor's pressure in bar.
        production: The solute to be recovered while the CO2 flows, in kg/h.
        T_separator: The separator's temperature in K.
        P_separator: The separator's pressure in bar, which is the condenser's and the pump inlet's too.
        saturation: The loading of the CO2 that leaves the extractor, as a fraction of the solubility.
        T_pump: The temperature at the pump's inlet in K, where the CO2 must be liquid.
        pump_efficiency: The pump's isentropic efficiency, as a fraction.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        electricity_price: Per kWh of the pump's work, in any one currency.
        heating_price: Per kWh of heat added.
        cooling_price: Per kWh of heat removed.
        feed: The solid in one batch, in kg.
        content: The solute that can be extracted from it, as a mass fraction.
        bulk_density: Of the packed feed, in kg/m³.
        T_min: The extractor's lowest temperature allowed, in K. A state outside these four limits is refused.
        T_max: The highest, in K.
        P_min: Its lowest pressure allowed, in bar.
        P_max: The highest, in bar.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, t/h, MW, min, m3'. Defaults do not move.

    Returns:
        All that `extraction` gives; `cosolvent_flow` in kg/h; `pump`, `heater`, `evaporator` and `condenser` in kW;
        `T_after_valve` and `liquid_fraction`; `cost` per kg of product; `vessel_volume` in L, `solvent_to_feed` and
        `batch_time` in h. Those that follow the flow have a 95% range, such as `pump_low` and `pump_high`.

    >>> found = xlsolub.plant(xlsolub.fit(xlsolub.example()), 50, 20, 0.1, 40, 6, units="C, MPa")
    >>> round(3600 * found.pump / found.co2_flow, 2), round(found.liquid_fraction, 3)
    (21.47, 0.735)
    """
    given = {"T_pump": T_pump, "pump_efficiency": pump_efficiency, "electricity_price": electricity_price}
    given |= {"heating_price": heating_price, "cooling_price": cooling_price}
    with units_for(fit, units).rendering_errors() as asked:
        search = extractor_search(fit, x_cosolvent, extrapolate, asked)
        state = {"T": asked.read("T", T), "P": asked.read("P", P)}
        _check_limits(state, {"T_min": T_min, "T_max": T_max, "P_min": P_min, "P_max": P_max}, asked)
        states = search.checked(**state)
        balance, loop = balance_and_loop(search, T_separator, P_separator, saturation, given)
        flows, messages = size(balance, states, production)
        found, of_batch = _batch(flows, {"feed": feed, "content": content, "bulk_density": bulk_density}, asked)
    duties, kg_per_hour = loop.duties(states), asked.read("production", flows.co2_flow)
    for key, duty in duties._asdict().items():
        found |= with_range(key, asked.show("power", float(duty[0]) * kg_per_hour / KJ_PER_KWH), flows)
    found |= with_range("cost", float(loop.cost(duties)[0]) * flows.co2_per_kg, flows)
    h = loop.h_separator - float(duties.evaporator[0])
    kelvin, found["liquid_fraction"] = co2_caloric.throttled(h, loop.P_separator)
    found["T_after_valve"] = asked.show("T", kelvin)
    x = _cosolvent_fraction(states)
    per_co2 = x and x / (1 - x) * cosolvent_molar_mass(fit) / co2.MW
    found |= with_range("cosolvent_flow", per_co2 * flows.co2_flow, flows)
    if math.isnan(found["cosolvent_flow"]):
        messages.append(NO_COSOLVENT_MW)
    note = asked.render(joined(*messages, *loop_messages(balance, loop, states), *of_batch))
    fields: dict[str, Any] = vars(replace(flows, note=note)) | found
    return Plant(**fields)
