"""Belghait's comparison of 22 density models: a printed solute beside a fresh fit to pasted points."""

from xlsolub.fitting.ranking import COLUMNS
from xlsolub.models.catalogue import MODELS
from xlsolub.models.density import BELGHAIT_EQUATIONS
from xlsolub.reports.templates.papers import belghait_tables
from xlsolub.reports.templates.papers.belghait_tables import ROUNDING, Printed
from xlsolub.reports.templates.parts import examples, results
from xlsolub.reports.templates.parts.pasting import PasteArea, Pasted
from xlsolub.reports.templates.parts.template import Template, importing
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import Chart, axis
from xlsolub.reports.workbook.formulas import Expr, is_number, join, native, or_else, reason_for, solub, when
from xlsolub.reports.workbook.sheets import Column, LiveSheet

_ABOUT = (
    "A. Belghait, C. Si-Moussa, M. Laidi and S. Hanini, Semi-empirical correlation of solid solute solubility in "
    "supercritical carbon dioxide: comparative study and proposition of a novel density-based model, C. R. Chimie 21 "
    "(2018) 494, doi:10.1016/j.crci.2018.02.006.",
    "Paste points on the sheet Data, and Solute sets their fresh row of Tables 3 and 4 beside any printed one. The "
    "tables were transcribed from a scan. Rows marked garbled may hold wrong numbers, rows marked missing were lost, "
    "and some of the faults noted may be the scan's and not the authors'. The remarks are not the authors'.",
)
_CONTENTS = {
    "Solute": "Pick one of the 210 solutes: its ranges, AARDs and constants, beside those of the pasted points.",
    "Data": "Paste your points here.",
    "Checks": results.CHECKS,
    "Fit": results.FIT,
    "Table 1": "The 22 equations.",
    "Table 2": "The sources and ranges of the data.",
    "Table 3": "The constants of eq 32. They are too rounded to predict with.",
    "Table 4": "The AARD of each equation for each solute.",
    "Table 5": "The overall AARDs, printed and recomputed.",
}
_ASPIRIN = importing(
    "for aspirin (row 40), Huang et al., J. Chem. Eng. Data 49 (2004) 1323, doi:10.1021/je0499465", "aspirin"
)
_FIRST_SHOWN = 1
_ANY_MW = 100


def build(book: Book) -> None:
    template = Template(book, "Belghait 2018: 22 density models", _ABOUT, _CONTENTS)
    area = PasteArea(template, examples.dye(), _ASPIRIN)
    pasted = area.read(area.Mw)
    results.checks(template, {"": pasted})
    results.fit(
        template,
        pasted,
        list(BELGHAIT_EQUATIONS.values()),
        "belghait",
        9,
        "Least squares on the logarithm, as in Table 4.",
    )
    fresh = {model: _fresh(template, pasted, model) for model in BELGHAIT_EQUATIONS.values()}
    constants = solub("FIT", pasted.data, "belghait", pasted.solute)
    own = [template.working.step(f"a{n} of eq 32", pasted.shown(constants.at(n + 1))) for n in range(8)]
    printed = belghait_tables.build(template, pasted, own, [aard for aard, _ in fresh.values()], fresh["belghait"][1])
    _solute(template, pasted, printed, fresh, own)


def _fresh(template: Template, pasted: Pasted, model: str) -> tuple[Expr, Expr]:
    """A model's AARD on the pasted points, and what stands against its fit."""
    working = template.working
    ranked = solub("RANK", pasted.data, pasted.solute, "models=density")
    # The molar mass moves only these models' intercept, so their AARD needs none.
    unneeded = solub("RANK", pasted.data, _ANY_MW, f"models={model}")

    def column(name: str) -> Expr:
        number = list(COLUMNS).index(name) + 1
        if not MODELS[model].needs:
            return ranked.beside(model, number)
        skipped = ranked.beside(model, list(COLUMNS).index("status") + 1).equals("skipped")
        return when(skipped, unneeded.beside(model, number), ranked.beside(model, number))

    status = working.step(f"{model}: status", pasted.shown(column("status")))
    aard = working.step(f"{model}: AARD (%)", pasted.shown(column("aard")))
    return aard, status


def _solute(
    template: Template, pasted: Pasted, printed: Printed, fresh: dict[str, tuple[Expr, Expr]], own: list[Expr]
) -> None:
    working = template.working
    sheet = template.sheet("Solute", [30, 44, 16, 17, 3, 90], "A printed solute, and your points")
    sheet.text_columns = 4
    sheet.print_on_one_page(upright=True)
    pasted.show_status(sheet)
    top = sheet.row
    names = working.choices("Solutes", printed.labels)
    picked = sheet.ask("Solute", printed.labels[_FIRST_SHOWN - 1], "Choose from the list.", names)
    row = working.step("Its row", or_else(native("MATCH", picked, names, 0), 0))

    def look_up(table: Expr, column: int, absent: str = "not legible") -> Expr:
        return when(row > 0, when(table.at(row, column).equals(""), absent, table.at(row, column)))

    def state(table: Expr, status_column: int) -> None:
        words = join("This row is ", look_up(table, status_column), ". ", look_up(table, status_column + 1, ""))
        sheet.status(
            when(row > 0, words, "Choose a solute from the list."),
            "This row is clean",
            3 if table is printed.ranges else 2,
        )

    sheet.heading("Table 2: its data")
    state(printed.ranges, 14)
    table = sheet.table(
        [Column("Quantity", 0, "plain"), Column("From", 0), Column("To", 0), Column("Unit", 0, "plain")]
    )
    for label, column, unit in (("T", 4, "K"), ("P", 6, look_up(printed.ranges, 12)), ("y × 10⁴", 8, "mole fraction")):
        table.add(label, look_up(printed.ranges, column), look_up(printed.ranges, column + 1), unit)
    corrected = look_up(printed.ranges, 13, "")
    table.add("Mw", when(is_number(corrected), corrected, look_up(printed.ranges, 3)), None, "g/mol")
    table.add("Points", look_up(printed.ranges, 10))
    sheet.heading("Table 4: AARD (%)")
    state(printed.aards, 26)
    table = sheet.table([
        Column("Equation", 0, "plain"), Column("Printed (%); eq 29 realigned", 0, "2dp"),
        Column("Pasted points (%)", 0, "percent live"), Column("State of the fit", 0, "plain live"),
    ])  # fmt: skip
    for column, (number, model) in enumerate(BELGHAIT_EQUATIONS.items(), start=3):
        table.add(
            f"({number}) {MODELS[model].name}", look_up(printed.aards, 25 if number == 29 else column), *fresh[model]
        )
    sheet.paragraph(
        "Undetermined: the points have too few isotherms to fix the constants; the sheet Fit says more. Expect eqs 12 "
        "and 26 to beat their printed values, since the paper's fits of them did not converge.",
        "note",
    )
    _chart(template, sheet, table.first).place(top, 5)
    sheet.heading("Table 3: the constants of eq 32")
    sheet.paragraph(ROUNDING, "warning")
    state(printed.constants, 12)
    table = sheet.table(
        [Column("Constant", 0, "plain"), Column("Printed", 0), Column("Pasted points", 0, "constant live")]
    )
    for n, constant in enumerate(own):
        table.add(f"a{n}", look_up(printed.constants, n + 3), constant)
    report = pasted.call("REPORT", "belghait")
    warning = or_else(report.beside("Warning"), reason_for(report.at(1, 1), "No warnings on the fresh constants."))
    sheet.paragraph(when(pasted.ready, warning), "label", lines=4)


def _chart(template: Template, sheet: LiveSheet, first: int) -> Chart:
    working = template.working
    by_number = axis("Equation") | {"min": 9, "max": 33, "major_unit": 2}
    chart = Chart(sheet.page, "AARD of each equation", by_number, axis("AARD (%)") | {"min": 0})
    working.heading("Chart of AARDs; a missing value is drawn off the axis, at equation 0")
    top = working.row
    for colour, name in enumerate(("printed", "pasted points")):
        for n, number in enumerate(BELGHAIT_EQUATIONS):
            aard = sheet.ref(first + n, colour + 1)
            working.put(top + n, 2 * colour + 1, when(is_number(aard), number, 0))
            working.put(top + n, 2 * colour + 2, when(is_number(aard), aard, 0))
        x, y = (working.ref(top, 2 * colour + n, len(BELGHAIT_EQUATIONS)).text for n in (1, 2))
        chart.points(x, y, name, colour)
    working.skip(len(BELGHAIT_EQUATIONS))
    return chart
