"""The mass balance of an extractor and its separator."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.extraction.separator import residual_loading
from xlsolub.design.search import Search
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Message, Pressure
from xlsolub.models.model import States
from xlsolub.units import Typed, Units

SAME_PRESSURE = 1.001  # a separator may work by heating alone


def per_kg(search: Search, values: Floats, states: States) -> Floats:
    """kg of solute for each kg of CO2, from solubilities in the fit's unit. A cosolvent is no part of the CO2."""
    try:
        in_fluid = search.units.with_solubility("kg/kg").solubility(values, states)
    except InputError:
        raise NotApplicableError(
            "kg of CO2 per kg of solute needs the solute's molar mass: give Mw in g/mol."
        ) from None
    return in_fluid / (1 - states.get("x_cosolvent", 0.0))


def extractor_search(fit: Fit, x_cosolvent: Typed | None, extrapolate: bool, units: Units) -> Search:
    search = co2_search(fit, x_cosolvent, extrapolate, units)
    # The answer always carries its range, so it may reach as far as that range has a meaning.
    uses_prior = (fit if search.fixed["x_cosolvent"] else fit.without_cosolvent).uses_prior
    return replace(search, extrapolate=extrapolate or uses_prior)


@dataclass(frozen=True)
class Balance:
    """All but the extractor's state. Each triple is the likeliest value, the low end and the high end, in kg/kg."""

    search: Search
    saturation: float
    separator: States | None = None
    left: tuple[float, ...] = (0.0, 0.0, 0.0)
    why_bounded: Message | None = None
    shared: float = 1.0  # as in `ResidualLoading`

    def loading(self, states: States) -> Floats:
        return self.saturation * per_kg(self.search, self.search.fit.solubility_at(states), states)

    def check_pressure(self, highest: float) -> None:
        """Given the extractor's pressure, or the highest that it may have."""
        if self.separator and self.separator["P"][0] > highest * SAME_PRESSURE:
            raise InputError(
                Message(
                    "The separator's {after:.5g} is above the extractor's {before:.5g}. Are both in one unit?",
                    after=Pressure(self.separator["P"][0]),
                    before=Pressure(highest),
                )
            )

    def likeliest(self, states: States) -> Floats:
        """kg of CO2 for each kg recovered; NaN if nothing is, or if the separator's pressure is the higher."""
        recovered = self.loading(states) - self.left[0]
        flows = self.separator is None or self.separator["P"] <= states["P"] * SAME_PRESSURE
        return 1 / np.where((recovered > 0) & flows, recovered, np.nan)

    def co2_per_kg(self, states: States) -> Floats:
        """The likeliest, and its low and high ends; infinite if nothing is recovered."""
        bounds = self.search.fit.bounds_at(states, 0.95)
        least, most = (self.saturation * per_kg(self.search, end, states) for end in bounds)
        loading, (left, fewest, fullest) = self.loading(states), self.left
        recovered, fullest = loading - left, fullest / self.shared
        # Two 95% errors add in squares, but a bound is taken whole.
        add = np.add if self.why_bounded else np.hypot
        ends = recovered + add(most - loading, left - fewest), recovered - add(loading - least, fullest - left)
        with np.errstate(divide="ignore"):
            return np.asarray(1 / np.maximum([recovered, *ends], 0))


def make_balance(search: Search, T: Typed | None, P: Typed | None, saturation: Typed) -> Balance:
    """T and P are the separator's."""
    units = search.units
    share = units.read("saturation", saturation)
    if not 0 < share <= 1:
        raise InputError(f"saturation is {share:g}; give a fraction above 0 and at most 1, such as 0.8.")
    if T is None and P is None:
        return Balance(search, share)
    if T is None or P is None:
        raise InputError("Give both T and P of the separator, or neither.")
    found = residual_loading(search, units.read("T_separator", T), units.read("P_separator", P))
    left = tuple(float(per_kg(search, values, found.states)[0]) for values in (found.likeliest, found.low, found.high))
    return Balance(search, share, found.states, left, found.why_bounded, found.shared)
