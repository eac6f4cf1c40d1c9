"""Every kind of file that we write passes an Open XML validator, and the validator catches planted faults."""

import zipfile

import pytest
import xlsxwriter

from tests.hosts.samples import CO2, COSOLVENT, LIQUID, SCREEN
from tests.openxml import assert_valid, faults
from tests.reading.test_thermoml_files import GOOD, data_table, document
from tests.support import ROOT
from xlsolub.cli import main
from xlsolub.hosts.selftest import write_self_test

QUICK = ["--options", "models=chrastil+mst+jouyban_acree+mst_cosolvent"]
UNKNOWN_SOLVENTS = [
    [name, T, x * 1.03 ** (T - 300)] for name, x in (("A1", 0.01), ("B2", 0.02)) for T in range(280, 330, 10)
]
REPORTS = {
    "CO2": (CO2, [*QUICK, "--solute", "473.62"]),
    "one point": (CO2[:2], []),
    "own equation": (CO2, [*QUICK, "--model", "ln(y) = a + b*ln(rho) + c/T"]),
    "equation of state": (
        CO2,
        [*QUICK, "--model", "pr_vdw1", "--solute", "Mw=473.62; Tc=900; Pc=15; omega=0.9; Vs=350"],
    ),
    "cosolvent": (COSOLVENT, QUICK),
    "liquids": (LIQUID, QUICK),
    "screen": (SCREEN, []),
    "correlation": ([["Solvent", "T (K)", "x"], *UNKNOWN_SOLVENTS], ["--model", "apelblat"]),
    "constants": (
        [
            ["model", "chrastil"],
            ["a0", -31],
            ["a1", 5],
            ["a2", -5000],
            ["T_min", 308],
            ["T_max", 338],
            ["P_min", 120],
            ["P_max", 280],
            ["unit", "mole fraction"],
        ],
        [],
    ),
    "extraction curve": (
        [["Time (min)", "Extract (g)"], *([t, round(4.5 * t / (60 + t), 3)] for t in range(20, 320, 40))],
        ["--options", "feed=100 g; flow=10 g/min"],
    ),
}


def saved(path, rows):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
    return str(path)


def test_each_writer_of_workbooks_is_validated_here():
    writers = {path.relative_to(ROOT / "xlsolub").as_posix() for path in (ROOT / "xlsolub").rglob("*.py")
               if "with new_book(" in path.read_text("utf-8")}  # fmt: skip
    reports = (
        "report/__init__",
        "screen_report",
        "correlation_sheets",
        "kinetics",
        "constants",
        "batch/__init__",
        "imported",
        "templates/__init__",
        "no_install/__init__",
    )
    assert writers == {"hosts/selftest.py", *(f"reports/{name}.py" for name in reports)}


@pytest.mark.parametrize("path", sorted((ROOT / "workbooks").glob("*.xlsx")), ids=lambda path: path.stem)
def test_the_shipped_workbooks(path):
    """Other tests hold that these are what the code writes today."""
    assert_valid(path)


@pytest.mark.parametrize("kind", REPORTS)
def test_reports(kind, tmp_path):
    rows, flags = REPORTS[kind]
    assert main(["fit", saved(tmp_path / "in.csv", rows), *flags, "--out", str(tmp_path / "out.xlsx")]) == 0
    assert_valid(tmp_path / "out.xlsx")


def test_a_batch_and_an_import(tmp_path):
    tables = [saved(tmp_path / f"{name}.csv", rows) for name, rows in (("co2", CO2), ("liquid", LIQUID))]
    archive = str(document(tmp_path / "a.xml", data_table(GOOD, labelled=1), data_table(GOOD, ethanol=0.05)))
    for command in (["batch", *tables, *QUICK], ["import", archive]):
        assert main([*command, "--out", str(tmp_path / "out.xlsx")]) == 0
        assert_valid(tmp_path / "out.xlsx")


def test_the_self_test_and_the_add_in(addin, tmp_path):
    write_self_test(tmp_path / "self.xlsx", with_steps=True)
    assert_valid(tmp_path / "self.xlsx")
    assert_valid(addin)


def small_workbook(path, formula="=1+1"):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", formula)
        chart = book.add_chart({"type": "scatter"})
        chart.add_series({"categories": "=Sheet1!$A$1:$A$2", "values": "=Sheet1!$A$1:$A$2"})
        sheet.insert_chart("C1", chart)
    return path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<sheetData>", b"<nonsense/><sheetData>"),
        (b'<row r="1"', b'<row r="first"'),
        (b'<drawing r:id="rId1"', b'<drawing r:id="rId9"'),
        (b'<c:scatterStyle val="lineMarker"', b'<c:scatterStyle val="wavy"'),
        (b"1+1", b"SUM(1,1"),
        (b"1+1", b'"' + b"x" * 256 + b'"'),
        (b"1+1", b"1+" * 4096 + b"1"),
        (b"1+1", b"ABS(" * 65 + b"1" + b")" * 65),
    ],
    ids=lambda text: text[:16].decode(),
)
def test_a_planted_fault_is_caught(tmp_path, old, new):
    sound = small_workbook(tmp_path / "sound.xlsx")
    assert faults(sound) == []
    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as bad:
        for part in source.namelist():
            bad.writestr(part, source.read(part).replace(old, new))
    assert faults(tmp_path / "bad.xlsx")
