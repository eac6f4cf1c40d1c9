"""Solubilities by mass, screens, and units that overrule a header. Expected values are worked by hand."""

import numpy as np
import pytest

import xlsolub
from tests.reading.tables import cells, notes, table
from xlsolub import InputError, read, read_all
from xlsolub.properties import co2
from xlsolub.properties.solvents import NAMES
from xlsolub.reading import find_sets, read_screen, screen_in


@pytest.mark.parametrize(
    ("unit", "w"),
    [("g/kg", 5 / 1005), ("wt %", 0.05), ("g/kg solution", 0.005), ("g/L", 5 / (5 + co2.density(313, 200)))],
)
def test_an_oil_stays_on_a_mass_basis_until_its_molar_mass_is_given(unit, w):
    rows = [["T (K)", "P (bar)", f"Solubility ({unit})"], [313, 200, "5 ± 0.1"]]
    oil = read(rows)
    assert (oil.unit, oil.Mw, oil.lacks_mw, oil.conversion_mw) == ("mass fraction", None, True, co2.MW)
    assert oil.solubility == pytest.approx(w)
    assert "No molar mass" in notes(oil)
    assert read(oil.frame).solubility == pytest.approx(w)
    later, at_once = read(oil, Mw=880), read(rows, Mw=880)
    assert (later.unit, later.Mw, "No molar mass" in notes(later)) == ("mole fraction", 880, False)
    assert later.solubility == pytest.approx(w / 880 / (w / 880 + (1 - w) / co2.MW))
    np.testing.assert_allclose(later.frame, at_once.frame, rtol=1e-5)


def test_a_molality_in_co2_needs_no_molar_mass():
    data = read([["T (K)", "P (bar)", "S (mol/kg)"], [313, 200, 0.01]])
    assert (data.unit, data.solubility[0]) == ("mole fraction", pytest.approx(0.01 / (0.01 + 1000 / co2.MW)))


def test_per_kilogram_of_solution():
    assert read([["T (K)", "S (mol/kg solution)"], [300, 2]]).unit == "mol/kg solution"
    # 0.1 mol of 200 g/mol is 20 g, which leaves 980 g of CO2.
    data = read([["T (K)", "P (bar)", "S (mol/kg solution)"], [313, 200, 0.1]], Mw=200)
    assert data.solubility == pytest.approx(0.1 / (0.1 + 980 / co2.MW))


@pytest.mark.parametrize(("unit", "noted"), [("g/100 g", True), ("g/100 g solvent", False), ("g/100 g water", False)])
def test_a_bare_ratio_is_said_to_be_of_solvent(unit, noted):
    assert ("taken to be of solvent" in notes(read([["T (K)", f"S ({unit})"], [300, 2]]))) == noted


@pytest.mark.parametrize(
    ("header", "row", "units", "warned"),
    [
        ("T (K)|P (bar)|y (mole fraction)", "{T}|{P}|{y}", {"y": "g/kg"}, "units=g/kg"),
        ("T (K)|P (bar)|y", "{T}|{P}|{y}", {"y": "g/kg"}, "units=g/kg"),
        ("T (K)|P (bar)|y", "{T}|{MPa}|{y}", {"P": "MPa"}, "units=MPa"),
        ("T (K)|P (bar)|y", "{C}|{P}|{y}", {"T": "C"}, "units=°C"),
        ("T|P|y", "{T}|{MPa}|{y6}", {"P": "MPa", "y": "g/kg"}, None),
        ("T (K)|P (bar)|y", "{T}|{P}|{y6}", {"P": "bar", "y": "1e-6"}, None),
    ],
)
def test_a_unit_that_overrules_a_header_is_flagged(header, row, units, warned):
    flags = read(cells(table(header, row)), Mw=180, units=units).source_errors
    assert [warned in flag for flag in flags] == ([True] if warned else [])


@pytest.mark.parametrize(
    "text",
    [
        "Solvent|S (mg/mL)\nwater|0.5\nethanol|20\nPEG 400|30",
        "Solute|Solvent|T (°C)|S (mg/mL)\nA|water|25|0.5\nA|ethanol|25|20\nA|PEG 400|25|30\nA|hexane|25|<0.1",
        "Solubility (mg/mL)\nT (K)|water|ethanol|PEG 400\n298|0.5|20|30",
        "Solvent|mg/mL at 20 °C|mg/mL at 60 °C\nwater|0.5|1\nethanol|20|>200\nPEG 400|30|90",
        "Solubility at 25 °C\nSolvent|mg/mL\nwater|0.5\nethanol|20\nPEG 400|30",
    ],
)
def test_a_screen(text):
    for sets in (read_screen(cells(text)), screen_in(find_sets(cells(text)))):
        found = [(*data.solvents, data.solubility[0], data.unit) for data in sets]
        assert found == [("water", 0.5, "mg/mL"), ("ethanol", 20, "mg/mL"), ("PEG 400", 30, "mg/mL")]
        assert ("hexane" in notes(sets[0])) == ("hexane" in text)


def test_every_known_solvent_is_a_liquid_and_may_be_a_cosolvent():
    for name in [*NAMES, "tetrachloroethane", "1-chlorobutane", "DME", "liquid ammonia"]:
        assert read_screen([["Solvent", "x"], [name, 0.01]])[0].solvents == (name,)
        assert read([[f"Solubility of Aa in {name}"], ["T (K)", "x"], [298, 0.01]]).kind == "liquid"
        rows = [["Cosolvent", "x_cosolvent", "T (K)", "P (bar)", "y"], [name, 0.03, 308, 120, 1e-5]]
        assert read(rows).cosolvent == name


def test_read_points_a_screen_to_its_function():
    with pytest.raises(InputError, match="SOLUB_SCREEN"):
        read([["Solvent", "x"], ["water", 0.01], ["ethanol", 0.02]])


def test_a_screen_is_of_one_solute():
    rows = cells("Solute|Solvent|x\nA|water|1e-4\nA|ethanol|1e-2\nB|water|1e-3")
    assert screen_in(find_sets(rows)) is screen_in(find_sets(cells(table("T|P|y")))) is None
    assert len(read_screen(rows, name="a")) == len(read_screen(read_all(rows), name="A")) == 2
    with pytest.raises(InputError, match="2 solutes"):
        read_screen(rows)


def test_a_table_in_per_cent_may_be_asked_in_per_cent():
    rows = [[share, 298.15, 0.001 * (1 + share / 10)] for share in range(0, 101, 20)]
    result = xlsolub.fit([["ethanol (vol %)", "T (K)", "x"], *rows])
    assert result.predict(f1=[1, 50, 100], units="data") == pytest.approx(result.predict(f1=[0.01, 0.5, 1]))
    assert result.predict(f1=100, units="data") == result.predict(f1=1, units="data") == result.predict(f1=1)
