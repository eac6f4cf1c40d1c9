"""Abolghasemi and Orouj's Tables 1 to 6."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.models.catalogue import MODELS
from xlsolub.reading.example import DYE_MW
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.results import SCORE_SIZE
from xlsolub.reports.templates.parts.tables import first_failure
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import Expr, join, when
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.table import Column, Styled

_CONSTANT_COLUMNS = (
    Column("Constant", 26, "plain"), Column("Printed", 14), Column("To use", 14), Column("Reason", 66, "wrap")
)  # fmt: skip
_UNITS = "c and rho are in g/L (the paper says g/mL for rho), T in K and P in bar."
_Row = tuple[str, float, float, str]  # a name, the printed value, the value to use, and why
_CHRASTIL: list[_Row] = [
    ("n (1/K)", 0.0377, 0.0377, ""),
    ("m", -2.4929, -2.4929, ""),
    ("α (K)", 17630.75, 17630.75, ""),
    ("β", -123.0075, -123.0075, ""),
]
_MENDEZ: list[_Row] = [
    ("A′ (K)", 40.198, -14766.99, "A′ and C′ are swapped, and −147.16699 has a misplaced decimal mark and a stray 1."),
    ("n (L/g)", -0.002, -0.002, "Its two digits leave y uncertain by 4%."),
    ("m (K L/g)", 5.4597, 5.4597, ""),
    ("C′", -147.16699, 26.3825, "40.198 gives 10⁶ y, so ln 10⁶ is subtracted. Both repairs are inferred from the fit."),
]
_COIMBRA_MENDEZ: list[_Row] = [
    ("A′ (K)", 14177.8, -14177.8, "The sign is lost."),
    ("B′ (K L/g)", 4.8, 4.8, "Its two digits alone allow an error of 13% in y."),
    ("C′", 24.7, 24.7, ""),
]
_COIMBRA_CHRASTIL: list[_Row] = [
    ("k", 92, 9.2, "The decimal mark is lost. Its two digits alone allow an error of 40% in y."),
    ("α (K)", -760.5, -7605, "The decimal mark is misplaced."),
    ("β", -4.13, -41.3, "The decimal mark is misplaced."),
]
# Each AARD of Table 6: the model's heading, and our model and the printed figure for Coimbra and for this paper.
_AARDS = {
    "Mendez": (("mst", 6.3), ("mst_modified", 6.2)),
    "Chrastil": (("chrastil_gl", 7.9), ("chrastil_modified", 6.9)),
    "SRK": (("srk_vdw1", 28.14), ("srk_hv", 13.70)),
    "PR": (("pr_vdw1", 24.65), ("pr_hv", 18.15)),
}


@dataclass(frozen=True)
class Constants:
    """Ranges, as the arguments params and solute take them."""

    srk: Expr
    pr: Expr
    chrastil: Expr
    mendez: Expr
    dye: Expr


def _constants(sheet: Sheet, rows: Sequence[_Row]) -> Expr:
    table = sheet.start_table(_CONSTANT_COLUMNS)
    for name, printed, usable, reason in rows:
        table.add(name, Styled(printed, "warning" if printed != usable else ""), usable, reason)
    return table.column(2)


def _table_1(template: Template) -> None:
    columns = [
        Column(header, width, "wrap")
        for header, width in (("Equation", 10), ("Printed", 44), ("To use", 44), ("Reason", 34))
    ]
    table = template.table("Table 1", columns, "Table 1. Constants of the cubic equations", "Pr = P/Pc and Tr = T/Tc.")
    alpha, tenfold = "α = [1 + m (1 − √Tr)]²", "Printed ten times too large."
    for name, printed, usable, reason in (
        ("SRK", "A = 0.42748 α Pr/Tr²", None, None),
        ("SRK", "B = 0.8664 Pr/Tr", "B = 0.08664 Pr/Tr", tenfold),
        ("SRK", alpha, None, None),
        ("SRK", "m = 0.48 + 1.57 ω − 0.176 ω²", "m = 0.480 + 1.574 ω − 0.176 ω²", "Soave's value has one more digit."),
        ("PR", "A = 0.457235 α Pr/Tr²", None, None),
        ("PR", "B = 0.77796 Pr/Tr", "B = 0.07780 Pr/Tr", tenfold),
        ("PR", alpha, None, None),
        ("PR", "m = 0.37464 + 1.5422 ω − 0.26992 ω²", None, None),
    ):
        table.add(name, Styled(printed, "warning" if usable else ""), usable or "as printed", reason)


def _table_2(template: Template) -> tuple[Expr, Expr]:
    names = ("a1 (1/K)", "b1", "a2 (1/K)", "b2")
    columns = [Column("Equation", 16, "plain"), *(Column(name, 10) for name in names), Column("Remark", 70, "wrap")]
    equation = "C2 = a1 T + b1 − (a2 T + b2) ln(P/Pref). Pref is not printed; 100 bar is taken."
    table = template.table("Table 2", columns, "Table 2. Constants of eq 12", equation)
    pr = table.cell(1, 4)
    unusable = "No choice of signs, Pref or solid volume makes this row fit the measured points. Refit it."
    table.add("PR, printed", *(Styled(value, "warning") for value in (0.89, 147.6, 0.6, 169.3)), unusable)
    table.add("SRK, printed", 0.216, Styled(2.2, "warning"), 0.167, Styled(42.5, "warning"), "Minus signs are lost.")
    srk = table.cell(1, 4)
    reading = (
        "The sign of b2 is firm. That of b1 trades off against Pref and the solid's volume, so this is a workable "
        "reading and not the authors' own: it gives 19.0% on the measured points, where 13.7% is printed."
    )
    table.add("SRK, to use", 0.216, -2.2, 0.167, -42.5, reading)
    return srk, pr


def _table_3(template: Template) -> Expr:
    columns = [Column("T (K)", 18), Column("Psub × 10⁻¹² (Pa)", 18), Column("Psub (Pa)", 18, "sci3 live")]
    note = "The factor in the header multiplies the entry. These pressures seem far too low, and C2 makes up for it."
    sheet = template.sheet("Table 3", [18, 18, 18, 50], "Table 3. The dye's sublimation pressure", note)
    table = sheet.start_table(columns)
    given: dict[str, Value] = {}
    for T, printed in ((308, 0.72), (318, 3.81), (328, 18.3)):
        given[f"Psub {T}"] = table.add(T, printed, table.cell(1) * 1e-12)[2]
    sheet.heading("What the paper does not print")
    given["Mw"] = sheet.ask("Mw (g/mol)", DYE_MW, "Of C32H31N3O.")
    tuned = "Not measured, but tuned so that the SRK row of Table 2 fits. 10 cm³/mol moves y by about 30%."
    given["Vs"] = sheet.ask("Vs (cm³/mol)", 317, tuned)
    return template.working.pairs("The dye", given)


def _table_6(template: Template, pasted: Pasted, dye: Expr, constants: dict[str, Expr]) -> None:
    columns = [Column("Source", 40, "plain"), *(Column(f"{name} (%)", 15, "percent") for name in _AARDS)]
    note = (
        "Coimbra's correlations have three constants, and this paper's four. Its eq 19 takes the absolute value of the "
        "sum; the usual mean of absolute values is used here. A dash means that there are no usable constants."
    )
    sheet = template.table_sheet("Table 6", columns, "Table 6. AARD (%) for the dye", note)
    pasted.show_status(sheet)
    table = sheet.start_table(columns)
    sources = ("Coimbra et al.", "This paper")
    for n, source in enumerate(sources):
        table.add(source, *(pair[n][1] for pair in _AARDS.values()))
    scores = {model: pasted.table("SCORE", SCORE_SIZE, model, cells, dye) for model, cells in constants.items()}
    options = join(pasted.options, f"; models={' '.join(constants)} pr_hv")
    refits = pasted.table("RANK", (len(constants) + 2, 2), pasted.solute, options)
    given = {model: score.beside("AARD (%)") for model, score in scores.items()}
    refitted = {model: refits.beside(model) for model in (*constants, "pr_hv")}
    for label, found in (("constants on the pasted points", given), ("models, refitted", refitted)):
        for n, owner in enumerate(("Coimbra's", "This paper's")):
            models = (pair[n][0] for pair in _AARDS.values())
            table.add(f"{owner} {label}", *(found.get(one, "–") for one in models), style="row live")
    advice = "The sheet Fit gives each refit's constants and warnings, or why there is none."
    sheet.paragraph(when(pasted.ready, first_failure([*scores.values(), refits], advice)), "note", lines=3)


def build(template: Template, pasted: Pasted) -> Constants:
    _table_1(template)
    srk, pr = _table_2(template)
    dye = _table_3(template)
    usable = {"srk_hv": srk}
    for name, model, rows, earlier, quoted in (
        ("Table 4", "chrastil_modified", _CHRASTIL, "chrastil_gl", _COIMBRA_CHRASTIL),
        ("Table 5", "mst_modified", _MENDEZ, "mst", _COIMBRA_MENDEZ),
    ):
        title = f"{name}. Constants of the {MODELS[model].name.replace('Modified', 'modified')} equation"
        sheet = template.table_sheet(name, _CONSTANT_COLUMNS, title, f"{MODELS[model].equation}, where {_UNITS}")
        usable[model] = _constants(sheet, rows)
        sheet.heading("Coimbra's three constants, as the paper's text quotes them")
        usable[earlier] = _constants(sheet, quoted)
    _table_6(template, pasted, dye, usable)
    return Constants(srk, pr, usable["chrastil_modified"], usable["mst_modified"], dye)
