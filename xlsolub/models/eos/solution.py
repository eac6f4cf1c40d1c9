"""The solved solubility, its slopes, and the edge that a fit must keep within.

A solute that lowers its own φ2 feeds back on its solubility. Where the feedback, −d ln φ2/d ln y, reaches
1, the dilute solution folds back and vanishes, and y jumps to a solute-rich fluid or has no value.
"""

from functools import cached_property

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.balance import Balance
from xlsolub.models.model import Constraints

# Of 1 − feedback. Nearer to the fold, rounding the constants would make a measured point's y jump.
_LEAST_MARGIN = 0.02
LONGEST_STRIDE = 0.85  # the share of the way to an edge that one step may go
_NUDGE = 1e-5  # in ln y


class Solution:
    """y solved at each state for one set of parameters, and how it moves with them."""

    def __init__(self, balance: Balance, values: Floats, near: "Solution | None" = None) -> None:
        self.balance, self.values = balance, values
        self._coefficients = balance.coefficients(values)
        followed = None
        if near is not None and not near.folded:
            followed = balance.ln_y_near(self._coefficients, near.ln_y + near.slopes @ (values - near.values))
        solved = balance.ln_y_solved(self._coefficients) if followed is None else (followed, False)
        self.ln_y: Floats = solved[0]
        self.folded: bool = solved[1]

    @cached_property
    def _linearised(self) -> tuple[Floats, Floats]:
        """The direct slopes and the feedback, at y and just above it."""
        y = np.exp(self.ln_y + np.array([[0.0], [_NUDGE]]))
        return self.balance.linearised(np.stack([self._coefficients] * 2, axis=1), y)[1:]

    @cached_property
    def slopes(self) -> Floats:
        direct, feedback = self._linearised
        return np.asarray(direct[0] / (1 - feedback[0, :, None]))

    @property
    def is_at_fold(self) -> bool:
        return bool((1 - self._linearised[1][0] < 2 * _LEAST_MARGIN).any())

    @property
    def constraints(self) -> Constraints:
        direct, feedback = self._linearised
        margin, growth = 1 - feedback[0], (feedback[1] - feedback[0]) / _NUDGE
        rising = (direct[1] - direct[0]) / _NUDGE + growth[:, None] * self.slopes
        near = (margin < 0.7) & (growth > 0) & np.isfinite(rising).all(axis=1)
        # Near a fold it is the margin's square that is linear in the parameters.
        square = margin[near] ** 2
        slack = np.minimum(square - _LEAST_MARGIN**2, LONGEST_STRIDE * square)
        curvature = np.where((growth > 0) & (margin > 0), growth / margin, 0.0)
        return Constraints(slack, -2 * margin[near, None] * rising[near], curvature)
