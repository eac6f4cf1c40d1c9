"""Numbers as an engineer writes them: three or four figures, and an exponent only for the very small or large."""

import math

_LEAST_POWER, _LARGEST = -3, 1e7


def figures_format(value: float, figures: int = 3) -> str:
    """The number format that shows this value to so many figures. It keeps all the digits before the point."""
    size = abs(float(f"{value:.{figures}g}"))
    if size == 0 or not math.isfinite(size):
        return "0"
    power = math.floor(math.log10(size))
    if power < _LEAST_POWER or size >= _LARGEST:
        return f"0.{'0' * (figures - 1)}E+00"
    decimals = figures - 1 - power
    return f"0.{'0' * decimals}" if decimals > 0 else "#,##0"


def formats_by_size(figures: int = 3) -> list[tuple[float, str]]:
    """For a cell whose value changes: the format up to each size, smallest first."""
    limits = [1e-300, *(10.0**power for power in range(_LEAST_POWER, figures)), _LARGEST, 1e300]
    return [(limit, figures_format(limit / 2 if limit > limits[0] else 0, figures)) for limit in limits]
