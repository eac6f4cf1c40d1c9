"""The sets on a source's pages, each with a label that tells it from the others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolub.dataset import DataSet
from xlsolub.errors import InputError
from xlsolub.notes import located, noted
from xlsolub.reading.building.assembly import assemble
from xlsolub.reading.building.column_roles import table_reading
from xlsolub.reading.building.grouping import Group, groups, share_pure_co2
from xlsolub.reading.building.solubility import dilute_headers
from xlsolub.reading.building.split_sets import split_by_label
from xlsolub.reading.building.unread_words import column_warnings, loose_text_notes
from xlsolub.reading.example import with_example_note
from xlsolub.reading.found import ReadResult, RefusalError, numbered
from xlsolub.reading.language.headers import SOLUBILITY
from xlsolub.reading.layout.columns import option_value
from xlsolub.reading.layout.context import sheet_conditions
from xlsolub.reading.layout.extract_points import NoSolubilityError, NoTableError, read_layout
from xlsolub.reading.layout.extras import Extra
from xlsolub.reading.layout.points import EXCLUDED, Layout
from xlsolub.reading.layout.rows import upright
from xlsolub.reading.layout.side_panels import without_panels
from xlsolub.reading.layout.unused_cells import unused_notes
from xlsolub.reading.limits import check_points
from xlsolub.reading.overrides import Overrides
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import lone_number
from xlsolub.units.spelling import key, name_key

_SAME = 1e-12  # relative; what a trip through a workbook may change


def _on_sheet(page: Page, error: InputError) -> InputError:
    sheet = f"Sheet {page.sheet!r}: " if page.sheet else ""
    counting = "" if page.placed else " (The data's top-left cell counts as A1.)"
    placed = type(error)(f"{sheet}{error}{counting}")
    vars(placed).update(vars(error) | vars(placed))
    return placed


def _label(group: Group, solutes: Counter[str]) -> str:
    """The solute's name, with as much more as tells its sets apart."""
    name = group.full_name
    if solutes[name_key(name)] == 1 and name and not group.cosolvent:
        return name
    if group.system and not name:
        return group.system
    medium = f"CO2 + {group.cosolvent}" if group.cosolvent else " + ".join(group.solvents)
    label = " in ".join(filter(None, (name, medium)))
    detail = group.system or group.heading
    return f"{label} ({detail})" if detail else label


def _split_by(page: Page, splitting: Sequence[Extra]) -> str:
    if not splitting:
        return ""
    names = ", ".join(dict.fromkeys(extra.table.named(extra.column) for extra in splitting))
    letters = ", ".join(dict.fromkeys(option_value(page, extra.table.columns, extra.column) for extra in splitting))
    if all(extra.is_solid_form for extra in splitting):
        return f"The sets were told apart by {names}; if it gives no solid forms, give ignore_columns={letters}."
    return f"The sets were told apart by {names}; to pool them, give ignore_columns={letters}."


def _page_sets(layout: Layout, overrides: Overrides, Mw: float | None) -> list[ReadResult]:
    page = layout.page
    if not page.grid:
        raise NoTableError("There are no data: every cell is empty.")
    read_layout(layout, overrides)
    split, splitting = split_by_label(groups(layout))
    order = {id(point): number for number, point in enumerate(layout.points)}
    split.sort(key=lambda group: order[id(group.points[0])])
    split, split_by = share_pure_co2(split), _split_by(page, splitting)
    forms = {
        extra for group in split for extra in group.points[0].extras.values() if extra.is_solid_form and group.form
    }
    layout.notes += [
        *unused_notes(layout, (extra.column.index for extra in (*splitting, *forms))),
        *([noted(split_by)] if split_by else []),
        *loose_text_notes(layout, split),
    ]
    unread = column_warnings(layout, split, splitting)
    layout.dilute = dilute_headers((p[SOLUBILITY] for p in group.points if EXCLUDED not in p) for group in split)
    solutes = Counter(name_key(group.full_name) for group in split)
    found = []
    for number, group in enumerate(split):
        outcome: DataSet | InputError
        try:
            with np.errstate(all="ignore"):
                outcome = group.fault or with_example_note(assemble(layout, group, Mw))
        except InputError as error:
            outcome = error
        if isinstance(outcome, InputError):
            outcome = _on_sheet(page, outcome)
        else:
            outcome = outcome.with_messages(*unread.get(number, ()))
        names = (group.name, *group.marks, group.system, group.cosolvent, " + ".join(group.solvents), page.label)
        aliases, named = tuple(filter(None, names)), group.named or bool(group.marks)
        label = _label(group, solutes)
        found.append(ReadResult(label, outcome, aliases, named, group.full_name or None, split_by, group.form))
    sets = [one.outcome for one in found if isinstance(one.outcome, DataSet)]
    reading = table_reading(layout, overrides, sets, splitting)
    for data in sets:
        vars(data)["reading"] = reading  # in place, as a copy would check every point again
    return [replace(one, reading=reading) for one in found]


def _same_points(first: ReadResult, second: ReadResult) -> bool:
    a, b = first.outcome, second.outcome
    if isinstance(a, InputError) or isinstance(b, InputError) or (len(a), a.kind) != (len(b), b.kind):
        return False
    names = [name for name in a.columns if name not in ("u", "rho")]
    same = all(name in b.columns and np.allclose(a.columns[name], b.columns[name], _SAME, 0) for name in names)
    return same and not second.named


def _holds_numbers(page: Page) -> bool:
    return any(lone_number(cell) is not None for cells in page.grid for cell in cells)


def table_sets(pages: list[Page], overrides: Overrides, Mw: float | None) -> list[ReadResult]:
    by_page: list[tuple[Page, list[ReadResult]]] = []
    empty: list[tuple[Layout, InputError]] = []
    for page in map(without_panels, map(upright, pages)):
        layout = Layout(page)
        try:
            found = _page_sets(layout, overrides, Mw)
            # A report that was copied into the workbook repeats its points on a sheet named Data.
            earlier = (one for _, others in by_page for one in others)
            if not ((page.sheet or "").startswith("Data") and any(_same_points(one, found[0]) for one in earlier)):
                by_page.append((page, found))
        except NoTableError as error:
            empty.append((layout, error))
        except InputError as error:
            refused = ReadResult("", _on_sheet(page, error), named=False, reading=table_reading(layout, overrides))
            by_page.append((page, [refused]))
    overrides.refuse_missed()
    unread = [repr(one.page.sheet) for one, _ in empty if one.page.sheet and _holds_numbers(one.page)]
    if unread:
        note = noted(f"Sheets with no table of solubilities were not used: {', '.join(unread)}.")
        by_page = [(page, [one.with_messages(note) for one in found]) for page, found in by_page]
    if not by_page:
        if not empty:
            raise InputError("The workbook has no sheet of cells.")
        layout, reason = max(empty, key=lambda pair: (isinstance(pair[1], NoSolubilityError), bool(pair[0].page.grid)))
        raise RefusalError(str(_on_sheet(layout.page, reason)), table_reading(layout, overrides))
    if len(by_page) == 1:
        return numbered(by_page[0][1])
    if all(sheet_conditions(page) and len(found) == 1 for page, found in by_page) and (joined := _joined(by_page)):
        return [joined]
    labels = Counter(key(one.label) for _, found in by_page for one in found)
    return numbered([_by_sheet(one, page, labels[key(one.label)] > 1) for page, found in by_page for one in found])


def _stacked(parts: Sequence[tuple[Page, DataSet]]) -> DataSet:
    sets = [data for _, data in parts]
    sources = tuple(label for data in sets for label in data.sources or [""] * len(data))
    names = [name for name in sets[0].columns if all(name in data.columns for data in sets)]
    return replace(
        sets[0],
        columns={name: np.concatenate([data.columns[name] for data in sets]) for name in names},
        rows=np.concatenate([data.rows for data in sets]),
        cells=tuple(f"'{page.sheet}'!{cell}" for page, data in parts for cell in data.cells),
        sources=sources if any(sources) else (),
    )


def _joined(by_page: list[tuple[Page, list[ReadResult]]]) -> ReadResult | None:
    """One set from sheets that are named for their isotherms; None if they are not of one system."""
    parts = [(page, found[0].outcome) for page, found in by_page if isinstance(found[0].outcome, DataSet)]
    systems = {(d.name, d.Mw, d.unit, d.basis, d.solvents, d.cosolvent, *d.columns) for _, d in parts}
    if len(parts) < len(by_page) or len(systems) > 1:
        return None
    check_points(sum(len(data) for _, data in parts))
    left_out = [(page, data.excluded) for page, data in parts if data.excluded]
    notes = [noted(f"{len(parts)} sheets, named for their conditions, were joined.")]
    notes += [located(f"Sheet {page.sheet!r}: ", note) for page, data in parts for note in data.messages]
    bounds = tuple(bound for _, data in parts for bound in data.bounds)
    joined = replace(_stacked(parts), messages=notes, excluded=_stacked(left_out) if left_out else None, bounds=bounds)
    return replace(by_page[0][1][0], outcome=joined)


def _by_sheet(one: ReadResult, page: Page, repeated: bool) -> ReadResult:
    if one.label:
        return replace(one, label=f"{one.label} ({page.label})") if repeated else one
    outcome = one.outcome if isinstance(one.outcome, InputError) else replace(one.outcome, name=page.label)
    return replace(one, label=page.label or "", outcome=outcome)
