"""Files: the samples in typed/ (see README.md), encodings, workbooks and limits."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from tests.reading.tables import POINTS, assert_points, cells, notes, points, table
from tests.support import dye_frame
from xlsolub import InputError, read, read_all
from xlsolub.cli import main
from xlsolub.reading import limits
from xlsolub.reading.example import marked

TYPED = Path(__file__).parent / "typed"
SAVED = Path(__file__).parent / "saved"
CLEAN = table("T (K)|P (bar)|y")


def pasted(path):
    """The file as a block of cells, cut up without the reader."""
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path)["Results"].values]
    encoding, separator = {"journal.txt": ("utf-16", "\t"), "german.csv": ("cp1252", ";")}.get(
        path.name, ("utf-8-sig", ",")
    )
    return cells(
        "\n".join("|".join(row) for row in csv.reader(path.read_text(encoding).splitlines(), delimiter=separator))
    )


@pytest.fixture(params=["file", "block"])
def typed(request):
    return lambda name: TYPED / name if request.param == "file" else pasted(TYPED / name)


def reference(name):
    return [tuple(row) for row in np.loadtxt(TYPED / name, delimiter=",", skiprows=1)]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        *[(name, []) for name in ("clean.csv", "celsius_mpa_scaled.csv", "journal.txt", "sections_from_pdf.txt")],
        *[(name, []) for name in ("matrix.csv", "german.csv", "grams_per_litre.csv", "log_y_gauge.csv")],
        ("side_by_side.xlsx", []),
        ("no_units.csv", ["K was assumed", "MPa was assumed", "mole fraction was assumed"]),
        (
            "not_detected.csv",
            ["Left out rows 2, 4: the solubility is zero", "Left out row 3: the solubility is only a bound"],
        ),
    ],
)
def test_typed_samples(typed, name, said):
    data = read(typed(name))
    assert_points(data, reference("clean.csv"), rtol=1e-4)
    assert all(words in notes(data) for words in said)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("refused/error_cell.csv", "row 6"),
        ("refused/scale_missing.csv", "header must give the scale"),
        ("refused/celsius_as_kelvin.csv", "35 K is too cold for fluid CO2.*°C"),
        ("two_solutes.csv", "'Dye A', '=Dye B'.*which"),
    ],
)
def test_typed_refusals(typed, name, message):
    with pytest.raises(InputError, match=message):
        read(typed(name))


def test_typed_solutes(typed):
    first, second = read_all(typed("two_solutes.csv"))
    assert (first.name, second.name, len(second)) == ("Dye A", "=Dye B", 18)
    assert_points(first, reference("clean.csv"))


def test_typed_liquids(typed):
    for name, basis in (("liquid_clean.csv", None), ("liquid_wide.csv", "mass")):
        data = read(typed(name))
        assert_points(data, reference("liquid_clean.csv"), ("f1", "T", "x"))
        assert data.basis == basis


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850", "gbk"],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, newline):
    path = tmp_path / "données d'essai.csv"
    path.write_bytes(table("Solute,T (°C),P (bar),y", "Caféine,{C},{P},{y}").replace("\n", newline).encode(encoding))
    data = read(str(path))
    assert_points(data)
    assert data.name == "Caféine"


@pytest.mark.parametrize(("encoding", "name"), [("cp932", "カフェイン"), ("cp949", "카페인")])
def test_east_asian_code_pages(tmp_path, encoding, name):
    (tmp_path / "a.csv").write_bytes(table("Solute,T (°C),P (bar),y", name + ",{C},{P},{y}").encode(encoding))
    assert read(tmp_path / "a.csv").name == name


def workbook(path, sheets, names=()):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, values in enumerate(cells(text)):
                sheet.write_row(row, 0, values)
        for name, area in dict(names).items():
            book.define_name(name, area)
    return path


def test_sheets(tmp_path):
    path = workbook(tmp_path / "a.xlsm", {"Notes": "Week|12", "Run A": CLEAN, "Run B": "T (K)|P (bar)|y\n308|99|1e-5"})
    assert [data.name for data in read_all(path)] == ["Run A", "Run B"]
    assert_points(read(path, "run a"))
    with pytest.raises(InputError, match="'Run A', 'Run B'"):
        read(path)
    with pytest.raises(InputError, match="no sheet 'Run C'"):
        read(path, "Run C")


def test_a_sheet_for_each_isotherm(tmp_path):
    sheets = {
        "35 °C": "P (bar)|10^6 y\n120|0.68\n150|1.13\n180|1.52",
        "318.15 K": "P (MPa)|10^6 y\n12|0.37\n15|1.09\n18|1.72",
    }
    data = read(workbook(tmp_path / "a.xlsx", sheets))
    assert_points(data)
    assert data.cells[3] == "'318.15 K'!B2"


def test_a_template_is_read_through_its_names(tmp_path):
    filled = "Mw|473.6\n" + table(
        "|T (K)|P (bar)|y|Remark||T (K)|P (bar)|y", "|{T}|{P}|{y}|Computed example||300|99|0.1"
    )
    sheets = {"It's CO2": filled, "Liquid": "f1|T (K)|x|Remark"}
    names = {
        "xlsolub_data": "='It''s CO2'!$B$2:$E$200",
        "xlsolub_mw": "='It''s CO2'!$B$1",
        "xlsolub_data_liquid": "=Liquid!$A$1:$D$200",
    }
    data = read(workbook(tmp_path / "a.xlsx", sheets, names))
    assert_points(data)
    assert (data.Mw, data.rows[0], data.notes) == (473.6, 3, ["Remark in rows 3 to 8: Computed example."])
    both = workbook(tmp_path / "b.xlsx", sheets | {"Liquid": "f1|T (K)|x\n0|298|0.1\n1|298|0.2"}, names)
    with pytest.raises(InputError, match="2 sets"):
        read(both)
    assert read(both, "Liquid").kind == read(both, "xlsolub_data_liquid").kind == "liquid"


def test_a_template_s_examples_give_way_to_the_user_s_points(tmp_path):
    names = {"xlsolub_data": "=A!$A$2:$C$9", "xlsolub_mw": "=A!$A$1", "xlsolub_data_liquid": "=B!$A$1:$B$9"}
    example = marked([0.01])[0]

    def taken(y, x):
        sheets = {"A": f"180\nT (K)|P (bar)|y\n308|120|{y}", "B": f"T (K)|x\n298|{x}"}
        data = read(workbook(tmp_path / "a.xlsx", sheets, names))
        assert "were ignored" in notes(data)
        return data.kind, data.Mw

    assert taken(0.01, example) == taken(example, example) == ("co2", 180)
    assert taken(example, 0.01) == ("liquid", None)


@pytest.mark.parametrize("cell", ["A3", "C3"])
def test_a_formula_with_no_value_is_named(tmp_path, cell):
    book = openpyxl.Workbook()
    for row in cells(CLEAN):
        book.active.append(row)
    book.active[cell] = "=1+1"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=f"cell {cell}.*formula with no saved value"):
        read(tmp_path / "a.xlsx")


def test_a_placeholder_zero_is_no_value(tmp_path):
    with pytest.raises(InputError, match=r"cell C2.*formula with no saved value"):
        read(workbook(tmp_path / "a.xlsx", {"A": CLEAN.replace("6.8e-07", "=0.68/1000000")}))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(suffix):
    """Sheet Good has merged temperatures and a formula; sheet Bad has 1/0 in C4."""
    assert_points(read(SAVED / f"book.{suffix}", "Good"))
    with pytest.raises(InputError, match=r"Sheet 'Bad': In row 4 \(cell C4\).*#DIV/0!"):
        read(SAVED / f"book.{suffix}", "Bad")


@pytest.mark.parametrize(
    "text",
    [
        "Solute|=Dye B\n"
        + "\n".join("|".join(map(str, row)) for row in [["T (K)", "P (bar)", "y"], *dye_frame().to_numpy()]),
        (TYPED / "liquid_wide.csv").read_text().replace(",", "|"),
        "T (K)|S (g/L)\n290|10\n300|14\n310|19\n320|27\n330|35",
        "T (K)|P (bar)|ethanol (mol %)|y\n"
        + "\n".join(f"{T}|{P}|{c}|{y * (1 + c)}" for T, P, y in POINTS for c in (0, 2, 4)),
    ],
    ids=["co2", "mixed", "one solvent", "cosolvent"],
)
def test_a_report_reads_back_as_its_measured_points(tmp_path, text):
    source, report = tmp_path / "a.tsv", tmp_path / "report.xlsx"
    source.write_text(text.replace("|", "\t"), "utf-8")
    assert main(["fit", str(source), "--out", str(report)]) == 0
    data, again = read(source), read(report)
    names = tuple(data.columns)
    assert_points(again, points(data, names), names)
    assert (again.unit, again.basis) == (data.unit, data.basis)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no data"),
        (b"%PDF-1.4", "PDF"),
        (b"PK\x03\x04junk", "damaged"),
        (b"\x89PNG\0\0\0\x0dIHDR" + b"x" * 99, "neither"),
    ],
)
def test_files_that_are_no_table(tmp_path, content, message):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.csv")
    with pytest.raises(InputError, match="no file"):
        read(tmp_path / "absent.csv")


def test_the_limit_on_points():
    rows = [["T (K)", "P (bar)", "y"], *([308.0, 100 + i / 1000, 1e-6] for i in range(limits.MOST_POINTS))]
    assert len(read(rows)) == limits.MOST_POINTS
    with pytest.raises(InputError, match="100,000 points"):
        read([*rows, [308.0, 99.0, 1e-6]])


def test_the_limit_on_unpacked_size(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"A": CLEAN})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/large.bmp", bytes(limits.MOST_BYTES))
    with pytest.raises(InputError, match="100 MB unpacked"):
        read(path)


def test_a_stray_far_cell_is_refused_before_the_sheet_is_laid_out(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "T (K)")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="stray cells"):
        read(tmp_path / "a.xlsx")
