"""The default fit in one solvent. The points are computed, from van't Hoff's equation with 25 kJ/mol."""

import numpy as np
import pytest

import xlsolub


def true_x(T):
    return 0.01 * np.exp(-25e3 / 8.314 * (1 / np.asarray(T) - 1 / 298.15))


def table(*temperatures, solvent="ethanol", header="x", factor=1):
    rows = [["Solvent", "T (K)", header], *([solvent, T, factor * float(true_x(T))] for T in temperatures)]
    return rows if solvent else [row[1:] for row in rows]


@pytest.mark.parametrize("solvent", ["ethanol", "PEG 400", None])
@pytest.mark.parametrize(("header", "factor"), [("x", 1), ("S (mg/mL)", 2000)])
def test_two_temperatures_give_a_curve_whatever_is_known_of_the_solvent(solvent, header, factor):
    fit = xlsolub.fit(table(283.15, 313.15, solvent=solvent, header=header, factor=factor))
    low, high = fit.interval(T=298.15)
    assert fit.predict(T=298.15) == pytest.approx(factor * 0.01, rel=0.04)
    assert factor * 0.008 < low < factor * 0.01 < high < factor * 0.0125
    assert (fit.model, fit.params) == ("population", {})


def test_one_temperature_gives_a_wide_estimate_and_says_so():
    fit = xlsolub.fit(table(298.15))
    assert "slope in T is that of other solutes" in " ".join(fit.warnings)
    with pytest.warns(xlsolub.ExtrapolationWarning):
        low, high = fit.interval(T=323.15)
    assert low < true_x(323.15) < high
    assert high / low > 3


def test_the_constants_and_the_rows_of_the_table_are_the_best_equations():
    data = table(283.15, 293.15, 303.15, 313.15, 323.15, 333.15)
    fit, best = xlsolub.fit(data), xlsolub.fit(data, "best")
    assert (fit.model, fit.params, fit.standard_errors) == (best.model, best.params, best.standard_errors)
    assert fit.predict(T=300) == pytest.approx(true_x(300), rel=2e-3)
    assert xlsolub.enthalpies(fit)["solution"].value == pytest.approx(25, rel=1e-3)
    own, its = (xlsolub.call("SOLUB_REPORT", data, model) for model in (None, "best"))
    assert [row[0] for row in own[: len(its)]] == [row[0] for row in its]


def test_choosing_how_to_fit_gives_the_equation_itself():
    fit = xlsolub.fit(table(283.15, 293.15, 303.15, 313.15), objective="aard")
    assert fit.published is fit


def test_nothing_is_given_above_the_melting_point():
    with pytest.raises(xlsolub.InputError, match="above the solute's melting point, 321 K"):
        xlsolub.fit(table(283.15, 313.15), solute={"Tm": 321}).predict(T=333)
