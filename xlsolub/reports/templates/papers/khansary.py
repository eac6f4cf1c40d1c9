"""Khansary's property estimates, and his virial equation beside Peng-Robinson."""

from xlsolub.functions.plotting.figure import CHART_SIZE, COLUMNS_OF_A_SERIES
from xlsolub.models.catalogue import MODELS
from xlsolub.properties.built_in import built_in_solutes
from xlsolub.reports.templates.papers.printed import misprint, printed_table
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.tables import if_number
from xlsolub.reports.templates.parts.template import DYE_POINTS, Template
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import BarChart, axis
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, is_number, join, native, or_else, solub, when
from xlsolub.reports.workbook.table import Column

_ABOUT = (
    "M. Asgarpour Khansary, A. Hallaji Sani, H. Shahbeig, A. Arif, H. Dalirsefat and M. A. Salehi, A novel equation of "
    "state: determination and validation for dyes and drugs solubility calculations in supercritical carbon dioxide, "
    "Period. Polytech. Chem. Eng. 58 (2014) 179, doi:10.3311/PPch.7436.",
    "Paste points on the sheet Data and pick their solute on Settings; Comparison then ranks the equations. The paper "
    "gives no fitted constant, sublimation pressure or solid volume, so its own AARDs cannot be reproduced. Its virial "
    "equation does not work as printed: virial_khansary is its consistent form, and is unreliable; virial_density "
    "keeps its idea in a series in density. The remarks are not the authors'.",
)
_CONTENTS = {
    "Comparison": "Peng-Robinson and the virial equations on the pasted points, with Chrastil as a baseline.",
    "By isotherm": "Each equation's AARD on each isotherm, and their sum.",
    "Data": "Paste your points here.",
    "Settings": settings.ABOUT,
    "Checks": results.CHECKS,
    "Fit": results.FIT,
    "Table 1": "The sources and ranges of the data for 100 solutes.",
    "Table 2": "Their properties, with Tc, Pc and ω recomputed by eqs 18 to 20.",
}
_MODELS = ("pr_vdw1", "pr_vdw2", "virial_khansary", "virial_density", "chrastil")
_MOST_ISOTHERMS = 8
_NUMBER_AND_NAME = (Column("No.", 6, "integer"), Column("Solute", 32, "plain"))
_TC_WITHIN, _PC_WITHIN, _OMEGA_WITHIN = 0.05, 0.002, 0.01  # K, a fraction, and a difference


def build(book: Book) -> None:
    with Template(book, "Khansary 2014: Peng-Robinson and virial equations", _ABOUT, _CONTENTS) as template:
        area = PasteArea(template, examples.dye((308, 318, 328)), DYE_POINTS)
        note = "Pick the solute of the pasted points. The list has Table 2's values, with Mw corrected."
        pasted = settings.settings(template, area, when(area.is_example, examples.DYE), note, Psub="fit").pasted
        results.checks(template, {"": pasted})
        options = join(pasted.options, f"; models={' '.join(_MODELS)}")
        advice = (
            "Pick your solute on the sheet Settings. Best first; vdW2 is the paper's Peng-Robinson. The sheet Fit "
            "gives each one's constants."
        )
        results.ranking(template, "Comparison", pasted, advice, len(_MODELS), options, left_out=False)
        _by_isotherm(template, pasted)
        results.fit(template, pasted, _MODELS, "pr_vdw2", 4)
        _table_1(template)
        _table_2(template)


def _by_isotherm(template: Template, pasted: Pasted) -> None:
    """The paper's Figs 1 to 3, for the pasted points."""
    note = "The cumulative AARD is the sum over the isotherms. The paper does not define it; this is our reading."
    sheet = template.sheet("By isotherm", [22, *[17] * len(_MODELS), 72], "AARD (%) by isotherm", note)
    sheet.print_on_one_page()
    pasted.show_status(sheet)
    found = pasted.call("CHART", CHART_SIZE, "aard", " ".join(_MODELS))
    starts = [COLUMNS_OF_A_SERIES * n + 1 for n in range(len(_MODELS))]
    heading = when(found.ok, found.cell(1, 1), "T")
    table = sheet.start_table(
        [Column(heading, 0, "plain"), *(Column(MODELS[model].name, 0, "percent live") for model in _MODELS)]
    )
    for row in range(3, _MOST_ISOTHERMS + 3):
        T: Operand = BLANK  # from any model that was fitted
        for start in starts:
            T = if_number(found.cell(row, start), T)
        table.add(T, *(found.number(row, start + 1) for start in starts), style="")
    sheet.uncolour_if_empty(table.first, sheet.row - 1, len(_MODELS) + 1)
    names, *aards = (table.column(n) for n in range(len(_MODELS) + 1))
    sums = (
        when(native("COUNT", cells) > 0, native("SUM", cells))
        for cells in (found.column(start + 1) for start in starts)
    )
    total = table.cell(1, len(_MODELS))
    table.add("Cumulative", *sums, style="row label")
    more = when(found.count > _MOST_ISOTHERMS + 2, "The sum has more isotherms than are listed. ", "")
    sheet.paragraph(when(pasted.ready, found.reason_or(join(more, found.shown(1, 4)))), "note")
    each = BarChart(sheet, "AARD by isotherm", "Temperature, in the unit of the table above", axis("AARD (%)"))
    for colour, (model, cells) in enumerate(zip(_MODELS, aards, strict=True)):
        each.bars(names.text, cells.text, MODELS[model].name, colour)
    each.place(sheet.row, 0, height=440)
    whole = BarChart(sheet, "Cumulative AARD", "Model", axis("Sum over the isotherms (%)") | {"min": 0})
    whole.bars(sheet.ref(table.first - 1, 1, 1, len(_MODELS)).text, total.text, labels="0.0")
    whole.place(sheet.row, 5, height=440)


def _table_1(template: Template) -> None:
    columns = (
        *_NUMBER_AND_NAME, Column("Points", 8, "integer"), Column("T from (K)", 9), Column("T to (K)", 9),
        Column("P from (bar)", 9), Column("P to (bar)", 9), Column("References", 40, "wrap"),
        Column("Remark", 52, "wrap"),
    )  # fmt: skip
    table = template.table("Table 1", columns, "Table 1. The solubility data", freeze=2)
    for row in printed_table("khansary_1"):
        table.add(*row.values())


def _agrees(live: Expr, miss: Expr, limit: float) -> Expr:
    return when(is_number(live), when(native("ABS", miss) > limit, "no", "yes"), "no")


def _table_2(template: Template) -> None:
    columns = (
        *_NUMBER_AND_NAME, Column("Formula", 17, "plain"), Column("Tc (K)", 9, "2dp"), Column("Pc (bar)", 8, "2dp"),
        Column("ω", 8), Column("Mw (g/mol)", 9, "2dp"), Column("n", 6, "integer"), Column("Tb (K)", 11),
        Column("Tb used (K)", 9, "2dp"), Column("Tc by eq 18 (K)", 10, "2dp live"),
        Column("Pc by eq 19 (bar)", 10, "2dp live"), Column("ω by eq 20", 9, "4dp live"),
        *(Column(f"{name} agrees", 9, "plain live") for name in ("Tc", "Pc", "ω")),
        Column("Corrected Mw (g/mol)", 11, "2dp"), Column("Corrected n", 11, "integer"), Column("Remark", 70, "wrap"),
    )  # fmt: skip
    note = (
        "Do not take these for physical constants: for most drugs Tb is the melting point. The live columns use the "
        f"printed n. They agree if within {_TC_WITHIN} K, {_PC_WITHIN:.1%} and {_OMEGA_WITHIN}; eq 20 gives none of "
        "the printed ω. A dash means that the formula gives no possible value, or that the add-in is not loaded."
    )
    sheet = template.table_sheet("Table 2", columns, "Table 2. The solutes' properties", note)
    table = sheet.start_table(columns, freeze=2)
    rows = printed_table("khansary_2")
    for row, known in zip(rows, built_in_solutes()[-len(rows) :], strict=True):
        n, Tb = table.cell(7), table.cell(9)
        live = [or_else(solub(f"KHANSARY_{name}", n, Tb), "–") for name in ("TC", "PC", "OMEGA")]
        Tc, Pc, omega = (table.cell(10 + k) for k in range(3))
        verdicts = (
            _agrees(Tc, Tc - table.cell(3), _TC_WITHIN),
            _agrees(Pc, Pc / table.cell(4) - 1, _PC_WITHIN),
            _agrees(omega, omega - table.cell(5), _OMEGA_WITHIN),
        )
        remark, Mw = row.pop("note"), known["Mw"].value
        corrected = {"Mw": None if Mw == row["Mw"] else Mw, "n_atoms": row.pop("n_corrected")}
        cells = (misprint(value, corrected.get(key)) for key, value in row.items())
        table.add(*cells, *live, *verdicts, *corrected.values(), remark)
    counts = [native("COUNTIF", table.column(13 + k), "yes") for k in range(3)]
    table.add(None, "Rows that agree", *[None] * 11, *counts, style="row label")
