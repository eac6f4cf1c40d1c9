"""The energy balance of the closed CO2 loop, for each kg that goes round it.

Gas leaves the separator, and is condensed at that pressure to the pump's inlet. It is pumped, heated to the extractor's
T, throttled at constant enthalpy, and evaporated to the separator's T. All enthalpies are pure CO2's.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.inputs import Default, Input
from xlsolub.errors import InputError
from xlsolub.messages import Message, Pressure, Temperature
from xlsolub.models.model import States
from xlsolub.properties import co2, co2_caloric
from xlsolub.units.typed import FRACTION

KJ_PER_KWH = 3600.0
T_PUMP, PUMP_EFFICIENCY = Default(288.15), Default(0.75)
# Round figures in euros or dollars: grid power, steam from gas, and a chiller that removes 4 kWh for each that it uses.
ELECTRICITY_PRICE, HEATING_PRICE, COOLING_PRICE = Default(0.12), Default(0.04), Default(0.03)

PUMP_INPUTS = (
    Input("T_pump", "Pump inlet T", "T", T_PUMP, "The CO2 must be liquid here, at the separator's pressure."),
    Input("pump_efficiency", "Pump efficiency", FRACTION, PUMP_EFFICIENCY, "Isentropic.", positive=True),
)
PRICE_INPUTS = (
    Input("electricity_price", "Electricity price", "price", ELECTRICITY_PRICE, "For the pump. In any one currency."),
    Input("heating_price", "Heating price", "price", HEATING_PRICE, "Of heat added, as by steam or hot water."),
    Input("cooling_price", "Cooling price", "price", COOLING_PRICE, "Of heat removed, as by a chiller."),
)
_TRIPLE_POINT = 5.18  # bar


class Duties(NamedTuple):
    """In kJ/kg. The first three go into the CO2, and their sum comes out in the condenser."""

    pump: Floats
    heater: Floats
    evaporator: Floats
    condenser: Floats


@dataclass(frozen=True)
class Loop:
    """All but the extractor's state. Prices are per kWh."""

    P_separator: float
    h_separator: float
    h_inlet: float
    s_inlet: float
    subcooling: float  # K, of the pump's inlet; NaN above the critical pressure
    pump_efficiency: float
    electricity_price: float
    heating_price: float
    cooling_price: float

    def duties(self, states: States) -> Duties:
        h = co2_caloric.enthalpy_at_density(states["T"], states["rho"])
        ideal = co2_caloric.isentropic_enthalpy(self.s_inlet, states["P"]) - self.h_inlet
        pump = np.maximum(ideal, 0) / self.pump_efficiency
        condenser = np.full(len(h), self.h_separator - self.h_inlet)
        return Duties(pump, h - self.h_inlet - pump, self.h_separator - h, condenser)

    def cost(self, duties: Duties) -> Floats:
        """For each kg of CO2. An exchanger is paid for as heating or as cooling, by its sign: none is a credit."""
        added = np.array([duties.heater, duties.evaporator, -duties.condenser])
        heating, cooling = np.maximum(added, 0).sum(axis=0), np.maximum(-added, 0).sum(axis=0)
        paid = duties.pump * self.electricity_price + heating * self.heating_price + cooling * self.cooling_price
        return np.asarray(paid / KJ_PER_KWH)


def _check_inlet(T: float, P: float) -> None:
    if not P > _TRIPLE_POINT:
        template = "CO2 is never liquid at the separator's {P:.4g}, so it cannot be pumped. It needs over {least:.3g}."
        raise InputError(Message(template, P=Pressure(P), least=Pressure(_TRIPLE_POINT)))
    if not (warmest := co2_caloric.warmest_liquid(P)) > T:
        boiling = float(co2.lookup("P", "T", T, "Q", 0)) / 1e5 if T < co2.TC else math.nan
        other = Message(", or P_separator above {P:.4g}", P=Pressure(boiling)) if math.isfinite(boiling) else ""
        raise InputError(
            Message(
                "The pump's inlet is not liquid at {T:.5g} and the separator's {P:.4g}. Set T_pump below "
                "{warmest:.4g}{other}.",
                T=Temperature(T),
                P=Pressure(P),
                warmest=Temperature(warmest),
                other=other,
            )
        )
    if np.isnan(co2.density(T, P)):
        raise InputError(Message("At the pump's inlet, {why}.", why=co2.density_fault(T, P)))


def make_loop(separator: States, inputs: Mapping[str, float]) -> Loop:
    """`inputs` holds PUMP_INPUTS and PRICE_INPUTS, in the standard units."""
    T, P, T_pump = float(separator["T"][0]), float(separator["P"][0]), inputs["T_pump"]
    _check_inlet(T_pump, P)
    prices = {one.name: inputs[one.name] for one in PRICE_INPUTS}
    for name, price in prices.items():
        if price < 0:
            raise InputError(f"{name} is {price:g} per kWh, but cannot be below zero.")
    h_separator, h_inlet = co2_caloric.enthalpy([T, T_pump], P).tolist()
    s_inlet, subcooling = float(co2_caloric.entropy(T_pump, P)), co2_caloric.boiling_point(P) - T_pump
    return Loop(P, h_separator, h_inlet, s_inlet, subcooling, inputs["pump_efficiency"], **prices)
