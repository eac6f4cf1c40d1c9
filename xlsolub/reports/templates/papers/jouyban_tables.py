"""Jouyban's Tables 1 to 3."""

from collections.abc import Sequence

from xlsolub.models.liquid.estimated import PYRENE_DELTA
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import Expr, native, or_else, solub
from xlsolub.reports.workbook.sheets import Column, Content, Styled, Table, printed_table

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
    return [Column(f"{name}, {label}", 9, "4dp live") for label in METHODS.values() for name in names]


def _constants(solvents: Expr, count: int) -> list[Expr]:
    each = (
        solub("MIXTURE_CONSTANTS", solvents, method, PYRENE_DELTA if method == "delta" else "") for method in METHODS
    )
    return [or_else(constants.at(n + 1)) for constants in each for n in range(count)]


def _means(table: Table, solvents: int, first: int, label_at: int) -> None:
    live = [native("AVERAGE", table.column(first + n)) for n in range(2)]
    for label, means, look in (("Overall, printed", _PRINTED_MEANS[solvents], ""), ("Mean of the rows", live, "live")):
        cells: list[Content | Styled] = [None] * (max(label_at, first + 1) + 1)
        cells[label_at] = label
        cells[first : first + 2] = [Styled(mean, look) for mean in means]
        table.add(*cells, style="row label")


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
        cells = second.add(row["no"], *(row[key] for key in printed), row["points"], *mpds, *_constants(pair, 3), name)
        mixtures.append((name, cells[10:12]))
    _means(second, 2, 10, len(columns))

    pairs = [" (1-2)", " (1-3)", " (2-3)"]
    columns = [_NUMBER, *_solvent_columns(3), Column("Reference", 11, "integer"), *_MPDS, *_constant_columns(pairs)]
    note = (
        "Each set has 19 points. The text gives 54.6 as the worst MPD of eqs 3-5, but row 17 has 56.1. Those MPDs are "
        "probably so large because the alcohols come first here, and last in Table 1."
    )
    third = template.table("Table 3", columns, "Table 3. The ternary solvents, and the MPDs for pyrene", note, freeze=4)
    for row in ternary:
        cells = third.add(*row.values(), *_constants(third.cell(1, 3), 9))
        mixtures.append((" + ".join(row[f"solvent{n}"] for n in (1, 2, 3)), cells[5:7]))
    _means(third, 3, 5, 1)

    working = template.working
    working.heading("Printed MPDs by mixture")
    for name, (by_delta, by_properties) in mixtures:
        working.put(working.row, 2, by_properties, "left")
        working.step(name, by_delta)
    return working.ref(working.row - len(mixtures), 0, len(mixtures), 3)
