"""Design answers for extraction with CO2. None leaves the measured range unless `extrapolate` is set."""

from dataclasses import dataclass

import numpy as np

from xlsolub.cells import required_number
from xlsolub.design.search import Limits, Search, checked_target, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range, describe_range, query_like
from xlsolub.properties import co2, concentration


@dataclass(frozen=True)
class Conditions:
    T: float
    P: float
    y: float
    low: float  # the 95% interval of y
    high: float
    note: str  # says so if the data, and not the limits, bound the search


def _search(fit: Fit, x_cosolvent: float | None, extrapolate: bool) -> Search:
    search = Search(fit, extrapolate, {"x_cosolvent": x_cosolvent})
    search.require("co2")
    return search


def _pressures(search: Search) -> list[Limits]:
    """Where to look: the measured pressures and then, if allowed, from half the lowest to twice the highest."""
    low, high = search.fit.range["P"]
    measured = allowed_range("P", low, high)
    return [measured, (low / 2, min(2 * high, co2.P_MAX))] if search.extrapolate else [measured]


def pressure_for(fit: Fit, y: float, T: float, x_cosolvent: float | None = None, *, extrapolate: bool = False) -> float:
    """The lowest pressure (bar) at which the mole fraction at T (K) is y.

    Give `x_cosolvent` where it varies in the data. Only measured pressures are searched, unless `extrapolate` is set.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> round(xlsolub.pressure_for(fit, fit.predict(T=320, P=220), T=320))
    220
    """
    search, target, T = _search(fit, x_cosolvent, extrapolate), checked_target(fit, y), required_number("T", T)
    for limits in _pressures(search):
        found = scan(lambda P: search.ln_at(T=T, P=P) - np.log(target), *limits)
        if found.roots:
            search.solubility(T=T, P=found.roots[0])
            return found.roots[0]
    if not len(found.x):
        search.solubility(T=T, P=fit.range["P"][1])
        raise NoSolutionError(f"The data support no pressure at {T:g} K.")
    reached = target * np.exp(found.values)
    raise NoSolutionError(
        f"No pressure from {found.x[0]:.4g} to {found.x[-1]:.4g} bar gives y = {target:.4g} at {T:g} K: "
        f"there y runs from {reached.min():.4g} to {reached.max():.4g}."
    )


def crossover_pressure(
    fit: Fit,
    T1: float | None = None,
    T2: float | None = None,
    x_cosolvent: float | None = None,
    *,
    extrapolate: bool = False,
) -> float:
    """The pressure (bar) above which heating raises the solubility: where the isotherms T1 and T2 cross.

    They default to the coldest and the hottest measured isotherm, in K. The rest is as in `pressure_for`.

    >>> 100 < xlsolub.crossover_pressure(xlsolub.fit(xlsolub.example())) < 250
    True
    """
    search, isotherms = _search(fit, x_cosolvent, extrapolate), fit.points.isotherm_T
    if len(isotherms) < 2:
        raise NotApplicableError("A crossover pressure needs data on two isotherms or more.")
    cold, hot = sorted(
        float(default) if given is None else required_number(name, given)
        for name, given, default in (("T1", T1, isotherms[0]), ("T2", T2, isotherms[-1]))
    )
    if cold == hot:
        raise InputError("T1 and T2 must differ.")
    for limits in _pressures(search):
        found = scan(lambda P: search.ln_at(T=hot, P=P) - search.ln_at(T=cold, P=P), *limits)
        if upward := [root for root, rising in zip(found.roots, found.rising, strict=True) if rising]:
            search.solubility(T=cold, P=upward[-1])
            search.solubility(T=hot, P=upward[-1])
            return upward[-1]
    if not len(found.x):
        for T in (cold, hot):
            search.solubility(T=T, P=sum(fit.range["P"]) / 2)
        raise NoSolutionError(f"The data support no pressure at both {cold:g} and {hot:g} K.")
    side = f"heating {'raises' if found.values[-1] > 0 else 'lowers'} the solubility"
    where = "throughout" if (found.values > 0).all() or (found.values < 0).all() else "at the top of that range"
    raise NoSolutionError(
        f"The {cold:g} and {hot:g} K isotherms have no crossover from {found.x[0]:.4g} to {found.x[-1]:.4g} bar: "
        f"{side} {where}."
    )


def best_conditions(
    fit: Fit,
    T_min: float | None = None,
    T_max: float | None = None,
    P_min: float | None = None,
    P_max: float | None = None,
    x_cosolvent: float | None = None,
    *,
    extrapolate: bool = False,
) -> Conditions:
    """The T and P of highest solubility within the limits, which default to the measured range.

    Limits are in K and bar, and the rest is as in `pressure_for`. The result has T, P, y, its 95% interval and a note.

    >>> xlsolub.best_conditions(xlsolub.fit(xlsolub.example()), P_max=220).P
    220.0
    """
    search = _search(fit, x_cosolvent, extrapolate)
    limits, cut = {}, []
    for name, ends in (("T", (T_min, T_max)), ("P", (P_min, P_max))):
        least, most = fit.range[name]
        low, high = (None if end is None else required_number(f"A limit of {name}", end) for end in ends)
        if low is not None and high is not None and low > high:
            raise InputError(f"The lower limit of {name}, {low:g}, is above the upper one, {high:g}.")
        low = min(least, np.inf if high is None else high) if low is None else low
        high = max(most, low) if high is None else high
        allowed = allowed_range(name, least, most)
        if not extrapolate and low <= allowed[1] and high >= allowed[0] and (low < allowed[0] or high > allowed[1]):
            low, high = min(least, high) if low < allowed[0] else low, max(most, low) if high > allowed[1] else high
            cut.append(describe_range(name, least, most))
        limits[name] = (low, high)
    best = search.highest(limits)
    y = search.solubility(**best)
    bounds = fit.bounds_at(query_like(fit.points, {**search.steady, **best}).states, 0.95)
    note = f"The limits go beyond the data, so only the measured {' and '.join(cut)} was searched." if cut else ""
    return Conditions(best["T"], best["P"], y, float(bounds[0][0]), float(bounds[1][0]), note)


def co2_requirement(
    fit: Fit,
    T: float,
    P: float,
    T_separator: float | None = None,
    P_separator: float | None = None,
    x_cosolvent: float | None = None,
    *,
    extrapolate: bool = False,
) -> float:
    """kg of CO2 for each kg of solute recovered, with the CO2 saturated in the extractor and the separator.

    With no separator given, all of the solute is taken to drop out, which gives the least possible figure.
    States are in K and bar, and the rest is as in `pressure_for`. The fit needs the solute's molar mass.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> xlsolub.co2_requirement(fit, 318, 240) < xlsolub.co2_requirement(fit, 318, 240, 318, 140)
    True
    """
    search, Mw = _search(fit, x_cosolvent, extrapolate), fit.solute.Mw
    if Mw is None:
        raise NotApplicableError("kg of CO2 per kg of solute needs the solute's molar mass: give Mw in g/mol.")
    if (T_separator is None) != (P_separator is None):
        raise InputError("Give both T and P of the separator, or neither.")
    taken_up = search.solubility(T=T, P=P)
    kept = 0.0 if T_separator is None else search.solubility(T=T_separator, P=P_separator)
    if kept >= taken_up:
        raise NoSolutionError(
            f"Nothing drops out: the solubility in the separator, {kept:.4g}, is not below the extractor's, "
            f"{taken_up:.4g}."
        )
    loads = concentration.from_mole_fraction(np.array([taken_up, kept]), "kg/kg", Mw)
    cosolvent = fit.range.get("x_cosolvent", (0.0,))[0] if x_cosolvent is None else x_cosolvent
    return float((1 - cosolvent) / (loads[0] - loads[1]))
