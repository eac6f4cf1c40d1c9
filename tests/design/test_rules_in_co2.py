"""What must hold of every answer in CO2: true sentences, no effect of what is beside the point, and gain from data."""

import numpy as np
import pandas as pd
import pytest

import xlsolub
from tests.benchmarks.sentences import statements
from tests.support import DYE_MW, block, dye_frame, dye_y
from xlsolub.functions import FUNCTIONS
from xlsolub.presentation.summary import summary_lines
from xlsolub.properties import co2
from xlsolub.units import STANDARD

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FRAME = dye_frame(noise=0.04)
T, P = FRAME["T (K)"], FRAME["P (bar)"]
SHAPES = {
    "a dye": FRAME.y,
    "higher when hot, but lower in between": 1e-5 * np.exp(P / 100 + (T - 308) / 100 + (T - 308) * (T - 338) / 600),
    "lower when hot, but higher in between": 1e-5 * np.exp(P / 100 - (T - 308) / 100 - (T - 308) * (T - 338) / 600),
    "a crossing the other way": 1e-5 * np.exp(P / 100 - (T - 308) * (P - 200) / 2e4),
    "a peak": 1e-5 * np.exp(-(((P - 210) / 150) ** 2) - ((T - 322) / 40) ** 2),
    "highest per litre at another state": 1e-5 * np.exp(P / 300 + (T - 308) / 600),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_sentence_is_true_of_the_fit(shape):
    found = statements(xlsolub.fit(FRAME.assign(y=SHAPES[shape] * (FRAME.y / dye_y(T, P)) ** 0.1), solute=DYE_MW))
    assert len(found) >= 12
    assert [what for what, is_true in found if not is_true] == []


def test_an_error_at_the_edge_is_not_set_against_the_interval_within():
    frame = dye_frame((308, 318, 328), (80, 110, 130, 170, 210), noise=0.01)
    rho = co2.density(frame["T (K)"].to_numpy(), frame["P (bar)"].to_numpy())
    # Smooth in density, but curved in a way that the denser points alone do not show.
    frame["y"] *= 1e-5 * np.exp(rho / 200 + ((800 - rho) / 500) ** 4) / dye_y(frame["T (K)"], frame["P (bar)"])
    found = dict(summary_lines(xlsolub.fit(frame), STANDARD))["How well it is known"]
    assert "Points at its edge were missed by more" in found


def test_an_error_in_a_gauge_pressure_is_a_difference():
    frame = dye_frame((308, 318), (80, 150, 200, 250))
    data = [["T (K)", "P (barg)", "y"], *frame.assign(**{"P (bar)": frame["P (bar)"] - 1.01325}).to_numpy().tolist()]
    assert "an error of 1 bar moves" in dict(xlsolub.call("SOLUB_CHECK", data, None, "units=data"))["Near critical"]


def answers(data, model):
    fit = xlsolub.fit(data, model, DYE_MW)
    crossover, best = xlsolub.crossover_pressure(fit), xlsolub.best_conditions(fit)
    flow, following = xlsolub.extraction(fit, 325, 250, 1, 313, 60), xlsolub.next_measurement(fit)
    plant, cheapest = xlsolub.plant(fit, 325, 250, 1, 313, 60), xlsolub.cheapest_conditions(fit, 313, 60)
    found = {
        "prediction": [fit.predict(325, 250), *fit.interval(325, 250)],
        "crossover": [crossover, crossover.low, crossover.high],
        "highest": [best.T, best.P, best.y, best.low, best.high],
        "flow": [flow.co2_flow, flow.low, flow.high, xlsolub.co2_requirement(fit, 325, 250)],
        "plant": [plant.cost, cheapest.T, cheapest.P],
        "pressure": [xlsolub.pressure_for(fit, float(dye_y(325, 220)), 325)],
        "enthalpies": [x for one in xlsolub.enthalpies(fit).values() for x in (one.value, one.standard_error)],
        "next": following.state.values(),
    }
    return {f"{name} {n}": float(x) for name, values in found.items() for n, x in enumerate(values)}


def in_other_units(frame):
    grams = 1000 * frame.y / (1 - frame.y) * DYE_MW / co2.MW
    psig = (frame["P (bar)"] - 1.01325) / 0.06894757293168
    return pd.DataFrame({"S (g/kg CO2)": grams, "P (psig)": psig, "T (°F)": 1.8 * frame["T (K)"] - 459.67})


CHANGES = {
    "rows shuffled": lambda frame: frame.sample(frac=1, random_state=1),
    "other units and order of columns": in_other_units,
    "pasted twice": lambda frame: pd.concat([frame, frame]),
}


@pytest.mark.parametrize(("model", "typo"), [(None, 1), (None, 2), ("best", 1), ("population", 1)])
def test_the_form_of_the_table_changes_no_answer(model, typo):
    frame = FRAME.assign(y=FRAME.y.mask(FRAME.index == 14, typo * FRAME.y))
    expected = answers(block(frame), model)
    for name, change in CHANGES.items():
        assert answers(block(change(frame)), model) == pytest.approx(expected, rel=1e-3), name


def computed_solute(seed):
    """Bartle's equation, with a level, a slope in density and a heat of solution in the usual ranges."""
    generator = np.random.default_rng(seed)
    level, slope, heat = generator.uniform([-13, 0.007, 5000], [-7, 0.013, 9000])
    rho, noise = co2.density(T.to_numpy(), P.to_numpy()), generator.normal(0, 0.05, len(T))
    return FRAME.assign(y=np.exp(level + slope * (rho - 750) - np.log(P / 200) - heat * (1 / T - 1 / 323) + noise))


def test_one_more_point_never_makes_the_median_prediction_much_worse():
    """Each point is the farthest from those before, and the same other points are predicted each time."""
    where = np.column_stack([T / 20, np.log(P) / 0.5])
    order = [np.linalg.norm(where - where.mean(axis=0), axis=1).argmin()]
    while len(order) < 12:
        order.append(np.linalg.norm(where[:, None] - where[order], axis=2).min(axis=1).argmax())
    frames, last = [computed_solute(seed) for seed in range(15)], np.inf
    for count in range(1, 13):
        errors, inside = [], []
        for frame in frames:
            fit, rest = xlsolub.fit(block(frame.iloc[order[:count]]), solute=DYE_MW), frame.drop(order)
            states = rest["T (K)"], rest["P (bar)"]
            value, (low, high) = fit.predict(*states), fit.interval(*states)
            errors.append(np.mean(abs(value / rest.y - 1)))
            inside.append(np.mean((low <= rest.y) & (rest.y <= high)))
        assert np.median(errors) <= 1.15 * last, count
        assert np.mean(inside) >= 0.87, count
        last = np.median(errors)


def test_chrastils_help_and_its_error_send_constants_in_grams_per_litre_to_chrastil_gl():
    summary = FUNCTIONS["SOLUB_CHRASTIL"].summary
    assert summary.index("mole fraction y") < summary.index("chrastil_gl") < summary.index("ln(y) =")
    [[error]] = xlsolub.call("SOLUB_CHRASTIL", 800, 320, [["k", 5], ["a", -4000], ["b", -20]])
    assert "use chrastil_gl" in error.reason
