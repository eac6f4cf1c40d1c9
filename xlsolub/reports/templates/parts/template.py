"""What every template has: its list of sheets, a first sheet that explains it, and a last one of workings."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import Self

from xlsolub.models.catalogue import MODELS
from xlsolub.reports.templates.parts.inputs import CheckedSheet, write_checks
from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import BLANK, Expr, is_number, or_else, solub, when
from xlsolub.reports.workbook.labelled_chart import CHART_COLUMNS
from xlsolub.reports.workbook.steps import StepSheet
from xlsolub.reports.workbook.table import Column, SheetTable

_LOADED = "Loaded: the xlsolub add-in answered when this workbook was last calculated."
_NOT_LOADED = "Not loaded: the xlsolub add-in did not answer, so the calculated cells are empty."
_ADVICE = {
    "In Protected View": "You see stored numbers, and nothing is calculated. Click Enable Editing, then look at the "
    "line above. In LibreOffice, press Ctrl+Shift+F9.",
    "If it is not loaded": "Run xlsolub's installer and restart Excel. Then press Ctrl+Alt+Shift+F9, or Repair links "
    "on the Solubility tab. If that does not help, the command xlsolub doctor says what is wrong.",
    "With no add-in": "Paste your points, save, and run: xlsolub fit THIS_FILE.xlsx --out report.xlsx\n"
    "For points on a sheet other than Data, add --sheet and its name.",
}
_COLOURS = {
    "Yellow": ("input", "Yours to change or paste over."),
    "Green": ("live", "Calculated by live formulas. A paper's own columns are white, under a blue header."),
    "Orange": ("warning", "A warning, or a paper's misprint that is shown as printed."),
}


def importing(citation: str, solute: str) -> str:
    """Where measured points are published, and how to bring them in."""
    return (
        f"Measured points: {citation}. Get that article's XML file from NIST's ThermoML Archive, run "
        f"xlsolub import FILE.xml --solute {solute} --out points.xlsx, and copy one set's T, P and y with their header."
    )


DYE_POINTS = importing("Coimbra et al., Fluid Phase Equilib. 238 (2005) 120, doi:10.1016/j.fluid.2005.09.024", "spiro")


class Template:
    def __init__(self, book: Book, title: str, about: Sequence[str], contents: dict[str, str]) -> None:
        """`contents` gives each sheet's name and purpose, in order."""
        self.book = book
        front = book.sheet("Read me", [22, 130])
        front.print_on_one_page()
        self._sheets = {name: CheckedSheet(book, name) for name in contents}
        self.checks_sheet = "Checks" if "Checks" in contents else "Summary"
        self.working = StepSheet(
            book, "Working", [46, 16, 16, 16, 16], "Working", "Steps that the other sheets use. Leave it as it is."
        )
        self._first_fault = self.working.row
        for name, sheet in self._sheets.items():
            sheet.fault = self.working.step(f"Why {name} has no results", BLANK)
        self.last_steps: list[Callable[[], None]] = []  # what can be written only when all the sheets are
        front.title(title)
        for paragraph in about:
            front.paragraph(paragraph)
        front.heading("Is the add-in loaded?")
        front.status(when(is_number(solub("CO2_DENSITY", 313.15, 200)), _LOADED, _NOT_LOADED), {"Loaded": "answer"}, 1)
        for label, advice in _ADVICE.items():
            front.put(front.row, 0, label, "label")
            front.paragraph(advice, first=1)
        front.heading("Sheets")
        for name, purpose in contents.items():
            front.worksheet.write_url(front.row, 0, f"internal:'{name}'!A1", book.format("link"), name)
            front.paragraph(purpose, first=1)
        front.paragraph("The steps behind them are on the hidden sheet Working.", "note")
        front.heading("Colours")
        for colour, (style, meaning) in _COLOURS.items():
            front.put(front.row, 0, colour, style)
            front.paragraph(meaning, first=1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, fault: type[BaseException] | None, *_: object) -> None:
        if fault is None:
            for step in chain(self.last_steps, *(sheet.last_steps for sheet in self._sheets.values())):
                step()
            write_checks(self.working, list(self._sheets.values()), self._first_fault)
            for sheet in self.book.sheets:
                sheet.worksheet.set_landscape()

    @cached_property
    def _model_names(self) -> Expr:
        return self.working.pairs("The models' names", {model.id: model.name for model in MODELS.values()})

    def model_name(self, id: Expr) -> Expr:
        """What has no name, such as a user's own equation, is shown as it is."""
        return or_else(self._model_names.beside(id), id)

    def sheet(self, name: str, widths: Sequence[float], title: str, *notes: str) -> CheckedSheet:
        sheet = self._sheets[name]
        sheet.set_widths(widths)
        if tuple(widths[-2:]) == CHART_COLUMNS:
            sheet.text_columns = len(widths) - 2
        sheet.title(title)
        for note in notes:
            sheet.paragraph(note, "note")
        return sheet

    def table_sheet(self, name: str, columns: Sequence[Column], title: str, *notes: str) -> CheckedSheet:
        return self.sheet(name, [column.width for column in columns], title, *notes)

    def table(self, name: str, columns: Sequence[Column], title: str, *notes: str, freeze: int = 0) -> SheetTable:
        """A sheet that is one table under its title and notes."""
        return self.table_sheet(name, columns, title, *notes).start_table(columns, freeze=freeze)
