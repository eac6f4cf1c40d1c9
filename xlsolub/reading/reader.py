"""read and read_all."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import NDArray

from xlsolub.cells import plain_number
from xlsolub.dataset import DataSet
from xlsolub.errors import InputError, counted
from xlsolub.reading.found import ReadResult, RefusalError, choose, why_unread
from xlsolub.reading.frames import is_frame, with_facts
from xlsolub.reading.screens import is_screen, solvent_sets, with_unmeasured
from xlsolub.units.spelling import quoted

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataSet | DataFrame | NDArray[Any] | Sequence[object] | Mapping[str, object]"


def find_sets(
    source: Source,
    sheet: str | None = None,
    Mw: float | None = None,
    *,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    origin: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
) -> list[ReadResult]:
    """Every set in a source, each with its points or the reason why it cannot be read."""
    # The stages are a quarter of the time to start, and a cell with given constants needs none of them.
    from xlsolub.reading.building.labelling import table_sets
    from xlsolub.reading.building.solubility import with_molar_mass
    from xlsolub.reading.overrides import Overrides
    from xlsolub.reading.sources.loading import as_path, block_page, file_bytes, file_pages
    from xlsolub.reading.thermoml import is_thermoml, thermoml_sets

    molar_mass = plain_number(Mw)
    if Mw is not None and (molar_mass is None or molar_mass <= 0):
        raise InputError(f"Mw is {quoted(Mw)}; give the solute's molar mass in g/mol, above zero.")
    if isinstance(source, DataSet):
        data = with_molar_mass(source, molar_mass)
        return [ReadResult(data.name or "", data, named=data.name is not None, solute=data.name, form=data.form)]
    overrides = Overrides(units, columns, ignore_columns)
    sheet = None if sheet is None else str(sheet)
    path = as_path(source)
    if path is None:
        found = table_sets([block_page(source, sheet, origin)], overrides, molar_mass)
        if is_frame(source) and len(found) == 1 and isinstance(found[0].outcome, DataSet):
            return [replace(found[0], outcome=with_facts(found[0].outcome, source))]
        return found
    if is_thermoml(path):
        if units or columns or ignore_columns:
            raise InputError("ThermoML states its own units and columns. To change them, use 'xlsolub import' first.")
        return thermoml_sets(path)
    return table_sets(file_pages(file_bytes(path), sheet), overrides, molar_mass)


def read(
    source: Source,
    sheet: str | None = None,
    name: str | None = None,
    Mw: float | None = None,
    *,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    origin: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
) -> DataSet:
    """Read one table of measured solubilities.

    Args:
        source: The path of a CSV, text, workbook or ThermoML file; text of several lines; rows of cells, with
            their headers; a DataFrame; or a dict of columns. Or a DataSet.
        sheet: The workbook's sheet. By default, the ranges named xlsolub_data, or else every visible sheet.
        name: Picks one set, by its solute or its label, where the source holds several.
        Mw: The solute's molar mass in g/mol, which converts a solubility in CO2 that is given by mass.
            With none, as for an oil, that becomes a mass fraction.
        units: Units that overrule the headers', such as {"P": "MPa", "y": "1e-6"}.
        columns: Which column holds a quantity, by header, letter or number, such as {"y": "D"}.
        origin: The address of a block's first cell, such as "C7", so that messages name the sheet's own cells.
        ignore_columns: Columns to pass over, by header, letter or number, such as "D, ω" or ["D:F", "Batch"].

    Returns:
        The points, with T in K and P in bar (absolute). A solubility in CO2 becomes a mole fraction, and one in a
        liquid keeps its unit. `notes` says what was assumed, converted or left out.

    Raises:
        InputError: The table cannot be read, or could be read in two ways. The message names the cell and the cause.

    >>> data = read([["T (°C)", "p/MPa", "10^6 y"], [35, 12, 0.679], [35, 15, "1,13"]])
    >>> data.columns["P"].tolist(), data.columns["y"].tolist()
    ([120.0, 150.0], [6.79e-07, 1.13e-06])
    """
    found = find_sets(source, sheet, Mw, units=units, columns=columns, origin=origin, ignore_columns=ignore_columns)
    return choose(found, None if name is None else str(name), is_screen(found))


def read_all(
    source: Source,
    sheet: str | None = None,
    Mw: float | None = None,
    *,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    origin: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
) -> list[DataSet]:
    """One data set for each solute or system.

    Args:
        source, sheet, Mw, units, columns, origin, ignore_columns: As for `read`. Mw, in g/mol, applies to every set.

    Returns:
        The sets in the order of the source, in the units of `read`.

    Raises:
        InputError: No set can be read. If only some cannot, they are left out with a warning that says why.

    >>> rows = [["Solute", "T (K)", "x"], ["A", 298, 0.011], ["A", 308, 0.016], ["B", 298, 0.002]]
    >>> [(data.name, len(data)) for data in read_all(rows)]
    [('A', 2), ('B', 1)]
    """
    found = find_sets(source, sheet, Mw, units=units, columns=columns, origin=origin, ignore_columns=ignore_columns)
    sets = with_unmeasured(found)
    failed = [one for one in found if isinstance(one.outcome, InputError)]
    if len(found) == 1:
        return [found[0].data()]
    if not sets:
        # A cause that stops every set is the table's, and comes first.
        is_shared = len({one.outcome.message for one in failed if isinstance(one.outcome, InputError)}) == 1
        raise RefusalError(str(failed[0].outcome) if is_shared else why_unread(failed), failed[0].reading)
    if failed:
        warnings.warn(f"Left out {counted(len(failed), 'set')} of {len(found)}. {why_unread(failed)}", stacklevel=2)
    return sets


def read_screen(
    source: "Source | Sequence[DataSet]",
    sheet: str | None = None,
    name: str | None = None,
    Mw: float | None = None,
    **reading: Any,
) -> list[DataSet]:
    """One solute's solubility in several pure solvents: a data set for each, which has T only if the table does.

    Args:
        source, sheet, Mw, reading: As for `read`. The source may also be what `read_all` gave.
        name: Picks the solute, where the source holds several.

    >>> [data.solvents for data in read_screen([["Solvent", "x"], ["water", 1e-5], ["ethanol", 0.02]])]
    [('water',), ('ethanol',)]
    """
    parts = source if isinstance(source, list | tuple) and source and isinstance(source[0], DataSet) else [source]
    found = [one for part in parts for one in find_sets(part, sheet, Mw, **reading)]
    return solvent_sets(found, None if name is None else str(name))
