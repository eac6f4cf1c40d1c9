"""The solid's sublimation pressure, in Pa, in each of the ways that users know it."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlsolub.cells import as_grid, plain_number, required_number
from xlsolub.dataset import ISOTHERM_GAP, Floats, Mask
from xlsolub.errors import InputError
from xlsolub.messages import Message, Span, Temperature
from xlsolub.properties.co2 import R
from xlsolub.properties.estimates import ln_reduced_vapour_pressure

FIT, ESTIMATE = "fit", "estimate"
_UNITS = {"pa": 1.0, "kpa": 1e3, "bar": 1e5, "atm": 101325.0, "mmhg": 133.322387, "torr": 101325 / 760}
_ON_ENTRY = 0.5  # K, so that 308 K stands for 308.15 K
_TABLE_REACH = 25.0  # K past a table's ends
_HOW = (
    "Give a number in Pa, a table of T and Pa, clausius(A, B), antoine(A, B, C), mahesh(A, B, C), "
    "or the word fit or estimate."
)


@dataclass(frozen=True)
class Sublimation:
    """ln(Psub/Pa) as a function of T. Callers silence numpy's warnings."""

    text: str
    ln_pressure: Callable[[Floats], Floats] = field(compare=False, repr=False)
    known: tuple[float, float] = (0.0, math.inf)  # K; between these it is no extrapolation
    reach: float = 0.0  # K past those at which it still gives a value
    one_value: bool = False  # one number, with no temperature

    def ln_at(self, T: Floats) -> Floats:
        """NaN out of reach."""
        if self.one_value and np.ptp(np.append(T[np.isfinite(T)], np.fmax.reduce(T))) > 2 * ISOTHERM_GAP:
            raise InputError(
                Message(
                    "Psub is one number, but T runs from {span}, and Psub changes about 10% for each kelvin. "
                    "Give it at each temperature or as constants, or leave it to be fitted.",
                    span=Span(Temperature, np.nanmin(T), np.nanmax(T)),
                )
            )
        return np.where(self.beyond(T, self.reach), np.nan, self.ln_pressure(T))

    def beyond(self, T: Floats, margin: float = 0.0) -> Mask:
        return np.asarray(np.maximum(self.known[0] - T, T - self.known[1]) > margin + _ON_ENTRY)

    def messages(self, T: Floats) -> list[Message]:
        if not (self.beyond(T) & ~self.beyond(T, self.reach)).any():
            return []
        return [Message("Psub is given {span}, and is extrapolated beyond that.", span=self.span)]

    @property
    def span(self) -> Message:
        low, high = self.known
        if not low:
            return Message("up to {T}", T=Temperature(high))
        return Message("at {span}" if low == high else "from {span}", span=Span(Temperature, low, high))


@dataclass(frozen=True)
class _Form:
    equation: str
    count: int
    ln_pressure: Callable[..., Floats]


_FORMS = {
    "clausius": _Form("ln Psub = A − B/T", 2, lambda T, A, B: A - B / T),
    "antoine": _Form("log10 Psub = A − B/(T + C)", 3, lambda T, A, B, C: math.log(10) * (A - B / (T + C))),
    "mahesh": _Form(
        "ln Psub = [A − B/T − C ln(T/298.15)]/R", 3, lambda T, A, B, C: (A - B / T - C * np.log(T / 298.15)) / R
    ),
}


def _pressure(what: str, value: object, unit: float) -> float:
    pascal = required_number(what, value) * unit
    if not 0 < pascal < 1e7:
        raise InputError(f"{what} is {pascal:g} Pa, but must be above zero and below 10 MPa.")
    return pascal


def _from_constants(name: object, given: Sequence[object], unit: float) -> Sublimation:
    key = re.split(r"[^a-z]", str(name).strip().lower())[0]
    if key not in _FORMS:
        raise InputError(f"Psub has no form {str(name)[:40]!r}; choose from {', '.join(_FORMS)}.")
    form = _FORMS[key]
    if len(given) != form.count:
        raise InputError(
            f"Psub by {key}, {form.equation}, takes {form.count} constants, not {len(given)}. "
            "Write numbers with a decimal point."
        )
    constants = [
        required_number(f"Psub's constant {letter}", value) for letter, value in zip("ABC", given, strict=False)
    ]
    if constants[1] < 300:
        raise InputError(f"Psub's B is {constants[1]:g}, but in {form.equation} it is positive, and in the thousands.")
    if key == "antoine" and constants[2] > 100:
        raise InputError(f"Antoine's C is {constants[2]:g}, which is for T in °C. Subtract 273.15 from it.")
    # The unit goes into A, so that the text alone says all.
    constants[0] += math.log(unit) * {"clausius": 1, "antoine": 1 / math.log(10), "mahesh": R}[key]
    text = f"{key}({', '.join(f'{value:.15g}' for value in constants)})"
    return Sublimation(text, lambda T: form.ln_pressure(T, *constants))


def _from_table(rows: Sequence[Sequence[object]], unit: float) -> Sublimation:
    entries = sorted(
        (required_number("A temperature of Psub", T), _pressure(f"Psub at {T} K", P, unit)) for T, P in rows
    )
    kelvin, pascal = np.array(entries).T
    if kelvin[0] < 200:
        raise InputError(f"Psub is given at T = {kelvin[0]:g}, which is too cold: give T in K.")
    if (np.diff(kelvin) <= 0).any() or (np.diff(pascal) <= 0).any():
        raise InputError("Psub must be given once for each temperature, and must rise with it. Check the table.")
    text = ", ".join(f"{T:.15g}: {P:.15g}" for T, P in entries)
    known, logs = (float(kelvin[0]), float(kelvin[-1])), np.log(pascal)
    if len(entries) == 1:
        return Sublimation(text, lambda T: np.full(T.shape, logs[0]), known)
    slopes = np.diff(logs) / np.diff(1 / kelvin)

    def ln_pressure(T: Floats) -> Floats:
        piece = np.clip(np.searchsorted(kelvin, T) - 1, 0, len(slopes) - 1)
        return np.asarray(logs[piece] + slopes[piece] * (1 / T - 1 / kelvin[piece]))

    return Sublimation(text, ln_pressure, known, _TABLE_REACH)


def _from_function(function: Callable[[float], object], unit: float) -> Sublimation:
    def ln_pressure(T: Floats) -> Floats:
        distinct, places = np.unique(T, return_inverse=True)
        pascal = [
            _pressure(f"Psub at {t:g} K", np.asarray(function(t)).tolist(), unit) if t > 0 else math.nan
            for t in distinct.tolist()
        ]
        return np.asarray(np.log(pascal)[places])

    return Sublimation("the given function of T", ln_pressure)


def _from_text(text: str, unit: float) -> Sublimation | str:
    word = text.strip().lower()
    if word in (FIT, "fitted", ESTIMATE, "estimated"):
        return FIT if word.startswith(FIT) else ESTIMATE
    if call := re.fullmatch(r"([a-z][a-z_ -]*)\((.*)\)", word):
        return _from_constants(call[1], re.findall(r"[^\s,;]+", call[2]), unit)
    rows = [entry.split(":") for entry in re.split("[,;]", word)]
    if any(len(row) != 2 for row in rows):
        raise InputError(f"Psub is {text[:40]!r}. {_HOW}")
    return _from_table(rows, unit)


def _from_names(given: Mapping[Any, Any], unit: float) -> Sublimation:
    named = {str(key).strip().lower(): value for key, value in given.items()}
    unit *= _unit(named.pop("unit", "Pa"))
    if named and all(plain_number(key) is not None for key in named):
        return _from_table(list(named.items()), unit)
    if len(named) == 2 and "t" in named and (other := named.keys() & {"p", "pa", "psub"}):
        kelvin, pascal = (np.ravel(np.asarray(named[key], dtype=object)).tolist() for key in ("t", *other))
        if len(kelvin) != len(pascal) or not kelvin:
            raise InputError(f"Psub's table has {len(kelvin)} temperatures and {len(pascal)} pressures.")
        return _from_table(list(zip(kelvin, pascal, strict=True)), unit)
    form = named.pop("form", None)
    if form is None and len(named) == 1 and next(iter(named)).startswith(tuple(_FORMS)):
        ((form, constants),) = named.items()
        if isinstance(constants, Mapping):
            return _from_names({**constants, "form": form}, unit)
        return _from_constants(form, as_grid(constants)[0], unit)
    letters = sorted(named)
    # A0 and B0 are what a fit calls its Psub constants, and A0, B0 and C0 are Mahesh's.
    if letters in (["a0", "b0"], ["a0", "b0", "c0"]):
        form = form or ("clausius" if len(letters) == 2 else "mahesh")
    elif letters not in (["a", "b"], ["a", "b", "c"]):
        raise InputError(f"Psub is given by {', '.join(map(str, given)) or 'nothing'}. {_HOW}")
    if form is None:
        forms = "; ".join(f"{name} is {each.equation}" for name, each in _FORMS.items())
        raise InputError(f"Say which form Psub's constants are for (in cells, Psub_form): {forms}.")
    return _from_constants(form, [named[letter] for letter in letters], unit)


def _unit(name: object) -> float:
    key = str(name).strip().lower()
    if key not in _UNITS:
        raise InputError(f"Psub's unit is {str(name)[:40]!r}; choose from Pa, kPa, bar, atm, mmHg, torr.")
    return _UNITS[key]


def make_sublimation(given: object, unit_name: object = "Pa") -> Sublimation | str:
    """Psub as a user gives it; or FIT or ESTIMATE, where that is asked for."""
    unit = _unit(unit_name)
    if isinstance(given, Sublimation):
        return given
    if plain_number(given) is not None:
        pascal = _pressure("Psub", given, unit)
        return Sublimation(f"{pascal:.15g}", lambda T: np.full(T.shape, math.log(pascal)), one_value=True)
    if isinstance(given, str):
        return _from_text(given, unit)
    if callable(given):
        return _from_function(given, unit)
    if hasattr(given, "items"):  # a dict, a Series or a DataFrame
        return _from_names(dict(given.items()), unit)
    grid = as_grid(given)
    if len(grid) == 1 and isinstance(grid[0][0], str):
        return _from_constants(grid[0][0], grid[0][1:], unit)
    if len(grid) == 2 and len(grid[0]) > 2:
        return _from_table(list(zip(*grid, strict=True)), unit)
    # A flat list could be constants, a T with its Psub, or a value for each isotherm.
    if len(grid[0]) == 2 and isinstance(given, list | tuple | np.ndarray) and np.iterable(given[0]):
        return _from_table(grid, unit)
    raise InputError(f"Psub is {str(given)[:40]!r}, which could mean several things. {_HOW}")


def estimated_sublimation(Tc: float, Pc: float, omega: float, Tm: float, Hfus: float) -> Sublimation:
    """The subcooled liquid's vapour pressure times the solid's ideal activity. Hfus is in kJ/mol."""

    def ln_pressure(T: Floats) -> Floats:
        return math.log(Pc * 1e5) + ln_reduced_vapour_pressure(T / Tc, omega) - 1e3 * Hfus / R * (1 / T - 1 / Tm)

    return Sublimation(ESTIMATE, ln_pressure, (0.0, Tm))
