"""Templates changed as users change them, then calculated by formualizer and read by xlsolub."""

import json
from unittest import mock

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame
from tests.template_support import COMMITTED, Filling, calculated, errors, row_of, text_of
from xlsolub.cli import main
from xlsolub.reports.templates import TEMPLATES
from xlsolub.reports.templates.parts.pasting import MOST_POINTS, REMARK

LIQUID = [["T (°C)", "w1", "1000 x"]] + [
    [t, w, float(1e3 * np.exp(w * (4 - 2300 / (t + 273.15)) + (1 - w) * (3 - 3100 / (t + 273.15)) + 3 * w * (1 - w)))]
    for t in (15, 25, 35)
    for w in (0, 0.25, 0.5, 0.75, 1)
]


def result(filling, tmp_path):
    found = calculated(filling.save(tmp_path / "filled.xlsx"))
    assert errors(found) == {}
    return found


def test_more_rows_in_other_units_pasted_over_the_example(tmp_path, capsys):
    frame = dye_frame(pressures=range(130, 290, 20), noise=0.03)
    rows = [["T (°C)", "p/MPa", "10^6 y"], *([T - 273.15, P / 10, y * 1e6] for T, P, y in frame.to_numpy().tolist())]
    filling = Filling("start_here").paste(rows).type("Data", "Mw (g/mol)", DYE_MW)
    found = result(filling.type("Fit", "Model", "chrastil"), tmp_path)
    assert "Your points: 32 points on 4 isotherms" in text_of(found, "Data")
    assert REMARK not in text_of(found, "Data") + text_of(found, "Checks")
    assert row_of(found, "Fit", "a1")[0] == pytest.approx(xlsolub.fit(frame, "chrastil").params["a1"])
    blend = xlsolub.fit(frame, solute=DYE_MW)
    assert row_of(found, "CO2 answers", 313.15)[2] == pytest.approx(blend.predict(T=313.15, P=180))
    y = blend.predict(T=323.15, P=220)
    needed = row_of(found, "CO2 answers", "CO2 needed (kg per kg of solute)")[0]
    assert needed == pytest.approx(44.01 * (1 - y) / (y * DYE_MW), rel=1e-4)
    assert "outside the measured" in row_of(found, "CO2 answers", 333.15)[5]

    assert main(["fit", str(tmp_path / "filled.xlsx"), "--model", "chrastil", "--json"]) == 0
    assert "computed" not in json.dumps(json.loads(capsys.readouterr().out))
    data = xlsolub.read(tmp_path / "filled.xlsx")
    assert (data.Mw, data.columns["y"]) == (DYE_MW, pytest.approx(frame["y"].to_numpy()))
    assert not any("example" in note or "#N/A" in note or "Blank cells" in note for note in data.notes)


def test_liquid_points_get_the_liquid_answers(tmp_path):
    filling = Filling("start_here").clear().paste(LIQUID).type("Settings", "More options", "solvents=ethanol + water")
    found = result(filling, tmp_path)
    fit = xlsolub.fit(LIQUID, "best")
    assert row_of(found, "Liquid answers", 293.15)[2] == pytest.approx(fit.predict(f1=0.3, T=293.15))
    asked = (LIQUID, 308.15, 288.15, 0.8, 0.3, "best", None, "solvents=ethanol + water")
    crystals = xlsolub.call("SOLUB_CRYSTAL_YIELD", *asked)[0][0]
    assert row_of(found, "Liquid answers", "Yield (%)")[0] == pytest.approx(crystals)
    assert "not of the kind for this sheet" in text_of(found, "CO2 answers")
    assert row_of(found, "Working", "x axis")[0] == "f1 (mass fraction)"
    assert xlsolub.read(tmp_path / "filled.xlsx").kind == "liquid"


def test_example_rows_left_beneath_are_announced_and_their_mw_is_dropped(tmp_path):
    rows = block(dye_frame(temperatures=(308, 318), noise=0.03))
    found = result(Filling("belghait").paste(rows), tmp_path)
    for sheet in ("Solute", "Data", "Checks", "Fit"):
        assert "WARNING: 14 computed example points are mixed with yours" in text_of(found, sheet)
    assert "Fresh row: MIXED" in text_of(found, "Table 4")
    assert text_of(found, "Data").count(REMARK) == 14
    assert not row_of(found, "Working", "Molar mass (g/mol)")[0].strip()
    assert "14 of the 24 points" in xlsolub.fit(tmp_path / "filled.xlsx").warnings[0]


def test_rows_beneath_the_area_are_announced(tmp_path):
    rows = [["T (K)", "f1", "x"], *([298.15, n / MOST_POINTS, 0.001 + n * 1e-5] for n in range(MOST_POINTS + 1))]
    assert "WARNING: rows beneath the area" in text_of(result(Filling("jouyban").paste(rows), tmp_path), "MPD")


@pytest.mark.parametrize("template", TEMPLATES)
def test_an_emptied_area_gives_a_prompt(template, tmp_path):
    filling = Filling(template)
    for name in filling.book.defined_names:
        if name.startswith("xlsolub_data"):
            filling.clear(name, columns=7)
    found = result(filling, tmp_path)
    assert "No results yet: paste your points" in text_of(found, "Checks")


def test_points_that_cannot_be_read_give_the_reason(tmp_path):
    found = result(Filling("khansary").paste([["T (K)", "P (bar)", "y"], [308, 120, -1e-6]]), tmp_path)
    reason = xlsolub.call("SOLUB_CHECK", [["T (K)", "P (bar)", "y"], [308, 120, -1e-6]])[0][0].reason
    assert f"No results. {reason}" in text_of(found, "Comparison")


def test_a_model_that_cannot_be_fitted_gives_the_reason(tmp_path):
    found = result(Filling("khansary").type("Settings", "Built-in solute", None), tmp_path)
    assert "needs the solute's Tc" in text_of(found, "Fit")


def test_three_solvents_give_a_curve_between_its_ends(tmp_path):
    filling = Filling("jouyban").type("Curve", "Solvent 3", "1-Butanol").type("Curve", "x in solvent 3", 0.006)
    found = result(filling, tmp_path)
    expected = xlsolub.call(
        "SOLUB_MIXTURE_PREDICT", 0.4, "hexane + 1-propanol + 1-butanol", [0.009, 0.004, 0.006], None, None, 0.4
    )
    assert row_of(found, "Curve", 0.4)[2] == pytest.approx(expected[0][0])


def test_with_no_add_in_the_first_sheet_says_so_and_no_cell_is_an_error(tmp_path):
    # Excel gives #NAME? for a function that it does not know.
    with mock.patch("xlsolub.call", lambda *_: [[xlsolub.CellError("#NAME?", "")]]):
        for template in TEMPLATES:
            found = result(Filling(template), tmp_path)
            assert "Not loaded" in text_of(found, "Read me")
            assert "add-in did not answer" in text_of(found, "Checks")


def test_the_joback_example_runs_when_switched_on(tmp_path):
    pytest.importorskip("thermo")
    filling = Filling("start_here").clear().type("Examples", "Run SOLUB_JOBACK?", "yes")
    shown = row_of(result(filling, tmp_path), "Functions", "SOLUB_JOBACK(smiles, [Tb])")[2]
    assert shown == pytest.approx(xlsolub.call("SOLUB_JOBACK", "Oc1ccc(Cl)cc1")[2][1])


@pytest.mark.parametrize("template", TEMPLATES)
def test_xlsolub_reads_an_untouched_template_as_computed(template):
    for data in xlsolub.read_all(COMMITTED / f"{template}.xlsx"):
        assert any(REMARK in note for note in data.notes)
        assert "computed, not measured" in data.notes[0]
