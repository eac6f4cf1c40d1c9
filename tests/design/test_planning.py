"""Plans of measurements. The expected values are properties, or come from carrying a plan out on computed points."""

import numpy as np
import pytest

import xlsolub
from tests.support import block, dye_frame, liquid_frame

pytestmark = pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")


@pytest.mark.parametrize(
    ("limits", "units", "steps"),
    [
        ((310, 340, 100, 300), None, (5, 10)),
        ((35, 65, 10, 35), "C, MPa", (5, 1)),
        ((100, 160, 1500, 5000), "F, psi", (5, 100)),
        ((310.123456, 340.98765, 101.2345678, 299.87654), None, (1, 10)),
    ],
)
def test_states_are_round_distinct_within_the_limits_and_grouped_by_temperature(limits, units, steps):
    T, P, factor = np.array(xlsolub.plan_measurements(10, *limits, units=units)).T
    states = list(zip(T, P, strict=True))
    assert states == sorted(set(states))
    assert (len(states), len(set(T))) == (10, 3)
    assert limits[0] <= T.min() < T.max() <= limits[1]
    assert limits[2] <= P.min() < P.max() <= limits[3]
    assert not (T % steps[0]).any()
    assert not (P % steps[1]).any()
    assert (np.diff(factor) <= 0).all()
    assert 1 < factor[-1] < 1.3 < 2 < factor[0]


def test_limits_in_whole_degrees_celsius_give_such_isotherms():
    assert {one.T for one in xlsolub.plan_measurements(9, 308.15, 338.15, 100, 300)} == {308.15, 323.15, 338.15}


def test_a_plan_beats_as_many_points_on_one_isotherm_and_leaves_about_the_interval_that_it_promised():
    """The promise is for an ordinary solute, such as the library's aspirin."""
    plan, grid, aspirin = xlsolub.plan_measurements(6, 308, 338, 120, 280), dye_frame(), xlsolub.lookup("aspirin")
    scatter = np.exp(np.random.default_rng(0).normal(0, 0.03, 6))

    def widths(T, P):
        fit = xlsolub.fit([["T (K)", "P (bar)", "y"], *zip(T, P, aspirin.predict(T, P) * scatter, strict=True)])
        low, high = fit.interval(grid["T (K)"], grid["P (bar)"])
        return np.log(high / low) / 2

    planned = widths([one.T for one in plan], [one.P for one in plan])
    assert planned.mean() < widths([323] * 6, np.linspace(120, 280, 6)).mean()
    assert 0.5 < np.median(planned) / np.log(plan[-1].factor) < 2


def test_with_one_isotherm_measured_the_plan_goes_elsewhere():
    data = dye_frame((308,))
    plan = xlsolub.plan_measurements(3, 308, 338, 120, 280, xlsolub.fit(data))
    assert min(one.T for one in plan) > 308
    assert plan[0].factor < xlsolub.plan_measurements(3, 308, 338, 120, 280)[0].factor
    assert xlsolub.call("SOLUB_PLAN", 3, 308, 338, 120, 280, block(data))[1:] == [list(one) for one in plan]


def test_one_temperature_one_state_an_empty_range_and_a_library_name_are_all_planned_for():
    assert {one.T for one in xlsolub.plan_measurements(4, 318, 318, 100, 300)} == {318}
    assert [one[:2] for one in xlsolub.plan_measurements(2, 318, 318, 200, 200)] == [(318, 200)] * 2
    nothing = xlsolub.call("SOLUB_PLAN", 3, 308, 338, 120, 280)
    assert xlsolub.call("SOLUB_PLAN", 3, 308, 338, 120, 280, [[None] * 3] * 5) == nothing
    assert len(xlsolub.call("SOLUB_PLAN", 3, 308, 338, 120, 280, "caffeine")) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((2.5, 308, 338, 100, 300), "whole number"),
        ((0, 308, 338, 100, 300), "from 1 to"),
        ((4, 338, 308, 100, 300), "T_min, 338, is above"),
        ((4, 35, 65, 100, 300), "°C"),
        ((4, 308, 450, 100, 300), "285 to 400 K"),
        ((4, 308, 338, 10, 30), "pressures in bar"),
        ((4, 308, 338, 100, 300, block(liquid_frame())), "data in CO2"),
    ],
)
def test_a_plan_that_cannot_be_made_says_why(arguments, cause):
    assert cause in xlsolub.call("SOLUB_PLAN", *arguments)[0][0].reason
