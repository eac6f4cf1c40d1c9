"""One solute across the solvents: log10 x at 25 °C is a multivariate Student's t, conditioned on those measured."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned import read_constants
from xlsolub.learned.liquids.shared import HIGHEST, TAIL, t_multiple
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

    def estimate(self, measured: Sequence[int], log_x: Floats, noise: Floats, level: float) -> tuple[Floats, Floats]:
        """log10 x in every solvent, and half its interval. `noise` is the variance of each measured value."""
        cross = self._scale[:, measured]
        given = Conditioned(cross[measured] + np.diag(noise), log_x - self._mean[measured])
        update = given.at(cross)
        variance = update.variance(np.diag(self._scale)) * (TAIL + given.chi_square) / (TAIL + len(measured))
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
