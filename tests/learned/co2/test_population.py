"""The population model: its arithmetic, when it is the default, and what it says and refuses."""

import math
import warnings

import numpy as np
import pytest
from scipy import stats

import xlsolub
from tests.support import DYE_MW, block, dye_frame, dye_y, liquid_frame
from xlsolub.learned.co2.population import JITTER, Posterior, coordinates, shipped_prior, terms
from xlsolub.learned.training.co2 import prior as training
from xlsolub.properties import co2

HEADER = ["T (K)", "P (bar)", "y"]
pytestmark = pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")


def computed(*states):
    return [HEADER, *([T, P, float(dye_y(T, P))] for T, P in states)]


def states_at(*rows):
    T, P = np.array(rows, dtype=float).T
    return {"T": T, "P": P, "rho": co2.density(T, P)}


def by_hand(prior, states, Mw):
    """Each class's mean and covariance of measurements, element by element from the model's definition."""
    rows = list(zip(states["T"], states["rho"], states["P"], strict=True))

    def f(T, rho, _):
        u, v, t = math.log(rho / 700), (rho - 700) / 300, 16 * (1 - 320 / T)
        return np.array([1, u, v, t, v**2, u * t, t**2])

    def k(x, z, a, b, sigma):
        gaps = np.array([x[0] - z[0], x[1] - z[1], math.log(x[2] / z[2])]) / prior.lengths
        r, (g1, g2), u, w = math.sqrt(3 * gaps @ gaps), prior.growth, f(*x)[1], f(*z)[1]
        smooth = f(*x) @ (np.outer(prior.level, prior.level) + a**2 * prior.root @ prior.root.T) @ f(*z)
        own = sigma**2 * math.exp(-2 * g2 * u) + JITTER if x is z else 0
        return smooth + b**2 * math.exp(-g1 * (u + w)) * (1 + r) * math.exp(-r) + own

    mean = np.array([f(*x) @ (prior.mean + 2 * math.log(Mw / 250) * prior.mean_per_size) for x in rows])
    return mean, [np.array([[k(x, z, *scales) for z in rows] for x in rows]) for scales in prior.scales.T]


def test_the_posterior_is_the_mixture_of_conditioned_normals():
    prior, given, new = shipped_prior(), [(310, 110), (310, 240), (335, 180)], (325, 300)
    ln_y = np.log([2e-5, 9e-5, 6e-5])
    mean, covariances = by_hand(prior, states_at(*given, new), 180.0)
    weights = prior.weights * [stats.multivariate_normal(mean[:3], K[:3, :3]).pdf(ln_y) for K in covariances]
    weights /= weights.sum()
    means = np.array([mean[3] + K[3, :3] @ np.linalg.solve(K[:3, :3], ln_y - mean[:3]) for K in covariances])
    sizes = np.sqrt([1 / np.linalg.inv(K)[3, 3] for K in covariances])

    posterior = Posterior(prior, states_at(*given), ln_y, 180.0)
    (centre,), (half,) = posterior.mean(states_at(new)), posterior.half_width(states_at(new), 0.9)

    assert centre == pytest.approx(weights @ means, abs=1e-8)
    assert weights @ np.diff(stats.norm.cdf([[centre - half], [centre + half]], means, sizes), axis=0)[0] == (
        pytest.approx(0.9, abs=1e-5)
    )
    variance = posterior.covariance(states_at(new))[0] + posterior.scatter(states_at(new))
    assert variance == pytest.approx(weights @ (sizes**2 + (means - centre) ** 2))


def test_learning_climbs_the_likelihood_of_that_model(monkeypatch):
    """The value is scipy's density, and the gradient is a central difference."""
    monkeypatch.setattr(training, "SLOPE_SPREADS", {1.0: 1.0})
    states, ln_y = states_at((310, 110), (310, 240), (335, 180), (335, 300)), np.log([2e-5, 9e-5, 6e-5, 2e-4])
    gaps = 3 * np.square(coordinates(states)[:, None] - coordinates(states))
    batch = training.Batch(terms(states)[None], gaps[None], ln_y[None], np.array([2 * math.log(0.72)]), np.ones(1))
    lower = training.flat({**{n: np.ones_like(v) for n, v in training.START.items()}, "root": np.tri(7)})
    move, direction = np.random.default_rng(0).normal(0, 0.1, (2, len(lower))) * lower
    vector = training.flat(training.START) + move

    value, gradient = training.likelihood(training.named(vector), batch)
    prior = training.as_prior(training.named(vector))
    mean, covariances = by_hand(prior, states, 180.0)
    density = prior.weights @ [stats.multivariate_normal(mean, K).pdf(ln_y) for K in covariances]
    above, below = (training.likelihood(training.named(vector + h * direction), batch)[0] for h in (1e-5, -1e-5))

    assert value == pytest.approx(math.log(density) + 2 * math.log(2 * math.pi))
    assert gradient @ direction == pytest.approx((above - below) / 2e-5, rel=1e-5)


@pytest.mark.parametrize(
    ("data", "model"),
    [
        (computed((318, 200)), "population"),
        (dye_frame((308, 328), (120, 200, 280)), "population"),
        (computed(*[(T, P) for T in (308, 328) for P in (120, 200, 280)] * 2), "population"),
        (dye_frame((318,), np.arange(120, 300, 15)), "population"),
        (computed(*[(T, P) for T in (308, 328) for P in (120, 200, 280)], (318, 160)), "blend"),
        (dye_frame((318,), (30, 120, 160, 200, 240)), "blend"),  # 30 bar is beyond the domain
    ],
)
def test_it_is_the_default_under_seven_states_or_on_one_isotherm(data, model):
    assert xlsolub.fit(data).model == model


def test_the_blend_is_still_given_when_named_and_both_tables_start_alike():
    data = block(dye_frame((308, 328), (120, 200, 280), noise=0.02))
    for model in ("blend", None):
        rows = [row for row in xlsolub.call("SOLUB_REPORT", data, model) if row[0] != "Warning"]
        assert rows[:2] == [["Model", model or "population"], ["Member", "Mean weight"]]
    assert sum(xlsolub.fit(data).params.values()) == pytest.approx(1)


def test_further_points_narrow_an_interval_that_holds_the_truth():
    states, widths = [(318, 200), (318, 130), (338, 280), (308, 280), (338, 150)], []
    for count in range(1, 6):
        fit = xlsolub.fit(computed(*states[:count]), solute=DYE_MW)
        low, high = fit.interval(328, 240)
        assert low < dye_y(328, 240) < high
        assert fit.predict(318, 200) == pytest.approx(dye_y(318, 200), rel=0.03)
        assert "rests on how other solutes behave" in fit.warnings[-1]
        widths.append(high / low)
    # The second point shows a slope that few solutes have, and need not narrow it. The third is the first at another T.
    assert widths[2] < min(widths[:2]) / 2
    assert widths[-1] < widths[0] ** 0.5


def test_data_by_mass_with_no_molar_mass_agree_with_the_same_data_as_mole_fractions():
    rows = [["T (K)", "P (bar)", "solubility (g/kg)"], [313, 200, 3.0], [313, 350, 8.0]]
    oil, known = (xlsolub.fit(rows, solute=Mw) for Mw in (None, 250))
    assert (oil.model, oil.unit) == ("population", "mass fraction")
    assert oil.predict(333, 300, units="g/kg") == pytest.approx(known.predict(333, 300, units="g/kg"), rel=0.03)


def test_a_weighted_fit_follows_the_surer_of_two_replicates():
    rows = [[*HEADER, "u(y)"], [318, 200, 1.0e-4, 1e-6], [318, 200, 1.2e-4, 2e-5]]
    assert xlsolub.fit(rows).predict(318, 200) == pytest.approx(math.sqrt(1.2) * 1e-4, rel=0.01)
    weighted = xlsolub.fit(rows, weighted=True)
    assert weighted.predict(318, 200) == pytest.approx(1e-4, rel=0.01)
    assert not any("was ignored" in text for text in weighted.warnings)


def test_it_warns_of_points_unlike_any_solute():
    assert not any("unlike" in text for text in xlsolub.fit(computed((318, 120), (318, 250))).warnings)
    assert any("unlike" in text for text in xlsolub.fit([HEADER, [318, 120, 3e-4], [318, 250, 3e-5]]).warnings)


@pytest.mark.parametrize(("T", "P", "cause"), [(450, 300, "285 to 400 K"), (318, 20, "100 to 1100 kg/m³")])
def test_it_refuses_beyond_its_domain_however_it_is_asked(T, P, cause):
    data = computed((318, 120), (318, 250))
    with pytest.raises(xlsolub.InputError, match=cause):
        xlsolub.fit(data).predict(T, P)
    with pytest.raises(xlsolub.InputError, match=f"row 4.*{cause}"):
        xlsolub.fit([*data, [T, P, 1e-6]])
    for cell in (
        *xlsolub.call("SOLUB_ESTIMATE", data, T, P)[0],
        *xlsolub.call("SOLUB_ESTIMATE", block(dye_frame()), T, P)[0],
        *xlsolub.call("SOLUB_PREDICT", data, T, P, None, None, "extrapolate=yes")[0],
    ):
        assert (str(cell), cause in cell.reason) == ("#N/A", True)


@pytest.mark.parametrize("data", [computed((318, 200)), block(dye_frame(noise=0.03))])
def test_an_estimate_reaches_beyond_the_data_where_a_bare_prediction_does_not(data):
    fit = xlsolub.fit(data)
    (row,) = xlsolub.call("SOLUB_ESTIMATE", data, 345, 320)
    assert row == pytest.approx([fit.predict(345, 320), *fit.interval(345, 320)])
    assert str(xlsolub.call("SOLUB_PREDICT", data, 345, 320)[0][0]) == "#N/A"


def test_an_estimate_takes_ranges_units_and_a_level_and_a_bad_cell_spoils_only_its_row():
    data = computed((318, 120), (318, 250))
    good, bad = xlsolub.call("SOLUB_ESTIMATE", data, [[50], ["x"]], 22, DYE_MW, "units=C, MPa, g/kg; level=0.8")
    fit = xlsolub.fit(data, solute=DYE_MW)
    y = np.array([fit.predict(323.15, 220), *fit.interval(323.15, 220, level=0.8)])
    assert good == pytest.approx(1000 * y / (1 - y) * DYE_MW / 44.01)
    assert list(map(str, bad)) == ["#VALUE!"] * 3


def test_an_estimate_serves_liquids_and_named_equations_but_takes_no_equation_beyond_its_data():
    liquid, dye = block(liquid_frame(noise=0.02)), block(dye_frame(noise=0.03))
    assert (
        xlsolub.call("SOLUB_ESTIMATE", liquid, 300, 0.4)[0][1:] == xlsolub.call("SOLUB_INTERVAL", liquid, 300, 0.4)[0]
    )
    inside, beyond = xlsolub.call("SOLUB_ESTIMATE", dye, [[320], [360]], 200, None, "model=chrastil")
    assert inside[0] == pytest.approx(xlsolub.fit(dye, "chrastil").predict(320, 200))
    assert "extrapolate=yes" in beyond[0].reason


def test_thousands_of_points_are_all_used():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fit = xlsolub.fit(dye_frame((318,), np.linspace(120, 300, 3000), noise=0.1))
        assert fit.predict(318, 200) == pytest.approx(dye_y(318, 200), rel=0.015)
        low, high = fit.interval(318, 200)
    assert math.log(high / low) / 2 == pytest.approx(1.96 * 0.1, rel=0.25)
