"""Belghait's Tables 1 to 5."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlsolub.models.catalogue import MODELS
from xlsolub.models.density import BELGHAIT_EQUATIONS
from xlsolub.reports.templates.papers.printed import misprint, printed_table
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import Expr, as_expr, is_number, join, native, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.table import Column, SheetTable, Styled

ROUNDING = (
    "Do not predict with Table 3. Its rounding alone leaves ln y uncertain by ±2 or more in every row, which is a "
    "factor of 7 in y. Refit the measured points instead."
)
_REPAIRS = {
    12: "The paper's fits of it did not converge: its AARDs are those of eq 10.",
    19: "Printed with t_r, which is the reduced temperature.",
    23: "Printed with p, which is P; k is the fourth constant.",
    24: "Printed run together with the definition of c.",
    26: "The paper's fits of it did not converge.",
    28: "Printed with v2 for y, and π for T.",
    29: "Both denominators, damaged in print, are T.",
    30: "Printed with T/T, which is T/rho.",
}
_NUMBER_AND_NAME = (Column("No.", 7, "integer"), Column("Solid solute", 44, "plain"))
_STATE = (Column("State of the row", 13, "plain"), Column("Remark", 62, "wrap"))
_SOLUTES, _POINTS, _FIRST_ROTATED = 210, 5550, 134


@dataclass(frozen=True)
class Printed:
    """Tables 2, 3 and 4 as ranges with a row for each solute."""

    labels: list[str]
    ranges: Expr
    constants: Expr
    aards: Expr
    table_4: tuple[Sheet, int]  # and its first row of solutes


def _look(row: dict[str, Any]) -> str:
    return "row uncertain" if row["status"] in ("garbled", "missing") else "row"


def build(
    template: Template, pasted: Pasted, constants: Sequence[Expr], aards: Sequence[Expr], verdict: Expr
) -> Printed:
    """`constants` and `aards` are those of the pasted points, and `verdict` what stands against the constants."""
    _table_1(template)
    systems = printed_table("belghait_2")
    names = [row["solute"] or "(name lost)" for row in systems]
    ranges = _table_2(template, systems, names)
    label = join("Fresh row: ", pasted.short)
    third = _table_3(template, names, [label, *constants, None, verdict])
    fourth, by_equation, place = _table_4(template, names, [label, *aards])
    _table_5(template, ranges.column(9), by_equation)
    labels = [f"{name} ({number})" for number, name in enumerate(names, start=1)]
    return Printed(labels, ranges.column(0, 15), third, fourth, place)


def _table_1(template: Template) -> None:
    columns = (
        Column("Eq.", 6, "integer"), Column("Model", 24, "plain"), Column("Equation", 58, "wrap"),
        Column("Constants", 11, "integer"), Column("Cell function", 33, "plain"), Column("Source", 42, "wrap"),
        Column("Remark", 44, "wrap"),
    )  # fmt: skip
    units = "y is the mole fraction, c the concentration in g/L, rho the density of CO2 in kg/m³, T in K and P in bar."
    table = template.table("Table 1", columns, "Table 1. Density-based models, with the paper's own eq 32", units)
    for number, key in BELGHAIT_EQUATIONS.items():
        model = MODELS[key]
        remark = " ".join(filter(None, (_REPAIRS.get(number), model.remark)))
        function = f"SOLUB_{key.upper()}"
        table.add(number, model.name, model.equation, len(model.parameters), function, model.citation, remark)


def _table_2(template: Template, systems: list[dict[str, Any]], names: list[str]) -> SheetTable:
    printed = {
        "Mw": Column("Mw (g/mol)", 11, "4dp"),
        "T_min": Column("T from (K)", 9, "2dp"), "T_max": Column("T to (K)", 9, "2dp"),
        "P_min": Column("P from (MPa, sic)", 11, "2dp"), "P_max": Column("P to (MPa, sic)", 11, "2dp"),
        "y_min": Column("y × 10⁴ from", 10), "y_max": Column("y × 10⁴ to", 10),
        "points": Column("Points", 8, "integer"), "reference": Column("Reference", 11),
        "P_unit": Column("True unit of P", 10, "plain"), "Mw_corrected": Column("Corrected Mw (g/mol)", 12),
    }  # fmt: skip
    note = "The pressures are headed MPa, but are in bar in all rows but three. Grey rows are damaged in the scan."
    title = "Table 2. Sources and ranges of the solubility data"
    table = template.table("Table 2", [*_NUMBER_AND_NAME, *printed.values(), *_STATE], title, note, freeze=2)
    for row, name in zip(systems, names, strict=True):
        cells = {key: row[key] for key in printed} | {"Mw": misprint(row["Mw"], row["Mw_corrected"])}
        table.add(row["no"], name, *cells.values(), row["status"], row["note"], style=_look(row))
    return table


def _table_3(template: Template, names: list[str], fresh: list[Expr | None]) -> Expr:
    columns = [Column(f"a{n}", 15, "2dp" if n in (0, 4, 6, 7) else "3dp" if n == 1 else "sci3") for n in range(8)]
    columns = [*_NUMBER_AND_NAME, *columns, Column("Rounding: ± in ln y", 11, "1dp"), *_STATE]
    units = f"{MODELS['belghait'].equation}, with rho in kg/m³ and T in K."
    sheet = template.table_sheet("Table 3", columns, "Table 3. Constants of eq 32", units)
    sheet.paragraph(ROUNDING, "warning")
    table = sheet.start_table(columns, freeze=2)
    table.add(None, *fresh, style="row live constant")
    for row, name in zip(printed_table("belghait_3"), names, strict=True):
        number, *rest = row.values()
        table.add(number, name, *rest, style=_look(row))
    return sheet.ref(table.first + 1, 0, _SOLUTES, len(columns))


def headed(number: int) -> str:
    return f"({number}) {MODELS[BELGHAIT_EQUATIONS[number]].name}"


def _table_4(
    template: Template, names: list[str], fresh: list[Expr]
) -> tuple[Expr, dict[int, Expr], tuple[Sheet, int]]:
    """The table's rows of solutes, each equation's column of them, and where they begin."""
    columns = [*_NUMBER_AND_NAME, *(Column(headed(number), 11, "2dp") for number in BELGHAIT_EQUATIONS)]
    columns += [Column(f"{headed(29)}, realigned", 11, "2dp"), *_STATE]
    note = (
        f"From row {_FIRST_ROTATED} on, column (29) is printed one row too high, and the last entry belongs to row "
        f"{_FIRST_ROTATED}: refits match the realigned entries. Eqs 12 and 26 did not converge. The sheet Solute says "
        "which fits of the fresh row are undetermined."
    )
    sheet = template.table_sheet("Table 4", columns, "Table 4. AARD (%) of the 22 equations for each solute", note)
    table = sheet.start_table(columns, freeze=2)
    table.add(None, *fresh, style="row live percent")
    rows = printed_table("belghait_4")
    for row, name in zip(rows, names, strict=False):
        if row["no"] >= _FIRST_ROTATED:
            row["eq29"] = Styled(row["eq29"], "warning")
        number, *rest = row.values()
        table.add(number, name, *rest, style=_look(row))
    for row in rows[_SOLUTES:]:
        table.add(None, row["no"], *(row[f"eq{number}"] for number in BELGHAIT_EQUATIONS), style="row label")
    places = {number: n for n, number in enumerate(BELGHAIT_EQUATIONS, start=2)} | {29: 2 + len(BELGHAIT_EQUATIONS)}
    each = {number: sheet.ref(table.first + 1, n, _SOLUTES) for number, n in places.items()}
    return sheet.ref(table.first + 1, 0, _SOLUTES, len(columns)), each, (sheet, table.first + 1)


def _table_5(template: Template, counts: Expr, by_equation: dict[int, Expr]) -> None:
    columns = (
        Column("Number of parameters", 12, "integer"), Column("Model equation", 28, "plain"),
        Column("Overall AARD (%)", 11, "2dp"), Column("Mean by points (%)", 11, "2dp live"),
        Column("Mean by solutes (%)", 11, "2dp live"), Column("Legible rows", 10, "integer live"),
        Column("Remark", 60, "wrap"),
    )  # fmt: skip
    note = (
        "The means are those of every legible entry of Table 4, in garbled rows too, with column (29) realigned. The "
        "printed figure is a mean weighted by points. Rows whose number of points is lost share what is left of the "
        f"paper's {_POINTS:,}, so the match is not exact."
    )
    working = template.working
    working.heading("Points of each solute, as weights")
    lost = native("ROWS", counts) - native("COUNT", counts)
    share = working.step("For a row with none", (as_expr(_POINTS) - native("SUM", counts)) / lost)
    for number in range(1, _SOLUTES + 1):
        working.step(f"Row {number}", when(is_number(counts.at(number)), counts.at(number), share))
    points = working.ref(working.row - _SOLUTES, 1, _SOLUTES)
    table = template.table("Table 5", columns, "Table 5. Overall AARD by the number of parameters", note)
    for row in sorted(printed_table("belghait_5"), key=lambda row: row["constants"]):
        number = int(row["equation"])
        aards = by_equation[number]
        weighted = native("SUMPRODUCT", aards, points) / native("SUMIF", aards, ">0", points)
        means = (weighted, native("AVERAGE", aards), native("COUNT", aards))
        table.add(row["constants"], headed(number), row["aard"], *means, row["note"])
