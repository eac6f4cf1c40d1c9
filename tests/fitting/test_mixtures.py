import warnings

import numpy as np
import pytest

import xlsolub
from tests.support import flat, liquid_frame
from xlsolub.properties.solvents import PAPER_SOLVENTS, find_solvent

PURE = [0.008, 0.003]


def warnings_of(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        xlsolub.mixture_predict(0.5, *arguments, **options)
    return " ".join(str(one.message) for one in caught)


def test_both_methods_against_the_printed_equations():
    """Eqs 3 and 6 of the paper, written out for hexane + 2-propanol."""
    u, v = 7.28 - 10.6, 11.49 - 10.6
    by_delta = 0.081 * u + 0.315 * v + 0.159 * u**2 - 0.129 * v**2
    by_properties = 0.062 * 4.21**2 + 0.000093 * 13.6**2 - 0.0000299 * 106.14**2 + 16.597 * 0.126**2
    assert xlsolub.call("SOLUB_MIXTURE_CONSTANTS", "n-hexane + IPA", "delta", 10.6)[0] == [pytest.approx(by_delta)]
    assert xlsolub.mixture_constants(["hexane", "isopropanol"])["B0"] == pytest.approx(by_properties)
    halfway = np.sqrt(PURE[0] * PURE[1]) * np.exp(by_properties / 4)
    assert xlsolub.call("SOLUB_MIXTURE_PREDICT", 0.5, ["hexane", "IPA"], PURE) == [[pytest.approx(halfway)]]


def test_three_solvents_reduce_to_each_pair():
    names, pure = ["cyclohexane", "heptane", "1-propanol"], [0.011, 0.009, 0.004]
    for (i, j), f1, f2 in (((0, 1), 0.3, 0.7), ((0, 2), 0.3, 0), ((1, 2), 0, 0.3)):
        pair = xlsolub.mixture_predict(0.3, [names[i], names[j]], [pure[i], pure[j]])
        assert xlsolub.mixture_predict(f1, names, pure, f2=f2) == pytest.approx(pair, rel=1e-12)


def test_warnings_on_order_water_and_polar_solutes():
    assert warnings_of("hexane + IPA", PURE) == ""
    assert "reverse" in warnings_of("IPA + hexane", PURE)
    assert "Swapping" in warnings_of("hexane + IPA", PURE, "delta", 10.6)
    assert "Water is outside" in warnings_of("IPA + water", [1e-3, 1e-9])
    assert "seems polar" in warnings_of("hexane + IPA", [1e-5, 1e-2])
    assert "far from" in warnings_of("hexane + IPA", PURE, delta=15)


def test_a_cell_gives_no_number_for_water_unless_asked():
    arguments = (0.9, "IPA + water", [1e-3, 1e-9])
    assert str(xlsolub.call("SOLUB_MIXTURE_PREDICT", *arguments)[0][0]) == "#N/A"
    assert 0 < xlsolub.call("SOLUB_MIXTURE_PREDICT", *arguments, None, None, None, "extrapolate=yes")[0][0] < 1
    assert "Water is outside" in xlsolub.call("SOLUB_MIXTURE_CHECK", "IPA + water")[0][0]


def test_own_properties_serve_as_well_as_a_name_and_wrong_units_are_refused():
    rows = [["mine", 7.28, 68.7, 151.3, 0.655], ["IPA", None, None, None, None]]
    assert xlsolub.call("SOLUB_MIXTURE_CONSTANTS", rows) == xlsolub.call("SOLUB_MIXTURE_CONSTANTS", "hexane + IPA")
    rows[0][4] = 655
    assert "cannot be in g/cm³" in xlsolub.call("SOLUB_MIXTURE_CONSTANTS", rows)[0][0].reason
    assert "delta of Ethanol" in xlsolub.call("SOLUB_MIXTURE_CONSTANTS", "hexane + ethanol")[0][0].reason


def test_names():
    assert len(PAPER_SOLVENTS) == 15
    assert find_solvent("iso-octane").name == "2,2,4-Trimethylpentane"
    with pytest.raises(xlsolub.InputError, match="Did you mean Heptane"):
        find_solvent("heptan")


def test_fractions_by_hand_and_round_trip():
    mole = (0.4 / 46.069) / (0.4 / 46.069 + 0.6 / 18.015)
    assert xlsolub.convert_fractions(0.4, "mass", "mole", "ethanol + water") == pytest.approx((mole, 1 - mole))
    three = "water + ethanol + PG"
    there = flat(xlsolub.call("SOLUB_CONVERT_FRACTIONS", 0.2, "volume", "mole", three, 0.5))
    assert xlsolub.convert_fractions(there[0], "mole", "volume", three, there[1]) == pytest.approx((0.2, 0.5, 0.3))


def test_data_are_converted_to_the_basis_asked_for():
    frame = liquid_frame().rename(columns={"f1": "w1 (mass fraction)"})
    fit = xlsolub.fit(frame, basis="mole", solvents="ethanol + water")
    assert (xlsolub.fit(frame).basis, fit.basis) == ("mass", "mole")
    assert fit.data.columns["f1"][3] == pytest.approx(18.015 / (18.015 + 46.069))
    with pytest.raises(xlsolub.InputError, match="solvents="):
        xlsolub.fit(frame, basis="mole")


def test_the_option_solvents_may_not_contradict_the_table():
    frame = liquid_frame().assign(f1=lambda rows: 100 * rows.f1).rename(columns={"f1": "ethanol (wt %)"})
    assert xlsolub.fit(frame, solvents="EtOH + water").data.solvents == ("EtOH", "water")
    for names, why in (("water + ethanol", "solvent 1 is ethanol"), ("ethanol + water + PG", "have 2 solvents")):
        with pytest.raises(xlsolub.InputError, match=why):
            xlsolub.fit(frame, solvents=names)
    with pytest.raises(xlsolub.InputError, match="solvents=ethanol"):
        xlsolub.crystal_yield(xlsolub.fit(frame), 310, 295, 0.8, 0.2)


def test_a_wide_gap_in_composition_is_named():
    warnings = xlsolub.fit(liquid_frame(fractions=(0, 0.2, 1), noise=0.01)).warnings
    assert any("between f1 = 0.2 and 1" in warning for warning in warnings)
