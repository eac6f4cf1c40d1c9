"""Any design answer as a cell table, or as lines for a report or a terminal."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xlsolub.cells import Cell, Grid
from xlsolub.design.answer import SOLUBILITY, AnswerTable, Role, Row
from xlsolub.errors import InputError
from xlsolub.media.variables import COMPOSITION, FRACTIONS
from xlsolub.messages import HOW_TO_EXTRAPOLATE, Message
from xlsolub.presentation.describing import composition_text, fraction_unit
from xlsolub.presentation.summary import figure, with_unit
from xlsolub.units import Units

NO_LIMIT = "no limit"
_T_DIGITS = 5  # as in 308.15 K


class Line(NamedTuple):
    label: str
    statement: str  # with no full stop
    note: str = ""

    @property
    def text(self) -> str:
        return f"{self.statement}. {self.note}".strip()


def reason(error: InputError) -> Message:
    """Why a report has no answer. It never extrapolates, so it does not advise that."""
    message = error.message
    if message.values.get("advice") == HOW_TO_EXTRAPOLATE:
        values: dict[str, Any] = {**message.values, "advice": ""}
        return Message(message.template, **values)
    return message


def unit_of(row: Row, units: Units) -> str:
    if row.unit or not row.quantity:
        return row.unit
    if row.quantity in COMPOSITION:
        return fraction_unit(row.quantity, units.system.basis if units.system else None)
    return units.unit if row.quantity == SOLUBILITY else units.name(row.quantity)


def heading(row: Row, units: Units, *, plain: bool = False) -> str:
    """'CO2 flow (kg/h)'. `plain` takes the row's title, where it has one, in place of the released label."""
    label, unit = row.title if plain and row.title else _text(row.label, units), unit_of(row, units)
    return f"{label} ({unit})" if unit else label


def with_ends(rows: Iterable[Row]) -> list[Row]:
    """The rows of a table, where each end of an interval has its own."""
    found = []
    for row in rows:
        found.append(row)
        if not row.interval:
            continue
        quantity, unit = (row.quantity, row.unit) if row.interval.with_unit else ("", "")
        keys, labels = (row.interval.low, row.interval.high), ("95% low", "95% high")
        for key, side, end in zip(keys, labels, row.ends or (None, None), strict=True):
            label = Message("{label}, {side}", label=row.label, side=side) if row.interval.with_label else side
            value = NO_LIMIT if end in (math.inf, -math.inf) else end
            found.append(Row(key, label, row.role, quantity, unit, value=value))
    return found


def _text(value: object, units: Units) -> str:
    if isinstance(value, tuple):
        return " ".join(_text(one, units) for one in value)
    return value.render(units) if isinstance(value, Message) else str(value)


def _cell(row: Row, units: Units) -> Cell:
    if isinstance(row.value, float):
        return float(row.value) if math.isfinite(row.value) else ""
    return row.value if isinstance(row.value, int) else _text(row.value or "", units)


def labelled_cells(rows: Iterable[Row], units: Units) -> Grid:
    """Two columns: labels, then values."""
    return [[heading(row, units), _cell(row, units)] for row in with_ends(rows)]


def table_cells(table: AnswerTable, units: Units) -> Grid:
    """Headings, then a line for each record."""
    headings: list[Cell] = [heading(column, units) for column in with_ends(table.columns)]
    return [headings, *([_cell(row, units) for row in with_ends(line)] for line in table.lines())]


def _amount(row: Row, units: Units) -> str:
    """'1.41 g/kg', '45 °C' or '3 mol% of cosolvent'."""
    value, unit = row.value, unit_of(row, units)
    if not isinstance(value, float | int):
        return _text(value, units)
    if row.quantity == "x_cosolvent":
        return f"{figure(100 * value)} mol% of cosolvent" if value else "no cosolvent"
    if row.quantity in FRACTIONS:
        return f"{row.key} = {value:.3f}"
    if row.standard_error is not None and abs(value) >= 1:
        return with_unit(f"{value:.1f}", unit)
    if row.quantity != "T":
        return with_unit(figure(value), unit)
    is_typed = math.isclose(value, round(value, 2), abs_tol=1e-6)  # one that a search found is good to a tenth at best
    return with_unit(figure(value if is_typed else round(value, 1), _T_DIGITS), unit)


def _pure_solvent(rows: Sequence[Row], units: Units) -> str:
    """'pure ethanol' if the state has one solvent alone, and otherwise nothing."""
    shares = [row.value for row in rows if row.quantity in FRACTIONS and isinstance(row.value, float)]
    is_pure = shares and units.system and round(max(*shares, 1 - sum(shares)), 3) == 1
    return composition_text(units.system, shares) if is_pure and units.system else ""


def state_text(rows: Sequence[Row], units: Units) -> str:
    """'45 °C and 25 MPa', or '25 °C and f1 = 0.800, f2 = 0.200 (mass fractions)'."""
    shares = [row for row in rows if row.quantity in FRACTIONS]
    parts = [_amount(row, units) for row in rows if row.quantity not in FRACTIONS]
    if pure := _pure_solvent(rows, units):
        parts.append(pure)
    elif shares:
        basis = unit_of(shares[0], units) + ("s" if shares[1:] else "")
        parts.append(f"{', '.join(_amount(row, units) for row in shares)} ({basis})")
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _uncertainty(row: Row) -> str:
    if row.standard_error is not None:
        return f", with a standard error of {figure(row.standard_error, 2)}"
    if row.ends is None or all(map(math.isnan, row.ends)):
        return ""
    if math.isfinite(sum(row.ends)):
        return f" (95%: {' to '.join(map(figure, row.ends))})"
    return f" (95%: {figure(row.ends[0])} or more)" if row.ends[0] > 0 and row.ends[1] > 0 else " (95%: no upper limit)"


def result_text(row: Row, units: Units) -> str:
    """'713 kg (95%: 652 to 780)'."""
    return _amount(row, units) + _uncertainty(row)


def lines(title: str, rows: Sequence[Row], units: Units, given: Sequence[Row] = ()) -> list[Line]:
    """A line for each result, or one for the state if that is the answer. `given` is what the question fixed."""
    results, states, notes = (
        [row for row in rows if row.role is role] for role in (Role.RESULT, Role.STATE, Role.NOTE)
    )
    where, fixed = state_text(states, units), f", with {state_text(given, units)}" if given else ""
    found, said = [] if results else [Line(title, where + fixed)], set[Message]()
    at = (
        "in"
        if len(states) == sum(row.quantity in FRACTIONS for row in states) and _pure_solvent(states, units)
        else "at"
    )
    for row in results:
        label = row.title or _text(row.label, units) if results[1:] else title
        statement = f"{_amount(row, units)}{where and f' {at} {where}'}{fixed}{_uncertainty(row)}"
        found.append(Line(label, statement, _text(tuple(one for one in row.messages if one not in said), units)))
        said.update(row.messages)
    closing = filter(None, (found[-1].note, *(str(_cell(row, units)) for row in notes)))
    return [*found[:-1], found[-1]._replace(note=" ".join(closing))]
