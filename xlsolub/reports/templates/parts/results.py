"""The sheets that show what the cell functions make of pasted points: settings, checks, a ranking and a fit."""

from collections.abc import Sequence

from xlsolub.fitting.agreement import LEFT_OUT_STATISTICS, STATISTICS
from xlsolub.fitting.ranking import COLUMNS
from xlsolub.fitting.states import HOW_TO_EXTRAPOLATE
from xlsolub.options import OBJECTIVES
from xlsolub.properties.built_in import built_in_solutes
from xlsolub.reports.templates.parts.live_charts import fit_chart
from xlsolub.reports.templates.parts.pasting import PasteArea, Pasted
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import BLANK, Expr, join, native, or_else, reason_for, when
from xlsolub.reports.workbook.sheets import Column, Content, LiveSheet, Working

CHECKS = "How the points were read, and what is odd about them."
SETTINGS = "The solute's properties, and what a fit minimises."
FIT = "One model fitted to the points: constants, statistics, warnings and a chart."
_MOST_WARNINGS, _MOST_FINDINGS = 9, 20
_NONE = "No warnings."
_BRIEF = 105  # characters of a remark
_PROPERTIES = {
    "Tc (K)": "Critical temperature.",
    "Pc (bar)": "Critical pressure.",
    "omega": "Acentric factor.",
    "n_atoms": "Atoms in the molecule. With Tb, it gives rough estimates of a missing Tc, Pc and omega.",
    "Tb (K)": "Normal boiling point.",
    "Vs (cm³/mol)": "The solid's molar volume. If it is unknown, Mw over 1.3 g/cm³ is taken.",
    "Psub (Pa)": "Sublimation pressure: clausius(A, B) for ln Psub = A − B/T, a table such as 308: 0.09, 318: 0.28, "
    "or the word fit. If it is unknown, it is fitted.",
    "Tm (K)": "Melting point, for the λh equation of liquid solutions.",
}
_RANKING = {
    "model": Column("Model", 27, "plain"),
    "aard": Column(COLUMNS["aard"], 10, "percent"),
    "aicc": Column(COLUMNS["aicc"], 11, "1dp"),
    "n_parameters": Column(COLUMNS["n_parameters"], 11, "integer"),
    **{name: Column(label, 16, "percent") for name, label in LEFT_OUT_STATISTICS.items()},
    "status": Column("Status", 17, "plain"),
    "reason": Column("Remarks", _BRIEF, "wrap"),
}


def ask_objective(sheet: LiveSheet) -> Expr:
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in OBJECTIVES.items())
    return join(
        "objective=",
        sheet.ask("Objective", "log", f"{meanings}. aard is slow for an equation of state.", list(OBJECTIVES)),
    )


def settings(template: Template, area: PasteArea, solute: str | None, note: str, Psub: str | None = None) -> Pasted:
    sheet, working = template.sheet("Settings", [18, 44, 62], "Settings", note), template.working
    sheet.heading("Solute")
    names = working.choices("Built-in solutes", [str(one["name"].value) for one in built_in_solutes()])
    advice = "For a solute that is not in the list, clear this cell. Whatever you type below wins over its values."
    given: dict[str, Content] = {"name": (name := sheet.ask("Built-in solute", solute, advice, names))}
    given |= {
        label: sheet.ask(label, Psub if label.startswith("Psub") else None, meaning)
        for label, meaning in _PROPERTIES.items()
    }
    # The example's molar mass must not stand in for that of a solute which is picked by name.
    given["Mw"] = when(name.equals(""), area.Mw, when(area.typed_mw.equals(""), "", area.typed_mw))
    sheet.heading("Fitting")
    objective = ask_objective(sheet)
    more = sheet.ask("More options", None, "Such as: weighted=yes; solvents=ethanol + water; P_unit=MPa")
    options = working.step("Options", join(objective, "; ", more))
    aside = when(name.equals(""), "", join(" The properties are those of ", name, "; see the sheet Settings."))
    return area.read(working.pairs("The solute", given), options, aside)


def as_lines(working: Working, label: str, lines: Sequence[Expr], more: str) -> Expr:
    """Lines as one text, up to the first that is blank. The last stands for all that do not fit."""
    working.heading(label)
    cells: list[Expr] = []
    for number, line in enumerate(lines, start=1):
        text = when(line.equals(BLANK), BLANK, more) if line is lines[-1] else line
        shown = or_else(when(cells[-1].equals(BLANK), BLANK, text) if cells else text)
        cells.append(working.step(f"Line {number}", shown))
    return join(cells[0], *(when(cell.equals(BLANK), "", native("CHAR", 10) & cell) for cell in cells[1:]))


def warnings_in(working: Working, table: Expr, ready: Expr) -> Expr:
    """The warnings of a SOLUB_REPORT or a SOLUB_SCORE as one text, or the reason why there is no such table."""
    first = working.step("Row of the first warning", when(ready, or_else(table.row_of("Warning"), 0), 0))
    lines = [
        when(first > 0, when(table.at(first + n, 1).equals("Warning"), table.at(first + n, 2)))
        for n in range(_MOST_WARNINGS)
    ]
    text = as_lines(working, "Warnings", lines, "There are more; SOLUB_REPORT lists them all.")
    return when(ready, when(first > 0, text, reason_for(table.at(1, 1), _NONE)))


def announce_warnings(sheet: LiveSheet, working: Working, report: Expr, ready: Expr) -> Expr:
    """A line that says whether a fit has warnings, or why it failed. Returns their text, to show lower down."""
    warnings = working.step("Warnings", warnings_in(working, report, ready))
    warned = or_else(
        when(report.at(2, 1).equals("Warning"), "There are warnings: read them at the foot.", warnings), warnings
    )
    sheet.status(when(ready, warned, "No fit."), _NONE)
    return warnings


def with_switch(reason: Expr) -> Expr:
    """A reason, for a sheet that has a switch in place of the option to extrapolate."""
    return native("SUBSTITUTE", reason, HOW_TO_EXTRAPOLATE, "; for a number anyway, set Extrapolate? to yes")


def checks(template: Template, sets: dict[str, Pasted]) -> None:
    sheet = template.sheet("Checks", [60, 60], "Checks", CHECKS)
    sheet.print_on_one_page()
    for heading, pasted in sets.items():
        if heading:
            sheet.heading(heading)
        pasted.show_status(sheet)
        sheet.paragraph(pasted.about_rows, "note")
        table = pasted.call("CHECK")
        lines = [when(pasted.ready, join(table.at(n, 1), ": ", table.at(n, 2))) for n in range(2, _MOST_FINDINGS + 2)]
        text = as_lines(template.working, "Checks", lines, "There is more; SOLUB_CHECK lists it all.")
        sheet.paragraph(text, lines=27 if len(sets) == 1 else 16)


def ranking(template: Template, name: str, pasted: Pasted, table: Expr, rows: int, note: str, *, brief: bool) -> None:
    """A SOLUB_RANK. A `brief` one has a line for each model, with its remarks cut short, and the left-out errors."""
    working = template.working
    columns = {key: column for key, column in _RANKING.items() if brief or key not in LEFT_OUT_STATISTICS}
    sheet = template.table_sheet(name, list(columns.values()), name, note)
    sheet.print_on_one_page()
    pasted.show_status(sheet)
    working.heading("Ranking")
    count = working.step("Models ranked", when(pasted.ready, or_else(native("ROWS", table) - 1, 0), 0))
    shown = sheet.table(list(columns.values()), freeze=1)
    for row in range(1, rows + 1):
        *cells, remark = (when(count < row, BLANK, table.at(row + 1, list(COLUMNS).index(key) + 1)) for key in columns)
        if brief:
            whole = working.step(f"Remarks {row}", remark)
            remark = when(native("LEN", whole) > _BRIEF, native("LEFT", whole, _BRIEF - 10) & "… see Fit", whole)
        shown.add(*cells, remark, lines=1 if brief else 7)


def fit(template: Template, pasted: Pasted, models: Sequence[str], default: str, most: int, *notes: str) -> Expr:
    """The sheet Fit, with room for `most` constants. Returns the cell that names the model."""
    working = template.working
    sheet = template.sheet("Fit", [28, 26, 16, 16, 16, 3, 90], "Fit", *notes)
    sheet.text_columns = 5
    pasted.show_status(sheet)
    top = sheet.row
    hint = "best is the first of the ranking." if "best" in models else "Choose from the list."
    model = sheet.ask("Model", default, hint, working.choices("Models", models))
    report = pasted.call("REPORT", model)
    header = working.step("Row above the constants", when(pasted.ready, or_else(report.row_of("Constant"), 0), 0))
    count = working.step("Constants", when(header > 0, report.row_of("Points") - header - 1, 0))
    fitted = working.step("Was it fitted?", header > 0)
    warnings = announce_warnings(sheet, working, report, pasted.ready)
    sheet.paragraph(when(fitted, join(report.at(1, 2), ": ", report.beside("Equation"))), "label", lines=3)
    shown = {name: STATISTICS[name] for name in ("aard", "worst_deviation", "aicc")} | LEFT_OUT_STATISTICS
    sheet.field("Points", when(fitted, report.beside("Points")), "live integer")
    for label in shown.values():
        sheet.field(label, when(fitted, report.beside(label)), "live percent")
    sheet.heading("Constants: copy the cells, since rounded values can spoil a prediction")
    numbers = ("Value", "Standard error", "95% low", "95% high")
    table = sheet.table([Column("Constant", 0, "plain"), *(Column(label, 0, "constant") for label in numbers)])
    for row in range(1, most + 1):
        table.add(*(when(count < row, BLANK, report.at(header + row, n)) for n in range(1, 6)), style="")
    sheet.paragraph(when(count > most, "There are more constants; SOLUB_REPORT lists them all."), "label")
    sheet.heading("Warnings")
    sheet.paragraph(warnings, lines=14)
    sheet.print_on_one_page()
    fit_chart(sheet, working, pasted, model, fitted).place(top, 6)
    return model
