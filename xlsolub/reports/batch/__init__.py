"""The workbook of a batch."""

from collections.abc import Sequence
from pathlib import Path

from xlsolub.options import Options
from xlsolub.presentation.comparison import BatchSystem
from xlsolub.reports.batch import tables
from xlsolub.reports.batch.figures import write_figures
from xlsolub.reports.correlation import CorrelationReport
from xlsolub.reports.correlation_sheets import CorrelationSheets
from xlsolub.reports.workbook.book import new_book


def write_batch(
    path: Path, systems: Sequence[BatchSystem], options: Options, correlation: CorrelationReport | None = None
) -> None:
    """At least one of the systems must have been fitted."""
    families = tables.by_family(systems)
    suffixes = {family: f" {family}" if index else "" for index, family in enumerate(families)}
    with new_book(path, "Solubility models compared") as book:
        tables.write_summary(book, systems, options)
        for family, members in families.items():
            tables.write_aards(book, f"AARD{suffixes[family]}", members)
        tables.write_constants(book, systems)
        tables.write_systems(book, systems)
        tables.write_models(book, systems)
        for family, members in families.items():
            tables.write_isotherms(book, f"Isotherms{suffixes[family]}", members)
        charts = write_figures(book, families)
        if correlation:
            CorrelationSheets(correlation).write(book, charts)
