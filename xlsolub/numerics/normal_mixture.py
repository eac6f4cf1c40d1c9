"""Weighted sums of normal distributions: their moments, quantiles and intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from xlsolub.dataset import Floats

_TAIL = 8.0  # standard deviations, beyond which nothing is left
_WIDTH_HALVINGS = 14  # of its logarithm
_MOST_STEPS, _SETTLED, _MET = 80, 1e-7, 1e-4  # towards a quantile; the last step; what is then left of its probability


@cache
def _normal_table() -> tuple[Floats, Floats]:
    z = np.linspace(-_TAIL, _TAIL, 4001)
    return z, np.array([math.erfc(-one / math.sqrt(2)) / 2 for one in z.tolist()])


def normal_cdf(z: Floats) -> Floats:
    """To a millionth. With a table, a first estimate need not wait for scipy to load."""
    return np.asarray(np.interp(z, *_normal_table()))


def _zero_of(rising: Callable[[Floats], Floats], low: Floats, high: Floats, halvings: int) -> Floats:
    """By bisection, and a straight line across the last bracket."""
    for _ in range(halvings):
        middle = (low + high) / 2
        short = rising(middle) < 0
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    under, over = rising(low), rising(high)
    return np.asarray(low + (high - low) * np.clip(-under / np.maximum(over - under, 1e-300), 0, 1))


@dataclass(frozen=True, eq=False)
class NormalMixture:
    """A mixture at each of some states. Arrays have a row a class, and a column a state or one for all."""

    weights: Floats  # each column adds up to 1
    means: Floats
    variances: Floats

    @property
    def mean(self) -> Floats:
        return np.asarray((self.weights * self.means).sum(axis=0))

    @property
    def variance(self) -> Floats:
        return np.asarray((self.weights * (self.variances + np.square(self.means - self.mean))).sum(axis=0))

    @property
    def _deviations(self) -> Floats:
        """Never 0, so that a class which is known exactly is a step."""
        return np.asarray(np.sqrt(np.maximum(self.variances, 1e-200)))

    def quantile(self, probability: float) -> Floats:
        """The value that so much of the mixture lies below; 0.5 gives the median."""
        weights, means, sizes = np.broadcast_arrays(self.weights, self.means, self._deviations)
        z = NormalDist().inv_cdf(probability)
        # It lies among the classes' own quantiles. Newton's method finds it, or bisection where a step goes astray.
        own = means + z * sizes
        low, high, found = own.min(axis=0), own.max(axis=0), (weights * own).sum(axis=0)
        last, open_ = high - low, np.arange(len(found))
        for _ in range(_MOST_STEPS):
            value, size, weight = found[open_], sizes[:, open_], weights[:, open_]
            scores = np.clip((value - means[:, open_]) / size, -_TAIL, _TAIL)
            excess = (weight * normal_cdf(scores)).sum(axis=0) - probability
            slope = (weight * np.exp(-scores * scores / 2) / size).sum(axis=0) / math.sqrt(2 * math.pi)
            low, high = np.where(excess < 0, value, low), np.where(excess < 0, high, value)
            step = -excess / slope
            sound = (low <= value + step) & (value + step <= high) & (np.abs(step) <= last / 2)
            sound &= (np.abs(step) > _SETTLED) | (np.abs(excess) < _MET)
            step = np.where(sound, step, (low + high) / 2 - value)
            found[open_] = value + step
            moving = np.abs(step) > _SETTLED
            low, high, last, open_ = low[moving], high[moving], np.abs(step[moving]), open_[moving]
            if not len(open_):
                break
        return np.asarray(found)

    def half_width(self, level: float, centre: Floats | None = None) -> Floats:
        """The h for which centre ± h holds `level` of the mixture. The centre is the mean, unless it is given."""
        offsets, sizes = self.means - (self.mean if centre is None else centre), self._deviations

        def excess(ln_half: Floats) -> Floats:
            half = np.exp(ln_half)
            held = normal_cdf((half - offsets) / sizes) - normal_cdf((-half - offsets) / sizes)
            return np.asarray((self.weights * held).sum(axis=0) - level)

        low, high = np.log(level * sizes.min(axis=0)), np.log((np.abs(offsets) + _TAIL * sizes).max(axis=0))
        return np.exp(_zero_of(excess, low, high, _WIDTH_HALVINGS))


def mixture_covariance(weights: Floats, means: Floats, covariances: Floats) -> Floats:
    """Between states, from each class's weight, its row of means and its matrix."""
    offsets = means - weights @ means
    return np.asarray(np.tensordot(weights, covariances, 1) + (offsets.T * weights) @ offsets)
