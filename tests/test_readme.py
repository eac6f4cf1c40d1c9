"""The README's numbers: its table gives its answers, and its headline figures are the manual's."""

import re

import pytest

from tests.support import ROOT
from xlsolub import call
from xlsolub.cells import plain_number


def tables(path):
    for table in re.findall(r"(?:^\|.*\n)+", (ROOT / path).read_text(encoding="utf-8"), re.MULTILINE):
        yield [
            [cell.strip(" *`") for cell in line.split("|")[1:-1]] for line in table.splitlines() if "---" not in line
        ]


def row(path, start):
    return next(cells for table in tables(path) for cells in table[1:] if cells[0].startswith(start))


POINTS, ANSWERS, *_ = tables("README.md")


def arguments(formula):
    data, T, P, options = re.fullmatch(r'=SOLUB_ESTIMATE\((.*?),(\d+),(\d+),,"(.*)"\)', formula).groups()
    points = [[plain_number(cell) or cell for cell in cells] for cells in POINTS]
    return points if data == f"A1:C{len(points)}" else data.strip('"'), float(T), float(P), None, options


@pytest.mark.parametrize("answer", ANSWERS[1:], ids=["table", "library"])
def test_a_formula_gives_the_numbers_beside_it(answer):
    question, formula, *printed = answer
    asked = arguments(formula)
    assert f"at {asked[1]:g} °C and {asked[2]:g} MPa" in question
    [found] = call("SOLUB_ESTIMATE", *asked)
    assert [float(f"{value:.2g}") for value in found] == list(map(float, printed))


def test_two_laboratories_measured_the_library_solute_around_the_state_asked_for():
    name, T, P, *_ = arguments(ANSWERS[2][1])
    sources = [one for one in call("SOLUB_LIBRARY", name, "units=C, MPa") if one[0] == name]
    covering = [one for one in sources if one[3] <= T <= one[4] + 0.01 and one[5] <= P <= one[6]]
    assert len(covering) >= 2
    assert sum(one[7] for one in covering) >= 20


def test_the_headline_figures_are_those_of_the_manual():
    blend, chrastil = (row("docs/predicting.md", name) for name in ("The blend", "Chrastil"))
    assert row("README.md", "Every fifth point")[1:] == [blend[1], chrastil[1]]
    assert row("README.md", "The coldest or the hottest")[1:] == [blend[3], chrastil[3]]
    assert row("README.md", "Only two points")[1] == row("docs/guides/few-points.md", "2 points")[1]
