"""Computed series: two van't Hoff lines that meet at 305 K, and smooth curves that must not be taken for them."""

import numpy as np
import pytest

import xlsolub
from xlsolub.diagnostics.kink import KINK, find_kink

T = np.linspace(283.15, 323.15, 9)


def series(below, above, scatter=0.0, seed=0):
    """The enthalpies are in kJ/mol."""
    rise = (1 / 305 - 1 / T) / 8.314e-3
    return 0.01 * np.exp(
        np.where(rise < 0, below, above) * rise + np.random.default_rng(seed).normal(0, scatter, len(T))
    )


@pytest.mark.parametrize("enthalpies", [(45, 18), (18, 45)])
def test_a_kink_is_placed_and_measured(enthalpies):
    assert find_kink(T, series(*enthalpies)) == pytest.approx((305, *enthalpies), abs=0.3)


def test_checks_and_fits_name_it_in_the_users_units():
    table = [["T (K)", "x"], *zip(T, series(45, 18, 0.01), strict=True)]
    assert [one.topic for one in xlsolub.check(table)] == [KINK]
    assert any("change its form" in warning for warning in xlsolub.fit(table).warnings)
    assert "near 3" in dict(xlsolub.call("SOLUB_CHECK", list(map(list, table)), None, "units=C"))[KINK]


def test_scatter_curvature_and_a_typing_error_are_no_kink():
    assert not any(find_kink(T, series(30, 30, 0.03, seed)) for seed in range(30))
    assert not find_kink(T, series(30, 30) * np.exp(0.5 * ((T - 303) / 30) ** 2))
    slips = [np.where(one == T, factor, 1) for one in T for factor in (0.1, 0.7, 1.3, 10)]
    assert not any(find_kink(T, series(30, 30, 0.005) * slip) for slip in slips)
