"""The Plant sheet, typed into. Expected values are the Python interface's."""

import math
import warnings

import openpyxl
import pytest

import xlsolub
from tests.reports.report.support import Form
from tests.support import DYE_MW, cosolvent_frame, dye_frame
from xlsolub.design.answer import Role
from xlsolub.design.extraction import Extraction, assumptions
from xlsolub.design.extraction.costing import PLANT_INPUTS
from xlsolub.messages import Message
from xlsolub.presentation.answers import NO_LIMIT, heading
from xlsolub.reports.reporting import make_report

USUAL = {"production": 10, "saturation": 0.8, "feed": 500, "content": 0.04, "bulk_density": 450, "heating_price": 0.07}
MESSAGES = [one for one in vars(assumptions).values() if isinstance(one, Message)]
DUTY_ERROR = 0.5  # kJ/kg, as the manual states it
SEPARATORS = [(313.15, 60), (313.15, 80), (300, 55), (345, 100), (293.15, 65), (None, None)]


def assert_as_in_python(form, analysis, **inputs):
    """Every row, each end of its range, each fixed sentence of the note, and any refusal."""
    fit, units = analysis.predictor, analysis.units
    form.type({PLANT_INPUTS[name].label: value for name, value in inputs.items()})
    with warnings.catch_warnings(action="ignore"):
        try:
            found = xlsolub.plant(fit, **inputs, units=units)
        except xlsolub.InputError:
            assert form["Pump duty"] == "no answer"
            names = ("T", "P", "production", "T_separator", "P_separator", "saturation", "x_cosolvent")
            try:
                found = xlsolub.extraction(fit, **{name: inputs[name] for name in names if name in inputs}, units=units)
            except xlsolub.InputError:
                assert form["CO2 flow"] == "no answer"
                return None
    # The sheet is within 1% in each solubility. A difference of two magnifies that, and so does a long extrapolation.
    magnified = found.loading / (found.loading - found.left)
    at_high_end = found.high / found.co2_flow * magnified if math.isfinite(found.high) else 1
    for row in found.rows():
        if row.role is Role.NOTE or (row.key == "cosolvent_flow" and not row.value > 0):
            continue
        expected = [math.inf if math.isinf(one) else one for one in (row.value, *(row.ends or ()))]
        close = {"rel": 0.015 * magnified, "abs": DUTY_ERROR * found.co2_flow / 3600 if row.quantity == "power" else 0}
        if row.key.startswith("left"):
            close = {"rel": 0.03, "abs": 1e-4 * found.loading}
        if row.key in ("T_after_valve", "liquid_fraction"):
            close = {"abs": 0.15 if row.quantity else 0.005}
        cells = form.across(heading(row, units, plain=True), len(expected))
        cells = [math.inf if cell == NO_LIMIT else cell for cell in cells]
        assert cells[0] == pytest.approx(expected[0], **close), (row.key, inputs)
        assert cells[1:] == pytest.approx(expected[1:], **close | {"rel": 0.015 * at_high_end}), (row.key, inputs)
    note = form["Note"]
    # Within the sheet's own error of the limit, either verdict on the range is right.
    is_at_limit = found.high == pytest.approx(assumptions.TOO_WIDE_RATIO * found.low, rel=0.015)
    said = [
        one for one in MESSAGES if not (is_at_limit and one in (assumptions.TOO_WIDE, assumptions.MEASURE_EXTRACTOR))
    ]
    assert [one for one in said if str(one) in note] == [one for one in said if str(one) in found.note], inputs
    return found


# For each predictor in CO2: the name of a report that other tests share, or its points and the model to ask for.
PREDICTED = {
    "population, one point": "one point",
    "population, two points": (lambda: dye_frame((318,), (150, 250)), None),
    "population, four points": (lambda: dye_frame((308, 328), (150, 250), noise=0.03), None),
    "population, by name": (lambda: dye_frame(noise=0.05), "population"),
    "blend": "co2",
    "blend, cosolvent": (lambda: cosolvent_frame(noise=0.05), "blend"),
    "population, cosolvent": (lambda: cosolvent_frame((0, 0.02)).iloc[:17].assign(Cosolvent="ethanol"), None),
    "equation": (lambda: dye_frame(noise=0.05), "chrastil"),
}
ONE_EQUATION = {"models": "chrastil"}  # the ranking, which takes most of a report's time, is not on this sheet


@pytest.mark.parametrize("case", PREDICTED)
def test_every_row_is_pythons(case, reports, tmp_path):
    if isinstance(PREDICTED[case], str):
        (path, analysis), model = reports(PREDICTED[case]), None
    else:
        points, model = PREDICTED[case]
        report = make_report(points(), DYE_MW, ONE_EQUATION, model)
        report.write(path := tmp_path / "report.xlsx")
        analysis = report.analysis
    form, cosolvent = Form(path, "Plant"), {"x_cosolvent": 0.02} if "cosolvent" in case else {}
    assert analysis.predictor.model == (model or case.partition(",")[0])
    found = [
        assert_as_in_python(form, analysis, T=318, P=200, T_separator=T, P_separator=P, **USUAL, **cosolvent)
        for T, P in SEPARATORS
    ]
    assert all(found[:3]) and type(found[-1]) is Extraction


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("co2", {"T": 328, "P": 270, "T_separator": 328, "P_separator": 140}),  # a separator inside the data
        ("co2", {"T": 308, "P": 280, "T_separator": 285, "P_separator": 30, "T_pump": 255, "pump_efficiency": 0.3}),
        ("co2", {"T": 338, "P": 150, "T_separator": 305, "P_separator": 73, "T_pump": 302}),  # near the critical point
        ("co2", {"T": 328, "P": 240, "T_separator": 313, "P_separator": 51.2}),  # the pump's inlet is just liquid
        ("co2", {"T": 328, "P": 240, "T_separator": 313, "P_separator": 50.6}),  # and just not
        ("by mass", {"T": 50, "P": 25, "T_separator": 40, "P_separator": 8, "T_pump": 10}),
        ("oil", {"T": 50, "P": 25, "T_separator": 35, "P_separator": 5.5}),
    ],
)
def test_edges_and_other_units(name, typed, reports):
    path, analysis = reports(name)
    assert assert_as_in_python(Form(path, "Plant"), analysis, **typed, **USUAL)


@pytest.mark.parametrize(
    ("typed", "row", "why"),
    [
        ({"Extractor P": 500}, "CO2 flow", "outside the data"),
        ({"Separator T": None}, "CO2 flow", "both T and P"),
        ({"Separator T": 40}, "CO2 flow", "no answer for that separator"),
        (
            {"Extractor T": 328, "Extractor P": 160, "Separator T": 380, "Separator P": 170},
            "CO2 flow",
            "check its unit",
        ),
        ({"Extractor T": 308, "Extractor P": 260, "Separator T": 338, "Separator P": 250}, "CO2 flow", "Nothing drops"),
        ({"Approach": 80}, "CO2 flow", "at most 1"),
        ({"Production": "ten"}, "CO2 flow", "above zero"),
        ({"Separator P": 45}, "Pump duty", "not liquid. Set its T below 283.1 K"),
        ({"Pump inlet T": 15}, "Pump duty", "too cold"),
        ({"Pump efficiency": 75}, "Pump duty", "Pump efficiency must be above 0 and at most 1"),
        ({"Cooling price": -1}, "Energy cost", "Cooling price must be"),
        ({"Heating price": "free"}, "Energy cost", "Heating price must be"),
        ({"Feed": 5, "Bulk density": 0.4}, "Vessel volume", "No bed"),
    ],
)
def test_the_sheet_says_why_it_has_no_answer(typed, row, why, reports):
    form = Form(reports("co2")[0], "Plant")
    form.type(typed)
    assert (form[row], why in form["Note"]) == ("no answer", True)


def test_a_flow_that_rests_on_a_typo_is_given_without_it(tmp_path):
    frame = dye_frame(noise=0.01)
    frame.loc[len(frame) - 1, "y"] *= 2
    make_report(frame, DYE_MW, ONE_EQUATION).write(tmp_path / "typo.xlsx")
    with warnings.catch_warnings(action="ignore"):
        without = xlsolub.extraction(xlsolub.fit(frame[:-1], solute=DYE_MW), 338, 280, 1, 313.15, 60, extrapolate=True)
    said, _, flow = Form(tmp_path / "typo.xlsx", "Plant")["Note"].partition(" is about ")
    assert ("rests on row 21" in said, float(flow.split(". ")[0])) == (True, pytest.approx(without.co2_flow, rel=0.02))


@pytest.fixture(scope="module")
def charts(reports):
    return openpyxl.load_workbook(reports("co2")[0])["Plant"]._charts


@pytest.mark.parametrize("separator", [(313.15, 60), (None, 60), (328.15, 220)])
def test_the_charts_are_pythons_and_put_no_zero_on_a_logarithmic_axis(separator, reports, charts):
    path, analysis = reports("co2")
    form, compared = Form(path, "Plant"), 0
    form.type(dict(zip(("Separator T", "Separator P"), separator, strict=True)))
    for chart, key in zip(charts, ("cost", "co2_flow"), strict=True):
        for T, series in zip(analysis.predictor.domain.isotherm_T, chart.series, strict=True):
            spans = (openpyxl.utils.range_boundaries(one.numRef.f.split("!")[1]) for one in (series.xVal, series.yVal))
            P, y = ([form.cell("Calculator grid", n, c) for n in range(a, b + 1)] for c, a, _, b in spans)
            assert min(y) > 0
            if len(set(P)) > 1:
                with warnings.catch_warnings(action="ignore"):
                    found = xlsolub.plant(analysis.predictor, T, P[0], 1, *separator)
                assert y[0] == pytest.approx(getattr(found, key), rel=0.03)
                compared += 1
    assert bool(compared) == bool(separator[0])
