"""A screen's two answers as tables, the same in cells, Python, the report and the terminal."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from xlsolub.design.answer import AnswerTable, Role, Row
from xlsolub.design.screening.antisolvent import MOST_GUESSES
from xlsolub.design.screening.forms import FormPair, form_pairs
from xlsolub.design.screening.measured import CELSIUS, Screen, checked_T
from xlsolub.design.screening.route import Route
from xlsolub.design.screening.routes import ranked_routes, usual_temperatures
from xlsolub.design.screening.solvents import WATER, RankedSolvent, ranked_solvents, ranking_unit
from xlsolub.messages import Message, Severity, Temperature, joined
from xlsolub.units import SolubilityUnit, Typed, Units, solubility_unit

_EQUILIBRIUM = Message(
    "Yields are at equilibrium from a saturated solution. They allow for no oiling out, solvate or other form.",
    severity=Severity.NOTE,
)
_GUESSES = Message(
    f"Candidates come from the {MOST_GUESSES} most promising pairs of solvents at most. For another pair, give a table "
    "of just those two.",
    severity=Severity.NOTE,
)
_NO_MW = Message(
    "Give the solute's Mw for the litres of solvent. Without it, a route that is too dilute to use may rank first.",
    severity=Severity.NOTE,
)
_REMARK = Row("remark", "Remark", Role.NOTE)


def _ends(low: str, high: str, level: float) -> list[Row]:
    return [Row(low, f"{100 * level:g}% low"), Row(high, f"{100 * level:g}% high")]


@dataclass(frozen=True, eq=False)
class _ScreenTable:
    screen: Screen
    units: Units
    level: float

    @cached_property
    def forms(self) -> list[FormPair]:
        return list(form_pairs(self.screen))

    @property
    def data_warnings(self) -> list[Message]:
        """The screen's warnings, and how any two solid forms compare."""
        return [*self.screen.warnings, *(pair.message for pair in self.forms)]

    @property
    def of_the_data(self) -> list[Message]:
        return [*self.screen.messages, *(pair.message for pair in self.forms)]


@dataclass(frozen=True, eq=False)
class SolventTable(_ScreenTable):
    T: float  # K
    unit: SolubilityUnit
    estimates: list[RankedSolvent]
    _values: dict[RankedSolvent, tuple[float, float, float]] = field(default_factory=dict, repr=False)

    def boiling_point(self, one: RankedSolvent) -> float:
        return math.nan if one.solvent.BP is None else self.units.show("T", round(one.solvent.BP + CELSIUS, 2))

    @property
    def warnings(self) -> list[Message]:
        """What must not go unsaid, whatever part of the table is read."""
        names: dict[tuple[Message, ...], list[str]] = {}
        for one in self.estimates:
            said = tuple(message for message in one.messages if message.severity >= Severity.WARNING)
            if one.measured and said:
                names.setdefault(said, []).append(one.name)
        found = [Message("{names}: {said}", names="; ".join(who), said=joined(*said)) for said, who in names.items()]
        return found + [WATER.with_severity(Severity.NOTE) for one in self.estimates if WATER in one.messages]

    @property
    def messages(self) -> list[Message]:
        """How the table was read, and what was assumed."""
        return [*self.of_the_data, *self.screen.assumptions(self.unit)]

    def values(self, one: RankedSolvent) -> tuple[float, float, float]:
        """The solubility in the table's unit, and the low and high ends of its interval."""
        if one not in self._values:
            value, *ends = self.screen.shown(one.x, one.solvent, self.unit).tolist()
            low, high = sorted(ends)
            self._values[one] = value, low, high
        return self._values[one]

    def table(self) -> AnswerTable:
        columns = [
            Row("solvent", "Solvent"),
            Row("x", Message("Solubility at {T:.5g}", T=Temperature(self.T)), Role.RESULT, unit=self.unit.name),
            *_ends("low", "high", self.level),
            Row("source", "Source"),
            Row("measure_next", "Measure next"),
            Row("boiling_point", "Boils at", quantity="T"),
            Row("ich_class", "ICH class"),
            _REMARK,
        ]
        records = [
            {
                "solvent": one.name,
                **dict(zip(("x", "low", "high"), self.values(one), strict=True)),
                "source": one.source,
                "measure_next": one.measure_next,
                "boiling_point": self.boiling_point(one),
                "ich_class": one.solvent.ich_class,
                "remark": one.messages,
            }
            for one in self.estimates
        ]
        return AnswerTable(columns, records)


def solvent_table(screen: Screen, T: Typed | None, units: Units, level: float) -> SolventTable:
    """With no T, at the screen's own."""
    with units.of_states.rendering_errors():
        kelvin, unit = screen.T if T is None else checked_T("T", T, units), ranking_unit(screen, units.y)
        return SolventTable(screen, units, level, kelvin, unit, ranked_solvents(screen, kelvin, level, unit))


@dataclass(frozen=True, eq=False)
class RouteTable(_ScreenTable):
    routes: list[Route]

    @property
    def messages(self) -> list[Message]:
        volumes = self.screen.assumptions(solubility_unit("g/L solvent")) if self.screen.Mw else [_NO_MW]
        guessed = [_GUESSES] if any(one.is_candidate for one in self.routes) else []
        return [*self.of_the_data, _EQUILIBRIUM, *guessed, *volumes]

    def table(self) -> AnswerTable:
        columns = [
            Row("route", "Route"),
            Row("yield_percent", "Yield", Role.RESULT, unit="%"),
            *_ends("yield_low", "yield_high", self.level),
            Row("litres_per_kg", "Solvent", unit="L/kg"),
            *_ends("litres_low", "litres_high", self.level),
            Row("T_start", "From", quantity="T"),
            Row("T_end", "To", quantity="T"),
            _REMARK,
            Row("status", "Status"),
        ]
        rounded = (replace(one, T_start=round(one.T_start, 2), T_end=round(one.T_end, 2)) for one in self.routes)
        records = [
            {key: "no limit" if value == math.inf else value for key, value in one.record(self.units).items()}
            for one in rounded
        ]
        return AnswerTable(columns, records)


def route_table(screen: Screen, T_hot: Typed | None, T_cold: Typed | None, units: Units, level: float) -> RouteTable:
    with units.of_states.rendering_errors():
        given = zip(("T_hot", "T_cold"), (T_hot, T_cold), usual_temperatures(screen), strict=True)
        hot, cold = (usual if cell is None else checked_T(name, cell, units) for name, cell, usual in given)
        return RouteTable(screen, units, level, ranked_routes(screen, hot, cold, level))
