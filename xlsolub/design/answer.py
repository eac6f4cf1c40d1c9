"""A design answer as labelled rows. They are declared once, and cells, reports and templates all render them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, NamedTuple, TypeAlias

from xlsolub.media.variables import VARIABLES
from xlsolub.messages import Message

Value: TypeAlias = float | str | Message | tuple[Message, ...] | None
SOLUBILITY = "solubility"  # as a row's quantity


class Role(Enum):
    RESULT = auto()  # what was asked for: a sheet highlights it, and a report's line gives it
    STATE = auto()  # where the results hold
    DETAIL = auto()  # a figure that only a table has room for
    NOTE = auto()  # sentences on what the results rest on
    TEXT = auto()  # words that only a cell's table gives


class Interval(NamedTuple):
    """The keys of the ends of a 95% interval. An infinite end has no limit, and NaN is not known."""

    low: str = "low"
    high: str = "high"
    with_unit: bool = True  # in the ends' labels; two released tables have none
    with_label: bool = False  # whether those start with the row's own, as where a table has several intervals

    @classmethod
    def of(cls, key: str) -> Interval:
        """For one of several results, whose ends are <key>_low and <key>_high."""
        return cls(f"{key}_low", f"{key}_high", with_label=True)


@dataclass(frozen=True)
class Row:
    """One labelled value of an answer, or one column of a table. It is declared with no value, and then filled."""

    key: str  # the attribute that holds the value; sheets pick rows by it
    label: str | Message  # without the unit; once released, it stays
    role: Role = Role.DETAIL
    quantity: str = ""  # as `Units` names it, such as 'T' or 'power', or SOLUBILITY: the value is in that unit
    unit: str = ""  # or one that no question changes
    title: str = ""  # a plainer label, for sheets
    interval: Interval | None = None
    value: Value = None
    ends: tuple[float, float] | None = None
    standard_error: float | None = None
    messages: tuple[Message, ...] = ()  # on this row alone

    def filled(self, record: object) -> Row:
        """With its value from a result's attributes, or from a mapping."""
        get = record.__getitem__ if isinstance(record, Mapping) else record.__getattribute__
        ends = self.interval and (get(self.interval.low), get(self.interval.high))
        # A table fills thousands, and this is several times quicker than dataclasses.replace.
        vars(row := object.__new__(Row)).update(vars(self), value=get(self.key), ends=ends)
        return row


NOTE = Row("note", "Note", Role.NOTE)


def state_row(name: str, value: float | None = None, role: Role = Role.STATE) -> Row:
    """For T, P or a fraction."""
    return Row(name, "Cosolvent" if name == "x_cosolvent" else VARIABLES[name].symbol, role, name, value=value)


class Answer:
    """A result, in the units of its question. ROWS is in the cell table's order, so add to it only at the end."""

    TITLE: ClassVar[str]
    ROWS: ClassVar[tuple[Row, ...]] = ()

    def rows(self) -> list[Row]:
        """An answer whose rows depend on the data overrides this."""
        return [row.filled(self) for row in self.ROWS]


@dataclass(frozen=True)
class AnswerTable:
    """Several answers of one kind: a column for each Row, and a line for each record."""

    columns: Sequence[Row]
    records: Sequence[object]  # results or mappings

    def lines(self) -> list[list[Row]]:
        return [[column.filled(record) for column in self.columns] for record in self.records]
