"""Measured systems on which unflagged answers were once far off. The right values are the measurements."""

import numpy as np
import pytest

import xlsolub
from tests.benchmarks import answers, checks, cosolvents
from tests.benchmarks.answers import rows_of, tried
from tests.benchmarks.left_out import benchmark_problems
from tests.support import co2_data, needs_reference
from xlsolub.problem import make_problem

pytestmark = needs_reference


@pytest.mark.parametrize(("system", "T", "once_best"), [("T047", 333, "bian_2011"), ("T371", 323, "best")])
def test_a_left_out_isotherm_is_answered_within_three_times_or_flagged(system, T, once_best):
    data = co2_data(system)
    left_out = np.abs(data.columns["T"] - T) < 1
    for model in ("best", once_best):
        answered, miss, _ = tried(xlsolub.fit(rows_of(data, ~left_out), model), rows_of(data, left_out))
        assert np.abs(miss[answered]).max(initial=0) < np.log(3 if model == "best" else 6)
        assert model != "best" or answered.mean() > 0.7


def test_best_between_two_isotherms():
    results = [answers.between_two_isotherms(problem, "best") for problem in benchmark_problems()]
    worst = np.exp([np.abs(miss[answered]).max(initial=0) for answered, miss, _ in results])
    answered, miss, half = (np.concatenate(part) for part in zip(*results, strict=True))
    assert (worst > 3).sum() <= 2  # as for the blend
    assert worst.max() <= 6
    assert np.mean((np.abs(miss) <= half)[answered]) >= 0.88
    assert answered.mean() >= 0.9


@pytest.mark.parametrize("system", ["T386", "T330", "T082", "T145"])
def test_best_keeps_to_the_blend_on_full_data(system):
    answered, distance = answers.across_the_range(make_problem(co2_data(system)), "best")
    assert answered.mean() > 0.9
    assert distance[answered].max() <= 1.1


def test_aspirins_equation_does_not_climb_as_the_density_falls():
    with pytest.warns(xlsolub.ExtrapolationWarning):
        values = xlsolub.fit(co2_data("T261"), "best").predict(323.15, [90, 100, 110, 120])
    assert (np.diff(values) > 0).all()


@pytest.mark.parametrize("model", ["blend", "best"])
def test_cosolvent_answers_that_the_data_cannot_give_are_flagged(model):
    tracking = xlsolub.fit(cosolvents.cosolvent_data("C022", with_pure=False), model)
    assert all(tracking.flags(323, 260, x_cosolvent=[0.01171, 0.01563]))
    assert tracking.flags(323, 260, x_cosolvent=0.013) == [""]
    data = cosolvents.cosolvent_data("C054")
    ends = rows_of(data, np.isin(data.columns["x_cosolvent"], [0, 0.08]))
    assert all(xlsolub.fit(ends, model).flags(318.15, 100, x_cosolvent=0.02))


def test_cosolvent_intervals_hold():
    for test, results in cosolvents.left_out(cosolvents.cosolvent_sets()).items():
        answered, miss, half, in_box = (np.concatenate(part) for part in list(zip(*results, strict=True))[1:])
        assert np.mean((np.abs(miss) <= half)[answered]) >= 0.88, test
        assert answered.sum() >= 0.85 * in_box.sum(), test


def test_ibuprofen_pasted_over_aspirin_is_not_one_solute():
    fit = xlsolub.fit(checks.pasted_over(co2_data("T239"), co2_data("T261")))
    assert any(checks.UNLIKE in warning for warning in fit.warnings)


def test_aspirins_odd_point_is_named_and_not_its_neighbour():
    data = co2_data("T261")
    findings = xlsolub.check(checks.scaled(data, data.rows == 14, 1.7))
    assert [finding.rows for finding in findings if finding.topic != "Near critical"] == [(14,)]
