"""A solvent screen and its routes. The solubilities are invented; expected values are worked out by hand."""

import json

import numpy as np
import openpyxl
import pytest

import xlsolub
from xlsolub.properties.solvents import find_solvent, known_to_mix
from xlsolub.reading import read_screen
from xlsolub.reports.screen_report import ScreenReport

MW = 250
MG_PER_ML = {"Ethanol": 32, "Acetone": 185, "EtOAc": 24, "Toluene": 2.1, "Heptane": 0.06, "Water": 0.4}
HEADER = ["Solvent", "T (°C)", "Solubility (mg/mL)"]
TABLE = [HEADER, *([name, 25, value] for name, value in MG_PER_ML.items())]
DRY = [["Solvent", "x"], ["ethanol", 0.01], ["acetone", 0.03], ["toluene", 0.001]]
COOLED = [
    ["Solvent", "T (°C)", "Solubility (g/kg solvent)"],
    *(["Ethanol", 50, 200], ["Ethanol", 10, 40], ["Toluene", 50, 100], ["Toluene", 10, 50]),
    *(["Heptane", 50, 1], ["Heptane", 10, 0.01], ["Water", 50, 1], ["Water", 10, 2]),
]


def test_the_measured_solvents_come_back_and_all_are_ranked_in_mg_per_ml():
    found = xlsolub.screen(TABLE, solute=MW)
    assert list(found.columns[:5]) == ["solvent", "x", "low", "high", "measured"]
    assert len(found) == 80
    assert found.mg_per_mL.is_monotonic_decreasing
    assert ((found.low > 0) & (found.low < found.x) & (found.x < found.high) & (found.high < 1)).all()
    assert dict(found[found.measured][["solvent", "mg_per_mL"]].to_numpy()) == pytest.approx(MG_PER_ML)
    # A mL holds 32 mg of the solute, which takes up 32/1300 of it, and ethanol of 785 mg/mL.
    ratio = 32 / MW / (785 * (1 - 32 / 1300) / 46.069)
    assert found.set_index("solvent").x["Ethanol"] == pytest.approx(ratio / (1 + ratio))


def test_a_like_solvent_is_estimated_closely_and_an_ill_known_one_is_marked():
    found = xlsolub.screen(TABLE, ["hexane", "GBL", "ethanol", "heptane"], solute=MW).set_index("solvent")
    assert list(found.index) == ["hexane", "GBL", "ethanol", "heptane"]
    assert 1 / 3 < found.x["hexane"] / found.x["heptane"] < 3
    assert (found.high / found.low)["GBL"] > (found.high / found.low)["hexane"]
    assert "little data" in found.remark["GBL"]
    assert "no data" in xlsolub.screen(TABLE, ["diglyme"], solute=MW).remark[0]
    assert (found.boiling_point["hexane"], found.ich_class["hexane"]) == (pytest.approx(341.85), 2)


@pytest.mark.parametrize("name", [[], ["aspirin"]])
def test_an_estimate_in_a_solvent_that_was_tried_with_no_number_says_so(name):
    rows = [["ethanol", 200], ["EtOAc", 40], ["DCM", "insoluble"], ["water", 3]]
    table = [["Solute"] * len(name) + ["Solvent", "Solubility (mg/mL)"], *(name + row for row in rows)]
    with pytest.warns(UserWarning, match="DCM was left out"):
        found = xlsolub.screen(table, ["dichloromethane", "chloroform"], solute=MW)
    assert ["bound" in remark for remark in found.remark] == [True, False]


def test_three_unmeasured_solvents_are_suggested_and_measuring_the_first_narrows_the_rest():
    before = xlsolub.screen(TABLE, solute=MW).set_index("solvent")
    suggested = before.dropna(subset="measure_next").sort_values("measure_next")
    assert list(suggested.measure_next) == [1, 2, 3]
    assert not suggested.measured.any()
    after = xlsolub.screen([*TABLE, [suggested.index[0], 25, suggested.mg_per_mL.iloc[0]]], solute=MW)
    assert np.log(after.high / after.low).mean() < 0.9 * np.log(before.high / before.low).mean()


def test_a_dict_of_mole_fractions_is_a_table():
    assert xlsolub.screen(dict(DRY[1:]), ["MEK"]).equals(xlsolub.screen(DRY, ["MEK"]))


def test_water_is_never_estimated_in_silence():
    with pytest.warns(xlsolub.ExtrapolationWarning, match="Water cannot be estimated well"):
        water = xlsolub.screen(DRY, ["water"]).iloc[0]
    assert water.high / water.low > 1e3
    assert "cannot be estimated well" in next(row[8] for row in xlsolub.call("SOLUB_SCREEN", DRY) if row[0] == "Water")


def test_the_cell_takes_the_tables_temperature_and_the_units_asked_for():
    warm = [HEADER, *([name, 40, value] for name, value in MG_PER_ML.items())]
    heading, *rows = xlsolub.call("SOLUB_SCREEN", warm, None, MW, "units=C")
    assert heading[1] == "Solubility at 40 °C (mg/mL)"
    expected = xlsolub.screen(warm, T=40, solute=MW, units="C, mg/mL")
    assert np.array([row[1:4] for row in rows]) == pytest.approx(expected[["x", "low", "high"]].to_numpy())
    moved = xlsolub.screen(warm, ["Ethanol"], solute=MW, units="C, mg/mL").iloc[0]
    assert 32 / 3 < moved.x < 32 / 1.3
    assert moved.remark == "Measured at 40 °C only: its slope in T is assumed."


def test_an_unknown_solvent_is_kept_and_changes_no_estimate():
    found = xlsolub.screen([*TABLE, ["PEG 400", 25, 50]], solute=MW).set_index("solvent")
    assert found.mg_per_mL["PEG 400"] == pytest.approx(50)
    assert np.isnan(found.x["PEG 400"])
    assert found.x.drop("PEG 400").to_numpy() == pytest.approx(xlsolub.screen(TABLE, solute=MW).x, rel=1e-4)


def test_an_error_of_a_thousand_is_named():
    found = xlsolub.screen([*TABLE, ["1-Propanol", 25, 0.02]], ["1-Propanol"], solute=MW)
    assert "check the value" in found.remark[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": DRY[:3]}, "3 or more"),
        ({"data": TABLE}, "molar mass"),
        ({"data": DRY, "T": 25}, "was it in °C"),
        ({"data": DRY, "solvents": ["kerosene"]}, "not a built-in solvent"),
        ({"data": DRY, "solvents": 298.15}, "list of names"),
        ({"data": DRY, "objective": "aard"}, "does not apply to a screen"),
        ({"data": [*TABLE, ["DMF", 25, 2000]], "solute": MW}, "row 8.*too high"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(xlsolub.InputError, match=message):
        xlsolub.screen(**arguments)


def test_cooling_by_hand():
    routes = xlsolub.crystal_routes(COOLED, solute=MW, units="C").set_index("route")
    ethanol = routes.loc["Cool Ethanol"]
    assert (ethanol.T_start, ethanol.T_end, ethanol.remark) == (50, 10, "")
    assert ethanol.yield_percent == pytest.approx(80)
    assert ethanol.litres_per_kg == pytest.approx(1 / 0.785 / 0.16)
    assert 75 < ethanol.yield_low < 80 < ethanol.yield_high < 85
    assert ethanol.litres_low < ethanol.litres_per_kg < ethanol.litres_high
    cooling = routes[routes.antisolvent == ""]
    assert list(cooling.solvent) == ["Ethanol", "Toluene", "Heptane", "Water"]
    assert list(cooling.remark[2:]) == ["Too dilute to be practical.", "Nothing crystallises."]


def test_one_solvents_wider_range_is_not_the_default_for_all():
    routes = xlsolub.crystal_routes([*COOLED, ["Toluene", 90, 250]], solute=MW, units="C")
    assert set(routes.T_start[routes.antisolvent == ""]) == {50}


def test_cooling_stays_within_a_solvents_liquid_range_and_says_what_it_assumes():
    routes = xlsolub.crystal_routes(TABLE, 70, -10, MW, units="C").set_index("route")
    assert routes.T_start["Cool Acetone"] == pytest.approx(51.1)
    assert routes.T_end["Cool Water"] == 2
    assert "slope in T is assumed" in routes.remark["Cool Ethanol"]
    with pytest.raises(xlsolub.InputError, match="T_hot, 5 °C, must be above T_cold, 60 °C"):
        xlsolub.crystal_routes(TABLE, 5, 60, MW, units="C")


@pytest.mark.filterwarnings("ignore:This yield is rough")
def test_antisolvents_mix_and_yield_what_the_population_fit_says():
    pairs = xlsolub.crystal_routes(TABLE, solute=MW).query("antisolvent != '' and T_start == T_end")
    assert all(known_to_mix(find_solvent(one.solvent), find_solvent(one.antisolvent)) for one in pairs.itertuples())
    assert set(pairs.solvent[pairs.antisolvent == "Water"]) == {"Acetone", "Ethanol"}
    route = pairs.query("solvent == 'Acetone' and antisolvent == 'Water'").iloc[0]
    ends = xlsolub.screen(TABLE, ["Acetone", "Water"], solute=MW).x
    fit = xlsolub.fit([["f1", "x"], [1, ends[0]], [0, ends[1]]], solvents="acetone + water", basis="volume")
    assert route.yield_percent == pytest.approx(xlsolub.crystal_yield(fit, f1_start=1, f1_end=1 / (1 + route.volumes)))
    kg_per_litre = 0.185 / (1 - 185 / 1300)
    assert route.litres_per_kg == pytest.approx((1 + route.volumes) / (kg_per_litre * route.yield_percent / 100))


@pytest.mark.parametrize(("table", "Mw"), [([*TABLE, ["=1+1", 25, 5]], MW), (DRY, None), (DRY[:3], None)])
def test_the_report_tells_what_the_cells_do_and_reads_back(tmp_path, table, Mw):
    sets = read_screen(table, Mw=Mw)
    report = ScreenReport(sets, Mw, {}, None, "screen.csv")
    assert report.write(tmp_path / "screen.xlsx", ["Routes"])[0] == "Screen 2"
    book = openpyxl.load_workbook(tmp_path / "screen.xlsx")
    best = xlsolub.call("SOLUB_CRYSTAL_ROUTES", table, None, None, Mw)[1]
    assert [cell.value for cell in book["Routes 2"][4]][:2] == [best[0], pytest.approx(best[1])]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert f"Best route: {best[0]}" in "\n".join(report.lines())
    assert json.loads(json.dumps(report.as_json(), allow_nan=False))["routes"][0]["route"] == best[0]
    again = read_screen(tmp_path / "screen.xlsx")
    assert [one.solubility[0] for one in again] == pytest.approx([one.solubility[0] for one in sets])
