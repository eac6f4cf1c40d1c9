"""Mahesh and Garlapati's two forms of Redlich-Kwong for three chlorophenols: isotherms, and a refit."""

from functools import partial

from xlsolub.reading.sources.spreadsheets import TABLE_NAME
from xlsolub.reports.templates.papers import mahesh_tables
from xlsolub.reports.templates.papers.mahesh_tables import FORMS, Chlorophenol
from xlsolub.reports.templates.papers.printed import printed_table
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.live_charts import Overlay, along_isotherms
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.template import Template, importing
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import HEIGHT_IN_ROWS, Chart, axis
from xlsolub.reports.workbook.formulas import Expr, join, solub, when
from xlsolub.reports.workbook.sheet import Value
from xlsolub.reports.workbook.table import Column, Styled

_ABOUT = (
    "G. Mahesh and C. Garlapati, Solubility modeling of some chlorophenols in supercritical carbon dioxide (accepted "
    "in December 2023).",
    "The paper fits the Redlich-Kwong equation with Kwak-Mansoori mixing, in full and in a limiting case that needs no "
    "critical constants. Each solute has its own Data sheet; for xlsolub fit, name it with --sheet.",
    "The equations are corrected here. b is printed ten times too large (0.8664 for 0.08664); eq 4's denominator has "
    "b_ij, not its root; eqs 8 and 14 lose a minus sign and a factor ln(1 + b/v), and have α^(2/3) for α^(3/2). The "
    "paper's AARDs for the full model take φ2 at the measured y, which is no prediction; Table 4 gives both kinds.",
)
_SHORT = ("4CP", "DCP", "TCP")
_CONTENTS = {
    "Isotherms": "Both forms' isotherms from the printed constants, with the pasted points.",
    "Refit": "Both forms fitted afresh to each set of pasted points.",
    "Data 4CP": "Paste points for 4-chlorophenol here, or for a solute of your own.",
    "Data DCP": "Paste points for 2,4-dichlorophenol here.",
    "Data TCP": "Paste points for 2,4,6-trichlorophenol here.",
    "Checks": results.CHECKS,
    "Table 1": "The ranges of the data.",
    "Table 2": "The sublimation pressures, calculated at any temperature.",
    "Table 3": "The critical constants and solid volumes.",
    "Table 4": "The fitted constants, and their AARD on the pasted points.",
    "Table 5": "AIC and AICc, printed and recomputed.",
}
_PUBLISHED = (
    importing("Garlapati and Madras, J. Chem. Eng. Data 55 (2010) 273, doi:10.1021/je900328c", "chlorophenol")
    + " Take the sets with no cosolvent."
)
_PRESSURES = range(88, 157, 4)


def _temperatures(row: dict[str, float]) -> list[int]:
    return list(range(int(row["T_min"]), int(row["T_max"]) + 1, 5))


def build(book: Book) -> None:
    with Template(book, "Mahesh and Garlapati: chlorophenols in CO2", _ABOUT, _CONTENTS) as template:
        solutes = mahesh_tables.properties(template)
        sets = []
        for short, solute, fitted in zip(_SHORT, solutes, printed_table("mahesh_4_5"), strict=False):
            constants = (fitted["k12"], mahesh_tables.corrected_l12(fitted) or fitted["l12"])
            example = examples.chlorophenol(solute.name, constants, _temperatures(solute.printed))
            name, title, range_name = f"Data {short}", f"Points: {solute.name}", f"{TABLE_NAME}_{short.lower()}"
            sets.append(PasteArea(template, example, _PUBLISHED, name=name, title=title, range_name=range_name).read())
        results.checks(template, {solute.name: pasted for solute, pasted in zip(solutes, sets, strict=True)})
        _isotherms(template, solutes, sets, mahesh_tables.fits(template, solutes, sets))
        _refit(template, solutes, sets)


def _y_at(model: str, T: int, constants: Expr, solute: Expr, P: Expr) -> Expr:
    return solub(model, T, P, constants, solute)


def _isotherms(
    template: Template, solutes: list[Chlorophenol], sets: list[Pasted], constants: dict[tuple[str, str], Expr]
) -> None:
    working = template.working
    note = "y (mole fraction) from the constants of Table 4, with the sign of one l12 corrected. φ2 is at the solved y."
    sheet = template.sheet("Isotherms", [9, *[11] * 6, 3, 90], "Isotherms", note)
    sheet.text_columns = 7
    breaks = []
    for solute, pasted in zip(solutes, sets, strict=True):
        breaks.append(sheet.row + 1)
        sheet.heading(solute.name)
        top = sheet.row
        curves = [(model, T) for model in FORMS for T in _temperatures(solute.printed)]
        calls = {
            f"y, {FORMS[model]}\n{T} K": partial(_y_at, model, T, constants[model, solute.name], solute.cells)
            for model, T in curves
        }
        drawn = along_isotherms(working, sheet, _PRESSURES, calls, "figures live")
        sheet.skip(max(0, top + HEIGHT_IN_ROWS - sheet.row))
        chart = Chart(sheet, solute.name, axis("P (bar)") | {"min": 80}, axis("y (mole fraction)") | {"min": 0})
        for (model, T), cells in zip(curves, drawn, strict=True):
            chart.curve(*cells, f"{FORMS[model]}, {T} K", (T - 308) // 5, dashed=model != "rk_km")
        Overlay(working, pasted, _temperatures(solute.printed), _PRESSURES[0]).draw(chart)
        chart.place(top, 8)
    sheet.print_pages(breaks[1:])


def _refit(template: Template, solutes: list[Chlorophenol], sets: list[Pasted]) -> None:
    working = template.working
    note = "For a solute of your own, paste its points on any Data sheet, and type its properties over those below."
    sheet = template.sheet("Refit", [26, 18, 18, 110], "Refit", note)
    objective = settings.ask_objective(sheet)
    meaning = "measured: φ2 at the measured y, as in the paper. solved: a true prediction. Only for the full model."
    phi_at = sheet.ask("φ2 at", "solved", meaning, ["solved", "measured"])
    breaks = []
    for solute, pasted in zip(solutes, sets, strict=True):
        breaks.append(sheet.row + 1)
        sheet.heading(solute.name)
        pasted.show_status(sheet)
        given: dict[str, Value] = {"Psub_form": "mahesh"}
        for name, (label, cell) in solute.inputs.items():
            given[name] = sheet.ask(label, cell)
        own = working.pairs(f"Refit of {solute.name}", given)
        for model, form in FORMS.items():
            options = join(pasted.options, "; ", objective, *(("; phi_at=", phi_at) if model == "rk_km" else ()))
            report = pasted.table("REPORT", results.REPORT_SIZE, model, own, options)
            pasted.watch(report, sheet.name, [sheet.name])
            sheet.skip()
            table = sheet.start_table([
                Column(f"Model: {form}", 0, "plain"), Column("Refitted", 0, "constant live"),
                Column("Standard error", 0, "figures4 live"),
            ])  # fmt: skip
            for name, label in mahesh_tables.CONSTANTS[model].items():
                table.add(label, *(report.beside(name, column) for column in (2, 3)))
            for label in ("AARD (%)", "AICc (y)"):
                table.add(label, Styled(report.beside(label), "percent"))
            sheet.block(when(pasted.ready, report.warning_lines()), 5, "note")
    sheet.print_pages(breaks[1:])
