"""Notes, warnings and flags. Their values stay typed until a message is rendered, once, in the reader's units."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from string import Formatter
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from xlsolub.units import Units

# Formulas in stored templates look for these three phrases, so they can never change.
IN_ROW = "In row {row}, "
NOT_IN_RANGE = "no: "
HOW_TO_EXTRAPOLATE = "; to get a number anyway, add the option extrapolate=yes"


class Severity(IntEnum):
    NOTE = 0  # what was noticed or assumed
    WARNING = 1  # what a user of the numbers must know
    # The rest say why a predictor does not support a state.
    UNRELIABLE = 2  # within the data's reach, so its curve is still drawn
    UNSUPPORTED = 3  # beyond the data: answered only on request
    REFUSED = 4  # too far for even an estimate


class Renderable:
    """A value that knows how to write itself. With no units, it is written in the standard ones."""

    def text(self, units: Units | None, spec: str = "") -> str:
        raise NotImplementedError

    def __format__(self, spec: str) -> str:
        return self.text(None, spec)

    def __str__(self) -> str:
        return self.text(None)


def _text(value: object, units: Units | None, spec: str) -> str:
    return value.text(units, spec) if isinstance(value, Renderable) else format(value, spec)


@dataclass(frozen=True)
class Magnitude(Renderable):
    """A number in its standard unit. A template's format applies to the number, and the unit follows it."""

    value: float

    variable: ClassVar[str] = ""  # the name by which `Units` knows the quantity
    standard_unit: ClassVar[str] = ""
    is_difference: ClassVar[bool] = False

    def unit(self, units: Units | None) -> str:
        scale = units and units.scale(self.variable)
        if not scale:
            return self.standard_unit
        return scale.name.removesuffix(" gauge") if self.is_difference else scale.name

    def number(self, units: Units | None) -> float:
        scale = units and units.scale(self.variable)
        if not scale:
            return self.value
        return self.value / scale.factor if self.is_difference else scale.from_standard(float(self.value))

    def figure(self, units: Units | None, spec: str = "") -> str:
        written = format(self.number(units) + 0.0, spec or "g")
        # 2e+07 Pa is no way to write a pressure.
        return f"{float(written):.10g}" if "e+" in written and not spec.endswith("e") else written

    def text(self, units: Units | None, spec: str = "") -> str:
        return f"{self.figure(units, spec)} {self.unit(units)}".rstrip()


class Temperature(Magnitude):
    variable, standard_unit = "T", "K"


class TemperatureDifference(Temperature):
    is_difference = True


class Pressure(Magnitude):
    variable, standard_unit = "P", "bar"


class PressureDifference(Pressure):
    is_difference = True


class Flow(Magnitude):
    variable, standard_unit = "production", "kg/h"


class Density(Magnitude):
    standard_unit = "kg/m³"  # in every answer, whatever an argument's was


@dataclass(frozen=True)
class Span(Renderable):
    """'100 to 250 bar', or '100 bar' where the ends are the same."""

    quantity: type[Magnitude]
    low: float
    high: float
    spec: str = ""  # the format, unless the template has one

    def text(self, units: Units | None, spec: str = "") -> str:
        return Listed(map(self.quantity, dict.fromkeys((self.low, self.high))), " to ").text(units, spec or self.spec)


class Listed(Renderable):
    """Values or messages one after another. Magnitudes of one kind share their unit: '308 and 318 K'."""

    def __init__(self, items: Iterable[object], separator: str = " and ") -> None:
        self.items, self.separator = tuple(item for item in items if item is not None), separator

    def text(self, units: Units | None, spec: str = "") -> str:
        without_unit = len(self.items) - 1 if len(set(map(type, self.items))) == 1 else 0
        written = (
            item.figure(units, spec) if n < without_unit and isinstance(item, Magnitude) else _text(item, units, spec)
            for n, item in enumerate(self.items)
        )
        return self.separator.join(filter(None, written))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Listed) and (self.items, self.separator) == (other.items, other.separator)

    def __hash__(self) -> int:
        return hash((self.items, self.separator))


@dataclass(frozen=True)
class UnitHint(Renderable):
    """A guess that a number was in another unit, which is left out once the user has named one."""

    quantity: type[Magnitude]
    hint: str

    def text(self, units: Units | None, spec: str = "") -> str:
        scale = units and units.scale(self.quantity.variable)
        return self.hint if not scale or scale.is_standard else ""


@lru_cache(maxsize=512)
def _fields(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    return tuple(Formatter().parse(template))


class Message(Renderable):
    """A sentence or a clause. Code asks for its `code`, `severity`, `rows` or `values`, and never reads its text.

    Users' text goes among the values, and never into a template that has any.

    >>> str(Message("An error of {step} at {T:.5g}.", step=PressureDifference(1), T=Temperature(308.15)))
    'An error of 1 bar at 308.15 K.'
    """

    __slots__ = ("code", "rows", "severity", "template", "values")

    def __init__(
        self,
        template: str,
        /,
        *,
        code: str = "",
        severity: Severity = Severity.WARNING,
        rows: tuple[int, ...] = (),
        **values: Any,
    ) -> None:
        self.template, self.code, self.severity, self.rows, self.values = template, code, severity, rows, values

    def render(self, units: Units | None = None) -> str:
        if not self.values:
            return self.template
        parts = []
        for literal, name, spec, conversion in _fields(self.template):
            parts.append(literal)
            if name is not None:
                value = self.values[name]
                parts.append(_text(repr(value) if conversion else value, units, spec or ""))
        return "".join(parts)

    def text(self, units: Units | None, spec: str = "") -> str:
        return self.render(units)

    def with_severity(self, severity: Severity) -> Message:
        return Message(self.template, code=self.code, severity=severity, rows=self.rows, **self.values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and all(getattr(self, n) == getattr(other, n) for n in Message.__slots__)

    def __hash__(self) -> int:
        return hash((self.code, self.template))

    def __repr__(self) -> str:
        return f"<Message {self.code or self.severity.name.lower()}: {self.render()}>"


def as_message(text: Message | str) -> Message:
    return text if isinstance(text, Message) else Message(text)


def joined(*sentences: Message | str | None, severity: Severity = Severity.WARNING) -> Message:
    """Several sentences as one message. Empty ones are skipped."""
    return Message("{sentences}", sentences=Listed(sentences, " "), severity=severity)


def at_least(severity: Severity, found: Mapping[int, Message]) -> dict[int, Message]:
    """Those of a predictor's `validity` that are this grave."""
    return {index: message for index, message in found.items() if message.severity >= severity}


def about_model(name: str, predicate: str) -> Message:
    """A sentence that starts with a model's name. That is a value, so that models with one reason can be grouped."""
    return Message("{model} {predicate}", model=name, predicate=predicate)
