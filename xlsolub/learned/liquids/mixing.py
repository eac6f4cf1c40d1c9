"""What is expected of a solute in a mixture of given solvents, and in which ways it may depart from that.

The expected curve is that of `pairs` for each pair of the solvents. The departure has a covariance in five parts:

1. each pure solvent's level, slope and bend in T;
2. each pair's four constants, which drift slowly with T;
3. a shape in composition that four constants cannot follow;
4. each composition's own slope and bend in T, shared with the compositions near it;
5. a ripple in both composition and T, so that the curve gives back what was measured.

How large the last four are differs a hundredfold among data sets, and is left to `mixture`.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned.liquids.pairs import PairModel, basis_functions, size_fractions
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.properties.solvents import Solvent, change_basis

# Lengths in T are in `scaled_inverse_T`. Those in composition are between the square roots of the size fractions, as a
# little of a solvent can change much.
_LEVEL = 3.0  # in ln x; so wide that the points set it
_SHARED_SLOPE, _OWN_SLOPE, _BEND = 0.35, 0.25, 0.12
_DRIFT_LENGTH = 6.0
_SHAPE_LENGTH, _SLOPE_LENGTH, _RIPPLE_LENGTH = 0.3, 0.3, 0.08
_OWN_BEND, _RIPPLE_LENGTH_T = 0.4, 0.3
_TERNARY = 0.7  # the spread of the term in all three solvents, over that of a pair's c0
_HIGHEST_LN_X = -0.1


class Places(NamedTuple):
    """A row for each state."""

    phi: Floats  # the size fractions
    u: Floats  # `scaled_inverse_T`, from the middle of the data
    loadings: Floats  # their products are the covariance that the constants bring


class Mixing:
    def __init__(self, model: PairModel, solvents: Sequence[Solvent], basis: str, levels: Floats) -> None:
        """`levels` is ln x in each pure solvent, and `basis` that of all fractions."""
        self._model, self._solvents, self._basis = model, solvents, basis
        order = sorted(range(len(solvents)), key=lambda i: (-round(float(levels[i]), 9), solvents[i].name))
        self._pairs = list(combinations(order, 2))  # the better solvent first
        y = np.minimum(levels, _HIGHEST_LN_X)
        spreads = [model.spread([solvents[i], solvents[j]], y[i], y[j]) for i, j in self._pairs]
        self._roots = [np.linalg.cholesky(spread) for spread in spreads]
        self._size = max(float(spread[0, 0]) for spread in spreads)

    def places(self, fractions: Floats, u: Floats) -> Places:
        phi = size_fractions(change_basis(list(fractions.T), self._solvents, self._basis, "mole"), self._solvents)
        terms = [
            basis_functions(phi[:, i], phi[:, j]) @ root for (i, j), root in zip(self._pairs, self._roots, strict=True)
        ]
        if len(self._pairs) > 1:
            terms.append(27 * _TERNARY * np.sqrt(self._size) * phi.prod(axis=1, keepdims=True))
        return Places(phi, u, np.hstack(terms))

    def expected(self, places: Places, pure: Floats) -> Floats:
        """ln x, from that in each pure solvent at the same temperatures; a row for each state."""
        phi, y = places.phi, np.minimum(pure, _HIGHEST_LN_X)
        found = (phi * pure).sum(axis=1)
        for i, j in self._pairs:
            constants = self._model.mean([self._solvents[i], self._solvents[j]], y[:, i], y[:, j])
            found += (basis_functions(phi[:, i], phi[:, j]) * constants).sum(axis=1)
        return np.asarray(found)

    def covariances(self, one: Places, other: Places) -> Floats:
        """By part, state of one and state of the other."""
        distance = distances(np.sqrt(np.abs(one.phi)), np.sqrt(np.abs(other.phi)))
        return self._parts(one.phi @ other.phi.T, one.loadings @ other.loadings.T, distance, one.u[:, None], other.u)

    def variances(self, places: Places) -> Floats:
        """By part and state."""
        overlap, constants = (np.square(rows).sum(axis=1) for rows in (places.phi, places.loadings))
        return self._parts(overlap, constants, np.zeros(len(overlap)), places.u, places.u)

    def _parts(self, overlap: Floats, constants: Floats, distance: Floats, u: Floats, other_u: Floats) -> Floats:
        slope, drift = u * other_u, matern32((u - other_u) / _DRIFT_LENGTH)
        bend = np.square(slope)
        return np.array(
            [
                overlap * (_LEVEL**2 + _OWN_SLOPE**2 * slope)
                + _SHARED_SLOPE**2 * slope
                + (1 + overlap) * _BEND**2 * bend,
                constants * drift,
                self._size * matern32(distance / _SHAPE_LENGTH) * drift,
                (slope + _OWN_BEND**2 * bend) * matern32(distance / _SLOPE_LENGTH),
                matern32(distance / _RIPPLE_LENGTH) * matern32((u - other_u) / _RIPPLE_LENGTH_T),
            ]
        )
