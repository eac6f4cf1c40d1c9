"""Solubilities in liquids, converted by hand from a weighed solution."""

from itertools import permutations

import pytest

import xlsolub
from tests.support import block, liquid_frame
from xlsolub import call

MW, ETHANOL, WATER = 151.16, (46.069, 0.785), (18.015, 0.997)


def weighed(solute, ethanol, water):
    """The solubility in each unit, from the grams of each part. The solute takes 1 mL for 1.3 g."""
    moles, solvent = solute / MW, ethanol + water
    millilitres = solute / 1.3 + ethanol / ETHANOL[1] + water / WATER[1]
    return {
        "mole fraction": moles / (moles + ethanol / ETHANOL[0] + water / WATER[0]),
        "mass fraction": solute / (solute + solvent),
        "g/100 g solvent": 100 * solute / solvent,
        "g/100 g solution": 100 * solute / (solute + solvent),
        "g/kg": 1000 * solute / solvent,
        "mg/mL": 1000 * solute / millilitres,
        "mol/L": 1000 * moles / millilitres,
        "mol/kg": 1000 * moles / solvent,
        "mol/kg solution": 1000 * moles / (solute + solvent),
    }


def convert(value, old, new, *solvent, Mw=MW):
    return call("SOLUB_CONVERT", value, old, new, Mw, None, None, *solvent)[0][0]


def last_warning():
    return call("SOLUB_WHY")[1][2]


@pytest.mark.parametrize(
    ("grams", "solvent"),
    [
        ((20, 100, 0), ["ethanol"]),
        ((15, 70, 30), ["ethanol + water", 0.7, "mass"]),
        ((15, 50 * ETHANOL[1], 50 * WATER[1]), ["ethanol + water", "50%", "volume"]),
        ((15, ETHANOL[0], 3 * WATER[0]), ["water + ethanol", 0.75, "mole"]),
    ],
)
def test_every_unit_to_every_other(grams, solvent):
    values = weighed(*grams)
    for old, new in permutations(values, 2):
        assert convert(values[old], old, new, *solvent) == pytest.approx(values[new], rel=1e-3), (old, new)


def test_the_density_is_said_to_be_an_estimate_unless_it_is_given():
    convert(0.1, "mass fraction", "mg/mL", "ethanol", Mw=None)
    assert "volumes add" in last_warning()
    assert convert(0.1, "mass fraction", "mg/mL", "ethanol", None, None, None, "0.83 g/cm3") == pytest.approx(83)
    assert "g/cm³" in convert(0.1, "mass fraction", "mg/mL", "ethanol", None, None, None, 0.83).reason
    convert(10, "g/100 g", "mass fraction", "water")
    assert "per 100 g of solvent" in last_warning()


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ((0.1, "x", "g/kg", "ethanol + water", 0.5), "basis"),
        ((0.1, "x", "g/kg", "ethanol + water", None, "mass"), "need f1"),
        ((0.1, "x", "g/kg", "ethanol", 0.5), "takes no f1"),
        ((0.1, "x", "g/kg", None, 0.5), "name the solvent"),
        ((2000, "mg/mL", "x", "ethanol"), "not a possible solubility"),
        ((0.1, "x", "°C", "ethanol"), "one of temperature"),
        ((0.1, "x", "mg/mLL", "ethanol"), "The choices are"),
    ],
)
def test_bad_conversions(arguments, why):
    assert why in convert(*arguments).reason


def test_a_prediction_in_a_mixture_converts_at_its_own_composition():
    options = {"basis": "mass", "solvents": "ethanol + water"}
    fit = xlsolub.fit(liquid_frame(), solute=MW, **options)
    x = fit.predict(T=303.15, f1=0.7)
    expected = weighed(MW * x / (1 - x) * (70 / ETHANOL[0] + 30 / WATER[0]), 70, 30)
    assert fit.predict(T=30, f1="70 wt%", units="C, g/kg") == pytest.approx(expected["g/kg"])
    with pytest.warns(UserWarning, match="volumes add"):
        assert fit.predict(T=30, f1=0.7, units="C, mg/mL") == pytest.approx(expected["mg/mL"], rel=1e-3)
    asked = block(liquid_frame()), 30, 0.7, None, MW
    text = "basis=mass; solvents=ethanol + water; units=C, mg/mL"
    assert call("SOLUB_PREDICT", *asked, text) == [[pytest.approx(expected["mg/mL"], rel=1e-3)]]
    assert "solvents=ethanol + water" in call("SOLUB_PREDICT", *asked, "units=C, g/kg")[0][0].reason


@pytest.mark.parametrize("unit", list(weighed(1, 1, 1)))
def test_a_yield_is_that_of_the_weighed_solutions_in_every_unit(unit):
    """60 g of solute in 80 g of ethanol and 20 g of water; 30 g stay on cooling, and 12 g with 100 g more of water."""
    grams = {(320, 0.8): (60, 80, 20), (290, 0.8): (30, 80, 20), (320, 0.4): (25, 80, 120), (290, 0.4): (12, 80, 120)}
    ends = {(320, 0): (2, 0, 100), (290, 0): (1, 0, 100), (320, 1): (64, 100, 0), (290, 1): (33, 100, 0)}
    rows = [[T, w1, weighed(*parts)[unit]] for (T, w1), parts in (grams | ends).items()]
    table = [["T (K)", "w1 (mass fraction)", f"Solubility ({unit})"], *rows]
    fit = xlsolub.fit(table, solute=MW, solvents="ethanol + water")
    assert xlsolub.crystal_yield(fit, 320, 290, 0.8) == pytest.approx(50, abs=0.7)
    assert xlsolub.crystal_yield(fit, 320, 290, 0.8, 0.4) == pytest.approx(80, abs=0.7)


def test_a_yield_from_moles_per_litre_says_that_it_lacks_mw():
    fit = xlsolub.fit([["T (K)", "Solubility (mol/L)"], *((T, 2 ** ((T - 320) / 20)) for T in (290, 300, 310, 320))])
    with pytest.warns(UserWarning, match="Give Mw"):
        found = xlsolub.crystal_yield(fit, 320, 300)
    assert found == pytest.approx(100 * (1 - fit.predict(T=300) / fit.predict(T=320)))


@pytest.mark.filterwarnings("ignore:The solution's density")
@pytest.mark.parametrize("units", [None, "mg/mL", "g/kg", "mol/L"])
def test_the_best_composition_is_the_highest_in_the_unit_asked_for(units):
    fit = xlsolub.fit(liquid_frame(), solute=MW, basis="mole", solvents="ethanol + water")
    f1 = [step / 500 for step in range(501)]
    curve = fit.predict(T=303.15, f1=f1, units=units)
    best = xlsolub.best_composition(fit, 303.15, units=units)
    assert best.x == pytest.approx(curve.max(), rel=1e-4)
    assert best.fractions[0] == pytest.approx(f1[curve.argmax()], abs=0.002)


def test_a_maximum_at_the_edge_of_the_data_says_so():
    fit = xlsolub.fit(liquid_frame(fractions=(0, 0.1, 0.2, 0.3, 0.4, 0.5)))
    best = xlsolub.best_composition(fit, 303.15)
    assert best.fractions[0] == 0.5
    assert "edge of the data" in best.note
