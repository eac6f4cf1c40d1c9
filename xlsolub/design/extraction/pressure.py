"""Searching along an isotherm, and the pressure that gives a target solubility."""

from xlsolub.design.answer import Row
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Limits, Search, scan
from xlsolub.errors import NoSolutionError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range
from xlsolub.messages import Message, Pressure, Span, Temperature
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


@design_answer(Row("P", "P", quantity="P"))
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

    Only measured pressures are searched, unless `extrapolate` is set.

    Args:
        fit: Any fit in CO2, or a library solute.
        y: The target mole fraction.
        T: The temperature in K.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg'.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> round(xlsolub.pressure_for(fit, fit.predict(T=320, P=220), T=320))
    220
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = co2_search(fit, x_cosolvent, extrapolate, asked)
        target, kelvin = search.target(y), asked.read("T", T)
        for limits in pressure_ranges(search):
            found = scan(lambda P: search.ln_over(target, T=kelvin, P=P), *limits)
            if found.roots:
                search.checked(T=kelvin, P=found.roots[0])
                return asked.show("P", found.roots[0])
        if not len(found.x):
            search.checked(T=kelvin, P=fit.range["P"][1])
            raise NoSolutionError(Message("The data support no pressure at {T}.", T=Temperature(kelvin)))
        reached, unit = (
            search.shown_at(target.units, T=kelvin, P=found.x),
            f" {target.units.unit}" if target.units.y else "",
        )
        raise NoSolutionError(
            Message(
                "No pressure from {searched:.4g} gives y = {y:.4g}{unit} at {T}: there y runs from {least:.4g} to "
                "{most:.4g}{unit}.",
                searched=Span(Pressure, found.x[0], found.x[-1]),
                y=target.value,
                unit=unit,
                T=Temperature(kelvin),
                least=reached.min(),
                most=reached.max(),
            )
        )
