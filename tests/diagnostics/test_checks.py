import re
from dataclasses import replace

import pandas as pd
import pytest

import xlsolub
from tests.support import block, dye_frame, liquid_frame
from xlsolub.media.supercritical import SupercriticalCO2

PRESSURES = (150, 180, 210, 240, 280)


def rows_by_topic(frame):
    return {finding.topic: finding.rows for finding in xlsolub.check(frame)}


def test_sound_data_give_no_finding():
    assert xlsolub.check(dye_frame(pressures=PRESSURES, noise=0.04)) == []
    assert xlsolub.check(liquid_frame(noise=0.03)) == []


@pytest.mark.parametrize("frame", [dye_frame(pressures=PRESSURES, noise=0.05), liquid_frame(noise=0.03)])
@pytest.mark.parametrize(("point", "factor"), [(0, 10), (7, 0.1), (15, 0.1), (19, 10)])
def test_a_slip_is_named_by_its_row_and_stays_in_the_fit(frame, point, factor):
    slipped = frame.copy()
    slipped.iloc[point, -1] *= factor
    assert rows_by_topic(block(slipped)) == {"Outlier": (point + 2,)}
    assert xlsolub.fit(slipped).n_points == len(frame)
    assert any(f"row {point + 2}" in str(row[1]) for row in xlsolub.call("SOLUB_CHECK", block(slipped)))


def test_two_slips_are_both_named():
    frame = dye_frame(pressures=PRESSURES, noise=0.05)
    frame.loc[[3, 11], "y"] *= 10
    assert sorted(finding.rows for finding in xlsolub.check(block(frame))) == [(5,), (13,)]


def test_a_shifted_isotherm_fails_the_consistency_test():
    frame = dye_frame(pressures=PRESSURES, noise=0.04)
    frame.loc[frame["T (K)"] == 328, "y"] *= 1.6
    assert rows_by_topic(block(frame)) == {"Consistency": (12, 13, 14, 15, 16)}


def test_an_isotherm_pasted_upside_down_falls_with_density():
    frame = dye_frame((308, 318, 328), PRESSURES, noise=0.02)
    frame.loc[:4, "y"] = frame.y[:5].to_numpy()[::-1]
    assert set(rows_by_topic(block(frame))["Falls with density"]) <= {3, 4, 5, 6}


def test_doubtful_states_are_named():
    found = rows_by_topic(block(dye_frame((298, 308), (50, 80, 150, 200, 250))))
    assert found["Near critical"] == (8,)
    messages = " ".join(finding.message for finding in xlsolub.check(block(dye_frame((298, 308), (50, 150, 200)))))
    assert "liquid, not supercritical, in rows 3, 4" in messages
    assert "gas, not supercritical, in rows 2, 5" in messages


def test_what_the_checks_find_reaches_every_fits_warnings_but_a_mere_description_does_not():
    frame = dye_frame(pressures=(90, 150, 180, 210, 240), noise=0.03)
    assert "Near critical" in rows_by_topic(frame)
    assert xlsolub.fit(frame).warnings == []
    frame.loc[7, "y"] *= 10
    for model in ("blend", "best", "chrastil"):
        assert any("row 9" in warning for warning in xlsolub.fit(block(frame), model).warnings)


@pytest.mark.parametrize("temperatures", [(308, 318), (308, 318, 328), (308, 318, 328, 338)])
@pytest.mark.parametrize("factor", [30, 1 / 30])
def test_an_isotherm_30_times_off_is_said_to_be_of_another_solute(temperatures, factor):
    frame = dye_frame(temperatures, PRESSURES, noise=0.05)
    frame.loc[:4, "y"] *= factor
    assert rows_by_topic(block(frame)) == {"Not one solute": (2, 3, 4, 5, 6)}


@pytest.mark.parametrize("frame", [dye_frame(pressures=PRESSURES, noise=0.05), liquid_frame(noise=0.03)])
def test_rows_left_under_a_shorter_paste_are_named(frame):
    mixed = frame.sample(frac=1, random_state=0, ignore_index=True)  # so that no isotherm ends where the paste does
    mixed.iloc[12:, -1] /= 50
    assert rows_by_topic(block(mixed))["Not one solute"] == tuple(range(14, len(frame) + 2))


@pytest.mark.parametrize(("factor", "point"), [(1.7, 7), (1 / 1.7, 8), (1.33, 8), (1 / 1.33, 9)])
def test_a_check_names_the_odd_point_and_not_its_neighbour(factor, point):
    frame = dye_frame(pressures=PRESSURES, noise=0.02)
    frame.loc[point, "y"] *= factor
    assert rows_by_topic(block(frame)) == {"Outlier": (point + 2,)}


@pytest.mark.parametrize(("factor", "point"), [(1.33, 8), (1 / 1.33, 9)])
def test_so_does_a_fall_that_is_not_found_as_an_outlier(factor, point, monkeypatch):
    monkeypatch.setattr(SupercriticalCO2, "least_outlier", 2.0)
    frame = dye_frame(pressures=(150, 180, 210, 266, 280), noise=0.01)
    frame.loc[point, "y"] *= factor
    assert rows_by_topic(block(frame)) == {"Falls with density": (point + 2,)}


def two_laboratories(factor):
    first, second = dye_frame(pressures=PRESSURES, noise=0.03), dye_frame((313, 328), (160, 200, 260), 0.03, seed=1)
    data = xlsolub.read(block(pd.concat([first, second.assign(y=second.y * factor)])))
    return replace(data, sources=("North",) * len(first) + ("South",) * len(second))


def test_a_laboratorys_offset_is_given_and_warned_of_only_if_it_is_clear():
    apart, alike = two_laboratories(1.6), two_laboratories(1.0)
    (warning,) = [text for text in xlsolub.fit(apart).warnings if "South" in text]
    assert int(re.search(r"(\d+)% higher than those of North", warning)[1]) == pytest.approx(60, abs=8)
    assert [finding.topic for finding in xlsolub.check(alike)] == ["Source"]
    assert xlsolub.fit(alike).warnings == []


@pytest.mark.parametrize("model", ["blend", "chrastil", "amooey"])
def test_rows_entered_three_times_do_not_flatter_the_left_out_error(model):
    frame = dye_frame(noise=0.05)
    once, thrice = xlsolub.fit(frame, model), xlsolub.fit(pd.concat([frame] * 3), model)
    assert thrice.aard_left_out_points == pytest.approx(once.aard_left_out_points, rel=0.01)
    assert any("repeated to the last digit" in warning for warning in thrice.warnings)


def test_a_hundredfold_underestimate_is_a_poor_fit_though_its_aard_is_low():
    frame = dye_frame(noise=0.01)
    held = xlsolub.fit(frame, "chrastil").params
    frame.loc[[3, 11], "y"] *= 100
    fit = xlsolub.fit(frame, "chrastil", fixed=held)
    assert fit.aard < 30
    assert any("is poor" in warning for warning in fit.warnings)
