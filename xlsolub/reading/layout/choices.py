"""The user's word on which column is which, carried across the halves of a folded table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xlsolub.reading.language.headers import COMPOSITION, FRACTION, IGNORED, SOLUBILITY, UNKNOWN, Header
from xlsolub.reading.layout.columns import TableColumn
from xlsolub.reading.overrides import Overrides, as_quantity
from xlsolub.reading.sources.page import Page
from xlsolub.units.spelling import key

Panel = dict[tuple[str, int], TableColumn]  # by header, and by how often that has come before in the panel


def panels_of(columns: Sequence[TableColumn]) -> list[Panel]:
    """The parts of a table whose headers come round again; none if it is not folded."""
    counts = Counter(key(column.header.text) for column in columns)
    repeated = [column for column in columns if column.header.text and counts[key(column.header.text)] > 1]
    texts = [key(column.header.text) for column in repeated]
    leads = [index for index, text in enumerate(texts) if text == texts[0]]
    period = next((step for step in leads[1:] if len(texts) % step == 0 and texts[step:] == texts[:-step]), None)
    starts = set(range(0, len(texts), period) if period else leads)
    panels: list[Panel] = []
    seen = Counter[str]()
    for index, (column, text) in enumerate(zip(repeated, texts, strict=True)):
        if index in starts:
            panels.append({})
            seen.clear()
        panels[-1][text, seen[text]] = column
        seen[text] += 1
    return panels if all(len(panel) > 1 for panel in panels) else []


def _drop(column: TableColumn) -> None:
    column.header = Header(column.header.text, IGNORED, tags=frozenset({"dropped"}))
    column.conditions = []


def _stands_alone(page: Page, column: TableColumn, panel: Panel, panels: list[Panel]) -> bool:
    """Whether a solubility is its panel's only one, in a panel that does not go on from the others."""

    def states(one: Panel) -> list[list[object]]:
        indices = [other.index for other in one.values() if other.header.role in ("T", "P", COMPOSITION)]
        return [[cells[index] for cells in page.grid] for index in indices]

    if [other for other in panel.values() if other.header.role in (SOLUBILITY, FRACTION)] != [column]:
        return False
    is_unknown = any(other.header.role == UNKNOWN for other in panel.values()) and not states(panel)
    others = (other for other in panels if other is not panel)
    return bool(column.label or column.conditions) or (not is_unknown and states(panel) in map(states, others))


def _with_twins(page: Page, chosen: dict[int, str], panels: list[Panel]) -> dict[int, str]:
    """A choice within one half holds for the others, unless it is a choice of that half."""
    result = dict(chosen)
    for panel in panels:
        for place, column in panel.items():
            if (name := chosen.get(column.index)) is None:
                continue
            if name in ("x", "y") and _stands_alone(page, column, panel, panels):
                unused = (other for other in panels if place in other and other[place].index not in chosen)
                for twin in [twin for other in unused for twin in other.values()]:
                    _drop(twin)
            else:
                result = {other[place].index: name for other in panels if place in other} | result
    return result


def apply_choices(page: Page, overrides: Overrides, columns: list[TableColumn]) -> None:
    """Give the chosen columns their roles, and take those roles from the others."""
    texts = [column.texts for column in columns]
    chosen = _with_twins(page, overrides.chosen(page, texts), panels_of(columns)) if overrides.columns else {}
    for index in overrides.ignored(page, texts):
        _drop(columns[index])
    kept = {index: name for index, name in chosen.items() if "dropped" not in columns[index].header.tags}
    for index, name in kept.items():
        columns[index].header = as_quantity(columns[index].header, name)
    roles = {columns[index].header.role for index in kept}
    for column in columns:
        if column.header.role in roles and column.index not in kept:
            column.header = replace(column.header, role=IGNORED)
