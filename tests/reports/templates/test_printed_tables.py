"""Live cells that need no measured points, against the papers' figures and independent arithmetic."""

import statistics
from functools import cache

import pytest

from tests.template_support import COMMITTED, cells, row_of, text_of


@cache
def stored(template):
    return cells(COMMITTED / f"{template}.xlsx")


def test_belghaits_overall_aards_are_means_by_points():
    rows = [row_of(stored("belghait"), "Table 5", name) for place, name in stored("belghait").items()
            if place[0::2] == ("Table 5", 2) and name.startswith("(")]  # fmt: skip
    assert len(rows) == 22
    assert statistics.fmean(abs(row[1] - row[0]) for row in rows) < 0.25
    assert statistics.fmean(abs(row[2] - row[0]) for row in rows) > 0.7


def test_belghaits_faults_are_marked():
    found = stored("belghait")
    assert "missing" in row_of(found, "Table 2", "Aspirin")
    assert "garbled" in row_of(found, "Table 4", "2,4-Dinitrophenol")
    # The last entry of column (29) belongs to row 134.
    last = row_of(found, "Table 4", "Zopiclone")
    assert (last[19], last[22]) == (0.83, 5.48)
    assert "Do not predict" in text_of(found, "Table 3")


def test_khansarys_formulas_give_most_of_his_tc_and_none_of_his_omega():
    found = stored("khansary")
    aspirin = row_of(found, "Table 2", "Aspirin")
    assert aspirin[1:3] == [600.45, 73.86]
    assert aspirin[8] == pytest.approx(55.7812 + 1.434 * 407.36 - 1.88 * 21)
    assert aspirin[9] == pytest.approx(73.86, abs=0.01)
    assert row_of(found, "Table 2", "Rows that agree")[11:14] == [76, 63, 0]


def test_jouybans_constants_follow_from_the_printed_properties():
    found = stored("jouyban")
    rows = [row for sheet, row, column in found if (sheet, column) == ("Table 2", 10)][1:]
    assert len(rows) == 63
    for row in rows:
        d1, d2, b1, b2, v1, v2, r1, r2, *_, by_delta, _, _, _, _, by_properties = (
            found["Table 2", row, column] for column in range(2, 19)
        )
        u, v = d1 - 10.6, d2 - 10.6
        assert by_delta == pytest.approx(0.081 * u + 0.315 * v + 0.159 * u**2 - 0.129 * v**2)
        b2_of_eq_8 = (
            0.019 * (d1 - d2) ** 2 + 2.9e-5 * (b1 - b2) ** 2 - 1.39e-5 * (v1 - v2) ** 2 + 3.374 * (r1 - r2) ** 2
        )
        assert by_properties == pytest.approx(b2_of_eq_8)
    ternary = [v for (sheet, _, column), v in found.items() if sheet == "Table 3" and column > 7]
    assert sum(isinstance(value, float) for value in ternary) == 17 * 18


def test_maheshs_aic_follows_from_his_sse_and_four_aicc_do_not():
    names = ("4-Chlorophenol", "2,4-Dichlorophenol", "2,4,6-Trichlorophenol")
    rows = [row_of(stored("mahesh"), "Table 5", names[n % 3], 0 if n < 3 else 1) for n in range(6)]
    assert [round(row[5]) for row in rows] == [row[3] for row in rows]
    assert [round(row[6], 1) for row in rows] == pytest.approx(
        [-225.2, -175.8, -336.6, -220.9, -163.9, -334.2], abs=0.11
    )
    assert text_of(stored("mahesh"), "Table 5").count("about half") == 4


def test_maheshs_isotherms_pass_through_independent_values():
    # 4-chlorophenol at 308 K and 120 bar, from a separate implementation of each form.
    full, _, limiting, *_ = row_of(stored("mahesh"), "Isotherms", 120)
    assert (full, limiting) == pytest.approx((0.017467, 0.019231), rel=1e-3)


def test_oroujs_c2_is_his_eq_11():
    at_308 = row_of(stored("orouj"), "C2", 205)[0]
    assert at_308 == pytest.approx(0.216 * 308 - 2.2 - (0.167 * 308 - 42.5) * 0.7178398)  # ln 2.05


def test_the_papers_figures_give_what_their_texts_say():
    belghait, jouyban = (cells(COMMITTED / f"{name}.xlsx") for name in ("belghait", "jouyban"))
    # The text's 87 is met within one, and its 28 for eq 29 only by the column that is printed out of line.
    assert [row_of(belghait, "Figures", name)[0] for name in ("(32) Belghait", "(29) Bian 2016")] == [88, 1]
    assert row_of(jouyban, "Figure 1", "over 30")[:2] == pytest.approx([100 - 96.8, 0], abs=0.05)
    assert 0.001 < row_of(jouyban, "Figure 1", "Paired t-test: p, two-sided")[0] < 0.002
