"""Which states teach the most, and how narrow an interval they should leave."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned.co2.population import Posterior, States
from xlsolub.numerics.gaussian_process import Conditioned
from xlsolub.numerics.normal_mixture import NormalMixture

_IMAGINED = 32  # solutes, over which the interval to expect is the median
_EXCHANGES = 2  # rounds of swapping each chosen state for a better one


class ExperimentDesign:
    """The posterior over some candidate states and some targets, at which the interval is judged."""

    def __init__(self, posterior: Posterior, candidates: States, targets: States) -> None:
        both = {name: np.concatenate([candidates[name], targets[name]]) for name in ("T", "P", "rho")}
        self._count, self._weights = len(candidates["T"]), posterior.weights
        self._offsets, self._shared, self._scatter = posterior.class_covariances(both)

    def _step(self, shared: Floats, state: int) -> tuple[Floats, Floats]:
        """By class: the move of each mean for a surprise of one standard deviation at a state, and that deviation."""
        size = np.sqrt(shared[:, state, state] + self._scatter[:, state])[:, None]
        return shared[:, state] / size, size

    def _best(self, taken: Sequence[int]) -> int:
        """The candidate that, after those taken, leaves the least standard deviation summed over the targets."""
        count, index = self._count, list(taken)
        cross = self._shared[:, :, index]
        given = Conditioned(cross[:, index] + self._scatter[:, index, None] * np.eye(len(index)))
        variance = given.at(cross).variance(np.diagonal(self._shared, axis1=1, axis2=2)) + self._scatter
        across = given.at(cross[:, :count]).covariance(self._shared[:, :count, count:], given.at(cross[:, count:]))
        left = variance[:, None, count:] - across**2 / variance[:, :count, None]
        cost = self._weights @ np.log(np.sqrt(left).sum(axis=2))
        repeats = np.bincount(np.array(taken, dtype=int), minlength=count)
        return int(np.where(repeats == repeats.min(), cost, np.inf).argmin())

    def choose(self, n: int) -> list[int]:
        """Candidates, by index. None is repeated while another is unused."""
        taken: list[int] = []
        for _ in range(n):
            taken.append(self._best(taken))
        for _ in range(_EXCHANGES * n):
            taken = [*taken[1:], self._best(taken[1:])]
        return taken

    def half_widths(self, order: Sequence[int], level: float) -> list[float]:
        """After each state in turn, the half-width in ln y that a typical solute then has at a typical target.

        It depends on how smooth the results prove, so solutes of every class are imagined and measured.
        """
        generator, count, everyone = np.random.default_rng(0), self._count, np.arange(_IMAGINED)
        kind = np.searchsorted(np.cumsum(self._weights), (everyone + 0.5) / _IMAGINED)
        means = np.repeat(self._offsets[:, None], _IMAGINED, axis=1)  # by class, imagined solute and state
        weights, shared, found = np.repeat(self._weights[:, None], _IMAGINED, axis=1), self._shared, []
        for state in order:
            move, size = self._step(shared, state)
            measured = means[kind, everyone, state] + size[kind, 0] * generator.standard_normal(_IMAGINED)
            surprise = (measured - means[:, :, state]) / size
            means += surprise[:, :, None] * move[:, None]
            weights *= np.exp(-(surprise**2) / 2) / size
            weights /= weights.sum(axis=0)
            shared = shared - move[:, :, None] * move[:, None]
            variance = (np.diagonal(shared, axis1=1, axis2=2) + self._scatter)[:, count:]
            typical = np.argsort(self._weights @ variance)[variance.shape[1] // 2]
            halves = NormalMixture(weights, means[:, :, count + typical], variance[:, [typical]]).half_width(level)
            found.append(float(np.median(halves)))
        # Chance among so few imagined solutes must not make a measurement seem to do harm.
        return [float(half) for half in np.minimum.accumulate(found)]
