"""The 33 kinds of table in typed/field/ (see README.md), from a file and as a block of cells."""

import csv
import json
import re
import warnings
from pathlib import Path

import openpyxl
import pytest

from tests.reading.field_tables import KINDS, Refused
from tests.reading.tables import cells, notes
from xlsolub import InputError, read, read_all
from xlsolub.reading import read_screen

FIELD = Path(__file__).parent / "typed" / "field"
EXPECTED = json.loads(FIELD.with_suffix(".json").read_text("utf-8"))


@pytest.fixture(params=["file", "block"])
def source(request):
    def pasted(path):
        if path.suffix == ".xlsx":
            return [list(row) for row in openpyxl.load_workbook(path).active.values]
        lines = path.read_text("utf-8").splitlines()
        if path.suffix == ".tex":
            return [[line] for line in lines]
        if path.suffix == ".md":
            return cells("\n".join(line.strip("| ") for line in lines if "---" not in line))
        return cells("\n".join(map("|".join, csv.reader(lines, delimiter="," if path.suffix == ".csv" else "\t"))))

    def find(number):
        path = next(FIELD.glob(f"{number}*"))
        return path if request.param == "file" else pasted(path)

    return find


def assert_expected(sets, expected):
    assert (len(sets), sum(map(len, sets))) == (expected["sets"], expected["points"])
    assert {name: sets[0].columns[name][0] for name in expected["first_point"]} == pytest.approx(
        expected["first_point"],
        rel=2e-4,  # they are given to four figures
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_expected_result(source, name):
    expected = EXPECTED[name]
    if expected["right"] == "refuse":
        with pytest.raises(InputError, match=expected["must_name"]):
            read_all(source(name))
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sets = read_all(source(name))
    assert_expected(sets, expected)
    left_out = {"14": "orbazine", "17": "Result", "31": "korvane"}.get(name[:2])
    assert [left_out in str(warning.message) for warning in caught] == ([True] if left_out else [])
    first = {"name": sets[0].name, "solvents": " + ".join(sets[0].solvents)}
    assert all(re.fullmatch(pattern, first[key]) for key, pattern in expected.get("first_set", {}).items())
    assert not any("x_cosolvent" in data.columns for data in sets)


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize(
    "case", [pytest.param(case, id=f"{kind} {n}") for kind, cases in KINDS.items() for n, case in enumerate(cases)]
)
def test_other_tables_of_each_kind(case, as_file, tmp_path):
    source = cells(case.text.replace(";", "\n"))
    if as_file:
        source = tmp_path / "table.tsv"
        source.write_text(case.text.replace(";", "\n").replace("|", "\t"), "utf-8")
    if isinstance(case, Refused):
        with pytest.raises(InputError, match=case.cause):
            read_all(source)
        return
    sets = read_all(source)
    assert [data.solubility.tolist() for data in sets] == [pytest.approx(values) for values in case.values]
    first, warned = sets[0], " ".join(sets[0].source_errors)
    assert re.search(case.warns, warned) if case.warns else not warned
    assert case.T is None or first.columns["T"][0] == case.T
    assert case.f1 is None or case.f1 in (first.columns["f1"].tolist(), first.columns["f2"].tolist())
    assert all(getattr(case, name) in (None, getattr(first, name)) for name in ("solvents", "name", "Mw"))


@pytest.mark.parametrize("typed", ["1O.5", "see notebook", "4..2"])
@pytest.mark.parametrize("row", [2, 3, 4])
def test_a_damaged_cell_of_a_screen_is_refused(typed, row):
    rows = cells("Solvent|S (g/L)\nwater|1\nethanol|2\nacetone|3")
    rows[row - 1][1] = typed
    with pytest.raises(InputError, match=f"B{row}.*{typed}"):
        read_screen(rows)


@pytest.mark.parametrize("number", ["06", "07"])
def test_each_system_has_its_own_basis(source, number):
    assert [data.basis for data in read_all(source(number))] == ["mass", "mole"]


@pytest.mark.parametrize(("number", "said"), [("10", "C6"), ("11", "476.5 there is its melting point"), ("04", "'ω'")])
def test_what_was_left_out_is_named(source, number, said):
    assert said in notes(read_all(source(number))[0])


@pytest.mark.parametrize(("number", "columns"), [("12", {"y": "B"}), ("03", {"T": "A"}), ("10", {"T": "B"})])
def test_a_chosen_column_loses_nothing(source, number, columns):
    expected = next(value for name, value in EXPECTED.items() if name.startswith(number))
    assert_expected(read_all(source(number), columns=columns), expected)


def test_names_that_differ_in_case_can_be_chosen(source):
    assert read(source("16"), name="C1CCCCC1").columns["T"][0] == 285
