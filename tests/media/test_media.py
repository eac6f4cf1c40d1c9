"""The medium follows from a table's columns, and says what a question may set and what a chart is drawn along."""

import pytest

import xlsolub
from tests.support import cosolvent_frame, dye_frame, liquid_frame


@pytest.mark.parametrize(
    ("frame", "kind", "settable", "axis"),
    [
        (dye_frame(), "co2", {"T", "P"}, "P"),
        (cosolvent_frame(), "co2", {"T", "P", "x_cosolvent"}, "P"),
        (liquid_frame(), "liquid", {"T", "f1"}, "f1"),
        (liquid_frame(fractions=(1,)), "liquid", {"T", "f1"}, "T"),
    ],
    ids=["CO2", "cosolvent", "mixture", "one solvent"],
)
def test_the_medium_of_a_table(frame, kind, settable, axis):
    medium = xlsolub.read(frame).medium
    assert (medium.kind, set(medium.free), medium.axis) == (kind, settable, axis)
