"""The sheets of predictions and design answers in the starters."""

from collections.abc import Sequence

from xlsolub.design.extraction import Conditions, Crossover
from xlsolub.design.planning import PLAN_COLUMNS
from xlsolub.messages import IN_ROW, NOT_IN_RANGE
from xlsolub.reports.templates.parts.inputs import InputRows
from xlsolub.reports.templates.parts.results import with_switch
from xlsolub.reports.templates.parts.tables import NEW_LINE, FunctionResult, to_figures
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import Overview, Page, Quantity
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, is_number, join, native, or_else, when
from xlsolub.reports.workbook.table import Column

_WIDTHS = (44, 17, 17, 17, 12, 12, 56)
_TITLE = "Predictions and design answers"
_FOR_A_PAPER = "For a paper, not for design"
_PREDICTIONS, _PLANNED = 8, 4


def _midway(quantity: Quantity) -> Expr:
    return or_else(when(is_number(quantity.least), (quantity.least + quantity.greatest) / 2))


def _two_states(page: Page, quantities: Sequence[Quantity]) -> list[list[Expr]]:
    """The usual state, and the one midway; or if these are the same, one nearer the low ends."""
    same = page.working.step("Is the usual state midway?", native("AND", *(_is_midway(one) for one in quantities)))
    lower = (or_else(when(is_number(one.least), (one.least + one.usual) / 2)) for one in quantities)
    others = [when(same, value, _midway(one)) for one, value in zip(quantities, lower, strict=True)]
    return [[one.usual for one in quantities], others]


def _is_midway(quantity: Quantity) -> Expr:
    close = native("ABS", quantity.usual - _midway(quantity)) > native("ABS", quantity.usual) * 1e-4
    return when(is_number(quantity.least), close.equals(False), True)


def _predictions(page: Page, quantities: Sequence[Quantity], *, in_co2: bool) -> None:
    sheet, pasted, chosen = page.sheet, page.pasted, page.overview.chosen
    sheet.heading("Predictions")
    options = page.ask_to_extrapolate("For this table only; the answers below never do.", in_co2=in_co2)
    own_level = is_number(native("SEARCH", "level", pasted.options))
    ends = [when(own_level, f"{end.title()} end", f"95% {end}") for end in ("low", "high")]
    columns = [Column(quantity.heading, 0, "input") for quantity in quantities]
    columns += [Column(page.overview.quantity("solubility").heading, 0, "figures live answer")]
    columns += [Column(label, 0, "figures live") for label in ends]
    table = sheet.start_table([*columns, Column("Within the range of the data?", 0, "wrap live")])
    sheet.make_room(table.first - 1, [], 2 if in_co2 else 3)
    starts = [[page.start(value) for value in state] for state in _two_states(page, quantities)]
    states: list[Sequence[Expr | None]] = [*starts, *[[None] * len(quantities)] * (_PREDICTIONS - len(starts))]
    rows = InputRows(page.working, sheet, table, states)
    T, P, fraction = map(rows.column, range(len(quantities)))

    def each(name: str, options: Expr) -> FunctionResult:
        arguments = (T, P, chosen.model, pasted.solute, options, fraction)
        return pasted.table(name, (rows.room, 2), *arguments, only_if=page.ready)

    value, interval, inside = each("PREDICT", options), each("INTERVAL", options), each("IN_RANGE", pasted.options)
    answers = []
    for row in range(1, rows.room + 1):
        given = is_number(value.cell(row))
        limits = (when(given, when(is_number(interval.cell(row, n)), interval.cell(row, n), "none")) for n in (1, 2))
        why_not = native(
            "SUBSTITUTE", with_switch(value.reason_or(value.text(row, 1))), IN_ROW.format(row=row), NOT_IN_RANGE
        )
        why_not = native("SUBSTITUTE", why_not, f" in row {row} of its range", "")
        remark = when(given, inside.text(row, 1), when(page.ready, why_not))
        answers.append([when(rows.is_filled(row - 1), cell) for cell in (value.number(row), *limits, remark)])
    rows.answer(answers, lines=2)


def _enthalpies(page: Page, count: int, *fractions: Operand) -> None:
    sheet, pasted = page.sheet, page.pasted
    found = pasted.table("ENTHALPIES", (count + 1, 5), pasted.solute, pasted.options, *fractions, only_if=page.ready)
    sheet.uncolour_if_empty(sheet.row, sheet.row + count - 1, 2)
    for row in range(2, count + 2):
        error = when(is_number(found.cell(row, 3)), join(" ± ", native("ROUND", found.cell(row, 3), 2)), "")
        sheet.put(sheet.row, 0, found.shown(row, 1), "label wrap")
        sheet.put(sheet.row, 1, found.number(row, 2), "live right 1dp")
        sheet.paragraph(
            join(
                found.cell(row, 4), error, when(error.equals(""), BLANK, " (one standard error). "), found.cell(row, 5)
            ),
            "note",
            first=2,
            lines=2,
        )
    sheet.paragraph(page.remark(found), "note", lines=2)


def _headed(
    page: Page, found: FunctionResult, titles: Sequence[str] = ("",) * 4, style: str = "figures", fractions: int = 2
) -> None:
    """With its first note above it, where the reason stands if there is no table. A title replaces the cell's own."""
    sheet, columns = page.sheet, len(titles)
    first_note = native("LEFT", found.logged, native("FIND", NEW_LINE, found.logged & NEW_LINE) - 1)
    sheet.paragraph(page.remark(found, first_note), "note", lines=2)
    headers = (
        when(is_number(found.cell(2, n)), title) if title else found.shown(1, n) for n, title in enumerate(titles, 1)
    )
    table = sheet.start_table(
        [Column(header, 0, f"{'3dp' if n < fractions else style} live") for n, header in enumerate(headers)]
    )
    sheet.make_room(sheet.row - 1, [], 2 if fractions else 3)
    for row in range(2, found.rows + 1):
        table.add(*(found.shown(row, n + 1) for n in range(columns)), style="")
    sheet.uncolour_if_empty(table.first - 1, sheet.row - 1, columns, each=True)


def _next_measurement(page: Page) -> None:
    page.sheet.heading("Most useful next measurement")
    page.listed(page.call("NEXT_MEASUREMENT", (4, 2), []))


def _plan(page: Page, T: Quantity, P: Quantity) -> None:
    sheet, pasted = page.sheet, page.pasted
    sheet.heading("Measurement plan within your limits")
    limits = []
    for one, usual in ((T, ("35 °C", "65 °C")), (P, ("100 bar", "300 bar"))):
        for word, end, other in zip(("Lowest", "Highest"), (one.least, one.greatest), usual, strict=True):
            limits.append(page.ask(one.named(word), page.start(when(one.least < one.greatest, end, other))))
    arguments = (_PLANNED, *limits, pasted.solute, pasted.options)
    _headed(
        page,
        pasted.table("PLAN", (_PLANNED + 1, len(PLAN_COLUMNS)), *arguments, only_if=page.ready),
        [column.title for column in PLAN_COLUMNS],
        "figures4",
        fractions=0,
    )


def co2_answers(template: Template, overview: Overview) -> None:
    page = Page(template, "Predictions", _TITLE, overview, _WIDTHS)
    sheet, y = page.sheet, overview.quantity("solubility")
    T, P, share = overview.quantity("T"), overview.quantity("P"), overview.quantity("x_cosolvent")
    _predictions(page, (T, P, share), in_co2=True)
    sheet.heading("Pressure for a target solubility")
    cosolvent = page.ask(share.heading, page.start(share.usual), "A mole fraction, for every answer below.")
    at = page.ask(T.heading, page.start(T.usual))
    reached = page.call("PREDICT", (1, 1), [T.usual, _midway(P)], share.usual).cell(1)
    target = page.ask(y.named("Target"), page.start(to_figures(reached, 3, y.usual)))
    page.answer(P.named("Lowest"), page.call("PRESSURE_FOR", (1, 1), [target, at], cosolvent), "That gives the target.")
    sheet.heading("Crossover of the coldest and the hottest isotherm")
    page.show(Crossover, "CROSSOVER", ["", ""], cosolvent)
    second_page = sheet.row + 1
    sheet.heading("Highest solubility")
    limits: list[Operand] = ["", page.ask(T.named("Highest allowed"), None, "If empty, the measured range."), ""]
    page.show(Conditions, "BEST_CONDITIONS", [*limits, page.ask(P.named("Highest allowed"))], cosolvent)
    _next_measurement(page)
    _plan(page, T, P)
    sheet.heading(f"{_FOR_A_PAPER}: apparent enthalpies")
    _enthalpies(page, 3)
    sheet.print_pages([second_page])


def liquid_answers(template: Template, overview: Overview) -> None:
    page = Page(template, "Predictions", _TITLE, overview, _WIDTHS)
    sheet, x, T = page.sheet, overview.quantity("solubility"), overview.quantity("T")
    f1, f2 = overview.quantity("f1"), overview.quantity("f2")
    _predictions(page, (T, f1, f2), in_co2=False)
    sheet.heading("Mixture with the highest solubility")
    at = page.ask(T.heading, page.start(T.usual))
    _headed(page, page.call("BEST_COMPOSITION", (2, 4), [at]))
    second_page = sheet.row + 1
    sheet.heading("Mixtures that give a target solubility at that temperature")
    target = page.ask(x.named("Target"), page.start(x.usual))
    third = page.ask("f3, for three solvents", page.start(when(is_number(f2.usual), as_expr(1) - f1.usual - f2.usual)))
    _headed(page, page.call("COMPOSITION_FOR", (4, 4), [target, at], third))
    _next_measurement(page)
    sheet.heading(f"{_FOR_A_PAPER}: apparent enthalpy and entropy of solution")
    _enthalpies(page, 2, *(page.ask(share.heading, page.start(share.usual)) for share in (f1, f2)))
    sheet.print_pages([second_page])
