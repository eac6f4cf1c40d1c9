"""Design notes and errors in °F and psig. The expected figures are converted by hand: 1 bar is 14.5038 psi."""

import pytest

import xlsolub
from tests.support import DYE_MW, dye_frame

UNITS = "F, psig"
SCREEN = [["Solvent", "T (K)", "x"], ["ethanol", 298.15, 0.01], ["acetone", 298.15, 0.03], ["toluene", 298.15, 0.001]]


@pytest.fixture(scope="module")
def fit():
    return xlsolub.fit(dye_frame((308.15, 318.15, 328.15), (100, 140, 200, 280), noise=0.02), "chrastil", DYE_MW)


def test_a_crossover_names_its_isotherms_and_pressures(fit):
    note = xlsolub.crossover_pressure(fit, units=UNITS).note
    assert note.startswith("From there to 4046 psi gauge, the solubility is higher at 131 °F than at 95 °F.")


def test_limits_are_cut_to_the_measured_range(fit):
    note = xlsolub.best_conditions(fit, T_max=200, units=UNITS).note
    assert "only the measured 95 to 131 °F was searched" in note and "at the edge of the data" in note


def test_a_separators_faults_name_the_separator(fit):
    with pytest.raises(xlsolub.InputError, match=r"^In the separator, T = -100 °F is too cold for fluid CO2"):
        xlsolub.extraction(fit, 113, 3000, 1, -100, 800, units=UNITS)
    with pytest.raises(xlsolub.InputError, match="separator's 3100 psi gauge is above the extractor's 3000 psi gauge"):
        xlsolub.extraction(fit, 131, 3000, 1, 95, 3100, units=UNITS)


def test_an_unreached_target_gives_the_temperature_as_asked(fit):
    with pytest.raises(xlsolub.InputError, match=r"psi gauge gives y = 0\.5 at 113 °F"):
        xlsolub.pressure_for(fit, 0.5, 113, units=UNITS)


def test_a_screen_gives_one_warning_for_solvents_with_the_same_assumption():
    xlsolub.call("SOLUB_SCREEN", SCREEN, 104, None, "units=F")
    reasons = [row[2] for row in xlsolub.call("SOLUB_WHY")]
    assert "acetone; ethanol; toluene: Measured at 77 °F only: its slope in T is assumed." in reasons


def test_a_solvents_name_is_neither_a_template_nor_a_temperature():
    name = "oil {T} 300 K"
    xlsolub.call("SOLUB_SCREEN", [*SCREEN, [name, 298.15, 0.02]], 104, None, "units=F")
    assert any(row[2].startswith(f"{name}: It is not among") for row in xlsolub.call("SOLUB_WHY"))


def test_a_screen_guesses_at_celsius_only_if_no_unit_was_named():
    with pytest.raises(xlsolub.InputError, match=r"T is 25 \(was it in °C\?\), .* only 253.15 to 373.15 K"):
        xlsolub.screen(SCREEN, T=25)
    with pytest.raises(xlsolub.InputError, match="T is -300, but a screen covers only -4 to 212 °F"):
        xlsolub.screen(SCREEN, T=-300, units="F")
