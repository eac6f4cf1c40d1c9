"""The sheet that sizes and costs an extraction plant, in the starter for CO2."""

from collections.abc import Mapping

from xlsolub.design.answer import Row
from xlsolub.design.extraction import CheapestConditions, Extraction, Plant
from xlsolub.design.extraction.cheapest import CHEAPEST_INPUTS, COST_INPUTS
from xlsolub.design.extraction.costing import BATCH_INPUTS, LIMIT_INPUTS, PLANT_INPUTS
from xlsolub.design.extraction.loop import PRICE_INPUTS, PUMP_INPUTS
from xlsolub.design.inputs import Input, Inputs
from xlsolub.functions.plotting.figure import CHART_SIZE
from xlsolub.messages import NOT_IN_RANGE
from xlsolub.presentation.answers import heading, unit_of, with_ends
from xlsolub.reports import plant_sheet
from xlsolub.reports.templates.parts.live_charts import LiveChart
from xlsolub.reports.templates.parts.results import with_switch
from xlsolub.reports.templates.parts.tables import FunctionResult, filled
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import AnswerBlock, Overview, Page
from xlsolub.reports.workbook.charts import axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, as_range, join, native, or_else, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS, LIVE_ROWS
from xlsolub.reports.workbook.sheet import Value
from xlsolub.units import STANDARD

_OF_EXTRACTION = ("T", "P", "production", "T_separator", "P_separator", "saturation")
_OF_FLOW_CHART = (*_OF_EXTRACTION[2:], "x_cosolvent")
_NOTE_ROWS = 7
_FIRST_CHART_ROW = 3  # beneath those that head every page


def _ask(page: Page, one: Input, value: Value = None, remark: str = "") -> Expr:
    """A temperature or pressure is in the answers' units, and anything else in the standard one."""
    label: Value = heading(one.row(None, STANDARD), STANDARD)
    if one.quantity in ("T", "P"):
        label = page.overview.quantity(one.quantity).named(one.label.removesuffix(f" {one.quantity}"))
    return page.sheet.ask(label, one.default if value is None else value, remark or one.help)


def _ask_inputs(page: Page) -> dict[str, Expr]:
    sheet, quantity = page.sheet, page.overview.quantity
    sheet.heading("Operating conditions")
    cells = {name: _ask(page, PLANT_INPUTS[name], page.start(quantity(name).usual)) for name in "TP"}
    cells["production"] = sheet.ask("Production", "1 kg/h", "Of the solute. A number with no unit is in kg/h.")
    cells["T_separator"] = _ask(
        page, PLANT_INPUTS["T_separator"], "40 °C", "With no separator, only the flow is given."
    )
    cells["P_separator"] = _ask(page, PLANT_INPUTS["P_separator"], "60 bar")
    cells["saturation"] = _ask(page, PLANT_INPUTS["saturation"])
    cells["x_cosolvent"] = sheet.ask(quantity("x_cosolvent").heading, page.start(quantity("x_cosolvent").usual))
    return cells


def _ask_equipment(page: Page) -> dict[str, Expr]:
    cells = {}
    for title, inputs in (
        ("Pump and prices (the prices are examples)", (*PUMP_INPUTS, *PRICE_INPUTS)),
        ("Batch size (optional)", BATCH_INPUTS),
    ):
        page.sheet.heading(title)
        for one in inputs:
            # Text keeps its meaning when the pasted points change the units.
            cells[one.name] = _ask(
                page, one, f"{one.default - 273.15:g} °C" if one.quantity == "T" and one.default else None
            )
    return cells


def _named(page: Page, inputs: Inputs, cells: Mapping[str, Expr]) -> Expr:
    return page.working.pairs("Inputs", {one.name: cells[one.name] for one in inputs})


def _results(page: Page, flows: FunctionResult, plant: FunctionResult) -> AnswerBlock:
    """The flow needs no loop, so it comes from a call of its own."""
    rows: list[Row] = [*with_ends(Plant.ROWS), *(one.row(None, STANDARD) for one in PLANT_INPUTS)]
    of_flows, of_plant = AnswerBlock(Extraction, flows), AnswerBlock(Plant, plant)
    numbers = {row.key: number for number, row in enumerate(rows, start=1)}
    flow_keys = {row.key for row in of_flows.rows}

    def label(row: Row) -> Expr:
        block = of_flows if row.key in flow_keys else of_plant
        return when(block.result.ok, block.label(row), row.title or str(row.label))

    def value(key: str) -> Expr:
        return of_flows.value(key) if key in flow_keys else plant.shown(numbers[key], 2)

    def unit(key: str) -> Operand:
        row = rows[numbers[key] - 1]
        if not row.quantity:
            return unit_of(row, STANDARD)
        text = (flows if key in flow_keys else plant).cell(numbers[key], 1)
        inside = native("MID", text, native("FIND", "(", text) + 1, 99)
        return page.working.step(f"Unit of {key}", or_else(native("SUBSTITUTE", inside, ")", "")))

    plant_sheet.write_results(page.sheet, plant_sheet.PlantCells(label, value, unit))
    return of_plant


def build(template: Template, overview: Overview) -> None:
    page = Page(template, "Plant", "Extraction plant", overview, (*plant_sheet.WIDTHS, *CHART_COLUMNS))
    sheet, pasted, model = page.sheet, page.pasted, overview.chosen.model
    cells = _ask_inputs(page)
    for name in _OF_FLOW_CHART:
        page.working.step(name, filled(cells[name]))
    flow_inputs = page.working.ref(page.working.row - len(_OF_FLOW_CHART), 1, len(_OF_FLOW_CHART))
    switched = page.ask_to_extrapolate("To an extractor beyond the points.")
    cells |= _ask_equipment(page)

    def option(name: str, value: Operand) -> Expr:
        return when(as_expr(value).equals(""), "", join(f"; {name}=", value))

    options = page.working.step("Options of the plant", join(switched, option("model", model)))
    cosolvent = option("x_cosolvent", native("SUBSTITUTE", cells["x_cosolvent"] & "", BLANK, ""))
    typed = [as_range(cells[name]) for name in _OF_EXTRACTION]
    with_cosolvent = page.working.step("Options of the extraction", join(options, cosolvent))
    flows = pasted.table(
        "EXTRACTION", AnswerBlock.size(Extraction), *typed, pasted.solute, with_cosolvent, only_if=page.ready
    )
    size = AnswerBlock.size(Plant)[0] + len(list(PLANT_INPUTS)), 2
    plant = pasted.table("PLANT", size, _named(page, PLANT_INPUTS, cells), pasted.solute, options, only_if=flows.ok)
    sheet.row = max(sheet.row, _FIRST_CHART_ROW + LIVE_ROWS - 1)
    results_row = sheet.row + 1
    block = _results(page, flows, plant)
    inside = page.call("IN_RANGE", (1, 1), typed[:2], as_range(cells["x_cosolvent"]))
    beyond = when(
        inside.cell(1).equals("yes"),
        "",
        join("EXTRAPOLATED", native("MID", inside.text(1, 1), NOT_IN_RANGE.index(":") + 1, 999), ". "),
    )
    note = when(plant.ok, block.note, join(plant.reason, " ", AnswerBlock(Extraction, flows).note))
    sheet.block(when(page.ready, with_switch(flows.reason_or(join(beyond, note)))), _NOTE_ROWS)

    cheapest_row = sheet.row + 1
    sheet.heading("Cheapest conditions within your limits")
    wanted = sheet.ask(
        "Search?", "no", "Choose yes to find them. It slows every recalculation a little.", ["no", "yes"]
    )
    searching = native("AND", page.ready, wanted.equals("yes"))
    cells |= {one.name: _ask(page, one) for one in LIMIT_INPUTS}
    # Unlike the plant, a search never extrapolates.
    within = page.working.step("Options of the search", join(pasted.options, option("model", model)))
    arguments = _named(page, CHEAPEST_INPUTS, cells), pasted.solute, within
    found = pasted.table("CHEAPEST_CONDITIONS", AnswerBlock.size(CheapestConditions), *arguments, only_if=searching)
    cheapest = AnswerBlock(CheapestConditions, found)
    page.figures(cheapest)
    sheet.block(when(searching, page.remark(found, cheapest.note)), _NOTE_ROWS, "note")

    charts = (
        ("extraction", flow_inputs, "CO2 flow", _FIRST_CHART_ROW),
        ("cost", _named(page, COST_INPUTS, cells), "Energy cost", results_row),
    )
    for kind, values, title, row in charts:
        curves = pasted.table(
            "CHART", CHART_SIZE, kind, model, pasted.solute, pasted.options, values, only_if=page.ready
        )
        LiveChart(page.working, curves, axis("")).logarithmic(sheet, title, points=False).show(row)
    # Printed beside the text, the charts would halve its size. So each has a page of its own, after it.
    width = len(plant_sheet.WIDTHS)
    areas = sheet.link(0, 0, sheet.row - 1, width - 1), sheet.link(0, width, results_row + LIVE_ROWS - 1, width + 1)
    sheet.book.workbook.define_name(f"{sheet.prefix}_xlnm.Print_Area", f"={','.join(areas)}")
    sheet.print_pages([results_row, cheapest_row], width)
