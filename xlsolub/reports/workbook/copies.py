"""A copy of a sheet still takes its results from the hidden steps, which read the inputs of the original.

So each sheet compares its inputs with those that the steps read, and its title says if they differ.
"""

from collections.abc import Sequence

from xlsolub.reports.workbook.formulas import BLANK, Expr, Formula, native, or_else, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.steps import StepSheet

_START = "This sheet is a copy"
COPY = f"{_START}, and gives no results. For a second case, save a copy of the whole workbook."
IS_ORIGINAL = Formula(f'ISERROR(FIND("{_START}",$A$1))', True)


def watch_for_copies(sheet: Sheet, steps: StepSheet, inputs: Sequence[Expr]) -> None:
    """Make IS_ORIGINAL false on a copy whose `inputs`, numbers or texts, are not the original's."""
    readings = [or_else(when(one.equals(""), BLANK, one)) for one in inputs]
    same = (one.equals(steps.step(f"{sheet.name}: its inputs, to tell a copy", one)) for one in readings)
    title = when(native("AND", *same), sheet.title_cell or BLANK, COPY)
    sheet.put(0, 0, Formula(title.text, sheet.values[0, 0]), "title unchecked")
    sheet.colour_by_start((0, 0, 0, len(sheet.widths) - 1), {_START: "warning"})
