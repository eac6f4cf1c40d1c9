"""Words are understood, or reported. Those that could change what a number means are a warning of every fit."""

import re
from collections.abc import Collection, Iterator, Sequence

from xlsolub.cells import Cell
from xlsolub.messages import Message
from xlsolub.notes import FLAG, flagged, noted
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.bounds import is_unmeasured, question_in, says_measured, side_said
from xlsolub.reading.language.conditions import conditions_in, labelled_values
from xlsolub.reading.language.fluids import mentions_gas
from xlsolub.reading.language.headers import COMPOSITION, IGNORED, SOLUBILITY, UNKNOWN, parse_header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.extras import Extra, text_in
from xlsolub.reading.layout.points import EXCLUDED, Layout, Point
from xlsolub.reading.layout.rows import filled
from xlsolub.reading.layout.table import Table
from xlsolub.units.numbers import is_not_given, number_in
from xlsolub.units.spelling import is_identifier, key, quoted, tidy

_MOST_QUOTED, _SHORT_SERIES = 8, 2
_TEMPERATURE = re.compile(r"\d ?(°|deg|[KC]\b)")
_OF_A_SCALE = re.compile(r"(?i)\blog(?! ?_?[pkd]|book)|\bln\b|\bper\b|10\^|\bppm\b|/ ?(100 ?)?(m?l|k?g)\b")
_A_PLUS_B = re.compile(r"[^+=]{2,40} \+ [^+=]{2,40}")
_FOOTNOTE = re.compile(r"(?i)notes?\b|remarks?\b|source\b|[*†]")
_MARK = r"[(\[^]?([a-h]|\*+|†+)[)\]]?"
_OF_THE_SCATTER = re.compile(r"(?i)uncertaint|deviation|\b(mean|average)\b|plicate")
_SERIAL = re.compile(r"(?i)(?!ph)([^\W\d][^\d<>]{0,11})(\d{1,9})")
_STATES = ("T", "P", f"{COMPOSITION}0")
_NAMING = ("name", "system", "solvent0", "cosolvent")


def _flag_in(table: Table, column: TableColumn) -> str | None:
    """In a column of only 0 and 1, the one that marks a point: 1 under 'censored', and 0 under 'valid'."""
    text = column.header.text
    flag = "1" if vocabulary.VERDICT.search(key(text)) else "0" if says_measured(question_in(text)) else None
    return flag if flag and all(c in (0, 1, "0", "1") for c in table.filled(column)) else None


def _are_serial(labels: Sequence[str]) -> bool:
    """Whether labels only count the rows, as V1, V2 and V3 do."""
    found = [match for label in labels if (match := _SERIAL.fullmatch(label))]
    return len(found) == len(labels) > 2 and len({(m[1], int(m[2]) - n) for n, m in enumerate(found)}) == 1


def may_qualify(table: Table, column: TableColumn) -> bool:
    """Whether a column's words may say something of a point's value, as a date's or a supplier's do not."""
    header = column.header
    if header.role not in (UNKNOWN, IGNORED, "remark", "status") or {"dropped", "switch"} & header.tags:
        return False
    if {"record", "alias", "calculated"} & header.tags and not vocabulary.VERDICT.search(key(header.text)):
        return False
    has_words = bool(table.texts(column)) or _flag_in(table, column) is not None
    return has_words and not vocabulary.DESCRIPTIVE.search(key(header.text).replace("_", " "))


def _is_understood(text: str) -> bool:
    if not text or FLAG in text or side_said(text) or says_measured(text) or is_identifier(text):
        return True
    number = number_in(text)
    known = (vocabulary.RECORD_VALUE, vocabulary.FORM, vocabulary.SOLVENT_CLASS, vocabulary.OF_AN_EXAMPLE)
    return bool((number and " " not in number.suffix) or any(words.fullmatch(key(text)) for words in known))


def _is_alias(column: TableColumn, points: Sequence[Point], labels: Sequence[str]) -> bool:
    """Whether labels map one to one onto the solutes or the solvents; or, as E10 and E30 do, onto a state."""
    if column.header.role in ("remark", "status") or not all(labels):
        return False
    repeats = 2 * len(set(labels)) <= len(labels)
    states = _STATES if repeats and all(re.search(r"\d", label) for label in labels) else ()
    for slot in (*_NAMING, *states) if repeats or any(map(is_solvent, labels)) else ():
        names = [text_of(point.get(slot)) for point in points]
        if len(set(zip(names, labels, strict=True))) == len(set(names)) == len(set(labels)):
            return True
    return False


def _not_understood(table: Table, column: TableColumn, points: Sequence[Point]) -> Message | None:
    rows = [point[SOLUBILITY].row for point in points]
    labels = [text_in(table.page.grid[row][column.index]) for row in rows]
    distinct = set(labels)
    flag = _flag_in(table, column)
    unknown = {text for text in distinct if not _is_understood(text) or text == flag}
    # Words in the first row alone, or the same in every row, hold for all the points.
    if len(distinct) < 2 or not unknown or (column.header.role == UNKNOWN and not any(labels[1:]) and column.texts):
        return None
    if _are_serial(labels) or _is_alias(column, points, labels):
        return None
    by_text: dict[str, list[int]] = {}
    for text, row in zip(labels, rows, strict=True):
        if text in unknown:
            by_text.setdefault(text, []).append(row)
    rarest = sorted(by_text, key=lambda text: len(by_text[text]))[:_MOST_QUOTED]
    words = ", ".join(f"{quoted(text)} ({table.page.rows(by_text[text])})" for text in rarest)
    return flagged(
        f"the words under {table.named(column)} differ from point to point, and were not understood: {words}"
        f"{' and others' if len(by_text) > _MOST_QUOTED else ''}. The values were used as they stand. Type a bound as "
        f">80 or <1. If the words do not matter, give ignore_columns={option_value(table.page, table.columns, column)}."
    )


def column_warnings(layout: Layout, groups: Sequence[Group], splitting: Collection[Extra]) -> dict[int, list[Message]]:
    """By the group's number, warnings of words that vary within it; or, as in a screen, among sets of few points."""
    found: dict[int, list[Message]] = {}
    parting = {extra.column for extra in splitting}
    short = [number for number, group in enumerate(groups) if len(group.points) <= _SHORT_SERIES]
    scopes = [short, *([number] for number, group in enumerate(groups) if len(group.points) > _SHORT_SERIES)]
    for table in layout.tables:
        columns = [column for column in table.columns if column not in parting and may_qualify(table, column)]
        rows = set(table.all_rows) if columns else set()
        for scope in scopes if columns else ():
            own = (point for number in scope for point in groups[number].points if EXCLUDED not in point)
            points = [point for point in own if point[SOLUBILITY].row in rows]
            warnings = [one for column in columns if (one := _not_understood(table, column, points))]
            for number in scope if warnings else ():
                found.setdefault(number, []).extend(warnings)
    return found


def _loose_lines(layout: Layout) -> Iterator[list[tuple[int, int, Cell]]]:
    """The entries of side panels, and the rows that are in no table."""
    tabled = {row for table in layout.tables for row in table.all_rows} | {row for band in layout.bands for row in band}
    yield from layout.page.beside
    for row, cells in enumerate(layout.page.grid):
        if row not in tabled and (present := filled(cells)):
            yield [(row, column, cell) for column, cell in present]


def _is_footer(text: object) -> bool:
    return any(words.fullmatch(key(text)) for words in (vocabulary.TOTAL, vocabulary.SUMMARY))


def _labels_a_number(cells: Sequence[Cell]) -> bool:
    label = str(cells[0]).strip(" :=")
    is_known = parse_header(label).role not in (UNKNOWN, "T", "P") or vocabulary.DESCRIPTIVE.search(key(label))
    is_pair = 1 < len(cells) <= 3 and sum(number_in(cell) is not None for cell in cells) == 1
    return is_pair and not (
        is_known or number_in(cells[0]) or _is_footer(label) or re.match(r"(?i)(tab|fig|page)", label)
    )


def _is_among_solubilities(layout: Layout, line: Sequence[tuple[int, int, Cell]], is_stated: bool) -> bool:
    """Whether a row that gave nothing has a cell in a solubility's own column, between its points or next to them."""
    row, _, first = line[0]
    if _FOOTNOTE.match(str(first)) or _is_footer(first):
        return False
    for table in layout.tables:
        own = {column.index for column in table.of(SOLUBILITY)}
        cells = [cell for _, column, cell in line[1:] if column in own and not is_not_given(cell)]
        reach = not (is_stated or any(map(number_in, cells))) or bool(parse_header(str(first)).words)
        if cells and table.all_rows and table.all_rows[0] - reach <= row <= table.all_rows[-1] + reach:
            return not (is_stated and number_in(cells[0]) is None) and not any(map(is_unmeasured, cells))
    return False


def _possible_temperatures(layout: Layout) -> Iterator[Message]:
    """A screen with no T is taken to be at 25 °C, so a column that may give another must not go unmentioned."""
    for table in layout.tables if "T" not in layout.points[0] else ():
        for column in table.of(UNKNOWN, "remark"):
            values = set(table.values(column))
            is_set = 0 < len(values) <= 2 < len(table.rows) and all(5 <= T <= 100 or 273 <= T <= 373 for T in values)
            is_known = vocabulary.DESCRIPTIVE.search(key(column.header.text).replace("_", " "))
            if any(_TEMPERATURE.search(tidy(text)) for text in table.texts(column)) or (is_set and not is_known):
                letter = option_value(table.page, table.columns, column)
                yield flagged(
                    f"nothing gives the temperature, and {table.named(column)}, which holds "
                    f"{quoted(text_in(table.filled(column)[0]))}, was not understood. Give T_column={letter} if it is "
                    f"the temperature, or else ignore_columns={letter}."
                )


def _conditions_taken(layout: Layout) -> Iterator[Message]:
    """A state from beside or below the table is noted. One whose label has other words may be something else's."""
    page, point = layout.page, layout.points[0]
    beside = {place[:2] for line in page.beside for place in line}
    for slot, name in zip(_STATES, ("T", "P", "f1"), strict=True):
        if (
            (entry := point.get(slot)) is None
            or entry.row < 0
            or (entry.row == point[SOLUBILITY].row and entry[1:3] not in beside)
        ):
            continue
        is_apart = entry[1:3] in beside or entry.row > point[SOLUBILITY].row
        is_labelled = is_apart or bool(labelled_values(page.grid[entry.row], entry.row))
        taken = f"{name} was taken from {quoted(entry.header.text)} in {page.place(entry.row, entry.column)}."
        words = set() if is_solvent(entry.header.words) else set(entry.header.words.split())
        if is_labelled and words - vocabulary.OF_THE_MEASUREMENT:
            yield flagged(f"{taken} If that is of the measurements, label it just {name}, with its unit.")
        elif is_apart:
            yield noted(taken)


def _stated_for_all(layout: Layout) -> Iterator[Message]:
    """Words that are the same in every row may still give a scale or a unit."""
    for table in layout.tables:
        for column in table.of(UNKNOWN):
            # In 'Dose | Unit' the unit is the dose's.
            is_another_s = any(c.index == column.index - 1 and table.values(c) for c in table.of(UNKNOWN, IGNORED))
            words = set() if is_another_s else table.words(column)
            if len(words) == 1 and _OF_A_SCALE.search(text := words.pop()) and may_qualify(table, column):
                yield flagged(
                    f"{quoted(text)} under {table.named(column)} was not understood. If it gives the solubility's unit "
                    f"or scale, put that in its header; if not, give "
                    f"ignore_columns={option_value(table.page, table.columns, column)}."
                )


def _lone_section(layout: Layout) -> Iterator[Message]:
    """A row of text names the points below it. If those above have no such name, it may be only a remark."""
    later = (point["section"] for point in layout.points if "section" in point)
    if not {"section", "title"} & set(layout.points[0]) and (label := next(later, None)):
        yield flagged(
            f"{quoted(label.cell)} in {layout.page.place(label.row, label.column)} was taken to name the points below "
            "it, though those above have no such name. If it is a remark, move it to a column headed Remark."
        )


def _footnoted_values(layout: Layout) -> Iterator[Message]:
    """A footnote to some of the solubilities says how they differ from the others."""
    marked: dict[str, list[int]] = {}
    for entry in (point[SOLUBILITY] for point in layout.points if EXCLUDED not in point):
        number = number_in(entry.cell) if isinstance(entry.cell, str) else None
        if number and number.marked and (mark := re.search(rf"{_MARK}$", tidy(str(entry.cell)))):
            marked.setdefault(mark[1], []).append(entry.row)
    for line in _loose_lines(layout) if marked else ():
        text = " ".join(str(cell) for *_, cell in line)
        mark = re.match(rf"{_MARK}(?![a-z])", tidy(text[:2000]))
        rows = marked.get(mark[1], []) if mark else []
        if 0 < len(rows) < len(layout.points) and not _OF_THE_SCATTER.search(text):
            yield flagged(
                f"the footnote {quoted(text)} to {layout.page.rows(rows)} was not understood, and the values were used "
                "as they stand. If it does not matter, delete its mark."
            )


def _why_it_matters(layout: Layout, line: Sequence[tuple[int, int, Cell]], text: str) -> str | None:
    """The rest of a warning about text that gave nothing; None if it is unlikely to change a meaning."""
    cells, first = [cell for *_, cell in line], layout.points[0]
    is_stated = bool(conditions_in(text)[0] or labelled_values(cells, 0))
    if ("T" not in first and _TEMPERATURE.search(text)) or (_labels_a_number(cells) and not is_stated):
        return (
            "If it gives the temperature or the molar mass, label it T (°C) or Mw. If it does not matter, move it to "
            "another sheet."
        )
    if _is_among_solubilities(layout, line, is_stated):
        return "It is among the solubilities."
    if _FOOTNOTE.match(text) and side_said(re.sub(r"(?i)^(\W+|notes?\W*)", "", text)):
        return "If it makes a value a bound, type that as >80 or <1."
    is_pair = _A_PLUS_B.fullmatch(text) and f"{COMPOSITION}0" not in first
    if "P" in first and "solvent0" not in first and not layout.names_co2 and (is_pair or mentions_gas(text)):
        return "The solvent was taken to be CO2. To confirm that, add a row above the table: Solvent, then CO2."
    return None


def loose_text_notes(layout: Layout, groups: Sequence[Group]) -> list[Message]:
    """Notes and warnings on titles, footnotes, labels and side panels from which nothing was taken."""
    checks = (_conditions_taken, _possible_temperatures, _stated_for_all, _lone_section, _footnoted_values)
    page, found, unused = layout.page, [message for check in checks for message in check(layout)], []
    lines = list(_loose_lines(layout))
    entries = (entry for point in layout.points for name, entry in point.items() if name != "title") if lines else ()
    taken = {entry[1:3] for entry in entries} | layout.understood
    names = {name for group in groups for name in (group.name, *group.solvents) if name} if lines else set()
    # A matrix takes its unit from a title.
    names |= {
        column.header.text for table in layout.tables for column in table.of(SOLUBILITY) if column.header.text[1:]
    }
    for line in lines:
        places, cells = [place[:2] for place in line], [place[2] for place in line]
        if taken.intersection(places) or all(map(number_in, cells)):
            continue
        text, place = " ".join(map(str, cells)), page.place(*places[0])
        if reason := _why_it_matters(layout, line, tidy(text[:2000])):
            found.append(flagged(f"{quoted(text)} in {place} was not understood. {reason}"))
        elif any(map(str.isalpha, text)) and not (len(names) < 50 and any(name in text for name in names)):
            unused.append(f"{quoted(text)} ({page.address(*places[0])})")
    more = f" and {len(unused) - _MOST_QUOTED} more" if len(unused) > _MOST_QUOTED else ""
    note = noted(f"Text that was not used: {', '.join(unused[:_MOST_QUOTED])}{more}.")
    return [*found[:_MOST_QUOTED], *([note] if unused else [])]
