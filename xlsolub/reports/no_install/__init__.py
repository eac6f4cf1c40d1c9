"""no_install.xlsx: fitting and predicting in plain formulas, for those who cannot run the add-in."""

from pathlib import Path

from xlsolub.files import replacing

NAME, TITLE = "no_install", "Fit and predict with nothing installed"


def write_no_install(path: Path) -> None:
    """Write the workbook, with the value of every formula stored. A file at `path` is replaced."""
    from xlsolub.reports.no_install.assembly import build
    from xlsolub.reports.templates.parts import seal
    from xlsolub.reports.workbook.book import new_book
    from xlsolub.reports.workbook.style import TEMPLATE

    with replacing(Path(path)) as scratch:
        with new_book(scratch, TITLE, layout=TEMPLATE) as book:
            build(book)
            seal.reserve(book)
        seal.apply(scratch)
