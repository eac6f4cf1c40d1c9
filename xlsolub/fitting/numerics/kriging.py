"""Regression whose residuals are partly shared by neighbouring states, as a model's lack of fit is."""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.fitting.points import Points
from xlsolub.models.model import States

# With more points than this, an even sample of them carries the shared part, so that work grows in proportion.
_MOST_KNOTS = 200
_REFERENCE_DENSITY = 700.0  # kg/m³


@dataclass(frozen=True)
class Reach:
    """How far apart two states can be and still share much of their residual."""

    T: float = 25.0  # K
    rho: float = 350.0  # kg/m³
    ln_P: float = 0.5
    x_cosolvent: float = 0.05
    shared: float = 40.0  # the shared part's variance, over that of a point's own scatter


class SharedResiduals:
    """The covariance of the residuals, in units of the scatter's variance, by its singular vectors."""

    def __init__(self, points: Points, reach: Reach) -> None:
        self._reach = reach
        self.weights = points.weights / np.sqrt(self.scatter(points.states))
        places = self._places(points.states)
        self._knots = places[np.linspace(0, len(points) - 1, min(len(points), _MOST_KNOTS)).astype(int)]
        sizes, axes = np.linalg.eigh(self._between(self._knots, self._knots))
        kept = sizes > 1e-11 * sizes[-1]
        root = axes[:, kept] / np.sqrt(sizes[kept])
        features = self._between(places, self._knots) @ root
        self._left, singular, right = np.linalg.svd(features * self.weights[:, None], full_matrices=False)
        self._to_modes = root @ right.T
        self._gain = singular / (1 + singular**2)
        self._learnt = singular * self._gain
        self._shrink = 1 - 1 / np.sqrt(1 + singular**2)

    @staticmethod
    def scatter(states: States) -> Floats:
        """A point's own variance, which is larger where the CO2 is thin and little dissolves."""
        return _REFERENCE_DENSITY / states["rho"]

    def _places(self, states: States) -> Floats:
        reach = self._reach
        axes = [states["T"] / reach.T, states["rho"] / reach.rho, np.log(states["P"]) / reach.ln_P]
        cosolvent = [states["x_cosolvent"] / reach.x_cosolvent] if "x_cosolvent" in states else []
        return np.column_stack(axes + cosolvent)

    def _between(self, first: Floats, second: Floats) -> Floats:
        """Matérn's covariance of order 3/2."""
        distance = np.sqrt(3 * sum(np.square(a[:, None] - b) for a, b in zip(first.T, second.T, strict=True)))
        return np.asarray(self._reach.shared * (1 + distance) * np.exp(-distance))

    def whiten(self, columns: Floats) -> Floats:
        """Weighted columns at the points, made independent, so that plain least squares applies."""
        return np.asarray(columns - self._left @ (self._shrink[:, None] * (self._left.T @ columns)))

    def carried(self, columns: Floats) -> Floats:
        """What `modes` must multiply to carry weighted columns from the points to other states."""
        return np.asarray(self._gain[:, None] * (self._left.T @ columns))

    def modes(self, states: States) -> Floats:
        return np.asarray(self._between(self._places(states), self._knots) @ self._to_modes)

    def variance(self, modes: Floats) -> Floats:
        """Of the shared part at some states, given the points."""
        return np.asarray(np.maximum(self._reach.shared - np.square(modes) @ self._learnt, 0))

    def covariance(self, states: States, modes: Floats) -> Floats:
        places = self._places(states)
        return np.asarray(self._between(places, places) - (modes * self._learnt) @ modes.T)

    @property
    def leverage(self) -> Floats:
        """How much of each point's own residual is taken as shared."""
        return np.asarray(np.square(self._left) @ self._learnt)
