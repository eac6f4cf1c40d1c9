"""An equation's residuals over composition and temperature, as a Gaussian process.

Each composition has a level of its own, and a slope and a bend in T, all shared with the compositions near it. How
much of the residuals is level, how much slope and how much scatter differs a hundredfold among data sets. So several
kernels are tried, each with its scale and the equation's constants refitted, and weighted by restricted likelihood.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.statistics import LEAST_MEAN_SQUARE
from xlsolub.learned.liquids.shared import matern, squared_distances

# Compositions are compared by the square roots of their fractions, as a little of a solvent can change much.
_LEVEL_LENGTH, _SLOPE_LENGTH, _OWN_LENGTH = 0.6, 0.25, 0.03
_OWN_LEVEL = 0.01  # the variance that one composition shares with no other, over that of the level
_BEND, _BEND_LENGTH = 0.3, 0.7  # its variance over that of the slope, and its reach in `scaled_inverse_T`
_SLOPES = (0.1, 0.3, 1.0, 3.0)  # the slope's size, over that of the level
_SCATTERS = (0.05, 0.15)  # over that of the slope; small, so that what was measured is given back


class Features(NamedTuple):
    """A row for each state."""

    roots: Floats  # of the fractions
    scaled_inverse_T: Floats  # measured from the middle of the data
    trend: Floats  # how ln x moves with the equation's constants


def _kernels(one: Features, other: Features) -> tuple[Floats, Floats]:
    """Of the level, and of the change with T."""
    distance = np.sqrt(squared_distances(one.roots, other.roots))
    u, other_u = one.scaled_inverse_T[:, None], other.scaled_inverse_T
    in_T = u * other_u + _BEND * matern((u - other_u) / _BEND_LENGTH)
    level = matern(distance / _LEVEL_LENGTH) + _OWN_LEVEL * matern(distance / _OWN_LENGTH)
    return level, in_T * matern(distance / _SLOPE_LENGTH)


class _Candidate:
    """One kernel, by generalised least squares. `whiten` makes the points independent."""

    def __init__(self, slope: float, scatter: float, whiten: Floats, trend: Floats, residuals: Floats, spare: int):
        self.slope, self.scatter, self._whiten = slope, scatter, whiten
        self._basis, triangle = np.linalg.qr(whiten @ trend)
        self._inverse = np.linalg.inv(triangle)
        white = whiten @ residuals
        left = white - self._basis @ (self._basis.T @ white)
        self.constants, self.weights = self._inverse @ self._basis.T @ white, whiten.T @ left
        self.variance = max(float(left @ left) / spare, LEAST_MEAN_SQUARE)
        ln_volume = np.log(np.abs(np.diag(whiten))).sum() - np.log(np.abs(np.diag(triangle))).sum()
        self.ln_likelihood = ln_volume - spare / 2 * np.log(self.variance)

    def at(self, trend: Floats, level: Floats, in_T: Floats) -> tuple[Floats, Floats, Floats]:
        """The residual; and rows whose products are the covariance that the points take away, and the constants add."""
        kernel = level + self.slope * in_T
        explained = kernel @ self._whiten.T
        return (
            trend @ self.constants + kernel @ self.weights,
            explained,
            trend @ self._inverse - explained @ self._basis,
        )


class ResidualProcess:
    def __init__(self, places: Features, residuals: Floats, weights: Floats, spare: int, isotherms: int) -> None:
        """`spare` counts the points beyond those that the equation uses up."""
        self._places, self._candidates = places, []
        level, in_T = _kernels(places, places)
        # Only a third isotherm can tell scatter from a composition's own slope.
        for slope, ratio in product(_SLOPES, _SCATTERS if isotherms > 2 else _SCATTERS[:1]):
            scatter = (slope * ratio) ** 2
            whiten = np.linalg.inv(np.linalg.cholesky(level + slope**2 * in_T + np.diag(scatter / weights**2)))
            self._candidates.append(_Candidate(slope**2, scatter, whiten, places.trend, residuals, spare))
        ln_likelihoods = np.array([one.ln_likelihood for one in self._candidates])
        likelihoods = np.exp(ln_likelihoods - ln_likelihoods.max())
        self._shares = likelihoods / likelihoods.sum()
        self.scatter = float(self._shares @ [one.variance * one.scatter for one in self._candidates])

    def mean(self, places: Features) -> Floats:
        level, in_T = _kernels(places, self._places)
        shares, every = self._shares, self._candidates
        return np.asarray(
            places.trend @ (shares @ [one.constants for one in every])
            + level @ (shares @ [one.weights for one in every])
            + in_T @ (shares @ [one.slope * one.weights for one in every])
        )

    def variance(self, places: Features) -> Floats:
        """The diagonal of `covariance`."""
        kernels, mean, total = _kernels(places, self._places), self.mean(places), np.zeros(len(places.scaled_inverse_T))
        for share, one in zip(self._shares, self._candidates, strict=True):
            own, taken, added = one.at(places.trend, *kernels)
            prior = 1 + _OWN_LEVEL + one.slope * (places.scaled_inverse_T**2 + _BEND)
            left = np.maximum(prior - np.square(taken).sum(axis=1), 0) + np.square(added).sum(axis=1)
            total += share * (one.variance * left + np.square(own - mean))
        return total

    def covariance(self, places: Features) -> Floats:
        kernels, mean = _kernels(places, self._places), self.mean(places)
        level, in_T = _kernels(places, places)
        total = np.zeros_like(level)
        for share, one in zip(self._shares, self._candidates, strict=True):
            own, taken, added = one.at(places.trend, *kernels)
            left = level + one.slope * in_T - taken @ taken.T + added @ added.T
            total += share * (one.variance * left + np.outer(own - mean, own - mean))
        return total
