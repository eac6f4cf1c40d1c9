"""A workbook that proves a spreadsheet program: each formula beside Python's own answer, and pass or FAIL."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xlsolub.cells import Cell, Grid
from xlsolub.functions import call
from xlsolub.reading.example import co2_example
from xlsolub.reports.workbook.book import new_book
from xlsolub.reports.workbook.formulas import Formula
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.version import __version__

ALL_PASS = "All checks pass."
VERDICT_CELL = "A3"
_NOT_RUN = "not run"
_ADVICE = "Run xlsolub doctor for the remedy. If it finds nothing, send us this sheet and its --report file."
_SOLUTE = "2,4,6-trichlorophenol"
# Made-up numbers, for the functions that take other tables than points in CO2.
_TABLES: dict[str, Grid] = {
    "One solvent": [["T (K)", "x"], [290, 0.0101], [298, 0.0131], [306, 0.0172], [314, 0.0218], [322, 0.0279]],
    "Several solvents": [
        ["Solvent", "T (K)", "x"],
        ["water", 298, 2e-5],
        ["ethanol", 298, 0.02],
        ["acetone", 298, 0.05],
    ],
    "A plant": [["T", 318], ["P", 200], ["production", 10], ["T_separator", 313], ["P_separator", 60]],
    "An extraction curve": [
        ["Time (min)", "Extract (g)"],
        [20, 1.0],
        [40, 1.6],
        [60, 2.0],
        [120, 2.67],
        [240, 3.2],
        [300, 3.33],
    ],
}
_TOLERANCE = "1E-6"
# What only the ribbon's macro can try. It writes each outcome into the range xlsolub_outcomes, in this order.
STEPS = {
    "A template's formulas reach the add-in": "New from template: Start here is opened, tried and closed",
    "A fit, with its sheets copied in": "Fit selection, on the sheet Inputs; the report's sheets follow",
    "The copied charts draw from this workbook": "Look at them too, on the sheets Summary and Equation",
    "The functions' help": "Insert Function has the category Solubility",
}
_WORKS = "works"
_Argument = float | str | tuple[str, Grid]


class Check(NamedTuple):
    kind: str
    formula: str
    expected: Cell


def _total(grid: Grid) -> float:
    return sum(cell if isinstance(cell, float) else math.nan for row in grid for cell in row)


def _put_tables(sheet: Sheet, row: int, column: int) -> Iterator[tuple[str, Grid]]:
    """Put `_TABLES` one below another, and yield each one's address and cells."""
    for title, rows in _TABLES.items():
        sheet.put(row, column, title, "label")
        for down, cells in enumerate(rows, start=row + 1):
            for across, cell in enumerate(cells, start=column):
                sheet.put(down, across, cell, "general")  # type: ignore[arg-type]
        yield sheet.link(row + 1, column, row + len(rows), column + len(rows[0]) - 1), rows
        row += len(rows) + 2


def _one_cell(kind: str, name: str, *arguments: _Argument, at: tuple[int, int] = (1, 1)) -> Check:
    """A check of one cell of a function's result. A range among the arguments is its address and its cells."""
    typed = (
        one[0] if isinstance(one, tuple) else f'"{one}"' if isinstance(one, str) else str(one) for one in arguments
    )
    result = call(name, *(one[1] if isinstance(one, tuple) else one for one in arguments))
    formula = f"{name}({','.join(typed)})"
    if len(result) == len(result[0]) == 1:
        return Check(kind, formula, result[0][0])
    return Check(kind, f"INDEX({formula},{at[0]},{at[1]})", result[at[0] - 1][at[1] - 1])


def _checks(sheet: Sheet) -> Iterator[Check]:
    """Put the inputs on `sheet`, and yield the checks that use them."""
    columns = co2_example().columns
    block: Grid = [
        ["T (K)", "P (bar)", "y"],
        *map(list, zip(*(columns[n].tolist() for n in ("T", "P", "y")), strict=True)),
    ]
    sheet.title("Inputs", "The points are computed, not measured.")
    first = sheet.table(["T (K)", "P (bar)", "y"], block[1:], ["2dp", "integer", "sci"])  # type: ignore[arg-type]
    data = sheet.link(first - 1, 0, sheet.row + 5, 2)  # with blank rows below, as users select
    sheet.book.workbook.define_name("xlsolub_data", f"={data}")
    pressures, states = sheet.link(first, 1, first + 2), [[row[1]] for row in block[1:4]]
    sheet.put(first - 1, 4, "Spilled constants", "header right")
    spill = (first, 4, first + 2, 4)
    sheet.worksheet.write_dynamic_array_formula(*spill, f'=SOLUB_FIT({data},"chrastil")', sheet.book.format("4dp"), 0)
    sheet.put(first + 4, 4, "An error, on purpose", "header right")
    sheet.put(first + 5, 4, Formula("NA()", "#N/A"), "right")
    an_error = sheet.link(first + 5, 4)
    sheet.put(first + 7, 4, "An array of fixed size", "header right")
    array = (first + 8, 4, first + 10, 4)
    fixed = '{=IFERROR(SOLUB_FIT(xlsolub_data,"chrastil"),"")}'
    sheet.worksheet.write_array_formula(*array, fixed, sheet.book.format("4dp"), 0)
    constants = call("SOLUB_FIT", block, "chrastil")

    yield Check("One number", "SOLUB_CO2_DENSITY(318.15,200)", call("SOLUB_CO2_DENSITY", 318.15, 200)[0][0])
    yield Check("Text out", "SOLUB_CO2_PHASE(318.15,200)", "supercritical")
    yield Check(
        "Text in",
        'SOLUB_CONVERT(0.0001,"y","g/kg",180)',
        call("SOLUB_CONVERT", 1e-4, "y", "g/kg", 180)[0][0],
    )
    yield Check(
        "A range in and out",
        f"SUM(SOLUB_CO2_DENSITY(318.15,{pressures}))",
        _total(call("SOLUB_CO2_DENSITY", 318.15, states)),
    )
    yield Check("A fit that spills", f"INDEX({sheet.link(*spill)},3)", constants[2][0])
    yield Check("An array from a named range, as in templates", f"INDEX({sheet.link(*array)},3)", constants[2][0])
    yield Check(
        "A model from its constants",
        f"SOLUB_CHRASTIL(800,318.15,{sheet.link(*spill)})",
        call("SOLUB_CHRASTIL", 800, 318.15, constants)[0][0],
    )
    yield Check(
        "A prediction, with an argument left empty",
        f"SOLUB_PREDICT({data},320,210,,473.62)",
        call("SOLUB_PREDICT", block, 320, 210, None, 473.62)[0][0],
    )
    yield Check(
        "A result of one row",
        f'INDEX(SOLUB_INTERVAL({data},320,210,"chrastil"),1,2)',
        call("SOLUB_INTERVAL", block, 320, 210, "chrastil")[0][1],
    )
    yield Check("A ranking", f"INDEX(SOLUB_RANK({data}),2,1)", call("SOLUB_RANK", block)[1][0])
    yield Check("A table, with no arguments", "INDEX(SOLUB_MODELS(),2,1)", call("SOLUB_MODELS")[1][0])
    yield Check(
        "A design answer",
        f'SOLUB_PRESSURE_FOR({data},{sheet.link(first + 8, 2)},318.15,"chrastil")',
        call("SOLUB_PRESSURE_FOR", block, block[9][2], 318.15, "chrastil")[0][0],
    )
    yield Check(
        "An equation of state",
        f'SOLUB_PR_VDW1(308.15,150,0.2,"{_SOLUTE}")',
        call("SOLUB_PR_VDW1", 308.15, 150, 0.2, _SOLUTE)[0][0],
    )
    yield Check(
        "Liquid solvents",
        "SOLUB_JOUYBAN_ACREE(0.4,{1.5,0.5,0.2},0.02,0.001)",
        call("SOLUB_JOUYBAN_ACREE", 0.4, [1.5, 0.5, 0.2], 0.02, 0.001)[0][0],
    )
    points, (series, screen, plant, curve) = (data, block), _put_tables(sheet, first - 1, 6)
    fitted = (sheet.link(*spill), constants)
    yield _one_cell("Any model, by its id", "SOLUB_EVAL", "chrastil", 318.15, 200, fitted)
    yield _one_cell("A solute's properties", "SOLUB_ATOM_COUNT", "C9H8O4")
    yield _one_cell("An estimate from the library", "SOLUB_ESTIMATE", "caffeine", 323.15, 250)
    yield _one_cell("A chart's points", "SOLUB_CHART", points, "parity", "chrastil", at=(5, 1))
    yield _one_cell("An equation as text", "SOLUB_EXPORT", points, "chrastil", "python")
    yield _one_cell("A table of fixed size", "SOLUB_TABLE", points, "REPORT", 30, 3, "chrastil", at=(2, 2))
    yield _one_cell("A plant, from names and values", "SOLUB_PLANT", points, plant, 473.62, at=(2, 2))
    yield _one_cell("A screen of solvents", "SOLUB_SCREEN", screen, 298, 180.16, at=(2, 2))
    yield _one_cell("Mixed solvents with no data", "SOLUB_MIXTURE_CONSTANTS", "hexane + IPA")
    yield _one_cell("Correlation in one solvent", "SOLUB_CORRELATE", series, "vant_hoff", at=(2, 3))
    yield _one_cell("Heat of dissolution", "SOLUB_DISSOLUTION", series, at=(2, 3))
    yield _one_cell("A saturation temperature", "SOLUB_SATURATION_T", series, 0.02)
    yield _one_cell("A crystalliser", "SOLUB_CRYSTALLISER", series, "T_start=320; T_end=292", at=(1, 2))
    yield _one_cell("An extraction curve", "SOLUB_KINETICS", curve, "feed=100 g; flow=10 g/min", at=(2, 2))
    yield _one_cell("How a table is read", "SOLUB_COLUMNS", points, at=(2, 3))
    yield _one_cell("From melting properties", "SOLUB_IDEAL", 313, 408, 25)
    yield Check(
        "A cosolvent model",
        "SOLUB_GONZALEZ(800,318.15,0.03,{-30,4,-2500,0.5})",
        call("SOLUB_GONZALEZ", 800, 318.15, 0.03, [-30, 4, -2500, 0.5])[0][0],
    )
    # ERROR.TYPE is 6 for #NUM!; a missing function or a dead Python gives another.
    yield Check("An error out is a real #NUM!", "ERROR.TYPE(SOLUB_CO2_DENSITY(-5,200))", 6)
    sheet.put(first + 12, 4, "A refusal, on purpose", "header right")
    sheet.put(first + 13, 4, Formula("SOLUB_CO2_DENSITY(-7,200)", _NOT_RUN), "right")
    yield Check("The reason for one cell's error", f"LEFT(SOLUB_WHY({sheet.link(first + 13, 4)}),14)", "Here, T = -7 K")
    convert = 'SOLUB_CONVERT(0.1,"y","y",{})'  # where a blank would pass for an omitted argument
    yield Check("An error in is no blank", f"IF(ISNA({convert.format(an_error)}),{convert.format(180)})", 0.1)


def write_self_test(path: Path, *, with_steps: bool = False) -> None:
    """No stored value says pass: only the program that opens the workbook can put that there."""
    with new_book(path, "xlsolub self-test") as book:
        sheet = book.sheet("Self-test", [44, 9, 30, 21, 78], landscape=True)
        checks = list(_checks(book.sheet("Inputs", [10, 10, 12, 3, 22, 3, 16, 10, 10])))
        sheet.title("xlsolub self-test", f"Version {__version__}. Each formula should give what Python gave directly.")
        steps = STEPS if with_steps else {}
        count = len(steps) + len(checks)
        first, last = sheet.row + 3, sheet.row + 2 + count
        failed = f'{count}-COUNTIF({sheet.cell(first, 1)}:{sheet.cell(last, 1)},"pass")'
        verdict = f'IF({failed}=0,"{ALL_PASS}","FAIL: "&({failed})&" of {count}. {_ADVICE}")'
        sheet.paragraph(Formula(verdict, "Not run yet: enable editing, then press Ctrl+Alt+F9."), "label")
        sheet.row += 1
        tried: list[tuple[str, Value, Cell, str]] = [(kind, _NOT_RUN, _WORKS, how) for kind, how in steps.items()]
        tried += [(kind, Formula(formula, _NOT_RUN), expected, formula) for kind, formula, expected in checks]
        rows = []
        for row, (kind, outcome, expected, how) in enumerate(tried, start=first):
            if not isinstance(expected, str | int | float):
                raise RuntimeError(f"Python itself fails the check {kind!r}: {getattr(expected, 'reason', expected)}")
            got, wanted = sheet.cell(row, 2, fixed=False), sheet.cell(row, 3, fixed=False)
            same = f"{got}={wanted}" if isinstance(expected, str) else f"ABS({got}/{wanted}-1)<{_TOLERANCE}"
            rows.append([kind, Formula(f'IF(IFERROR({same},FALSE),"pass","FAIL")', _NOT_RUN), outcome, expected, how])
        if steps:
            book.workbook.define_name("xlsolub_outcomes", f"={sheet.link(first, 2, first + len(steps) - 1)}")
        headers = ["Check", "Result", "This program", "Expected", "How"]
        sheet.table(headers, rows, ["left", "label", "general wrap", "general", "note"])  # type: ignore[arg-type]
        for word, colour in (("pass", "#E2EFDA"), ("FAIL", "#F8CBAD")):
            look = book.workbook.add_format({"bg_color": colour})
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look}
            sheet.worksheet.conditional_format(first, 1, last, 1, rule)
            begins = {"type": "text", "criteria": "begins with", "value": ALL_PASS if word == "pass" else word}
            sheet.worksheet.conditional_format(VERDICT_CELL, rule | begins)
