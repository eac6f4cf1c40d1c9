"""The crossover's interval against Fieller's, from a regression written out here."""

import numpy as np
import pytest
from scipy import optimize, stats

import xlsolub
from tests.support import dye_frame
from xlsolub.properties import co2


def terms(T, P):
    return np.stack(np.broadcast_arrays(1.0, np.log(co2.density(T, P)), 1 / np.asarray(T)), axis=-1)


def test_the_interval_ends_where_the_isotherms_differ_by_the_error_of_their_difference():
    frame = dye_frame()
    X = terms(frame["T (K)"].to_numpy(), frame["P (bar)"].to_numpy())
    ln_y = X @ [-44, 8, -7000] + 0.1 * np.random.default_rng(1).standard_normal(len(X))
    frame = frame.assign(y=np.exp(ln_y))
    constants, (squares,), *_ = np.linalg.lstsq(X, ln_y, rcond=None)
    dof = len(X) - 3
    covariance = squares / dof * np.linalg.inv(X.T @ X)

    def t_ratio(P):
        difference = terms(328.0, P) - terms(318.0, P)
        return difference @ constants / np.sqrt(difference @ covariance @ difference)

    t = stats.t.ppf(0.975, dof)
    expected = [optimize.brentq(lambda P, end=end: t_ratio(P) - end, 120, 280) for end in (-t, 0, t)]
    found = xlsolub.crossover_pressure(xlsolub.fit(frame, "chrastil"), 318, 328)
    assert [found.low, found, found.high] == pytest.approx(expected, abs=0.1)
