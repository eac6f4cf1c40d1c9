"""Several series of solubility against temperature as one set of arrays, so that they are fitted together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.model import States


class SeriesArrays(NamedTuple):
    """By series and point. A short series is filled out with copies of its last point, which have no weight."""

    T: Floats
    ln_x: Floats
    weights: Floats


def series_arrays(measured: Sequence[States], weights: Sequence[Floats]) -> SeriesArrays:
    counts = np.array([len(own) for own in weights])[:, None]
    places = np.arange(counts.max())
    taken = np.minimum(places, counts - 1) + np.cumsum(counts)[:, None] - counts
    T, ln_x = (np.concatenate([states[name] for states in measured])[taken] for name in ("T", "ln_measured"))
    return SeriesArrays(T, ln_x, np.concatenate(weights)[taken] * (places < counts))
