"""Words are understood, or reported. Those that could change what a number means are a warning of every fit."""

import re
from collections.abc import Collection, Iterator, Sequence

from xlsolub.cells import Cell, is_blank
from xlsolub.messages import Message
from xlsolub.notes import FLAG, flagged, noted
from xlsolub.reading.building.grouping import Group, text_of
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.bounds import says_measured, side_said
from xlsolub.reading.language.conditions import conditions_in, labelled_values
from xlsolub.reading.language.headers import IGNORED, SOLUBILITY, UNKNOWN, parse_header
from xlsolub.reading.language.solvent_names import is_solvent
from xlsolub.reading.layout.columns import TableColumn, option_value
from xlsolub.reading.layout.extras import Extra, text_in
from xlsolub.reading.layout.points import EXCLUDED, Layout, Point
from xlsolub.reading.layout.rows import filled
from xlsolub.reading.layout.table import Table
from xlsolub.units.numbers import is_not_given, number_in
from xlsolub.units.spelling import is_identifier, key, quoted

_MOST_QUOTED, _SHORT_SERIES = 8, 2
_NAMING = ("name", "system", "solvent0", "cosolvent")


def may_qualify(table: Table, column: TableColumn) -> bool:
    """Whether a column's words may say something of a point's value, as a date's or a supplier's do not."""
    header = column.header
    if header.role not in (UNKNOWN, IGNORED, "remark", "status") or "dropped" in header.tags:
        return False
    if {"record", "alias", "calculated"} & header.tags and not vocabulary.VERDICT.search(key(header.text)):
        return False
    return bool(table.texts(column)) and not vocabulary.DESCRIPTIVE.search(key(header.text).replace("_", " "))


def _is_understood(text: str) -> bool:
    if not text or FLAG in text or side_said(text) or says_measured(text) or is_identifier(text):
        return True
    number = number_in(text)
    known = (vocabulary.RECORD_VALUE, vocabulary.SOLVENT_CLASS, vocabulary.OF_AN_EXAMPLE)
    return bool((number and " " not in number.suffix) or any(words.fullmatch(key(text)) for words in known))


def _is_alias(column: TableColumn, points: Sequence[Point], labels: Sequence[str]) -> bool:
    """Whether labels map one to one onto the names of the solutes or the solvents."""
    if column.header.role in ("remark", "status") or not all(labels):
        return False
    repeats = 2 * len(set(labels)) <= len(labels)
    for slot in _NAMING if repeats or any(map(is_solvent, labels)) else ():
        names = [text_of(point.get(slot)) for point in points]
        if len(set(zip(names, labels, strict=True))) == len(set(names)) == len(set(labels)):
            return True
    return False


def _not_understood(table: Table, column: TableColumn, points: Sequence[Point]) -> Message | None:
    rows = [point[SOLUBILITY].row for point in points]
    labels = [text_in(table.page.grid[row][column.index]) for row in rows]
    distinct = set(labels)
    unknown = {text for text in distinct if not _is_understood(text)}
    # Words in the first row alone, or the same in every row, hold for all the points.
    if len(distinct) < 2 or not unknown or (column.header.role == UNKNOWN and not any(labels[1:]) and column.texts):
        return None
    if _is_alias(column, points, labels):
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
        columns = [c for c in columns if not all(vocabulary.FORM.fullmatch(key(word)) for word in table.texts(c))]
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


def _labels_a_number(cells: Sequence[Cell]) -> bool:
    label = str(cells[0]).strip(" :=")
    is_known = parse_header(label).role not in (UNKNOWN, "T", "P") or vocabulary.DESCRIPTIVE.search(key(label))
    is_pair = 1 < len(cells) <= 3 and sum(number_in(cell) is not None for cell in cells) == 1
    return is_pair and not (is_known or number_in(cells[0]) or vocabulary.SUMMARY.fullmatch(key(label)))


def _among_solubilities(layout: Layout, row: int, column: int) -> bool:
    return any(
        table.all_rows[0] - 1 <= row <= table.all_rows[-1] + 1 and column == own.index
        for table in layout.tables
        for own in table.of(SOLUBILITY)
        if table.all_rows
    )


def loose_text_notes(layout: Layout, groups: Sequence[Group]) -> list[Message]:
    """Notes and warnings on titles, footnotes, labels and side panels from which nothing was taken."""
    page, found, unused = layout.page, [], []
    lines = list(_loose_lines(layout))
    entries = (entry for point in layout.points for name, entry in point.items() if name != "title") if lines else ()
    taken = {entry[1:3] for entry in entries} | layout.understood
    names = {name for group in groups for name in (group.name, *group.solvents) if name} if lines else set()
    for line in lines:
        places, cells = [place[:2] for place in line], [place[2] for place in line]
        if taken.intersection(places) or all(map(number_in, cells)):
            continue
        text, place = " ".join(map(str, cells)), page.place(*places[0])
        texts = [at for *at, cell in line if not (is_blank(cell) or is_not_given(cell) or number_in(cell))]
        stated = [header.role for header, _ in conditions_in(text)[0]]
        stated += [entry.header.role for entry in labelled_values(cells, 0) or ()]
        if _labels_a_number(cells) and not stated:
            found.append(
                flagged(
                    f"{quoted(text)} in {place} was not understood. If it gives the temperature or the molar mass, "
                    "label it T (°C) or Mw. If it does not matter, move it to another sheet."
                )
            )
        elif len(line) > 1 and any(_among_solubilities(layout, *at) for at in texts[1:]) and not stated:
            if not re.match(r"(?i)notes?\b|remarks?\b|source\b|[*†]", text):
                found.append(flagged(f"{quoted(text)} in {place} is among the solubilities, and was not understood."))
        elif any(map(str.isalpha, text)) and not (len(names) < 50 and any(name in text for name in names)):
            unused.append(f"{quoted(text)} ({page.address(*places[0])})")
    more = f" and {len(unused) - _MOST_QUOTED} more" if len(unused) > _MOST_QUOTED else ""
    note = noted(f"Text that was not used: {', '.join(unused[:_MOST_QUOTED])}{more}.")
    return [*found[:_MOST_QUOTED], *([note] if unused else [])]
