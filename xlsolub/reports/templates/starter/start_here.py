"""Start here: any pasted data, ranked and fitted, with predictions and design answers."""

from collections import Counter

from xlsolub.fitting.predictors.table import PREDICTORS
from xlsolub.functions.plotting.summary import range_label
from xlsolub.learned.co2.library import entries
from xlsolub.models.catalogue import BEST, MODELS
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.live_charts import ANY_STATE, live_chart
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import CO2_COLUMNS, PasteArea
from xlsolub.reports.templates.parts.template import DYE_POINTS, Template
from xlsolub.reports.templates.starter import answers, plant, screening, showcase
from xlsolub.reports.templates.starter.page import GAP, Overview
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import BLANK, Expr, when
from xlsolub.reports.workbook.table import Column

_ABOUT = (
    "Fit the solubility of a solid in supercritical CO2, or of a solute in liquid solvents, and predict from it.",
    "1. On the sheet Data, paste your measurements over the computed example: one point will do. With none, pick "
    "a solute of the library there.\n"
    "2. Summary says how well the solubility is known, and what to beware of.\n"
    "3. Take the numbers to design with from the sheets of answers, and the equation to publish from Fit.",
    "To choose a solvent, paste a table of solvents on the sheet Screen.",
)
_CONTENTS = {
    "Data": "Paste your points here.",
    "Summary": "How well the solubility is known, where, and what to beware of; with a chart.",
    "CO2 answers": "Predictions with intervals, the pressure for a target, the crossover, the best conditions.",
    "Plant": "For a production: the CO2 flow, the duties, the energy cost and a batch; and the cheapest conditions.",
    "Liquid answers": "Predictions with intervals, the best mixture, the yield of a crystallisation.",
    "Fit": results.FIT,
    "Ranking": "Every equation that suits the points, best first.",
    "Points": "Each point as it was read, beside the value of the equation on Fit.",
    "Checks": results.CHECKS,
    "Screen": "Paste one solute's solubilities in several pure solvents here.",
    "Solvents": "From that screen: 80 solvents ranked, with intervals, and which to measure next.",
    "Crystallisation": "From that screen: cooling and antisolvent routes, by yield and litres per kg.",
    "Settings": f"Optional. {settings.ABOUT}",
    "Functions": "Every SOLUB_ function, with a working example.",
    "Examples": "The computed data that those examples use. Copy the liquid set to Data to try it.",
}
_MOST_LINES = 6
_MOST_LISTED = 100
_MOST_CONSTANTS = 15  # Jouyban-Acree-van't Hoff in three solvents


def build(book: Book) -> None:
    with Template(book, "xlsolub: start here", _ABOUT, _CONTENTS) as template:
        columns = f"{CO2_COLUMNS} (for liquids: T, f1 and x, where f1 is the fraction of solvent 1)"
        library = template.working.choices("The library", [entry.name for entry in entries()])
        area = PasteArea(template, examples.dye(), DYE_POINTS, columns=columns, also=examples.liquid(), library=library)
        note = "All of these may stay as they are. Most equations of state need Tc, Pc and omega; correlations do not."
        predictors = [*dict.fromkeys(one.id for one in PREDICTORS), BEST, *MODELS]
        chosen = settings.settings(template, area, None, note, predictors=predictors)
        pasted = chosen.pasted
        results.checks(template, {"": pasted})
        overview = Overview(template, chosen)
        _summary(template, overview)
        answers.co2_answers(template, overview)
        plant.build(template, overview)
        answers.liquid_answers(template, overview)
        _ranking(template, pasted)
        model = results.fit(template, pasted, [BEST, *MODELS], BEST, _MOST_CONSTANTS, x_axis=ANY_STATE)
        _points(template, pasted, model)
        screening.build(template, chosen.units)
        showcase.build(template)


def _summary(template: Template, overview: Overview) -> None:
    working, pasted, table = template.working, overview.pasted, overview.table
    sheet = template.sheet("Summary", [22, 72, GAP, 90], "Summary")
    sheet.put(0, 0, when(table.ok, table.cell(1, 2), "Summary"), "title")
    sheet.text_columns = 2
    sheet.print_on_one_page()
    pasted.show_status(sheet)
    pasted.watch(table, "Summary")
    live_chart(working, pasted, "isotherms", overview.chosen.model, ANY_STATE, table.ok).from_zero(sheet).place(1, 3)
    lines = working.step("Lines of the summary", table.row_of(range_label("solubility")) - 1)
    for row in range(2, _MOST_LINES + 1):
        sheet.put(sheet.row, 0, when(lines < row, BLANK, table.cell(row, 1)), "label wrap")
        sheet.paragraph(when(lines < row, BLANK, table.text(row, 2)), first=1, lines=3)
    sheet.skip(2)
    sheet.text_columns = None
    sheet.heading("Beware")
    sheet.block(when(pasted.ready, table.warning_lines()), 14, last=3)


def _ranking(template: Template, pasted: Pasted) -> None:
    families = Counter(model.family for model in MODELS.values())
    advice = (
        "Best first by AICc, which weighs the agreement against the number of constants, among those that behave "
        "between and just beyond the points. The left-out errors show better how a model predicts."
    )
    table = pasted.call("RANK", (families["density"] + families["eos"] + 1, results.ranking_column("reason")))
    results.ranking(template, "Ranking", pasted, table, advice, left_out=True)


def _points(template: Template, pasted: Pasted, model: Expr) -> None:
    styles = ("integer", "2dp", "general", "figures4", "figures4", "percent", "figures4")
    points = pasted.call("POINTS", (_MOST_LISTED + 1, len(styles)), model)
    columns = [Column(points.shown(1, n), 19, style) for n, style in enumerate(styles, start=1)]
    sheet = template.table_sheet("Points", columns, "Points", f"Up to {_MOST_LISTED}, with the model on the sheet Fit.")
    pasted.show_status(sheet, points.missing)
    sheet.print_on_one_page(upright=True)
    table = sheet.start_table(columns, freeze=0)
    for row in range(2, _MOST_LISTED + 2):
        table.add(*(points.shown(row, n + 1) for n in range(len(styles))), style="")
