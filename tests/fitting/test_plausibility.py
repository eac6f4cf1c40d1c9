"""Which equation is recommended, and which answers are flagged. The expected values are properties."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.support import block, cosolvent_frame, dye_frame, dye_y, liquid_frame
from xlsolub.messages import Severity, at_least
from xlsolub.properties import co2


def test_a_model_that_bends_in_T_is_undetermined_on_two_isotherms_whatever_its_rank():
    frame = dye_frame((308, 338), noise=0.03)
    bending = xlsolub.fit(frame, "ln(y) = a + b*ln(rho) + c/T + d*rho*T")
    assert (bending.rank, bending.determined) == (4, False)
    assert any("Two isotherms cannot determine" in warning for warning in bending.warnings)
    assert xlsolub.fit(frame, "ln(y) = a + b*ln(rho) + c/T + d*rho/T").determined
    assert xlsolub.fit(dye_frame(noise=0.03), "ln(y) = a + b*ln(rho) + c/T + d*rho*T").determined


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("temperatures", [(308, 338), (308, 318, 328, 338)])
def test_best_keeps_to_the_blends_interval_wherever_it_answers(temperatures, seed):
    frame = dye_frame(temperatures, noise=0.08, seed=seed)
    best, blend = xlsolub.fit(frame, "best"), xlsolub.fit(frame, "blend")
    T, P = (np.random.default_rng(seed).uniform(*best.range[name], 500) for name in "TP")
    answered = np.array(best.flags(T, P)) == ""
    assert answered.mean() > 0.9
    T, P = T[answered], P[answered]
    half_width = np.log(blend.interval(T, P)[1] / blend.predict(T, P))
    assert (np.abs(np.log(best.predict(T, P) / blend.predict(T, P))) <= 1.1 * half_width).all()
    assert (np.log(best.interval(T, P)[1] / best.predict(T, P)) >= half_width - 1e-12).all()


def test_an_equation_that_climbs_as_the_density_falls_ranks_below_with_its_reason_and_its_own_aicc():
    frame = dye_frame((318, 328, 338), (150, 175, 200, 240, 280), noise=0.002)
    rho = co2.density(frame["T (K)"].to_numpy(), frame["P (bar)"].to_numpy())
    frame["y"] *= (
        np.exp(12 * np.log(rho / 800) ** 2) / dye_y(frame["T (K)"], frame["P (bar)"]) * (rho / 800) ** 13 * 1e-5
    )
    parabola = "ln(y) = a + b*ln(rho) + c*ln(rho)^2 + d/T"
    ranking = xlsolub.rank(frame, models=[parabola])
    assert list(ranking.status) == ["misbehaves"]
    assert "climbs as the density falls" in ranking.reason[0]
    assert ranking.aicc[0] == xlsolub.fit(frame, parabola).aicc
    assert any("No equation behaves" in warning for warning in xlsolub.fit(frame, "best", models=[parabola]).warnings)


def test_a_named_equation_far_from_the_blend_is_flagged_but_still_drawn():
    frame = dye_frame(noise=0.02)
    baseline = xlsolub.fit(frame, "chrastil", fixed={"a1": 1})
    flags = baseline.flags(frame["T (K)"], frame["P (bar)"])
    misses = np.abs(np.log(baseline.calculated / frame.y.to_numpy()))
    assert misses.max() > np.log(3)
    assert all("than the blend" in flag for flag, miss in zip(flags, misses, strict=True) if miss > np.log(2.5))
    assert not any(flag for flag, miss in zip(flags, misses, strict=True) if miss < np.log(1.4))
    assert any("far off in part of the measured range" in warning for warning in baseline.warnings)
    assert at_least(Severity.UNSUPPORTED, baseline.validity(baseline.points.states)) == {}
    worst = frame.iloc[misses.argmax()]
    asked = xlsolub.call("SOLUB_PREDICT", block(frame), worst["T (K)"], worst["P (bar)"], "chrastil", None, "fix a1=1")
    assert asked[0][0].code == "#N/A"


def levelling_off(size, levels):
    """A cosolvent whose effect on ln y goes as the square root of its fraction."""
    frames = [dye_frame((308, 318, 328), noise=0.03, seed=seed) for seed in range(len(levels))]
    doped = [
        f.assign(x_cosolvent=x, y=f.y * np.exp(size * np.sqrt(x / 0.08))) for f, x in zip(frames, levels, strict=True)
    ]
    return pd.concat(doped, ignore_index=True)


@pytest.mark.parametrize("model", ["blend", "best", "mst_cosolvent"])
def test_between_two_fractions_the_interval_holds_a_mild_effect_and_a_strong_one_is_flagged(model):
    mild = xlsolub.fit(levelling_off(1.5, (0, 0.08)), model)
    low, high = mild.interval(318, 200, x_cosolvent=0.02)
    assert low < dye_y(318, 200) * np.exp(0.75) < high
    strong = xlsolub.fit(levelling_off(6, (0, 0.08)), model)
    at_ends, between = strong.flags(318, 200, x_cosolvent=[0, 0.08]), strong.flags(318, 200, x_cosolvent=0.02)
    assert at_ends == ["", ""]
    assert "was not measured near this fraction" in between[0]


def test_a_well_spread_cosolvent_table_is_answered_throughout():
    fit = xlsolub.fit(cosolvent_frame(noise=0.03))
    assert not any(fit.flags([[308], [313], [328]], 200, x_cosolvent=np.linspace(0, 0.04, 9)))


def test_a_cosolvent_that_tracks_the_density_is_answered_only_along_its_track():
    frame = dye_frame(noise=0.03)
    rho = co2.density(frame["T (K)"].to_numpy(), frame["P (bar)"].to_numpy())
    fit = xlsolub.fit(frame.assign(x_cosolvent=np.round(10 / rho, 4)))
    assert fit.flags(318, 200, x_cosolvent=10 / co2.density(318.0, 200.0)) == [""]
    assert "tracks the density" in fit.flags(318, 280, x_cosolvent=0.02)[0]


def test_an_equation_that_meets_a_pure_solvent_by_a_step_misbehaves():
    frame = liquid_frame((298.15,))
    sound = xlsolub.rank(frame, models="modified_wilson")
    stepped = xlsolub.rank(frame, models="modified_wilson", fixed={"lambda21": 1e-9})
    assert (sound.status[0], stepped.status[0]) == ("ok", "misbehaves")
    assert "jumps just beside the composition in row 8" in stepped.reason[0]


@pytest.mark.parametrize("seed", range(3))
def test_few_equations_misbehave_and_none_is_ok_that_cannot_predict_its_own_points(seed):
    ranking = xlsolub.rank(dye_frame(noise=0.02, seed=seed), left_out=True).query("status != 'skipped'")
    wild = ranking.aard_left_out_points > np.maximum(100, 5 * ranking.aard)
    assert set(ranking.status[wild]) <= {"misbehaves"}
    assert (ranking.status == "misbehaves").mean() <= 0.25
    assert ranking.set_index("model").status["chrastil"] in ("ok", "less accurate")
    demoted = ranking[ranking.status.isin(["less accurate", "misbehaves"])]
    assert demoted.aicc.round(6).is_monotonic_increasing
    assert demoted.index.min() > ranking.query("status == 'ok'").index.max()


@pytest.mark.parametrize("left_out", [False, True])
def test_a_wild_cross_validation_error_misbehaves_whether_or_not_it_is_shown(left_out):
    """Without some of the example's points, Amooey's equation puts a pole among them."""
    [row] = xlsolub.rank(xlsolub.example(), models="amooey", left_out=left_out).itertuples()
    assert (row.status, "over 10,000% at left-out points" in row.reason) == ("misbehaves", True)


def test_best_is_flagged_at_twice_the_blend_however_wide_the_interval():
    frame = dye_frame((308, 338), noise=1.5)
    best, blend = xlsolub.fit(frame, "best", models="ln(y) = a + b/T"), xlsolub.fit(frame, "blend")
    T, P = frame["T (K)"], frame["P (bar)"]
    far = np.abs(np.log(best.calculated / blend.calculated)) > np.log(2)
    flags = np.array(best.flags(T, P))
    assert all(flags[far])
    assert any("interval" not in flag for flag in flags[far])
