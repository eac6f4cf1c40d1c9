"""One solute in two or three solvents: the curve that `mixing` expects, conditioned on whatever was measured.

It is one Gaussian process from two points to thousands. Its classes differ in the sizes of the departures from the
expected curve and, where the solvents are not known, in the solvents that stand in for them. Each class is weighted
by how well it foresaw the points. So few points rely on other solutes, and many do not, with no step between.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product

import numpy as np

from xlsolub.dataset import Floats, Ints, Mask
from xlsolub.learned.liquids.mixing import Mixing, Places
from xlsolub.learned.liquids.pairs import PairModel
from xlsolub.learned.liquids.shared import HIGHEST, SCATTER, scaled_inverse_T
from xlsolub.learned.liquids.temperature import PureCurves, fraction_of
from xlsolub.messages import Listed, Message
from xlsolub.numerics.gaussian_process import Conditioned, likelihood_weights
from xlsolub.numerics.normal_mixture import NormalMixture
from xlsolub.properties.solvents import Solvent, find_solvent, known_to_mix

PURE = 1e-9  # a smaller fraction of a solvent is none
FEW_MIXTURES = 3  # with more, what is assumed of the solute and the solvents hardly matters
NO_MIXTURE = "no mixture"  # the code of a message
# The sizes of the parts of `Mixing`, each with its prior weight.
_CONSTANTS = {0.8: 0.5, 1.6: 0.4, 3.5: 0.1}
_SHAPES = {0.03: 0.55, 0.15: 0.33, 0.7: 0.12}
_SLOPES = {0.04: 0.4, 0.12: 0.4, 0.35: 0.2}
_RIPPLES = {0.004: 0.3, 0.012: 0.4, 0.035: 0.25, 0.1: 0.05}
_NUGGET = 0.4  # a point's own scatter, over the ripple
_USUAL = (1.0, 0.15, 0.12, 0.012)  # one class, for a first estimate
# By their number. They span the usual differences in size and polarity, and are tried in every order.
_STAND_INS = {
    2: (("ethanol", "water"), ("1,4-dioxane", "water"), ("ethyl acetate", "methanol"), ("acetonitrile", "ethanol")),
    3: (("ethanol", "propylene glycol", "water"),),
}
_STAND_IN_SPREAD = (1.7, 2.0)  # how much further the constants and the shape depart from a stand-in's
_USUAL_LN_X = -4.0  # with stand-ins, the highest point is taken to be this, whatever its unit
# Measured mixtures make the classes surer of the curve than cross-validation bears out. The spread of the curve is
# widened by up to this share, and by half of it from so many mixtures.
_WIDENING, _HALF_WIDENED = 0.5, 2
_LEAST_RISE, _RELEASE = 0.25, 10.0  # beside a pure solvent, as multiples of the straight line's rise or fall
_NEGLIGIBLE = 1e-3  # of the greatest weight
_MOST_STATES, _MOST_SCREENED = 400, 30
_NUMBERS_AT_ONCE = 2_000_000
_SAME_MIXTURE = 2  # decimals of a size fraction
_SURPRISING = 16.0  # the mean square of the mixtures' departures, which one solute in a hundred should exceed
_UNUSUAL = Message(
    "The measured mixtures are far from what other solutes do in such solvents. Check them, the solvents' order and "
    "the basis of the fractions; or the solid may be changing its form."
)


def _as_rows(f: Floats) -> Floats:
    return np.column_stack([f, 1 - f]) if f.ndim == 1 else f


def _state_numbers(fractions: Floats, T: Floats) -> Ints:
    """Replicates share a number. So do close neighbours, if the states are too many: the work grows as their cube."""
    where, step = np.column_stack([np.sqrt(np.abs(fractions)), scaled_inverse_T(T) / 4]), 1e-6
    while (numbers := np.unique(np.rint(where / step), axis=0, return_inverse=True)[1].ravel()).max() >= _MOST_STATES:
        step = max(1.3 * step, 0.002)
    return numbers


def _table(*sizes: dict[float, float]) -> tuple[Floats, Floats]:
    """Every combination of some sizes, and the log of its weight."""
    return np.array(list(product(*sizes))), np.log(list(product(*(one.values() for one in sizes)))).sum(axis=1)


def _combined(first: Floats, second: Floats) -> Floats:
    """Each row of one beside each row of the other."""
    return np.hstack([np.repeat(first, len(second), axis=0), np.tile(second, (len(first), 1))])


def _matter(ln_weights: Floats) -> Mask:
    return np.asarray(ln_weights > ln_weights.max() + math.log(_NEGLIGIBLE))


@dataclass(frozen=True, eq=False)
class _Solvents:
    """One guess at the solvents, and what it expects at the measured states."""

    mixing: Mixing
    offsets: Floats  # of each pure solvent's ln x, from that of the measured composition nearest to it
    known: Places
    residuals: Floats
    own_scatter: Floats  # each state's relative variance

    @cached_property
    def _parts(self) -> Floats:
        parts = self.mixing.covariances(self.known, self.known)
        parts[-1] += np.diag(_NUGGET**2 * self.own_scatter)
        return parts

    def conditioned(self, sizes: Floats) -> Conditioned:
        """`sizes` has a row for each class."""
        return Conditioned(np.tensordot(_factors(sizes), self._parts, 1), self.residuals)

    def at(self, chosen: Ints) -> "_Solvents":
        known = Places(*(values[chosen] for values in self.known))
        return _Solvents(self.mixing, self.offsets, known, self.residuals[chosen], self.own_scatter[chosen])


def _factors(sizes: Floats) -> Floats:
    """On each part of the covariance."""
    return np.column_stack([np.ones(len(sizes)), np.square(sizes)])


@dataclass(frozen=True, eq=False)
class _Classes:
    """Those that share their solvents."""

    solvents: _Solvents
    sizes: Floats
    process: Conditioned
    weights: Floats

    @cached_property
    def solved(self) -> Floats:
        """K⁻¹ r, with a row for each class."""
        whitener = self.process.whitener
        return np.asarray(np.einsum("cij,ci->cj", whitener, whitener @ self.solvents.residuals))

    @cached_property
    def multipliers(self) -> Floats:
        """By part and measured state: the covariances with those states, times these, shift the mean."""
        return np.asarray((self.weights * _factors(self.sizes).T) @ self.solved)


def _weighted(candidates: Sequence[tuple[_Solvents, Floats, Floats]]) -> list[_Classes]:
    """Each guess's classes, from their sizes and ln prior weights."""
    guesses, sizes, ln_priors = zip(*candidates, strict=True)
    processes = list(map(_Solvents.conditioned, guesses, sizes))
    weights = likelihood_weights(np.concatenate(ln_priors) + np.concatenate([one.ln_likelihood for one in processes]))
    return list(map(_Classes, guesses, sizes, processes, np.split(weights, np.cumsum(list(map(len, sizes)))[:-1])))


class MixtureCurve:
    """ln x at any composition and any T in K. A composition is f1 alone for two solvents, or a row of fractions."""

    def __init__(
        self,
        model: PairModel,
        solvents: Sequence[Solvent] | None,
        f: Floats,
        T: Floats,
        x: Floats,
        *,
        basis: str = "mole",
        weights: Floats | None = None,
    ) -> None:
        """With `solvents`, x is a mole fraction. With None, it may be in any unit."""
        self._model, self._solvents, self._basis, self._highest = model, solvents, basis, float(x.max())
        self._shift = 0.0 if solvents else np.log(self._highest) - _USUAL_LN_X
        self._average(_as_rows(f), T, np.log(x) - self._shift, np.ones(len(x)) if weights is None else weights)
        self._middle_T, count = float(self._T.mean()), self._f.shape[1]
        richest = self._f >= self._f.max(axis=0) - np.where(self._f.max(axis=0) > 1 - PURE, PURE, 0.01)
        self.has_pure_solvents = bool((self._f.max(axis=0) > 1 - PURE).all())
        series = [(self._T[own], np.exp(self._y[own])) for own in richest.T]
        self._pure = PureCurves(series, solvents=solvents if self.has_pure_solvents else None)
        stand_ins = (order for names in _STAND_INS[count] for order in permutations(map(find_solvent, names)))
        pure = self._pure_at(np.append(self._T, self._middle_T))
        guesses = [self._guess(one, pure) for one in ([solvents] if solvents else stand_ins)]
        # One mixture at many temperatures says little more of the curve's shape than it does at one.
        by_T, is_pure = np.argsort(np.abs(guesses[0].known.u), kind="stable"), self._f.max(axis=1) > 1 - PURE
        shares = guesses[0].known.phi if solvents else self._f
        labels = np.column_stack([shares.round(_SAME_MIXTURE), is_pure])[by_T]
        self._once = by_T[np.unique(labels, axis=0, return_index=True)[1]]
        self.n_mixtures = int((~is_pure[self._once]).sum())
        self._classes = _weighted(self._screened(guesses))
        self._widening = (1 + _WIDENING * self.n_mixtures / (self.n_mixtures + _HALF_WIDENED)) ** 2

    def _average(self, fractions: Floats, T: Floats, y: Floats, weights: Floats) -> None:
        """Each state once. A row that is given twice counts once."""
        rows, positions = np.unique(np.column_stack([fractions, T, y, weights]), axis=0, return_inverse=True)
        numbers, precisions = _state_numbers(rows[:, :-3], rows[:, -3]), np.square(rows[:, -1])
        totals, counts = np.bincount(numbers, precisions), np.bincount(numbers)
        means = np.column_stack([np.bincount(numbers, precisions * values) / totals for values in rows.T[:-1]])
        self._f, self._T, self._y = means[:, :-2], means[:, -2], means[:, -1]
        self._state_of_point = numbers[positions.ravel()]
        self._from_state = y - self._y[self._state_of_point]
        self._own_scatter = counts / totals
        self._own_scatter /= np.exp(np.log(self._own_scatter).mean())
        between = np.square(rows[:, -2] - self._y[numbers]).sum() / max(len(rows) - len(means), 1)
        self._least_scatter = max(SCATTER**2, float(between))

    def _pure_at(self, T: Floats) -> Floats:
        """ln x in the measured composition that is richest in each solvent; a row for each T."""
        distinct, positions = np.unique(T, return_inverse=True)
        count = self._f.shape[1]
        ratios = self._pure.at(np.tile(np.arange(count), len(distinct)), np.repeat(distinct, count))[0]
        return np.asarray(np.log(fraction_of(ratios)).reshape(-1, count)[positions])

    def _u(self, T: Floats) -> Floats:
        return np.asarray(scaled_inverse_T(T) - scaled_inverse_T(self._middle_T))

    def _guess(self, solvents: Sequence[Solvent], pure: Floats) -> _Solvents:
        """`pure` has a last row for the middle T. A pure solvent that was not measured is estimated first."""

        def with_offsets(offsets: Floats) -> _Solvents:
            mixing = Mixing(self._model, solvents, self._basis, pure[-1] + offsets)
            known = mixing.places(self._f, self._u(self._T))
            residuals = self._y - mixing.expected(known, pure[:-1] + offsets)
            return _Solvents(mixing, offsets, known, residuals, self._own_scatter)

        count, usual = len(solvents), np.array([_USUAL])
        guess, is_missing = with_offsets(np.zeros(count)), self._f.max(axis=0) <= 1 - PURE
        for _ in range(2 * is_missing.any()):
            cross = guess.mixing.covariances(guess.mixing.places(np.eye(count), np.zeros(count)), guess.known)
            shift = guess.conditioned(usual).at(np.tensordot(_factors(usual), cross, 1)).shift[0]
            guess = with_offsets(guess.offsets + is_missing * shift)
        return guess

    def _screened(self, guesses: Sequence[_Solvents]) -> list[tuple[_Solvents, Floats, Floats]]:
        """The classes that may matter: each guess with its sizes and their ln prior weights.

        To save work, the sizes in composition are tried on one point of each, and those in T with the best of them.
        """
        wider = np.array(1.0 if self._solvents else _STAND_IN_SPREAD)
        (ripples, ln_ripples), (in_T, ln_in_T) = _table({_USUAL[2]: 1.0}, _RIPPLES), _table(_SLOPES, _RIPPLES)
        if self.n_mixtures == 0:  # nothing tells the classes apart, and the constants outweigh the other parts
            shapes, ln_shapes = _table(_CONSTANTS, {_USUAL[1]: 1.0})
            return [(one, _combined(wider * shapes, np.array([_USUAL[2:]])), ln_shapes) for one in guesses]
        shapes, ln_shapes = _table(_CONSTANTS, _SHAPES)
        shapes, sample = wider * shapes, self._once[:: math.ceil(len(self._once) / _MOST_SCREENED)]
        found = np.array([one.at(sample).conditioned(_combined(shapes, ripples)).ln_likelihood for one in guesses])
        screened = np.logaddexp.reduce(found.reshape(len(guesses), len(shapes), -1) + ln_ripples, axis=2) + ln_shapes
        if len(self._y) > len(sample):
            guess, shape = np.unravel_index(screened.argmax(), screened.shape)
            kept = _matter(guesses[guess].conditioned(_combined(shapes[[shape]], in_T)).ln_likelihood + ln_in_T)
            in_T, ln_in_T = in_T[kept], ln_in_T[kept]
        else:
            in_T, ln_in_T = ripples, ln_ripples
        return [
            (one, _combined(shapes[kept], in_T), (ln_shapes[kept, None] + ln_in_T).ravel())
            for one, kept in zip(guesses, _matter(screened), strict=True)
            if kept.any()
        ]

    @property
    def leverage(self) -> float:
        """How many constants the curve uses, in effect."""
        return sum(
            float(one.weights @ one.process.constants_used((_NUGGET * one.sizes[:, -1:]) ** 2 * self._own_scatter))
            for one in self._classes
        )

    def deleted_residuals(self) -> tuple[Floats, Floats]:
        """At each point, ln x less what the other states predict, and its standard deviation. The classes stay."""
        misses, variances = np.zeros((2, len(self._y)))
        for one in self._classes:
            precisions = np.square(one.process.whitener).sum(axis=1)
            misses += one.weights @ (one.solved / precisions)
            variances += one.weights @ (1 / precisions)
        return misses[self._state_of_point] + self._from_state, np.sqrt(variances)[self._state_of_point]

    def _prior(self, f: Floats, T: Floats) -> Iterator[tuple[_Classes, Places, Floats, Floats]]:
        """For each guess at the solvents: the states, what it expects there, and their covariances with the points."""
        pure = self._pure_at(T)
        for one in self._classes:
            mixing = one.solvents.mixing
            places = mixing.places(_as_rows(f), self._u(T))
            expected = mixing.expected(places, pure + one.solvents.offsets) + self._shift
            yield one, places, expected, mixing.covariances(places, one.solvents.known)

    def _batches(self, count: int, layers: int) -> list[slice]:
        size = max(_NUMBERS_AT_ONCE // (layers * max(len(self._y), 10)), 1)
        return [slice(start, start + size) for start in range(0, max(count, 1), size)]

    def _mean(self, f: Floats, T: Floats) -> Floats:
        found = np.zeros(len(T))
        for batch in self._batches(len(T), len(_USUAL) + 1):
            for one, _, expected, cross in self._prior(f[batch], T[batch]):
                found[batch] += one.weights.sum() * expected + np.einsum("pmn,pn->m", cross, one.multipliers)
        return found

    def ln_x(self, f: Floats, T: Floats) -> Floats:
        """The mean, but with no dip between a pure solvent and the nearest mixture, if that dissolves more.

        A smooth curve through an S shape swings out at its foot, which measured curves seldom do.
        """
        rows = _as_rows(f)
        found = self._mean(rows, T)
        if rows.shape[1] > 2 or self.n_mixtures < 2:
            return found
        for added, measured in zip(rows.T, self._f.T, strict=True):
            nearest = self._f[np.where(measured > PURE, measured, np.inf).argmin()]
            share = added / measured[measured > PURE].min()
            if measured.min() <= PURE and (beside := (share > 0) & (share < 1)).any():
                ends = np.repeat([self._f[measured.argmin()], nearest], beside.sum(), axis=0)
                pure, mixed = self._mean(ends, np.tile(T[beside], 2)).reshape(2, -1)
                # Where the mixture dissolves less than the pure solvent, this lets go by degrees.
                floor = pure + np.where(mixed > pure, _LEAST_RISE * share[beside], _RELEASE) * (mixed - pure)
                found[beside] = np.maximum(found[beside], floor)
        return found

    def _scatter(self, one: _Classes) -> Floats:
        return np.asarray(self._least_scatter + np.square(_NUGGET * one.sizes[:, -1]))

    def _new_measurements(self, f: Floats, T: Floats) -> NormalMixture:
        means, variances = [], []
        for one, places, expected, cross in self._prior(f, T):
            factors = _factors(one.sizes)
            update = one.process.at(np.tensordot(factors, cross, 1))
            means.append(expected + update.shift)
            of_the_curve = update.variance(factors @ one.solvents.mixing.variances(places))
            variances.append(self._widening * of_the_curve + self._scatter(one)[:, None])
        weights = np.concatenate([one.weights for one in self._classes])
        return NormalMixture(weights[:, None], np.concatenate(means), np.concatenate(variances))

    def half_width(self, f: Floats, T: Floats, level: float) -> Floats:
        """Of the interval for a new measurement, in ln x."""
        batches = self._batches(len(T), sum(len(one.weights) for one in self._classes))
        return np.concatenate([self._new_measurements(f[batch], T[batch]).half_width(level) for batch in batches])

    def covariance(self, f: Floats, T: Floats) -> tuple[Floats, Floats]:
        """Between states, and each one's variance from scatter."""
        shared, middle = np.zeros((len(T), len(T))), self._mean(f, T)
        for one, places, expected, cross in self._prior(f, T):
            factors = _factors(one.sizes)
            update = one.process.at(np.tensordot(factors, cross, 1))
            offsets, weighted = expected + update.shift - middle, one.weights[:, None, None] * update.explained
            prior = np.tensordot(one.weights @ factors, one.solvents.mixing.covariances(places, places), 1)
            shared += self._widening * (prior - np.tensordot(weighted, update.explained, ((0, 2), (0, 2))))
            shared += (offsets.T * one.weights) @ offsets
        return shared, np.full(len(T), sum(one.weights @ self._scatter(one) for one in self._classes))

    def _grid(self) -> tuple[Floats, Floats]:
        """Compositions over the whole range, at the middle T."""
        count = self._f.shape[1]
        steps = 20 // (count - 1)
        rows = np.array([row for row in product(range(steps + 1), repeat=count) if sum(row) == steps]) / steps
        return rows, np.full(len(rows), self._middle_T)

    def most_informative(self) -> float:
        """The fraction of the first solvent at which one more mixture would narrow the intervals most."""
        rows, T = self._grid()
        shared, scatter = self.covariance(rows, T)
        return float(rows[(np.square(shared).sum(axis=0) / (np.diag(shared) + scatter)).argmax(), 0])

    @property
    def messages(self) -> list[Message]:
        found: list[Message] = []
        if self.n_mixtures == 0:
            template = (
                "No mixture was measured, so this is a rough estimate: its 95% interval reaches a factor of "
                "{factor:.2g} either way, and it may miss a maximum. One measured mixture about halves the error."
            )
            factor = float(np.exp(self.half_width(*self._grid(), 0.95).max()))
            found.append(Message(template, code=NO_MIXTURE, factor=factor))
        if self._solvents is None or self.n_mixtures > FEW_MIXTURES:
            return found
        surprise = self._classes[0].solvents.at(self._once).conditioned(np.array([_USUAL])).chi_square[0]
        if self.n_mixtures and surprise > _SURPRISING * self.n_mixtures:
            found.append(_UNUSUAL)
        for pair in permutations(self._solvents, 2):
            if pair[0].name < pair[1].name and not known_to_mix(*pair):
                template = "{names} are not known to mix in all proportions. Where they do not, this does not hold."
                found.append(Message(template, names=Listed(solvent.name for solvent in pair)))
        if self._highest > HIGHEST:
            template = "The population model was trained on mole fractions up to {x:g}, and these data go higher."
            found.append(Message(template, x=HIGHEST))
        return found
