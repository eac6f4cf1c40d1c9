"""The building blocks of every workbook: axes, number formats and charts."""

import numpy as np
import openpyxl
import pytest

from tests.openxml import assert_valid
from xlsolub.reports.workbook.book import new_book
from xlsolub.reports.workbook.charts import BarChart, Chart, axis
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.number_formats import figures_format


@pytest.mark.parametrize("log", [False, True, None])
def test_an_axis_holds_its_data_and_is_mostly_filled_by_them(log):
    random = np.random.default_rng(0)
    for low, ratio in zip(10 ** random.uniform(-9, 3, 300), 10 ** random.uniform(0.01, 5, 300), strict=True):
        found = axis("y", low, low * ratio, log=log)
        assert found["min"] <= low < low * ratio <= found["max"]
        if "log_base" not in found:
            assert low * (ratio - 1) > 0.6 * (found["max"] - found["min"])
        elif ratio > 100:
            assert max(low / found["min"], found["max"] / (low * ratio)) <= 2.5


def test_an_axis_of_fractions_ends_at_one_and_one_value_gets_room():
    assert (axis("f1", 0, 1)["min"], axis("f1", 0, 1)["max"]) == (0, 1)
    assert axis("T", 300, 300)["min"] < 300 < axis("T", 300, 300)["max"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [(1.409, "0.00"), (-12.3, "0.0"), (0.9996, "0.00"), (0.0409, "0.0000"), (12345, "#,##0"), (3e-5, "0.00E+00"),
     (0, "0"), (2e9, "0.00E+00")],
)  # fmt: skip
def test_three_figures(value, expected):
    assert figures_format(value) == expected


def test_a_workbook_of_every_block_is_valid(tmp_path):
    with new_book(tmp_path / "blocks.xlsx", "Blocks") as book:
        sheet = book.sheet("Blocks", [12] * 3)
        sheet.table(["Name", "Typed", "Live"], [["a", 1.409, Formula("B2", 1.409)]], ["plain", "figures", "figures"])
        names, values = sheet.link(1, 0), sheet.link(1, 1)
        chart = Chart(sheet, "Points", axis("x", 0, 2), axis("y", -2, 2), zero_line=True)
        chart.points(values, values, "left out", 1, marker=2, hollow=True)
        chart.place(3, 0)
        for horizontal in (False, True):
            bars = BarChart(sheet, "Bars", "Name", axis("y", 0, 2), horizontal=horizontal)
            bars.bars(names, values, labels="0.0", errors=(values, values))
            bars.place(25, 0, width=300)
    assert_valid(tmp_path / "blocks.xlsx")
    written = openpyxl.load_workbook(tmp_path / "blocks.xlsx").active
    assert written["B2"].number_format == "0.00"
    (rules,) = written.conditional_formatting
    first = next(rule for rule in rules.rules if float(rule.formula[1]) >= 1.409)
    assert (str(rules.sqref), first.dxf.numFmt.formatCode) == ("C2", "0.00")
