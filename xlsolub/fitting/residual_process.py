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
from xlsolub.numerics.gaussian_process import Conditioned, Update, likelihood_weights
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.numerics.least_squares import Decomposition
from xlsolub.numerics.normal_mixture import NormalMixture, mixture_covariance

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
    distance = distances(one.roots, other.roots)
    u, other_u = one.scaled_inverse_T[:, None], other.scaled_inverse_T
    in_T = u * other_u + _BEND * matern32((u - other_u) / _BEND_LENGTH)
    level = matern32(distance / _LEVEL_LENGTH) + _OWN_LEVEL * matern32(distance / _OWN_LENGTH)
    return level, in_T * matern32(distance / _SLOPE_LENGTH)


class _Candidate:
    """One kernel, with the equation's constants refitted by generalised least squares."""

    def __init__(self, slope: float, scatter: float, kernel: Floats, trend: Floats, residuals: Floats, dof: int):
        self.slope, self.scatter, self._process = slope, scatter, Conditioned(kernel)
        whitener = self._process.whitener
        self._trend, white = Decomposition(whitener @ trend, 0.0), whitener @ residuals
        left = white - self._trend.basis @ (self._trend.basis.T @ white)
        self.constants, self.weights = self._trend.solve(white), whitener.T @ left
        self.variance = max(float(left @ left) / dof, LEAST_MEAN_SQUARE)
        ln_volume = self._process.ln_volume - np.linalg.slogdet(self._trend.inverse_root)[1]
        self.ln_likelihood = -ln_volume - dof / 2 * np.log(self.variance)

    def at(self, trend: Floats, level: Floats, in_T: Floats) -> tuple[Floats, Update, Floats]:
        """The residual; what the points explain; and rows whose products are the covariance that the constants add."""
        kernel = level + self.slope * in_T
        update = self._process.at(kernel)
        added = trend @ self._trend.inverse_root - update.explained @ self._trend.basis
        return trend @ self.constants + kernel @ self.weights, update, added


class ResidualProcess:
    def __init__(self, known: Features, residuals: Floats, weights: Floats, dof: int, isotherms: int) -> None:
        """`dof` counts the points beyond those that the equation uses up."""
        self._known, self._candidates = known, []
        level, in_T = _kernels(known, known)
        # Only a third isotherm can tell scatter from a composition's own slope.
        for slope, ratio in product(_SLOPES, _SCATTERS if isotherms > 2 else _SCATTERS[:1]):
            scatter = (slope * ratio) ** 2
            kernel = level + slope**2 * in_T + np.diag(scatter / weights**2)
            self._candidates.append(_Candidate(slope**2, scatter, kernel, known.trend, residuals, dof))
        self._shares = likelihood_weights(np.array([one.ln_likelihood for one in self._candidates]))
        self.scatter = float(self._shares @ [one.variance * one.scatter for one in self._candidates])

    def mean(self, features: Features) -> Floats:
        level, in_T = _kernels(features, self._known)
        shares, every = self._shares, self._candidates
        return np.asarray(
            features.trend @ (shares @ [one.constants for one in every])
            + level @ (shares @ [one.weights for one in every])
            + in_T @ (shares @ [one.slope * one.weights for one in every])
        )

    def variance(self, features: Features) -> Floats:
        """The diagonal of `covariance`."""
        kernels, means, variances = _kernels(features, self._known), [], []
        for one in self._candidates:
            mean, update, added = one.at(features.trend, *kernels)
            prior = 1 + _OWN_LEVEL + one.slope * (features.scaled_inverse_T**2 + _BEND)
            means.append(mean)
            variances.append(one.variance * (update.variance(prior) + np.square(added).sum(axis=1)))
        return NormalMixture(self._shares[:, None], np.array(means), np.array(variances)).variance

    def covariance(self, features: Features) -> Floats:
        kernels, means, covariances = _kernels(features, self._known), [], []
        level, in_T = _kernels(features, features)
        for one in self._candidates:
            mean, update, added = one.at(features.trend, *kernels)
            means.append(mean)
            covariances.append(one.variance * (update.covariance(level + one.slope * in_T) + added @ added.T))
        return mixture_covariance(self._shares, np.array(means), np.array(covariances))
