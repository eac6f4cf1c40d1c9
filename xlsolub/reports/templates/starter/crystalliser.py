"""The sheet Crystalliser of the starter for liquids: a batch, and its path across the solubility curves."""

from xlsolub.design.crystalliser import CRYSTALLISER_INPUTS, Crystalliser
from xlsolub.functions.plotting.figure import CHART_SIZE
from xlsolub.reports.templates.parts.live_charts import ANY_STATE, LiveChart
from xlsolub.reports.templates.parts.results import with_switch
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter.page import AnswerBlock, Overview, Page
from xlsolub.reports.workbook.formulas import as_expr, join, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS
from xlsolub.reports.workbook.sheet import Value

_UNCHANGED = "With the antisolvent. If empty, none is added."


def build(template: Template, overview: Overview) -> None:
    page = Page(template, "Crystalliser", "Batch crystallisation", overview, (40, 14, 50, *CHART_COLUMNS))
    sheet, pasted, model, T = page.sheet, page.pasted, overview.chosen.model, overview.quantity("T")
    sheet.print_on_one_page()
    sheet.heading("Operating conditions")
    cells: dict[str, Value] = {
        "T_start": sheet.ask(T.named("Start"), page.start(T.greatest), "Of the clear solution."),
        "T_end": sheet.ask(T.named("End"), page.start(T.least), "At which the crystals are filtered."),
    }
    for name in ("f1", "f2"):
        share = overview.quantity(name)
        cells[f"{name}_start"] = sheet.ask(share.named("Start"), page.start(share.usual))
        cells[f"{name}_end"] = sheet.ask(share.named("End"), None, _UNCHANGED)
    label = overview.quantity("solubility").named("Concentration,")
    cells["concentration"] = sheet.ask(label, None, "At the start. If empty, the solution is saturated.")
    cells["product"] = sheet.ask("Product", "1 kg", "The crystals from one batch.")
    options = page.ask_to_extrapolate("To a start or an end beyond the points.", in_co2=False)
    inputs = page.working.pairs("Inputs of the batch", {one.name: cells[one.name] for one in CRYSTALLISER_INPUTS})
    with_model = join(options, when(as_expr(model).equals(""), "", join("; model=", model)))
    found = pasted.table(
        "CRYSTALLISER", AnswerBlock.size(Crystalliser), inputs, pasted.solute, with_model, only_if=page.ready
    )
    batch = AnswerBlock(Crystalliser, found)
    sheet.heading("Results")
    page.figures(batch, "figures")
    sheet.skip()
    sheet.block(when(page.ready, with_switch(found.reason_or(batch.note))), 8)
    path = pasted.table("CHART", CHART_SIZE, "crystalliser", model, pasted.solute, options, inputs, only_if=found.ok)
    curves = LiveChart(page.working, path, ANY_STATE, brief=("Start solvent", "Final solvent"))
    curves.from_zero(sheet, "Path of the batch", "Concentration").show(0)
