"""The solvents of a mixture, and changes in the basis of their fractions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, DataSet, Floats
from xlsolub.errors import InputError, NotApplicableError
from xlsolub.fitting.states import Query, Shaped, make_query
from xlsolub.notes import noted
from xlsolub.options import Options
from xlsolub.properties.solvents import Solvent, basis_named, change_basis, make_solvents, same_solvent
from xlsolub.system import System
from xlsolub.units import make_units


def composition_query(given: Mapping[str, ArrayLike | None], solvents: int) -> Query:
    """States from f1 alone for two solvents, or from f1 and f2 for three."""
    asked = {name: values for name, values in given.items() if values is not None}
    if ("f2" in asked) != (solvents == 3):
        raise InputError("Three solvents need f1 and f2." if solvents == 3 else "f2 is only for three solvents.")
    return make_query(asked, solvents=solvents)


def on_basis(query: Query, solvents: Sequence[Solvent], old: object, new: object) -> list[Floats]:
    fractions = [query.states[name] for name in FRACTIONS[: len(solvents)]]
    with np.errstate(all="ignore"):
        return change_basis(fractions, solvents, basis_named(old), basis_named(new))


def data_on_basis(data: DataSet, options: Options) -> DataSet:
    """The data with the solvents and the basis that the options name."""
    if not options.solvents and options.basis is None:
        return data
    if not data.medium.fractions:
        raise InputError("The options basis and solvents are for liquid solvents, and these data are for CO2.")
    if data.excluded is not None:
        excluded = replace(data.excluded, solvents=data.solvents, basis=data.basis)
        data = replace(data, excluded=data_on_basis(excluded, options))
    if options.solvents:
        _check_names(data, options.solvents)
        data = replace(data, solvents=options.solvents)
    if options.basis in (None, data.basis):
        return data
    if data.basis is None:
        note = f"The fractions are {options.basis} fractions, as the option basis says."
        return replace(data, basis=options.basis).with_messages(noted(note))
    names = data.medium.fractions
    fractions = change_basis([data.columns[name] for name in names], solvents_of(data), data.basis, str(options.basis))
    note = f"The fractions were converted from {data.basis} to {options.basis} fractions."
    columns = {**data.columns, **dict(zip(names, fractions, strict=True))}
    return replace(data, columns=columns, basis=options.basis).with_messages(noted(note))


def data_in_mole_fractions(data: DataSet, Mw: float | None) -> DataSet:
    """Or a NotApplicableError that says what the conversion lacks."""
    units = make_units(MOLE_FRACTION, data, Mw)
    try:
        x = units.solubility(data.solubility, data.columns)
    except InputError as error:
        raise NotApplicableError(error.message) from None
    if (impossible := np.flatnonzero(~((x > 0) & (x < 1)))).size:
        raise InputError(f"In {data.places(impossible)}, the solubility is too high to be in {data.unit}.")
    columns = {**data.columns, "x": x}
    if "u" in columns:
        columns["u"] = x - units.solubility(data.solubility - columns["u"], data.columns)
    return replace(data, columns=columns, unit=MOLE_FRACTION, excluded=None)


def _named(data: DataSet | System) -> dict[int, str]:
    """The solvents that the table names, by number; the reader calls any other 'solvent 2'."""
    return {number: name for number, name in enumerate(data.solvents, start=1) if name != f"solvent {number}"}


def _check_names(data: DataSet, names: Sequence[str]) -> None:
    count = len(data.medium.fractions)
    if len(names) != count and (data.columns["f1"] < 1).any():
        raise InputError(f"The data have {count} solvents, but the option solvents names {len(names)}.")
    for number, name in _named(data).items():
        if number <= len(names) and not same_solvent(name, names[number - 1]):
            raise InputError(
                f"In the table solvent {number} is {name}, but the option solvents makes it {names[number - 1]}. "
                "Name them in the order of f1, f2 and f3."
            )


def solvents_of(data: DataSet | System, purpose: str = "to change the basis of the fractions") -> tuple[Solvent, ...]:
    if len(_named(data)) != len(data.medium.fractions):
        raise InputError(
            f"This needs every solvent's name, {purpose}. Add the option solvents, with "
            "that of f1 first: solvents=ethanol + water."
        )
    return make_solvents(data.solvents)


def convert_fractions(
    f1: ArrayLike, from_basis: str, to_basis: str, solvents: object, f2: ArrayLike | None = None
) -> tuple[Shaped, ...]:
    """Every solvent's fraction on another basis.

    Args:
        f1: The fraction of solvent 1 in the solute-free solvent, from 0 to 1: a number or an array.
        from_basis: 'mole', 'mass' or 'volume'. Volumes are those of the pure solvents at 25 °C, before mixing.
        to_basis: The basis of the result.
        solvents: Names in order, such as 'ethanol + water'. A solvent that is not built in is a dict with its `name`,
            `Mw` in g/mol and `density` in g/cm³.
        f2: The fraction of solvent 2; only for three solvents.

    >>> [round(f, 3) for f in xlsolub.convert_fractions(0.5, "mole", "mass", ["ethanol", "water"])]
    [0.719, 0.281]
    """
    known = make_solvents(solvents)
    query = composition_query({"f1": f1, "f2": f2}, len(known)).checked()
    return tuple(map(query.shaped, on_basis(query, known, from_basis, to_basis)))
