"""A whole isotherm that lies apart from the others, as after a wrong power of ten.

A fit can absorb such a slip, so the test does not use its residuals. Each isotherm has a level: its mean ln y at a
common density or composition. A level is compared with the line in 1/T through the others. The line's slope is drawn
towards a usual enthalpy of solution, so that a single other isotherm is enough.
"""

import math

from xlsolub.properties import co2
from xlsolub.reports.no_install.formulas import first_fault
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.working.checking import PastedRows
from xlsolub.reports.no_install.working.isotherms import Isotherms

LARGEST_OFFSET = 2.5  # times either way
RIDGE = 0.005  # on the slope in 1000/T: the weight of two isotherms 10 K apart
LEAST_SPREAD = 1e-4  # of the covariate within the isotherms, below which they cannot be compared
IN_CO2, IN_LIQUIDS = 45, 25  # kJ/mol, the usual enthalpies of solution; in CO2 it is at constant density
_TIED = 0.999999  # two isotherms always are


def offset_isotherm(
    steps: Steps, pasted: PastedRows, isotherms: Isotherms, ln_y: StateColumn, along: str, enthalpy: float
) -> StateColumn:
    """A sentence in each row of that isotherm. Along an isotherm, ln y is nearly linear in the formula `along`."""
    table, rows, numbers = ln_y.table, pasted.rows, isotherms.number.over(pasted.rows)

    def column(header: str, formula: str) -> StateColumn:
        return table.column(f"Isotherms: {header}", rows, f"IF({pasted.live}=1,{formula},0)")

    def total(*columns: StateColumn) -> str:
        return f"SUMPRODUCT({','.join(one.over(rows) for one in columns)})"

    weight = column("1/points", f"1/COUNTIF({numbers},{isotherms.number})")

    def own_mean(values: StateColumn) -> str:
        return f"SUMIF({numbers},{isotherms.number},{values.over(rows)})*{weight}"

    def centred(name: str, formula: str) -> StateColumn:
        values = column(name, formula)
        mean = steps.step(f"Isotherms: mean {name}", f"{total(weight, values)}/MAX({isotherms.count},1)")
        return column(f"{name}, less the mean", f"{values}-{mean}")

    x = column("covariate", along)
    dx = column("covariate, less its isotherm's mean", f"{x}-{own_mean(x)}")
    spread = steps.step("Isotherms: spread of the covariate", total(dx, dx))
    common = steps.step("Isotherms: common slope", f"{total(dx, ln_y)}/MAX({spread},{LEAST_SPREAD})")
    u = centred("1000/T", f"1000/{isotherms.nominal_T}")
    level = centred("level", f"{own_mean(ln_y)}-{common}*({x}-{dx})+{enthalpy / co2.R:.6f}*{u}")
    squares = steps.step("Isotherms: squares of 1000/T", f"{total(weight, u, u)}+{RIDGE}")
    slope = steps.step("Isotherms: slope in 1000/T", f"{total(weight, u, level)}/{squares}")
    residual = column("residual", f"{level}-{slope}*{u}")
    compared = f"AND({isotherms.count}>1,{spread}>{LEAST_SPREAD})"
    offset = column("offset from the others", f"IF({compared},{residual}/(1-1/{isotherms.count}-{u}^2/{squares}),0)")
    share = column("share of the squares", f"{residual}*{offset}")
    furthest = steps.step("Isotherms: largest offset", f"MAX(MAX({offset.over(rows)}),-MIN({offset.over(rows)}))")
    largest = steps.step("Isotherms: largest share", f"MAX({share.over(rows)})")
    is_apart = f"AND({furthest}>{math.log(LARGEST_OFFSET):.6f},{share}>{_TIED}*{largest})"
    sentence = (
        f'this whole isotherm is «ROUND(EXP(MIN(ABS({offset}),20)),1)» times too «IF({offset}>0,"high","low")» for the '
        "rest. Check each isotherm's power of ten."
    )
    return table.column("Is its isotherm apart?", rows, first_fault([(is_apart, sentence)]))
