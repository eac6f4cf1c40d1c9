"""The one sheet class, in both formula notations. The expected values are worked out by hand."""

import openpyxl
import pytest

from xlsolub.reports.no_install.engine import calculate
from xlsolub.reports.workbook.book import new_book
from xlsolub.reports.workbook.formulas import BLANK, Formula, join, native, when
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.style import REPORT, TEMPLATE


def column_b(path, name, *, stored):
    return [row[1] for row in openpyxl.load_workbook(path, data_only=stored)[name].values if row[1] is not None]


@pytest.mark.parametrize(
    ("layout", "formula"), [(REPORT, "='Plant'!$B$1*'Steps'!$B$2"), (TEMPLATE, "=$B$1*Steps!$B$2")]
)
def test_the_same_lines_serve_a_report_and_a_template(tmp_path, layout, formula):
    with new_book(tmp_path / "one.xlsx", "One", layout=layout) as book:
        sheet, steps = book.sheet("Plant", [20, 10, 40]), StepSheet(book, "Steps", [20, 10], "Steps")
        flow = sheet.ask("Flow", 4.0)
        sheet.line("Product", flow * steps.step("Loading", flow / 8))
        sheet.line("Remark", when(flow > 9, "high", ""))
    assert column_b(tmp_path / "one.xlsx", "Plant", stored=False)[1] == formula
    assert column_b(tmp_path / "one.xlsx", "Plant", stored=True) == [4, 2, BLANK]
    assert openpyxl.load_workbook(tmp_path / "one.xlsx")["Steps"].sheet_state == "hidden"


def test_a_formula_with_no_value_is_calculated_later_unless_it_is_overwritten(tmp_path):
    with new_book(tmp_path / "late.xlsx", "Late") as book:
        sheet = book.sheet("Plant", [20, 10, 40])
        sheet.line("Twice", Formula("2*B2"))
        sheet.line("Flow", Formula("1/0"))
        sheet.put(1, 1, 21.0)
        calculate(book)
    assert column_b(tmp_path / "late.xlsx", "Plant", stored=True) == [42, 21]


def test_a_users_text_in_a_report_is_never_taken_for_a_formula_or_an_address(tmp_path):
    with new_book(tmp_path / "text.xlsx", "Text") as book:
        sheet = book.sheet("My data", [20, 10, 40])
        sheet.line("Solute", "=1+1")
        sheet.line("Title", join("'My data'!", "dye"))
    written = openpyxl.load_workbook(tmp_path / "text.xlsx").active
    assert (written["B1"].value, written["B1"].data_type) == ("=1+1", "s")
    assert written["B2"].value == '="\'My data\'!"&"dye"'


def test_a_formula_that_fails_stops_the_workbook(tmp_path):
    with pytest.raises(ValueError, match="On sheet Plant, MATCH"), new_book(tmp_path / "bad.xlsx", "Bad") as book:
        sheet = book.sheet("Plant", [20, 10])
        sheet.put(1, 0, native("MATCH", "CO2", sheet.put(0, 0, "water"), 0))
    assert not (tmp_path / "bad.xlsx").exists()
