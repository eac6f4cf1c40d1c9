"""Reports, recalculated from nothing by formualizer and by LibreOffice, and read back."""

import zipfile
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

import xlsolub
from tests.libreoffice import needs_libreoffice, recalculate
from tests.openxml import assert_valid
from tests.reports.report.support import CASES, Form, edited, text_of
from tests.support import DYE_MW, calculate, dye_frame, liquid_frame
from xlsolub.reports.correlation_sheets import SHEETS
from xlsolub.reports.reporting import make_report


@cache
def formula_cells(path):
    """(sheet, row, column, cached value) of every formula."""
    cached = openpyxl.load_workbook(path, data_only=True)
    cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row)
    return [
        (c.parent.title, c.row, c.column, cached[c.parent.title][c.coordinate].value)
        for c in cells
        if c.data_type == "f"
    ]


def near(cached, path, sheet, row, column):
    """Deviations in per cent are differences, and may be all but zero."""
    if isinstance(cached, str):
        return cached
    return pytest.approx(cached, rel=1e-9, abs=1e-7 if (sheet, column) in deviation_columns(path) else 1e-300)


@cache
def deviation_columns(path):
    cells = (
        cell
        for sheet in openpyxl.load_workbook(path, read_only=True)
        for row in sheet.iter_rows(max_row=8)
        for cell in row
    )
    return {("Equation", 2)} | {(c.parent.title, c.column) for c in cells if str(c.value).startswith("Deviation")}


@pytest.mark.parametrize("name", CASES)
def test_plain_formulas_agree_with_python_for_every_model(name, reports, tmp_path):
    path, analysis = reports(name)
    engine = calculate(edited(path, tmp_path / "bare.xlsx"))
    for *place, cached in formula_cells(path):
        assert engine.get_value(*place) == near(cached, path, *place), place
    book = openpyxl.load_workbook(path)
    assert not any("SOLUB_" in str(book[s].cell(row, column).value) for s, row, column, _ in formula_cells(path))
    rows = list(book["All models"].values) if analysis.equation else []
    for entry in (entry for entry in analysis.ranking if entry.fit):
        header = next(number for number, row in enumerate(rows, start=1) if entry.model.id in row)
        column = rows[header - 1].index(entry.model.id) + 1
        assert str(rows[header][column - 1]).startswith("=") == (entry.model.family != "eos")
        values = [engine.get_value("All models", header + 1 + i, column) for i in range(entry.fit.n_points)]
        assert values == pytest.approx(entry.fit.calculated, rel=1e-9, abs=0), entry.model.id


@needs_libreoffice
def test_libreoffice_gives_the_cached_values(reports, tmp_path):
    paths = [reports(name)[0] for name in ("by mass", "one point", "two solvents")]
    for path, again in zip(paths, recalculate(paths, tmp_path), strict=True):
        book = openpyxl.load_workbook(again, data_only=True)
        for sheet, row, column, cached in formula_cells(path):
            assert book[sheet].cell(row, column).value == near(cached, path, sheet, row, column)


@pytest.mark.parametrize("name", ["laboratories", "one point"])
def test_the_file_is_valid(name, reports):
    assert_valid(reports(name)[0])


def test_changing_a_constant_changes_the_deviation(reports, tmp_path):
    path, analysis = reports("by mass")
    name, value = next(iter(analysis.equation.params.items()))
    form = Form(edited(path, tmp_path / "changed.xlsx", {("Constants", name): value * 1.001}), "Equation")
    params = analysis.equation.params | {name: value * 1.001}
    expected = xlsolub.score(analysis.problem.data, analysis.equation.model, params, DYE_MW).aard
    assert form["Average deviation, AARD (%)"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", CASES)
def test_a_report_reads_back_as_its_points(name, reports):
    path, analysis = reports(name)
    data, again = analysis.problem.data, xlsolub.read(path)
    assert (again.Mw, again.unit, again.sources) == (analysis.problem.solute.Mw, data.unit, data.sources)
    assert (again.solvents, again.basis, again.cosolvent) == (data.solvents, data.basis, data.cosolvent)
    for column, values in data.columns.items():
        assert again.columns[column] == pytest.approx(values, rel=1e-13, abs=1e-15 * (column in ("f2", "f3")))
    if data.excluded:
        assert again.excluded.solubility == pytest.approx(data.excluded.solubility, rel=1e-13, abs=0)


@pytest.mark.parametrize("name", CASES)
def test_each_sheet_that_shows_is_one_portrait_page_and_there_are_at_most_six(name, reports):
    shown = [sheet for sheet in openpyxl.load_workbook(reports(name)[0]) if sheet.sheet_state == "visible"]
    assert shown[0].title == "Summary"
    assert {sheet.page_setup.orientation for sheet in shown} <= {None, "portrait"}
    # A paper's tables, for liquids, come after them and are as long as the data.
    shown = [sheet for sheet in shown if sheet.title not in (*SHEETS, "Ternary diagram")]
    assert len(shown) <= 6
    for sheet in shown:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight in (None, 1), sheet.title


def test_left_out_points_are_listed_and_hollow_and_sources_are_told_apart(reports):
    path, _ = reports("laboratories")
    summary = text_of(path, "Summary")
    assert all(words in summary for words in ("from 2 sources", "row 9", "● South; ■ North", "Hollow"))
    with zipfile.ZipFile(path) as package:
        chart = package.read("xl/charts/chart1.xml").decode()
    assert all(mark in chart for mark in ('val="circle"', 'val="square"', '<c:size val="8"/><c:spPr><a:noFill/>'))


def test_the_equation_is_exported_as_text_that_runs(reports):
    path, analysis = reports("by mass")
    lines = [cell.value or "" for cell in openpyxl.load_workbook(path)["Equation"]["A"] if cell.data_type != "f"]
    code = {}
    exec("\n".join(lines[lines.index("Export: Python") + 1 : lines.index("Export: MATLAB")]), code)
    function, states = code["solubility"], analysis.problem.points.states
    arguments = {name: states[name][3] for name in function.__code__.co_varnames[: function.__code__.co_argcount]}
    assert function(**arguments) == pytest.approx(analysis.equation.solubility_at(states)[3], rel=1e-9)
    assert lines[lines.index("Export: Excel") + 1].startswith("=")


def test_for_an_equation_of_state_programs_get_the_best_formula(tmp_path):
    make_report(dye_frame(noise=0.05), DYE_MW, {"models": "chrastil"}, "pr_hv_const").write(tmp_path / "eos.xlsx")
    text = text_of(tmp_path / "eos.xlsx", "Equation")
    assert all(words in text for words in ("solved by iteration", "Export: Python, of Chrastil", "Export: LaTeX\n"))


@pytest.mark.parametrize("text", ["=1+1", "+SUM(A1)", "@cmd", "<r>x</r>", "http://example.org", "{=A1}", "Data!A1"])
def test_a_users_text_stays_text(text, tmp_path):
    data = xlsolub.read(liquid_frame())
    data = replace(data, name=text, notes=[text], citation=text, solvents=(text, text), sources=(text,) * len(data))
    make_report(data, model="jouyban_acree", label=text).write(tmp_path / "report.xlsx")
    cells = [c for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet.iter_rows() for c in row]
    holding = [cell for cell in cells if text in str(cell.value)]
    assert len(holding) >= 3
    assert all(cell.data_type == "s" and cell.hyperlink is None for cell in holding)
    with zipfile.ZipFile(tmp_path / "report.xlsx") as package:
        assert b"<c:f>f1" not in package.read("xl/charts/chart1.xml")


def test_sheet_names_keep_clear_of_a_users(tmp_path):
    path = tmp_path / "again.xlsx"
    names = make_report(dye_frame(noise=0.05), DYE_MW, {"models": "mst"}).write(path, taken=["data", "Summary 2"])
    assert all(name.endswith(" 3") for name in names)
    assert Form(path, "Plant 3")["CO2 flow"] > 0
