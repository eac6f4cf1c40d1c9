"""The correlations, best first, and then their equations and constants."""

from collections.abc import Callable
from dataclasses import dataclass

from xlsolub.reports.no_install.formulas import NOTHING, first_fault, first_of, said, say
from xlsolub.reports.no_install.pages import Content, Steps
from xlsolub.reports.no_install.sheets.answers import NO_RESULT
from xlsolub.reports.no_install.sheets.user_sheet import UserSheet
from xlsolub.reports.no_install.working.blending import BlendFormulas, MemberFormulas
from xlsolub.reports.no_install.working.regression import LARGEST_LN
from xlsolub.reports.workbook.formulas import BLANK

_MOST_CONSTANTS = 8
_ON_A_PAGE = 8  # equations
WIDTHS = (30, *[15] * _MOST_CONSTANTS)
_UNRANKED = 1_000_000  # above any AICc


@dataclass(frozen=True)
class Ranking:
    blend: BlendFormulas
    asked: range  # the typed state, then others at its temperature
    answer: str  # the blend's at the typed state, which is text if there is none
    converted: Callable[[str], str]  # a mole fraction at that state, in the answers' unit
    ready: str  # this and the rest are tests
    one_isotherm: str
    withholds_mass: str  # the constants of an equation in g/L cannot be given

    def _record(self, member: MemberFormulas) -> dict[str, Content]:
        fitted, model, blend, asked = member.fitted, member.form.model, self.blend, self.asked
        ln_y, idle = fitted.ln_y.at(asked.start), f"OR(NOT({self.ready}),{said(member.undetermined)})"
        withheld = self.withholds_mass if model.needs else "FALSE"
        half = blend.half.over(asked)
        strays = f"SUMPRODUCT(({half}>0)*(({fitted.ln_y.over(asked)}-{blend.ln_y.over(asked)})^2>{half}^2))>0"
        remarks = [
            (f"NOT({self.ready})", BLANK),
            (said(member.undetermined), f"«{member.undetermined}»"),
            (f"NOT(ISNUMBER({member.aicc}))", "Too few points to rank it."),
            (strays, "Warning: outside the blend's interval on your isotherm."),
            (withheld, "Its constants need the molar mass."),
        ]
        unanswered = [
            (idle, NOTHING),
            (f"NOT(ISNUMBER({self.answer}))", self.answer),
            (f"OR({ln_y}>=0,{ln_y}<-{LARGEST_LN})", say(NO_RESULT)),
        ]
        on_isotherm = f"AND({self.ready},{self.one_isotherm},{member.joins}=1)"
        count, place = len(fitted.constants), f"{_UNRANKED}*IF({idle},2,1)"
        record: dict[str, Content] = {
            "Correlation": model.name,
            "Constants": count,
            "AARD (%)": f"=IF(OR(NOT({idle}),{on_isotherm}),{fitted.aard},{NOTHING})",
            "AICc": f"=IF({idle},{NOTHING},{member.aicc})",
            "Prediction": f"={first_of(unanswered, self.converted(f'EXP({ln_y})'))}",
            "Remark": f"={first_fault(remarks)}",
            "Equation": model.equation,
            "Source": model.citation,
            "Key": f"=IF(AND({self.ready},ISNUMBER({member.aicc})),ROUND({member.aicc},7),{place}+{count})",
        }
        constants = list(fitted.constants.items())
        for n in range(_MOST_CONSTANTS):
            name, cell = constants[n] if n < count else (BLANK, NOTHING)
            record |= {f"Name {n + 1}": name, f"Value {n + 1}": f"=IF(OR({idle},{withheld}),{NOTHING},{cell})"}
        return record

    def _in_order(self, steps: Steps) -> list[dict[str, str]]:
        """Each place's formulas. A correlation's place counts the lower keys, and the equal ones above it."""
        records = [{"Number": n} | self._record(member) for n, member in enumerate(self.blend.members, 1)]
        columns = steps.records("The correlations, before they are put in order", records)
        keys, numbers, each = columns["Key"], columns["Number"], range(1, len(records) + 1)
        ahead = [f"({keys}<INDEX({keys},{n}))+({keys}=INDEX({keys},{n}))*({numbers}<{n})" for n in each]
        (places,) = steps.listed(["Place"], [[f"=1+SUMPRODUCT({test})"] for test in ahead])
        return [{title: f"=INDEX({cells},MATCH({n},{places},0))" for title, cells in columns.items()} for n in each]

    def show(self, sheet: UserSheet, steps: Steps, unit: str, symbols: str) -> None:
        """`unit` is the answers' cell, and `symbols` a sentence on what the equations' symbols mean."""
        ordered, titles = (
            self._in_order(steps),
            ["Correlation", "Constants", "AARD (%)", "AICc", "Prediction", "Remark"],
        )
        sheet.heading("Ranking")
        sheet.paragraph(
            "A lower AICc (of ln y) is a better fit for its number of constants. A close fit can still be poor between "
            "the isotherms, so design with the blend on the sheet CO2 answers. "
            "Equations, sources and constants are below."
        )
        styles = ["left label", "right integer", "right percent", "right 1dp", "right figures", "indent note"]
        sheet.header([*titles[:4], "=" + say(f"Prediction«CHAR(10)»(«{unit}»)"), titles[5]], styles, lines=2)
        for one in ordered:
            sheet.table_row([one[title] for title in titles], styles)
        pages = [sheet.row]
        sheet.heading("Equations and constants, in the same order")
        sheet.paragraph("=" + say(f"{symbols} Copy the constants' cells without rounding them."))
        numbers = range(1, _MOST_CONSTANTS + 1)
        for place, one in enumerate(ordered):
            if place and place % _ON_A_PAGE == 0:
                pages.append(sheet.row)
            sheet.table_row([one["Correlation"], one["Equation"]], ["left label", "left"], "live")
            sheet.table_row([None, one["Source"]], ["left", "left note"], "plain")
            sheet.table_row(
                [None, *(one[f"Name {n}"] for n in numbers)], ["left", *["right label"] * len(numbers)], "plain"
            )
            values = [one[f"Value {n}"] for n in numbers]
            none = f'=IF(ISNUMBER({values[0][1:]}),{NOTHING},"No constants: see the ranking")'
            sheet.table_row([none, *values], ["left note", *["right constant"] * len(numbers)])
        sheet.print_in_sections(pages)
