"""The charts of one data set and a fit to it. An isotherm has one colour throughout."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats, Ints, Mask
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.statistics import relative_deviations
from xlsolub.messages import Listed, Message, Severity
from xlsolub.models.catalogue import MODELS
from xlsolub.options import Options
from xlsolub.presentation.figures import comparisons
from xlsolub.presentation.figures.axes import medium_axis, solubility_axis, state_axis
from xlsolub.presentation.figures.figure import MOST_SERIES, Axis, Figure, PlotSeries, extent
from xlsolub.presentation.figures.series import (
    CURVE_POINTS,
    Series,
    curve_of,
    find_series,
    largest_series,
    source_numbers,
    supported,
    widened,
)
from xlsolub.properties.solute import Solute
from xlsolub.units import Units

_FARTHEST = 30.0  # times beyond the points, that an axis follows a curve
_WIDE = 200.0  # per cent
_MARGIN = 1.04  # keeps a marker off the frame
_ESTIMATE = Message(
    "Away from the points, a curve is an estimate from other solutes.", code="estimate", severity=Severity.NOTE
)


class FitFigures:
    """`fit` is the predictor. The charts that take another fit show it on the same points, in the same colours."""

    def __init__(
        self,
        fit: Fit,
        units: Units,
        most_series: int = MOST_SERIES,
        curve_points: int = CURVE_POINTS,
        *,
        with_excluded: bool = True,
    ) -> None:
        self.fit, self.units = fit, units
        self.x_axis, self._y_axis = medium_axis(fit, units), solubility_axis(fit, units)
        every = find_series(fit, curve_points, with_excluded=with_excluded)
        self.series = largest_series(every, most_series)
        missing = [one for one in every if not any(one is shown for shown in self.series)]
        self.omission = self._naming("Fitted, but not drawn: {series}.", "not_drawn", missing)

    @cached_property
    def wide_series(self) -> list[Series]:
        """With curves that run on beyond a few points, where other solutes give an estimate."""
        return [widened(self.fit, one) for one in self.series]

    @cached_property
    def _sources(self) -> tuple[list[str], Ints]:
        return source_numbers(self.fit.points)

    @cached_property
    def _measured(self) -> Floats:
        points = self.fit.points
        return self.units.solubility(points.measured, points.states)

    def _naming(self, template: str, code: str, series: list[Series]) -> list[Message]:
        names = Listed((one.name for one in series), "; ")
        return [Message(template, code=code, severity=Severity.NOTE, series=names)] if series else []

    def _state(self, name: str) -> Floats:
        return self.units.show(name, self.fit.points.states[name])

    def _points(self, name: str, x: Floats, y: Floats, members: Mask) -> PlotSeries:
        return PlotSeries(name, x[members], y[members], sources=self._sources[1][members])

    def _scatter(self, figure: Figure, x: Floats | None, y: Floats) -> Figure:
        """A figure with every point added. With no x, each series has the variable that its curve follows."""
        series = [
            self._points(one.label(self.units), self._state(one.along) if x is None else x, y, one.members)
            for one in self.series
        ]
        rest = ~np.any([one.members for one in self.series], axis=0)
        others = None if x is None else self._points("", x, y, rest)
        return replace(figure, series=series, others=others, sources=self._sources[0], messages=self.omission)

    def _curve(self, fit: Fit, series: Series, along: str, *, interval: bool = False) -> PlotSeries:
        units, middle = self.units, curve_of(fit, series)
        ends = fit.bounds_at(series.curve, 0.95) if interval and series.has_curve else ()
        return PlotSeries(
            series.label(units),
            curve_x=units.show(along, series.curve[along]),
            curve_y=units.solubility(middle, series.curve),
            interval=[units.solubility(np.where(np.isnan(middle), np.nan, end), series.curve) for end in ends],
        )

    def _isotherm(self, fit: Fit, series: Series, along: str, *, interval: bool = False) -> PlotSeries:
        curve = self._curve(fit, series, along, interval=interval)
        points = self._points(curve.name, self._state(along), self._measured, series.members)
        return replace(curve, x=points.x, y=points.y, sources=points.sources)

    def _with_excluded(self, drawn: PlotSeries, series: Series) -> PlotSeries:
        if (out := series.excluded) is None:
            return drawn
        x, y = self.units.show(series.along, out.states[series.along]), self.units.solubility(out.measured, out.states)
        return replace(drawn, excluded_x=x, excluded_y=y)

    def colour_of(self, T: float) -> int | None:
        """That of the isotherm's last series, which has the most cosolvent."""
        alike = [index for index, one in enumerate(self.series) if abs((one.T or 0) - T) <= ISOTHERM_GAP]
        return alike[-1] if alike else None

    def isotherms(
        self, fit: Fit | None = None, only: int | None = None, *, interval: bool = False, estimates: bool = True
    ) -> Figure:
        """The points and a fit's curves: all of them, or `only` one. With no `estimates`, curves end at the points."""
        fit = fit or self.fit
        if fit.measured is None:
            curves = [self._curve(fit, one, one.along) for one in self.series]
            return Figure(f"Curves of {fit.name}", self.x_axis, self._y_axis, curves)
        every = self.wide_series if estimates else self.series
        chosen = {index: one for index, one in enumerate(every) if only in (None, index)}
        drawn = [
            replace(self._with_excluded(self._isotherm(fit, one, one.along, interval=interval), one), colour=index)
            for index, one in chosen.items()
        ]
        low, high = extent(*(y for one in drawn for y in (one.y, one.excluded_y)))
        if fit is self.fit:  # another equation that goes wild must not flatten the points
            lines = (line for one in drawn for line in (one.curve_y, *one.interval))
            low, high = extent([low, high], *(np.clip(line, low / _FARTHEST, high * _FARTHEST) for line in lines))
        bare = [one for one in chosen.values() if one.members.any() and not one.has_curve]
        messages = [_ESTIMATE] if fit.uses_prior and any(one.is_estimate for one in chosen.values()) else []
        return Figure(
            f"The points, and {fit.name}",
            self.x_axis,
            replace(self._y_axis, span=(low, high)),
            drawn,
            [*messages, *self._naming("No curve: {series}.", "no_curve", bare), *self.omission],
            self._sources[0],
            legend=only is None and any(one.T or one.detail for one in every),
        )

    def density(self) -> Figure:
        if "rho" not in self.fit.domain.states:
            raise InputError("Only points in CO2 can be drawn against its density.")
        drawn = [self._isotherm(self.fit, one, "rho") for one in self.series]
        title = f"The points, and {self.fit.name}"
        return Figure(title, state_axis("rho"), self._y_axis, drawn, self.omission, self._sources[0])

    def interval_width(self) -> Figure | None:
        """How far the 95% interval reaches above the prediction, along each curve; None if that is nowhere known."""
        fit, units, drawn = self.fit, self.units, []
        for index, one in enumerate(self.wide_series):
            if one.has_curve and np.ptp(one.x) > 0:
                with np.errstate(all="ignore"):
                    above = relative_deviations(fit.half_width(one.curve, 0.95))
                above = np.where(np.isnan(supported(fit, one.curve)), np.nan, above)
                x = units.show(one.along, one.x)
                drawn.append(PlotSeries(one.label(units), curve_x=x, curve_y=above, colour=index))
        narrowest, widest = extent(*(one.curve_y for one in drawn))
        if np.isnan(widest):
            return None
        y_axis = Axis("95% high, above the prediction", "%", span=(0, widest * _MARGIN))
        if widest > _WIDE:
            y_axis = replace(y_axis, scale="log", span=(max(narrowest, 1), widest * _MARGIN))
        return Figure("Where the numbers are least sure", self.x_axis, y_axis, drawn, legend=len(drawn) > 1)

    def parity(self, fit: Fit) -> Figure:
        points = self.fit.points
        calculated = self.units.solubility(points.measured * np.exp(fit.ln_ratio), points.states)
        return self._scatter(comparisons.parity([], self._y_axis), self._measured, calculated)

    def deviations(self, fit: Fit, against: str | None = None) -> Figure:
        """Against a state variable; by default, the one along each isotherm."""
        order = fit.points.index
        y = fit.deviations[order]
        size = max(float(np.abs(y).max()) * _MARGIN, 0.1)
        y_axis = Axis("Calculated/measured − 1", "%", span=(max(-size, -100), size))
        title, x_axis = f"By {fit.name}, coloured by isotherm", medium_axis(self.fit, self.units, against)
        figure = Figure(title, x_axis, y_axis, [], legend=False, reference="zero")
        return self._scatter(figure, self._state(against) if against else None, y)

    def consistency(self, solute: Solute) -> Figure | None:
        """T ln(yP) less all but its density term, which puts consistent isotherms on one line."""
        points, varies = self.fit.points, self.fit.points.medium.composition_varies
        try:
            fit = EquationFit(MODELS["mst_cosolvent" if varies else "mst"], points, solute, Options())
        except InputError:  # too few points, or no CO2
            return None
        if not fit.determined:
            return None
        rho, (a0, a1) = points.states["rho"], fit.values[:2]
        ends = np.array(extent(rho))
        figure = Figure(
            "Méndez-Santiago-Teja test: consistent isotherms share one line",
            state_axis("rho"),
            Axis(f"T ln(y P) − a2 T{' − a3 x_cosolvent' if varies else ''}", "K"),
            [],
            legend=len(self.series) > 1,
            guides=[PlotSeries("", curve_x=ends, curve_y=a0 + a1 * ends)],
        )
        return self._scatter(figure, rho, a0 + a1 * rho - points.states["T"] * fit.ln_ratio)
