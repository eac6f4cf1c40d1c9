"""The sheets of predictions and design answers in Start here."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolub.fitting.states import HOW_TO_EXTRAPOLATE
from xlsolub.models.catalogue import BLEND, MODELS
from xlsolub.reports.templates.parts.pasting import Pasted
from xlsolub.reports.templates.parts.results import announce_warnings, with_switch
from xlsolub.reports.templates.parts.template import Template
from xlsolub.reports.workbook.formulas import (
    BLANK,
    Expr,
    Operand,
    is_number,
    join,
    native,
    optional,
    or_else,
    reason_for,
    solub,
    when,
)
from xlsolub.reports.workbook.sheets import Column, Styled

_WIDTHS = (38, 24, 20, 18, 12, 12, 70)
_PREDICTIONS = 5


def _reason(failed: Expr) -> Expr:
    """Why a design answer failed, less the advice to extrapolate, which these never do."""
    return native("SUBSTITUTE", reason_for(failed), HOW_TO_EXTRAPOLATE, "")


class _Answers:
    """One such sheet: its model and warnings, then its questions."""

    def __init__(self, template: Template, name: str, pasted: Pasted, suits: Expr, models: Sequence[str]) -> None:
        working = template.working
        ready = working.step(f"Do the points suit {name}?", when(pasted.ready, suits, False))
        other = "These points are not of the kind for this sheet: see the other sheet of answers."
        sentence = when(pasted.ready, when(ready, pasted.sentence, other), pasted.sentence)
        self.pasted = pasted = replace(pasted, ready=ready, sentence=sentence)
        self.sheet = sheet = template.sheet(
            name, _WIDTHS, name, "If a message asks for an option, type it on Settings."
        )
        sheet.print_on_one_page(upright=True)
        pasted.show_status(sheet)
        hint = "blend weighs all the correlations together, and best is the first of the ranking."
        hint = hint if BLEND in models else "best is the first of the ranking."
        self.model = sheet.ask("Model", models[0], hint, working.choices(f"Models for {name}", models))
        report = pasted.call("REPORT", self.model)
        sheet.field(
            "Its AARD (%)", pasted.shown(report.beside("AARD (%)")), "live percent", pasted.shown(report.at(1, 2))
        )
        self._warnings = announce_warnings(sheet, working, report, ready)

    def ask(self, label: str, value: float | None, note: str | None = None) -> Expr:
        return optional(self.sheet.ask(label, value, note))

    def call(self, name: str, before: Sequence[Operand], *after: Operand) -> Expr:
        # A design answer has no place to say that it is extrapolated, so Settings may not ask for that.
        options = join(self.pasted.options, "; extrapolate=no")
        return solub(name, self.pasted.data, *before, self.model, self.pasted.solute, options, *after)

    def answer(self, label: str, result: Expr, style: str, note: str) -> None:
        """A result, or beside its empty cell the reason why there is none."""
        sheet = self.sheet
        remark = when(is_number(sheet.ref(sheet.row, 1)), note, _reason(result))
        sheet.field(label, self.pasted.shown(result), f"answer {style}", when(self.pasted.ready, remark), lines=2)

    def reason(self, table: Expr, first_cell: Expr) -> None:
        """A line that says why a table is missing, if it is."""
        why = when(is_number(first_cell), BLANK, _reason(table.at(1, 1)))
        self.sheet.paragraph(when(self.pasted.ready, why), "note", lines=2)

    def rows(self, table: Expr, rows: range, unit: bool = False) -> None:
        """Rows of a table of labels and values, whose labels depend on the points."""
        sheet, shown = self.sheet, self.pasted.shown
        top = sheet.row
        for row in rows:
            sheet.put(sheet.row, 0, shown(table.at(row, 1)), "label")
            sheet.put(sheet.row, 1, shown(table.at(row, 2)), "live label right 2dp")
            if unit:
                sheet.put(sheet.row, 2, shown(table.at(row, 4)), "indent")
                error = sheet.put(sheet.row, 3, shown(table.at(row, 3)), "2dp")
                sheet.put(sheet.row, 4, when(is_number(error), "is its standard error"), "note indent")
            sheet.skip()
        self.reason(table, sheet.ref(top, 1))

    def predictions(self, second: str, third: str, states: Sequence[tuple[float, float]]) -> None:
        sheet, pasted = self.sheet, self.pasted
        sheet.heading("Predictions")
        beyond = sheet.ask("Extrapolate?", "no", "For this table only; the answers below never do.", ["no", "yes"])
        columns = [Column(label, 0, "input") for label in ("T (K)", second, third)]
        named = native("SUBSTITUTE", pasted.call("POINTS", self.model).at(1, 4), " measured", "")
        solubility = when(pasted.ready, or_else(named, "Solubility"), "Solubility")
        columns += [
            Column(solubility, 0, "sci live"),
            *(Column(f"95% {end}", 0, "sci live") for end in ("low", "high")),
        ]
        table = sheet.table([*columns, Column("Within the measured range?", 0, "wrap live")])
        for state in [*states, *[(None, None)] * (_PREDICTIONS - len(states))]:
            T, P, fraction = (optional(table.cell(n)) for n in range(3))
            options = join(pasted.options, "; extrapolate=", beyond)
            value, interval, inside = (
                solub(name, pasted.data, T, P, self.model, pasted.solute, options, fraction)
                for name in ("PREDICT", "INTERVAL", "IN_RANGE")
            )
            asked = native("AND", pasted.ready, native("COUNTA", table.cell(0, 3)) > 0)
            given = is_number(table.cell(3))
            ends = (when(given, or_else(interval.at(1, n), "none")) for n in (1, 2))
            remark = when(asked, when(given, inside, with_switch(reason_for(value))))
            table.add(*state, None, Styled(when(asked, or_else(value)), "answer"), *ends, remark, style="", lines=2)

    def enthalpies(self, *fractions: Operand) -> None:
        pasted = self.pasted
        table = solub("ENTHALPIES", pasted.data, pasted.solute, pasted.options, *fractions)
        self.rows(table, range(2, 5), unit=True)

    def finish(self) -> None:
        self.sheet.heading("Where one more measurement would help most")
        self.rows(self.call("NEXT_MEASUREMENT", []), range(1, 5))
        self.sheet.heading("Warnings on the model")
        self.sheet.paragraph(self._warnings, lines=10)


def build(template: Template, pasted: Pasted) -> None:
    in_co2 = or_else(pasted.call("CHECK").row_of("Pressure") > 0, False)
    co2, liquid = ([model.id for model in MODELS.values() if model.kind == kind] for kind in ("co2", "liquid"))
    _co2(_Answers(template, "CO2 answers", pasted, in_co2, [BLEND, "best", *co2]))
    _liquid(_Answers(template, "Liquid answers", pasted, in_co2.equals(False), ["best", *liquid]))


def _co2(page: _Answers) -> None:
    sheet = page.sheet
    page.predictions("P (bar)", "Cosolvent, if any (mole fraction)", [(313.15, 180), (323.15, 220), (333.15, 400)])
    sheet.heading("Extraction")
    T, P = page.ask("Extractor T (K)", 323.15), page.ask("Extractor P (bar)", 220)
    nothing_left = "With no separator, all of the solute is taken to drop out."
    separator = page.ask("Separator T (K)", None, nothing_left), page.ask("Separator P (bar)", None)
    cosolvent = page.ask("Cosolvent (mole fraction)", None, "Only for points with a cosolvent; for every answer below.")
    needed = page.call("CO2_REQUIREMENT", [T, P, *separator], cosolvent)
    page.answer("CO2 needed (kg per kg of solute)", needed, "1dp", "The least possible: the CO2 leaves saturated.")
    target = page.ask("Target y (mole fraction)", 2e-6)
    pressure = page.call("PRESSURE_FOR", [target, T], cosolvent)
    page.answer("Lowest P for the target (bar)", pressure, "1dp", "At the extractor's temperature.")
    crossover = page.call("CROSSOVER_PRESSURE", ["", ""], cosolvent)
    page.answer("Crossover pressure (bar)", crossover, "1dp", "Above it, heating raises the solubility.")
    sheet.heading("The highest solubility")
    limits = page.ask("Highest T allowed (K)", None, "If empty, the measured range.")
    best = page.call("BEST_CONDITIONS", ["", limits, "", page.ask("Highest P allowed (bar)", None)], cosolvent)
    # The search is slow, so it is not repeated for labels.
    styles = {
        "Best T (K)": "2dp",
        "Best P (bar)": "1dp",
        "y (mole fraction)": "sci",
        "95% low": "sci",
        "95% high": "sci",
    }
    for row, (label, style) in enumerate(styles.items(), start=1):
        sheet.field(label, page.pasted.shown(best.at(row, 2)), f"answer {style}")
    sheet.paragraph(when(page.pasted.ready, or_else(best.at(6, 2) & BLANK, _reason(best.at(1, 1)))), "note", lines=2)
    sheet.heading("Enthalpies")
    page.enthalpies()
    page.finish()


def _mixtures(page: _Answers, found: Expr, most: int) -> None:
    sheet, shown = page.sheet, page.pasted.shown
    table = sheet.table([Column(shown(found.at(1, n)), 0, "sci live") for n in range(1, 5)])
    sheet.page.make_room(sheet.row - 1, [], 2)
    for row in range(2, most + 2):
        table.add(*(shown(found.at(row, n)) for n in range(1, 5)))
    page.reason(found, sheet.ref(table.first, 0))


def _liquid(page: _Answers) -> None:
    sheet = page.sheet
    page.predictions("f1, if solvents are mixed", "f2, for three solvents", [(293.15, 0.3), (303.15, 0.7)])
    sheet.heading("The best mixture")
    T = page.ask("T (K)", 298.15, "Here and below, clear whatever your points do not have.")
    _mixtures(page, page.call("BEST_COMPOSITION", [T]), 1)
    sheet.heading("The mixtures that give a target at that temperature")
    target = page.ask("Target x", 0.01, "In the unit of the points.")
    _mixtures(page, page.call("COMPOSITION_FOR", [target, T], page.ask("f3, for three solvents", None)), 3)
    sheet.heading("Crystallisation by cooling, by adding solvent, or both")
    path = [page.ask(*given) for given in (("T at the start (K)", 308.15), ("T at the end (K)", 288.15))]
    path += [page.ask(*given) for given in (("f1 at the start", 0.8), ("f1 at the end", 0.3))]
    third = [page.ask(f"f2 at the {end}, for three solvents", None) for end in ("start", "end")]
    page.answer("Yield (%)", page.call("CRYSTAL_YIELD", path, *third), "1dp", "From a saturated solution.")
    sheet.heading("Enthalpy and entropy of solution")
    page.enthalpies(page.ask("f1", 0.5), page.ask("f2, for three solvents", None))
    page.finish()
