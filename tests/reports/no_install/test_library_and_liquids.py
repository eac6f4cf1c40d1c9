"""The library and the liquids. Expected values are Python's."""

import pytest

import xlsolub
from tests.libreoffice import needs_libreoffice
from tests.reports.no_install.filling import Filling, in_calc, in_formualizer
from tests.support import liquid_frame
from xlsolub.learned.co2.library import entries

MODEL = "jouyban_acree_vant_hoff"
FRAME = liquid_frame(noise=0.02)[["T (K)", "f1", "x"]]


def looked_up(name, T, P, *units):
    labels = "Solute", "Temperature", "Pressure", "Unit of temperature", "Unit of pressure", "Answer in"
    return {("Library", label): value for label, value in zip(labels, (name, T, P, *units), strict=False)}


def in_liquids(frame, T=303.15, f1=0.4, header=(), inputs=None):
    asked = {("Liquid answers", "Temperature"): T, ("Liquid answers", "Solvent 1, f1"): f1}
    return Filling(frame.to_numpy().tolist(), asked | (inputs or {}), header, "Liquid data")


def assert_answer(book, sheet, fit, **state):
    expected = [fit.predict(**state), *fit.interval(**state)]
    assert book.beside(sheet, "Solubility")[:3] == pytest.approx(expected, rel=1e-6) and not book.errors


def test_a_solute_by_its_cas_number_in_other_units():
    book = in_formualizer(Filling(inputs=looked_up("50-78-2", 45, 20, "°C", "MPa", "g/kg")))
    assert_answer(book, "Library", xlsolub.lookup("aspirin"), T=45, P=20, units="C, MPa, g/kg")
    assert all(source.doi in book.texts("Library") for source in xlsolub.lookup("aspirin").entry.sources)


@pytest.mark.filterwarnings("ignore:Not supported by the data")
def test_beyond_its_data_an_estimate_says_so_and_then_stops():
    book = in_formualizer(Filling(inputs=looked_up("Caffeine", 323, 250)))
    assert_answer(book, "Library", xlsolub.lookup("caffeine"), T=323, P=250)
    assert "This is an extrapolation" in book.texts("Library")
    assert (
        in_formualizer(Filling(inputs=looked_up("caffeine", 450, 250))).beside("Library", "Solubility")[0]
        == "outside the data"
    )


@pytest.mark.parametrize("name", ["asp*", None, next(entry.name for entry in entries() if entry.suspicion)])
def test_an_unknown_or_suspect_solute_gives_no_number(name):
    book = in_formualizer(Filling(inputs=looked_up(name, 318, 200)))
    assert book.beside("Library", "Solubility")[:3] == ["no result"] * 3 and not book.errors
    assert book.sheets["Library"][1][0].startswith("No results")


@pytest.mark.parametrize("fractions", [(0, 0.15, 0.3, 0.5, 0.7, 0.85, 1), (0, 0.4, 1)])
def test_liquids_agree_with_python(fractions):
    frame = liquid_frame(fractions=fractions, noise=0.02)[FRAME.columns]
    book, fit = in_formualizer(in_liquids(frame)), xlsolub.fit(frame, MODEL)
    assert_answer(book, "Liquid answers", fit, T=303.15, f1=0.4)
    for name, value in ({"J1": 0, "J2": 0} | fit.params | {"AARD (%)": fit.aard}).items():
        assert book.beside("Liquid answers", name)[0] == pytest.approx(value, rel=1e-6)


def test_liquids_on_one_isotherm_in_other_units():
    frame = liquid_frame((303.15,), [n / 8 for n in range(9)], 0.02)[FRAME.columns]
    typed = frame * [1, 100, 1000] - [273.15, 0, 0]
    header = "T (°C)", "f1 (mol %)", "10^3 x (mole fraction)"
    book, fit = in_formualizer(in_liquids(typed, 30, 40, header)), xlsolub.fit(frame, MODEL)
    assert book.beside("Liquid answers", "Solubility")[0] == pytest.approx(1000 * fit.predict(T=303.15, f1=0.4))
    assert "it needs a second isotherm" in book.texts("Liquid answers")
    assert (
        in_formualizer(in_liquids(typed, 35, 40, header)).beside("Liquid answers", "Solubility")[0]
        == "outside the data"
    )


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (FRAME * [1, 100, 1], "per cent?"),
        (FRAME - [273.15, 0, 0], "no solvent is liquid"),
        (FRAME[FRAME.f1.isin([0, 1])], "three different values"),
        (FRAME[:8], "second temperature"),
    ],
)
def test_liquids_that_cannot_be_fitted(frame, cause):
    book = in_formualizer(in_liquids(frame))
    assert cause in book.status("Liquid data") and not book.errors
    assert book.beside("Liquid answers", "Solubility")[0] == "no result"
    assert book.beside("Liquid answers", "A1")[0] is None


@needs_libreoffice
def test_both_in_calc():
    (book,) = in_calc([in_liquids(FRAME, inputs=looked_up("anthracene", 320, 200))])
    assert_answer(book, "Library", xlsolub.lookup("anthracene"), T=320, P=200)
    assert_answer(book, "Liquid answers", xlsolub.fit(FRAME, MODEL), T=303.15, f1=0.4)
