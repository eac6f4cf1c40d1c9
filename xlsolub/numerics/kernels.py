"""Distances and correlations, from which the Gaussian processes build their covariances."""

import math

import numpy as np

from xlsolub.dataset import Floats


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between each row of one and each row of the other."""
    total = np.zeros((len(first), len(second)))
    for one, other in zip(first.T, second.T, strict=True):  # there are few columns, so this is the quickest way
        total += np.square(one[:, None] - other)
    return total


def distances(first: Floats, second: Floats) -> Floats:
    return np.sqrt(squared_distances(first, second))


def matern32(distance: Floats) -> Floats:
    """Matérn's correlation of order 3/2, (1 + r) exp(−r) with r = √3 |distance|, for a distance in length scales."""
    r = math.sqrt(3) * np.abs(distance)
    return np.asarray((1 + r) * np.exp(-r))
