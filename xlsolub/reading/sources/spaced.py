"""Lines whose cells are separated only by spaces, as they are when copied from a PDF."""

import re
from collections import Counter
from collections.abc import Sequence

from xlsolub.cells import Cell, Grid, error_in
from xlsolub.errors import CellError
from xlsolub.reading.language.conditions import conditions_in
from xlsolub.reading.language.headers import FRACTION, SOLUBILITY, STATES, parse_header
from xlsolub.units.numbers import POWER, is_not_detected, is_not_given, lone_number
from xlsolub.units.spelling import tidy
from xlsolub.units.words import take_power

_LONGEST_LINE = 2000
_VALUE = re.compile(rf"(?:[<>≤] )?\S+?(?:(?: ?± ?[\d.,]+\)?)|{POWER}| \([\d.,]+\)| [a-d*†](?= |$)| %)*(?= |$)")
_WORD = re.compile(r"(?:[^\s(\[]|\([^()]*\)|\[[^\[\]]*\]|[(\[])+")
_CONDITION = re.compile(r"(?:\S+ ?= ?)?-?[\d.,]+(?: ?(?:°? ?[KCF]|[MkG]?Pa|bar|atm|psi|%)(?!\S))?")
_TAKES_UNIT = re.compile(r"(?i)t|p|temp\w*|press\w*|sol\w*|density")
_JOINS_BOTH = ("×", "*", "/", "=", "±", "\\", "of", "in")
_JOINS_NEXT = re.compile(r"(?i)ln|lg|log(10)?|mole?|molar|mass|weight|volume|co2|standard|std\.?|calculated|measured")


def _is_value(word: str) -> bool:
    return lone_number(word) is not None or is_not_detected(word) or is_not_given(word) or bool(error_in(word))


def _values(line: str) -> list[str] | None:
    """The cells of a line of numbers, which may have a name before them or a remark after; else None."""
    words = _VALUE.findall(line)
    numeric = [_is_value(word) for word in words]
    if "=" in line or not (all(numeric[:2]) or all(numeric[-2:])) or not any(c.isdigit() for c in line):
        return None
    cells: list[str] = []
    for index, word in enumerate(words):
        if index and not numeric[index] and not numeric[index - 1]:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return None if not numeric[0] and parse_header(cells[0]).role in (*STATES, "Mw") and len(cells) == 2 else cells


def _is_power(word: str) -> bool:
    power, rest = take_power(word.lower())
    return power is not None and not re.search(r"[^\W\d]", rest)


def _headers(line: str) -> list[str]:
    cells: list[str] = []
    words = _WORD.findall(line)
    joined = False
    for index, word in enumerate(words):
        header, following = parse_header(word), words[index + 1] if index + 1 < len(words) else ""
        times = word == "x" and _is_power(following) and bool(cells) and parse_header(cells[-1]).role == SOLUBILITY
        last = parse_header(cells[-1]) if cells else header
        only_unit = header.unit and not header.symbol and not re.match(r"(?i)[tpρ][/(_\[]|rho|temp|press", word)
        is_unit = only_unit and last.unit is None and not word[0].isdigit() and _TAKES_UNIT.fullmatch(last.text)
        trails = word[0] in "([/×*†%" or word.lower() in ("fraction", "density", "exp", "calc", "cal", "deviation")
        trails = trails and (word.lower() != "density" or last.text.lower() == "co2")
        after_number = lone_number(last.text.rpartition("=")[2]) is not None
        of_number = after_number and _CONDITION.fullmatch(f"{last.text} {word}")
        last_power = _is_power(word) and not following
        if cells and (joined or times or trails or is_unit or of_number or last_power or word in _JOINS_BOTH):
            cells[-1] += f" {word}"
            joined = times or word in _JOINS_BOTH or (joined and bool(_JOINS_NEXT.fullmatch(word)))
        else:
            cells.append(word)
            leads = _is_power(word) and bool(following) and not _is_value(following)
            joined = leads or bool(_JOINS_NEXT.fullmatch(word))
    return cells


def _with_symbols(cells: list[str], width: int) -> list[str]:
    """'Temperature T/K' is one header and not two, if there are too many."""
    joined: list[str] = []
    surplus = len(cells) - width
    for cell in cells:
        roles = {parse_header(text).role.replace(FRACTION, SOLUBILITY) for text in (cell, *joined[-1:])}
        if surplus > 0 and joined and len(roles) == 1 and re.fullmatch(r"[^\W\d]{4,}[^(\[/]*", joined[-1]):
            joined[-1] += f" {cell}"
            surplus -= 1
        else:
            joined.append(cell)
    return joined


def _spread(cells: list[str], width: int) -> list[Cell] | None:
    """Headers of isotherms side by side, each over the first of its columns."""
    if len(cells) < 2 or not all(conditions_in(cell)[0] and not conditions_in(cell)[1] for cell in cells):
        return None
    if len({conditions_in(cell)[0][0][0].role for cell in cells}) > 1 or width < len(cells):
        return None
    step, stub = divmod(width, len(cells))
    row: list[Cell] = [None] * width
    row[stub::step] = cells
    return row


def _text_row(raw: str, width: int) -> list[Cell]:
    line = raw.strip().lstrip("#% ")
    for cells in (list(map(tidy, re.split(r"\s{2,}|\t", line))), _with_symbols(_headers(tidy(line)), width)):
        if spread := _spread(cells, width):
            return spread
        headers = [parse_header(conditions_in(cell)[1]) for cell in cells]
        named = sum(header.role in (*STATES, SOLUBILITY) for header in headers)
        only_units = all(h.unit and not h.symbol and not re.match(r"[TPp]\b", h.text) for h in headers)
        if (len(cells) == width and named) or (1 < len(cells) < width and only_units):
            return list(cells)
    return [raw.strip()]


def _by_position(raw: str, full: str) -> list[Cell] | None:
    """A short line's cells under those of a full line, where the columns are aligned with spaces."""
    spans = [match.span() for match in re.finditer(r"\S+(?: \S+)*", full)]
    row: list[Cell] = [None] * len(spans)
    for match in re.finditer(r"\S+(?: \S+)*", raw):
        under = [i for i, (start, end) in enumerate(spans) if start < match.end() and match.start() < end]
        if len(under) != 1 or row[under[0]] is not None or len(_VALUE.findall(tidy(match[0]))) > 1:
            return None
        row[under[0]] = match[0]
    return row


def _lacks_first(cells: list[str], full: list[str], lengths: Counter[int]) -> bool:
    """Whether a short line goes on from a full one whose first cells, a name or a T, are given only once."""
    if not full or not _is_value(full[-1]) or cells[0] == full[0]:
        return False
    lacks_name = len(cells) == len(full) - 1 and _is_value(cells[0]) and not _is_value(full[0])
    return lacks_name or (len(cells) >= len(full) - 2 and 2 * lengths[len(cells)] >= lengths.total() - 1)


def _text_above(raw: str, below: list[str] | None) -> list[Cell]:
    if below is None or not raw.strip() or len(raw) >= _LONGEST_LINE:
        return [raw.strip()]
    row = _text_row(raw, len(below))
    has_remark = not _is_value(below[-1])
    return _text_row(raw, len(below) - 1) if len(row) == 1 and has_remark else row


def split_spaced(lines: Sequence[str]) -> Grid:
    parsed = [_values(tidy(line)) if len(line) < _LONGEST_LINE else None for line in lines]
    grid: Grid = []
    width, stub, lengths = 0, False, Counter[int]()
    full_line, full = "", list[str]()
    for index, (raw, cells) in enumerate(zip(lines, parsed, strict=True)):
        if cells is None:
            below = next(filter(None, parsed[index + 1 : index + 6]), None)
            grid.append(row := _text_above(raw, below))
            if below and len(row) == len(below) > 1 and row[0] is not None and not conditions_in(str(row[0]))[0]:
                width, stub = len(row), parse_header(str(row[0])).role in (*STATES, "name", "solvent")
                lengths = Counter(len(other) for other in parsed[index : index + 60] if other)
        elif len(cells) >= width or len(cells) == 1:
            if not width and not _is_value(cells[0]):
                width = len(cells)
            if len(cells) == width:
                full_line, full = raw, cells
            grid.append(list(cells))
        elif len(placed := _by_position(raw, full_line) or []) == width:
            grid.append(placed)
        elif len(cells) == width - 1 and full and not _is_value(full[-1]):
            grid.append(list(cells))  # it has no remark
        elif stub and _lacks_first(cells, full, lengths):
            grid.append([*[None] * (width - len(cells)), *cells])
        else:
            reason = f"is unclear: the line has {len(cells)} values for {width} columns. Put a dash in each gap"
            grid.append([CellError("#VALUE!", reason)] * width)
    return grid
