"""Columns of words: what they are for shows in the words, whatever the header suggests."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlsolub.cells import Cell, is_blank
from xlsolub.notes import flagged, noted
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.bounds import side_of, side_said
from xlsolub.reading.language.conditions import conditions_in
from xlsolub.reading.language.fluids import is_gas
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header, parse_header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.language.switches import answer, is_switch
from xlsolub.reading.layout.columns import TableColumn, option_value, scale_said
from xlsolub.reading.layout.rivals import settle_solvent_aliases
from xlsolub.reading.layout.table import Table, set_role
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key, quoted, tidy
from xlsolub.units.words import CARBON_DIOXIDE, basis_named

_UNIT_COLUMN = re.compile(r"(\w+[ _])?(units?|einheit|unité|unidad|uom|exponent|scale|multiplier)")
_BARE_UNIT_COLUMN = re.compile(
    r"((t|p|temp\w*|press\w*|fraction|value|composition|(co)?solvent)[ _])?"
    r"(units?|einheit|unité|unidad|uom|basis|kind|type)"
)
_OF_THE_SOLUBILITY = re.compile(r"(?i)^([ysc]|sol)[ _]|solub")
_VALUE = re.compile(r"((reported|measured|original|raw|standard|exp)[ _])?(value|result|wert|valor|valeur)")
_UNIT_LABEL = re.compile(r"(solubility )?(units?|einheit|unité|unidad(es)?)\W*")


def _is_unit(text: str) -> bool:
    header = parse_header(f"({text})")
    return not header.words and bool(header.unit or header.factor != 1) and not conditions_in(text)[0]


def _is_free(column: TableColumn) -> bool:
    return "chosen" not in column.header.tags and "dropped" not in column.header.tags


def _is_basis(text: str) -> bool:
    return basis_named(text) is not None and not parse_header(f"{text} fraction").words and "%" not in text


def _settle_solvents(table: Table) -> None:
    for column in filter(_is_free, table.of("cosolvent", "solvent")):
        if (words := table.words(column)) and all(_is_basis(word) or _is_unit(word) for word in words):
            set_role(column, "basis" if all(map(_is_basis, words)) else UNKNOWN)
    for column in table.of("cosolvent", "solvent", COMPOSITION):
        header, numeric = column.header, 2 * len(table.values(column)) > len(table.texts(column))
        # Under Solvent, '20% PEG' is a name, unless every cell is a share of the same thing.
        suffixes = {number.suffix if (number := number_in(cell)) else None for cell in table.filled(column)}
        are_names = header.role == "solvent" and len(suffixes) > 1 and bool(suffixes - {None, "", "%"})
        if header.role != COMPOSITION and numeric and not are_names and "chosen" not in header.tags:
            set_role(column, COMPOSITION)
        elif header.role == COMPOSITION and not numeric and not header.unit and "solvent" in header.tags:
            is_basis = table.words(column) and all(map(_is_basis, table.words(column)))
            set_role(column, "basis" if is_basis else "solvent")
    identifiers = [] if table.of("solvent") else table.of("solvent identifier")
    for column in identifiers:
        set_role(column, "solvent")
    settle_solvent_aliases(table, identifiers)
    for column in [] if table.of("solvent") else table.of(UNKNOWN):
        words = table.words(column)
        lists_solvents = len(words) > 1 and all(map(is_solvent, words)) and not table.of("P", "name", COMPOSITION)
        others = [word for word in words if not CARBON_DIOXIDE.fullmatch(tidy(word))]
        lists_gases = any(map(is_gas, others)) and (len(others) < len(words) or key(column.header.text) in ("", "gas"))
        if words and (vocabulary.FLUID.fullmatch(key(column.header.text)) or lists_solvents or lists_gases):
            set_role(column, "solvent")


def _settle_misnomers(table: Table) -> None:
    """Words are no quantity, and a switch holds yes or no."""
    for column in filter(_is_free, table.of(SOLUBILITY, FRACTION, COMPOSITION, "T", "P", "rho", "u", "Mw")):
        words, role = table.words(column), column.header.role
        rivals = table.of(SOLUBILITY, FRACTION) if role == SOLUBILITY else table.of(role)
        # The only column of a quantity that is needed stays, so that its first cell is refused by name.
        if words and (role not in (SOLUBILITY, "T", "P") or any(map(table.values, rivals))):
            set_role(column, "basis" if all(map(_is_basis, words)) else UNKNOWN)
    for column in filter(_is_free, table.of("use")):
        cells = table.filled(column)
        if 2 * sum(map(is_switch, cells)) < len(cells):
            set_role(column, UNKNOWN)


def _settle_status(table: Table) -> None:
    """Words that call some values bounds. A bare < or > may be any number's, so it must stand by the solubility."""
    solubilities = table.of(SOLUBILITY) or table.of(FRACTION)
    for column in filter(_is_free, table.of(UNKNOWN, IGNORED)):
        asks = any(side_of(reply, column.header.text) for reply in ("yes", "no"))
        if asks and all(answer(cell) is not None for cell in table.filled(column)):
            column.header = Header(column.header.text, "status", tags=frozenset({"switch"}))
            continue
        said = [text for text in set(table.texts(column)) if side_said(text)]
        beside = [other for other in table.columns if abs(other.index - column.index) == 1 and table.values(other)]
        is_another_s = bool(beside) and not set(beside) & set(solubilities) and beside[-1].index > column.index
        is_sign = not any(character.isalpha() for text in said for character in text)
        if said and not table.values(column) and not (is_sign and is_another_s):
            set_role(column, "status")
            if not (is_sign or vocabulary.VERDICT.search(key(column.header.text))):
                letter = option_value(table.page, table.columns, column)
                table.notes.append(
                    flagged(
                        f"{', '.join(map(quoted, sorted(said)[:4]))} under {table.named(column)} was taken to make the "
                        f"solubility a bound. If that is about something else, give ignore_columns={letter}."
                    )
                )


def _settle_values(table: Table) -> None:
    """A column headed only Value is a solubility, if another gives each row a solubility's unit."""
    named = (c for c in table.columns if _UNIT_COLUMN.fullmatch(key(c.header.text)) and table.words(c))
    units = next((c for c in named if set(map(_unit_role, table.words(c))) == {SOLUBILITY}), None)
    for column in filter(_is_free, table.of(UNKNOWN)) if units else ():
        if _VALUE.fullmatch(key(column.header.text)) and table.values(column) and units:
            words = parse_header(f"{column.header.text} (g/L)").words
            column.header = Header(column.header.text, SOLUBILITY, words=words, tags=frozenset({SOLUBILITY, "value"}))
            _give_units(column, units)


def _settle_scales(table: Table) -> None:
    """Words such as 'log10 solubility' say so of the values in their rows, whatever their own header."""
    for words in filter(_is_free, table.of(UNKNOWN, IGNORED, "unit")):
        said = list(filter(None, map(scale_said, table.words(words))))
        if any(header.log for header in said) and (words.header.role != "unit" or not any(h.unit for h in said)):
            set_role(words, "unit")
            marks = ", ".join(quoted(text) for text in sorted(table.words(words))[:4])
            is_partial = 1 < len(table.filled(words)) < len(table.rows) or is_blank(table.cells(words)[0])
            text = f"{marks} under {table.named(words)} was taken to say which values are logarithms."
            table.notes.append(flagged(text) if is_partial else noted(text))
            for column in table.of(SOLUBILITY):
                column.scale_column = words
                column.unit_column = None if column.unit_column is words else column.unit_column


def take_stated_unit(table: Table, lines: Sequence[Sequence[tuple[int, int, Cell]]]) -> set[tuple[int, int]]:
    """Give a solubility with no unit that of a label such as 'Unit | mg/mL'. The result is the label's cells."""
    for line in lines:
        label, _, unit = " : ".join(str(cell).strip(" :") for *_, cell in line[:2]).partition(":")
        if _UNIT_LABEL.fullmatch(key(label)) and _unit_role(unit.strip()) == SOLUBILITY:
            said = parse_header(f"solubility ({unit.strip()})")
            for column in table.of(SOLUBILITY):
                header = column.header
                if header.unit is None or "implied" in header.tags:
                    column.header = replace(
                        header,
                        unit=said.unit,
                        parts=said.parts,
                        log=said.log or header.log,
                        tags=header.tags - {"implied"},
                    )
                elif said.unit != header.unit:
                    column.header = replace(header, problem=f"{table.page.place(*line[0][:2])} gives another unit")
            return {place[:2] for place in line}
    return set()


def settle_words(table: Table) -> None:
    _settle_solvents(table)
    _settle_misnomers(table)
    _settle_values(table)
    _settle_status(table)
    for sign, column in pairwise(table.columns):
        if not (sign.header.text or column.header.text) and set(map(tidy, table.texts(sign))) == {"±"}:
            set_role(column, "u")
    unheaded = [column for column in table.of(UNKNOWN)[:1] if column.index == 0 and not column.header.text]
    for column in table.of("sample") + unheaded:
        repeats = 0 < 3 * len(set(table.texts(column))) <= len(table.rows)
        if repeats and not table.values(column) and not table.of("name"):
            for twin in table.twins(column):
                set_role(twin, "name")


def settle_unit_columns(table: Table) -> None:
    """A column that gives each row's unit stands beside its values, or is known by the units in it."""
    for column, beside in pairwise(table.columns):
        header, texts = beside.header, table.texts(beside)
        if column.header.role in ("T", "P", SOLUBILITY) and header.role in (UNKNOWN, IGNORED) and _is_free(beside):
            unheaded = not header.text and bool(texts) and all(map(_is_unit, texts))
            is_another_s = texts and _unit_role(texts[0]) not in (column.header.role, None)
            if unheaded or (_UNIT_COLUMN.fullmatch(key(header.text)) and not is_another_s):
                _give_units(column, beside)
    for before, units in zip([None, *table.columns], table.columns, strict=False):
        if units.header.role in (UNKNOWN, IGNORED, "basis") and _is_free(units):
            for column in _columns_in(table, units, before):
                _give_units(column, units)
    _settle_scales(table)


def _columns_in(table: Table, units: TableColumn, before: TableColumn | None) -> list[TableColumn]:
    """The columns whose units a column gives from afar."""
    words, text = table.words(units), key(units.header.text)
    roles = set(map(_unit_role, words))
    if len(roles) != 1 or (role := roles.pop()) is None:
        return []
    names_solubility = _OF_THE_SOLUBILITY.search(text)
    if table.of(COMPOSITION) and not names_solubility and role == SOLUBILITY:
        if all(map(_is_basis, words)):
            set_role(units, "basis")
            return []
        role = COMPOSITION if all("%" in word for word in words) else role
    # 'Dose | Unit' is no concern of the solubility.
    is_taken = before is not None and before.header.role in (UNKNOWN, IGNORED) and bool(table.values(before))
    if not (names_solubility or (_BARE_UNIT_COLUMN.fullmatch(text) and not is_taken)):
        return []
    columns = (column for column in table.of(role) if column.unit_column is None)
    return [column for column in columns if column.header.unit is None or "implied" in column.header.tags]


def _unit_role(text: str) -> str | None:
    """The quantity that a cell gives a unit of."""
    if _is_basis(text):
        return SOLUBILITY
    role = parse_header(f"({text})").role
    return (SOLUBILITY if role in (FRACTION, COMPOSITION) else role) if _is_unit(text) else None


def _give_units(column: TableColumn, units: TableColumn) -> None:
    column.unit_column = units
    set_role(units, "unit")
