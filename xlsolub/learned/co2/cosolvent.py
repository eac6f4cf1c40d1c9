"""What a cosolvent does to a solubility in CO2, from other solutes and from any points of this one.

With y0 the answer in pure CO2, E = ln(y/y0) is a Gaussian process in each of some classes (z, c):

    mean = a g,    covariance = c² (a² K1 + K0)
    1/a² = 1/b² + 1/A²,    ln b = a0 + a1 L + a_group + a2 z
    K1 = g g' (k0² + k1² u u' + k2² t t' + k3² w w' + k4² M)
    K0 = k5² h h' M + k6² g u g' u' + h h' s s' (q M + (1 − q) [same]) + k7² h² [same]

g rises with the fraction x and levels off, and is 1 at 3.5%; u = ln(rho/700), t = 16 (1 − 320/T), w = ln(x/0.035).
L is the solute's level in pure CO2, since the least soluble gain most. M is Matérn's correlation in T, rho and w.
s is the standard deviation of ln y0, which the points with cosolvent correct too. h rises from 0 to 1 within the first
per cent, and (1 − h²) s² stays as it is, so that the answer and its interval become those in pure CO2 as x falls to 0.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned import read_constants
from xlsolub.learned.co2.population import States
from xlsolub.numerics.gaussian_process import ClassMixture
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.numerics.normal_mixture import NormalMixture, mixture_covariance
from xlsolub.properties.cosolvents import GROUPS

LEVEL_STATE = {"T": 318.15, "P": 200.0}
MOST_FRACTION = 0.1  # the constants were tested on nothing richer
_TYPICAL_FRACTION = 0.035
_ONSET = 0.002  # the fraction over which h rises
_LEVELS = (-2.5, 2.5)  # of L; no solute that was learnt from lies beyond
_LENGTHS = np.array([30.0, 300.0, 1.5])  # along T, rho and w
_NEGLIGIBLE = 1e-5  # a class's weight
_JITTER = 1e-10

_z, _c = np.meshgrid(np.linspace(-3, 3, 13), [0.5, 1.0, 2.0])
CLASS_Z, CLASS_C = _z.ravel(), _c.ravel()
CLASS_WEIGHTS = (np.exp(-_z * _z / 2) * np.array([[0.3], [0.4], [0.3]])).ravel()
CLASS_WEIGHTS /= CLASS_WEIGHTS.sum()


def level_of(ln_y: float) -> float:
    """L, from the logarithm of the mole fraction in pure CO2 at LEVEL_STATE."""
    return float(np.clip((ln_y + 9) / 3, *_LEVELS))


def onset(x: Floats) -> Floats:
    """h."""
    return np.asarray(-np.expm1(-x / _ONSET))


@dataclass(frozen=True, eq=False)
class Parts:
    """Of the kernels at some states, which hold `sd`, that is s. Each loading has a row for each state."""

    g: Floats
    coordinates: Floats
    smooth: tuple[Floats, Floats]  # loadings in K1 and in K0
    local: tuple[Floats, Floats]  # the same, of what M multiplies
    scatter: Floats  # the variance in K0 of one and the same measurement

    def kernels(self, other: "Parts") -> list[Floats]:
        """K1 and K0, without the scatter."""
        near = matern32(distances(self.coordinates, other.coordinates))
        return [self.smooth[i] @ other.smooth[i].T + near * (self.local[i] @ other.local[i].T) for i in range(2)]

    @property
    def variances(self) -> list[Floats]:
        """The diagonals of those."""
        return [np.square(np.hstack([self.smooth[i], self.local[i]])).sum(axis=1) for i in range(2)]


@dataclass(frozen=True, eq=False)
class EffectPrior:
    size: Floats  # a0, a1 and a2
    ceiling: Floats  # A; without one, the high end of an interval is thousands of times the solubility
    groups: Floats  # a_group, in the order of GROUPS
    knee: Floats  # the fraction at which g begins to level off
    scales: Floats  # k0 to k7
    shared: Floats  # q

    @classmethod
    def of(cls, constants: Mapping[str, object]) -> "EffectPrior":
        return cls(*(np.array(constants[one.name], dtype=float) for one in fields(cls)))

    def sizes(self, level: float, group: str) -> Floats:
        """Each class's a."""
        first, by_level, spread = self.size
        b = np.exp(first + by_level * level + self.groups[GROUPS.index(group)] + spread * CLASS_Z)
        return np.asarray(b / np.hypot(1, b / self.ceiling))

    def parts(self, states: States) -> Parts:
        T, rho, x, k = states["T"], states["rho"], states["x_cosolvent"], self.scales
        g, h = np.log1p(x / self.knee) / math.log1p(_TYPICAL_FRACTION / self.knee), onset(x)
        u, t, w = np.log(rho / 700), 16 * (1 - 320 / T), np.log(np.maximum(x, 1e-12) / _TYPICAL_FRACTION)
        s = h * states["sd"]
        return Parts(
            g,
            np.column_stack([T, rho, w]) / _LENGTHS,
            (g[:, None] * np.column_stack([np.ones_like(u), u, t, w]) * k[:4], (k[6] * g * u)[:, None]),
            ((k[4] * g)[:, None], np.column_stack([k[5] * h, np.sqrt(self.shared) * s])),
            (1 - self.shared) * s * s + np.square(k[7] * h * states.get("scatter", 1.0)) + _JITTER,
        )


@cache
def shipped_effect_prior() -> EffectPrior:
    return EffectPrior.of(read_constants("co2/cosolvent.json"))


class Effect:
    """The prior, given E at some states; there may be none. A point's state may hold `scatter`, which multiplies k7."""

    def __init__(self, prior: EffectPrior, level: float, group: str, states: States, measured: Floats) -> None:
        self._prior, self._points = prior, prior.parts(states)
        self._a, self._c, weights = prior.sizes(level, group), CLASS_C, CLASS_WEIGHTS
        # A full set rules out most classes, and each one costs time at every state.
        kept = self._conditioned(weights, measured).weights > _NEGLIGIBLE
        self._a, self._c = self._a[kept], self._c[kept]
        self._classes = self._conditioned(weights[kept], measured)

    def _conditioned(self, weights: Floats, measured: Floats) -> ClassMixture:
        first, second = self._points.kernels(self._points)
        covariances = self._by_class(first, second + np.diag(self._points.scatter))
        return ClassMixture(weights, covariances, measured - np.outer(self._a, self._points.g))

    def _by_class(self, first: Floats, second: Floats) -> Floats:
        """c² (a² K1 + K0), with a leading axis of classes."""
        return np.tensordot(np.column_stack([self._a * self._c, self._c]) ** 2, np.array([first, second]), 1)

    def at(self, states: States, extra: Floats | float = 0.0) -> NormalMixture:
        """E in a new measurement, with some `extra` variance."""
        parts = self._prior.parts(states)
        cross, variance = self._by_class(*parts.kernels(self._points)), self._by_class(*parts.variances)
        scatter = np.outer(self._c**2, parts.scatter) + extra
        return self._classes.predict(cross, np.outer(self._a, parts.g), variance, scatter)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        """Of the true E between the states, and each one's variance from scatter."""
        parts, weights = self._prior.parts(states), self._classes.weights
        update = self._classes.at(self._by_class(*parts.kernels(self._points)))
        # The classes are summed first, as a matrix for each would not fit in memory.
        first, second = parts.kernels(parts)
        prior = (weights @ (self._a * self._c) ** 2) * first + (weights @ self._c**2) * second
        explained = np.hstack(list(np.sqrt(weights)[:, None, None] * update.explained))
        means = np.outer(self._a, parts.g) + update.shift
        between = mixture_covariance(weights, means, np.zeros((len(weights), 1, 1)))
        return prior - explained @ explained.T + between, (weights @ self._c**2) * parts.scatter

    @property
    def constants_used(self) -> float:
        return float(self._classes.weights @ self._classes.constants_used(np.outer(self._c**2, self._points.scatter)))
