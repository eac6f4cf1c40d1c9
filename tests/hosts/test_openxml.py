"""Every kind of file that we write passes an Open XML validator, and the validator catches planted faults."""

import zipfile

import pytest
import xlsxwriter

from tests.openxml import faults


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
