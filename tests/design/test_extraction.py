"""Sizing an extraction, against mass balances that are worked here."""

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, co2_data, cosolvent_frame, dye_frame, dye_y, needs_reference, reference_table
from xlsolub import call
from xlsolub.design.extraction import extraction, flow_curves
from xlsolub.properties import co2

FRAME = dye_frame(pressures=(140, 170, 200, 240, 280), noise=0.04)


@pytest.fixture(scope="module", params=["blend", "chrastil", "srk_hv_const"])
def fit(request):
    return xlsolub.fit(FRAME, request.param, DYE_MW)


def kg_per_kg(y, Mw=DYE_MW):
    return np.asarray(y) / (1 - np.asarray(y)) * Mw / 44.01


@needs_reference
def test_aspirin_by_hand():
    data = co2_data("T261")
    T, P, y = (data.columns[name] for name in "TPy")
    # Van 't Hoff's line between the measured 45 and 55 °C at 200 bar, with no model.
    cold, hot = (np.log(y[(P == 200) & (np.abs(T - one) < 0.1)][0]) for one in (318.15, 328.15))
    loading = kg_per_kg(np.exp(np.interp(-1 / 323.15, [-1 / 318.15, -1 / 328.15], [cold, hot])), 180.16)
    found = extraction(xlsolub.fit(data), 50, 200, 10, 40, 60, units="C")
    assert found.co2_flow == pytest.approx(10 / loading, rel=0.03)
    assert found.low < 10 / loading < found.high < 10 / (0.75 * loading)
    assert found.co2_flow == pytest.approx(10 / ((found.loading - found.left) / 1000))
    assert (found.left_low, found.too_wide) == (0, False)
    assert "P = 60 bar is outside" in found.note


def test_with_no_separator_all_drops_out(fit):
    found = extraction(fit, 330, 250, 2, saturation=0.8)
    loading, (least, most) = 0.8 * kg_per_kg(fit.predict(330, 250)), 0.8 * kg_per_kg(fit.interval(330, 250))
    assert (found.loading, found.left, found.co2_per_kg) == pytest.approx((1000 * loading, 0, 1 / loading))
    assert (found.co2_flow, found.low, found.high) == pytest.approx((2 / loading, 2 / most, 2 / least))


def test_a_separator_within_the_data_is_predicted(fit):
    found, loads = extraction(fit, 335, 270, 2, 320, 145), kg_per_kg(fit.predict([335, 320], [270, 145]))
    assert found.co2_flow == pytest.approx(2 / (loads[0] - loads[1]))
    assert found.co2_per_kg == pytest.approx(xlsolub.co2_requirement(fit, 335, 270, 320, 145))
    assert (found.left_low, found.left_high) == pytest.approx(1000 * kg_per_kg(fit.interval(320, 145)))


@pytest.mark.parametrize(("T", "P"), [(313, 60), (298, 45), (318, 90), (330, 110)])
def test_the_bounds_on_a_separator_hold_the_truth(fit, T, P):
    found = extraction(fit, 335, 270, 2, T, P)
    assert found.left_low == 0 < 1000 * kg_per_kg(dye_y(T, P)) < found.left_high
    least, most = kg_per_kg(fit.interval(335, 270))
    assert (found.low, found.high) == pytest.approx((2 / most, 2 / (least - found.left_high / 1000)))


def test_a_separator_that_may_keep_much_is_worth_a_measurement(fit):
    """At 20 °C and 60 bar CO2 is liquid, and about as dense as in the extractor."""
    with pytest.warns(xlsolub.ExtrapolationWarning, match="near the separator's conditions"):
        found = extraction(fit, 320, 200, 2, 293.15, 60)
    assert found.too_wide and found.high < 3 * found.low
    assert "too uncertain" not in found.note


def test_a_flow_is_too_uncertain_when_its_range_is_wide_whatever_the_cause():
    fit = xlsolub.fit(dye_frame(noise=0.02), solute=DYE_MW, cosolvent="ethanol")
    with pytest.warns(xlsolub.ExtrapolationWarning) as caught:
        found = extraction(fit, 320, 200, 2, 313, 60, x_cosolvent=0.03)
    assert found.high > 3 * found.low
    assert any("too uncertain to design with" in str(one.message) for one in caught)
    assert "too uncertain" not in extraction(fit, 320, 200, 2, 313, 60, x_cosolvent=0).note


def test_one_isotherm_still_bounds_a_colder_separator():
    fit = xlsolub.fit(dye_frame((328,), (140, 170, 200, 240, 280), noise=0.02), solute=DYE_MW)
    found = extraction(fit, 328, 270, 2, 303, 55)
    assert 1000 * kg_per_kg(dye_y(303, 55)) < found.left_high < 0.2 * found.loading


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ((335, 145, 1, 310, 145), "Nothing drops out"),
        ((320, 145, 1, 335, 270), "separator's 270 bar is above the extractor's 145 bar"),
        ((335, 270, 0), "production is 0"),
        ((335, 270, 1, 313), "both T and P"),
        ((335, 270, 1, None, None, 80), "saturation is 80"),
        ((335, 270, 1, 40, 60), "In the separator, T = 40 K"),
        ((335, 400, 1), "P = 400 bar is outside"),
        ((335, 270, "1 kg"), "kg/h, g/h"),
    ],
)
def test_bad_questions(fit, arguments, why):
    with pytest.raises(xlsolub.InputError, match=why):
        extraction(fit, *arguments)


def test_the_cell_in_other_units_gives_the_standard_answer_converted():
    expected = extraction(xlsolub.fit(FRAME, "chrastil", DYE_MW), 333.15, 251.01325, 2000, 313.15, 60, 0.8)
    options = "units=C, barg, t/h, g/kg; model=chrastil"
    rows = dict(call("SOLUB_EXTRACTION", block(FRAME), 60, 250, 2, "104 °F", "6 MPa", "80%", DYE_MW, options))
    assert rows["Solubility in the extractor (g/kg)"] == pytest.approx(expected.loading / 0.8)
    flows = [rows[f"{label} (t/h)"] for label in ("CO2 flow", "95% low", "95% high")]
    assert flows == pytest.approx([expected.co2_flow / 1000, expected.low / 1000, expected.high / 1000])
    assert "bar gauge" in rows["Note"]
    assert "molar mass" in call("SOLUB_EXTRACTION", block(FRAME), 330, 250, 2)[0][0].reason


def test_a_cosolvent_is_no_part_of_the_co2():
    frame = cosolvent_frame(noise=0.02)
    y = xlsolub.fit(frame).predict(320, 222, x_cosolvent=0.03)
    rows = dict(call("SOLUB_EXTRACTION", block(frame), 320, 222, 1, None, None, None, DYE_MW, "x_cosolvent=0.03"))
    assert rows["CO2 flow (kg/h)"] == pytest.approx(0.97 / kg_per_kg(y))


def test_the_curves_pass_through_the_single_answers(fit):
    curves = flow_curves(fit, 2, 40, 6, 0.9, units="C, MPa")
    assert [curve.T for curve in curves] == pytest.approx([34.85, 44.85, 54.85, 64.85])
    curve = curves[2]
    found = extraction(fit, curve.T, curve.P[30], 2, 40, 6, 0.9, units="C, MPa")
    assert (curve.co2_flow[30], curve.low[30], curve.high[30]) == pytest.approx((found.co2_flow, found.low, found.high))


def oil(unit):
    """Computed points of up to 10 g/kg."""
    T, P = FRAME["T (K)"], FRAME["P (bar)"]
    grams = 9.9 * FRAME.y / FRAME.y.max()
    values = {"g/kg": grams, "g/L": grams * co2.density(T, P) / 1000, "mass fraction": grams / (1000 + grams)}[unit]
    return [["T (K)", "P (bar)", f"Solubility ({unit})"], *np.column_stack([T, P, values]).tolist()]


@pytest.mark.parametrize("unit", ["g/kg", "g/L", "mass fraction"])
@pytest.mark.parametrize("model", ["blend", "chrastil", "population"])
def test_an_oil_answers_as_it_would_with_any_molar_mass(unit, model):
    def answers(Mw):
        fit = xlsolub.fit(oil(unit), model, Mw)
        T, P = [310, 322, 335], [150, 210, 275]
        found = extraction(fit, 335, 270, 2, 313, 60)
        return [
            *fit.predict(T, P, units="g/kg"),
            *np.ravel(fit.interval(T, P, units="g/kg")),
            xlsolub.pressure_for(fit, "4 g/kg", 325),
            xlsolub.best_conditions(fit, units="g/kg").y,
            *(found.co2_flow, found.low, found.high),
        ]

    without = answers(None)
    for Mw in (100, 300, 900):
        assert without == pytest.approx(answers(Mw), rel=0.01)


def test_an_oil_says_what_needs_a_molar_mass():
    fit = xlsolub.fit(oil("g/kg"))
    assert fit.unit == "mass fraction"
    for unit in ("mole fraction", "mol/L"):
        with pytest.raises(xlsolub.InputError, match="molar mass"):
            fit.predict(320, 200, units=unit)


def test_a_library_solute_is_sized_beyond_its_data_and_says_so():
    with pytest.warns(xlsolub.ExtrapolationWarning):
        found = extraction(xlsolub.lookup("caffeine"), 323, 250, 1)
    assert found.low < found.co2_flow < found.high
    assert "The extractor is beyond the data" in found.note


def test_a_laboratorys_error_in_level_does_not_widen_the_separators_bounds():
    fit = xlsolub.lookup("aspirin")
    alone, found = (extraction(fit, 323, 200, 10, *separator, saturation=0.8) for separator in ((), (313, 60)))
    assert "near the separator" not in found.note
    assert alone.high < found.high < 10_000 / (10_000 / alone.high - found.left_high)


def test_a_separator_above_the_extractors_pressure_is_taken_for_a_mistake_in_units():
    with pytest.raises(xlsolub.InputError, match="28 MPa is above the extractor's 25 MPa"):
        extraction(xlsolub.fit(xlsolub.example()), 60, 25, 10, 36, 28, units="C, MPa")


def test_a_cosolvent_condenses_from_a_gas_and_stays_in_a_dense_fluid():
    fit = xlsolub.fit(cosolvent_frame(noise=0.02), solute=DYE_MW)
    pure, gas = (extraction(fit, 328, 270, 1, 313, 60, x_cosolvent=x) for x in (0, 0.04))
    assert (gas.left, gas.left_high, "condense" in gas.note) == (pure.left, pure.left_high, True)
    dense = extraction(fit, 328, 270, 1, 318, 140, x_cosolvent=0.04)
    assert dense.left == pytest.approx(1000 * kg_per_kg(fit.predict(318, 140, x_cosolvent=0.04)) / 0.96)
    assert "stay in it" in dense.note


@needs_reference
def test_fluorouracil_with_a_cosolvent_by_hand():
    pure, rows = co2_data("T324").columns, reference_table("co2/cosolvent.csv").query("system_id == 'C054'")
    table = [["T (K)", "P (bar)", "x cosolvent", "y"], *rows[["T_K", "P_bar", "x_cosolvent", "y2"]].to_numpy().tolist()]
    table += [[T, P, 0.0, y] for T, P, y in zip(pure["T"], pure["P"], pure["y"], strict=True)]
    fit = xlsolub.fit(table, solute=130.08)
    found = extraction(fit, 318.15, 200, 1, 313.15, 60, x_cosolvent=0.08)
    assert found.co2_flow == pytest.approx(0.92 / kg_per_kg(fit.predict(318.15, 200, x_cosolvent=0.08), 130.08), 0.01)
    assert found.co2_flow == pytest.approx(139, rel=0.05)


def test_the_co2_requirement_answers_wherever_the_extraction_does():
    fit = xlsolub.lookup("caffeine")
    with pytest.warns(xlsolub.ExtrapolationWarning):
        assert xlsolub.co2_requirement(fit, "60 °C", "25 MPa") == extraction(fit, 333.15, 250, 1).co2_per_kg


@needs_reference
def test_a_measured_state_that_an_equation_misses_is_not_called_beyond_the_data():
    fit = xlsolub.fit(co2_data("T269"), "chrastil")
    with pytest.warns(xlsolub.ExtrapolationWarning, match="separator is where the model is not reliable: Chrastil"):
        xlsolub.co2_requirement(fit, 308, 200, 308, 85)
    with pytest.raises(xlsolub.InputError, match="model is not reliable at this state: Chrastil"):
        xlsolub.co2_requirement(fit, 308, 85)
