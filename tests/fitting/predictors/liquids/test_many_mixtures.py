"""The default fit of a mixture. Expected values come from the surface that the points were computed from."""

import numpy as np
import pytest

import xlsolub
from tests.support import block, flat, liquid_frame, liquid_x

R = 8.314462618


def own_slopes(f1, T):
    """A slope in 1/T that dips near f1 = 0.15, which no Jouyban-Acree equation can follow."""
    return liquid_x(f1, T) * np.exp(1500 * np.exp(-(((np.asarray(f1) - 0.15) / 0.1) ** 2)) * (1 / T - 1 / 303.15))


def frame_of(surface, **grid):
    frame = liquid_frame(**grid)
    return frame.assign(x=surface(frame.f1, frame["T (K)"]))


FRAME = frame_of(own_slopes)


def own_yield(f1):
    hot, cold = (x / (1 - x) for x in (own_slopes(f1, 313.15), own_slopes(f1, 293.15)))
    return 100 * (1 - cold / hot)


@pytest.mark.parametrize("temperatures", [(293.15, 303.15, 313.15), (293.15, 313.15)])
def test_each_composition_keeps_its_own_yield_and_enthalpy(temperatures):
    frame = frame_of(own_slopes, temperatures=temperatures)
    fit = xlsolub.fit(frame)
    for f1 in frame.f1.unique():
        assert xlsolub.crystal_yield(fit, 313.15, 293.15, f1) == pytest.approx(own_yield(f1), abs=1)
    slope = np.log(own_slopes(0.15, 313.15) / own_slopes(0.15, 293.15)) / (1 / 293.15 - 1 / 313.15)
    assert xlsolub.enthalpies(fit, 0.15)["solution"].value == pytest.approx(R * slope / 1000, rel=0.05)


def test_a_named_equation_is_not_corrected_and_says_when_its_enthalpy_is_off():
    named = xlsolub.fit(FRAME, "jouyban_acree_vant_hoff")
    assert abs(xlsolub.crystal_yield(named, 313.15, 293.15, 0.15) - own_yield(0.15)) > 10
    with pytest.warns(UserWarning, match="points near this composition give"):
        xlsolub.enthalpies(named, 0.15)


def test_it_offers_the_best_equations_constants():
    fit, best = xlsolub.fit(FRAME), xlsolub.fit(FRAME, "best")
    for name in ("model", "params", "standard_errors", "confidence_intervals", "equation_text"):
        assert getattr(fit, name) == getattr(best, name)
    assert fit.aard < fit.published.aard == best.aard
    assert flat(xlsolub.call("SOLUB_FIT", block(FRAME), "blend")) == list(best.params.values())


def test_the_error_on_left_out_compositions_is_that_of_leaving_them_out():
    misses = []
    for f1 in FRAME.f1.unique()[1:-1]:
        unseen, rest = FRAME[FRAME.f1 == f1], xlsolub.fit(FRAME[FRAME.f1 != f1], models=xlsolub.fit(FRAME).model)
        misses += list(100 * abs(rest.predict(T=unseen["T (K)"], f1=f1) / unseen.x - 1))
    assert xlsolub.fit(FRAME).aard_left_out_compositions == pytest.approx(np.mean(misses))
    assert "AARD, left-out compositions (%)" in flat(xlsolub.call("SOLUB_REPORT", block(FRAME)))


@pytest.mark.parametrize("temperatures", [(303.15,), (293.15, 313.15), (293.15, 303.15, 313.15)])
def test_intervals_hold_new_measurements_that_only_scatter(temperatures):
    random, held = np.random.default_rng(1), []
    for _ in range(10):
        fit = xlsolub.fit(
            frame_of(
                lambda f1, T: liquid_x(f1, T) * np.exp(0.03 * random.standard_normal(len(T))), temperatures=temperatures
            )
        )
        f1, T = random.uniform(0, 1, 50), random.uniform(temperatures[0], temperatures[-1], 50)
        low, high = fit.interval(T=T, f1=f1)
        new = liquid_x(f1, T) * np.exp(0.03 * random.standard_normal(50))
        held += list((low < new) & (new < high))
    assert np.mean(held) > 0.9


def test_an_inner_optimum_says_if_an_end_is_within_its_interval():
    assert 0.5 < xlsolub.best_composition(xlsolub.fit(liquid_frame(noise=0.01)), 303.15).fractions[0] < 0.95
    plateau = [
        ["f1", "x"],
        *zip(np.linspace(0, 1, 9), [1e-4, 9e-4, 3e-3, 6e-3, 8e-3, 9.3e-3, 9.9e-3, 0.01002, 0.01], strict=True),
    ]
    best = xlsolub.best_composition(xlsolub.fit(plateau))
    assert 0.75 < best.fractions[0] < 1
    assert best.x > 0.01
    assert "cannot tell" in best.note


def test_row_order_and_repeated_rows_change_no_prediction():
    asked = {"T": 300, "f1": [0.1, 0.6]}
    once = xlsolub.fit(FRAME).predict(**asked)
    assert xlsolub.fit(FRAME.sample(frac=1, random_state=0)).predict(**asked) == pytest.approx(once)
    assert xlsolub.fit(FRAME.iloc[[*range(21)] * 2], models=xlsolub.fit(FRAME).model).predict(**asked) == pytest.approx(
        once
    )


def test_answers_in_other_units():
    frame = FRAME.rename(columns={"f1": "x1 (mole fraction)"})
    fit = xlsolub.fit(frame, solute=200, solvents="ethanol + water")
    assert xlsolub.crystal_yield(fit, 40, "68 °F", 0.5, units="C") == pytest.approx(own_yield(0.5), abs=0.5)
    x = fit.predict(T=303.15, f1=0.3)
    grams = 1000 * x / (1 - x) * 200 / (0.3 * 46.069 + 0.7 * 18.015)
    found = xlsolub.composition_for(fit, grams, 30, units="C, g/kg")[0]
    assert (found.fractions[0], found.x, found.unit) == (pytest.approx(0.3), pytest.approx(grams), "g/kg")


def test_a_yield_from_moles_per_kg_of_solution():
    data = [["T (K)", "Solubility (mol/kg solution)"], *((T, 3 * 2 ** ((T - 320) / 20)) for T in (290, 300, 310, 320))]
    fit = xlsolub.fit(data, solute=200)
    hot, cold = (0.2 * fit.predict(T=T) for T in (320, 300))  # mass fractions
    assert xlsolub.crystal_yield(fit, 320, 300) == pytest.approx(100 * (1 - cold / (1 - cold) / (hot / (1 - hot))))
