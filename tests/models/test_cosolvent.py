import numpy as np
import pytest

import xlsolub
from tests.support import block, cosolvent_frame, dye_y
from xlsolub.properties import co2


def test_rows_with_and_without_cosolvent_fit_together():
    """The computed points rise by exp(25 x)."""
    fit = xlsolub.fit(cosolvent_frame(), "chrastil_cosolvent")
    assert fit.n_points == 45
    assert fit.params["a3"] == pytest.approx(25, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "params", "ln_y"),
    [
        (
            "mst_cosolvent",
            [-14000, 4.8, 24, 9000],
            lambda r, T, P, z: (4.8 * r + 9000 * z - 14000) / T + 24 - np.log(P),
        ),
        ("gonzalez", [-40, 8, -7000, 0.6], lambda r, T, P, z: -40 + 8 * np.log(r) - 7000 / T + 0.6 * np.log(z)),
    ],
)
def test_exact_data_give_back_their_constants(model, params, ln_y):
    frame = cosolvent_frame((0.01, 0.03, 0.05))
    T, P, z = frame["T (K)"], frame["P (bar)"], frame.x_cosolvent
    frame["y"] = np.exp(ln_y(co2.density(T, P), T, P, z))
    assert list(xlsolub.fit(frame, model).params.values()) == pytest.approx(params, rel=1e-8)


def test_gonzalez_refuses_rows_with_no_cosolvent_and_drops_none():
    ranking = xlsolub.rank(cosolvent_frame(noise=0.05)).set_index("model")
    assert ranking.status["gonzalez"] == "skipped"
    assert "logarithm of the cosolvent" in ranking.reason["gonzalez"]
    assert ranking.aard["mst_cosolvent"] > 0


def test_a_plain_model_refuses_a_varying_cosolvent():
    with pytest.raises(xlsolub.InputError, match="no cosolvent term"):
        xlsolub.fit(cosolvent_frame(), "chrastil")


def test_blend_predicts_between_levels_and_needs_the_fraction():
    frame = cosolvent_frame(noise=0.02)
    fit = xlsolub.fit(frame)
    y = fit.predict(T=315, P=210, x_cosolvent=0.03)
    assert y == pytest.approx(dye_y(315, 210) * np.exp(0.75), rel=0.1)
    assert xlsolub.call("SOLUB_PREDICT", block(frame), 315, 210, None, None, None, 0.03) == [[pytest.approx(y)]]
    with pytest.raises(xlsolub.InputError, match="Give x_cosolvent"):
        fit.predict(T=315, P=210)
    with pytest.warns(xlsolub.ExtrapolationWarning, match="x_cosolvent"):
        fit.predict(T=315, P=210, x_cosolvent=0.1)
