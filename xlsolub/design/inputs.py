"""An answer's named inputs. They are declared once, and Python's keywords, a block of cells and sheets share them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from xlsolub.cells import is_blank
from xlsolub.design.answer import Role, Row
from xlsolub.errors import InputError, suggestion
from xlsolub.messages import Listed, Message
from xlsolub.units import Units
from xlsolub.units.spelling import key, quoted
from xlsolub.units.typed import FRACTION, MOST_COSOLVENT, as_fraction, number_and_unit, with_unit_of_label

_NAME_AND_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\s*")


class Default(float):
    """A default in a signature. It is in the standard unit, whatever the question's units are."""


@dataclass(frozen=True)
class Input:
    name: str  # the keyword in Python
    label: str  # without the unit. A block of cells may use either
    quantity: str = ""  # as a Row's, or FRACTION; none for a plain number
    default: float | None = None  # in the standard unit
    help: str = ""
    required: bool = False
    positive: bool = False  # whether it must be above zero and, if it is a FRACTION, at most 1
    as_typed: bool = False  # only its answer can read it, as with a concentration, which depends on the state
    by_mass: bool = False  # of a FRACTION: whether it may be typed in wt%

    def read(self, cell: object, units: Units) -> float | None:
        """In the standard unit: from a number in `units`, or from text with its own. A blank gives the default."""
        if isinstance(cell, Default):
            return float(cell)
        if is_blank(cell) and not self.required:
            return self.default
        if self.by_mass and (typed := number_and_unit(self.name, cell))[1]:
            with suppress(InputError):  # `read` says what is wrong with it
                cell = as_fraction(*typed, "mass")
        value = units.read(self.quantity, cell, self.name)
        if self.positive and self.quantity == FRACTION and not 0 < value <= 1:
            raise InputError(f"{self.name} is {value:g}; give a fraction above 0 and at most 1, such as 0.8 or 80%.")
        if self.positive and value <= 0:
            raise InputError(f"{self.name} is {units.show(self.quantity, value):g}, but must be above zero.")
        return value

    def row(self, value: float | None, units: Units) -> Row:
        """`value` is in the standard unit."""
        shown = None if value is None else float(units.show(self.quantity, value))
        return Row(self.name, self.label, Role.TEXT, self.quantity, value=shown)


def _key(name: str) -> str:
    """What spellings of one name share. T_separator and 'Separator T' are the same words."""
    return " ".join(sorted(re.findall(r"[^\W_]+", key(name))))


class Inputs:
    def __init__(self, *inputs: Input) -> None:
        self._by_name = {one.name: one for one in inputs}
        self._by_key = {_key(name): one for one in inputs for name in (one.label, one.name)}

    def __iter__(self) -> Iterator[Input]:
        return iter(self._by_name.values())

    def __getitem__(self, name: str) -> Input:
        return self._by_name[name]

    @property
    def names(self) -> str:
        """For help and errors. The optional ones are in brackets."""
        return ", ".join(one.name if one.required else f"[{one.name}]" for one in self)

    def _find(self, typed: str) -> tuple[Input, str]:
        """The input, and the unit that follows its name in brackets, if any."""
        parts = _NAME_AND_UNIT.fullmatch(typed)
        name, unit = (parts[1], parts[2].strip("- ")) if parts else (typed, "")
        if _key(name) not in self._by_key:
            hint = suggestion(name, [text for one in self for text in (one.name, one.label)])
            raise InputError(f"There is no input {quoted(name)}.{hint} The inputs are {self.names}.")
        return self._by_key[_key(name)], unit

    def matched(self, given: Mapping[str, object]) -> dict[str, object]:
        """Keywords from names as people type them. A unit in a name, as in 'T (°C)', joins a value that has none."""
        found: dict[str, object] = {}
        for typed, cell in given.items():
            one, unit = self._find(typed)
            if one.quantity == "x_cosolvent" and isinstance(cell, str) and cell.strip()[:1].isalpha():
                raise InputError(
                    f"The input {quoted(typed)} is the cosolvent's fraction, such as 3 wt%, and not {quoted(cell)}. "
                    "Name the cosolvent among the options, as in cosolvent=ethanol."
                )
            if one.name in found:
                raise InputError(f"{one.name} is given twice in inputs.")
            if unit:
                cell = with_unit_of_label(typed, cell, unit, MOST_COSOLVENT if one.quantity == "x_cosolvent" else 1)
            found[one.name] = cell
        if missing := [f"{one.name} ({one.label})" for one in self if one.required and one.name not in found]:
            raise InputError(f"inputs has no value for {', '.join(missing)}. Give names, with values beside them.")
        return found

    def read(self, given: Mapping[str, object], units: Units) -> dict[str, float]:
        """In the standard units. An input with neither a value nor a default is absent."""
        values = {one.name: one.read(given.get(one.name), units) for one in self if not one.as_typed}
        return {name: value for name, value in values.items() if value is not None}

    def rows(self, given: Mapping[str, object], units: Units) -> list[Row]:
        """Each input as it was used, and then which of them are defaults."""
        values = self.read(given, units)
        defaults = [name for name in values if name not in given]
        listed = Message("{names}", names=Listed(defaults or ["none"], ", "))
        rows = [one.row(values.get(one.name), units) for one in self]
        for place, one in enumerate(self):
            if one.as_typed:
                typed = given.get(one.name)
                rows[place] = Row(
                    one.name, one.label, Role.TEXT, value=typed if isinstance(typed, float | None) else str(typed)
                )
        return [*rows, Row("defaults", "Defaults used", Role.TEXT, value=listed)]
