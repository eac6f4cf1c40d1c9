"""The user's word on which column is which, carried across the halves of a folded table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xlsolub.reading.language.headers import FRACTION, IGNORED, SOLUBILITY, Header
from xlsolub.reading.language.spelling import key
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.overrides import Overrides, as_quantity
from xlsolub.reading.sources.page import Page

_Panel = dict[tuple[str, int], TableColumn]  # by header, and by how often that has come before in the panel


def _panels(columns: Sequence[TableColumn]) -> list[_Panel]:
    """The parts of a table whose headers come round again; none if it is not folded."""
    texts = [key(column.header.text) for column in columns]
    counts = Counter(texts)
    lead = next((text for text in texts if text and counts[text] > 1), None)
    panels: list[_Panel] = []
    seen = Counter[str]()
    for column, text in zip(columns, texts, strict=True):
        if text == lead:
            panels.append({})
            seen.clear()
        if panels and text and counts[text] > 1:
            panels[-1][text, seen[text]] = column
            seen[text] += 1
    return panels if all(len(panel) > 1 for panel in panels) else []


def _drop(column: TableColumn) -> None:
    column.header = Header(column.header.text, IGNORED, tags=frozenset({"dropped"}))
    column.conditions = []


def _with_twins(chosen: dict[int, str], panels: list[_Panel]) -> dict[int, str]:
    """A choice within one half holds for the others. To choose a half's only solubility is to choose that half."""
    result = dict(chosen)
    for panel in panels:
        for place, column in panel.items():
            if (name := chosen.get(column.index)) is None:
                continue
            amounts = [other for other in panel.values() if other.header.role in (SOLUBILITY, FRACTION)]
            if name in ("x", "y") and amounts == [column]:
                passed = (other for other in panels if place in other and other[place].index not in chosen)
                for twin in [twin for other in passed for twin in other.values()]:
                    _drop(twin)
            else:
                result = {other[place].index: name for other in panels if place in other} | result
    return result


def apply_choices(page: Page, overrides: Overrides, columns: list[TableColumn]) -> None:
    """Give the chosen columns their roles, and take those roles from the others."""
    texts = [column.texts for column in columns]
    chosen = _with_twins(overrides.chosen(page, texts), _panels(columns)) if overrides.columns else {}
    for index in overrides.ignored(page, texts):
        _drop(columns[index])
    kept = {index: name for index, name in chosen.items() if "dropped" not in columns[index].header.tags}
    for index, name in kept.items():
        columns[index].header = as_quantity(columns[index].header, name)
    roles = {columns[index].header.role for index in kept}
    for column in columns:
        if column.header.role in roles and column.index not in kept:
            column.header = replace(column.header, role=IGNORED)
