"""Estimated properties and constants, against their papers' formulas written out here."""

from math import log, log10

import pytest

from tests.support import flat
from xlsolub import call
from xlsolub.models.eos.inputs import Inputs
from xlsolub.properties.solute import make_solute

# Name, delta, BP, VP and density: round numbers, within the range of the paper's solvents.
FIRST, SECOND = ["first", 7.3, 69.0, 150.0, 0.66], ["second", 11.9, 97.0, 21.0, 0.8]


@pytest.mark.parametrize(("n", "Tb"), [(21, 407.36), (24, 510.28)])
def test_khansarys_eqs_18_to_20(n, Tb):
    x, Tc = Tb - 198.2, 55.7812 + 1.434 * Tb - 1.88 * n
    Pc = Tc / (1000 * (0.0053 + 1.782e-10 * (1e4 * n + x**3) + 3.019e-5 * x - 1.178e-7 * x**2))
    omega = 0.1861 * Tb * (log(Pc) - 0.0131) / (55.8712 + 0.4343 * Tb - 1.884 * n) - 1
    in_cells = [call(f"SOLUB_KHANSARY_{name}", n, Tb)[0][0] for name in ("TC", "PC", "OMEGA")]
    in_fits = Inputs(make_solute({"n_atoms": n, "Tb": Tb}), "").critical()
    assert in_cells == pytest.approx([Tc, Pc, omega], rel=1e-12)
    assert [in_fits.Tc, in_fits.Pc, in_fits.omega] == pytest.approx([Tc, Pc, omega], rel=1e-12)


def test_edmisters_rule_and_the_default_volume():
    inputs = Inputs(make_solute({"Tb": 491.1, "Tc": 748.4, "Pc": 40.5, "Mw": 128.17}), "")
    assert inputs.critical().omega == pytest.approx(3 / 7 * log10(40.5 / 1.01325) / (748.4 / 491.1 - 1) - 1, rel=1e-12)
    assert inputs.volume() == pytest.approx(0.12817 / 1300, rel=1e-12)


def test_jouyban_acree_constants_by_eqs_3_to_5():
    u, v = 7.3 - 10.6, 11.9 - 10.6
    expected = [
        0.081 * u + 0.315 * v + 0.159 * u**2 - 0.129 * v**2,
        -0.120 * u + 0.047 * v - 0.073 * u**2 + 0.052 * v**2,
        0.048 * u - 0.012 * v + 0.025 * u**2 - 0.031 * v**2,
    ]
    assert flat(call("SOLUB_MIXTURE_CONSTANTS", [FIRST, SECOND], "delta", "pyrene")) == pytest.approx(expected)


def test_jouyban_acree_constants_by_eqs_6_to_8():
    delta, BP, VP, density = ((one - two) ** 2 for one, two in zip(FIRST[1:], SECOND[1:], strict=True))
    expected = [
        0.062 * delta + 0.000093 * BP - 0.0000299 * VP + 16.597 * density,
        0.009 * delta + 0.000048 * BP - 0.0000147 * VP + 3.330 * density,
        0.019 * delta + 0.000029 * BP - 0.0000139 * VP + 3.374 * density,
    ]
    assert flat(call("SOLUB_MIXTURE_CONSTANTS", [FIRST, SECOND])) == pytest.approx(expected)
