"""The figures by which papers compare models: Belghait's wins and plots, Khansary's sums, and Jouyban's classes."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.properties import co2
from xlsolub.reports.batch.comparison import Standing, System, standings
from xlsolub.reports.batch.tables import CLASSES, MEDIA
from xlsolub.reports.chart_data import ChartData
from xlsolub.reports.workbook.book import Book, Sheet
from xlsolub.reports.workbook.charts import BLACK, COLOURS, BarChart, Chart, axis

_WIDTHS, _WIDTH, _HEIGHT, _ROWS = (89, 89), 620, 520, 27  # two charts fill a printed page
_CLASS_COLOURS = (2, 4, 1)
_MOST_BARS, _LONGEST_NAME = 24, 32
_Figure = tuple[Chart | BarChart, str]  # with its caption, which may hold users' text


def _short(names: Sequence[str]) -> list[str]:
    return [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names]


def _by_model(sheet: Sheet, store: ChartData, rows: Sequence[Standing]) -> Iterator[_Figure]:
    names = store.cells("Model", _short([row.model for row in rows]))
    most = max(max(row.wins_aard, row.wins_aicc) for row in rows)
    wins = BarChart(
        sheet, "Systems that each model fits best", "Model", axis("Systems", 0, max(most, 5)), horizontal=True
    )
    wins.bars(names, store.cells("Wins by AARD", [row.wins_aard for row in rows]), "by AARD", 0)
    wins.bars(names, store.cells("Wins by AICc", [row.wins_aicc for row in rows]), "by AICc", 1)
    yield wins, "AARD favours models with many constants; AICc allows for that."
    shares = axis("Share of the systems (%)", 0, 100)
    classes = BarChart(sheet, "Classes of AARD (%)", "Model", shares, horizontal=True, stacked=True)
    for position, (name, colour) in enumerate(zip(CLASSES, _CLASS_COLOURS, strict=True)):
        classes.bars(names, store.cells(name, [row.classes[position] for row in rows]), name, colour)
    yield classes, "The AARD is what papers on liquids call the MPD."


def _values(system: System, model: str) -> tuple[Floats, Floats]:
    """Measured and calculated."""
    calculated = system.results[model].calculated
    assert system.data is not None
    assert calculated is not None
    return system.data.solubility, calculated


def _parity(sheet: Sheet, store: ChartData, systems: Sequence[System], model: str) -> _Figure:
    units = [system.data.unit for system in systems if system.data]
    unit = max(units, key=units.count)
    alike = [system for system, own in zip(systems, units, strict=True) if own == unit]
    measured, calculated = np.log10(np.concatenate([_values(system, model) for system in alike], axis=1))
    ends = float(min(measured.min(), calculated.min())), float(max(measured.max(), calculated.max()))
    x_axis, y_axis = (axis(f"log10 {name} ({unit})", *ends) for name in ("measured", "calculated"))
    chart = Chart(sheet, "Calculated against measured, over all the solutes", x_axis, y_axis)
    chart.points(store.cells("log10 measured", measured), store.cells("log10 calculated", calculated), None)
    diagonal = store.cells("diagonal", [x_axis["min"], x_axis["max"]])
    chart.curve(diagonal, diagonal, None, BLACK, dashed=True)
    others = f" Not drawn: {len(systems) - len(alike)} in other units." if len(alike) < len(systems) else ""
    return chart, f"{model}, at {len(measured):,} points.{others}"


def _cumulative(sheet: Sheet, store: ChartData, systems: Sequence[System], models: Sequence[str]) -> _Figure:
    sums = np.array([system.aard_by_isotherm(models).sum(axis=0) for system in systems]).T
    title, name, most = "Cumulative AARD of each system", "Sum over its isotherms (%)", float(np.nanmax(sums))
    if len(systems) <= _MOST_BARS:
        bars = BarChart(sheet, title, "System", axis(name, 0, most), horizontal=True)
        labels = store.cells("System", _short([system.label for system in systems]))
        for colour, (model, values) in enumerate(zip(models, sums, strict=True)):
            bars.bars(labels, store.cells("Cumulative AARD", values), store.name(model), colour)
        return bars, "The sheet Isotherms has every model's."
    y_axis = axis(name, max(float(np.nanmin(sums)), 0.1), max(most, 1), log=None)
    chart = Chart(sheet, title, axis("System, in order", 0, len(systems)), y_axis)
    numbers = store.cells("System", range(1, len(systems) + 1))
    for colour, (model, values) in enumerate(zip(models, sums, strict=True)):
        chart.points(numbers, store.cells("Cumulative AARD", values), store.name(model), colour)
    return chart, "The sheet Isotherms names the systems, and has every model's."


def _against_density(sheet: Sheet, store: ChartData, system: System, model: str, title: str) -> _Figure:
    assert system.data is not None
    rho, (measured, calculated) = (
        co2.density(system.data.columns["T"], system.data.columns["P"]),
        np.log10(_values(system, model)),
    )
    ends = min(measured.min(), calculated.min()), max(measured.max(), calculated.max())
    y_axis = axis(f"log10 y ({system.data.unit})", *map(float, ends))
    chart = Chart(sheet, title, axis("CO2 density (kg/m³)", float(rho.min()), float(rho.max())), y_axis)
    isotherms = system.isotherms()
    for colour, (T, members) in enumerate(isotherms):
        order = np.flatnonzero(members)[np.argsort(rho[members])]
        x = store.cells("CO2 density", rho[order])
        name = f"{T:.5g} K" if len(isotherms) <= len(COLOURS) else None
        chart.points(x, store.cells("log10 measured", measured[order]), name, colour)
        chart.curve(x, store.cells("log10 calculated", calculated[order]), None, colour)
    return chart, f"{system.label}: measured, and {model} (lines), whose AARD is {system.results[model].aard:.3g}%."


def _figures(sheet: Sheet, store: ChartData, family: str, systems: Sequence[System]) -> Iterator[_Figure]:
    rows = standings(systems)[0]
    model = rows[0].model
    fitted = [system for system in systems if model in system.results and system.results[model].calculated is not None]
    yield from _by_model(sheet, store, rows)
    yield _parity(sheet, store, fitted, model)
    yield _cumulative(sheet, store, [one for one in systems if not one.failure], [row.model for row in rows[:2]])
    in_order = sorted((one for one in fitted if one.family == "density"), key=lambda one: one.results[model].aard)
    if family == "density" and in_order:
        yield _against_density(sheet, store, in_order[0], model, "The system that is fitted best")
        if in_order[1:]:
            yield _against_density(sheet, store, in_order[-1], model, "The system that is fitted worst")


def write_figures(book: Book, families: Mapping[str, Sequence[System]]) -> None:
    sheet = book.sheet("Figures", _WIDTHS, landscape=True)
    store, breaks = ChartData(book), []
    sheet.title("Figures")
    for family, systems in families.items():
        sheet.heading(f"Solubility in {MEDIA[family]}")
        figures = list(_figures(sheet, store, family, systems))
        for first in range(0, len(figures), len(_WIDTHS)):
            pair = figures[first : first + len(_WIDTHS)]
            for column, (chart, caption) in enumerate(pair):
                chart.place(sheet.row, column, width=_WIDTH, height=_HEIGHT)
                sheet.put(sheet.row + _ROWS, column, caption, "note wrap")
            sheet.make_room(sheet.row + _ROWS, [(caption, _WIDTHS[0]) for _, caption in pair])
            sheet.row += _ROWS + 2
            breaks.append(sheet.row)
    sheet.break_pages(breaks[:-1])
