"""A page's points split into sets: one for each solute and solvent."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from xlsolub.cells import error_in, is_blank
from xlsolub.errors import InputError
from xlsolub.reading.language import vocabulary
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.fluids import fluid_implied, fluid_named, is_gas
from xlsolub.reading.language.headers import COMPOSITION
from xlsolub.reading.language.solvent_names import SOLVENT, is_solvent, mixture_in
from xlsolub.reading.layout.extras import text_in
from xlsolub.reading.layout.points import Layout, Point
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import key, name_key, tidy
from xlsolub.units.words import CARBON_DIOXIDE, CO2

_SOLUTE_IN_TITLE = re.compile(
    r"(?i)solubilit(?:y|ies)(?: data)?(?: \([^()]*\))? (?:of|for) (?!the )(.+?)(?: \(\d\))? in "
)
_MEDIUM_IN_TITLE = re.compile(r"(?i)solub.*? in (.+?)(?: (?:at|from|as a|between|under)\b|[,;.]|$)")
_PLUS = re.compile(r"\+(?!\d?\])")  # and not the charge in a SMILES
_SOLVENT_SLOTS = ("solvent0", "solvent1", "solvent2")
_TEXT_SLOTS = ("system", "name", "cosolvent", *_SOLVENT_SLOTS, "basis", "title", "chapter", "section", "column")


@dataclass
class Group:
    """The points of one set, with what is known of it by name."""

    system: str = ""
    name: str = ""
    cosolvent: str = ""
    solvents: tuple[str, ...] = ()
    basis: str = ""
    heading: str = ""  # the title or section that tells it from others
    marks: tuple[str, ...] = ()  # what other columns say, which tells it from other sets of its solute
    form: str = ""  # the solid form, which is among the marks if its solute has several
    named: bool = False
    points: list[Point] = field(default_factory=list)
    fault: InputError | None = None
    spellings: set[str] = field(default_factory=set)  # of its names, which differ in letter case alone

    @property
    def names(self) -> tuple[str, ...]:
        return self.system, self.full_name, self.basis, self.heading, self.cosolvent, *self.solvents

    @property
    def full_name(self) -> str:
        marks = ", ".join(self.marks)
        return f"{self.name} ({marks})" if self.name and marks else self.name or marks

    @property
    def solute(self) -> tuple[str, ...]:
        return self.system, name_key(self.name), *map(name_key, self.marks)


def text_of(entry: HeadedCell | None) -> str:
    return "" if entry is None else text_in(entry.cell)


def _is_fluid(label: str) -> bool:
    return is_solvent(label) or is_gas(label) or bool(CARBON_DIOXIDE.fullmatch(tidy(label)))


def _mixture(text: str, share: HeadedCell | None) -> tuple[str, ...]:
    """The solvents of a label. With no fraction beside it, 'ethanol/water 1:3' is a solvent of its own."""
    solvents = mixture_in(text)
    says_more = re.search(r"\d", SOLVENT.sub("", re.sub(r"\(\d\)", "", text)))
    return (text,) if solvents and says_more and share is None else solvents


def _medium_in(title: str, group: Group) -> str:
    """What a title says the solute is in, where that is more than the group's solvents tell."""
    if fluid := fluid_named(title) or (None if group.solvents else fluid_implied(title)):
        return fluid
    phrase = None if group.solvents or CO2.search(title) else _MEDIUM_IN_TITLE.search(title)
    return phrase[1] if phrase else ""


def _solvent_key(name: str) -> str:
    return re.sub(r"\W", "", key(name)) if is_solvent(key(name)) else name_key(name)


def _describe(point: Point, several_titles: bool, among_solvents: Collection[str]) -> Group:
    texts = {name: text_of(point.get(name)) for name in _TEXT_SLOTS}
    share = point.get(f"{COMPOSITION}0")
    solvents = tuple(dict.fromkeys(texts[name] for name in _SOLVENT_SLOTS if texts[name]))
    if len(solvents) == 1 and _PLUS.search(solvents[0]):
        solvents = tuple(part.strip() for part in _PLUS.split(solvents[0]))
    elif len(solvents) == 1:
        solvents = _mixture(solvents[0], share) or solvents
    group = Group(texts["system"], texts["name"], texts["cosolvent"], solvents, texts["basis"])
    headings = []
    for label in filter(None, (texts["column"], texts["section"], texts["chapter"])):
        if is_solvent(label) and share is not None and "P" in point:
            group.cosolvent = label
        elif not solvents and (
            mixture := (label,) if _is_fluid(label) or label in among_solvents else _mixture(label, share)
        ):
            group.solvents = mixture
        elif group.name or (solvents and _is_fluid(label)):
            headings.append(label)
        else:
            group.name = label
    group.named = bool(group.name or group.system)
    title = tidy(texts["title"])
    group.solvents = group.solvents or (() if CO2.search(title) else mixture_in(title))
    if not group.name and (match := _SOLUTE_IN_TITLE.search(title)):
        group.name = match[1]
    elif several_titles and not group.named:
        last = texts["title"].rpartition("\n")[2]
        group.name, group.solvents = ("", (last,)) if is_solvent(last) else (last, group.solvents)
    if several_titles and (medium := _medium_in(title, group)):
        headings.append(medium)
    if several_titles:
        asides = re.findall(r"\(([^()]+)\)", title)
        group.marks = tuple(
            text for text in asides if vocabulary.FORM.fullmatch(text.lower()) and text not in group.name
        )
        group.form = next(iter(group.marks), "")
    group.heading = ", ".join(headings)
    if share is not None and "P" in point and not group.cosolvent:
        number = number_in(share.cell)
        named = re.search(r"% ?(?:\(?\w/\w\)? )?(\w.*)", number.suffix) if number else None
        group.cosolvent = named[1] if named else share.header.words
    added = [name for name in group.solvents if not CO2.search(tidy(name))]
    if "P" in point and not group.cosolvent and len(group.solvents) == 2 and len(added) == 1:
        group.cosolvent = added[0]
    return group


def _without_cosolvent(point: Point) -> bool:
    share = point.get(f"{COMPOSITION}0")
    number = number_in(share.cell) if share else None
    return "P" in point and (share is None or (number is not None and number.value == 0))


def _unnamed(layout: Layout, point: Point) -> InputError | None:
    for name in ("system", "name"):
        entry = point.get(name)
        if entry and (error_in(entry.cell) or is_blank(entry.cell)) and not (name == "name" and "system" in point):
            return InputError(f"In {layout.page.place(entry.row, entry.column)}, the solute's name is missing.")
    return None


def _among_solvents(points: Sequence[Point]) -> set[str]:
    """Labels of columns or sections that name no known solvent, where most of their fellows do."""
    found = set()
    for name in ("column", "section"):
        labels = {text_of(point[name]) for point in points if name in point and "P" not in point}
        known = {label for label in labels if is_solvent(label) or mixture_in(label)}
        found |= labels - known if 2 * len(known) > len(labels) else set()
    return found


def groups(layout: Layout) -> list[Group]:
    titles = {text_of(point.get("title")).rpartition("\n")[2] for point in layout.points}
    among_solvents = _among_solvents(layout.points)
    found: dict[object, Group] = {}
    by_cells: dict[object, Group] = {}
    for point in layout.points:
        share = point.get(f"{COMPOSITION}0")
        cells = [str(point[name].cell) if name in point else None for name in _TEXT_SLOTS]
        suffix = share.cell if share and isinstance(share.cell, str) and "%" in share.cell else None
        known = (*cells, share and share.header.words, suffix, "P" in point)
        if known not in by_cells:
            new = _describe(point, len(titles) > 1, among_solvents)
            names = (*map(name_key, new.names[:4]), *map(_solvent_key, new.names[4:]))
            by_cells[known] = group = found.setdefault(names, new)
            pairs = zip(group.names, new.names, strict=True)
            group.spellings |= {f"{first!r} and {other!r}" for first, other in pairs if tidy(first) != tidy(other)}
            group.fault = group.fault or _unnamed(layout, point)
        by_cells[known].points.append(point)
    result = list(found.values())
    if len(result) == 1 or not any(group.named for group in result):
        for group in result:
            group.fault = None
    return result


def share_pure_co2(found: list[Group]) -> list[Group]:
    """Points that say they have no cosolvent belong with each cosolvent of their solute."""
    with_cosolvent: dict[tuple[str, ...], list[Group]] = {}
    for group in found:
        if group.cosolvent:
            with_cosolvent.setdefault(group.solute, []).append(group)
    kept = []
    for group in found:
        others = [] if group.cosolvent else with_cosolvent.get(group.solute, [])
        if others and all(f"{COMPOSITION}0" in point and _without_cosolvent(point) for point in group.points):
            for other in others:
                other.points = other.points + group.points
        else:
            kept.append(group)
    return kept
