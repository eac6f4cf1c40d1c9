"""The CO2 flow that a production needs."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Interval, Role, Row
from xlsolub.design.extraction.assumptions import (
    GRAMS_PER_KG,
    NO_SEPARATOR,
    NO_UPPER_LIMIT,
    SATURATED,
    TOO_WIDE,
    TOO_WIDE_SHARE,
    reach,
)
from xlsolub.design.extraction.balance import per_kg, separator_state
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.extraction.separator import residual_loading
from xlsolub.design.search import Search
from xlsolub.errors import ExtrapolationWarning, InputError, NoSolutionError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Message, Pressure, joined
from xlsolub.models.model import States
from xlsolub.units import Typed, Units, UnitsLike, units_for

_SAME_PRESSURE = 1.001  # a separator may work by heating alone
_CURVE_POINTS = 40


@dataclass(frozen=True)
class Extraction(Answer):
    """Loadings are in g of solute per kg of CO2, and flows in kg/h unless `units` names another."""

    solubility: float  # at saturation in the extractor, in the question's unit
    loading: float  # of the CO2 that leaves the extractor
    left: float  # in the CO2 that leaves the separator: the likeliest
    left_low: float
    left_high: float
    co2_per_kg: float  # kg of CO2 for each kg recovered
    co2_flow: float
    low: float  # the 95% range of the flow
    high: float  # infinite if it cannot be ruled out that nothing drops out
    note: str  # what the answer rests on
    too_wide: bool  # whether the separator's bounds leave the flow too uncertain to use

    TITLE = "The CO2 that an extraction needs"
    ROWS = (
        Row("solubility", "Solubility in the extractor", quantity=SOLUBILITY),
        Row("loading", "Loading", unit="g/kg CO2"),
        Row("left", "Left after the separator", unit="g/kg CO2", title="Residual loading"),
        Row("left_low", "Left at least", unit="g/kg CO2", title="Residual loading, lower bound"),
        Row("left_high", "Left at most", unit="g/kg CO2", title="Residual loading, upper bound"),
        Row("co2_per_kg", "CO2 per product", unit="kg/kg"),
        Row("co2_flow", "CO2 flow", Role.RESULT, "production", interval=Interval()),
        NOTE,
    )


@dataclass(frozen=True)
class FlowCurve:
    """The CO2 flow along one isotherm of the extractor; NaN where there is none."""

    T: float
    P: Floats
    co2_flow: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class _Plant:
    """All but the extractor's state. Each triple is the likeliest value, the low end and the high end, in kg/kg."""

    search: Search
    production: float
    saturation: float
    left: tuple[float, ...] = (0.0, 0.0, 0.0)
    has_separator: bool = False
    why_bounded: Message | None = None
    shared: float = 1.0  # as in `ResidualLoading`

    def loadings(self, states: States) -> list[Floats]:
        fit = self.search.fit
        found = fit.solubility_at(states), *fit.bounds_at(states, 0.95)
        return [self.saturation * per_kg(self.search, values, states) for values in found]

    def flows(self, loadings: list[Floats]) -> list[Floats]:
        """The likeliest flow, and its low and high ends, in the question's unit; infinite if nothing is recovered."""
        (loading, least, most), (left, fewest, fullest) = loadings, self.left
        recovered, fullest = loading - left, fullest / self.shared
        # Two 95% errors add in squares, but a bound is taken whole.
        add = np.add if self.why_bounded else np.hypot
        ends = recovered + add(most - loading, left - fewest), recovered - add(loading - least, fullest - left)
        with np.errstate(divide="ignore"):
            return [
                self.search.units.show("production", self.production / np.maximum(one, 0)) for one in (recovered, *ends)
            ]


def _plant(search: Search, production: Typed, T: Typed | None, P: Typed | None, saturation: Typed) -> _Plant:
    units = search.units
    plant = _Plant(search, units.read("production", production), units.read("saturation", saturation))
    if plant.production <= 0:
        raise InputError(f"The production is {units.show('production', plant.production):g}, but must be above zero.")
    if not 0 < plant.saturation <= 1:
        raise InputError(f"saturation is {plant.saturation:g}; give a fraction above 0 and at most 1, such as 0.8.")
    if (state := separator_state(units, T, P)) is None:
        return plant
    found = residual_loading(search, **state)
    left = tuple(float(per_kg(search, values, found.states)[0]) for values in (found.likeliest, found.low, found.high))
    return replace(plant, left=left, has_separator=True, why_bounded=found.why_bounded, shared=found.shared)


def _messages(plant: _Plant, states: States, loading: float, high: float) -> Iterator[Message]:
    """What the answer rests on, the gravest first."""
    share = plant.left[2] / plant.shared / loading
    if plant.why_bounded and (share > TOO_WIDE_SHARE or math.isinf(high)):
        yield TOO_WIDE
    elif math.isinf(high):
        yield NO_UPPER_LIMIT
    if why := plant.search.fit.validity(states).get(0):
        yield Message("The extractor is beyond the data: {why}.", why=why)
    if plant.why_bounded:
        yield Message(
            "The separator is beyond the data ({why}), so what is left is bounded: from nothing to {most} of the "
            "loading.",
            why=plant.why_bounded,
            most="all" if share >= 1 else f"{100 * share:.2g}%",
        )
    if not plant.has_separator:
        yield NO_SEPARATOR
    if plant.saturation == 1:
        yield SATURATED


def _search(fit: Fit, x_cosolvent: Typed | None, extrapolate: bool, units: Units) -> Search:
    # The answer always carries its range, so it may reach as far as that range has a meaning.
    return co2_search(fit, x_cosolvent, extrapolate or fit.uses_prior, units)


def extraction(
    fit: Fit,
    T: Typed,
    P: Typed,
    production: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    saturation: Typed = 1.0,
    *,
    x_cosolvent: Typed | None = None,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> Extraction:
    """Size an extraction: CO2 flow = production / (saturation × solubility − what is left after the separator).

    In a separator beyond the data, the residual loading is bounded.

    Args:
        fit: Any fit in CO2, or a library solute. It needs the solute's molar mass, unless its data are by mass.
        T: The extractor's temperature in K.
        P: The extractor's pressure in bar.
        production: The solute to be recovered, in kg/h.
        T_separator: The separator's temperature in K. With no separator, all of the solute drops out.
        P_separator: The separator's pressure in bar.
        saturation: The loading of the CO2 that leaves the extractor, as a fraction of the solubility.
        x_cosolvent: The cosolvent's mole fraction, where it varies in the data.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, MPa, g/kg, t/h'.

    Returns:
        `co2_flow` and its 95% range, `low` and `high`, in kg/h; `co2_per_kg`; `loading` and `left` in g per kg of CO2;
        and a `note`. Where `too_wide` is true, there is also an ExtrapolationWarning.

    >>> plant = xlsolub.extraction(xlsolub.fit(xlsolub.example()), 50, 24, 0.1, 40, 6, units="C, MPa")
    >>> plant.low < plant.co2_flow < plant.high
    True
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = _search(fit, x_cosolvent, extrapolate, asked)
        states = search.checked(T=asked.read("T", T), P=asked.read("P", P))
        plant = _plant(search, production, T_separator, P_separator, saturation)
        loadings = plant.loadings(states)
        loading, left = float(loadings[0][0]), plant.left[0]
        if left >= loading:
            raise NoSolutionError(
                f"Nothing drops out: the CO2 leaves the extractor with {GRAMS_PER_KG * loading:.3g} g/kg, and in the "
                f"separator can hold {'about ' if plant.why_bounded else ''}{GRAMS_PER_KG * left:.3g}."
            )
        before, after = float(states["P"][0]), asked.read_optional("P_separator", P_separator)
        if after and after > before * _SAME_PRESSURE:
            raise InputError(
                Message(
                    "The separator's {after:.5g} is above the extractor's {before:.5g}. Are both in one unit?",
                    after=Pressure(after),
                    before=Pressure(before),
                )
            )
        flow, low, high = (float(values[0]) for values in plant.flows(loadings))
        # An end of the solubility's interval that is no possible solubility leaves that side open.
        low, high = 0.0 if math.isnan(low) else low, math.inf if math.isnan(high) else high
        solubility = float(asked.solubility(fit.solubility_at(states), states)[0])
    messages = list(_messages(plant, states, loading, high))
    note, too_wide = asked.render(joined(*messages)), TOO_WIDE in messages
    if too_wide:
        warnings.warn(note, ExtrapolationWarning, stacklevel=2)
    carried, kept, least, most = (GRAMS_PER_KG * value for value in (loading, *plant.left))
    per_product = 1 / (loading - left)
    return Extraction(solubility, carried, kept, least, most, per_product, flow, low, high, note, too_wide)


def flow_curves(
    fit: Fit,
    production: Typed,
    T_separator: Typed | None = None,
    P_separator: Typed | None = None,
    saturation: Typed = 1.0,
    *,
    x_cosolvent: Typed | None = None,
    units: UnitsLike = None,
) -> list[FlowCurve]:
    """The flow of `extraction` over the measured pressures, for each measured isotherm."""
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = _search(fit, x_cosolvent, False, asked)
        plant = _plant(search, production, T_separator, P_separator, saturation)
        T, P = fit.domain.isotherm_T, np.linspace(*reach(fit)["P"], _CURVE_POINTS)
        query = search.query(T=T[:, None], P=P)
        flows = np.array(plant.flows(plant.loadings(query.states)))
    flows[~np.isfinite(flows + search.ln_of(query))] = np.nan
    each = flows.reshape(3, len(T), -1).swapaxes(0, 1)
    return [
        FlowCurve(asked.show("T", one), asked.show("P", P), *rows) for one, rows in zip(T.tolist(), each, strict=True)
    ]
