import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.support import block, dye_frame, dye_y
from xlsolub.fitting.kriging import Kernel, Kriging
from xlsolub.problem import make_problem


def test_the_blend_is_the_default_and_its_weights_add_up():
    fit = xlsolub.fit(dye_frame(noise=0.05))
    assert fit.model == "blend"
    assert sum(fit.params.values()) == pytest.approx(1)
    assert fit.predict(T=313, P=180) == pytest.approx(dye_y(313, 180), rel=0.08)


def test_exact_data_of_one_member_are_reproduced():
    assert xlsolub.fit(dye_frame()).predict(T=313, P=180) == pytest.approx(dye_y(313, 180), rel=1e-5)


def test_neither_row_order_nor_molar_mass_matters():
    frame = dye_frame(noise=0.1)
    assert xlsolub.fit(frame[::-1], solute=300).predict(T=321, P=222) == xlsolub.fit(frame).predict(T=321, P=222)


def test_shared_residuals_equal_dense_kriging():
    """Against the textbook formulas, with the covariance matrix inverted outright."""
    points, kernel = make_problem(dye_frame(noise=0.1)).points, Kernel()
    shared = Kriging(points, kernel)
    new = {"T": np.array([312.0, 333.0]), "P": np.array([150.0, 260.0]), "rho": np.array([790.0, 795.0])}

    def covariance(a, b):
        scaled = [np.array([s["T"] / kernel.T, s["rho"] / kernel.rho, np.log(s["P"]) / kernel.ln_P]) for s in (a, b)]
        distance = np.sqrt(3) * np.linalg.norm(scaled[0][:, :, None] - scaled[1][:, None, :], axis=0)
        return kernel.sill * (1 + distance) * np.exp(-distance)

    inverse = np.linalg.inv(covariance(points.states, points.states) + np.diag(700 / points.states["rho"]))
    across, residuals = covariance(new, points.states), np.sin(np.arange(20.0))[:, None]
    weighted, modes = residuals * shared.weights[:, None], shared.modes(new)
    assert modes @ shared.kriging_weights(weighted) == pytest.approx(across @ inverse @ residuals)
    assert shared.covariance(new, modes) == pytest.approx(covariance(new, new) - across @ inverse @ across.T)
    assert np.square(shared.whiten(weighted)).sum() == pytest.approx((residuals.T @ inverse @ residuals).item())


def test_the_interval_holds_most_new_measurements_and_widens_with_the_level():
    generator, inside = np.random.default_rng(1), []
    for seed in range(20):
        fit = xlsolub.fit(dye_frame(pressures=(150, 180, 210, 240, 280), noise=0.08, seed=seed))
        T, P = generator.uniform(308, 338, 50), generator.uniform(150, 280, 50)
        low, high = fit.interval(T=T, P=P)
        measured = dye_y(T, P) * np.exp(0.08 * generator.standard_normal(50))
        inside += list((low < measured) & (measured < high))
        assert (fit.interval(T=T, P=P, level=0.5)[1] < high).all()
    assert 0.9 < np.mean(inside) < 0.995


@pytest.mark.parametrize("scatter", [0.0, 0.2])
def test_one_isotherm(scatter):
    frame = dye_frame((318,), noise=0.03)
    frame["T (K)"] += scatter * np.sin(np.arange(5))
    fit = xlsolub.fit(frame, "blend")
    low, high = fit.interval(T=318, P=180)
    assert low < dye_y(318, 180) < high
    assert "one isotherm" in fit.warnings[0]
    with pytest.warns(xlsolub.ExtrapolationWarning):
        off_low, off_high = fit.interval(T=328, P=200)
    assert off_low < dye_y(328, 200) < off_high
    assert off_high / off_low > 2 * high / low


def test_on_one_isotherm_a_model_with_no_intercept_is_not_taken_for_the_only_sound_one():
    """Computed from Chrastil's equation with scatter; the true value at 240 bar is 1.26e-4."""
    y = np.array([3.9, 6.1, 7.1, 8.3, 10.1, 15.4]) * 1e-5
    frame = pd.DataFrame({"T (K)": 308.15, "P (bar)": [100, 120, 140, 160, 180, 300], "y": y})
    fit = xlsolub.fit(frame, "blend")
    low, high = fit.interval(T=308.15, P=240)
    assert fit.predict(T=308.15, P=240) == pytest.approx(1.26e-4, rel=0.1)
    assert low < 1.26e-4 < high
    ranking = xlsolub.rank(frame, models="density")
    assert "ok" not in set(ranking.status)
    assert ranking.n_parameters[0] == 3


def test_four_points_fit_and_three_are_refused():
    frame = dye_frame((308, 318), (150, 250), noise=0.03)
    assert xlsolub.fit(frame, "blend").predict(T=313, P=200) == pytest.approx(dye_y(313, 200), rel=0.15)
    with pytest.raises(xlsolub.InputError, match="more than 3 points"):
        xlsolub.fit(frame[:3], "blend")


def test_replicates_of_two_states_support_only_those_states():
    frame = pd.concat([dye_frame((308, 318), (200,), noise=0.03, seed=seed) for seed in range(3)])
    fit = xlsolub.fit(frame, "blend")
    assert [bool(flag) for flag in fit.flags(T=[308, 313, 318], P=200)] == [False, True, False]


def test_far_from_the_data_a_result_is_flagged_and_never_impossible():
    fit = xlsolub.fit(dye_frame(noise=0.2))
    T, P = np.meshgrid([230, 300, 600, 1000], [1, 30, 500, 7000])
    fluid = (T > 400) | (P < 1000)
    with pytest.warns(xlsolub.ExtrapolationWarning):
        y = fit.predict(T=T[fluid], P=P[fluid])
    assert ((y > 0) & (y < 1) | np.isnan(y)).all()
    assert all(fit.flags(T=T[fluid], P=P[fluid]))


def test_a_density_outside_the_data_is_flagged_though_t_and_p_are_inside():
    frame = dye_frame(noise=0.03)
    frame = frame[(frame["T (K)"] < 320) | (frame["P (bar)"] > 170)]
    assert "density" in xlsolub.fit(frame).flags(T=338, P=125)[0]
    assert str(xlsolub.call("SOLUB_PREDICT", block(frame), 338, 125)[0][0]) == "#N/A"


def test_many_points_need_no_matrix_of_their_square():
    frame = dye_frame(np.arange(308, 348, 2), np.linspace(150, 300, 250), noise=0.05)
    assert xlsolub.fit(frame).predict(T=321, P=201) == pytest.approx(dye_y(321, 201), rel=0.02)
