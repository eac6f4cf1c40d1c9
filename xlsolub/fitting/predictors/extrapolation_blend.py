"""Beyond the measured range, a fit to many points gives way to the population model, which is tamer there."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.monotone import MonotoneExtrapolator, Surface, chosen, outside, smooth_step
from xlsolub.fitting.predictors.population import PopulationPosterior
from xlsolub.learned.co2.population import Prior
from xlsolub.models.model import States

# Half of the fit's share is gone at the first distance from the data, and the rest at the second; in K and kg/m³.
# Between them the two are averaged, which predicts better than either.
_REACHES = ((8.0, 220.0), (70.0, 450.0))
_UNDETERMINED_REACH = 0.05  # the share of those for a fit that the data do not determine
_LARGEST_LEAD = 1.0  # in ln y; no more of the fit's difference from the population model is carried outwards


class ExtrapolationBlend:
    """A fit's own ln y and half-width within the measured range, and their continuation beyond it."""

    def __init__(
        self, fit: Fit, ln_y: Surface, half_width: Callable[[States, float], Floats], prior: Prior | None = None
    ) -> None:
        self._fit, self._own_ln_y, self._own_half_width, self._prior = fit, ln_y, half_width, prior
        self._monotone = MonotoneExtrapolator(fit.points, ln_y, self._mixed)

    @cached_property
    def _population(self) -> PopulationPosterior:
        points = self._fit.points
        if points.medium.composition_varies:  # other solutes say nothing of a cosolvent, so its effect is taken out
            effect = self._own_ln_y(points.states) - self._own_ln_y(self._monotone.steady(points.states))
            points = replace(points, states={**points.states, "ln_measured": points.ln_measured - effect})
        return PopulationPosterior(points, self._fit.solute.Mw, self._prior, by_size=True)

    def _own_share(self, states: States) -> Floats:
        T, rho = self._monotone.nearest(states)
        distances = np.array([np.hypot((states["T"] - T) / K, (states["rho"] - rho) / dense) for K, dense in _REACHES])
        gone = smooth_step(distances if self._fit.determined else distances / _UNDETERMINED_REACH)
        return np.asarray(1 - gone.mean(axis=0))

    def _mixed(self, states: States) -> Floats:
        ln_y, share = self._population.ln_y(states), self._own_share(states)
        if (near := share > 0).any():
            with np.errstate(all="ignore"):
                lead = np.nan_to_num(self._own_ln_y(chosen(states, near)) - ln_y[near])
            ln_y[near] += share[near] * np.clip(lead, -_LARGEST_LEAD, _LARGEST_LEAD)
        return ln_y

    def ln_y(self, states: States) -> Floats:
        return self._monotone.ln_y(states)

    def half_width(self, states: States, level: float) -> Floats:
        """It moves from the fit's own to the population model's, and is never less than at the edge of the data."""
        half = self._own_half_width(states, level)
        beyond = outside(self._monotone.limits, states)
        if beyond.any():
            far = chosen(states, beyond)
            of_population = self._population.half_width(far, level, self.ln_y(self._monotone.steady(far)))
            of_population = np.fmax(of_population, self._own_half_width(self._monotone.edge(far), level))
            if self._fit.points.medium.composition_varies:  # pure CO2 is no ground for a narrower one
                of_population = np.fmax(of_population, half[beyond])
            # The fit's own interval holds well near the data, so it gives way later than its value does.
            share = np.where(np.isfinite(half[beyond]), 1 - (1 - self._own_share(far)) ** 2, 0.0)
            # Precisions are averaged, since the mean of two predictions misses by less than the worse of them.
            half[beyond] = (np.nan_to_num(share / half[beyond] ** 2) + (1 - share) / of_population**2) ** -0.5
        return half
