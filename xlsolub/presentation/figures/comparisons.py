"""The charts that compare several solutes or several models."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolub.errors import InputError, counted
from xlsolub.fitting.predictors.base import Fit
from xlsolub.messages import Listed, Message, Severity
from xlsolub.presentation.figures.axes import solubility_axis, state_axis
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries
from xlsolub.units import Units


def _not_fitted(names: Sequence[str]) -> list[Message]:
    return [Message("Not fitted: {names}.", code="not_fitted", names=Listed(names, ", "))] if names else []


def parity(series: Sequence[PlotSeries], quantity: Axis, messages: Sequence[Message] = ()) -> Figure:
    """Each series has its measured values as x, and its calculated ones as y."""
    x, y = (
        replace(
            quantity, quantity=f"{quantity.quantity} {word}", symbol=quantity.symbol and f"{quantity.symbol} {word}"
        )
        for word in ("measured", "calculated")
    )
    return Figure("Calculated against measured", x, y, series, messages, legend=False, reference="diagonal")


def parity_of_solutes(fits: Sequence[tuple[Fit, Units]], most_series: int, not_fitted: Sequence[str] = ()) -> Figure:
    """Each solute has been fitted by itself. If they outnumber the series, they share them in turn."""
    pooled = [
        [
            units.solubility(values, fit.points.states)
            for values in (fit.points.measured, fit.calculated[fit.points.index])
        ]
        for fit, units in fits
    ]
    drawn = [
        PlotSeries(fit.system.name or "", *np.hstack(pooled[n::most_series]))
        for n, (fit, _) in enumerate(fits[:most_series])
    ]
    deviations = np.concatenate([fit.deviations for fit, _ in fits])
    overall = Message(
        "{solutes}, {points}: AARD {aard:.3g}%.",
        code="aard",
        severity=Severity.NOTE,
        solutes=counted(len(fits), "solute"),
        points=counted(len(deviations), "point"),
        aard=float(np.abs(deviations).mean()),
    )
    figure = parity(drawn, solubility_axis(*fits[0]), [overall, *_not_fitted(not_fitted)])
    return replace(figure, title=f"By {fits[0][0].name}")


def aard_by_isotherm(fits: Sequence[tuple[str, Fit | None]], units: Units) -> Figure:
    """A series for each model's name and fit. One that could not be fitted keeps its place, and so its colour."""
    drawn = []
    for model, fit in fits:
        if fit is None:
            drawn.append(PlotSeries(model))
            continue
        points = fit.points
        if "T" not in points.states:
            raise InputError("These points have no temperatures.")
        aards = np.bincount(points.isotherm, np.abs(fit.deviations[points.index])) / np.bincount(points.isotherm)
        drawn.append(PlotSeries(model, units.show("T", points.isotherm_T).round(2), aards))
    messages = _not_fitted([model for model, fit in fits if fit is None])
    return Figure("AARD by isotherm", state_axis("T", units), Axis("AARD", "%", scale="amount"), drawn, messages)
