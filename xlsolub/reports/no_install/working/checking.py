"""What stops the results, and the sentence that says how things stand."""

from collections.abc import Sequence
from typing import TypeAlias

from xlsolub.reports.no_install.formulas import NOTHING, cell_type, first_fault, first_of, said, say
from xlsolub.reports.no_install.pages import StateColumn, StateTable, Steps
from xlsolub.reports.no_install.sheets.pasting import CONFIRMED, EXAMPLE, FAULTY, SUSPECT, PasteSheet
from xlsolub.reports.no_install.sheets.user_sheet import NO_RESULTS, SOUND
from xlsolub.reports.no_install.working.units import Unit, UnitList
from xlsolub.reports.workbook.inputs import REMEDY

IF_SO = " If it is right, set Accept warnings to yes."
Faults: TypeAlias = Sequence[tuple[str, str]]  # tests, and their sentences


def solubility_faults(value: StateColumn, unit: Unit) -> Faults:
    return [
        (
            f"{value}<=0",
            "the solubility is not above zero. Clear the row if none was detected. Do not paste logarithms.",
        ),
        (
            f"{unit.is_fraction}*{value}*{unit.factor}>=1",
            "a fraction must be below 1. Is a power of ten missing from the header?",
        ),
    ]


class Typed:
    """An input that should be a number. `value` is 0 if it is not."""

    def __init__(self, steps: Steps, label: str, cell: str) -> None:
        self.cell_type = steps.step(f"{label}: what was typed", cell_type(cell))
        self.given = f'{self.cell_type}="number"'
        self.value = steps.step(label, f"IF({self.given},{cell},0)")
        self.mistyped = f'AND({self.cell_type}<>"number",{self.cell_type}<>"empty")'


class PastedRows:
    """The rows of a paste area. `whole` is 1 where a row is three numbers and their units are known."""

    def __init__(
        self, sheet: PasteSheet, steps: Steps, table: StateTable, lists: dict[str, UnitList], example: Sequence[float]
    ) -> None:
        """`lists` has each column's units under its name in a sentence. `example` has the example's solubilities."""
        self._sheet, self._steps, self._table = sheet, steps, table
        self.rows = rows = range(sheet.most)
        steps.heading(f"The sheet {sheet.name}")
        self.units = [units.in_header(sheet.header_cell(n)) for n, units in enumerate(lists.values())]
        self._types = {
            name: table.column(f"{name} is", rows, cell_type(sheet.point_cell(n))) for n, name in enumerate(lists)
        }
        self.values = [
            table.column(f"{name}, as typed", rows, f'IF({cell}="number",{sheet.point_cell(n)},0)')
            for n, (name, cell) in enumerate(self._types.items())
        ]
        types = list(self._types.values())
        self._across = types[0].through(types[-1])
        self._unknown = [
            (f"{unit.number}=0", f"The header of column {letter}, in row «{sheet.header_row}», names no known unit of "
             f"{units.name}. Pick one from its list. If the header was moved, undo that.")
            for unit, units, letter in zip(self.units, lists.values(), "ABC", strict=True)
        ]  # fmt: skip
        known = steps.step("Are all the units known?", f"IF({'*'.join(unit.number for unit in self.units)}>0,1,0)")
        self.whole = table.column("Is whole", rows, f'IF(COUNTIF({self._across},"number")=3,{known},0)')
        self.count = steps.step("Points", f"SUM({self.whole.over(rows)})")
        (marks,) = steps.listed(["The example's solubilities"], [[value] for value in example])
        is_marked = f"IF(ISNUMBER(MATCH({self.values[-1]},{marks},0)),{self.whole},0)"
        self._is_example = table.column("Is an example", rows, is_marked)
        self.examples = steps.step("Example points", f"SUM({self._is_example.over(rows)})")
        self.name = steps.step("Solute", f'IFERROR(TRIM({sheet.solute}&"")&{NOTHING},{NOTHING})')

    def spread(self, header: str, values: StateColumn) -> str:
        """A column's numbers in the whole rows, for MIN, MAX and MEDIAN."""
        return self._table.column(header, self.rows, f"IF({self.whole}=1,{values},{NOTHING})").over(self.rows)

    def _misshapen(self) -> Faults:
        found = []
        for name, cell in self._types.items():
            found += [(f'{cell}="text"', f"{name} is text, not a number. Retype it, with no unit."),
                      (f'{cell}="an error"', f"{name} is an error value.")]  # fmt: skip
        for name, cell in self._types.items():
            found.append((f'{cell}="empty"', f"{name} is missing. Fill it in, or clear the row."))
        return found

    def check(self, impossible: Faults, unlikely: Faults, others: Faults = ()) -> None:
        """Sets `ready` and `live`. The user can confirm what is `unlikely`; `others` are faults of no one row."""
        steps, table, rows, sheet = self._steps, self._table, self.rows, self._sheet
        confirmed = steps.step("Are unusual values confirmed?", f'IFERROR(IF({sheet.confirmed}="{CONFIRMED}",1,0),0)')
        self._warning = table.column("Warning", rows, f"IF({self.whole}=1,{first_fault(unlikely)},{NOTHING})")
        mixed = f"AND({self._is_example}=1,{self.examples}<{self.count})"
        in_whole_row = first_fault(
            [
                (mixed, "this is a computed example point, left among yours. Clear the row."),
                *impossible,
                (f"AND({confirmed}=0,{said(self._warning)})", f"«{self._warning}»"),
            ]
        )
        cases = [(f'COUNTIF({self._across},"empty")=3', NOTHING), (f"{self.whole}=1", in_whole_row)]
        self._fault = table.column("Fault", rows, first_of(cases, first_fault(self._misshapen())))
        self._is_faulty = table.column("Is faulty", rows, f"IF({said(self._fault)},1,0)")
        faulty = steps.step("Faulty rows", f"SUM({self._is_faulty.over(rows)})")
        numbers = "+".join(f'COUNTIF({kind.over(rows)},"number")' for kind in self._types.values())
        more = f'IF({faulty}>1," In all, "&{faulty}&" rows are marked.","")'
        self._stop = steps.step(
            "What stops the results",
            first_fault(
                [
                    (said(sheet.damage), f"«{sheet.damage}»"),
                    (f"{sheet.header_row}=0", f"The table's header was deleted. {REMEDY}"),
                    (f"{sheet.is_whole}=0", f"A column was inserted or deleted, or too many rows were deleted. "
                     f"{REMEDY}"),
                    *self._unknown,
                    (f"COUNT({sheet.frame})>{numbers}", f"There are numbers above or beneath the area, which takes "
                     f"{sheet.most} rows. Clear them, or use the add-in."),
                    (f"{faulty}>0", f"«{self._first(self._is_faulty, self._fault)}»«{more}»"),
                    *others,
                    (f"{self.count}=0", "There are no points yet. Paste yours into the yellow cells."),
                ]
            ),
        )  # fmt: skip
        self.ready = steps.step("Can the points be fitted?", f"IF({said(self._stop)},0,1)")
        self.live = table.column("Is worked out", rows, f"{self.whole}*{self.ready}")

    def _first(self, marked: StateColumn, sentences: StateColumn) -> str:
        point = f"MATCH(1,{marked.over(self.rows)},0)"
        return say(f"Row «{self._sheet.row_number(point)}»: «INDEX({sentences.over(self.rows)},{point})»")

    def conclude(self, unfit: Faults, odd: StateColumn, poor: Faults, summary: str) -> None:
        """Sets `fitted`, the `status` line and each row's `remark`, once the fit is known."""
        steps, table, rows, sheet = self._steps, self._table, self.rows, self._sheet
        refusal = steps.step("Why there are no results", f"IF({self.ready}=0,{self._stop},{first_fault(unfit)})")
        self.fitted = steps.step("Are there results?", f"IF({said(refusal)},0,1)")
        caution = table.column(
            "Caution", rows, first_of([(said(self._warning), self._warning), (f"{self.fitted}=1", odd)])
        )
        cautioned = table.column("Has a caution", rows, f"IF({said(caution)},1,0)")
        remarks = [(said(self._fault), f"{FAULTY}: «{self._fault}»"), (said(caution), f"{SUSPECT}: «{caution}»"),
                   (f"{self._is_example}=1", EXAMPLE)]  # fmt: skip
        self.remark = table.column("Remark", rows, first_fault(remarks))
        told = steps.step("The points", f"IF({self.fitted}=1,{say(summary)},{NOTHING})")
        place = f"the sheet {sheet.name}"
        cases = [
            (said(refusal), f"{NO_RESULTS}: see {place}. «{refusal}»"),
            (f"{self.examples}>0", f"Example, computed and not measured: «{told}» Paste your own on {place}."),
            (f"SUM({cautioned.over(rows)})>0", f"Check {place}. «{self._first(cautioned, caution)}»"),
            *((test, f"Check {place}. {sentence}") for test, sentence in poor),
        ]  # fmt: skip
        self.status = steps.step("Status", first_fault(cases, say(f"{SOUND}: «{told}»")))

    def titled(self, title: str) -> str:
        return f'="{title}"&IF({said(self.name)},": "&{self.name},"")'
