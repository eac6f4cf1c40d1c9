"""The first page of the manual, typed into a workbook as it stands."""

import re

import openpyxl
import pytest

from tests.support import ROOT, calculate

PAGE = (ROOT / "docs" / "first-fit.md").read_text(encoding="utf-8")
_ROWS_APART = 100


def test_its_table_leads_to_its_co2_flow(tmp_path):
    book = openpyxl.Workbook()
    for row in re.findall(r"^\| \d+ \| (.*) \|$", PAGE, re.MULTILINE):
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in row.split(" | ")])
    formulas = re.findall(r"`(=SOLUB_\w+\(.*?\))`", PAGE)
    for number, formula in enumerate(formulas):
        # This engine passes an omitted argument as 0, where a spreadsheet's host passes a blank.
        book.active.cell(_ROWS_APART * number + 1, 5, re.sub(r",(?=,)", ',""', formula))
    book.save(tmp_path / "first.xlsx")
    engine = calculate(tmp_path / "first.xlsx")

    def value(number, row=1, column=5):
        return engine.get_value(book.active.title, _ROWS_APART * number + row, column)

    assert len(formulas) > 5
    for number, formula in enumerate(formulas):
        assert isinstance(value(number), float | int | str), formula
    printed = re.search(r"flow is ([\d,]+) kg/h, with a 95% range of ([\d,]+) to ([\d,]+)", PAGE).groups()
    flows = [value(len(formulas) - 1, row, 6) for row in (7, 8, 9)]
    assert flows == pytest.approx([float(figure.replace(",", "")) for figure in printed], rel=0.03)
    # By hand: 7.7 g/kg lies between the table's neighbours, and 80% of it must carry 10 kg/h.
    assert flows[0] == pytest.approx(10 / (0.8 * 7.7e-3), rel=0.05)
