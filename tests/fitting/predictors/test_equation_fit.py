import numpy as np
import pytest
from scipy import optimize, stats

import xlsolub
from tests.support import DYE_MW, dye_frame
from xlsolub.models.catalogue import select_models
from xlsolub.models.density import BELGHAIT_EQUATIONS
from xlsolub.properties import co2

LINEAR = [model.id for model in select_models(["linear"])]
NESTED = [(10, 11), (10, 12), (10, 17), (10, 21), (10, 25), (10, 29), (10, 32), (17, 25), (13, 23), (13, 32),
          (14, 23), (16, 27)]  # fmt: skip


def random_frame(seed):
    generator = np.random.default_rng(seed)
    isotherms = 306 + np.cumsum(generator.uniform(5, 12, generator.integers(2, 6)))
    return dye_frame(isotherms, np.sort(generator.uniform(110, 350, 6)), noise=generator.uniform(0.02, 0.3), seed=seed)


def chrastil_matrix(frame):
    T = frame["T (K)"].to_numpy()
    return np.column_stack([np.ones(len(T)), np.log(co2.density(T, frame["P (bar)"])), 1 / T])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("objective", ["log", "relative"])
def test_row_order_does_not_matter(seed, objective):
    frame = random_frame(seed)
    first, shuffled = (xlsolub.rank(f, DYE_MW, objective) for f in (frame, frame.sample(frac=1, random_state=seed)))
    assert first.equals(shuffled)


@pytest.mark.parametrize("seed", range(10))
def test_a_nested_model_never_fits_better(seed):
    frame = random_frame(seed)
    sse = {
        number: xlsolub.fit(frame, BELGHAIT_EQUATIONS[number]).sse for number in {n for pair in NESTED for n in pair}
    }
    assert all(sse[outer] <= sse[inner] * (1 + 1e-8) for inner, outer in NESTED)


@pytest.mark.parametrize("model", [*LINEAR, "amooey"])
def test_exact_data_give_back_their_constants(model):
    frame = dye_frame((308, 318, 328, 338, 348), (150, 180, 210, 250, 300), noise=0.05)
    truth = xlsolub.fit(frame, model, DYE_MW)
    again = xlsolub.fit(frame.assign(y=truth.calculated), model, DYE_MW)
    assert again.aard < 1e-4
    assert again.params == pytest.approx(truth.params, rel=1e-3 if model == "amooey" else 1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_aard_objective_is_never_worse(seed):
    frame = random_frame(seed)
    by_log, by_aard = (
        xlsolub.rank(frame, DYE_MW, o, models="density").set_index("model").aard for o in ("log", "aard")
    )
    assert (by_aard[by_log.index] <= by_log + 1e-5).all()


@pytest.mark.parametrize(("objective", "loss"), [("aard", np.abs), ("relative", np.square)])
def test_objectives_reach_the_minimum_of_a_general_optimiser(objective, loss):
    frame = dye_frame(noise=0.2)
    basis = np.linalg.qr(chrastil_matrix(frame))[0]
    ln_y = np.log(frame.y.to_numpy())
    peer = optimize.minimize(
        lambda z: loss(np.expm1(basis @ z - ln_y)).sum(), basis.T @ ln_y, method="Nelder-Mead", tol=1e-12
    )
    assert loss(xlsolub.fit(frame, "chrastil", objective=objective).deviations / 100).sum() <= peer.fun * (1 + 1e-7)


def test_statistics_against_the_textbook_formulas():
    frame = dye_frame(noise=0.1)
    fit, X, ln_y, n = xlsolub.fit(frame, "chrastil"), chrastil_matrix(frame), np.log(frame.y), 20
    values, (sse,), *_ = np.linalg.lstsq(X, ln_y, rcond=None)
    covariance = sse / 17 * np.linalg.inv(X.T @ X)
    errors, t, aic = np.sqrt(np.diag(covariance)), stats.t.ppf(0.975, 17), n * np.log(sse / n) + 6
    r2 = 1 - sse / (n * ln_y.var(ddof=0))
    assert list(fit.standard_errors.values()) == pytest.approx(errors, rel=1e-6)
    assert fit.confidence_intervals["a1"] == pytest.approx((values[1] - t * errors[1], values[1] + t * errors[1]))
    assert (fit.aic, fit.aicc, fit.bic) == pytest.approx((aic, aic + 24 / 16, aic - 6 + 3 * np.log(n)))
    assert (fit.r2, fit.adjusted_r2) == pytest.approx((r2, 1 - (1 - r2) * 19 / 17))
    assert fit.worst_deviation == pytest.approx(100 * np.abs(np.exp(X @ values) / frame.y - 1).max())
    row = np.array([1, np.log(float(co2.density(320, 190))), 1 / 320])
    half = t * np.sqrt(sse / 17 + row @ covariance @ row)
    assert fit.interval(T=320, P=190) == pytest.approx(np.exp(row @ values + np.array([-half, half])), rel=1e-6)


@pytest.mark.parametrize("model", ["chrastil", "sparks", "mst_modified"])
def test_left_out_errors_equal_real_refits(model):
    frame = dye_frame(pressures=(120, 150, 180, 210, 240, 280), noise=0.1)

    def by_refitting(labels):
        missed = []
        for label in np.unique(labels):
            out = frame[labels == label]
            rest = xlsolub.fit(frame[labels != label], model, DYE_MW)
            states = {"T": out["T (K)"].to_numpy(), "P": out["P (bar)"].to_numpy()}
            missed += list(rest.solubility_at(states | {"rho": co2.density(**states)}) / out.y - 1)
        return 100 * np.abs(missed).mean()

    fit = xlsolub.fit(frame, model, DYE_MW)
    assert fit.aard_left_out_points == pytest.approx(by_refitting(np.arange(24) % 5), rel=1e-6)
    assert fit.aard_left_out_isotherms == pytest.approx(by_refitting(frame["T (K)"]), rel=1e-6)


def test_held_constants_and_weights_against_plain_least_squares():
    frame = dye_frame(noise=0.1)
    X, ln_y = chrastil_matrix(frame), np.log(frame.y.to_numpy())
    held = xlsolub.fit(frame, "chrastil", fixed={"a1": 8})
    free = np.linalg.lstsq(X[:, [0, 2]], ln_y - 8 * X[:, 1], rcond=None)[0]
    assert list(held.params.values()) == pytest.approx([free[0], 8, free[1]])
    assert held.remark_on("a1") == "held fixed"
    relative = np.linspace(0.02, 0.3, 20)
    weighted = xlsolub.fit(frame.assign(u=relative * frame.y), "chrastil", weighted=True)
    expected = np.linalg.lstsq(X / relative[:, None], ln_y / relative, rcond=None)[0]
    assert list(weighted.params.values()) == pytest.approx(expected)
    with pytest.raises(xlsolub.InputError, match="uncertainty"):
        xlsolub.fit(frame, "chrastil", weighted=True)


@pytest.mark.parametrize("scatter", [0.0, 0.1])
def test_an_undetermined_model_gives_its_curve_and_says_so(scatter):
    frame = dye_frame((308, 318, 328), noise=0.03)
    frame["T (K)"] += scatter * np.sin(np.arange(15))
    fit = xlsolub.fit(frame, "belghait")
    assert not fit.determined
    assert "determine only 7" in fit.warnings[0]
    assert fit.predict(T=frame["T (K)"][7], P=200) == pytest.approx(frame.y[7], rel=0.1)
    with pytest.warns(xlsolub.ExtrapolationWarning, match="do not determine"):
        fit.predict(T=313, P=200)


def test_no_more_points_than_constants_is_refused():
    with pytest.raises(xlsolub.InputError, match="more than 4 points; the data have 4"):
        xlsolub.fit(dye_frame((308, 318), (150, 250)), "sung_shim")


def test_a_level_given_to_the_fit_is_refused_and_not_ignored():
    with pytest.raises(xlsolub.InputError, match="not an option of a fit"):
        xlsolub.fit(dye_frame(), level=0.9)


def test_ranking_is_by_aicc_with_the_doubtful_last_and_explained():
    ranking = xlsolub.rank(dye_frame((308, 318, 328), noise=0.05))
    assert list(dict.fromkeys(ranking.status.replace("less accurate", "misbehaves"))) == [
        "ok",
        "misbehaves",
        "undetermined",
        "skipped",
    ]
    assert ranking.query("status == 'ok'").aicc.round(6).is_monotonic_increasing
    assert ranking.query("status != 'ok'").reason.str.len().min() > 20


def test_score_says_when_constants_miss_far_more_than_a_refit():
    frame = dye_frame(noise=0.05)
    assert xlsolub.score(frame, "chrastil", xlsolub.fit(frame, "chrastil").params).warnings == []
    assert "far more" in xlsolub.score(frame, "chrastil_gl", [9.2, -7605, -41.3], DYE_MW).warnings[0]


def test_two_points_in_one_solvent_are_too_few_for_an_equation():
    with pytest.raises(xlsolub.InputError, match="van't Hoff has 2 constants"):
        xlsolub.fit([["T (K)", "x"], [293, 0.01], [303, 0.02]], "best")
