"""Where a fit sets out from, so that users need give no guess.

With φ2 taken at the measured y, ln y is explicit, smooth and nearly linear in the coefficients. That
problem is solved from every seed at once, and its best answers start the real fit.
"""

from collections.abc import Callable

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.models.eos.balance import Balance

_MOST_STEPS, _MOST_STARTS = 30, 2
_RANK_TOLERANCE, _SHORTEST_STEP, _LEAST_FEEDBACK = 1e-7, 1e-3, 1e-9
_SETTLED, _DISTINCT, _EXACT = 1e-4, 1e-3, 1e-20  # sums of squares: two relative changes, and a perfect fit
_WEAK_FEEDBACK = 0.1  # below this d ln φ2/d ln y, solving for y changes little
LONGEST_MISS = 1.0  # in ln y; a larger one may be a jump past a fold
# Aiming this far below the measured ln y backs away from constants at which the dilute solution vanishes.
_SHORTFALLS = np.array([0.0, 0.15, 0.4, 1.0, 2.5, 6.0])


def stacked_least_squares(matrix: Floats, target: Floats) -> Floats:
    """Where parameters are not determined, the shortest in scaled ones."""
    scale = np.sqrt(np.square(matrix).sum(axis=-2, keepdims=True))
    scale += scale == 0
    left, singular, right = np.linalg.svd(matrix / scale, full_matrices=False)
    kept = np.where(singular > _RANK_TOLERANCE * singular[..., :1], singular, np.inf)
    return np.asarray(((target[..., None, :] @ left / kept[..., None, :]) @ right / scale)[..., 0, :])


def _squares(residuals: Floats) -> Floats:
    squares = np.square(residuals).sum(axis=-1)
    return np.where(squares < 1e30, squares, np.inf)


def _descend(balance: Balance, values: Floats, ln_target: Floats, free: Mask) -> tuple[Floats, Floats]:
    """Damped Gauss-Newton from each row of values: the ends, and their sums of squares."""
    y, count = np.exp(ln_target), len(values)
    best, length, step = np.full(count, np.inf), np.ones(count), np.zeros_like(values)
    for _ in range(_MOST_STEPS):
        trial = values + length[:, None] * step
        ln_y, slopes, _ = balance.linearised(balance.coefficients(trial), y)
        squares = _squares(ln_target - ln_y)
        better = (squares < best) & (np.abs(slopes).max(axis=(1, 2)) < 1e100)
        length = np.where(better, np.minimum(2 * length, 1.0), length / 4)
        stuck = ~np.isfinite(np.minimum(best, squares)) | (length < _SHORTEST_STEP)
        settled = stuck | (np.abs(best - squares) < _SETTLED * squares)
        values, best = np.where(better[:, None], trial, values), np.where(better, squares, best)
        if (settled | (best < _EXACT)).all():
            break
        if better.any():
            step[better] = stacked_least_squares(slopes[better] * free, (ln_target - ln_y)[better]) * free
    return values, best


def seed_values(balance: Balance, seeds: Floats, held: Floats) -> Floats:
    """Parameters that give the adjusted coefficients (seed × coefficient × state). `held` is NaN where free."""
    free, known = np.isnan(held), np.nan_to_num(held)
    matrix = np.concatenate([balance.design[row].T for row in balance.adjusted])
    target = seeds.reshape(len(seeds), -1) - matrix @ known
    return np.asarray(known + stacked_least_squares(matrix * free, target) * free)


def best_seeds(balance: Balance, seeds: Floats, linear: Mask, ln_measured: Floats) -> Floats:
    """The seeds that fit best once the parameters in which ln y is linear are solved for, with those values."""
    ln_y, slopes, _ = balance.linearised(balance.coefficients(seeds), np.exp(ln_measured))
    steps = stacked_least_squares(np.nan_to_num(slopes) * linear, ln_measured - ln_y) * linear
    squares = _squares(ln_y + (slopes @ steps[..., None])[..., 0] - ln_measured)
    return np.asarray((seeds + steps)[np.argsort(squares)[:_MOST_STARTS]])


def explicit_fits(balance: Balance, seeds: Floats, free: Mask, ln_measured: Floats) -> list[Floats]:
    """The best distinct fits with φ2 at the measured y."""
    ends, squares = _descend(balance, seeds, ln_measured, free)
    order = np.argsort(squares)
    distinct = order[np.diff(squares[order], prepend=-np.inf) > _DISTINCT * squares[order]]
    return list(ends[distinct[squares[distinct] <= 1.2 * squares.min()][:_MOST_STARTS]])


def clear_of_folds(
    balance: Balance,
    starts: list[Floats],
    seeds: Floats,
    free: Mask,
    ln_measured: Floats,
    solve: Callable[[Floats], Floats],
) -> list[Floats]:
    """The explicit fits, moved to where every point still has a dilute solution once y is solved for."""
    ln_y, slopes, feedback = balance.linearised(balance.coefficients(starts[0]), np.exp(ln_measured))
    if np.abs(feedback * np.exp(np.maximum(ln_y - ln_measured, 0))).max() < _WEAK_FEEDBACK:
        return starts
    # Solving for y multiplies each miss by 1/(1 − feedback), so a second aim is weighted to allow for that.
    weights = 1 / np.maximum(1 - feedback, 0.2)
    aims = np.stack([weights, np.ones_like(weights)])
    misses = ln_measured - ln_y - _SHORTFALLS[:, None, None] * (1 - np.minimum(feedback, 0.5))
    steps = (stacked_least_squares(aims[..., None] * slopes * free, aims * misses) * free).reshape(-1, len(free))
    # If ln φ2 were linear in y, the solution would vanish where the miss exceeds f − 1 − ln f.
    bounded = np.clip(feedback, _LEAST_FEEDBACK, 1.0)
    clear = (ln_y + steps @ slopes.T - ln_measured < bounded - 1 - np.log(bounded)).all(axis=1)
    likeliest = starts[0] + steps[clear.argmax()]
    if clear.any() and np.abs(solve(likeliest) - ln_measured).max() < LONGEST_MISS:
        return [likeliest]
    candidates = np.concatenate([starts[0] + steps, starts, seeds])
    return [candidates[_squares(balance.ln_y_solved(balance.coefficients(candidates))[0] - ln_measured).argmin()]]
