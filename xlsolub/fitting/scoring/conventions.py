"""The units and order in which a paper may have meant constants that miss the data."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.models.expression import in_grams_per_litre
from xlsolub.models.model import Equation, Model, States
from xlsolub.properties import co2, concentration
from xlsolub.properties.solute import Solute
from xlsolub.units.names import DENSITY, PRESSURE, scale_named

# Each state in the paper's unit, for one of ours.
_STATE_UNITS = {
    "P": {unit: 1 / scale_named(unit, PRESSURE).factor for unit in ("MPa", "kPa", "Pa")},
    "rho": {unit: 1 / scale_named(unit, DENSITY).factor for unit in ("g/cm³", "mol/L", "mol/m³")},
}
_MOST_PERMUTED = 4  # with more constants, only the usual mistakes of order are tried
_MOST_CHANGES = 3  # more would match some data by chance
_MOST_ROUNDED_DIGITS = 4
_TIE = 1.25  # AARDs within this ratio do not tell two conventions apart
_USUAL_MW = (50.0, 2000.0)
_LN_10 = math.log(10)


class Convention(NamedTuple):
    changes: tuple[str, ...]  # each completes "They fit with"
    aard: float


def _readings(names: tuple[str, ...], values: Floats) -> Iterator[tuple[tuple[str, ...], Floats]]:
    """The constants as given, and as they may have been meant."""
    yield (), values
    count = len(values)
    same = tuple(range(count))
    orders = (
        set(permutations(same)) if count <= _MOST_PERMUTED else {same[::-1], same[1:] + same[:1], same[-1:] + same[:-1]}
    )
    orders |= {tuple(j if k == i else i if k == j else k for k in same) for i, j in combinations(same, 2)}
    for order in sorted(orders - {same}):
        yield (f"the values taken in the order {', '.join(names[k] for k in order)}",), values[np.argsort(order)]
    for index, name in enumerate(names):
        yield (f"the sign of {name} changed",), np.where(np.arange(count) == index, -values, values)
    yield ("logarithms to base 10",), values * _LN_10


def _state_units(model: Model, states: States) -> list[tuple[tuple[str, ...], States]]:
    found: list[tuple[tuple[str, ...], States]] = [((), states)]
    # An equation of state's constants have no units of P or density.
    for name in () if model.whole_solute else sorted(_STATE_UNITS.keys() & set(model.state)):
        found += [
            ((*changes, f"{name} in {unit}"), {**others, name: others[name] * factor})
            for changes, others in found
            for unit, factor in _STATE_UNITS[name].items()
        ]
    return found


class Conventions:
    def __init__(self, model: Model, equation: Equation, points: Points, solute: Solute) -> None:
        self._model, self._equation, self._points = model, equation, points
        self._Mw = solute.Mw
        self._in_grams_per_litre = in_grams_per_litre(model)
        self._own_unit = "g/L" if self._in_grams_per_litre else points.data.unit
        self._ln_measured = dict(self._measured_in_units())

    def _measured_in_units(self) -> Iterator[tuple[str, Floats]]:
        """ln of the measured solubility in each unit that the equation's left side may have been in."""
        points = self._points
        others = () if self._model.whole_solute else points.medium.published_units
        solution = concentration.in_co2(self._Mw, points.states.get("rho"))
        for unit in dict.fromkeys((self._own_unit, *others)):
            with suppress(InputError):
                yield unit, np.log(concentration.convert(np.exp(points.ln_measured), points.data.unit, unit, solution))

    def _ln_left_side(self, values: Floats, states: States) -> Floats:
        ln_y = self._equation.ln_solubility(values, states)
        if not self._in_grams_per_litre:
            return ln_y
        return np.asarray(ln_y - np.log(-np.expm1(ln_y)) + np.log(states["rho"] * (self._Mw or co2.MW) / co2.MW))

    def _misses(self, ln_value: Floats) -> Iterator[tuple[tuple[str, ...], Floats]]:
        """ln(calculated/measured) for each unit of the solubility."""
        for unit, measured in self._ln_measured.items():
            yield () if unit == self._own_unit else (f"the solubility in {unit}",), ln_value - measured
        if "mol/L" in self._ln_measured and self._Mw is None:
            ln_mass = ln_value - self._ln_measured["mol/L"]
            if _USUAL_MW[0] < (Mw := float(np.exp(ln_mass.mean()))) < _USUAL_MW[1]:
                yield ("the solubility in g/L", f"Mw near {Mw:.0f} g/mol"), ln_mass - ln_mass.mean()

    def _tried(self, values: Floats) -> Iterator[Convention]:
        units = _state_units(self._model, self._points.states)
        for of_values, read in _readings(self._equation.parameters, values):
            for of_states, states in units:
                for of_solubility, ln_ratio in self._misses(self._ln_left_side(read, states)):
                    # A miss counts the same either way, or any hopeless underestimate would score 100%.
                    if np.expm1(np.abs(ln_ratio)).mean() < 1:
                        yield Convention(
                            (*of_solubility, *of_states, *of_values), 100 * float(np.abs(np.expm1(ln_ratio)).mean())
                        )

    def rounding(self, values: Floats, close: float) -> Convention | None:
        """The best value of one constant that rounds to the given one, if that brings the AARD under `close`."""
        found, measured = [], self._points.ln_measured
        for index, (name, value) in enumerate(zip(self._equation.parameters, values.tolist(), strict=True)):
            typed = Decimal(repr(value)).normalize().as_tuple()
            if not value or len(typed.digits) > _MOST_ROUNDED_DIGITS:
                continue
            place = min(int(typed.exponent), 0)
            for step in range(-49, 50):
                other = round(value + step * 10.0 ** (place - 2), 2 - place)
                with np.errstate(all="ignore"):
                    ln_y = self._equation.ln_solubility(
                        np.where(np.arange(len(values)) == index, other, values), self._points.states
                    )
                    aard = 100 * float(np.abs(np.expm1(ln_y - measured)).mean())
                if aard <= close:
                    found.append(Convention((f"{name} = {other:.10g} in place of {value:.10g}",), aard))
        return min(found, key=lambda one: one.aard, default=None)

    def fitting(self, values: Floats, close: float, rough: float) -> list[Convention]:
        """The convention with the fewest changes whose AARD is under `close`, then any that does nearly as well.

        Rounded constants may reach only `rough`; so loose a match counts only for a single change.
        """
        with np.errstate(all="ignore"):
            tried = sorted(self._tried(values), key=lambda one: (len(one.changes), one.aard))
        for limit, most in ((close, _MOST_CHANGES), (rough, 1)):
            if found := [one for one in tried if one.aard <= limit and 0 < len(one.changes) <= most]:
                best = found[0]
                return [
                    one for one in found[:2] if len(one.changes) == len(best.changes) and one.aard <= _TIE * best.aard
                ]
        return []
