"""The Plant sheet's charts of the cost and the CO2 flow against pressure, which follow its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.design.extraction.assumptions import reach
from xlsolub.design.extraction.balance import SAME_PRESSURE
from xlsolub.fitting.states import query_like
from xlsolub.presentation.figures.extraction import co2_flow, energy_cost
from xlsolub.presentation.figures.figure import even_sample, extent
from xlsolub.presentation.figures.series import supported
from xlsolub.properties import co2_caloric
from xlsolub.reports.report.isobars import LOWEST_P
from xlsolub.reports.report.loop import LoopFormulas
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.separator import PER_KG
from xlsolub.reports.report.workings import Workings
from xlsolub.reports.workbook.charts import Chart
from xlsolub.reports.workbook.formulas import Expr, as_expr, native, when
from xlsolub.reports.workbook.sheet import Sheet

_CURVE_POINTS, _MOST_CURVES = 25, 8
_Curve = tuple[float, list[float], list[Expr]]  # T and its pressures in K and bar, and values that are 0 if unknown


@dataclass(frozen=True)
class ChartInputs:
    cosolvent: float | None
    production: Expr  # 0 if nothing can be sized
    has_loop: Expr
    multiple: Expr  # of the loading at saturation, for Mw = 1
    left: Expr
    P_separator: Expr  # 0 with none


def _curves(plots: Plots, workings: Workings, loop: LoopFormulas, given: ChartInputs) -> tuple[list[_Curve], ...]:
    """The costs and the flows."""
    fit, units = plots.analysis.predictor, replace(plots.analysis.units, Mw=1.0).with_solubility(PER_KG)
    low, high = reach(fit)["P"]
    isotherms, P = fit.domain.isotherm_T, np.unique(np.linspace(max(low, LOWEST_P), high, _CURVE_POINTS))
    pumps = [loop.pump_to(one) for one in P.tolist()]
    costs: list[_Curve] = []
    flows: list[_Curve] = []
    for T in isotherms[even_sample(len(isotherms), _MOST_CURVES)].tolist():
        states = query_like(fit.domain, {"T": T, "P": P, "x_cosolvent": given.cosolvent}).states
        loadings = units.solubility(supported(fit, states), states) / (1 - (given.cosolvent or 0))
        if not len(known := np.flatnonzero(loadings > 0)):
            continue
        h, ratios, paid = co2_caloric.enthalpy(T, P), [], []
        for n in known.tolist():
            recovered = given.multiple * float(loadings[n]) - given.left
            works = native("AND", recovered > 0, given.P_separator < float(P[n]) * SAME_PRESSURE)
            ratios.append(workings.step("Chart: CO2 per product", when(works, as_expr(1) / recovered, 0)))
            paid.append(when(given.has_loop, ratios[-1] * loop.cost(loop.duties(float(h[n]), pumps[n])), 0))
        costs.append((T, P[known].tolist(), paid))
        flows.append((T, P[known].tolist(), [ratio * given.production for ratio in ratios]))
    return costs, flows


def _drawable(workings: Workings, plots: Plots, curves: Sequence[_Curve]) -> list[tuple[Expr, Expr]]:
    """Each curve's x and y. A chart draws text as zero, and a logarithmic axis takes no zero. So a point with no value
    repeats its neighbour, and a curve with none is a single point, which does not show, level with another's."""
    values = [workings.grid("Chart: values, or 0", [cells]) for _, _, cells in curves]
    largest = native("MAX", *values, 0)
    anchor, found = workings.step("Chart: an unused curve's level", when(largest > 0, largest, 1)), []
    for (_, P, _), row in zip(curves, values, strict=True):
        cells, shown = [row.at(1, n + 1) for n in range(len(P))], plots.analysis.units.show("P", np.array(P)).tolist()
        # From the highest pressure down. Where that has no value, the next that has one is the curve's largest.
        top, lines = workings.step("Chart: largest", native("MAX", row)), []
        at_top = workings.grid("Chart: P", [shown]).at(1, native("MATCH", top, row, 0))
        for series, cell in ((shown, at_top), (cells, when(top > 0, top, anchor))):
            first = workings.row
            for n in reversed(range(len(P))):
                cell = workings.step("Chart: point", when(cells[n] > 0, series[n], cell))
            lines.append(workings.ref(first, 1, len(P)))
        found.append((lines[0], lines[1]))
    return found


def plant_charts(sheet: Sheet, plots: Plots, workings: Workings, loop: LoopFormulas, given: ChartInputs) -> list[Chart]:
    units, charts = plots.analysis.units, []
    remark = "" if not given.cosolvent else f", with {100 * given.cosolvent:.3g} mol% of cosolvent"
    for draw, curves in zip((energy_cost, co2_flow), _curves(plots, workings, loop, given), strict=True):
        lines = _drawable(workings, plots, curves)
        drawn = [
            (round(units.show("T", T), 2), np.ravel(x.value), np.ravel(y.value))
            for (T, _, _), (x, y) in zip(curves, lines, strict=True)
        ]
        figure = draw(drawn, units, _MOST_CURVES)
        coloured = zip(figure.series, (plots.figures.colour_of(T) for T, _, _ in curves), strict=True)
        figure = replace(
            figure,
            title=f"{figure.y.quantity} for each temperature{remark}",
            x=replace(figure.x, span=extent(units.show("P", np.array(reach(plots.analysis.predictor)["P"])))),
            series=[replace(one, colour=colour) for one, colour in coloured],
        )
        charts.append(plots.writer.draw_live(sheet, figure, [(x.text, y.text) for x, y in lines]))
    return charts
