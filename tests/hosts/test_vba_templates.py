"""Fit selection and Clear data on the paste areas of every workbook that we ship or have shipped."""

import pytest
from pyopenvba.apps.excel import _model

from tests.hosts.samples import CO2, LIQUID
from tests.hosts.vba import over_com, to_vba
from tests.support import ROOT

WORKBOOKS = [*sorted((ROOT / "workbooks").glob("*.xlsx")), ROOT / "tests/stored/format_1_start_here.xlsx"]
NO = 7  # vbNo


def named(excel, *beginnings):
    names = excel.book.names_
    entries = (names.vba_get("Item", [number + 1]) for number in range(len(names.entries)))
    return {
        entry.vba_get("Name"): entry.vba_get("RefersToRange")
        for entry in entries
        if entry.vba_get("Name").startswith(beginnings)
    }


def select(cell):
    cell.sheet.Activate()
    cell.vba_get("Select")


def values(area):
    return over_com(area.vba_get("Value2"))


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_any_cell_of_a_paste_area_stands_for_it_and_it_can_be_fitted_and_cleared(excel, path, monkeypatch):
    excel.open(path)
    # No result is read here, and the interpreter takes minutes to trace the dependants of each cell that is cleared.
    monkeypatch.setattr(_model.Worksheet, "cell_changed", lambda *_, **__: None)
    areas = named(excel, "xlsolub_data", "xlsolub_screen", "xlsolub_pooled")
    assert areas
    for name, area in areas.items():
        height, width = area.first.rows, area.first.columns
        for place in [(1, 1), (1, width), (2, 2), (height // 2, 3), (height, 1), (height, width)]:
            found = excel.app.interpreter.run("XlsolubTableAround", [area.vba_get("Cells", list(place))])
            assert found.vba_get("Address") == area.vba_get("Address"), (name, place)
        select(area.vba_get("Cells", [3, 2]))
        before, (header, *rows) = len(excel.sheet_names), values(area)
        if any(map(any, rows)):
            # The screen's example is in mg/mL, and so needs a molar mass.
            answers = ("180", "") if header[0] == "Solvent" else ("", "models=chrastil+jouyban_acree")
            assert excel.click("XlsolubFitSelection", *answers) == [], name
            assert len(excel.sheet_names) > before
        select(area.vba_get("Cells", [3, 2]))
        assert len(excel.click("XlsolubClearData")) == 1
        assert values(area) == (header, *[(None,) * width] * (height - 1))


@pytest.fixture
def template(excel):
    """Two paste areas on sheets of their own, each with a molar mass. The first is in g/kg."""
    by_mass = [["T (K)", "P (bar)", "y (g/kg)"], *([T, P, 1000 * y / (1 - y) * 473.62 / 44.01] for T, P, y in CO2[1:])]
    excel.book.add_sheet("Other")
    for sheet, suffix, rows, Mw in (("Sheet1", "", by_mass, 473.62), ("Other", "_liquid", LIQUID, 180.0)):
        excel.sheet = excel.app.sheet(sheet)
        excel.paste("A1", [["A title", None], ["Mw", Mw], ["A note", None]])
        excel.paste("A4", rows)
        excel.book.names_.vba_get("Add", [f"xlsolub_data{suffix}", f"={sheet}!$A$4:$C$40"])
        excel.book.names_.vba_get("Add", [f"xlsolub_mw{suffix}", f"={sheet}!$B$2"])
    excel.book.names_.vba_get("Add", ["xlsolub_data_deleted", "=#REF!"])
    excel.sheet = excel.app.sheet("Sheet1")
    select(excel.range("B9"))
    return excel


def test_the_molar_mass_on_the_sheet_converts_the_points_and_a_rival_is_refused(template):
    assert "473.62" in template.click("XlsolubFitSelection", "200", "")[0]
    assert template.click("XlsolubFitSelection", "", "models=chrastil; units=mole fraction") == []
    numbers = [cell for row in template.opened["Data"].values for cell in row if isinstance(cell, float)]
    assert pytest.approx(CO2[1][2], rel=1e-9) in numbers


def test_clear_data_asks_first_and_keeps_to_the_active_sheet(template):
    before = [sheet.rows() for sheet in template.app.sheets()]
    template.click("XlsolubClearData", NO)
    assert [sheet.rows() for sheet in template.app.sheets()] == before
    assert "Sheet1!A5:C40" in template.click("XlsolubClearData")[0]
    left = {cell for row in template.sheet.rows() for cell in row} - {None}
    assert left == {"A title", "Mw", "A note", "T (K)", "P (bar)", "y (g/kg)"}
    assert template.app.sheet("Other").rows() == before[1]
    template.book.add_sheet("Results").Activate()
    assert "Other!B2" in template.click("XlsolubClearData")[0]
    assert template.app.sheet("Other").value("B2") is None


def test_clear_data_leaves_other_workbooks_alone(excel):
    excel.paste("A1", CO2)
    assert "Open one first" in excel.click("XlsolubClearData")[0]
    assert excel.sheet.value("A2") == CO2[1][0]


@pytest.mark.parametrize("corner", ["A1", "C7"])
def test_a_protected_sheet_gives_the_block_that_current_region_would(excel, corner):
    excel.paste(corner, CO2)
    excel.paste("H3", [["elsewhere"]])
    excel.range(corner).vba_get("Offset", [len(CO2), 3]).vba_set("Value", to_vba("touches at a corner"))
    cell = excel.range(corner).vba_get("Offset", [5, 1])
    expected = cell.vba_get("CurrentRegion").vba_get("Address")
    excel.sheet.sheet.vba_get("Protect")
    assert excel.app.interpreter.run("XlsolubTableAround", [cell]).vba_get("Address") == expected
