"""A typed state in CO2 with its answer, and a table along its isotherm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.properties import co2
from xlsolub.reports.no_install.formulas import NOTHING, first_fault, first_of, said, say
from xlsolub.reports.no_install.pages import StateColumn, Steps, in_row
from xlsolub.reports.no_install.sheets.user_sheet import SEE_TOP, UserSheet
from xlsolub.reports.no_install.working.checking import Faults, Typed
from xlsolub.reports.no_install.working.density import DensityColumns
from xlsolub.reports.no_install.working.regression import LARGEST_LN
from xlsolub.reports.no_install.working.units import Unit
from xlsolub.reports.workbook.formulas import BLANK, Formula

ROWS = 12  # the typed state, and then the table's
WIDTHS = (19, 17, 17, 16, 12, 13, 13)
ANSWER_TITLES = (None, "Value", "95% low", "95% high", "Unit")
ANSWER_STYLES = ("left label", "right answer figures", "right figures", "right figures", "indent note")
NO_RESULT, OUTSIDE = "no result", "outside the data"
_NO_MW = "needs Mw"
_ROUGH = 3  # times either way
ROUGH = f"The 95% interval is wider than a factor of {_ROUGH} each way, so this is a rough estimate."
LN_ROUGH = f"{math.log(_ROUGH):.4f}"


@dataclass(frozen=True)
class States:
    """The states at which the density of CO2 is found."""

    given: StateColumn
    T: StateColumn
    P: StateColumn
    density: DensityColumns


@dataclass(frozen=True)
class Prediction:
    ln_y: StateColumn
    half: StateColumn  # of the 95% interval in ln y
    unavailable: str  # a test
    outside: Faults
    cautions: Faults  # of extrapolations
    Mw: str  # CO2's if none is known
    needs_mw: str = "FALSE"  # a test, for the answers' unit
    weighable: str = "TRUE"  # a test: is the mass of solute known?


class Answers:
    def __init__(
        self, sheet: UserSheet, steps: Steps, states: States, rows: range, units: Sequence[Unit], prediction: Prediction
    ) -> None:
        """`units` are those of T, P and the solubility."""
        self._sheet, self._steps, self._states, self._rows = sheet, steps, states, rows
        self._T_unit, self._P_unit, self._unit = units
        self._prediction = prediction
        table, rho = prediction.ln_y.table, states.density.rho
        ln_y, half = prediction.ln_y, prediction.half
        refusals = [
            (prediction.unavailable, NO_RESULT),
            (f"{rho}=0", NO_RESULT),
            *((test, OUTSIDE) for test, _ in prediction.outside),
            (f"{ln_y}>=0", NO_RESULT),
        ]
        self.refusal = table.column("Why there is no answer", rows, first_fault(refusals))
        self.solubility: list[StateColumn] = []
        self._needed: list[StateColumn] = []
        for name, ln in (("Value", f"{ln_y}"), ("Low", f"{ln_y}-{half}"), ("High", f"{ln_y}+{half}")):
            y = table.column(f"{name}, y", rows, f"EXP(MAX(MIN({ln},0),-{LARGEST_LN}))")
            refused, whole = (said(self.refusal), self.refusal), (f"{y}=1", '"no limit"')
            cases = [refused, (prediction.needs_mw, say(_NO_MW)), whole]
            self.solubility.append(
                table.column(name, rows, first_of(cases, self._unit.solubility(y, prediction.Mw, rho)))
            )
            ratio = f"IF({prediction.weighable},(1/{y}-1)*{co2.MW}/{prediction.Mw},{say(_NO_MW)})"
            self._needed.append(table.column(f"{name}, kg of CO2 per kg", rows, first_of([refused], ratio)))

    def ask(self, T: float | str, P: float | str, *, named: bool = False) -> None:
        sheet, steps = self._sheet, self._steps
        T_name, P_name = ("xlsolub_T", "xlsolub_P") if named else ("", "")
        self._T = Typed(steps, "T asked", sheet.input("Temperature", T, f"={self._T_unit.label}", name=T_name))
        self._P = Typed(steps, "P asked", sheet.input("Pressure", P, f"={self._P_unit.label}", name=P_name))
        self._states.T.fill(self._rows, self._T_unit.standard(self._T.value))
        self._set_pressure(self._rows[:1], self._P.value, self._P.given)

    def _set_pressure(self, rows: range, P: object, given: str) -> None:
        known = f"{self._T_unit.number}*{self._P_unit.number}>0,NOT({said(self._sheet.damage)})"
        self._states.P.fill(rows, self._P_unit.standard(P))
        self._states.given.fill(rows, f"IF(AND({self._T.given},{given},{known}),1,0)")

    def _shown(self, formula: object, row: int = 0) -> str:
        return "=" + in_row(str(formula), self._rows[row])

    def show(self, *, named: bool = False) -> None:
        sheet, density, prediction = self._sheet, self._states.density, self._prediction
        sheet.heading("Answer")
        styles = ANSWER_STYLES
        sheet.header(ANSWER_TITLES, styles)
        value, least, most = self._needed
        solubility = sheet.table_row(["Solubility", *map(self._shown, self.solubility), f"={self._unit.label}"], styles)
        sheet.table_row(["CO2 needed", *map(self._shown, (value, most, least)), "kg per kg, at saturation"], styles)
        rho = self._shown(f"IF({density.rho}>0,{density.rho},{say(NO_RESULT)})")
        phase = self._shown(f'"kg/m³"&IF({density.rho}>0,", "&{density.phase},"")')
        _, rho_cell, *_ = sheet.table_row(
            ["CO2 density", rho, None, None, phase], [styles[0], "right 1dp", *styles[2:]]
        )
        if named:
            for name, cell in zip(("y", "low", "high", "rho"), (*solubility[1:4], rho_cell), strict=True):
                sheet.name_range(f"xlsolub_{name}", Formula(cell))
        remarks = [
            (said(sheet.damage), SEE_TOP),
            (f"NOT({self._T.given})", "Type the temperature as a plain number, with no unit."),
            (f"NOT({self._P.given})", "Type the pressure as a plain number, with no unit."),
            (said(density.fault), f"«{density.fault}»"),
            (prediction.unavailable, SEE_TOP),
            *prediction.outside,
            (said(self.refusal), "The fit gives a fraction above 1 here."),
            (prediction.needs_mw, "That unit needs the solute's molar mass, Mw. Type it above your points."),
            *prediction.cautions,
            (f"{prediction.half}>{LN_ROUGH}", ROUGH),
        ]
        sheet.remark(self._shown(first_fault(remarks)))

    def tabulate(self, lowest: str, highest: str) -> None:
        """Between two pressures in bar, unless others are typed."""
        sheet, steps, unit, rows = self._sheet, self._steps, self._P_unit, self._rows[1:]
        sheet.heading("Other pressures, at that temperature")
        note = "=" + say(f"«{unit.label}». Optional: if empty, the table spans the data.")
        typed = [Typed(steps, f"Table {label.lower()}", sheet.input(label, None, note)) for label in ("From", "To")]
        first, last = (
            steps.step("  in the table", f"IF({end.given},{end.value},{unit.shown(default)})")
            for end, default in zip(typed, (lowest, highest), strict=True)
        )
        table = self.refusal.table
        exact = table.column("P, evenly spaced", rows, f"{first}+({last}-{first})*(#-{rows.start + 1})/{len(rows) - 1}")
        self.P = table.column("P, to three figures", rows, f"ROUND({exact},2-INT(LOG10(MAX(ABS({exact}),1))))")
        mistyped = f"OR({typed[0].mistyped},{typed[1].mistyped})"
        self._set_pressure(rows, self.P, f"NOT(OR({mistyped},{self._prediction.unavailable}))")
        styles = ["right general", "right 1dp", "right label figures", *["right figures"] * 3, "indent note"]
        pressure, solubility = say(f"P («{unit.label}»)"), say(f"Solubility«CHAR(10)»(«{self._unit.label}»)")
        titles = [f"={pressure}", "CO2 density\n(kg/m³)", f"={solubility}", "95% low", "95% high",
                  "CO2 needed\n(kg per kg)", "Note"]  # fmt: skip
        sheet.header(titles, styles, lines=2)
        rho, (value, *ends) = self._states.density.rho, self.solubility
        notes = [
            (said(self.refusal), BLANK),
            *((test, "extrapolated") for test, _ in self._prediction.cautions),
            (f"{self._prediction.half}>{LN_ROUGH}", "rough"),
        ]
        columns = [
            f"IF({self._states.given}=1,{self.P},{NOTHING})",
            f"IF({rho}>0,{rho},{NOTHING})",
            value,
            *(f"IF({said(self.refusal)},{NOTHING},{one})" for one in (*ends, self._needed[0])),
            first_fault(notes),
        ]
        for row in range(1, len(self._rows)):
            sheet.table_row([self._shown(column, row) for column in columns], styles)
        sheet.remark(
            "=" + first_fault([(mistyped, "From and To must be plain numbers.")]),
            1,
        )

    def marker(self) -> tuple[str, str, str, str]:
        """The typed state for a chart: x, and the value, low and high, which are text where there is none."""
        value, low, high = (column.at(self._rows[0]) for column in self.solubility)
        return self._P.value, value, low, high
