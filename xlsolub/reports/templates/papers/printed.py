"""The tables that the papers print, as they are stored with the package."""

import csv
from importlib.resources import files
from typing import Any

from xlsolub.reports.workbook.sheet import Value
from xlsolub.reports.workbook.table import Styled


def misprint(printed: Value, corrected: Value) -> Styled:
    """A printed value, marked if it has a correction."""
    return Styled(printed, "" if corrected is None else "warning")


def printed_table(name: str) -> list[dict[str, Any]]:
    """A paper's table, with numbers as floats and None for what is not there."""

    def cell(text: str) -> str | float | None:
        try:
            return float(text)
        except ValueError:
            return text or None

    lines = (files("xlsolub.reports.templates") / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [{key: cell(text) for key, text in row.items()} for row in csv.DictReader(lines)]
