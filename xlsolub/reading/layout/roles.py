"""What a column holds, where its header leaves that open and its values must tell."""

import re
from collections.abc import Callable
from dataclasses import replace

from xlsolub.cells import is_blank
from xlsolub.dataset import MOLE_FRACTION
from xlsolub.errors import InputError
from xlsolub.notes import noted
from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header, parse_header
from xlsolub.reading.language.solvent_names import SOLVENT, first_share, is_solvent
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.rivals import refuse_placeholders, settle_molar_masses, settle_repeated_fractions
from xlsolub.reading.layout.role_checks import set_aside_ambiguous
from xlsolub.reading.layout.table import Table, set_role
from xlsolub.reading.layout.text_columns import settle_unit_columns, settle_words
from xlsolub.units.spelling import tidy

_FOOTNOTE_LETTER = re.compile(r"(?<=[^\W_])[a-h](?![^\W_])")
_LINES_OF_FOOTNOTES = 12
_SHORT_OF_A_MIXTURE, _ROUNDING = 0.9, 1e-6


def settle_roles(table: Table, names_cosolvent: bool) -> None:
    """`names_cosolvent` is whether the user has chosen the cosolvent's column, of which there is only one."""
    _settle_footnoted(table)
    refuse_placeholders(table)
    settle_molar_masses(table)
    _settle_ratios(table)
    settle_words(table)
    _settle_matrix(table)
    _settle_fractions(table, names_cosolvent)
    set_aside_ambiguous(table)
    settle_repeated_fractions(table)
    settle_unit_columns(table)


def _settle_ratios(table: Table) -> None:
    """Under 'Ethanol:water', 20:80 is a fraction of 0.2 of the first."""
    grid = table.page.grid
    for column in table.of(COMPOSITION):
        if len(SOLVENT.findall(column.header.text)) != 2:
            continue
        typed = {row: cell for row in table.all_rows if not is_blank(cell := grid[row][column.index])}
        shares = {row: first_share(str(cell)) for row, cell in typed.items()}
        if shares and None not in shares.values():
            for row, share in shares.items():
                grid[row] = [*grid[row][: column.index], share, *grid[row][column.index + 1 :]]
            column.header = replace(column.header, parts=1.0)
            table.forget(column)
            table.notes.append(noted(f"The ratios under {table.named(column)} were read as fractions of the first."))


def _has_footnote(table: Table, letter: str) -> bool:
    below = table.page.grid[table.all_rows[-1] + 1 : table.all_rows[-1] + 1 + _LINES_OF_FOOTNOTES]
    return any(re.match(rf"\(?{letter}\b|{letter}[A-Z]", str(cell)) for cells in below for cell in cells)


def _settle_footnoted(table: Table) -> None:
    """Copying flattens a footnote's raised letter, as in Ta (K). It is dropped if a quantity is missing."""
    valid = {c.header.role for c in table.columns if not c.header.problem}
    valid |= {SOLUBILITY} if FRACTION in valid else set()
    for column in table.of(UNKNOWN, IGNORED, *({"T", "P"} - valid)):
        text = tidy(column.header.text)
        if column.header.tags & {"dropped", "chosen", "calculated"} or not table.values(column):
            continue
        for mark in _FOOTNOTE_LETTER.finditer(text):
            header = parse_header(text[: mark.start()] + text[mark.end() :])
            is_missing = header.role in {"T", "P", SOLUBILITY} - valid and not (header.words or header.problem)
            # Tb and Pc are properties of the solute, unless there is such a footnote.
            is_plain = column.header.role != IGNORED and header.unit is not None
            if is_missing and (is_plain or _has_footnote(table, mark[0])):
                table.notes.append(
                    noted(f"In the header {table.named(column)}, {mark[0]} was taken for a footnote's letter.")
                )
                column.header = replace(header, text=column.header.text)
                break


def _settle_matrix(table: Table) -> None:
    """Columns headed only by a condition or a name hold solubilities, in the unit that a title gives."""
    titled = [header for header in map(_title_header, table.titles) if header]
    header = titled[-1] if titled else Header("", SOLUBILITY)
    headed = any(c.conditions for c in table.of(SOLUBILITY, FRACTION))
    open_columns = [c for c in table.of(UNKNOWN) if c.conditions and not (headed and c.header.text)]
    if not (open_columns or table.of(SOLUBILITY)):
        solvents = [c for c in table.of(COMPOSITION) if is_solvent(c.header.text)]
        if len(solvents) > (not titled) and not table.of(FRACTION):
            open_columns = solvents + table.of(UNKNOWN)
        elif titled and not table.of(FRACTION):
            open_columns = table.of(UNKNOWN)
        if not (open_columns or table.of(FRACTION)):
            _settle_by_solvent(table)
        open_columns = [column for column in open_columns if column.header.text and table.values(column)]
    for column in open_columns:
        column.label = column.label or ("" if column.header.tags else column.header.text)
        column.header = replace(header, words="", tags=header.tags | column.header.tags)
    _settle_stub(table)


def _settle_stub(table: Table) -> None:
    """In a matrix of temperatures, a column of words that all differ names the rows, whatever its header says."""
    across = [column for column in table.of(SOLUBILITY) if any(entry.header.role == "T" for entry in column.conditions)]
    if len(across) < 2 or table.of("name", "system", "solvent", "identifier", "P", COMPOSITION, FRACTION):
        return
    stubs = (column for column in table.of(UNKNOWN, "sample", "variant") if column.index < across[0].index)
    if stub := next((column for column in stubs if len(table.words(column)) == len(table.rows)), None):
        names = table.words(stub)
        role = "solvent" if 2 * sum(map(is_solvent, names)) > len(names) else "name"
        set_role(stub, role)
        table.notes.append(
            noted(f"{table.named(stub)} was taken to name the {'solutes' if role == 'name' else 'solvents'}.")
        )


def _settle_by_solvent(table: Table) -> None:
    """'x methanol' and 'x ethanol' are solubilities in those solvents, if they are all there is and make no mixture."""
    columns = [c for c in table.of(COMPOSITION) if c.header.symbol == "x" and c.header.words and table.values(c)]
    total = sum(max(table.values(column)) * column.header.factor for column in columns)
    if len(columns) > 1 and total < _SHORT_OF_A_MIXTURE and not table.is_compressed():
        for column in columns:
            column.label, column.header = column.header.words, replace(column.header, role=SOLUBILITY, words="")


def _settle_fractions(table: Table, names_cosolvent: bool) -> None:
    """x1, w2 or y3 is a solvent's fraction if it takes set values, and the solubility if it does not."""
    open_columns = [column for column in table.of(FRACTION) if table.values(column) or not table.of(SOLUBILITY)]
    compressed = table.is_compressed()
    is_chosen = any("chosen" in column.header.tags for column in table.of(SOLUBILITY))

    def of_all_halves(column: TableColumn) -> list[list[float]]:
        return [table.values(twin) for twin in table.twins(column) if twin is column or not twin.conditions]

    temperatures = [T for column in table.of("T")[:1] for half in of_all_halves(column) for T in half]

    def is_set(column: TableColumn) -> bool:
        values = table.values(column)
        everywhere = [value for half in of_all_halves(column) for value in half]
        T_is_enough = len(set(temperatures)) == max(len(everywhere), len(table.rows))
        whole = 100 if column.header.factor == 0.01 or max(values, default=0) > 1 else 1
        if 2 * len(set(values)) <= len(values) or len(values) <= len(table.rows) / 2:
            return bool(values)
        spread = whole in values or 0 in values or max(values) - min(values) > 0.25 * whole
        beside_solubility = any(other.conditions == column.conditions for other in table.of(SOLUBILITY))
        return spread and not compressed and not T_is_enough and (beside_solubility or not column.conditions)

    # The halves of a folded table are of one kind, so the fullest speaks for them all.
    fullest = {c.header.text: c for c in sorted(open_columns, key=lambda c: (len(table.values(c)), -c.index))}
    for column in open_columns:
        if compressed and table.values(column) and 0.5 < min(table.values(column)) * column.header.factor <= 1:
            if len(open_columns) > 1 or table.of(SOLUBILITY):
                set_role(column, IGNORED)  # the fraction of CO2
        elif is_set(fullest[column.header.text]) or _is_cosolvent_s(table, column):
            set_role(column, IGNORED if names_cosolvent and table.of(SOLUBILITY) else COMPOSITION)
        elif compressed and column.header.index == 3 and table.of(SOLUBILITY):
            _settle_third(table, column, is_set)
    for column in table.of(FRACTION):
        set_role(column, IGNORED if is_chosen else SOLUBILITY)
    settled = [column for column in open_columns if column.header.role == COMPOSITION]
    if settled and not table.of(SOLUBILITY):
        # The solubility is the one that never reaches 1, and repeats itself least.
        last = max(settled, key=lambda c: (max(x := table.values(c)) != 1, len(set(x)), -sum(x)))
        is_rest = (
            len(set(temperatures)) < 2 and _make_a_whole(table, settled) and any(map(table.values, table.of(UNKNOWN)))
        )
        for column in settled:
            if column.header.text == last.header.text and not (is_rest or table.takes_set_values(last)):
                set_role(column, SOLUBILITY)


def _is_cosolvent_s(table: Table, column: TableColumn) -> bool:
    """Whether a bare 'mol %' follows the cosolvent's name, in a table that has its solubility."""
    follows = any(other.index == column.index - 1 for other in table.of("cosolvent"))
    return follows and not column.header.symbol and bool(table.of(SOLUBILITY))


def _make_a_whole(table: Table, columns: list[TableColumn]) -> bool:
    return all(abs(sum(row) - 1) < _ROUNDING for row in zip(*map(table.values, columns), strict=False))


def _settle_third(table: Table, third: TableColumn, is_set: Callable[[TableColumn], bool]) -> None:
    second = table.of(SOLUBILITY)[0]
    if second.header.index == 2 and is_set(second) and "chosen" not in second.header.tags:
        set_role(second, COMPOSITION)
    elif "chosen" in second.header.tags:
        set_role(third, IGNORED)
    else:
        own, other = (option_value(table.page, table.columns, column) for column in (second, third))
        raise InputError(
            f"{table.named(third)} could be a cosolvent or a second solute beside {table.named(second)}. "
            f"For a cosolvent, give x_cosolvent_column={other}; for two solutes, choose one, as with y_column={own}."
        )


def _title_header(title: str) -> Header | None:
    """The solubility's unit and scale as a title gives them: 'Table 2. Solubility (10^6 y) of the dye'."""
    text = re.sub(r"(?i)^\W*(table|tab\.?|tabelle) ?\w+[.:]?", "", title)
    text = re.sub(r"(?i)\bin \d+ (?=(\w+ ){0,2}(mono-?)?solvents)", "in ", text)
    short = re.sub(r"(?i)\b(of|for) (?:(?![(\[]).)*", " ", text)
    for header in map(parse_header, (text.strip(), short.strip())):
        if header.role == SOLUBILITY or (header.role == FRACTION and header.unit == MOLE_FRACTION):
            return replace(header, role=SOLUBILITY)
    return None
