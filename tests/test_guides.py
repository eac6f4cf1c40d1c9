"""The manual's cell formulas, run on the tables printed beside them."""

import csv
import re

import pytest

from tests.support import ROOT
from tests.test_readme import tables
from xlsolub import CellError, call
from xlsolub.cells import plain_number


def block(page, number=0, numbered=False):
    """A page's table as cells. A `numbered` one shows the sheet's row numbers and column letters."""
    rows = list(tables(f"docs/{page}"))[number]
    rows = [cells[1:] for cells in rows[1:]] if numbered else rows
    return [[plain_number(cell) or cell or None for cell in cells] for cells in rows]


def result(page, start, *blocks):
    """What the page's formula that begins with `start` gives. Its ranges are the `blocks`, and must be their size."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    name, typed = re.search(rf"=(?={re.escape(start)})(\w+)\((.*)\)", text).groups()
    arguments = [plain_number(one) or one or None for one in next(csv.reader([typed]))]
    for place, cells in enumerate(blocks):
        assert arguments[place].endswith(str(len(cells)))
        arguments[place] = cells
    rows = call(name, *arguments)
    assert not [cell for row in rows for cell in row if isinstance(cell, CellError)]
    return rows


def test_ethanol_lowers_the_plants_flow_and_widens_its_range():
    page = "guides/plant.md"
    points, inputs = block(page), block(page, 1)
    pure = dict(result(page, "SOLUB_PLANT(A1:C13,E1:F11", points, inputs))
    mixed = dict(result(page, "SOLUB_PLANT(A1:C13,E1:F12", points, [*inputs, ["x_cosolvent", "3 wt%"]]))
    low, high = (mixed[f"CO2 flow, 95% {end} (kg/h)"] for end in ("low", "high"))
    assert low < mixed["CO2 flow (kg/h)"] < pure["CO2 flow (kg/h)"] < high
    assert mixed["Cosolvent flow (kg/h)"] == pytest.approx(mixed["CO2 flow (kg/h)"] * 3 / 97, rel=1e-3)


def test_published_constants_give_the_printed_value_and_a_plant():
    page = "guides/published-constants.md"
    constants = block(page, numbered=True)
    assert result(page, "SOLUB_PREDICT", constants) == [[pytest.approx(4.22e-6, rel=2e-3)]]
    assert dict(result(page, "SOLUB_PLANT", constants))["Pump duty (kW)"] > 0


def test_the_example_screen_gives_its_first_route_and_a_batch():
    screen = block("screening.md")
    assert len(result("screening.md", "SOLUB_SCREEN", screen)) > 80
    route, yield_percent, _, _, litres, *_ = result("screening.md", "SOLUB_CRYSTAL_ROUTES", screen)[1]
    assert (route, round(yield_percent), round(litres)) == ("Cool ethanol", 82, 14)
    batch = dict(result("guides/crystalliser.md", "SOLUB_CRYSTALLISER(A1:C6", screen))
    assert batch["Antisolvent (L)"] == pytest.approx(batch["Solvent (L)"])  # one volume


def test_a_papers_tables_come_from_twelve_solvents_at_nine_temperatures():
    solvents = "water methanol ethanol 1-propanol 2-propanol 1-butanol acetone acetonitrile toluene hexane DMF DMSO"
    table = [["Solvent", "T (K)", "x"]]
    for rank, solvent in enumerate(solvents.split(), start=1):
        table += [[solvent, 280 + 5 * step, 1e-3 * rank * 1.2**step] for step in range(9)]
    assert len(result("correlation.md", "SOLUB_CORRELATE", table)) >= 1 + 12 * 7
    assert len(result("correlation.md", "SOLUB_DISSOLUTION", table)) >= 1 + 12
