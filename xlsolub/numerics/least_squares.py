"""Least squares by the singular values of a matrix whose columns are scaled to unit length."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats, Mask

_Factors: TypeAlias = tuple[Floats, Floats, Floats, Floats]


def _factors(matrix: Floats) -> _Factors:
    """The lengths of the columns, and the singular value decomposition; of one matrix or a stack of them."""
    lengths = np.sqrt(np.einsum("...ij,...ij->...j", matrix, matrix))
    scale = lengths + (lengths == 0)
    return (scale, *np.linalg.svd(matrix / scale[..., None, :], full_matrices=False))


class Decomposition:
    """A design or Jacobian matrix, less the directions that it does not determine."""

    def __init__(self, matrix: Floats, tolerance: float, factors: _Factors | None = None) -> None:
        self._scale, left, singular, right = factors or _factors(matrix)
        sizes = singular.tolist()
        self.rank = len(sizes)
        while self.rank and not sizes[self.rank - 1] > tolerance * sizes[0]:
            self.rank -= 1
        if self.rank < len(sizes):
            left, singular, right = left[:, : self.rank], singular[: self.rank], right[: self.rank]
        self._directions = right
        # matrix @ inverse_root = basis, whose columns are orthonormal.
        self.basis: Floats = left
        self.inverse_root: Floats = right.T / singular / self._scale[:, None]

    def solve(self, target: Floats) -> Floats:
        """The least-squares solution; of several, the shortest in the scaled parameters."""
        return self.inverse_root @ (self.basis.T @ target)

    def leverage(self, rows: Floats) -> Floats:
        """The variance of each row's combination of the parameters, per unit of residual variance."""
        return np.asarray(np.square(rows @ self.inverse_root).sum(axis=1))

    def determines(self, rows: Floats) -> Mask:
        """Whether the data fix each row's combination of the parameters."""
        scaled = rows / self._scale
        outside = scaled - scaled @ self._directions.T @ self._directions
        return np.asarray(np.linalg.norm(outside, axis=1) <= 1e-7 * np.linalg.norm(scaled, axis=1))


def decompose_each(matrices: Sequence[Floats], tolerances: Sequence[float]) -> list[Decomposition]:
    """Those of one shape are taken together: on a small matrix, calling numpy costs more than its arithmetic."""
    alike, found = defaultdict(list), {}
    for place, matrix in enumerate(matrices):
        alike[matrix.shape].append(place)
    for places in alike.values():
        stacked = _factors(np.array([matrices[place] for place in places]))
        for place, factors in zip(places, zip(*stacked, strict=True), strict=True):
            found[place] = Decomposition(matrices[place], tolerances[place], factors)
    return [found[place] for place in range(len(matrices))]
