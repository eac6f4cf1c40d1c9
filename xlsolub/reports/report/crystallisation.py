"""The sheet of the recommended batch: its path across the solubility curves, and its amounts."""

import math

from xlsolub.design.answer import Role
from xlsolub.design.crystalliser import Crystalliser
from xlsolub.design.recommended import HOW_CHOSEN, HOW_CHOSEN_WITHOUT_LITRES
from xlsolub.presentation.answers import NO_LIMIT, heading
from xlsolub.presentation.figures.crystalliser import crystallisation_path
from xlsolub.presentation.recommendation import ROUTE, route_text
from xlsolub.reports import page
from xlsolub.reports.drawing import caption
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.workbook.sheet import Sheet

_CHART_HEIGHT = 460  # pixels


def write_crystallisation(sheet: Sheet, plots: Plots, batch: Crystalliser) -> None:
    analysis, units = plots.analysis, plots.analysis.units
    assert batch.path is not None
    has_litres = math.isfinite(batch.solvent_litres)
    sheet.title(batch.TITLE, f"{analysis.title}.")
    page.point_to_warnings(sheet, len(analysis.design_messages))
    sheet.field(ROUTE, f"{route_text(batch.path, units)}.", "answer")
    if analysis.predictor.domain.medium.composition_varies:
        sheet.field("How it was chosen", units.render(HOW_CHOSEN if has_litres else HOW_CHOSEN_WITHOUT_LITRES))
    sheet.skip()
    path = crystallisation_path(batch.path)
    page.place(sheet, plots.draw(sheet, path), _CHART_HEIGHT, caption(path, units))
    sheet.heading("For 1 kg of crystals")
    rows = [
        [heading(row, units), row.value, *(NO_LIMIT if end == math.inf else end for end in row.ends or ())]
        for row in batch.rows()
        if row.role is not Role.NOTE and row.quantity != "T" and isinstance(row.value, float)
        if row.value and math.isfinite(row.value)
    ]
    sheet.table(["Quantity", "Value", "95% low", "95% high"], rows, ["label", *["figures"] * 3])
    sheet.skip()
    sheet.paragraph(batch.note + " Litres are of the pure solvents at 25 °C." * has_litres)
    sheet.paragraph("These numbers are fixed. For another batch, use SOLUB_CRYSTALLISER.", "note")
