"""Design from published constants. Expected values are the equations written out here."""

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, dye_frame
from xlsolub import call
from xlsolub.properties import co2

RANGE = {"T": (308, 338), "P": (120, 300)}
A0, A1, A2 = -44.0, 8.0, -7000.0
K, A, B = 7.2, -5200.0, -33.0  # for g/L
MW = 250.0


def chrastil(T, P, a0=A0, a1=A1, a2=A2):
    return np.exp(a0 + a1 * np.log(co2.density(T, P)) + a2 / T)


def block(*extra, model="chrastil", unit="mole fraction"):
    rows = [["Model", model], ["Unit", unit], ["a0", A0], ["a1", A1], ["a2", A2], ["T (°C)", 35, 65]]
    return [*rows, ["P (MPa)", 12, 30], *map(list, extra)]


def test_it_predicts_what_the_equation_gives():
    paper = xlsolub.equation("chrastil", [A0, A1, A2], **RANGE)
    assert paper.predict(T=320, P=200) == pytest.approx(chrastil(320, 200), rel=1e-12)
    assert "outside the stated 120 to 300 bar" in paper.flags(T=320, P=350)[0]


@pytest.mark.parametrize(
    ("model", "params", "unit"),
    [("chrastil", [B, K, A], "g/L"), ("ln(c) = k*ln(rho) + a/T + b", [K, A, B], None),
     ("y = rho^k*exp(a/T + b)", {"b": B, "k": K, "a": A}, "kg/m3"), ("chrastil", [B + np.log(1e3), K, A], "mg/L")],
)  # fmt: skip
@pytest.mark.parametrize("Mw", [MW, None])
def test_constants_for_another_unit_of_solubility(model, params, unit, Mw):
    paper = xlsolub.equation(model, params, Mw, unit=unit, **RANGE)
    c = chrastil(320, 200, B, K, A)
    assert paper.predict(T=320, P=200, units="g/L") == pytest.approx(c, rel=1e-9)
    assert xlsolub.co2_requirement(paper, 320, 200) == pytest.approx(co2.density(320, 200) / c, rel=1e-9)


def test_constants_for_other_units_of_pressure_and_density():
    paper = xlsolub.equation("mst", [-9000, 130, 12], P_unit="MPa", rho_unit="mol/L", **RANGE)
    expected = np.exp((-9000 + 130 * co2.density(320, 200) / co2.MW + 12 * 320) / 320) / 20
    assert paper.predict(T=320, P=200) == pytest.approx(expected, rel=1e-9)
    assert any("P in MPa, CO2 density in mol/L" in warning for warning in paper.warnings)


@pytest.mark.parametrize("model", ["chrastil", "chrastil_gl", "sparks", "bartle", "amooey"])
def test_design_answers_are_those_of_the_fit_that_gave_the_constants(model):
    fit = xlsolub.fit(dye_frame(), model, DYE_MW)
    paper = xlsolub.equation(model, fit.params, DYE_MW, T=fit.range["T"], P=fit.range["P"])
    for answer in (
        lambda one: xlsolub.pressure_for(one, 2e-6, 320),
        lambda one: xlsolub.co2_requirement(one, 328, 240, 318, 140),
        lambda one: xlsolub.extraction(one, 328, 240, 1, 318, 140).co2_flow,
        lambda one: xlsolub.best_conditions(one).y,
        lambda one: float(xlsolub.crossover_pressure(one)),
    ):
        assert answer(paper) == pytest.approx(answer(fit), rel=1e-6)


def test_there_is_an_interval_only_with_an_aard():
    with pytest.raises(xlsolub.InputError, match="paper's AARD"):
        xlsolub.equation("chrastil", [A0, A1, A2], **RANGE).interval(T=320, P=200)
    value, *ends = call("SOLUB_ESTIMATE", block(), 320, 200)[0]
    assert value == pytest.approx(chrastil(320, 200)) and all("AARD" in end.reason for end in ends)
    # Normal scatter with a mean absolute deviation of ln 1.08, widened by 1.75 for new points.
    low, high = call("SOLUB_INTERVAL", block(("AARD (%)", 8)), 320, 200)[0]
    assert np.log(high / low) / 2 == pytest.approx(1.96 * 1.75 * np.sqrt(np.pi / 2) * np.log(1.08), rel=1e-3)


def test_an_estimate_does_not_leave_the_valid_range():
    assert "extrapolate=yes" in call("SOLUB_ESTIMATE", block(("AARD", 8)), 320, 400)[0][0].reason


@pytest.mark.parametrize(
    "ranges",
    [[["T", 308.15, 338.15], ["P", 120, 300]], [["Temperature", "35 to 65 °C"], ["P range (MPa):", "12-30"]],
     [["T_max (°C)", 65], ["T_min", "95 °F"], ["P from", "12 MPa"], ["P to", 300]]],
)  # fmt: skip
def test_ways_to_write_the_range(ranges):
    found = dict(row[:2] for row in call("SOLUB_REPORT", block()[:5] + ranges))
    assert (found["Temperature"], found["Pressure"]) == ("308.15 to 338.15 K", "120 to 300 bar")


def test_a_block_may_hold_the_solute():
    flow = call("SOLUB_CO2_REQUIREMENT", block(("Mw (g/mol)", MW)), 320, 200)[0][0]
    y = chrastil(320, 200)
    assert flow == call("SOLUB_CO2_REQUIREMENT", block(), 320, 200, None, None, None, MW)[0][0]
    assert flow == pytest.approx((1 - y) * co2.MW / (y * MW))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([row for row in block() if row[0] != "Unit"], "Add a row labelled Unit"),
        (block(("a1", 3)), "In row 8 of the constants: a1 is given twice"),
        (block(("AARD", "#REF!")), "In row 8 of the constants: A cell holds the error #REF!"),
        (block(("AARD", 0.08)), "8% if the cell is formatted as per cent"),
        (block(("Year", 2009)), "takes 3 constants"),
        (block(model="chrastill"), "Did you mean chrastil"),
        (block()[:-1], "Give P as the lowest and the highest"),
        ([*block()[:-1], ["P", 12, 30]], "If they are in MPa"),
        ([*block()[:-2], ["T", 35, 65], block()[-1]], "was it in °C"),
        ([*block()[:2], ["Constants", A1, A0, -A2 * 100], *block()[-2:]], "gives no possible solubility"),
    ],
)
def test_a_bad_block_names_its_cause(cells, cause):
    assert cause in call("SOLUB_PREDICT", cells, 320, 200)[0][0].reason


def test_a_table_with_a_column_headed_model_is_still_data():
    frame = dye_frame().assign(Model="run A")[["Model", "T (K)", "P (bar)", "y"]]
    assert call("SOLUB_PREDICT", frame, 320, 200)[0][0] == pytest.approx(xlsolub.fit(frame).predict(T=320, P=200))


def test_constants_for_the_wrong_unit_are_warned_of():
    grid = {"T": np.repeat([310.0, 318, 326], 3), "P": np.tile([130.0, 160, 200], 3)}
    c = xlsolub.lookup("aspirin").predict(**grid, units="g/L")
    constants = np.linalg.lstsq(np.c_[np.ones(9), np.log(co2.density(**grid)), 1 / grid["T"]], np.log(c / 10))[0]
    wrong = xlsolub.equation("chrastil", constants, {"name": "aspirin", "Mw": 180.16}, T=(310, 326), P=(130, 200))
    assert "times higher" in wrong.warnings[0]


def test_a_liquid():
    paper = xlsolub.equation("apelblat", [-100, 2000, 15.5], T=(280, 330))
    cold, hot = (np.exp(-100 + 2000 / T + 15.5 * np.log(T)) for T in (285, 325))
    assert paper.predict(T=285) == pytest.approx(cold)
    assert xlsolub.crystal_yield(paper, 325, 285) == pytest.approx(100 * (1 - cold / (1 - cold) * (1 - hot) / hot))
