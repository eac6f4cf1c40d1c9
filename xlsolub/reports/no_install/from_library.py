"""The sheet Library: a solute's solubility in CO2 from the shipped constants, with no data."""

import re
from statistics import NormalDist

from xlsolub.fitting.predictors.library import BEYOND, EQUATION, LibraryFit, describe_source
from xlsolub.learned.co2.library import Entry, entries
from xlsolub.learned.co2.population import TERMS
from xlsolub.models.algebra.parsing import parse
from xlsolub.models.algebra.writing import EXCEL, write
from xlsolub.reports.no_install import in_co2
from xlsolub.reports.no_install.formulas import NOTHING, first_fault, position, said, say
from xlsolub.reports.no_install.pages import Content, StateColumn, Steps, after
from xlsolub.reports.no_install.sheets import answers, plotting
from xlsolub.reports.no_install.sheets.answers import Answers, Prediction, States
from xlsolub.reports.no_install.sheets.user_sheet import NO_RESULTS, UserSheet
from xlsolub.reports.no_install.working.isotherms import RangeCells
from xlsolub.reports.no_install.working.units import Unit, UnitList, UnitLists
from xlsolub.reports.workbook.formulas import BLANK

ASKED = after(in_co2.CURVES, answers.ROWS)
_OPENS_WITH = "aspirin", 318.15, 200
_Z = NormalDist().inv_cdf(0.975)
_ROOT = [(row, column) for column in range(len(TERMS)) for row in range(column, len(TERMS))]


def _record(entry: Entry, most_sources: int) -> dict[str, Content]:
    sources = [f"{one.reference}. {describe_source(one)}. {one.note}".strip() for one in entry.sources]
    conflict = "Sources conflict: see the foot of this sheet. " if not all(one.used for one in entry.sources) else ""
    refusal = f"{NO_RESULTS}. {' '.join(one.render() for one in entry.messages[:1])}"
    record: dict[str, Content] = {
        "Solute": entry.name,
        "Status": refusal if entry.suspicion else conflict + LibraryFit(entry).caveat,
        "Is suspect": int(bool(entry.suspicion)),
        "CAS": f", CAS {entry.cas}" if entry.cas else BLANK,
        "Mw": entry.Mw,
        "Own variance": entry.scatter**2 + entry.between_labs**2,
    }
    for title, ranges in (("measured", entry.range), ("allowed", entry.domain)):
        for name, (low, high) in ranges.items():
            record |= {f"Least {title} {name}": low, f"Most {title} {name}": high}
    for title, constants in (("Constant", entry.constants), ("Outward constant", entry.outward)):
        record |= {f"{title} of {term}": value for term, value in zip(TERMS, constants.tolist(), strict=True)}
    record |= {f"Root {row + 1}, {column + 1}": float(entry.root[row, column]) for row, column in _ROOT}
    return record | {f"Source {n + 1}": sources[n] if n < len(sources) else BLANK for n in range(most_sources)}


def _names() -> dict[str, list[Content]]:
    """Each name that is one entry's alone, with that entry's number."""
    owners: dict[str, set[int]] = {}
    for number, entry in enumerate(entries(), 1):
        for name in filter(None, (*entry.other_names, entry.cas)):
            owners.setdefault(name.lower(), set()).add(number)
    owners |= {entry.name.lower(): {number} for number, entry in enumerate(entries(), 1)}
    sure = {name: min(numbers) for name, numbers in owners.items() if len(numbers) == 1}
    return {"Name": list(sure), "Entry": list(sure.values())}


def _formula(text: str, names: dict[str, StateColumn]) -> str:
    return write(parse(f"y = {text}").right, EXCEL, lambda name: str(names[name]))


class FromLibrary:
    def __init__(self, sheet: UserSheet, steps: Steps, constants: Steps, lists: UnitLists, states: States) -> None:
        self._sheet, self._steps, self._states = sheet, steps, states
        self._most_sources = max(len(entry.sources) for entry in entries())
        records = [_record(entry, self._most_sources) for entry in entries()]
        columns = constants.records(f"{EQUATION}. {BEYOND}", records)
        spellings = constants.constants("Other names", _names())
        sheet.title(f"Library: {len(records)} solutes in CO2")
        sheet.row += 1
        sheet.heading("Solute and conditions")
        typed = sheet.long_input("Solute", _OPENS_WITH[0], columns["Solute"])
        steps.heading(f"The sheet {sheet.name}")
        name = steps.step("Name typed", f'IFERROR(LOWER(TRIM({typed}&""))&"",{NOTHING})')
        self._number = number = steps.step("Entry", position(name, *spellings.values()))
        self._entry = {
            title: steps.step(f"  {title}", f"INDEX({cells},MAX({number},1))") for title, cells in columns.items()
        }
        labelled = {"Unit of temperature": lists.T, "Unit of pressure": lists.P, "Answer in": lists.y}
        self._units = [self._unit(label, units) for label, units in labelled.items()]

    def _unit(self, label: str, units: UnitList) -> Unit:
        cell = self._sheet.input(label, units.plain_names[0], None, units.plain_names)
        return units.numbered(units.number_of(cell))

    def _spans(self, title: str, *names: str) -> dict[str, RangeCells]:
        units = dict(zip("TP", self._units, strict=False))
        return {
            name: RangeCells(
                self._steps,
                name,
                f"{self._entry[f'Least {title} {name}']},{self._entry[f'Most {title} {name}']}",
                units.get(name),
            )
            for name in names
        }

    def _terms(self, title: str, T: str, rho: str) -> list[str]:
        table, has_density = self._states.T.table, f"{self._states.density.rho}>0"
        names = {name: table.column(f"{title}: {name}", ASKED, value) for name, value in (("T", T), ("rho", rho))}
        for name, text in re.findall(r"(\w) = (.+?)(?:,| and|$)", EQUATION.partition(" with ")[2]):
            names[name] = table.column(f"{title}: {name}", ASKED, f"IF({has_density},{_formula(text, names)},0)")
        return [f"({_formula(term, names)})" for term in TERMS]

    def _estimate(self) -> tuple[StateColumn, StateColumn]:
        """ln y, and its 95% half-width. The outward constants carry ln y on from the nearest measured state."""
        table, entry = self._states.T.table, self._entry
        state = {"T": str(self._states.T), "rho": str(self._states.density.rho)}
        clipped = (
            f"MEDIAN({entry[f'Least measured {name}']},{value},{entry[f'Most measured {name}']})"
            for name, value in state.items()
        )
        terms, nearest = self._terms("Library", *state.values()), self._terms("Nearest measured", *clipped)
        mean = "+".join(
            f"{entry[f'Constant of {name}']}*{near}+{entry[f'Outward constant of {name}']}*({term}-{near})"
            for name, term, near in zip(TERMS, terms, nearest, strict=True)
        )
        loadings = [
            "+".join(f"{entry[f'Root {row + 1}, {column + 1}']}*{terms[row]}" for row, column in _ROOT if column == n)
            for n in range(len(TERMS))
        ]
        half = f"{_Z:.12f}*SQRT(SUMSQ({','.join(loadings)})+{entry['Own variance']})"
        return table.column("Library: ln y", ASKED, mean), table.column("Library: 95% half-width", ASKED, half)

    def answer(self) -> None:
        sheet, steps, states, entry = self._sheet, self._steps, self._states, self._entry
        values = {"T": states.T, "P": states.P, "rho": states.density.rho}
        measured, allowed = self._spans("measured", *values), self._spans("allowed", "T", "rho")
        unknown = f"{self._number}=0"
        no_unit = f"{'*'.join(unit.number for unit in self._units)}=0"
        beyond = [span.outside(values[name]) for name, span in measured.items()]
        prediction = Prediction(
            *self._estimate(),
            unavailable=f"OR({unknown},{no_unit},{entry['Is suspect']}=1)",
            outside=[
                (f"OR({values[name]}<{span.low},{values[name]}>{span.high})",
                 f"{span.symbol} is too far from the data. The library answers for «{span.words}».")
                for name, span in allowed.items()
            ],
            cautions=[(test, f"This is an extrapolation. {sentence}") for test, sentence in beyond],
            Mw=entry["Mw"],
        )  # fmt: skip
        asked = Answers(sheet, steps, states, ASKED, self._units, prediction)
        asked.ask(*_OPENS_WITH[1:])
        asked.show()
        facts = f"«{entry['Solute']}»«{entry['CAS']}», «{entry['Mw']}» g/mol: "
        facts += f"«{measured['T'].words}», «{measured['P'].words}»."
        self._field("Measured", say(facts), 2)
        self._field("Source", entry["Source 1"], 4)
        asked.tabulate(measured["P"].low, measured["P"].high)
        for n in range(2, self._most_sources + 1):
            source = entry[f"Source {n}"]
            self._field(f'=IF(AND({self._number}>0,{said(source)}),"Source {n}",{NOTHING})', source, 4)
        caption = f"Solubility («{self._units[2].label}») against pressure («{self._units[1].label}»)"
        chart = plotting.new_chart(sheet, "Estimate and 95% interval, at your temperature")
        plotting.draw_band(chart, steps, ASKED[1:], asked.P, asked.solubility, caption)
        names = f"Pressure («{self._units[1].label}»)", f"Solubility («{self._units[2].label}»)"
        plotting.place(chart, sheet, steps, asked.P.over(ASKED[1:]), *names)
        cases = [
            (
                unknown,
                f"{NO_RESULTS}: the library has no solute with that exact name or CAS number. Pick one from the list.",
            ),
            (no_unit, f"{NO_RESULTS}: pick each unit from its list."),
        ]
        sheet.row = 1
        sheet.show_status(first_fault(cases, entry["Status"]), 3)

    def _field(self, label: str, formula: str, lines: int) -> None:
        self._sheet.put(self._sheet.row, 0, label, "label")
        self._sheet.paragraph(f"=IF({self._number}=0,{NOTHING},{formula})", "plain", 1, lines=lines)
