"""Where to measure next."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import required_number
from xlsolub.dataset import Floats
from xlsolub.design.answer import Answer, Row, state_row
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.monotone import chosen, outside
from xlsolub.fitting.predictors.population import PopulationPosterior, beyond_domain
from xlsolub.fitting.states import make_query, query_like
from xlsolub.learned.co2.planning import ExperimentDesign
from xlsolub.learned.co2.population import DOMAIN, Posterior, Prior, shipped_prior
from xlsolub.messages import Message
from xlsolub.models.model import States
from xlsolub.properties import co2
from xlsolub.units import Typed, Units, UnitsLike, make_units, units_for

_STEPS = {1: 41, 2: 17, 3: 8}  # along each variable, by their number
_MOST_PLANNED = 60
_FEWEST_ISOTHERMS, _POINTS_PER_ISOTHERM, _PRESSURES = 3, 6, 16  # of the candidates
_TARGETS = (5, 12)  # temperatures and pressures over which the interval is judged
_ROUND_STEPS = (1, 2, 5, 10)
_SAME_ISOTHERM = 0.3  # of the step between isotherms; a measured one this near takes the place of a new one
_ZERO_CELSIUS = 273.15
_TYPED_DIGITS = 5  # a limit with more was calculated, and is rounded inwards


@dataclass(frozen=True)
class NextMeasurement(Answer):
    state: dict[str, float]
    narrowing: float  # per cent, of the interval's root-mean-square width over the measured range

    TITLE = "Measure next"

    def rows(self) -> list[Row]:
        where = [state_row(name, value) for name, value in self.state.items()]
        return [*where, Row("narrowing", "Narrows the intervals by", unit="%").filled(self)]


def _can_be_planned(fit: Fit) -> bool:
    """The population model, on which a plan rests, knows only T and density."""
    return "density" in fit.domain.medium.families


def _supported(fit: Fit, given: Mapping[str, ArrayLike]) -> States:
    query = query_like(fit.domain, given)
    usable = ~np.isnan(fit.solubility_at(query.states))
    usable[[*query.faults, *fit.validity(query.states)]] = False
    return chosen(query.states, usable)


def _share_explained(fit: Fit, states: States, count: int) -> Floats:
    """For each state, the share of the variance at the first `count` states that a point there would remove."""
    with np.errstate(all="ignore"):
        shared, scatter = fit.covariance(states)
        variance = np.diag(shared) + scatter
        return np.asarray(np.square(shared[:count]).sum(axis=0) / variance / variance[:count].sum())


def _settable(fit: Fit, name: str, value: float, steps: int) -> float:
    """The nearest value in the measured range that is round in °C or bar, so that it is one state in any units."""
    zero = _ZERO_CELSIUS if name == "T" else 0.0
    shown, (low, high) = value - zero, (end - zero for end in fit.range[name])
    step = 10.0 ** math.floor(math.log10((high - low) / (steps - 1)) + 1e-9)
    if shown in (low, high):
        if math.isclose(shown, float(f"{shown:.4g}")):
            return value
        step /= 10
    multiple = np.clip(round(shown / step), math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9))
    return round(float(multiple * step + zero), 10)


def next_measurement(fit: Fit, *, units: UnitsLike = None) -> NextMeasurement:
    """The state, within the measured range, where one more point would narrow the intervals most.

    For several states, or beyond the measured range, see `plan_measurements`.

    Args:
        fit: Any fit.
        units: Other units for the state, such as 'C, MPa'.

    Returns:
        The `state`, in K, bar and fractions, and the `narrowing` in per cent.

    >>> list(xlsolub.next_measurement(xlsolub.fit(xlsolub.example())).state)
    ['T', 'P']
    """
    domain = fit.domain
    free = domain.medium.free
    moving = [name for name in free if domain.varies(name)]
    if not moving:
        advice = " SOLUB_PLAN chooses states within your limits." if _can_be_planned(fit) else ""
        raise NotApplicableError(f"All of the points are at one state, so any other state will do.{advice}")
    lines = {name: np.linspace(*fit.range[name], _STEPS[len(moving)] if name in moving else 1) for name in free}
    if "T" in moving and not fit.determined:
        lines["T"] = domain.isotherm_T[: _STEPS[len(moving)]]
    grid = {name: axis.ravel() for name, axis in zip(free, np.meshgrid(*lines.values()), strict=True)}
    states = _supported(fit, grid)
    count = len(states[free[0]])
    gain = _share_explained(fit, states, count)
    if not (gain > 0).any():
        raise NotApplicableError(f"No measurement would narrow the interval of {fit.name} here.")
    best, shown = int(np.nanargmax(gain)), units_for(fit, units)
    state = {name: float(states[name][best]) for name in free}
    settable = state | {name: _settable(fit, name, state[name], _STEPS[len(moving)]) for name in moving}
    if settable != state and len((near := _supported(fit, settable))[free[0]]):
        both = {name: np.append(values, near[name]) for name, values in states.items()}
        state, gain, best = settable, _share_explained(fit, both, count), count
    narrowing = 100 * (1 - np.sqrt(1 - gain[best]))
    return NextMeasurement({name: shown.show(name, value) for name, value in state.items()}, float(narrowing))


class Planned(NamedTuple):
    T: float
    P: float
    factor: float  # once this is measured too, the 95% interval to expect is this factor either way

    @property
    def state(self) -> dict[str, float]:
        return {"T": self.T, "P": self.P}


PLAN_COLUMNS = (
    state_row("T"),
    state_row("P"),
    Row("factor", "95% interval afterwards: times or over", title="95% interval afterwards, as a factor"),
)


def _settings(low: float, high: float, count: int, spread: Floats) -> Floats:
    """Round numbers near those of `spread`, with a step that gives about `count` of them; and the limits."""
    if low == high:
        return np.array([low])
    decade = 10 ** math.floor(math.log10((high - low) / count))
    step = decade * max(size for size in _ROUND_STEPS if decade * size <= (high - low) / count * (1 + 1e-9))
    typed = [float(f"{end:.{_TYPED_DIGITS}g}") for end in (low, high)]
    first = typed[0] if math.isclose(typed[0], low) else math.ceil(low / decade) * decade
    last = typed[1] if math.isclose(typed[1], high) else math.floor(high / decade) * decade
    inner = np.round(spread / step) * step
    return np.unique([first, *inner[(inner > first + step / 2) & (inner < last - step / 2)].round(10), last])


def _candidates(n: int, T: Floats, P: Floats, measured_T: Floats, units: Units) -> States:
    """States that an operator would set, in their own units, on few isotherms; measured ones are used again."""
    count = max(_FEWEST_ISOTHERMS, math.ceil(n / _POINTS_PER_ISOTHERM) + 1)
    # Someone who types 308.15 K has a thermostat in °C.
    zero = _ZERO_CELSIUS if units.T.is_standard and np.allclose(T % 1, 0.15) else 0.0
    coldest, hottest = units.show("T", T) - zero
    shown = _settings(coldest, hottest, 2 * count - 2, np.linspace(coldest, hottest, count))
    isotherms = units.T.to_standard(np.round(shown + zero, 10))
    for known in measured_T[(measured_T >= T[0]) & (measured_T <= T[1])].round(2):
        nearest = np.abs(isotherms - known).argmin()
        if abs(isotherms[nearest] - known) <= _SAME_ISOTHERM * np.ptp(T) / (count - 1):
            isotherms[nearest] = known
    lowest, highest = units.show("P", P)
    pressures = _settings(lowest, highest, _PRESSURES, units.show("P", np.geomspace(P[0], P[1], _PRESSURES)))
    return _usable(isotherms, units.P.to_standard(pressures))


def _usable(T: Floats, P: Floats) -> States:
    """Each pressure on each isotherm, less the states beyond the population model's domain."""
    T, P = (axis.ravel() for axis in np.meshgrid(np.unique(T), np.unique(P), indexing="ij"))
    states = {"T": T, "P": P, "rho": co2.density(T, P)}
    return chosen(states, np.isfinite(states["rho"]) & ~outside(DOMAIN, states))


def _limits(units: Units, name: str, least: Typed, most: Typed) -> Floats:
    low, high = units.read(f"{name}_min", least), units.read(f"{name}_max", most)
    if low > high:
        raise InputError(f"{name}_min, {units.show(name, low):g}, is above {name}_max, {units.show(name, high):g}.")
    return np.array([low, high])


def _knowledge(fit: Fit | None, prior: Prior) -> tuple[Posterior, Floats]:
    """What is known so far, and on which isotherms. Constants from elsewhere say nothing of this laboratory."""
    if fit is None or fit.measured is None:
        nothing = dict.fromkeys(("T", "P", "rho"), np.empty(0))
        return Posterior(prior, nothing, np.empty(0), None if fit is None else fit.solute.Mw), np.empty(0)
    if not _can_be_planned(fit):
        raise NotApplicableError(
            "A plan in T and P needs data in CO2 of one composition. For these data, ask for the next measurement."
        )
    return PopulationPosterior(fit.measured, fit.solute.Mw, prior).posterior, fit.domain.isotherm_T


def make_plan(n: int, T: Floats, P: Floats, fit: Fit | None, units: Units, prior: Prior) -> list[Planned]:
    """As `plan_measurements`, for checked limits in K and bar."""
    posterior, measured_T = _knowledge(fit, prior)
    corners = make_query({"T": T, "P": P[::-1]}).checked().states  # the densest, then the thinnest
    if too_far := beyond_domain({"T": DOMAIN["T"]}, corners):
        raise NotApplicableError(Message("No plan can be made: {why}.", why=too_far[min(too_far)]))
    candidates = _candidates(n, T, P, measured_T, units)
    targets = _usable(np.linspace(T[0], T[1], _TARGETS[0]), np.linspace(P[0], P[1], _TARGETS[1]))
    if not (len(candidates["T"]) and len(targets["T"])):
        why = next(iter(beyond_domain(DOMAIN, corners).values()))
        raise NotApplicableError(
            Message("No plan can be made: {why}. Are the pressures in {unit}?", why=why, unit=units.name("P"))
        )
    design = ExperimentDesign(posterior, candidates, targets)
    order = sorted(design.choose(n))
    shown = ([round(units.show(name, float(value)), 8) for value in candidates[name][order]] for name in ("T", "P"))
    return list(map(Planned, *shown, map(math.exp, design.half_widths(order, 0.95))))


def plan_measurements(
    n: int, T_min: Typed, T_max: Typed, P_min: Typed, P_max: Typed, fit: Fit | None = None, *, units: UnitsLike = None
) -> list[Planned]:
    """The n states in CO2, within the limits, that together narrow the population model's interval there most.

    Args:
        n: How many states to plan.
        T_min: The lowest temperature allowed, in K.
        T_max: The highest, in K.
        P_min: The lowest pressure allowed, in bar.
        P_max: The highest, in bar.
        fit: A fit to the points measured so far, if any.
        units: Other units for the limits and the states, such as 'C, MPa'.

    Returns:
        States in round numbers, by rising T and then P. Each has `T`, `P` and `factor`: with that and the earlier ones
        measured, expect a 95% interval of a factor of `factor` either way.

    >>> [(one.T, one.P) for one in xlsolub.plan_measurements(4, 40, 60, 10, 30, units="C, MPa")]
    [(40.0, ...), (60.0, ...)]
    """
    count = required_number("n", n)
    if not (count.is_integer() and 1 <= count <= _MOST_PLANNED):
        raise InputError(f"n is {count:g}; give a whole number of states from 1 to {_MOST_PLANNED}.")
    if not isinstance(fit, Fit | None):
        raise InputError("fit must be a fit to the points so far, such as xlsolub.fit(data), or None.")
    with (make_units(units) if fit is None else units_for(fit, units)).of_states.rendering_errors() as asked:
        limits = _limits(asked, "T", T_min, T_max), _limits(asked, "P", P_min, P_max)
        return make_plan(int(count), *limits, fit, asked, shipped_prior())
