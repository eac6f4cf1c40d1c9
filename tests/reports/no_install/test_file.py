"""The file itself: what it may hold, and that the committed one is today's."""

import re
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

import xlsolub
from tests.openxml import assert_valid
from tests.reports.no_install.filling import AREAS, WORKBOOK, Filling, place, read_saved, template, visible_sheets
from tests.support import dye_frame, is_input, liquid_frame
from xlsolub.properties import co2
from xlsolub.reports.no_install import write_no_install
from xlsolub.reports.no_install.engine import calculate as store_values
from xlsolub.reports.no_install.pages import Steps
from xlsolub.reports.no_install.working.units import UnitLists
from xlsolub.reports.workbook.book import new_book

# All are in Excel 2007 and in LibreOffice 7.4, and none is volatile.
ALLOWED = {
    "ABS", "AND", "CHAR", "COLUMNS", "COUNT", "COUNTIF", "EXP", "IF", "IFERROR", "INDEX", "INT", "ISERROR", "ISNUMBER",
    "LEFT", "LEN", "LN", "LOG10", "LOWER", "MATCH", "MAX", "MEDIAN", "MIN", "NOT", "OR", "ROUND", "ROW", "ROWS",
    "SMALL", "SQRT", "SUBSTITUTE", "SUM", "SUMIF", "SUMPRODUCT", "SUMSQ", "TINV", "TRIM",
}  # fmt: skip
_STORED = re.compile(rb"(</f>)<v>[^<]*</v>|<c:(num|str)Cache>.*?</c:\2Cache>")


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def test_it_uses_only_the_allowed_functions_and_no_macro_link_or_array():
    package = parts(WORKBOOK)
    assert not [name for name in package if re.search("vba|external|metadata", name, re.IGNORECASE)]
    text = b"".join(raw for name, raw in package.items() if name.startswith("xl/work")).decode()
    assert 't="array"' not in text
    formulas = " ".join(found[1] for found in re.findall(r"<(f|formula\d?|definedName)(?: [^>]*)?>([^<]*)<", text))
    assert set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", formulas))) == ALLOWED


def test_it_is_small_and_valid():
    assert WORKBOOK.stat().st_size < 2_000_000
    assert_valid(WORKBOOK)


def test_protected_view_shows_the_example():
    stored, expected = read_saved(WORKBOOK), xlsolub.fit(xlsolub.example(), "chrastil")
    assert stored.status().startswith("Example, computed and not measured: 24 points on 4 isotherms")
    assert stored["rho"] == pytest.approx(co2.density(323.15, 215))  # midway between its points
    assert stored["low"] < stored["y"] < stored["high"]
    # The example's marks are in the fourth figure.
    assert stored.models["Chrastil"][2] == pytest.approx(expected.predict(T=323.15, P=215), rel=1e-3)
    assert not stored.errors
    assert b"<v></v>" not in b"".join(parts(WORKBOOK).values())


def test_formulas_are_locked_with_no_password_and_inputs_are_not():
    """The data sheets are open, since Excel locks cells that are pasted from another program."""
    for sheet in template():
        assert sheet.protection.sheet == (sheet.title not in AREAS) and not sheet.protection.password
    cells = (cell for name in visible_sheets() for row in template()[name].iter_rows() for cell in row)
    # The conditions start at a formula, which the user types over.
    assert all(cell.protection.locked != is_input(cell) for cell in cells if cell.data_type == "f")
    for name in ("xlsolub_T", "xlsolub_P", "xlsolub_mw", "xlsolub_data", "xlsolub_data_liquid"):
        sheet, top, column, bottom = place(name)
        assert not any(template()[sheet].cell(row, column).protection.locked for row in range(top, bottom + 1))


def test_no_formula_refers_to_a_cell_that_can_be_cut():
    """Cutting a cell carries off each reference to it, and to a range of which it is a corner."""
    book = template()
    formulas = {(sheet.title, cell.value) for sheet in book for cell in sheet._cells.values() if cell.data_type == "f"}
    corners = set()
    for own, formula in formulas:
        for sheet, *ends in re.findall(r"(?:'?([\w ]+)'?!)?(\$[A-Z]+\$?\d+)(?::(\$[A-Z]+\$?\d+))?", formula):
            corners |= {(sheet or own, end.replace("$", "")) for end in ends if end}
    shown = visible_sheets()
    places = ((sheet, openpyxl.utils.coordinate_to_tuple(end)) for sheet, end in corners if sheet in shown)
    cells = [book[sheet]._cells[at] for sheet, at in places if at in book[sheet]._cells]
    assert cells and all(cell.protection.locked for cell in cells)


def test_the_committed_file_is_up_to_date(tmp_path):
    """Stored values may differ between machines in their last digits, so they are compared apart."""
    write_no_install(tmp_path / "new.xlsx")
    old, new = (
        {name: _STORED.sub(b"", raw) for name, raw in parts(path).items() if name != "docProps/custom.xml"}
        for path in (WORKBOOK, tmp_path / "new.xlsx")
    )
    assert [name for name in new if old.get(name) != new[name]] == [], "Run: python install/run.py generate"
    assert read_saved(tmp_path / "new.xlsx")["y"] == pytest.approx(read_saved(WORKBOOK)["y"], rel=1e-9)


def test_with_no_engine_no_wrong_value_is_stored(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)
    with new_book(tmp_path / "bare.xlsx", "Bare") as book:
        book.sheet("Shown", [])
        steps = Steps(book, "Steps", "")
        steps.step("Sum", "1+1")
        store_values(book)
    assert b"<f>1+1</f><v></v>" in parts(tmp_path / "bare.xlsx")["xl/worksheets/sheet2.xml"]


def test_the_reader_takes_the_area_that_was_filled(tmp_path):
    frame, liquid = dye_frame(), liquid_frame()
    rows = [[T - 273.15, P / 10, y * 1e6] for T, P, y in frame.to_numpy()]
    header = ("T (°C)", "P (MPa)", "10^6 y (mole fraction)")
    data = xlsolub.read(
        Filling([*rows[:5], [None] * 3, *rows[5:]], {"xlsolub_mw": 300}, header).save(tmp_path / "a.xlsx")
    )
    assert np.column_stack([data.columns[name] for name in ("T", "P", "y")]) == pytest.approx(frame.to_numpy())
    assert (data.Mw, data.name) == (300, None)
    filled = Filling(liquid[["T (K)", "f1", "x"]].to_numpy().tolist(), area="Liquid data").save(tmp_path / "b.xlsx")
    assert xlsolub.read(filled).solubility == pytest.approx(liquid.x.to_numpy())


def test_the_reader_means_the_same_by_every_header_on_the_lists(tmp_path):
    with new_book(tmp_path / "units.xlsx", "Units") as book:
        book.sheet("Shown", [])
        lists = UnitLists(Steps(book, "Steps", ""))
    T, P = np.array([308.0, 318.0, 328.0]), np.array([120.0, 200.0, 280.0])
    for name, units, other, values in (("T", lists.T, ["P (bar)", *P], T), ("P", lists.P, ["T (K)", *T], P)):
        for one in units.choices:
            columns = [one.header, *(values - one.offset) / one.factor], other, ["y", 1e-5, 2e-5, 3e-5]
            assert xlsolub.read(list(zip(*columns, strict=True))).columns[name] == pytest.approx(values), one.header
    for one in lists.y.choices:
        data = xlsolub.read([["T (K)", "P (bar)", one.header], *zip(T, P, [0.01, 0.02, 0.03], strict=True)], Mw=200)
        in_unit = xlsolub.call("SOLUB_CONVERT", data.solubility[0], "mole fraction", one.label, 200, T[0], P[0])
        assert in_unit[0][0] == pytest.approx(0.01), one.header
    for one in lists.f1.choices:
        data = xlsolub.read([["T (K)", one.header, "x"], *([298, f1 / one.factor, 0.01] for f1 in (0.1, 0.5, 0.9))])
        assert data.columns["f1"] == pytest.approx([0.1, 0.5, 0.9]), one.header
    for one in lists.x.choices:
        data = xlsolub.read([["T (K)", "f1 (mole fraction)", one.header], *([298, f1, 0.01] for f1 in (0.1, 0.5, 0.9))])
        assert len(data) == 3, one.header
