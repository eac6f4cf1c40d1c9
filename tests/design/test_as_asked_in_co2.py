"""Questions as an engineer puts them: with few cosolvent points, a paper's constants, and the plant's own units."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, dye_y, needs_reference, reference_table
from xlsolub import call
from xlsolub.functions import log
from xlsolub.properties import co2

PAPER = [
    ["Model", "chrastil", None],
    ["Unit", "mole fraction", None],
    *([name, value, None] for name, value in (("a0", -44), ("a1", 8), ("a2", -7000), ("Mw", 250))),
    ["T (°C)", 35, 65],
    ["P (psig)", 1700, 4300],
]
RUN = [["Time (min)", "Extract (g)"], [20, 1.0], [40, 1.6], [60, 2.0], [120, 2.67], [240, 3.2]]  # 4 t/(60 + t)


def topics(frame):
    return {row[0] for row in call("SOLUB_CHECK", block(frame))}


def test_a_fraction_between_two_close_measured_ones_is_supported():
    """The effect is 100 times at 2%, and only twice that at 4%, so nothing between can be several times off."""
    gains = {0.0: 1, 0.02: 100, 0.04: 200, 0.06: 400, 0.08: 900}
    pure = dye_frame((308, 318), (160, 200, 240), noise=0.02)
    fit = xlsolub.fit(pd.concat([pure.assign(x_cosolvent=x, y=pure.y * gain) for x, gain in gains.items()]))
    at_1, at_3 = fit.flags(318, 200, x_cosolvent=[0.01, 0.03])
    assert "several times off" in at_1
    assert not at_3
    assert 100 < fit.predict(318, 200, x_cosolvent=0.03) / dye_y(318, 200) < 200


def test_a_cosolvents_answers_do_not_depend_on_what_was_asked_before():
    frame, asked = cosolvent_frame(noise=0.03), {"T": 318, "P": 200, "x_cosolvent": 0.03}
    fit = xlsolub.fit(frame)
    first = fit.predict(**asked), fit.interval(**asked)
    for name, value in (("T", 312), ("P", 230), ("x_cosolvent", 0.02)):
        fit.predict(**asked)
        assert fit.predict(**asked | {name: value}) != pytest.approx(first[0], rel=0.01)
    assert (fit.predict(**asked), fit.interval(**asked)) == first


def test_repeated_states_have_their_own_densities():
    T, P = np.array([[330, 308, 330], [308, 100, 308]]), np.array([[200, 120, 200], [200, 120, 120]])
    one_by_one = [float(co2.density(*state)) for state in zip(T.ravel(), P.ravel(), strict=True)]
    assert co2.density(T, P).ravel() == pytest.approx(one_by_one, nan_ok=True)
    assert co2.density([308, 308], 120) == pytest.approx([768.42, 768.42], abs=0.01)


@needs_reference
def test_three_true_points_with_a_cosolvent_raise_no_alarm():
    names = {"T_K": "T (K)", "P_bar": "P (bar)", "y2": "y", "x_cosolvent": "x_cosolvent"}
    pure = reference_table("co2/points.csv").query("system_id == 'T285'").assign(x_cosolvent=0.0)
    mixed, rng = reference_table("co2/cosolvent.csv").query("system_id == 'C044'"), np.random.default_rng(1)
    for _ in range(20):
        frame = pd.concat([pure, mixed.iloc[rng.permutation(len(mixed))[:3]]])[list(names)].rename(columns=names)
        assert not topics(frame) & {"Not one solute", "Outlier"}


def test_a_slip_among_few_points_with_a_cosolvent_is_named():
    frame = cosolvent_frame((0.0, 0.03), noise=0.03).iloc[[*range(15), 16, 19, 22, 26]].reset_index(drop=True)
    assert "Outlier" not in topics(frame)
    frame.loc[17, "y"] *= 10
    assert any("row 19" in warning for warning in xlsolub.fit(frame).warnings)


def test_the_next_measurement_is_in_round_numbers_within_the_range():
    units, T_step, P_step = "C, MPa", 0.1, 0.01
    fit = xlsolub.fit(dye_frame((308.132, 317.9, 331.47), (121.3, 163, 207, 244.4), noise=0.05))
    state = xlsolub.next_measurement(fit, units=units).state
    for value, step in ((state["T"], T_step), (state["P"], P_step)):
        assert value / step == pytest.approx(round(value / step))
    assert fit.flags(**state, units=units) == [""]


def test_the_ranking_takes_units_without_a_warning():
    with log.collecting() as logged:
        call("SOLUB_RANK", block(dye_frame((308, 318), (160, 200, 240))), None, "units=F")
    assert not [entry for entry in logged if entry.message and "units" in entry.message.render()]


def test_units_of_the_data_are_a_blocks_own():
    expected = np.exp(-44 + 8 * np.log(co2.density(323.15, 201.01325)) - 7000 / 323.15)
    assert call("SOLUB_PREDICT", PAPER, 50, 200 / 0.0689475729, None, None, "units=data") == [[pytest.approx(expected)]]


def test_constants_have_a_stated_range_and_say_why_a_flow_has_none():
    paper = xlsolub.equation("chrastil", [-44, 8, -7000], 250, T=(308, 338), P=(120, 300))
    best = xlsolub.cheapest_conditions(paper, 313.15, 60, T_max=400)
    assert "measured" not in best.note + best.bounded_by
    assert "the highest stated pressure" in best.bounded_by
    assert "Give the paper's AARD" in xlsolub.plant(paper, 320, 200, 1, 313.15, 60).note


def test_a_bulk_density_in_pounds():
    found = xlsolub.plant(
        xlsolub.fit(dye_frame(), solute=DYE_MW), 328, 280, 1, 313, 60, feed="300 lb", bulk_density="30 lb/ft³"
    )
    assert found.vessel_volume == pytest.approx(10 * 3.048**3)  # 10 ft³


def test_data_in_place_of_a_fit_and_a_name_in_place_of_a_fraction_are_explained():
    with pytest.raises(xlsolub.InputError, match=r"xlsolub.fit\(data\)"):
        xlsolub.plant(dye_frame(), 328, 280, 1, 313, 60)
    inputs = "T=318; P=200; production=1; T_separator=313; P_separator=60; cosolvent=ethanol; x_cosolvent=3%"
    assert "among the options" in call("SOLUB_PLANT", "aspirin", inputs)[0][0].reason


def test_a_curve_takes_a_time_with_its_unit():
    fit = xlsolub.fit_kinetics(RUN, "esquivel")
    assert fit.predict([60, "2 h"]) == pytest.approx([2, 8 / 3], rel=0.01)
    with pytest.raises(xlsolub.InputError, match="The time"):
        fit.predict("soon")


def test_a_feed_in_grams_that_is_read_as_kg_gets_a_warning():
    assert "If the feed is in g" in xlsolub.fit_kinetics(RUN, "esquivel", 75, 4).warnings[0]
    assert not xlsolub.fit_kinetics(RUN, "esquivel", "75 g", "4 g/min").warnings
