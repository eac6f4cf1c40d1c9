"""What the first page and the terminal say."""

import itertools
import re
import warnings
from contextlib import suppress

import numpy as np
import pytest

import xlsolub
from tests.reports.report.support import CASES, text_of
from tests.support import DYE_MW, dye_frame
from xlsolub.presentation.summary import figure, spread, summary_lines
from xlsolub.reports.reporting import make_report
from xlsolub.reports.terminal import terminal_lines


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", CASES)
def test_the_summary_and_the_terminal_tell_the_same(name, reports):
    path, analysis = reports(name)
    told = [analysis.title, "table.csv", *(text for _, text in summary_lines(analysis.predictor, analysis.units))]
    told += [part for line in analysis.recommendation.lines for part in line]
    told += analysis.render(analysis.design_messages)
    for text in (text_of(path, "Summary"), "\n".join(terminal_lines(analysis))):
        assert [one for one in told if squeezed(one) not in squeezed(text)] == []
    assert not re.search(r"AARD|ln\(|[Ee]nthalpy|±", text_of(path, "Summary"))


def test_the_recommended_extraction_is_the_cheapest_plant(reports):
    path, analysis = reports("by mass")
    with warnings.catch_warnings(action="ignore"):
        best = xlsolub.cheapest_conditions(analysis.predictor, 40, 6, units="C, MPa")
        found = xlsolub.plant(analysis.predictor, best.T, best.P, 1, 40, 6, units="C, MPa")
    assert analysis.recommendation.state == pytest.approx({"T": best.T, "P": best.P}, abs=0.5)
    summary = text_of(path, "Summary")
    for label, amount in (
        ("CO2", found.co2_per_kg),
        ("Pumping", found.pump),
        ("Heating", found.heater + found.evaporator),
        ("Cooling", found.condenser),
    ):
        given = re.search(rf"{label} per kg of product\n([\d,.]+) ", summary)[1]
        assert float(given.replace(",", "")) == pytest.approx(amount, rel=0.01)
    assert "The separator is assumed to be at 40 °C and 6 MPa." in summary


def test_with_no_molar_mass_the_first_page_says_why_it_has_no_flow():
    (line,) = make_report(dye_frame(noise=0.05), None, {"models": "mst"}).analysis.recommendation.lines
    assert re.match(r"None\. .*(molar mass|Mw)", line.text)


def test_one_solvent_is_cooled_across_its_data():
    """By a balance on the two measured ends: 46.07 g/mol, and 785 g/L for ethanol at 25 °C."""
    T = np.arange(283.15, 324, 10)
    x = np.exp(4 - 2500 / T)
    lines = make_report({"T (K)": T, "x": x}, 200, {"solvents": "ethanol"}).analysis.recommendation
    cold, hot = (x / (1 - x))[[0, -1]]
    assert lines.lines[0].statement == "Saturate ethanol at 323.15 K. Cool to 283.15 K"
    assert lines.batch.yield_percent == pytest.approx(100 * (1 - cold / hot), rel=0.01)
    assert lines.batch.solvent_litres == pytest.approx(1e3 / 200 / (hot - cold) * 46.07 / 785, rel=0.02)


def test_no_measured_route_beats_the_recommended_one(reports):
    path, analysis = reports("two solvents")
    fit, best = analysis.predictor, analysis.recommendation.batch
    cold, hot = fit.range["T"]
    practical = []
    for start, end in itertools.product(np.unique(fit.domain.states["f1"]), repeat=2):
        with suppress(xlsolub.InputError), warnings.catch_warnings(action="ignore"):
            batch = xlsolub.crystalliser(fit, hot, cold, start, end)
            practical += [batch.low] * (3 <= batch.solvent_litres + batch.antisolvent_litres <= 50)
    assert best.low > max(practical) - 3
    assert 3 <= best.solvent_litres + best.antisolvent_litres <= 50
    assert analysis.recommendation.lines[0].statement in text_of(path, "Crystallisation")


def test_the_report_speaks_the_tables_units_and_the_constants_say_theirs(reports):
    path, _ = reports("by mass")
    summary = text_of(path, "Summary")
    assert all(words in summary for words in ("34.85 to 54.85 °C", "10 to 28 MPa", "g/kg", "CoolProp"))
    assert " bar" not in summary.partition("How the table was read")[0]  # which gives each first value in bar too
    assert "y as a mole fraction; T in K" in text_of(path, "Equation")


def test_a_warning_reaches_the_first_page_and_the_terminal(tmp_path):
    frame = dye_frame(noise=0.03)
    frame.loc[7, "y"] *= 10
    report = make_report(frame, None, {"models": "linear", "name": "my dye"})
    report.write(tmp_path / "slip.xlsx")
    for text in (text_of(tmp_path / "slip.xlsx", "Summary"), squeezed(" ".join(report.lines()))):
        assert "Solubility of my dye in CO2" in text
        assert "row 9 is" in text
        assert "no fault" not in text
    assert "read the Summary" in text_of(tmp_path / "slip.xlsx", "Plant")


def test_the_equations_error_is_that_of_choosing_it_without_the_left_out_points():
    """Worked out again with the public functions."""
    data = xlsolub.read(dye_frame(noise=0.08))
    analysis = make_report(data, options={"models": "linear"}).analysis
    misses = []
    for fold in range(5):
        out = np.arange(len(data)) % 5 == fold
        best = xlsolub.fit(data.take(~out), "best", models="linear")
        states = {name: values[out] for name, values in analysis.problem.points.states.items()}
        misses += list(abs(best.solubility_at(states) / data.solubility[out] - 1))
    assert analysis.equation_errors["points"] == pytest.approx(100 * np.mean(misses))
    assert analysis.design_errors["points"] == xlsolub.fit(data).aard_left_out_points


def test_on_one_isotherm_every_published_constant_is_determined_or_held(reports):
    analysis = reports("one isotherm")[1]
    fit = analysis.equation
    assert fit.held
    assert all(np.isfinite(fit.standard_errors[name]) for name in fit.params if name not in fit.held)
    assert fit.calculated == pytest.approx(analysis.chosen.calculated, rel=1e-8)


def test_one_solvent_has_no_fractions_and_three_have_their_pure_solubilities(reports):
    for sheet in ("Summary", "Crystallisation", "Calculator", "Equation", "Data"):
        assert "f2" not in text_of(reports("one solvent")[0], sheet).partition("Export")[0]
    lines = make_report(*CASES["three solvents"](), model="jouyban_acree").lines()
    assert re.search(r"where x1.* x2.* x3.* in the pure solvents", squeezed(" ".join(lines)))


def test_an_undetermined_model_is_flagged_and_does_not_drive_the_calculator():
    analysis = make_report(dye_frame((308, 318, 328), noise=0.1), model="belghait").analysis
    assert (analysis.equation.model, analysis.predictor.model) == ("belghait", "blend")
    assert "determine only 7" in str(analysis.equation_messages[0])


def test_ones_own_equation_is_held_against_the_others(tmp_path):
    own = "ln(y) = first + second*ln(rho) + third/T"
    report = make_report(dye_frame(noise=0.05), DYE_MW, {"models": "chrastil, mst"}, own)
    assert {entry.model.id for entry in report.analysis.ranking} == {"chrastil", "mst", own}
    assert max(map(len, "\n".join(report.lines()).splitlines())) <= 100
    report.write(tmp_path / "own.xlsx")
    assert text_of(tmp_path / "own.xlsx", "Equation").partition("Export")[0].count(own) == 1


def test_numbers_are_written_as_an_engineer_would():
    assert [figure(x) for x in (1.409, 0.04091, 12346, 3.0e-5, 0)] == ["1.41", "0.0409", "12,300", "3e-5", "0"]
    assert [spread(np.log(factor)) for factor in (1.12, 1.8)] == ["−11% to +12%", "−44% to +80%"]
