"""One solute in all its solvents, at any temperature.

With u = `scaled_inverse_T`(T), the log of the mole ratio x/(1 − x) in solvent j is a Gaussian process about

    level_j + slope_j u + bend_j u²

The usual slope and bend depend on the solute's mean level, on the solvent's level beside that mean (poorer solvents
have steeper curves) and on the solvent itself. A solute's departure from them is partly shared by all its solvents,
more so by like ones, and partly each solvent's own. So one point in a solvent gives that solvent's curve.

How large the departures are is not known beforehand: there are four classes, weighted by how well they fit the points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from xlsolub.dataset import Floats, Ints, isotherm_labels
from xlsolub.learned import read_constants
from xlsolub.learned.liquids.shared import SCATTER, descriptors, scaled_inverse_T
from xlsolub.numerics.gaussian_process import ClassMixture, Update
from xlsolub.numerics.kernels import matern32, squared_distances
from xlsolub.numerics.normal_mixture import NormalMixture
from xlsolub.properties.solvents import Solvent

# The parts of the covariance, in the order of a class's scales.
KERNELS = (
    *("shared slope", "shared bend", "own slope", "own bend", "slope of like solvents", "slope by level"),
    *("shared ripple", "own ripple", "own drift", "shared drift", "least scatter", "scatter"),
)
ANY_LEVEL = 100.0  # a variance so wide that only the points set the level
JITTER = 1e-7
AT_T = 0.3  # K, so that 298 K stands for 298.15 K
_RIPPLE, _DRIFT = 0.25, 1.5  # lengths in u, of what a parabola misses
_USUAL_LEVEL, _USUAL_SOLVENT = -5.0, np.array([8.2, 2, 3, 11])  # the latter in `descriptors`
_TO_JUDGE_SCATTER = 5  # temperatures

Series = Sequence[tuple[Floats, Floats]]  # T in K and the mole fraction, in each solvent


@dataclass(frozen=True, eq=False)
class UsualRise:
    """The curve that a level alone implies. It defines a solvent's level: the log ratio that it gives at 25 °C."""

    slope: float
    slope_per_level: float
    bend: float

    def rise(self, level: Floats, u: Floats) -> Floats:
        """The usual change in the log ratio from 25 °C, where it is `level`."""
        return (self.slope + self.slope_per_level * level) * u + self.bend * u**2

    def level(self, ln_ratio: Floats, u: Floats) -> Floats:
        """The inverse: the usual log ratio at 25 °C, from that at u."""
        return (ln_ratio - self.slope * u - self.bend * u**2) / (1 + self.slope_per_level * u)


@dataclass(frozen=True, eq=False)
class Slopes(UsualRise):
    terms: Floats  # the factors of `SoluteSeries.terms`
    weights: Floats  # of the classes
    scales: Floats  # a row for each class, and a column for each of KERNELS

    @classmethod
    def of(cls, constants: Mapping[str, Any]) -> "Slopes":
        arrays = (np.array(constants[name], dtype=float) for name in ("terms", "weights", "scales"))
        return cls(constants["slope"], constants["slope_per_level"], constants["bend"], *arrays)

    @property
    def own_slope_variance(self) -> float:
        """Of the slope in a solvent that was not measured, about those that were."""
        own = [KERNELS.index("own slope"), KERNELS.index("slope of like solvents")]
        return float(self.weights @ np.square(self.scales[:, own]).sum(axis=1))


@cache
def slopes() -> Slopes:
    return Slopes.of(read_constants("liquids/temperature.json"))


def ln_ratio_of(x: Floats) -> Floats:
    return np.asarray(np.log(x) - np.log1p(-x))


def fraction_of(ln_ratio: Floats) -> Floats:
    return np.asarray(np.exp(-np.logaddexp(0, -ln_ratio)))


class Places(NamedTuple):
    """Some states: each one's solvent, by number, and its u."""

    solvent: Ints
    u: Floats

    @property
    def as_column(self) -> "Places":
        return Places(self.solvent[:, None], self.u[:, None])


def _by_temperature(T: Floats, x: Floats) -> tuple[Floats, Floats, float]:
    """The mean T and log ratio of each set of replicates, and the variance of a measurement."""
    labels, y = isotherm_labels(T), ln_ratio_of(x)
    counts = np.bincount(labels)
    means, values = np.bincount(labels, T) / counts, np.bincount(labels, y) / counts
    variance = SCATTER**2
    if len(means) >= _TO_JUDGE_SCATTER:
        u = scaled_inverse_T(means)
        variance = np.linalg.lstsq(np.vander(u - u.mean(), 3), values, rcond=None)[1].sum() / (len(means) - 3)
    if len(T) > len(means):  # replicates that disagree show more scatter than their means do
        variance = max(variance, np.square(y - values[labels])[counts[labels] > 1].mean())
    return means, values, float(variance)


@cache
def _descriptor(solvent: Solvent | None) -> Floats:
    return descriptors([solvent])[0] if solvent and solvent.hansen else _USUAL_SOLVENT


class SoluteSeries:
    """One solute's points, and the terms and kernels that they give. Prediction and training both use it."""

    def __init__(self, series: Series, solvents: Sequence[Solvent | None] | None, usual: UsualRise) -> None:
        solvents = solvents or [None] * len(series)
        self.temperatures, self.ratios, scatter = zip(*(_by_temperature(T, x) for T, x in series), strict=True)
        self.scatter = np.array(scatter)
        numbers = np.repeat(np.arange(len(series)), [len(T) for T in self.temperatures])
        self.places = Places(numbers, scaled_inverse_T(np.concatenate(self.temperatures)))
        y = np.concatenate(self.ratios)
        self.levels = np.bincount(numbers, usual.level(y, self.places.u)) / np.bincount(numbers)
        self.rises = y - self.levels[numbers]
        self._contrast = (self.levels - self.levels.mean()) / 2
        where = np.array([_descriptor(solvent) for solvent in solvents])
        # A solvent with no descriptors is like no other.
        known = np.array([bool(solvent and solvent.hansen) for solvent in solvents])
        self._similarity = np.where(
            np.outer(known, known), np.exp(-squared_distances(where, where) / 8), np.eye(len(known))
        )
        ones, is_water = np.ones(len(known)), [bool(solvent and solvent.name == "Water") for solvent in solvents]
        of_both = np.column_stack([ones, ones * (self.levels.mean() - _USUAL_LEVEL) / 2, self._contrast, is_water])
        self._of_slope, self._of_bend = np.hstack([of_both, (where - _USUAL_SOLVENT) / 2]), of_both

    def terms(self, at: Places) -> Floats:
        """Of the usual rise from the level, a row for each state.

        They are u times 1, the solute's level, the solvent's level beside it, whether it is water, and its four
        descriptors; then u² times the first four of those.
        """
        u = at.u[:, None]
        return np.hstack([u * self._of_slope[at.solvent], u**2 * self._of_bend[at.solvent]])

    def kernels(self, one: Places, other: Places) -> Floats:
        """Each of KERNELS but the scatters, between states that broadcast together."""
        same, slope, apart = one.solvent == other.solvent, one.u * other.u, one.u - other.u
        bend, ripple, drift = slope**2, matern32(apart / _RIPPLE), matern32(apart / _DRIFT)
        like = slope * self._similarity[one.solvent, other.solvent]
        by_level = slope * self._contrast[one.solvent] * self._contrast[other.solvent]
        return np.array(
            [slope, bend, same * slope, same * bend, like, by_level, ripple, same * ripple, same * drift, drift]
        )


class PureCurves:
    """The curves of one solute, from its points in each solvent. Solvents are numbered from 0, and may be unnamed."""

    def __init__(
        self, series: Series, prior: Slopes | None = None, solvents: Sequence[Solvent | None] | None = None
    ) -> None:
        self.prior = prior or slopes()
        self._data = data = SoluteSeries(series, solvents, self.prior)
        self.temperatures: Sequence[Floats] = data.temperatures  # in each solvent, with replicates as one
        self.ratios: Sequence[Floats] = data.ratios  # the log ratios measured there
        self._squares = np.square(self.prior.scales)
        by_class = self._squares[:, -2:-1] + self._squares[:, -1:] * data.scatter + JITTER
        self._noise = by_class[:, data.places.solvent]
        kernel = self._kernel(data.places.as_column, data.places) + self._noise[:, None] * np.eye(len(data.rises))
        self._process = ClassMixture(
            self.prior.weights, kernel, data.rises - data.terms(data.places) @ self.prior.terms
        )
        self.scatter: Floats = self._process.weights @ by_class  # the variance of a measurement, in each solvent

    @property
    def constants_used(self) -> float:
        """In effect, to follow the points."""
        return float(self._process.weights @ self._process.constants_used(self._noise))

    def _kernel(self, one: Places, other: Places) -> Floats:
        parts = self._data.kernels(one, other)
        by_class = (self._squares[:, :-2] @ parts.reshape(len(parts), -1)).reshape(len(self._squares), *parts.shape[1:])
        return np.asarray(by_class + ANY_LEVEL * (one.solvent == other.solvent))

    def _usual(self, at: Places) -> Floats:
        return np.asarray(self._data.levels[at.solvent] + self._data.terms(at) @ self.prior.terms)

    def _update(self, at: Places) -> Update:
        return self._process.at(self._kernel(at.as_column, self._data.places))

    def at(self, solvent: Ints, T: Floats) -> tuple[Floats, Floats]:
        """The log ratio in each numbered solvent at its T, and its variance, less a new measurement's scatter."""
        at = Places(solvent, scaled_inverse_T(T))
        update, usual = self._update(at), self._usual(at)
        found = NormalMixture(
            self._process.weights[:, None], usual + update.shift, update.variance(self._kernel(at, at))
        )
        return found.mean, found.variance

    def as_measured(self, solvent: int, T: Floats) -> tuple[Floats, Floats]:
        """One solvent's log ratios, and their covariance. Where it was measured, they are not smoothed."""
        at = Places(np.full(len(T), solvent), scaled_inverse_T(T))
        update, weights = self._update(at), self._process.weights
        ratios = self._usual(at) + weights @ update.shift
        distances = np.abs(T[:, None] - self.temperatures[solvent])
        ratios = np.where(distances.min(axis=1) <= AT_T, self.ratios[solvent][distances.argmin(axis=1)], ratios)
        return ratios, self._covariance(at, update, at, update)

    def _covariance(self, one: Places, update: Update, other: Places, other_update: Update) -> Floats:
        weights, within = self._process.weights, update.covariance(self._kernel(one.as_column, other), other_update)
        first, second = (shift - weights @ shift for shift in (update.shift, other_update.shift))
        return np.asarray((weights[:, None, None] * within).sum(axis=0) + (first.T * weights) @ second)

    def covariance(self, solvent: Ints, T: Floats, other_solvent: Ints, other_T: Floats) -> Floats:
        """Of the log ratios, between each of some states and each of others."""
        one, other = Places(solvent, scaled_inverse_T(T)), Places(other_solvent, scaled_inverse_T(other_T))
        return self._covariance(one, self._update(one), other, self._update(other))
