"""Never pool what the table tells apart: a column with no other use may part the sets."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from xlsolub.reading.building.grouping import Group
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.headers import COMPOSITION, SOLUBILITY, UNKNOWN
from xlsolub.reading.layout.extras import Extra, LabelKind
from xlsolub.reading.layout.points import Point
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key, name_key

_STATE_SLOTS = ("T", "P", f"{COMPOSITION}0", f"{COMPOSITION}1")
_Labels = list[list[str]]  # of each point of each group


def label_of(point: Point, header: str) -> str:
    extra = point.extras.get(header)
    return extra.label(point[SOLUBILITY].row) if extra else ""


def _is_in_runs(groups: Sequence[Group], labels: _Labels) -> bool:
    """Whether labels are constant over runs of points, as a remark here and there is not."""
    places = ((p[SOLUBILITY].column, p[SOLUBILITY].row) for group in groups for p in group.points)
    in_order = [label for _, label in sorted(zip(places, (x for own in labels for x in own), strict=True))]
    runs = [len(list(run)) for _, run in groupby(in_order)]
    repeated = sum(count > 1 for label, count in Counter(in_order).items() if label)
    unbroken = all(len(list(groupby(own))) == len(set(own)) for own in labels)
    return repeated > 1 and (min(runs) > 1 or (unbroken and 2 * len(runs) <= len(in_order)))


def _tells_repeats_apart(groups: Sequence[Group], labels: _Labels) -> bool:
    """Whether the same states come round again under each label, as in a table that is sorted by T."""
    states = [
        (number, *(str(point[name].cell) for name in _STATE_SLOTS if name in point))
        for number, group in enumerate(groups)
        for point in group.points
    ]
    flat = [label for own in labels for label in own]
    repeated = sum(count for count in Counter(states).values() if count > 1)
    is_unique = len(set(zip(states, flat, strict=True))) == len(flat)
    return is_unique and 2 * repeated > len(flat) >= 2 * len(set(flat))


def _starts_again(group: Group, labels: list[str]) -> bool:
    """Whether each label has a series of temperatures, which goes back over that of the label before."""
    by_label: dict[str, list[float]] = {}
    for point, label in zip(group.points, labels, strict=True):
        if "T" in point and (number := number_in(point["T"].cell)):
            by_label.setdefault(label, []).append(number.value)
    series = list(by_label.values())
    return len(series) > 1 and all(max(min(a), min(b)) < min(max(a), max(b)) for a, b in pairwise(series))


def _spells_a_state(group: Group, labels: list[str]) -> bool:
    """Whether each label only repeats a state of its points, as 'EtOH 30' does beside w1 = 0.3."""
    numbers = {label: {float(text) for text in re.findall(r"[0-9]+(?:\.[0-9]+)?", label)} for label in set(labels)}

    def spelt(name: str) -> bool:
        states = [number_in(point[name].cell) if name in point else None for point in group.points]
        pairs = {(label, state.value if state else math.nan) for label, state in zip(labels, states, strict=True)}
        is_one_each = len(pairs) == len(numbers) == len({value for _, value in pairs})
        return is_one_each and all(numbers[label] & {value, round(100 * value, 6)} for label, value in pairs)

    return any(map(spelt, _STATE_SLOTS))


def _parts(extra: Extra, groups: Sequence[Group], labels: _Labels) -> list[Group]:
    """The groups within which a column tells points apart."""
    ignored = set() if extra.label_kind is LabelKind.FORM else {""}
    mixed = [(group, own) for group, own in zip(groups, labels, strict=True) if len(set(own) - ignored) > 1]
    if not mixed:
        return []
    within, theirs = [group for group, _ in mixed], [own for _, own in mixed]
    if extra.label_kind is not LabelKind.OPEN:
        return within
    if all(map(_spells_a_state, within, theirs)):
        return []
    # A few remarks, each carried down to the next, would pass for runs.
    in_runs = _is_in_runs(within, theirs) and (not extra.given_once or all(map(_starts_again, within, theirs)))
    return within if in_runs or _tells_repeats_apart(within, theirs) else []


def _names_solutes(extra: Extra, labels: _Labels) -> bool:
    """Whether an unknown column before the solubility gathers the sets of a screen under a few names."""
    header, names = extra.column.header, {label for own in labels for label in own}
    if header.role != UNKNOWN or extra.label_kind is not LabelKind.OPEN or "" in names or len(labels) <= len(names):
        return False
    is_class = vocabulary.DESCRIPTIVE.search(key(header.text).replace("_", " ")) or any(
        vocabulary.SOLVENT_CLASS.fullmatch(key(name)) for name in names
    )
    stands_before = all(extra.column.index < column.index for column in extra.table.of(SOLUBILITY))
    return stands_before and not is_class and all(len(set(own)) == 1 for own in labels)


def _split(group: Group, header: str, keys: list[str], names_solute: bool) -> list[Group]:
    parts: dict[str, Group] = {}
    for point, label in zip(group.points, keys, strict=True):
        if label not in parts:
            typed = label_of(point, header)
            if names_solute and typed:
                parts[label] = replace(group, points=[], name=typed, named=True, fault=None)
            else:
                parts[label] = replace(group, points=[], marks=(*group.marks, typed) if typed else group.marks)
        parts[label].points.append(point)
    return list(parts.values())


def split_by_label(groups: list[Group]) -> tuple[list[Group], list[Extra]]:
    """(the groups, split further; the columns that did so)."""
    by_header: dict[str, dict[Extra, None]] = {}
    for extras in {id(point.extras): point.extras for group in groups for point in group.points}.values():
        for header, extra in extras.items():
            if extra.label_kind is not LabelKind.RECORD:
                by_header.setdefault(header, {})[extra] = None
    splitting: list[Extra] = []
    for header in sorted(by_header, key=lambda header: list(LabelKind).index(next(iter(by_header[header])).label_kind)):
        extra = next(iter(by_header[header]))
        labels = [[name_key(label_of(point, header)) for point in group.points] for group in groups]
        solutes = {group.solute for group in _parts(extra, groups, labels)}
        count = len({label for own in labels for label in own})
        is_code = extra.column.header.role == "sample" and 2 * count <= sum(map(len, labels))
        if count > 1 and (extra.label_kind is LabelKind.SOLUTE or is_code or _names_solutes(extra, labels)):
            solutes |= {group.solute for group in groups if not (group.name or group.system)}
        if solutes:
            splitting += by_header[header]
            names = extra.label_kind is not LabelKind.FORM
            groups = [
                part
                for group, own in zip(groups, labels, strict=True)
                for part in (
                    _split(group, header, own, names and not group.name) if group.solute in solutes else [group]
                )
            ]
    for group in groups:
        first = group.points[0]
        forms = (header for header, extra in first.extras.items() if extra.is_solid_form)
        group.form = next(filter(None, (label_of(first, header) for header in forms)), group.form)
    return groups, splitting
