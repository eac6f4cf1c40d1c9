"""Beyond the data the blend gives way to the population model. The expected values are properties."""

import numpy as np
import pytest

import xlsolub
from tests.support import cosolvent_frame, dye_frame
from xlsolub.fitting.states import query_like

pytestmark = pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")


def turning_up():
    """Points whose solubility climbs again at the lowest pressure, which flexible equations follow upwards."""
    frame = dye_frame(noise=0.05)
    return frame.assign(y=np.where(frame["P (bar)"] == 120, frame.y.shift(-1) * 1.2, frame.y))


def test_within_the_measured_range_the_blend_is_its_members_alone():
    fit = xlsolub.fit(dye_frame(noise=0.05))
    states = query_like(fit.points, {"T": [307.6, 320, 338.4], "P": [119.5, 200, 281]}).states
    plain = fit.band(states)
    assert np.array_equal(fit.ln_predicted(states), plain.ln_y)
    assert np.array_equal(fit.ln_half_width(states, 0.95), plain.half_width)


@pytest.mark.parametrize("model", ["blend", "population"])
def test_beyond_the_data_solubility_never_rises_as_the_density_falls(model):
    fit = xlsolub.fit(turning_up(), model)
    spans = [(T, ends) for T in (308, 321.3, 338) for ends in ((5, 119), (282, 2000))]
    for T, ends in [*spans, *((T, (5, 2000)) for T in (270, 295, 307, 339, 360, 500))]:
        ln_y = fit.ln_predicted(query_like(fit.points, {"T": T, "P": np.geomspace(*ends, 300)}).states)
        assert np.diff(ln_y).min() > 0, (T, ends)


@pytest.mark.parametrize("edge", [{"T": 338.5, "P": 200}, {"T": 310, "P": 119.4}, {"T": 330, "P": 281.4}])
def test_neither_the_value_nor_its_interval_jumps_at_the_edge(edge):
    fit = xlsolub.fit(dye_frame(noise=0.05))
    across = {name: [value - 1e-5, value + 1e-5] for name, value in edge.items()}
    assert sum(map(bool, fit.flags(**across))) == 1
    for before, after in (fit.predict(**across), *fit.interval(**across)):
        assert before == pytest.approx(after, rel=1e-4)


def test_far_from_the_data_the_blend_is_the_population_model():
    blend, population = (
        xlsolub.fit(dye_frame((304, 314, 324), noise=0.05), model) for model in ("blend", "population")
    )
    assert blend.predict(395, 400) == pytest.approx(population.predict(395, 400), rel=1e-3)
    assert blend.interval(395, 400) == pytest.approx(population.interval(395, 400), rel=1e-3)


def test_a_cosolvent_keeps_its_effect_beyond_the_data():
    """The computed points rise by 25 in ln y for each unit of the fraction."""
    fit = xlsolub.fit(cosolvent_frame(noise=0.01))
    little, much = fit.predict(345, 350, x_cosolvent=[0.0, 0.04])
    assert np.log(much / little) == pytest.approx(1.0, abs=0.1)
    assert np.diff(fit.predict(318, np.linspace(40, 119, 50), x_cosolvent=0.04)).min() > 0


def test_an_impossible_state_among_others_spoils_only_its_own_cell():
    rows = xlsolub.call("SOLUB_ESTIMATE", dye_frame(noise=0.05), [[345], [45], [320], [None]], 300)
    assert [isinstance(row[0], float) for row in rows] == [True, False, True, False]
