"""The constants of a cosolvent's effect, by maximum marginal likelihood. xlsolub.learned.co2 has the model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

from xlsolub.dataset import DataSet, Floats
from xlsolub.fitting.points import make_points
from xlsolub.fitting.predictors.cosolvent import pure_level, with_pure_sd
from xlsolub.learned.co2.cosolvent import CLASS_C, CLASS_WEIGHTS, EffectPrior
from xlsolub.learned.co2.population import States
from xlsolub.learned.training.co2.prior import PAPER_POWER
from xlsolub.learned.training.reference import co2_data, reference_table
from xlsolub.numerics.gaussian_process import Conditioned
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.options import Options
from xlsolub.problem import make_problem
from xlsolub.properties.cosolvents import cosolvent_named

CREDIT = (
    "Fitted to published measurements in CO2 with a cosolvent, from the NIST ThermoML Archive "
    "(doi:10.18434/mds2-2422). No measured point is held here."
)
MOST_POINTS = 14
# a0, a1; a_group of hydrocarbons and of the rest; the logarithms of a2, A, the knee and k0 to k7; the logit of q.
START = np.array([0, 0, 0, 0, *np.log([0.7, 5.0, 0.02, 0.1, 0.6, 0.15, 0.2, 0.1, 0.1, 0.3, 0.05]), 0])


@dataclass(frozen=True, eq=False)
class CosolventSet:
    """One solute's points with one cosolvent, and its paper's points in pure CO2."""

    id: str
    doi: str
    pure_id: str
    mixed: DataSet

    @property
    def pure(self) -> DataSet:
        return co2_data(self.pure_id)

    @cached_property
    def example(self) -> tuple[float, str, States, Floats]:
        """The solute's level, the cosolvent's group, and E at some states, which are thinned evenly."""
        pure, points = make_problem(self.pure).fit(), make_points(self.mixed, Options())
        kept = np.linspace(0, len(points) - 1, min(len(points), MOST_POINTS)).round().astype(int)
        states = with_pure_sd(pure, {name: values[kept] for name, values in points.states.items()})
        group = cosolvent_named(str(self.mixed.cosolvent)).group
        return pure_level(pure), group, states, states["ln_measured"] - pure.ln_predicted(states)


@cache
def cosolvent_sets() -> list[CosolventSet]:
    found = []
    for name, rows in reference_table("co2/cosolvent.csv").query("x_cosolvent > 0").groupby("system_id"):
        first = rows.iloc[0]
        if isinstance(first.binary_system_id, str):
            pure = co2_data(first.binary_system_id)
            columns = {"T": rows.T_K, "P": rows.P_bar, "x_cosolvent": rows.x_cosolvent, "y": rows.y2}
            arrays = {key: values.to_numpy(dtype=float) for key, values in columns.items()}
            mixed = DataSet(arrays, np.arange(len(rows)), pure.name, pure.Mw, cosolvent=first.cosolvent)
            found.append(CosolventSet(str(name), first.doi, first.binary_system_id, mixed))
    return found


def cosolvent_folds() -> list[list[CosolventSet]]:
    """The smallest groups of sets such that no solute or paper is in two of them."""
    sets = cosolvent_sets()
    papers, solutes = np.array([one.doi for one in sets]), np.array([one.mixed.name for one in sets])
    count, groups = connected_components((papers[:, None] == papers) | (solutes[:, None] == solutes))
    return [[one for one, group in zip(sets, groups, strict=True) if group == fold] for fold in range(count)]


def _prior(values: Floats) -> EffectPrior:
    spread, ceiling, knee, *scales = np.exp(values[4:-1])
    size, groups = np.array([*values[:2], spread]), np.array([0, *values[2:4]])
    return EffectPrior(size, ceiling, groups, knee, np.array(scales), expit(values[-1]))


class _Batch:
    """Sets along the first axis, each filled out with states that have no cosolvent, and so no effect."""

    def __init__(self, sets: Sequence[CosolventSet]) -> None:
        levels, groups, states, measured = zip(*(one.example for one in sets), strict=True)
        self.levels, self.groups = levels, groups
        self.real = np.arange(MOST_POINTS) < np.array([len(one) for one in measured])[:, None]
        self.measured = np.zeros(self.real.shape)
        self.measured[self.real] = np.concatenate(measured)
        self.states = {
            name: np.concatenate([np.resize(one[name], MOST_POINTS) for one in states]) for name in states[0]
        }
        self.states["x_cosolvent"] *= self.real.ravel()
        places = _prior(START).parts(self.states).coordinates.reshape(len(sets), MOST_POINTS, -1)
        self.near = np.array([matern32(distances(one, one)) for one in places])

    def _products(self, loadings: Floats) -> Floats:
        by_set = loadings.reshape(*self.real.shape, -1)
        return np.asarray(by_set @ by_set.swapaxes(1, 2))

    def ln_likelihoods(self, prior: EffectPrior) -> Floats:
        """One basis makes K0 the identity and K1 diagonal, and so serves every class."""
        parts = prior.parts(self.states)
        first, second = (self._products(parts.smooth[i]) + self.near * self._products(parts.local[i]) for i in range(2))
        scatter = np.where(self.real, parts.scatter.reshape(self.real.shape), 1.0)
        given = Conditioned(second + scatter[..., None] * np.eye(MOST_POINTS))
        sizes, axes = np.linalg.eigh(given.whitener @ first @ given.whitener.swapaxes(1, 2))
        basis = axes.swapaxes(1, 2) @ given.whitener
        measured, g = ((basis @ one[..., None])[..., 0] for one in (self.measured, parts.g.reshape(self.real.shape)))
        a = np.array([prior.sizes(*one) for one in zip(self.levels, self.groups, strict=True)]).T[..., None]
        variances, c = a * a * sizes + 1, CLASS_C[:, None]
        misfit = (np.square(measured - a * g) / variances).sum(axis=2) / c**2 + np.log(variances).sum(axis=2)
        by_class = np.log(CLASS_WEIGHTS)[:, None] - misfit / 2 - np.log(c) * self.real.sum(axis=1)
        return np.asarray(np.logaddexp.reduce(by_class) - given.ln_volume)


def learn_effect(sets: Sequence[CosolventSet]) -> EffectPrior:
    per_paper, batch = Counter(one.doi for one in sets), _Batch(sets)
    weights = np.array([per_paper[one.doi] ** -PAPER_POWER for one in sets])

    def cost(values: Floats) -> float:
        return float(np.square(values - START).sum() - weights @ batch.ln_likelihoods(_prior(values)))

    bounds = [(value - 4, value + 4) for value in START]
    return _prior(minimize(cost, START, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6, "eps": 1e-6}).x)
