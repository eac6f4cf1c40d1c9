"""The CO2 loop, against reference duties, balances that are worked here, and a fine grid."""

import math
import warnings
from contextlib import suppress

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import trapezoid

import xlsolub
from tests.support import DYE_MW, block, cosolvent_frame, dye_frame
from xlsolub import call
from xlsolub.design.extraction import cheapest_conditions, cost_curves, plant

FRAME = dye_frame((308, 323, 338, 354), (120, 160, 200, 280, 400), noise=0.03)
SEPARATOR = (313.15, 60)
DUTIES = ("pump", "heater", "evaporator", "condenser")
BATCH = {"feed": 200, "content": 0.02, "bulk_density": 400}


@pytest.fixture(scope="module")
def fit():
    return xlsolub.fit(FRAME, solute=DYE_MW)


def per_kg(found):
    return [3600 * getattr(found, name) / found.co2_flow for name in DUTIES]


# In kJ/kg, worked out independently from Span and Wagner's equation.
@pytest.mark.filterwarnings("ignore:The flow is too uncertain")
@pytest.mark.parametrize(
    ("T", "P", "duties", "after", "liquid"),
    [
        (323.15, 200, (21.47, 41.53, 151.59, 214.60), 295.13, 0.735),
        (308.15, 400, (50.44, -28.52, 192.68, 214.60), 294.30, 1),
        (353.15, 120, (9.37, 201.14, 4.08, 214.60), 310.98, 0),
    ],
)
def test_reference_duties(fit, T, P, duties, after, liquid):
    found = plant(fit, T, P, 1, *SEPARATOR)
    assert [*per_kg(found), found.T_after_valve] == pytest.approx([*duties, after], abs=0.006)
    assert found.liquid_fraction == pytest.approx(liquid, abs=0.0006)
    assert ("is a cooler" in found.note) == (duties[1] < 0)


@pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")
def test_the_energy_balance_closes_at_random_states(fit):
    generator = np.random.default_rng(0)
    for _ in range(40):
        T, P, T_after, P_after, T_pump, efficiency = generator.uniform(
            (310, 200, 308, 46, 255, 0.4), (350, 390, 340, 85, 282, 1)
        )
        found = plant(fit, T, P, 3, T_after, P_after, T_pump=T_pump, pump_efficiency=efficiency)
        assert found.pump + found.heater + found.evaporator == pytest.approx(found.condenser, rel=1e-9)
        # An ideal pump's work is the integral of dP/rho at constant entropy.
        s, pressures = PropsSI("S", "T", T_pump, "P", P_after * 1e5, "CO2"), np.linspace(P_after, P, 9) * 1e5
        work = trapezoid(1 / PropsSI("D", "S", s, "P", pressures, "CO2"), pressures) / 1e3
        assert per_kg(found)[0] == pytest.approx(work / efficiency, rel=1e-3)
        state = ("Q", 1 - found.liquid_fraction) if 0 < found.liquid_fraction < 1 else ("T", found.T_after_valve)
        before = PropsSI("H", "T", T, "P", P * 1e5, "CO2")
        assert PropsSI("H", *state, "P", P_after * 1e5, "CO2") == pytest.approx(before, rel=1e-6)


def test_the_cost_pays_for_each_duty_and_a_cooler_is_no_credit(fit):
    prices = {"electricity_price": 0.2, "heating_price": "50 per MWh", "cooling_price": 0.01}
    hot, cold = (plant(fit, T, P, 4, *SEPARATOR, **prices) for T, P in ((323.15, 200), (308.15, 400)))
    assert 4 * hot.cost == pytest.approx(0.2 * hot.pump + 0.05 * (hot.heater + hot.evaporator) + 0.01 * hot.condenser)
    assert 4 * cold.cost == pytest.approx(
        0.2 * cold.pump + 0.05 * cold.evaporator + 0.01 * (cold.condenser - cold.heater)
    )
    assert "0.2 for electricity, 0.05 for heating and 0.01 for cooling" in hot.note


def test_the_flow_is_the_extractions_and_its_range_is_carried_into_each_result(fit):
    found, flows = (
        plant(fit, 308.15, 400, 2, *SEPARATOR, 0.8, **BATCH),
        xlsolub.extraction(fit, 308.15, 400, 2, *SEPARATOR, 0.8),
    )
    assert (found.co2_flow, found.low, found.high) == (flows.co2_flow, flows.low, flows.high)
    for name in (*DUTIES, "cost", "solvent_to_feed", "batch_time"):
        value, low, high = (getattr(found, name + end) for end in ("", "_low", "_high"))
        assert low < value < high
        assert sorted([low / value, high / value]) == pytest.approx(
            [found.low / found.co2_flow, found.high / found.co2_flow]
        )


def test_a_batch(fit):
    found = plant(fit, 323.15, 200, 0.5, *SEPARATOR, **BATCH)
    assert (found.vessel_volume, found.batch_time) == pytest.approx((500, 8))  # 4 kg of solute at 0.5 kg/h
    assert found.solvent_to_feed == pytest.approx(found.co2_flow * 8 / 200)
    partly = plant(fit, 323.15, 200, 0.5, *SEPARATOR, feed=200, content="2%")
    assert (partly.batch_time, math.isnan(partly.vessel_volume)) == (pytest.approx(8), True)
    assert "give bulk_density too" in partly.note


def test_other_units_move_no_default(fit):
    standard = plant(fit, 323.15, 200, 1, *SEPARATOR, **BATCH)
    batch = {"feed": 0.2, "content": "2 %", "bulk_density": "0.4 g/cm³"}
    found = plant(fit, 50, 20, 8.76, 40, 6, **batch, units="C, MPa, t/y, MW, t, min, m3")
    assert (found.cost, found.pump, found.T_after_valve, found.batch_time, found.vessel_volume) == pytest.approx(
        (standard.cost, standard.pump / 1e3, standard.T_after_valve - 273.15, 60 * standard.batch_time, 0.5)
    )
    assert "8,760 hours" in found.note


@pytest.mark.parametrize(
    ("changed", "why"),
    [
        (
            {"P_separator": 45},
            "not liquid at 288.15 K and the separator's 45 bar. Set T_pump below 283.1 K, or .* 50.87",
        ),
        ({"P_separator": 80, "T_pump": 305}, "not liquid .* below 304.1 K.$"),
        ({"P_separator": 1}, "never liquid"),
        ({"T_pump": 15}, r"pump's inlet.*was it in °C"),
        ({"pump_efficiency": 75}, "pump_efficiency is 75; give a fraction"),
        ({"cooling_price": -1}, "cooling_price is -1"),
        ({"bulk_density": 0.4}, "which no bed has"),
        ({"content": 2}, "content is 2"),
        ({"T_separator": None, "P_separator": None}, "needs a separator"),
    ],
)
def test_refusals(fit, changed, why):
    with pytest.raises(xlsolub.InputError, match=why):
        plant(fit, 323.15, 200, 1, **{"T_separator": 313.15, "P_separator": 60} | changed)


def test_a_pump_near_boiling_and_a_liquid_separator_are_warned_of(fit):
    assert "cavitate" in plant(fit, 338, 400, 1, 313.15, 52).note
    with warnings.catch_warnings(action="ignore"):
        assert "separator is liquid" in plant(fit, 354, 400, 1, 292, 60).note


def test_the_cosolvents_flow():
    frame = cosolvent_frame(noise=0.02)
    named = xlsolub.fit(frame.assign(Cosolvent="ethanol"), solute=DYE_MW)
    found = plant(named, 318, 200, 1, *SEPARATOR, x_cosolvent=0.04)
    assert found.cosolvent_flow / 46.07 == pytest.approx(found.co2_flow / 44.01 * 4 / 96, rel=1e-3)
    assert plant(named, 318, 200, 1, *SEPARATOR, x_cosolvent=0).cosolvent_flow == 0
    unnamed = plant(xlsolub.fit(frame, solute=DYE_MW), 318, 200, 1, *SEPARATOR, x_cosolvent=0.04)
    assert (math.isnan(unnamed.cosolvent_flow), "name it" in unnamed.note) == (True, True)


def flat_topped():
    """Computed points that level off with pressure, so that the highest is not the cheapest."""
    frame = dye_frame((308, 318, 328), (100, 150, 200, 300, 400, 500))
    rise = 1 - np.exp(-(frame["P (bar)"] - 80) / 60)
    return xlsolub.fit(frame.assign(y=1e-3 * rise * (frame["T (K)"] / 318) ** 3), solute=200)


@pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")
def test_the_cheapest_conditions_beat_a_grid_and_the_highest_solubility():
    fit = flat_topped()
    best, costs = cheapest_conditions(fit, *SEPARATOR), []
    for T in (308, 318, 323, 328):
        for P in np.linspace(100, 500, 17):
            with suppress(xlsolub.InputError):
                costs.append(plant(fit, T, P, 1, *SEPARATOR).cost)
    assert 0.98 * min(costs) < best.cost <= min(costs)
    there = plant(fit, best.T, best.P, 7, *SEPARATOR)
    assert (best.cost, best.cost_low, best.cost_high) == pytest.approx((there.cost, there.cost_low, there.cost_high))
    assert (best.P < xlsolub.best_conditions(fit).P - 50, "At the highest solubility" in best.note) == (True, True)
    assert cheapest_conditions(fit, *SEPARATOR, electricity_price=1).P < best.P
    limited = cheapest_conditions(fit, 40, 6, P_max=15, units="C, MPa")
    assert (limited.P, "your upper limit of P" in limited.bounded_by) == (15, True)


def test_no_cheapest_conditions_where_nothing_drops_out(fit):
    with pytest.raises(xlsolub.InputError, match="Nothing drops out"):
        cheapest_conditions(fit, 338, 280, T_max=320, P_max=280)
    with pytest.raises(xlsolub.InputError, match="separator's 60 MPa is above the extractor's 40 MPa"):
        cheapest_conditions(fit, 40, 60, units="C, MPa")


def test_the_curves_pass_through_the_single_answers(fit):
    T, P, costs = cost_curves(fit, 40, 6, 0.9, units="C, MPa", heating_price=0.1)[1]
    assert costs[20] == pytest.approx(plant(fit, T, P[20], 5, 40, 6, 0.9, units="C, MPa", heating_price=0.1).cost)


def test_one_block_of_cells_serves_the_plant_the_cheapest_conditions_and_the_chart(fit):
    inputs = [["T (°C)", 50], ["P", "20 MPa"], ["production", 2], ["Separator T", 313.15], ["P_separator", 60]]
    inputs += [["feed", 200], ["P_max", 300], ["Pump efficiency", "80%"]]
    rows = dict(call("SOLUB_PLANT", block(FRAME), inputs, DYE_MW))
    found = plant(fit, 323.15, 200, 2, *SEPARATOR, pump_efficiency=0.8)
    assert [rows[f"Pump duty{end} (kW)"] for end in ("", ", 95% low")] == pytest.approx([found.pump, found.pump_low])
    assert (rows["Pump inlet T (K)"], rows["Electricity price (per kWh)"], rows["Vessel volume (L)"]) == (
        288.15,
        0.12,
        "",
    )
    parts = [text.removesuffix(" (Continued below.)") for label, text in rows.items() if label.startswith("Note")]
    assert len(parts) > 1 and all(part.endswith(".") and len(part) < 236 for part in parts)
    whole = plant(fit, 323.15, 200, 2, *SEPARATOR, pump_efficiency=0.8, feed=200).note
    assert " ".join(parts) == whole
    sized = call("SOLUB_TABLE", block(FRAME), "PLANT", 70, 7, inputs, DYE_MW)
    assert ["".join(row[1:]) for row in sized if str(row[0]).startswith("Note")] == [whole]
    assert rows["CO2 flow, 95% low (kg/h)"] == pytest.approx(found.low)
    assert rows["Defaults used"] == "saturation, T_pump, electricity_price, heating_price, cooling_price"
    rows = dict(call("SOLUB_CHEAPEST_CONDITIONS", block(FRAME), inputs, DYE_MW))
    best = cheapest_conditions(fit, *SEPARATOR, P_max=300, pump_efficiency=0.8)
    assert [rows["P (bar)"], rows["Energy cost (per kg of product)"]] == pytest.approx([best.P, best.cost])
    assert call("SOLUB_CHART", block(FRAME), "cost", None, DYE_MW, None, inputs)[0][1].startswith("Energy cost")
    assert "Did you mean T_pump" in call("SOLUB_PLANT", block(FRAME), [*inputs, ["T_pmp", 280]], DYE_MW)[0][0].reason


def test_an_answer_that_rests_on_a_typo_gives_its_value_without_it():
    frame = dye_frame(noise=0.01)
    frame.loc[len(frame) - 1, "y"] *= 2
    slipped, rest = (xlsolub.fit(points, solute=DYE_MW) for points in (frame, frame[:-1]))
    with warnings.catch_warnings(action="ignore"):
        found, best = plant(slipped, 338, 280, 1, *SEPARATOR), cheapest_conditions(slipped, *SEPARATOR)
        without = plant(rest, 338, 280, 1, *SEPARATOR, extrapolate=True)
    assert "rests on row 21" in found.note and "rests on row 21" in best.note
    assert f"energy cost = {without.cost:.4g}" in found.note
    assert found.cost_low < without.cost < found.cost_high


def test_constants_with_no_interval_give_no_range():
    constants = xlsolub.fit(FRAME, "chrastil").params
    given = xlsolub.equation("chrastil", constants, DYE_MW, T=(308, 354), P=(120, 400))
    for separator in (SEPARATOR, (330, 130)):
        found = plant(given, 338, 300, 1, *separator)
        assert found.pump > 0
        assert np.isnan([found.low, found.high, found.pump_low, found.cost_high]).all()
        assert "no upper limit" not in found.note
    assert cheapest_conditions(given, *SEPARATOR).cost <= plant(given, 338, 300, 1, *SEPARATOR).cost


@pytest.mark.parametrize(
    ("limit", "why"),
    [("T_max=40", "45 °C is above your T_max of 40 °C"), ("P_min=25", "20 MPa is below your P_min of 25 MPa")],
)
def test_a_plant_outside_the_users_limits_is_refused(limit, why):
    def ask(limits):
        inputs = f"T=45; P=20; production=1; T_separator=40; P_separator=6; {limits}"
        return call("SOLUB_PLANT", block(FRAME), inputs, DYE_MW, "units=C, MPa")

    assert why in ask(limit)[0][0].reason
    assert ask("T_max=45; P_max=200 bar") == ask("")


def test_a_keyword_that_belongs_elsewhere_is_explained(fit):
    with pytest.raises(xlsolub.InputError, match=r"xlsolub.fit\(data, cosolvent="):
        plant(fit, 323, 200, 1, *SEPARATOR, cosolvent="ethanol")
    with pytest.raises(xlsolub.InputError, match=r"does not take T\. It takes T_separator"):
        cheapest_conditions(fit, *SEPARATOR, T=318)


def test_an_unmeasured_cosolvent_with_no_aard_says_how_unsure_it_is():
    given = xlsolub.equation("chrastil", [-44, 8, -7000], 250, T=(308, 338), P=(120, 300))
    mixed = xlsolub.fit(given, cosolvent="ethanol")
    with pytest.warns(xlsolub.ExtrapolationWarning, match="factor of 10 or more"):
        found = plant(mixed, 323, 200, 1, *SEPARATOR, x_cosolvent=0.03)
    assert "factor of 10 or more" in found.note and "factor of 10 or more" in mixed.warnings[0]
    assert "use the interval" not in found.note
