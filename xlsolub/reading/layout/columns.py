"""The rows of a header, read down each column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from xlsolub.cells import Cell, is_blank
from xlsolub.reading.language.conditions import HeadedCell, as_condition, conditions_in
from xlsolub.reading.language.headers import (
    COMPOSITION,
    FRACTION,
    IGNORED,
    SOLUBILITY,
    STATES,
    UNKNOWN,
    Header,
    parse_header,
)
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.sources.page import Page, column_letters
from xlsolub.units.numbers import is_not_given, lone_number
from xlsolub.units.spelling import key, quoted
from xlsolub.units.words import basis_named

_AMOUNTS = (SOLUBILITY, FRACTION, COMPOSITION)
_Stack = list[tuple[int, int, Cell]]  # a column's header cells, each with its row and column
_Axes = dict[int, tuple[int, Header]]


@dataclass(eq=False)
class TableColumn:
    index: int
    header: Header
    conditions: list[HeadedCell] = field(default_factory=list)
    label: str = ""  # text above it that is no part of the header, such as a solute's name
    unit_column: "TableColumn | None" = None  # gives each row's unit or power of ten
    scale_column: "TableColumn | None" = None  # says in words whether each row's value is a logarithm
    texts: Sequence[str] = ()  # its header cells, as typed

    @property
    def qualifiers(self) -> tuple["TableColumn | None", "TableColumn | None"]:
        return self.unit_column, self.scale_column

    def header_with(self, unit: Cell, scale: Cell) -> Header:
        """The header, with what one row says beside its value."""
        header = self._with_unit(unit) if self.unit_column else self.header
        if is_blank(scale):
            return header
        said = scale_said(str(scale))
        if said is None:
            return replace(header, problem=f"{quoted(scale)} beside it is not understood as a scale")
        return replace(header, log=said.log or header.log, unit=header.unit or said.unit)

    def _with_unit(self, cell: Cell) -> Header:
        if is_blank(cell):
            return replace(self.header, problem="a row has no unit")
        exponent = lone_number(cell)
        unit = f"×10^{exponent:g}" if exponent is not None and exponent.is_integer() else cell
        if parse_header(str(unit)).unit is None and basis_named(str(unit)):
            unit = f"{unit} fraction"
        header = parse_header(f"{self.header.text} ({unit})")
        if self.header.role in _AMOUNTS and header.role in _AMOUNTS:
            header = replace(header, role=self.header.role)
        if header.role != self.header.role or key(header.words) != key(self.header.words):
            return replace(self.header, problem=f"{quoted(unit)} beside it is not understood as a unit")
        return header


def scale_said(text: str) -> Header | None:
    """What words such as 'log10 solubility' or 'linear' say of a value; None if they speak of something else."""
    plain = re.sub(r"(?i)linear|raw|none|aqueous", "", re.sub(r"(?i)logarithm\w*", "log", text))
    header = parse_header(f"solubility {plain}")
    return header if header.role == SOLUBILITY and not (header.words or header.problem or header.factor != 1) else None


def option_value(page: Page, columns: Sequence[TableColumn], column: TableColumn) -> str:
    """What names a column in an option: its letter, unless that is another's header."""
    letters = column_letters(page.left + column.index)
    taken = any(key(letters) in map(key, other.texts) for other in columns if other is not column)
    return str(column.index + 1) if taken or page.transposed else letters


def corner(text: str) -> tuple[Header, Header] | None:
    """The two axes in the corner of a matrix, as in 'P (bar) \\ T (K)'."""
    for cut in list(re.finditer(r"\\|/|\||\bvs\b\.?", text))[:6]:
        first, second = parse_header(text[: cut.start()].strip()), parse_header(text[cut.end() :].strip())
        named = re.match(r"(?i)\s*(t|p|temp\w*|press\w*|[wxf]\d)\b", text[cut.end() :])
        if named and first.role in STATES and second.role in STATES and first.role != second.role:
            return first, second
    return None


def _stacks(page: Page, band: Sequence[int]) -> list[_Stack]:
    """Each column's header cells, top down. A cell spans the blank ones to its right, as a merged cell does."""
    stacks: list[_Stack] = [[] for _ in page.grid[0]]
    for row in reversed(band):
        span = None
        for column, cell in enumerate(page.grid[row]):
            if not is_blank(cell) and not is_not_given(cell) and not str(cell).startswith("Unnamed: "):
                span = (row, column, cell)
                stacks[column].insert(0, span)
            elif span and _spans(str(span[2]), stacks[column], any(page.grid[r][column] for r in band)):
                stacks[column].insert(0, span)
            elif span and stacks[column] and "calculated" in parse_header(str(span[2])).tags:
                span = None
        _span_leftwards(stacks, row)
    return stacks


def _span_leftwards(stacks: list[_Stack], row: int) -> None:
    """A row's only cell may be centred over the columns of solvents, and then heads those to its left too."""
    cells = {stack[0] for stack in stacks if stack and stack[0][0] == row}
    if len(cells) != 1 or parse_header(str((span := cells.pop())[2])).role not in (SOLUBILITY, FRACTION):
        return
    over_solvents = list(takewhile(_ends_in_solvent, reversed(stacks[: span[1] + 1])))
    for stack in over_solvents[1:]:
        stack.insert(0, span)


def _ends_in_solvent(stack: _Stack) -> bool:
    return bool(stack) and is_solvent(str(stack[-1][2]))


def _spans(upper: str, stack: _Stack, headed: bool) -> bool:
    if conditions_in(upper)[0] or not stack:
        return headed and bool(conditions_in(upper)[0])
    above, below = parse_header(upper).role, parse_header(str(stack[0][2])).role
    if "calculated" in parse_header(upper).tags:
        return below not in ("T", "P") and "measured" not in parse_header(str(stack[0][2])).tags
    return above not in ("T", "P", "rho") or below in (UNKNOWN, above)


def _joined(texts: list[str], anchored: int) -> tuple[Header, str]:
    """A column's header and label, from its texts. Those before `anchored` stand above the main header row."""
    header, label = parse_header(" ".join(texts[anchored:])), ""
    own = next((parse_header(text) for text in texts[anchored:] if parse_header(text).role), header)
    if own.role in ("T", "P") and header.role != own.role and len(texts) - anchored > 1:
        header = replace(own, problem=f"{texts[-1]!r} below it is not understood")
    for text in reversed(texts[:anchored]):
        above, both = parse_header(text), parse_header(f"{text} {header.text}".strip())
        adds = above.role or above.tags or above.factor != 1
        agrees = header.role in (UNKNOWN, IGNORED, both.role) or (header.role in _AMOUNTS and both.role in _AMOUNTS)
        if header.role in ("T", "P", "rho") and above.role != header.role:
            continue
        if is_solvent(text) and header.role == SOLUBILITY:
            label = text
        elif (adds and agrees and above.role not in ("remark", "citation")) or "calculated" in above.tags:
            header = both
        else:
            label = label or text
    return header, label


def _axis(values: list[float], stubs: list[Header], titles: Sequence[str]) -> Header | None:
    """What numbers with no unit across the top of a matrix are, when no header stands over them."""
    roles = {COMPOSITION if stub.role == FRACTION else stub.role for stub in stubs}
    for header in map(parse_header, reversed(titles)):
        if header.role in ("T", "P", COMPOSITION) and header.role not in roles:
            return header
    if "T" not in roles:
        return Header("the top row", "T") if max(values) > 1 else None
    if "P" in roles or COMPOSITION in roles:
        return None
    return Header("the top row", COMPOSITION if min(values) == 0 or max(values) <= 1 else "P")


def _stacked(index: int, stack: _Stack, axes: _Axes, anchor: int) -> tuple[TableColumn, list[tuple[int, Cell]]]:
    """A column from its header cells, and the row and cell of each number among them that nothing explains."""
    column, anchored, loose = TableColumn(index, Header(""), texts=[str(cell) for _, _, cell in stack]), 0, []
    texts: list[str] = []
    for row, source, cell in stack:
        if lone_number(cell) is not None and not (texts and _is_scale(cell, texts[-1])):
            if texts and parse_header(texts[-1]).role in STATES:
                column.conditions.append(HeadedCell(cell, row, source, as_condition(parse_header(texts.pop()))))
            elif row in axes:
                column.conditions.append(HeadedCell(cell, row, source, as_condition(axes[row][1])))
            else:
                loose.append((row, cell))
        elif (both := corner(str(cell))) or not (row in axes and axes[row][0] == source):
            text = both[0].text if both else str(cell)
            found, rest = conditions_in(text)
            # In 'P (100 kPa)' the value is the unit.
            if any(header.role == parse_header(rest).role == "P" for header, _ in found) and "(" in text:
                found, rest = (), text
            column.conditions += [HeadedCell(value, row, source, header) for header, value in found]
            if rest and rest != "1":
                texts.append(rest)
                anchored += row < anchor
    column.header, column.label = _joined(texts, min(anchored, len(texts)))
    return column, loose


def read_columns(
    page: Page, band: Sequence[int], anchor: int, titles: Sequence[str], choose: Callable[[list[TableColumn]], None]
) -> list[TableColumn]:
    """What the header rows `band`, of which `anchor` is the main one, say of each column."""
    stacks = _stacks(page, band)
    axes = {row: axis for row in band if (axis := _row_axis(page, row, band))}
    loose = dict(_stacked(index, stack, axes, anchor) for index, stack in enumerate(stacks))
    columns = list(loose)
    choose(columns)
    loose = {column: [] if "dropped" in column.header.tags else cells for column, cells in loose.items()}
    numbers = [lone_number(cell) or 0.0 for cells in loose.values() for _, cell in cells]
    is_matrix = numbers and all(loose[column] for column in columns if column.header.role == SOLUBILITY)
    if is_matrix and (across := _axis(numbers, [c.header for c in columns if c.header.role in STATES], titles)):
        for column, cells in loose.items():
            column.conditions += [HeadedCell(cell, row, column.index, across) for row, cell in cells]
    return columns


def _is_scale(cell: Cell, above: str) -> bool:
    """Whether a number under a solubility's header is its unit, as 1e-6 is."""
    value = lone_number(cell) or 0.0
    return parse_header(above).role in (SOLUBILITY, "u") and f"{value:e}".startswith("1.000000") and value != 100


def _row_axis(page: Page, row: int, band: Sequence[int]) -> tuple[int, Header] | None:
    """The column and header of the cell that names the numbers in its own row: T (K) | 308 | 318."""
    cells = page.grid[row]
    first = next((column for column, cell in enumerate(cells) if lone_number(cell) is not None), 0)
    for column in reversed(range(first)):
        if isinstance(text := cells[column], str) and text.strip():
            if both := corner(text):
                return column, both[1]
            header = parse_header(text)
            below = (parse_header(str(page.grid[other][column])).role for other in band if other > row)
            return (column, header) if header.role in STATES and any(role in STATES for role in below) else None
    return None
