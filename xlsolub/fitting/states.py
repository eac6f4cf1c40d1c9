"""The states at which a prediction is asked for, and whether the data reach them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import FRACTIONS, Floats, Mask
from xlsolub.errors import InputError
from xlsolub.fitting.domain import Domain
from xlsolub.media import kind_of
from xlsolub.media.liquids import Liquids
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.media.variables import COMPOSITION, VARIABLES
from xlsolub.messages import Density, Magnitude, Message, Pressure, Severity, Span, Temperature, UnitHint
from xlsolub.properties import co2
from xlsolub.units import STANDARD, Units

OUTSIDE_RANGE = "outside the range"  # a message's code
_SUM_TOLERANCE = 0.005
_SAME_DENSITY = 0.05  # relative
_COLDEST_LIQUID = 150.0  # K
_DENSEST, _THINNEST = 1700.0, 1.5  # kg/m³; a density in g/cm³ is below both
_HOW_TO_ASK_IN_C = UnitHint(Temperature, "; if so, write the unit after it, or add the option units=C")
_IN_C, _IN_K = UnitHint(Temperature, " (was it in °C?)"), UnitHint(Temperature, ": give T in K")
_HOW_TO_ADD_COSOLVENT = " To estimate a cosolvent's effect, give the option cosolvent=ethanol and name no equation."
_IN_KPA = UnitHint(Pressure, " (was it in kPa or Pa?)")


Shaped: TypeAlias = Any  # a float where numbers were given, and an array where arrays were


@dataclass
class Query:
    """States as flat arrays, with the shape that they came in and why any of them is impossible."""

    states: dict[str, Floats]
    shape: tuple[int, ...]
    faults: dict[int, Message] = field(default_factory=dict)  # by flat index; each is a clause

    def refuse(self, name: str, bad: Mask, cause: Message | str) -> None:
        for index in bad.nonzero()[0].tolist():
            if index not in self.faults:
                value = VARIABLES[name].quantity if name in VARIABLES else Magnitude
                self.faults[index] = Message(
                    "{name} = {value} {cause}", name=name, value=value(self.states[name][index]), cause=cause
                )

    def checked(self, place: str = "") -> "Query":
        """The query itself, or an error for its first impossible state. `place` starts its sentence."""
        if self.faults:
            index = min(self.faults)
            raise InputError(Message("{place}, {why}.", place=place or self.place(index), why=self.faults[index]))
        return self

    def place(self, index: int) -> str:
        return f"In state {index + 1}" if self.shape else "Here"

    def shaped(self, values: Floats) -> Shaped:
        return values.reshape(self.shape) if self.shape else float(values[0])


def make_query(given: Mapping[str, ArrayLike], *, solvents: int = 2) -> Query:
    """Broadcast the states and check each one. Gives CO2 its density, and liquids their last fraction."""
    try:
        arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in given.values()))
    except (TypeError, ValueError) as error:
        raise InputError(f"{' and '.join(given)} must be numbers, or arrays of matching shapes.") from error
    query = Query({name: array.ravel() for name, array in zip(given, arrays, strict=True)}, arrays[0].shape)
    states = query.states
    for name, values in states.items():
        query.refuse(name, ~np.isfinite(values), "is not a number")
        if name in COMPOSITION:
            query.refuse(name, (values < 0) | (values > 1), "is not a fraction from 0 to 1 (was it in per cent?)")
        elif name != "T":
            query.refuse(name, values <= 0, "is not above zero")
    _COMPLETE[kind_of(states)](query, solvents)
    return query


def _check_given_density(query: Query) -> None:
    states = query.states
    T, rho = states["T"], states["rho"]
    query.refuse("rho", rho > _DENSEST, "is denser than CO2 can be: give it in kg/m³")
    query.refuse("rho", rho < _THINNEST, "is too low for CO2 as a solvent: give it in kg/m³, not g/cm³")
    query.refuse("T", T < co2.T_MIN, Message("is too cold for fluid CO2{hint}", hint=_IN_C))
    query.refuse("T", T > co2.T_MAX, Message("is above {limit}, the limit for CO2", limit=Temperature(co2.T_MAX)))
    swapped = (T > 500) & (rho > 270) & (rho < 400)
    query.refuse("T", swapped, "looks like a density, and rho like a temperature: were they swapped?")
    if "P" in states:
        query.refuse("P", states["P"] > co2.P_MAX, Message("is beyond the limit for CO2{hint}", hint=_IN_KPA))


def _complete_co2(query: Query, _: int) -> None:
    states = query.states
    if "rho" in states:
        _check_given_density(query)
        return
    states["rho"] = co2.density(states["T"], states["P"])
    for index in np.flatnonzero(np.isnan(states["rho"])).tolist():
        if index not in query.faults:
            T, P = states["T"][index], states["P"][index]
            hint = _HOW_TO_ASK_IN_C if T < co2.T_MIN else ""
            query.faults[index] = Message("{why}{hint}", why=co2.density_fault(T, P), hint=hint)


def _complete_liquid(query: Query, solvents: int) -> None:
    states = query.states
    if "f1" in states:
        _complete_fractions(query, solvents)
    if "T" in states:
        query.refuse("T", states["T"] < _COLDEST_LIQUID, Message("is too cold for a liquid solvent{hint}", hint=_IN_K))


_COMPLETE: dict[type, Callable[[Query, int], None]] = {SupercriticalCO2: _complete_co2, Liquids: _complete_liquid}


def _complete_fractions(query: Query, solvents: int) -> None:
    states = query.states
    states.setdefault("f2", 1 - states["f1"])
    if solvents == 3:
        states.setdefault("f3", np.maximum(1 - states["f1"] - states["f2"], 0))
    names = [name for name in FRACTIONS if name in states]
    total = np.sum([states[name] for name in names], axis=0)
    for index in np.flatnonzero(np.abs(total - 1) > _SUM_TOLERANCE):
        query.faults.setdefault(int(index), Message(f"{' + '.join(names)} is {total[index]:g}, but must be 1"))


def contradictions(states: Mapping[str, Floats]) -> list[Message]:
    """Warnings on given densities that CO2 does not have at the given T, or T and P."""
    T, rho = states["T"], states["rho"]
    if "P" in states:
        true = co2.density(T, states["P"])
        return [
            Message(
                "rho, T and P contradict each other: at {T} and {P} the density of CO2 is {true:.4g}, not {given:g}. "
                "Check their order and units.",
                T=Temperature(T[i]),
                P=Pressure(states["P"][i]),
                true=Density(true[i]),
                given=rho[i],
            )
            for i in np.flatnonzero(np.abs(rho / true - 1) > _SAME_DENSITY)[:1]
        ]
    # Guggenheim's densities of a boiling fluid lie just inside CO2's own, so no true state is questioned.
    below = np.clip(1 - T / co2.TC, 0, None)
    boiling = np.abs(rho / co2.RHO_C - 1 - 0.75 * below) < 1.75 * np.cbrt(below)
    return [
        Message(
            "CO2 at {T} is never a single fluid of {rho}. Check that rho comes first, then T.",
            T=Temperature(T[i]),
            rho=Density(rho[i]),
        )
        for i in np.flatnonzero(boiling)[:1]
    ]


def query_like(domain: Domain, given: Mapping[str, ArrayLike | None]) -> Query:
    """A query in the variables of some data. One that never varies in them may be left out, except P."""
    asked = {name: values for name, values in given.items() if values is not None}
    medium = domain.medium
    for name in sorted(asked.keys() - medium.measured):
        # Naming the value that the data imply, such as no cosolvent, is no mistake.
        if name not in ("x_cosolvent", "f3") or np.any(asked.pop(name)):
            known = ", ".join(name for name in domain.states if name in medium.measured)
            hint = _HOW_TO_ADD_COSOLVENT if name in medium.arguments[1:] and medium.derived else ""
            raise InputError(f"These data have no {name}, so it cannot be set. Give any of {known} by name.{hint}")
    for name in (name for name in domain.states if name in medium.free and name not in asked):
        if domain.must_be_given(name):
            raise InputError(f"Give {name}: the prediction depends on it.")
        asked[name] = np.median(domain.states[name])
    return make_query(asked, solvents=medium.n_solvents)


def measured_range(domain: Domain) -> dict[str, tuple[float, float]]:
    return {
        name: (float(values.min()), float(values.max())) for name, values in domain.states.items() if name in VARIABLES
    }


def allowed_range(name: str, low: float, high: float) -> tuple[float, float]:
    absolute, relative = VARIABLES[name].margin, VARIABLES[name].relative_margin
    return low * (1 - relative) - absolute, high * (1 + relative) + absolute


class _RangeEnd(Temperature):
    """In °F, a tenth of a degree is enough: the hundredths come from the conversion alone."""

    def number(self, units: Units | None) -> float:
        scale = units and units.scale(self.variable)
        return round(super().number(units), 1) if scale and scale.factor != 1 else super().number(units)


def range_of(name: str, low: float, high: float) -> Span:
    """'308.15 to 328.15 K'."""
    variable = VARIABLES[name]
    return Span(_RangeEnd if name == "T" else variable.quantity, low, high, f".{variable.digits}g")


def describe_range(name: str, low: float, high: float, units: Units = STANDARD) -> str:
    return range_of(name, low, high).text(units)


def outside_range(domain: Domain, states: Mapping[str, Floats]) -> dict[int, Message]:
    """For each state beyond the measured range, by index, a clause that says how."""
    found: dict[int, Message] = {}
    for name, (low, high) in domain.once("range", lambda: measured_range(domain)).items():
        least, most = allowed_range(name, low, high)
        beyond = (states[name] < least) | (states[name] > most)
        if not beyond.any():
            continue
        variable, span = VARIABLES[name], range_of(name, low, high)
        for index in np.flatnonzero(beyond).tolist():
            if index not in found:
                found[index] = Message(
                    "{symbol} = {value:.5g} is outside the {known_as} {span}",
                    code=OUTSIDE_RANGE,
                    severity=Severity.UNSUPPORTED,
                    symbol=variable.symbol,
                    value=variable.quantity(states[name][index]),
                    known_as=domain.known_as,
                    span=span,
                )
    return found
