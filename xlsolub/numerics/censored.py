"""Values that are known only to lie between limits, as measurements that a Gaussian process can take."""

import math

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.numerics.gaussian_process import Conditioned

_SWEEPS = 4
_LEAST_NARROWING, _MOST_NARROWING = 0.02, 0.9999  # of a variance, by a limit
_FAR = 25.0  # standard deviations; further out, the tail's probability would underflow


def _truncated(low: float, high: float) -> tuple[float, float]:
    """The mean and variance of a standard normal value between two limits."""
    if low + high < 0:  # the upper tail is the accurate one
        mean, variance = _truncated(-high, -low)
        return -mean, variance
    low, high = max(low, -_FAR), min(high, max(low, 0) + _FAR)
    mass = (math.erfc(low / math.sqrt(2)) - math.erfc(high / math.sqrt(2))) / 2
    if low > _FAR or mass <= 0:
        return low, 0.0
    first, last = (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / mass for z in (low, high))
    return first - last, 1 + low * first - high * last - (first - last) ** 2


def as_measurements(mean: Floats, covariance: Floats, low: Floats, high: Floats) -> tuple[Mask, Floats, Floats]:
    """Which limits say anything new of normal values; and for those, the measurements and variances that say the same.

    This is expectation propagation: Rasmussen and Williams, Gaussian Processes for Machine Learning (2006), 3.6.
    """
    values, noise, used = mean.copy(), np.zeros(len(mean)), np.zeros(len(mean), dtype=bool)
    for i in list(range(len(mean))) * _SWEEPS:
        used[i] = False
        others = Conditioned(covariance[np.ix_(used, used)] + np.diag(noise[used]), (values - mean)[used])
        update = others.at(covariance[[i]][:, used])
        centre, spread = mean[i] + update.shift[0], math.sqrt(update.variance(covariance[i, i])[0] + 1e-12)
        shift, left = _truncated((low[i] - centre) / spread, (high[i] - centre) / spread)
        if (narrowing := min(1 - left, _MOST_NARROWING)) > _LEAST_NARROWING:
            used[i], values[i], noise[i] = True, centre + spread * shift / narrowing, spread**2 * (1 / narrowing - 1)
    return used, values[used], noise[used]


def truncated_t_quantiles(probabilities: Floats, freedom: float, low: float, high: float) -> Floats:
    """Of Student's t between two limits."""
    from scipy.special import stdtr, stdtrit

    if low + high > 0:  # the lower tail is the accurate one
        return -truncated_t_quantiles(1 - probabilities, freedom, -high, -low)
    first, last = stdtr(freedom, [low, high])
    return np.asarray(np.clip(stdtrit(freedom, first + probabilities * (last - first)), low, high))
