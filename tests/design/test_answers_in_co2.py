"""Every design answer is put back into the fit, or checked by a calculation written out here."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame, flat, liquid_frame, liquid_x
from xlsolub.properties import co2

FRAME = dye_frame(pressures=(140, 170, 200, 240, 280), noise=0.04)


@pytest.fixture(scope="module", params=["blend", "chrastil", "srk_hv_const"])
def fit(request):
    return xlsolub.fit(FRAME, request.param, DYE_MW)


@pytest.fixture(scope="module")
def liquid():
    return xlsolub.fit(liquid_frame(), "jouyban_acree_vant_hoff", basis="mass", solvents="ethanol + water")


@pytest.mark.parametrize("P", [140, 177.7, 280])
def test_pressure_for_a_target(fit, P):
    assert xlsolub.pressure_for(fit, fit.predict(T=325, P=P), 325) == pytest.approx(P, rel=1e-8)


def test_no_pressure_is_said_as_such_and_extrapolation_is_asked_for(fit):
    target = 1.05 * fit.predict(T=325, P=280)
    with pytest.raises(xlsolub.InputError, match="No pressure from"):
        xlsolub.pressure_for(fit, target, 325)
    with pytest.warns(xlsolub.ExtrapolationWarning):
        assert fit.predict(T=325, P=xlsolub.pressure_for(fit, target, 325, extrapolate=True)) == pytest.approx(target)
    with pytest.raises(xlsolub.InputError, match="T = 360 K is outside"):
        xlsolub.pressure_for(fit, target, 360)


def test_the_jump_where_co2_condenses_is_no_root():
    frame = dye_frame((288, 293, 298), (40, 50, 100, 150, 200))
    fit = xlsolub.fit(frame, "chrastil")
    with pytest.raises(xlsolub.InputError, match="No pressure"):
        xlsolub.pressure_for(fit, np.sqrt(fit.predict(T=293, P=55) * fit.predict(T=293, P=60)), 293)


def test_crossover(fit):
    P = xlsolub.crossover_pressure(fit)
    assert fit.predict(T=308, P=P) == pytest.approx(fit.predict(T=338, P=P), rel=1e-8)
    assert fit.predict(T=338, P=P + 5) > fit.predict(T=308, P=P + 5)
    with pytest.raises(xlsolub.InputError, match="is higher at 338 K than at 308 K throughout"):
        xlsolub.crossover_pressure(xlsolub.fit(dye_frame(pressures=(220, 250, 280)), "chrastil"))


@pytest.mark.parametrize("P_max", [150, 250])
def test_best_conditions_beat_a_fine_grid(fit, P_max):
    best = xlsolub.best_conditions(fit, 310, 335, None, P_max)
    assert best.y == pytest.approx(fit.predict(T=best.T, P=best.P))
    highest = fit.predict(T=np.linspace(310, 335, 57)[:, None], P=np.linspace(140, P_max, 53)).max()
    assert best.y >= highest * (1 - 1e-9)
    assert 310 <= best.T <= 335
    assert 140 <= best.P <= P_max
    assert best.low < best.y < best.high
    assert best.note == ""


def test_limits_beyond_the_data_are_cut_with_a_note_or_refused(fit):
    best = xlsolub.best_conditions(fit, P_max=500)
    assert (best.P, "only the measured 140 to 280 bar" in best.note) == (280, True)
    with pytest.raises(xlsolub.InputError, match="outside the measured"):
        xlsolub.best_conditions(fit, 350, 360)


def test_co2_requirement_by_mass_balance(fit):
    y = fit.predict(T=[335, 320], P=[270, 145])
    loads = y * DYE_MW / ((1 - y) * 44.01)
    assert xlsolub.co2_requirement(fit, 335, 270, 320, 145) == pytest.approx(1 / (loads[0] - loads[1]))
    assert xlsolub.co2_requirement(fit, 335, 270) == pytest.approx(1 / loads[0])
    with pytest.raises(xlsolub.InputError, match="Nothing drops out"):
        xlsolub.co2_requirement(fit, 335, 145, 310, 145)
    with pytest.warns(xlsolub.ExtrapolationWarning, match="outside the measured.* may stay in the CO2.* 95% range is"):
        assert (
            xlsolub.co2_requirement(fit, 335, 270, 313, 55) == xlsolub.extraction(fit, 335, 270, 1, 313, 55).co2_per_kg
        )


def test_enthalpies_and_their_errors_match_a_simulation():
    frame, generator = FRAME.copy(), np.random.default_rng(0)
    exact = np.exp(-44 + 8 * np.log(co2.density(frame["T (K)"], frame["P (bar)"])) - 7000 / frame["T (K)"])
    noisy = (frame.assign(y=exact * np.exp(0.3 * generator.standard_normal(20))) for _ in range(200))
    trials = [xlsolub.enthalpies(xlsolub.fit(one, "chrastil")) for one in noisy]
    assert np.mean([trial["total"].value for trial in trials]) == pytest.approx(58.2, abs=1.5)
    assert trials[0]["solvation"].value == pytest.approx(trials[0]["total"].value - trials[0]["sublimation"].value)
    for name in ("total", "sublimation"):
        spread = np.std([trial[name].value for trial in trials])
        assert np.mean([trial[name].standard_error for trial in trials]) == pytest.approx(spread, rel=0.15)


def test_the_solvation_enthalpys_error_matches_resampling_both_fits_residuals_together():
    T, P, ln_y = FRAME["T (K)"].to_numpy(), FRAME["P (bar)"].to_numpy(), np.log(FRAME.y.to_numpy())
    rho, drawn = co2.density(T, P), np.random.default_rng(0).integers(20, size=(20, 20_000))
    slopes = []
    for term, response in ((np.log(rho), ln_y), (rho, ln_y + np.log(P))):
        matrix = np.column_stack([np.ones(20), term, 1 / T])
        solver = np.linalg.pinv(matrix)
        slopes.append(co2.R / 1000 * solver[2] @ (response - matrix @ solver @ response)[drawn])
    resampled = np.std(slopes[0] - slopes[1]) * np.sqrt(20 / 17)
    assert xlsolub.enthalpies(xlsolub.fit(FRAME))["solvation"].standard_error == pytest.approx(resampled, rel=0.02)


def test_one_pressure_gives_no_enthalpy():
    with pytest.raises(xlsolub.InputError, match="several pressures"):
        xlsolub.enthalpies(xlsolub.fit(dye_frame(range(308, 348, 5), (200,), noise=0.02)))


def test_next_measurement_narrows_the_intervals_most_when_it_is_really_added():
    frame = dye_frame((308, 313, 338), (200, 220, 240, 280), noise=0.05).iloc[:-3]
    fit = xlsolub.fit(frame, "sung_shim")
    T, P = (axis.ravel() for axis in np.meshgrid(np.linspace(308, 338, 17), np.linspace(200, 280, 17)))
    usable = np.array([not flag for flag in fit.flags(T=T, P=P)])
    states = {"T": T[usable], "P": P[usable], "rho": co2.density(T[usable], P[usable])}

    def mean_variance(one):
        shared, scatter = one.covariance(states)
        return np.mean((np.diag(shared) + scatter) / scatter)

    def after(T, P):
        more = pd.concat([frame, pd.DataFrame({"T (K)": [T], "P (bar)": [P], "y": [fit.predict(T=T, P=P)]})])
        return mean_variance(xlsolub.fit(more, "sung_shim"))

    found = xlsolub.next_measurement(fit)
    assert 100 * (1 - np.sqrt(after(**found.state) / mean_variance(fit))) == pytest.approx(found.narrowing, rel=1e-6)
    assert after(**found.state) <= min(map(after, states["T"][::7], states["P"][::7])) + 1e-12


def test_the_blends_covariance_agrees_with_its_interval():
    fit = xlsolub.fit(FRAME)
    states = {"T": np.array([310.0, 333.0, 350.0]), "P": np.array([150.0, 260.0, 400.0])}
    states["rho"] = co2.density(**states)
    shared, scatter = fit.covariance(states)
    ratios = fit.band(states).half_width / np.sqrt(np.diag(shared) + scatter)
    # Near the points the interval may be held up by its floor, and far from them it is not.
    assert ratios[-1] == pytest.approx(stats.t.ppf(0.975, 20 - 4))
    assert (ratios >= ratios[-1] * (1 - 1e-9)).all()


def test_answers_with_a_cosolvent():
    fit = xlsolub.fit(cosolvent_frame(noise=0.02), solute=DYE_MW)
    y = fit.predict(T=320, P=222, x_cosolvent=0.03)
    assert xlsolub.pressure_for(fit, y, 320, 0.03) == pytest.approx(222)
    assert xlsolub.co2_requirement(fit, 320, 222, x_cosolvent=0.03) == pytest.approx(
        0.97 * (1 - y) * 44.01 / y / DYE_MW
    )


def test_best_composition_and_both_compositions_for_a_target(liquid):
    peak = optimize.minimize_scalar(lambda f: -liquid_x(f, 300), bounds=(0, 1), options={"xatol": 1e-10})
    best = xlsolub.best_composition(liquid, 300)
    assert (best.fractions[0], best.x, best.basis) == (
        pytest.approx(peak.x, abs=1e-5),
        pytest.approx(-peak.fun),
        "mass",
    )
    target = (best.x + liquid_x(1, 300)) / 2
    found = [one.fractions[0] for one in xlsolub.composition_for(liquid, target, 300)]
    assert found[0] < peak.x < found[1]
    assert liquid_x(found, 300) == pytest.approx(target)
    with pytest.raises(xlsolub.InputError, match="No f1 from 0 to 1"):
        xlsolub.composition_for(liquid, 2 * best.x, 300)


def test_yields_by_mole_balance(liquid):
    def dissolved(ethanol, water, T):
        x = liquid_x(ethanol / (ethanol + water), T)
        return (ethanol / 46.069 + water / 18.015) * x / (1 - x)

    cooled, drowned = (100 * (1 - dissolved(80, water, 295) / dissolved(80, 20, 310)) for water in (20, 320))
    assert xlsolub.crystal_yield(liquid, 310, 295, 0.8) == pytest.approx(cooled)
    assert xlsolub.crystal_yield(liquid, 310, 295, 0.8, 0.2) == pytest.approx(drowned)
    for arguments, why in (((295, 310, 0.8), "Nothing crystallises"), ((300, 300, 0.8, 0), "cannot reach")):
        with pytest.raises(xlsolub.InputError, match=why):
            xlsolub.crystal_yield(liquid, *arguments)


def test_cells_give_pythons_answers_and_a_bad_row_spoils_only_itself():
    data, fit = block(FRAME), xlsolub.fit(FRAME, solute=DYE_MW)
    pressures = flat(xlsolub.call("SOLUB_PRESSURE_FOR", data, [[3e-6], [0.5], [None]], 325))
    assert [pressures[0], *map(str, pressures[1:])] == [xlsolub.pressure_for(fit, 3e-6, 325), "#NUM!", "#N/A"]
    assert xlsolub.call("SOLUB_CROSSOVER_PRESSURE", data) == [[xlsolub.crossover_pressure(fit)]]
    assert xlsolub.call("SOLUB_BEST_CONDITIONS", data, None, 330)[2][1] == xlsolub.best_conditions(fit, T_max=330).y
    needed = xlsolub.call("SOLUB_CO2_REQUIREMENT", data, 330, 250, None, None, None, DYE_MW)
    assert needed == [[xlsolub.co2_requirement(fit, 330, 250)]]
    assert xlsolub.call("SOLUB_ENTHALPIES", data)[1][1] == xlsolub.enthalpies(fit)["total"].value
    assert xlsolub.call("SOLUB_NEXT_MEASUREMENT", data)[1][1] == xlsolub.next_measurement(fit).state["P"]
    assert "liquid solvents" in xlsolub.call("SOLUB_BEST_COMPOSITION", data, 320)[0][0].reason


def test_liquid_cells_name_their_basis():
    data, options = block(liquid_frame()), "basis=mass; solvents=ethanol + water"
    fit = xlsolub.fit(data, basis="mass", solvents="ethanol + water")
    headings, best = xlsolub.call("SOLUB_BEST_COMPOSITION", data, 300, None, None, options)
    assert (headings[0], best[2]) == ("f1 (mass fraction)", xlsolub.best_composition(fit, 300).x)
    assert xlsolub.call("SOLUB_COMPOSITION_FOR", data, 0.002, 300)[1][2] == pytest.approx(0.002)
    drowned = xlsolub.call("SOLUB_CRYSTAL_YIELD", data, 300, None, 0.8, 0.2, None, None, options)
    assert drowned == [[xlsolub.crystal_yield(fit, 300, f1_start=0.8, f1_end=0.2)]]
    assert "basis" in xlsolub.call("SOLUB_CRYSTAL_YIELD", data, 300, None, 0.8, 0.2)[0][0].reason


def test_an_optimum_says_what_bounds_it(fit):
    assert xlsolub.best_conditions(fit, 310, 335, None, 250).bounded_by.endswith("your upper limit of P")
    best = xlsolub.best_conditions(fit)
    assert best.bounded_by == "the highest measured temperature and the highest measured pressure"
    assert best.bounded_by in best.note


def test_an_optimum_on_the_margin_of_density_says_so():
    """The solubility rises with density alone, and the coldest isotherm stops at a low pressure."""
    frame = pd.concat([dye_frame((308,), (100, 120, 140)), dye_frame((318, 328), (150, 200, 250))])
    rho = co2.density(frame["T (K)"], frame["P (bar)"])
    best = xlsolub.best_conditions(xlsolub.fit(frame.assign(y=1e-30 * rho**9), "chrastil"))
    assert co2.density(best.T, best.P) == pytest.approx(1.02 * rho.max(), rel=1e-4)
    assert "the highest measured CO2 density" in best.note


def test_the_crossovers_interval_holds_the_true_one_95_times_in_100():
    T, P = FRAME["T (K)"], FRAME["P (bar)"]

    def ln_y(T, P):
        return -44 + 8 * np.log(co2.density(T, P)) - 7000 / T

    true, generator = optimize.brentq(lambda P: ln_y(338, P) - ln_y(308, P), 140, 280), np.random.default_rng(0)
    noisy = (FRAME.assign(y=np.exp(ln_y(T, P) + 0.1 * generator.standard_normal(20))) for _ in range(40))
    found = [xlsolub.crossover_pressure(xlsolub.fit(frame, "chrastil")) for frame in noisy]
    assert np.mean([one.low < true < one.high for one in found]) >= 0.85
    assert np.mean([one.high - one.low for one in found]) == pytest.approx(2 * 2.11 * np.std(found), rel=0.3)


def test_the_crossover_names_a_second_crossing_and_claims_nothing_above_it():
    T, P = FRAME["T (K)"], FRAME["P (bar)"]
    frame = FRAME.assign(y=1e-5 * np.exp(P / 100 - (T - 308) * (P - 170) * (P - 250) / 3e5))
    found = xlsolub.crossover_pressure(xlsolub.fit(frame, "ln(y) = a + b*P + (T - 308)*(c + d*P + e*P^2)"))
    assert (found, *found.others) == pytest.approx((170, 250))
    assert found.note.startswith("From there to 250 bar, the solubility is higher at 338 K than at 308 K.")


def test_the_crossover_says_where_heating_does_not_help_throughout():
    T, P = FRAME["T (K)"], FRAME["P (bar)"]
    frame = FRAME.assign(y=1e-5 * np.exp(P / 100 + (T - 308) * (P - 170) / 1e4 - (T - 308) * (T - 338) / 600))
    found = xlsolub.crossover_pressure(xlsolub.fit(frame, "ln(y) = a + b*P + (T - 308)*(c + d*P + e*T)"))
    assert "Up to 280 bar it does not rise steadily" in found.note


def test_enthalpies_are_labelled_apparent_and_still_found_by_their_earlier_labels():
    rows = xlsolub.call("SOLUB_ENTHALPIES", block(FRAME))
    assert all(row[0].startswith("Apparent") for row in rows[1:4])
    assert {row[0]: row[1] for row in rows}["Enthalpy of sublimation (Bartle)"] == rows[2][1]
