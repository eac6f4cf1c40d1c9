"""The former names, for Start here."""

from typing import Any

from xlsolub.reports.workbook.sheet import Sheet
from xlsolub.reports.workbook.sheet import Value as Content
from xlsolub.reports.workbook.steps import StepSheet as Working
from xlsolub.reports.workbook.table import Column, Styled
from xlsolub.reports.workbook.table import SheetTable as Table

__all__ = ["Column", "Content", "LiveSheet", "Styled", "Table", "Working"]


class LiveSheet(Sheet):
    field: Any = Sheet.line
    table: Any = Sheet.start_table

    @property
    def page(self) -> Sheet:
        return self
