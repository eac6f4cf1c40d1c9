"""The constants of xlsolub.learned.liquids.pairs: a robust kernel regression, then the spread of what it misses."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize

from xlsolub.dataset import Floats, Ints
from xlsolub.learned.liquids import pairs
from xlsolub.learned.liquids.shared import TAIL, descriptors
from xlsolub.learned.training import Record
from xlsolub.learned.training.liquids.measured import (
    ANTHRACENE,
    FOLDS,
    System,
    fold_of,
    skeleton,
)
from xlsolub.properties.solvents import Solvent

RIDGE = np.diag([2e-4, 0.02, 0.06, 0.2])
NOISE = (3, 3, 6, 8)  # of each constant; the later ones are less the pair's and more the solute's
DRY_NOISE = 0.25  # solutes differ less in solvents with no water
LARGEST_RESIDUAL = 0.1  # in a constant; a system that misses by more counts for less

Miss: TypeAlias = tuple[Sequence[Solvent], Floats, float]  # a system's solvents, its products and its weight


def own_constants(isotherm: System) -> Floats:
    phi = pairs.size_fractions([isotherm.f1, 1 - isotherm.f1], isotherm.solvents)
    basis, excess = pairs.basis_functions(*phi.T), np.log(isotherm.x) - phi @ isotherm.ends
    return np.asarray(np.linalg.solve(basis.T @ basis + RIDGE, basis.T @ excess), dtype=float)


def systems_of_each_solute(isotherms: Sequence[System]) -> Ints:
    counts = Counter(one.solute for one in isotherms)
    return np.array([counts[one.solute] for one in isotherms])


def mean_constants(isotherms: Sequence[System], c: Floats) -> Record:
    first, second = (descriptors([one.solvents[i] for one in isotherms]) for i in (0, 1))
    y1, y2 = np.array([one.ends for one in isotherms]).T
    unlike, common = pairs.dissimilarity(first, second), pairs.common_terms(y1 - y2)
    terms, swapped_terms = (unlike[:, None] * pairs.solute_terms(*y) for y in ((y1, y2), (y2, y1)))
    if len({one.solute for one in isotherms}) == 1:
        # One solute cannot teach how the curve changes with a solute's level.
        terms[:, pairs.LEVEL_TERMS :] = swapped_terms[:, pairs.LEVEL_TERMS :] = 0
    straight = pairs.rbf_kernel(first, second, first, second) * (terms @ terms.T) / 2
    swapped = pairs.rbf_kernel(first, second, second, first) * (terms @ swapped_terms.T) / 2
    sizes = (
        np.array([1 if one.has_water else DRY_NOISE for one in isotherms])
        * (0.05 + 0.06 * np.abs(y1 - y2) + 0.4 * unlike) ** 2
    )
    alpha = np.empty_like(c)
    for k, sign in enumerate(pairs.SWAP):
        kernel, trust = straight + sign * swapped + 2 * np.outer(common[:, k], common[:, k]), np.ones(len(c))
        noise = NOISE[k] * sizes
        for _ in range(3):
            alpha[:, k] = np.linalg.solve(kernel + np.diag(noise / trust), c[:, k])
            trust = LARGEST_RESIDUAL / np.maximum(np.abs(alpha[:, k] * noise / trust), LARGEST_RESIDUAL)
    weights: dict[tuple[str, ...], Floats] = {}
    for one, own_terms, own_alpha in zip(isotherms, terms, alpha, strict=True):
        names = tuple(solvent.name for solvent in one.solvents)
        weights[names] = weights.get(names, 0) + np.outer(own_terms, own_alpha) / 2
    return {
        "common": 2 * (alpha * common).sum(axis=0),
        "pairs": [{"solvents": names, "weights": weights[names]} for names in sorted(weights)],
    }


def spread_constants(isotherms: Sequence[System], c: Floats, expected: Floats) -> tuple[Record, list[Miss]]:
    """Student's t for what the mean missed, by expectation and maximisation; and what each system adds to it."""
    d = np.array([one.ends[0] - one.ends[1] for one in isotherms])
    missed = (c - expected) * np.where(d[:, None] < 0, pairs.SWAP, 1)
    ordered = [one.solvents[:: -1 if own < 0 else 1] for one, own in zip(isotherms, d, strict=True)]
    classes = np.array([pairs.water_class(*solvents) for solvents in ordered])
    unlike = np.array([pairs.dissimilarity(*descriptors(one.solvents)) for one in isotherms])
    terms, weights = pairs.scale_terms(d, unlike, expected[:, 0]), systems_of_each_solute(isotherms) ** -0.5
    spreads, ln_scale = np.array([np.eye(4)] * 3), np.array([-1.0, 0, 0, 0])
    for _ in range(30):
        squares = np.einsum("ni,nij,nj->n", missed, np.linalg.inv(spreads)[classes], missed)

        def cost(values: Floats, squares: Floats = squares) -> float:
            ln_s = terms @ values
            return float(weights @ (4 * ln_s + (TAIL + 4) / 2 * np.log1p(squares * np.exp(-2 * ln_s) / TAIL)))

        ln_scale = minimize(cost, ln_scale).x
        variance = np.exp(2 * terms @ ln_scale)
        pull = weights * (TAIL + 4) / (TAIL * variance + squares)
        for kind in range(3):
            own = classes == kind
            spreads[kind] = (missed[own].T * pull[own]) @ missed[own] / weights[own].sum()
    products = pull[:, None, None] * missed[:, :, None] * missed[:, None, :]
    return {"ln_scale": ln_scale, "spreads": spreads}, list(zip(ordered, products, weights, strict=True))


def misses_by_pair(misses: Iterable[Miss]) -> Record:
    found: dict[tuple[str, ...], Record] = {}
    for solvents, products, weight in misses:
        names = tuple(solvent.name for solvent in solvents)
        record = found.setdefault(names, {})
        record.update(
            solvents=names, products=record.get("products", 0) + products, weight=record.get("weight", 0) + weight
        )
    return {"misses": [found[names] for names in sorted(found)]}


def pair_constants(systems: Iterable[System]) -> Record:
    """The spread comes from solutes that the mean did not see."""
    isotherms = [system.at_room() for system in systems]
    c = np.array([own_constants(one) for one in isotherms])
    folds = np.array([fold_of(skeleton(one.solute), "inner") for one in isotherms])
    means = [mean_constants(list(compress(isotherms, folds != fold)), c[folds != fold]) for fold in range(FOLDS)]
    models = [pairs.PairModel(mean) for mean in means]
    expected = [
        models[fold].mean(one.solvents, *np.array(one.ends)[:, None])[0]
        for one, fold in zip(isotherms, folds, strict=True)
    ]
    spread, misses = spread_constants(isotherms, c, np.array(expected))
    return spread | mean_constants(isotherms, c) | misses_by_pair(misses)


def aromatic_constants(systems: Iterable[System]) -> Record:
    """Only the mean: one solute says nothing of how far others depart from it."""
    isotherms = [system.at_room() for system in systems if system.solute == ANTHRACENE]
    return mean_constants(isotherms, np.array([own_constants(one) for one in isotherms]))
