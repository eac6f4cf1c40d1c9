"""Searching along an isotherm, and the pressure that gives a target solubility."""

from xlsolub.design.search import Limits, Search, scan
from xlsolub.errors import NoSolutionError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range
from xlsolub.properties import co2
from xlsolub.units import Typed, Units, UnitsLike, units_for


def co2_search(fit: Fit, x_cosolvent: Typed | None, extrapolate: bool, units: Units) -> Search:
    search = Search(fit, extrapolate, {"x_cosolvent": units.read_optional("x_cosolvent", x_cosolvent)}, units)
    search.require("co2")
    return search


def pressure_ranges(search: Search) -> list[Limits]:
    """Where to look: the measured pressures and then, if allowed, from half the lowest to twice the highest."""
    low, high = search.fit.range["P"]
    measured = allowed_range("P", low, high)
    return [measured, (low / 2, min(2 * high, co2.P_MAX))] if search.extrapolate else [measured]


def pressure_for(
    fit: Fit,
    y: Typed,
    T: Typed,
    x_cosolvent: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> float:
    """The lowest pressure (bar) at which the mole fraction at T (K) is y.

    Give `x_cosolvent` where it varies in the data. Only measured pressures are searched, unless `extrapolate` is set.
    `units`, such as 'C, MPa, g/kg', names others for y, T and the result.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> round(xlsolub.pressure_for(fit, fit.predict(T=320, P=220), T=320))
    220
    """
    with units_for(fit, units).speaking() as asked:
        search = co2_search(fit, x_cosolvent, extrapolate, asked)
        target, kelvin = search.target(y), asked.read("T", T)
        for limits in pressure_ranges(search):
            found = scan(lambda P: search.ln_over(target, T=kelvin, P=P), *limits)
            if found.roots:
                search.checked(T=kelvin, P=found.roots[0])
                return asked.show("P", found.roots[0])
        if not len(found.x):
            search.checked(T=kelvin, P=fit.range["P"][1])
            raise NoSolutionError(f"The data support no pressure at {kelvin:g} K.")
        reached, unit = (
            search.shown_at(target.units, T=kelvin, P=found.x),
            f" {target.units.unit}" if target.units.y else "",
        )
        raise NoSolutionError(
            f"No pressure from {found.x[0]:.4g} to {found.x[-1]:.4g} bar gives y = {target.value:.4g}{unit} at "
            f"{kelvin:g} K: there y runs from {reached.min():.4g} to {reached.max():.4g}{unit}."
        )
