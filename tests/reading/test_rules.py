"""Seeded properties: every number is accounted for, solutes are never pooled, and every remedy works."""

import os
import re
import warnings

import numpy as np
import pytest

from tests.reading.random_tables import Case
from tests.reading.tables import notes, points
from xlsolub import InputError, read_all

SEEDS = int(os.environ.get("XLSOLUB_TEST_SEEDS", "150"))
MOST_CURES = 8


def outcome(case, keywords):
    """The sets, or the message of a refusal, also where that stops only some sets."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        try:
            return read_all(case.rows, **keywords)
        except (InputError, UserWarning) as error:
            return str(error)


def assert_right(case, sets):
    found = sorted((points(data, case.names) for data in sets), key=lambda rows: sum(row[-1] for row in rows))
    assert list(map(len, found)) == list(map(len, case.sets))
    np.testing.assert_allclose(np.concatenate(found), np.concatenate(case.sets), rtol=1e-9)
    assert not any("x_cosolvent" in data.columns or "f3" in data.columns for data in sets)


def follow(case, message, keywords):
    """Apply an option that the message names, as one who knows the table would."""
    for name, kind in re.findall(r"(\w+)_(column|unit)\b", message):
        own = case.symbol if name in "xy" else name
        if name in keywords[f"{kind}s"]:
            continue
        if kind == "unit" and own in case.names:
            keywords["units"][name] = case.unit_of.get(own) or {"T": "K", "P": "bar"}.get(own, "mole fraction")
        elif own in case.header_of and own != "f1":
            keywords["columns"][name] = case.letter(case.header_of[own])
        elif name in ("system", "name") and case.identifier:
            keywords["columns"][name] = case.letter(case.identifier)
        else:
            continue
        return
    advised = re.search(r"ignore_columns=(.+?)\.(?: |$)", message)
    assert advised, f"no remedy in: {message}"
    keywords["ignore_columns"].append(advised[1])


@pytest.mark.parametrize("obstacles", [False, True])
def test_the_right_points_or_a_refusal_whose_advice_leads_to_them(obstacles):
    refused = 0
    for seed in range(SEEDS):
        case, keywords, said = Case(seed, obstacles), {"columns": {}, "units": {}, "ignore_columns": []}, []
        while isinstance(result := outcome(case, keywords), str):
            assert result not in said and len(said) < MOST_CURES, (seed, said, keywords)
            said.append(result)
            follow(case, result, keywords)
        assert_right(case, result)
        refused += bool(said)
    assert refused > SEEDS / 2 if obstacles else refused < SEEDS / 5


def test_every_column_is_used_or_named():
    for seed in range(SEEDS):
        case = Case(seed)
        if isinstance(sets := outcome(case, {}), str):
            continue
        used = {*case.header_of.values(), "Remark", case.identifier, None}
        for index, header in enumerate(case.headers):
            has_numbers = any(isinstance(cell, int | float) for row in case.rows for cell in row[index : index + 1])
            if header not in used and has_numbers:
                letters = ("A" if index >= 26 else "") + chr(65 + index % 26)
                assert all(f"{header!r} (column {letters})" in notes(data) for data in sets), seed


def test_a_stray_number_is_named_wherever_it_stands():
    for seed in range(SEEDS):
        case = Case(seed)
        width, height = len(case.headers), len(case.rows)
        case.rows = [[*row, *[None] * (width + 2 - len(row))] for row in [*case.rows, [], [], []]]
        row, column = case.pick.choice([(case.pick.randrange(height), width + 1), (height + 2, width + 1)])
        case.rows[row][column] = 4711.0
        if not isinstance(sets := outcome(case, {}), str):
            assert_right(case, sets)
            letters = ("A" if column >= 26 else "") + chr(65 + column % 26)
            assert re.search(rf"column {letters}\b|cell {letters}{row + 1}\b|row {row + 1}\b", notes(sets[0])), seed


def test_a_screen_without_its_solvents_is_told_to_name_them():
    """A property: the remedy that the refusal offers gives the typed points, one set for each solvent."""
    header, rows = ["T (K)", "Solubility (mg/mL)"], [[298.15, 35.2], [298.15, 4.6], [298.15, 61.5]]
    with pytest.raises(InputError, match=r"head that column .*Solvent"):
        read_all([header, *rows])
    named = [[solvent, *row] for solvent, row in zip(["ethanol", "toluene", "methanol"], rows, strict=True)]
    assert [data.solubility.tolist() for data in read_all([["Solvent", *header], *named])] == [[35.2], [4.6], [61.5]]
