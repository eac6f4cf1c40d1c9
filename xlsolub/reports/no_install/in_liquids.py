"""Jouyban-Acree with van't Hoff for two solvents: the sheets Liquid data and Liquid answers, and their working."""

from xlsolub.models.catalogue import MODELS
from xlsolub.reading.example import liquid_example, marked
from xlsolub.reading.sources.spreadsheets import TABLE_NAME
from xlsolub.reports.no_install.formulas import NOTHING, first_fault, said, say, tidy
from xlsolub.reports.no_install.pages import StateTable, Steps, after, in_row
from xlsolub.reports.no_install.sheets import plotting
from xlsolub.reports.no_install.sheets.answers import ANSWER_STYLES, ANSWER_TITLES, LN_ROUGH, NO_RESULT, OUTSIDE, ROUGH
from xlsolub.reports.no_install.sheets.pasting import PasteSheet, Shown
from xlsolub.reports.no_install.sheets.user_sheet import SEE_TOP, UserSheet
from xlsolub.reports.no_install.terms import linear_form
from xlsolub.reports.no_install.working.checking import IF_SO, PastedRows, Typed, solubility_faults
from xlsolub.reports.no_install.working.isotherm_offsets import IN_LIQUIDS
from xlsolub.reports.no_install.working.isotherms import Isotherms, RangeCells
from xlsolub.reports.no_install.working.regression import LARGEST_LN, Basis, Regression, Step
from xlsolub.reports.no_install.working.statistics import StatisticsFormulas
from xlsolub.reports.no_install.working.units import UnitLists

POINTS = range(150)
ASKED = after(POINTS, 1)
CURVES = after(ASKED, plotting.CURVE_ROWS)
SECTIONS = {"Point": POINTS, "Question": ASKED, "Curve": CURVES}
_FORM = linear_form(MODELS["jouyban_acree_vant_hoff"])
_SLOPES, _OPTIONAL = ("B1", "B2"), ("J1", "J2")  # constants that one isotherm, or few mixtures, can do without
_LIQUID_T, _USUAL_T = (150, 650), (240, 420)  # K
_FAR = 0.225  # from the nearest measured fraction


class InLiquids:
    def __init__(self, sheet: PasteSheet, steps: Steps, lists: UnitLists, table: StateTable) -> None:
        """Read and check the points."""
        self._sheet, self._steps, self._table = sheet, steps, table
        example = liquid_example()
        values = marked(example.solubility).tolist()
        points = list(zip(example.columns["T"].tolist(), example.columns["f1"].tolist(), values, strict=True))
        sheet.lay_area(steps, f"{TABLE_NAME}_liquid", (lists.T, lists.f1, lists.x), points)
        columns = {"T": lists.T, "f1": lists.f1, "the solubility": lists.x}
        self._pasted = pasted = PastedRows(sheet, steps, table, columns, values)
        (T, f1, x), (T_unit, f1_unit, unit) = pasted.values, pasted.units
        self._T = table.column("T (K)", POINTS, T_unit.standard(T))
        self._f1 = table.column("f1", POINTS, f1_unit.standard(f1))
        self._every_T, self._every_f1 = pasted.spread("Every T", self._T), pasted.spread("Every f1", self._f1)
        kelvin, beyond = f"T is «{tidy(self._T)}» K", f"OR({self._T}<{{}},{self._T}>{{}})"
        self._no_fraction = f"OR({self._f1}<0,{self._f1}>1)", "f1 is outside 0 to 100%. Is it in per cent?"
        impossible = [
            (beyond.format(*_LIQUID_T), f"{kelvin}, where no solvent is liquid. Is the unit right?"),
            self._no_fraction,
            *solubility_faults(x, unit),
        ]
        all_small = f"AND({f1_unit.factor}<1,MAX({self._every_f1})<={f1_unit.factor})"
        unlikely = [
            (beyond.format(*_USUAL_T), f"{kelvin}. Is the unit right?{IF_SO}"),
            (all_small, f"no f1 is above 1%. Are they fractions?{IF_SO}"),
        ]
        pasted.check(impossible, unlikely)

    def _basis(self) -> tuple[Basis, list[Step]]:
        """A term is kept if the nominal temperatures determine it; an optional one, if a degree of freedom is left."""
        table, live, isotherms = self._table, self._pasted.live, self._isotherms
        names = {"f1": self._f1, "f2": table.column("f2", table.rows, f"1-{self._f1}")}
        nodes, allowed = [term.node for term in _FORM.terms], []
        tests = Basis(table, POINTS, POINTS, live, names | {"T": isotherms.nominal_T}).steps(nodes)
        for n, term in enumerate(_FORM.terms):
            with_dof = f"IF({isotherms.states}>{'+'.join(step.kept for step in tests[: n + 1])},{tests[n].kept},0)"
            allowed.append(with_dof if term.constant in _OPTIONAL else tests[n].kept)
        modelled = table.column("T, as the model sees it", table.rows, isotherms.as_modelled(self._T))
        basis = Basis(table, POINTS, table.rows, live, names | {"T": modelled})
        return basis, basis.steps(nodes, allowed)

    def fit(self) -> None:
        steps, table, pasted, T, f1 = self._steps, self._table, self._pasted, self._T, self._f1
        steps.heading("The fit in liquids")
        self._isotherms = isotherms = Isotherms(steps, pasted, T, self._every_T, f1)
        self._T_span = T_span = RangeCells(steps, "T", self._every_T, pasted.units[0])
        self._f1_span = f1_span = RangeCells(steps, "f1", self._every_f1, pasted.units[1])
        self._outside = [T_span.outside(T), self._no_fraction, f1_span.outside(f1)]
        basis, columns = self._basis()
        # In the unit that was pasted, less any power of ten.
        self._size = steps.step("Size of the unit", f"IF({pasted.units[2].is_fraction}=1,{pasted.units[2].factor},1)")
        self._x = table.column("x", POINTS, f"{pasted.values[2]}*{self._size}")
        regression = Regression(basis, self._x, pasted.count)
        (self._fitted,) = (fitted,) = regression.fit([_FORM], [columns])
        self._kept = kept = {term.constant: step.kept for term, step in zip(_FORM.terms, fitted.steps, strict=True)}
        dof = steps.step("Degrees of freedom", f"{isotherms.states}-{fitted.rank}")
        leverage = table.column("Leverage", table.rows, fitted.leverage)
        scale = f"TINV(0.05,{dof})*SQRT({fitted.squares}/{isotherms.replicates}/{dof})"
        t_times_s = steps.step("Student's t times s", f"IF({dof}>0,{scale},0)")
        self._half = table.column("95% half-width", ASKED, f"{t_times_s}*SQRT(1+{leverage}*{isotherms.replicates})")
        statistics = StatisticsFormulas(steps, pasted, regression.ln_measured, fitted.ln_y, leverage)
        needed = "*".join(cell for name, cell in kept.items() if name not in (*_SLOPES, *_OPTIONAL))
        slopes = "*".join(kept[name] for name in _SLOPES)
        unfit = [
            (f"{needed}=0", "The equation needs three different values of f1 at least."),
            (f"AND({isotherms.count}>1,{slopes}=0)", "The equation needs two values of f1 at a second temperature."),
            (f"{dof}<1", f"«{isotherms.states}» different states are too few for «{fitted.rank}» constants."),
        ]
        B1, B2 = (fitted.constants[name] for name in _SLOPES)
        at_one_T = f"{fitted.ln_y}-({f1}*{B1}+(1-{f1})*{B2})*(1/{T}-1/{T_span.low})"
        outliers = statistics.outliers(isotherms, at_one_T, IN_LIQUIDS)
        pasted.conclude(unfit, outliers, statistics.poor, f"{isotherms.words}, «{T_span.words}», f1 «{f1_span.words}».")
        self._sheet.show(
            pasted.status, [Shown("Deviation\nof fit (%)", statistics.deviations(), "right 1dp")], pasted.remark
        )

    def answer(self, sheet: UserSheet) -> None:
        steps, pasted = self._steps, self._pasted
        T_unit, f1_unit, unit = pasted.units
        sheet.title(pasted.titled("Solubility in two solvents"))
        sheet.show_status(pasted.status)
        sheet.heading("Conditions")
        steps.heading(f"The sheet {sheet.name}")
        T = Typed(steps, "T asked", sheet.input("Temperature", self._T_span.middle, f"={T_unit.label}"))
        note = "=" + say(f"«{f1_unit.label}», on a solute-free basis")
        f1 = Typed(steps, "f1 asked", sheet.input("Solvent 1, f1", self._f1_span.middle, note))
        self._T.fill(ASKED, T_unit.standard(T.value))
        self._f1.fill(ASKED, f1_unit.standard(f1.value))
        values = self._show_answer(sheet, f"AND({T.given},{f1.given},NOT({said(sheet.damage)}))")
        self._show_constants(sheet)
        lines = plotting.IsothermChart(steps, pasted, self._isotherms, T_unit, self._f1, str(pasted.values[2]))
        self._f1.fill(CURVES, lines.lay_curves(CURVES, pasted.live, self._T))
        caption = f"Solubility («{unit.label}») against the fraction of solvent 1"
        chart = plotting.new_chart(sheet, plotting.TITLE, 0, 1)
        asked = [self._f1.at(ASKED.start), *values]
        lines.draw(chart, f"{pasted.live}*{pasted.fitted}=1", self._as_pasted(self._fitted.ln_y), asked, caption)
        plotting.place(chart, sheet, steps, "0,1", "Fraction of solvent 1, f1", f"Solubility («{unit.label}»)")

    def _as_pasted(self, ln_x: object) -> str:
        return f"EXP(MIN({ln_x},{LARGEST_LN}))/{self._size}"

    def _show_answer(self, sheet: UserSheet, typed: str) -> list[str]:
        """Returns the cells of the value, the low and the high."""
        pasted, ln_x, unit = self._pasted, self._fitted.ln_y, self._pasted.units[2]
        beyond = f"OR({','.join(test for test, _ in self._outside)})"
        pasted.live.fill(ASKED, f"IF(AND({typed},NOT({beyond})),{pasted.ready},0)")
        refusals = [(f"OR({pasted.fitted}=0,NOT({typed}))", NO_RESULT), (beyond, OUTSIDE)]
        values = [
            first_fault([*refusals, (f"AND({unit.is_fraction}=1,{ln}>0)", "no limit")], self._as_pasted(ln))
            for ln in (f"{ln_x}", f"{ln_x}-{self._half}", f"{ln_x}+{self._half}")
        ]
        sheet.heading("Answer")
        sheet.header(ANSWER_TITLES, ANSWER_STYLES)
        shown = ["=" + in_row(value, ASKED.start) for value in values]
        cells = sheet.table_row(["Solubility", *shown, f"={unit.label}"], ANSWER_STYLES)
        near = f"SUMPRODUCT({pasted.live.over(POINTS)}*(({self._f1.over(POINTS)}-{self._f1})^2<={_FAR}^2))"
        remarks = [
            (said(sheet.damage), SEE_TOP),
            (f"NOT({typed})", "Type the temperature and f1 as plain numbers, with no unit."),
            (f"{pasted.fitted}=0", SEE_TOP),
            *self._outside,
            (f"{near}=0", "No mixture was measured near this f1, so the interval may be too narrow."),
            (f"{self._half}>{LN_ROUGH}", ROUGH),
        ]
        sheet.remark("=" + in_row(first_fault(remarks), ASKED.start))
        return cells[1:4]

    def _show_constants(self, sheet: UserSheet) -> None:
        fitted, idle, unit = self._fitted, f"{self._pasted.fitted}=0", self._pasted.units[2]
        sheet.heading(_FORM.model.name)
        sheet.paragraph(_FORM.model.equation, "plain")
        basis = f'IF({unit.is_fraction}=0,"in "&{unit.label},IF({unit.by_mass}=1,"a mass fraction","a mole fraction"))'
        sheet.paragraph("=" + say(f"T is in K, f1 and f2 = 1 − f1 are fractions, and x is «{basis}»."))
        styles = ["left label", "right constant", "indent note"]
        sheet.header(["Constant", "Value", "Remark"], styles)
        for name, cell in fitted.constants.items():
            why = "it needs a second isotherm" if name in _SLOPES else "too few mixtures"
            remark = first_fault([(f"AND(NOT({idle}),{self._kept[name]}=0)", f"Set to zero: {why}.")])
            sheet.table_row([name, f"=IF({idle},{NOTHING},{cell})", f"={remark}"], styles)
        sheet.table_row(["AARD (%)", f"=IF({idle},{NOTHING},{fitted.aard})"], [styles[0], "right percent", *styles[2:]])
        sheet.paragraph(f"{_FORM.model.citation}.")
