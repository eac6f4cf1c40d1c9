"""One solute over its solvents: against a prototype that was written apart, and against its own definition."""

import numpy as np
import pytest

from xlsolub.learned.liquids.temperature import PureCurves, Slopes, UsualRise, fraction_of, slopes
from xlsolub.learned.training.liquids.temperature import _Batch, _thinned
from xlsolub.properties.solvents import find_solvent

PROTOTYPE = Slopes(
    *(1.02538, -0.02450, 0.06133),
    terms=np.array([1.102, -0.008, -0.208, -0.137, 0.015, -0.011, 0, -0.021, 0.068, 0.025, 0.006, 0.024]),
    weights=np.array([0.306, 0.489, 0.182, 0.023]),
    scales=np.array(
        [
            [0.440, 0.029, 0.078, 0.016, 0.150, 0.249, 0.001, 0.010, 0.150, 0.100, 0, 0.988],
            [0.265, 0.066, 0.178, 0.062, 0.334, 0.223, 0, 0.010, 0.150, 0.100, 0, 1.015],
            [0.579, 0.206, 0.593, 0.239, 0.513, 0.174, 0.002, 0.010, 0.150, 0.101, 0.001, 1.006],
            [2.071, 0.180, 2.355, 0.933, 0.518, 0.329, 0.013, 0.015, 0.162, 0.122, 0.005, 1.820],
        ]
    ),
)
SERIES = {
    "ethanol": (np.array([283.15, 298.15, 313.15]), np.array([0.005, 0.01, 0.02])),
    "water": (np.array([298.15]), np.array([1e-4])),
}
ASKED = np.array([0, 1]), np.array([338.15, 323.15])


def curves(prior=None):
    return PureCurves(list(SERIES.values()), prior, list(map(find_solvent, SERIES)))


def test_the_prototypes_constants_give_its_check_values():
    found = curves(PROTOTYPE)
    ratio, variance = found.at(*ASKED)
    assert fraction_of(ratio) == pytest.approx([0.0550, 2.92e-4], rel=2e-3)
    assert np.sqrt(variance + found.scatter) == pytest.approx([0.170, 0.481], abs=1e-3)


def test_the_shipped_constants_agree_with_the_prototypes_well_within_their_uncertainty():
    ratio, variance = curves().at(*ASKED)
    assert (np.abs(np.log(fraction_of(ratio) / [0.0550, 2.92e-4])) < np.sqrt(variance) / 5).all()
    assert np.sqrt(variance) == pytest.approx([0.170, 0.481], rel=0.1)


def test_the_covariance_holds_the_variances():
    assert np.diag(curves().covariance(*ASKED, *ASKED)) == pytest.approx(curves().at(*ASKED)[1])


def test_the_rise_and_its_inverse():
    # At u = 2 from a level of -5: (1 + 0.1 × 5) × 2 + 0.5 × 2² = 5, which ends at a log ratio of 0.
    usual = UsualRise(slope=1.0, slope_per_level=-0.1, bend=0.5)
    assert usual.rise(np.array(-5.0), np.array(2.0)) == pytest.approx(5)
    assert usual.level(np.array(0.0), np.array(2.0)) == pytest.approx(-5)


def test_a_solvent_with_one_point_takes_its_slope_from_the_others():
    T = np.linspace(283.15, 323.15, 5)

    def rise(enthalpy):
        series = [(T, x * np.exp(-enthalpy / 8.314 * (1 / T - 1 / 298.15))) for x in (0.01, 0.008, 0.006)]
        solvents = list(map(find_solvent, ("ethanol", "1-propanol", "1-butanol", "2-propanol")))
        found = PureCurves([*series, (np.array([298.15]), np.array([0.008]))], None, solvents)
        return np.diff(found.at(np.array([3, 3]), np.array([298.15, 323.15]))[0])[0] * 8.314 / (1 / 298.15 - 1 / 323.15)

    assert [rise(12e3), rise(45e3)] == pytest.approx([12e3, 45e3], rel=0.12)


def test_the_trainings_gradient_matches_finite_differences():
    prior, batch = slopes(), _Batch([_thinned(SERIES | {"acetone": SERIES["ethanol"]}, slopes())])

    def at(values):
        terms, logits, ln_scales = np.split(values, [12, 16])
        return batch.ln_likelihood(terms, logits - np.logaddexp.reduce(logits), np.exp(2 * ln_scales).reshape(4, -1))

    start = np.concatenate([prior.terms, np.log(prior.weights), np.log(prior.scales).ravel()])
    differences = [(at(start + step)[0] - at(start - step)[0]) / 2e-3 for step in 1e-3 * np.eye(len(start))]
    assert at(start)[1] == pytest.approx(differences, abs=1e-4)
