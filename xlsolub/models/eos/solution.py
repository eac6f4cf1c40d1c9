"""The solved solubility, its slopes, and the edge that a fit must keep within.

A solute that lowers its own φ2 feeds back on its solubility. Where the feedback, −d ln φ2/d ln y, reaches
1, the dilute solution folds back and vanishes, and y jumps to a solute-rich fluid or has no value. A y beyond
such a fold holds only while the balance falls short at the neck below it; once it does not, y jumps back down.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.eos.balance import Balance
from xlsolub.models.model import Constraints

# Of 1 − feedback, and of the shortfall in ln y at a neck. A fit keeps the least, and warns within the narrow one.
_LEAST_MARGIN, _NARROW_MARGIN = 0.003, 0.04
_LEAST_NECK, _NARROW_NECK = 1e-4, 0.01
_NECK_SPACING = 0.15
_DEPTHS = _NECK_SPACING * np.arange(36)[:, None]  # below ln y, where a neck is looked for
LONGEST_STRIDE = 0.85  # the share of the way to an edge that one step may go
_NUDGE = 1e-5  # in ln y
_AT_AND_ABOVE = np.array([[0.0], [_NUDGE]])
# Following y from a solution nearby, in ln y. The last step leaves an error of its cube.
_MOST_STEPS, _LONGEST_STEP, _LAST_STEP = 4, 1.0, 1e-4


class _Local(NamedTuple):
    """The balance at some y: its direct slopes in the parameters and its feedback, and their slopes in ln y."""

    direct: Floats
    feedback: Floats
    direct_growth: Floats
    growth: Floats


class Solution:
    """y solved at each state for one set of parameters, and how it moves with them."""

    def __init__(self, balance: Balance, values: Floats, guess: Floats | None = None) -> None:
        self.balance, self.values = balance, values
        self._coefficients = balance.coefficients(values)
        followed = None if guess is None else self._followed(guess)
        solved = balance.ln_y_solved(self._coefficients) if followed is None else (followed, False)
        self.ln_y: Floats = solved[0]
        self.folded: bool = solved[1]

    def expected_at(self, values: Floats) -> Floats | None:
        """ln y at other parameters, to second order in y; None past a fold, where it cannot be followed."""
        if self.folded:
            return None
        local, change = self._local, values - self.values
        return self.ln_y + _root(local.direct @ change, 1 - local.feedback - local.direct_growth @ change, local.growth)

    def _followed(self, ln_y: Floats) -> Floats | None:
        """The ln y that balances near a good guess; None if the guess proves poor or a fold is met."""
        for _ in range(_MOST_STEPS):
            explicit, (direct, feedback, direct_growth, growth) = self._linearised(ln_y)
            step = _root(explicit - ln_y, 1 - feedback, growth)
            ln_y, size = ln_y + step, np.abs(step).max()
            if not (size < _LONGEST_STEP and feedback.max() < 1 and ln_y.max() < 0):
                break
            if size < _LAST_STEP:
                moved = direct + step[:, None] * direct_growth, feedback + step * growth
                self._local = _Local(*moved, direct_growth, growth)
                return ln_y
        return None

    def _linearised(self, ln_y: Floats) -> tuple[Floats, _Local]:
        explicit, direct, feedback = self.balance.linearised(self._coefficients, np.exp(ln_y + _AT_AND_ABOVE))
        growths = (direct[1] - direct[0]) / _NUDGE, (feedback[1] - feedback[0]) / _NUDGE
        return explicit[0], _Local(direct[0], feedback[0], *growths)

    @cached_property
    def _local(self) -> _Local:
        return self._linearised(self.ln_y)[1]

    @cached_property
    def slopes(self) -> Floats:
        return self._local.direct / (1 - self._local.feedback[:, None])

    @property
    def is_at_fold(self) -> bool:
        return bool((1 - self._local.feedback < _NARROW_MARGIN).any() or (self._necks[0] < _NARROW_NECK).any())

    @cached_property
    def _necks(self) -> tuple[Floats, Floats]:
        """For each y past a fold, the least shortfall of the balance below it, and that shortfall's slopes."""
        if not self.folded:
            return np.empty(0), np.empty((0, len(self.values)))
        grid = self.ln_y - _DEPTHS
        shortfall = self.balance.ln_y_given(self._coefficients, np.exp(grid)) - grid
        inner = shortfall[1:-1]
        dips = np.where((inner < shortfall[:-2]) & (inner <= shortfall[2:]), inner, np.inf)
        lowest = np.take_along_axis(grid[1:-1], dips.argmin(axis=0)[None], axis=0)[0]
        local = self._linearised(lowest)[1]
        step = np.clip((1 - local.feedback) / local.growth, -_NECK_SPACING, _NECK_SPACING)
        explicit, local = self._linearised(lowest + step)
        least = explicit - lowest - step - (1 - local.feedback) ** 2 / (2 * local.growth)
        found = np.isfinite(dips.min(axis=0) + least + local.direct.sum(axis=1)) & (local.growth > 0)
        return least[found], local.direct[found]

    @property
    def constraints(self) -> Constraints:
        margin, growth = 1 - self._local.feedback, self._local.growth
        rising = self._local.direct_growth + growth[:, None] * self.slopes
        near = (margin < 0.7) & (growth > 0) & np.isfinite(rising).all(axis=1)
        # Near a fold it is the margin's square that is linear in the parameters.
        square = margin[near] ** 2
        slack = np.minimum(square - _LEAST_MARGIN**2, LONGEST_STRIDE * square)
        curvature = np.where((growth > 0) & (margin > 0), growth / margin, 0.0)
        gradients = -2 * margin[near, None] * rising[near]
        if self.folded:
            necks, slopes = self._necks
            slack = np.concatenate([slack, np.minimum(necks - _LEAST_NECK, LONGEST_STRIDE * necks)])
            gradients = np.concatenate([gradients, slopes])
        return Constraints(slack, gradients, curvature)


def _root(shortfall: Floats, margin: Floats, growth: Floats) -> Floats:
    """The nearer step that makes shortfall − margin·step + growth·step²/2 vanish, or twice Newton's if none does."""
    return np.asarray(2 * shortfall / (margin + np.sqrt(np.maximum(margin * margin - 2 * growth * shortfall, 0))))
