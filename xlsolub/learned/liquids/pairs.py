"""The curve that a solute is expected to follow between two pure solvents, before any mixture is measured.

With φ the first of the solvents' `size_fractions`, y = ln x and d = y1 − y2,

    y(φ) = φ y1 + (1 − φ) y2 + `basis_functions`(φ)·c

which is Jouyban-Acree with four terms. The mean of c is a kernel regression on d and on the two solvents' similarity
to each pair that it was learnt from. It is built so that swapping the solvents only changes the signs of c1 and c3.
"""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.learned import read_constants
from xlsolub.learned.liquids.shared import descriptors, molar_volume
from xlsolub.numerics.kernels import squared_distances
from xlsolub.properties.solvents import Solvent, find_solvent

SWAP = np.array([1.0, -1.0, 1.0, -1.0])
LEVEL_TERMS = 4
_PAIR_LENGTH = 1.1  # in the units of `descriptors`
_SPREAD_LENGTH, _CLASS_WEIGHT = 1.3, 5.0  # the reach of a pair's own spread; the systems that its class counts for
_SIZE_POWER = 0.7  # of the molar volume; 0 would give mole fractions, and 1 volume fractions


def size_fractions(fractions: Sequence[Floats], solvents: Sequence[Solvent]) -> Floats:
    """A column for each solvent's share by size, from its mole fraction. Against these the curves are simplest."""
    shares = np.column_stack(fractions) * [molar_volume(solvent) ** _SIZE_POWER for solvent in solvents]
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def basis_functions(first: Floats, second: Floats) -> Floats:
    """A row for each state, from two solvents' φ: four curves of like size, which vanish where either is absent."""
    u = first - second
    shapes = np.column_stack([u**0, 2.6 * u, (7 * u**2 - 1) / 1.4, 3.2 * (3 * u**3 - u)])
    return np.asarray((4 * first * second)[:, None] * shapes)


def dissimilarity(first: Floats, second: Floats) -> Floats:
    """From 0 for solvents with the same descriptors, which mix ideally, towards 1."""
    return np.asarray(1 - np.exp(-np.linalg.norm(first - second, axis=-1) / 2))


def rbf_kernel(
    first: Floats, second: Floats, known_first: Floats, known_second: Floats, length: float = _PAIR_LENGTH
) -> Floats:
    """Between each ordered pair of solvents and each known one."""
    distances = squared_distances(first, known_first) + squared_distances(second, known_second)
    return np.asarray(np.exp(-distances / (2 * length**2)))


def solute_terms(y1: Floats, y2: Floats) -> Floats:
    """What the two pure solubilities say of the solute, a row for each. Those from LEVEL_TERMS on hold its level."""
    d, level = y1 - y2, (np.maximum(y1, y2) + 4.5) / 4
    gap = np.column_stack([d**0, d / 8, (np.hypot(d, 1) - 2) / 6, np.tanh(d / 2) / 2])
    return np.hstack([gap, level[:, None] * gap[:, :3]])


def common_terms(d: Floats) -> Floats:
    """The factor on each constant that holds for all pairs alike."""
    return np.column_stack([(np.hypot(d, 1) - 1) / 3, d / 4] * 2)


def scale_terms(d: Floats, unlike: Floats, c0: Floats) -> Floats:
    """The log of the spread of c is linear in these."""
    return np.column_stack([d**0, np.log(np.abs(d) + 1), np.log(unlike + 0.05), np.log(np.abs(c0) + 0.2)])


def water_class(better: Solvent, poorer: Solvent) -> int:
    """0 with no water, 1 where it is the poorer solvent, and 2 where it is the better."""
    return {poorer.name: 1, better.name: 2}.get("Water", 0)


def _places(records: Sequence[Mapping[str, Any]]) -> tuple[Floats, Floats]:
    first, second = (descriptors([find_solvent(record["solvents"][i]) for record in records]) for i in (0, 1))
    return first, second


class PairModel:
    def __init__(self, constants: Mapping[str, Any]) -> None:
        self.pairs = [tuple(pair["solvents"]) for pair in constants["pairs"]]
        self._places = _places(constants["pairs"])
        self._weights = np.array([pair["weights"] for pair in constants["pairs"]])
        self._common = np.array(constants["common"])
        self._constants = constants

    def mean(self, solvents: Sequence[Solvent], y1: Floats, y2: Floats) -> Floats:
        """c, with a row for each pair of pure solubilities."""
        first, second = descriptors(solvents)[:, None]

        def one_way(a: Floats, b: Floats, terms: Floats) -> Floats:
            return np.asarray(terms @ np.tensordot(rbf_kernel(a, b, *self._places)[0], self._weights, 1))

        near = one_way(first, second, solute_terms(y1, y2)) + SWAP * one_way(second, first, solute_terms(y2, y1))
        return np.asarray(dissimilarity(first, second) * near + self._common * common_terms(y1 - y2))

    @cached_property
    def _misses(self) -> tuple[tuple[Floats, Floats], Floats, Floats]:
        """For each pair, better solvent first: its place, the summed products of what the mean missed, their weight."""
        records = self._constants["misses"]
        products, weights = (np.array([record[key] for record in records]) for key in ("products", "weight"))
        return _places(records), products, weights

    def spread(self, solvents: Sequence[Solvent], y1: float, y2: float) -> Floats:
        """The scale matrix of c: its class's, drawn towards that of like pairs. The better solvent comes first."""
        first, second = descriptors(solvents)[:, None]
        c0 = self.mean(solvents, np.array([y1]), np.array([y2]))[:, 0]
        ln_scale = scale_terms(np.array([y1 - y2]), dissimilarity(first, second), c0)[0] @ self._constants["ln_scale"]
        places, products, weights = self._misses
        near = rbf_kernel(first, second, *places, _SPREAD_LENGTH)[0]
        usual = _CLASS_WEIGHT * np.array(self._constants["spreads"][water_class(*solvents)])
        return np.asarray(
            np.exp(2 * ln_scale) * (usual + np.tensordot(near, products, 1)) / (_CLASS_WEIGHT + near @ weights)
        )


@cache
def pair_model(name: str = "population") -> PairModel:
    """'population', learnt from all the solutes, or 'aromatic', whose mean is from anthracene alone."""
    return PairModel(read_constants("liquids/population.json") | read_constants(f"liquids/{name}.json"))
