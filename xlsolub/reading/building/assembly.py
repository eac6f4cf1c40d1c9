"""One set's points made into a data set."""

import re
from collections.abc import Mapping

import numpy as np

from xlsolub.cells import is_blank
from xlsolub.dataset import MOLE_FRACTION, DataSet, Floats
from xlsolub.errors import InputError
from xlsolub.reading.building import state_units
from xlsolub.reading.building.composition import basis_named, cosolvent_fraction, liquid_fractions
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.building.solubility import Conversion, refuse_scale_in_prose, standard_solubility
from xlsolub.reading.building.typed_numbers import Values, first_true, read_values
from xlsolub.reading.found import EmptySetError
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY, Header, parse_header
from xlsolub.reading.language.numbers import Number, is_not_detected, is_not_given, number_in
from xlsolub.reading.language.solvent_names import CO2
from xlsolub.reading.language.spelling import quoted, tidy
from xlsolub.reading.language.unit_words import PRESSURES
from xlsolub.reading.layout.context import sheet_conditions
from xlsolub.reading.layout.gathering import Layout, Point
from xlsolub.reading.limits import check_points

_NAMES = {SOLUBILITY: "the solubility", "u": "the uncertainty", "rho": "the density"}
_MOST_REMARKS = 5
_MW_AGREES = 0.01
_DISCORDANT = 1.6  # replicates do not differ by such a factor
_NOT_MEASURED = re.compile(r"(?i)computed|calculated|example|synthetic|simulated|not measured|^flag")


def _is_zero(number: Number, header: Header) -> bool:
    return number.value == 0 and not header.log and (not number.suffix or bool(parse_header(number.suffix).unit))


class Assembly:
    def __init__(self, layout: Layout, group: Group, pooled: dict[Header, list[str]]) -> None:
        self.layout, self.page, self.group, self.pooled = layout, layout.page, group, pooled
        self.notes = [*layout.page.notes, *layout.notes]
        check_points(len(group.points))
        self.points = self._measured(group.points)
        self.slots = set().union(*self.points)
        self.typed: dict[str, str] = {}

    def _measured(self, points: list[Point]) -> list[Point]:
        """The points in the order of the page, less those with no solubility to fit."""
        kept = []
        left_out: dict[str, list[HeadedCell]] = {}
        for point in points:
            entry = point[SOLUBILITY]
            number = number_in(entry.cell)
            if number is None and (is_blank(entry.cell) or is_not_given(entry.cell)):
                left_out.setdefault("no solubility is given", []).append(entry)
            elif is_not_detected(entry.cell) if number is None else _is_zero(number, entry.header):
                left_out.setdefault("the solubility is zero, not detected or only a bound", []).append(entry)
            else:
                kept.append(point)
        for cause, entries in left_out.items():
            where = self.page.rows(entry.row for entry in entries)
            if "shared" in entries[0].header.tags:
                cells = ", ".join(self.page.address(entry.row, entry.column) for entry in entries[:12])
                where += f" (at {cells}{' and more' if len(entries) > 12 else ''})"
            self.notes.append(f"Left out {where}: {cause}.")
        if not kept:
            raise EmptySetError(f"No point has a solubility above zero. {self.notes[-1]}")
        return kept

    def values(self, slot: str, optional: bool = False) -> Values:
        name = _NAMES.get(slot, "the solvent's fraction" if slot.startswith(COMPOSITION) else slot)
        entries = []
        for point in self.points:
            entry = point.get(slot)
            if entry is None:
                own = point[SOLUBILITY]
                if not optional:
                    raise InputError(f"Nothing gives {name} for {self.page.place(own.row, own.column)}.")
                entry = HeadedCell(None, own.row, own.column, Header(""))
            entries.append(entry)
        return read_values(self.page, entries, name, self.notes, optional)

    def _first_text(self, slot: str) -> str | None:
        return next(filter(None, (text_of(point.get(slot)) for point in self.points)), None)

    def _molar_mass(self, given: float | None) -> float | None:
        stated = self.page.known.get("Mw")
        found = [stated] if isinstance(stated, float) else []
        if "Mw" in self.slots:
            values = self.values("Mw", optional=True)
            numbers = values.numbers * [header.power for header in values.headers]
            if (bad := first_true((numbers < 2) | (numbers > 1e6))) is not None:
                raise InputError(f"In {values.place(bad)}, Mw = {numbers[bad]:g} is no molar mass in g/mol.")
            found = numbers[np.isfinite(numbers)].tolist() or found
        if found and max(found) > (1 + _MW_AGREES) * min(found):
            raise InputError(
                f"Mw runs from {min(found):g} to {max(found):g} g/mol within one set. If there are several solutes, "
                "add a column that names them."
            )
        if found and given and abs(given / found[0] - 1) > _MW_AGREES:
            raise InputError(f"The data give Mw = {found[0]:g} g/mol, but {given:g} was given too. Correct one.")
        return given or next(iter(found), None)

    def _is_liquid(self, solubility: Values, pressures: Values | None) -> bool:
        header, solvents = solubility.headers[0], self.group.solvents
        names_co2 = self.layout.names_co2 or any(CO2.search(tidy(text)) for text in (*solvents, header.text))
        share = next((point[f"{COMPOSITION}0"].header for point in self.points if f"{COMPOSITION}0" in point), None)
        like_co2 = names_co2 or (header.symbol == "y" and not solvents and (share is None or share.symbol == "y"))
        if pressures is None:
            if like_co2 or ("rho" in self.slots and not (solvents or share)):
                raise InputError(
                    f"These look like data in CO2, but nothing gives the pressure{self._not_understood()}. Add a "
                    "column such as P (bar). If the solvent is a liquid, head the solubility x."
                )
            if share is None and not solvents:
                self.notes.append("There is no pressure, so these were read as solubilities in one liquid solvent.")
            return True
        unit = pressures.headers[0].unit
        units = [unit] if unit else ["bar", "MPa", "kPa", "Pa"]
        bars = (pressures.numbers * pressures.headers[0].power * PRESSURES[u][0] + PRESSURES[u][1] for u in units)
        clearly_liquid = not like_co2 and bool(solvents or share or header.symbol == "x")
        if any(((bar > 0.7) & (bar < 1.1)).all() for bar in bars) and (unit or clearly_liquid):
            if not clearly_liquid:
                raise InputError(
                    f"The pressure in {pressures.place(0)} is atmospheric, at which CO2 dissolves nothing. Check its "
                    "unit. If the solvent is a liquid, leave the pressure out or name the solvent."
                )
            self.notes.append("The pressure is atmospheric, so these were read as solubilities in a liquid.")
            return True
        if solvents and not any(CO2.search(tidy(name)) for name in solvents):
            raise InputError(f"The solvent is {' + '.join(solvents)} under pressure, and only CO2 can be fitted so.")
        return False

    def _not_understood(self) -> str:
        unknown = ", ".join(map(quoted, self.layout.unknown[:6]))
        return f" (not understood: {unknown})" if unknown else ""

    def _sensible_pressures(self, header: Header, numbers: Floats) -> list[str]:
        """One column has one unit, so the other sets in it have a say."""
        if header not in self.pooled:
            cells = (point["P"].cell for point in self.layout.points if "P" in point and point["P"].header == header)
            everything = np.array([number.value for number in map(number_in, cells) if number])
            alone = len(everything) <= len(self.group.points)
            self.pooled[header] = [] if alone else state_units.sensible_pressures(everything * header.power)
        return list(dict.fromkeys(state_units.sensible_pressures(numbers) + self.pooled[header]))

    def _in_co2(self, T: Floats, of_T: Values, of_P: Values, shares: list[Values]) -> tuple[Floats, dict[str, Floats]]:
        """(P in bar; the pasted density and the cosolvent's mole fraction, where given)."""
        cosolvent, notes, extra = self.group.cosolvent, self.notes, {}
        P, self.typed["P"] = state_units.standard(of_P, "P", self._sensible_pressures, notes)
        if self.layout.gauge_in_prose:
            state_units.refuse_gauge_in_prose(of_P, *self.layout.gauge_in_prose)
        state_units.check_co2(T, P, of_T, of_P, notes)
        if "rho" in self.slots:
            extra["rho"] = state_units.checked_density(self.values("rho", optional=True), T, P, of_T, of_P, notes)
        if shares:
            extra["x_cosolvent"] = cosolvent_fraction(shares, cosolvent or None, basis_named(self.group.basis), notes)
        elif cosolvent:
            notes.append(f"The cosolvent {cosolvent} is named, but its fraction is not given.")
        return P, extra

    def build(self, Mw: float | None) -> DataSet:
        group, notes = self.group, self.notes
        solubility = self.values(SOLUBILITY)
        if self.layout.scale_in_prose:
            refuse_scale_in_prose(solubility, *self.layout.scale_in_prose)
        of_P = self.values("P") if "P" in self.slots else None
        liquid = self._is_liquid(solubility, of_P)
        shares = [self.values(slot) for slot in sorted(self.slots) if slot.startswith(COMPOSITION)]
        is_screened = bool(group.solvents) and len(self.points) == 1
        if "T" not in self.slots and not (liquid and (shares or is_screened)):
            raise InputError(
                f"Nothing gives the temperature{self._not_understood()}. Add a column such as T (K), or a row "
                "such as T = 308.15 K above the points."
            )
        columns: dict[str, Floats] = {}
        basis = None
        solvents: tuple[str, ...] = ()
        if liquid and shares:
            index, stated = solubility.headers[0].index, basis_named(group.basis)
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
        Mw = self._molar_mass(Mw)
        spreads = self.values("u", optional=True) if "u" in self.slots else None
        medium = Conversion(liquid, Mw, columns.get("T"), columns.get("P"))
        values, u, unit = standard_solubility(solubility, spreads, medium, notes)
        self._check_repeats({name: column for name, column in (columns | extra).items() if name != "rho"}, values)
        columns["x" if liquid else "y"] = values
        columns |= {name: column for name, column in {"u": u, **extra}.items() if not np.isnan(column).all()}
        self._note_remarks()
        if self.layout.unknown:
            notes.append(f"Columns that were not used: {', '.join(map(quoted, self.layout.unknown[:12]))}.")
        entries = solubility.entries
        shared = "shared" in entries[0].header.tags or self.page.transposed or sheet_conditions(self.page)
        return DataSet(
            columns,
            np.array([self.page.row_number(entry.row, entry.column) for entry in entries], dtype=np.intp),
            name=group.name or group.system or None,
            Mw=Mw,
            notes=list(dict.fromkeys(notes)),
            cells=tuple(self.page.address(entry.row, entry.column) for entry in entries) if shared else (),
            citation=self._first_text("citation"),
            cosolvent=None if liquid else group.cosolvent or None,
            solvents=solvents,
            basis=basis,
            unit=unit,
            table_units=self.typed | {"y": solubility.headers[0].unit or MOLE_FRACTION},
        )

    def _check_repeats(self, state: Mapping[str, Floats], values: Floats) -> None:
        """Points at one state that disagree widely are no replicates: something that parts them was missed."""
        by_state: dict[tuple[float, ...], list[int]] = {}
        for index, at in enumerate(zip(*(column.tolist() for column in state.values()), strict=True)):
            by_state.setdefault(at, []).append(index)
        repeats = (indices for indices in by_state.values() if len(indices) > 1)
        apart = [indices for indices in repeats if values[indices].max() > _DISCORDANT * values[indices].min()]
        if not apart:
            return
        rows = self.page.rows(self.points[index][SOLUBILITY].row for index in apart[0])
        factor = values[apart[0]].max() / values[apart[0]].min()
        fact = f"The points in {rows} share one state, yet differ by a factor of {factor:.2g}"
        one_liquid = "f1" in state and (state["f1"] == 1).all()
        if 2 * sum(map(len, apart)) > len(values) and (self.layout.unknown or self.layout.tables > 1 or one_liquid):
            raise InputError(
                f"{fact}, and so do most others. Something that tells them apart is missing{self._not_understood()}: "
                "a column headed Solute, P (bar) or w1, say. If they are replicates, give just one plain table."
            )
        self.notes.append(f"{fact}. They were kept as replicates.")

    def _note_remarks(self) -> None:
        remarks: dict[str, list[int]] = {}
        for point in self.points:
            if text := text_of(point.get("remark")):
                remarks.setdefault(text, []).append(point["remark"].row)
        for text in sorted(remarks, key=lambda text: not _NOT_MEASURED.search(text))[:_MOST_REMARKS]:
            self.notes.append(f"Remark in {self.page.rows(remarks[text])}: {text[:400].rstrip('.')}.")
        if len(remarks) > _MOST_REMARKS:
            self.notes.append(f"The table has {len(remarks) - _MOST_REMARKS} more remarks.")
