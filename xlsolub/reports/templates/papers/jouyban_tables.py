"""Jouyban's Tables 1 to 3."""

from collections.abc import Sequence

from xlsolub.models.liquid.estimated import PYRENE_DELTA
from xlsolub.reports.templates.papers.printed import printed_table
from xlsolub.reports.templates.parts.tables import Numbers
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.charts import HEIGHT_IN_ROWS, BarChart, axis
from xlsolub.reports.workbook.formulas import Expr, as_expr, native, solub, when
from xlsolub.reports.workbook.sheet import Value
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column, SheetTable, Styled

METHODS = {"delta": "eqs 3-5", "properties": "eqs 6-8"}
_NUMBER = Column("No.", 6, "integer")
_MPDS = [Column(f"MPD, {label} (%)", 10, "1dp") for label in METHODS.values()]
_PRINTED_MEANS = {2: (10.3, 6.4), 3: (41.8, 10.1)}  # by the number of solvents
_SOURCES = {
    8: "J. Chem. Eng. Data 41 (1996) 1522",
    9: "J. Chem. Eng. Data 40 (1995) 1267",
    10: "J. Chem. Eng. Data 40 (1995) 1127",
    11: "J. Chem. Eng. Data 38 (1993) 393",
    12: "J. Chem. Thermodyn. 30 (1998) 37",
    13: "J. Chem. Eng. Data 34 (1989) 70",
    14: "Phys. Chem. Liq. 16 (1987) 179",
    15: "Fluid Phase Equilib. 146 (1998) 207",
    16: "J. Chem. Eng. Data 32 (1987) 60",
}


def _solvent_columns(count: int) -> list[Column]:
    return [Column(f"Solvent {n + 1}", 24, "plain") for n in range(count)]


def _constant_columns(pairs: Sequence[str]) -> list[Column]:
    names = [f"B{n}{pair}" for pair in pairs for n in range(3)]
    return [Column(f"{name},\n{label}", 9, "4dp live") for label in METHODS.values() for name in names]


def _constants(working: StepSheet, solvents: Expr, count: int) -> list[Expr]:
    each = (
        solub("MIXTURE_CONSTANTS", solvents, method, PYRENE_DELTA if method == "delta" else "") for method in METHODS
    )
    return [cell for call in each for cell in Numbers(working, "Estimated constants", call, count).cells]


def _means(table: SheetTable, solvents: int, first: int, label_at: int) -> None:
    live = [native("AVERAGE", table.column(first + n)) for n in range(2)]
    for label, means, look in (("Overall, printed", _PRINTED_MEANS[solvents], ""), ("Mean of the rows", live, "live")):
        cells: list[Value | Styled] = [None] * (max(label_at, first + 1) + 1)
        cells[label_at] = label
        cells[first : first + 2] = [Styled(mean, look) for mean in means]
        table.add(*cells, style="row label")


def _compare(template: Template, mpds: dict[str, tuple[Expr, Expr]]) -> None:
    """The paper's Fig. 1 and its test, from the printed MPDs."""
    note = "From the MPDs of Tables 2 and 3. For two solvents the paper gives 96.8% and 100% under 30, and p < 0.002."
    sheet = template.sheet("Figure 1", [30, 16, 16, 3, 90], "Classes of MPD, and the paired t-test", note)
    sheet.text_columns = 3
    sheet.print_on_one_page()
    for title, both in mpds.items():
        sheet.heading(title)
        top = sheet.row
        shares = (Column(f"Sets by {label} (%)", 0, "1dp live") for label in METHODS.values())
        table = sheet.start_table([Column("MPD (%)", 0, "plain"), *shares])
        low, high = (
            [native("COUNTIF", one, test) * 100 / native("COUNT", one) for one in both] for test in ("<10", ">30")
        )
        table.add("under 10", *low)
        table.add("10 to 30", *(as_expr(100) - a - b for a, b in zip(low, high, strict=True)))
        table.add("over 30", *high)
        sheet.skip()
        p = native("TTEST", *both, 2, 1)
        sheet.line("Paired t-test: p, two-sided", when(p < 0.0001, "under 0.0001", p), "live figures")
        chart = BarChart(sheet, title, "MPD (%)", axis("Share of the sets (%)", 0, 100))
        for n, label in enumerate(METHODS.values()):
            chart.bars(table.column(0).text, table.column(n + 1).text, label, n, labels="0.0")
        chart.place(top, 4)
        sheet.skip(top + HEIGHT_IN_ROWS - sheet.row)


def build(template: Template) -> Expr:
    """Returns a range of every mixture, as 'A + B', beside its two printed MPDs."""
    binary, ternary = printed_table("jouyban_1_2"), printed_table("jouyban_3")
    columns = [_NUMBER, *_solvent_columns(2), Column("Reference", 11, "integer"), Column("Published in", 36, "plain")]
    first = template.table("Table 1", columns, "Table 1. The binary solvents, and the sources of their data")
    solvents = []
    for row in binary:
        solvents.append(first.cell(1, 2))
        first.add(row["no"], row["solvent1"], row["solvent2"], row["reference"], _SOURCES[row["reference"]])

    quantities = {"delta": ("δ", "(cal/cm³)^½", 12, "2dp"), "BP": ("BP", "(°C)", 7, "1dp"),
                  "VP": ("VP", "(torr)", 9, "3dp"), "rho": ("ρ", "(g/cm³)", 9, "3dp")}  # fmt: skip
    printed = {
        f"{key}{n}": Column(f"{name}{n} {unit}", width, style)
        for key, (name, unit, width, style) in quantities.items()
        for n in (1, 2)
    }
    columns = [_NUMBER, *printed.values(), Column("N", 5, "integer"), *_MPDS, *_constant_columns([""])]
    note = f"The constants are for Table 1's order and for pyrene (δ = {PYRENE_DELTA}), with eq 8 corrected."
    title = "Table 2. The solvents' properties, and the MPDs for pyrene"
    second = template.table("Table 2", [*columns, Column("Solvents", 44, "plain")], title, note, freeze=1)
    mixtures = []
    for row, pair in zip(binary, solvents, strict=True):
        name = f"{row['solvent1']} + {row['solvent2']}"
        mpds = (row["mpd_delta"], row["mpd_properties"])
        cells = second.add(
            row["no"],
            *(row[key] for key in printed),
            row["points"],
            *mpds,
            *_constants(template.working, pair, 3),
            name,
        )
        mixtures.append((name, cells[10:12]))
    mpds_of_two = (second.column(10), second.column(11))
    _means(second, 2, 10, len(columns))

    pairs = [" (1-2)", " (1-3)", " (2-3)"]
    columns = [_NUMBER, *_solvent_columns(3), Column("Reference", 11, "integer"), *_MPDS, *_constant_columns(pairs)]
    note = (
        "Each set has 19 points. The text gives 54.6 as the worst MPD of eqs 3-5, but row 17 has 56.1. Those MPDs are "
        "probably so large because the alcohols come first here, and last in Table 1."
    )
    third = template.table("Table 3", columns, "Table 3. The ternary solvents, and the MPDs for pyrene", note, freeze=4)
    for row in ternary:
        three = third.cell(1, 3)
        cells = third.start(*row.values())
        third.add(*_constants(template.working, three, 9))
        mixtures.append((" + ".join(row[f"solvent{n}"] for n in (1, 2, 3)), cells[5:7]))
    _compare(template, {"Two solvents": mpds_of_two, "Three solvents": (third.column(5), third.column(6))})
    _means(third, 3, 5, 1)

    working = template.working
    working.heading("Printed MPDs by mixture")
    for name, (by_delta, by_properties) in mixtures:
        working.put(working.row, 2, by_properties, "left")
        working.step(name, by_delta)
    return working.ref(working.row - len(mixtures), 0, len(mixtures), 3)
