"""The constants of xlsolub.learned.liquids.temperature, by the marginal likelihood of each solute's series."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, logsumexp

from xlsolub.dataset import Floats, Ints
from xlsolub.learned.liquids.shared import scaled_inverse_T
from xlsolub.learned.liquids.temperature import ANY_LEVEL, JITTER, KERNELS, SoluteSeries, UsualRise, ln_ratio_of
from xlsolub.learned.training import Record
from xlsolub.learned.training.liquids.measured import Series
from xlsolub.properties.solvents import find_solvent

_MOST = 7  # solvents of a solute, and points of a series
_CLASSES, _TERMS, _ROUNDS = 4, 12, 80
_START = np.array([0.3, 0.08, 0.2, 0.08, 0.15, 0.1, 0.01, 0.01, 0.05, 0.05, 0.005, 0.8])  # of KERNELS
# Published series are smoother than their extrapolations turn out to be: as fitted, 90% intervals hold about 75% there.
_HALVED = ("shared bend", "own bend")
_WIDENED = {"own ripple": 0.01, "own drift": 0.15, "shared drift": 0.1}


def usual_rise(series: Series) -> UsualRise:
    """From a parabola through each series that has five temperatures over 20 K, about 25 °C."""
    found = [
        (number, *np.polynomial.polynomial.polyfit(scaled_inverse_T(T), ln_ratio_of(x), 2))
        for number, solvents in enumerate(series.values())
        for T, x in solvents.values()
        if len(np.unique(T)) >= 5 and np.ptp(T) >= 20 and T.min() < 304 and T.max() > 293
    ]
    solute, level, slope, bend = np.array(found).T
    per_level, usual = np.polyfit(level, slope, 1, w=np.bincount(solute.astype(int))[solute.astype(int)] ** -0.5)
    return UsualRise(usual, per_level, float(np.median(bend)))


def _evenly(count: int) -> Ints:
    return np.unique(np.rint(np.linspace(0, count - 1, _MOST)).astype(np.intp))


def _thinned(solvents: Mapping[str, tuple[Floats, Floats]], usual: UsualRise) -> SoluteSeries | None:
    names = sorted(name for name, (T, _) in solvents.items() if np.ptp(T) >= 10)
    if not names:
        return None
    names = [names[i] for i in _evenly(len(names))]
    series = [
        (T[kept], x[kept]) for T, x in map(solvents.__getitem__, names) for kept in [T.argsort()[_evenly(len(T))]]
    ]
    return SoluteSeries(series, list(map(find_solvent, names)), usual)


class _Batch:
    """Solutes with the same number of points, so that their matrices stack."""

    def __init__(self, solutes: Sequence[SoluteSeries]) -> None:
        self.size, eye = len(solutes[0].rises), np.eye(len(solutes[0].rises))
        self.counts_for = np.array([len(one.levels) ** -0.5 for one in solutes])
        self.rises = np.array([one.rises for one in solutes])
        self.terms = np.array([one.terms(one.places) for one in solutes])
        same = np.array([one.places.solvent[:, None] == one.places.solvent for one in solutes])
        self.fixed = (ANY_LEVEL * same + JITTER * eye)[:, None]
        kernels = [
            [*one.kernels(one.places.as_column, one.places), eye, eye * one.scatter[one.places.solvent]]
            for one in solutes
        ]
        self.kernels = np.array(kernels).reshape(len(solutes), len(KERNELS), -1)

    def ln_likelihood(self, terms: Floats, ln_weights: Floats, squares: Floats) -> tuple[float, Floats]:
        """With its gradient in the terms, the classes' logits and the logs of the scales."""
        covariance = (squares @ self.kernels).reshape(-1, _CLASSES, self.size, self.size) + self.fixed
        precision, residuals = np.linalg.inv(covariance), self.rises - self.terms @ terms
        pull = (precision @ residuals[:, None, :, None])[..., 0]
        ln_volume = np.log(np.diagonal(np.linalg.cholesky(covariance), axis1=2, axis2=3)).sum(axis=2)
        by_class = ln_weights - (pull * residuals[:, None]).sum(axis=2) / 2 - ln_volume
        total = logsumexp(by_class, axis=1)
        shares = np.exp(by_class - total[:, None]) * self.counts_for[:, None]
        excess = (pull[..., None] * pull[..., None, :] - precision).reshape(len(pull), _CLASSES, -1)
        of_scales = squares * (shares[..., None] * (excess @ self.kernels.swapaxes(1, 2))).sum(axis=0)
        of_terms = np.einsum("sc,scp,spt->t", shares, pull, self.terms, optimize=True)
        of_logits = shares.sum(axis=0) - np.exp(ln_weights) * self.counts_for.sum()
        return float(self.counts_for @ total), np.concatenate([of_terms, of_logits, of_scales.ravel()])


def slope_constants(series: Series) -> Record:
    usual, by_size = usual_rise(series), defaultdict(list)
    for solute in filter(None, (_thinned(solvents, usual) for solvents in series.values())):
        by_size[len(solute.rises)].append(solute)
    batches = list(map(_Batch, by_size.values()))
    spread = np.outer(0.8 * np.linspace(-1, 1, _CLASSES), np.array(KERNELS) != "scatter")
    start = np.concatenate([np.zeros(_TERMS + _CLASSES), (np.log(_START) + spread).ravel()])
    start[[0, 8]] = usual.slope, usual.bend
    # The terms are far better determined than the rest, so steps in them are made smaller.
    is_term = np.arange(len(start)) < _TERMS
    step = np.where(is_term, 0.03, 1.0)

    def parts(move: Floats) -> tuple[Floats, Floats, Floats]:
        terms, logits, ln_scales = np.split(start + step * move, [_TERMS, _TERMS + _CLASSES])
        return terms, log_softmax(logits), np.exp(2 * ln_scales).reshape(_CLASSES, -1)

    def loss(move: Floats) -> tuple[float, Floats]:
        values, gradients = zip(*(batch.ln_likelihood(*parts(move)) for batch in batches), strict=True)
        held = np.where(is_term, 0.0, move)
        return float(held @ held / 2 - sum(values)), held - step * sum(gradients)

    terms, ln_weights, squares = parts(
        minimize(loss, 0 * start, jac=True, method="L-BFGS-B", options={"maxiter": _ROUNDS}).x
    )
    squares *= np.where(np.isin(KERNELS, _HALVED), 0.25, 1.0)
    squares += np.square([_WIDENED.get(name, 0.0) for name in KERNELS])
    return asdict(usual) | {"terms": terms, "weights": np.exp(ln_weights), "scales": np.sqrt(squares)}
