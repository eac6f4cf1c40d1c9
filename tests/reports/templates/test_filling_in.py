"""Templates changed as users change them, then calculated by formualizer and read by xlsolub."""

import json
import re
from unittest import mock

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame
from tests.template_support import COMMITTED, Filling, calculated, errors, row_of, text_of
from xlsolub.cli import main
from xlsolub.models.catalogue import MODELS
from xlsolub.presentation.summary import summary_lines
from xlsolub.reports.templates import TEMPLATES
from xlsolub.reports.templates.parts.pasting import MOST_POINTS, REMARK
from xlsolub.reports.workbook.formulas import BLANK
from xlsolub.units import units_for

LIQUID = [["T (°C)", "w1", "1000 x"]] + [
    [t, w, float(1e3 * np.exp(w * (4 - 2300 / (t + 273.15)) + (1 - w) * (3 - 3100 / (t + 273.15)) + 3 * w * (1 - w)))]
    for t in (15, 25, 35)
    for w in (0, 0.25, 0.5, 0.75, 1)
]
SCREEN = [["Solvent", "T (°C)", "mg/mL"], ["Ethanol", 25, 30], ["Acetone", 25, 90], ["Toluene", 25, 2]]


def visible(book):
    return [sheet.title for sheet in book if sheet.sheet_state == "visible"]


def result(filling, tmp_path):
    found = calculated(filling.save(tmp_path / "filled.xlsx"))
    assert errors(found) == {}
    return found


def status(found, sheet):
    starts = ("Your points:", "Not used", "CAUTION", "WARNING", "Example", "Library:", "No results", "The table has")
    return next(line for line in text_of(found, sheet).splitlines() if line.startswith(starts))


def test_more_rows_in_other_units_pasted_over_the_example(tmp_path, capsys):
    frame = dye_frame(pressures=range(130, 290, 20), noise=0.03)
    rows = [["T (°C)", "p/MPa", "10^6 y"], *([T - 273.15, P / 10, y * 1e6] for T, P, y in frame.to_numpy().tolist())]
    filling = Filling("start_here").paste(rows).type("Data", "Mw (g/mol)", DYE_MW).type("Fit", "Model", "chrastil")
    filling.type("Plant", "Extractor T (K)", 50).type("Plant", "Extractor P (bar)", "220 bar")
    filling.type("Plant", "Separator T (K)", None).type("Plant", "Separator P (bar)", None)
    found = result(filling.type("Plant", "Production", 10), tmp_path)
    assert status(found, "Data").startswith("Your points: 32 points on 4 isotherms")
    assert "32 points on 4 isotherms\nT (°C): 34.85 to 64.85\np/MPa: 13 to 27" in text_of(found, "Data")
    assert REMARK not in text_of(found, "Data") + text_of(found, "Checks")
    assert row_of(found, "Fit", "a1")[0] == pytest.approx(xlsolub.fit(frame, "chrastil").params["a1"])
    blend = xlsolub.fit(frame, solute=DYE_MW)
    # The second prediction starts midway between the points, in their own units.
    assert row_of(found, "Predictions", "T (°C)")[:3:2] == ["P (MPa)", "y (10^-6 mole fraction)"]
    P, _, y, *_ = row_of(found, "Predictions", pytest.approx(49.85))
    assert (P, y) == (20, pytest.approx(1e6 * blend.predict(T=323, P=200)))
    y = blend.predict(T=323.15, P=220)
    flow = row_of(found, "Plant", "CO2 flow (kg/h)")[0]
    assert flow == pytest.approx(10 * 44.01 * (1 - y) / (y * DYE_MW), rel=1e-4)  # a mass balance
    for label, sentence in summary_lines(blend, units_for(blend, "C, MPa, 10^-6 mole fraction")):
        assert row_of(found, "Summary", label)[0] == sentence
    # The sheet Checks, like every message, counts rows as the sheet Data does.
    first = min(row for (sheet, row, _), value in found.items() if sheet == "Data" and value == rows[1][2])
    assert row_of(found, "Checks", first)[:2] == pytest.approx(rows[1][:2])

    assert main(["fit", str(tmp_path / "filled.xlsx"), "--model", "chrastil", "--json"]) == 0
    assert "computed" not in json.dumps(json.loads(capsys.readouterr().out))
    data = xlsolub.read(tmp_path / "filled.xlsx")
    assert (data.Mw, data.columns["y"]) == (DYE_MW, pytest.approx(frame["y"].to_numpy()))
    assert not any("example" in note or "#N/A" in note or "Blank cells" in note for note in data.notes)


def test_the_heading_of_a_fraction_names_its_solvent(tmp_path):
    rows = [["T (°C)", "water (mass fraction)", "ethanol (mass fraction)", "1000 x"]]
    rows += [[t, 1 - w, w, x] for t, w, x in LIQUID[1:]]
    found = result(Filling("start_liquids").clear().paste(rows), tmp_path)
    assert row_of(found, "Predictions", "T (°C)")[0] == "f1, water (mass fraction)"
    assert "Start f1, water (mass fraction)" in text_of(found, "Crystalliser")


def test_a_mixture_gets_predictions_a_batch_and_its_correlation(tmp_path):
    filling = Filling("start_liquids").clear().paste(LIQUID).type("Settings", "Solvents", "ethanol + water")
    filling.type("Crystalliser", "Start f1 (for a mixture)", 0.75).type("Crystalliser", "End f1 (for a mixture)", 0.1)
    found = result(filling.type("Data", "Mw (g/mol)", 200), tmp_path)
    named = "solvents=ethanol + water"
    fit = xlsolub.fit(LIQUID, solute=200, solvents="ethanol + water")
    assert row_of(found, "Predictions", 25, 1)[:3:2] == pytest.approx([0.5, 1e3 * fit.predict(f1=0.5, T=298.15)])
    batch = xlsolub.crystalliser(fit, 308.15, 288.15, 0.75, 0.1)
    assert row_of(found, "Crystalliser", "Yield (%)")[0] == pytest.approx(batch.yield_percent)
    assert row_of(found, "Crystalliser", "Antisolvent (L)")[0] == pytest.approx(batch.antisolvent_litres)
    series, _, *numbers = xlsolub.call("SOLUB_CORRELATE", LIQUID, None, 200, named)[1][:3]
    assert row_of(found, "Correlation", series, 1)[:2] == ["van't Hoff", pytest.approx(numbers[0], abs=1e-9)]
    assert "Solubility x (10^-3 mole fraction)" in text_of(found, "Summary")  # beside the y axis
    assert status(found, "Solvents").startswith("Not used: this sheet compares pure solvents")
    assert xlsolub.read(tmp_path / "filled.xlsx").kind == "liquid"


@pytest.mark.parametrize(
    ("template", "rows", "other"),
    [("start_here", LIQUID, "start_liquids"), ("start_here", SCREEN, "start_liquids"),
     ("start_liquids", block(dye_frame()), "start_here")],
)  # fmt: skip
def test_points_in_the_wrong_starter_say_which_to_open(template, rows, other, tmp_path):
    filling = Filling(template).clear().paste(rows)
    found = result(filling, tmp_path)
    for sheet in visible(filling.book):
        if sheet not in ("Read me", "Settings", "Functions"):
            assert re.match(f"No results.*pen {other}.xlsx", status(found, sheet)), sheet
    assert not [v for (sheet, *_), v in found.items() if sheet == "Predictions" and isinstance(v, float)]


@pytest.mark.parametrize("template", [*TEMPLATES, "no_install"])
def test_a_workbook_has_one_orientation_and_a_starter_at_most_ten_sheets(template):
    book = Filling(template).book
    assert len(visible(book)) <= 10 or not template.startswith("start_")
    assert {book[sheet].page_setup.orientation for sheet in visible(book)} == {"landscape"}


def test_settings_choose_the_units_and_may_ask_to_extrapolate(tmp_path):
    frame = dye_frame(noise=0.03)
    filling = Filling("start_here").clear().paste(block(frame)).type("Data", "Mw (g/mol)", DYE_MW)
    filling.type("Settings", "Pressure", "psig").type("Settings", "Solubility", "mg/kg")
    filling.type("Settings", "More options", "weighted=no, Extrapolate = yes; level=0.9")
    filling.type("Plant", "Extractor P (bar)", "300 bar").type("Predictions", "Highest allowed P (bar)", "400 bar")
    found = result(filling, tmp_path)
    assert "given twice" not in "".join(value for value in found.values() if isinstance(value, str))
    P, _, answer, *_ = row_of(found, "Predictions", 323)
    y = xlsolub.fit(frame).predict(T=323, P=(P + 14.696) / 14.5038)
    assert answer == pytest.approx(1e6 * y / (1 - y) * DYE_MW / 44.01, rel=1e-3)
    assert row_of(found, "Plant", "CO2 flow (kg/h)")[0] > 0
    assert "EXTRAPOLATED" in text_of(found, "Plant")
    assert row_of(found, "Predictions", "y (mg/kg)")[:2] == ["Low end", "High end"]  # no longer of 95%


def test_no_status_is_green_after_a_shorter_paste_over_a_longer_one(tmp_path):
    other = dye_frame((308, 318), noise=0.03).assign(y=lambda frame: frame.y * 100)
    filling = Filling("start_here").clear().paste(block(dye_frame(noise=0.03))).paste(block(other))
    found = result(filling, tmp_path)
    for sheet in ("Data", "Summary", "Predictions", "Plant", "Fit", "Ranking", "Checks"):
        assert status(found, sheet).startswith("CAUTION: read the warnings on the sheet Summary"), sheet
    for warning in xlsolub.fit(tmp_path / "filled.xlsx").warnings:
        assert warning.partition("row")[0][:60] in text_of(found, "Summary")


def test_one_point_gives_estimates_with_their_interval(tmp_path):
    rows = [["T (°C)", "P (MPa)", "S (g/kg)"], [45, 20, 0.8]]
    found = result(Filling("start_here").clear().paste(rows).type("Plant", "Extractor P (bar)", 30), tmp_path)
    assert "rests on" in text_of(found, "Summary")
    assert row_of(found, "Plant", "Loading (g/kg CO2)")[0] == pytest.approx(
        xlsolub.call("SOLUB_ESTIMATE", rows, 45, 30, None, "units=data")[0][0]
    )
    assert "EXTRAPOLATED" in text_of(found, "Plant")
    assert "No model can be fitted" in text_of(found, "Fit")


@pytest.mark.parametrize("name", ["aspirin", "aspirinn"])
def test_a_library_name_stands_for_the_points(name, tmp_path):
    found = result(Filling("start_here").type("Data", "Library solute", name), tmp_path)
    if name != "aspirin":
        assert status(found, "Data") == f"No results. {xlsolub.call('SOLUB_PREDICT', name, 318, 200)[0][0].reason}"
        return
    assert status(found, "Plant").startswith("Library: the results are for aspirin")
    T, P = (row_of(found, "Plant", f"Extractor {label}")[0] for label in ("T (K)", "P (bar)"))
    y = xlsolub.lookup(name).predict(T=T, P=P)
    # By aspirin's molar mass, and not the example's, which is still in the area.
    assert row_of(found, "Plant", "Loading (g/kg CO2)")[0] == pytest.approx(1e3 * y * 180.16 / 44.01, rel=1e-3)
    assert "doi:10.1021/je0499465" in text_of(found, "Summary")
    assert "no points to fit" in text_of(found, "Checks")


def test_a_screen_ranks_the_solvents_and_the_routes(tmp_path):
    filling = Filling("start_liquids").clear().paste(SCREEN)
    found = result(filling.type("Data", "Mw (g/mol)", 200).type("Solvents", "Cool to", 0), tmp_path)
    assert status(found, "Solvents").startswith("Your points")
    assert status(found, "Summary").startswith("The table has several solvents")
    assert row_of(found, "Solvents", "Acetone")[:4:3] == [pytest.approx(90, rel=0.01), "measured"]
    listed = [v for (sheet, _, n), v in sorted(found.items()) if (sheet, n) == ("Solvents", 1)]
    assert listed[listed.index("Solvent") + 1 :][:3] == ["Acetone", "Ethanol", "Toluene"]  # before any estimate
    route, crystals, *_ = xlsolub.call("SOLUB_CRYSTAL_ROUTES", SCREEN, None, 273.15, 200)[1]
    assert row_of(found, "Solvents", route)[0] == pytest.approx(crystals)
    read = [(data.solvents, data.Mw, *data.solubility) for data in xlsolub.read_all(tmp_path / "filled.xlsx")]
    assert read == [((solvent,), 200, value) for solvent, _, value in SCREEN[1:]]


@pytest.mark.parametrize(("typed", "at_25"), [(None, 0.01), ("1,4-dioxane", 0.03)])
def test_one_solvent_of_a_table_is_predicted(typed, at_25, tmp_path):
    levels = {"ethanol": 0.01, "1,4-dioxane": 0.03, "acetone": 0.02}
    rows = [[name, T, x * 1.03 ** (T - 25)] for name, x in levels.items() for T in (5, 15, 25, 35, 45)]
    filling = Filling("start_liquids").clear().paste([["Solvent", "T (°C)", "x"], *rows])
    found = result(filling.type("Data", "Solvent", typed), tmp_path)
    assert f"The solvent is {typed or 'ethanol'};" in status(found, "Predictions")
    assert row_of(found, "Predictions", 25)[2] == pytest.approx(at_25, rel=0.02)
    assert row_of(found, "Predictions", 15)[2] == pytest.approx(at_25 * 1.03**-10, rel=0.02)  # a second state
    assert status(found, "Correlation").startswith("Your points")  # its remarks are only notes
    assert "f1 (fraction)" not in text_of(found, "Predictions")


def test_the_examples_solvents_go_with_its_points(tmp_path):
    found = result(Filling("jouyban").clear().paste(LIQUID), tmp_path)
    for sheet in ("Curve", "MPD"):
        assert "Hexane" not in text_of(found, sheet)
        assert "choose solvent 1 and solvent 2" in text_of(found, sheet)


def test_solvents_that_the_table_names_are_taken_from_it(tmp_path):
    rows = [["T (K)", "Solvent 1", "Solvent 2", "f1 (mole fraction)", "x"]]
    rows += [[298.15, "ethanol", "water", f, 1e-4 * 90**f * np.exp(f * (1 - f))] for f in (0, 0.25, 0.5, 0.75, 1)]
    found = result(Filling("jouyban").clear(columns=8).paste(rows), tmp_path)
    for sheet in ("Curve", "MPD"):
        assert [row_of(found, sheet, f"Solvent {n}")[0] for n in (1, 2)] == ["ethanol", "water"]
    assert [row_of(found, "Curve", f"x in solvent {n}")[0] for n in (1, 2)] == pytest.approx([9e-3, 1e-4], rel=0.02)
    assert "is blank" not in "".join(text_of(found, sheet) for sheet in ("Curve", "MPD", "Population"))


def test_clean_points_are_green_and_give_the_equation_of_a_report(tmp_path):
    frame = dye_frame(noise=0.03)
    filling = Filling("start_here").clear().paste(block(frame)).type("Data", "Mw (g/mol)", DYE_MW)
    found = result(filling, tmp_path)
    assert {status(found, sheet)[:11] for sheet in ("Data", "Summary", "Plant", "Ranking", "Fit")} == {"Your points"}
    ranked = xlsolub.call("SOLUB_RANK", block(frame), DYE_MW)[1:]
    explicit = next(MODELS[row[0]] for row in ranked if MODELS[row[0]].family != "eos")
    assert f"\n{explicit.name}\n" in text_of(found, "Fit")
    assert row_of(found, "Ranking", "Peng-Robinson, Huron-Vidal")[0:5:4] == ["pr_hv", "not run"]

    # What an equation of state assumes is a note.
    filling.type("Fit", "Model", "pr_hv").type("Ranking", "Cross-validate every model?", "yes")
    found = result(filling, tmp_path)
    assert "φ2 is taken at the calculated y" in text_of(found, "Fit")
    assert status(found, "Fit").startswith("Your points")
    expected = xlsolub.fit(frame, "pr_hv", solute=DYE_MW).aard_left_out_points
    assert row_of(found, "Ranking", "Peng-Robinson, Huron-Vidal")[4] == pytest.approx(expected, rel=1e-3)


def test_a_warning_about_one_equation_colours_only_the_sheets_that_use_it(tmp_path):
    """Three isotherms cannot determine Belghait's four terms in T."""
    found = result(Filling("belghait").clear().paste(block(dye_frame((308, 318, 328), noise=0.03))), tmp_path)
    assert status(found, "Fit").startswith("CAUTION: read the warnings on the sheet Fit")
    assert status(found, "Data").startswith("Your points")


def test_two_pure_solvents_with_water_give_a_curve_by_population_alone(tmp_path):
    rows = [["T (K)", "f1 (mole fraction)", "x"], [298.15, 1, 0.009], [298.15, 0, 0.0001]]
    filling = Filling("jouyban").clear().paste(rows)
    filling.type("Curve", "x in solvent 1", 0.009).type("Curve", "x in solvent 2", 0.0001)
    for sheet in ("Curve", "MPD"):
        filling.type(sheet, "Solvent 1", "Ethanol").type(sheet, "Solvent 2", "Water")
    found = result(filling, tmp_path)
    fit = xlsolub.fit(rows, "population", solvents="ethanol + water")
    asked = {"f1": 0.5, "T": 298.15}
    assert row_of(found, "Population", 0.5)[:3] == pytest.approx([fit.predict(**asked), *fit.interval(**asked)])
    _, by_delta, by_properties, by_population, *_ = row_of(found, "Curve", 0.5)
    assert (by_delta, by_properties, by_population) == (BLANK, BLANK, pytest.approx(fit.predict(**asked), rel=0.02))


def test_example_rows_left_beneath_are_announced_and_their_mw_is_dropped(tmp_path):
    rows = block(dye_frame(temperatures=(308, 318), noise=0.03))
    found = result(Filling("belghait").paste(rows), tmp_path)
    for sheet in ("Solute", "Data", "Checks", "Fit"):
        assert "WARNING: 14 computed example points are mixed with yours" in text_of(found, sheet)
    assert "Fresh row: MIXED" in text_of(found, "Table 4")
    assert text_of(found, "Data").splitlines().count(REMARK) == 14
    assert not row_of(found, "Working", "Molar mass (g/mol)")[0].strip()
    assert row_of(found, "Solute", "Solute")[0] == BLANK  # no longer the example's
    assert "14 of the 24 points" in xlsolub.fit(tmp_path / "filled.xlsx").warnings[0]


def test_rows_beneath_the_area_are_announced(tmp_path):
    rows = [["T (K)", "f1", "x"], *([298.15, n / MOST_POINTS, 0.001 + n * 1e-5] for n in range(MOST_POINTS + 1))]
    assert "WARNING: rows beneath the area" in text_of(result(Filling("jouyban").paste(rows), tmp_path), "MPD")


def test_columns_beside_the_area_are_announced(tmp_path):
    rows = [[*row, *[None] * 5, 1] for row in block(dye_frame())]
    found = result(Filling("khansary").clear().paste(rows), tmp_path)
    assert status(found, "Comparison").startswith("WARNING: columns to the right")


@pytest.mark.parametrize("template", TEMPLATES)
def test_an_emptied_area_gives_a_prompt(template, tmp_path):
    filling = Filling(template)
    for name in filling.book.defined_names:
        if name.startswith("xlsolub_data"):
            filling.clear(name, columns=7)
    found = result(filling, tmp_path)
    assert "No results yet: paste your points" in text_of(found, "Summary" if "start" in template else "Checks")


def test_points_that_cannot_be_read_give_the_reason(tmp_path):
    found = result(Filling("khansary").paste([["T (K)", "P (bar)", "y"], [308, 120, -1e-6]]), tmp_path)
    (row,) = (row for (sheet, row, _), value in found.items() if sheet == "Data" and value == -1e-6)
    assert re.match(rf"No results. .*\b(C|row ){row}\b", status(found, "Comparison"))


def test_a_model_that_cannot_be_fitted_gives_the_reason(tmp_path):
    found = result(Filling("khansary").clear().paste(block(dye_frame())), tmp_path)  # the example's solute goes too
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
            assert "add-in did not answer" in text_of(found, "Summary" if "start" in template else "Checks")


def test_the_joback_example_runs_when_switched_on(tmp_path):
    pytest.importorskip("thermo")
    filling = Filling("start_here").clear().type("Functions", "Run SOLUB_JOBACK?", "yes")
    shown = row_of(result(filling, tmp_path), "Functions", "SOLUB_JOBACK(smiles, [Tb])")[2]
    assert shown == pytest.approx(xlsolub.call("SOLUB_JOBACK", "Oc1ccc(Cl)cc1")[2][1])


@pytest.mark.parametrize("template", TEMPLATES)
def test_xlsolub_reads_an_untouched_template_as_computed(template):
    for data in xlsolub.read_all(COMMITTED / f"{template}.xlsx"):
        assert any(REMARK in note for note in data.notes)
        assert "computed, not measured" in data.notes[0]
