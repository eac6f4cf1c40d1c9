"""The sheet that sizes and costs a plant in plain formulas. It follows `design.extraction.plant`."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlsolub.design.extraction import Plant, assumptions
from xlsolub.design.extraction.assumptions import GRAMS_PER_KG, MUCH_LEFT_SHARE, TOO_WIDE_RATIO, USUAL_SEPARATOR, reach
from xlsolub.design.extraction.balance import SAME_PRESSURE
from xlsolub.design.extraction.costing import (
    BATCH_INPUTS,
    BULK_DENSITIES,
    LITRES_PER_M3,
    NO_COSOLVENT_MW,
    PLANT_INPUTS,
    cosolvent_molar_mass,
)
from xlsolub.design.extraction.loop import KJ_PER_KWH, PRICE_INPUTS, PUMP_INPUTS
from xlsolub.design.inputs import Input
from xlsolub.design.outliers import LEAST_CHANGE
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import describe_range, query_like
from xlsolub.messages import Message, Pressure, Temperature
from xlsolub.presentation.answers import NO_LIMIT, heading, unit_of
from xlsolub.presentation.figures.figure import even_sample
from xlsolub.properties import co2
from xlsolub.reports import page, plant_sheet
from xlsolub.reports.analysis import Analysis
from xlsolub.reports.report import isobars
from xlsolub.reports.report.answering import ESTIMATE, NO_ANSWER, STEEP, GridLookup, Prediction
from xlsolub.reports.report.calculator import first_value, typed_names
from xlsolub.reports.report.converting import NO_MW, Converter, make_converter
from xlsolub.reports.report.loop import LoopFormulas
from xlsolub.reports.report.plant_charts import ChartInputs, plant_charts
from xlsolub.reports.report.plots import Plots
from xlsolub.reports.report.separator import PER_KG, Residual, per_kg, residual
from xlsolub.reports.report.workings import ONE, Workings, as_number, between, known
from xlsolub.reports.workbook.formulas import BLANK, Expr, Operand, as_expr, is_number, join, native, when, written
from xlsolub.reports.workbook.inputs import InputRows
from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.units import Units

_FINE = "sized"
# Python's messages for these also say how far beyond, which a formula cannot.
_ESTIMATED = Message("The extractor is beyond the data, so this is an estimate.")
_IS_BOUNDED = Message("The fit does not hold in the separator, so the solute that stays in the CO2 is an estimate.")
_CHART_HEIGHT, _NOTE_LINES = 360, 6
_SMALL = 1e-9
_PULL_NODES = {"T": 9, "P": 25, "x_cosolvent": 4}
_Check = tuple[Expr, Operand]  # what must hold, and the reason to give if it does not


class _Form:
    """The yellow cells, and their values in the standard units. One that is empty has its default, or 0."""

    def __init__(self, sheet: Sheet, workings: Workings, units: Units) -> None:
        self.rows, self._workings, self._units = InputRows(sheet), workings, units
        self.cells: dict[str, Expr] = {}
        self.values: dict[str, Expr] = {}

    def ask(self, name: str, shown: float | None = None, remark: str = "") -> None:
        one, units = PLANT_INPUTS[name], self._units
        row, scale = one.row(one.default, units), units.scale(one.quantity)
        first = row.value if isinstance(row.value, float) else shown
        cell = self.cells[name] = self.rows.ask(heading(row, units), first, remark or one.help)
        value = as_number(cell) * scale.factor + scale.offset if scale else as_number(cell)
        self.values[name] = self._workings.step(one.label, when(self.is_empty(name), float(one.default or 0), value))

    def is_empty(self, *names: str) -> Expr:
        return join("", *(self.cells[name] for name in names)).equals("")

    def has(self, *names: str) -> Expr:
        return native("AND", *(is_number(self.cells[name]) for name in names))

    def checks(self, inputs: Iterable[Input]) -> list[_Check]:
        """As `Input.read` makes them, for inputs that may stay empty."""
        found: list[_Check] = []
        for one in inputs:
            value, words = self.values[one.name], "a number above zero"
            fits = value > 0 if one.positive else (value < 0).equals(False)
            if one.quantity == "fraction":
                fits, words = between(value, _SMALL, 1), "above 0 and at most 1"
            elif not one.positive:
                words = "a number" if one.quantity == "T" else "a number, and not below zero"
            holds = native("OR", self.is_empty(one.name), native("AND", self.has(one.name), fits))
            found.append((holds, f"{one.label} must be {words}."))
        return found


def _ask(sheet: Sheet, workings: Workings, analysis: Analysis) -> tuple[_Form, Expr]:
    """The inputs, and the cell of the molar mass."""
    fit, units = analysis.predictor, analysis.units
    form, richest = _Form(sheet, workings, units), int(fit.points.ln_measured.argmax())
    sheet.heading("Operating conditions")
    for name in typed_names(fit):
        measured = f"Measured: {describe_range(name, *fit.range[name], units)}."
        recommended = analysis.recommendation.state.get(name)
        first = first_value(fit, name, richest, units) if recommended is None else float(f"{recommended:.9g}")
        form.ask(name, first, measured)
    for name, remark in (("T", "With no separator, only the flow is given."), ("P", "")):
        form.ask(f"{name}_separator", float(f"{units.show(name, USUAL_SEPARATOR[name]):.5g}"), remark)
    form.ask("production", 1.0)
    form.ask("saturation")
    has_cell = not fit.data.lacks_mw
    Mw = form.rows.ask("Molar mass of the solute (g/mol)", fit.solute.Mw) if has_cell else known('""', None)
    for title, inputs in (
        ("The pump, and example prices: type your own", (*PUMP_INPUTS, *PRICE_INPUTS)),
        ("One batch, if you want its vessel and time", BATCH_INPUTS),
    ):
        sheet.heading(title)
        for one in inputs:
            form.ask(one.name)
    return form, Mw


def _first_fault(workings: Workings, label: str, checks: Sequence[_Check]) -> Expr:
    fault: Expr = as_expr(_FINE)
    for holds, reason in reversed(checks):
        fault = when(holds, fault, reason)
    return workings.step(label, fault)


def _input_checks(form: _Form, left: Residual, converter: Converter) -> list[_Check]:
    """Of all but the extractor's state."""
    units, separator = converter.units, ("T_separator", "P_separator")
    table = Message(
        "This sheet has no answer for that separator. It takes fluid CO2 from {P:.4g} and up to {T:.4g}.",
        P=Pressure(isobars.LOWEST_P),
        T=Temperature(isobars.HOTTEST),
    )
    no_mw = converter.has_mw, f"The flow needs the solute's molar mass: {NO_MW}."
    return [
        *([no_mw] if converter.needs_mw(PER_KG) else []),
        (form.values["production"] > 0, "The production must be a number above zero."),
        *form.checks([PLANT_INPUTS["saturation"]]),
        (native("OR", form.is_empty(*separator), form.has(*separator)), "Give both T and P of the separator."),
        (left.is_steep.equals(False), f"The separator's state: {STEEP}."),
        (native("OR", form.is_empty(*separator), left.is_measured, left.is_bounded), units.render(table)),
    ]


def _loop_checks(form: _Form, loop: LoopFormulas, units: Units) -> list[_Check]:
    T_pump, density = form.values["T_pump"], form.values["bulk_density"]
    warmest = native("ROUND", _shown(loop.warmest_liquid, "T", units), 1)
    liquid = join(
        "The pump's inlet is not liquid. Set its T below ", warmest, f" {units.T.name}, or raise Separator P."
    )
    return [
        (form.has("P_separator"), "A closed loop needs a separator: give its T and P."),
        *form.checks((*PUMP_INPUTS, *PRICE_INPUTS, *BATCH_INPUTS)),
        (T_pump < loop.warmest_liquid, liquid),
        (T_pump > isobars.coldest(form.values["P_separator"]), "The pump's inlet is too cold: check its unit."),
        (native("OR", density.equals(0), between(density, *BULK_DENSITIES)), "No bed has that bulk density."),
    ]


def _shown(value: Expr, quantity: str, units: Units) -> Expr:
    scale = units.scale(quantity)
    return (value - scale.offset) / scale.factor if scale and not scale.is_standard else value


def _said(*cases: tuple[Expr, Message]) -> Expr:
    return join("", *(when(test, f"{message} ", "") for test, message in cases))


class _Balance:
    """The mass balance, in kg of solute for each kg of CO2."""

    def __init__(self, workings: Workings, extractor: Prediction, loadings: Sequence[Expr], left: Residual) -> None:
        self.loading, least, most = loadings
        self.recovered = workings.step("Recovered (kg/kg)", self.loading - left.likeliest)

        def error(first: Expr, second: Expr) -> Expr:
            """Two 95% errors add in squares, but a bound is taken whole."""
            return when(left.is_measured, native("POWER", first * first + second * second, 0.5), first + second)

        at_most = self.recovered + error(most - self.loading, left.likeliest - left.low)
        at_least = self.recovered - error(self.loading - least, left.own_high - left.likeliest)
        self.is_open = workings.step("Has the flow no upper limit?", (at_least > 0).equals(False))
        has_low = native("AND", extractor.has_high, at_most > 0)
        self._low = workings.step("Low flow over the likeliest", when(has_low, self.recovered / at_most, 0))
        self._high = workings.step("High flow over the likeliest", when(self.is_open, 0, self.recovered / at_least))
        self.too_wide = native("OR", self.is_open, self._high > self._low * TOO_WIDE_RATIO)

    def ends(self, value: Expr) -> tuple[Expr, Expr]:
        """As `with_range`."""
        near, far = value * self._low, when(self.is_open, when(value.equals(0), 0, NO_LIMIT), value * self._high)
        return when(value < 0, far, near), when(value < 0, near, far)


def _flow_note(form: _Form, extractor: Prediction, left: Residual, balance: _Balance, units: Units) -> Expr:
    much_left = native("AND", left.is_bounded, left.own_high > balance.loading * MUCH_LEFT_SHARE)
    carries = native("AND", form.values.get("x_cosolvent", as_expr(0)) > 0, form.has("P_separator"))
    return _said(
        (balance.too_wide, assumptions.TOO_WIDE),
        (balance.is_open, assumptions.NO_UPPER_LIMIT),
        (much_left, assumptions.MEASURE_SEPARATOR),
        (native("AND", balance.too_wide, much_left.equals(False)), assumptions.MEASURE_EXTRACTOR),
        (extractor.verdict.equals(ESTIMATE), _ESTIMATED),
        (left.is_bounded, _IS_BOUNDED),
        (form.is_empty("P_separator"), assumptions.NO_SEPARATOR),
        (native("AND", carries, left.condenses), assumptions.COSOLVENT_CONDENSES),
        (native("AND", carries, left.condenses.equals(False)), assumptions.COSOLVENT_STAYS),
        (form.values["saturation"].equals(1), assumptions.SATURATED),
        *((as_expr(True), message) for message in assumptions.of_production(1, units)),
    )


def _loop_note(form: _Form, loop: LoopFormulas, heater: Expr, lacks_mw: bool) -> Expr:
    values, has_cosolvent = form.values, form.values.get("x_cosolvent", as_expr(0)) > 0
    is_near = loop.warmest_liquid - values["T_pump"] < assumptions.LEAST_SUBCOOLING
    return _said(
        (native("AND", has_cosolvent, lacks_mw), NO_COSOLVENT_MW),
        (values["T_separator"] < loop.warmest_liquid, assumptions.LIQUID_SEPARATOR),
        (native("AND", is_near, values["P_separator"] < co2.PC), assumptions.CAVITATION),
        (heater < 0, assumptions.HEATER_COOLS),
        (has_cosolvent, assumptions.PURE_DUTIES),
        (as_expr(True), assumptions.ENERGY_ONLY),
        (form.has("content"), assumptions.SHORTEST_BATCH),
    )


def _without_outliers(workings: Workings, fit: Fit, state: Mapping[str, Expr], balance: _Balance, flow: Expr) -> Expr:
    """A sentence where the flow rests on an outlier. `flow` is its cell."""
    if not (rest := fit.without_outliers()):
        return as_expr("")
    axes = {}
    for name in state:
        measured = np.unique(fit.domain.states[name])
        low, high = reach(fit)[name]
        evenly = np.linspace(low, high + _SMALL, _PULL_NODES[name])
        axes[name] = np.union1d(evenly, measured[even_sample(len(measured), _PULL_NODES[name])])
    mesh = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    pulls = fit.pull_of_outliers(query_like(fit.domain, mesh).states).reshape(mesh["T"].shape)
    pull = workings.interpolate("Outliers", workings.store(axes, {"ln": pulls}), state)["ln"]
    recovered = workings.step(
        "Recovered without them", balance.recovered + balance.loading * (ONE / native("EXP", pull) - 1)
    )
    other = written(flow * balance.recovered / recovered, 3)
    said = join(
        f"This answer rests on {rest.places}, which may be wrong. Without {'them' if rest.rows[1:] else 'it'}, ",
        when(recovered > 0, join("the CO2 flow is about ", other, ". "), "nothing drops out. "),
    )
    return when(native("ABS", recovered / balance.recovered - 1) > LEAST_CHANGE, said, "")


def _write_results(
    sheet: Sheet,
    workings: Workings,
    form: _Form,
    balance: _Balance,
    results: Mapping[str, tuple[Expr, Expr]],
    units: Units,
) -> None:
    """`results` has, for each key, its formula in the standard unit, and what it is when it cannot be given."""
    rows = {row.key: row for row in (*Plant.ROWS, *(one.row(None, units) for one in PLANT_INPUTS))}
    cells = {name: when(value > 0, _shown(value, rows[name].quantity, units)) for name, value in form.values.items()}
    for key, (formula, instead) in results.items():
        row, is_given = rows[key], instead.equals(_FINE)
        value = cells[key] = workings.step(key, when(is_given, _shown(formula, row.quantity, units), instead))
        if row.interval:
            for name, end in zip((row.interval.low, row.interval.high), balance.ends(value), strict=True):
                cells[name] = when(is_given, end, instead)
    shown = plant_sheet.PlantCells(
        lambda row: heading(row, units, plain=True), cells.__getitem__, lambda key: unit_of(rows[key], units)
    )
    plant_sheet.write_results(sheet, shown, tuple(row.key for row in Plant.ROWS if row.key not in results))


def write_plant(sheet: Sheet, plots: Plots, lookup: GridLookup) -> None:
    analysis, workings = plots.analysis, lookup.workings
    fit, units = analysis.predictor, analysis.units
    sheet.set_widths(plant_sheet.WIDTHS)
    sheet.title(Plant.TITLE, f"{analysis.title}. CO2 flow = production / (loading − residual loading).")
    page.point_to_warnings(sheet, len(analysis.design_messages))
    form, Mw = _ask(sheet, workings, analysis)
    form.rows.refuse_copies(workings)
    values, names = form.values, typed_names(fit)
    state = {name: values[name] for name in names}

    loop = LoopFormulas(workings, values, reach(fit)["P"][1] * 1.05)
    extractor = lookup.at("Extractor", state, form.has(*names))
    converter = make_converter(workings, fit, units, Mw, state, extractor.ln_density)
    after = state | {"T": values["T_separator"], "P": values["P_separator"]}
    is_known = workings.step("Separator: known?", native("AND", form.has("T_separator"), loop.knows_separator))
    left = residual(lookup, converter, after, loop.separator_density, is_known)
    loadings = [
        workings.step("Loading (kg/kg)", values["saturation"] * per_kg(converter, value, state))
        for value in (extractor.value, extractor.low, extractor.high)
    ]
    balance = _Balance(workings, extractor, loadings, left)

    damage = workings.step("Plant: what is damaged", form.rows.damage())
    intact: _Check = damage.equals(BLANK), damage
    of_inputs = [intact, *_input_checks(form, left, converter)]
    input_fault = _first_fault(workings, "What is wrong with the inputs", of_inputs)
    checks: list[_Check] = [
        intact,
        (extractor.usable, join("The extractor's state: ", extractor.verdict, ".")),
        (input_fault.equals(_FINE), input_fault),
        (balance.recovered > 0, "Nothing drops out: the CO2 can hold as much in the separator as it brings."),
        (after["P"] < state["P"] * SAME_PRESSURE, "The separator's pressure is above the extractor's: check its unit."),
    ]
    flow_fault = _first_fault(workings, "What is wrong with the flow", checks)
    loop_fault = _first_fault(workings, "What is wrong with the loop", [intact, *_loop_checks(form, loop, units)])
    has_flow, has_loop = flow_fault.equals(_FINE), loop_fault.equals(_FINE)
    of_flow = workings.step("In place of a flow", when(has_flow, _FINE, NO_ANSWER))
    of_loop = workings.step("In place of a duty", when(has_loop, of_flow, NO_ANSWER))

    flow, (h, pump) = values["production"] / balance.recovered, loop.typed_extractor()
    duties, ratio = loop.duties(h, pump), values["content"] / balance.recovered
    flows = {
        "solubility": converter.convert(extractor.value, units.unit),
        "loading": balance.loading * GRAMS_PER_KG,
        "left": left.likeliest * GRAMS_PER_KG,
        "left_low": left.low * GRAMS_PER_KG,
        "left_high": left.high * GRAMS_PER_KG,
        "co2_per_kg": ONE / balance.recovered,
        "co2_flow": flow,
    }
    looped = {key: duty * flow / KJ_PER_KWH for key, duty in duties.items()}
    looped["T_after_valve"], looped["liquid_fraction"] = loop.low_side.throttled(h, after["P"])
    looped["cost"] = loop.cost(duties) / balance.recovered
    lacks_mw = math.isnan(cosolvent_molar_mass(fit))
    x = state.get("x_cosolvent")
    if x is not None and not lacks_mw:
        flows["cosolvent_flow"] = flow * x / (ONE - x) * (cosolvent_molar_mass(fit) / co2.MW)
    results = {key: (one, of_flow) for key, one in flows.items()} | {key: (one, of_loop) for key, one in looped.items()}
    for key, formula, needs in (
        ("vessel_volume", values["feed"] * LITRES_PER_M3 / values["bulk_density"], ("feed", "bulk_density")),
        ("solvent_to_feed", ratio, ("content",)),
        ("batch_time", ratio * values["feed"] / flow, ("feed", "content")),
    ):
        results[key] = formula, workings.step(f"In place of {key}", when(form.has(*needs), of_loop, BLANK))
    _write_results(sheet, workings, form, balance, results, units)

    of_the_flow = workings.step("Note on the flow", _flow_note(form, extractor, left, balance, units))
    of_the_loop = workings.step("Note on the loop", _loop_note(form, loop, duties["heater"], lacks_mw))
    note = when(has_loop, join(of_the_flow, of_the_loop), join(loop_fault, " ", of_the_flow))
    outliers = _without_outliers(workings, fit, state, balance, _shown(flow, "production", units))
    sheet.field("Note", when(has_flow, join(outliers, note), flow_fault), lines=_NOTE_LINES)

    needs_mw = converter.needs_mw(PER_KG)
    if needs_mw and not fit.solute.Mw:
        sheet.paragraph("For charts against pressure, make the report again with the molar mass.", "note")
        return
    is_sized = input_fault.equals(_FINE)
    given = ChartInputs(
        None if x is None else x.value,
        workings.step("Chart: production", when(is_sized, as_number(form.cells["production"]), 0)),
        workings.step("Chart: is there a loop?", native("AND", is_sized, has_loop)),
        values["saturation"] * converter.Mw if needs_mw else values["saturation"],
        left.likeliest,
        after["P"],
    )
    sheet.skip()
    caption = (
        "The charts follow every input but the extractor's state. The Summary's recommendation follows none: for the "
        "cheapest conditions with your inputs, read the cost chart or use SOLUB_CHEAPEST_CONDITIONS."
    )
    page.place(sheet, plant_charts(sheet, plots, workings, loop, given), _CHART_HEIGHT, caption)
