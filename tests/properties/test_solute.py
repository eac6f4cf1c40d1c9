"""The ways to describe a solute and its sublimation pressure."""

import sys
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from chemicals import Ambrose_Walton, molecular_weight, nested_formula_parser, periodic_table

from tests.support import dye_frame, flat
from xlsolub import InputError, call, fit, read
from xlsolub.properties.built_in import _is_slip, _key, built_in_solute, built_in_solutes
from xlsolub.properties.formula import _WEIGHTS, atom_count, molar_mass
from xlsolub.properties.joback import joback_estimates
from xlsolub.properties.solute import Solute, make_solute

R = 8.314462618
T = np.array([308.0, 313.0, 318.0])
CLAUSIUS = np.exp(30 - 9000 / T)
ENDS = {308: CLAUSIUS[0], 318: CLAUSIUS[2]}


def psub(solute):
    return np.exp(make_solute(solute).Psub.ln_at(T))


@pytest.mark.parametrize("given", [180.16, "180.16", {"MW": 180.16}, {" mw (g/mol)": "180.16", "Tc": None}])
def test_a_bare_molar_mass(given):
    assert make_solute(given) == Solute(Mw=180.16)


@pytest.mark.parametrize(
    "solute",
    [
        {"Psub": ENDS},
        {"Psub": list(ENDS.items())},
        {"Psub": np.array([T, CLAUSIUS])},
        {"Psub": {"T": T, "P": CLAUSIUS}},
        {"Psub": pd.Series(ENDS)},
        {"Psub": pd.DataFrame({"T": T, "Psub": CLAUSIUS})},
        {"Psub": lambda t: np.exp(30 - 9000 / t)},
        {"Psub": "Clausius-Clapeyron(30, 9000)"},
        {"Psub": ("clausius", 30, 9000)},
        {"Psub": {"clausius": [30, 9000]}},
        {"Psub": {"form": "clausius", "A": 30, "B": 9000}},
        {"Psub": {"A0": 30, "B0": 9000}},
        {"Psub": {"A0": 30 * R, "B0": 9000 * R, "C0": 0}},
        {"Psub": f"308: {CLAUSIUS[0]}, 318: {CLAUSIUS[2]}"},
        {"A0": 30, "B0": 9000},
        {"Psub 308": CLAUSIUS[0], "Psub at 313 K": CLAUSIUS[1], "psub(318)": CLAUSIUS[2]},
        {"Psub_308": CLAUSIUS[0] / 1e3, "Psub 318 K": CLAUSIUS[2] / 1e3, "Psub_unit": "kPa"},
        {"Psub_form": "antoine", "Psub_A": 30 / np.log(10), "Psub_B": 9000 / np.log(10), "Psub_C": 0},
        {"Psub": f"antoine({30 / np.log(10) - 5}, {9000 / np.log(10)}, 0)", "Psub_unit": "bar"},
    ],
)
def test_one_sublimation_curve_in_every_notation(solute):
    assert psub(solute) == pytest.approx(CLAUSIUS, rel=1e-12)


def test_antoine_and_mahesh_forms():
    assert psub({"Psub": "antoine(11, 3000, -20)"}) == pytest.approx(10 ** (11 - 3000 / (T - 20)))
    names = ("4-Chlorophenol", "2,4-dichlorophenol", "2,4,6-TRICHLOROPHENOL")
    assert np.diag([psub(name) for name in names]) == pytest.approx([18.7221, 73.1688, 12.0170], abs=6e-5)


def test_the_estimate_of_psub_against_chemicals_and_naphthalene():
    naphthalene = {"Tc": 748.4, "Pc": 40.5, "omega": 0.302, "Tm": 353.4, "Hfus": 19.0}
    liquid = np.array([Ambrose_Walton(t, 748.4, 40.5e5, 0.302) for t in T])
    expected = liquid * np.exp(-19000 / R * (1 / T - 1 / 353.4))
    assert flat(call("SOLUB_PSUB", T, naphthalene)) == pytest.approx(expected, rel=1e-10)
    assert "Psub is known up to 353.4 K" in call("SOLUB_PSUB", 360, naphthalene)[0][0].reason
    solute = naphthalene | {"Mw": 473.62}
    assert "Psub: estimated" in " ".join(fit(dye_frame(), "pr_vdw1", solute).warnings)
    assert list(fit(dye_frame(), "pr_vdw1", solute | {"Psub": "fit"}).params) == ["k12", "A0", "B0"]


@pytest.mark.parametrize(
    ("solute", "message"),
    [
        ({"Tc": 600, "Tb": 650}, "Tb, 650 K, must be below its Tc"),
        ({"Tc": 600, "Tm": 650}, "Tm, 650 K, must be below its Tc"),
        ({"Pc": 5.18e6}, "Is it in bar"),
        ({"Vs": 8.9e-5}, "Is it in cm³/mol"),
        ({"Hfus": 19000}, "Is it in kJ/mol"),
        ({"Pc (MPa)": 5.18}, "Give the solute's Pc in bar"),
        ({"Hfus": "150 J/g"}, "Give it in kJ/mol or J/mol or kcal/mol"),
        ({"Tm": "182 bar"}, "Give it in K or °C"),
        ({"Tc": -1}, "above zero"),
        ({"n_atoms": 12.5}, "whole number"),
        ({"omga": 0.4}, "Did you mean omega"),
        ({"Tc": 700, "tc": 710}, "given twice"),
        ({"Tc": "1,735"}, "not a number"),
        ("1,180", "Mw is '1,180', which is not a number"),
        ("asprin", "Did you mean Aspirin"),
        ({"formula": "C9H8O4", "Mw": 200}, "its formula gives 180.159"),
        ({"Psub": 0}, "above zero"),
        ({"Psub": [297.9, 84019.4, 23.1]}, "could mean several things"),
        ({"Psub": (308, 18.7)}, "could mean several things"),
        ({"Psub": {"A": 30, "B": 9000}}, "Say which form"),
        ({"Psub": "clausius(30, -9000)"}, "it is positive"),
        ({"Psub": "clausius(30,5, 9000)"}, "takes 2 constants, not 3"),
        ({"Psub": "antoine(8, 2000, 230)"}, "T in °C"),
        ({"Psub": {35: 1.0, 45: 2.0}}, "give T in K"),
        ({"Psub": {308: 2.0, 318: 1.0}}, "must rise"),
        ({"Psub": {"T": [308, 318], "P": [1.0]}}, "2 temperatures and 1 pressures"),
        ({"Psub": 1.0, "Psub 308": 1.0}, "two ways"),
        ({"Psub": 1.0, "Psub_unit": "psi"}, "choose from Pa"),
    ],
)
def test_what_cannot_be_right_is_refused(solute, message):
    with pytest.raises(InputError, match=message):
        make_solute(solute)


@pytest.mark.parametrize("Tm", ["182 °C", "182C", "182,0 ℃", "182 ºC", "359.6 degF", "455.15 K", "4.5515e2"])
@pytest.mark.parametrize("Hfus", ["20.92 kJ/mol", "2.092e4 J/mol", "5 kcal/mol"])
def test_a_value_may_be_text_with_its_unit(Tm, Hfus):
    for given in ({"Tm": Tm, "Hfus": Hfus, "Mw": "180 g/mol"}, f"Tm={Tm}; Hfus={Hfus}; Mw=180 g/mol"):
        solute = make_solute(given)
        assert (solute.Tm, solute.Hfus, solute.Mw) == pytest.approx((455.15, 20.92, 180))


@pytest.mark.parametrize(
    ("solute", "message"),
    [
        ({"Tc": 900, "Pc": 20}, r"omega, or n_atoms and Tb \(K\) for an estimate; and Vs \(cm³/mol\), or Mw"),
        ({"name": "photochromic dye", "Psub": {308: 1e-9}}, "Psub is known at 308 K, but the data need it at 318 K"),
        ({"name": "photochromic dye", "Psub": "estimate"}, r"Tm \(K\) and Hfus \(kJ/mol\)"),
        ({"name": "photochromic dye", "Psub": "clausius(297.9, 84019)"}, "Check its form"),
        ({"Mw": 700, "n_atoms": 118, "Tb": 464.4}, "estimate of omega for this solute is 8.94"),
    ],
)
def test_a_model_says_what_it_lacks(solute, message):
    with pytest.raises(InputError, match=message):
        fit(dye_frame(), "pr_vdw1", solute)


def test_an_override_loses_the_built_in_source_and_a_label_picks_nothing():
    solute = make_solute({"name": "aspirin", "Tc": 762.9})
    assert (solute.Tc, solute.Pc) == (762.9, 73.86)
    assert "Tc" not in solute.origins
    assert "not physical constants" in solute.origins["Pc"]
    assert make_solute({"name": "batch 7", "Mw": 200}) == Solute("batch 7", 200)
    with pytest.raises(InputError, match="needs the solute's Tc"):
        fit(read(dye_frame(), name="aspirin", Mw=180.16), "pr_vdw1")


def test_every_built_in_solute_is_sound_or_says_why_not():
    assert len(built_in_solutes()) == 103
    for found in built_in_solutes():
        solute, formula = make_solute(found["name"].value), found["formula"].value
        assert built_in_solute(solute.name) is found
        assert solute.Mw == pytest.approx(molar_mass(formula), rel=0.005)
        assert (solute.n_atoms != atom_count(formula)) == ("but the formula has" in solute.origins["n_atoms"])
        assert all(entry.origin for name, entry in found.items() if name != "name")


@pytest.mark.parametrize("formula", ["C9H8O4", "C6H4(OH)2", "Cu(C5H7O2)2", "((CH3)3C)2O", "".join(_WEIGHTS)])
def test_formulas_against_chemicals(formula):
    atoms = nested_formula_parser(formula)
    assert atom_count(formula) == sum(atoms.values())
    assert molar_mass(formula) == pytest.approx(molecular_weight(atoms), rel=1e-4)


@pytest.mark.parametrize("formula", ["", "c9h8o4", "C15H18O4Me", "C6H4(OH", "CH3)2", "C9H804x", "()", "C0"])
def test_bad_formulas_are_refused(formula):
    with pytest.raises(InputError):
        atom_count(formula)


def test_joback_on_dichlorobenzene():
    # Worked from Joback's groups: 4 aromatic CH, 2 aromatic C and 2 Cl.
    Tb, share = 198.2 + 4 * 26.73 + 2 * 31.01 + 2 * 38.13, 4 * 0.0082 + 2 * 0.0143 + 2 * 0.0105
    Pc = (0.113 + 0.0032 * 12 - 4 * 0.0011 - 2 * 0.0008 + 2 * 0.0049) ** -2
    solute = make_solute({"smiles": "Clc1ccc(Cl)cc1"})
    assert (solute.Tb, solute.Tc, solute.Pc) == pytest.approx((Tb, Tb / (0.584 + 0.965 * share - share**2), Pc))
    assert "Joback" in solute.origins["Tc"]
    assert make_solute({"smiles": "Clc1ccc(Cl)cc1", "Tb": 447}).Tc == pytest.approx(solute.Tc * 447 / Tb)


@pytest.mark.parametrize(
    ("smiles", "message"),
    [
        ("C[Si](C)(C)C", "do not cover every atom"),
        ("c1ccc", "not a SMILES"),
        ("CC O", "not a SMILES"),
        ("CCO.CCO", "salt or a mixture"),
        ("C" * 60, "too large"),
    ],
)
def test_joback_refuses_what_it_cannot_do(smiles, message, capfd):
    with pytest.raises(InputError, match=message):
        joback_estimates(smiles)
    assert capfd.readouterr() == ("", "")


def test_joback_without_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdkit", None)
    with pytest.raises(InputError, match="joback extra"):
        joback_estimates("CCCCO")


@pytest.mark.parametrize("solute", ["name=naproxen", "name=naproxen; Tc=807; Pc=24.5", "n_atoms=31; Tb=428.5; Mw=230"])
def test_psub_is_never_estimated_from_khansarys_constants(solute):
    """His Tb is a melting point: naproxen's Psub came out at 102 Pa, where its SMILES string gives 1e-8."""
    melting = f"{solute}; Tm=428; Hfus=31.5"
    for given in (melting, f"{melting}; Psub=estimate"):
        assert str(call("SOLUB_PSUB", 313.15, given)[0][0]) == "#N/A"
    without, beside = (fit(dye_frame(), "pr_vdw2", given) for given in (solute, melting))
    assert beside.params == without.params
    assert "Psub is not estimated from Tm and Hfus" in " ".join(beside.warnings)


def test_a_built_in_name_beside_true_critical_constants_gets_an_estimate():
    solute = "Tc=807; Pc=24.5; omega=0.9; Tm=428; Hfus=31.5"
    assert call("SOLUB_PSUB", 313.15, f"name=naproxen; {solute}") == call("SOLUB_PSUB", 313.15, solute)


def test_a_boiling_point_below_the_melting_point_is_remarked_on():
    solute = {"Mw": 473.62, "Tc": 1000, "Pc": 15, "Tb": 500, "Tm": 520}
    assert "Tb = 500 K is not above Tm = 520 K" in " ".join(fit(dye_frame(), "pr_vdw1", solute).warnings)


def test_jobacks_molar_mass_is_the_average_over_isotopes():
    """Hexachlorobenzene, C6Cl6."""
    assert make_solute({"smiles": "Clc1c(Cl)c(Cl)c(Cl)c(Cl)c1Cl"}).Mw == pytest.approx(284.78, abs=0.02)


def test_every_element_has_its_weight():
    for element in list(periodic_table)[:98]:
        assert molar_mass(element.symbol) == pytest.approx(element.MW, rel=4e-4)
    assert molar_mass("C15H21EuO6") == pytest.approx(449.29, abs=0.01)


def test_the_critical_point_is_no_liquid():
    assert flat(call("SOLUB_CO2_PHASE", [304.1282, 304.13, 304.1], 73.773)) == ["supercritical"] * 2 + ["liquid"]


@pytest.mark.parametrize("name", ["ibuprofen", "2-chlorophenol", "chlorophenol", "2,6-dichlorophenol", "ethyl gallate"])
def test_another_substance_is_never_suggested(name):
    with pytest.raises(InputError) as refusal:
        make_solute(name)
    assert "Did you mean" not in str(refusal.value)


def test_no_built_in_name_passes_for_a_slip_of_another():
    keys = {_key(found["name"].value) for found in built_in_solutes()}
    assert not [(one, other) for one, other in permutations(keys, 2) if _is_slip(one, other)]
