"""The process for a cosolvent's effect, against figures from an independent prototype and against its own moments."""

from dataclasses import replace

import numpy as np
import pytest

from xlsolub.learned.co2.cosolvent import Effect, EffectPrior, shipped_effect_prior

PROTOTYPE = EffectPrior.of(
    {
        "size": [0.02, -0.24, 0.68],
        "ceiling": np.inf,
        "groups": [0, -0.36, -0.22],
        "knee": 0.0062,
        "scales": [0.091, 0.95, 0.40, 0.29, 0.33, 0.14, 0.35, 0.015],
        "shared": 0,
    }
)


def states(x, T=320.0, rho=700.0, sd=0.0):
    return dict(
        zip(("x_cosolvent", "T", "rho", "sd"), np.broadcast_arrays(np.array(x, float), T, rho, sd), strict=True)
    )


@pytest.mark.parametrize(
    ("given", "asked", "expected"),
    [
        ([], states([0.03]), (2.49, 1.09, 26.0)),
        ([], states([0.05]), (3.11, 1.13, 59.7)),
        ([3.0], states([0.05]), (3.86, 2.23, 7.18)),
        ([3.0], states([0.05], 330.0, 800.0), (3.82, 1.55, 10.7)),
    ],
)
def test_the_median_and_90_per_cent_interval_are_the_prototypes(given, asked, expected):
    effect = Effect(PROTOTYPE, 0.0, "alcohol", states([0.03] * len(given)), np.log(given)).at(asked)
    assert [float(f"{np.exp(effect.quantile(share)[0]):.3g}") for share in (0.5, 0.05, 0.95)] == list(expected)


def test_the_covariance_has_the_mixtures_variances():
    effect = Effect(shipped_effect_prior(), -1.0, "other", states([0.02, 0.04], sd=0.1), np.array([0.7, 1.2]))
    asked = states([0.005, 0.03, 0.08], np.array([310.0, 320, 335]), np.array([500.0, 700, 850]), 0.2)
    shared, scatter = effect.covariance(asked)
    assert np.diag(shared) + scatter == pytest.approx(effect.at(asked).variance)
    assert np.linalg.eigvalsh(shared).min() > 0


def test_no_class_exceeds_the_ceiling():
    prior = shipped_effect_prior()
    assert prior.sizes(-2.5, "alcohol").max() < prior.ceiling < replace(prior, ceiling=np.inf).sizes(0, "alcohol").max()
