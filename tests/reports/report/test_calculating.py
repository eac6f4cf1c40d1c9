"""The Calculator sheet, typed into. Expected values are the Python interface's."""

import warnings

import numpy as np
import pytest

import xlsolub
from tests.reports.report.support import Form
from tests.support import DYE_MW, cosolvent_frame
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
    form = Form(reports("co2")[0], "Plant")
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
