"""Every unit of flow against its definition: the pound is 0.45359237 kg exactly."""

import pytest

import xlsolub
from tests.support import DYE_MW, dye_frame

IN_A_KILOGRAM = {"mg": 1e6, "g": 1000, "kg": 1, "t": 0.001, "tonne": 0.001, "lb": 1 / 0.45359237}
IN_AN_HOUR = {"s": 3600, "min": 60, "h": 1, "hr": 1, "hour": 1, "d": 1 / 24, "day": 1 / 24}


@pytest.fixture(scope="module")
def fit():
    return xlsolub.fit(dye_frame(noise=0.02), "chrastil", DYE_MW)


@pytest.mark.parametrize("time", IN_AN_HOUR)
def test_a_flow_is_read_and_shown_in_any_mass_per_time(fit, time):
    standard = xlsolub.extraction(fit, 318, 200, 10).co2_flow
    for mass, count in IN_A_KILOGRAM.items():
        unit, factor = f"{mass}/{time}", count / IN_AN_HOUR[time]
        read = xlsolub.extraction(fit, 318, 200, f"{10 * factor:.15g} {unit}").co2_flow
        shown = xlsolub.extraction(fit, 318, 200, "10 kg/h", units=unit).co2_flow
        assert (read, shown) == pytest.approx((standard, standard * factor), rel=1e-8), unit
