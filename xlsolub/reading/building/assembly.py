"""One set's points made into a data set."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, Bound, DataSet, Floats
from xlsolub.errors import InputError
from xlsolub.notes import flagged, from_text, noted
from xlsolub.properties.concentration import scaled_name
from xlsolub.reading.building import state_units
from xlsolub.reading.building.composition import cosolvent_fraction, liquid_fractions
from xlsolub.reading.building.constants import fusion_property, molar_mass
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.building.measured import as_measured, bound_ends, measured, where
from xlsolub.reading.building.medium_choice import is_liquid, not_understood
from xlsolub.reading.building.pooling import check_repeats, check_runs, refuse_lost_name, refuse_offsets
from xlsolub.reading.building.solubility import (
    Conversion,
    refuse_logarithm_in_prose,
    refuse_scale_in_prose,
    standard_solubility,
)
from xlsolub.reading.building.typed_numbers import Values, read_values
from xlsolub.reading.found import EmptySetError
from xlsolub.reading.language.bounds import Ends, ends_in
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.language.solvent_names import added_to_co2
from xlsolub.reading.layout.context import sheet_conditions
from xlsolub.reading.layout.points import EXCLUDED, Layout, Point
from xlsolub.reading.layout.unused_cells import columns_not_used
from xlsolub.reading.limits import check_points
from xlsolub.units.spelling import quoted
from xlsolub.units.words import basis_named

_NAMES = {SOLUBILITY: "the solubility", "u": "the uncertainty", "rho": "the density"}
_MOST_REMARKS = 5
_MOST_REPLICATES = 3
_NOT_STATES = ("x", "y", "u", "rho")
_MOST_RETRIED = 200_000  # points, summed over the tries at reading excluded ones
_NOT_MEASURED = re.compile(r"(?i)computed|calculated|example|synthetic|simulated|not measured|^flag")


class _Assembly:
    def __init__(self, layout: Layout, group: Group, points: Sequence[Point]) -> None:
        self.layout, self.page, self.group = layout, layout.page, group
        self.notes = [*layout.page.notes, *layout.notes]
        check_points(len(points))
        self.points = measured(self.page, group, points, self.notes)
        self.slots = set().union(*self.points)
        self.typed: dict[str, str] = {}

    def values(self, slot: str, optional: bool = False) -> Values:
        name = _NAMES.get(slot, "the solvent's fraction" if slot.startswith(COMPOSITION) else slot)
        entries = []
        for point in self.points:
            entry = point.get(slot)
            if entry is None:
                own = point[SOLUBILITY]
                if not optional:
                    other = next(point[slot] for point in self.points if slot in point)
                    raise InputError(
                        f"Nothing gives {name} for {self.page.place(own.row, own.column)}, though "
                        f"{quoted(other.header.text)} in {self.page.rows([other.row])} gives it for other points."
                    )
                entry = HeadedCell(None, own.row, own.column, Header(""))
            entries.append(entry)
        return read_values(self.layout, slot, entries, name, self.notes, optional)

    def _first_text(self, slot: str) -> str | None:
        return next(filter(None, (text_of(point.get(slot)) for point in self.points)), None)

    def _optional(self, slot: str) -> Values | None:
        return self.values(slot, optional=True) if slot in self.slots else None

    def _properties(self) -> dict[str, float]:
        given = {name: values for name in ("Tm", "Hfus") if (values := self._optional(name))}
        found = {name: fusion_property(name, values, self.notes) for name, values in given.items()}
        return {name: value for name, value in found.items() if value is not None}

    def _is_screened(self) -> bool:
        """Whether these are a solvent's few replicates in a screen, and no series whose temperatures were missed."""
        points = self.group.points
        unknown = (extra for extra in points[0].extras.values() if extra.column.header.role == UNKNOWN)
        numeric = (extra for extra in unknown if extra.table.values(extra.column))
        if len(points) == 1 or not self.group.solvents:
            return bool(self.group.solvents)
        varies = any(len({extra.label(point[SOLUBILITY].row) for point in points}) > 1 for extra in numeric)
        return len(points) <= _MOST_REPLICATES and len(points) < len(self.layout.points) and not varies

    def _in_co2(self, T: Floats, of_T: Values, of_P: Values, shares: list[Values]) -> tuple[Floats, dict[str, Floats]]:
        """(P in bar; the pasted density and the cosolvent's mole fraction, where given)."""
        cosolvent, notes, extra = self.group.cosolvent, self.notes, {}
        P, self.typed["P"] = state_units.standard(of_P, "P", state_units.sensible_pressures, notes)
        if self.layout.gauge_in_prose:
            state_units.refuse_gauge_in_prose(of_P, *self.layout.gauge_in_prose)
        state_units.check_co2(T, P, of_T, of_P, notes)
        if "rho" in self.slots:
            extra["rho"] = state_units.checked_density(self.values("rho", optional=True), T, P, of_T, of_P, notes)
        if shares:
            extra["x_cosolvent"] = cosolvent_fraction(shares, cosolvent or None, basis_named(self.group.basis), notes)
        elif named := cosolvent or added_to_co2(text_of(self.points[0].get("title"))):
            notes.append(flagged(f"the cosolvent {named} is named, but not its fraction, so the CO2 counts as pure."))
        return P, extra

    def build(self, Mw: float | None) -> DataSet:
        group, notes = self.group, self.notes
        solubility = self.values(SOLUBILITY)
        if self.layout.scale_in_prose:
            refuse_scale_in_prose(solubility, *self.layout.scale_in_prose)
        if self.layout.logarithm_in_prose:
            refuse_logarithm_in_prose(solubility, *self.layout.logarithm_in_prose)
        of_P = self.values("P") if "P" in self.slots else None
        liquid = is_liquid(self.layout, group, self.points, of_P, notes)
        shares = [self.values(slot) for slot in sorted(self.slots) if slot.startswith(COMPOSITION)]
        if "T" not in self.slots and not (liquid and (shares or self._is_screened())):
            if (solvent := self.points[0].get("solvent0")) and not group.solvents:
                raise InputError(f"In {self.page.place(solvent.row, solvent.column)}, the solvent's name is missing.")
            raise InputError(
                f"Nothing gives the temperature{not_understood(self.layout)}. Add a column such as T (K), or a "
                "row such as T = 308.15 K above the points; or name its column with T_column."
            )
        columns: dict[str, Floats] = {}
        basis = None
        solvents: tuple[str, ...] = ()
        if liquid and shares:
            index, stated = solubility.headers[0].index, basis_named(group.basis)
            self.typed |= {"f": "%"} if shares[0].headers[0].factor == 0.01 else {}
            columns, basis, solvents = liquid_fractions(shares, index, group.solvents, stated, notes)
        elif liquid:
            columns = {"f1": np.ones(len(self.points)), "f2": np.zeros(len(self.points))}
            solvents = (" + ".join(group.solvents),) if group.solvents else ()
        extra: dict[str, Floats] = {}
        if "T" in self.slots:
            of_T = self.values("T")
            columns["T"], self.typed["T"] = state_units.temperatures(of_T, liquid, notes)
            if of_P is not None and not liquid:
                columns["P"], extra = self._in_co2(columns["T"], of_T, of_P, shares)
        Mw = molar_mass(self._optional("Mw"), self.page.known.get("Mw"), Mw)
        spreads, properties = self._optional("u"), self._properties()
        medium = Conversion(liquid, Mw, columns.get("T"), columns.get("P"), self.layout.dilute)
        values, u, unit = standard_solubility(solubility, spreads, medium, notes)
        columns["x" if liquid else "y"] = values
        columns |= {name: column for name, column in {"u": u, **extra}.items() if not np.isnan(column).all()}
        self._note_remarks()
        if liquid and (density := next((point["rho"] for point in self.points if "rho" in point), None)):
            notes.append(columns_not_used(self.page, [(density.column, density.header.text)]))
        notes += [noted(f"{pair} were taken to be the same.") for pair in sorted(group.spellings)[:_MOST_REMARKS]]
        entries, header = solubility.entries, solubility.headers[0]
        shared = "shared" in entries[0].header.tags or self.page.transposed or sheet_conditions(self.page)
        return DataSet(
            columns,
            np.array([self.page.row_number(entry.row, entry.column) for entry in entries], dtype=np.intp),
            name=group.full_name or group.system or None,
            Mw=Mw,
            messages=list(dict.fromkeys(notes)),
            cells=tuple(self.page.address(entry.row, entry.column) for entry in entries) if shared else (),
            citation=self._first_text("citation"),
            cosolvent=None if liquid else group.cosolvent or None,
            solvents=solvents,
            basis=basis,
            unit=unit,
            sources=self._sources(),
            form=group.form,
            properties=properties,
            table_units=self.typed | {"y": scaled_name(header.unit or MOLE_FRACTION, header.factor)},
        )

    def _sources(self) -> tuple[str, ...]:
        """Each point's laboratory, or else its citation, unless one line above the table gives it for all."""
        for name in ("source", "citation"):
            labels = tuple(text_of(point.get(name)) for point in self.points) if name in self.slots else ()
            by_row = any(name in point and point[name].row == point[SOLUBILITY].row for point in self.points)
            if any(labels) and (by_row or len(set(labels)) > 1):
                return labels
        return ()

    def _note_remarks(self) -> None:
        remarks: dict[str, list[int]] = {}
        for point in self.points:
            if text := text_of(point.get("remark")):
                remarks.setdefault(text, []).append(point["remark"].row)
        for text in sorted(remarks, key=lambda text: not _NOT_MEASURED.search(text))[:_MOST_REMARKS]:
            self.notes.append(from_text(f"Remark in {self.page.rows(remarks[text])}: {text[:400].rstrip('.')}."))
        if len(remarks) > _MOST_REMARKS:
            self.notes.append(noted(f"The table has {len(remarks) - _MOST_REMARKS} more remarks."))


def _readable(
    layout: Layout, group: Group, used: Sequence[Point], others: Sequence[Point], Mw: float | None
) -> list[Point]:
    """Those of some other points that can be read beside the used ones. A point is often left out for a bad cell."""
    try:
        assembly = _Assembly(layout, group, [*used, *others])
        assembly.build(Mw)
    except InputError:
        if len(others) == 1 or len(used) * len(others) > _MOST_RETRIED:
            return []
        half = len(others) // 2
        return [point for part in (others[:half], others[half:]) for point in _readable(layout, group, used, part, Mw)]
    return list(assembly.points[len(used) :])


def _read_beside(
    layout: Layout, group: Group, used: Sequence[Point], others: Sequence[Point], Mw: float | None
) -> tuple[Sequence[Point], DataSet] | None:
    """Points that are not fitted, read beside those that are so that they share their units."""
    others = _readable(layout, group, used, others, Mw) if others else []
    if not others:
        return None
    try:
        assembly = _Assembly(layout, group, [*used, *others])
        both = assembly.build(Mw)
        return assembly.points[len(used) :], replace(both.take(np.arange(len(used), len(both))), messages=[])
    except InputError:
        return None


def _as_typed(entry: HeadedCell, ends: Ends) -> str:
    """A bound's cell, with a sign if only the words beside it made it one."""
    return ("" if ends_in(entry.cell) else ">" if ends.high is None else "<") + text_of(entry)


def _bounds(layout: Layout, group: Group, used: Sequence[Point], Mw: float | None) -> tuple[Bound, ...]:
    """Each end of a bound is converted as a measurement would be."""
    bounded = [(point, ends) for point in group.points if EXCLUDED not in point and (ends := bound_ends(point))]
    typed = {point[SOLUBILITY][1:3]: _as_typed(point[SOLUBILITY], ends) for point, ends in bounded}
    found: dict[tuple[object, ...], Bound] = {}
    for end in range(2) if bounded else ():
        typed_ends = [as_measured(point, cells[end]) for point, cells in bounded if cells[end] is not None]
        if not (beside := _read_beside(layout, group, used, typed_ends, Mw)):
            continue
        points, data = beside
        for index, entry in enumerate(point[SOLUBILITY] for point in points):
            state = {name: float(data.columns[name][index]) for name in data.columns if name not in _NOT_STATES}
            row, place, value = int(data.rows[index]), entry[1:3], float(data.solubility[index])
            bound = found.get(place) or Bound(
                0.0, np.inf, data.unit, state, data.solvents, data.form, row, typed[place]
            )
            # Under -log x the higher number is the lower solubility.
            is_high = bool(end) != (entry.header.log < 0)
            found[place] = replace(bound, high=value) if is_high else replace(bound, low=value)
    for point, cells in bounded:
        entry = point[SOLUBILITY]
        range_ = found.get(entry[1:3])
        may_be_power = "P" in point and re.search(r"\d-\d$", str(entry.cell))  # in CO2, 6.8-7 may be 6.8e-7
        if None not in cells and (may_be_power or not (range_ and 0 < range_.low < range_.high < np.inf)):
            place_named = layout.page.place(entry.row, entry.column)
            raise InputError(f"In {place_named}, {quoted(entry.cell)} is not a number, nor plainly a range.")
    return tuple(found[place] for place in typed if place in found)


def assemble(layout: Layout, group: Group, Mw: float | None) -> DataSet:
    """One group's points, converted and checked."""
    used = [point for point in group.points if EXCLUDED not in point]
    left_out = [point for point in group.points if EXCLUDED in point]
    if unclear := next(filter(None, (point[EXCLUDED].header.problem for point in left_out)), None):
        raise InputError(unclear)
    notes = []
    if left_out:
        places = where(layout.page, [point[SOLUBILITY] for point in left_out])
        notes.append(noted(f"Left out {places}, as the column {quoted(left_out[0][EXCLUDED].header.text)} asks."))
    if not used:
        raise EmptySetError(f"No point is left to fit. {notes[0]}")
    try:
        assembly = _Assembly(layout, group, used)
    except EmptySetError as error:
        error.bounds = _bounds(layout, group, [], Mw)
        raise
    data = assembly.build(Mw)
    refuse_lost_name(layout, assembly.points)
    refuse_offsets(layout, assembly.points, data)
    # With no T, nothing but their agreement shows that points are replicates.
    repeats = check_repeats(layout, assembly.points, data, not_understood(layout))
    data = data.with_messages(*notes, *map(noted if "T" in data.columns else flagged, repeats))
    data = data.with_messages(*map(flagged, check_runs(layout, assembly.points, data)))
    excluded = _read_beside(layout, group, assembly.points, left_out, Mw)
    bounds = _bounds(layout, group, assembly.points, Mw) if len(data) < len(used) else ()
    return replace(data, excluded=excluded[1] if excluded else None, bounds=bounds) if excluded or bounds else data
