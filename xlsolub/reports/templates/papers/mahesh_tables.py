"""Mahesh and Garlapati's Tables 1 to 5."""

from dataclasses import dataclass
from typing import Any

from xlsolub.fitting.statistics import akaike
from xlsolub.properties.formula import molar_mass
from xlsolub.reports.templates.papers.printed import misprint, printed_table
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.results import SCORE_SIZE
from xlsolub.reports.templates.parts.tables import FunctionResult, first_failure
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import BLANK, Expr, first_reason, native, or_else, solub, when
from xlsolub.reports.workbook.sheet import Value
from xlsolub.reports.workbook.table import Column, SheetTable, Styled

FORMS = {"rk_km": "full", "rk_km_limit": "limiting"}
CONSTANTS = {
    "rk_km": {"k12": "k12", "l12": "l12"},
    "rk_km_limit": {"a22": "a22 (Pa m⁶ K^½/mol²)", "b22": "b22 (m³/mol)", "C1": "C1", "C2": "C2"},
}
_LABELS = {name: label for names in CONSTANTS.values() for name, label in names.items()}
_PHI_AT = ("measured", "solved")
_SOLUTE = Column("Solute", 22, "plain")
_SYSTEM = (Column("Model", 10, "plain"), _SOLUTE)
_NO_VOLUME = "C1 and C2 give a solid volume near 1e-19 m³/mol, so they do nothing."
_REMARKS = {
    ("rk_km", "2,4-Dichlorophenol"): "The sign of l12 is misprinted: as printed it gives an AARD of 48.7% on the "
    "measured points, and corrected 5.67%.",
    ("rk_km_limit", "4-Chlorophenol"): _NO_VOLUME,
    ("rk_km_limit", "2,4-Dichlorophenol"): f"{_NO_VOLUME} The measured points give 4.53%, less than is printed.",
}


@dataclass(frozen=True)
class Chlorophenol:
    name: str
    printed: dict[str, Any]  # its row of Tables 1 to 3
    inputs: dict[str, tuple[str, Expr]]  # each property's label and cell
    cells: Expr  # those as the argument solute


def corrected_l12(row: dict[str, Any]) -> float | None:
    return -row["l12"] if (row["model"], row["solute"]) == ("rk_km", "2,4-Dichlorophenol") else None


def _table_1(template: Template, rows: list[dict[str, Any]]) -> None:
    ranges = [Column(f"{name} {end} ({unit})", 12) for name, unit in
              (("T", "K"), ("P", "bar"), ("y", "mole fraction"), ("S", "g/L")) for end in ("from", "to")]  # fmt: skip
    columns = [_SOLUTE, Column("Formula", 12, "plain"), *ranges]
    columns += [Column("S from, corrected (g/L)", 12, "2dp live"), Column("Remark", 36, "wrap")]
    table = template.table("Table 1", columns, "Table 1. The solubility data")
    for number, row in enumerate(rows):
        cells = list(row.values())[:10]
        if number:
            table.add(*cells)
            continue
        least = or_else(
            solub(
                "CONVERT", table.cell(6), "y", "g/L", round(molar_mass(row["formula"]), 2), table.cell(3), table.cell(4)
            )
        )
        reason = "The lowest y, at the highest T and the lowest P, does not give the printed S."
        table.add(*cells[:8], Styled(cells[8], "warning"), cells[9], least, reason)


def properties(template: Template) -> list[Chlorophenol]:
    """Tables 1 to 3."""
    rows = printed_table("mahesh_1_3")
    _table_1(template, rows)
    columns = [
        _SOLUTE,
        Column("Tc (K)", 10),
        Column("Pc (bar)", 10),
        Column("ω", 10),
        Column("V2 (m³/mol)", 14, "constant"),
    ]
    note = "Estimates by the methods of Ambrose, Lee and Kesler, and Immirzi and Perini. Neither model uses ω."
    third = template.table("Table 3", [*columns, Column("Remark", 50, "wrap")], "Table 3. Critical constants", note)
    letters = {"A": "A (J/(mol K))", "B": "B (J/mol)", "C": "C (J/(mol K))"}
    equation = "ln(Psub/Pa) = [A − B/T − C ln(T/298.15)]/R. Change any temperature."
    sheet = template.sheet("Table 2", [22, 22, 22, 22], "Table 2. Sublimation pressures", equation)
    second = sheet.start_table([_SOLUTE, *(Column(label, 0) for label in letters.values())])
    solutes = []
    for row in rows:
        off_trend = "Pc breaks the trend, which suggests about 40 bar, but only this value fits Table 4."
        odd = off_trend if row["Pc"] < 40 else ""
        _, Tc, Pc, _, volume, _ = third.add(*(row[key] for key in ("solute", "Tc", "Pc", "omega", "Vs")), odd)
        constants = second.add(row["solute"], *(row[letter] for letter in letters))[1:]
        inputs = {"Tc": ("Tc (K)", Tc), "Pc": ("Pc (bar)", Pc), "Vs": ("Vs (cm³/mol)", volume * 1e6)}
        for (letter, label), cell in zip(letters.items(), constants, strict=True):
            inputs[f"Psub_{letter}"] = (f"Psub's {label}", cell)
        given: dict[str, Value] = {"Psub_form": "mahesh", **{name: cell for name, (_, cell) in inputs.items()}}
        solutes.append(Chlorophenol(row["solute"], row, inputs, template.working.pairs(row["solute"], given)))
    sheet.skip()
    live = sheet.start_table(
        [Column("T (K)", 0, "input"), *(Column(f"Psub (Pa), {one.name}", 0, "3dp live") for one in solutes)]
    )
    for T in (298.15, 303, 308, 313, 318):
        live.add(T, *(or_else(solub("PSUB", live.cell(0), one.cells)) for one in solutes), style="")
    sheet.paragraph(first_reason([native("SUM", solub("PSUB", live.column(0), one.cells)) for one in solutes]), "note")
    return solutes


def _table_4(template: Template) -> SheetTable:
    columns = [*_SYSTEM, *(Column(label, 13 if "(" in label else 9) for label in _LABELS.values())]
    columns += [
        Column("R²", 7, "3dp"), Column("AARD (%)", 8, "2dp"), Column("l12 to use", 9),
        Column("AARD, φ2 at measured y (%)", 13, "percent live"), Column("AARD, predicted (%)", 12, "percent live"),
        Column("Points used", 21, "plain live"), Column("Remark", 44, "wrap"),
    ]  # fmt: skip
    note = "The live AARDs are those of the printed constants on the pasted points. The limiting case always predicts."
    return template.table("Table 4", columns, "Table 4. Correlation results", note, freeze=2)


def _table_5(template: Template) -> SheetTable:
    columns = [
        *_SYSTEM, Column("Parameters", 12, "integer"), Column("Data points", 8, "integer"), Column("SSE", 10, "sci3"),
        Column("AIC", 7, "integer"), Column("AICc", 7, "integer"), Column("AIC from the SSE", 10, "1dp live"),
        Column("AICc from the SSE", 10, "1dp live"), Column("SSE, pasted points", 10, "sci3 live"),
        Column("AIC, pasted points", 10, "1dp live"), Column("AICc, pasted points", 10, "1dp live"),
        Column("Points used", 21, "plain live"), Column("Remark", 38, "wrap"),
    ]  # fmt: skip
    note = "AIC = N ln(SSE/N) + 2Q and AICc = AIC + 2Q(Q + 1)/(N − Q − 1), with SSE in y, and φ2 at the measured y."
    return template.table("Table 5", columns, "Table 5. Statistical indicators", note, freeze=2)


def _add_statistics(table: SheetTable, row: dict[str, Any], pasted: Pasted, score: FunctionResult) -> None:
    Q, N, SSE, aic = (table.cell(n) for n in (2, 3, 4, 7))
    recomputed = (N * native("LN", SSE / N) + Q * 2, aic + Q * 2 * (Q + 1) / (N - Q - 1))
    count, live = score.beside("Points"), score.beside("AIC (y)")
    own = (when(score.ok, or_else(count * native("EXP", (live - Q * 2) / count))), live, score.beside("AICc (y)"))
    wrong = round(akaike(row["SSE"], int(row["N"]), row["Q"])[1]) != row["AICc"]
    printed = (*(row[key] for key in ("Q", "N", "SSE", "AIC")), Styled(row["AICc"], "warning" if wrong else ""))
    remark = "The printed AICc has about half of eq 17's correction." if wrong else ""
    table.add(FORMS[row["model"]], row["solute"], *printed, *recomputed, *own, pasted.short, remark)


def fits(template: Template, solutes: list[Chlorophenol], sets: list[Pasted]) -> dict[tuple[str, str], Expr]:
    """Tables 4 and 5. Returns the constants to use, by model and solute."""
    working, fourth, fifth = template.working, _table_4(template), _table_5(template)
    found = {}
    for row, solute, pasted in zip(printed_table("mahesh_4_5"), solutes * 2, sets * 2, strict=True):
        model, l12 = row["model"], corrected_l12(row)
        printed = (misprint(row[name], l12 if name == "l12" else None) for name in (*_LABELS, "R2", "aard"))
        cells = fourth.start(FORMS[model], solute.name, *printed, l12 or row["l12"])
        usable = dict(zip(_LABELS, cells[2:], strict=False)) | {"l12": cells[-1]}
        working.heading(f"Constants of the {FORMS[model]} model for {solute.name}")
        steps = [working.step(name, usable[name]) for name in CONSTANTS[model]]
        constants = found[model, solute.name] = working.ref(working.row - len(steps), 1, len(steps))
        ways = [f"phi_at={at}" for at in _PHI_AT] if model == "rk_km" else [""]
        scores = [pasted.table("SCORE", SCORE_SIZE, model, constants, solute.cells, way) for way in ways]
        known = _REMARKS.get((model, solute.name), BLANK)
        remark = when(pasted.ready, first_failure(scores, known), known)
        fourth.add(*(scores[n].beside("AARD (%)") for n in (0, -1)), pasted.short, remark, lines=3)
        _add_statistics(fifth, row, pasted, scores[0])
    return found
