"""The template workbooks: one to start from for each medium, and one that mirrors each paper's tables."""

from importlib import import_module
from pathlib import Path

from xlsolub.errors import InputError, suggestion
from xlsolub.files import replacing

TEMPLATES = {
    "start_here": "Start here: solids in CO2",
    "start_liquids": "Start here: liquid solvents",
    "belghait": "Belghait: 22 density models",
    "khansary": "Khansary: Peng-Robinson and virial equations",
    "jouyban": "Jouyban: mixed liquid solvents",
    "mahesh": "Mahesh: chlorophenols by Redlich-Kwong",
    "orouj": "Orouj: a photochromic dye",
}


def write_template(id: str, path: Path) -> None:
    """Write one template, with the value of every formula stored. A file at `path` is replaced."""
    from xlsolub.reports.templates.parts import seal
    from xlsolub.reports.workbook.book import new_book
    from xlsolub.reports.workbook.style import TEMPLATE

    if id not in TEMPLATES:
        raise InputError(f"There is no template {id!r}.{suggestion(id, TEMPLATES)} They are {', '.join(TEMPLATES)}.")
    with replacing(Path(path)) as scratch:
        with new_book(scratch, TEMPLATES[id], layout=TEMPLATE) as book:
            folder = "starter" if id.startswith("start_") else "papers"
            import_module(f"{__name__}.{folder}.{id}").build(book)
            seal.reserve(book)
        seal.apply(scratch)
