"""A cell function's options."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from xlsolub.cells import Grid
from xlsolub.errors import InputError
from xlsolub.functions import log
from xlsolub.functions.arguments.values import pairs
from xlsolub.options import DISPLAY_OPTIONS, Options, make_options, split_reading_options
from xlsolub.units import STANDARD, Units, make_units, solubility_unit
from xlsolub.units.names import DENSITY, PRESSURE, TEMPERATURE, scale_named

UNITS_HELP = "Such as units=C, MPa."
_DEFAULTS = Options()
_OF_ARGUMENTS = {"t": ("T", TEMPERATURE), "p": ("P", PRESSURE), "rho": ("rho", DENSITY)}
_OF_ARGUMENTS |= {"temperature": _OF_ARGUMENTS["t"], "pressure": _OF_ARGUMENTS["p"], "density": _OF_ARGUMENTS["rho"]}


@lru_cache(maxsize=256)
def _from_text(options: str) -> Options:
    return make_options(split_reading_options(pairs("options", [[options]]))[1])


def display_options(options: Grid | None) -> Options:
    """The options, less the reader's. A thousand cells with the same text parse it once."""
    if options is None:
        return _DEFAULTS
    if len(options) == len(options[0]) == 1 and isinstance(options[0][0], str):
        return _from_text(options[0][0])
    return make_options(split_reading_options(pairs("options", options))[1])


def problem_options(options: Grid | None) -> dict[str, object]:
    """Those that say how to read and fit the data, and not how to answer."""
    return {name: value for name, value in pairs("options", options).items() if name.lower() not in DISPLAY_OPTIONS}


def pop_options(options: Grid | None, *names: str) -> tuple[Grid | None, list[Grid | None]]:
    """(the other options, the named ones as if they were arguments), for a function that has no such argument."""
    given: dict[str, Any] = pairs("options", options)
    by_lower = {key.lower(): key for key in given}
    taken = [[[given.pop(by_lower[name])]] if name in by_lower else None for name in names]
    return [[key, value] for key, value in given.items()] or None, taken


def units_without_table(options: Grid | None, Mw: float | None = None, *, of_y: bool = False) -> Units:
    """The units of a function that has no table, where T_unit, P_unit and rho_unit describe the arguments.

    So does y_unit, if `of_y` says that there is such an argument.
    """
    if options is None:
        return STANDARD
    units = make_units(display_options(options).units, Mw=Mw)
    described: dict[str, Any] = {}
    for key, unit in split_reading_options(pairs("options", options))[0].get("units", {}).items():
        if key.lower() in _OF_ARGUMENTS:
            name, quantity = _OF_ARGUMENTS[key.lower()]
            described[name], named = scale_named(unit, quantity), getattr(units, name)
            if named not in (described[name], getattr(STANDARD, name)):
                raise InputError(f"{key}_unit says {unit}, but units says {named.name}. Keep one.")
        elif of_y and key.lower() in ("y", "y2", "solubility"):
            described["y"] = solubility_unit(unit)
    return replace(units, **described)


def units_only(options: Grid | None) -> Units:
    """As `units_without_table`, for a function whose result is no solubility that could be converted."""
    units = units_without_table(options)
    if units.y is not None:
        log.warn(f"The unit {units.y.name} does not apply to this function's result.")
    return units.of_states
