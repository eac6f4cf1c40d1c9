"""Extraction curves. The check values were calculated independently, and agree with a numerical bed balance."""

import json

import numpy as np
import openpyxl
import pytest

import xlsolub
from tests.benchmarks import kinetics as benchmark
from tests.support import needs_reference
from xlsolub import call, fit_kinetics
from xlsolub.cli import main
from xlsolub.design.kinetics import HALF_RUN_FACTOR, SCALE_UP_ERROR
from xlsolub.models import kinetics
from xlsolub.models.kinetics import KINETIC_MODELS

MINUTES = np.array([10.0, 20, 40, 60, 90, 120, 180, 240, 360, 480])
TRUE = {
    "sovova": (5.0, 0.4, 0.05, 0.008, 3.0), "esquivel": (5.0, 60.0), "martinez": (5.0, 0.02, 50.0),
    "two_lines": (0.05, 0.004, 75.0), "crank": (5.0, 4e-4),
}  # fmt: skip


def run(model="sovova", headers=("Time (min)", "Extract (g)"), time=1.0, extract=1.0):
    grams = KINETIC_MODELS[model].curve(MINUTES, *TRUE[model])
    return [list(headers), *np.c_[MINUTES * time, grams * extract].tolist()]


def test_check_values():
    found = kinetics.sovova(np.array([2.0, 6, 20, 60]), 0.05, 0.4, 0.004, 0.03)
    assert found == pytest.approx([0.0076017, 0.0220705, 0.0363666, 0.0457450], abs=6e-8)
    assert kinetics.martinez(np.array([100.0]), 1, 0.02, 50) == pytest.approx(0.632121, abs=1e-6)
    assert kinetics.crank(np.array([0.05]), 1, 1) == pytest.approx(0.606940, abs=1e-6)


@pytest.mark.parametrize("model", KINETIC_MODELS)
def test_curves_start_at_zero_and_rise_with_no_step(model):
    grams = KINETIC_MODELS[model].curve(np.linspace(0, 600, 60001), *TRUE[model])
    assert grams[0] == 0 and (np.diff(grams) >= 0).all() and np.diff(grams)[1000:].max() < 1e-3


@pytest.mark.parametrize("model", KINETIC_MODELS)
def test_a_fit_gives_back_its_constants(model):
    assert list(fit_kinetics(run(model), model).params.values()) == pytest.approx(TRUE[model], rel=0.01)


def test_a_batch_by_hand():
    """Esquível's curve reaches 80% at four times b, which is 4 h: 2.4 kg of CO2 through 0.1 kg, for 4 g."""
    fit = fit_kinetics(run("esquivel"), "esquivel", "100 g", "10 g/min")
    batch = fit.batch("80%", 50, 600)
    found = batch.time, batch.yield_percent, batch.co2_per_feed, batch.batch_time, batch.batch_co2, batch.batch_extract
    assert found == pytest.approx((240, 4, 24, 2, 1200, 2), rel=1e-3)
    assert "not tested on another vessel" in batch.note
    assert fit_kinetics(run(), feed=0.1, flow=0.6).apparent_solubility == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize(
    "table",
    [
        run(headers=("t/h", "Yield (%)"), time=1 / 60), run(headers=("Zeit [s]", "extract_mg"), time=60, extract=1e3),
        run(headers=("Extraction time, min", "Yield (g extract/100 g feed)")), [run()[0], *run()[:0:-1]],
        [["Feed (g)", 100], ["CO2 flow", "10 g/min"], [None, None], *run()],
        "\n".join(";".join(str(cell).replace(".", ",") for cell in row) for row in run()),
    ],
)  # fmt: skip
def test_units_order_and_layout_do_not_matter(table):
    expected, found = (fit_kinetics(one, feed="100 g", flow=0.6) for one in (run(), table))
    assert found.apparent_solubility == pytest.approx(expected.apparent_solubility, rel=1e-4)
    assert found.batch(0.8, 20).batch_co2 == pytest.approx(expected.batch(0.8, 20).batch_co2, rel=1e-4)


def test_the_cell_gives_pythons_answer():
    table = [[*row, *(("Feed (g)",) if n == 0 else (100,))] for n, row in enumerate(run())]
    found = dict(call("SOLUB_KINETICS", table, "flow=10 g/min; batch feed=20; recovery=0.8", "units=min"))
    expected = fit_kinetics(run(), feed=0.1, flow=0.6).batch(0.8, 20)
    assert found["Batch time (min)"] == pytest.approx(expected.time) and found["Laboratory feed (kg)"] == 0.1
    assert call("SOLUB_CHART", table, "kinetics")[0][:2] == ["Time (min)", "Extract (g)"]


def test_the_fit_command_reports_a_curve(tmp_path, capsys):
    (tmp_path / "run.csv").write_text("\n".join(",".join(map(str, row)) for row in run("esquivel")))
    command = ["fit", str(tmp_path / "run.csv"), "--model", "esquivel", "--options", "feed=100 g; recovery=0.8"]
    assert main([*command, "--json", "--out", str(tmp_path / "run.xlsx")]) == 0
    assert json.loads(capsys.readouterr().out)["time"] == pytest.approx(240, rel=1e-3)
    sheet = openpyxl.load_workbook(tmp_path / "run.xlsx").active
    assert {row[0]: row[1] for row in sheet.values}["Time to the recovery (min)"] == pytest.approx(240, rel=1e-3)


def test_no_time_is_given_far_beyond_the_run():
    batch = fit_kinetics(run("esquivel")[:6], "esquivel").batch(0.9)
    assert np.isnan(batch.time) and "only 75%" in batch.note


@pytest.mark.parametrize(
    ("table", "inputs", "cause"),
    [
        ([*run(), [600, "n.d."]], {}, r"row 12 \(cell B12\), the extract is 'n.d.'"),
        ([*run(), [600, 0.2]], {}, "falls with time in row 12"),
        (run()[:4], {}, "5 constants"),
        (run(headers=("T (K)", "y")), {}, "headers such as Time"),
        (run(headers=("CO2 (kg)", "Extract (g)")), {}, r"'CO2 \(kg\)' \(column A\) is an amount of CO2"),
        (run(headers=("S/F (kg/kg)", "Yield (%)")), {}, r"'S/F \(kg/kg\)' \(column A\) is an amount of CO2"),
        (run(headers=("Time (min)", "Recovery (%)")), {}, r"'Recovery \(%\)' \(column B\) does not say how much"),
        (run(headers=("Time (min)", "Stuff (g)")), {}, "the extract was not found in 'Stuff"),
        (run(headers=("Time (min)", "Yield (%)"), extract=0.01), {}, r"formatted as per cent.*Yield \(g/g\)"),
        ([*run(headers=("Time (min)", "Yield (%)")), [600, "5%"]], {}, "one format"),
        (run(headers=("Time (weeks)", "Extract (g)")), {}, "not a unit of time"),
        (run(headers=("Time (min)", "Extract (mL)")), {}, "not a unit of extract"),
        (run(), {"feed": "1 g"}, "more extract than feed"),
        ([["Feed (g)", 100], *run()], {"feed": 100}, "times the table's own"),
        ([["Feed", 100], *run()], {}, "has no unit"),
        (run(), {"model": "sovova94"}, "Did you mean sovova"),
    ],
)
def test_bad_input_names_its_cause(table, inputs, cause):
    with pytest.raises(xlsolub.InputError, match=cause):
        fit_kinetics(table, **inputs)


@needs_reference
def test_measured_curves():
    assert np.median([fit_kinetics(benchmark.cells(one)).aard for one in benchmark.runs()]) <= 1.5
    errors = list(benchmark.scale_up_errors())
    assert (round(np.median(errors)), round(max(errors))) == SCALE_UP_ERROR
    factors = list(benchmark.half_run_factors())
    assert (np.median(factors), max(factors)) == pytest.approx(HALF_RUN_FACTOR, abs=0.06)
    assert max(benchmark.half_run_factors(within_half=True)) < 1.05


@pytest.mark.parametrize(
    ("header", "number_format", "stored"),
    [
        ("Yield (%)", "0.00%", 0.01), ("Yield (%)", "0.0%", 0.01), ("Yield", "0%", 0.01), ("Yield (g/g)", "0%", 0.01),
        ("Yield (%)", '0.00"%"', 1), ("Yield (%)", "General", 1),
    ],
)  # fmt: skip
def test_a_file_is_read_as_its_cells_are_shown(tmp_path, capsys, header, number_format, stored):
    """A tenth of Esquível's curve ends at 0.5% of the feed, so no size of number tells the formats apart."""
    book = openpyxl.Workbook()
    for row in run("esquivel", ("Time (min)", header), extract=0.1 * stored):
        book.active.append(row)
    for cell in book.active["B"][1:]:
        cell.number_format = number_format
    book.save(path := tmp_path / "run.xlsx")
    fit = fit_kinetics(path, "esquivel")
    assert fit.yield_of(fit.extractable) == pytest.approx(0.005, rel=1e-3)
    assert main(["read", str(path)]) == 0
    assert "an extraction curve of 10 points" in capsys.readouterr().out


def test_a_target_yield_needs_no_plateau():
    """Esquível's curve reaches 3 g of 5 at 1.5 times b, which is 90 min."""
    fit = fit_kinetics(run("esquivel"), "esquivel", "100 g", "10 g/min")
    batch = fit.batch(target_yield="3 wt%", batch_feed=50)
    assert (batch.time, batch.batch_time, batch.batch_extract) == pytest.approx((90, 1.5, 1.5), rel=1e-3)
    assert "when the run was stopped" not in batch.note
    assert "levels off at 5% of the feed" in fit.batch(0.8).note and "when the run was stopped" in fit.batch(0.8).note
    for given, why in (({"recovery": 0.9, "target_yield": 0.03}, "Keep one"), ({"target_yield": 0.06}, "only 4.71%")):
        with pytest.raises(xlsolub.InputError, match=why):
            fit.batch(**given)
