"""The population model in CO2: a few points of one solute, completed by what other solutes have in common."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import Floats, Ints
from xlsolub.errors import NotApplicableError, counted
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.monotone import Limits, MonotoneExtrapolator, domain_for, into_domain, outside
from xlsolub.fitting.states import measured_range
from xlsolub.learned.co2.population import DOMAIN, TYPICAL_MW, Posterior, Prior, shipped_prior
from xlsolub.media.variables import VARIABLES
from xlsolub.messages import (
    Message,
    Severity,
    Span,
    at_least,
)
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute
from xlsolub.units import STANDARD, Units

POPULATION = "population"
FEWEST_FOR_BLEND = 7  # distinct states
FEWEST_FOR_ANY_FIT = 4  # points
_MOST_CONDITIONED = 150  # points; more are averaged with their neighbours
_STATES_AT_ONCE = 2000
_UNLIKE = 0.06  # a p-value; about 3% of sound sets lie below it, and most with a tenfold slip
_ERROR_BEYOND = 0.7  # the share of the change beyond the domain that is added to the interval


def suits_by_default(points: Points) -> bool:
    """Where the blend has too little to go on. Points beyond the domain stay with the blend, if it takes them."""
    few = points.n_states < FEWEST_FOR_BLEND or points.n_isotherms == 1
    return few and (len(points) < FEWEST_FOR_ANY_FIT or not outside(DOMAIN, points.states).any())


def beyond_domain(domain: Limits, states: States) -> dict[int, Message]:
    """For each state that is too far from all that was ever measured, by index, a clause that says how."""
    found: dict[int, Message] = {}
    if not outside(domain, states).any():
        return found
    for name, (low, high) in domain.items():
        variable = VARIABLES[name]
        span = Span(variable.quantity, low, high)
        for index in np.flatnonzero(outside({name: (low, high)}, states)).tolist():
            if index not in found:
                found[index] = Message(
                    "{symbol} = {value:.5g} is beyond the {span:.4g} in which other solutes can guide an estimate",
                    severity=Severity.REFUSED,
                    symbol=variable.symbol,
                    value=variable.quantity(states[name][index]),
                    span=span,
                )
    return found


def too_far(fit: Fit, states: States) -> dict[int, Message]:
    """The states at which no estimate should be shown, though the fit might calculate one."""
    found = beyond_domain(domain_for(fit.range), states) if "rho" in fit.range else {}
    return found | at_least(Severity.REFUSED, fit.validity(states))


class PopulationPosterior:
    """What other solutes say of some points: the posterior, on the data's own basis and at any state.

    The level is judged by mass, as if of a typical solute, so that an oil's answers do not hang on a guessed Mw.
    With `by_size`, a known Mw steers the slopes too, which pays only beyond the data.
    """

    def __init__(self, points: Points, Mw: float | None, prior: Prior | None = None, by_size: bool = False) -> None:
        self.domain = domain_for(measured_range(points))
        size = Mw if by_size else None
        per_mole = co2.MW if points.data.lacks_mw else Mw
        self._shift = math.log(TYPICAL_MW / per_mole) if per_mole and not size else 0.0
        points = points.without_repeats
        group = neighbour_groups(points)
        states = {name: means_by_group(group, values) for name, values in points.states.items()}
        ln_y, scatter = states["ln_measured"] - self._shift, np.sqrt(means_by_group(group, points.weights**-2))
        self.posterior = Posterior(prior or shipped_prior(), states, ln_y, size, scatter)
        self.averaged_away = 0.0  # the variance of the points about their groups, which the posterior never saw
        if len(states["T"]) < len(points):
            residuals = points.ln_measured - self.ln_y(points.states)
            self.averaged_away = float(np.var(residuals - means_by_group(group, residuals)[group]))

    def ln_y(self, states: States) -> Floats:
        return in_batches(self.posterior.mean, states, _STATES_AT_ONCE) + self._shift

    def half_width(self, states: States, level: float, centre: Floats) -> Floats:
        """Of the interval about `centre`, which is wider the further that lies from the mean."""
        near, gain = into_domain(self.domain, states)
        near["centre"] = centre - gain - self._shift
        half = in_batches(
            lambda part: self.posterior.half_width(part, level, part["centre"], self.averaged_away),
            near,
            _STATES_AT_ONCE,
        )
        return np.asarray(half + _ERROR_BEYOND * np.abs(gain))


def neighbour_groups(points: Points, apart: Ints | int = 0) -> Ints:
    """Each point's group: its own, or for very many points a run of neighbours along an isotherm.

    Points whose numbers in `apart` differ are never in one group.
    """
    run = np.arange(len(points)) * _MOST_CONDITIONED // len(points)
    return np.unique(run + (points.isotherm + points.n_isotherms * apart) * _MOST_CONDITIONED, return_inverse=True)[1]


def means_by_group(group: Ints, values: Floats) -> Floats:
    return np.bincount(group, values) / np.bincount(group)


class Population(Fit):
    """It has no constants of its own: `params` lists its one member, as the blend's lists its several."""

    model, name = POPULATION, "the population model"
    uses_prior = True

    def __init__(self, points: Points, solute: Solute, options: Options, prior: Prior | None = None) -> None:
        self.points, self.solute, self.options, self._prior = points, solute, options, prior
        if found := beyond_domain(DOMAIN, points.states):
            place = points.places(np.arange(len(points)) == min(found))
            raise NotApplicableError(
                Message(
                    "In {place}, {why}, so the population model does not apply.", place=place, why=found[min(found)]
                )
            )
        self.population = PopulationPosterior(points, solute.Mw, prior)
        self._monotone = MonotoneExtrapolator(points, self.population.ln_y, self.population.ln_y)
        super().__init__(points, self.population.ln_y(points.states), self.population.posterior.constants_used)
        self.params = {POPULATION: 1.0}

    @property
    def description(self) -> str:
        return "the population model, which completes the points by what other solutes have in common"

    @property
    def used_options(self) -> set[str]:
        return super().used_options | {"weighted"}

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        return [("Member", "Mean weight"), *self.params.items()]

    def ln_predicted(self, states: States) -> Floats:
        return self._monotone.ln_y(states)

    def ln_half_width(self, states: States, level: float) -> Floats:
        return self.population.half_width(states, level, self.ln_predicted(states))

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        posterior = self.population.posterior
        return posterior.covariance(states), posterior.scatter(states) + self.population.averaged_away

    def validity(self, states: States) -> dict[int, Message]:
        return super().validity(states) | beyond_domain(self.population.domain, states)

    def solubility_at(self, states: States) -> Floats:
        return np.where(outside(self.population.domain, states), np.nan, super().solubility_at(states))

    @cached_property
    def _messages(self) -> list[Message]:
        points = self.points
        isotherms = "one isotherm" if points.n_isotherms == 1 else f"{points.n_isotherms} isotherms"
        found = [
            f"With {counted(points.n_states, 'measured state')} on {isotherms}, this "
            "estimate rests on how other solutes behave in CO2. Design with its interval."
        ]
        if self.population.posterior.prior_p_value < _UNLIKE:
            found.append(
                "These points are unlike those of other solutes, in level, slope or scatter, so neither the estimate "
                "nor its interval is sure. Check the values and their units."
            )
        if self.system.present:
            found.append("The other solutes were measured in pure CO2, and a cosolvent can change the slopes.")
        return list(map(Message, found))

    def refit(self, points: Points) -> Population:
        return Population(points, self.solute, self.options, self._prior)

    def _leave_out(self) -> Sequence[float]:
        return super()._leave_out() if self.points.n_states > 1 else (math.nan, math.nan)
