"""The equations of state on measured points, beside the papers' printed figures."""

import statistics

import numpy as np
import pytest

import xlsolub
from tests.benchmarks.eos_minima import searched_minimum, solute_of
from tests.eos_support import (
    CHLOROPHENOLS,
    benchmark_ids,
    khansary_solutes,
    thermo_fit_of_trichlorophenol,
)
from tests.support import co2_data, co2_systems, needs_reference

pytestmark = needs_reference
DYE = "photochromic dye"


# Mahesh and Garlapati's Tables 4 and 5, with the sign of dichlorophenol's l12 corrected.
@pytest.mark.parametrize(
    ("system", "params", "printed", "aic", "solved"),
    [
        ("T390", [-0.1685, -0.1802], 4.21, -226, 6.7),
        ("T391", [-0.0278, 0.0559], 5.68, -177, 20.4),
        ("T392", [0.0378, -0.0155], 7.32, -337, 11.3),
    ],
)
def test_maheshs_full_model(system, params, printed, aic, solved):
    data, solute = co2_data(system), CHLOROPHENOLS[system]
    as_printed = xlsolub.score(data, "rk_km", params, solute, phi_at="measured")
    assert as_printed.aard == pytest.approx(printed, abs=0.1)
    assert as_printed.aic_y == pytest.approx(aic, abs=1)
    assert xlsolub.score(data, "rk_km", params, solute).aard == pytest.approx(solved, abs=0.05)
    assert xlsolub.fit(data, "rk_km", solute, "aard", phi_at="measured").aard <= as_printed.aard
    assert xlsolub.fit(data, "rk_km", solute, "aard").aard < solved


def test_the_misprinted_sign_is_far_out():
    score = xlsolub.score(co2_data("T391"), "rk_km", [-0.0278, -0.0559], CHLOROPHENOLS["T391"], phi_at="measured")
    assert score.aard == pytest.approx(48.7, abs=0.05)
    assert "far more than a refit" in score.warnings[-1]


@pytest.mark.parametrize(
    ("system", "params", "printed", "recomputed"),
    [
        ("T390", [157.44, 2.2379e-4, -6.9848, 3.1574], 4.42, 4.35),
        ("T391", [159.46, 2.1776e-4, -7.2252, 3.2623], 6.91, 4.53),
        ("T392", [189.68, 2.4901e-4, -2.3398, 4.5515], 6.56, 6.70),
    ],
)
def test_maheshs_limiting_case(system, params, printed, recomputed):
    data, solute = co2_data(system), CHLOROPHENOLS[system]
    assert xlsolub.score(data, "rk_km_limit", params, solute).aard == pytest.approx(recomputed, abs=0.006)
    fit = xlsolub.fit(data, "rk_km_limit", solute, "aard")
    assert fit.aard <= min(printed, recomputed)
    assert ("standard errors mean little" in " ".join(fit.warnings)) == (system != "T390")


def test_the_dye():
    data = co2_data("T055")
    assert xlsolub.score(data, "srk_hv", [0.216, -2.2, 0.167, -42.5], DYE).aard == pytest.approx(19.0, abs=0.05)
    # Orouj prints 13.70 and 18.15%, with a solid volume that is not given.
    assert xlsolub.fit(data, "srk_hv", DYE, "aard").aard < 16
    assert xlsolub.fit(data, "pr_hv", DYE, "aard").aard < 16
    for model in ("srk_hv_const", "pr_hv_const"):
        assert xlsolub.fit(data, model, objective="aard").aard < 8
        assert xlsolub.fit(data, model, {"name": DYE, "Psub": "fit"}).aard < 8


def test_the_same_fit_on_thermo_gives_the_same_k12():
    data = co2_data("T392")
    ours = xlsolub.fit(data, "pr_vdw1", CHLOROPHENOLS["T392"]).params["k12"]
    assert ours == pytest.approx(thermo_fit_of_trichlorophenol(data), abs=1e-4)


def test_one_c2_converges_on_every_benchmark_system_from_mw_alone():
    fits = [xlsolub.fit(co2_data(system), "srk_hv_const") for system in benchmark_ids()]
    assert len(fits) == 148
    assert all(fit.determined for fit in fits)
    assert statistics.median(fit.aard for fit in fits) < 10.5
    for fit in fits[::12]:
        assert searched_minimum(fit)[0] == pytest.approx(fit.sse, rel=0.01)


def test_peng_robinson_converges_on_every_system_of_khansarys_table():
    fits = [xlsolub.fit(co2_data(system), "pr_vdw2", solute) for system, solute in khansary_solutes().items()]
    assert len(fits) == 14
    assert all(fit.determined for fit in fits)
    for fit in fits[::3]:
        assert searched_minimum(fit)[0] == pytest.approx(fit.sse, rel=0.01)


def test_every_system_gets_a_fit_unless_it_has_too_few_points():
    for index, system in enumerate(co2_systems().index):
        model = ("srk_hv", "pr_hv_const", "rk_km_limit")[index % 3]
        if len(co2_data(system)) > 6:
            assert np.isfinite(xlsolub.fit(co2_data(system), model).values).all()


def test_a_fit_at_the_fold_says_so_and_survives_rounding():
    data, solute = co2_data("T391"), CHLOROPHENOLS["T391"]
    fit = xlsolub.fit(data, "pr_vdw1", solute)
    assert "at the edge where the dilute solution vanishes" in " ".join(fit.warnings)
    rounded = xlsolub.score(data, "pr_vdw1", [round(fit.params["k12"], 5)], solute)
    assert rounded.aard == pytest.approx(fit.aard, abs=0.1)


def test_a_smaller_root_below_the_followed_one_does_not_mislead_the_fit():
    # Following y from step to step, this fit ends with one point on a branch 30 times too high.
    fit = xlsolub.fit(co2_data("T373"), "rk_km", {"n_atoms": 30, "Tb": 600}, "relative")
    assert np.abs(fit.ln_ratio).max() < 1


def test_a_very_soluble_solute_reaches_the_minimum_past_the_fold():
    """The constants are those of an independent global search. From one start, the fit ends at 20.8."""
    data = co2_data("T133")
    searched = xlsolub.score(data, "srk_hv_const", [16.3488, 11.0650, 2203.07])
    assert searched.sse == pytest.approx(0.106, abs=0.001)
    assert xlsolub.fit(data, "srk_hv_const").sse <= searched.sse * 1.001


@pytest.mark.parametrize(
    ("system", "model"),
    [("T132", "pr_hv"), ("T133", "srk_hv"), ("T396", "pr_hv_const"), ("T208", "pr_vdw1"), ("T225", "virial_density")],
)
def test_a_global_search_finds_nothing_lower_for_very_soluble_solutes(system, model):
    fit = xlsolub.fit(co2_data(system), model, solute_of(system))
    assert searched_minimum(fit)[0] > 0.99 * fit.sse


def test_a_fit_that_ends_where_y_would_jump_back_down_says_so_and_survives_rounding():
    fit = xlsolub.fit(co2_data("T133"), "pr_hv")
    assert "y jump" in " ".join(fit.warnings)
    rounded = xlsolub.score(co2_data("T133"), "pr_hv", [float(f"{value:.8g}") for value in fit.values])
    assert rounded.sse == pytest.approx(fit.sse, rel=1e-3)
