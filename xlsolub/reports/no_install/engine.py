"""Calculates the formulas that were written with no value, since Protected View shows only stored ones."""

from xlsolub.reports.workbook.book import Book
from xlsolub.reports.workbook.formulas import Formula

_STORED_DIGITS = 12  # the last few differ between machines


def calculate(book: Book) -> None:
    """With no engine installed they stay uncalculated, and the program that opens the workbook calculates them."""
    try:
        import formualizer
    except ImportError:
        return
    engine = formualizer.Workbook()
    engine.set_changelog_enabled(False)
    for sheet in book.sheets:
        engine.add_sheet(sheet.name)
        for (row, column), constant in sheet.values.items():
            if constant is not None:
                engine.set_value(sheet.name, row + 1, column + 1, constant)
    formulas = [(sheet, *place, *cell) for sheet in book.sheets for place, cell in sheet.uncalculated.items()]
    for sheet, row, column, text, _ in formulas:
        engine.set_formula(sheet.name, row + 1, column + 1, f"={text}")
    engine.evaluate_all()
    for sheet, row, column, text, style in formulas:
        value = engine.get_value(sheet.name, row + 1, column + 1)
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(f"{sheet.link(row, column)} gives {value!r}: {text}")
        stored = value if isinstance(value, str) else float(f"{value:.{_STORED_DIGITS}g}")
        sheet.put(row, column, Formula(text, stored), style)
