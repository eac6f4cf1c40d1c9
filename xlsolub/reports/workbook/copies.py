"""A copy of a sheet still takes its results from the hidden steps, which read the inputs of the original.

So a sheet compares its inputs with those that the steps read. If they differ, its title says so, and a format hides
its results. No result's formula tests this: an input that is linked to a result would then be a circular reference.
"""

from collections.abc import Sequence

from xlsolub.reports.workbook.formulas import BLANK, Expr, Formula, native, or_else, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.steps import StepSheet

_START = "This sheet is a copy"
COPY = f"{_START}, and gives no results. For a second case, save a copy of the whole workbook."
IS_COPY = Formula(f'IFERROR(LEFT($A$1,{len(_START)})="{_START}",FALSE)', False)


def watch_for_copies(sheet: Sheet, steps: StepSheet, inputs: Sequence[Expr]) -> None:
    """Make IS_COPY true on a copy whose `inputs`, numbers or texts, are not the original's."""
    readings = [or_else(when(one.equals(""), BLANK, one)) for one in inputs]
    if sheet.uncalculated:  # then the inputs may have no values yet
        readings = [Formula(one.text) for one in readings]
    same = (one.equals(steps.step("An input, by which to tell a copy", one)) for one in readings)
    title = when(native("AND", *same), sheet.title_cell or BLANK, COPY)
    # With the sheet's name in them, a copy's references would stay on the original.
    sheet.put(0, 0, Formula(title.text.replace(sheet.prefix, ""), sheet.values[0, 0]), "title unchecked")
    sheet.colour_by_start((0, 0, 0, len(sheet.widths) - 1), {_START: "warning"})
    sheet.hide_results_if = IS_COPY.text
