"""The sets on a source's pages, each with a label that tells it from the others."""

from collections import Counter
from dataclasses import replace

import numpy as np

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError
from xlsolub.reading.building.assembly import Assembly
from xlsolub.reading.building.grouping import Group, groups
from xlsolub.reading.example import with_example_note
from xlsolub.reading.found import Found, numbered
from xlsolub.reading.language.headers import Header
from xlsolub.reading.language.spelling import key
from xlsolub.reading.layout.context import sheet_conditions
from xlsolub.reading.layout.gathering import NoTableError, read_layout
from xlsolub.reading.layout.rows import upright
from xlsolub.reading.limits import check_points
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.sources.page import Page

_SAME = 1e-12  # relative; what a trip through a workbook may change


def _on_sheet(page: Page, error: InputError) -> InputError:
    sheet = f"Sheet {page.sheet!r}: " if page.sheet else ""
    counting = " (The data's top-left cell counts as A1.)" if not page.placed and "(cell" in str(error) else ""
    return type(error)(f"{sheet}{error}{counting}")


def _label(group: Group, solutes: Counter[str]) -> str:
    """The solute's name, with as much more as tells its sets apart."""
    if solutes[key(group.name)] == 1 and group.name and not group.cosolvent:
        return group.name
    if group.system and not group.name:
        return group.system
    medium = f"CO2 + {group.cosolvent}" if group.cosolvent else " + ".join(group.solvents)
    label = " in ".join(filter(None, (group.name, medium)))
    detail = group.system or group.heading
    return f"{label} ({detail})" if detail else label


def _page_sets(page: Page, overrides: Overrides, Mw: float | None) -> list[Found]:
    if not page.grid:
        raise NoTableError("There are no data: every cell is empty.")
    layout = read_layout(page, overrides)
    parted = groups(layout)
    solutes = Counter(key(group.name) for group in parted)
    pooled: dict[Header, list[str]] = {}
    found = []
    for group in parted:
        outcome: DataSet | InputError
        try:
            with np.errstate(all="ignore"):
                outcome = group.fault or with_example_note(Assembly(layout, group, pooled).build(Mw))
        except InputError as error:
            outcome = error
        if isinstance(outcome, InputError):
            outcome = _on_sheet(page, outcome)
        aliases = (group.name, group.system, group.cosolvent, " + ".join(group.solvents), page.label or "")
        label = _label(group, solutes)
        found.append(Found(label, outcome, tuple(filter(None, aliases)), group.named, group.name or None))
    return found


def _same_points(first: Found, second: Found) -> bool:
    a, b = first.outcome, second.outcome
    if isinstance(a, InputError) or isinstance(b, InputError) or (len(a), a.kind) != (len(b), b.kind):
        return False
    names = [name for name in a.columns if name not in ("u", "rho")]
    same = all(name in b.columns and np.allclose(a.columns[name], b.columns[name], _SAME, 0) for name in names)
    return same and not second.named


def table_sets(pages: list[Page], overrides: Overrides, Mw: float | None) -> list[Found]:
    by_page: list[tuple[Page, list[Found]]] = []
    empty: list[tuple[Page, InputError]] = []
    for page in map(upright, pages):
        try:
            found = _page_sets(page, overrides, Mw)
            # A report that was copied into the workbook repeats its points on a sheet named Data.
            earlier = (one for _, others in by_page for one in others)
            if not ((page.sheet or "").startswith("Data") and any(_same_points(one, found[0]) for one in earlier)):
                by_page.append((page, found))
        except NoTableError as error:
            empty.append((page, error))
        except InputError as error:
            by_page.append((page, [Found("", _on_sheet(page, error), named=False)]))
    if not by_page:
        if not empty:
            raise InputError("The workbook has no sheet of cells.")
        page, reason = max(empty, key=lambda pair: ("headers" in str(pair[1]), bool(pair[0].grid)))
        raise InputError(str(_on_sheet(page, reason)))
    if len(by_page) == 1:
        return numbered(by_page[0][1])
    if all(sheet_conditions(page) and len(found) == 1 for page, found in by_page) and (joined := _joined(by_page)):
        return [joined]
    labels = Counter(key(one.label) for _, found in by_page for one in found)
    return numbered([_by_sheet(one, page, labels[key(one.label)] > 1) for page, found in by_page for one in found])


def _joined(by_page: list[tuple[Page, list[Found]]]) -> Found | None:
    """One set from sheets that are named for their isotherms; None if they are not of one system."""
    parts = [(page, found[0].outcome) for page, found in by_page if isinstance(found[0].outcome, DataSet)]
    systems = {(d.name, d.Mw, d.unit, d.basis, d.solvents, d.cosolvent, *d.columns) for _, d in parts}
    if len(parts) < len(by_page) or len(systems) > 1:
        return None
    first = parts[0][1]
    check_points(sum(len(data) for _, data in parts))
    joined = replace(
        first,
        columns={name: np.concatenate([data.columns[name] for _, data in parts]) for name in first.columns},
        rows=np.concatenate([data.rows for _, data in parts]),
        cells=tuple(f"'{page.sheet}'!{cell}" for page, data in parts for cell in data.cells),
        notes=[
            f"{len(parts)} sheets, named for their conditions, were joined.",
            *(f"Sheet {page.sheet!r}: {note}" for page, data in parts for note in data.notes),
        ],
    )
    return replace(by_page[0][1][0], outcome=joined)


def _by_sheet(one: Found, page: Page, repeated: bool) -> Found:
    if one.label:
        return replace(one, label=f"{one.label} ({page.label})") if repeated else one
    outcome = one.outcome if isinstance(one.outcome, InputError) else replace(one.outcome, name=page.label)
    return replace(one, label=page.label or "", outcome=outcome)
