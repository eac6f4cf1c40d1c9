"""xlsolub batch on computed data. Expected figures come from single fits, and from arithmetic on them."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import ttest_rel

import xlsolub
from tests.openxml import assert_valid
from tests.support import dye_frame
from xlsolub.cli import main

MODELS = ["chrastil", "bartle", "sparks"]
NAMES = ["Chrastil", "Bartle", "Sparks"]
SOLUTES = {
    "Dye A": dye_frame(noise=0.05, seed=1),
    "=Dye B": dye_frame(pressures=(130, 170, 210, 250), noise=0.1, seed=2),
}


def rows_of(book, sheet):
    return {row[0]: row[1:] for row in book[sheet].values}


@pytest.fixture
def table(tmp_path):
    bad = dye_frame().astype(object)
    bad.iloc[2, 1] = "#N/A"
    frames = {**SOLUTES, "Bad": bad, "Short": dye_frame().head(2)}
    rows = pd.concat(frame.assign(Solute=name, Mw=473.62) for name, frame in frames.items())
    rows.to_csv(tmp_path / "a.csv", index=False)
    return tmp_path / "a.csv"


@pytest.mark.parametrize("objective", ["log", "aard"])
def test_the_workbook_agrees_with_single_fits(table, tmp_path, objective, capsys):
    out = tmp_path / "out.xlsx"
    flags = ["--out", str(out), "--models", ",".join(MODELS), "--objective", objective]
    assert main(["batch", str(table), str(tmp_path / "absent.csv"), *flags]) == 0
    printed = capsys.readouterr()
    assert "Fitted 2 of 5 systems" in printed.out
    assert "Fitting" in printed.err
    book = openpyxl.load_workbook(out)
    fits = {name: [xlsolub.fit(frame, model, 473.62, objective) for model in MODELS] for name, frame in SOLUTES.items()}
    aards = np.array([[fit.aard for fit in row] for row in fits.values()])
    rows, summary = rows_of(book, "AARD"), rows_of(book, "Summary")
    assert list(rows["System"][2:]) == NAMES
    np.testing.assert_allclose([rows[name][2:] for name in SOLUTES], aards)
    assert "row 40" in rows["Bad"][1]
    assert "needs more than" in rows["Short"][1]
    assert "no file" in rows["absent"][1]
    for index, model in enumerate(NAMES):
        systems, wins, _, by_system, by_point = summary[model][:5]
        assert (systems, wins) == (2, (aards.argmin(axis=1) == index).sum())
        assert (by_system, by_point) == pytest.approx((aards[:, index].mean(), aards[:, index] @ [20, 16] / 36))
    constants = {row[:2]: row[6:9] for row in book["Constants"].values}
    assert constants["=Dye B", "Chrastil"] == pytest.approx(list(fits["=Dye B"][0].params.values()))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)


def test_the_papers_figures_agree_with_single_fits(tmp_path):
    """The t-test is SciPy's, and the rest is arithmetic on each fit's deviations."""
    own = "ln(y) = a + b*rho + c/T + d*P"
    frames = {f"Dye {seed}": dye_frame(noise=noise, seed=seed) for seed, noise in enumerate((0.02, 0.05, 0.2, 0.6))}
    pd.concat(one.assign(Solute=name, D=7.0) for name, one in frames.items()).to_csv(tmp_path / "a.csv", index=False)
    flags = ["--out", str(tmp_path / "out.xlsx"), "--models", f"bartle, {own}", "--options", "ignore_columns=D"]
    assert main(["batch", str(tmp_path / "a.csv"), *flags]) == 0
    assert_valid(tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    fits = {model: [xlsolub.fit(frame, model) for frame in frames.values()] for model in ("Bartle", own)}
    aards = {model: np.array([fit.aard for fit in row]) for model, row in fits.items()}
    best, other = sorted(aards, key=lambda model: aards[model].mean())
    summary = rows_of(book, "Summary")
    assert summary[best][7:10] == pytest.approx(25 * np.histogram(aards[best], [0, 10, 30, np.inf])[0])
    assert (summary[best][10], summary[other][10]) == (None, pytest.approx(ttest_rel(*aards.values()).pvalue))
    by_isotherm = np.abs(fits["Bartle"][2].deviations).reshape(4, 5).mean(axis=1)
    rows = [row for row in book["Isotherms"].values if row[0] == "Dye 2"]
    assert [row[1] for row in rows] == [308, 318, 328, 338, "cumulative"]
    assert [row[3] for row in rows] == pytest.approx([*by_isotherm, by_isotherm.sum()])
    columns = [
        (one[0], [cell for cell in one[1:] if cell is not None])
        for one in book["Chart data"].iter_cols(min_row=3, values_only=True)
    ]
    pooled = next(values for heading, values in columns if heading == "log10 calculated")
    assert pooled == pytest.approx(np.log10(np.concatenate([fit.calculated for fit in fits[best]])))
    assert len(book["Figures"]._charts) == 6


def test_each_kind_of_data_gets_its_own_models(table, tmp_path):
    (tmp_path / "liquid.csv").write_text("T (K),x\n290,0.01\n300,0.014\n310,0.019\n320,0.027\n330,0.035\n")
    assert main(["batch", str(tmp_path / "*.csv"), "--out", str(tmp_path / "out.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert {"Belghait", "Méndez-Santiago-Teja"} <= set(rows_of(book, "AARD")["System"])
    assert "Peng-Robinson, vdW1" not in rows_of(book, "AARD")["System"]
    assert "van't Hoff" in rows_of(book, "AARD liquid")["System"]
    assert "skipped" not in str(list(book["Constants"].values))
    assert str(list(book["Models"].values)).count("Each is for mixtures") == 1
    assert {sheet.page_setup.orientation for sheet in book} <= {None, "portrait"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--models", "crastil"], "Did you mean chrastil"),
        (["--options", "P_unit=K"], "not a known unit"),
        (["--models", "vant_hoff"], "Nothing could be fitted"),
        (["--out", "out.csv"], "must end in .xlsx"),
    ],
)
def test_bad_input_writes_nothing(table, tmp_path, capsys, flags, message):
    assert main(["batch", str(table), "--out", str(tmp_path / "out.xlsx"), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.xlsx").exists()


def test_a_pattern_takes_brackets_as_typed_and_leaves_out_excels_lock_files(tmp_path, capsys):
    folder = tmp_path / "runs [2024]"
    folder.mkdir()
    dye_frame().to_excel(folder / "dye.xlsx", index=False)
    (folder / "~$dye.xlsx").write_bytes(b"\x05owner\0")
    assert main(["batch", str(folder / "*.xlsx"), "--out", str(tmp_path / "out.xlsx"), "--models", "chrastil"]) == 0
    assert "Fitted 1 of 1 system." in capsys.readouterr().out


def test_a_result_that_is_open_in_excel_is_refused_before_any_fit(table, tmp_path, capsys, monkeypatch):
    out, really_open = tmp_path / "out.xlsx", Path.open
    out.write_bytes(b"earlier")

    def as_on_windows(path, mode="r", *more, **named):
        if path == out and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return really_open(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", as_on_windows)
    assert main(["batch", str(table), "--out", str(out), "--models", "chrastil", "--overwrite"]) == 2
    printed = capsys.readouterr().err
    assert "open in Excel" in printed
    assert "Fitting" not in printed
    assert out.read_bytes() == b"earlier"


def test_the_help_quotes_as_the_command_prompt_does(capsys):
    """cmd.exe keeps single quotes, and splits at the spaces between them."""
    with pytest.raises(SystemExit):
        main(["batch", "--help"])
    assert '"weighted=yes; P_unit=MPa"' in " ".join(capsys.readouterr().out.split())
