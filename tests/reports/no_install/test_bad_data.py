"""Bad data are named beside their row, and give no result."""

import pytest

from tests.reports.no_install.filling import Filling, in_formualizer, place, template
from tests.support import dye_frame, liquid_frame

ROWS = dye_frame(noise=0.03).to_numpy().tolist()
CONFIRM = ("CO2 data", "Accept warnings")


def with_row(row):
    return [*ROWS[:3], row, *ROWS[4:]]


def assert_refused(book, cause):
    assert book.status().startswith("No results") and cause in book.status()
    assert [book[name] for name in ("y", "low", "high")] == ["no result"] * 3
    assert all(aard is None and constants[0] is None for aard, *_, constants in book.models.values())
    assert all(row[2] == "no result" for row in book.table("CO2 answers")) and not book.errors


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([308, "240", 2e-6], "P is text"),
        ([308, 240, "n.d."], "solubility is text"),
        ([308, 240, "#N/A"], "solubility is an error"),
        ([None, 240, 2e-6], "T is missing"),
        ([35, 240, 2e-6], "freezes"),
        ([308, 24e6, 2e-6], "above the limit"),
        ([308, 24, 2e-6], "far from the others"),
        ([308, 240, 0], "not above zero"),
        ([308, 240, 2.3], "below 1"),
        ([308, 240, 0.7], "power of ten"),
    ],
)
def test_a_bad_row(row, cause):
    book = in_formualizer(Filling(with_row(row)))
    assert_refused(book, f"Row {place('xlsolub_data')[1] + 4}: ")
    assert cause in book.remarks()[3] and sum(remark is not None for remark in book.remarks()) == 1


@pytest.mark.parametrize(
    ("filling", "cause"),
    [
        (Filling([[T, P / 10, y] for T, P, y in ROWS]), "MPa?"),
        (Filling(ROWS, header=("T (°C)",)), "in K?"),
        (Filling(ROWS, header=("T (K)", "P (MPa)")), "as high"),
        (Filling(ROWS, header=("T (K)", "P")), "header of column B"),
        (Filling(ROWS, header=("T (K)", "P (bar)", "y*")), "header of column C"),
        (Filling(ROWS[1:], header=tuple(ROWS[0])), "header of column A"),
        (Filling(ROWS * 6), "beneath the area"),
        (Filling(ROWS, {"xlsolub_mw": 0.18}), "Mw must be"),
        (Filling(ROWS, {"xlsolub_mw": "180 g/mol"}), "Mw must be"),
        (Filling([]), "no points yet"),
    ],
)
def test_a_fault_of_the_whole_table(filling, cause):
    assert_refused(in_formualizer(filling), cause)


def test_a_short_paste_over_the_example():
    sheet, top, *_ = place("xlsolub_data")
    left = [[cell.value for cell in row] for row in template()[sheet].iter_rows(top + 21, top + 24, 1, 3)]
    book = in_formualizer(Filling([*ROWS, *left]))
    assert_refused(book, "In all, 4 rows are marked")
    assert "example point" in book.remarks()[20]


def test_replicates_do_not_pass_for_more_states():
    book = in_formualizer(Filling([ROWS[0], ROWS[4], ROWS[17]] * 4))
    assert_refused(book, "3 different states are too few")


def test_a_confirmed_warning_gives_results_and_stays_in_sight():
    rows = [[T, P / 5, y] for T, P, y in ROWS]
    book = in_formualizer(Filling(rows, {CONFIRM: "yes", "xlsolub_P": 40}))
    assert book["y"] > 0 and book.status().startswith("Check") and "MPa?" in book.remarks()[0]


def test_a_slipped_exponent_is_named_and_kept():
    book = in_formualizer(Filling(with_row([*ROWS[3][:2], ROWS[3][2] * 10])))
    assert book.status().startswith("Check") and "times above" in book.remarks()[3] and book["y"] > 0


def test_two_solutes_are_not_taken_for_sound_data():
    book = in_formualizer(Filling([[T, P, y * 100] for T, P, y in ROWS[:8]] + ROWS[8:]))
    assert book.status().startswith("Check")


def assert_isotherm_is_named(rows, T, factor, area="CO2 data"):
    book = in_formualizer(Filling([[*row[:2], row[2] * (factor if row[0] == T else 1)] for row in rows], area=area))
    assert book.status(area).startswith("Check") and not book.errors
    named = {row[0]: remark for row, remark in zip(rows, book.remarks(area), strict=False) if "isotherm" in str(remark)}
    assert ("too high" if factor > 1 else "too low") in named[T]
    assert len(named) == 1 or len({row[0] for row in rows}) == 2


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize("temperatures", [(308, 328), (308, 318, 328), (308, 318, 328, 338)])
def test_an_isotherm_that_is_off_by_a_power_of_ten(temperatures, factor):
    rows = dye_frame(temperatures, noise=0.05).to_numpy().tolist()
    assert in_formualizer(Filling(rows)).status().startswith("Your points")
    for T in temperatures:
        assert_isotherm_is_named(rows, T, factor)


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize("temperatures", [(293, 313), (293, 303, 313)])
def test_the_same_in_liquids(temperatures, factor):
    rows = (liquid_frame(temperatures, noise=0.03)[["T (K)", "f1", "x"]] / [1, 1, 10]).to_numpy().tolist()
    assert in_formualizer(Filling(rows, area="Liquid data")).status("Liquid data").startswith("Your points")
    for T in temperatures:
        assert_isotherm_is_named(rows, T, factor, "Liquid data")


def test_one_wrong_point_does_not_condemn_its_isotherm():
    book = in_formualizer(Filling(with_row([*ROWS[3][:2], ROWS[3][2] * 1000])))
    assert [n for n, remark in enumerate(book.remarks()) if remark] == [3]


def test_pure_solvents_alone_at_other_temperatures_are_sound():
    frame = liquid_frame(noise=0.03)[["T (K)", "f1", "x"]]
    rows = frame[(frame["T (K)"] == 303.15) | frame.f1.isin([0, 1])].to_numpy().tolist()
    assert in_formualizer(Filling(rows, area="Liquid data")).status("Liquid data").startswith("Your points")
