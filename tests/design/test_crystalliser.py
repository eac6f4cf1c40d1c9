"""A batch crystallisation, against mass balances written out here."""

import numpy as np
import pytest

import xlsolub
from tests.support import block, liquid_frame, liquid_x
from xlsolub import call, crystalliser, saturation_temperature
from xlsolub.properties.solvents import find_solvent

MW = 200.0
OPTIONS = {"solvents": "ethanol + water", "basis": "mole"}
ETHANOL, WATER = (one.Mw / one.density / 1e3 for one in map(find_solvent, ("ethanol", "water")))  # L/mol


@pytest.fixture(scope="module")
def fit():
    return xlsolub.fit(liquid_frame(), "jouyban_acree_vant_hoff", MW, **OPTIONS)


def by_hand(x_start, x_end, f1_start, f1_end, product):
    """On one mole of the first solvent: (yield, its litres, the litres of water, the loss)."""
    moles = f1_start / f1_end
    charged, left = x_start / (1 - x_start), moles * x_end / (1 - x_end)
    scale = 1e3 * product / MW / (charged - left)
    litres = f1_start * ETHANOL + (1 - f1_start) * WATER, (moles - 1) * WATER
    return 100 * (1 - left / charged), scale * litres[0], scale * litres[1], scale * left * MW / 1e3


def results(batch):
    return batch.yield_percent, batch.solvent_litres, batch.antisolvent_litres, batch.loss


@pytest.mark.parametrize(("T_end", "f1_end"), [(293.15, 0.8), (313.15, 0.15), (293.15, 0.2)])
@pytest.mark.parametrize("saturated_at", [313.15, 310])
def test_the_balance(fit, T_end, f1_end, saturated_at):
    x = float(liquid_x(0.8, saturated_at))
    batch = crystalliser(fit, 313.15, T_end, 0.8, f1_end, concentration=None if saturated_at > 313 else x, product=25)
    assert results(batch) == pytest.approx(by_hand(x, liquid_x(f1_end, T_end), 0.8, f1_end, 25), rel=1e-5, abs=1e-9)
    assert (batch.T_saturation, batch.dissolved) == pytest.approx((saturated_at, 25 + batch.loss))


def test_it_agrees_with_crystal_yield_in_any_unit():
    noisy = xlsolub.fit(liquid_frame(noise=0.03), solute=MW, **OPTIONS)
    batch = crystalliser(noisy, 313.15, 293.15, 0.8, 0.3)
    assert batch.low < batch.yield_percent == xlsolub.crystal_yield(noisy, 313.15, 293.15, 0.8, 0.3) < batch.high
    strength = noisy.predict(T=313.15, f1=0.8, units="g/kg")
    other = crystalliser(noisy, 104, 68, "80%", 0.3, concentration=strength, product=1000, units="F, g/kg, g")
    assert results(other) == pytest.approx(
        (*results(batch)[:3], 1e3 * batch.loss)
    ) and other.T_saturation == pytest.approx(104)


def test_the_saturation_temperature_inverts_the_solubility(fit):
    T = np.array([[295.0], [303], [312]])
    found = call("SOLUB_SATURATION_T", block(liquid_frame()), liquid_x(0.5, T), 0.5, None, "jouyban_acree_vant_hoff")
    assert np.array(found) == pytest.approx(T)
    with pytest.raises(xlsolub.InputError, match=r"no temperature from 19.5 to 40.5 °C.*extrapolate=yes"):
        saturation_temperature(fit, float(liquid_x(0.5, 325)), 0.5, units="C")
    with pytest.warns(xlsolub.ExtrapolationWarning):
        assert saturation_temperature(fit, float(liquid_x(0.5, 325)), 0.5, extrapolate=True) == pytest.approx(325)


def test_nothing_is_computed_above_the_melting_point():
    melting = xlsolub.fit(liquid_frame(), "jouyban_acree_vant_hoff", {"Mw": MW, "Tm": 305}, **OPTIONS)
    for answer in (crystalliser, xlsolub.crystal_yield):
        with pytest.raises(xlsolub.InputError, match="melts at 305 K"):
            answer(melting, 313.15, 293.15, 0.8)
    with pytest.raises(xlsolub.InputError, match="to 305 K"):
        saturation_temperature(melting, float(liquid_x(0.5, 310)), 0.5)


def test_it_says_what_it_cannot_know(fit):
    unnamed = crystalliser(xlsolub.fit(liquid_frame()), 313.15, 293.15, 0.8)
    assert np.isnan(unnamed.solvent_litres) and "The litres are not known" in unnamed.note
    slurry = crystalliser(fit, 300, 293.15, 0.8, concentration=float(liquid_x(0.8, 310)))
    assert "not all of it dissolves" in slurry.note
    with pytest.raises(xlsolub.InputError, match="Nothing crystallises"):
        crystalliser(fit, 313.15, 303.15, 0.8, concentration=float(liquid_x(0.8, 295)))


def test_the_cell_and_its_chart_give_pythons_answer():
    data, options = block(liquid_frame()), "solvents=ethanol + water; basis=mole; units=C"
    inputs = [
        ["T_start", 40],
        ["End temperature", 20],
        ["f1_start", 0.8],
        ["f1_end", 0.3],
        ["concentration", "200 mg/mL"],
    ]
    found = dict(row[:2] for row in call("SOLUB_CRYSTALLISER", data, inputs, MW, options))
    default = xlsolub.fit(data, solute=MW, **OPTIONS)
    batch = crystalliser(default, 313.15, 293.15, 0.8, 0.3, concentration="200 mg/mL")
    assert (found["Yield (%)"], found["Antisolvent (L)"]) == pytest.approx(
        (batch.yield_percent, batch.antisolvent_litres)
    )
    assert found["Concentration"] == "200 mg/mL"
    chart = call("SOLUB_CHART", data, "crystalliser", None, MW, options, inputs)
    assert chart[1][10] == "The batch" and chart[3][10:12] == pytest.approx([20, default.predict(T=293.15, f1=0.3)])
