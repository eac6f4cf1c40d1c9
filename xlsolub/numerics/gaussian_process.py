"""A Gaussian process, conditioned on some points; and a weighted set of them.

With K the covariance of the points, scatter included, r their residuals from the prior mean, and k the covariance of
new states with the points:

    mean = prior mean + k K⁻¹ r,    covariance = prior covariance − k K⁻¹ kᵀ

See Rasmussen and Williams, Gaussian Processes for Machine Learning (2006), section 2.2. Callers bring their own means
and kernels. Any array may have a leading axis of classes, and there may be no points.
"""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.numerics.normal_mixture import NormalMixture


def _times(matrix: Floats, vector: Floats) -> Floats:
    return np.asarray((matrix @ vector[..., None])[..., 0])


@dataclass(frozen=True, eq=False)
class Update:
    """What the points do to the prior at some states."""

    explained: Floats  # a row for each state, whose products are the covariance that the points take away
    _white: Floats

    @property
    def shift(self) -> Floats:
        """Of the mean."""
        return _times(self.explained, self._white)

    def variance(self, prior: Floats) -> Floats:
        return np.asarray(np.maximum(prior - np.square(self.explained).sum(axis=-1), 0))

    def covariance(self, prior: Floats, other: "Update | None" = None) -> Floats:
        """Among these states, or between these and some others."""
        return np.asarray(prior - self.explained @ (other or self).explained.swapaxes(-1, -2))


class Conditioned:
    """A process, given K and r. Variances do not depend on r, so it may be omitted for points not yet measured."""

    def __init__(self, covariance: Floats, residuals: Floats | None = None) -> None:
        root = np.linalg.cholesky(covariance)
        self.whitener: Floats = np.linalg.inv(root)  # makes the points independent, each of variance 1
        self.ln_volume: Floats = np.log(np.diagonal(root, axis1=-2, axis2=-1)).sum(axis=-1)  # ln √det K
        self._white = _times(self.whitener, np.zeros(root.shape[-1]) if residuals is None else residuals)

    def at(self, cross: Floats) -> Update:
        """`cross` is k, with a row for each state and a column for each point."""
        return Update(cross @ self.whitener.swapaxes(-1, -2), self._white)

    @property
    def chi_square(self) -> Floats:
        """r K⁻¹ r."""
        return np.asarray(np.square(self._white).sum(axis=-1))

    @property
    def ln_likelihood(self) -> Floats:
        """Less the term in 2π, which depends only on the number of points."""
        return -self.chi_square / 2 - self.ln_volume

    def constants_used(self, scatter: Floats | float) -> Floats:
        """In effect: the trace of the matrix that turns the points into the fitted values.

        `scatter` is the variance that was added to the diagonal of K for each point.
        """
        return np.asarray((1 - np.square(self.whitener).sum(axis=-2) * scatter).sum(axis=-1))


def likelihood_weights(ln_likelihoods: Floats) -> Floats:
    """In proportion to the likelihoods, and adding up to 1."""
    likelihoods = np.exp(ln_likelihoods - ln_likelihoods.max())
    return np.asarray(likelihoods / likelihoods.sum())


class ClassMixture(Conditioned):
    """A process that is of one of some classes. Each is conditioned, and weighted by how well it foresaw the points.

    There is a K for each class, and one r for all or a row for each.
    """

    def __init__(self, prior_weights: Floats, covariances: Floats, residuals: Floats) -> None:
        super().__init__(covariances, residuals)
        self.weights = likelihood_weights(np.log(prior_weights) + self.ln_likelihood)

    def predict(self, cross: Floats, mean: Floats, variance: Floats, scatter: Floats | float = 0.0) -> NormalMixture:
        """At some states, from each class's k and its prior mean and variance there; with a measurement's `scatter`."""
        update = self.at(cross)
        return NormalMixture(self.weights[:, None], mean + update.shift, update.variance(variance) + scatter)
