"""What the first page and the terminal say."""

import re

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
    told += ["1. Numbers to design with", "2. The equation to publish", *analysis.render(analysis.design_messages)]
    for text in (text_of(path, "Summary"), "\n".join(terminal_lines(analysis))):
        assert [one for one in told if squeezed(one) not in squeezed(text)] == []


def test_the_report_speaks_the_tables_units_and_the_constants_say_theirs(reports):
    path, _ = reports("by mass")
    summary = text_of(path, "Summary")
    assert all(words in summary for words in ("34.85 to 54.85 °C", "10 to 28 MPa", "g/kg", "CoolProp"))
    assert " bar" not in summary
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
    for sheet in ("Summary", "Calculator", "Equation"):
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
    assert text_of(tmp_path / "own.xlsx", "Summary").count(own) == 1


def test_numbers_are_written_as_an_engineer_would():
    assert [figure(x) for x in (1.409, 0.04091, 12346, 3.0e-5, 0)] == ["1.41", "0.0409", "12,300", "3e-5", "0"]
    assert [spread(np.log(factor)) for factor in (1.12, 1.8)] == ["±12%", "a factor of 1.8"]
