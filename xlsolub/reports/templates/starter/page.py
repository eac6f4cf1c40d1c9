"""What the starters' sheets of questions share: the summary of the fit, inputs, and answers with their reasons."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from xlsolub.design.answer import Answer, Role, Row
from xlsolub.fitting.predictors.table import PREDICTORS
from xlsolub.functions.plotting.summary import SUMMARY_SIZE, range_label, solvent_label
from xlsolub.media.medium import Medium
from xlsolub.media.variables import FRACTIONS
from xlsolub.messages import HOW_TO_EXTRAPOLATE
from xlsolub.models.catalogue import BEST, MODELS
from xlsolub.presentation.answers import with_ends
from xlsolub.reports.templates.parts.settings import NOT_BEYOND, Settings
from xlsolub.reports.templates.parts.tables import NEW_LINE, FunctionResult, filled, if_number
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, as_range, is_number, join, native, when
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column

_IF_ABSENT = {"x_cosolvent": "Cosolvent, if any", "f1": "f1 (for a mixture)", "f2": "f2 (for three solvents)"}
_NOTE = "The yellow cells start at values from your points: type over them, with a unit if you like, such as 50 °C."


@dataclass(frozen=True)
class Quantity:
    """As SOLUB_SUMMARY gives it, in the units of the answers. The values are empty if the points lack it."""

    heading: Expr
    least: Expr
    usual: Expr
    greatest: Expr

    def named(self, words: str) -> Expr:
        """Such as 'Extractor T (K)'."""
        return join(f"{words} ", self.heading)


class AnswerBlock:
    """An answer's cell table, on the sheet Working. Its rows are picked by their keys."""

    def __init__(self, kind: type[Answer], result: FunctionResult) -> None:
        self.rows, self.result = with_ends(kind.ROWS), result
        self._numbers = {row.key: number for number, row in enumerate(self.rows, start=1)}

    @staticmethod
    def size(kind: type[Answer]) -> tuple[int, int]:
        return len(with_ends(kind.ROWS)), 2

    def label(self, row: Row) -> Expr:
        """With the unit that the cell gives it."""
        released = self.result.shown(self._numbers[row.key], 1)
        return native("SUBSTITUTE", released, str(row.label), row.title) if row.title else released

    def value(self, key: str) -> Expr:
        return self.result.shown(self._numbers[key], 2)

    @property
    def note(self) -> Expr:
        notes = (self.result.text(self._numbers[row.key], 2) for row in self.rows if row.role is Role.NOTE)
        return join("", *notes, BLANK)


class Overview:
    """The fit that the answers rest on."""

    def __init__(self, template: Template, chosen: Settings) -> None:
        self._working, self.chosen, self.pasted = template.working, chosen, chosen.pasted
        self.table = chosen.pasted.call("SUMMARY", SUMMARY_SIZE, chosen.model)
        chosen.pasted.needs(self.table)
        self._quantities: dict[str, Quantity] = {}

    def quantity(self, name: str) -> Quantity:
        if name not in self._quantities:
            fallbacks = (_IF_ABSENT.get(name, name), "", "", "")
            cells = [self.table.beside(range_label(name), n, x) for n, x in enumerate(fallbacks, 2)]
            if name in FRACTIONS:  # the order of the table's columns decides which solvent that is
                solvent = self.table.beside(solvent_label(FRACTIONS.index(name) + 1), 2, "")
                named = native("SUBSTITUTE", cells[0], " (", join(", ", solvent, " ("))
                cells[0] = when(native("AND", is_number(cells[1]), native("LEN", solvent) > 1), named, cells[0])
            if name == "f1":  # which says nothing of one pure solvent
                cells = [when(cells[1].equals(1), x, cell) for x, cell in zip(fallbacks, cells, strict=True)]
            self._quantities[name] = Quantity(*(self._working.step(range_label(name), cell) for cell in cells))
        return self._quantities[name]


class Page:
    """One such sheet. No other uses its inputs."""

    def __init__(self, template: Template, name: str, title: str, overview: Overview, widths: Sequence[float]) -> None:
        self.overview, self.pasted, self.working = overview, overview.pasted, template.working
        self.ready = overview.table.ok
        self.sheet = sheet = template.sheet(name, widths, title)
        sheet.is_shared = False
        sheet.paragraph(_NOTE, "note")
        self.pasted.show_status(sheet)

    def start(self, value: Operand) -> Expr:
        """An input's first value, which is empty while the sheet is not in use."""
        return when(self.ready, value)

    def ask(self, label: Value, value: Value = None, note: Value = None) -> Expr:
        return as_range(self.sheet.ask(label, value, note))

    def ask_to_extrapolate(self, note: str, *, in_co2: bool = True) -> Expr:
        """A switch, as the options with which to ask."""
        chosen = self.overview.chosen
        first: Value = "no"
        if in_co2:
            T, P = map(self.overview.quantity, "TP")
            # From one isotherm or one pressure, the default model is there to estimate the others.
            few = native("OR", T.least.equals(T.greatest), P.least.equals(P.greatest))
            first = when(native("AND", self.ready, few, as_expr(chosen.model).equals("")), "yes", "no")
        switch, typed = self.sheet.ask("Extrapolate?", first, note, ["no", "yes"]), chosen.extrapolate
        options = self.pasted.options
        asked = join(options, "; extrapolate=", switch), native("SUBSTITUTE", options, NOT_BEYOND, typed)
        return self.working.step("Options, with the switch", when(typed.equals(""), *asked))

    def call(self, name: str, size: tuple[int, int], before: Sequence[Operand], *after: Operand) -> FunctionResult:
        """SOLUB_<NAME>(data, *before, model, solute, options, *after)."""
        pasted, model = self.pasted, self.overview.chosen.model
        return pasted.table(name, size, *before, model, pasted.solute, pasted.options, *after, only_if=self.ready)

    def remark(self, result: FunctionResult, otherwise: Operand = BLANK) -> Expr:
        """Why an answer is missing, less the advice to extrapolate, which a design answer here never does."""
        reason = native("SUBSTITUTE", result.reason, HOW_TO_EXTRAPOLATE, "")
        return when(self.ready, when(result.ok, otherwise, reason))

    def answer(self, label: Value, result: FunctionResult, note: Operand) -> None:
        self.sheet.line(label, result.number(1), "answer figures", self.remark(result, note), lines=2)

    def figures(self, block: AnswerBlock, digits: str = "figures4") -> None:
        first = self.sheet.row
        for row in block.rows:
            if row.role not in (Role.NOTE, Role.TEXT):
                style = "live" if row.role is Role.DETAIL else "answer"
                self.sheet.line(
                    block.label(row), block.value(row.key), f"{style} {'figures4' if row.quantity == 'T' else digits}"
                )
        self.sheet.uncolour_if_empty(first, self.sheet.row - 1, 2)

    def show(self, kind: type[Answer], name: str, before: Sequence[Operand], *after: Operand) -> None:
        """The figures and the note of an answer that SOLUB_<NAME> gives, or the reason for none. Else as `call`."""
        block = AnswerBlock(kind, self.call(name, AnswerBlock.size(kind), before, *after))
        self.figures(block)
        self.sheet.paragraph(self.remark(block.result, block.note), "note", lines=2)

    def listed(self, result: FunctionResult) -> None:
        """Labels and values whose number depends on the data, or the reason for none."""
        first, is_pure = self.sheet.row, is_number(self.overview.quantity("f1").least).equals(False)
        needless = native("AND", is_pure, native("LEFT", result.cell(2), 2).equals("f1"))  # of one pure solvent
        for row in range(1, result.rows + 1):
            own = row if row in (1, result.rows) else when(needless, row + 1, row)
            self.sheet.line(filled(result.cell(own, 1)), if_number(result.cell(own, 2)), "live figures4")
        self.sheet.uncolour_if_empty(first, self.sheet.row - 1, 2)
        self.sheet.paragraph(self.remark(result), "note", lines=2)


def equations(medium: type[Medium], *first: str) -> list[str]:
    """The choices for the sheet Fit."""
    return [*first, BEST, *(model.id for model in MODELS.values() if model.family in medium.all_families)]


def predictors(medium: type[Medium], *first: str) -> list[str]:
    """The choices for the design answers: those of `equations` come last."""
    ids = (one.id for one in PREDICTORS if one.family in medium.all_families)
    return [*dict.fromkeys(ids), *equations(medium, *first)]


def logged(working: StepSheet, sheet: Sheet, asked: Expr, found: FunctionResult, rows: int) -> None:
    """The warnings of a table, or the reason why there is none. Too many for a line each run on as one text."""
    text = working.step("What it logged", when(asked, found.reason_or(found.logged)))
    breaks = native("LEN", text) - native("LEN", native("SUBSTITUTE", text, NEW_LINE, ""))
    sheet.block(
        when(breaks < rows - 1, text, native("SUBSTITUTE", text, NEW_LINE, "  ")),
        rows,
        "note",
        last=len(sheet.widths) - 1,
    )


def listing(
    sheet: Sheet,
    found: FunctionResult,
    columns: Sequence[tuple[int, str]],
    function: str,
    *,
    header_lines: int = 2,
    lines: int = 1,
    order: Sequence[Expr] = (),
    printed: int | None = None,
    shown: Mapping[int, Callable[[Expr], Expr]] | None = None,
) -> None:
    """A function's table under its own header. `columns` has the place in it and the style of each one to show.

    The last is a remark, which takes the rest of the sheet's width on so many `lines`.
    `order` has the table's row for each row here.
    Printing ends after the `printed` rows, since those that are empty would fill pages. `shown` rewrites columns.
    """
    spare, listed = len(sheet.widths) - len(columns), found.count - 1
    more = when(listed > found.rows - 1, join(f"{found.rows - 1} of ", listed, f" are listed; {function} has all."))
    if printed:
        advice = f"The first {printed} rows are printed. To print all, clear the print area. "
        more = join(when(listed > printed, advice, ""), more)
    sheet.paragraph(more, "note")
    headers = [Column(found.shown(1, n), 0, style) for n, style in columns]
    table = sheet.start_table([*headers, *[Column("", 0, "plain")] * spare])
    sheet.make_room(table.first - 1, [], header_lines)
    for row in order or range(2, found.rows + 1):
        cells = [(shown or {}).get(n, as_expr)(filled(found.cell(row, n))) for n, _ in columns[:-1]]
        table.add(*cells, style="shrink", lines=lines)
        sheet.skip(-1)
        remark = join(found.cell(row, columns[-1][0]), BLANK)
        if columns[-1][0] == max(n for n, _ in columns):  # so a long text has room to run on
            remark = join(found.text(row, columns[-1][0]), BLANK)
        if spare:
            sheet.worksheet.merge_range(sheet.row, len(columns) - 1, sheet.row, len(sheet.widths) - 1, "")
        sheet.put(sheet.row, len(columns) - 1, remark, f"note indent {'wrap' if lines > 1 else 'shrink'}")
        sheet.skip()
    sheet.uncolour_if_empty(table.first - 1, sheet.row - 1, len(sheet.widths))
    if printed:
        sheet.row = table.first + printed
        sheet.worksheet.print_area(0, 0, sheet.row - 1, len(sheet.widths) - 1)
