"""The sheet that sizes an extraction in plain formulas. It follows `design.extraction.extraction`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from xlsolub.design.extraction import Extraction, assumptions
from xlsolub.design.extraction.assumptions import GRAMS_PER_KG, TOO_WIDE_SHARE, USUAL_SEPARATOR, reach
from xlsolub.design.extraction.pressure import co2_search
from xlsolub.design.extraction.separator import residual_loading
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import describe_range, query_like
from xlsolub.media.variables import COMPOSITION
from xlsolub.messages import Message
from xlsolub.presentation.answers import NO_LIMIT
from xlsolub.presentation.describing import state_heading
from xlsolub.presentation.figures.extraction import co2_flow
from xlsolub.presentation.figures.figure import even_sample, extent
from xlsolub.presentation.figures.series import supported
from xlsolub.properties import co2
from xlsolub.reports.report import page
from xlsolub.reports.report.answering import ESTIMATE, INSIDE, GridLookup, write_answer
from xlsolub.reports.report.calculator import first_value, typed_names
from xlsolub.reports.report.converting import NO_MW, Converter, make_converter
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.workings import ONE, TRUSTED, Stored, Workings, as_number, between, known
from xlsolub.reports.workbook.charts import Chart
from xlsolub.reports.workbook.formulas import Expr, Operand, as_expr, is_number, join, native, when
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.units import STANDARD, Units

_SEPARATORS = {"T": 273.15 + np.array([20.0, 30, 40, 55, 70]), "P": np.array([20.0, 40, 50, 60, 70])}
# What is stored of a separator below the measured pressures.
_BOUNDS = ("ln of the likeliest solubility", "ln of its upper bound", "ln of the bound's error that cancels")
_PER_KG = "kg/kg"
_FINE = "sized"
# Python's messages for these two also say how far beyond, which a formula cannot.
_ESTIMATED = Message("The extractor is beyond the data, so this is an estimate.")
_IS_BOUNDED = Message("The separator is beyond the data, so what is left is bounded.")
_CURVE_POINTS, _MOST_CURVES, _CHART_HEIGHT = 25, 8, 420


def _store_separators(workings: Workings, fit: Fit) -> Stored:
    """The bounds on what stays in a gas, below the measured pressures."""
    axes = {name: np.array(fit.range[name]) for name in COMPOSITION if fit.domain.varies(name)} | _SEPARATORS
    found, unknown = [], [np.nan] * len(_BOUNDS)
    for values in product(*axes.values()):
        state = dict(zip(axes, map(float, values), strict=True))
        try:
            left = residual_loading(co2_search(fit, state.pop("x_cosolvent", None), False, STANDARD), **state)
        except InputError:
            found.append(unknown)
            continue
        is_gas = left.states["rho"][0] < co2.RHO_C
        found.append([left.likeliest[0], left.high[0], left.shared] if is_gas else unknown)
    ln = np.log(np.array(found).T).reshape(len(_BOUNDS), *map(len, axes.values()))
    trusted = np.isfinite(ln).all(axis=0)
    for along in range(len(axes)):
        trusted = np.delete(trusted, 0, along) & np.delete(trusted, -1, along)
    return workings.store(axes, dict(zip(_BOUNDS, np.nan_to_num(ln, nan=-1.0), strict=True)), trusted)


@dataclass(frozen=True)
class _Left:
    """kg of solute in a kg of CO2 after the separator."""

    is_absent: Expr
    is_measured: Expr
    is_bounded: Expr
    likeliest: Expr
    low: Expr
    high: Expr
    own_high: Expr  # less the error that the extractor's solubility shares, as in `ResidualLoading.shared`


def _per_kg(converter: Converter, value: Expr, state: Mapping[str, Expr]) -> Expr:
    return converter.convert(value, _PER_KG) / native("MAX", ONE - state.get("x_cosolvent", 0), 1e-9)


def _separator(lookup: GridLookup, converter: Converter, state: Mapping[str, Expr], typed: list[Expr]) -> _Left:
    workings, is_typed = lookup.workings, native("AND", *map(is_number, typed))
    inside = lookup.at("Separator", state, is_typed)
    bounds = workings.interpolate("Separator's bounds", _store_separators(workings, converter.fit), state)
    covered = [between(state[name], nodes[0] - 1e-6, nodes[-1] + 1e-6) for name, nodes in _SEPARATORS.items()]
    is_absent = workings.step("Separator: none?", join(*typed).equals(""))
    is_measured = workings.step("Separator: inside the data?", inside.verdict.equals(INSIDE))
    is_gas = native("AND", is_typed, bounds[TRUSTED].equals(1), *covered)
    is_bounded = workings.step("Separator: bounded?", native("AND", is_gas, is_measured.equals(False)))

    def left(label: str, measured: Expr, bounded: Operand) -> Expr:
        value = when(is_measured, measured, when(is_bounded, bounded, 0))
        return workings.step(
            f"Left: {label} (kg/kg)", _per_kg(converter, workings.step(f"Left: {label}", value), state)
        )

    likeliest, most, shared = (native("EXP", bounds[name]) for name in _BOUNDS)
    high = left("high", inside.high, most)
    own_high = workings.step("Left: high, less the shared error", high / when(is_bounded, shared, 1))
    return _Left(
        is_absent,
        is_measured,
        is_bounded,
        left("likeliest", inside.value, likeliest),
        left("low", inside.low, 0),
        high,
        own_high,
    )


def _ask_state(
    sheet: Sheet, workings: Workings, label: str, name: str, value: float, units: Units, remark: str
) -> tuple[Expr, Expr]:
    """The typed cell, and its value in the standard unit."""
    cell, scale = sheet.line(label, value, "input", remark), units.scale(name)
    return cell, workings.step(label, as_number(cell) * scale.factor + scale.offset if scale else as_number(cell))


def _note(verdict: Expr, left: _Left, loading: Expr, least_recovered: Expr, saturation: Expr) -> Expr:
    def said(test: Expr, message: Message, otherwise: Operand = "") -> Expr:
        return when(test, f"{message} ", otherwise)

    is_bounded, is_open = left.is_bounded, native("MAX", least_recovered, 0).equals(0)
    too_wide = native("AND", is_bounded, native("OR", left.own_high > loading * TOO_WIDE_SHARE, is_open))
    return join(
        said(too_wide, assumptions.TOO_WIDE, said(is_open, assumptions.NO_UPPER_LIMIT)),
        said(verdict.equals(ESTIMATE), _ESTIMATED),
        said(is_bounded, _IS_BOUNDED),
        said(left.is_absent, assumptions.NO_SEPARATOR),
        said(saturation.equals(1), assumptions.SATURATED, " "),
    )


def _flow_chart(sheet: Sheet, plots: Plots, workings: Workings, cosolvent: float | None, plant: list[Expr]) -> Chart:
    """`plant` holds the production, which is 0 if nothing can be sized, the loading for Mw = 1, and what is left."""
    fit, units = plots.analysis.predictor, plots.analysis.units
    production, multiple, left = plant
    isotherms, P = fit.domain.isotherm_T, np.linspace(*reach(fit)["P"], _CURVE_POINTS)
    curves, cells, colours = [], [], []
    for T in isotherms[even_sample(len(isotherms), _MOST_CURVES)].tolist():
        states = query_like(fit.domain, {"T": T, "P": P, "x_cosolvent": cosolvent}).states
        per_kg = replace(units, Mw=1.0).with_solubility(_PER_KG)
        loadings = per_kg.solubility(supported(fit, states), states) / (1 - (cosolvent or 0))
        pairs = [pair for pair in zip(units.show("P", P).tolist(), loadings.tolist(), strict=True) if pair[1] > 0]
        if not pairs:
            continue
        # Where nothing drops out, a point repeats the one above it: a chart would draw text as zero.
        x, y = [as_expr(pairs[-1][0])], [as_expr(0)]
        for pressure, loading in reversed(pairs):
            recovered = multiple * loading - left
            x.append(workings.step("Chart: P", when(recovered > 0, pressure, x[-1])))
            y.append(workings.step("Chart: flow", when(recovered > 0, production / recovered, y[-1])))
        lines = x[:0:-1], y[:0:-1]
        cells.append([workings.grid("Chart of flows", [line]).text for line in lines])
        pressures, flows = (np.array([cell.value for cell in line]) for line in lines)
        curves.append((round(units.show("T", T), 2), pressures, flows))
        colours.append(plots.figures.colour_of(T))
    figure = co2_flow(curves, units, _MOST_CURVES)
    remark = "" if cosolvent is None else f", with {100 * cosolvent:.3g} mol% of cosolvent"
    figure = replace(
        figure,
        title=f"CO2 flow against the extractor's pressure{remark}",
        x=replace(figure.x, span=extent(units.show("P", P))),
        series=[replace(one, colour=colour) for one, colour in zip(figure.series, colours, strict=True)],
    )
    return plots.writer.draw_live(sheet, figure, cells)


def write_extraction(sheet: Sheet, plots: Plots, lookup: GridLookup) -> None:
    analysis, workings = plots.analysis, lookup.workings
    fit, units, flow_unit = analysis.predictor, analysis.units, analysis.units.name("production")
    sheet.title(Extraction.TITLE, f"{analysis.title}. CO2 flow = production / (loading − what is left).")
    page.point_to_warnings(sheet, len(analysis.design_messages))
    sheet.heading("Operating conditions")
    richest, typed, state = int(fit.points.ln_measured.argmax()), [], {}
    for name in typed_names(fit):
        label, remark = (
            f"Extractor: {state_heading(fit.points, name, units)}",
            describe_range(name, *fit.range[name], units),
        )
        cell, state[name] = _ask_state(
            sheet,
            workings,
            label.replace(": Cos", ": cos"),
            name,
            first_value(fit, name, richest, units),
            units,
            f"measured: {remark}",
        )
        typed.append(cell)
    covered = " and ".join(describe_range(name, nodes[0], nodes[-1], units) for name, nodes in _SEPARATORS.items())
    typed_after, after = [], dict(state)
    for name, remark in (("T", f"inside the data, or a gas at {covered}"), ("P", "leave both empty for no separator")):
        label, value = f"Separator: {state_heading(fit.points, name, units)}", units.show(name, USUAL_SEPARATOR[name])
        cell, after[name] = _ask_state(sheet, workings, label, name, float(f"{value:.5g}"), units, remark)
        typed_after.append(cell)
    production = as_number(sheet.line(f"Production ({flow_unit})", 1.0, "input", "of the solute"))
    saturation = as_number(
        sheet.line("Approach to saturation", 1.0, "input", "the loading over the solubility: 1 at best")
    )
    Mw = (
        known('""', None)
        if fit.data.lacks_mw
        else sheet.line("Molar mass of the solute (g/mol)", fit.solute.Mw, "input")
    )

    extractor = lookup.at("Extractor", state, native("AND", *map(is_number, typed)))
    converter = make_converter(workings, fit, units, Mw, state, extractor.ln_density)
    left = _separator(lookup, converter, after, typed_after)
    loading, least, most = (
        workings.step("Loading (kg/kg)", saturation * _per_kg(converter, value, state))
        for value in (extractor.value, extractor.low, extractor.high)
    )
    recovered = workings.step("Recovered (kg/kg)", loading - left.likeliest)

    def error(first: Expr, second: Expr) -> Expr:
        """Two 95% errors add in squares, but a bound is taken whole."""
        return when(left.is_measured, native("POWER", first * first + second * second, 0.5), first + second)

    most_recovered = workings.step("Recovered, at most", recovered + error(most - loading, left.likeliest - left.low))
    least_recovered = workings.step(
        "Recovered, at least", recovered - error(loading - least, left.own_high - left.likeliest)
    )

    is_known = native("OR", left.is_absent, left.is_measured, left.is_bounded)
    fault = when(is_known, _FINE, f"The separator must be inside the data, or a gas at {covered}.")
    fault = when(between(saturation, 1e-9, 1), fault, "The approach to saturation must be above 0 and at most 1.")
    fault = when(production > 0, fault, "The production must be a number above zero.")
    if converter.needs_mw(_PER_KG):
        fault = when(converter.has_mw, fault, f"The flow needs the solute's molar mass: {NO_MW}.")
    plant_fault = workings.step("What is wrong with the plant", fault)
    fault = when(recovered > 0, _FINE, "Nothing drops out: the CO2 can hold as much in the separator as it brings.")
    fault = when(after["P"] > state["P"], "The separator's pressure is above the extractor's: check its unit.", fault)
    fault = when(
        extractor.usable,
        when(plant_fault.equals(_FINE), fault, plant_fault),
        join("The extractor's state: ", extractor.verdict, "."),
    )
    fault = workings.step("What is wrong", fault)

    formulas = {
        "solubility": converter.convert(extractor.value, units.unit),
        "loading": loading * GRAMS_PER_KG,
        "left": left.likeliest * GRAMS_PER_KG,
        "left_low": left.low * GRAMS_PER_KG,
        "left_high": left.high * GRAMS_PER_KG,
        "co2_per_kg": ONE / recovered,
        "co2_flow": production / recovered,
        "low": when(extractor.has_high, production / most_recovered, 0),
        "high": when(least_recovered > 0, production / least_recovered, NO_LIMIT),
        "note": _note(extractor.verdict, left, loading, least_recovered, saturation),
    }
    sheet.heading("Read the answer")
    write_answer(sheet, Extraction, formulas, units, fault.equals(_FINE), fault)

    if converter.needs_mw(_PER_KG) and not fit.solute.Mw:
        sheet.paragraph("For a chart of the flow against pressure, make the report again with the molar mass.", "note")
        return
    cosolvent = state["x_cosolvent"].value if fit.points.varies("x_cosolvent") else None
    multiple = saturation * converter.Mw if converter.needs_mw(_PER_KG) else saturation
    plant = [
        workings.step("Chart: production", when(plant_fault.equals(_FINE), production, 0)),
        multiple,
        left.likeliest,
    ]
    sheet.row += 1
    caption = "The chart follows the production, the separator and the approach to saturation."
    page.place(sheet, [_flow_chart(sheet, plots, workings, cosolvent, plant)], _CHART_HEIGHT, caption)
