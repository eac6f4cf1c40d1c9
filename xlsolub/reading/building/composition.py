"""The solvent's composition: a cosolvent's mole fraction in CO2, or the fractions of mixed liquids."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, Floats
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.properties import co2
from xlsolub.properties.concentration import MASS_FRACTION
from xlsolub.reading.building.typed_numbers import Values, first_true, refuse_problem
from xlsolub.reading.language.headers import Header
from xlsolub.reading.language.solvent_names import SOLVENT, molar_mass
from xlsolub.units.spelling import key, quoted

_ROUNDING = 0.011  # 0.33 + 0.33 + 0.33 still makes a whole
_FLOAT_NOISE = 1e-9


def _fractions(values: Values, option: str, least_per_cent: float) -> Floats:
    result = np.empty(len(values.numbers))
    for header, indices in values.groups():
        refuse_problem(header, option)
        typed = values.numbers[indices]
        top = indices[typed.argmax()]
        in_cells = "%" in str(values.entries[top].cell) or len({values.entries[i].row for i in indices}) == 1
        is_small = header.parts == 0.01 and 0 < typed.max() <= least_per_cent
        if (
            is_small
            and values.in_all_sets(header, typed).max() <= least_per_cent
            and "given" not in header.tags
            and not in_cells
        ):
            raise InputError(
                f"{quoted(header.text)} is in per cent, yet its largest value is {typed.max():g}, in "
                f"{values.place(top)}. If these are fractions, or cells formatted as per cent, take % out of the "
                f"header; if not, confirm it with {option}_unit=%."
            )
        result[indices] = typed / float(f"{1 / header.factor:.12g}")
        if len(outside := indices[(result[indices] < 0) | (result[indices] > 1)]):
            bad = outside[0]
            hint = " If these are per cent, say so in the header." if header.factor == 1 and result[bad] > 1 else ""
            raise InputError(
                f"In {values.place(bad)}, {quoted(header.text)} is {values.numbers[bad]:g}, "
                f"but a fraction lies between 0 and {1 / header.factor:g}.{hint}"
            )
    return result


def cosolvent_fraction(columns: Sequence[Values], name: str | None, basis: str | None, notes: list[Message]) -> Floats:
    """The cosolvent's mole fraction."""
    by_mole = [values for values in columns if values.headers[0].unit == MOLE_FRACTION]
    if len({key(values.headers[0].words) for values in columns} - {""}) > 1 or len(by_mole) > 1:
        headers = " and ".join(quoted(values.headers[0].text) for values in columns)
        raise InputError(f"{headers} both give a cosolvent, and only one is possible. Choose with x_cosolvent_column.")
    values = (by_mole or columns)[0]
    if unused := [quoted(other.headers[0].text) for other in columns if other is not values]:
        notes.append(noted(f"The cosolvent was taken from {quoted(values.headers[0].text)}, not {', '.join(unused)}."))
    result = _fractions(values, "x_cosolvent", 0.15)
    for header, indices in values.groups():
        unit = basis if basis and (header.unit is None or "implied" in header.tags) else header.unit
        share, Mw = result[indices], molar_mass(name)
        if unit == MOLE_FRACTION or not share.any():
            continue
        where = f"{quoted(header.text)}, from {values.place(indices[0])} on,"
        if unit is None:
            by_mole_as, by_mass_as = ("mol %", "wt %") if header.parts == 0.01 else (MOLE_FRACTION, MASS_FRACTION)
            raise InputError(
                f"{where} does not say whether the cosolvent is by mole, mass or volume. "
                f"Say so in the header, or give x_cosolvent_unit={by_mole_as} or x_cosolvent_unit={by_mass_as}. "
                f"If it is not a cosolvent, give ignore_columns={header.text}."
            )
        if unit != MASS_FRACTION:
            raise InputError(
                f"{where} is a {unit}, which depends on the T and P at which the liquid and the CO2 were metered. "
                "Give the cosolvent as a mole or mass fraction."
            )
        if Mw is None:
            raise InputError(
                f"{where} is by mass, and the molar mass of {name or 'the unnamed cosolvent'} is not known. "
                "Name a common solvent, or give the cosolvent as a mole fraction. If it is not a cosolvent, give "
                f"ignore_columns={header.text}."
            )
        result[indices] = share / Mw / (share / Mw + (1 - share) / co2.MW)
        notes.append(noted(f"The mass fraction of {name} in CO2 was converted to mole fraction, with {Mw:g} g/mol."))
    if (rich := first_true(result > 0.5)) is not None:
        raise InputError(
            f"In {values.place(rich)}, the cosolvent's mole fraction is {result[rich]:g}, so CO2 is not the main "
            "solvent. If these are per cent, say so in the header."
        )
    return result


def _one_basis(columns: Sequence[Values], notes: list[Message]) -> Sequence[Values]:
    """Tables often give one composition on two bases; the first is taken."""
    first = columns[0].headers[0]
    kept = [values for values in columns if values.headers[0].unit in (first.unit, None) or first.unit is None]
    if unused := [quoted(values.headers[0].text) for values in columns if values not in kept]:
        notes.append(noted(f"The composition was taken from {quoted(first.text)}, not {', '.join(unused)}."))
    return kept


def _positions(headers: list[Header], solute_index: int, solvents: Sequence[str]) -> list[int]:
    """Which of f1, f2 and f3 each column is, counted from 0."""
    names = [key(name) for name in solvents]
    if all(key(header.words) in names for header in headers):
        wanted = [names.index(key(header.words)) for header in headers]
    else:
        # Where the solute is component 1, the solvents are numbered from 2.
        wanted = [h.index - 1 - (h.symbol != "f" and 0 < solute_index < h.index) for h in headers]
    valid = len(set(wanted)) == len(wanted) and min(wanted) >= 0 and max(wanted) < max(2, len(wanted), len(names))
    return wanted if valid and max(wanted) < 3 else list(range(len(headers)))


def _completed(
    columns: Sequence[Values], given: dict[int, Floats], count: int, notes: list[Message]
) -> dict[str, Floats]:
    """The fractions of all `count` solvents, which add up to 1."""
    total = np.sum(list(given.values()), axis=0)
    complete = len(given) == count
    if (bad := first_true((np.abs(total - 1) if complete else total - 1) > _ROUNDING)) is not None:
        cells = ", ".join(values.page.address(*values.entries[bad][1:3]) for values in columns)
        hint = " If there is a third solvent, give it a column." if total[bad] < 1 and count == 2 else ""
        raise InputError(
            f"In {columns[0].page.rows([columns[0].entries[bad].row])} (cells {cells}), the fractions "
            f"{' and '.join(quoted(v.headers[0].text) for v in columns)} add up to {total[bad]:g}, not 1.{hint}"
        )
    if complete and (np.abs(total - 1) > _FLOAT_NOISE).any():
        given = {position: share / total for position, share in given.items()}
        notes.append(noted("Fractions that missed a sum of 1 by rounding were scaled to it."))
    rest = np.maximum(np.round(1 - total, 12), 0)
    return {name: given.get(position, rest) for position, name in enumerate(FRACTIONS[:count])}


def liquid_fractions(
    columns: Sequence[Values], solute_index: int, solvents: Sequence[str], basis: str | None, notes: list[Message]
) -> tuple[dict[str, Floats], str | None, tuple[str, ...]]:
    """(f1, f2 and perhaps f3; their basis; the solvents' names)."""
    columns = _one_basis(columns, notes)
    headers = [values.headers[0] for values in columns]
    if len(columns) > 3:
        raise InputError(
            f"{len(columns)} columns give solvents' fractions, and at most three solvents can be fitted: "
            f"{', '.join(quoted(header.text) for header in headers[:8])}. Name any that do not with ignore_columns."
        )
    positions = _positions(headers, solute_index, solvents)
    least = 1.0 if len(columns) == 1 else 0.0  # several columns are held to their sum instead
    given = {position: _fractions(values, "f1", least) for position, values in zip(positions, columns, strict=True)}
    count = max(2, len(given), min(3, len(solvents)) if len(given) > 1 else 0)
    fractions = _completed(columns, given, count, notes)
    if positions[0] != 0 or headers[0].index > 1:
        notes.append(noted(f"{quoted(headers[0].text)} was taken as f{positions[0] + 1}."))
    stated = {header.unit for values in columns for header, _ in values.groups()} - {None}
    if len(stated) > 1:
        raise InputError(f"The solvent's composition is given as {' and as '.join(sorted(map(str, stated)))}. Use one.")
    unit = basis if basis and (not stated or "implied" in headers[0].tags) else next(iter(stated), None)
    if unit is None:
        notes.append(noted("The solvent fractions do not say whether they are by mole, mass or volume."))
    named = {position: header.words for position, header in zip(positions, headers, strict=True) if header.words}
    if len(named) == 1 and count == 2 and len(both := SOLVENT.findall(headers[0].text.replace("_", " "))) == 2:
        named[1 - positions[0]] = both[1]  # as in 'ethanol in water'
    if named and len(solvents) != count:
        solvents = [named.get(position, f"solvent {position + 1}") for position in range(count)]
    return fractions, unit.split()[0] if unit else None, tuple(solvents) if len(solvents) == count else ()
