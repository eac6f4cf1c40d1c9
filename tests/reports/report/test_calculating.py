"""The Calculator and Extraction sheets, typed into. Expected values are the Python interface's."""

import warnings

import numpy as np
import pytest

import xlsolub
from tests.reports.report.support import Form
from tests.support import DYE_MW, cosolvent_frame, dye_frame
from xlsolub.design.answer import Role
from xlsolub.design.extraction import assumptions
from xlsolub.presentation.answers import heading, with_ends
from xlsolub.reports.reporting import make_report

LABELS = {"T": "T (", "P": "P (", "x_cosolvent": "Cosolvent", "f1": "f1"}
ANSWER = ("Solubility (", "95% low", "95% high")
STANDARD = {"Unit of T": "K", "Unit of P": "bar", "Unit of the solubility": "mole fraction"}


@pytest.mark.parametrize("name", ["co2", "by mass", "one isotherm", "cosolvent", "two solvents", "one solvent"])
def test_the_calculator_is_within_one_per_cent_and_knows_its_range(name, reports):
    path, analysis = reports(name)
    fit, form, generator = analysis.predictor, Form(path, "Calculator"), np.random.default_rng(0)
    names = [key for key in fit.points.medium.free if key != "f1" or fit.points.varies(key)]
    if name == "by mass":
        assert [form[label] for label in STANDARD] == ["°C", "MPa", "g/kg"]
        form.type(STANDARD)
    for _ in range(40):
        state = {key: generator.uniform(*fit.range[key]) for key in names}
        form.type({LABELS[key]: value for key, value in state.items()})
        if fit.flags(**state) != [""]:
            assert isinstance(form["Solubility ("], str)
            continue
        assert [form[label] for label in ANSWER] == pytest.approx([fit.predict(**state), *fit.interval(**state)], 0.01)
    form.type({"T (": 360})
    assert [form[label] for label in ANSWER] == ["outside the data"] * 3
    form.type({"T (": "hot"})
    assert form["Solubility ("] == "no answer"


@pytest.mark.parametrize(
    ("name", "state", "units"),
    [
        ("co2", {"T": 122, "P": 3000}, ("°F", "psi gauge", "g/L")),
        ("co2", {"T": 50, "P": 20}, ("°C", "MPa", "wt %")),
        ("co2", {"T": 320, "P": 200}, ("K", "atm", "mol/L")),
        ("oil", {"T": 50, "P": 20}, ("°C", "MPa", "g/L")),
        ("two solvents", {"T": 30, "f1": 0.6}, ("°C", None, "mg/mL")),
        ("two solvents", {"T": 30, "f1": 0.1}, ("°C", None, "wt %")),
    ],
)
def test_the_calculator_takes_other_units(name, state, units, reports):
    path, analysis = reports(name)
    form = Form(path, "Calculator")
    form.type({label: unit for label, unit in zip(STANDARD, units, strict=True) if unit})
    form.type({LABELS[key]: value for key, value in state.items()})
    with warnings.catch_warnings(action="ignore"):  # that volumes add
        expected = analysis.predictor.predict(**state, units=list(filter(None, units)))
    assert form["Solubility ("] == pytest.approx(expected, rel=0.01)


def test_what_needs_a_molar_mass_says_so(reports):
    form = Form(reports("oil")[0], "Calculator")
    form.type({"Unit of the solubility": "mole fraction"})
    assert form["Solubility ("] == "give Mw in g/mol"
    form = Form(reports("co2")[0], "Extraction")
    form.type({"Molar mass": None})
    assert (form["CO2 flow"], "molar mass" in form["Note"]) == ("no answer", True)


def test_from_one_point_the_calculator_estimates_and_says_so(reports):
    path, analysis = reports("one point")
    form = Form(path, "Calculator")
    form.type({"T (": 330, "P (": 280})
    with pytest.warns(xlsolub.ExtrapolationWarning):
        expected = analysis.predictor.predict(330, 280)
    assert (form["Solubility ("], "an estimate" in form["This state is"]) == (pytest.approx(expected, rel=0.01), True)


def test_the_calculator_gives_no_number_in_a_gap_between_cosolvent_fractions(tmp_path):
    frame = cosolvent_frame((0.0, 0.12), noise=0.03)
    report = make_report(frame, DYE_MW)
    assert report.analysis.predictor.flags(318, 200, x_cosolvent=0.03) != [""]
    report.write(tmp_path / "gap.xlsx")
    form = Form(tmp_path / "gap.xlsx", "Calculator")
    form.type({"T (": 318, "P (": 200, "Cosolvent": 0.03})
    assert form["Solubility ("] == "no answer"
    form.type({"Cosolvent": 0.12})
    assert form["This state is"] == "inside the data"


@pytest.mark.parametrize(
    ("name", "extractor", "separator"),
    [
        ("co2", (328, 240), (313.15, 60)),
        ("co2", (320, 255), (305, 47)),
        ("co2", (328, 270), (328, 140)),
        ("co2", (328, 240), (None, None)),
        ("by mass", (50, 25), (40, 6)),
        ("oil", (50, 25), (35, 5.5)),
        ("cosolvent", (320, 250, 0.02), (313.15, 60)),
    ],
)
def test_the_extraction_sheet_gives_the_flow_and_its_range(name, extractor, separator, reports):
    path, analysis = reports(name)
    form = Form(path, "Extraction")
    form.type(dict(zip(("Extractor: T", "Extractor: P", "Extractor: cos"), extractor, strict=False)))
    form.type({"Separator: T": separator[0], "Separator: P": separator[1], "Production": 10, "Approach": 0.8})
    cosolvent = dict(zip(["x_cosolvent"], extractor[2:], strict=False))
    with warnings.catch_warnings(action="ignore"):
        plant = xlsolub.extraction(analysis.predictor, *extractor[:2], 10, *separator, 0.8, **cosolvent, units="data")
    found = [form[label] for label in ("Loading", "CO2 flow", "95% low", "95% high")]
    assert found == pytest.approx([plant.loading, plant.co2_flow, plant.low, plant.high], rel=0.015)
    assert ("too wide" in form["Note"]) == plant.too_wide


# For each predictor in CO2: its points, and the model to ask for.
PREDICTED = {
    "population, one point": (lambda: dye_frame((318,), (200,)), None),
    "population, two points": (lambda: dye_frame((318,), (150, 250)), None),
    "population, four points": (lambda: dye_frame((308, 328), (150, 250), noise=0.03), None),
    "population, by name": (lambda: dye_frame(noise=0.05), "population"),
    "blend": (lambda: dye_frame(noise=0.05), None),
    "blend, cosolvent": (lambda: cosolvent_frame(noise=0.05), None),
    "equation": (lambda: dye_frame(noise=0.05), "chrastil"),
}


@pytest.mark.parametrize("case", PREDICTED)
def test_every_row_of_the_extraction_sheet_is_pythons(case, tmp_path):
    points, model = PREDICTED[case]
    report = make_report(points(), DYE_MW, {"models": "linear"}, model)
    report.write(tmp_path / "report.xlsx")
    fit, units, form = report.analysis.predictor, report.analysis.units, Form(tmp_path / "report.xlsx", "Extraction")
    assert fit.model == (model or case.partition(",")[0])
    cosolvent = {"x_cosolvent": 0.02} if "cosolvent" in case else {}
    form.type({"Extractor: T": 318, "Extractor: P": 200, "Production": 10, "Approach": 0.8})
    if cosolvent:
        form.type({"Extractor: cos": cosolvent["x_cosolvent"]})
    for separator in ((313.15, 60), (303.15, 50), (None, None)):
        form.type({"Separator: T": separator[0], "Separator: P": separator[1]})
        with warnings.catch_warnings(action="ignore"):
            plant = xlsolub.extraction(fit, 318, 200, 10, *separator, 0.8, **cosolvent)
        for row in with_ends(plant.rows()):
            # The sheet stores the separator at two cosolvent fractions only, and is 5% off in a residue of 0.01%.
            slack = 1e-4 * plant.loading if cosolvent and row.key == "left" else 0
            if row.role is not Role.NOTE:
                assert form[heading(row, units, plain=True)] == pytest.approx(row.value, rel=0.015, abs=slack), row.key
        for message in (assumptions.TOO_WIDE, assumptions.NO_UPPER_LIMIT, assumptions.NO_SEPARATOR):
            assert (str(message) in form["Note"]) == (str(message) in plant.note)


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"Extractor: P": 500}, "outside the data"),
        ({"Separator: P": 90}, "The separator must be"),
        ({"Separator: T": 293.15, "Separator: P": 65}, "The separator must be"),  # liquid CO2
        ({"Separator: T": None}, "The separator must be"),
        ({"Extractor: T": 328, "Extractor: P": 160, "Separator: T": 328, "Separator: P": 240}, "check its unit"),
        ({"Extractor: T": 308, "Extractor: P": 260, "Separator: T": 338, "Separator: P": 250}, "Nothing drops out"),
        ({"Approach": 80}, "at most 1"),
        ({"Production": "ten"}, "above zero"),
    ],
)
def test_the_extraction_sheet_says_why_it_has_no_answer(typed, why, reports):
    form = Form(reports("co2")[0], "Extraction")
    form.type(typed)
    assert (form["CO2 flow"], why in form["Note"]) == ("no answer", True)
