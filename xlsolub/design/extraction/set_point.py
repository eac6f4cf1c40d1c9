"""A round T and P that an operator can set, in place of an exact optimum."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np

from xlsolub.design.search import Limits, Score, Search

_AS_GOOD = 0.001  # relative: what a round set point may lose against the exact optimum
_MOST_LOST = 0.003  # the same, to avoid the finest step, as beside the edge of the data
_STEPS = {"T": (1.0, 0.1, 0.01), "P": (10.0, 5.0, 1.0, 0.1, 0.01)}  # in K and bar, the roundest first
_ZERO_CELSIUS = 273.15


def _round_values(search: Search, name: str, value: float, limits: Limits, finest: bool) -> list[float]:
    """Those near an optimum's T or P, with the best to set first: a limit, a measured isotherm, a round number."""
    if value in limits:
        return [value]
    found, zero = [], 0.0
    if name == "T":
        isotherms = search.fit.domain.isotherm_T
        found = [float(isotherms[np.abs(isotherms - value).argmin()])]
        zero = 0.0 if np.allclose(isotherms, isotherms.round(), 0, 0.01) else _ZERO_CELSIUS
    for step in _STEPS[name][: None if finest else -1]:
        ends = (round(zero + step * side((value - zero) / step), 6) for side in (math.floor, math.ceil))
        found += sorted(ends, key=lambda end: abs(end - value))
    return [one for one in found if limits[0] <= one <= limits[1]] or [value]


def set_point(
    search: Search, peak: Mapping[str, float], limits: Mapping[str, Limits], score: Score
) -> dict[str, float]:
    """The roundest state that is as good as an exact optimum, or nearly so; failing that, the optimum."""
    for finest in (False, True):
        values = (_round_values(search, name, peak[name], limits[name], finest) for name in peak)
        tried = [*product(*values), tuple(peak.values())]
        query = search.query(**dict(zip(peak, np.array(tried).T, strict=True)))
        found = search.score_of(query, score)
        loss = np.nan_to_num(np.abs(found[:-1] / found[-1] - 1), nan=np.inf)
        if loss.min() <= _MOST_LOST:
            return dict(zip(peak, tried[int((loss <= max(_AS_GOOD, loss.min())).argmax())], strict=True))
    return dict(peak)
