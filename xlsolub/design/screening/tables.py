"""A screen's two answers as tables, the same in cells, Python, the report and the terminal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsolub.cells import Cell
from xlsolub.design.screening.measured import CELSIUS, Screen, checked_T
from xlsolub.design.screening.routes import Route, ranked_routes, usual_temperatures
from xlsolub.design.screening.solvents import WATER, Estimate, ranked_solvents, ranking_unit
from xlsolub.units import SolubilityUnit, Typed, Units, solubility_unit

Rows = list[Sequence[Cell]]
_EQUILIBRIUM = (
    "Yields are at equilibrium from a saturated solution. They allow for no oiling out, solvate or other form."
)
_NO_MW = "Give the solute's Mw for the litres of solvent. Without it, a route that is too dilute to use may rank first."


@dataclass(frozen=True, eq=False)
class SolventTable:
    screen: Screen
    units: Units
    level: float
    T: float  # K
    unit: SolubilityUnit
    estimates: list[Estimate]

    def boiling_point(self, one: Estimate) -> float:
        return math.nan if one.solvent.BP is None else self.units.show("T", round(one.solvent.BP + CELSIUS, 2))

    @property
    def cautions(self) -> list[str]:
        """What must not go unsaid, whatever part of the table is read."""
        remarked: dict[str, list[str]] = {}
        for one in self.estimates:
            if one.measured and one.remark:
                remarked.setdefault(one.remark, []).append(one.name)
        found = [f"{'; '.join(names)}: {remark}" for remark, names in remarked.items()]
        found += [WATER for one in self.estimates if WATER in one.remark]
        return [self.units.reword(sentence) for sentence in found]

    @property
    def notes(self) -> list[str]:
        return [self.units.reword(note) for note in (*self.screen.notes, *self.screen.assumptions(self.unit))]

    def rows(self) -> Rows:
        share, degrees = f"{100 * self.level:g}%", self.units.name("T")
        heading = f"Solubility at {self.units.show('T', self.T):.5g} {degrees} ({self.unit.name})"
        rows: Rows = [
            [
                "Solvent",
                heading,
                f"{share} low",
                f"{share} high",
                "Source",
                "Measure next",
                f"Boils at ({degrees})",
                "ICH class",
                "Remark",
            ]
        ]
        for one in self.estimates:
            value, *ends = self.screen.shown(one.x, one.solvent, self.unit).tolist()
            facts = one.measure_next, self.boiling_point(one), one.solvent.ich_class, self.units.reword(one.remark)
            rows.append([one.name, value, *sorted(ends), "measured" if one.measured else "estimated", *facts])
        return rows


def solvent_table(screen: Screen, T: Typed | None, units: Units, level: float) -> SolventTable:
    """With no T, at the screen's own."""
    with units.of_states.speaking():
        kelvin, unit = screen.T if T is None else checked_T("T", T, units), ranking_unit(screen, units.y)
        return SolventTable(screen, units, level, kelvin, unit, ranked_solvents(screen, kelvin, level, unit))


@dataclass(frozen=True, eq=False)
class RouteTable:
    screen: Screen
    units: Units
    level: float
    routes: list[Route]

    @property
    def notes(self) -> list[str]:
        volumes = self.screen.assumptions(solubility_unit("g/L solvent")) if self.screen.Mw else [_NO_MW]
        return [self.units.reword(note) for note in (*self.screen.notes, _EQUILIBRIUM, *volumes)]

    def rows(self) -> Rows:
        ends, degrees = [f"{100 * self.level:g}% {end}" for end in ("low", "high")], self.units.name("T")
        rows: Rows = [
            ["Route", "Yield (%)", *ends, "Solvent (L/kg)", *ends, f"From ({degrees})", f"To ({degrees})", "Remark"]
        ]
        for one in self.routes:
            litres = ["no limit" if math.isinf(value) else value for value in one.litres.tolist()]
            temperatures = [self.units.show("T", round(T, 2)) for T in (one.T_start, one.T_end)]
            rows.append([one.name, *one.yields.tolist(), *litres, *temperatures, self.units.reword(one.remark)])
        return rows


def route_table(screen: Screen, T_hot: Typed | None, T_cold: Typed | None, units: Units, level: float) -> RouteTable:
    with units.of_states.speaking():
        given = zip(("T_hot", "T_cold"), (T_hot, T_cold), usual_temperatures(screen), strict=True)
        hot, cold = (usual if cell is None else checked_T(name, cell, units) for name, cell, usual in given)
        return RouteTable(screen, units, level, ranked_routes(screen, hot, cold, level))
