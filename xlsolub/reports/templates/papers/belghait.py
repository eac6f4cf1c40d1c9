"""Belghait's comparison of 22 density models: a printed solute beside a fresh fit to pasted points."""

from xlsolub.fitting.ranking import SKIPPED
from xlsolub.models.catalogue import MODELS
from xlsolub.models.density import BELGHAIT_EQUATIONS
from xlsolub.reports.templates.papers import belghait_figures, belghait_tables
from xlsolub.reports.templates.papers.belghait_tables import ROUNDING, Printed
from xlsolub.reports.templates.parts import examples, results
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import FunctionResult
from xlsolub.reports.templates.parts.template import Template, importing
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import BarChart, axis
from xlsolub.reports.workbook.formulas import Expr, Operand, is_number, join, native, or_else, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.table import Column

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
    "Figures": "The systems that each equation wins, a parity plot pooled over solutes, and log y against density.",
    "Solutes": "Paste several solutes' points here, for the pooled parity plot.",
    "Table 1": "The 22 equations.",
    "Table 2": "The sources and ranges of the data.",
    "Table 3": "The constants of eq 32. They are too rounded to predict with.",
    "Table 4": "The AARD of each equation for each solute.",
    "Table 5": "The overall AARDs, printed and recomputed.",
}
_PUBLISHED = importing(
    "Zeinolabedini Hezave and Esmaeilzadeh, J. Chem. Eng. Data 57 (2012) 1659, doi:10.1021/je200012x", "diclofenac"
)
_ANY_MW = 100
_EXAMPLE_ROW = 85


def build(book: Book) -> None:
    with Template(book, "Belghait 2018: 22 density models", _ABOUT, _CONTENTS) as template:
        area = PasteArea(template, examples.drug(examples.DICLOFENAC), _PUBLISHED)
        pasted = area.read(area.source(area.Mw))
        results.checks(template, {"": pasted})
        note = "Least squares on the logarithm, as in Table 4."
        model = results.fit(
            template, pasted, list(BELGHAIT_EQUATIONS.values()), "belghait", 9, note, used_on=["Figures"]
        )
        fresh = _fresh(template, pasted)
        report = pasted.call("REPORT", results.REPORT_SIZE, "belghait")
        own = [template.working.step(f"a{n} of eq 32", report.beside(f"a{n}")) for n in range(8)]
        aards = [aard for aard, _ in fresh.values()]
        printed = belghait_tables.build(template, pasted, own, aards, fresh["belghait"][1])
        _solute(template, pasted, area.is_example, printed, fresh, own, report)
        belghait_figures.build(template, pasted, printed, model)


def _fresh(template: Template, pasted: Pasted) -> dict[str, tuple[Expr, Expr]]:
    """Each model's AARD on the pasted points, and what stands against its fit."""
    working, models = template.working, list(BELGHAIT_EQUATIONS.values())
    needing = [model for model in models if MODELS[model].needs]
    status, aard = map(results.ranking_column, ("status", "aard"))

    def ranked(ids: list[str], solute: Operand, only_if: Expr) -> FunctionResult:
        options = join(pasted.fitting, f"; models={' '.join(ids)}")
        return pasted.table("RANK", (len(ids) + 1, status), solute, options, only_if=only_if)

    every = ranked(models, pasted.solute, pasted.ready)
    # The molar mass moves only these models' intercept, so their AARD needs none.
    lacking = working.step("Is the molar mass lacking?", every.beside(needing[0], status).equals(SKIPPED))
    unneeded = ranked(needing, _ANY_MW, lacking)

    def cell(model: str, column: int) -> Expr:
        found = every.beside(model, column)
        return working.step(model, when(lacking, unneeded.beside(model, column), found) if model in needing else found)

    return {model: (cell(model, aard), cell(model, status)) for model in models}


def _solute(
    template: Template,
    pasted: Pasted,
    is_example: Expr,
    printed: Printed,
    fresh: dict[str, tuple[Expr, Expr]],
    own: list[Expr],
    report: FunctionResult,
) -> None:
    working = template.working
    sheet = template.sheet("Solute", [30, 40, 17, 17, 3, 90], "A printed solute, and your points")
    sheet.text_columns = 4
    pasted.show_status(sheet)
    names = working.choices("Solutes", printed.labels)
    # The example's solute goes with the example, or a user's points would open beside another solute's figures.
    first = when(is_example, printed.labels[_EXAMPLE_ROW - 1])
    picked = sheet.ask("Solute", first, "Choose your points' solute.", names)
    row = working.step("Its row", or_else(native("MATCH", picked, names, 0), 0))

    def look_up(table: Expr, column: int, absent: str = "not legible") -> Expr:
        return when(row > 0, when(table.at(row, column).equals(""), absent, table.at(row, column)))

    def state(table: Expr, status_column: int) -> None:
        words = join("This row is ", look_up(table, status_column), ". ", look_up(table, status_column + 1, ""))
        sheet.status(
            when(row > 0, words, "Choose a solute from the list."),
            {"This row is clean": "answer", "Choose": "box"},
            3 if table is printed.ranges else 2,
        )

    sheet.heading("Table 2: its data")
    state(printed.ranges, 14)
    table = sheet.start_table(
        [Column("Quantity", 0, "plain"), Column("From", 0), Column("To", 0), Column("Unit", 0, "plain")]
    )
    for label, column, unit in (("T", 4, "K"), ("P", 6, look_up(printed.ranges, 12)), ("y × 10⁴", 8, "mole fraction")):
        table.add(label, look_up(printed.ranges, column), look_up(printed.ranges, column + 1), unit)
    corrected = look_up(printed.ranges, 13, "")
    table.add("Mw", when(is_number(corrected), corrected, look_up(printed.ranges, 3)), None, "g/mol")
    table.add("Points", look_up(printed.ranges, 10))
    sheet.heading("Table 3: the constants of eq 32")
    sheet.paragraph(ROUNDING, "warning")
    state(printed.constants, 12)
    table = sheet.start_table(
        [Column("Constant", 0, "plain"), Column("Printed", 0), Column("Pasted points", 0, "constant live")]
    )
    for n, constant in enumerate(own):
        table.add(f"a{n}", look_up(printed.constants, n + 3), constant)
    sheet.colour_by_start((sheet.row, 0) * 2, {"•": "warning"})
    sheet.block(when(pasted.ready, report.warning_lines()), 6, "note")
    second_page = sheet.row + 1
    sheet.heading("Table 4: AARD (%)")
    state(printed.aards, 26)
    table = sheet.start_table([
        Column("Equation", 0, "plain"), Column("Printed (%); eq 29 realigned", 0, "2dp"),
        Column("Pasted points (%)", 0, "percent live"), Column("State of the fit", 0, "plain live"),
    ])  # fmt: skip
    for column, (number, model) in enumerate(BELGHAIT_EQUATIONS.items(), start=3):
        table.add(
            f"({number}) {MODELS[model].name}", look_up(printed.aards, 25 if number == 29 else column), *fresh[model]
        )
    sheet.paragraph(
        "Undetermined: the points have too few isotherms to fix the constants. Misbehaves: it fits them, but strays "
        "between or just beyond them, which the paper did not test. Expect eqs 12 "
        "and 26 to beat their printed values, since the paper's fits of them did not converge.",
        "note",
    )
    _chart(template, sheet, table.first).place(second_page, 5, width=635, height=560)
    sheet.print_pages([second_page])


def _chart(template: Template, sheet: Sheet, first: int) -> BarChart:
    working, count = template.working, len(BELGHAIT_EQUATIONS)
    numbers = working.choices("Chart of AARDs", [str(number) for number in BELGHAIT_EQUATIONS])
    chart = BarChart(sheet, "AARD of each equation", "Number of the equation", axis("AARD (%)") | {"min": 0})
    for colour, name in enumerate(("printed", "pasted points")):
        chart.bars(numbers.text, sheet.ref(first, colour + 1, count).text, name, colour)
    return chart
