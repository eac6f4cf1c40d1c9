"""One object that reads a question's arguments, and converts, labels and words its answer."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.cells import describe
from xlsolub.dataset import MOLE_FRACTION, DataSet, Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message, as_message
from xlsolub.system import System, system_of
from xlsolub.units import names, solutions
from xlsolub.units.names import DENSITY, FLOW, PRESSURE, QUANTITIES, TEMPERATURE, Scale, SolubilityUnit, Values
from xlsolub.units.spelling import quoted
from xlsolub.units.typed import FRACTION, as_cosolvent_fraction, as_fraction, number_and_unit, quantity_of

States: TypeAlias = Mapping[str, Floats]
_FIELDS = {name: quantity.field for name, quantity in QUANTITIES.items() if quantity.field}
_OF_THE_TABLE = "data"
_KELVIN, _BAR = Scale(TEMPERATURE, "K"), Scale(PRESSURE, "bar")
_KG_PER_HOUR, _KG_PER_M3 = Scale(FLOW, "kg/h"), Scale(DENSITY, "kg/m³")
_KG, _HOUR, _LITRE = Scale(names.MASS, "kg"), Scale(names.TIME, "h"), Scale(names.VOLUME, "L")
_KW, _KWH, _PER_KWH = Scale(names.POWER, "kW"), Scale(names.ENERGY, "kWh"), Scale(names.PRICE, "per kWh")
_NEED_COMMAS = (names.MASS, names.TIME, names.VOLUME)  # or 'kg h' would pass for a mass and a time


@dataclass(frozen=True)
class Units:
    """Arguments and answers go by name: T_separator is a temperature, P_max a pressure, production a flow."""

    T: Scale = _KELVIN
    P: Scale = _BAR
    y: SolubilityUnit | None = None  # None leaves a solubility as the fit gives it
    flow: Scale = _KG_PER_HOUR
    rho: Scale = _KG_PER_M3  # only of an argument
    system: System | None = None  # None for a mole fraction in CO2
    Mw: float | None = None
    mass: Scale = _KG
    time: Scale = _HOUR
    volume: Scale = _LITRE
    power: Scale = _KW
    energy: Scale = _KWH
    price: Scale = _PER_KWH
    per_cent: bool = False  # whether these are the units of a table that gives its solvents in per cent

    def scale(self, name: str) -> Scale | None:
        field = _FIELDS.get(quantity_of(name) or "")
        return None if field is None else getattr(self, field)

    def name(self, name: str) -> str:
        """The unit of an argument or a state variable; nothing for a fraction."""
        scale = self.scale(name)
        return scale.name if scale else ""

    def read(self, name: str, cell: object, called: str = "") -> float:
        """An argument in the standard unit, from a number in these units or from text with its own."""
        number, unit = number_and_unit(called or name, cell)
        quantity = quantity_of(name)
        if not unit:
            scale = self.scale(name)
            return number / self._whole(name, number) if scale is None else scale.to_standard(number)
        if quantity is None:
            raise InputError(f"{called or name} {describe(cell)}.")
        try:
            if quantity != FRACTION:
                return names.scale_named(unit, quantity).to_standard(number)
            if name == "x_cosolvent":
                return as_cosolvent_fraction(number, unit, self.system.cosolvent if self.system else None)
            basis = self.system.basis if self.system and name[0] == "f" else None
            return as_fraction(number, unit, basis)
        except InputError as error:
            raise InputError(f"{called or name} is {quoted(str(cell))}, but {error}") from None

    def read_optional(self, name: str, cell: object) -> float | None:
        return None if cell is None else self.read(name, cell)

    def read_states(self, given: Mapping[str, ArrayLike | None]) -> dict[str, ArrayLike | None]:
        """Numbers, text and arrays of them, in the standard units."""
        return {name: None if values is None else self._read_array(name, values) for name, values in given.items()}

    def _read_array(self, name: str, values: ArrayLike) -> ArrayLike:
        try:
            numbers = np.asarray(values, dtype=float)
        except (TypeError, ValueError):
            cells = np.asarray(values, dtype=object)
            if not any(isinstance(cell, str) for cell in cells.flat):
                return values
            return np.reshape([self.read(name, cell) for cell in cells.flat], cells.shape)
        scale = self.scale(name)
        return numbers / self._whole(name, numbers) if scale is None else scale.to_standard(numbers)

    def _whole(self, name: str, numbers: ArrayLike) -> float:
        """100 for solvent fractions in the table's per cent. Those up to 1 stay fractions, as templates ask in them."""
        return 100.0 if self.per_cent and re.match(r"f[123]", name) and np.any(np.greater(numbers, 1)) else 1.0

    def show(self, name: str, values: Values) -> Values:
        """A quantity in these units, from the standard one. A fraction or a plain number is unchanged."""
        scale = self.scale(name)
        return values if scale is None else scale.from_standard(values)

    @property
    def fitted_unit(self) -> str:
        return self.system.unit if self.system else MOLE_FRACTION

    @property
    def unit(self) -> str:
        """The name of the answers' solubility unit."""
        return self.y.name if self.y else self.fitted_unit

    def solubility(self, values: Floats, states: States) -> Floats:
        """Solubilities in these units, from the fit's. The states are standard, and complete as a query's are."""
        if self.y is None:
            return values
        return names.convert(values, self.fitted_unit, self.y, solutions.solution(self.system, self.Mw, states))

    def fitted_solubility(self, values: Floats, states: States) -> Floats:
        """The inverse of `solubility`."""
        if self.y is None:
            return values
        return names.convert(values, self.y, self.fitted_unit, solutions.solution(self.system, self.Mw, states))

    def read_solubility(self, called: str, cell: object) -> tuple[float, Units]:
        """A solubility as typed, and the units that it is in: these, unless it is text with its own."""
        number, unit = number_and_unit(called, cell)
        return number, self.with_solubility(unit) if unit else self

    def with_solubility(self, unit: str) -> Units:
        return replace(self, y=names.solubility_unit(unit))

    @property
    def of_states(self) -> Units:
        """These units, for an answer that holds no solubility."""
        return replace(self, y=None)

    @property
    def assumptions(self) -> list[Message]:
        """What converting a solubility takes for granted."""
        if self.y is None or (self.system and self.system.answer_unit == self.y.name):  # that only undoes a conversion
            return []
        return solutions.assumptions(self.system, self.y)

    def render(self, message: Message | str) -> str:
        return as_message(message).render(self)

    @contextmanager
    def rendering_errors(self) -> Iterator[Units]:
        """Errors raised within come out in these units. If there is none, any assumption is given as a warning."""
        try:
            yield self
        except InputError as error:
            error.args = (self.render(error.message),)
            raise
        for message in self.assumptions:
            warnings.warn(self.render(message), UserWarning, stacklevel=4)


STANDARD = Units()
Typed: TypeAlias = float | str  # a number in the units of the question, or text with its own
UnitsLike: TypeAlias = str | Sequence[str] | Units | None


def _units_in(text: str) -> list[Scale | SolubilityUnit]:
    """The unit that some text names or else, as in 'C MPa g/kg', one for each word."""
    try:
        return [names.unit_named(text)]
    except InputError as error:
        try:
            found = [names.unit_named(word) for word in text.split()]
        except InputError:
            raise error from None
        if any(unit.quantity in _NEED_COMMAS for unit in found):
            raise
        return found


@lru_cache(maxsize=256)
def _parsed(text: str) -> tuple[dict[str, Any], bool]:
    """(the fields of Units that the text gives, whether the table's are to serve for the rest)."""
    items = [item for part in re.split("[,;]", text) if (item := part.strip())]
    found: dict[str, Any] = {}
    for unit in (unit for item in items if item.lower() != _OF_THE_TABLE for unit in _units_in(item)):
        first = found.setdefault(_FIELDS[unit.quantity], unit)
        if first != unit:
            raise InputError(f"units names both {first.name} and {unit.name} for the {unit.quantity}. Choose one.")
    return found, any(item.lower() == _OF_THE_TABLE for item in items)


def make_units(given: UnitsLike, of: System | DataSet | None = None, Mw: float | None = None) -> Units:
    """Units from text such as 'C, MPa, g/kg', in any order. 'data' takes the table's for any that are not named."""
    system = system_of(of) if isinstance(of, DataSet) else of
    if isinstance(given, Units):
        return replace(given, system=system, Mw=Mw)
    usual: dict[str, Any] = {"y": names.solubility_unit(system.answer_unit)} if system and system.answer_unit else {}
    if given is None:
        return Units(**usual, system=system, Mw=Mw)
    if not isinstance(given, str | list | tuple):
        raise InputError("units must be text, such as 'C, MPa, g/kg'.")
    fields, of_the_table = _parsed(given if isinstance(given, str) else ",".join(map(str, given)))
    if of_the_table:
        if system is None:
            raise InputError("units=data takes a pasted table's units, and there is no table here. Name the units.")
        typed = dict(system.table_units)
        fields = {"per_cent": typed.pop("f", None) is not None} | _parsed(",".join(typed.values()))[0] | fields
    return Units(**usual | fields, system=system, Mw=Mw)


class _Solute(Protocol):
    @property
    def Mw(self) -> float | None: ...


class _Fitted(Protocol):
    @property
    def system(self) -> System: ...
    @property
    def solute(self) -> _Solute: ...


def units_for(fit: _Fitted, given: UnitsLike) -> Units:
    """The units of a question put to a fit, or to anything else that has a `system` and a `solute`."""
    return make_units(given, fit.system, fit.solute.Mw)
