"""A solubility in other units, as plain formulas. They follow `properties.concentration.convert`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import make_query
from xlsolub.properties import co2
from xlsolub.properties.concentration import measures
from xlsolub.reports.report.workings import ONE, Workings, as_number
from xlsolub.reports.workbook.formulas import Expr, Operand, as_expr, native, when
from xlsolub.units import Units, solubility_unit
from xlsolub.units.solutions import solution

NO_MW = "give Mw in g/mol"
_LIGHTEST, _ANY_MW = 2, 100.0  # g/mol
_FRACTION_NODES = 201


def converts(fit: Fit, units: Units, unit: str, Mw: float | None = _ANY_MW) -> bool:
    try:
        replace(units, Mw=Mw).with_solubility(unit).solubility(fit.points.measured, fit.points.states)
    except InputError:
        return False
    return True


def possible_units(fit: Fit, units: Units, wanted: Iterable[str]) -> list[str]:
    """Those that the data can be put in, once there is a molar mass."""
    names = dict.fromkeys(solubility_unit(unit).name for unit in wanted)
    return [name for name in names if converts(fit, units, name)]


@dataclass(frozen=True)
class Converter:
    """For the solution at one typed state."""

    fit: Fit
    units: Units
    has_mw: Expr
    Mw: Expr  # 1 where none is typed, so that no formula fails
    solvent_grams: Mapping[str, Operand]  # in a g, a mol and a L
    solute_density: float

    def needs_mw(self, unit: str) -> bool:
        return not converts(self.fit, self.units, unit, None)

    def guarded(self, unit: str, result: Expr) -> Expr:
        return when(self.has_mw, result, NO_MW) if self.needs_mw(unit) else result

    def _solute_as(self, value: Expr, new: str, old: str) -> Expr:
        if new == old:
            return value
        if new == "L":
            is_bulky = np.isfinite(self.solute_density)
            return self._solute_as(value, "g", old) / self.solute_density if is_bulky else as_expr(0)
        return value * self.Mw if new == "g" else value / self.Mw

    def convert(self, value: Expr, unit: str) -> Expr:
        """From the fit's unit."""
        source, target = solubility_unit(self.fit.unit), solubility_unit(unit)
        if source.base == target.base:
            return value * (source.size / target.size)
        old, new = measures(source.base), measures(target.base)
        result = value * (source.size * old.size)
        if (old.per, old.of_solution) == (new.per, new.of_solution):
            return self._solute_as(result, new.of_solute, old.of_solute) / (new.size * target.size)
        if old.of_solution:
            result = result / (ONE - self._solute_as(result, old.per, old.of_solute))
        result = self._solute_as(result, new.of_solute, old.of_solute)
        if old.per != new.per:
            result = result * self.solvent_grams[new.per] / self.solvent_grams[old.per]
        if new.of_solution:
            result = result / (ONE + self._solute_as(result, new.per, new.of_solute))
        return result / (new.size * target.size)


def _grams_of_co2(workings: Workings, fit: Fit, state: Mapping[str, Expr], ln_density: Expr) -> dict[str, Operand]:
    return {"mol": co2.MW, "L": native("EXP", ln_density)}


def _grams_of_liquid(workings: Workings, fit: Fit, state: Mapping[str, Expr], ln_density: Expr) -> dict[str, Operand]:
    varies = fit.domain.medium.composition_varies
    f1 = np.linspace(0, 1, _FRACTION_NODES) if varies else fit.domain.states["f1"][:1]
    liquid, known = solution(fit.system, None, make_query({"f1": f1}).states), {}
    for measure in ("mol", "L"):
        try:
            known[measure] = np.ones_like(f1) * liquid.solvent_grams(measure)
        except InputError:  # so no unit that needs it is offered
            continue
    if not (varies and known):
        return {measure: float(grams[0]) for measure, grams in known.items()}
    return dict(workings.interpolate("Grams of solvent", workings.store({"f1": f1}, known), state))


_SOLVENT_GRAMS = {"co2": _grams_of_co2, "liquid": _grams_of_liquid}


def make_converter(
    workings: Workings, fit: Fit, units: Units, typed_mw: Expr, state: Mapping[str, Expr], ln_density: Expr
) -> Converter:
    has_mw = as_number(typed_mw) > _LIGHTEST
    Mw = workings.step("Mw, or 1", when(has_mw, typed_mw, 1))
    grams = _SOLVENT_GRAMS[fit.domain.medium.kind](workings, fit, state, ln_density)
    density = float(solution(fit.system, None, fit.points.states).solute_density)
    return Converter(fit, units, has_mw, Mw, {"g": 1, **grams}, density)
