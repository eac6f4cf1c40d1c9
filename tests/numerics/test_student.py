import pytest
from scipy.special import stdtrit

from xlsolub.numerics.student import two_sided_t


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 7, 16, 84, 2004])
def test_it_is_scipys(freedom):
    for level in (0.01, 0.5, 0.95, 0.9999):
        assert two_sided_t(level, freedom) == pytest.approx(stdtrit(freedom, (1 + level) / 2), rel=1e-9)
