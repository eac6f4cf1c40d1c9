"""How well a fit meets its points, and which of them are outliers."""

import math

from xlsolub.reports.no_install.formulas import NOTHING, first_fault, said, sizes
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.working.checking import Faults, PastedRows
from xlsolub.reports.no_install.working.isotherm_offsets import offset_isotherm
from xlsolub.reports.no_install.working.isotherms import Isotherms

_ODD_ERRORS, _ODD_RATIO = 5, 2  # an odd point is this many standard errors, and times, from what the others predict
_POOR = 25  # per cent, the typical miss either way
_SURE = 1e-6  # keeps a point that decides its own fit from dividing by zero


class StatisticsFormulas:
    def __init__(
        self, steps: Steps, pasted: PastedRows, ln_measured: StateColumn, ln_y: StateColumn, leverage: StateColumn
    ) -> None:
        table, rows, live, count = pasted.live.table, pasted.rows, pasted.live, pasted.count
        miss = table.column("ln (measured/fitted)", rows, f"IF({live}=1,{ln_measured}-{ln_y},0)")
        own = table.column("The same, cross-validated", rows, f"{miss}/MAX(1-{leverage},{_SURE:G})")
        share = table.column("Its share of the squares", rows, f"{miss}*{own}")
        largest = steps.step("Largest share of the squares", f"MAX({share.over(rows)})")
        dof = steps.step("Degrees of freedom, less one", f"{count}-SUM({leverage.over(rows)})-1")
        others = steps.step("The other points' squares", f"SUMSQ({miss.over(rows)})-{largest}")
        is_odd = (
            f"AND({share}={largest},{dof}>1.5,{largest}*{dof}>{_ODD_ERRORS**2}*{others},"
            f"ABS({own})>{math.log(_ODD_RATIO):.4f})"
        )
        sentence = (
            f'the solubility is «ROUND(EXP(MIN(ABS({own}),20)),1)» times «IF({own}>0,"above","below")» what the other '
            "points predict. It is still in the fit."
        )
        self._odd = odd = table.column("Is it an outlier?", rows, first_fault([(is_odd, sentence)]))
        self._smoothed = table.column(
            "ln measured, or an outlier's prediction", rows, f"{ln_measured}-IF({said(odd)},{own},0)"
        )
        mean = f"SUMPRODUCT({sizes(miss.over(rows))})/MAX({count},1)"
        self.typical = typical = steps.step("Mean deviation (%)", f"ROUND(100*(EXP({mean})-1),1)")
        self.poor: Faults = [
            (f"{typical}>{_POOR}", f"The points deviate from the fit by «{typical}»% on average. Are they all of one "
             "solute, in one unit, with no rows left from an earlier paste?")
        ]  # fmt: skip
        self._steps, self._miss, self._pasted = steps, miss, pasted

    def outliers(self, isotherms: Isotherms, along: str, enthalpy: float) -> StateColumn:
        """A sentence beside one point, or beside a whole isotherm. The arguments are `offset_isotherm`'s."""
        apart = offset_isotherm(self._steps, self._pasted, isotherms, self._smoothed, along, enthalpy)
        return apart.table.column("Outliers", self._pasted.rows, f"IF({said(self._odd)},{self._odd},{apart})")

    def deviations(self) -> StateColumn:
        shown = f"IF({self._pasted.live}*{self._pasted.fitted}=1,100*(EXP(-{self._miss})-1),{NOTHING})"
        return self._miss.table.column("Deviation (%)", self._pasted.rows, shown)
