"""The starter for CO2: pasted points, ranked and fitted, with predictions, design answers and a plant."""

from xlsolub.learned.co2.library import entries
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.models.catalogue import BEST_EXPLICIT, MODELS
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.template import DYE_POINTS, Template
from xlsolub.reports.templates.starter import answers, plant, showcase, summary
from xlsolub.reports.templates.starter.page import Overview, equations, predictors
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Expr, when

_ABOUT = (
    "Fit the solubility of a solid in supercritical CO2, and design an extraction from it. For liquid solvents, open "
    "start_liquids.xlsx.",
    "1. On the sheet Data, paste your measurements over the computed example. One point is enough. With none, pick "
    "a solute from the library there.\n"
    "2. Read Checks and Summary. They say how well the solubility is known, and give any warnings.\n"
    "3. Take the numbers for a design from Predictions and Plant, and the equation to publish from Fit.",
)
_CONTENTS = {
    "Data": "Paste your points here.",
    "Settings": f"Optional. {settings.ABOUT}",
    "Checks": "What is odd about the points, and each point as it was read.",
    "Summary": "How well the solubility is known, over which range, and the warnings; with a chart.",
    "Predictions": "Solubilities with intervals, the pressure for a target, the crossover and the highest solubility.",
    "Plant": "For a production rate: the CO2 flow, the duties, the energy cost, a batch and the cheapest conditions.",
    "Ranking": "Every equation that suits the points, best first.",
    "Fit": results.FIT,
    "Functions": showcase.ABOUT,
}
_MOST_LISTED, _PRINTED = 100, 50
_MOST_CONSTANTS = 12
_POINT_STYLES = ("integer", "2dp", "general", "figures4", "figures4", "percent", "figures4")


def build(book: Book) -> None:
    with Template(book, "xlsolub: solids in supercritical CO2", _ABOUT, _CONTENTS) as template:
        library = template.working.choices("The library", [entry.name for entry in entries()])
        area = PasteArea(template, examples.dye(), DYE_POINTS, library=library)
        note = "All of these may stay as they are. Most equations of state need Tc, Pc and omega; correlations do not."
        sheet = settings.SettingsSheet(template, note, predictors(SupercriticalCO2, BEST_EXPLICIT))
        pasted = area.read(*sheet.solid(area, None), in_co2=True)
        overview = Overview(template, sheet.of(pasted))
        summary.build(template, overview)
        answers.co2_answers(template, overview)
        plant.build(template, overview)
        _ranking(template, pasted)
        models = equations(SupercriticalCO2, BEST_EXPLICIT)
        _checks(template, pasted, results.fit(template, pasted, models, BEST_EXPLICIT, _MOST_CONSTANTS))
        showcase.build(template)


def _ranking(template: Template, pasted: Pasted) -> None:
    count = sum(model.family in ("density", "eos") for model in MODELS.values())
    advice = (
        "Best first by AICc, which weighs the agreement against the number of constants. Equations that behave badly "
        "between or just beyond the points come last. The cross-validation errors show how well each one predicts."
    )
    results.ranking(template, "Ranking", pasted, advice, count, pasted.options, left_out=True)


def _checks(template: Template, pasted: Pasted, model: Expr) -> None:
    """The findings, and beside them the points."""
    sheet = template.sheet("Checks", [80, 3, 6, *[16] * (len(_POINT_STYLES) - 1)], "Checks of the data")
    pasted.show_status(sheet)
    points, top = pasted.call("POINTS", (_MOST_LISTED + 1, len(_POINT_STYLES)), model), sheet.row + 1
    note = f"Up to {_MOST_LISTED} points as read, beside the equation on Fit. The first {_PRINTED} are printed."
    sheet.put(top, 2, when(pasted.ready, points.reason_or(note)), "note")
    for column, style in enumerate(_POINT_STYLES, start=1):
        sheet.put(top + 1, column + 1, points.shown(1, column), "header right")
        for row in range(2, _MOST_LISTED + 2):
            sheet.put(top + row, column + 1, points.shown(row, column), f"{style} right")
    sheet.make_room(top + 1, [], 2)
    sheet.worksheet.print_area(0, 0, top + 1 + _PRINTED, len(sheet.widths) - 1)
    sheet.print_on_one_page()
    sheet.row = top
    sheet.block(results.findings(template, pasted), 48, last=0)
