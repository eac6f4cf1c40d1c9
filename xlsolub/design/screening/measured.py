"""One solute's measurements in several solvents, brought to any temperature."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, MOLE_FRACTION, DataSet, Floats
from xlsolub.design.screening.series import SolventSeries, series_in
from xlsolub.diagnostics.kink import find_kink
from xlsolub.errors import InputError, NotApplicableError, counted
from xlsolub.learned.liquids.shared import ROOM_T, SCATTER
from xlsolub.learned.liquids.temperature import AT_T, PureCurves
from xlsolub.messages import Listed, Message, Severity, Span, Temperature, UnitHint
from xlsolub.notes import NO_NUMBER, NOT_SCREENED, ONLY_BOUND
from xlsolub.numerics.censored import as_measurements
from xlsolub.numerics.gaussian_process import Conditioned
from xlsolub.options import make_options, split_reading_options
from xlsolub.properties.concentration import in_liquid
from xlsolub.properties.solute import make_solute
from xlsolub.properties.solvents import Solvent, known_solvent, with_stand_ins
from xlsolub.reading import Source, read_screen
from xlsolub.units import SolubilityUnit, Typed, Units, UnitsLike, convert, make_units, solubility_unit
from xlsolub.units.solutions import VOLUMES_ADD

CELSIUS = 273.15
LEARNT_T = (253.15, 373.15)  # K; 10 K beyond the measurements that the slopes were learnt from
_MOST_POINTS = 2000
_ONE_BOUND = "The screen uses the table's bound, {first}."
_TWO_NAMES = Message(
    "One solvent is in the table under two names. Its points were put together.", severity=Severity.NOTE
)


def _true_of_a_screen(data: DataSet) -> Iterator[Message]:
    """The reader's notes, but for those that say that a bound is excluded, where a screen uses it."""
    all_are_read = sum(one.values["count"] for one in data.messages if one.code == ONLY_BOUND) == len(data.bounds)
    for one in data.messages:
        if not (one.code == NO_NUMBER and one.values["bounds"]) and not (one.code == ONLY_BOUND and all_are_read):
            yield one


class Screen:
    """The sets that `read_screen` gives. Points with no temperature are taken to be at `assumed_T`. Both are in K."""

    def __init__(
        self, sets: Sequence[DataSet], Mw: float | None = None, assumed_T: float = ROOM_T, Tm: float | None = None
    ) -> None:
        if sum(map(len, sets)) > _MOST_POINTS:
            raise InputError(f"A screen takes {_MOST_POINTS:,} points at most. Select one solute's.")
        self.sets, self.name, self.Mw, self.Tm = sets, sets[0].name, Mw, Tm or math.inf
        self.every_series = series_in(sets, Mw, assumed_T)
        self.series = [one for one in self.every_series if len(one.T)]  # the others have only bounds
        self._by_solvent: dict[str, list[SolventSeries]] = {}
        for one in self.every_series:
            self._by_solvent.setdefault(one.solvent.name, []).append(one)
        forms = Counter(one.form.casefold() for one in self.series if one.form)
        self._main_form = max(forms, key=forms.__getitem__, default="")
        self.has_one_form = all(map(self.is_of_main_form, self.every_series))
        self._unknown_units = {one.solvent.name: one.unit for one in self.every_series if not one.is_known}
        self._curves: dict[SolventSeries, tuple[PureCurves, int]] = {}
        for form in set(map(self.solid, self.series)):
            own = [one for one in self.series if self.solid(one) == form]
            curves = PureCurves([(one.T, one.x) for one in own], solvents=[one.solvent for one in own])
            self._curves |= {one: (curves, j) for j, one in enumerate(own)}
        self.kinks = {one: kink for one in self.series if (kink := find_kink(one.T, one.x))}
        self.messages = list(dict.fromkeys(message for data in sets for message in _true_of_a_screen(data)))
        listed = (name for one in self.messages if one.code == NO_NUMBER for name in one.values["names"])
        self.without_number = set(map(known_solvent, listed))
        if any("T" not in data.columns for data in sets):
            assumed = "The table gives no temperature, so it was taken to be at {T:.5g}."
            self.messages.append(Message(assumed, T=Temperature(assumed_T), severity=Severity.NOTE))
        self.messages += self._noticed()
        self.T = self._usual_T()

    def _noticed(self) -> Iterator[Message]:
        if len(self.series) < len(self.sets):
            yield _TWO_NAMES
        if bounds := [limit.text for one in self.every_series for limit in one.limits]:
            template = "The screen uses the table's {count}, such as {first}." if bounds[1:] else _ONE_BOUND
            yield Message(template, count=counted(len(bounds), "bound"), first=bounds[0], severity=Severity.NOTE)
        if names := [one.name for one in self.every_series if one.mixture and one.mixture.basis_is_assumed]:
            template = "The shares in {names} were taken to be by volume. If they are not, add w/w or mol/mol."
            yield Message(template, names=Listed(names), severity=Severity.NOTE)
        for one, kink in self.kinks.items():
            yield Message("{name}: {said}", name=self.label(one), said=kink.message)
        if names := [one.name for one in self.series if one.T.max() >= self.Tm]:
            template = "Points in {names} are above the melting point, {Tm:.5g}, so are not of the solid. Check both."
            yield Message(template, names=Listed(names), Tm=Temperature(self.Tm))

    def _usual_T(self) -> float:
        """The temperature at which most solvents were measured; of several, the nearest to 25 °C."""
        measured = (curves.temperatures[j] for curves, j in self._curves.values())
        every = np.concatenate([*measured, [limit.T for one in self.every_series for limit in one.limits]])
        shared = (np.abs(every[:, None] - every) <= ISOTHERM_GAP / 2).sum(axis=1)
        return float(every[np.lexsort([every, np.abs(every - ROOM_T), -shared, every >= self.Tm])[0]])

    @property
    def warnings(self) -> list[Message]:
        """The messages on solvents that were excluded, and on what is likely to be wrong."""
        return [
            one for one in self.messages if one.severity >= Severity.WARNING or one.code in (NO_NUMBER, NOT_SCREENED)
        ]

    def other_forms(self, one: SolventSeries) -> list[SolventSeries]:
        """In the same solvent."""
        return [other for other in self._by_solvent.get(one.solvent.name, ()) if other is not one]

    def solid(self, one: SolventSeries) -> str:
        """The same for series of one solid form. A solvent with no label at all is taken to have the commonest."""
        return one.form.casefold() or ("" if self.other_forms(one) else self._main_form)

    def is_of_main_form(self, one: SolventSeries) -> bool:
        return self.solid(one) == self._main_form

    def label(self, one: SolventSeries) -> str:
        """The solvent's name, with the solid form if the screen has several."""
        if self.has_one_form or not (one.form or self.other_forms(one)):
            return one.name
        return f"{one.name} ({one.form or 'form not stated'})"

    def form_range(self, one: SolventSeries) -> tuple[float, float]:
        """The temperatures at which this solid may be the one present: not those where only another was found."""
        others = np.concatenate([one.every_T, *(other.every_T for other in self.other_forms(one))])
        low, high = float(one.every_T.min()), float(one.every_T.max())
        return low if others.min() < low - AT_T else 0.0, high if others.max() > high + AT_T else math.inf

    def scatter(self, one: SolventSeries) -> float:
        """The variance of a measurement, in the log ratio."""
        curves, j = self._curves[one]
        return max(float(curves.scatter[j]), SCATTER**2)

    def ratios(self, one: SolventSeries, *temperatures: float) -> tuple[Floats, Floats]:
        """The logs of the mole ratio in a solvent that has points, and their covariance. They respect its bounds."""
        (curves, j), count = self._curves[one], len(temperatures)
        limits = list(filter(None, dict.fromkeys(one.limit_at(limit.T) for limit in one.limits)))
        T = np.array([*temperatures, *(limit.T for limit in limits)])
        mean, covariance = curves.as_measured(j, T)
        if not limits:
            return mean, covariance
        _, low, high = np.array([limit[:3] for limit in limits]).T
        used, values, noise = as_measurements(mean[count:], covariance[count:, count:], low, high)
        known = count + np.flatnonzero(used)
        given = Conditioned(covariance[np.ix_(known, known)] + np.diag(noise), values - mean[known])
        update = given.at(covariance[:count, known])
        is_free = np.abs(T[:count, None] - one.T).min(axis=1) > AT_T
        return mean[:count] + is_free * update.shift, update.covariance(covariance[:count, :count])

    def units(self, given: UnitsLike) -> Units:
        return make_units(given, self.sets[0], self.Mw)

    def shown(self, x: Floats, solvent: Solvent, unit: str | SolubilityUnit) -> Floats:
        """Mole fractions in another unit; NaN where that needs what is not known of the solvent."""
        source = self._unknown_units.get(solvent.name, MOLE_FRACTION)
        typed = convert(x, MOLE_FRACTION, source, in_liquid(self.Mw, [with_stand_ins(solvent)].copy, [], None))
        try:
            return convert(typed, source, unit, in_liquid(self.Mw, [solvent].copy, [], None))
        except NotApplicableError:
            return np.full_like(x, np.nan)

    def assumptions(self, *shown: SolubilityUnit) -> list[Message]:
        used = [*shown, *(solubility_unit(one.unit) for one in self.every_series)]
        unsaid = [unit.unsaid for unit in shown if unit.unsaid]
        volumes = [VOLUMES_ADD] if any(unit.per_volume for unit in used) else []
        return [one.with_severity(Severity.NOTE) for one in (*unsaid, *volumes)]


def checked_T(name: str, cell: Typed, units: Units) -> float:
    T = units.read(name, cell)
    if not LEARNT_T[0] <= T <= LEARNT_T[1]:
        raise InputError(
            Message(
                "{name} is {cell}{hint}, but a screen covers only {span}.",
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
    Tm = known.Tm or next((one.properties["Tm"] for one in sets if "Tm" in one.properties), None)
    with make_units(units, sets[0], known.Mw).of_states.rendering_errors() as asked:
        screen = Screen(sets, known.Mw, ROOM_T if T is None else checked_T("T", T, asked), Tm)
    return screen, screen.units(units)
