"""How solubility in CO2 varies among solutes, and what some points of one solute then imply.

A data set is of one of some classes c, from smooth to rough and ordinary to odd. Given c, ln y is a Gaussian process:

    mean(x)    = f(x)·(m0 + z m1)                     z = 2 ln(Mw/250), and f holds the TERMS
    k_c(x, x') = f(x)' (λλ' + a_c² LL') f(x')         how level and slopes vary among solutes
               + b_c² exp(−g1 (u + u')) (1 + r) exp(−r)     what the terms miss, for a scaled distance r
               + σ_c² exp(−2 g2 u)                    scatter, for one and the same measurement

Each class is conditioned on the points, and weighed by how well it foresaw them. Nothing is optimised here.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned import read_constants
from xlsolub.numerics.gaussian_process import ClassMixture, Update
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.numerics.normal_mixture import mixture_covariance, normal_cdf

States: TypeAlias = Mapping[str, Floats]

# With u = ln(rho/700), v = (rho − 700)/300 and t = 16 (1 − 320/T), for kg/m³ and K.
TERMS = ("1", "u", "v", "t", "v^2", "u*t", "t^2")
DOMAIN = {"T": (285.0, 400.0), "rho": (100.0, 1100.0)}
TYPICAL_MW = 250.0
JITTER = 1e-6  # a variance that keeps every matrix definite
_MW_SPREAD = 0.9  # the standard deviation of z among the solutes, for one whose Mw is unknown


def terms(states: States) -> Floats:
    """The TERMS at each state, along a new last axis."""
    rho = states["rho"]
    u, v, t = np.log(rho / 700), (rho - 700) / 300, 16 * (1 - 320 / states["T"])
    return np.stack([np.ones_like(u), u, v, t, v * v, u * t, t * t], axis=-1)


def coordinates(states: States) -> Floats:
    """What distance is measured in, along a new last axis."""
    return np.stack([states["T"], states["rho"], np.log(states["P"])], axis=-1)


def size_of(Mw: float) -> float:
    return 2 * math.log(Mw / TYPICAL_MW)


@dataclass(frozen=True, eq=False)
class Prior:
    mean: Floats  # m0
    mean_per_size: Floats  # m1
    level: Floats  # λ
    root: Floats  # L
    lengths: Floats  # along the coordinates
    growth: Floats  # g1 and g2
    scales: Floats  # a row each for a, b and σ
    weights: Floats

    @classmethod
    def of(cls, constants: Mapping[str, object]) -> "Prior":
        return cls(*(np.array(constants[one.name], dtype=float) for one in fields(cls)))


@cache
def shipped_prior() -> Prior:
    return Prior.of(read_constants("co2/population.json"))


class Posterior:
    """The prior, given the mole fractions exp(ln_y) at some states; there may be none. Arrays have a row a class.

    `scatter` multiplies each point's standard deviation, where some are known to be better than others.
    """

    def __init__(
        self, prior: Prior, states: States, ln_y: Floats, Mw: float | None, scatter: Floats | float = 1.0
    ) -> None:
        self._prior, self._states = prior, states
        self._mean = prior.mean + size_of(Mw or TYPICAL_MW) * prior.mean_per_size
        common = np.column_stack([prior.level, prior.mean_per_size * (0.0 if Mw else _MW_SPREAD)])
        self._of_terms = common @ common.T + prior.scales[0, :, None, None] ** 2 * (prior.root @ prior.root.T)
        self._noise = self._class_scatter(states) * scatter**2
        covariances = self._kernel(states, states) + self._noise[:, :, None] * np.eye(len(ln_y))
        self._classes = ClassMixture(prior.weights, covariances, ln_y - terms(states) @ self._mean)
        self.weights = self._classes.weights

    def _roughness(self, states: States) -> Floats:
        return np.asarray((states["rho"] / 700) ** -self._prior.growth[0])

    def _class_scatter(self, states: States) -> Floats:
        sizes = np.outer(self._prior.scales[2], (states["rho"] / 700) ** -self._prior.growth[1])
        return np.asarray(sizes**2 + JITTER)

    def _kernel(self, one: States, other: States) -> Floats:
        here, there = (coordinates(states) / self._prior.lengths for states in (one, other))
        local = np.outer(self._roughness(one), self._roughness(other)) * matern32(distances(here, there))
        smooth = terms(one) @ self._of_terms @ terms(other).T
        return np.asarray(smooth + self._prior.scales[1, :, None, None] ** 2 * local)

    def _update(self, states: States) -> Update:
        return self._classes.at(self._kernel(states, self._states))

    def mean(self, states: States) -> Floats:
        return np.asarray(terms(states) @ self._mean + self.weights @ self._update(states).shift)

    def scatter(self, states: States) -> Floats:
        """The variance of a measurement about the true curve."""
        return np.asarray(self.weights @ self._class_scatter(states))

    def class_covariances(self, states: States) -> tuple[Floats, Floats, Floats]:
        """Each class's offset from the mean, its covariance between the states, and its scatter."""
        update = self._update(states)
        offsets = update.shift - self.weights @ update.shift
        return offsets, update.covariance(self._kernel(states, states)), self._class_scatter(states)

    def covariance(self, states: States) -> Floats:
        """Of the true ln y between the states."""
        offsets, shared, _ = self.class_covariances(states)
        return mixture_covariance(self.weights, offsets, shared)

    def half_width(self, states: States, level: float, centre: Floats | None = None, extra: float = 0.0) -> Floats:
        """How far a new measurement's ln y may lie from `centre`, or else the mean, with some `extra` variance."""
        f = terms(states)
        local = np.outer(self._prior.scales[1], self._roughness(states)) ** 2
        variance, scatter = ((f @ self._of_terms) * f).sum(axis=-1) + local, self._class_scatter(states) + extra
        found = self._classes.predict(self._kernel(states, self._states), f @ self._mean, variance, scatter)
        return found.half_width(level, centre)

    @property
    def constants_used(self) -> float:
        """In effect: the trace of the matrix that turns the points into the fitted values."""
        return float(self.weights @ self._classes.constants_used(self._noise))

    @property
    def prior_p_value(self) -> float:
        """The share of all solutes whose points would lie further from the mean than these do."""
        count = self._noise.shape[1]
        # Wilson and Hilferty's cube root makes chi-squared nearly normal.
        spread = 2 / (9 * count)
        z = (np.cbrt(self._classes.chi_square / count) - 1 + spread) / math.sqrt(spread)
        return float(self._prior.weights @ normal_cdf(-z))
