"""Least squares by the singular values of a matrix whose columns are scaled to unit length."""

import numpy as np

from xlsolub.dataset import Floats, Mask


class Decomposition:
    """A design or Jacobian matrix, less the directions that it does not determine."""

    def __init__(self, matrix: Floats, tolerance: float) -> None:
        lengths = np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
        self._scale = lengths + (lengths == 0)
        left, singular, right = np.linalg.svd(matrix / self._scale, full_matrices=False)
        sizes = singular.tolist()
        self.rank = sum(size > tolerance * sizes[0] for size in sizes)
        self._directions = right[: self.rank]
        # matrix @ inverse_root = basis, whose columns are orthonormal.
        self.basis: Floats = left[:, : self.rank]
        self.inverse_root: Floats = self._directions.T / singular[: self.rank] / self._scale[:, None]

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
