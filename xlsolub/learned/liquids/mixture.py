"""One solute in two solvents: the learnt curve of `pairs`, conditioned on whatever mixtures were measured.

The departure from that curve is a Student's t process. It has the spread of the four constants, which drift with T;
a little that four constants cannot follow; and the uncertainty of the pure solvents where they were not measured.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned.liquids.pairs import PairModel, basis_functions, size_fraction
from xlsolub.learned.liquids.shared import HIGHEST, SCATTER, TAIL, scaled_inverse_T
from xlsolub.learned.liquids.temperature import PureCurves, Slopes, fraction_of
from xlsolub.messages import Listed, Message
from xlsolub.numerics.gaussian_process import Conditioned, Update
from xlsolub.numerics.kernels import matern32
from xlsolub.properties.solvents import Solvent, known_to_mix

PURE = 1e-9  # a smaller fraction of a solvent is none
_MISFIT, _MISFIT_LENGTH = 0.03, 0.1  # as a share of the spread of c0; and its reach in φ
_DRIFT_LENGTH = 6.0  # in `scaled_inverse_T`: how slowly a solute's own constants change with T
_OWN_SLOPE, _OWN_SLOPE_LENGTH = 0.12, 0.3  # a mixture's departure from the slope in T of its neighbours; its reach in φ
_SAME_MIXTURE = 2  # decimals of φ
_SURPRISING = 16.0  # the mean square of the mixtures' departures, which one solute in a hundred should exceed
NO_MIXTURE = "no mixture"  # the code of a message
_UNUSUAL = Message(
    "The measured mixtures are far from what other solutes do in such solvents. Check them, the solvents' order and "
    "the basis of the fractions; or the solid may be changing its form."
)


class _Place(NamedTuple):
    """Some states, with the better solvent first."""

    phi: Floats
    T: Floats
    expected: Floats  # ln x, before any mixture is measured
    levers: Floats  # d ln x / d log ratio, of each pure solvent
    pure_variance: Floats  # what they bring to that of ln x


class MixtureCurve:
    """ln x at any mole fraction f1 of the first solvent and any T in K, from points that include both pure solvents."""

    def __init__(
        self,
        model: PairModel,
        solvents: Sequence[Solvent],
        f1: Floats,
        T: Floats,
        x: Floats,
        slopes: Slopes | None = None,
    ) -> None:
        ends = [f1 > 1 - PURE, f1 < PURE]
        self._model, self._middle_T, self._highest = model, float(T.mean()), float(x.max())
        pure = PureCurves([(T[end], x[end]) for end in ends], slopes)
        y = np.log(fraction_of(pure.at(np.arange(2), np.full(2, self._middle_T))[0]))
        self._order = sorted(range(2), key=lambda i: (-round(float(y[i]), 9), solvents[i].name))
        self._pure, self._solvents = pure, [solvents[i] for i in self._order]
        self._spread = model.spread(self._solvents, *y[self._order])
        mixed = ~(ends[0] | ends[1])
        self._known = known = self._place(f1[mixed], T[mixed])
        kernel = self._kernel(known, known) + SCATTER**2 * np.eye(len(known.phi))
        residuals = np.log(x[mixed]) - known.expected
        self._process = Conditioned(kernel, residuals)
        # One mixture at many temperatures says little more of the curve's shape than it does at one.
        by_T = np.argsort(np.abs(known.T - self._middle_T), kind="stable")
        once = by_T[np.unique(known.phi[by_T].round(_SAME_MIXTURE), return_index=True)[1]]
        self.n_mixtures = len(once)
        self._surprise = float(Conditioned(kernel[np.ix_(once, once)], residuals[once]).chi_square)
        self._scale = (TAIL + self._surprise) / (TAIL + self.n_mixtures)
        self.leverage = float(self._process.constants_used(SCATTER**2))

    def _place(self, f1: Floats, T: Floats) -> _Place:
        phi = size_fraction((f1, 1 - f1)[self._order[0]], self._solvents)
        shares = np.array([phi, 1 - phi])
        ratios, variances = np.swapaxes([self._pure.at(np.full(len(T), i), T) for i in self._order], 0, 1)
        x = fraction_of(ratios)
        y = np.log(x)
        expected = (shares * y).sum(axis=0) + (basis_functions(phi) * self._model.mean(self._solvents, *y)).sum(axis=1)
        levers = shares * (1 - x)
        return _Place(phi, T, expected, levers, np.square((levers * np.sqrt(variances)).sum(axis=0)))

    def _of_mixing(self, constants: Floats, phi: Floats, T: Floats, other_phi: Floats, other_T: Floats) -> Floats:
        """The covariance that mixing brings, given the part that is due to the four constants."""
        u, other_u = (scaled_inverse_T(values) - scaled_inverse_T(self._middle_T) for values in (T, other_T))
        inside = 4 * np.sqrt(np.abs(phi * (1 - phi) * other_phi * (1 - other_phi)))
        misfit = _MISFIT**2 * self._spread[0, 0] * inside * matern32((phi - other_phi) / _MISFIT_LENGTH)
        slope = _OWN_SLOPE**2 * inside * u * other_u * matern32((phi - other_phi) / _OWN_SLOPE_LENGTH)
        return np.asarray((constants + misfit) * matern32((u - other_u) / _DRIFT_LENGTH) + slope)

    def _kernel(self, one: _Place, other: _Place) -> Floats:
        constants = basis_functions(one.phi) @ self._spread @ basis_functions(other.phi).T
        kernel = self._of_mixing(constants, one.phi[:, None], one.T[:, None], other.phi, other.T)
        for i, first in enumerate(self._order):
            for j, second in enumerate(self._order):
                pure = self._pure.covariance(np.full(len(one.T), first), one.T, np.full(len(other.T), second), other.T)
                kernel += one.levers[i][:, None] * pure * other.levers[j]
        return kernel

    def _update(self, place: _Place) -> Update:
        return self._process.at(self._kernel(place, self._known))

    def ln_x(self, f1: Floats, T: Floats) -> Floats:
        place = self._place(f1, T)
        return np.asarray(place.expected + self._update(place).shift)

    def half_width(self, f1: Floats, T: Floats, level: float) -> Floats:
        """Of the interval for a new measurement, in ln x."""
        place = self._place(f1, T)
        constants = ((basis_functions(place.phi) @ self._spread) * basis_functions(place.phi)).sum(axis=1)
        prior = self._of_mixing(constants, place.phi, T, place.phi, T) + place.pure_variance
        variance = self._update(place).variance(prior) + SCATTER**2
        return np.asarray(self._model.multiple(level, self.n_mixtures) * np.sqrt(self._scale * variance))

    def most_informative(self) -> float:
        """The mole fraction of the first solvent at which one more mixture would narrow the intervals most."""
        f1 = np.linspace(0, 1, 21)
        shared, scatter = self.covariance(f1, np.full(len(f1), self._middle_T))
        return float(f1[(np.square(shared).sum(axis=0) / (np.diag(shared) + scatter)).argmax()])

    @property
    def messages(self) -> list[Message]:
        found = []
        if self.n_mixtures == 0:
            f1 = np.linspace(0, 1, 21)
            factor = float(np.exp(self.half_width(f1, np.full(len(f1), self._middle_T), 0.95).max()))
            template = (
                "No mixture was measured, so this is a rough estimate: its 95% interval reaches a factor of "
                "{factor:.2g} either way, and it may miss a maximum. One measured mixture about halves the error."
            )
            found.append(Message(template, code=NO_MIXTURE, factor=factor))
        elif self._surprise > _SURPRISING * self.n_mixtures:
            found.append(_UNUSUAL)
        if not known_to_mix(*self._solvents):
            template = "{names} are not known to mix in all proportions. Where they do not, this does not hold."
            found.append(Message(template, names=Listed(sorted(solvent.name for solvent in self._solvents))))
        if self._highest > HIGHEST:
            template = "The population model learnt from no mole fraction above {x:g}, and these data have one."
            found.append(Message(template, x=HIGHEST))
        return found

    def covariance(self, f1: Floats, T: Floats) -> tuple[Floats, Floats]:
        """Between states, and each one's variance from scatter."""
        place = self._place(f1, T)
        shared = self._update(place).covariance(self._kernel(place, place))
        return self._scale * shared, np.full(len(T), self._scale * SCATTER**2)
