"""The equation that a report offers for publication, and the names of its errors."""

import numpy as np

import xlsolub
from tests.support import DYE_MW, block, dye_frame
from xlsolub.presentation.summary import figure
from xlsolub.reports.reporting import make_report


def test_it_is_the_best_explicit_one_while_best_stays_an_equation_of_state():
    frame = dye_frame()
    curve = xlsolub.fit(frame, "pr_hv", DYE_MW).calculated
    frame["y"] = curve * np.exp(0.002 * np.random.default_rng(0).standard_normal(len(frame)))
    models = "pr_hv, chrastil, bartle"
    analysis = make_report(block(frame), DYE_MW, {"models": models}).analysis
    assert xlsolub.fit(frame, "best", DYE_MW, models=models).model == "pr_hv"
    assert analysis.equation.model == xlsolub.fit(frame, "best", DYE_MW, models="chrastil, bartle").model
    assert "the best of 2 explicit equations" in analysis.place
    assert "No equation" not in " ".join(analysis.render(analysis.equation_messages))
    assert make_report(block(frame), DYE_MW, {"models": "pr_hv"}).analysis.equation.model == "pr_hv"


def test_the_rankings_error_and_the_one_that_allows_for_the_choice_have_their_own_names():
    data = block(dye_frame(noise=0.08))
    report = make_report(data, options={"models": "linear"})
    text = " ".join(" ".join(report.lines()).split())
    assert f"Its error in the ranking, {figure(xlsolub.rank(data, models='linear').aard_left_out_points[0])}%" in text
    assert f"Cross-validated AARD {figure(report.analysis.equation_errors['points'], 2)}% at new points" in text
