"""Sets imported from ThermoML, as a workbook that `fit` and `batch` read."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError
from xlsolub.reading.found import ReadResult
from xlsolub.reading.sources.spreadsheets import TABLE_NAME
from xlsolub.reports.workbook.book import Book, new_book
from xlsolub.reports.workbook.sheet import Value

# Each header's width and style.
_OF_SET = {"Set": (6, "integer"), "Solute": (42, "left"), "Mw (g/mol)": (10, "2dp")}
_OF_COSOLVENT = {"Cosolvent": (16, "left"), "Cosolvent (mole fraction)": (15, "general")}
_OF_POINT = {
    "T (K)": (9, "general"),
    "P (bar)": (9, "general"),
    "y (mole fraction)": (16, "sci"),
    "u(y)": (12, "sci"),
    "Remark": (50, "wrap"),
    "Citation": (80, "wrap"),
}


def other_names(one: ReadResult) -> list[str]:
    """A few synonyms of a ThermoML set's solute."""
    names = dict.fromkeys(alias.partition(" in CO2 + ")[0] for alias in one.aliases)
    return list(names)[1:5]


def _point_rows(number: int, data: DataSet) -> Iterator[list[Value]]:
    columns = {"u": np.full(len(data), np.nan), **data.columns}
    for index in range(len(data)):
        cosolvent: list[Value] = [data.cosolvent, float(columns["x_cosolvent"][index])] if data.cosolvent else []
        measured = [float(columns[name][index]) for name in ("T", "P", "y", "u")]
        # A flag stands on every row, so that it stays with any rows that are copied elsewhere.
        texts = [" ".join(data.source_errors), None if index else data.citation]
        yield [number, data.name, data.Mw, *cosolvent, *measured, *texts]


def _write_points(book: Book, name: str, range_name: str, sets: list[tuple[int, DataSet]]) -> None:
    columns = _OF_SET | (_OF_COSOLVENT if sets[0][1].cosolvent else {}) | _OF_POINT
    sheet = book.sheet(name, [width for width, _ in columns.values()], landscape=True)
    rows = (row for number, data in sets for row in _point_rows(number, data))
    first = sheet.table(list(columns), rows, [style for _, style in columns.values()], freeze=True)
    book.workbook.define_name(range_name, f"={sheet.link(first - 1, 0, sheet.row - 1, len(columns) - 1)}")


def _write_index(book: Book, found: Sequence[ReadResult]) -> None:
    sheet = book.sheet("Sets", [6, 38, 30, 10, 8, 50, 60], landscape=True)
    sheet.title(
        "Solubilities imported from ThermoML",
        "The points are on the next sheets. Fit one set with 'xlsolub fit BOOK --name NUMBER', or all with "
        "'xlsolub batch BOOK'. The measurements are those of the cited authors.",
    )
    rows: list[list[Value]] = []
    for number, one in enumerate(found, start=1):
        data, names = one.outcome, "; ".join(other_names(one))
        if isinstance(data, InputError):
            rows.append([number, one.label, names, None, None, f"Not imported. {data}", None])
        else:
            rows.append([number, one.label, names, data.Mw, len(data), " ".join(data.notes), data.citation])
    headers = ["Set", "System", "Other names", "Mw (g/mol)", "Points", "Notes", "Citation"]
    first = sheet.table(headers, rows, ["integer", "wrap", "wrap", "2dp", "integer", "wrap", "wrap"], freeze=True)
    for row, (one, values) in enumerate(zip(found, rows, strict=True), start=first):
        if isinstance(one.outcome, InputError) or one.outcome.source_warnings:
            sheet.put(row, 5, values[5], "row indent wrap warning")


def write_imported(path: Path, found: Sequence[ReadResult]) -> None:
    sets = [(number, one.outcome) for number, one in enumerate(found, start=1) if isinstance(one.outcome, DataSet)]
    with new_book(path, "Solubilities imported from ThermoML") as book:
        _write_index(book, found)
        if pure := [(number, data) for number, data in sets if not data.cosolvent]:
            _write_points(book, "CO2", TABLE_NAME, pure)
        if mixed := [(number, data) for number, data in sets if data.cosolvent]:
            _write_points(book, "With cosolvent", f"{TABLE_NAME}_cosolvent", mixed)
