"""Student's t for a whole number of degrees of freedom, so that a report need not wait for scipy to load."""

import math
from functools import lru_cache

_MOST_STEPS, _TOLERANCE = 100, 1e-14


def _integral(power: int, angle: float) -> float:
    """Of the cosine to this power, from zero."""
    cosine, sine = math.cos(angle), math.sin(angle)
    total = sine if power % 2 else angle
    for n in range(2 + power % 2, power + 1, 2):
        total = (cosine ** (n - 1) * sine + (n - 1) * total) / n
    return total


@lru_cache(maxsize=256)
def two_sided_t(level: float, freedom: int) -> float:
    """With t = √ν tan θ, θ has a power of its cosine for density. Newton's method cannot overshoot on that."""
    angle, wanted = 0.0, level * _integral(freedom - 1, math.pi / 2)
    for _ in range(_MOST_STEPS):
        step = (wanted - _integral(freedom - 1, angle)) / math.cos(angle) ** (freedom - 1)
        angle += step
        if step < _TOLERANCE:
            break
    return math.sqrt(freedom) * math.tan(angle)
