"""A paper's constants, got here by least squares in the paper's own units, are told for what they are."""

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, block, dye_frame
from xlsolub import call
from xlsolub.fitting.states import contradictions
from xlsolub.properties import co2

FRAME = dye_frame(noise=0.03)
T, P, y = FRAME.to_numpy().T
RHO, ONE = co2.density(T, P), np.ones(len(T))
GRAMS_PER_LITRE = RHO * DYE_MW * y / (1 - y) / 44.01


def constants(response, *terms):
    return np.linalg.lstsq(np.column_stack(terms), response)[0]


def said(model, params, Mw=DYE_MW):
    try:
        return " ".join(xlsolub.score(FRAME, model, params, Mw).warnings)
    except xlsolub.InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("model", "params", "convention"),
    [
        ("chrastil", constants(np.log(GRAMS_PER_LITRE), ONE, np.log(RHO), 1 / T), "the solubility in g/L."),
        ("chrastil", constants(np.log(GRAMS_PER_LITRE / DYE_MW), ONE, np.log(RHO), 1 / T), "the solubility in mol/L."),
        ("chrastil", constants(np.log(y), np.log(RHO), 1 / T, ONE), "the values taken in the order a1, a2, a0."),
        ("chrastil", constants(np.log(y), ONE, np.log(RHO), -1 / T), "the sign of a2 changed."),
        ("chrastil", constants(np.log(y), ONE, np.log(RHO / 1000), 1 / T), "rho in g/cm³."),
        ("kumar_johnston", constants(np.log10(y), ONE, RHO, 1 / T), "logarithms to base 10."),
        ("mst", constants(T * np.log(y * P / 10), ONE, RHO, T), "P in MPa."),
        ("mst", constants(T * np.log(y * P / 10), ONE, RHO / 44.01, T), "P in MPa and rho in mol/L."),
        ("gordillo", constants(np.log(y), ONE, P / 10, P**2 / 100, P * T / 10, T, T**2), "P in MPa."),
        ("chrastil_gl", constants(np.log(y), np.log(RHO), 1 / T, ONE), "the solubility in mole fraction."),
    ],
)
def test_the_convention_that_fits_is_named(model, params, convention):
    assert f"with {convention}" in said(model, params)


def test_grams_per_litre_are_told_with_no_molar_mass():
    params = constants(np.log(GRAMS_PER_LITRE), ONE, np.log(RHO), 1 / T)
    assert "the solubility in g/L and Mw near 474" in said("chrastil", params, None)


def test_right_constants_and_another_solutes_get_no_convention():
    right = constants(np.log(y), ONE, np.log(RHO), 1 / T)
    assert said("chrastil", right) == ""
    assert "Check their order" in said("chrastil", [-30, 5, -3000])


def warned(*arguments):
    result = call(*arguments)[0][0]
    return result, [row[2] for row in call("SOLUB_WHY")[1:2] if row[0] == arguments[0]]


def test_arguments_that_contradict_each_other_give_the_number_and_a_warning():
    value, (why,) = warned("SOLUB_BARTLE", 784.3, 323.15, 20, [15, 0.01, -7000])
    assert value == pytest.approx(np.exp(15 + 0.01 * 84.3 - 7000 / 323.15) / 20)
    assert "contradict each other" in why
    value, (why,) = warned("SOLUB_CHRASTIL", 323.15, 250, [-44, 8, -7000])
    assert value == pytest.approx(np.exp(-44 + 8 * np.log(323.15) - 7000 / 250))
    assert "never a single fluid" in why


def test_no_true_state_of_co2_is_doubted():
    T, P = (axis.ravel() for axis in np.meshgrid(np.linspace(220, 310, 91), np.geomspace(2, 300, 400)))
    rho = co2.density(T, P)
    fluid = np.isfinite(rho)
    assert contradictions({"T": T[fluid], "rho": rho[fluid]}) == []


def test_the_cell_names_the_convention():
    params = constants(T * np.log(y * P / 10), ONE, RHO, T).tolist()
    assert "P in MPa" in call("SOLUB_SCORE", block(FRAME), "mst", params)[-1][1]


def test_rounding_is_named_before_a_unit_that_fits_by_chance():
    """At 800 kg/m³, 0.04 in the exponent of density is 31%, about what g/kg for g/L would be."""
    frame = dye_frame(pressures=(200, 240, 280))
    true = xlsolub.equation("chrastil_gl", [9.16, -7605, -41.3], 400, T=(308, 338), P=(200, 280))
    frame["y"] = true.predict(frame["T (K)"], frame["P (bar)"])
    (warning,) = (
        one for one in xlsolub.score(frame, "chrastil_gl", [9.2, -7605, -41.3], 400).warnings if "miss" in one
    )
    assert "Rounding can explain the miss: with k = 9.16 in place of 9.2" in warning and "g/kg" not in warning
