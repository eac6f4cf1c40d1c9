"""Jouyban's two ways to predict a solubility in mixed solvents from the pure solvents."""

from xlsolub.functions.plotting.summary import SUMMARY_SIZE, range_label, solvent_label
from xlsolub.models.catalogue import MODELS
from xlsolub.models.liquid.estimated import PYRENE_DELTA
from xlsolub.properties.solvents import SOLVENTS
from xlsolub.reports.templates.papers import jouyban_population, jouyban_tables
from xlsolub.reports.templates.papers.jouyban_tables import METHODS
from xlsolub.reports.templates.parts import examples, results
from xlsolub.reports.templates.parts.live_charts import ANY_SIZE, gapless
from xlsolub.reports.templates.parts.pasted import OWN, Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import FunctionResult, as_lines, filled, to_figures
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import Chart, axis
from xlsolub.reports.workbook.formulas import (
    BLANK,
    Expr,
    Operand,
    first_reason,
    is_number,
    join,
    native,
    optional,
    or_else,
    reason_for,
    solub,
    when,
)
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.table import Column

_ABOUT = (
    "A. Jouyban, M. Khoubnasabjafari and W. E. Acree Jr., Solubility prediction of pyrene in non-aqueous solvent "
    "mixtures using Jouyban-Acree model.",
    "The paper estimates the constants of the Jouyban-Acree model in two ways: from solubility parameters (eqs 3-5), "
    "and from the solvents' properties (eqs 6-8). Both were trained on anthracene in non-aqueous solvents near 25 °C, "
    "and both depend on which solvent is called 1: keep the order of Table 1.",
    "Two corrections reproduce its MPDs. Eq 1 calls f a volume fraction, but it is a mole fraction. In eq 8, the "
    "coefficient of the vapour pressure is printed as −0.00000139, and must be −0.0000139.",
)
_CONTENTS = {
    "Curve": "The solubility in every mixture, from that in two or three pure solvents.",
    "MPD": "Both methods' mean percentage deviation on the pasted points, beside the printed one.",
    "Population": "A curve with its interval from the pasted pure solvents and any mixtures, and what to measure next.",
    "Data": "Paste your points here.",
    "Checks": results.CHECKS,
    "Fit": results.FIT,
    "Figure 1": "The printed MPDs in classes, and the paired t-test between the two methods.",
    "Table 1": "The 63 binary solvents, and the sources of their data.",
    "Table 2": "Their properties and MPDs, with both methods' constants.",
    "Table 3": "The 17 ternary solvents and their MPDs, with both methods' constants.",
}
_PUBLISHED = (
    "Measured points for pyrene in alkanes + propanols: Zvaigzne and Acree, J. Chem. Eng. Data 38 (1993) 393, and the "
    "IUPAC Solubility Data Series, volume 59. Copy their table here: xlsolub import reads only data in CO2."
)
_EXAMPLE_SOLVENTS, _EXAMPLE_PURE = ("Hexane", "1-Propanol"), (0.009, 0.004)
_STEPS = 20
_UNNAMED = "No estimates yet: choose solvent 1 and solvent 2 in the yellow cells of this sheet."
_NO_PURE = "No estimates yet: type the solubility in each pure solvent, as a mole fraction, in the yellow cells."
_MOST_WARNINGS = 6
_ALL_METHODS = METHODS | {"population": "population", "aromatic": "aromatic"}


def build(book: Book) -> None:
    with Template(book, "Jouyban: solubility in mixed liquid solvents", _ABOUT, _CONTENTS) as template:
        columns = "T, f1 (and f2 for three solvents) and x, with the pure solvents among them,"
        example = examples.two_solvents(_EXAMPLE_SOLVENTS, _EXAMPLE_PURE)
        area = PasteArea(template, example, _PUBLISHED, columns=columns)
        pasted = area.read()
        results.checks(template, {"": pasted})
        mixed = [model.id for model in MODELS.values() if model.for_mixtures]
        note = "Here the constants are fitted to the points, not estimated."
        x_axis = axis("Fraction of a solvent", 0, 1)
        results.fit(template, pasted, mixed, "jouyban_acree", 15, note, x_axis=x_axis, own_units="T in K")
        printed = jouyban_tables.build(template)
        names = template.working.choices("Solvents", [one.name for one in SOLVENTS])
        read, pure = _as_read(template, pasted, area.is_example)
        _curve(template, names, read, pure)
        jouyban_population.build(template, pasted, _mpd(template, pasted, names, printed, read))


def _as_read(template: Template, pasted: Pasted, is_example: Expr) -> tuple[list[Expr], list[Expr]]:
    """The solvents that the table names; and of two, the solubility in each at the table's usual temperature.

    The example's go with its points, so that they cannot be taken for a user's.
    """
    is_own = native("AND", pasted.ready, is_example.equals(False))
    options = template.working.step("Options, in mole fraction", join(pasted.fitting, "; units=K, mole fraction"))
    summary = pasted.table("SUMMARY", SUMMARY_SIZE, "", "", options, only_if=is_own)
    names = [
        when(is_example, name, summary.beside(solvent_label(n)))
        for n, name in enumerate((*_EXAMPLE_SOLVENTS, BLANK), 1)
    ]
    T, least, greatest = (summary.beside(range_label(name), n) for name, n in (("T", 4), ("f1", 3), ("f1", 5)))
    has_both = native("AND", least.equals(0), greatest.equals(1), summary.row_of(range_label("f2")).equals(0))
    ends = (pasted.table("PREDICT", (1, 1), T, f1, "", "", options, only_if=has_both) for f1 in (1, 0))
    return names, [when(is_example, x, to_figures(end.cell(1), 4)) for x, end in zip(_EXAMPLE_PURE, ends, strict=True)]


def _ask_solvents(template: Template, sheet: Sheet, names: Expr, read: list[Expr]) -> tuple[Expr, Expr, Expr]:
    """The solvents as one text, whether there are three, and the solute's solubility parameter."""
    first = sheet.ask("Solvent 1", read[0], "As on Data, until you choose. The order matters.", names)
    second = sheet.ask("Solvent 2", read[1], None, names)
    third = sheet.ask("Solvent 3", read[2], "Leave it empty for two.", names)
    delta = sheet.ask("Solute's δ, (cal/cm³)^½", PYRENE_DELTA, "For eqs 3-5; this is pyrene's.")
    three = template.working.step("Are there three solvents?", filled(third).equals(BLANK).equals(False))
    unnamed = native("OR", *(cell.equals(empty) for cell in (first, second) for empty in ("", BLANK)))
    named = join(first, " + ", second, when(three, join(" + ", third), ""))
    text = template.working.step("The solvents", when(unnamed, BLANK, named))
    return text, three, optional(delta)


def _plain(reason: Operand) -> Expr:
    """These sheets have no cell for a solvent's property."""
    return native("SUBSTITUTE", reason, ": give it.", ". Choose among the paper's solvents, in Table 1.")


def _show_warnings(
    template: Template, sheet: Sheet, label: str, asked: Expr, check: Expr, tried: Expr | None = None
) -> None:
    """A SOLUB_MIXTURE_CHECK, or the reason why what was `tried` by that method gave no number."""
    working = template.working
    # LibreOffice cannot INDEX a result of one cell.
    first = or_else(check.at(1), or_else(check, reason_for(check)))
    if tried is not None:
        first = results.with_switch(reason_for(tried, first))
    others = (or_else(check.at(n + 2)) for n in range(_MOST_WARNINGS))
    cells = [working.step(label, cell) for cell in (first, *others)]
    sheet.heading(f"Warnings on {label}")
    lines = as_lines(working, [(cell.equals(BLANK).equals(False), join("• ", cell)) for cell in cells])
    sheet.block(when(asked, _plain(lines)), 6)


def _check(method: str, solvents: Expr, pure: Operand, delta: Expr) -> Expr:
    return solub("MIXTURE_CHECK", solvents, pure, method, delta if method == "delta" else "")


def _curve(template: Template, names: Expr, read: list[Expr], as_read: list[Expr]) -> None:
    working = template.working
    sheet = template.sheet("Curve", [26, 24, 16, 16, 16, 16, 3, 90], "A curve from the pure solvents")
    sheet.text_columns, sheet.is_shared = 6, False
    sheet.paragraph(
        "The yellow cells start from the fit to the points on Data: type over them for another mixture. Beside the "
        "paper's methods are two of ours for two solvents: population for any solute, and aromatic for aromatic "
        "hydrocarbons.",
        "note",
    )
    top = sheet.row
    solvents, three, delta = _ask_solvents(template, sheet, names, read)
    starts = [*as_read, None]
    given = [sheet.ask(f"x in solvent {n + 1}", x, "Mole fraction.") for n, x in enumerate(starts)]
    f3 = sheet.ask("f3", 0.2, "Held at this, with three solvents.")
    beyond = sheet.ask("Extrapolate?", "no", "To unlike solvents, such as water.", ["no", "yes"])
    for n, cell in enumerate([optional(given[0]), optional(given[1]), when(three, optional(given[2]), "")]):
        working.step(f"x in solvent {n + 1}", cell)
    pure = working.ref(working.row - 3, 1, 3)
    span = working.step("f1 + f2", when(three, or_else(native("MAX", f3 * -1 + 1, 0), 0), 1))

    def predicted(method: str, f1: Expr, f2: Expr) -> Expr:
        asked = (f1, solvents, pure, method, delta if method == "delta" else "", when(three, f2, ""))
        return solub("MIXTURE_PREDICT", *asked, join("extrapolate=", beyond))

    halfway = [predicted(method, span / 2, span / 2) for method in _ALL_METHODS]
    some = native("OR", *map(is_number, halfway))
    verdict = when(some, "Estimates, not measurements: read the warnings below.", first_reason(halfway[1:2]))
    typed = native("AND", *map(is_number, given[:2]))
    sheet.status(when(solvents.equals(BLANK), _UNNAMED, when(typed, results.with_switch(verdict), _NO_PURE)), {})
    asked = native("AND", solvents.equals(BLANK).equals(False), typed)
    columns = [Column("f1 (mole fraction)", 0, "3dp"), Column("f2 (mole fraction)", 0, "3dp")]
    table = sheet.start_table(
        [*columns, *(Column(f"x by {label}\n(mole fraction)", 0, "figures live") for label in _ALL_METHODS.values())]
    )
    rows = []
    for step in range(_STEPS + 1):
        x = (or_else(predicted(method, table.cell(0), table.cell(1))) for method in _ALL_METHODS)
        rows.append(table.add(span * (step / _STEPS), span * ((_STEPS - step) / _STEPS), *x))
    second_page = sheet.row + 1
    for (method, label), tried in zip(_ALL_METHODS.items(), halfway, strict=True):
        _show_warnings(template, sheet, label, asked, _check(method, solvents, pure, delta), tried)
    x_axis, y_axis = axis("f1 (mole fraction)", 0, 1), axis("x (mole fraction)", number_format=ANY_SIZE)
    chart = Chart(sheet, "Estimated solubility", x_axis, y_axis)
    for n, label in enumerate(_ALL_METHODS.values()):
        chart.curve(
            *gapless(working, [row[0] for row in rows], [row[2 + n] for row in rows]),
            label,
            n,
            dashed=n >= len(METHODS),
        )
    chart.place(top, 7, width=635, height=520)
    sheet.print_pages([second_page])


def _mpd(template: Template, pasted: Pasted, names: Expr, printed: Expr, read: list[Expr]) -> Expr:
    """Returns the solvents that the user names."""
    note = "If Data does not name the solvents, name them in the order of f1 and f2. The MPD counts the pure solvents."
    sheet = template.sheet("MPD", [32, 24, 18, 90], "Mean percentage deviation", note)
    sheet.print_on_one_page()
    status_row = sheet.row
    sheet.skip()
    sheet.name_range("xlsolub_clear_solvents", sheet.ref(sheet.row, 1, 3))
    solvents, _, delta = _ask_solvents(template, sheet, names, read)
    row, sheet.row = sheet.row, status_row
    pasted.show_status(sheet, (native("AND", solvents.equals(BLANK), pasted.short.equals(OWN.lower())), _UNNAMED))
    sheet.row = row
    is_named = solvents.equals(BLANK).equals(False)
    named = when(solvents.equals(BLANK), "", join("; solvents=", solvents))
    options = template.working.step("Options", join(pasted.fitting, "; basis=mole", named))
    sheet.skip()
    table = sheet.start_table([
        Column("Constants", 0, "plain"), Column("MPD on the pasted points (%)", 0, "percent live"),
        Column("Printed, for pyrene (%)", 0, "1dp"), Column("Remark", 0, "wrap"),
    ])  # fmt: skip

    def add(label: str, result: FunctionResult, why_not: Operand, in_print: Expr | None = None) -> None:
        remark = when(pasted.ready, when(result.ok, BLANK, _plain(why_not)))
        table.add(label, result.beside("AARD (%)"), in_print, remark, lines=2)

    for n, (method, label) in enumerate(METHODS.items()):
        constants = solub("MIXTURE_CONSTANTS", solvents, method, delta if method == "delta" else "")
        score = pasted.table("SCORE", results.SCORE_SIZE, "jouyban_acree", constants, "", options)
        in_print = when(is_named, or_else(printed.beside(solvents, n + 2), "not in the paper"))
        add(f"Estimated by {label}", score, when(is_named, reason_for(constants.at(1), score.reason)), in_print)
    for label, model in (("None: the log-linear rule", "log_linear"), ("Fitted to these points", "jouyban_acree")):
        report = pasted.table("REPORT", results.REPORT_SIZE, model, "", options)
        add(label, report, report.reason)
    for method, label in METHODS.items():
        _show_warnings(template, sheet, label, is_named, _check(method, solvents, "", delta))
    return solvents
