"""A table's series: one solvent, or one composition of a mixture, over its temperatures."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, DataSet, Floats, Ints, isotherm_labels
from xlsolub.errors import InputError, NotApplicableError, suggestion
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.solvent_mixtures import data_in_mole_fractions, data_on_basis
from xlsolub.messages import Message, Severity
from xlsolub.notes import NO_NUMBER, ONLY_BOUND
from xlsolub.options import Options, make_options, split_reading_options
from xlsolub.properties.solute import Solute, make_solute
from xlsolub.reading import Source, find_sets
from xlsolub.reading.found import ReadResult, listing, numbered
from xlsolub.units import Units, UnitsLike, make_units
from xlsolub.units.spelling import key, quoted

_SAME_COMPOSITION = 0.003  # as weighed out afresh for each temperature
_NO_SERIES = "This needs solubilities in a liquid at several temperatures: give columns such as Solvent, T (K) and x."


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    points: Points  # in mole fractions, wherever the table's unit can be converted
    solute: Solute
    fractions: Mapping[str, float]  # of a mixture's solvents
    conversion: tuple[Message, ...] = ()  # what that assumed, or why it failed

    @property
    def T(self) -> Floats:
        return self.points.states["T"]

    @property
    def unit(self) -> str:
        return self.points.data.unit

    def shown(self, values: Floats, units: Units) -> Floats:
        """Solubilities in the unit of a question; NaN where that needs what is not known of this solvent."""
        if units.unit == self.unit:
            return values
        own = make_units(units.with_solubility(units.unit), self.points.system, self.solute.Mw)
        try:
            return own.solubility(values, {name: column[:1] for name, column in self.points.states.items()})
        except InputError:
            return np.full_like(values, np.nan)


def _compositions(data: DataSet) -> list[Ints]:
    """Each composition's points. Two that differ by a trifle are one, unless they share a temperature."""
    table = np.column_stack([data.columns[name] for name in data.medium.fractions])
    distinct, own = np.unique(table, axis=0, return_inverse=True)
    isotherm, groups = isotherm_labels(data.columns["T"]), list[Ints]()
    firsts = np.empty((0, table.shape[1]))
    for number, composition in enumerate(distinct):
        members = np.flatnonzero(own.ravel() == number)
        alike = (np.abs(firsts - composition) <= _SAME_COMPOSITION) & ((firsts == 0) == (composition == 0))
        near = (n for n in np.flatnonzero(alike.all(axis=1)) if set(isotherm[groups[n]]).isdisjoint(isotherm[members]))
        if (match := next(near, None)) is None:
            groups.append(members)
            firsts = np.vstack([firsts, composition])
        else:
            groups[match] = np.sort(np.append(groups[match], members))
    return groups


def _in_mole_fractions(data: DataSet, Mw: float | None) -> tuple[DataSet, tuple[Message, ...]]:
    if data.unit == MOLE_FRACTION:
        return data, ()
    try:
        converted = data_in_mole_fractions(data, Mw)
    except NotApplicableError as error:
        template = "The solubility stays in {unit}, which only van't Hoff and Apelblat can take. {why}"
        return data, (Message(template, unit=data.unit, why=error.message),)
    done = Message("The solubility was converted from {unit} to mole fraction.", unit=data.unit)
    assumed = make_units(MOLE_FRACTION, data, Mw).assumptions
    return converted, tuple(one.with_severity(Severity.NOTE) for one in (done, *assumed))


def series_of(data: DataSet, solute: Solute, options: Options, label: str = "") -> list[Series]:
    """One data set's series; none unless it is in a liquid and has temperatures. `label` begins their names."""
    if not data.medium.fractions or "T" not in data.columns:
        return []
    solute = solute.with_data_mw(data.Mw).with_fusion(data.properties)
    data, conversion = _in_mole_fractions(data, solute.Mw)
    if not data.medium.composition_varies and data.columns["f1"][0] == 1:
        name = label or next(iter(data.solvents), "one solvent")
        return [Series(name, make_points(data, options), solute, {}, conversion)]
    found, label = [], label or " + ".join(data.solvents)
    for members in _compositions(data):
        part = data.take(members)
        fractions = {name: round(float(part.columns[name].mean()), 10) for name in data.medium.fractions}
        part = replace(part, columns={**part.columns, **{n: np.full(len(part), f) for n, f in fractions.items()}})
        name = ", ".join(filter(None, [label, *(f"{n} = {f:.4g}" for n, f in list(fractions.items())[:-1])]))
        found.append(Series(name, make_points(part, options), solute, fractions, conversion))
    return found


@dataclass(frozen=True, eq=False)
class SeriesTable:
    """The series of one table or of several, with what was noticed in reading them."""

    series: Sequence[Series]
    options: Options
    reading: Sequence[Message] = ()

    @cached_property
    def curves(self) -> list[Series]:
        """Those with two temperatures or more."""
        return [one for one in self.series if one.points.n_isotherms > 1]

    @property
    def messages(self) -> list[Message]:
        found = [*self.reading, *(message for one in self.curves for message in one.conversion)]
        if single := [one.name for one in self.series if one.points.n_isotherms == 1]:
            template = "These were measured at one temperature only, and have no curve: {names}."
            found.append(Message(template, severity=Severity.NOTE, names=listing(single)))
        mixed = next((one.points.data for one in self.curves if one.fractions), None)
        if mixed is not None:
            basis = f"{mixed.basis} fraction" if mixed.basis else "fraction"
            template = "f1 is the {basis} of the first solvent. Each composition is fitted as if it were one solvent."
            found.append(Message(template, severity=Severity.NOTE, basis=basis))
        return list(dict.fromkeys(found))

    def checked(self) -> SeriesTable:
        if not self.curves:
            raise NotApplicableError(_NO_SERIES)
        return self

    def units(self, given: UnitsLike) -> Units:
        """One unit serves every series: the mole fraction, unless another is named or none could be converted."""
        first = next((one for one in self.series if one.unit == MOLE_FRACTION), self.series[0])
        units = make_units(given, first.points.system, first.solute.Mw)
        if units.y and units.y.log:
            raise InputError(
                f"These tables give the solubility itself, and not {units.unit}. Name a unit such as g/kg."
            )
        failures = []
        for one in self.series:
            try:
                make_units(units, one.points.system, one.solute.Mw).solubility(one.points.measured, one.points.states)
            except InputError as error:
                failures.append(error)
            else:
                return units
        raise failures[0]


def _labels(sets: Sequence[DataSet], of_reader: Sequence[str]) -> list[str]:
    """Each set's solvents, with as much more as tells the sets apart."""
    several, labels = len({data.name for data in sets}) > 1, []
    for data in sets:
        label = " in ".join(filter(None, [data.name if several else "", " + ".join(data.solvents)]))
        labels.append(label if data.form in label else f"{label} ({data.form})".strip())
    repeated = Counter(labels)
    distinct = (other if other and repeated[own] > 1 else own for own, other in zip(labels, of_reader, strict=True))
    return [one.label for one in numbered([ReadResult(*pair) for pair in zip(distinct, sets, strict=True)])]


def _for_curves(message: Message) -> Message:
    """A screen uses bounds, so beside one they must not be said to be excluded from everything."""
    if message.code == ONLY_BOUND:
        template = "{where}The curves do not use {places}, where the solubility is only a bound."
        return Message(template, severity=Severity.NOTE, **{name: message.values[name] for name in ("where", "places")})
    if message.code != NO_NUMBER or not message.values["bounds"]:
        return message
    name = " + ".join(message.values["bounds"][0].solvents)
    return Message("There is no curve for {name}, as the table gives only bounds.", name=name, severity=Severity.NOTE)


def series_table(found: Sequence[ReadResult], solute: Solute, options: Options) -> SeriesTable:
    """A set with no numbers, such as an insoluble solute's, is named in a warning. Any other fault is the table's."""
    usable = [one for one in found if not one.is_empty] or found[:1]
    sets = [data_on_basis(one.data(), options) for one in usable]
    series, reading = [], [Message(f"{one.label} was left out. {one.outcome}") for one in found if one.is_empty]
    for one, data, label in zip(usable, sets, _labels(sets, [one.label for one in usable]), strict=True):
        own = series_of(data, solute, options, label)
        series += own
        reading += (
            map(_for_curves, data.messages)
            if own
            else [Message(f"{one.label} was not used: it is not a series in a liquid.")]
        )
    return SeriesTable(series, options, reading)


def _named(found: Sequence[ReadResult], name: str) -> list[ReadResult]:
    chosen = [one for one in found if key(name) in map(key, (one.label, one.solute or "", *one.aliases))]
    if not chosen and any(one.solute for one in found):
        names = list(dict.fromkeys(one.solute or one.label for one in found))
        raise InputError(
            f"The data hold no set named {quoted(name)}.{suggestion(name, names)} They hold {listing(names)}."
        )
    return chosen or list(found)


def check_one_solute(found: Sequence[ReadResult], solute: Solute) -> None:
    """Given properties must not be spread over several solutes. The solid forms of one share only its Mw."""
    solutes = list(dict.fromkeys(one.solute for one in found if one.solute))
    are_forms = len({re.sub(r"\W", "", (one.solute or "").replace(one.form, "")) for one in found}) == 1
    if len(solutes) > 1 and (replace(solute, name=None, Mw=None) if are_forms else solute) != Solute():
        raise InputError(
            f"The data hold {len(solutes)} solutes or forms: {listing(solutes)}. The given properties can be those "
            "of one only. Say which with name, or give Mw, Tm and Hfus as columns of the table."
        )


def read_series(source: Source | Sequence[DataSet], solute: object, given: Mapping[str, object]) -> SeriesTable:
    """`given` holds the options of a fit and of the reader, and perhaps `sheet`."""
    reading, others = split_reading_options(given)
    sheet, name, known = others.pop("sheet", None), reading.pop("name", None), make_solute(solute)
    options = make_options(others)
    parts = source if isinstance(source, list | tuple) and source and isinstance(source[0], DataSet) else [source]
    found = [one for part in parts for one in find_sets(part, sheet and str(sheet), known.Mw, **reading)]  # type: ignore[arg-type]
    found = [one for one in found if not one.is_example] or found
    found = found if name is None else _named(found, name)
    check_one_solute(found, known)
    return series_table(found, known, options).checked()
