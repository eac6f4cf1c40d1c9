"""A fit's answer at a typed state, in plain formulas, with a verdict on whether it may be used."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlsolub.design.extraction.assumptions import estimates_beyond, reach
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.cosolvent import MOST_UNSURE
from xlsolub.fitting.states import allowed_range
from xlsolub.reports.report.grid import LN_DENSITY, LN_Y, QUANTITIES, ROOTED, SKEW, SQUARED_WIDTH, axis_names, make_grid
from xlsolub.reports.report.workings import TRUSTED, Workings, between
from xlsolub.reports.workbook.formulas import Expr, Operand, native, when

INSIDE, OUTSIDE = "inside the data", "outside the data"
ESTIMATE = "beyond the data: an estimate, so design with its interval"
NO_NUMBER = "type a number in each yellow cell"
STEEP, _UNSUPPORTED = "too steep for this sheet: use the add-in", "not supported by the data"
_IN_GAP, _LEAST_WEIGHT = "1 where the data do not support it", 1e-6
NO_ANSWER = "no answer"
_LARGEST_LN = 600


def can_calculate(fit: Fit) -> bool:
    """Whether the fit holds throughout a box of states, which three solvents' triangle is not."""
    return (
        bool(axis_names(fit))
        and len(fit.domain.medium.fractions) <= 2
        and (fit.determined or fit.domain.n_isotherms == 1)
    )


@dataclass(frozen=True)
class Prediction:
    """Solubilities are in the fit's unit. They are numbers even where the verdict bars them."""

    verdict: Expr
    value: Expr
    low: Expr
    high: Expr
    has_high: Expr
    ln_density: Expr

    @property
    def usable(self) -> Expr:
        return native("OR", self.verdict.equals(INSIDE), self.verdict.equals(ESTIMATE))

    def shown(self, result: Operand) -> Expr:
        return when(self.usable, result, when(self.verdict.equals(OUTSIDE), OUTSIDE, NO_ANSWER))


class GridLookup:
    def __init__(self, workings: Workings, fit: Fit) -> None:
        self.workings, self._fit, grid = workings, fit, make_grid(fit)
        quantities = dict(zip(QUANTITIES, grid.values, strict=True))
        if not quantities[SKEW].any():
            del quantities[SKEW]
        if grid.in_gap.any():
            quantities[_IN_GAP] = grid.in_gap.astype(float)
        self._stored = workings.store(grid.axes, quantities, grid.trusted)

    def at(self, label: str, state: Mapping[str, Expr], is_typed: Expr) -> Prediction:
        """`state` is in the standard units, and `is_typed` says whether all of it was given as numbers."""
        fit, step = self._fit, self.workings.step
        along = {name: native("POWER", native("MAX", x, 0), 0.5) if name == ROOTED else x for name, x in state.items()}
        found = self.workings.interpolate(label, self._stored, along)
        full = {**state, **{name: native("EXP", found[LN_DENSITY]) for name in fit.points.medium.derived}}

        def within(ranges: Mapping[str, tuple[float, float]], values: Mapping[str, Expr]) -> Expr:
            ends = {name: allowed_range(name, *ranges[name]) for name in values}
            return native("AND", *(between(values[name], *_possible(name, *ends[name])) for name in values))

        measured = within(fit.range, full)
        if SKEW in found:  # a cosolvent's effect may be an estimate even between the measured fractions
            measured = native("AND", measured, found[SQUARED_WIDTH] < MOST_UNSURE**2)
        reliable = when(measured, INSIDE, ESTIMATE) if estimates_beyond(fit) else INSIDE
        verdict = when(found[TRUSTED].equals(1), reliable, STEEP)
        if _IN_GAP in found:
            verdict = when(found[_IN_GAP] > _LEAST_WEIGHT, _UNSUPPORTED, verdict)
        verdict = when(within(reach(fit), state) if estimates_beyond(fit) else measured, verdict, OUTSIDE)
        ceiling = -1e-9 if fit.data.is_fraction else _LARGEST_LN
        ln_y, half = found[LN_Y], native("POWER", found[SQUARED_WIDTH], 0.5)
        middle = ln_y + found[SKEW] if SKEW in found else ln_y
        ends = {"solubility": ln_y, "95% low": middle - half, "95% high": middle + half}
        value, low, high = (step(f"{label}: {n}", native("EXP", native("MIN", ln, ceiling))) for n, ln in ends.items())
        verdict = step(f"{label}: verdict", when(is_typed, verdict, NO_NUMBER))
        return Prediction(verdict, value, low, high, middle + half < ceiling, found[LN_DENSITY])


def _possible(name: str, low: float, high: float) -> tuple[float, float]:
    return max(low, 0), min(high, 1) if name == "f1" else high
