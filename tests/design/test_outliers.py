"""An answer that rests on one odd point says so. The right values are those of the table with that row deleted."""

import inspect
import re
import warnings

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame, dye_y, flat, liquid_frame
from xlsolub.design.outliers import OutlierWarning
from xlsolub.fitting.predictors.blend import Blend
from xlsolub.problem import make_problem
from xlsolub.reports.reporting import make_report

FRAME = dye_frame(noise=0.03)
TOP = 19  # at 338 K and 280 bar, in row 21


def slipped(frame, point, factor):
    frame = frame.copy()
    frame.iloc[point, -1] *= factor
    return frame


def fits(frame, point, factor, model=None):
    """With the point mistyped, and with its row deleted."""
    return (xlsolub.fit(block(one), model, DYE_MW) for one in (slipped(frame, point, factor), frame.drop(point)))


def value_without(sentence):
    return float(re.search(r"Without it, [^=]*= ([\d,.e-]*\d)", str(sentence))[1].replace(",", ""))


@pytest.mark.parametrize(("factor", "wanted"), [(1.5, 0.8), (2, 0.92), (0.5, 0.92)])
def test_a_mistyped_top_point_is_named_and_the_interval_holds_the_true_value(factor, wanted):
    found = []
    for seed in range(13):
        fit = xlsolub.fit(block(slipped(dye_frame(noise=0.05, seed=seed), TOP, factor)))
        low, high = fit.interval(338, 280)
        found.append(any("row 21 " in warning for warning in fit.warnings) and low < dye_y(338, 280) < high)
    assert np.mean(found) >= wanted


def test_at_most_one_clean_table_in_ten_is_accused_and_the_others_keep_their_interval():
    clean = [xlsolub.fit(dye_frame(noise=0.06, seed=seed)) for seed in range(30)]
    unaccused = [fit for fit in clean if not fit.without_outliers()]
    assert len(unaccused) >= 27
    states = clean[0].points.states
    assert all((fit.half_width(states) == fit.ln_half_width(states, 0.95)).all() for fit in unaccused)


@pytest.mark.parametrize("weighted", [False, True])
def test_deleted_residuals_are_those_of_refits(weighted):
    frame = FRAME.assign(u=FRAME.y * np.linspace(0.02, 0.06, len(FRAME)))
    problem = make_problem(frame, None, {"weighted": weighted})
    points = problem.points
    blend = Blend(points, problem.solute, problem.options)
    refits = [blend.refit(points.subset(np.arange(len(points)) != i)) for i in range(len(points))]
    expected = [points.ln_measured[i] - rest.band(points.states).ln_y[i] for i, rest in enumerate(refits)]
    assert blend.deleted_residuals()[0] == pytest.approx(expected, abs=1e-4)


def test_the_interval_is_wide_near_the_point_alone_and_the_point_stays_in():
    fit, _ = fits(FRAME, TOP, 2)
    own = make_problem(slipped(FRAME, TOP, 2)).points
    assert fit.predict(338, 280) > 1.3 * dye_y(338, 280)
    widened = fit.half_width(own.states) / fit.ln_half_width(own.states, 0.95)
    assert widened[TOP] > 1.5
    assert widened[:5] == pytest.approx(1)


@pytest.mark.parametrize("model", [None, "chrastil", "best"])
@pytest.mark.parametrize("factor", [2, 10, 0.1])
def test_the_flow_is_given_without_the_row_too(model, factor):
    fit, deleted = fits(FRAME, 13, factor, model)
    with pytest.warns(OutlierWarning, match="rests on row 15") as caught:
        found = xlsolub.extraction(fit, 328, 240, 1, extrapolate=True)
    right = xlsolub.extraction(deleted, 328, 240, 1).co2_flow
    assert value_without(found.note) == pytest.approx(right, rel=1e-3)
    assert found.low < right < found.high
    assert {one.filename for one in caught} == {__file__}


def test_it_is_given_at_a_corner_that_the_other_points_do_not_reach_and_in_the_questions_units():
    fit, _ = fits(FRAME, 4, 3)  # the densest point
    with pytest.warns(OutlierWarning):
        standard, other = (
            xlsolub.extraction(fit, 308, 280, 1),
            xlsolub.extraction(fit, 34.85, 28, 1e-3, units="C, MPa, t/h"),
        )
    assert value_without(other.note) == pytest.approx(value_without(standard.note) / 1000, rel=1e-3)
    assert value_without(standard.note) == pytest.approx(44.01 / DYE_MW / dye_y(308, 280), rel=0.1)


def test_an_answer_that_the_point_does_not_move_is_left_alone():
    fit, _ = fits(dye_frame(noise=0.005), TOP, 1.4)
    assert fit.without_outliers().rows == (21,)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "rests on" not in xlsolub.extraction(fit, 308, 160, 1).note


def test_a_bare_number_warns_and_a_refusal_gives_the_answer_without_the_row():
    fit, deleted = fits(FRAME, TOP, 0.3)
    target = float(dye_y(338, 265))
    with pytest.raises(xlsolub.InputError, match=r"No pressure .* rests on row 21") as refusal:
        xlsolub.pressure_for(fit, target, 338)
    assert value_without(refusal.value) == pytest.approx(xlsolub.pressure_for(deleted, target, 338), rel=1e-3)
    with pytest.warns(OutlierWarning) as caught:
        xlsolub.co2_requirement(fit, 338, 280)
    assert value_without(caught.pop(OutlierWarning).message) == pytest.approx(
        xlsolub.co2_requirement(deleted, 338, 280), rel=1e-3
    )


def test_liquids_get_it_too():
    fit, deleted = fits(liquid_frame(noise=0.02), 18, 3)
    with pytest.warns(OutlierWarning, match="row 20") as caught:
        xlsolub.crystal_yield(fit, 313.15, 293.15, 0.7)
    [sentence] = [one.message for one in caught if one.category is OutlierWarning]
    assert value_without(sentence) == pytest.approx(xlsolub.crystal_yield(deleted, 313.15, 293.15, 0.7), rel=1e-3)


def test_a_table_pasted_twice_loses_both_copies():
    rows = block(slipped(FRAME, TOP, 2))
    assert xlsolub.fit(rows + rows[1:]).without_outliers().rows == (21, 41)


def test_cells_and_the_report_say_it():
    data = block(slipped(FRAME, TOP, 2))
    assert "Nothing odd" not in str(xlsolub.call("SOLUB_CHECK", data))
    for cells in (
        xlsolub.call("SOLUB_EXTRACTION", data, 338, 280, 1, None, None, None, DYE_MW),
        xlsolub.call("SOLUB_BEST_CONDITIONS", data),
    ):
        assert any("rests on row 21" in str(cell) for cell in flat(cells))
    with warnings.catch_warnings():
        warnings.simplefilter("error", OutlierWarning)
        analysis = make_report(data, options={"models": "chrastil"}).analysis
        answers = [*analysis.answers, *analysis.enthalpies]
    assert "rests on row 21" in answers[0].note
    assert any("Without it, apparent total enthalpy" in line.note for line in answers)


def test_every_public_answer_of_a_fit_has_the_check():
    functions = [one for name in xlsolub.__all__ if inspect.isfunction(one := getattr(xlsolub, name))]
    answers = [one for one in functions if next(iter(inspect.signature(one).parameters)) == "fit"]
    assert [one.__name__ for one in answers if not hasattr(one, "__wrapped__")] == ["next_measurement"]
