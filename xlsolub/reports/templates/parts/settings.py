"""The sheet Settings: the units of the results, the solute's properties, and the options of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.options import OBJECTIVES
from xlsolub.properties.built_in import built_in_solutes
from xlsolub.reports.templates.parts.pasted import DataArguments, Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import filled
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, is_number, join, native, optional, or_else, when
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.steps import StepSheet

ABOUT = "The units of the results, the solute's properties, and what a fit minimises."
_PROPERTIES = {
    "Tc (K)": "Critical temperature.",
    "Pc (bar)": "Critical pressure.",
    "omega": "Acentric factor.",
    "n_atoms": "Atoms in the molecule. With Tb, it gives rough estimates of a missing Tc, Pc and omega.",
    "Tb (K)": "Normal boiling point.",
    "Vs (cm³/mol)": "The solid's molar volume. If it is unknown, Mw over 1.3 g/cm³ is taken.",
    "Psub (Pa)": "Sublimation pressure: clausius(A, B) for ln Psub = A − B/T, a table such as 308: 0.09, 318: 0.28, "
    "or the word fit. If it is unknown, it is fitted.",
}
_OF_MELTING = {
    "Tm (K)": "Melting point, for the λh equation and the activity models.",
    "Hfus (kJ/mol)": "Enthalpy of fusion, for the activity models.",
}
NOT_BEYOND = "extrapolate=no"
UNITS = {
    "Temperature": ("K", "°C", "°F"),
    "Pressure": ("bar", "MPa", "kPa", "atm", "psi", "barg", "psig"),
    "Solubility": (
        "mole fraction",
        "mass fraction",
        "wt %",
        "g/kg",
        "mg/kg",
        "g/100 g solvent",
        "g/L",
        "mg/mL",
        "mol/L",
    ),
}


@dataclass(frozen=True)
class Settings:
    pasted: Pasted
    model: Expr | str  # for predictions; empty for the default
    extrapolate: Expr  # that option as it was typed among the others, or empty


def ask_objective(sheet: Sheet) -> Expr:
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in OBJECTIVES.items())
    note = f"{meanings}. aard is slow for an equation of state."
    return join("objective=", sheet.ask("Objective", "log", note, list(OBJECTIVES)))


def _ask_units(sheet: Sheet, working: StepSheet, names: Sequence[str]) -> Expr:
    sheet.heading("Units of inputs and results")
    note = "Leave these empty for the units of your table. Constants stay in their equation's own."
    cells = [sheet.ask(name, None, None if n else note, UNITS[name], only=False) for n, name in enumerate(names)]
    return working.step("Units", join("units=data", *(when(cell.equals(""), "", join(", ", cell)) for cell in cells)))


def _without_extrapolate(working: StepSheet, typed: Expr) -> tuple[Expr, Expr]:
    """The options with it turned off, and it as typed: a design answer has no place to say that it extrapolates."""
    start = working.step("Where extrapolate is typed", or_else(native("SEARCH", "extrapolate", typed & ""), 0))
    ends = (native("FIND", mark, typed & mark, start) for mark in ";,")
    piece = when(start > 0, native("MID", typed, start, native("MIN", *ends) - start), "")
    return native("SUBSTITUTE", typed & "", piece, NOT_BEYOND), working.step("As typed", piece)


class SettingsSheet:
    """The units and the options of a fit. The solute follows them, by `solid` or `melting`."""

    def __init__(self, template: Template, note: str, predictors: Sequence[str] = (), *, liquid: bool = False) -> None:
        self._sheet = sheet = template.sheet("Settings", [22, 44, 80], "Settings", note)
        self._working = working = template.working
        sheet.print_on_one_page()
        units = _ask_units(sheet, working, [name for name in UNITS if not (liquid and name == "Pressure")])
        sheet.heading("Fitting")
        self._model: Expr | str = ""
        if predictors:
            default = (
                "For Summary and the design answers. Leave it empty for the one that predicts best from such points."
            )
            choices = working.choices("Predictors", predictors)
            self._model = optional(sheet.ask("Model", None, default, choices, only=False))
        self.objective = objective = ask_objective(sheet)
        typed = sheet.ask("More options", None, "Such as: weighted=yes; level=0.9")
        more, self._extrapolate = _without_extrapolate(working, typed)
        self.typed, self.options = more, working.step("Options", join(objective, "; ", more))
        self.units = when(is_number(native("SEARCH", "units", self.options)), "", units)

    def solid(self, area: PasteArea, solute: Value, Psub: str | None = None) -> tuple[DataArguments, Operand]:
        """What equations of state need. Returns the points with their solute, and a remark for the status."""
        sheet, working = self._sheet, self._working
        sheet.heading("Solute")
        names = working.choices("Built-in solutes", [str(one["name"].value) for one in built_in_solutes()])
        advice = "For a solute that is not in the list, clear this cell. Whatever you type below replaces its values."
        top = sheet.row
        picked = sheet.ask("Built-in solute", solute, advice, names)
        name = working.step("Built-in solute", filled(picked))
        given: dict[str, Value] = {"name": when(name.equals(BLANK), "", picked)}
        given |= {
            label: sheet.ask(label, Psub if label.startswith("Psub") else None, meaning)
            for label, meaning in _PROPERTIES.items()
        }
        sheet.name_range("xlsolub_clear_solute", sheet.ref(top, 1, sheet.row - top))
        # The example's molar mass must not stand in for that of a solute which is picked by name.
        given["Mw"] = when(name.equals(BLANK), area.Mw, optional(area.typed_mw))
        aside = when(name.equals(BLANK), "", join(" The properties are those of ", picked, "; see the sheet Settings."))
        return area.source(working.pairs("The solute", given), self.options, self.units), aside

    def melting(self, area: PasteArea) -> tuple[Expr, Expr]:
        """What liquid solutions need. Returns the solute, and an option that names the solvents if they are typed."""
        sheet = self._sheet
        sheet.heading("Solute and solvents")
        top = sheet.row
        given: dict[str, Value] = {label: sheet.ask(label, None, meaning) for label, meaning in _OF_MELTING.items()}
        named = sheet.ask("Solvents", None, "If the table does not name them. Solvent 1 is first: ethanol + water")
        sheet.name_range("xlsolub_clear_solute", sheet.ref(top, 1, sheet.row - top))
        solute = self._working.pairs("The solute", given | {"Mw": area.Mw})
        return solute, when(named.equals(""), "", join("; solvents=", named))

    def of(self, pasted: Pasted) -> Settings:
        return Settings(pasted, self._model, when(self._extrapolate.equals(BLANK), "", self._extrapolate))


def settings(template: Template, area: PasteArea, solute: Value, note: str, *, Psub: str | None = None) -> Settings:
    sheet = SettingsSheet(template, note)
    return sheet.of(area.read(*sheet.solid(area, solute, Psub)))
