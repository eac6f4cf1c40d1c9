"""Abolghasemi and Orouj's four models for a photochromic dye: C2(T, P), isotherms and a refit."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from xlsolub.models.catalogue import MODELS
from xlsolub.reports.templates.papers import orouj_tables
from xlsolub.reports.templates.papers.orouj_tables import Constants
from xlsolub.reports.templates.parts import examples, results, settings
from xlsolub.reports.templates.parts.inputs import CheckedSheet
from xlsolub.reports.templates.parts.live_charts import ANY_SIZE, Overlay, along_isotherms
from xlsolub.reports.templates.parts.pasted import Pasted
from xlsolub.reports.templates.parts.pasting import PasteArea
from xlsolub.reports.templates.parts.template import DYE_POINTS, Template
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.charts import Chart, axis
from xlsolub.reports.workbook.formulas import Expr, Operand, join, solub, when

_ABOUT = (
    "H. Abolghasemi, R. Orouj, M. Mahdavian and Z. Vatani, Prediction of the solubility of a photochromic dye in "
    "supercritical carbon dioxide by cubic equations of state (in Persian; the title is translated).",
    "The paper fits SRK and Peng-Robinson with Huron-Vidal mixing, and Chrastil's and Mendez's equations with a fourth "
    "constant. Several constants have lost a sign or a decimal mark, perhaps only in the scan that was used. Each "
    "table shows them as printed, beside a reading that fits the measured points. No reading makes the Peng-Robinson "
    "row work, so its isotherms here are refitted.",
)
_CONTENTS = {
    "Isotherms": "The dye's solubility by all four models, with the pasted points.",
    "C2": "The Huron-Vidal coefficient C2(T, P).",
    "Data": "Paste your points here.",
    "Settings": settings.ABOUT,
    "Checks": results.CHECKS,
    "Fit": results.FIT,
    "Table 1": "The constants of the two cubic equations.",
    "Table 2": "The constants of C2.",
    "Table 3": "The dye's sublimation pressure.",
    "Table 4": "The constants of the modified Chrastil equation.",
    "Table 5": "The constants of the modified Mendez equation.",
    "Table 6": "The AARDs: printed, and on the pasted points with the printed and with refitted constants.",
}
_TEMPERATURES, _PRESSURES = (308, 318, 328), range(105, 266, 10)
_MODELS = ("chrastil_modified", "mst_modified", "srk_hv", "pr_hv", "chrastil_gl", "mst", "srk_hv_const", "pr_hv_const")
_Case: TypeAlias = tuple[str, Callable[[int, Expr], Expr], Expr | str]  # a title, the value at T and P, and a note
_WIDTHS = (14, 20, 20, 20, 3, 90)
_REFITTED = MODELS["pr_hv"].parameters


class _Refit(NamedTuple):
    constants: Expr
    note: Expr


def build(book: Book) -> None:
    with Template(book, "Abolghasemi and Orouj: a photochromic dye in CO2", _ABOUT, _CONTENTS) as template:
        area = PasteArea(template, examples.dye(_TEMPERATURES), DYE_POINTS)
        note = "These steer the refits. The printed constants always go with the dye's properties on the sheet Table 3."
        pasted = settings.settings(template, area, examples.DYE, note).pasted
        results.checks(template, {"": pasted})
        hint = "On the measured points, srk_hv_const with Psub set to fit does far better than the paper's constants."
        results.fit(template, pasted, _MODELS, "chrastil_modified", 6, hint)
        printed = orouj_tables.build(template, pasted)
        refit = _refit(template, pasted)
        _c2(template, printed, refit)
        _isotherms(template, pasted, printed, refit)


def _sections(
    template: Template, sheet: CheckedSheet, quantity: str, cases: list[_Case], points: Overlay | None
) -> None:
    """For each case, a quantity against P at each temperature, as a table with a chart beside it."""
    style = "figures live" if points else "2dp live"
    y_axis = axis(quantity, number_format=ANY_SIZE) | {"min": 0} if points else axis(quantity)
    breaks = []
    for title, value, note in cases:
        breaks.append(sheet.row + 1)
        sheet.heading(title)
        top = sheet.row
        sheet.paragraph(note, "note", lines=2)
        chart = Chart(sheet, title, axis("P (bar)") | {"min": 100}, y_axis)
        curves = {f"{quantity}\n{T} K": partial(value, T) for T in _TEMPERATURES}
        for n, cells in enumerate(along_isotherms(template.working, sheet, _PRESSURES, curves, style)):
            chart.curve(*cells, f"{_TEMPERATURES[n]} K", n)
        if points:
            points.draw(chart)
        chart.place(top, len(_WIDTHS) - 1)
    sheet.print_pages(breaks[1:])


def _refit(template: Template, pasted: Pasted) -> _Refit:
    working, refit = template.working, pasted.call("FIT", (len(_REFITTED), 1), "pr_hv")
    for row, name in enumerate(_REFITTED, start=1):
        working.step(name, refit.number(row))
    constants = working.ref(working.row - len(_REFITTED), 1, len(_REFITTED))
    text = join("Fitted to the points on the sheet Data (", pasted.short, "); Table 6 has its AARD.")
    return _Refit(constants, when(pasted.ready, refit.reason_or(text), pasted.why_not))


def _sheet(template: Template, name: str, title: str, note: str) -> CheckedSheet:
    sheet = template.sheet(name, _WIDTHS, title)
    sheet.text_columns = 4
    sheet.paragraph(note, "note")
    return sheet


def _c2(template: Template, printed: Constants, refit: _Refit) -> None:
    equation = "C2 = a1 T + b1 − (a2 T + b2) ln(P/Pref). Pref is not printed; 100 bar is taken."
    sheet = _sheet(template, "C2", "The Huron-Vidal coefficient", equation)
    cases: list[tuple[str, Expr, Expr | str]] = [
        ("SRK, with the signs restored", printed.srk, "From Table 2."),
        (
            "Peng-Robinson, as printed",
            printed.pr,
            "About twice what the measured points need, so it gives no solubility.",
        ),
        ("Peng-Robinson, refitted", refit.constants, refit.note),
    ]
    _sections(template, sheet, "C2", [(title, partial(_c2_at, given), note) for title, given, note in cases], None)


def _c2_at(constants: Expr, T: int, P: Expr) -> Expr:
    return solub("HV_C2", T, P, constants)


def _y_at(model: str, constants: Expr, solute: Operand, T: int, P: Expr) -> Expr:
    return solub("EVAL", model, T, P, constants, solute)


def _isotherms(template: Template, pasted: Pasted, printed: Constants, refit: _Refit) -> None:
    sheet = _sheet(
        template, "Isotherms", "Isotherms", "The first three models use the printed constants, as corrected."
    )
    cases: list[_Case] = [
        ("Modified Chrastil", partial(_y_at, "chrastil_modified", printed.chrastil, printed.dye), "From Table 4."),
        ("Modified Mendez", partial(_y_at, "mst_modified", printed.mendez, printed.dye), "From Table 5."),
        ("SRK with Huron-Vidal mixing", partial(_y_at, "srk_hv", printed.srk, printed.dye), "From Tables 2 and 3."),
        ("Peng-Robinson, refitted", partial(_y_at, "pr_hv", refit.constants, pasted.solute), refit.note),
    ]
    _sections(
        template, sheet, "y (mole fraction)", cases, Overlay(template.working, pasted, _TEMPERATURES, _PRESSURES[0])
    )
