"""The Calculator sheet: type a state and read the solubility, in plain formulas on a stored grid."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from xlsolub.fitting.describing import state_heading
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range, describe_range
from xlsolub.properties import co2
from xlsolub.reports.report.grid import QUANTITIES, PredictionGrid, axis_names, make_grid
from xlsolub.reports.workbook.book import Book, Formula, Sheet, Value

WIDTHS = (44, 20, 44)
OUTSIDE, INSIDE = "outside the data", "inside the data"
_STEEP, _NO_NUMBER = "too steep for this sheet: use SOLUB_PREDICT", "type a number in each yellow cell"


def _suits(fit: Fit) -> bool:
    """Whether the fit holds throughout a box of states, which three solvents' triangle is not."""
    return bool(axis_names(fit)) and "f3" not in fit.range and (fit.determined or fit.points.n_isotherms == 1)


@dataclass(frozen=True)
class _Stored:
    """The addresses of the grid: its last axis runs across, and the others down."""

    axes: dict[str, str]
    quantities: list[str]
    trusted: str


def _store(sheet: Sheet, grid: PredictionGrid, fit: Fit) -> _Stored:
    def block(title: str, numbers: np.ndarray, style: str) -> str:
        sheet.row += 1
        sheet.put(sheet.row, 0, title, "label")
        rows = numbers.reshape(-1, numbers.shape[-1]).tolist()
        for position, row in enumerate(rows, start=sheet.row + 1):
            sheet.worksheet.write_row(position, 0, row, sheet.book.format(style))
        sheet.row += len(rows) + 1
        return sheet.link(sheet.row - len(rows), 0, sheet.row - 1, numbers.shape[-1] - 1)

    axes = {name: block(state_heading(fit.points, name), nodes, "4dp") for name, nodes in grid.axes.items()}
    quantities = [block(title, values, "4dp") for title, values in zip(QUANTITIES, grid.values, strict=True)]
    trusted = np.pad(grid.trusted.astype(int), (0, 1))
    return _Stored(axes, quantities, block("1 where interpolating is within 1%", trusted, "integer"))


class _Working:
    """Labelled steps of the interpolation, each with the value that it has for the first state shown."""

    def __init__(self, sheet: Sheet, row: int) -> None:
        self._sheet, self.row = sheet, row

    def step(self, label: str, formula: str, value: float) -> str:
        self._sheet.put(self.row, 0, label, "note")
        self._sheet.put(self.row, 2, Formula(formula, value), "4dp")
        self.row += 1
        return self._sheet.link(self.row - 1, 2)


def _interpolate(
    working: _Working, grid: PredictionGrid, stored: _Stored, inputs: dict[str, tuple[str, float]]
) -> tuple[list[tuple[str, float]], tuple[str, bool]]:
    """The cell and the value of each quantity, and of whether to trust them."""
    steps, shares, indices, parts = list[str](), list[str](), list[int](), list[float]()
    for name, nodes in grid.axes.items():
        (typed, value), axis = inputs[name], stored.axes[name]
        index = int(np.clip(np.searchsorted(nodes, value, side="right") - 1, 0, len(nodes) - 2))
        part = float((value - nodes[index]) / (nodes[index + 1] - nodes[index]))
        at = f"MAX(N({typed}),INDEX({axis},1,1))"
        step = working.step(f"{name}: step", f"MIN(MATCH({at},{axis},1),{len(nodes) - 1})", index + 1)
        low, high = f"INDEX({axis},1,{step})", f"INDEX({axis},1,{step}+1)"
        shares.append(working.step(f"{name}: share", f"(MIN({at},{high})-{low})/({high}-{low})", part))
        steps, indices, parts = [*steps, step], [*indices, index], [*parts, part]
    sizes = [len(nodes) for nodes in grid.axes.values()][:-1]
    strides = [math.prod(sizes[position + 1 :]) for position in range(len(sizes))]
    row_formula = "".join(f"+({step}-1)*{stride}" for step, stride in zip(steps, strides, strict=False))
    row = working.step("Row", f"1{row_formula}", 1 + int(np.dot(indices[:-1], strides)))
    found = []
    for title, block, values in zip(("ln y", "Half-width", "ln density"), stored.quantities, grid.values, strict=True):
        terms, total = [], 0.0
        for corner in product((0, 1), repeat=len(steps)):
            weights = (share if up else f"(1-{share})" for share, up in zip(shares, corner, strict=True))
            down = int(np.dot(corner[:-1], strides))
            terms.append(f"{'*'.join(weights)}*INDEX({block},{row}+{down},{steps[-1]}+{corner[-1]})")
            weight = math.prod(part if up else 1 - part for part, up in zip(parts, corner, strict=True))
            total += weight * float(values[tuple(np.add(indices, corner))])
        found.append((working.step(title, "+".join(terms), total), total))
    trusted = bool(grid.trusted[tuple(indices)])
    return found, (working.step("Trusted", f"INDEX({stored.trusted},{row},{steps[-1]})", float(trusted)), trusted)


def _write_inputs(sheet: Sheet, fit: Fit) -> dict[str, tuple[str, float]]:
    """Each typed state's cell, and its first value: that of the middle point."""
    inputs, points = dict[str, tuple[str, float]](), fit.points
    middle = np.argsort(points.states.get("rho", points.ln_measured), kind="stable")[len(points) // 2]
    for name in points.medium.free:
        if name == "f1" and not fit.points.varies(name):
            continue
        value = float(fit.points.states[name][middle])
        inputs[name] = (sheet.link(sheet.row, 1), value)
        _line(
            sheet,
            state_heading(fit.points, name),
            value,
            "input",
            f"measured: {describe_range(name, *fit.range[name])}",
        )
    return inputs


def _line(sheet: Sheet, label: str, value: Value, style: str, remark: str = "") -> None:
    sheet.put(sheet.row, 0, label, "label")
    sheet.put(sheet.row, 1, value, f"{style} right")
    sheet.put(sheet.row, 2, remark, "note indent")
    sheet.row += 1


def _within(fit: Fit, name: str, cell: str) -> str:
    low, high = allowed_range(name, *fit.range[name])
    return f"{cell}>={max(low, 0)!r},{cell}<={min(high, 1) if name == 'f1' else high!r}"


def write_calculator(book: Book, sheet: Sheet, fit: Fit) -> None:
    if not _suits(fit):
        sheet.title("Calculator", "These data do not fill a range of states, so use SOLUB_PREDICT, or the equation.")
        return
    in_co2, grid = fit.data.kind == "co2", make_grid(fit)
    sheet.title("Calculator", f"From {fit.name}, by interpolating in a stored grid. It needs no add-in.")
    sheet.heading("Type the state")
    inputs = _write_inputs(sheet, fit)
    mass = sheet.cell(sheet.row, 1)
    if in_co2:
        _line(sheet, "Molar mass of the solute (g/mol)", fit.solute.Mw, "input", "only for g/L and g/kg")

    behind = book.sheet("Calculator grid", [11] * max(4, *map(len, grid.axes.values())), landscape=True)
    behind.title("Numbers behind the Calculator")
    behind.row = 16  # below the working
    behind.worksheet.print_area(0, 0, 40, 11)
    stored = _store(behind, grid, fit)
    quantities, (trust, trusted) = _interpolate(_Working(behind, 2), grid, stored, inputs)
    (ln_y, at_ln_y), (half, at_half), (ln_rho, at_ln_rho) = quantities

    limits = [_within(fit, name, cell) for name, (cell, _) in inputs.items()]
    limits += [_within(fit, name, f"EXP({ln_rho})") for name in fit.data.medium.derived]
    numbers = ",".join(f"ISNUMBER({cell})" for cell, _ in inputs.values())
    verdict = f'IF(AND({",".join(limits)}),IF({trust}=1,"{INSIDE}","{_STEEP}"),"{OUTSIDE}")'
    first_verdict = INSIDE if trusted else _STEEP
    sheet.heading("Read the answer")
    status = sheet.cell(sheet.row, 1)
    sheet.field("This state is", Formula(f'IF(AND({numbers}),{verdict},"{_NO_NUMBER}")', first_verdict), "label")

    def answer(label: str, formula: str, value: float | str, style: str, remark: str = "") -> None:
        otherwise = f'IF({status}="{OUTSIDE}","{OUTSIDE}","no answer")'
        shown = Formula(f'IF({status}="{INSIDE}",{formula},{otherwise})', value if trusted else "no answer")
        _line(sheet, label, shown, style, remark)

    y, top = math.exp(at_ln_y), at_ln_y + at_half
    answer(f"Solubility, {fit.data.symbol} ({fit.unit})", f"EXP({ln_y})", y, "answer sci")
    answer("95% low", f"EXP({ln_y}-{half})", math.exp(at_ln_y - at_half), "sci", "a new measurement should fall")
    ceiling = 0 if fit.data.is_fraction else 700
    high = f'IF({ln_y}+{half}<{ceiling},EXP({ln_y}+{half}),"no upper limit")'
    answer("95% high", high, math.exp(top) if top < ceiling else "no upper limit", "sci", "between these two")
    if in_co2:
        ratio = y / (1 - y) * (fit.solute.Mw or math.nan) / co2.MW
        for unit, factor, size in (("g/L", f"EXP({ln_rho})", math.exp(at_ln_rho)), ("g/kg", "1000", 1000.0)):
            formula = f'IF(N({mass})>=2,{factor}*{mass}/{co2.MW}/(EXP(-{ln_y})-1),"give Mw in g/mol")'
            value = size * ratio if fit.solute.Mw else "give Mw in g/mol"
            answer(f"Solubility ({unit} of CO2)", formula, value, "answer sci")
        answer("Density of pure CO2 (kg/m³)", f"EXP({ln_rho})", math.exp(at_ln_rho), "1dp")
