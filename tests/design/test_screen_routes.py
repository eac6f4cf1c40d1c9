"""Bounds, mixtures and solid forms in a screen, and the order of its routes. The solubilities are invented."""

import numpy as np
import pytest
from scipy.stats import t, truncnorm

import xlsolub
from xlsolub.numerics.censored import as_measurements, truncated_t_quantiles

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MW = 250
HEADER = ["Solvent", "T (°C)", "Solubility (mg/mL)"]
BY_MASS = ["Solvent", "T (°C)", "Solubility (g/kg solvent)"]
NUMBERS = [["ethanol", 25, 30], ["ethyl acetate", 25, 20], ["toluene", 25, 4]]
BOUNDS = [HEADER, *NUMBERS, ["acetone", 25, ">200"], ["water", 25, "<1"], ["heptane", 25, "<1"]]


def routes_of(table, *temperatures, **solute):
    return xlsolub.crystal_routes(table, *temperatures, solute={"Mw": MW, **solute}, units="C").set_index("route")


def screened(table, T=25):
    return xlsolub.screen(table, T=T, solute=MW, units="C, mg/mL").set_index("solvent")


@pytest.mark.parametrize(("low", "high"), [(1, np.inf), (-np.inf, -3), (0.5, 2), (12, np.inf)])
def test_limits_against_scipys_truncated_distributions(low, high):
    _, (value,), (noise,) = as_measurements(np.zeros(1), np.eye(1), np.array([low]), np.array([high]))
    assert (value / (1 + noise), noise / (1 + noise)) == pytest.approx(truncnorm.stats(low, high))
    median = truncated_t_quantiles(np.array([0.5]), 6, low, high)
    assert t.cdf(median, 6) == pytest.approx(t.cdf([low, high], 6).mean())


def test_estimates_respect_bounds_and_like_solvents_follow():
    found, without = screened(BOUNDS), screened([HEADER, *NUMBERS])
    assert 200 <= found.low["acetone"] < found.x["acetone"] < found.high["acetone"]
    assert all(0 < found.low[name] < found.x[name] < found.high[name] <= 1 for name in ("water", "heptane"))
    assert len(found) == 80
    assert found.measure_next[["acetone", "water", "heptane"]].isna().all()
    assert found.x["2-Butanone"] > 1.5 * without.x["2-Butanone"]
    assert dict(row[:5:4] for row in xlsolub.call("SOLUB_SCREEN", BOUNDS, None, MW))["water"] == "bound"


def test_a_bound_that_says_nothing_new_changes_no_estimate():
    found, without = screened([HEADER, *NUMBERS, ["DMF", 25, ">0.0001"]]), screened([HEADER, *NUMBERS])
    assert found.x["Acetone"] == pytest.approx(without.x["Acetone"])


def test_a_range_and_a_bound_in_an_unknown_solvent_are_kept():
    found = screened([HEADER, *NUMBERS, ["methanol", 25, "100-120"], ["PEG 400", 25, ">50"]])
    assert 100 <= found.low["methanol"] < found.high["methanol"] <= 120
    assert found.low["PEG 400"] == pytest.approx(50)


def test_a_bound_at_a_second_temperature_sets_the_slope():
    table = [HEADER, *NUMBERS, ["ethanol", 50, ">200"]]
    assert screened(table, 50).low["ethanol"] >= 200 - 1e-9
    # 30 and 200 mg/mL are 30.7 and 236.4 g for each litre of ethanol.
    assert routes_of(table).yield_percent["Cool ethanol"] > 100 * (1 - 30.7 / 236.4)


def test_solvents_below_a_bound_are_antisolvents_listed_last_with_what_to_measure():
    routes = routes_of(BOUNDS)
    candidates = routes[routes.status == "candidate"]
    assert {("acetone", "water"), ("ethyl acetate", "heptane")} <= set(
        zip(candidates.solvent, candidates.antisolvent, strict=True)
    )
    assert list(routes.index[-len(candidates) :]) == list(candidates.index)
    assert (candidates.T_start > candidates.T_end).any()
    for one in candidates.itertuples():
        assert f"measure {one.solvent}/{one.antisolvent} 1:{one.volumes:g} v/v at {one.T_end:g} °C" in one.remark


def test_the_measurement_that_a_candidate_asks_for_settles_it():
    table = [BY_MASS, ["ethanol", 25, 200], ["water", 25, 0.2], ["toluene", 25, 5]]
    guess = routes_of(table).query("antisolvent == 'water' and T_start == T_end").iloc[0]
    found = routes_of([*table, [f"ethanol/water 1:{guess.volumes:g} v/v", 25, 2]])
    settled = found.query("antisolvent == 'water' and T_start == T_end").iloc[0]
    assert (settled.status, settled.volumes) == ("measured", guess.volumes)
    by_hand = 100 * (1 - 2 * (0.785 + 0.997 * guess.volumes) / (200 * 0.785))
    assert settled.yield_percent == pytest.approx(by_hand, abs=0.5)
    assert settled.yield_high - settled.yield_low < 3 < guess.yield_high - guess.yield_low


def test_a_measured_mixture_can_itself_be_cooled_and_its_basis_is_not_assumed_in_silence():
    table = [BY_MASS, ["ethanol", 25, 200], ["ethanol/water 80:20", 50, 200], ["ethanol/water 80:20", 10, 50]]
    routes = routes_of(table)
    assert routes.yield_percent["Cool ethanol/water 80:20"] == pytest.approx(75)
    assert any("by volume" in note for note in routes.attrs["notes"])


def test_the_first_route_can_be_stirred_avoids_class_1_and_has_the_best_low_end():
    rows = {"benzene": (200, 4), "methanol": (2000, 100), "ethanol": (200, 60), "heptane": (1, 0.01)}
    table = [BY_MASS, *([name, T, x] for name, own in rows.items() for T, x in zip((50, 10), own, strict=True))]
    routes = routes_of(table).query("antisolvent == ''")
    assert list(routes.status) == ["measured", "measured", "too dilute", "not usable", "not usable"]
    assert list(routes.index[:2]) == list(routes.yield_low[:2].sort_values(ascending=False).index)
    thinner = routes.loc["Cool methanol, diluted"]
    assert 3 <= thinner.litres_per_kg < 3.5
    # A kg of crystals and the 100 g/kg left in its 0.787 kg/L of methanol.
    assert thinner.yield_percent == pytest.approx(100 / (1 + 0.1 * 0.787 * thinner.litres_per_kg), rel=2e-3)


@pytest.mark.parametrize("T_hot", [None, 60])
def test_nothing_is_above_the_melting_point(T_hot):
    routes = routes_of([HEADER, *NUMBERS, ["water", 25, 0.1]], T_hot, Tm=321)
    assert (routes.T_start < 321 - 273.15).all()
    assert "melting point, 47.85 °C" in routes.remark["Cool ethanol"]
    with pytest.raises(xlsolub.InputError, match="melts at 321 K"):
        xlsolub.screen([HEADER, *NUMBERS], T=333, solute={"Mw": MW, "Tm": 321})


@pytest.mark.parametrize("heading", ["XRPD of residue", "Form"])
def test_no_route_joins_two_solids(heading):
    rows = [
        ["ethanol", 50, 90, "Form I"],
        ["ethanol", 20, 10, "solvate"],
        ["toluene", 50, 60, "Form I"],
        ["toluene", 20, 20, "Form I"],
    ]
    routes = routes_of([[*BY_MASS, heading], *rows])
    assert routes.index[0] == "Cool toluene (Form I)"
    assert routes.yield_percent[routes.solvent == "ethanol"].isna().all()
    assert "only solvate was found" in routes.remark["Cool ethanol (Form I)"]


@pytest.mark.parametrize("ranges", [((10, 25, 40, 55), (10, 25, 40, 55)), ((10, 20, 30), (40, 50, 60))])
def test_two_forms_have_a_ratio_and_a_transition_temperature(ranges):
    def x(enthalpy, celsius):
        return 0.01 * np.exp(enthalpy / 8.314e-3 * (1 / 308.15 - 1 / (celsius + 273.15)))

    forms = zip(("hydrate", "anhydrate"), (40, 25), ranges, strict=True)
    table = [["Solvent", "T (°C)", "x", "Form"], *(["water", T, x(H, T), form] for form, H, own in forms for T in own)]
    (pair,) = routes_of(table).attrs["forms"]
    assert pair["T_transition"] == pytest.approx(35, abs=0.1)
    assert np.log(pair["ratio"]) == pytest.approx(abs(np.log(x(25, pair["T"]) / x(40, pair["T"]))), abs=0.03)
    assert "hydrate is the stable form below it, and anhydrate above" in " ".join(routes_of(table).attrs["notes"])
