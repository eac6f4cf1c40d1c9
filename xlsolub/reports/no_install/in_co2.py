"""Fitting and predicting in CO2: the sheets CO2 data, CO2 answers and CO2 models, and their working."""

from xlsolub.properties import co2
from xlsolub.reading.example import DYE_MW, co2_example, marked
from xlsolub.reading.sources.spreadsheets import MW_NAME, TABLE_NAME
from xlsolub.reports.no_install.formulas import NOTHING, said, tidy
from xlsolub.reports.no_install.pages import StateTable, Steps, after
from xlsolub.reports.no_install.sheets import answers, plotting, ranking
from xlsolub.reports.no_install.sheets.answers import Answers, Prediction, States
from xlsolub.reports.no_install.sheets.pasting import PasteSheet, Shown
from xlsolub.reports.no_install.sheets.user_sheet import UserSheet
from xlsolub.reports.no_install.working.blending import BlendFormulas
from xlsolub.reports.no_install.working.checking import IF_SO, Faults, PastedRows, Typed, solubility_faults
from xlsolub.reports.no_install.working.isotherm_offsets import IN_CO2
from xlsolub.reports.no_install.working.isotherms import Isotherms, RangeCells
from xlsolub.reports.no_install.working.regression import Basis
from xlsolub.reports.no_install.working.statistics import StatisticsFormulas
from xlsolub.reports.no_install.working.units import Unit, UnitLists

POINTS = range(100)
ASKED = after(POINTS, answers.ROWS)
CURVES = after(ASKED, plotting.CURVE_ROWS)
SECTIONS = {"Point": POINTS, "Question": ASKED, "Curve": CURVES}
_AS_PASTED = "as in the data"
_MOLAR_MASSES = 16, 100_000  # g/mol
# A study of solubility in CO2 is seldom beyond these.
_USUAL_T, _USUAL_MEDIAN_P, _USUAL_Y = (290, 420), (50, 700), 0.3
_STRAY_T, _STRAY_P = 200, 5  # one row's distance from the median, in K and as a ratio


class InCO2:
    def __init__(self, sheet: PasteSheet, steps: Steps, lists: UnitLists, states: States) -> None:
        """Read and check the points."""
        self._sheet, self._steps, self._lists, self._states = sheet, steps, lists, states
        example, table, rho = co2_example(), states.T.table, states.density.rho
        values = marked(example.solubility).tolist()
        note = "g/mol. Optional. It converts between moles and mass, and gives the CO2 needed."
        typed_mw = sheet.input("Molar mass, Mw", None, note, name=MW_NAME)
        points = list(zip(example.columns["T"].tolist(), example.columns["P"].tolist(), values, strict=True))
        sheet.lay_area(steps, TABLE_NAME, (lists.T, lists.P, lists.y), points)
        self._pasted = pasted = PastedRows(
            sheet, steps, table, {"T": lists.T, "P": lists.P, "the solubility": lists.y}, values
        )
        (T, P, solubility), (T_unit, P_unit, unit) = pasted.values, pasted.units
        states.given.fill(POINTS, pasted.whole)
        states.T.fill(POINTS, T_unit.standard(T))
        states.P.fill(POINTS, P_unit.standard(P))
        Mw = Typed(steps, "Mw", typed_mw)
        sound = f"AND({Mw.value}>={_MOLAR_MASSES[0]},{Mw.value}<={_MOLAR_MASSES[1]})"
        # The example's molar mass goes with its points, so that it cannot be left behind.
        known = steps.step("Mw, if known", f"IF({sound},{Mw.value},IF({pasted.examples}>0,{DYE_MW},0))")
        self._lacks_mw = f"{known}=0"
        self._Mw = steps.step("Mw, or CO2's, which makes y a mass fraction", f"IF({known}>0,{known},{co2.MW})")
        possible = f"AND({rho}>0,{solubility}>0,{unit.is_fraction}*{solubility}*{unit.factor}<1)"
        self._y = table.column("y", POINTS, f"IF({possible},{unit.mole_fraction(solubility, self._Mw, rho)},0)")
        self._every_T, self._every_P = pasted.spread("Every T", states.T), pasted.spread("Every P", states.P)
        impossible = [(said(states.density.fault), f"«{states.density.fault}»"), *solubility_faults(solubility, unit),
                      (f"{self._y}>=1", "the solubility is impossibly large.")]  # fmt: skip
        bad_mw = (
            f'AND({Mw.cell_type}<>"empty",NOT({sound}))',
            f"Mw must be a plain number in g/mol, {_MOLAR_MASSES[0]} or more.",
        )
        pasted.check(impossible, self._unlikely(), [bad_mw])

    def _unlikely(self) -> Faults:
        steps, T, P = self._steps, self._states.T, self._states.P
        middle_T, middle_P = (
            steps.step(f"Median {name}", f"IFERROR(MEDIAN({values}),0)")
            for name, values in (("T", self._every_T), ("P", self._every_P))
        )
        coldest, hottest = (steps.step(f"{end} of T", f"{end}({self._every_T})") for end in ("MIN", "MAX"))
        highest = steps.step("MAX of P", f"MAX({self._every_P})")
        kelvin, bar = f"T is «{tidy(T)}» K", f"P is «{tidy(P)}» bar"
        warnings = [
            (f"{coldest}>{_USUAL_T[1]}", f"{kelvin}, and all the points are as hot. Were they in K?"),
            (f"{hottest}<{_USUAL_T[0]}", f"{kelvin}, and all the points are as cold. Were they in °C?"),
            (f"{T}>{middle_T}+{_STRAY_T}", f"{kelvin}, far above the others. Is it in their unit?"),
            (
                f"OR({highest}<{co2.PC},{middle_P}<{_USUAL_MEDIAN_P[0]})",
                f"{bar}, and most pressures are as low. Were they in MPa?",
            ),
            (f"{middle_P}>{_USUAL_MEDIAN_P[1]}", f"{bar}, and most pressures are as high. Is the unit right?"),
            (
                f"OR({P}*{_STRAY_P}<{middle_P},{P}>{_STRAY_P}*{middle_P})",
                f"{bar}, far from the others. Is it in their unit?",
            ),
            (
                f"{self._y}>{_USUAL_Y}",
                f"the solute is «ROUND(100*{self._y},0)»% of the fluid. Is a power of ten missing?",
            ),
        ]
        return [(test, sentence + IF_SO) for test, sentence in warnings]

    def fit(self, regression: StateTable, nominal: StateTable) -> None:
        steps, pasted, states, rho = self._steps, self._pasted, self._states, self._states.density.rho
        steps.heading("The fit in CO2")
        self._isotherms = isotherms = Isotherms(steps, pasted, states.T, self._every_T, states.P)
        self._T_span = T_span = RangeCells(steps, "T", self._every_T, pasted.units[0])
        self._P_span = P_span = RangeCells(steps, "P", self._every_P, pasted.units[1])
        rho_span = RangeCells(steps, "rho", pasted.spread("Every density", rho))
        self._outside = [T_span.outside(states.T), P_span.outside(states.P), rho_span.outside(rho)]
        beyond = ",".join(test for test, _ in self._outside)
        pasted.live.fill(ASKED, f"IF(OR({rho}=0,{beyond}),0,{pasted.ready})")
        pasted.live.fill(CURVES, f"IF({rho}=0,0,{pasted.ready})")
        names = {"P": states.P, "rho": rho, "Mw": self._Mw}
        modelled = regression.column("T, as the models see it", regression.rows, isotherms.as_modelled(states.T))
        self._blend = blend = BlendFormulas(
            steps,
            Basis(regression, POINTS, regression.rows, pasted.live, names | {"T": modelled}),
            Basis(nominal, POINTS, POINTS, pasted.live, names | {"T": isotherms.nominal_T}),
            self._y,
            pasted.count,
            isotherms,
        )
        statistics = StatisticsFormulas(steps, pasted, blend.ln_measured, blend.ln_y, blend.leverage)
        few = (f"{blend.size}=0", f"«{isotherms.states}» different states are too few. The fit needs 4 on one "
               "isotherm, or 5 on several. The add-in predicts from a single point.")  # fmt: skip
        summary = f"{isotherms.words}, «{T_span.words}», «{P_span.words}»."
        pasted.conclude([few], statistics.outliers(isotherms, f"LN({rho})", IN_CO2), statistics.poor, summary)
        densities = states.T.table.column("Density shown", POINTS, f"IF({pasted.live}=1,{rho},{NOTHING})")
        beside = [
            Shown("CO2 density (kg/m³)", densities, "right 1dp"),
            Shown("Deviation\nof fit (%)", statistics.deviations(), "right 1dp"),
        ]
        self._sheet.show(pasted.status, beside, pasted.remark)

    def answer(self, sheet: UserSheet, models: UserSheet) -> None:
        steps, pasted, states, blend = self._steps, self._pasted, self._states, self._blend
        T_unit, P_unit, pasted_unit = pasted.units
        sheet.title(pasted.titled("Solubility in CO2"))
        sheet.show_status(pasted.status)
        sheet.heading("Conditions")
        steps.heading(f"The sheet {sheet.name}")
        choices = [_AS_PASTED, *self._lists.y.plain_names]
        chosen = sheet.input("Answer in", _AS_PASTED, "Pick a unit of solubility.", choices)
        picked = steps.step("Unit picked", self._lists.y.number_of(chosen))
        unit = self._lists.y.numbered(f"IF({picked}>0,{picked},{pasted_unit.number})")
        prediction = Prediction(
            blend.ln_y,
            blend.half,
            unavailable=f"{pasted.fitted}=0",
            outside=self._outside,
            cautions=[],
            Mw=self._Mw,
            needs_mw=f"AND({self._lacks_mw},{unit.by_mass}<>{pasted_unit.by_mass})",
            weighable=f"OR(NOT({self._lacks_mw}),{pasted_unit.by_mass}=1)",
        )
        asked = Answers(sheet, steps, states, ASKED, (T_unit, P_unit, unit), prediction)
        asked.ask(self._T_span.middle, self._P_span.middle, named=True)
        asked.show(named=True)
        asked.tabulate(self._P_span.low, self._P_span.high)
        sheet.paragraph(
            "The value is a weighted mean (the blend) of the correlations that your data determine. "
            "Low and high are its 95% prediction interval."
        )
        drawn = self._lists.y.numbered(f"IF({prediction.needs_mw},{pasted_unit.number},{unit.number})")
        rho = states.density.rho
        lines = plotting.IsothermChart(
            steps, pasted, self._isotherms, T_unit, pasted.values[1], drawn.solubility(self._y, self._Mw, rho)
        )
        states.P.fill(CURVES, P_unit.standard(lines.lay_curves(CURVES, states.given, states.T, crowding=1.5)))
        caption = f"Solubility («{drawn.label}») against pressure («{P_unit.label}»)"
        chart = plotting.new_chart(sheet, plotting.TITLE)
        has_value = f"AND({pasted.live}*{pasted.fitted}=1,{blend.ln_y}<0)"
        lines.draw(chart, has_value, drawn.solubility(f"EXP({blend.ln_y})", self._Mw, rho), asked.marker(), caption)
        plotting.place(chart, sheet, steps, lines.x, f"Pressure («{P_unit.label}»)", f"Solubility («{drawn.label}»)")

        self._rank(models, asked.solubility[0].at(ASKED.start), unit)

    def _rank(self, sheet: UserSheet, answer: str, unit: Unit) -> None:
        pasted, rho = self._pasted, self._states.density.rho.at(ASKED.start)
        sheet.title(pasted.titled("Density correlations"))
        sheet.show_status(pasted.status)
        by_mass = f"{pasted.units[2].by_mass}=1"
        y = f'IF(AND({self._lacks_mw},{by_mass}),"MASS fraction, as there is no Mw","mole fraction")'
        ranking.Ranking(
            self._blend,
            ASKED,
            answer,
            lambda y: unit.solubility(y, self._Mw, rho),
            ready=f"{pasted.fitted}=1",
            one_isotherm=f"{self._isotherms.count}=1",
            withholds_mass=f"AND({self._lacks_mw},NOT({by_mass}))",
        ).show(sheet, self._steps, unit.label, f"T is in K, P in bar, rho in kg/m³ and c in g/L; y is a «{y}».")
