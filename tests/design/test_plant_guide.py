"""Every number in the guide to a plant, from the guide's own tables and formulas."""

import re

from tests.support import ROOT
from xlsolub import call
from xlsolub.cells import plain_number

TEXT = (ROOT / "docs" / "guides" / "plant.md").read_text(encoding="utf-8")


def tables():
    for table in re.findall(r"(?:^\|.*\n)+", TEXT, re.MULTILINE):
        yield [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if "---" not in line]


def as_printed(value, printed):
    return value if isinstance(value, str) else f"{value:.{len(printed.partition('.')[2])}f}"


def test_the_guides_results_follow_from_its_tables():
    points, inputs, *results = tables()
    points, inputs = ([[plain_number(cell) or cell for cell in row] for row in table] for table in (points, inputs))
    formulas = re.findall(rf'=(SOLUB_\w+)\(A1:C{len(points)},E1:F{len(inputs)},,"(.*)"\)', TEXT)
    assert len(formulas) == 2
    for (name, options), (_, *rows) in zip(formulas, results, strict=True):
        labels, values = zip(*call(name, points, inputs, None, options), strict=True)
        for label, *cells in rows:
            # The ends of a range follow their result.
            printed, found = list(filter(None, cells)), values[labels.index(label) :]
            assert list(map(as_printed, found, printed)) == printed, label
