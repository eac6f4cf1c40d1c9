"""The report of a solvent screen: a workbook, the terminal's text and JSON, which all say the same."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, DataSet
from xlsolub.design.answer import AnswerTable
from xlsolub.design.correlation.fits import USED_OPTIONS
from xlsolub.design.correlation.series import series_table
from xlsolub.design.screening.measured import screen_of
from xlsolub.design.screening.route import LEAST_LITRES, MOST_LITRES, Route, Status
from xlsolub.design.screening.series import SolventSeries
from xlsolub.design.screening.solvents import BOUND, ESTIMATED, MEASURED, why_too_few
from xlsolub.design.screening.tables import RouteTable, SolventTable, route_table, solvent_table
from xlsolub.errors import counted
from xlsolub.learned.liquids.temperature import fraction_of
from xlsolub.messages import Message, Span, Temperature, joined
from xlsolub.options import make_options, split_reading_options
from xlsolub.presentation.answers import heading, table_cells
from xlsolub.presentation.figures import Figure
from xlsolub.presentation.figures.screen import screen_curves
from xlsolub.properties.solute import make_solute
from xlsolub.reading.found import ReadResult
from xlsolub.reading.showing import reading_lines
from xlsolub.reading.sources.spreadsheets import TABLE_NAME
from xlsolub.reports import page
from xlsolub.reports.correlation import CorrelationReport
from xlsolub.reports.correlation_sheets import SHEETS, CorrelationSheets
from xlsolub.reports.drawing import ChartWriter, caption
from xlsolub.reports.workbook.book import Book, new_book
from xlsolub.reports.workbook.charts import AxisSettings, BarChart, axis
from xlsolub.reports.workbook.sheet import Sheet, Value
from xlsolub.units import Units
from xlsolub.version import __version__

_LEVEL = 0.95
_SHOWN = 12  # rows of each table, in a chart or the terminal
_ROUTE_BARS, _CANDIDATE_BARS = 9, 3  # few enough that a name can take two lines
_CANDIDATES = "Candidates: no mixture was measured, so each needs one measurement"
# The same on every chart, and none is a curve's colour. The paler the blue, the less was measured.
_COLOURS = {
    **{MEASURED: "#6F86A8", BOUND: "#A5B4CB", ESTIMATED: "#D5DCE8"},
    **{Status.DILUTE.value: "#F4C7A8", Status.CANDIDATE.value: "#E6DDB8"},
}
_ROWS_ON_A_PAGE = 60
_SHEETS = ("Screen", "Solvent chart", "Solvents", "Routes", "Screen data", "Screen charts")
_SOLVENT_COLUMNS = (
    *((27, "left"), (15, "figures"), (11, "figures"), (11, "figures"), (12, "left")),
    *((9, "integer"), (9, "integer"), (7, "integer"), (40, "wrap")),
)
_ROUTE_COLUMNS = (
    *((28, "wrap"), *[(11, "integer")] * 3, *[(11, "figures")] * 3),
    *((12, "general"), (9, "general"), (36, "wrap"), (13, "indent")),
)
_NO_REMARKS = 11  # the width of their column, if it is empty
_TIED, _ROUGH = 5.0, 30.0  # points of yield: between two routes, and across one's range
_WIDTHS = (22, 96)
_CURVES_HEIGHT, _BAR_HEIGHT, _AROUND_BARS = 500, 22, 130  # pixels
_IN_TERMINAL = {
    *("solvent", "x", "low", "high", "source", "ich_class"),
    *("route", "yield_percent", "yield_low", "yield_high", "litres_per_kg", "T_start", "T_end", "status"),
}
_Bar = tuple[str, Sequence[float], str]  # a name; a value, its low and its high; its key in _COLOURS


def _figure(cell: object) -> str:
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    if math.isnan(cell):
        return "-"
    return f"{float(f'{cell:.3g}'):,.0f}" if abs(cell) >= 999.5 else f"{cell:.3g}"


def _aligned(table: AnswerTable, marks: Sequence[bool], units: Units) -> Iterator[str]:
    """The lines of the first records, one for each mark. True puts a star after the name."""
    brief = AnswerTable([column for column in table.columns if column.key in _IN_TERMINAL], table.records[: len(marks)])
    texts, lines = [[heading(column, units) for column in brief.columns]], brief.lines()
    for place, is_marked in enumerate(marks):
        name, *others = (f"{row.value:.5g}" if row.quantity == "T" else _figure(row.value) for row in lines[place])
        texts.append([f"{name} *" if is_marked else name, *others])
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for name, *others in texts:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()


def _finite(cell: object) -> object:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


class ScreenReport:
    """`source` says where the table is. `units` are the table's, but for any that it names."""

    def __init__(
        self, sets: Sequence[DataSet], solute: object, options: Mapping[str, object], units: str | None, source: str
    ) -> None:
        # The sets have been read, so the reader's options have done their work.
        others = split_reading_options(options)[1]
        table = series_table([ReadResult("", data) for data in sets], make_solute(solute), make_options(others))
        self.correlation = CorrelationReport.if_any(table, f"data, {units or ''}")
        if self.correlation:
            others = {name: one for name, one in others.items() if make_options({name: one}).unused(USED_OPTIONS)}
        self.screen, self.units = screen_of(sets, solute, others, f"data, {units or ''}", None)
        self._source, self._why_not = source, why_too_few(self.screen)
        # A laboratory's mole fractions say less of a vessel's size than mg/mL do.
        named = self.screen.units(units).y is not None or self.units.fitted_unit != MOLE_FRACTION
        ranked_in = self.units if named else self.units.of_states
        self.solvents = None if self._why_not else solvent_table(self.screen, None, ranked_in, _LEVEL)
        self.routes = route_table(self.screen, None, None, self.units, _LEVEL)

    @property
    def title(self) -> str:
        return f"Solvent screen of {self.screen.name}" if self.screen.name else "Solvent screen"

    def _overview(self) -> list[tuple[str, str]]:
        """Labelled lines on what was measured."""
        count = len({one.solvent for one in self.screen.every_series})
        found = [("Data", f"Measured in {counted(count, 'solvent')}. {self._why_not}".strip())]
        if self.correlation:
            found.append(("Curves", self.correlation.summary))
        if self.solvents:
            best = next(one for one in self.solvents.estimates if one.measured)
            value, low, high = map(_figure, self.solvents.values(best))
            leader = Message(
                "{name}, with {value} {unit} at {T:.5g} (95%: {low} to {high}).",
                T=Temperature(self.solvents.T),
                name=best.name,
                value=f"an estimated {value}" if best.source == BOUND else value,
                unit=self.solvents.unit.name,
                low=low,
                high=high,
            )
            others = "They are estimates, good for choosing what to try and not for design."
            if turns := {one.measure_next: one.name for one in self.solvents.estimates if one.measure_next}:
                others += f" To learn most, measure next: {'; '.join(turns[turn] for turn in sorted(turns))}."
            found += [("Highest solubility", self.units.render(leader)), ("Other solvents", others)]
        return found

    def _best_routes(self) -> Iterator[tuple[str, str]]:
        usable = [one for one in self.routes.routes if one.is_usable]
        known, candidates = ([one for one in usable if one.is_candidate == kind] for kind in (False, True))
        if not known:
            yield "Best route", "The data support no usable route. The remarks on the routes say why."
        else:
            best = known[0]
            yield from zip(("Best route", "Yield", "Solvent per kg", "Remark"), self._in_words(best), strict=True)
            tied = [one for one in known[1:] if one.is_practical and abs(one.yields[0] - best.yields[0]) < _TIED]
            if tied and best.yields[2] - best.yields[1] > _ROUGH:
                others = counted(len(tied), "other route")
                yield "Close rivals", f"The data cannot tell it from {others}: measure those at a second temperature."
        to_beat = known[0].yields[0] if known and known[0].is_practical else 0.0
        if better := [one for one in candidates if one.is_practical and one.yields[0] > to_beat + _TIED]:
            route, share, litres, remark = self._in_words(better[0])
            yield "Worth measuring", f"{route} Yield: {share} Solvent per kg: {litres} {remark}".strip()

    def _in_words(self, route: Route) -> tuple[str, str, str, str]:
        """What to do, its yield, its litres, and any remarks."""
        (share, low, high), (litres, least, most) = route.yields, route.litres.tolist()
        span = Span(Temperature, route.T_start, route.T_end).text(self.units, ".5g")
        ends = _figure(least) + (f" to {_figure(most)}" if math.isfinite(most) else " or more")
        return (
            f"{route.name}{',' * bool(route.antisolvent)} {'at' if route.T_start == route.T_end else 'from'} {span}.",
            f"{share:.0f}% (95%: {low:.0f} to {high:.0f}).",
            f"{_figure(litres)} L (95%: {ends})." if math.isfinite(litres) else "Not known: see the notes.",
            self.units.render(joined(*route.messages)),
        )

    def _listed(self, candidates: bool) -> RouteTable:
        return replace(self.routes, routes=[one for one in self.routes.routes if one.is_candidate == candidates])

    @property
    def _warnings(self) -> list[Message]:
        found = [*self.routes.data_warnings, *(self.solvents.warnings if self.solvents else [])]
        return list(dict.fromkeys(found + (self.correlation.warnings if self.correlation else [])))

    @property
    def warnings(self) -> list[str]:
        return list(map(self.units.render, self._warnings))

    @property
    def notes(self) -> list[str]:
        every = dict.fromkeys([*self.routes.messages, *(self.solvents.messages if self.solvents else [])])
        return list(dict.fromkeys(self.units.render(message) for message in every if message not in self._warnings))

    def lines(self) -> list[str]:
        said = [*self._overview(), *self._best_routes(), *(("Warning", text) for text in self.warnings)]
        said += [("Note", text) for text in self.notes]
        found = [
            self.title,
            *(textwrap.fill(f"{label}: {text}", 100, subsequent_indent="  ") for label, text in said if text),
        ]
        if self.solvents:
            table = _measured_first(self.solvents)
            shown = sum(one.measured for one in table.estimates) + _SHOWN // 2
            found += ["", *_aligned(table.table(), [bool(one.messages) for one in table.estimates[:shown]], self.units)]
        for title, routes, shown in (
            ([], self._listed(False), _SHOWN),
            ([_CANDIDATES], self._listed(True), _SHOWN // 2),
        ):
            if marks := [bool(one.messages) for one in routes.routes[:shown]]:
                found += ["", *title, *_aligned(routes.table(), marks, self.units)]
        found += ["* Has a remark in the report.", ""]
        if self.correlation:
            texts = (self.units.render(one) for one in self.correlation.notes if one not in self.screen.messages)
            hints = [f"Note: {text}" for text in dict.fromkeys(texts) if ("Note", text) not in said]
            found += [*self.correlation.table_lines(), "", *hints]
        return found

    def as_json(self) -> dict[str, object]:
        """In K and mole fractions, whatever the units."""
        solvents = [
            {"solvent": one.name, "measured": one.measured, "measure_next": one.measure_next, "source": one.source}
            | {"remark": joined(*one.messages).render()}
            | dict(
                zip(
                    ("x", "low", "high"),
                    map(_finite, self.screen.shown(one.x, one.solvent, MOLE_FRACTION)),
                    strict=True,
                )
            )
            for one in (self.solvents.estimates if self.solvents else [])
        ]
        routes = [{key: _finite(cell) for key, cell in one.record().items()} for one in self.routes.routes]
        found: dict[str, object] = {
            "solute": self.screen.name,
            "T": self.screen.T,
            "solvents": solvents,
            "routes": routes,
        }
        found["forms"] = [{key: _finite(cell) for key, cell in pair.record().items()} for pair in self.routes.forms]
        found |= self.correlation.tables_as_json() if self.correlation else {}
        return {**found, "warnings": self.warnings, "notes": self.notes, "version": __version__}

    def write(self, path: Path, taken: Iterable[str] = ()) -> list[str]:
        """Write the workbook, and return its sheets' names, which avoid those `taken`."""
        with new_book(path, "Solvent screen", taken) as book:
            book.keep_clear(_SHEETS + SHEETS * bool(self.correlation))
            first, curves = book.sheet("Screen", _WIDTHS), self._curves()
            # Measured curves take the first page's place of the solvents' bars.
            bars = page.new_page(book, "Solvent chart") if curves and self.solvents else first
            if self.solvents:
                about = "The measured ones, then estimates from how other solutes behave in these solvents. Best first."
                sheet = book.sheet("Solvents", [width for width, _ in _SOLVENT_COLUMNS])
                sheet.title("Solvents", about)
                table = _measured_first(self.solvents)
                top = self._write_table(sheet, table.table(), _SOLVENT_COLUMNS)
                for place, one in enumerate(table.estimates, start=top):
                    if one.measured:
                        sheet.put(place, 0, one.name, "row left label")
            has_remarks = any(one.messages for one in self.routes.routes)
            widths = [width for width, _ in _ROUTE_COLUMNS]
            widths[-2] = widths[-2] if has_remarks else _NO_REMARKS
            self._write_routes(book.sheet("Routes", widths))
            if self.correlation:
                CorrelationSheets(self.correlation).write(book, drawn=True)
            self._write_data(book)
            numbers = book.sheet("Screen charts", [30] * 5)
            numbers.hide()
            self._write_first_page(first, curves, bars, numbers)
        return [sheet.name for sheet in book.sheets]

    def _write_table(
        self, sheet: Sheet, table: AnswerTable, columns: Sequence[tuple[int, str]], freeze: bool = True
    ) -> int:
        """Returns the row of the first record."""
        headings, *rows = table_cells(table, self.units)
        cells = [[cell if isinstance(cell, float | int | str) and cell != "" else None for cell in row] for row in rows]
        return sheet.table(list(map(str, headings)), cells, [style for _, style in columns], freeze=freeze)

    def _write_routes(self, sheet: Sheet) -> None:
        sheet.title(
            "Routes",
            f"By the low end of the yield, among those that need {LEAST_LITRES:g} to {MOST_LITRES:g} L of solvent for "
            "each kg of crystals and no solvent of ICH class 1.",
        )
        self._write_table(sheet, self._listed(False).table(), _ROUTE_COLUMNS)
        if (candidates := self._listed(True)).routes:
            sheet.heading(_CANDIDATES)
            self._write_table(sheet, candidates.table(), _ROUTE_COLUMNS, freeze=False)

    def _data_rows(self, one: SolventSeries) -> Iterator[tuple[float, Value]]:
        """Each T in K, with the solubility or its bound."""
        unit = self.units.y or self.units.fitted_unit
        yield from zip(one.T.tolist(), self.screen.shown(one.x, one.solvent, unit).tolist(), strict=True)
        for limit in one.limits:
            ends = np.array([end for end in (limit.low, limit.high) if math.isfinite(end)])
            values = " to ".join(f"{end:.10g}" for end in self.screen.shown(fraction_of(ends), one.solvent, unit))
            yield limit.T, ("<" if limit.low == -math.inf else ">" if limit.high == math.inf else "") + values

    def _write_data(self, book: Book) -> None:
        sheet, series = book.sheet("Screen data", [40, 20, 30, 18, 18]), self.screen.every_series
        headers = ["Solvent", f"T ({self.units.name('T')})", f"Solubility ({self.units.unit})", "Mw (g/mol)", "Form"]
        rows: list[list[Value]] = [
            [one.name, self.units.show("T", T), value, self.screen.Mw, one.form or None]
            for one in series
            for T, value in self._data_rows(one)
        ]
        kept = [i for i in range(len(headers)) if any(row[i] is not None for row in rows)]
        styles = ["left", *["general"] * (len(kept) - 1)]
        sheet.table([headers[i] for i in kept], ([row[i] for i in kept] for row in rows), styles, freeze=True)
        sheet.worksheet.fit_to_pages(1, math.ceil(len(rows) / _ROWS_ON_A_PAGE))
        book.workbook.define_name(f"'{sheet.name}'!{TABLE_NAME}", f"={sheet.link(0, 0, len(rows), len(kept) - 1)}")

    def _curves(self) -> Figure | None:
        unit = self.solvents.unit.name if self.solvents else self.units.unit
        return self.correlation.figure_in(unit) if self.correlation else screen_curves(self.screen, unit, self.units)

    def _write_first_page(self, sheet: Sheet, curves: Figure | None, of_solvents: Sheet, numbers: Sheet) -> None:
        sheet.title(self.title, page.origin(self._source))
        sheet.print_on_one_page()
        if curves:
            page.place(
                sheet, [ChartWriter(sheet.book).draw(sheet, curves)], _CURVES_HEIGHT, caption(curves, self.units)
            )
        if self.solvents:
            if of_solvents is not sheet:
                of_solvents.title("The solvents compared", "The measured ones, then the best of the estimates.")
            self._draw_solvents(of_solvents, numbers, self.solvents)
        for label, text in self._overview():
            sheet.field(label, text)
        sheet.heading("Recommendation")
        for place, (label, text) in enumerate(one for one in self._best_routes() if one[1]):
            sheet.field(label, text, "general" if place else "answer")
        known, candidates = ([one for one in self._listed(kind).routes if one.is_usable] for kind in (False, True))
        drawn = (known[: _ROUTE_BARS - min(len(candidates), _CANDIDATE_BARS)] + candidates)[:_ROUTE_BARS]
        if bars := [(one.name, one.yields.tolist(), one.status.value) for one in drawn]:
            sheet.skip()
            _draw_bars(sheet, numbers, "Routes", axis("Yield (%)", 0, 100), bars)
        page.write_warnings(sheet, self.warnings)
        sheet.heading("Notes")
        sheet.lines(self.notes, "note")
        page.write_reading(sheet, reading_lines(self.screen.sets[0]))

    def _draw_solvents(self, sheet: Sheet, numbers: Sheet, table: SolventTable) -> None:
        """The measured ones, and the best of the others that rest on enough data."""
        others = [one for one in table.estimates if not one.measured and not one.messages][: _SHOWN // 2]
        shown = [*(one for one in table.estimates if one.measured), *others][: 2 * _SHOWN]
        bars = [(one.name, list(table.values(one)), one.source) for one in shown]
        ends = [end for _, values, _ in bars for end in values[1:] if end > 0]
        title = heading(table.table().columns[1], self.units)
        scale = axis(title, min(ends, default=None), max(ends, default=None), log=bool(ends))
        _draw_bars(sheet, numbers, "Solvents", scale, bars)


def _measured_first(table: SolventTable) -> SolventTable:
    return replace(table, estimates=sorted(table.estimates, key=lambda one: not one.measured))


def _draw_bars(on: Sheet, sheet: Sheet, title: str, scale: AxisSettings, bars: Sequence[_Bar]) -> None:
    """`sheet` takes the chart's numbers."""
    chart = BarChart(on, f"{title}, with 95% intervals", "", scale, horizontal=True, stacked=True)
    for kind, colour in _COLOURS.items():
        own = [(name, values if its_kind == kind else [math.nan] * 3) for name, values, its_kind in bars]
        if all(math.isnan(values[0]) for _, values in own):
            continue
        cells: list[list[Value]] = [[name, value, value - low, high - value] for name, (value, low, high) in own]
        top = sheet.table([kind, "Value", "Below", "Above"], cells, ["left", "general", "general", "general"])
        names, values, below, above = (sheet.link(top, column, sheet.row - 1) for column in range(4))
        chart.bars(names, values, kind.capitalize(), colour, errors=(below, above))
    page.place(on, [chart], _AROUND_BARS + _BAR_HEIGHT * len(bars))
