"""A property: whatever words are put into a valid table, its points are right, or a warning or refusal quotes them."""

import random

import pytest

from tests.reading.tables import POINTS
from xlsolub import InputError
from xlsolub.dataset import DataSet
from xlsolub.reading import find_sets

SEEDS = 120
# Plain words, and those that the reader takes for headers, footers, units, forms or fluids somewhere.
WORDS = """gel cloudy yellow repeat mean total sample form water ethane limit below above log temp pressure density y x
T P n.d. solvent solute name note run max min unit basis phase salt ok dry check ref data source trüb grün pâte lento
浑浊 K bar mass fraction in of at 40 2 %""".split()  # noqa: SIM905
SOLVENTS = ("water", "ethanol", "acetone", "toluene", "Brandex 7", "methanol")


def phrase(pick):
    def word():
        invented = "".join(pick.choice("bdfgklmnprstvz") + pick.choice("aeiou") for _ in range(pick.randint(2, 3)))
        return pick.choice(WORDS) if pick.random() < 0.5 else invented

    while (text := " ".join(word() for _ in range(pick.randint(1, 3)))).replace(" ", "").strip("%").isdigit():
        pass
    return text


def valid_table(pick):
    """(rows, the solubilities' cells, each point's T and solubility)."""
    kind = pick.choice(["co2", "series", "screen", "screen with T", "matrix"])
    if kind == "co2":
        rows = [["T (K)", "P (bar)", "y"], *map(list, POINTS)]
    elif kind == "series":
        rows = [["T (K)", "S (g/L)"], *([283.0 + 10 * n, 1.5**n] for n in range(6))]
    elif kind == "screen":
        rows = [["Solvent", "S (g/L)"], *([name, 1.5**n] for n, name in enumerate(SOLVENTS))]
    elif kind == "screen with T":
        rows = [["Solvent", "T (K)", "S (g/L)"], *([name, 298.0, 1.5**n] for n, name in enumerate(SOLVENTS))]
    else:
        rows = [["Solvent", "S at 283 K (g/L)", "S at 303 K (g/L)"]]
        rows += [[name, 1.5**n, 1.7 * 1.5**n] for n, name in enumerate(SOLVENTS)]
        return rows, sorted((T, row[i]) for row in rows[1:] for i, T in ((1, 283.0), (2, 303.0)))
    T = rows[0].index("T (K)") if "T (K)" in rows[0] else None
    return rows, sorted((0.0 if T is None else row[T], row[-1]) for row in rows[1:])


def status_column(rows, pick):
    words = [phrase(pick) for _ in range(3)]
    at = pick.randint(0, len(rows[0]))
    for number, row in enumerate(rows):
        row.insert(at, pick.choice([*words[1:], None]) if number else words[0])
    return words


def side_panel(rows, pick):
    words = [phrase(pick) for _ in range(3)]
    start, on_the_left = pick.randint(0, 3), pick.random() < 0.3
    panel = {start: [words[0], pick.choice([40.0, words[1]])], start + 1: [words[2], 7.5]}
    for number, row in enumerate(rows):
        own = panel.get(number, [None, None])
        row[:] = [*own, None, *row] if on_the_left else [*row, None, *own]
    return words


def title(rows, pick):
    words = [phrase(pick)]
    rows.insert(pick.choice([0, len(rows)]), words)
    return words


def damaged_cell(rows, pick):
    row = pick.choice(rows[1:])
    column = pick.choice([index for index, cell in enumerate(row) if isinstance(cell, float | int)])
    row[column] = pick.choice(["{1}", "{0} {1}", "{1} {0}"]).format(row[column], phrase(pick))
    return [row[column]]


def verdict(change, seed):
    pick = random.Random(f"{change.__name__} {seed}")
    rows, expected = valid_table(pick)
    words = change(rows, pick)
    try:
        found = find_sets(rows)
    except InputError as error:
        return ("said" if any(text in str(error) for text in words) else f"not quoted: {error}"), rows
    sets = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    got = [(d.columns["T"][i] if "T" in d.columns else 0.0, d.solubility[i]) for d in sets for i in range(len(d))]
    if len(sets) == len(found) and sorted(got) == expected:
        return "right", rows
    said = [text for data in sets for text in data.source_errors]
    for one in found:
        try:
            one.data()
        except InputError as error:
            said.append(str(error))
    return ("said" if any(text in sentence for text in words for sentence in said) else f"silent: {said}"), rows


@pytest.mark.parametrize("change", [status_column, side_panel, title, damaged_cell])
def test_never_other_points_in_silence(change):
    verdicts = [verdict(change, seed) for seed in range(SEEDS)]
    assert [one for one in verdicts if one[0] not in ("right", "said")] == []
    # Refusing everything would pass, too.
    assert change is damaged_cell or sum(one[0] == "right" for one in verdicts) > 0.8 * SEEDS


def test_words_that_vary_beside_a_screen_are_always_a_warning():
    for seed in range(SEEDS // 4):
        pick = random.Random(seed)
        words = ["".join(pick.choices("aeioukqzj", k=7)) for _ in range(3)]
        rows = [["Solvent", "S (g/L)", words[0]], *([s, 1.0 + n, words[1 + n % 2]] for n, s in enumerate(SOLVENTS))]
        for one in find_sets(rows):
            assert all(text in " ".join(one.data().source_errors) for text in words)
