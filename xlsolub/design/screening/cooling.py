"""Cooling a saturated solution in one solvent, or in one measured mixture."""

import math

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP
from xlsolub.design.screening.measured import Screen
from xlsolub.design.screening.route import (
    LEAST_LITRES,
    LEAST_YIELD,
    Route,
    avoided_in,
    coldest,
    dissolved,
    form_remarks,
    hottest,
    yield_and_litres,
)
from xlsolub.design.screening.series import SolventSeries
from xlsolub.learned.liquids.shared import normal_multiple
from xlsolub.messages import Message

_FALL = np.array([1.0, -1.0])
_DILUTED = Message("Started cooler, with more solvent, so that the slurry can be stirred.")
_NO_RANGE = Message("No range of temperature is left to cool over.")


def cooled(
    screen: Screen,
    one: SolventSeries,
    name: str,
    hot: float,
    cold: float,
    level: float,
    *remarks: Message | None,
    ratio: float | None = None,
) -> Route:
    """From a saturated solution, or else from one of this log `ratio`."""
    (start, end), covariance = screen.ratios(one, hot, cold)
    covariance = covariance + screen.scatter(one) * np.eye(2)
    if ratio is not None:
        start, covariance = ratio, np.diag([0.0, covariance[1, 1]])
    steps = normal_multiple(level) * np.array([0.0, -1.0, 1.0])
    starts, ln_left = (
        start + steps * np.sqrt(covariance[0, 0]),
        end - start - steps * np.sqrt(_FALL @ covariance @ _FALL),
    )
    # A bound rules out a part of the interval, which a normal distribution only approximates.
    if ratio is None and (limit := one.limit_at(hot)):
        starts = np.clip(starts, limit.low, limit.high)
    yields, litres = yield_and_litres(ln_left, dissolved(screen, one, starts))
    assumed = one.assumption_at(hot if ratio is None else cold, cold)
    remarks = (assumed, *remarks, *form_remarks(screen, one, hot, cold))
    return Route(
        name, one.name, "", 0.0, hot, cold, yields, litres, remarks, avoided_in(one), is_estimate=bool(assumed)
    )


def _stirrable_start(screen: Screen, one: SolventSeries, hot: float, cold: float) -> float | None:
    """The hottest start, by whole kelvins, from which the crystals have enough solvent."""
    T = hot - np.arange(1, math.floor(hot - cold))
    held = dissolved(screen, one, screen.ratios(one, cold, *T)[0])
    enough = np.flatnonzero((held[1:] - held[0]) * LEAST_LITRES <= 1)
    return float(T[enough[0]]) if len(enough) else None


def cooling_routes(screen: Screen, one: SolventSeries, T_hot: float, T_cold: float, level: float) -> list[Route]:
    """Over the range, as far as the solvent and the solid allow. If that is too thick to stir, also a thinner one."""
    (hot, above), (cold, below) = hottest(screen, one, T_hot), coldest(screen, one, T_cold)
    name = f"Cool {screen.label(one)}"
    if hot - cold < ISOTHERM_GAP:
        unknown = np.full(3, np.nan)
        return [Route(name, one.name, "", 0.0, hot, hot, unknown, unknown, (above, below, _NO_RANGE), avoided_in(one))]
    found = [cooled(screen, one, name, hot, cold, level, above, below)]
    if found[0].is_thick and not found[0].avoided and (start := _stirrable_start(screen, one, hot, cold)):
        thinner = cooled(screen, one, f"{name}, diluted", start, cold, level, _DILUTED, below)
        found += [thinner] if thinner.yields[0] >= LEAST_YIELD else []
    return found
