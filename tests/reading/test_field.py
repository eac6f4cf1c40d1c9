"""The sixteen kinds of table in typed/field/ (see README.md), from a file and as a block of cells."""

import csv
import json
import warnings
from pathlib import Path

import pytest

from tests.reading.tables import cells, notes
from xlsolub import InputError, read, read_all

FIELD = Path(__file__).parent / "typed" / "field"
EXPECTED = json.loads(FIELD.with_suffix(".json").read_text("utf-8"))


@pytest.fixture(params=["file", "block"])
def source(request):
    def pasted(path):
        lines = path.read_text("utf-8").splitlines()
        if path.suffix == ".tex":
            return [[line] for line in lines]
        return cells("\n".join(map("|".join, csv.reader(lines, delimiter="," if path.suffix == ".csv" else "\t"))))

    def find(number):
        path = next(FIELD.glob(f"{number}*"))
        return path if request.param == "file" else pasted(path)

    return find


def assert_expected(sets, expected):
    assert (len(sets), sum(map(len, sets))) == (expected["sets"], expected["points"])
    assert {name: sets[0].columns[name][0] for name in expected["first_point"]} == pytest.approx(
        expected["first_point"]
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
    assert ["orbazine" in str(warning.message) for warning in caught] == ([True] if name.startswith("14") else [])
    assert not any("x_cosolvent" in data.columns for data in sets)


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
