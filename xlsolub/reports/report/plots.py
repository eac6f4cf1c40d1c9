"""The report's charts. An isotherm has one colour throughout."""

from dataclasses import replace

import numpy as np

from xlsolub.dataset import FRACTIONS, ISOTHERM_GAP, Floats, Mask
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.statistics import relative_deviations
from xlsolub.models.catalogue import MODELS
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.presentation.chart_series import (
    Series,
    curve_of,
    find_series,
    largest_series,
    omission,
    source_numbers,
    widened,
    x_title,
)
from xlsolub.presentation.default_answers import estimates_beyond
from xlsolub.presentation.describing import state_heading
from xlsolub.presentation.summary import fraction_meaning
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.chart_data import ChartData
from xlsolub.reports.workbook.book import Book, Sheet
from xlsolub.reports.workbook.charts import BLACK, MARKERS, NEUTRAL, Axis, Chart, axis

_MARGIN = 1.04  # keeps a marker off the frame
_FARTHEST = 30.0  # times beyond the points, that an axis follows a curve
_WIDE = 200.0  # per cent
_MOST_SOURCES_NAMED = 12


def _ends(*arrays: Floats) -> tuple[float, float]:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (np.nan, np.nan)


class Plots:
    def __init__(self, book: Book, analysis: Analysis) -> None:
        self.analysis, self._points, self._units = analysis, analysis.problem.points, analysis.units
        self._cells = ChartData(book).cells
        every = find_series(self._points)
        shown = largest_series(every)
        self._omission = omission(every, shown, self._units)
        self.series = [widened(analysis.predictor, one) for one in shown]
        self._sources, self._source = source_numbers(self._points)
        self._measured = self._units.solubility(self._points.measured, self._points.states)

    def label(self, series: Series) -> str:
        return series.label(self._units)

    def colour_of(self, T: float) -> int:
        """That of the isotherm's last series, which has the most cosolvent."""
        alike = [index for index, one in enumerate(self.series) if abs((one.T or 0) - T) <= ISOTHERM_GAP]
        return alike[-1] if alike else NEUTRAL

    @property
    def x_name(self) -> str:
        points = self._points
        if points.medium.axis in FRACTIONS and "f3" not in points.states:
            # With a '!', XlsxWriter could take a solvent's name for a cell's address.
            return f"f1, the {fraction_meaning(points, 'f1')}".replace("!", "")
        return x_title(points, self._units)

    @property
    def key(self) -> str:
        """What the markers mean, and what is not drawn."""
        glyphs, parts = list(MARKERS.values()), []
        if len(self._sources) > 1:
            named = enumerate(self._sources[:_MOST_SOURCES_NAMED])
            more = "; and more" if len(self._sources) > _MOST_SOURCES_NAMED else ""
            parts.append(f"Sources: {'; '.join(f'{glyphs[n % len(glyphs)]} {name}' for n, name in named)}{more}.")
        if "f3" in self._points.states and (solvents := self._points.data.solvents):
            parts.append(f"Solvents: {'; '.join(f'{n}, {name}' for n, name in enumerate(solvents, start=1))}.")
        if estimates_beyond(self.analysis.predictor):
            parts.append("Beyond the points, the prediction is an estimate from other solutes.")
        if any(one.left_out for one in self.series):
            parts.append("Hollow points were left out of the fit.")
        return " ".join(filter(None, [*parts, self._omission]))

    def supported(self, fit: Fit, states: States) -> Floats:
        """The solubility in the fit's unit, and NaN where the report gives none."""
        values = fit.solubility_at(states)
        values[list(fit.refused(states) if estimates_beyond(fit) else fit.unsupported(states))] = np.nan
        return values

    def _scatter(self, chart: Chart, x: Floats, y: Floats, index: int, members: Mask, name: str | None) -> None:
        """Some of the points, with a marker for each source."""
        by_source = len(self._sources) > 1
        for source in np.unique(self._source[members]).tolist():
            own = members & (self._source == source)
            cells = self._cells(f"{name or 'points'}: x", x[own]), self._cells(f"{name or 'points'}: y", y[own])
            chart.points(*cells, name, index, marker=source if by_source else None)
            name = None

    def _all_points(self, chart: Chart, x: Floats, y: Floats, *, legend: bool) -> None:
        rest = np.ones(len(x), dtype=bool)
        for index, one in enumerate(self.series):
            self._scatter(chart, x, y, index, one.members, self.label(one) if legend and self.series[1:] else None)
            rest &= ~one.members
        self._scatter(chart, x, y, NEUTRAL, rest, None)

    def _y_axis(self, name: str, low: float, high: float) -> Axis:
        found = axis(f"{name} ({self._units.unit})", low / _MARGIN, high * _MARGIN, log=None)
        return (
            found
            if "log_base" in found
            else axis(found["name"], 0 if high > 2 * low else low / _MARGIN, high * _MARGIN)
        )

    def _lines(self, fit: Fit, series: Series, *, band: bool) -> list[Floats]:
        if not series.has_curve:
            return []
        middle = curve_of(fit, series if fit.uses_prior else replace(series, is_estimate=False))
        ends = [np.where(np.isnan(middle), np.nan, end) for end in fit.bounds_at(series.curve, 0.95)] if band else []
        return [self._units.solubility(values, series.curve) for values in (middle, *ends)]

    def isotherms(self, sheet: Sheet, fit: Fit, title: str, only: int | None = None) -> Chart:
        """The points and a fit's curves. One curve alone gets its interval too."""
        units, states = self._units, self._points.states
        chosen = {index: one for index, one in enumerate(self.series) if only in (None, index)}
        band = len(chosen) == 1 and fit is self.analysis.predictor
        lines = {index: self._lines(fit, one, band=band) for index, one in chosen.items()}
        hollow = {
            index: (units.show(one.along, out.states[one.along]), units.solubility(out.measured, out.states))
            for index, one in chosen.items()
            if (out := one.left_out)
        }
        x_ends = _ends(*(units.show(one.along, one.x) for one in chosen.values()), *(x for x, _ in hollow.values()))
        drawn = [line for own in lines.values() for line in own]
        y_ends = _ends(*(self._measured[one.members] for one in chosen.values()), *(y for _, y in hollow.values()))
        if fit is self.analysis.predictor:  # an equation that goes wild must not flatten the points
            y_ends = _ends(
                np.array(y_ends), *(np.clip(line, y_ends[0] / _FARTHEST, y_ends[1] * _FARTHEST) for line in drawn)
            )
        title += ", with the 95% interval (dashed)" if band and drawn else ""
        chart = Chart(sheet, title, axis(self.x_name, *x_ends), self._y_axis("Solubility", *y_ends))
        by_source = len(self._sources) > 1
        for index, one in chosen.items():
            name = self.label(one) if one.T and only is None else None
            on_curve = by_source and bool(lines[index])  # the markers then tell the source, and the line the isotherm
            self._scatter(
                chart,
                units.show(one.along, states[one.along]),
                self._measured,
                index,
                one.members,
                None if on_curve else name,
            )
            if index in hollow:
                cells = [self._cells("left out", values) for values in hollow[index]]
                chart.points(
                    cells[0],
                    cells[1],
                    None if one.members.any() else name,
                    index,
                    marker=0 if by_source else None,
                    hollow=True,
                )
            x = self._cells(f"{self.label(one)}: curve", units.show(one.along, one.x))
            for position, line in enumerate(lines[index]):
                listed = name if on_curve and not position else None
                chart.curve(
                    x,
                    self._cells(("calculated", "95% low", "95% high")[position], line),
                    listed,
                    index,
                    dashed=position > 0,
                )
        return chart

    def certainty(self, sheet: Sheet) -> list[Chart]:
        """The middle isotherm in its interval, and how wide that is on each of them."""
        fit, units = self.analysis.predictor, self._units
        curved = {index: one for index, one in enumerate(self.series) if one.has_curve and np.ptp(one.x) > 0}
        widths = {}
        for index, one in curved.items():
            with np.errstate(all="ignore"):
                above = relative_deviations(fit.ln_half_width(one.curve, 0.95))
            widths[index] = np.where(np.isnan(self.supported(fit, one.curve)), np.nan, above)
        if not widths or np.isnan(widest := _ends(*widths.values())[1]):
            return []
        x_axis = axis(self.x_name, *_ends(*(units.show(one.along, one.x) for one in curved.values())))
        least = max(_ends(*widths.values())[0], 1) if widest > _WIDE else 0
        y_axis = axis("95% high, above the prediction (%)", least, widest * _MARGIN, log=widest > _WIDE)
        chart = Chart(sheet, "Where the numbers are least sure", x_axis, y_axis)
        for index, one in curved.items():
            x = self._cells(f"{self.label(one)}: curve", units.show(one.along, one.x))
            chart.curve(
                x, self._cells("interval (%)", widths[index]), self.label(one) if len(curved) > 1 else None, index
            )
        middle = list(curved)[len(curved) // 2]
        return [
            self.isotherms(sheet, fit, self.label(curved[middle]) if curved[middle].T else "Predicted", middle),
            chart,
        ]

    def parity(self, sheet: Sheet, fit: EquationFit) -> Chart:
        calculated = self._units.solubility(self._points.measured * np.exp(fit.ln_ratio), self._points.states)
        ends = _ends(self._measured, calculated)
        x_axis, y_axis = (self._y_axis(name, *ends) for name in ("Measured", "Calculated"))
        chart = Chart(sheet, "Calculated against measured", x_axis, y_axis)
        self._all_points(chart, self._measured, calculated, legend=False)
        diagonal = self._cells("diagonal", np.array([x_axis["min"], x_axis["max"]]))
        chart.curve(diagonal, diagonal, None, BLACK, dashed=True)
        return chart

    def deviations(self, sheet: Sheet, fit: EquationFit) -> Chart:
        along, y = self._points.medium.driver, relative_deviations(fit.ln_ratio)
        x, size = self._units.show(along, self._points.states[along]), max(float(np.abs(y).max()) * _MARGIN, 0.1)
        x_axis = axis(state_heading(self._points, along, self._units), *_ends(x))
        y_axis = axis("(calculated − measured)/measured (%)", max(-size, -100), size)
        chart = Chart(sheet, "Deviations", x_axis, y_axis, zero_line=True)
        self._all_points(chart, x, y, legend=False)
        return chart

    def consistency(self, sheet: Sheet) -> Chart | None:
        """T ln(yP) less all but its density term, which puts consistent isotherms on one line."""
        points, varies = self._points, self._points.medium.composition_varies
        try:
            fit = EquationFit(
                MODELS["mst_cosolvent" if varies else "mst"], points, self.analysis.problem.solute, Options()
            )
        except InputError:  # too few points, or no CO2
            return None
        if not fit.determined:
            return None
        rho, (a0, a1) = points.states["rho"], fit.values[:2]
        ordinate, ends = a0 + a1 * rho - points.states["T"] * fit.ln_ratio, np.array(_ends(rho))
        y_axis = axis(f"T ln(y P) − a2 T{' − a3 x_cosolvent' if varies else ''} (K)", *_ends(ordinate, a0 + a1 * ends))
        title = "Méndez-Santiago-Teja test: consistent isotherms share one line"
        chart = Chart(sheet, title, axis("CO2 density (kg/m³)", *_ends(rho)), y_axis)
        self._all_points(chart, rho, ordinate, legend=True)
        chart.curve(self._cells("density", ends), self._cells("line", a0 + a1 * ends), None, BLACK, dashed=True)
        return chart
