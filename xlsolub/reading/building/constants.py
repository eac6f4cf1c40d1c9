"""The solute's own constants, where a table gives them: its molar mass, melting point and enthalpy of fusion."""

import numpy as np

from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.building.state_units import converted
from xlsolub.reading.building.typed_numbers import Values, first_true

_AGREES = 0.01
_LIGHTEST, _HEAVIEST = 16.0, 1e6  # g/mol: methane, and a polymer
_ONLY_KELVIN, _MOST_KILOJOULES = 400.0, 500.0


def molar_mass(values: Values | None, stated: object, given: float | None) -> float | None:
    """`values` are the table's, `stated` is a named cell's, and `given` the caller's."""
    found = [stated] if isinstance(stated, float) else []
    if values:
        numbers = values.numbers * [header.power for header in values.headers]
        if (bad := first_true((numbers < _LIGHTEST) | (numbers > _HEAVIEST))) is not None:
            raise InputError(
                f"In {values.place(bad)}, Mw = {numbers[bad]:g} is not a molar mass in g/mol. Correct it, or give "
                f"ignore_columns={values.headers[bad].text}."
            )
        found = numbers[np.isfinite(numbers)].tolist() or found
    if found and max(found) > (1 + _AGREES) * min(found):
        raise InputError(
            f"Mw runs from {min(found):g} to {max(found):g} g/mol within one set. If there are several solutes, "
            "add a column that names them. If it is not the solute's, name its column with ignore_columns."
        )
    if found and given and abs(given / found[0] - 1) > _AGREES:
        raise InputError(f"The data give Mw = {found[0]:g} g/mol, but {given:g} was given too. Correct one.")
    return given or next(iter(found), None)


def fusion_property(name: str, values: Values, notes: list[Message]) -> float | None:
    """Tm in K, or Hfus in kJ/mol. Most fits need neither, so one that is unclear is only noted."""
    if (first := first_true(np.isfinite(values.numbers))) is None:
        return None
    header, number = values.headers[first], float(values.numbers[first])
    named = values.page.column_named(values.entries[first].column, header.text)
    usual = "K" if name == "Tm" else "kJ/mol"
    is_usual = number > _ONLY_KELVIN if name == "Tm" else number < _MOST_KILOJOULES
    if np.nanmax(values.numbers) - np.nanmin(values.numbers) > _AGREES * abs(number):
        notes.append(noted(f"{named} differs within one set, so it was not used as {name}."))
        return None
    if header.problem or (header.unit is None and not is_usual):
        notes.append(noted(f"{named} was not used, as its unit is unclear. Head it '{name} ({usual})'."))
        return None
    if header.unit is None:
        notes.append(noted(f"{named} has no unit, so {usual} was assumed."))
    if name == "Tm":
        return float(converted(np.array([number]), "T", header.unit or usual)[0])
    return number * header.power
