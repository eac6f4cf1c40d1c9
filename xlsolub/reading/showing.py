"""A source's reading as a table, for SOLUB_COLUMNS and xlsolub read. A refusal shows as much as was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import DataSet, TableReading
from xlsolub.errors import InputError, counted
from xlsolub.messages import Severity
from xlsolub.options import split_reading_options
from xlsolub.reading.found import ReadResult, RefusalError, chosen, listing, why_unread
from xlsolub.reading.reader import Source, find_sets
from xlsolub.units.spelling import quoted

HEADINGS = ("Column", "Header", "Role", "Unit", "First value", "Note")
OPTIONS = "Options"  # the label of the row that holds them
_MOST_NOTES, _MOST_LINES = 30, 10


@dataclass(frozen=True)
class ShownReading:
    columns: list[Sequence[Cell]]  # under HEADINGS
    lines: list[tuple[str, str]]  # each a label and a text
    is_refused: bool


def column_rows(readings: Sequence[TableReading]) -> list[Sequence[Cell]]:
    several = len(readings) > 1
    return [
        one._replace(place=f"{reading.sheet}!{one.place}") if several else one
        for reading in readings
        for one in reading.columns
    ]


def reading_lines(data: DataSet) -> list[str]:
    """A line for each column of a data set's table, for a report. The notes name those that were not used."""
    lines = []
    for one in data.reading.columns if data.reading else ():
        if "not used" not in one.role:
            first = f"{one.first:.6g}" if isinstance(one.first, float) else quoted(one.first or "")
            role = ", ".join(filter(None, (one.role, one.unit)))
            lines.append(
                f"{one.place}, {quoted(one.header)}: {role}. First value {first}{f' ({one.note})' * bool(one.note)}."
            )
    return lines[:_MOST_LINES] + [f"And {len(lines) - _MOST_LINES} more columns."] * bool(lines[_MOST_LINES:])


def _same(first: ReadResult, second: ReadResult) -> bool:
    a, b = first.outcome, second.outcome
    if isinstance(a, InputError) or isinstance(b, InputError):
        return isinstance(a, InputError) and isinstance(b, InputError)
    facts = ((one.name, one.unit, one.Mw, one.solvents, one.cosolvent, one.basis, one.form, len(one)) for one in (a, b))
    return (
        len(set(facts)) == 1
        and list(a.columns) == list(b.columns)
        and all(np.allclose(a.columns[name], b.columns[name], 1e-12, 0, equal_nan=True) for name in a.columns)
        and set(b.source_errors) <= set(a.source_errors)
    )


def _options(source: Source, found: Sequence[ReadResult], readings: Sequence[TableReading], **keywords: Any) -> str:
    """The options that state the reading. They are tried, as a layout may hold more than options can say."""
    shared = [pair for own in readings[:1] for pair in own.options if all(pair in other.options for other in readings)]
    for endings in (("column", "unit", "columns"), ("column", "unit"), ("column",), ("unit",)):
        pairs = {name: value for name, value in shared if name.endswith(endings)}
        try:
            again = find_sets(source, **keywords, **split_reading_options(pairs)[0]) if found and pairs else found
        except InputError:
            continue
        if len(again) == len(found) and all(map(_same, found, again)):
            return "; ".join(f"{name}={value}" for name, value in pairs.items())
    return ""


def _said(found: Sequence[ReadResult]) -> list[tuple[str, str]]:
    sets = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    failed = [one for one in found if isinstance(one.outcome, InputError)]
    lines = (
        [("Excluded" if sets else "Refused", why_unread(failed) if found[1:] else str(failed[0].outcome))]
        if failed
        else []
    )
    if sets:
        labels = [one.label for one in found if isinstance(one.outcome, DataSet) and one.label]
        named = f": {listing(labels)}" if labels else ""
        lines.insert(0, ("Read", f"{counted(sum(map(len, sets)), 'point')} in {counted(len(sets), 'set')}{named}."))
    messages = dict.fromkeys(message for data in sets for message in data.messages)
    ordered = sorted(messages, key=lambda message: -message.severity)
    lines += [
        ("Warning" if one.severity >= Severity.WARNING else "Note", one.render()) for one in ordered[:_MOST_NOTES]
    ]
    return lines + ([("Note", f"There are {len(ordered) - _MOST_NOTES} more.")] if ordered[_MOST_NOTES:] else [])


def show_reading(
    source: Source, options: Mapping[str, object], sheet: str | None = None, Mw: float | None = None
) -> ShownReading:
    """`options` may hold any of a fit's; only the reader's count."""
    given = split_reading_options(options)[0]
    name, found, refusal = given.pop("name", None), [], []
    try:
        found = find_sets(source, sheet, Mw, **given)
        readings = list({id(one.reading): one.reading for one in found if one.reading}.values())
    except RefusalError as error:
        readings, refusal = [error.reading], [("Refused", error.cause)]
    stated = _options(source, found, readings, sheet=sheet, Mw=Mw, origin=given.get("origin"))
    stated = "; ".join(filter(None, (stated, name and f"name={name}")))
    said = refusal or _said(found if name is None else chosen(found, name))
    return ShownReading(column_rows(readings), [(OPTIONS, stated or "none"), *said], said[0][0] == "Refused")
