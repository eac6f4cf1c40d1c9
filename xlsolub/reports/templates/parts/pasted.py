"""Pasted points as the arguments of cell functions, and the status line that says how far to trust the results."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname

from xlsolub.reports.templates.parts.tables import RUN_ON, FunctionResult
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, join, native, or_else, solub, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.steps import StepSheet

OWN = "Your points"  # only a status that begins so is green
MOST_FINDINGS = 30
NOT_USED = "Not used"  # a status that begins so is neither good nor bad
_CAUTION = "CAUTION: read the warnings on the sheet {}. "
_ONLY_IN_CO2 = "CO2 density"  # a row of SOLUB_CHECK
_ELSEWHERE = {
    True: "No results: these points were read as solubilities in liquid solvents, and this workbook is for CO2. Open "
    "start_liquids.xlsx (New from template, on the Solubility tab). Points in CO2 need a column of pressures.",
    False: "No results: these points are in CO2, and this workbook is for liquid solvents. Open start_here.xlsx (New "
    "from template, on the Solubility tab).",
}
_IF_ELSEWHERE = {True: " For liquid solvents, open start_liquids.xlsx.", False: " For CO2, open start_here.xlsx."}


class Case(NamedTuple):
    test: Expr
    short: str
    sentence: Operand


@dataclass(frozen=True)
class DataArguments:
    working: StepSheet
    data: Expr
    solute: Operand
    fitting: Expr  # the options of a fit
    options: Expr  # and with them, the units of the answers
    ready: Expr  # no table is asked for unless this holds
    library: tuple[Expr, Expr] | None = None  # whether a name stands for the points, and the name

    def table(
        self, name: str, size: tuple[int, int], *arguments: Operand, only_if: Expr | None = None
    ) -> FunctionResult:
        """SOLUB_<NAME>(data, *arguments), in so many rows and columns."""
        rows, columns = size[0], max(size[1], RUN_ON + 1)
        call = solub("TABLE", self.data, name, rows + 1, columns, *arguments)
        if self.library:
            call = when(self.library[0], solub("TABLE", self.library[1], name, rows + 1, columns, *arguments), call)
        asked = when(self.ready if only_if is None else only_if, call, "")
        return FunctionResult(self.working, f"SOLUB_{name}", asked, rows, columns)

    def call(self, name: str, size: tuple[int, int], *between: Operand, only_if: Expr | None = None) -> FunctionResult:
        """SOLUB_<NAME>(data, *between, solute, options)."""
        return self.table(name, size, *between, self.solute, self.options, only_if=only_if)


class Pasted:
    def __init__(
        self,
        template: Template,
        source: DataArguments,
        sheet: str,
        problems: list[Case],
        aside: Operand,
        probe: FunctionResult | None,
        in_co2: bool | None = None,
    ) -> None:
        """With `in_co2`, points in the other medium give no results, and the status names the workbook for them."""
        self._working = working = template.working
        self._checks_sheet = template.checks_sheet
        self.checks = checks = probe or source.call("CHECK", (MOST_FINDINGS, RUN_ON + 1))
        usable, self.elsewhere = checks.ok, Case(as_expr(False), "", "")
        if in_co2 is not None:
            other = native("AND", checks.ok, (checks.row_of(_ONLY_IN_CO2) > 0).equals(not in_co2))
            self.elsewhere = Case(working.step("In the other medium?", other), "not readable", _ELSEWHERE[in_co2])
            usable = working.step("Usable?", native("AND", checks.ok, self.elsewhere.test.equals(False)))
        self.ready = (
            usable if source.library is None else working.step("Ready?", native("OR", usable, source.library[0]))
        )
        self.source = replace(source, ready=self.ready)
        self.table, self.call = self.source.table, self.source.call
        self.solute, self.fitting, self.options = source.solute, source.fitting, source.options
        prompt = f"No results yet: paste your points, with their header, on the sheet {quote_sheetname(sheet)}."
        unread = join("No results. ", checks.reason)
        if in_co2 is not None:
            unread = when(self.elsewhere.test, self.elsewhere.sentence, join(unread, _IF_ELSEWHERE[in_co2]))
        self.why_not = working.step("Why no results", when(source.ready, unread, prompt))
        self._unread = Case(self.ready.equals(False), "not readable", self.why_not)
        self._cases = [
            Case(source.ready.equals(False), "no points yet", self.why_not),
            self._unread,
            *problems,
        ]
        short: Operand = OWN.lower()
        for case in reversed(self._cases):
            short = when(case.test, case.short, short)
        self.short = working.step("In short", short)
        self._aside = aside
        self._probed = probe is not None
        self._watched: list[tuple[FunctionResult, str, Collection[str]]] = []
        self._lines: list[tuple[Sheet, int, Case | None]] = []
        template.last_steps.append(self._write_status)

    def watch(self, fit: FunctionResult, sheet: str, only_on: Collection[str] = ()) -> None:
        """While this table has a warning, status lines point to that sheet: all, or those of the sheets that use it."""
        self._watched.append((fit, sheet, only_on))

    def first(self, case: Case) -> None:
        """A status that comes before all others."""
        self._cases.insert(0, case)

    def needs(self, result: FunctionResult) -> None:
        """Without this table there are no results, and the status gives its reason."""
        test, sentence = result.missing
        self._cases.insert(self._cases.index(self._unread) + 1, Case(test, "", sentence))

    def show_status(self, sheet: Sheet, unless: tuple[Expr, Operand] | None = None) -> None:
        """A row for the status, or for another sentence when there are results and a test holds."""
        self._lines.append((sheet, sheet.row, unless and Case(unless[0], "", unless[1])))
        sheet.skip()

    def _caution(self, sheet: str) -> Operand:
        caution: Operand = ""
        if not self._probed:
            caution = when(self.checks.has_warning, _CAUTION.format(self._checks_sheet), "")
        # A fit's warnings repeat those of the checks.
        for fit, place, only_on in reversed(self._watched):
            if not only_on or sheet in only_on:
                caution = when(fit.has_warning, _CAUTION.format(place), caution)
        return caution

    def _write_status(self) -> None:
        own: Operand = f"{OWN}: the results below are for the whole table."
        if not self._probed:
            read, notes = self.checks.cell(2, 2), f" The sheet {self._checks_sheet} has notes on them."
            said = or_else(native("LEFT", read, native("FIND", ", as ", read) - 1) & ".", read)
            noted = native("OR", self.checks.row_of("Checks").equals(0), self.checks.row_of("Reading") > 0)
            own = join(OWN, ": ", said, when(noted, notes, ""))
        other: Operand = BLANK
        for case in reversed(self._cases):
            other = when(case.test, case.sentence, other)
        first = self._working.step("The status, if it is not of a user's own points", other)
        usual = self._working.step("And if it is", join(own, self._aside))
        for sheet, row, instead in self._lines:
            sheet.row = row
            shown = when(first.equals(BLANK), join(self._caution(sheet.name), usual), first)
            if instead:
                shown = when(native("AND", self.ready, instead.test), instead.sentence, shown)
            sheet.status(shown, {OWN: "answer", NOT_USED: "box"}, 2 if sheet.text_width > 140 else 3)
