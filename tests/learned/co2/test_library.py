"""The library: finding a solute, its entry as a fit, its conflicts, and the check of a user's data against it."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

import xlsolub
from tests.support import ROOT
from xlsolub.cli import main
from xlsolub.fitting.predictors.library import LibraryFit
from xlsolub.learned.co2.library import entries, find
from xlsolub.properties import co2

pytestmark = pytest.mark.filterwarnings("ignore::xlsolub.ExtrapolationWarning")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" CAFFEINE ", "caffeine"),
        ("1,3,7-Trimethylxanthine", "caffeine"),
        ("58-08-2", "caffeine"),
        ("InChIKey=RYYVLZVUVIJVGH-UHFFFAOYSA-N", "caffeine"),
        ("β‑Carotene", "beta-carotene"),
        ("acetaminophen", "paracetamol"),
        ("2,2’-bipyridyl", "2,2'-bipyridine"),
        ("(+)-limonene", "D-limonene"),
    ],
)
def test_a_solute_is_found_by_any_of_its_names(typed, name):
    assert xlsolub.lookup(typed).data.name == name


@pytest.mark.parametrize(
    "typed",
    [
        *("cafeine", "caffeic acid", "caffeine citrate", "2-chlorophenol", "chlorophenol", "24-dichlorophenol"),
        *("(-)-limonene", "(R)-naproxen", "naproxen sodium", "58-08-3", "580-8-2", "RYYVLZVUVIJVGH", "", "-", 5),
    ],
)
def test_a_near_miss_is_never_taken(typed):
    with pytest.raises(xlsolub.InputError):
        xlsolub.lookup(typed)


def test_every_name_finds_its_own_entry_and_every_cas_number_has_its_check_digit():
    assert len(entries()) == 269
    for entry in entries():
        assert all(find(name) is entry for name in (entry.name, *entry.other_names, entry.inchikey))
        if digits := [int(digit) for digit in entry.cas if digit != "-"]:
            assert find(entry.cas) is entry
            assert sum(place * digit for place, digit in enumerate(reversed(digits))) % 10 == digits[-1]


def test_every_entry_is_a_cited_fit_over_its_range_that_rises_with_density_beyond_it():
    for entry in entries():
        fit = LibraryFit(entry)
        assert all(fit.range[name] == pytest.approx(entry.range[name], rel=0.01) for name in ("T", "P")), entry.name
        assert entry.sources[0].doi in " ".join(fit.warnings)
        (cold, hot), rho = entry.range["T"], np.linspace(100, 1100, 200)
        for T in (285, cold - 1, (cold + hot) / 2, hot + 1, max(400, hot)):
            steps = np.diff(entry.ln_y({"T": np.full(len(rho), T), "rho": rho}))
            measured = (
                (cold <= T <= hot) & (rho[1:] > entry.range["rho"][0] - 10) & (rho[:-1] < entry.range["rho"][1] + 10)
            )
            assert (steps[~measured] > 0).all(), (entry.name, T)


def test_an_entry_is_its_stated_formula():
    def terms(T, rho):
        u, v, t = math.log(rho / 700), (rho - 700) / 300, 16 * (1 - 320 / T)
        return np.array([1, u, v, t, v**2, u * t, t**2])

    entry = find("caffeine")
    f, g = terms(323, float(co2.density(323, 250))), terms(entry.range["T"][1], entry.range["rho"][1])
    y = math.exp(g @ entry.constants + (f - g) @ entry.outward)
    factor = math.exp(1.959964 * math.hypot(*(f @ entry.root), entry.scatter, entry.between_labs))
    assert xlsolub.call("SOLUB_ESTIMATE", "caffeine", 323, 250) == [pytest.approx([y, y / factor, y * factor])]
    assert factor > 2
    assert str(xlsolub.call("SOLUB_PREDICT", "caffeine", 323, 250)[0][0]) == "#N/A"


def test_an_entry_suits_every_design_answer():
    fit = xlsolub.lookup("aspirin")
    y = fit.predict(318, 200)
    assert xlsolub.pressure_for(fit, y, 318) == pytest.approx(200)
    assert xlsolub.co2_requirement(fit, 318, 200) == pytest.approx((1 - y) / y * 44.01 / 180.16, rel=1e-4)
    crossover = xlsolub.crossover_pressure(fit, 310, 325)
    assert fit.predict(310, crossover) == pytest.approx(fit.predict(325, crossover))
    assert xlsolub.best_conditions(fit).P == pytest.approx(fit.range["P"][1], rel=0.01)  # noqa: SIM300
    assert xlsolub.enthalpies(fit)["total"].value > 0
    assert not fit.flags(**xlsolub.next_measurement(fit).state)[0]
    plant = xlsolub.extraction(xlsolub.lookup("caffeine"), 323, 250, 1, 313, 60)
    assert plant.low < plant.co2_flow < plant.high
    rows = xlsolub.call("SOLUB_EXTRACTION", "caffeine", 323, 250, 1, 313, 60)
    assert plant.co2_flow in [row[1] for row in rows]
    assert any("doi:" in str(row[1]) for row in rows)


@pytest.mark.parametrize("call", [("SOLUB_RANK",), ("SOLUB_CHECK",), ("SOLUB_FIT", "chrastil"), ("SOLUB_POINTS",)])
def test_its_computed_points_never_pass_for_measurements(call):
    assert "no points to fit" in xlsolub.call(call[0], "aspirin", *call[1:])[0][0].reason


def test_conflicting_sources_are_shown_and_not_averaged():
    fit = xlsolub.lookup("naproxen")
    used, other = fit.entry.sources
    assert (used.used, other.used, used.ratio == pytest.approx(1, abs=0.05), other.ratio > 100) == (1, 0, 1, 1)
    assert any("conflict" in text and other.doi in text for text in fit.warnings)
    assert [bool(row[-1]) for row in xlsolub.call("SOLUB_LIBRARY", "naproxen")[1:]] == [False, True]


def test_an_only_source_that_looks_mis_scaled_gives_no_bare_number():
    fit = xlsolub.lookup("sulfanilamide")
    state = [sum(fit.range[name]) / 2 for name in ("T", "P")]
    assert "mis-scaled" in xlsolub.call("SOLUB_PREDICT", "sulfanilamide", *state)[0][0].reason
    value, _, high = xlsolub.call("SOLUB_ESTIMATE", "sulfanilamide", *state)[0]
    assert high / value > 1000


def test_the_listing_searches_and_converts():
    assert len({row[0] for row in xlsolub.call("SOLUB_LIBRARY")[1:]}) == 269
    heading, first, *others = xlsolub.call("SOLUB_LIBRARY", "vanillin", "units=C, MPa")
    assert (heading[3], first[0], {row[0] for row in others}) == (
        "T from (°C)",
        "vanillin",
        {"o-vanillin", "ethyl vanillin"},
    )
    assert first[3] == pytest.approx(find("vanillin").range["T"][0] - 273.15)
    assert str(xlsolub.call("SOLUB_LIBRARY", "unobtainium")[0][0]) == "#N/A"


@pytest.mark.parametrize("unit", ["mole fraction", "g/kg"])
def test_the_checks_catch_a_lost_factor_of_a_thousand(unit):
    T, P = [310, 310, 325, 325], [130, 240, 130, 240]
    y = xlsolub.lookup("aspirin").predict(T, P, units=unit)

    def found(factor):
        rows = [["T (K)", "P (bar)", f"solubility ({unit})"], *zip(T, P, y * factor, strict=True)]
        return [text for text in xlsolub.fit(rows, name="Acetylsalicylic acid").warnings if "library" in text]

    assert found(1.5) == []
    assert "1,000 times lower" in found(1e-3)[0]


def test_a_library_name_gives_the_equations_of_state_no_properties():
    assert find("chrysene")
    assert "no built-in solute" in xlsolub.call("SOLUB_SOLUTE", "chrysene")[0][0].reason


def test_the_command_prints_estimates_and_the_paper(capsys):
    assert main(["lookup", "benzoic", "acid", "--at", "45", "200 bar", "--units", "C, MPa"]) == 0
    out, fit = capsys.readouterr().out, xlsolub.lookup("benzoic acid")
    assert f"{fit.predict(318.15, 200):.3g}" in out
    assert all(source.doi in out for source in fit.entry.sources)
    assert main(["lookup", "caffeine"]) == main(["lookup"]) == 0
    assert main(["lookup", "cafeine"]) == 2


def test_the_shipped_files_carry_credit_and_using_them_needs_no_heavy_library():
    for path in (ROOT / "xlsolub" / "learned" / "co2").glob("*.json"):
        assert "ThermoML" in json.loads(path.read_text(encoding="utf-8"))["credit"]
    program = (
        "import sys, xlsolub; xlsolub.call('SOLUB_ESTIMATE', 'caffeine', 323, 250); "
        "xlsolub.fit([['T (K)', 'P (bar)', 'y'], [318, 200, 1e-4]]).interval(318, 200); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT).stdout.split()
    assert "numpy" in loaded
    assert not {"scipy", "pandas"} & set(loaded)
