"""The points' isotherms and distinct states, and the range in which questions are answered."""

from xlsolub.dataset import ISOTHERM_GAP, WIDEST_ISOTHERM
from xlsolub.media.variables import VARIABLES
from xlsolub.reports.no_install.formulas import NOTHING, tidy
from xlsolub.reports.no_install.pages import StateColumn, Steps
from xlsolub.reports.no_install.working.checking import PastedRows
from xlsolub.reports.no_install.working.units import Unit

_SAME_STATE = 0.005  # the relative difference in pressure or in a fraction


class RangeCells:
    """The measured range of one of `VARIABLES`."""

    def __init__(self, steps: Steps, name: str, values: str, unit: Unit | None = None) -> None:
        self._variable = variable = VARIABLES[name]
        self.symbol = variable.symbol
        self.low = steps.step(f"Lowest {variable.symbol}", f"MIN({values})")
        self.high = steps.step(f"Highest {variable.symbol}", f"MAX({values})")
        low, high = (tidy(unit.shown(end)) if unit else f"ROUND({end},0)" for end in (self.low, self.high))
        label = unit.label if unit else f'"{variable.unit}"'
        self.middle = "=" + tidy(f"({low}+{high})/2")  # for an input to start at, in the points' own unit
        self.words = steps.step("  in words", f'{low}&IF({high}={low},""," to "&{high})&" "&{label}')

    def outside(self, value: object) -> tuple[str, str]:
        """The test, and the sentence."""
        variable = self._variable
        least = f"{self.low}*{1 - variable.relative_margin:g}-{variable.margin:g}"
        most = f"{self.high}*{1 + variable.relative_margin:g}+{variable.margin:g}"
        return (
            f"OR({value}<{least},{value}>{most})",
            f"{variable.symbol} is outside the data, which cover «{self.words}».",
        )


class Isotherms:
    """As `dataset.isotherm_labels` finds them. `number` counts from 1, and is 0 in a row that is not fitted."""

    def __init__(self, steps: Steps, pasted: PastedRows, T: StateColumn, every_T: str, along: StateColumn) -> None:
        table, rows, live = T.table, pasted.rows, pasted.live
        ordered = table.column("T, in order", rows, f"IF(#<={pasted.count},SMALL({every_T},#),{NOTHING})")
        before, past = ordered.shifted(-1), f"#>{pasted.count}"
        leaps = table.column(
            "T, if after a gap", rows, f"IF({past},0,IF({ordered}-{before}>{ISOTHERM_GAP:g},{ordered},0))"
        )
        start = table.column(
            "First T of its run", rows, f"MAX({leaps.fill(rows[:1], f'IF({past},0,{ordered})').so_far()})"
        )
        piece, last_piece = (f"INT(({one}-{start})/{WIDEST_ISOTHERM:g})" for one in (ordered, before))
        begins = table.column("Begins an isotherm", rows, f"IF({past},0,IF({piece}<>{last_piece},1,0))")
        numbers = table.column("Its isotherm", rows, f"SUM({begins.fill(rows[:1], 1).so_far()})")
        found = f"INDEX({numbers.over(rows)},MATCH({T},{ordered.over(rows)},0))"
        self.number = number = table.column("Isotherm", rows, f"IF({live}=1,{found},0)")
        self._numbers, self._T = number.over(rows), T.over(rows)
        self.count = steps.step("Isotherms", f"MAX({self._numbers})")
        self.nominal_T = table.column("Its mean T", rows, f"IF({live}=1,{self.mean_T(number)},0)")
        place = table.column("Number", rows, "#")
        close = f"({along.over(rows)}-{along})^2<=({_SAME_STATE}*{along})^2"
        twins = f"({self._numbers}={number})*({close})*({place.over(rows)}<{place})"
        is_new = table.column("Is a new state", rows, f"IF({live}=1,IF(SUMPRODUCT({twins})=0,1,0),0)")
        self.states = steps.step("Distinct states", f"SUM({is_new.over(rows)})")
        self.replicates = steps.step("Points for each state", f"IF({self.states}>0,{pasted.count}/{self.states},1)")
        self._only_T = steps.step("Mean T of the first isotherm", f"IF({self.count}>0,{self.mean_T(1)},0)")
        self.words = f'«{pasted.count}» points on «{self.count}» «IF({self.count}=1,"isotherm","isotherms")»'

    def mean_T(self, number: object) -> str:
        return f"SUMIF({self._numbers},{number},{self._T})/COUNTIF({self._numbers},{number})"

    def as_modelled(self, T: StateColumn) -> str:
        """One isotherm says nothing of T, so there the models see only its own."""
        return f"IF({self.count}=1,{self._only_T},{T})"
