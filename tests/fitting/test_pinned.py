"""The blend and the statistics against a second calculation, from their formulas with dense matrices."""

import numpy as np
import pytest
from scipy import stats

import xlsolub
from tests.support import dye_frame
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import Setup
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

# On three isotherms these are the distinct linear correlations that the data determine.
MEMBERS = [
    "chrastil",
    "adachi_lu",
    "bartle",
    "kumar_johnston",
    "del_valle_aguilera",
    "gordillo",
    "gordillo_density",
    "mst",
    "sung_shim",
    "jouyban",
    "sparks",
    "ch_madras",
    "garlapati_madras_2010",
    "jafari_nejad",
    "hozhabr",
    "keshmiri",
    "khansary",
    "bian_2011",
    "bian_2016",
    "si_moussa",
    "sodeifian",
    "chrastil_modified",
    "mst_modified",
]
FRAME = dye_frame((308, 320, 335), (130, 160, 200, 250, 300), noise=0.12, seed=3)
T, P = np.array([308.0, 313.0, 327.0, 335.0]), np.array([145.0, 290.0, 180.0, 300.0])


def states(T, P):
    return {"T": np.asarray(T), "P": np.asarray(P), "rho": co2.density(T, P)}


def matern(a, b):
    scaled = [np.array([s["T"] / 25, s["rho"] / 350, np.log(s["P"]) / 0.5]) for s in (a, b)]
    r = np.sqrt(3) * np.linalg.norm(scaled[0][:, :, None] - scaled[1][:, None, :], axis=0)
    return 40 * (1 + r) * np.exp(-r)


def universal_kriging(model, old, ln_y, new):
    """(ln y, its variance, the residual variance, and that of ordinary least squares for a new point)."""
    equation = MODELS[model].build(Setup(Solute(Mw=44.01)))
    at_old, at_new = equation.design(old), equation.design(new)
    X, root = np.linalg.qr(at_old.matrix)
    X_new, z = at_new.matrix @ np.linalg.inv(root), at_old.response(ln_y) - at_old.offset
    n, q = X.shape
    inverse, k = np.linalg.inv(matern(old, old) + np.diag(700 / old["rho"])), matern(new, old)
    errors = np.linalg.inv(X.T @ inverse @ X)
    beta = errors @ X.T @ inverse @ z
    r, u = z - X @ beta, X_new - k @ inverse @ X
    s2 = r @ inverse @ r / (n - q)
    variance = s2 * (700 / new["rho"] + 40 - np.diag(k @ inverse @ k.T) + np.diag(u @ errors @ u.T))
    w = np.sqrt(old["rho"] / 700)
    plain = np.linalg.lstsq(X * w[:, None], z * w, rcond=None)[1][0] / (n - q) * (1 + q / n)
    return at_new.ln_solubility(at_new.offset + X_new @ beta + k @ inverse @ r), variance, s2, plain


def test_the_blend_and_its_interval():
    fit = xlsolub.fit(FRAME, "blend")
    assert set(fit.params) == set(MEMBERS)
    old, new = states(FRAME["T (K)"], FRAME["P (bar)"]), states(T, P)
    members = [universal_kriging(model, old, np.log(FRAME.y.to_numpy()), new) for model in MEMBERS]
    each, variances, s2, plain = map(np.array, zip(*members, strict=True))
    chrastils_share = min(1, 30 * s2.min() / s2[0]) / 3
    weights = (1 - chrastils_share) * variances**-2 / (variances**-2).sum(axis=0)
    weights[0] += chrastils_share
    mean = (weights * each).sum(axis=0)
    variance = np.maximum((weights * (variances + (each - mean) ** 2)).sum(axis=0), plain.min() * 700 / new["rho"])
    half = stats.t.ppf(0.975, len(FRAME) - 4) * np.sqrt(variance)
    assert np.log(fit.predict(T, P)) == pytest.approx(mean, abs=1e-6)
    assert np.log(fit.interval(T, P)) == pytest.approx(np.array([mean - half, mean + half]), abs=1e-6)


def test_the_statistics_and_interval_of_one_equation():
    """Kumar and Johnston's equation by ordinary least squares, and each statistic by its definition."""
    fit, old, new = xlsolub.fit(FRAME, "kumar_johnston"), states(FRAME["T (K)"], FRAME["P (bar)"]), states(T, P)
    X, X_new = (np.column_stack([np.ones(len(s["T"])), s["rho"], 1 / s["T"]]) for s in (old, new))
    y = FRAME.y.to_numpy()
    beta, (sse,), *_ = np.linalg.lstsq(X, np.log(y), rcond=None)
    n, calculated, errors = len(y), np.exp(X @ beta), sse / 12 * np.linalg.inv(X.T @ X)
    aic, aic_y = (n * np.log(squares / n) + 6 for squares in (sse, np.square(calculated - y).sum()))
    r2 = 1 - sse / (n * np.log(y).var())
    expected = {
        "aard": 100 * np.abs(calculated / y - 1).mean(),
        "worst_deviation": 100 * np.abs(calculated / y - 1).max(),
        "r2": r2,
        "adjusted_r2": 1 - (1 - r2) * 14 / 12,
        "aic": aic,
        "aicc": aic + 24 / 11,
        "bic": n * np.log(sse / n) + 3 * np.log(n),
        "aic_y": aic_y,
        "aicc_y": aic_y + 24 / 11,
    }
    assert {name: getattr(fit, name) for name in expected} == pytest.approx(expected)
    assert list(fit.standard_errors.values()) == pytest.approx(np.sqrt(np.diag(errors)))
    half = stats.t.ppf(0.975, 12) * np.sqrt(sse / 12 + np.diag(X_new @ errors @ X_new.T))
    assert np.log(fit.interval(T, P)) == pytest.approx(X_new @ beta + np.array([-half, half]))
