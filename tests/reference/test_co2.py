"""The measured CO2 systems."""

import warnings

import numpy as np
import pytest

import xlsolub
from tests.benchmarks import checks, papers, prediction
from tests.benchmarks.left_out import TESTS, benchmark_problems
from tests.support import co2_data, co2_systems, grouped_data, needs_reference

pytestmark = needs_reference


@pytest.mark.skipif(not papers.TABLES.is_dir(), reason="the papers' tables are not beside the reference data")
def test_belghaits_table_4_comes_back():
    cells = papers.table_4()
    assert papers.share_within_5_per_cent(cells) >= 0.85
    assert papers.aard_over_printed(cells) <= 0.9
    assert not (cells.aard > cells.log + 1e-6).any()


@pytest.mark.parametrize("part", range(4))
def test_every_system_ranks_blends_and_checks_with_no_warning(part):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name in co2_systems().index[part::4]:
            data = co2_data(name)
            ranking = xlsolub.rank(data)
            assert (ranking.aard.notna() | (ranking.reason != "")).all(), name
            assert all(finding.rows for finding in xlsolub.check(data)), name
            if len(data) > 3:
                assert np.isfinite(xlsolub.fit(data).calculated).all(), name


def test_the_blend_beats_a_plain_inverse_variance_blend_with_honest_intervals():
    """The bounds are that simpler blend's figures, from an independent implementation."""
    found = prediction.blend_summary(benchmark_problems())
    for test, most_aard, widest in zip(TESTS, (8.0, 8.9, 14.4, 6.9), (0.29, 0.27, 0.42, 0.33), strict=True):
        aard, inside, half_width = found[test]
        assert aard <= most_aard, test
        assert 0.90 <= inside <= 0.98, test
        assert half_width <= widest, test


def test_a_tenfold_slip_is_named():
    generator = np.random.default_rng(1)
    assert np.mean([checks.slip_is_named(problem.data, generator) for problem in benchmark_problems()]) >= 0.95


def test_design_answers_return_their_targets():
    for problem in benchmark_problems()[::6]:
        fit = problem.fit()
        T, P = (problem.points.states[name][len(problem.points) // 2] for name in ("T", "P"))
        target = fit.predict(T=T, P=P)
        assert fit.predict(T=T, P=xlsolub.pressure_for(fit, target, T)) == pytest.approx(target, rel=1e-6)
        best = xlsolub.best_conditions(fit)
        assert fit.predict(T=best.T, P=best.P) == pytest.approx(best.y)
        assert best.y >= 0.999 * fit.calculated.max()


def test_the_calculators_grid_is_within_one_per_cent():
    assert min(prediction.calculator_hits(problem.fit()) for problem in benchmark_problems()[::12]) >= 0.99


def test_every_cosolvent_set_fits_or_is_refused_with_a_reason():
    columns = {"T": "T_K", "P": "P_bar", "y": "y2", "x_cosolvent": "x_cosolvent"}
    sets = grouped_data("co2/cosolvent.csv", columns)
    assert len(sets) == 65
    for name, data in sets.items():
        ranking = xlsolub.rank(data)
        assert (ranking.aard.notna() | (ranking.reason != "")).all(), name
        if ranking.aard.notna().any():
            assert np.isfinite(xlsolub.fit(data).aard), name
        else:
            with pytest.raises(xlsolub.InputError, match="needs more than"):
                xlsolub.fit(data)
