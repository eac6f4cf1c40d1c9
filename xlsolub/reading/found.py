"""A data set that a source holds, or the reason why it cannot be read; and choosing among several."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from xlsolub.dataset import NOT_UNDERSTOOD, Bound, DataSet, TableReading
from xlsolub.errors import InputError, suggestion
from xlsolub.messages import Message
from xlsolub.notes import EXAMPLE, noted
from xlsolub.units.spelling import key, name_key, quoted

_MOST_NAMED, _MOST_CAUSES, _MOST_COLUMNS = 12, 3, 8
_FOR_A_SCREEN = (
    " To rank the solvents, use SOLUB_SCREEN or xlsolub.screen. To size a batch, use SOLUB_CRYSTALLISER or "
    "xlsolub.screen_crystalliser."
)


class EmptySetError(InputError):
    """A set has rows, and none with a solubility to fit."""

    bounds: tuple[Bound, ...] = ()


def _understood(reading: TableReading | None) -> str:
    """A sentence on the columns, to follow a refusal."""
    columns = reading.columns if reading else ()
    known = [one for one in columns if one.role != NOT_UNDERSTOOD and "not used" not in one.role]
    roles = [f"{one.place} {quoted(one.header)} as {one.role}" for one in known[:_MOST_COLUMNS]]
    unknown = [f"{one.place} {quoted(one.header)}" for one in columns if one.role == NOT_UNDERSTOOD and one.header]
    said = f" Read so far: {', '.join(roles)}{' and more' if known[_MOST_COLUMNS:] else ''}." if roles else ""
    return said + (f" Not understood: {', '.join(unknown[:_MOST_COLUMNS])}." if unknown else "")


class RefusalError(InputError):
    """A table cannot be read. The message ends with as much as was understood."""

    def __init__(self, cause: Message | str, reading: TableReading | None = None) -> None:
        super().__init__(f"{cause}{_understood(reading)}")
        self.cause, self.reading = str(cause), reading or TableReading((), ())


@dataclass(frozen=True)
class ReadResult:
    label: str  # tells it from the source's other sets; empty if it has no name
    outcome: DataSet | InputError
    aliases: tuple[str, ...] = ()  # other names that choose it
    named: bool = True  # False if the label is only a title's or a sheet's
    solute: str | None = None
    split_by: str = ""  # a sentence on any column that tells it from the others, and has no other use
    form: str = ""  # its solid form, which may be a part of `solute`
    reading: TableReading | None = None

    def with_messages(self, note: Message) -> "ReadResult":
        return replace(self, outcome=self.outcome.with_messages(note)) if isinstance(self.outcome, DataSet) else self

    @property
    def is_empty(self) -> bool:
        return isinstance(self.outcome, EmptySetError)

    @property
    def is_example(self) -> bool:
        return isinstance(self.outcome, DataSet) and any(note.code == EXAMPLE for note in self.outcome.messages)

    def data(self) -> DataSet:
        if isinstance(self.outcome, InputError):
            raise RefusalError(self.outcome.message, self.reading) if type(self.outcome) is InputError else self.outcome
        return self.outcome


def numbered(found: Sequence[ReadResult]) -> list[ReadResult]:
    """The sets with labels that differ."""
    totals = Counter(name_key(one.label) for one in found)
    seen = Counter[str]()
    result = []
    for one in found:
        name = name_key(one.label)
        seen[name] += 1
        label = f"{one.label or 'set'} #{seen[name]}" if totals[name] > 1 else one.label
        label = label or ("unnamed" if len(found) > 1 else "")
        result.append(replace(one, label=label, aliases=(*one.aliases, one.label)))
    return result


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(map(repr, names[:_MOST_NAMED])) + more


def _listing(found: Sequence[ReadResult]) -> str:
    return listing([one.label for one in found])


def _matching(found: Sequence[ReadResult], name: str, spelling: Callable[[str], str]) -> list[ReadResult]:
    wanted = spelling(name)
    by_label = [one for one in found if spelling(one.label) == wanted]
    return by_label or [one for one in found if wanted in map(spelling, one.aliases)]


def why_unread(failed: Sequence[ReadResult]) -> str:
    """Each cause, after the sets that it stops."""
    by_cause: dict[Message, list[ReadResult]] = {}
    for one in failed:
        if isinstance(one.outcome, InputError):
            by_cause.setdefault(one.outcome.message, []).append(one)
    causes = [
        f"{sets[0].label or 'One set' if len(sets) == 1 else _listing(sets)} cannot be read. {cause}"
        for cause, sets in list(by_cause.items())[:_MOST_CAUSES]
    ]
    others = [one for sets in list(by_cause.values())[_MOST_CAUSES:] for one in sets]
    return " ".join([*causes, *([f"Nor can {_listing(others)}."] if others else [])])


def chosen(found: Sequence[ReadResult], name: str) -> list[ReadResult]:
    """The sets that a name picks. A lone set with no name takes it."""
    if matches := _matching(found, name, name_key) or _matching(found, name, key):
        return matches
    if len(found) == 1 and not found[0].named:
        return [replace(found[0], outcome=replace(found[0].data(), name=name))]
    hint = suggestion(name, (one.label for one in found))
    raise InputError(f"The data hold no set named {quoted(name)}.{hint} They hold {_listing(found)}.")


def choose(found: Sequence[ReadResult], name: str | None, is_screen: bool = False) -> DataSet:
    """The one set, or the one that `name` picks."""
    if name is not None:
        found = chosen(found, name)
    elif (
        len(found) > 1 and not is_screen and len(own := [one for one in found if not one.is_example] or found[:1]) == 1
    ):
        others = _listing([one for one in found if one is not own[0]])
        # The name of a template's sheet is not the solute's.
        return replace(own[0].data(), name=own[0].solute).with_messages(
            noted(f"The template's examples were ignored: {others}.")
        )
    if len(found) == 1:
        return found[0].data()
    failed = [one for one in found if isinstance(one.outcome, InputError)]
    if len(failed) == len(found):
        raise RefusalError(f"{why_unread(failed[:1])} None of the {len(found)} sets can be read.", failed[0].reading)
    choices = (
        f"The data hold {len(found)} sets: {_listing(found)}. Say which one with name (or sheet), "
        "or fit them all with 'xlsolub batch'."
    )
    choices += _FOR_A_SCREEN if is_screen else ""
    raise InputError(" ".join(filter(None, (choices, found[0].split_by, why_unread(failed[:1])))))
