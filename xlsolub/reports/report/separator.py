"""The residual loading after a separator, in plain formulas. They follow `design.extraction.separator`."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.extraction import separator
from xlsolub.design.search import Search
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range
from xlsolub.presentation.figures.figure import even_sample
from xlsolub.properties import co2
from xlsolub.reports.report.answering import INSIDE, STEEP, GridLookup
from xlsolub.reports.report.converting import Converter
from xlsolub.reports.report.workings import ONE, Workings, between
from xlsolub.reports.workbook.formulas import Expr, Operand, as_expr, native, when

PER_KG = "kg/kg"
_SLOPES = [f"{kind} slope with {name}" for name in ("density", "-1/T") for kind in ("likeliest", "falling", "rising")]
_SHARED = "part of the interval that all states share"
_MOST_ISOTHERMS, _FRACTIONS = 5, 3
_BESIDE = 1e-4  # K. The slopes have a small step at each isotherm, where the grid behind them has one line less
_FAR = 1e9


@dataclass(frozen=True)
class Residual:
    """kg of solute in a kg of CO2 after the separator."""

    is_measured: Expr
    is_bounded: Expr  # neither holds with no separator, or with one that this sheet cannot answer for
    is_steep: Expr
    condenses: Expr  # any cosolvent
    likeliest: Expr
    low: Expr
    high: Expr
    own_high: Expr  # less the error that the extractor's solubility shares, as in `ResidualLoading.shared`


def per_kg(converter: Converter, value: Expr, state: Mapping[str, Expr]) -> Expr:
    return converter.convert(value, PER_KG) / native("MAX", ONE - state.get("x_cosolvent", 0), 1e-9)


def _in_range(fit: Fit, state: Mapping[str, Expr]) -> Expr:
    return native("AND", *(between(state[name], *allowed_range(name, *fit.range[name])) for name in ("T", "P", "rho")))


def _slopes_and_shares(fit: Fit, T: float, x_cosolvent: float | None) -> tuple[list[float], Floats]:
    """_SLOPES, and _SHARED at each starting pressure."""
    pressures = separator.start_pressures(fit)
    try:
        grid = separator.supported_grid(Search(fit, fixed={"x_cosolvent": x_cosolvent}), T)
    except InputError:  # nor will the formulas find a state to start from
        return [0.0] * len(_SLOPES), np.zeros(len(pressures))
    by_density, by_inverse_T = separator.own_slopes(grid)
    slopes = [*separator.BY_DENSITY.gradients(by_density), *separator.BY_INVERSE_T.gradients(by_inverse_T)]
    nearest = grid["T"] == grid["T"][np.abs(grid["T"] - T).argmin()]
    return slopes, np.interp(pressures, grid["P"][nearest], separator.shared_part(fit, grid)[nearest])


def _learnt(workings: Workings, fit: Fit, start: Mapping[str, Expr]) -> dict[str, Expr]:
    """What the bound takes from the fit as a whole, which changes little with the state that it starts from."""
    isotherms = fit.domain.isotherm_T[even_sample(fit.domain.n_isotherms, _MOST_ISOTHERMS)]
    axes = {name: np.linspace(*fit.range[name], _FRACTIONS) for name in ("x_cosolvent",) if fit.domain.varies(name)}
    axes["T"] = (isotherms[:, None] + _BESIDE * np.array([-1, 0, 1])).ravel()
    states = (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
    slopes, shares = zip(*(_slopes_and_shares(fit, one["T"], one.get("x_cosolvent")) for one in states), strict=True)
    shape = [len(nodes) for nodes in axes.values()]
    tables = dict(zip(_SLOPES, np.array(slopes).T.reshape(-1, *shape), strict=True))
    found = workings.interpolate("Bound", workings.store(axes, tables), start)
    if not np.any(shares):
        return found | {_SHARED: as_expr(0)}
    pressures = separator.start_pressures(fit)
    # An axis needs two nodes, and there may be one pressure.
    table = np.pad(np.reshape(shares, (*shape, -1)), [(0, 0)] * len(shape) + [(0, 1)], mode="edge")
    stored = workings.store(axes | {"P": np.append(pressures, pressures[-1] + 1)}, {_SHARED: table})
    return found | workings.interpolate("Bound", stored, start)


def _bounds(lookup: GridLookup, fit: Fit, state: Mapping[str, Expr], rho: Expr) -> list[Expr]:
    """(whether there is a bound, the likeliest solubility, its upper bound, the factor in that which cancels)."""
    workings, start = lookup.workings, {}
    for name in (name for name in state if name in fit.range and name != "P"):
        lowest, highest = fit.range[name]
        if name != "T":
            highest = 1.0  # the extractor's cosolvent, measured or not
        start[name] = workings.step(f"Start: {name}", native("MAX", lowest, native("MIN", highest, state[name])))
    candidates: list[list[Expr]] = []
    for P in separator.start_pressures(fit).tolist():
        one = lookup.at("Start", {**state, **start, "P": as_expr(P)}, as_expr(True))
        density = native("EXP", one.ln_density)
        in_range = _in_range(fit, {"T": start["T"], "P": as_expr(P), "rho": density})
        distance = when(native("AND", in_range, one.has_high), native("ABS", density - rho), _FAR)
        candidates.append([distance, as_expr(P), density, one.value, one.high])
    table = workings.grid("States to start from: distance, P, density, solubility, 95% high", candidates)
    least = workings.step("Start: least distance", native("MIN", table.at(0, 1)))
    row = workings.step("Start: row", table.row_of(least))
    start["P"], density, value, high = (workings.step("Start", table.at(row, column)) for column in range(2, 6))
    learnt = _learnt(workings, fit, start)
    slopes, likeliest, most = (learnt[name] for name in _SLOPES), as_expr(0), as_expr(0)
    for step in (rho - density, ONE / start["T"] - ONE / state["T"]):
        typical, falling, rising = next(slopes), next(slopes), next(slopes)
        likeliest, most = likeliest + typical * step, most + when(step < 0, falling, rising) * step

    def carried(solubility: Expr, rise: Expr) -> Expr:
        return native("MIN", solubility * native("EXP", rise) * start["P"] / state["P"], separator.HIGHEST_FRACTION)

    shared = native("POWER", high / value, learnt[_SHARED])
    return [least < _FAR, carried(value, likeliest), carried(high, most), shared]


def residual(
    lookup: GridLookup, converter: Converter, typed: Mapping[str, Expr], rho: Expr, is_known: Expr
) -> Residual:
    """`typed` is the separator's state with the extractor's cosolvent, and `is_known` says whether rho is its own."""
    workings, state = lookup.workings, dict(typed)
    condenses = workings.step("Separator: gas?", native("AND", state["P"] < co2.PC, rho < co2.RHO_C))
    if "x_cosolvent" in state:
        state["x_cosolvent"] = workings.step("Separator: cosolvent", when(condenses, 0, typed["x_cosolvent"]))
    inside = lookup.at("Separator", state, is_known)
    fit, pure, full = converter.fit, converter.fit.without_cosolvent, state | {"rho": rho}
    bounds, in_range = _bounds(lookup, fit, state, rho), _in_range(fit, full)
    if pure is not fit:
        is_pure = state["x_cosolvent"].equals(0)
        of_pure = _bounds(lookup, pure, state, rho)
        bounds = [when(is_pure, *pair) for pair in zip(of_pure, bounds, strict=True)]
        in_range = when(is_pure, _in_range(pure, full), in_range)
    has_bound, likeliest, most, shared = bounds
    is_measured = workings.step("Separator: inside the data?", native("AND", inside.verdict.equals(INSIDE), in_range))
    is_steep = native("AND", inside.verdict.equals(STEEP), in_range)
    is_beyond = native("OR", is_measured, is_steep).equals(False)
    is_bounded = workings.step("Separator: bounded?", native("AND", is_known, is_beyond, has_bound))

    def left(label: str, measured: Expr, bounded: Operand) -> Expr:
        value = workings.step(f"Residual: {label}", when(is_measured, measured, when(is_bounded, bounded, 0)))
        return workings.step(f"Residual: {label} (kg/kg)", per_kg(converter, value, state))

    loadings = left("likeliest", inside.value, likeliest), left("low", inside.low, 0), left("high", inside.high, most)
    own_high = workings.step("Residual: high, less the shared error", loadings[2] / when(is_bounded, shared, 1))
    return Residual(is_measured, is_bounded, is_steep, condenses, *loadings, own_high)
