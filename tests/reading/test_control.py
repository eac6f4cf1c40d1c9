"""What users say of their table: columns to ignore, points to leave out, and whose points they are."""

import pytest

import xlsolub
from tests.reading.tables import POINTS, assert_points, cells, notes, points, table
from xlsolub import InputError, read, read_all

OBSTRUCTED = cells(table("T (K)|P (bar)|y|y|Ethanol|Density, solid (g/cm3)", "{T}|{P}|{y}|0.1|3|{P}"))


@pytest.mark.parametrize(
    "ignored", ["D, Ethanol, Density, solid (g/cm3)", "D:F", ["4", "ethanol", "F"], "d,e, Density, solid"]
)
def test_ignore_columns(ignored):
    data = read(OBSTRUCTED, ignore_columns=ignored)
    assert_points(data)
    assert list(data.columns) == ["T", "P", "y"]
    assert "'Ethanol' (column E)" in notes(data)


def test_ignore_columns_as_an_option_of_a_fit():
    assert len(xlsolub.fit(OBSTRUCTED, "chrastil", ignore_columns="D:F").data) == 6


def test_a_column_to_ignore_must_exist():
    with pytest.raises(InputError, match="ignore_columns names 'Foo', which is not a column"):
        read(OBSTRUCTED, ignore_columns="D:F, Foo")


@pytest.mark.parametrize(
    ("header", "used", "left_out"),
    [
        ("Use?", "yes", "no"),
        ("Use?", None, "No - leak"),
        ("Use", "Y", "N"),
        ("Include", 1, 0),
        ("Include in fit", True, False),
        ("Include", "x", None),
        ("Exclude", None, "x"),
        ("Exclude?", False, True),
        ("Exclude", None, "filter broke"),
    ],
)
def test_a_point_is_left_out_and_kept(header, used, left_out):
    rows = [[header, "T", "P (MPa)", "10^6 y"], *([used, T, P / 10, 1e6 * y] for T, P, y in POINTS)]
    data = read([*rows, [left_out, 308.15, 13, 300], [left_out, 3080, 13, "#N/A"], [left_out, 318.15, 14, 2]])
    assert_points(data)
    assert points(data.excluded) == [(308.15, 130, 3e-4), (318.15, 140, 2e-6)]
    assert data.excluded.rows.tolist() == [8, 10]
    assert f"Left out rows 8 to 10, as the column {header!r} asks" in notes(data)
    assert not data.source_errors


def test_a_switch_that_is_unclear_stops_only_its_set():
    rows = cells("Solute|T (K)|x|Use?\nAa|283|.001|yes\nAa|293|.002|no\nBb|283|.1|maybe")
    with pytest.warns(UserWarning, match="cell D4.*neither yes nor no"):
        assert list(map(len, read_all(rows))) == [1]


def test_blanks_among_yeses_are_flagged():
    assert "blank rows were left out" in read(cells("T (K)|x|Use?\n283|.001|yes\n293|.002|")).source_errors[0]


@pytest.mark.parametrize("row", ["{T}|{P}|{y}|", "{T}|{P}|{y}|analgesic"])
def test_a_column_that_leaves_nothing_out(row):
    data = read(cells(table("T (K)|P (bar)|y|Use", row)))
    assert (len(data), data.excluded) == (6, None)


@pytest.mark.parametrize(
    "text",
    [
        "Lab|T/K|x\nA|283|.001\nA|293|.002\nB|283|.002\nB|293|.004",
        "T/K|x|Source\n283|.001|A\n293|.002\n283|.002|B\n293|.004",
        "T/K|x\nLab: A\n283|.001\n293|.002\nLab: B\n283|.002\n293|.004",
    ],
)
def test_sources_stay_in_one_set(text):
    data = read(cells(text))
    assert data.sources == read(data.frame).sources == ("A", "A", "B", "B")
    taken = data.take([3, 0])
    assert (taken.sources, taken.solubility.tolist()) == (("B", "A"), [0.004, 0.001])


def test_a_table_with_no_sources():
    assert read(cells(table("Citation|A paper\nT (K)|P (bar)|y"))).sources == ()


def test_a_lone_x_under_use_could_mean_either():
    rows = [["T (K)", "P (bar)", "y", "Use?"], *([308, 100 + 20 * n, 1e-5 * (n + 1), None] for n in range(6))]
    rows[3][3] = "x"
    with pytest.raises(xlsolub.InputError, match="use only this point, or leave it out"):
        xlsolub.read(rows)
