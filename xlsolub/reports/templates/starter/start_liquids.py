"""The starter for liquid solvents. Its one paste area takes one solvent, a mixture, or a table of solvents."""

from dataclasses import replace

from xlsolub.media.liquids import Liquids
from xlsolub.models.catalogue import BEST
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.live_charts import ANY_STATE
from xlsolub.reports.templates.parts.pasted import NOT_USED, Case, DataArguments, Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.templates.starter import answers, correlation, crystalliser, screening, showcase, summary
from xlsolub.reports.templates.starter.page import Overview, equations, predictors
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import BLANK, Expr, is_number, join, native, when

_ABOUT = (
    "Fit the solubility of a solute in liquid solvents, choose a solvent, and design a crystallisation. For "
    "supercritical CO2, open start_here.xlsx.",
    "1. On the sheet Data, paste your measurements over the computed example: one solvent, a mixture of solvents, or a "
    "table of several solvents.\n"
    "2. With three solvents or more, compare them on Solvents. Then choose one on Data.\n"
    "3. Summary says how well the solubility in that solvent or mixture is known, and gives any warnings.\n"
    "4. Design with Predictions and Crystalliser. Take the tables to publish from Correlation and Fit.",
)
_CONTENTS = {
    "Data": "Paste your points here.",
    "Settings": f"Optional. {settings.ABOUT}",
    "Solvents": "From a table of solvents: crystallisation routes, and 80 solvents ranked with intervals.",
    "Summary": "How well the solubility is known, over which range, and the warnings; with a chart.",
    "Predictions": "Solubilities with intervals, the best mixture, and the enthalpy of solution.",
    "Crystalliser": "A batch by cooling or with an antisolvent: its yield, its litres and its path.",
    "Correlation": "The tables of a paper, for each solvent or composition: dissolution, and each model's constants.",
    "Fit": "One equation fitted to all the points of a solvent or mixture, and the ranking of the equations.",
    "Functions": showcase.ABOUT,
}
_COLUMNS = "temperature and solubility, with the solvent's name or a mixture's fraction f1,"
_MOST_CONSTANTS = 15  # Jouyban-Acree-van't Hoff in three solvents
_MOST_RANKED = 12
_CHOOSE = (
    "The table has several solvents: the sheet Solvents compares them. For Summary, Predictions, Crystalliser and Fit, "
    "type the name of one in the cell Solvent on the sheet Data."
)
_NOT_FOR_A_MIXTURE = (
    f"{NOT_USED}: this sheet compares pure solvents, and is not for a mixture. Go on to the sheet Summary."
)


def build(book: Book) -> None:
    with Template(book, "xlsolub: liquid solvents", _ABOUT, _CONTENTS) as template:
        area = PasteArea(template, examples.screen((10, 20, 30, 40, 50), 0.02), "", columns=_COLUMNS, one_solvent=True)
        note = "All of these may stay as they are."
        sheet = settings.SettingsSheet(template, note, predictors(Liquids), liquid=True)
        solute, solvents = sheet.melting(area)
        whole = area.source(solute, join(sheet.typed, solvents), sheet.units)
        screen, series = screening.Screen(template, area, whole), correlation.Series(template, area, whole)
        area.offer_solvents(series.names)
        pasted = _one_set(template, area, whole, sheet.objective, screen.is_ranked, series.first)
        for table in (screen.pasted, series.pasted):
            table.first(pasted.elsewhere)
        overview = Overview(template, sheet.of(pasted))
        is_mixture = native("AND", screen.is_ranked.equals(False), is_number(overview.quantity("f1").least))
        screen.pasted.first(Case(is_mixture, "", _NOT_FOR_A_MIXTURE))
        summary.build(template, overview)
        answers.liquid_answers(template, overview)
        crystalliser.build(template, overview)
        ranked = pasted.call("RANK", (_MOST_RANKED + 1, results.ranking_column("reason")))
        models = equations(Liquids)
        results.fit(
            template, pasted, models, BEST, _MOST_CONSTANTS, x_axis=ANY_STATE, own_units="T in K", ranked=ranked
        )
        showcase.build(template)


def _one_set(
    template: Template, area: PasteArea, whole: DataArguments, objective: Expr, several: Expr, first: Expr
) -> Pasted:
    """The points of the solvent that is typed, or else of the first of several, or else all of them."""
    step = template.working.step
    name = step("The solvent in use", when(area.solvent.equals(""), when(several, first), area.solvent))
    unnamed = name.equals(BLANK)
    added = step("Options of its fit", join("; ", objective, when(unnamed, "", join("; name=", name))))
    source = replace(
        whole, fitting=step("Options", whole.fitting & added), options=step("With units", whole.options & added)
    )
    aside = when(unnamed, "", join(" The solvent is ", name, "; choose another on the sheet Data."))
    pasted = area.read(source, aside, in_co2=False, whole=whole)
    pasted.first(Case(native("AND", several, unnamed), "", _CHOOSE))
    return pasted
