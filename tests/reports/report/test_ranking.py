"""The report's Ranking sheet."""

from tests.reports.report.support import text_of
from tests.support import DYE_MW, dye_frame
from xlsolub.reports.reporting import make_report


def test_models_that_are_skipped_for_one_cause_share_its_sentence(tmp_path):
    models = "chrastil, pr_vdw1, srk_vdw1, rk_km"
    make_report(dye_frame(noise=0.03), DYE_MW, {"models": models}, "chrastil").write(tmp_path / "report.xlsx")
    text = text_of(tmp_path / "report.xlsx", "Ranking")
    assert "Not fitted: Peng-Robinson, vdW1; Soave-Redlich-Kwong, vdW1. Each needs" in text
    assert "Not fitted: Redlich-Kwong, Kwak-Mansoori. Redlich-Kwong" in text
