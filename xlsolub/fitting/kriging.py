"""Kriging: regression whose residuals are partly shared by neighbouring states, as a model's lack of fit is.

In units of the residual variance, the residuals at two states have the covariance

    K = sill (1 + r) exp(−r),    r² = 3 Σ (Δx/length scale)²    (Matérn's kernel of order 3/2)

and each has a nugget N of its own. The residual expected at a new state is k (K + N)⁻¹ residuals. With K = F Fᵀ,
the singular vectors of F/√N give that inverse for every model at once. See Rasmussen and Williams, Gaussian
Processes for Machine Learning (2006), sections 2.7, 4.2 and 8.1.
"""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.points import Points
from xlsolub.models.model import States
from xlsolub.numerics.kernels import distances, matern32

# With more points than this, an even sample of them carries the shared part, so that work grows in proportion.
_MOST_KNOTS = 200
_NEGLIGIBLE_MODE = 1e-11  # of the largest eigenvalue
_REFERENCE_DENSITY = 700.0  # kg/m³


@dataclass(frozen=True)
class Kernel:
    """The length scales over which two states share much of their residual, and the sill."""

    T: float = 25.0  # K
    rho: float = 350.0  # kg/m³
    ln_P: float = 0.5
    x_cosolvent: float = 0.05
    sill: float = 40.0  # the shared part's variance, over that of a point's own scatter


def nugget(states: States) -> Floats:
    """A point's own variance, which is larger where the CO2 is thin and little dissolves."""
    return _REFERENCE_DENSITY / states["rho"]


class Kriging:
    """The covariance of the residuals, in units of the scatter's variance, by its singular vectors."""

    def __init__(self, points: Points, kernel: Kernel) -> None:
        self._kernel = kernel
        self._length_scales = np.array([kernel.T, kernel.rho, kernel.ln_P, kernel.x_cosolvent])
        self.weights = points.weights / np.sqrt(nugget(points.states))
        scaled = self._scaled(points.states)
        self._knots = scaled[np.linspace(0, len(points) - 1, min(len(points), _MOST_KNOTS)).astype(int)]
        sizes, axes = np.linalg.eigh(self._between(self._knots, self._knots))
        kept = sizes > _NEGLIGIBLE_MODE * sizes[-1]
        root = axes[:, kept] / np.sqrt(sizes[kept])
        features = self._between(scaled, self._knots) @ root
        self._left, singular, right = np.linalg.svd(features * self.weights[:, None], full_matrices=False)
        self._to_modes = root @ right.T
        self._gain = singular / (1 + singular**2)
        self._explained = singular * self._gain
        self._shrink = 1 - 1 / np.sqrt(1 + singular**2)

    def _scaled(self, states: States) -> Floats:
        scaled = np.zeros((len(states["T"]), 4))
        scaled[:, 0], scaled[:, 1], scaled[:, 2] = states["T"], states["rho"], np.log(states["P"])
        scaled[:, 3] = states.get("x_cosolvent", 0.0)
        scaled /= self._length_scales
        return scaled

    def _between(self, first: Floats, second: Floats) -> Floats:
        return self._kernel.sill * matern32(distances(first, second))

    def whiten(self, columns: Floats) -> Floats:
        """Weighted columns at the points, made independent, so that plain least squares applies."""
        return np.asarray(columns - self._left @ (self._shrink[:, None] * (self._left.T @ columns)))

    def kriging_weights(self, columns: Floats) -> Floats:
        """What `modes` must multiply to carry weighted columns from the points to other states."""
        return np.asarray(self._gain[:, None] * (self._left.T @ columns))

    def modes(self, states: States) -> Floats:
        return np.asarray(self._between(self._scaled(states), self._knots) @ self._to_modes)

    def variance(self, modes: Floats) -> Floats:
        """Of the shared part at some states, given the points."""
        return np.asarray(np.maximum(self._kernel.sill - np.square(modes) @ self._explained, 0))

    def covariance(self, states: States, modes: Floats) -> Floats:
        scaled = self._scaled(states)
        return np.asarray(self._between(scaled, scaled) - (modes * self._explained) @ modes.T)

    @property
    def leverage(self) -> Floats:
        """How much of each point's own residual is taken as shared."""
        return np.asarray(np.square(self._left) @ self._explained)
