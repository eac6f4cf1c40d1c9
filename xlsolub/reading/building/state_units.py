"""Temperatures, pressures and densities in standard units. A unit is assumed only if no other makes sense."""

import statistics
from collections.abc import Callable

import numpy as np

from xlsolub.dataset import Floats, Ints
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import flagged, noted
from xlsolub.properties import co2
from xlsolub.reading.building.typed_numbers import Values, first_true, note_overruled, refuse_problem
from xlsolub.units.names import PRESSURE, TEMPERATURE, scale_named
from xlsolub.units.spelling import quoted
from xlsolub.units.table import BARS, CO2_DENSITIES
from xlsolub.units.words import standard_ratio

_QUANTITIES = {"T": TEMPERATURE, "P": PRESSURE}
_GUESSES = {"T": ("K", "°C", "°F"), "P": ("bar", "MPa", "kPa", "Pa", "psi")}
_DENSITY_GUESSES = ("kg/m³", "g/cm³", "mol/L", "mol/m³", "mol/cm³")
_USUAL_MEDIAN = (70.0, 560.0)  # bar; a study of solubility in CO2 is centred in this range
_LEAST_PRESSURE = 5.0  # bar
_LIQUID_T = (150.0, 650.0)
_DENSITY_AGREES, _DENSITY_IS_OTHER = 0.05, 0.10
_STATES_COMPARED = 200


def converted(numbers: Floats, role: str, unit: str) -> Floats:
    scale = scale_named(unit, _QUANTITIES[role])
    # Rounded, so that 35 °C is the very number that 308.15 K is.
    return numbers if scale.is_standard else np.round(scale.to_standard(numbers), 10)


def _sensible_temperatures(numbers: Floats, liquid: bool) -> list[str]:
    low, high = numbers.min(), numbers.max()
    sensible = {
        "K": low >= (200 if liquid else co2.T_MIN) and high <= 700,
        "°C": low >= -60 and high <= 200,
        # °F needs a warm room's temperature for a liquid, and the critical one for CO2.
        "°F": low >= (50 if liquid else 87) and high <= 400 and low < 200,
    }
    return [unit for unit, valid in sensible.items() if valid]


def sensible_pressures(numbers: Floats) -> list[str]:
    median, highest = statistics.median(numbers.tolist()), numbers.max()
    factors = {unit: BARS[unit] for unit in _GUESSES["P"]}
    low, high = _USUAL_MEDIAN
    usual = [unit for unit, factor in factors.items() if low <= median * factor <= high and highest * factor <= 3000]
    possible = [unit for unit, factor in factors.items() if co2.PC <= highest * factor <= 1000]
    # bar is the standard unit, so it is never ruled out where it is possible.
    return [unit for unit in factors if unit in (usual or possible) or (unit == "bar" and unit in possible)]


def _settled(own: list[str], whole: list[str], role: str) -> list[str]:
    """The units that a set's numbers may be in, given those that their whole column may be in."""
    if len(whole) == 1 and whole[0] in own:
        return whole
    return list(dict.fromkeys(own + whole)) if own or role == "P" else []


def standard(
    values: Values, role: str, sensible: Callable[[Floats], list[str]], notes: list[Message]
) -> tuple[Floats, str]:
    """(T in K or P in bar; the unit in which the first was typed)."""
    result, typed = np.empty(len(values.numbers)), []
    assumed: list[str] = []
    for header, indices in values.groups():
        refuse_problem(header, role)
        numbers, unit = values.numbers[indices] * header.power, header.unit
        if unit is None:
            whole = values.in_all_sets(header, values.numbers[indices])
            own = _settled(sensible(numbers), sensible(whole * header.power), role)
            assumed = choices = list(dict.fromkeys(assumed + own)) if own else []
            span = f"{numbers.min():g} to {numbers.max():g}"
            if len(choices) != 1:
                raise InputError(
                    f"{quoted(header.text)} gives no unit for {role}, and values of {span} from "
                    f"{values.place(indices[0])} on could be in {' or '.join(choices or _GUESSES[role])}. "
                    f"Put the unit in the header, as in {role} ({_GUESSES[role][0]}), or give {role}_unit."
                )
            unit = choices[0]
            span = span if len(sensible(numbers)) == 1 else f"{whole.min():g} to {whole.max():g}"
            notes.append(noted(f"{role} has no unit, so {unit} was assumed: no other makes sense of {span}."))
        elif "given" in header.tags:
            notes.append(noted(f"{role} was read in {unit}, as {role}_unit says."))
            note_overruled(header, role, notes)
        elif unit == "°C" and numbers.min() >= 273 and numbers.max() <= 400:
            raise InputError(
                f"In {values.place(indices[0])}, T is {numbers[0]:g} °C, and every other is as hot. Were these K? "
                "Correct the header, or confirm it with T_unit=°C."
            )
        if unit.endswith("gauge"):
            notes.append(noted("Gauge pressures were made absolute by adding 1.01325 bar."))
        result[indices] = converted(numbers, role, unit)
        typed.append(unit)
    return result, typed[0]


def refuse_gauge_in_prose(values: Values, row: int, text: str) -> None:
    if not any("gauge" in (header.unit or "") or "given" in header.tags for header, _ in values.groups()):
        raise InputError(
            f"The text in {values.page.rows([row])}, {quoted(text)}, speaks of gauge pressure, but the header does "
            "not. Head the column P (barg), say, or give P_unit."
        )


def temperatures(values: Values, liquid: bool, notes: list[Message]) -> tuple[Floats, str]:
    """(T in K, its unit as typed)."""
    T, typed = standard(values, "T", lambda numbers: _sensible_temperatures(numbers, liquid), notes)
    if liquid and (bad := first_true((T < _LIQUID_T[0]) | (T > _LIQUID_T[1]))) is not None:  # noqa: SIM300
        hint = " Were these °C?" if T[bad] < _LIQUID_T[0] else ""
        raise InputError(f"In {values.place(bad)}, T = {T[bad]:g} K is not possible for a liquid solvent.{hint}")
    return T, typed


def check_co2(T: Floats, P: Floats, of_T: Values, of_P: Values, notes: list[Message]) -> None:
    for values, valid in ((of_T, (T >= co2.T_MIN) & (T <= co2.T_MAX)), (of_P, (P > 0) & (P <= co2.P_MAX))):
        if (bad := first_true(~valid)) is not None:
            raise InputError(f"In {values.place(bad)}, {co2.density_fault(T[bad], P[bad])}.")
    if P.max() < _LEAST_PRESSURE and "given" not in of_P.headers[0].tags:
        raise InputError(
            f"The highest pressure, in {of_P.place(P.argmax())}, is {P.max():g} bar, at which CO2 dissolves next to "
            "nothing. Correct the unit, or confirm it with P_unit."
        )
    if P.max() < co2.PC:
        notes.append(
            flagged(f"every pressure is below CO2's critical {co2.PC} bar; the highest is {P.max():g}. Check the unit.")
        )
    elif P.min() > 700:
        notes.append(flagged(f"the pressures are unusually high: {P.min():g} to {P.max():g} bar. Check the unit."))


def _density_factor(unit: str) -> float | None:
    base, size = standard_ratio(unit)
    factor = CO2_DENSITIES.get(base.partition(" ")[0])
    return factor and size * factor


def _mismatch(rho: Floats, T: Floats, P: Floats) -> float:
    """The median relative distance of some densities from CoolProp's."""
    step = len(rho) // _STATES_COMPARED + 1
    misses = np.abs(rho[::step] / co2.density(T[::step], P[::step]) - 1)
    return float(np.median(np.where(np.isnan(misses), np.inf, misses)))


def _other_reading(rho: Floats, T: Floats, P: Floats, of_T: Values, of_P: Values, indices: Ints) -> str | None:
    """The unit of T or P with which the pasted densities would be right."""
    for role, values in (("P", of_P), ("T", of_T)):
        for unit in _GUESSES[role]:
            other = converted(values.numbers[indices], role, unit)
            if _mismatch(rho, *((T, other) if role == "P" else (other, P))) < _DENSITY_AGREES / 2:
                return f"{role} in {unit}"
    return None


def checked_density(values: Values, T: Floats, P: Floats, of_T: Values, of_P: Values, notes: list[Message]) -> Floats:
    """Pasted densities in kg/m³, held against CoolProp's."""
    rho = np.full(len(T), np.nan)
    for header, group in values.groups():
        indices = group[values.numbers[group] > 0]
        if not len(indices):
            continue
        numbers, states = values.numbers[indices] * header.power, (T[indices], P[indices])
        factors = {unit: _density_factor(unit) or 1.0 for unit in _DENSITY_GUESSES}
        misses = {unit: _mismatch(numbers * factor, *states) for unit, factor in factors.items()}
        best = min(misses, key=lambda unit: misses[unit])
        stated = _density_factor(header.unit or "")
        if stated is None:
            notes.append(
                noted(f"The density has no known unit, so {best} was assumed: it comes closest to CoolProp's.")
            )
        rho[indices] = numbers * (stated or factors[best])
        if _mismatch(rho[indices], *states) > _DENSITY_IS_OTHER:
            other = _other_reading(rho[indices], *states, of_T, of_P, indices)
            if other or misses[best] < _DENSITY_AGREES:
                first = indices[0]
                raise InputError(
                    f"In {values.place(first)}, the density of {rho[first]:.4g} kg/m³ is not that of CO2 at "
                    f"{T[first]:g} K and {P[first]:g} bar. The densities would be right with "
                    f"{other or f'the density in {best}'}, so a unit seems wrong."
                )
    misses_by_point = np.abs(rho / co2.density(T, P) - 1)
    if len(far := np.flatnonzero(misses_by_point > _DENSITY_AGREES)):
        rows = values.page.rows(values.entries[index].row for index in far.tolist())
        notes.append(
            flagged(
                f"the pasted density differs from CoolProp's by up to {100 * misses_by_point[far].max():.0f}% "
                f"in {rows}. Check T, P and their units."
            )
        )
    if np.isfinite(rho).any():
        notes.append(
            noted("The pasted densities were checked against CoolProp's, and are used only with density=pasted.")
        )
    return rho
