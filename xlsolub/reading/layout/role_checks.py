"""A guess must earn its place: a column that only a word in its header gives a role is held to its values."""

import re
from collections.abc import Hashable, Sequence
from functools import cached_property

from xlsolub.notes import noted
from xlsolub.reading.language.headers import COMPOSITION, IGNORED, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.language.solvent_names import SOLVENT, is_solvent
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.layout.table import Table, set_role
from xlsolub.units.words import VOLUME_FRACTION

_MOST_ATOMS, _LEAST_SERIES = 6, 3
_FRAGMENT_COUNT = "fr_"  # as RDKit names them: fr_benzene
_MIXTURE = re.compile(r"[+/:%]|\d ?-? ?(wt|mol|vol)")
_COSOLVENT = re.compile(r"(?i)co-?solvent|modifier|entrainer")
_CRITICAL = re.compile(r"(?i)[tp]_?c\b|.*critical")


def _has_other_words(header: Header) -> bool:
    return bool(header.words) and not is_solvent(header.words)


def _is_plainly_a_share(header: Header) -> bool:
    stated = header.unit is not None and "implied" not in header.tags
    numbered = header.index and not _has_other_words(header) and header.symbol not in ("s", "c")
    return bool(stated or numbered or {"cosolvent", "chosen"} & header.tags)


def _is_plainly_a_solubility(header: Header) -> bool:
    named = {SOLUBILITY, "chosen"} & header.tags or header.symbol in ("x", "y", "χ")
    return bool(named or (not _has_other_words(header) and header.symbol != "ω"))


class _Judge:
    def __init__(self, table: Table) -> None:
        self.table = table
        conditions = {entry.header.role for column in table.columns for entry in column.conditions}
        self.compressed = table.is_compressed() or any(column.header.symbol == "y" for column in table.of(SOLUBILITY))
        self.shares = [column for column in table.of(COMPOSITION) if _is_plainly_a_share(column.header)]
        self.has_share = bool(self.shares) or COMPOSITION in conditions

    @cached_property
    def systems(self) -> Sequence[Hashable]:
        return self.table.keys(self.table.naming_columns())

    @cached_property
    def states(self) -> Sequence[Hashable]:
        return self.table.keys([*self.table.naming_columns(), *self.table.of("T", "P"), *self.shares])

    @cached_property
    def in_pure_solvents(self) -> bool:
        columns = self.table.of("solvent")
        names = self.table.words(columns[0]) if len(columns) == 1 else set()
        if len(names) == len(self.table.rows):
            return all(map(is_solvent, names))
        return bool(names) and not any(_MIXTURE.search(name) or len(SOLVENT.findall(name)) > 1 for name in names)

    def is_constant(self, column: TableColumn) -> bool:
        """Whether a column has one value for each system, as a property of the solute or the solvent has."""
        return bool(self.table.values(column)) and not self.table.varies_in_most(column, self.systems)

    def is_no_share(self, column: TableColumn) -> bool:
        header, values = column.header, self.table.values(column)
        if "chosen" in header.tags or not values:
            return False
        is_bare_phi = header.unit == VOLUME_FRACTION and header.tags == {"implied"} and not header.words
        if self.compressed and is_bare_phi and 0 not in values and 2 * len(set(values)) > len(values):
            return True  # a fugacity coefficient, since a cosolvent is set at a few levels
        if _is_plainly_a_share(header):
            return _has_other_words(header) and self.in_pure_solvents and self.is_constant(column)
        if _has_other_words(header) or (header.symbol in ("s", "c") and not header.words):
            return not self._is_needed(column)
        if not self.is_constant(column):
            return header.symbol == "ω" and self.has_share
        if self.in_pure_solvents:
            return True
        if header.words:
            counts = header.parts == 1 and all(value.is_integer() for value in values)
            return counts and (self.has_share or header.text.startswith(_FRAGMENT_COUNT))
        beside_constants = any(_CRITICAL.match(other.header.text) for other in self.table.of(IGNORED))
        is_acentric = (self.compressed or header.symbol == "ω") and not self._speaks_of_mixture()
        return self.has_share or beside_constants or is_acentric

    def _is_needed(self, column: TableColumn) -> bool:
        """Whether a column such as 'PVP (%)' runs through a series that no other column gives."""
        values = set(self.table.values(column))
        if self.has_share or self.is_constant(column):
            return False
        starts_from_none = 0 in values
        is_series = starts_from_none or len(values) >= _LEAST_SERIES
        elsewhere = self.in_pure_solvents or (self.compressed and not starts_from_none)
        return is_series and (not elsewhere or self.table.tells_apart(column, self.states))

    def _speaks_of_mixture(self) -> bool:
        titled = any(_COSOLVENT.search(title) or SOLVENT.search(title) for title in self.table.titles)
        return titled or bool(self.table.of("cosolvent", "solvent"))

    def no_solubilities(self) -> list[TableColumn]:
        """Ambiguous columns beside one that is plainly the solubility, and those that no state changes."""
        columns = [column for column in self.table.of(SOLUBILITY) if self.table.values(column)]
        bare = [c for c in columns if len(c.header.text) == 1 and c.header.symbol in ("s", "c", "w")]
        bare = [c for c in bare if not (c.conditions or c.label or "chosen" in c.header.tags)]
        guessed = [column for column in columns if not _is_plainly_a_solubility(column.header)]
        has_series = bool(bare or guessed) and len(set(self.systems)) < len(self.systems)
        steady = [c for c in bare + guessed if (has_series and self.is_constant(c)) or self.table.takes_set_values(c)]
        if any(column not in bare + guessed for column in columns):
            return [c for c in columns if c in guessed or c in steady or (c in bare and c.header.unit is None)]
        varied = [column for column in bare if column not in steady]
        return [column for column in columns if column in steady or (varied and column in guessed)]

    def is_no_pressure(self, column: TableColumn) -> bool:
        """A bare P may count phosphorus atoms."""
        values = set(self.table.values(column))
        counts = 0 in values and values <= set(range(_MOST_ATOMS))
        return counts and column.header.unit is None and self.is_constant(column)

    def is_no_uncertainty(self, column: TableColumn) -> bool:
        """δ and σ also stand for properties of a solvent."""
        header = column.header
        return (
            header.text.startswith(("δ", "σ")) and not header.symbol and header.parts == 1 and self.is_constant(column)
        )

    def is_no_density(self, column: TableColumn) -> bool:
        """The density of CO2 changes with pressure, and a crystal's does not."""
        return self.is_constant(column) and any(self.table.tells_apart(P, self.systems) for P in self.table.of("P"))


def set_aside_ambiguous(table: Table) -> None:
    judge = _Judge(table)
    share = "x_cosolvent" if judge.compressed else "f1"
    ambiguous = [
        ("the solvent's composition", share, list(filter(judge.is_no_share, table.of(COMPOSITION)))),
        ("the solubility", "y", judge.no_solubilities()),
        ("the pressure", "P", list(filter(judge.is_no_pressure, table.of("P")))),
        ("an uncertainty", "u", list(filter(judge.is_no_uncertainty, table.of("u")))),
        ("the density of CO2", "rho", list(filter(judge.is_no_density, table.of("rho")))),
    ]
    for meaning, option, columns in ambiguous:
        free = [column for column in columns if "chosen" not in column.header.tags]
        aside = [c for c in free if all(twin in free or not table.values(twin) for twin in table.twins(c))]
        for column in aside:
            set_role(column, UNKNOWN)
        if aside:
            names = ", ".join(map(table.named, aside[:8]))
            table.notes.append(
                noted(f"Set aside, as unlike {meaning}: {names}. To use one, name it with {option}_column.")
            )
