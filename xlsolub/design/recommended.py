"""What a report recommends before the user has asked anything: an extraction, or a crystallisation."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Interval, Role, Row, state_row
from xlsolub.design.crystal_balance import dilution, solute_ratio
from xlsolub.design.crystalliser import Crystalliser, crystalliser
from xlsolub.design.extraction import cheapest_conditions, plant
from xlsolub.design.extraction.assumptions import USUAL_SEPARATOR
from xlsolub.design.extraction.cheapest import CheapestConditions, cheapest
from xlsolub.design.extraction.costing import COST, balance_and_loop, with_range
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.outliers import design_answer
from xlsolub.design.screening.route import LEAST_LITRES, MOST_LITRES
from xlsolub.design.search import Search
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.liquids.mixture_fit import fractions
from xlsolub.messages import Message, Pressure, Temperature, joined
from xlsolub.units import Units

_MOST_COMPOSITIONS = 15
_AS_GOOD = 2.0  # points of yield, which are not worth more solvent
_SEPARATOR = Message(
    "The separator is assumed to be at {T:.5g} and {P:.4g}.",
    T=Temperature(USUAL_SEPARATOR["T"]),
    P=Pressure(USUAL_SEPARATOR["P"]),
)
HOW_CHOSEN = Message(
    f"Of the routes within the data, it has the least solvent among those whose 95% low yield is within {_AS_GOOD:g} "
    f"points of the best. Routes with {LEAST_LITRES:g} to {MOST_LITRES:g} L for each kg come first."
)
HOW_CHOSEN_WITHOUT_LITRES = Message(
    f"Of the routes within the data, it has the least antisolvent among those whose 95% low yield is within "
    f"{_AS_GOOD:g} points of the best. The litres are not known, so it may be too thick or too dilute."
)


@dataclass(frozen=True)
class RecommendedExtraction(Answer):
    """All is for one kg of product."""

    T: float
    P: float
    solubility: float
    solubility_low: float
    solubility_high: float
    co2: float
    co2_low: float
    co2_high: float
    pumping: float
    pumping_low: float
    pumping_high: float
    heating: float
    heating_low: float
    heating_high: float
    cooling: float
    cooling_low: float
    cooling_high: float
    cost: float
    cost_low: float
    cost_high: float
    bounded_by: str
    note: str
    is_within_data: bool

    TITLE = "Recommended conditions"
    ROWS = (
        state_row("T"),
        state_row("P"),
        Row("solubility", "Solubility there", quantity=SOLUBILITY, interval=Interval.of("solubility")),
        Row("co2", "CO2 per kg of product", Role.RESULT, unit="kg", interval=Interval.of("co2")),
        *(
            Row(key, f"{key.title()} per kg of product", Role.RESULT, unit="kWh", interval=Interval.of(key))
            for key in ("pumping", "heating", "cooling")
        ),
        COST,
        NOTE,
    )


def _cheapest_supported(fit: Fit, x_cosolvent: float | None, units: Units) -> CheapestConditions | None:
    """From few points, `cheapest_conditions` may choose an estimate. A recommendation stays in the data if it can."""
    T, P = (units.show(name, USUAL_SEPARATOR[name]) for name in "TP")
    with suppress(InputError):
        search = co2_search(fit, x_cosolvent, False, units.of_states)
        balance, loop = balance_and_loop(search, T, P, 1.0, {})
        return cheapest(balance, loop, dict.fromkeys("TP", (None, None)))
    return None


@design_answer()
def recommended_extraction(fit: Fit, *, x_cosolvent: float | None, units: Units) -> RecommendedExtraction:
    """The cheapest conditions within the measured T and P, with the usual separator, pump and prices."""
    T_separator, P_separator = (units.show(name, USUAL_SEPARATOR[name]) for name in "TP")
    try:
        best = _cheapest_supported(fit, x_cosolvent, units) or cheapest_conditions(
            fit, T_separator, P_separator, x_cosolvent=x_cosolvent, units=units
        )
    except NoSolutionError as error:
        raise NoSolutionError(joined(_SEPARATOR, error.message)) from None
    T, P = best.T, best.P
    found = plant(fit, T, P, "1 kg/h", T_separator, P_separator, x_cosolvent=x_cosolvent, units=units)
    states = Search(fit).query(T=units.read("T", T), P=units.read("P", P), x_cosolvent=x_cosolvent).states
    low, high = (float(units.solubility(end, states)[0]) for end in fit.bounds_at(states, 0.95))
    heater = units.read("power", found.heater)  # at 1 kg/h, a kW is a kWh for each kg
    amounts = {
        "co2": found.co2_per_kg,
        "pumping": units.read("power", found.pump),
        "heating": units.read("power", found.evaporator) + max(heater, 0),
        "cooling": units.read("power", found.condenser) - min(heater, 0),
        "cost": found.cost,
    }
    ranges = {name: end for key, value in amounts.items() for name, end in with_range(key, value, found).items()}
    note = f"{units.render(_SEPARATOR)} {found.note}"
    return RecommendedExtraction(
        T, P, found.solubility, low, high, **ranges, bounded_by=best.bounded_by, note=note,
        is_within_data=not fit.validity(states),
    )  # fmt: skip


class _Route(NamedTuple):
    start: dict[str, float]  # the fractions
    end: dict[str, float]
    low_yield: float  # roughly: the errors of its two ends are taken as independent
    litres: float  # for each kg of crystals; NaN if not known
    dilution: float

    @property
    def is_practical(self) -> bool:
        return not (self.litres < LEAST_LITRES or self.litres > MOST_LITRES)


def _routes(search: Search, refusals: list[Message]) -> Iterator[_Route]:
    """From each measured composition at the highest T, to each at the lowest."""
    fit = search.fit
    names = [name for name in fit.domain.medium.free if name != "T" and fit.domain.medium.composition_varies]
    every = np.unique(fractions(fit.domain.states), axis=0) if names else np.ones((1, 1))
    every = every[np.unique(np.linspace(0, len(every) - 1, _MOST_COMPOSITIONS).round().astype(int))]
    shares = dict(zip(names, every.T, strict=False))
    cold, hot = (search.query(T=T, **shares) for T in fit.range["T"])
    x_cold, x_hot = (np.exp(search.ln_of(one)) for one in (cold, hot))
    before, after = solute_ratio(fit, x_hot, hot.states), solute_ratio(fit, x_cold, cold.states)
    error_cold, error_hot = (fit.half_width(one.states) for one in (cold, hot))
    grams_per_litre = np.full(len(every), np.nan)
    with suppress(InputError):
        grams_per_litre = search.units.with_solubility("g/L solvent").solubility(x_hot, hot.states)
    states = [{name: values[[n]] for name, values in hot.states.items()} for n in range(len(every))]
    for i, j in product(range(len(every)), repeat=2):
        if not after[j] < before[i]:
            continue
        try:
            grown = dilution(fit, states[i], states[j])
        except NoSolutionError:
            continue
        except InputError as error:
            refusals.append(error.message)
            continue
        # An antisolvent must leave less in solution than cooling alone does.
        if (left := after[j] * grown / before[i]) < 1 and not after[j] * grown > after[i]:
            litres = 1e3 / grams_per_litre[i] / (1 - left)
            litres *= dilution(fit, states[i], states[j], "volume") if litres > 0 else 1
            low = 100 * (1 - left * np.exp(np.nan_to_num(np.hypot(error_hot[i], error_cold[j]))))
            start, end = ({name: float(values[n]) for name, values in shares.items()} for n in (i, j))
            yield _Route(start, end, float(low), float(litres), grown)


@design_answer()
def recommended_batch(fit: Fit, *, units: Units) -> Crystalliser:
    """A batch of one kg, between measured temperatures and compositions: see HOW_CHOSEN."""
    if "T" not in fit.range:
        raise NotApplicableError("These data have no temperature. Add a column for it, such as T (°C).")
    refusals: list[Message] = []
    with np.errstate(all="ignore"):
        routes = list(_routes(Search(fit, units=units), refusals))
    if not routes:
        advice = None if fit.domain.varies("T") else "For cooling, measure at a second temperature."
        raise NoSolutionError(joined("No route within the data gives crystals.", *refusals[:1], advice))
    routes = [one for one in routes if one.is_practical] or routes
    best = max(one.low_yield for one in routes)
    route = min(
        (one for one in routes if one.low_yield >= best - _AS_GOOD),
        key=lambda one: one.dilution if math.isnan(one.litres) else one.litres,
    )
    T_end, T_start = (units.show("T", T) for T in fit.range["T"])
    (f1, f2), (f1_end, f2_end) = ((one.get("f1"), one.get("f2")) for one in (route.start, route.end))
    batch = crystalliser(fit, T_start, T_end, f1, f1_end, f2_start=f2, f2_end=f2_end, units=units)
    only_cooling = [units.render(joined("Only cooling was considered.", refusal)) for refusal in refusals[:1]]
    return replace(batch, note=" ".join([*only_cooling, batch.note]))
