"""Points are computed from Jouyban-Acree, so that the log-linear rule misses them by far."""

import numpy as np
import pytest

import xlsolub
from tests.support import liquid_frame


@pytest.mark.parametrize("count", range(4, 10))
def test_an_equation_ten_times_worse_does_not_lead(count):
    frame = liquid_frame((298.15,), np.linspace(0, 1, count), noise=0.01)
    ranking = xlsolub.rank(frame)
    assert ranking.aard[0] < 10 * ranking.aard[ranking.status.isin(["ok", "too few points"])].min()
    assert ranking.model[0] == xlsolub.fit(frame, "best").model != "log_linear"
