"""Two columns for one role are settled by their values, or refused."""

import math
import re
from collections.abc import Sequence
from itertools import combinations, permutations

from xlsolub.dataset import MOLE_FRACTION
from xlsolub.errors import InputError
from xlsolub.notes import flagged, noted
from xlsolub.properties.solvents import same_solvent
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.table import Table, set_role
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key

_MW_AGREES, _ROUNDING, _THERMOMETERS_AGREE = 0.01, 0.002, 0.05
_PLACEHOLDER = re.compile(r"(?<![^\W_])(?:T|[Tt]emp[a-z]*\.?)[ _]?(?:[1-9]|[A-F])(?![^\W_]|[.,]\d| ?°)")


def _numbers(table: Table, column: TableColumn) -> list[float]:
    """A number for each row, free of the header's scale; NaN where there is none."""
    return [number.value * column.header.factor if (number := number_in(c)) else math.nan for c in table.cells(column)]


def _agree(first: Sequence[float], second: Sequence[float], *, absolute: float = 0, relative: float = 0) -> bool:
    gaps = [(abs(a - b), abs(a)) for a, b in zip(first, second, strict=True) if not math.isnan(a - b)]
    return all(gap <= absolute + relative * size for gap, size in gaps)


def _as_alias(column: TableColumn) -> None:
    column.header = Header(column.header.text, IGNORED, tags=frozenset({"alias"}))


def _distinct(table: Table, *roles: str) -> list[TableColumn]:
    """The filled columns of some roles, unless the table is folded or the user has chosen."""
    columns = [column for column in table.of(*roles) if not table.is_empty(column)]
    is_settled = any("chosen" in column.header.tags or len(table.twins(column)) > 1 for column in columns)
    return [] if is_settled else columns


def refuse_placeholders(table: Table) -> None:
    """Columns headed T1, T2 and so on whose values differ are solubilities at temperatures that are not given."""
    columns = [c for c in table.columns if _PLACEHOLDER.search(c.header.text) and table.values(c) and not c.conditions]
    if len({key(column.header.text) for column in columns}) < 2 or any(
        c.header.tags & {"chosen"} for c in table.columns
    ):
        return
    has_solubility = any(column not in columns for column in table.of(SOLUBILITY))
    if not (has_solubility or _agree(*(_numbers(table, c) for c in columns[:2]), relative=_THERMOMETERS_AGREE)):
        raise InputError(
            f"The temperatures are missing: {', '.join(map(table.named, columns[:8]))} seem to hold solubilities, and "
            "their headers only stand for a temperature. Head each with its own, as in 'x at 298.15 K'."
        )


def settle_molar_masses(table: Table) -> None:
    """MR is also a molar refractivity, so it yields to any plainer header."""
    columns = _distinct(table, "Mw")
    unclear = [column for column in columns if column.header.text.strip() in ("MR", "mr")]
    among_descriptors = any(re.search(r"log ?_?p|tpsa", key(column.header.text)) for column in table.columns)
    if len(columns) > 1:
        unclear = [column for column in columns if key(column.header.text) == "mr"]
    for column in unclear:
        if len(columns) > len(unclear) or among_descriptors:
            set_role(column, UNKNOWN)
            columns.remove(column)
            table.notes.append(noted(f"{table.named(column)} may be a molar refractivity, and was not taken for Mw."))
        else:
            letter = option_value(table.page, table.columns, column)
            table.notes.append(
                flagged(
                    f"{table.named(column)} was taken for the molar mass. If it is a molar refractivity, give "
                    f"ignore_columns={letter}; if not, head it Mw."
                )
            )
    for pair in combinations(columns, 2):
        if not _agree(*(_numbers(table, column) for column in pair), relative=_MW_AGREES):
            choices = " or ".join(f"Mw_column={option_value(table.page, table.columns, column)}" for column in pair)
            raise InputError(
                f"Both {' and '.join(map(table.named, pair))} could be the solute's molar mass, and they differ. "
                f"Choose with {choices}."
            )


def _one_to_one(table: Table, first: TableColumn, second: TableColumn) -> bool:
    counts = (len(set(table.keys(columns))) for columns in ([first], [second], [first, second]))
    return len(set(counts)) == 1


def settle_solvent_aliases(table: Table, identifiers: Sequence[TableColumn]) -> None:
    """Two names of one solvent make no mixture. The column with most known solvents is kept."""

    def known(column: TableColumn) -> int:
        return sum(map(is_solvent, set(table.texts(column))))

    def number(column: TableColumn) -> str:
        return "".join(re.findall(r"(?<![^\W\d_])[ab]\b|\d|anti", key(column.header.text).replace("_", " ")))

    columns = sorted(_distinct(table, "solvent"), key=known, reverse=True)
    for first, second in combinations(columns, 2):
        names = set(zip(map(str, table.cells(first)), map(str, table.cells(second)), strict=True))
        differ = any(is_solvent(a) and is_solvent(b) and not same_solvent(a, b) for a, b in names)
        may_be_mixed = bool(table.of(COMPOSITION, FRACTION)) and second not in identifiers and not known(second)
        is_same = number(first) == number(second) and first.header.role == "solvent"
        if is_same and not (differ or may_be_mixed) and _one_to_one(table, first, second):
            _as_alias(second)


def settle_repeated_fractions(table: Table) -> None:
    """A solvent's fraction in the saturated solution is its solute-free fraction times 1 - x. That one is kept."""
    columns, solubilities = _distinct(table, COMPOSITION), _distinct(table, SOLUBILITY)
    solute = next((c for c in solubilities if c.header.unit in (MOLE_FRACTION, "mass fraction")), None)
    if len(columns) < 2 or solute is None or solute.header.log:
        return
    x = _numbers(table, solute)
    shares = {column: _numbers(table, column) for column in columns}

    def is_diluted(column: TableColumn, free: Sequence[float]) -> bool:
        return _agree(
            shares[column], [share * (1 - own) for share, own in zip(free, x, strict=True)], absolute=_ROUNDING
        )

    for free, other in permutations(sorted(columns, key=lambda column: -sum(table.values(column))), 2):
        a, b = free.header, other.header
        are_two = (a.index and b.index and a.index != b.index) or (a.words and b.words and key(a.words) != key(b.words))
        if a.unit == b.unit and not are_two and len(set(table.values(free))) > 1 and is_diluted(other, shares[free]):
            rest = [1 - share for share in shares[free]]
            unused = [c for c in columns if c is other or (c is not free and is_diluted(c, rest))]
            names = ", ".join(map(table.named, unused))
            table.notes.append(noted(f"The solute-free fraction was taken from {table.named(free)}, not {names}."))
            for column in unused:
                _as_alias(column)
            return
