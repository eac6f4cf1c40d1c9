"""One solute across the solvents: log10 x at 25 °C is a multivariate Student's t, conditioned on those measured."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned import read_constants
from xlsolub.learned.liquids.shared import HIGHEST, TAIL, t_multiple
from xlsolub.numerics.censored import as_measurements
from xlsolub.numerics.gaussian_process import Conditioned
from xlsolub.properties.solvents import find_solvent

WELL_KNOWN = 30  # solutes in a solvent
LITTLE_DATA = 10


class ScreenModel:
    """Solvents are known by their place in `solvents`."""

    def __init__(self, constants: Mapping[str, Any]) -> None:
        self.solvents = [find_solvent(name) for name in constants["solvents"]]
        self.solutes = np.array(constants["solutes"])  # how many it was learnt from, in each solvent
        self._mean, self._scale = np.array(constants["mean"]), np.array(constants["scale"])
        self._factors = np.array(constants["interval_factors"])

    def _given(self, measured: Sequence[int], log_x: Floats, noise: Floats) -> tuple[Conditioned, float]:
        """With the factor on its variances, which is large for a solute that departs far from the usual."""
        given = Conditioned(self._scale[:, measured][measured] + np.diag(noise), log_x - self._mean[measured])
        return given, float(TAIL + given.chi_square) / (TAIL + len(measured))

    def with_bounds(
        self, measured: Sequence[int], log_x: Floats, noise: Floats, bounds: Mapping[int, Floats]
    ) -> tuple[list[int], Floats, Floats]:
        """The first three arguments of `estimate`, with what the (low, high) log10 x of some more solvents says."""
        if not bounds:
            return list(measured), log_x, noise
        (given, factor), places = self._given(measured, log_x, noise), np.array(list(bounds))
        update = given.at(self._scale[places][:, measured])
        covariance = factor * update.covariance(self._scale[np.ix_(places, places)])
        low, high = np.array(list(bounds.values())).T
        used, values, variances = as_measurements(self._mean[places] + update.shift, covariance, low, high)
        return [*measured, *places[used].tolist()], np.append(log_x, values), np.append(noise, variances / factor)

    def estimate(self, measured: Sequence[int], log_x: Floats, noise: Floats, level: float) -> tuple[Floats, Floats]:
        """log10 x in every solvent, and half its interval. `noise` is the variance of each measured value."""
        given, factor = self._given(measured, log_x, noise)
        update = given.at(self._scale[:, measured])
        variance = factor * update.variance(np.diag(self._scale))
        centre = np.minimum(self._mean + update.shift, np.log10(HIGHEST))
        return centre, t_multiple(level, len(measured)) * self._factors * np.sqrt(variance)

    def most_informative(self, measured: Sequence[int], candidates: Sequence[int], count: int) -> list[int]:
        """The candidates to measure next, in order: each narrows the well-known solvents' intervals most."""
        chosen: list[int] = []
        left = [j for j in candidates if j not in measured]
        for _ in range(min(count, len(left))):
            known = [*measured, *chosen]
            cross = self._scale[:, known]
            scale = Conditioned(cross[known]).at(cross).covariance(self._scale)
            gains = np.square(scale[left][:, self.solutes >= WELL_KNOWN]).sum(axis=1) / np.diag(scale)[left]
            chosen.append(left.pop(int(gains.argmax())))
        return chosen


@cache
def screen_model() -> ScreenModel:
    return ScreenModel(read_constants("liquids/screen.json"))
