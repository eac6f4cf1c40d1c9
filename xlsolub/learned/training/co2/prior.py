"""The population's constants, by maximum marginal likelihood with weak penalties. xlsolub.learned.co2 has the model."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from xlsolub.dataset import Floats
from xlsolub.learned.co2.population import DOMAIN, JITTER, TERMS, Prior, States, coordinates, size_of, terms
from xlsolub.learned.training.co2.systems import System

CLASSES = 6
FEWEST_POINTS, MOST_POINTS = 4, 45
PAPER_POWER = 0.7  # a paper's n systems share its apparatus, so each counts n^-0.7
LIQUID_WEIGHT = 0.5  # of a solute that is liquid; they help, even on the solids
# Smooth points do not promise ordinary slopes, so each class is then split: {factor on a: share of its weight}.
SLOPE_SPREADS = {0.8: 0.85, 1.8: 0.15}
ITERATIONS = 150
PENALTIES = {"mean_per_size": 15.0, "logits": 1.0, "ln_scales": 0.5, "ln_lengths": 0.5}  # on the move from START

_ORDER, _SIGN = np.linspace(-1, 1, CLASSES), (-1.0) ** np.arange(CLASSES)
START: dict[str, Floats] = {
    "mean": np.array([-9, 2, 1.2, 0.9, 0, 0, 0]),
    "mean_per_size": np.zeros(len(TERMS)),
    "level": np.array([2.5, 0, 0, 0, 0, 0, 0]),
    "root": np.diag([0.5] + [0.3] * 6),
    "ln_lengths": np.log([40, 300, 0.6]),
    "growth": np.array([0.5, 0.5]),
    "ln_scales": np.array(
        [0.3 * _ORDER, np.log(0.1) + 0.7 * _ORDER + 0.3 * _SIGN, np.log(0.03) + _ORDER - 0.3 * _SIGN]
    ),
    "logits": np.zeros(CLASSES),
}


@dataclass(frozen=True)
class Batch:
    """Systems with equally many points, along the first axis."""

    terms: Floats
    squared_gaps: Floats  # between each two points, along each coordinate
    ln_y: Floats
    size: Floats
    weight: Floats


def training_points(system: System) -> States | None:
    """A system's states to train on: those in the domain, thinned evenly; None if it is no use."""
    states = system.points.states
    inside = np.all([(low <= states[name]) & (states[name] <= high) for name, (low, high) in DOMAIN.items()], axis=0)
    kept = np.flatnonzero(inside)
    if len(kept) < FEWEST_POINTS:
        return None
    kept = kept[np.linspace(0, len(kept) - 1, min(len(kept), MOST_POINTS)).round().astype(int)]
    return {name: values[kept] for name, values in states.items()}


def make_batches(systems: Iterable[System]) -> list[Batch]:
    usable = [(system, states) for system in systems if (states := training_points(system))]
    in_paper = Counter(system.about["doi"] for system, _ in usable)
    batches = []
    for count in sorted({len(states["T"]) for _, states in usable}):
        members, each = zip(*((system, states) for system, states in usable if len(states["T"]) == count), strict=True)
        states = {name: np.array([one[name] for one in each]) for name in each[0]}
        places = coordinates(states)
        sizes = np.array([size_of(system.Mw) for system in members])
        weights = np.array([in_paper[system.about["doi"]] ** -PAPER_POWER for system in members])
        weights *= [1.0 if system.about["phase"] == "solid" else LIQUID_WEIGHT for system in members]
        gaps = 3 * np.square(places[:, :, None] - places[:, None])
        batches.append(Batch(terms(states), gaps, states["ln_measured"], sizes, weights))
    return batches


def flat(named: Mapping[str, Floats]) -> Floats:
    return np.concatenate([named[name].ravel() for name in START])


def named(vector: Floats) -> dict[str, Floats]:
    parts = np.split(vector, np.cumsum([values.size for values in START.values()])[:-1])
    return {name: part.reshape(START[name].shape) for name, part in zip(START, parts, strict=True)}


def likelihood(values: Mapping[str, Floats], batch: Batch) -> tuple[float, Floats]:
    """The weighted log likelihood and its gradient. Axes are system, class, point and point."""
    F, u, diagonal = batch.terms, batch.terms[..., 1], np.arange(batch.ln_y.shape[1])
    a2, b2, s2 = np.exp(2 * values["ln_scales"])
    gaps = batch.squared_gaps * np.exp(-2 * values["ln_lengths"])
    r, rough = np.sqrt(gaps.sum(axis=-1)), np.exp(-values["growth"][0] * u)
    decay = rough[:, :, None] * rough[:, None] * np.exp(-r)
    local = decay * (1 + r)
    noise = s2[:, None] * np.exp(-2 * values["growth"][1] * u)[:, None]
    slopes = values["root"] @ values["root"].T
    of_terms = np.outer(values["level"], values["level"]) + a2[:, None, None] * slopes
    across = F.transpose(0, 2, 1)[:, None]
    K = F[:, None] @ of_terms @ across + b2[:, None, None] * local[:, None]
    K[..., diagonal, diagonal] += noise + JITTER

    residuals = (batch.ln_y - F @ values["mean"] - batch.size[:, None] * (F @ values["mean_per_size"]))[:, None]
    inverse = np.linalg.inv(K)
    alpha = (inverse @ residuals[..., None])[..., 0]
    shares = softmax(values["logits"])
    ln_root = np.log(np.linalg.cholesky(K)[..., diagonal, diagonal]).sum(axis=-1)
    by_class = np.log(shares) - (alpha * residuals).sum(axis=-1) / 2 - ln_root

    responsibility = softmax(by_class, axis=1) * batch.weight[:, None]
    by_K = responsibility[..., None, None] * (alpha[..., None] * alpha[..., None, :] - inverse) / 2
    by_mean = ((responsibility[..., None] * alpha) @ F).sum(axis=1)
    by_terms = (across @ by_K @ F[:, None]).sum(axis=0)
    by_noise = by_K[..., diagonal, diagonal] * noise
    by_local = np.einsum("scij,c->sij", by_K, b2)
    by_scales = [
        a2 * (by_terms * slopes).sum(axis=(1, 2)),
        b2 * np.einsum("scij,sij->c", by_K, local),
        by_noise.sum(axis=(0, 2)),
    ]
    gradient = {
        "mean": by_mean.sum(axis=0),
        "mean_per_size": batch.size @ by_mean,
        "level": 2 * by_terms.sum(axis=0) @ values["level"],
        "root": np.tril(2 * np.tensordot(a2, by_terms, 1) @ values["root"]),
        "ln_lengths": np.einsum("sij,sijk->k", by_local * decay, gaps),
        "growth": -2 * np.array([((by_local * local).sum(axis=2) * u).sum(), (by_noise.sum(axis=1) * u).sum()]),
        "ln_scales": 2 * np.array(by_scales),
        "logits": responsibility.sum(axis=0) - batch.weight.sum() * shares,
    }
    return float(batch.weight @ logsumexp(by_class, axis=1)), flat(gradient)


def cost(vector: Floats, batches: Sequence[Batch]) -> tuple[float, Floats]:
    totals, gradients = zip(*(likelihood(named(vector), batch) for batch in batches), strict=True)
    penalties = flat({name: np.full(values.shape, PENALTIES.get(name, 0.0)) for name, values in START.items()})
    moved = vector - flat(START)
    return float(penalties @ moved**2 - sum(totals)), 2 * penalties * moved - sum(gradients)


def as_prior(values: Mapping[str, Floats]) -> Prior:
    return Prior(
        values["mean"],
        values["mean_per_size"],
        values["level"],
        values["root"],
        np.exp(values["ln_lengths"]),
        values["growth"],
        np.hstack([np.exp(values["ln_scales"]) * [[factor], [1], [1]] for factor in SLOPE_SPREADS]),
        np.concatenate([softmax(values["logits"]) * share for share in SLOPE_SPREADS.values()]),
    )


def learn_prior(systems: Iterable[System]) -> Prior:
    found = minimize(
        cost,
        flat(START),
        args=(make_batches(systems),),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": ITERATIONS, "maxcor": 40},
    )
    return as_prior(named(found.x))
