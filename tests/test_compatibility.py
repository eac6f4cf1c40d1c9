"""What has been released keeps working."""

import pytest

import xlsolub
from tests import public_surface
from tests.support import DYE_MW, ROOT, block, calculate, dye_frame, liquid_frame
from tests.template_support import cells, without_array_results
from xlsolub.reports.workbook.book import FORMAT_VERSION
from xlsolub.reports.workbook.formulas import BLANK

STORED = ROOT / "tests" / "stored"


@pytest.fixture(scope="module")
def now():
    return public_surface.current()


def test_nothing_released_has_gone_or_moved(now):
    assert [line for line in sorted(public_surface.released()) if not public_surface.still_holds(line, now)] == []


def test_every_addition_is_on_record(now):
    assert sorted(now - public_surface.released()) == [], "python install/run.py generate"


@pytest.mark.parametrize(
    ("changed", "holds"),
    [("F(a, b, [c], [d])", True), ("F(a, [b], [c])", True), ("F(b, a, [c])", False), ("F(a, b)", False),
     ("F(a, b, c)", False), ("F(a, b, [c], d)", False), ("G(a, b, [c])", False)],
)  # fmt: skip
def test_what_counts_as_a_break(changed, holds):
    assert public_surface.still_holds("F(a, b, [c])", {changed}) == holds


def test_the_three_phrases_that_stored_templates_look_for():
    """Written out as the stored formulas have them, so that a change to the package's constants cannot pass."""
    data, T = block(dye_frame()), [[318], [400]]
    for function in ("SOLUB_PREDICT", "SOLUB_INTERVAL"):
        reason = xlsolub.call(function, data, T, 200)[1][0].reason
        assert reason.startswith("In row 2, ")
        assert "; to get a number anyway, add the option extrapolate=yes" in reason
    inside, outside = xlsolub.call("SOLUB_IN_RANGE", data, T, 200)
    assert (inside, outside[0][:4]) == (["yes"], "no: ")
    refused = xlsolub.call("SOLUB_EXTRACTION", data, 400, 200, 10, None, None, None, DYE_MW, "model=chrastil")[0][0]
    assert "; to get a number anyway, add the option extrapolate=yes" in refused.reason


def stored(*patterns):
    paths = sorted(path for pattern in patterns for path in STORED.glob(pattern))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@stored("format_*_report.xlsx", "format_*_start_here.xlsx")
def test_what_was_stored_opens_whole(path):
    """Each holds the computed dye at 308, 318 and 328 K by 120 to 280 bar, to three figures. Never write them anew."""
    data, expected = xlsolub.read(path), dye_frame((308, 318, 328))
    assert (data.Mw, data.source_errors) == (DYE_MW, [])
    assert data.frame[["T", "P", "y"]].to_numpy() == pytest.approx(expected.to_numpy(), rel=0.005, abs=0)


@stored("format_*_start_liquids.xlsx")
def test_the_stored_liquid_points_open_whole(path):
    """The computed mixture at 288.15, 298.15 and 308.15 K by five fractions, to three figures."""
    data, expected = xlsolub.read(path), liquid_frame((288.15, 298.15, 308.15), (0, 0.25, 0.5, 0.75, 1))
    assert (data.Mw, data.source_errors) == (180, [])
    assert data.frame[["f1", "T", "x"]].to_numpy() == pytest.approx(expected.to_numpy(), rel=0.005, abs=0)


def is_amount(value):
    """A number, or the words that stand for an infinite one."""
    return not isinstance(value, str) or value == "no limit"


@stored("format_*_start_*.xlsx")
def test_the_formulas_of_a_stored_template_still_work(path, tmp_path):
    """Its cells pick from our tables by position and by label, and must find what they found when it was stored."""
    copy = without_array_results(path, tmp_path / "copy.xlsx")
    engine, typed = calculate(copy), cells(copy, values=False)
    for (sheet, row, column), then in cells(path).items():
        now = engine.get_value(sheet, row, column)
        assert not isinstance(now, dict), (sheet, row, column, now)
        if (sheet, row, column) in typed and then not in ("", BLANK):  # a spare row of a table may now be in use
            assert is_amount(now) == is_amount(then), (sheet, row, column, now)


@pytest.mark.parametrize(("kind", "since"), [("report", 1), ("start_here", 1), ("start_liquids", 3)])
def test_every_format_has_a_stored_sample(kind, since):
    found = {path.name for path in STORED.glob(f"format_*_{kind}.xlsx")}
    assert found == {f"format_{number}_{kind}.xlsx" for number in range(since, FORMAT_VERSION + 1)}
