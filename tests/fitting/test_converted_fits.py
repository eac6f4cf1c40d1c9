"""Equations that hold for mole fractions alone, on a table in another unit."""

import numpy as np
import pytest

import xlsolub
from xlsolub import call
from xlsolub.properties.solvents import find_solvent

SOLUTE = {"Mw": 180.0, "Tm": 440.0, "Hfus": 27.0}
T = np.arange(283.0, 324, 8)
X = np.exp(5.2 - 2800 / T) * [1.01, 0.99, 1.0, 1.015, 0.99, 1.0]  # computed
GRAMS = 100 * X / (1 - X) * 180 / find_solvent("ethanol").Mw  # in 100 g of ethanol


def table(header, values):
    return [["Solvent", "T (K)", header], *(["ethanol", *row] for row in zip(T.tolist(), values.tolist(), strict=True))]


BY_MASS, BY_MOLES = table("Solubility (g/100 g solvent)", GRAMS), table("x", X)


@pytest.mark.parametrize("model", ["lambda_h", "wilson", "nrtl"])
def test_the_constants_are_those_of_the_mole_fractions_and_answers_keep_the_tables_unit(model):
    by_mass, by_moles = (xlsolub.fit(data, model, SOLUTE) for data in (BY_MASS, BY_MOLES))
    assert by_mass.params == pytest.approx(by_moles.params, rel=1e-3)
    assert by_mass.predict(T=T, units="mole fraction") == pytest.approx(by_moles.predict(T=T), rel=1e-5)
    plain = xlsolub.fit(BY_MASS, "apelblat").predict(T=300)
    assert by_mass.predict(T=300) == pytest.approx(plain, rel=0.05)
    assert xlsolub.saturation_temperature(by_mass, plain) == pytest.approx(300, abs=1.5)
    assert "fitted to mole fractions" in by_mass.warnings[0]
    assert xlsolub.score(BY_MASS, model, by_moles.params, SOLUTE).aard == pytest.approx(by_moles.aard)


def test_what_the_conversion_lacks_is_named():
    with pytest.raises(xlsolub.InputError, match=r"written in mole fraction.*give Mw"):
        xlsolub.fit(BY_MASS, "lambda_h", {"Tm": 440})


def test_a_cell_function_takes_no_value_over_one_for_a_mole_fraction():
    assert "unit" in call("SOLUB_LOG_LINEAR", 0.9, 12, 4)[0][0].reason
    assert call("SOLUB_LOG_LINEAR", 0.9, 12, 4, None, None, "mg/mL")[0][0] == pytest.approx(12**0.9 * 4**0.1)


def test_an_nrtl_curve_that_leaps_between_its_points_is_said_to():
    fit = xlsolub.fit(BY_MOLES, "nrtl_t", SOLUTE)
    # τ12 falls from 45 to -45 between 299 and 307 K, and so passes the peak of its term.
    steep = np.array([-1e6 / 303, 1.0, 1e6, 0.0])
    found = [fit.equation.result_messages(values, fit.points.states, X) for values in (fit.values, steep)]
    assert [any("leaps" in one.render() for one in own) for own in found] == [False, True]


def test_a_summary_does_not_capitalise_lambda():
    assert ["Predicted by", "λh."] in [row[:2] for row in call("SOLUB_SUMMARY", BY_MOLES, "lambda_h", "Tm=440")]
