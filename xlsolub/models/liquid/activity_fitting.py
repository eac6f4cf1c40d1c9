"""The constants of an activity model for many series at once, with no starting guess. Callers silence numpy's warnings.

The sum of squares has several minima. They lie along the curve on which the two interaction terms give the series'
mean activity coefficient, so that curve is traced on a grid and the search sets out from its best, distinct points.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats, Ints
from xlsolub.models.liquid.activity_coefficients import ActivityCoefficient, NrtlCoefficient, saturated_ln_x
from xlsolub.models.liquid.series import SeriesArrays
from xlsolub.numerics.levenberg_marquardt import minimise

_LEVELS = np.array([-9, -6, -4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 10, 12, 15, 19, 25.0])
# NRTL has a second valley at a very negative p, which in a third of measured series is the lower one.
_FAR_LEVELS, FAR = np.arange(-90.0, -11, 3), -12.0
_FAR_PAIRS, _FAR_HANDICAP = 2, 1.015  # its starts; and how much lower its sum of squares must be, to be taken
_APART = 1.2  # between two starts
_PAIRS = {2: 8, 4: 11}  # starts on the curve, by the number of constants
_TILT = 0.6  # of a start's first term with temperature, as a share of its size
_FAR_TILT = 0.3  # steeper starts find closer fits, but their curves leap between the points
_STEPS_PER_CONSTANT = 24
_NEWTON_STEPS = 3
_SAME_ROOT = 1e-3  # of the sum of squares
_MOST_LN_X, _EXACT = -1e-9, 1e-10  # the last is a sum of squares that no measurement tells from zero
_WITHIN = (-0.6, 0.0, 0.6), (-0.8, -0.4, 0.0, 0.4, 0.8)  # more starts within limits: for four constants, and for two
_INSIDE = 0.98  # a start on a limit could not leave it


class Limits(NamedTuple):
    """By series, z = centre + axes @ w, where each w is from -1 to 1."""

    centre: Floats
    axes: Floats

    def z(self, w: Floats, series: Ints) -> Floats:
        return np.asarray(self.centre[series] + (self.axes[series] @ w[..., None])[..., 0])

    def w_inside(self, z: Floats, series: Ints) -> Floats:
        w = np.linalg.solve(self.axes[series], (z - self.centre[series])[..., None])[..., 0]
        return np.asarray(np.clip(w, -_INSIDE, _INSIDE))


@dataclass(frozen=True)
class ActivityProblems:
    """By series and point, p = offset + basis @ z[0::2] and q = -offset + basis @ z[1::2], with z of order one."""

    form: type[ActivityCoefficient]
    series: SeriesArrays
    ln_ideal: Floats
    offset: Floats  # by series
    basis: Floats  # by series, point and term; the first term is near 1 or -1
    limits: Limits | None = None

    @property
    def size(self) -> int:
        return 2 * int(self.basis.shape[2])

    def _terms(self, z: Floats, series: Ints) -> tuple[Floats, Floats]:
        both, offset = self.basis[series] @ z.reshape(len(z), -1, 2), self.offset[series, None]
        return both[..., 0] + offset, both[..., 1] - offset

    def _residuals(self, z: Floats, series: Ints, *, first_root: bool) -> tuple[Floats, Floats]:
        """The root nearest to the measured x is many times cheaper than the first, and is nearly always the same."""
        p, q = self._terms(z, series)
        own, ln_ideal, measured = self.form(p, q), self.ln_ideal[series], self.series.ln_x[series]
        ln_x = (
            saturated_ln_x(self.form, p.ravel(), q.ravel(), ln_ideal.ravel()).reshape(p.shape)
            if first_root
            else measured
        )
        for _ in range(1 if first_root else _NEWTON_STEPS):
            x = np.exp(ln_x)
            stability = own.stability(x)
            ln_x = np.minimum(ln_x - (ln_x + own.ln_gamma(x) - ln_ideal) / stability, _MOST_LN_X)
        weights = np.where(stability > 0, self.series.weights[series], np.nan)
        by_terms = np.stack(own.slopes(x), axis=-1) * (-weights / stability)[..., None]
        slopes = self.basis[series][..., None] * by_terms[..., None, :]
        return weights * (ln_x - measured), slopes.reshape(*p.shape, -1)

    def _crossings(self) -> tuple[Floats, Ints]:
        """Where the grid's lines meet the curve, taken at each series' mean point; and the series of each."""
        shares = self.series.weights**2 / np.square(self.series.weights).sum(axis=1, keepdims=True)
        ln_x, ln_ideal, unit = (
            (shares * one).sum(axis=1)[:, None, None] for one in (self.series.ln_x, self.ln_ideal, self.basis[..., 0])
        )
        offset = self.offset[:, None, None]
        firsts = np.append(_FAR_LEVELS, _LEVELS) if self.form is NrtlCoefficient else _LEVELS
        own = self.form(unit * firsts[:, None] + offset, unit * _LEVELS - offset)
        miss = ln_x + own.ln_gamma(np.exp(ln_x)) - ln_ideal
        found, owners = [], []
        for table, order in ((miss, 1), (miss.transpose(0, 2, 1), -1)):
            fixed, moving = (firsts, _LEVELS)[::order]
            series, held, step = np.nonzero(table[..., :-1] * table[..., 1:] < 0)
            before, after = table[series, held, step], table[series, held, step + 1]
            crossing = moving[step] + np.diff(moving)[step] * before / (before - after)
            found.append(np.column_stack([fixed[held], crossing][::order]))
            owners.append(series)
        return np.concatenate(found), np.concatenate(owners)

    def starts(self) -> tuple[Floats, Ints]:
        """Several for each series, the last being zero; and the series of each."""
        pairs, series = self._crossings()
        z, count = np.pad(pairs, [(0, 0), (0, self.size - 2)]), len(self.offset)
        chosen: list[int] = []
        if len(z):
            # Each is judged by what is left once its level has been corrected.
            residuals, _ = self._residuals(z, series, first_root=False)
            weights = self.series.weights[series]
            left = np.square(residuals).sum(axis=1) - (weights * residuals).sum(axis=1) ** 2 / (weights**2).sum(axis=1)
            order = np.lexsort([left, series])
            is_far = pairs[order, 0] < FAR
            for waiting, wanted in ((order[~is_far], _PAIRS[self.size]), (order[is_far], _FAR_PAIRS * self.size)):
                for _ in range(wanted):
                    _, firsts, group = np.unique(series[waiting], return_index=True, return_inverse=True)
                    chosen += waiting[firsts].tolist()
                    waiting = waiting[np.abs(pairs[waiting] - pairs[waiting[firsts]][group]).max(axis=1) > _APART]
        z, series = z[chosen], series[chosen]
        if self.size > 2:
            # The first term's effect passes through a maximum, so it can follow the temperature in either direction.
            far = z[:, 0] < FAR
            tilt = np.where(far, _FAR_TILT, _TILT)[:, None] * np.abs(z[:, :1]) * np.eye(self.size)[2]
            z, series = np.concatenate([z + tilt, z - tilt, z[far]]), np.concatenate([series, series, series[far]])
        if self.limits:
            grid = np.array(list(product(_WITHIN[self.size == 2], repeat=self.size)))
            w = np.concatenate([self.limits.w_inside(z, series), np.tile(grid, (count, 1))])
            series = np.append(series, np.repeat(np.arange(count), len(grid)))
            z = self.limits.z(w, series)
        return np.concatenate([z, np.zeros((count, self.size))]), np.append(series, np.arange(count))

    def _search(self, starts: Floats, series: Ints, *, first_root: bool) -> tuple[Floats, Floats]:
        def residuals(z: Floats, rows: Ints) -> tuple[Floats, Floats]:
            return self._residuals(z, series[rows], first_root=first_root)

        steps, limits = _STEPS_PER_CONSTANT * self.size, self.limits
        if limits is None:
            return minimise(residuals, starts, series, steps)

        # With w as the sine of an angle, the search is free and cannot pass the limits.
        def by_angles(angles: Floats, rows: Ints) -> tuple[Floats, Floats]:
            found, slopes = residuals(limits.z(np.sin(angles), series[rows]), rows)
            return found, slopes @ limits.axes[series[rows]] * np.cos(angles)[:, None, :]

        angles, squares = minimise(by_angles, np.arcsin(limits.w_inside(starts, series)), series, steps)
        return limits.z(np.sin(angles), series), squares

    def solve(self) -> Floats:
        """A row of z for each series."""
        starts, series = self.starts()
        ends, squares = self._search(starts, series, first_root=False)
        best, every = _best_of_each(ends, squares, series), np.arange(len(self.offset))
        true = np.square(self._residuals(ends[best], every, first_root=True)[0]).sum(axis=1)
        # Where the best end's root is not the first, or was not reached, the search is made again with the first.
        again = ~(np.abs(true - squares[best]) <= _SAME_ROOT * true + 1e-20)[series]
        if again.any():
            ends[again], squares[again] = self._search(starts[again], series[again], first_root=True)
        return np.asarray(ends[_best_of_each(ends, squares, series)])


def _best_of_each(ends: Floats, squares: Floats, series: Ints) -> Ints:
    order = np.lexsort([np.where(ends[:, 0] < FAR, _FAR_HANDICAP * squares + _EXACT, squares), series])
    return np.asarray(order[np.unique(series[order], return_index=True)[1]])
