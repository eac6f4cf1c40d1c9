"""Measured systems on which an answer or a sentence once misled. The right values come from the unspoilt data."""

import re

import numpy as np
import pytest

import xlsolub
from tests.benchmarks.left_out import benchmark_problems
from tests.benchmarks.sentences import statements
from tests.support import block, co2_data, needs_reference
from xlsolub.presentation.summary import summary_lines
from xlsolub.units import STANDARD

pytestmark = needs_reference


@pytest.mark.parametrize("factor", [2, 10])
def test_a_mistyped_top_point_is_named_and_the_flow_is_given_without_it(factor):
    true = co2_data("T002").frame.iloc[:, :3]
    top = true.iloc[:, 2].argmax()
    typed = true.copy()
    typed.iloc[top, 2] *= factor
    right, found = (
        dict(xlsolub.call("SOLUB_EXTRACTION", block(one), 383.15, 250, 1, 313.15, 60, 1, 330.21))
        for one in (true, typed)
    )
    flow = right["CO2 flow (kg/h)"]
    assert found["95% low (kg/h)"] < flow < found["95% high (kg/h)"]
    without = re.search(rf"rests on row {top + 2},.* CO2 flow = ([\d,]+) kg/h", found["Note"])[1]
    assert float(without.replace(",", "")) == pytest.approx(flow, rel=0.1)
    assert "rests on" not in right["Note"]


def test_isotherms_that_do_not_cross_may_have_a_dip_between_them():
    """At 150 bar the measurements fall from 323 to 353 K."""
    with pytest.raises(xlsolub.InputError, match=r"higher at 383.15 K .* falls by 2\d% from 323.15 to 353.15 K"):
        xlsolub.crossover_pressure(xlsolub.fit(co2_data("T002")))


@pytest.mark.parametrize("system", ["T069", "T307", "T380"])
def test_the_summary_does_not_contradict_its_interval(system):
    text = dict(summary_lines(xlsolub.fit(co2_data(system)), STANDARD))["How well it is known"]
    interval, error = re.search(
        r"within −\S+ to \+([\d.]+)%.* predicted them to ([\d.]+)%.* at its edge", text
    ).groups()
    assert float(error) < float(interval)


def test_every_sentence_is_true_of_a_sample_of_the_systems():
    """`benchmark sentences` tries them all."""
    for problem in benchmark_problems()[::10]:
        assert [what for what, is_true in statements(problem.fit()) if not is_true] == [], problem.data.name


def test_at_most_one_system_in_ten_has_an_outlier():
    assert np.mean([problem.fit().without_outliers() is not None for problem in benchmark_problems()]) <= 0.1
