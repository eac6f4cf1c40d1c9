"""How well calculated solubilities agree with the measured ones."""

import math

import numpy as np

from xlsolub.dataset import DataSet, Floats
from xlsolub.fitting.points import Points

# Below this, residuals in ln y are rounding error, and must not decide between exact fits.
LEAST_MEAN_SQUARE = 1e-24


def relative_deviations(ln_ratio: Floats) -> Floats:
    """100 (calculated − measured)/measured, from ln(calculated/measured)."""
    return 100 * np.expm1(np.minimum(ln_ratio, 600.0))


def times_or_per_cent(ln_ratio: float) -> str:
    """'60% higher', or from a factor of two '30 times lower'."""
    factor = float(f"{math.exp(min(abs(ln_ratio), 600.0)):.3g}")
    size = f"{factor:g} times" if factor >= 2 else f"{abs(math.expm1(ln_ratio)):.0%}"
    return f"{size} {'higher' if ln_ratio > 0 else 'lower'}"


def akaike(sse: float, n: int, q: float) -> tuple[float, float]:
    """AIC = N ln(SSE/N) + 2Q, and AICc = AIC + 2Q(Q + 1)/(N − Q − 1), which is NaN unless N > Q + 1."""
    if math.isnan(sse):
        return math.nan, math.nan
    aic = n * math.log(max(sse / n, math.ulp(0.0))) + 2 * q
    return aic, aic + 2 * q * (q + 1) / (n - q - 1) if n > q + 1 else math.nan


class FitStatistics:
    """The statistics of one curve on one data set. Deviations are in per cent; the rest is on ln y."""

    _n_copies = 0

    def __init__(self, points: Points, ln_calculated: Floats, n_parameters: float) -> None:
        self.points = points
        self.n_parameters = n_parameters
        self.n_points = len(points)
        self.ln_ratio = ln_calculated - points.ln_measured  # in the order of `points`
        self._n_copies = len(points) - len(points.without_repeats)
        distinct = ~points.is_repeat if self._n_copies else slice(None)
        weighted = (self.ln_ratio * points.weights)[distinct]
        # The sum of squared residuals in ln y, with the points' weights. Copies of a row count once.
        self.sse = max(float(weighted @ weighted), len(weighted) * LEAST_MEAN_SQUARE)
        magnitudes = np.abs(relative_deviations(self.ln_ratio))
        self.aard = float(magnitudes.sum()) / self.n_points
        self.worst_deviation = float(magnitudes.max())
        # The same in y itself, on which Mahesh and Garlapati base their AIC.
        misses = (np.minimum(magnitudes, 1e140) * points.measured)[distinct]
        self.sse_y = float(misses @ misses) / 100**2

    @property
    def n_distinct(self) -> int:
        return self.n_points - self._n_copies

    @property
    def data(self) -> DataSet:
        return self.points.data

    @property
    def _calculated_at_points(self) -> Floats:
        return np.exp(self.points.ln_measured + self.ln_ratio)

    @property
    def calculated(self) -> Floats:
        """The solubility at each point, in the order of the data."""
        return self.points.in_data_order(self._calculated_at_points)

    @property
    def deviations(self) -> Floats:
        """100 (calculated − measured)/measured at each point, in the order of the data."""
        return self.points.in_data_order(relative_deviations(self.ln_ratio))

    @property
    def mean_fold_error(self) -> float:
        """The mean per cent by which the larger of calculated and measured exceeds the smaller.

        Unlike the AARD, it does not count an underestimate as 100% at most.
        """
        return float(relative_deviations(np.abs(self.ln_ratio)).mean())

    @property
    def r2(self) -> float:
        spread = math.nan if math.isnan(self.sse) else self.points.without_repeats.total_squares
        return 1 - self.sse / spread if spread > self.n_distinct * LEAST_MEAN_SQUARE else math.nan

    @property
    def adjusted_r2(self) -> float:
        dof = self.n_distinct - self.n_parameters
        return 1 - (1 - self.r2) * (self.n_distinct - 1) / dof if dof > 0 else math.nan

    @property
    def aic(self) -> float:
        return akaike(self.sse, self.n_distinct, self.n_parameters)[0]

    @property
    def aicc(self) -> float:
        return akaike(self.sse, self.n_distinct, self.n_parameters)[1]

    @property
    def bic(self) -> float:
        return self.aic + self.n_parameters * (math.log(self.n_distinct or math.nan) - 2)

    @property
    def aic_y(self) -> float:
        return akaike(self.sse_y, self.n_distinct, self.n_parameters)[0]

    @property
    def aicc_y(self) -> float:
        return akaike(self.sse_y, self.n_distinct, self.n_parameters)[1]


# Each statistic's attribute (also its ranking column and JSON key) and its label in tables.
STATISTICS = {
    "aard": "AARD (%)",
    "worst_deviation": "Worst deviation (%)",
    "r2": "R² (ln y)",
    "adjusted_r2": "Adjusted R² (ln y)",
    "aic": "AIC (ln y)",
    "aicc": "AICc (ln y)",
    "bic": "BIC (ln y)",
    "aic_y": "AIC (y)",
    "aicc_y": "AICc (y)",
}
LEFT_OUT_STATISTICS = {
    "aard_left_out_points": "AARD, left-out points (%)",
    "aard_left_out_isotherms": "AARD, left-out isotherms (%)",
}
