"""Reports, recalculated from nothing by formualizer and by LibreOffice."""

import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import xlsolub
from tests.libreoffice import needs_libreoffice, recalculate
from tests.models.test_liquid import one_solvent, ternary_frame
from tests.support import DYE_MW, calculate, cosolvent_frame, dye_frame, liquid_frame
from xlsolub.fitting.problem import make_problem
from xlsolub.reports.analysis import analyse
from xlsolub.reports.report import write_report

CASES = {
    "co2": lambda: dye_frame(noise=0.05),
    "three isotherms": lambda: dye_frame((308, 318, 328), (100, 130, 170, 220, 280), noise=0.1),
    "one isotherm": lambda: dye_frame((318,), noise=0.05),
    "cosolvent": lambda: cosolvent_frame(noise=0.05),
    "two solvents": lambda: liquid_frame(noise=0.03),
    "three solvents": ternary_frame,
    "one solvent": lambda: one_solvent(lambda T: np.exp(4 - 2500 / T + 0.01 * np.sin(T))),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder, made = tmp_path_factory.mktemp("reports"), {}
    for name, data in CASES.items():
        analysis = analyse(make_problem(data(), {"Mw": DYE_MW, "Tm": 450}))
        write_report(folder / f"{name}.xlsx", analysis)
        made[name] = folder / f"{name}.xlsx", analysis
    return made


def edited(path, target, changes=()):
    """A copy with some cells typed over and, as openpyxl saves it, no cached value."""
    book = openpyxl.load_workbook(path)
    for (sheet, label), value in dict(changes).items():
        next(row for row in book[sheet].iter_rows() if row[0].value == label)[1].value = value
    book.save(target)
    return target


def formula_cells(path):
    """(sheet, row, column, cached value) of every formula."""
    cached = openpyxl.load_workbook(path, data_only=True)
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row)
    return [
        (c.parent.title, c.row, c.column, cached[c.parent.title][c.coordinate].value)
        for c in cells
        if c.data_type == "f"
    ]


def near(cached, tolerance, sheet):
    """Deviations in per cent, on the other sheets, are differences and may be all but zero."""
    slack = 100 * tolerance if sheet in ("Summary", "Data") else 0
    return cached if isinstance(cached, str) else pytest.approx(cached, rel=tolerance, abs=slack)


def beside(engine, sheet, label):
    row = next(row for row in range(1, 60) if engine.get_value(sheet, row, 1) == label)
    return engine.get_value(sheet, row, 2)


@pytest.mark.parametrize("name", CASES)
def test_plain_formulas_agree_with_python_for_every_model(name, reports, tmp_path):
    path, analysis = reports[name]
    engine = calculate(edited(path, tmp_path / "bare.xlsx"))
    for sheet, row, column, cached in formula_cells(path):
        assert engine.get_value(sheet, row, column) == near(cached, 1e-9, sheet)
    rows = list(openpyxl.load_workbook(path)["All models"].values)
    header = next(number for number, row in enumerate(rows, start=1) if analysis.equation.model in row)
    for entry in (entry for entry in analysis.ranking if entry.fit):
        column = rows[header - 1].index(entry.model.id) + 1
        assert str(rows[header][column - 1]).startswith("=") == (entry.model.family != "eos")
        values = [engine.get_value("All models", header + 1 + i, column) for i in range(entry.fit.n_points)]
        assert values == pytest.approx(entry.fit.calculated, rel=1e-9, abs=0), entry.model.id


@needs_libreoffice
def test_libreoffice_gives_the_cached_values(reports, tmp_path):
    paths = [path for path, _ in reports.values()]
    for path, again in zip(paths, recalculate(paths, tmp_path), strict=True):
        book = openpyxl.load_workbook(again, data_only=True)
        for sheet, row, column, cached in formula_cells(path):
            assert book[sheet].cell(row, column).value == near(cached, 1e-9, sheet)


def test_changing_a_constant_changes_the_summary(reports, tmp_path):
    path, analysis = reports["co2"]
    name, value = next(iter(analysis.equation.params.items()))
    engine = calculate(edited(path, tmp_path / "changed.xlsx", {("Constants", name): value * 1.001}))
    params = analysis.equation.params | {name: value * 1.001}
    expected = xlsolub.score(analysis.problem.data, analysis.equation.model, params, DYE_MW).aard
    assert beside(engine, "Summary", "Average deviation, AARD (%)") == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", [name for name in CASES if name != "three solvents"])
def test_the_calculator_is_within_one_per_cent_and_knows_its_range(name, reports, tmp_path):
    path, analysis = reports[name]
    fit, generator = analysis.predictor, np.random.default_rng(0)
    engine = calculate(edited(path, tmp_path / "bare.xlsx"))
    labels = {engine.get_value("Calculator", row, 1): row for row in range(1, 20)}
    starts = {"T": "T (K)", "P": "P (bar)", "x_cosolvent": "Cosolvent", "f1": "f1"}
    rows = {key: row for key, start in starts.items() for label, row in labels.items() if str(label).startswith(start)}

    def typed(state):
        for key, value in state.items():
            engine.set_value("Calculator", rows[key], 2, value)
        engine.evaluate_all()
        return [engine.get_value("Calculator", labels["95% low"] + offset, 2) for offset in range(-1, 3)]

    states = [{key: generator.uniform(*fit.range[key]) for key in rows} for _ in range(100)]
    for state in states:
        if fit.flags(**state) != [""]:
            assert typed(state)[0] == "outside the data"
            continue
        y, low, high, grams = typed(state)
        assert [y, low, high] == pytest.approx([fit.predict(**state), *fit.interval(**state)], rel=0.01)
        if "P" in state:
            converted = xlsolub.call("SOLUB_CONVERT", y, "y", "g/L", DYE_MW, state["T"], state["P"])
            assert [[grams]] == [[pytest.approx(converted[0][0], rel=0.01)]]
    assert typed(states[0] | {"T": fit.range["T"][1] + 2})[:3] == ["outside the data"] * 3
    assert typed(states[0] | {"T": "hot"})[0] == "no answer"


@pytest.mark.parametrize("name", CASES)
def test_a_report_reads_back_as_its_points(name, reports):
    path, analysis = reports[name]
    data, again = analysis.problem.data, xlsolub.read(path)
    assert (again.Mw, again.unit) == (DYE_MW, data.unit)
    for column, values in data.columns.items():
        assert again.columns[column] == pytest.approx(values, rel=1e-14, abs=1e-15 * (column in ("f2", "f3")))


def test_charts_are_native_and_the_method_is_recorded(reports):
    path, _ = reports["co2"]
    with zipfile.ZipFile(path) as package:
        assert sum(name.startswith("xl/charts/chart") for name in package.namelist()) == 5
    text = " ".join(str(cell) for row in openpyxl.load_workbook(path).worksheets[0].values for cell in row)
    assert all(word in text for word in (xlsolub.__version__, "least squares", "CoolProp", "308 to 338 K"))


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "@cmd", "<r>x</r>", "http://example.org", "{=A1}"])
def test_a_users_text_stays_text(text, tmp_path):
    data = replace(xlsolub.read(liquid_frame()), name=text, notes=[text], citation=text, solvents=(text, text))
    write_report(tmp_path / "report.xlsx", analyse(make_problem(data)))
    cells = [c for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet.iter_rows() for c in row]
    holding = [cell for cell in cells if text in str(cell.value)]
    assert len(holding) >= 3
    assert all(cell.data_type == "s" and cell.hyperlink is None for cell in holding)


def test_an_undetermined_model_is_flagged_and_does_not_drive_the_calculator():
    analysis = analyse(make_problem(CASES["three isotherms"]()), "belghait")
    assert (analysis.equation.model, analysis.predictor.model) == ("belghait", "blend")
    assert "determine only 7" in analysis.warnings[0]


def test_sheet_names_keep_clear_of_a_users(reports, tmp_path):
    names = write_report(tmp_path / "again.xlsx", reports["two solvents"][1], taken=["data", "Summary 2"])
    assert all(name.endswith(" 3") for name in names)
