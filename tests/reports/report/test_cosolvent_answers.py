"""A report's answers with a cosolvent, and from a block of constants. The points are computed."""

import re

import numpy as np
import pytest

import xlsolub
from tests.support import DYE_MW, cosolvent_frame, dye_frame, dye_y, needs_reference, reference_table
from xlsolub.cli import main
from xlsolub.presentation.summary import summary_lines
from xlsolub.reports.report.grid import make_grid
from xlsolub.reports.reporting import make_report

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FEW_MODELS = {"models": "mst"}


def texts(analysis):
    return {line.label: line.text for line in (*analysis.recommendation.lines, *analysis.answers)}


def test_a_cosolvent_that_was_not_measured_is_recommended_only_on_request():
    def report(**more):
        return make_report(dye_frame(noise=0.03), DYE_MW, {**FEW_MODELS, "cosolvent": "ethanol", **more}).analysis

    said = texts(report())
    assert re.search("with no cosolvent.*within the data.*x_cosolvent=", said["Recommended conditions"])
    assert "95%" in said["Solubility there"]
    assert [label[:6] for label in said if label.startswith("With")] == ["With 1", "With 3", "With 5"]
    chosen = report(x_cosolvent="5 wt%")
    by_mole = 5 / 46.07 / (5 / 46.07 + 95 / 44.01)
    assert chosen.recommendation.state["x_cosolvent"] == pytest.approx(by_mole, rel=1e-3)
    assert "the data do not cover this state" in texts(chosen)["Recommended conditions"]
    with pytest.raises(xlsolub.InputError, match="cosolvent=ethanol"):
        make_report(dye_frame(noise=0.03), DYE_MW, {**FEW_MODELS, "x_cosolvent": 0.03})


def test_a_cosolvent_on_one_isotherm_is_recommended_and_described_there():
    frame = cosolvent_frame(noise=0.02)
    T, P, x = (frame.filter(regex=name).iloc[:, 0] for name in ("^T", "^P", "cosolvent"))
    middle, top = np.unique(T)[1], np.unique(P)[-2]
    analysis = make_report(frame[(x == 0) | ((middle == T) & (top >= P))], DYE_MW).analysis
    said = texts(analysis)
    assert analysis.recommendation.state == pytest.approx({"T": middle, "P": top, "x_cosolvent": 0.04})
    assert f"at {middle:g} K and {top:g} bar" in said["Highest solubility"]
    assert "with no cosolvent" in said["Crossover pressure"]
    assert "extrapolate" not in " ".join(said.values())
    where = dict(summary_lines(analysis.predictor, analysis.units))["Where"]
    assert f"in pure CO2, and at {middle:g} K and {P.min():g} to {top:g} bar with 2 to 4 mol%" in where


def test_a_file_of_constants_gets_the_design_answers(tmp_path, capsys):
    rows = "Model,chrastil,", "Unit,mole fraction,", "Constants,-44,8,-7000", "T (°C),35,65", "P (MPa),12,30", "Mw,250"
    (path := tmp_path / "block.csv").write_text("\n".join(rows), encoding="utf-8")
    assert main(["fit", str(path), "--out", str(tmp_path / "block.xlsx")]) == 0
    paper = xlsolub.equation("chrastil", [-44, 8, -7000], 250, T=(35, 65), P=(12, 30), units="C, MPa")
    best = xlsolub.cheapest_conditions(paper, 40, 6, units="C, MPa")
    assert f"{best.T:g} °C and {best.P:g} MPa" in capsys.readouterr().out
    assert main(["fit", str(path), "--json", "--cosolvent", "ethanol"]) == main(["read", str(path)]) == 0


@needs_reference
def test_the_sheets_grid_is_trusted_at_points_with_a_cosolvent():
    """Curcumin's points are so smooth that the interval has a sharp dip at each."""
    mixed = reference_table("co2/cosolvent.csv").query("system_id == 'C001'")
    pure = reference_table("co2/points.csv").query("system_id == 'T017'").assign(x_cosolvent=0.0)
    rows = [row for part in (pure, mixed) for row in part[["T_K", "P_bar", "y2", "x_cosolvent"]].to_numpy().tolist()]
    grid = make_grid(xlsolub.fit([["T (K)", "P (bar)", "y", "x_cosolvent"], *rows], solute=368.38))
    states = {"x_cosolvent": np.sqrt(mixed.x_cosolvent), "T": mixed.T_K, "P": mixed.P_bar}
    assert grid.trusted[tuple(np.searchsorted(nodes, states[name]) - 1 for name, nodes in grid.axes.items())].all()


def test_from_few_points_the_recommendation_stays_at_measured_densities():
    """These three states have about one density. The cold corner at the highest pressure is far denser."""
    states = (323, 101), (333, 115), (343, 125)
    rows = [["T (K)", "P (bar)", "y"], *([T, P, float(dye_y(T, P))] for T, P in states)]
    analysis = make_report(rows, DYE_MW, FEW_MODELS).analysis
    assert analysis.predictor.flags(**analysis.recommendation.state) == [""]
    assert "within the data" in texts(analysis)["Recommended conditions"]
