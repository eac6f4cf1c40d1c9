"""Solubilities and their uncertainties: as mole fractions in CO2, and in their own unit in liquids."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import MASS_FRACTION, MOLE_FRACTION, DataSet, Floats, Ints
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import NO_MW, flagged, noted
from xlsolub.properties import co2
from xlsolub.properties.concentration import needs_density, needs_mw, to_mole_fraction
from xlsolub.reading.building.typed_numbers import Values, first_true, note_overruled, refuse_problem
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.headers import Header
from xlsolub.reading.language.solvent_names import SOLVENT
from xlsolub.units.numbers import number_in
from xlsolub.units.spelling import quoted
from xlsolub.units.words import MOLE_RATIO, OF_SOLUTION, standard_ratio

_DILUTE = 0.01
_WIDEST_UNCERTAINTY = 3.0  # times the solubility
SLOPE_STEP = 1e-6  # relative; an uncertainty is converted with the slope over this step


@dataclass(frozen=True)
class Conversion:
    """What a conversion needs."""

    liquid: bool
    Mw: float | None
    T: Floats | None = None
    P: Floats | None = None
    dilute: Collection[Header] = ()


def _is_dilute(numbers: Floats) -> bool:
    return bool(numbers.max() < 0.1 and numbers.min() < 2e-3)


def dilute_headers(sets: Iterable[Iterable[HeadedCell]]) -> set[Header]:
    """Headers with no unit under which some set has values so small that they are mole fractions."""
    found = set()
    for entries in sets:
        by_header: dict[Header, list[float]] = {}
        for entry in entries:
            if entry.header.unit is None and (number := number_in(entry.cell)) and number.value:
                by_header.setdefault(entry.header, []).append(number.value)
        found |= {header for header, typed in by_header.items() if _is_dilute(_plain(header, np.array(typed)))}
    return found


def _plain(header: Header, typed: Floats) -> Floats:
    return (np.exp(np.minimum(header.log * typed, 700)) if header.log else typed) * header.factor


def _unit(header: Header, numbers: Floats, whole: Floats, where: str, medium: Conversion, notes: list[Message]) -> str:
    """`whole` spans the column's numbers in all the sets."""
    if header.unit is not None:
        return header.unit
    liquid = medium.liquid
    option = "x_unit" if liquid else "y_unit"
    if header.parts != 1:
        name = {0.01: "%", 1e-6: "ppm"}.get(header.parts, "ppb")
        raise InputError(
            f"{quoted(header.text)} does not say whether {name} is by mole or by mass. "
            f"Write '{name} mole' or '{name} mass' in the header, or give {option}={name} mole or {option}={name} mass."
        )
    low, high = min(whole.min(), numbers.min()), max(whole.max(), numbers.max())
    dilute = high < 1 and ((liquid and not header.text) or _is_dilute(numbers) or header in medium.dilute)
    if header.symbol == "c" or not (dilute or "given" in header.tags):
        raise InputError(
            f"The solubility has no unit, and values of {low:g} to {high:g}, as in {where}, could "
            "be a mole fraction, perhaps scaled, or in g/L, g/kg or mol/L. Head it y, 10^6 y or 'Solubility (g/L)', "
            f"or give its unit, as in {option}=mole fraction or {option}=g/L."
        )
    if header.log and header.symbol == "s":
        notes.append(
            flagged(f"{quoted(header.text)} was read as a mole fraction. If it is in mol/L, give {option}=mol/L.")
        )
    notes.append(noted("The solubility has no unit, so mole fraction was assumed, as its values are so small."))
    return MOLE_FRACTION


def refuse_scale_in_prose(values: Values, row: int, text: str) -> None:
    """A scale that only a title or a footnote gives would be lost, so the header must give it."""
    headers = [header for header, _ in values.groups()]
    scaled = any(header.factor != 1 or header.log or "given" in header.tags for header in headers)
    both_give_a_unit = "/" in text and any("/" in (header.unit or "") for header in headers)
    if not (scaled or both_give_a_unit):
        raise InputError(
            f"The text in {values.page.rows([row])}, {quoted(text)}, speaks of a scale that the solubility's "
            "header does not give. Put it in the header, as in 10^6 y, or give y_unit."
        )


def refuse_logarithm_in_prose(values: Values, row: int, text: str) -> None:
    if not any(header.log or "given" in header.tags for header, _ in values.groups()):
        raise InputError(
            f"The text in {values.page.rows([row])}, {quoted(text)}, speaks of a logarithm that the solubility's "
            "header does not give. Put it in the header, as in 'log S (g/L)', or give y_unit."
        )


def _as_mole_fraction(numbers: Floats, unit: str, Mw: float, at: Floats) -> Floats:
    if unit == MOLE_RATIO:
        return numbers / (1 + numbers)
    base, size = standard_ratio(unit)
    return to_mole_fraction(numbers * size, base, Mw, at)


def with_molar_mass(data: DataSet, Mw: float | None) -> DataSet:
    """Data that stayed mass fractions for want of Mw, as mole fractions now that it is given."""
    if Mw is None or not data.lacks_mw:
        return data
    w = data.solubility
    y = to_mole_fraction(w, MASS_FRACTION, Mw)
    spread = {"u": data.columns["u"] * y * (1 - y) / (w * (1 - w))} if "u" in data.columns else {}
    return replace(
        data,
        columns={**data.columns, "y": y, **spread},
        Mw=Mw,
        unit=MOLE_FRACTION,
        messages=[*(note for note in data.messages if note.code != NO_MW), _converted(MASS_FRACTION, Mw)],
        excluded=data.excluded and with_molar_mass(data.excluded, Mw),
    )


def _converted(unit: str, Mw: float | None) -> Message:
    base = standard_ratio(unit)[0]
    basis = " of CO2 at T and P" if needs_density(base) else ""
    if Mw is None and needs_mw(base):
        return noted(
            f"No molar mass is given, so the solubility in {unit}{basis} is fitted as a mass fraction. "
            "Mole fractions need Mw.",
            NO_MW,
        )
    with_mw = f", with Mw = {Mw:g} g/mol" if Mw and needs_mw(base) else ""
    return noted(f"The solubility was converted from {unit}{basis} to mole fraction{with_mw}.")


def _note_reading(header: Header, unit: str, typed: Floats, liquid: bool, notes: list[Message]) -> None:
    if header.factor != 1 or header.log or "given" in header.tags:
        how = f"{'the logarithm of ' if header.log else ''}{unit}"
        scale = f", in multiples of {header.factor:g}" if header.factor != 1 else ""
        notes.append(noted(f"{quoted(header.text) if header.text else 'The solubility'} was read as {how}{scale}."))
    # A bare y is any solubility to many, so the option is questioned only where the values could be mole fractions.
    if "implied overruled" not in header.tags or typed.max() < _DILUTE:
        note_overruled(header, "x" if liquid else "y", notes)
    says_of_what = re.search(r"(?i)solvent|molal", header.text) or SOLVENT.search(header.text)
    if liquid and standard_ratio(unit)[0] in ("g/kg", "mol/kg") and not says_of_what:
        notes.append(noted(f"{unit} was taken to be of solvent. If it is of solution, write '{unit} solution'."))


def _density(unit: str, header: Header, values: Values, indices: Ints, medium: Conversion) -> Floats:
    """What the conversion needs of CO2, once it is known to be possible."""
    base = standard_ratio(unit)[0]
    if base in ("volume fraction", "g/mol"):
        raise InputError(f"{quoted(header.text)} is in {unit}, which is not a unit of solubility in CO2.")
    if unit.endswith(OF_SOLUTION) and medium.Mw is None:
        raise InputError(
            f"The solubility is in {unit}, and turning that into a mole fraction needs the solute's molar mass. "
            "Give Mw, or add a row above the table: Mw (g/mol), then the value."
        )
    if not needs_density(base) or medium.T is None or medium.P is None:
        return np.ones(len(indices))
    T, P = medium.T[indices], medium.P[indices]
    rho = co2.density(T, P)
    if (bad := first_true(np.isnan(rho))) is not None:
        raise InputError(f"In {values.place(indices[bad])}, {co2.density_fault(T[bad], P[bad])}.")
    return rho


def _refuse_impossible(header: Header, unit: str, numbers: Floats, values: Values, indices: Ints) -> None:
    if (bad := first_true(~np.isfinite(numbers) | (numbers <= 0))) is not None:
        hint = "" if header.log else " If these are logarithms, head them ln y or log y."
        typed = values.numbers[indices[bad]]
        raise InputError(f"In {values.place(indices[bad])}, {typed:g} gives no solubility above zero.{hint}")
    if unit.endswith("fraction") and (bad := first_true(numbers >= 1)) is not None:
        if numbers.max() == 1:
            raise InputError(
                f"In {values.place(indices[bad])}, the {unit} is 1, which is the pure solute. If that is its melting "
                "point, leave the row out. If the values are scaled, the header must give the scale, as in 10^6 y."
            )
        raise InputError(
            f"In {values.place(indices[bad])}, the {unit} is {numbers[bad]:g}, and must be below 1. If the values are "
            "scaled or in another unit, the header must give the scale or the unit, as in 10^6 y or S (g/L)."
        )


def _stated_spreads(own: Header, typed: Floats, spreads: Values, indices: Ints) -> Floats:
    """An uncertainty column in the terms of the numbers as typed."""
    result = np.full(len(indices), np.nan)
    for header, group in spreads.groups():
        here = np.isin(indices, group)
        numbers = np.abs(spreads.numbers[indices[here]])
        if "relative" in header.tags and not (header.parts == own.parts == 0.01 and header.unit):
            share = numbers * header.factor
            result[here] = share / abs(own.log) if own.log else share * typed[here]
        elif header.problem or (header.unit and header.unit != (own.unit or MOLE_FRACTION)):
            continue
        elif own.log and not header.log and header.symbol:
            result[here] = numbers * header.factor / np.exp(own.log * typed[here]) / own.factor / abs(own.log)
        elif header.factor != 1 or "given" in header.tags:
            result[here] = numbers * header.factor / own.factor
        else:
            # With no scale of its own it shares the solubility's, unless it is then absurdly small.
            unscaled = own.factor < 1e-2 and not own.log and (~(numbers > own.factor * typed[here])).all()
            result[here] = numbers / own.factor if unscaled else numbers
    return result


def _unscaled(header: Header, values: Values, spreads: Values | None, indices: Ints) -> tuple[Floats, Floats]:
    """The solubilities under one header and their uncertainties, free of its power of ten and logarithm."""
    typed, spread = values.numbers[indices], values.spreads[indices]
    if spreads is not None:
        spread = np.where(np.isnan(spread), _stated_spreads(header, typed, spreads, indices), spread)
    plain = np.exp(header.log * typed) if header.log else typed
    # Rounded, so that 0.68 millionths is the very number that 6.8e-7 is.
    numbers = plain if header.factor == 1 else np.array([float(f"{n * header.factor:.15g}") for n in plain.tolist()])
    spread = spread * (abs(header.log) * numbers if header.log else header.factor)
    _refuse_impossible(header, header.unit or "", numbers, values, indices)
    largest = plain.max() if header.log else max(plain.max(), values.in_all_sets(header, typed).max())
    if header.power <= 1e-3 and largest < 1e-4 and "given" not in header.tags:
        raise InputError(
            f"{quoted(header.text)} gives a scale, yet {values.place(indices[0])} holds {plain[0]:g}, as if it "
            "had been applied already. If so, give y_unit=10^0 or take the scale out of the header; if not, confirm "
            f"it with y_unit={header.power:g}."
        )
    return numbers, spread


def standard_solubility(
    values: Values, spreads: Values | None, medium: Conversion, notes: list[Message]
) -> tuple[Floats, Floats, str]:
    """(the solubility, its uncertainty or NaN, its unit)."""
    result, u = np.empty(len(values.numbers)), np.empty(len(values.numbers))
    found = set()
    for header, indices in values.groups():
        refuse_problem(header, "x" if medium.liquid else "y")
        numbers, spread = _unscaled(header, values, spreads, indices)
        whole = _plain(header, values.in_all_sets(header, values.numbers[indices]))
        unit = _unit(header, numbers, whole, values.place(indices[0]), medium, notes)
        _note_reading(header, unit, numbers, medium.liquid, notes)
        if unit == MOLE_RATIO or (unit != MOLE_FRACTION and not medium.liquid):
            # A mass fraction is the mole fraction of a solute as heavy as CO2.
            rho, Mw = _density(unit, header, values, indices, medium), medium.Mw or co2.MW
            nudged = _as_mole_fraction(numbers * (1 - SLOPE_STEP), unit, Mw, rho)
            converted = _as_mole_fraction(numbers, unit, Mw, rho)
            spread, numbers = spread / numbers * (converted - nudged) / SLOPE_STEP, converted
            notes.append(_converted(unit, medium.Mw))
            unit = MASS_FRACTION if medium.Mw is None and needs_mw(standard_ratio(unit)[0]) else MOLE_FRACTION
        result[indices], u[indices] = numbers, spread
        found.add(unit)
    if len(found) > 1:
        remedy = "Use one unit" if medium.liquid else "Give the solute's molar mass, Mw"
        raise InputError(f"One set gives its solubility in {' and in '.join(sorted(found))}. {remedy}.")
    unit = found.pop()
    if spreads is not None and 2 * (u > _WIDEST_UNCERTAINTY * result).sum() > np.isfinite(u).sum():
        u[:] = np.nan
    if spreads is not None and np.isnan(u).all() and (first := first_true(np.isfinite(spreads.numbers))) is not None:
        name = spreads.page.column_named(spreads.entries[first].column, spreads.headers[first].text)
        notes.append(noted(f"{name} was not used: its unit or its size is wrong for the solubility's uncertainty."))
    if not medium.liquid and (bad := first_true(result > 0.5)) is not None:
        raise InputError(
            f"In {values.place(bad)}, the {unit} is {result[bad]:g}, so CO2 would not be the solvent. If the "
            "values are scaled, the header must give the scale, as in 10^6 y."
        )
    if not medium.liquid and np.median(result) > 0.1:
        notes.append(
            noted(f"{unit.capitalize()}s of up to {result.max():.2g} are very high for CO2. Is a scale missing?")
        )
    return result, u, unit
