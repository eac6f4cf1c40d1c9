"""The mass balance of an extractor and its separator."""

from xlsolub.dataset import Floats
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.search import Search
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import joined
from xlsolub.models.model import States
from xlsolub.units import Typed, Units, UnitsLike, units_for


def per_kg(search: Search, values: Floats, states: States) -> Floats:
    """kg of solute for each kg of CO2, from solubilities in the fit's unit. A cosolvent is no part of the CO2."""
    try:
        in_fluid = search.units.with_solubility("kg/kg").solubility(values, states)
    except InputError:
        raise NotApplicableError(
            "kg of CO2 per kg of solute needs the solute's molar mass: give Mw in g/mol."
        ) from None
    return in_fluid / (1 - states.get("x_cosolvent", 0.0))


def separator_state(units: Units, T: Typed | None, P: Typed | None) -> dict[str, float] | None:
    if T is None and P is None:
        return None
    if T is None or P is None:
        raise InputError("Give both T and P of the separator, or neither.")
    return {"T": units.read("T_separator", T), "P": units.read("P_separator", P)}


def co2_requirement(
    fit: Fit,
    T: Typed,
    P: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    x_cosolvent: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> float:
    """kg of CO2 for each kg of solute recovered, with the CO2 saturated in the extractor and the separator.

    With no separator given, this is the least possible figure. For one below the measured pressures, see `extraction`.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T: The extractor's temperature in K.
        P: The extractor's pressure in bar.
        T_separator: The separator's temperature in K. With no separator, all of the solute drops out.
        P_separator: The separator's pressure in bar.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg'.

    >>> fit = xlsolub.fit(xlsolub.example())
    >>> xlsolub.co2_requirement(fit, 318, 240) < xlsolub.co2_requirement(fit, 318, 240, 318, 140)
    True
    """
    asked = units_for(fit, units)
    with asked.of_states.rendering_errors():
        search, separator = (
            co2_search(fit, x_cosolvent, extrapolate, asked),
            separator_state(asked, T_separator, P_separator),
        )
        vessels = [search.checked(T=asked.read("T", T), P=asked.read("P", P))]
        if separator:
            try:
                vessels.append(search.checked(**separator))
            except NotApplicableError as error:
                advice = "SOLUB_EXTRACTION answers such a separator by bounds."
                raise NotApplicableError(joined(error.message, advice)) from None
        loads = [float(per_kg(search, fit.solubility_at(states), states)[0]) for states in vessels]
        recovered = loads[0] - sum(loads[1:])
        if recovered <= 0:
            taken_up, kept = (asked.solubility(fit.solubility_at(states), states)[0] for states in vessels)
            raise NoSolutionError(
                f"Nothing drops out: the solubility in the separator, {kept:.4g}, is not below the extractor's, "
                f"{taken_up:.4g}."
            )
    return 1 / recovered
