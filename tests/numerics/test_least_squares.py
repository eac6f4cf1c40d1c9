import numpy as np
import pytest

from xlsolub.numerics.least_squares import decompose_each


def test_matrices_decomposed_together_keep_their_order_and_solve_as_numpy_does():
    generator = np.random.default_rng(0)
    matrices, target = [generator.normal(size=(8, width)) for width in (3, 5, 3, 4)], generator.normal(size=8)
    matrices[2][:, 2] = 2 * matrices[2][:, 0]
    found = decompose_each(matrices, [1e-11] * 4)
    assert [one.rank for one in found] == [3, 5, 2, 4]
    for matrix, one in zip(matrices, found, strict=True):
        assert matrix @ one.solve(target) == pytest.approx(matrix @ np.linalg.lstsq(matrix, target)[0], abs=1e-12)
