"""An argument that holds an error is never ignored, and an impossible state gets no number."""

import pytest

from xlsolub import CellError, call
from xlsolub.functions import FUNCTIONS

CASES = [
    (name, position, argument.name)
    for name, function in FUNCTIONS.items()
    for position, argument in enumerate(function.arguments)
    if argument.name in ("model", "solute", "options")
]


def test_an_error_in_model_solute_or_options_is_named():
    for name, position, argument in CASES:
        arguments = [1.0] * len(FUNCTIONS[name].arguments)
        arguments[position] = CellError("#REF!", "")
        assert call(name, *arguments)[0][0].reason == f"{argument} holds the error #REF!."


@pytest.mark.parametrize("T", [1500, 1e6])
def test_no_solid_has_a_sublimation_pressure_far_above_melting(T):
    assert call("SOLUB_PSUB", 320, "A0=12; B0=3000")[0][0] > 0
    assert "melting point" in call("SOLUB_PSUB", T, "A0=12; B0=3000")[0][0].reason
