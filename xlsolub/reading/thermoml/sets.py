"""The tables of a ThermoML document that give a solute's solubility in CO2, with the archive's errors flagged."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import MOLE_FRACTION, DataSet, Floats
from xlsolub.errors import InputError, counted
from xlsolub.messages import Message
from xlsolub.notes import FLAG, flagged, noted
from xlsolub.properties import co2
from xlsolub.properties.concentration import MASS_FRACTION, needs_density, to_mole_fraction
from xlsolub.properties.formula import molar_mass
from xlsolub.reading.building.solubility import SLOPE_STEP
from xlsolub.reading.building.typed_numbers import first_true
from xlsolub.reading.found import ReadResult
from xlsolub.reading.limits import check_points
from xlsolub.reading.thermoml.document import ArchiveQuantity, ArchiveTable, Compound, Document
from xlsolub.units.words import MOLE_RATIO

_UNITS = {
    "Mole fraction": MOLE_FRACTION,
    "Mass fraction": MASS_FRACTION,
    "Amount ratio of solute to solvent": MOLE_RATIO,
    "Mass ratio of solute to solvent": "kg/kg",
    "Molality, mol/kg": "mol/kg",
    "Amount concentration (molarity), mol/dm3": "mol/L",
    "Mass concentration, kg/m3": "g/L",
}
_COSOLVENT_UNITS = _UNITS | {
    "Amount ratio of component to other component of binary solvent": MOLE_RATIO,
    "Mass ratio of component to other component of binary solvent": "kg/kg",
}
_OTHER_AMOUNTS = ("Volume fraction", "Ratio of ", "Volume ratio")
_LEAST_PRESSURE = 10.0  # bar; no study of solubility in CO2 stays below it


@dataclass(frozen=True)
class _Measured:
    """The quantities of one table that make it a solubility."""

    solute: str
    cosolvent: str | None
    T: ArchiveQuantity
    P: ArchiveQuantity
    amount: ArchiveQuantity
    table: ArchiveTable


def _molar_mass(compound: Compound) -> float | None:
    with suppress(InputError):
        return molar_mass(compound.formula)
    return None


def _state(table: ArchiveTable, word: str, unit: str) -> ArchiveQuantity | None:
    others = ("Critical", "Partial", "Henry", "Osmotic", "Upper", "Lower")
    found = (q for q in table.quantities if word in q.name.lower() and q.name.endswith(unit))
    return next((quantity for quantity in found if not quantity.name.startswith(others)), None)


def _measured(table: ArchiveTable, compounds: dict[str, Compound]) -> _Measured | None:
    """A solubility has two phases: the pure solute, and a fluid that is mostly CO2."""
    others = [key for key in table.components if not compounds[key].is_co2]
    T, P = _state(table, "temperature", ", K"), _state(table, "pressure", ", kPa")
    if len(table.phases) != 2 or len(others) not in (1, 2) or T is None or P is None:
        return None
    for (condensed, pure), (fluid, _) in (table.phases, table.phases[::-1]):
        is_crystal = condensed.startswith("Crystal")
        is_liquid = condensed.startswith("Liquid") and (pure in others or fluid.startswith("Fluid"))
        solute = pure if pure in others else others[0] if len(others) == 1 else None
        if solute is None or not (is_crystal or is_liquid) or not fluid.startswith(("Fluid", "Gas", "Liquid")):
            continue
        frozen = is_crystal and pure not in others and (compounds[solute].formula == "H2O" or (T.values < 250).any())
        amounts = [
            quantity
            for quantity in table.quantities
            if (quantity.name in _UNITS or quantity.name.startswith(_OTHER_AMOUNTS))
            and quantity.phase in (fluid, "")
            and (quantity.compound == solute or len(others) == 1)
        ]
        if frozen or not amounts:
            continue
        amount = min(amounts, key=lambda quantity: (quantity.compound != solute, quantity.name != "Mole fraction"))
        # In a liquid that is mostly something else, it is the CO2 that is dissolved.
        minor = (amount.values < 0.5).any() if amount.compound != solute else (amount.values > 0.5).any()
        if not (fluid.startswith("Liquid") and (minor or not is_crystal)):
            return _Measured(solute, next((key for key in others if key != solute), None), T, P, amount, table)
    return None


def _states(T: Floats, kPa: Floats, notes: list[Message]) -> tuple[Floats, Floats]:
    """T in K and P in bar."""
    if T.max() < 150 and kPa.min() > 250e3 and kPa.max() < 700e3:
        notes.append(flagged("the archive has T and P in each other's place, and they were swapped back."))
        T, kPa = kPa / 1e3, T * 1e3
    elif kPa.max() >= 7 and kPa.max() <= 70:
        notes.append(
            flagged(
                f"the archive gives pressures of {kPa.min():g} to {kPa.max():g} kPa, at which CO2 dissolves "
                "nothing. They were read as MPa; check them against the article."
            )
        )
        kPa = kPa * 1e3
    P = np.round(kPa / 100, 10)
    if P.max() < _LEAST_PRESSURE or P.min() < 0.9:
        raise InputError(f"{FLAG}the archive gives pressures of {kPa.min():g} to {kPa.max():g} kPa, which is too low.")
    if (bad := first_true((T < co2.T_MIN) | (T > co2.T_MAX) | (P > co2.P_MAX))) is not None:
        raise InputError(f"{FLAG}in the archive, {co2.density_fault(T[bad], P[bad])}.")
    return T, P


def _mole_fraction(values: Floats, unit: str, Mw: float | None, rho: Floats | None = None) -> Floats:
    return values / (1 + values) if unit == MOLE_RATIO else to_mole_fraction(values, unit, Mw, rho)


def _cosolvent(one: _Measured, compounds: dict[str, Compound], notes: list[Message]) -> Floats:
    for quantity in one.table.quantities:
        unit = _COSOLVENT_UNITS.get(quantity.name.removeprefix("Solvent: "))
        if unit is None or needs_density(unit) or quantity.compound in (one.solute, ""):
            continue
        values = quantity.values
        if quantity.compound != one.cosolvent:
            if not (unit.endswith("fraction") and quantity.name.startswith("Solvent: ")):
                continue
            values = np.round(1 - values, 12)
        if unit != MOLE_FRACTION:
            notes.append(noted(f"The cosolvent was converted from {unit} to mole fraction."))
        return _mole_fraction(values, unit, _molar_mass(compounds[one.cosolvent or ""]))
    raise InputError("The archive does not give the cosolvent as a mole or mass fraction.")


def _columns(one: _Measured, compounds: dict[str, Compound], notes: list[Message]) -> dict[str, Floats]:
    unit, Mw = _UNITS.get(one.amount.name), _molar_mass(compounds[one.solute])
    if unit is None or (one.cosolvent and unit not in (MOLE_FRACTION, MOLE_RATIO)):
        raise InputError(f"The solubility is given as {one.amount.name!r}, which cannot be converted here.")
    extra = {"x_cosolvent": _cosolvent(one, compounds, notes)} if one.cosolvent else {}
    kept = (one.amount.values > 0) & np.isfinite([one.T.values, one.P.values, *extra.values()]).all(axis=0)
    if not kept.any():
        raise InputError("The archive gives no point with T, P and a solubility above zero.")
    if not kept.all():
        places = ", ".join(map(str, np.flatnonzero(~kept)[:20] + 1))
        notes.append(
            noted(f"Left out {counted(int((~kept).sum()), 'point')} with no value above zero (number {places}).")
        )
    T, P = _states(one.T.values[kept], one.P.values[kept], notes)
    values, u = one.amount.values[kept], one.amount.u[kept]
    if one.amount.compound not in (one.solute, ""):
        if unit.endswith("fraction") and values.min() > 0.5:
            values = np.round(1 - values, 14)
            notes.append(noted(f"The solubility is 1 less the archive's {unit} of CO2."))
        elif values.max() < 0.5:
            notes.append(flagged("the archive labels these small amounts as CO2's. They were read as the solute's."))
        else:
            raise InputError(f"{FLAG}the archive labels the amounts as CO2's, and they could be of either component.")
    if any(phase.startswith("Crystal") and pure not in ("", one.solute) for phase, pure in one.table.phases):
        notes.append(flagged("the archive labels the crystal as CO2. It was read as the solute."))
    rho = co2.density(T, P) if needs_density(unit) else None
    y = _mole_fraction(values, unit, Mw, rho)
    if unit != MOLE_FRACTION:
        notes.append(noted(f"The solubility was converted from {unit} to mole fraction."))
        u = u / values * (y - _mole_fraction(values * (1 - SLOPE_STEP), unit, Mw, rho)) / SLOPE_STEP
    extra = {name: column[kept] for name, column in extra.items()}
    if y.max() > 0.5 or any(column.max() > 0.5 or column.min() < 0 for column in extra.values()):
        raise InputError("CO2 is not the main component of this mixture, so this is not a solubility in CO2.")
    return {"T": T, "P": P, "y": y, "u": u, **extra}


def _data_set(parts: list[_Measured], document: Document) -> DataSet:
    first, notes = parts[0], [noted(f"{len(parts)} tables of the article were joined.")] if len(parts) > 1 else []
    solute = document.compounds[first.solute]
    check_points(sum(len(part.T.values) for part in parts))
    tables = [_columns(part, document.compounds, notes) for part in parts]
    columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    if np.isnan(columns["u"]).all():
        del columns["u"]
    else:
        notes.append(noted("u is the archive's expanded uncertainty."))
    return DataSet(
        columns,
        np.arange(1, len(columns["y"]) + 1),
        solute.names[0],
        _molar_mass(solute),
        messages=list(dict.fromkeys(notes)),
        citation=document.citation or None,
        cosolvent=document.compounds[first.cosolvent].names[0] if first.cosolvent else None,
    )


def solubility_sets(document: Document) -> list[ReadResult]:
    """A set for each solute, and another for each of its cosolvents."""
    systems: dict[tuple[str, str | None], list[_Measured]] = {}
    for table in document.tables:
        if one := _measured(table, document.compounds):
            systems.setdefault((one.solute, one.cosolvent), []).append(one)
    found = []
    for (solute, cosolvent), parts in systems.items():
        outcome: DataSet | InputError
        try:
            with np.errstate(all="ignore"):
                outcome = _data_set(parts, document)
        except InputError as error:
            outcome = InputError(f"{error} Source: {document.citation or 'not stated'}.")
        medium = f" in CO2 + {document.compounds[cosolvent].names[0]}" if cosolvent else ""
        labels = tuple(name + medium for name in document.compounds[solute].names)
        found.append(ReadResult(labels[0], outcome, labels))
    return found
