"""The states at which a prediction is asked for, and whether the data reach them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import FRACTIONS, Floats, Mask
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.media.variables import COMPOSITION, VARIABLES
from xlsolub.messages import HOW_TO_EXTRAPOLATE as HOW_TO_EXTRAPOLATE
from xlsolub.properties import co2
from xlsolub.units import STANDARD, Units

_SUM_TOLERANCE = 0.005
_SAME_DENSITY = 0.05  # relative
_COLDEST_LIQUID = 150.0  # K
_DENSEST, _THINNEST = 1700.0, 1.5  # kg/m³; a density in g/cm³ is below both
_HOW_TO_ASK_IN_C = "; if so, write the unit after it, or add the option units=C"


Shaped: TypeAlias = Any  # a float where numbers were given, and an array where arrays were


@dataclass
class Query:
    """States as flat arrays, with the shape that they came in and why any of them is impossible."""

    states: dict[str, Floats]
    shape: tuple[int, ...]
    faults: dict[int, str] = field(default_factory=dict)  # by flat index; each is a clause

    def refuse(self, name: str, bad: Mask, cause: str) -> None:
        for index in bad.nonzero()[0]:
            self.faults.setdefault(int(index), f"{name} = {self.states[name][index]:g} {cause}")

    def checked(self) -> "Query":
        """The query itself, or an error for its first impossible state."""
        if self.faults:
            index = min(self.faults)
            raise InputError(f"{self.place(index)}, {self.faults[index]}.")
        return self

    def place(self, index: int) -> str:
        return f"In state {index + 1}" if self.shape else "Here"

    def shaped(self, values: Floats) -> Shaped:
        return values.reshape(self.shape) if self.shape else float(values[0])


def make_query(given: Mapping[str, ArrayLike], *, three_solvents: bool = False) -> Query:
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
    if "f1" in states:
        _complete_fractions(query, three_solvents)
    if "P" in states or "rho" in states:
        _check_co2(query)
    elif "T" in states:
        query.refuse("T", states["T"] < _COLDEST_LIQUID, "is too cold for a liquid solvent: give T in K")
    return query


def _check_co2(query: Query) -> None:
    states = query.states
    if "rho" in states:
        query.refuse("rho", states["rho"] > _DENSEST, "is denser than CO2 can be: give it in kg/m³")
        query.refuse("rho", states["rho"] < _THINNEST, "is too low for CO2 as a solvent: give it in kg/m³, not g/cm³")
        query.refuse("T", states["T"] < co2.T_MIN, "K is no state of fluid CO2 (was it in °C?)")
        query.refuse("T", states["T"] > co2.T_MAX, f"K is above {co2.T_MAX:g} K, the limit for CO2")
        swapped = (states["T"] > 500) & (states["rho"] > 270) & (states["rho"] < 400)
        query.refuse("T", swapped, "K looks like a density, and rho like a temperature: were they swapped?")
        if "P" in states:
            query.refuse("P", states["P"] > co2.P_MAX, "bar is beyond the limit for CO2 (was it in kPa or Pa?)")
        return
    states["rho"] = co2.density(states["T"], states["P"])
    for index in np.flatnonzero(np.isnan(states["rho"])):
        T, P = states["T"][index], states["P"][index]
        query.faults.setdefault(int(index), co2.why_no_density(T, P) + (_HOW_TO_ASK_IN_C if T < co2.T_MIN else ""))


def _complete_fractions(query: Query, three_solvents: bool) -> None:
    states = query.states
    states.setdefault("f2", 1 - states["f1"])
    if three_solvents:
        states.setdefault("f3", np.maximum(1 - states["f1"] - states["f2"], 0))
    names = [name for name in FRACTIONS if name in states]
    total = np.sum([states[name] for name in names], axis=0)
    for index in np.flatnonzero(np.abs(total - 1) > _SUM_TOLERANCE):
        query.faults.setdefault(int(index), f"{' + '.join(names)} is {total[index]:g}, but must be 1")


def contradictions(states: Mapping[str, Floats]) -> list[str]:
    """Warnings on given densities that CO2 does not have at the given T, or T and P."""
    T, rho = states["T"], states["rho"]
    if "P" in states:
        true = co2.density(T, states["P"])
        return [
            f"rho, T and P contradict each other: at {T[i]:g} K and {states['P'][i]:g} bar the density of CO2 is "
            f"{true[i]:.4g} kg/m³, not {rho[i]:g}. Check their order and units."
            for i in np.flatnonzero(np.abs(rho / true - 1) > _SAME_DENSITY)[:1]
        ]
    # Guggenheim's densities of a boiling fluid lie just inside CO2's own, so no true state is doubted.
    below = np.clip(1 - T / co2.TC, 0, None)
    boiling = np.abs(rho / co2.RHO_C - 1 - 0.75 * below) < 1.75 * np.cbrt(below)
    return [
        f"CO2 at {T[i]:g} K is never a single fluid of {rho[i]:g} kg/m³. Check that rho comes first, then T."
        for i in np.flatnonzero(boiling)[:1]
    ]


def query_like(points: Points, given: Mapping[str, ArrayLike | None]) -> Query:
    """A query in the variables of some data. One that never varies in them may be left out, except P."""
    asked = {name: values for name, values in given.items() if values is not None}
    medium = points.medium
    for name in sorted(asked.keys() - medium.measured):
        # Naming the value that the data imply, such as no cosolvent, is no mistake.
        if name not in ("x_cosolvent", "f3") or np.any(asked.pop(name)):
            known = ", ".join(name for name in points.states if name in medium.measured)
            raise InputError(f"These data have no {name}, so it cannot be set. Give any of {known} by name.")
    for name in (name for name in points.states if name in medium.free and name not in asked):
        if points.must_be_given(name):
            raise InputError(f"Give {name}: the prediction depends on it.")
        asked[name] = np.median(points.states[name])
    return make_query(asked, three_solvents="f3" in medium.measured)


def measured_range(points: Points) -> dict[str, tuple[float, float]]:
    return {
        name: (float(values.min()), float(values.max())) for name, values in points.states.items() if name in VARIABLES
    }


def allowed_range(name: str, low: float, high: float) -> tuple[float, float]:
    absolute, relative = VARIABLES[name].margin, VARIABLES[name].relative_margin
    return low * (1 - relative) - absolute, high * (1 + relative) + absolute


def describe_range(name: str, low: float, high: float, units: Units = STANDARD) -> str:
    """'308.15 to 328.15 K'."""
    digits, low, high = VARIABLES[name].digits, units.show(name, low), units.show(name, high)
    span = f"{low:.{digits}g}" if low == high else f"{low:.{digits}g} to {high:.{digits}g}"
    return f"{span} {units.name(name)}".rstrip()


def outside_range(points: Points, states: Mapping[str, Floats]) -> dict[int, str]:
    """For each state beyond the measured range, by index, a clause that says how."""
    found: dict[int, str] = {}
    for name, (low, high) in points.once("range", lambda: measured_range(points)).items():
        least, most = allowed_range(name, low, high)
        beyond = (states[name] < least) | (states[name] > most)
        if not beyond.any():
            continue
        variable, span = VARIABLES[name], describe_range(name, low, high)
        for index in np.flatnonzero(beyond):
            value = variable.with_unit(f"{states[name][index]:.5g}")
            found.setdefault(int(index), f"{variable.symbol} = {value} is outside the measured {span}")
    return found
