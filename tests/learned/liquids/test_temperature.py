"""The usual rise of a solubility with temperature, worked by hand from its definition."""

import numpy as np
import pytest

from xlsolub.learned.liquids.temperature import PureCurves, Slopes

PRIOR = Slopes(slope=1.0, slope_per_level=-0.1, bend=0.5, shared_variances=(0.1, 0.02), own_variances=(0.1, 0.03))


def test_the_rise_and_its_inverse():
    # At u = 2 from a level of -5: (1 + 0.1 × 5) × 2 + 0.5 × 2² = 5, which ends at a log ratio of 0.
    assert PRIOR.rise(np.array(-5.0), np.array(2.0)) == pytest.approx(5)
    assert PRIOR.level(np.array(0.0), np.array(2.0)) == pytest.approx(-5)


def test_one_hot_point_gives_the_usual_curve_through_it():
    hot = 1 / (1 / 298.15 - 2 * 30 / 298.15**2)  # u = 2
    curves = PureCurves([(np.array([hot]), np.array([0.5]))], PRIOR)
    assert curves.at(np.array([0, 0]), np.array([298.15, hot]))[0] == pytest.approx([-5, 0], abs=1e-9)
