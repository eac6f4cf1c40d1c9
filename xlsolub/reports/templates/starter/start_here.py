"""Start here: any pasted data, ranked and fitted, with predictions and design answers."""

from collections import Counter

from xlsolub.models.catalogue import MODELS
from xlsolub.reports.templates.parts import examples, results
from xlsolub.reports.templates.parts.pasting import CO2_COLUMNS, PasteArea, Pasted
from xlsolub.reports.templates.parts.template import DYE_POINTS, Template
from xlsolub.reports.templates.starter import answers, showcase
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import BLANK, Expr, native, or_else, when
from xlsolub.reports.workbook.sheets import Column

_ABOUT = (
    "Fit the solubility of a solid in supercritical CO2, or of a solute in liquid solvents, and predict from it.",
    "1. On the sheet Data, paste your measurements over the computed example.\n"
    "2. On Checks, see that they were read as you meant.\n"
    "3. Take predictions from CO2 answers or Liquid answers, and an equation with its constants from Fit.",
)
_CONTENTS = {
    "Data": "Paste your points here.",
    "Checks": results.CHECKS,
    "Ranking": "Every model that suits the points, best first.",
    "Fit": results.FIT,
    "CO2 answers": "Predictions with intervals, the pressure for a target, the best conditions, the CO2 needed.",
    "Liquid answers": "Predictions with intervals, the best mixture, the yield of a crystallisation.",
    "Points": "Each point in standard units, beside the value of the model on Fit.",
    "Settings": f"Optional. {results.SETTINGS}",
    "Functions": "Every SOLUB_ function, with a working example.",
    "Examples": "The computed data that those examples use. Copy the liquid set to Data to try it.",
}
_MOST_LISTED = 100
_MOST_CONSTANTS = 15  # Jouyban-Acree-van't Hoff in three solvents


def build(book: Book) -> None:
    template = Template(book, "xlsolub: start here", _ABOUT, _CONTENTS)
    columns = f"{CO2_COLUMNS} (for liquids: T, f1 and x, where f1 is the fraction of solvent 1)"
    area = PasteArea(template, examples.dye(), DYE_POINTS, columns=columns, also=examples.liquid())
    note = "All of these may stay as they are. Most equations of state need Tc, Pc and omega; the correlations do not."
    pasted = results.settings(template, area, None, note)
    results.checks(template, {"": pasted})
    families = Counter(model.family for model in MODELS.values())
    advice = (
        "Best first by AICc, which weighs the agreement against the number of constants. The left-out errors show "
        "better how a model predicts. Choose a model on the sheet Fit for its constants and all its remarks."
    )
    most = families["density"] + families["eos"]
    results.ranking(template, "Ranking", pasted, pasted.call("RANK"), most, advice, brief=True)
    model = results.fit(template, pasted, ["best", *MODELS], "best", _MOST_CONSTANTS)
    _points(template, pasted, model)
    answers.build(template, pasted)
    showcase.build(template)


def _points(template: Template, pasted: Pasted, model: Expr) -> None:
    points = pasted.call("POINTS", model)
    count = template.working.step("Points read", when(pasted.ready, or_else(native("ROWS", points) - 1, 0), 0))
    styles = ("integer", "2dp", "3dp", "sci", "sci", "percent", "3dp")
    columns = [Column(when(count > 0, points.at(1, n + 1)), 17, style) for n, style in enumerate(styles)]
    note = f"Up to {_MOST_LISTED} points, with the model on the sheet Fit. {pasted.about_rows}"
    sheet = template.table_sheet("Points", columns, "Points", note)
    pasted.show_status(sheet)
    table = sheet.table(columns, freeze=0)
    for row in range(1, _MOST_LISTED + 1):
        table.add(*(when(count < row, BLANK, points.at(row + 1, n + 1)) for n in range(len(styles))), style="")
