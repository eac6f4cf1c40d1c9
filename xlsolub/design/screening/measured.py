"""One solute's measurements in several pure solvents, brought to mole fractions and to any temperature."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, MOLE_FRACTION, DataSet, Floats, isotherm_labels
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.learned.liquids.shared import ROOM_T
from xlsolub.learned.liquids.temperature import PureCurves
from xlsolub.messages import Message, Severity, Span, Temperature, UnitHint
from xlsolub.notes import NO_NUMBER, NOT_SCREENED
from xlsolub.options import make_options, split_reading_options
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solute import make_solute
from xlsolub.properties.solvents import Solvent, known_solvent, with_stand_ins
from xlsolub.reading import Source, read_screen
from xlsolub.units import SolubilityUnit, Typed, Units, UnitsLike, convert, make_units, solubility_unit
from xlsolub.units.solutions import VOLUMES_ADD

CELSIUS = 273.15
LEARNT_T = (253.15, 373.15)  # K; 10 K beyond the measurements that the slopes were learnt from
_AT_T = 0.3  # K, so that 298 K stands for 298.15 K
_MOST_POINTS = 2000
_TWO_NAMES = Message(
    "One solvent is in the table under two names. Its points were put together.", severity=Severity.NOTE
)


@dataclass(frozen=True, eq=False)
class SolventSeries:
    """The points in one solvent, which has no properties but its name if it is not built in."""

    name: str  # as typed
    solvent: Solvent
    unit: str  # of the table
    T: Floats
    x: Floats

    @property
    def is_known(self) -> bool:
        return self.solvent.Mw is not None

    @property
    def has_slope(self) -> bool:
        return bool(isotherm_labels(self.T).max() > 0)

    def assumption_at(self, *temperatures: float) -> Message | None:
        """What is assumed in carrying the points to these temperatures."""
        low, high = float(self.T.min()), float(self.T.max())
        if low - _AT_T <= min(temperatures) and max(temperatures) <= high + _AT_T:
            return None
        # Rounded, so that solvents which were measured alike have equal messages.
        if self.has_slope:
            return Message("Extrapolated from {span:.5g}.", span=Span(Temperature, round(low, 2), round(high, 2)))
        mean = Temperature(round(float(self.T.mean()), 2))
        return Message("Measured at {T:.5g} only: its slope in T is assumed.", T=mean)


def _series(sets: Sequence[DataSet], Mw: float | None, assumed_T: float) -> list[SolventSeries]:
    found: dict[Solvent, SolventSeries] = {}
    for data in sets:
        name, known = data.solvents[0], known_solvent(data.solvents[0])
        solvent = known if known and known.density else Solvent(name)
        x = convert(data.solubility, data.unit, MOLE_FRACTION, in_liquid(Mw, [with_stand_ins(solvent)].copy, [], None))
        if (impossible := np.flatnonzero(~((x > 0) & (x < 1)))).size:
            raise InputError(f"In {data.places(impossible)}, the solubility is too high to be in {data.unit}.")
        T = data.columns.get("T", np.full(len(data), assumed_T))
        if earlier := found.get(solvent):
            name, T, x = earlier.name, np.append(earlier.T, T), np.append(earlier.x, x)
        found[solvent] = SolventSeries(name, solvent, data.unit, T, x)
    return list(found.values())


class Screen:
    """The sets that `read_screen` gives. Points with no temperature are taken to be at `assumed_T`, in K."""

    def __init__(self, sets: Sequence[DataSet], Mw: float | None = None, assumed_T: float = ROOM_T) -> None:
        if sum(map(len, sets)) > _MOST_POINTS:
            raise InputError(f"A screen takes {_MOST_POINTS:,} points at most. Select one solute's.")
        self.sets, self.name, self.Mw = sets, sets[0].name, Mw
        self.series = _series(sets, Mw, assumed_T)
        self.curves = PureCurves([(one.T, one.x) for one in self.series], solvents=[one.solvent for one in self.series])
        self.messages = list(dict.fromkeys(message for data in sets for message in data.messages))
        listed = (name for one in self.messages if one.code == NO_NUMBER for name in one.values["names"])
        self.without_number = set(map(known_solvent, listed))
        if any("T" not in data.columns for data in sets):
            assumed = "The table gives no temperature, so it was taken to be at {T:.5g}."
            self.messages.append(Message(assumed, T=Temperature(assumed_T), severity=Severity.NOTE))
        if len(self.series) < len(sets):
            self.messages.append(_TWO_NAMES)

    @property
    def warnings(self) -> list[Message]:
        """The messages on solvents that were excluded, and on what is likely to be wrong."""
        return [
            one for one in self.messages if one.severity >= Severity.WARNING or one.code in (NO_NUMBER, NOT_SCREENED)
        ]

    @property
    def T(self) -> float:
        """The temperature at which most solvents were measured; of several, the nearest to 25 °C."""
        every = np.concatenate(self.curves.temperatures)
        shared = (np.abs(every[:, None] - every) <= ISOTHERM_GAP / 2).sum(axis=1)
        return float(every[np.lexsort([np.abs(every - ROOM_T), -shared])[0]])

    def at(self, T: float) -> tuple[Floats, Floats]:
        """The log of the mole ratio in each solvent, and its variance."""
        states = np.arange(len(self.series)), np.full(len(self.series), T)
        return self.curves.as_measured(*states), self.curves.at(*states)[1]

    def units(self, given: UnitsLike) -> Units:
        return make_units(given, self.sets[0], self.Mw)

    def shown(self, x: Floats, solvent: Solvent, unit: str | SolubilityUnit) -> Floats:
        """Mole fractions in another unit; NaN where that needs what is not known of the solvent."""
        source = next((one.unit for one in self.series if one.solvent == solvent and not one.is_known), MOLE_FRACTION)
        typed = convert(x, MOLE_FRACTION, source, in_liquid(self.Mw, [with_stand_ins(solvent)].copy, [], None))
        try:
            return convert(typed, source, unit, in_liquid(self.Mw, [solvent].copy, [], None))
        except NotApplicableError:
            return np.full_like(x, np.nan)

    def assumptions(self, *shown: SolubilityUnit) -> list[Message]:
        used = [*shown, *(solubility_unit(one.unit) for one in self.series)]
        unsaid = [unit.unsaid for unit in shown if unit.unsaid]
        volumes = [VOLUMES_ADD] if any(unit.per_volume for unit in used) else []
        return [one.with_severity(Severity.NOTE) for one in (*unsaid, *volumes)]


def checked_T(name: str, cell: Typed, units: Units) -> float:
    T = units.read(name, cell)
    if not LEARNT_T[0] <= T <= LEARNT_T[1]:
        raise InputError(
            Message(
                "{name} is {cell}{hint}, but a screen reaches only from {span}.",
                name=name,
                cell=cell,
                hint=UnitHint(Temperature, " (was it in °C?)" if LEARNT_T[0] - 100 > T else ""),
                span=Span(Temperature, *LEARNT_T),
            )
        )
    return T


def screen_of(
    data: Source | Sequence[DataSet], solute: object, options: Mapping[str, object], units: UnitsLike, T: Typed | None
) -> tuple[Screen, Units]:
    """A screen and the units of a question about it. `T` stands in for a table that has no temperature."""
    reading, others = split_reading_options(options)
    sheet = others.pop("sheet", None)
    if others:
        make_options(others)
        raise InputError(f"The option {next(iter(others))} does not apply to a screen.")
    if isinstance(data, Mapping) and all(map(np.isscalar, data.values())):
        data = [["Solvent", "x"], *map(list, data.items())]
    known = make_solute(solute)
    sets = read_screen(data, None if sheet is None else str(sheet), Mw=known.Mw, **reading)
    for one in sets:
        known = known.with_data_mw(one.Mw)
    with make_units(units, sets[0], known.Mw).of_states.rendering_errors() as asked:
        screen = Screen(sets, known.Mw, ROOM_T if T is None else checked_T("T", T, asked))
    return screen, screen.units(units)
