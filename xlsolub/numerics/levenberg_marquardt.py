"""Many small least-squares problems, each from several starts, solved in one set of arrays.

The damping follows Nielsen (1999). It is the same for every parameter, so the parameters must be of like size.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats, Ints

# From some rows' parameters and their numbers: residuals by row and point, and slopes by row, point and parameter.
Residuals: TypeAlias = Callable[[Floats, Ints], tuple[Floats, Floats]]
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-4, 1e-14, 1e8  # over the greatest curvature
_TOLERANCE, _EXACT = 1e-13, 1e-26  # of the predicted gain, as a share of the sum of squares and by itself
_REVIEW = 6  # steps; a row that cannot catch up with its problem's best in _OUTLOOK such periods is dropped
_OUTLOOK = 4
_CRAWL = 1e-4  # the share that a period must gain


def _squares(residuals: Floats, slopes: Floats) -> Floats:
    total = np.square(residuals).sum(axis=1)
    return np.where(np.isfinite(total + slopes.sum(axis=(1, 2))), total, np.inf)


def minimise(residuals_at: Residuals, starts: Floats, problem: Ints, most_steps: int) -> tuple[Floats, Floats]:
    """Where each start ends, and its sum of squares. `problem` numbers the problem that each start belongs to.

    A start with no finite residuals stays where it is, with an infinite sum. Callers silence numpy's warnings.
    """
    ends, rows = starts.copy(), np.arange(len(starts))
    residuals, slopes = residuals_at(ends, rows)
    squares = _squares(residuals, slopes)
    damping, growth, reviewed = np.full(len(rows), _FIRST_DAMPING), np.full(len(rows), 2.0), squares.copy()
    rows, identity = rows[np.isfinite(squares)], np.eye(starts.shape[1])
    for count in range(1, most_steps + 1):
        if not len(rows):
            break
        transposed = slopes[rows].transpose(0, 2, 1)
        normal, downhill = transposed @ slopes[rows], -transposed @ residuals[rows, :, None]
        added = damping[rows] * normal.max(axis=(1, 2)) + _EXACT
        step = np.linalg.solve(normal + added[:, None, None] * identity, downhill)[..., 0]
        predicted = (step * (added[:, None] * step + downhill[..., 0])).sum(axis=1)
        trial = ends[rows] + step
        at_trial, slopes_at_trial = residuals_at(trial, rows)
        total = _squares(at_trial, slopes_at_trial)
        ratio = (squares[rows] - total) / predicted
        is_better = ratio > 0
        better = rows[is_better]
        ends[better], squares[better] = trial[is_better], total[is_better]
        residuals[better], slopes[better] = at_trial[is_better], slopes_at_trial[is_better]
        factor = np.where(is_better, np.maximum(0.1, 1 - (2 * ratio - 1) ** 3), growth[rows])
        damping[rows] = np.maximum(damping[rows] * factor, _LEAST_DAMPING)
        growth[rows] = np.where(is_better, 2.0, 2 * growth[rows])
        goes_on = (predicted > _TOLERANCE * squares[rows] + _EXACT) & (damping[rows] < _MOST_DAMPING)
        if count % _REVIEW == 0:
            best = np.full(problem.max() + 1, np.inf)
            np.minimum.at(best, problem, squares)
            gained = np.log(reviewed[rows] / squares[rows])
            goes_on &= (gained > _CRAWL) & (_OUTLOOK * gained >= np.log(squares[rows] / best[problem[rows]]))
            reviewed = squares.copy()
        rows = rows[goes_on]
    return ends, squares
