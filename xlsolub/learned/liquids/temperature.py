"""One solute in pure solvents, at any temperature.

In solvent j, with u = `scaled_inverse_T`(T), the log of the mole ratio x/(1 − x) is a Gaussian process about

    level_j + (slope + slope_per_level × level_j) u + bend u²

The departures of the slope and of the bend are partly the solute's, and so shared by its solvents. The curve passes
through every measured point, so the learnt slope matters only where a solvent's own points leave it open.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from xlsolub.dataset import Floats, Ints, isotherm_labels
from xlsolub.learned import read_constants
from xlsolub.learned.liquids.shared import scaled_inverse_T
from xlsolub.numerics.gaussian_process import Conditioned, Update
from xlsolub.numerics.kernels import matern32

_ANY_LEVEL = 100.0  # a variance so wide that only the points set the level
_WIGGLE, _WIGGLE_LENGTH = 0.04, 0.25  # what a parabola misses, and its reach in u
_JITTER = 1e-9


@dataclass(frozen=True)
class Slopes:
    slope: float
    slope_per_level: float
    bend: float
    shared_variances: Sequence[float]  # squared scales of Student's t: of the slope and the bend, among solutes
    own_variances: Sequence[float]  # the same among one solute's solvents

    @classmethod
    def of(cls, constants: Mapping[str, Any]) -> "Slopes":
        return cls(**{name: value for name, value in constants.items() if name != "credit"})

    def rise(self, level: Floats, u: Floats) -> Floats:
        """The usual change in the log ratio from 25 °C, where it is `level`."""
        return (self.slope + self.slope_per_level * level) * u + self.bend * u**2

    def level(self, ln_ratio: Floats, u: Floats) -> Floats:
        """The inverse: the usual log ratio at 25 °C, from that at u."""
        return (ln_ratio - self.slope * u - self.bend * u**2) / (1 + self.slope_per_level * u)


@cache
def slopes() -> Slopes:
    return Slopes.of(read_constants("liquids/temperature.json"))


def ln_ratio_of(x: Floats) -> Floats:
    return np.asarray(np.log(x) - np.log1p(-x))


def fraction_of(ln_ratio: Floats) -> Floats:
    return np.asarray(np.exp(-np.logaddexp(0, -ln_ratio)))


class PureCurves:
    """The curves of one solute, from (T in K, mole fraction) in each of its solvents, which are numbered from 0."""

    def __init__(self, series: Sequence[tuple[Floats, Floats]], prior: Slopes | None = None) -> None:
        self.prior = prior or slopes()
        self.temperatures: list[Floats] = []
        values = []
        for T, x in series:
            labels = isotherm_labels(T)
            counts = np.bincount(labels)
            self.temperatures.append(np.bincount(labels, T) / counts)
            values.append(np.bincount(labels, ln_ratio_of(x)) / counts)
        pairs = zip(values, self.temperatures, strict=True)
        self._levels = np.array([self.prior.level(own, scaled_inverse_T(T)).mean() for own, T in pairs])
        self._solvent = np.repeat(np.arange(len(series)), [len(own) for own in values])
        self._u = scaled_inverse_T(np.concatenate(self.temperatures))
        kernel = self._kernel(self._solvent, self._u, self._solvent, self._u)
        residuals = np.concatenate(values) - self._usual(self._solvent, self._u)
        self._process = Conditioned(kernel + _JITTER * np.eye(len(kernel)), residuals)

    def _usual(self, solvent: Ints, u: Floats) -> Floats:
        return np.asarray(self._levels[solvent] + self.prior.rise(self._levels[solvent], u))

    def _between(self, same: Floats | bool, u: Floats, other: Floats) -> Floats:
        product = u * other
        shared, own = (a * product + b * product**2 for a, b in (self.prior.shared_variances, self.prior.own_variances))
        return np.asarray(shared + same * (_ANY_LEVEL + own + _WIGGLE**2 * matern32((u - other) / _WIGGLE_LENGTH)))

    def _kernel(self, solvent: Ints, u: Floats, other_solvent: Ints, other_u: Floats) -> Floats:
        return self._between(solvent[:, None] == other_solvent, u[:, None], other_u)

    def _update(self, solvent: Ints, u: Floats) -> Update:
        return self._process.at(self._kernel(solvent, u, self._solvent, self._u))

    def at(self, solvent: Ints, T: Floats) -> tuple[Floats, Floats]:
        """The log ratio in each numbered solvent at its T, and its variance, less a new measurement's scatter."""
        u = scaled_inverse_T(T)
        update = self._update(solvent, u)
        return self._usual(solvent, u) + update.shift, update.variance(self._between(True, u, u))

    def covariance(self, solvent: Ints, T: Floats, other_solvent: Ints, other_T: Floats) -> Floats:
        """Of the log ratios, between each of some states and each of others."""
        one, other = (solvent, scaled_inverse_T(T)), (other_solvent, scaled_inverse_T(other_T))
        return self._update(*one).covariance(self._kernel(*one, *other), self._update(*other))
