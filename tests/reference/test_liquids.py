"""The measured sets in mixed liquid solvents."""

import numpy as np
import pytest

import xlsolub
from tests.benchmarks import liquids, papers
from tests.support import grouped_data, needs_reference, reference_table
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.training.liquids import measured

pytestmark = needs_reference


@pytest.mark.skipif(not papers.TABLES.is_dir(), reason="the papers' tables are not beside the reference data")
def test_the_papers_printed_mpds_for_pyrene():
    printed, ours = papers.pyrene_mpds().T
    assert len(ours) == 24
    assert ours == pytest.approx(printed, abs=0.06)


def test_the_drug_sets_match_an_independent_fit():
    independent, ours = papers.drug_mpds().T
    assert len(ours) == 60
    assert ours == pytest.approx(independent, abs=0.0051)


def test_the_ternary_sets_fit_in_their_own_unit():
    errors = papers.ternary_errors()
    assert len(errors) == 4
    assert all(fitted < predicted < np.inf for fitted, predicted in errors.values())


def test_every_set_ranks():
    assert all(xlsolub.rank(data).status[0] == "ok" for data in papers.binary_sets().values())


@pytest.mark.parametrize("name", ["DRUG41", "DRUG09", "DRUG42", "DRUG26"])
def test_the_default_gives_the_tables_own_yields_where_the_equation_does_not(name):
    data = papers.binary_sets()[name]
    assert max(liquids.yield_misses(xlsolub.fit(data))) < 3
    assert max(liquids.yield_misses(xlsolub.fit(data, "best"))) > 10


def test_an_enthalpy_is_that_of_the_compositions_own_points():
    data = papers.binary_sets()["DRUG41"]
    own = data.take(np.isclose(data.columns["f1"], 0.1))
    slope = np.polyfit(1 / own.columns["T"], np.log(own.solubility), 1)[0]
    assert xlsolub.enthalpies(xlsolub.fit(data), 0.1)["solution"].value == pytest.approx(-8.314e-3 * slope, abs=0.5)


@pytest.mark.parametrize("name", ["DRUG45", "DRUG60"])
def test_intervals_hold_at_left_out_compositions_where_the_equations_held_none(name):
    error, half = map(np.concatenate, zip(*liquids.left_out_misses(papers.binary_sets()[name]), strict=True))
    assert np.mean(np.abs(error) <= half) > 0.7


def test_the_default_does_not_dive_between_measured_compositions():
    columns = {"f1": "f1", "f2": "f2", "f3": "f3", "T": "T_K", "x": "c_mol_per_L"}
    data = grouped_data("mixed/ternary_molar.csv", columns, unit="mol/L", basis="volume")["TERN2"]
    f1 = np.linspace(0.8, 1, 21)
    assert xlsolub.fit(data).predict(f1=f1, f2=1 - f1).min() > data.solubility.min() / 3


def test_the_variant_trained_on_anthracene_predicts_the_papers_pyrene_sets():
    assert liquids.pyrene_mpd(pair_model("aromatic")) < 4.5


def measured_system(name):
    return next(system for system in measured.systems() if system.id == name)


def test_six_compositions_predict_a_seventh():
    isotherm = measured_system("M62859f6").at_room()
    six = isotherm.take(np.isin(isotherm.f1.argsort().argsort(), np.rint(np.linspace(0, len(isotherm.x) - 1, 6))))
    assert 0.2811 not in six.f1
    data, (truth,) = liquids.data_of(six), isotherm.x[isotherm.f1 == 0.2811]
    fit = xlsolub.fit(data)
    assert fit.flags(f1=0.2811) == [""]
    assert fit.predict(f1=0.2811) == pytest.approx(truth, rel=0.15)
    assert xlsolub.rank(data).model[0] != "log_linear"


def test_the_highest_solubility_is_that_of_the_highest_measured_mixture():
    system = measured_system("Me93e162")
    isotherm = system.at_room()
    best = xlsolub.best_composition(xlsolub.fit(liquids.data_of(system)), isotherm.T[0])
    assert 0 < best.fractions[0] < 1
    assert best.x == pytest.approx(isotherm.x.max(), rel=0.05)


@pytest.mark.filterwarnings("ignore:The solution's density")
def test_the_highest_solubility_per_millilitre_is_at_another_composition():
    system, Mw = measured_system("M706cf3e"), reference_table("liquids/systems.csv").set_index("system_id").Mw
    fit, isotherm = xlsolub.fit(liquids.data_of(system), solute=Mw[system.id]), system.at_room()
    by_mole, by_volume = (xlsolub.best_composition(fit, isotherm.T[0], units=units) for units in (None, "mg/mL"))
    assert by_volume.x >= fit.predict(T=isotherm.T[0], f1=isotherm.f1, units="mg/mL").max()
    assert by_volume.fractions[0] < by_mole.fractions[0] - 0.2


def test_the_default_stays_between_the_measured_values_beside_a_pure_solvent():
    system = measured_system("M3408f86")
    isotherm = system.at_room()
    first, second = isotherm.x[isotherm.f1.argsort()[:2]]
    assert first < xlsolub.fit(liquids.data_of(system)).predict(T=isotherm.T[0], f1=0.01) < second
