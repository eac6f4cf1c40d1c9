"""The sheet that sizes an extraction, in Start here."""

from xlsolub.design.extraction import Extraction
from xlsolub.functions.plotting.figure import CHART_SIZE
from xlsolub.messages import NOT_IN_RANGE
from xlsolub.reports.templates.parts.live_charts import LiveChart
from xlsolub.reports.templates.parts.results import with_switch
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import GAP, AnswerBlock, Overview, Page
from xlsolub.reports.workbook.charts import axis
from xlsolub.reports.workbook.formulas import BLANK, as_expr, as_range, join, native, when


def build(template: Template, overview: Overview) -> None:
    page = Page(template, "Extraction", overview, (40, 16, 50, GAP, 90), co2=True)
    sheet, pasted, model = page.sheet, page.pasted, overview.chosen.model
    T, P, share = overview.quantity("T"), overview.quantity("P"), overview.quantity("x_cosolvent")
    sheet.heading("Operating conditions")
    extractor = [page.ask(one.named("Extractor"), page.start(one.usual)) for one in (T, P)]
    top = sheet.row
    production = page.ask("Production", "1 kg/h", "Of the solute. A number with no unit is in kg/h.")
    plant = [
        page.ask(T.named("Separator"), "40 °C", "With no separator, all of the solute drops out."),
        page.ask(P.named("Separator"), "60 bar"),
        page.ask("Approach to saturation", 1, "The loading over the solubility: 1 at best."),
    ]
    cosolvent = sheet.ask(share.heading, page.start(share.usual))
    options = page.ask_to_extrapolate("To an extractor beyond the points.")
    given = native("SUBSTITUTE", cosolvent & "", BLANK, "")
    named = (
        when(value.equals(""), "", join(f"; {name}=", value))
        for name, value in (("model", as_expr(model)), ("x_cosolvent", given))
    )
    options = page.working.step("Options of the extraction", join(options, *named))
    arguments = (*extractor, production, *plant, pasted.solute, options)
    found = pasted.table("EXTRACTION", AnswerBlock.size(Extraction), *arguments, only_if=page.ready)
    block = AnswerBlock(Extraction, found)
    sheet.heading("The CO2 that it needs")
    page.figures(block, "figures")
    inside = page.call("IN_RANGE", (1, 1), extractor, as_range(cosolvent))
    beyond = when(
        inside.cell(1).equals("yes"),
        "",
        join("EXTRAPOLATED", native("MID", inside.text(1, 1), NOT_IN_RANGE.index(":") + 1, 999), ". "),
    )
    sheet.skip()
    sheet.block(when(page.ready, with_switch(found.reason_or(join(beyond, block.note)))), 8)
    values = sheet.ref(top, 1, 5)
    curves = pasted.table(
        "CHART", CHART_SIZE, "extraction", model, pasted.solute, pasted.options, values, only_if=page.ready
    )
    chart = LiveChart(page.working, curves, axis("Pressure in the extractor"))
    chart.logarithmic(sheet, "The CO2 needed", "CO2 flow", points=False).place(1, 4)
