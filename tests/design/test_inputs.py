"""Named inputs, and the units of equipment. Expected values are the units' definitions."""

import pytest

from xlsolub import InputError
from xlsolub.design.inputs import Default, Input, Inputs
from xlsolub.functions.arguments import named_inputs
from xlsolub.presentation.answers import labelled_cells
from xlsolub.units import STANDARD, make_units

INPUTS = Inputs(
    Input("T_start", "Starting temperature", "T", required=True),
    Input("T_end", "Final temperature", "T", 288.15),
    Input("feed", "Feed", "mass", positive=True),
    Input("content", "Content", "fraction", positive=True),
)


def read(grid, units=None):
    return INPUTS.read(named_inputs(INPUTS, grid), make_units(units))


@pytest.mark.parametrize(
    "grid",
    [
        [["T_start", 323.15], ["feed", 2], ["content", 0.05]],
        [["Name", "Value"], ["start t", "50 °C"], ["FEED (g)", 2000], [None, None], ["Content [%]", 5], ["T_end", ""]],
        [["Starting temperature (K)", "50 °C"], ["Feed", "0.002 t"], ["content (-)", "5%"]],
        [["T_start (°C)", "feed", "content"], [50, 2, 0.05]],
        [["T_start=122 F; feed=2 kg; content=5 %"]],
    ],
)
def test_spellings_and_layouts_agree(grid):
    assert read(grid) == pytest.approx({"T_start": 323.15, "T_end": 288.15, "feed": 2, "content": 0.05})


def test_a_default_is_in_the_standard_unit_and_is_shown_in_the_questions():
    units = make_units("C, g")
    assert INPUTS["T_end"].read(Default(288.15), units) == INPUTS["T_end"].read(15, units) == 288.15
    rows = dict(labelled_cells(INPUTS.rows({"T_start": 50, "feed": "2 kg"}, units), units))
    assert list(rows.values()) == [50, 15, 2000, "", "T_end"]
    assert list(rows)[1:3] == ["Final temperature (°C)", "Feed (g)"]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("T_start=300; contnet=1", "no input 'contnet'. Did you mean [cC]ontent"),
        ("feed=1", r"no value for T_start \(Starting"),
        ("T_start=300; Start T=301", "given twice"),
        ("T_start=300; content=5", "content is 5; give a fraction"),
        ("T_start=300; feed=-1", "feed is -1, but must be above zero"),
        ("T_start=300; feed=2 L", "feed .* not a mass unit"),
        ("T_start=hot", "T_start is 'hot'"),
    ],
)
def test_bad_inputs(text, why):
    with pytest.raises(InputError, match=why):
        read([[text]])


@pytest.mark.parametrize(
    ("quantity", "text", "standard"),
    [
        ("mass", "1 lb", 0.45359237),
        ("time", "90 min", 1.5),
        ("volume", "2 m³", 2000),
        ("power", "2 MW", 2000),
        ("power", "3600 kJ/h", 1),
        ("energy", "3.6 MJ", 1),
        ("price", "120 €/MWh", 0.12),
        ("price", "10 USD per GJ", 0.036),
        ("production", "8.76 t/y", 1),
    ],
)
def test_units_of_equipment(quantity, text, standard):
    assert STANDARD.read(quantity, text) == pytest.approx(standard)


@pytest.mark.parametrize("units", ["C kg", "kg h", "mW", "ML"])
def test_what_could_be_another_unit_is_refused(units):
    with pytest.raises(InputError, match="not a known unit"):
        make_units(units)


@pytest.mark.parametrize(
    ("label", "value", "meanings"),
    [("content (%)", 0.05, "5% or 0.05%"), ("content (%)", 1, "100% or 1%"), ("Content [wt %]", 0.8, "80 wt % or 0.8")],
)
def test_a_number_that_may_be_formatted_as_per_cent_is_refused(label, value, meanings):
    with pytest.raises(InputError, match=f"formatted as per cent.*{meanings}"):
        read([["T_start", 300], [label, value]])


def test_a_small_per_cent_that_cannot_be_a_format_is_taken():
    assert read([["T_start=300; content (%)=0.5"]])["content"] == pytest.approx(0.005)
    assert read([["T_start", 300], ["content (%)", "0.5%"]])["content"] == pytest.approx(0.005)
    declared = Inputs(Input("x_cosolvent", "Cosolvent", "x_cosolvent"), Input("w", "Share", "fraction", by_mass=True))
    typed = declared.matched({"x_cosolvent (mol %)": 1, "w (wt %)": 5})
    assert declared.read(typed, STANDARD) == pytest.approx({"x_cosolvent": 0.01, "w": 0.05})
    with pytest.raises(InputError, match=r"3 mol % or 0\.03 mol %"):
        declared.matched({"x_cosolvent (mol %)": 0.03})
