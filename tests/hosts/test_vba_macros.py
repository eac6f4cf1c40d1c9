"""The ribbon's macros, run against the real Python side."""

import tempfile

import openpyxl
import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import error

from tests.hosts.samples import CO2, COSOLVENT, LIQUID, SCREEN
from tests.hosts.vba import CANCEL
from xlsolub import InputError
from xlsolub.cli import main
from xlsolub.reports.templates import write_template

QUICK = "models=chrastil+mst"
EOS_SOLUTE = "Mw=473.62; Tc=900; Pc=15; omega=0.9; Vs=350"


@pytest.fixture(autouse=True)
def no_file_is_left_behind(tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield
    assert not list(scratch.iterdir())


def select(excel, address, rows=CO2):
    excel.paste("C7", rows)
    excel.range(address).vba_get("Select")


def settings(excel):
    return [excel.app.evaluate(f"Application.{name}") for name in ("ScreenUpdating", "DisplayAlerts", "StatusBar")]


def texts(book):
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


def test_fit_selection_adds_the_command_lines_report_and_leaves_the_data_alone(excel, tmp_path):
    select(excel, "D9")
    before = excel.sheet.rows()
    assert excel.click("XlsolubFitSelection", "473.62", "models=linear") == []
    assert excel.sheet.rows() == before
    assert excel.app.workbooks() == [excel.book]
    assert excel.book.active_sheet.name == "Summary"
    assert ("fit", "xlsolub: fitting C7:E27...") in excel.server.calls
    assert settings(excel) == [True, True, False]

    source = openpyxl.Workbook()
    source.active.title = "Sheet1"
    for row in [[]] * 6 + [[None, None, *row] for row in CO2]:
        source.active.append(row)
    source.save(tmp_path / "data.xlsx")
    flags = ["--solute", "473.62", "--options", "models=linear", "--out", str(tmp_path / "r.xlsx")]
    assert main(["fit", str(tmp_path / "data.xlsx"), *flags]) == 0
    report = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert excel.sheet_names == ["Sheet1", *report.sheetnames]
    assert [len(sheet._charts) for sheet in excel.opened] == [len(sheet._charts) for sheet in report]
    assert any(sheet._charts for sheet in report)
    for name in ("Ranking", "Constants"):
        assert list(excel.opened[name].values) == list(report[name].values)


def test_a_second_fit_gets_fresh_names_and_is_offered_the_last_answers(excel):
    select(excel, "C7:E27")
    excel.click("XlsolubFitSelection", "", QUICK)
    first = excel.sheet_names[1:]
    excel.sheet.sheet.Activate()
    assert excel.click("XlsolubFitSelection") == []
    # Excel puts a copy after the last visible sheet, and so before the first report's hidden ones.
    hidden = [name for name in first if excel.opened[f"{name} 2"].sheet_state == "hidden"]
    shown = [name for name in first if name not in hidden]
    assert excel.sheet_names == ["Sheet1", *shown, *(f"{name} 2" for name in first), *hidden]
    assert "gordillo" not in texts(excel.opened)


@pytest.mark.parametrize(
    ("rows", "solute", "model"),
    [(CO2, EOS_SOLUTE, "PR_vdW2"), (COSOLVENT, "", "mst_cosolvent"), (LIQUID, "", "jouyban_acree_vant_hoff")],
)
def test_fit_one_model_serves_each_kind_of_data(excel, rows, solute, model):
    select(excel, "C8", rows)
    assert excel.click("XlsolubFitOneModel", solute, f"models={model}", model) == []
    assert model.lower() in texts([excel.opened["Summary"], excel.opened["Ranking"]])


@pytest.mark.parametrize(
    ("rows", "model", "title", "words"),
    [
        (CO2[:2], None, "Summary", "1 point"),
        (SCREEN, None, "Screen", "acetone"),
        (CO2, "ln(y) = a + b*ln(rho) + c/T", "Equation", "b*ln(rho)"),
    ],
    ids=["one point", "a screen", "an own equation"],
)
def test_the_macro_reports_whatever_the_command_does_and_keeps_hidden_sheets_hidden(excel, rows, model, title, words):
    select(excel, "C8", rows)
    asked = ("XlsolubFitOneModel", "", QUICK, model) if model else ("XlsolubFitSelection", "", "")
    assert excel.click(*asked) == []
    assert words in texts([excel.opened[title]])
    hidden = [sheet.name for sheet in excel.book.sheets_ if not sheet.vba_get("Visible")]
    assert hidden == [sheet.title for sheet in excel.opened if sheet.sheet_state == "hidden"]


@pytest.mark.parametrize("bad", ["twelve", "=NA()", -5.0])
def test_bad_data_get_one_message_that_names_the_cell(excel, bad):
    select(excel, "C7:E27")
    excel.sheet.set_value("D12", bad)
    (message,) = excel.click("XlsolubFitSelection", "", "")
    assert "D12" in message
    assert excel.sheet_names == ["Sheet1"]
    assert settings(excel) == [True, True, False]


@pytest.mark.parametrize(
    ("address", "answers", "words"),
    [
        ("K1", ("", "", "mst"), "selection is empty"),
        ("C7:E9,C12:E20", ("", "", "mst"), "several pieces"),
        ("C7", ("", "", "chrastill"), "Did you mean chrastil?"),
        ("C7", ("", "", " "), "No model was named"),
        ("C7", ("Mw=heavy", "", "mst"), "heavy"),
        ("C7", ("", "objective=least", "mst"), "objective"),
    ],
)
def test_other_mistakes_are_explained(excel, address, answers, words):
    select(excel, address)
    (message,) = excel.click("XlsolubFitOneModel", *answers)
    assert words in message
    assert excel.sheet_names == ["Sheet1"]


def test_cancel_does_nothing(excel):
    select(excel, "C7")
    assert excel.click("XlsolubFitSelection", "", CANCEL) == []
    assert [name for name, _ in excel.server.calls] == ["fit_questions"]
    assert settings(excel) == [True, True, False]


def test_settings_come_back_when_excel_or_python_fails(excel, monkeypatch):
    def refuse(*_):
        raise error(1004, "Copy method of Sheets class failed")

    monkeypatch.setattr(_model.Sheets._vba_members["copy"], "getter", refuse)
    select(excel, "C7")
    excel.app.application.vba_set("StatusBar", "Another macro's text")
    assert excel.click("XlsolubFitSelection", "", QUICK)[0].endswith("its own. Copy method of Sheets class failed")
    assert settings(excel) == [True, True, "Another macro's text"]
    excel.server.failures_to_come = 2
    assert "xlsolub doctor" in excel.click("XlsolubCheckInstallation")[0]
    assert settings(excel) == [True, True, "Another macro's text"]


@pytest.mark.parametrize("name", ["data.CSV", "old.xls", "protected.xlsx", "Compatible1"])
def test_a_workbook_that_cannot_take_sheets_gets_a_separate_report(excel, name, monkeypatch):
    if name == "Compatible1":
        monkeypatch.setitem(
            _model.Worksheet._vba_members,
            "rows",
            MemberSpec("Rows", "method", lambda sheet: sheet.Range("A1:A65536").Rows()),
        )
    select(excel, "C7")
    excel.book.name = name
    if name.startswith("protected"):
        excel.book.vba_get("Protect", named={"Structure": True})
    assert "in a new workbook" in excel.click("XlsolubFitSelection", "", QUICK)[0]
    assert excel.sheet_names == ["Sheet1"]
    assert excel.app.sheet(1).name == "Summary"


def test_new_from_template_opens_the_template_as_a_workbook_of_its_own(excel, tmp_path):
    assert excel.click("XlsolubNewFromTemplate", tag="orouj") == []
    write_template("orouj", tmp_path / "orouj.xlsx")
    assert [sheet.name for sheet in excel.app.sheets()] == openpyxl.load_workbook(tmp_path / "orouj.xlsx").sheetnames
    assert excel.sheet_names == ["Sheet1"]
    assert "There is no template" in excel.click("XlsolubNewFromTemplate", tag="../other")[0]


def test_repair_links_changes_only_other_copies_of_the_add_in(excel):
    assert "no links" in excel.click("XlsolubRepairLinks")[0]
    ours = excel.app.evaluate("ThisWorkbook.FullName")
    stale = [r"C:\Users\other\XLSTART\XLSOLUB.XLAM", "https://example.org/Add%20ins/xlsolub%20(1).xlam"]
    excel.links = [r"C:\xlsolub\data.xlsx", stale[0], r"C:\CoolProp.xlam", r"C:\xlsolubility.xlam", stale[1], ours]
    assert "2 links" in excel.click("XlsolubRepairLinks")[0]
    assert excel.changed_links == [(link, ours) for link in stale]
    assert excel.recalculations == 1


@pytest.mark.parametrize("hidden", [0, 2])
def test_charts_that_stay_behind_are_pointed_at_the_copies(excel, hidden):
    for number in range(hidden):
        excel.book.add_sheet(f"Working {number}").vba_set("Visible", False)
    select(excel, "C7")
    excel.charts_follow = False
    assert excel.click("XlsolubFitSelection", "", QUICK) == []
    formulas = [one.formula for chart in excel.charts["Summary"] for one in chart.series]
    assert formulas
    assert not any("[" in formula for formula in formulas)


@pytest.mark.parametrize(("bound", "replaced", "told"), [(True, False, 0), (False, True, 0), (None, True, 1)])
def test_formulas_that_do_not_reach_the_add_in_are_parsed_again(excel, bound, replaced, told):
    """False stands for formulas that bind when parsed again, and None for those that never do."""
    excel.bound = bound
    excel.formula("B2", '=IFERROR(SOLUB_CO2_DENSITY(320,200),"")')
    (message,) = excel.click("XlsolubRepairLinks")
    assert [given[:2] for given in excel.replaced] == [("SOLUB_", "SOLUB_")] * replaced
    assert message.count("Ctrl+Alt+Shift+F9") == told
    assert excel.matches_case is False


def self_test(excel):
    """The verdict, and the outcome of each check that fails."""
    assert excel.click("XlsolubCheckInstallation") == []
    assert excel.app.workbook.active_sheet.name == "Self-test"
    for sheet in excel.app.workbook.sheets_[:2]:  # Excel calculates on loading; the interpreter trusts stored values
        for cell in sheet.cells_.values():
            cell.stale = bool(cell.formula)
    sheet = excel.app.sheet(1)
    return sheet.value("A3"), [row[2] for row in sheet.rows() if row[1] == "FAIL"]


def test_check_installation_passes_through_the_wrappers_and_leaves_a_report(excel):
    assert self_test(excel) == ("All checks pass.", [])
    assert {"Summary", "Ranking"} < {sheet.name for sheet in excel.app.sheets()}
    assert excel.sheet_names == ["Sheet1"]
    assert len(excel.app.workbooks()) == 2
    assert len(excel.described) > 90


def test_check_installation_tells_of_each_step_that_fails(excel, monkeypatch):
    def refuse(*_):
        raise error(1004, "Copy method of Sheets class failed")

    def no_template(*_):
        raise InputError("No template.")

    monkeypatch.setattr(_model.Sheets._vba_members["copy"], "getter", refuse)
    monkeypatch.setattr("xlsolub.reports.templates.write_template", no_template)
    excel.refuses_help = lambda _: True
    verdict, outcomes = self_test(excel)
    assert verdict.startswith("FAIL: 4 of")
    assert [text[:11] for text in outcomes] == ["No template", "Excel could", "No chart ar", "Excel refus"]
