"""The figures by which papers compare models: Belghait's wins and plots, Khansary's sums, and Jouyban's classes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.messages import Message, Severity
from xlsolub.presentation.comparison import CLASSES, BatchSystem, Standing, name_of, standings
from xlsolub.presentation.figures.axes import state_axis
from xlsolub.presentation.figures.comparisons import parity
from xlsolub.presentation.figures.figure import MOST_SERIES, Axis, Figure, PlotSeries, extent
from xlsolub.properties import co2

_CLASS_COLOURS = (11, 9, 10)  # which no other chart of a batch gives to a model
_MOST_BARS, _FEWEST_WINS = 24, 5


def _caption(template: str, **values: object) -> list[Message]:
    return [Message(template, code="caption", severity=Severity.NOTE, rows=(), **values)]


def wins(rows: Sequence[Standing]) -> Figure:
    by_aard, by_aicc = np.array([(row.wins_aard, row.wins_aicc) for row in rows], dtype=float).T
    return Figure(
        "Systems that each model fits best",
        Axis("Model"),
        Axis("Systems", span=extent(by_aard, by_aicc, [0, _FEWEST_WINS])),
        [PlotSeries("by AARD", y=by_aard), PlotSeries("by AICc", y=by_aicc)],
        _caption("AARD favours models with many constants; AICc allows for that."),
        categories=[name_of(row.model) for row in rows],
    )


def aard_classes(rows: Sequence[Standing]) -> Figure:
    shares = zip(CLASSES, np.array([row.classes for row in rows]).T, _CLASS_COLOURS, strict=True)
    return Figure(
        "Classes of AARD (%)",
        Axis("Model"),
        Axis("Share of the systems", "%", span=(0, 100)),
        [PlotSeries(name, y=share, colour=colour) for name, share, colour in shares],
        _caption("The AARD is what papers on liquids call the MPD."),
        categories=[name_of(row.model) for row in rows],
        stacked=True,
    )


def _log10(system: BatchSystem, model: str) -> Floats:
    """A row of measured values, and one of calculated."""
    calculated = system.results[model].calculated
    assert system.data is not None
    assert calculated is not None
    return np.asarray(np.log10([system.data.solubility, calculated]))


def pooled_parity(systems: Sequence[BatchSystem], model: str) -> Figure:
    units = [system.data.unit for system in systems if system.data]
    unit = max(units, key=units.count)
    alike = [system for system, own in zip(systems, units, strict=True) if own == unit]
    measured, calculated = np.hstack([_log10(system, model) for system in alike])
    messages = _caption("{model}, at {count:,} points.", model=name_of(model), count=len(measured))
    if len(alike) < len(systems):
        messages += _caption("Not drawn: {count} in other units.", count=len(systems) - len(alike))
    figure = parity([PlotSeries("", measured, calculated)], Axis("log10", unit), messages)
    return replace(figure, title=f"{figure.title}, over all the solutes")


def cumulative_aard(systems: Sequence[BatchSystem], models: Sequence[str]) -> Figure:
    sums = np.array([system.aard_by_isotherm(models).sum(axis=0) for system in systems]).T
    numbers, (least, most) = np.arange(1.0, len(systems) + 1), extent(sums)
    series = [PlotSeries(name_of(model), numbers, values) for model, values in zip(models, sums, strict=True)]
    title, y_axis = "Cumulative AARD of each system", Axis("Sum over its isotherms", "%", span=(0, most))
    if len(systems) <= _MOST_BARS:
        caption = _caption("The sheet Isotherms has every model's.")
        return Figure(title, Axis("System"), y_axis, series, caption, categories=[system.label for system in systems])
    y_axis = replace(y_axis, scale="amount", span=(max(least, 0.1), max(most, 1)))
    caption = _caption("The sheet Isotherms names the systems, and has every model's.")
    return Figure(title, Axis("System, in order", span=(0, len(systems))), y_axis, series, caption)


def against_density(system: BatchSystem, model: str, title: str) -> Figure:
    """A batch keeps no fits, so its lines join the calculated values at the points."""
    assert system.data is not None
    rho, (measured, calculated) = co2.density(system.data.columns["T"], system.data.columns["P"]), _log10(system, model)
    drawn = []
    for T, members in system.isotherms():
        order = np.flatnonzero(members)[np.argsort(rho[members])]
        drawn.append(PlotSeries(f"{T:.5g} K", rho[order], measured[order], rho[order], calculated[order]))
    caption = _caption(
        "{label}: measured, and {model} (lines), whose AARD is {aard:.3g}%.",
        label=system.label,
        model=name_of(model),
        aard=system.results[model].aard,
    )
    y_axis = Axis("log10 y", system.data.unit)
    return Figure(title, state_axis("rho"), y_axis, drawn, caption, legend=len(drawn) <= MOST_SERIES)


def batch_figures(family: str, systems: Sequence[BatchSystem]) -> Iterator[Figure]:
    """For the systems of one family of models. Where a chart shows one model, it is the best over them all."""
    rows = standings(systems)[0]
    model = rows[0].model
    fitted = [system for system in systems if model in system.results and system.results[model].calculated is not None]
    yield wins(rows)
    yield aard_classes(rows)
    yield pooled_parity(fitted, model)
    yield cumulative_aard([one for one in systems if not one.failure], [row.model for row in rows[:2]])
    if family == "density":
        best, *others = sorted(fitted, key=lambda one: one.results[model].aard)
        yield against_density(best, model, "The system that is fitted best")
        if others:
            yield against_density(others[-1], model, "The system that is fitted worst")
