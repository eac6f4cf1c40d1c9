import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import xlsolub
from tests.support import ROOT, dye_frame, liquid_frame
from xlsolub.cli import main
from xlsolub.reports.report import summary


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "mesures à 35 °C.csv"
    dye_frame(noise=0.05).to_csv(path, index=False)
    return path


def run(*arguments, **environment):
    command = [sys.executable, "-m", "xlsolub", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, cwd=ROOT, env=os.environ | environment)


def test_json_stands_alone_on_standard_output(table):
    done = run("fit", table, "--model", "MST", "--json")
    assert json.loads(done.stdout)["params"] == pytest.approx(xlsolub.fit(table, "mst").params)


def test_a_console_in_cp1252_copes_with_greek_letters():
    done = run("fit", "--example", "--model", "srk_hv_const", PYTHONIOENCODING="cp1252")
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"computed, not measured" in done.stdout


def test_liquid_data_are_recognised(tmp_path, capsys):
    liquid_frame(noise=0.02).to_csv(tmp_path / "liquid.csv", index=False)
    assert main(["fit", str(tmp_path / "liquid.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["model"] == xlsolub.rank(tmp_path / "liquid.csv").model[0]


def test_bad_input_names_the_row_and_leaves_no_report(table, capsys):
    lines = table.read_text().splitlines()
    lines[4] = "308,twenty,1e-6"
    table.write_text("\n".join(lines))
    assert main(["fit", str(table), "--out", str(table.with_suffix(".xlsx"))]) == 2
    message = capsys.readouterr().err
    assert "row 5" in message.lower()
    assert "twenty" in message
    assert list(table.parent.iterdir()) == [table]


def test_the_input_is_never_written_to(tmp_path, capsys):
    path = tmp_path / "data.xlsx"
    dye_frame().to_excel(path, index=False)
    before = path.read_bytes()
    assert main(["fit", str(path), "--out", str(tmp_path / "." / "data.xlsx")]) == 2
    assert "never written to" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_failure_while_writing_keeps_the_earlier_report(table, monkeypatch):
    report = table.with_suffix(".xlsx")
    report.write_bytes(b"earlier")
    monkeypatch.setattr(summary, "write_summary", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        main(["fit", str(table), "--out", str(report), "--overwrite"])
    assert (report.read_bytes(), len(list(table.parent.iterdir()))) == (b"earlier", 2)


def test_a_report_that_is_locked_in_excel_is_explained(table, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError(13, "in use")

    monkeypatch.setattr(Path, "replace", locked)
    assert main(["fit", str(table), "--out", str(table.with_suffix(".xlsx"))]) == 2
    assert "open in Excel" in capsys.readouterr().err
    assert list(table.parent.iterdir()) == [table]


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ([], "Give a file"),
        (["missing.csv"], "missing.csv"),
        (["--example", "--model", "chrastill"], "Did you mean chrastil"),
        (["--example", "--model", "jouyban_acree"], "liquid solvents"),
        (["--example", "--options", "weigted=yes"], "Did you mean weighted"),
        (["--example", "--units", "furlongs"], "not a known unit"),
        (["--example", "--out", "report.csv"], ".xlsx"),
        (["--example", "--out", "no/such/folder.xlsx"], "does not exist"),
    ],
)
def test_bad_arguments(arguments, why, capsys):
    assert main(["fit", *arguments]) == 2
    assert why in capsys.readouterr().err


def test_a_likely_slip_in_a_unit_is_a_warning():
    frame = dye_frame(noise=0.05).rename(columns={"P (bar)": "P (MPa)"})
    assert "unusually high" in xlsolub.fit(frame).warnings[0]
    fit = xlsolub.fit(dye_frame(noise=0.05), "pr_vdw2", "Mw=206; Tc=750; Pc=2.33; omega=0.8")
    assert any("may be in MPa" in warning for warning in fit.warnings)


def test_batch_names_an_outlier(tmp_path, capsys):
    frame = dye_frame(noise=0.05)
    frame.loc[7, "y"] *= 10
    frame.to_csv(tmp_path / "slip.csv", index=False)
    assert main(["batch", str(tmp_path / "slip.csv"), "--out", str(tmp_path / "out.xlsx")]) == 0
    assert "row 9" in capsys.readouterr().out
    assert "row 9" in str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["AARD"].values))


def test_units_change_the_summary_and_not_the_json(table, capsys):
    flags = ["fit", str(table), "--solute", "473.62", "--options", "models=mst", "--units", "C, MPa, g/kg"]
    assert main(flags) == 0
    assert "34.85 to 64.85 °C and 12 to 28 MPa" in capsys.readouterr().out
    assert main([*flags, "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["range"]["P"], document["unit"]) == ([120, 280], "mole fraction")


def test_one_point_has_every_json_key_and_no_equation(table, tmp_path, capsys):
    dye_frame((318,), (200,)).to_csv(tmp_path / "one.csv", index=False)
    documents = []
    for path in (table, tmp_path / "one.csv"):
        assert main(["fit", str(path), "--json"]) == 0
        documents.append(json.loads(capsys.readouterr().out))
    assert list(documents[0]) == list(documents[1])
    assert [documents[1][key] for key in ("model", "params", "predictor")] == [None, {}, "population"]


def test_a_screen_of_solvents_is_reported(tmp_path, capsys):
    rows = ["Solvent,T (°C),Solubility (mg/mL)", "Ethanol,25,32", "Acetone,25,85", "Toluene,25,2.1", "Water,25,0.4"]
    (tmp_path / "screen.csv").write_text("\n".join(rows), encoding="utf-8")
    assert main(["fit", str(tmp_path / "screen.csv"), "--solute", "250", "--out", str(tmp_path / "out.xlsx")]) == 0
    assert "Solvent screen" in capsys.readouterr().out
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[0] == "Screen"
