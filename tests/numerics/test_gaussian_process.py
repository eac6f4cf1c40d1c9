"""Expected values are from dense inverses, scipy's distributions and quadrature."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from xlsolub.numerics.batches import in_batches
from xlsolub.numerics.gaussian_process import ClassMixture, Conditioned
from xlsolub.numerics.kernels import distances, matern32
from xlsolub.numerics.normal_mixture import NormalMixture, mixture_covariance

KNOWN, NEW, Y = np.array([0.0, 0.7, 1.1, 2.5]), np.array([-1.0, 0.9, 4.0]), np.array([0.3, 1.0, 0.8, -0.5])
SIZES, LEVELS, WEIGHTS, SCATTER = np.array([0.3, 1.0, 4.0]), np.array([0.0, 0.5, -2.0]), np.array([0.5, 0.3, 0.2]), 0.01


def kernel(first, second):
    return matern32(first[:, None] - second)


def test_matern32_is_the_general_bessel_form_at_order_three_halves():
    first, second = np.array([[0.0, 0.0], [1.0, 2.0]]), np.array([[0.3, 0.4], [4.0, 6.0]])
    r = np.sqrt(3) * np.array([[0.5, np.hypot(4, 6)], [np.hypot(0.7, 1.6), 5]])
    assert matern32(distances(first, second)) == pytest.approx(
        r**1.5 * special.kv(1.5, r) / special.gamma(1.5) / 2**0.5
    )
    assert matern32(np.array([0.0, -0.4])) == pytest.approx(matern32(np.array([0.0, 0.4])))


def test_conditioning_agrees_with_a_dense_inverse():
    K, k = kernel(KNOWN, KNOWN) + SCATTER * np.eye(4), kernel(NEW, KNOWN)
    given, inverse = Conditioned(K, Y), np.linalg.inv(K)
    covariance = kernel(NEW, NEW) - k @ inverse @ k.T

    assert given.at(k).shift == pytest.approx(k @ inverse @ Y)
    assert given.at(k).variance(np.ones(3)) == pytest.approx(np.diag(covariance))
    assert given.at(k).covariance(kernel(NEW, NEW)) == pytest.approx(covariance)
    assert given.at(k[:1]).covariance(kernel(NEW[:1], NEW), given.at(k)) == pytest.approx(covariance[:1])
    assert given.ln_likelihood == pytest.approx(stats.multivariate_normal(cov=K).logpdf(Y) + 2 * np.log(2 * np.pi))
    assert given.constants_used(SCATTER) == pytest.approx(np.trace(kernel(KNOWN, KNOWN) @ inverse))


@pytest.mark.parametrize("count", [0, 4])
def test_classes_with_their_own_means_follow_bayes_rule(count):
    known, y = KNOWN[:count], Y[:count]
    K = SIZES[:, None, None] * kernel(known, known) + SCATTER * np.eye(count)
    k = SIZES[:, None, None] * kernel(NEW, known)
    found = ClassMixture(WEIGHTS, K, y - LEVELS[:, None]).predict(k, LEVELS[:, None], SIZES[:, None], SCATTER)

    weights = WEIGHTS * [stats.multivariate_normal(cov=K[c]).pdf(y - LEVELS[c]) if count else 1 for c in range(3)]
    assert found.weights[:, 0] == pytest.approx(weights / weights.sum())
    for c, gain in enumerate(k @ np.linalg.inv(K)):
        assert found.means[c] == pytest.approx(LEVELS[c] + gain @ (y - LEVELS[c]))
        assert found.variances[c] == pytest.approx(SIZES[c] + SCATTER - np.diag(gain @ k[c].T))


@pytest.mark.parametrize("probability", [0.025, 0.5, 0.9])
def test_a_skew_mixture_has_the_moments_and_quantiles_of_its_density(probability):
    mixture = NormalMixture(WEIGHTS[:, None], LEVELS[:, None], SIZES[:, None] ** 2)

    def below(x):
        return WEIGHTS @ stats.norm.cdf(x, LEVELS, SIZES)

    mean, square = (
        integrate.quad(lambda x, n=n: x**n * WEIGHTS @ stats.norm.pdf(x, LEVELS, SIZES), -40, 40)[0] for n in (1, 2)
    )
    half = mixture.half_width(probability)[0]
    assert (mixture.mean[0], mixture.variance[0]) == pytest.approx((mean, square - mean**2))
    assert mixture_covariance(WEIGHTS, LEVELS[:, None], SIZES[:, None, None] ** 2)[0] == pytest.approx(square - mean**2)
    assert mixture.quantile(probability) == pytest.approx(
        optimize.brentq(lambda x: below(x) - probability, -40, 40), abs=1e-4
    )
    assert below(mean + half) - below(mean - half) == pytest.approx(probability, abs=1e-5)


def test_a_value_that_is_known_exactly_is_every_quantile():
    mixture = NormalMixture(WEIGHTS[:, None], np.full((3, 1), 2.0), np.zeros((3, 1)))
    assert [mixture.quantile(p)[0] for p in (0.05, 0.5, 0.95)] == [2.0] * 3


@pytest.mark.parametrize("count", [0, 3, 7])
def test_batches_keep_the_order_and_bound_the_size(count):
    def work(batch):
        assert len(batch["T"]) <= 3
        return batch["T"] + batch["P"]

    values = np.arange(float(count))
    assert in_batches(work, {"T": values, "P": 2 * values}, 3).tolist() == (3 * values).tolist()
