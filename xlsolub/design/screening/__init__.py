"""From one solute in several pure solvents: the other solvents, and how to crystallise it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from xlsolub.dataset import MOLE_FRACTION, DataSet
from xlsolub.design.screening.measured import screen_of
from xlsolub.design.screening.solvents import PER_VOLUME, WATER, estimate_for
from xlsolub.design.screening.tables import RouteTable, SolventTable, route_table, solvent_table
from xlsolub.errors import ExtrapolationWarning, InputError
from xlsolub.learned.liquids.shared import ROOM_T
from xlsolub.messages import joined
from xlsolub.options import make_options
from xlsolub.problem import SoluteLike
from xlsolub.reading import Source
from xlsolub.units import Typed, UnitsLike

if TYPE_CHECKING:
    import pandas as pd


def _names(solvents: Iterable[str] | str) -> list[str]:
    # A comma separates two names, but not the numbers or letters of one, as in 1,4-dioxane.
    names = re.split(r"[;+]|,\s", solvents) if isinstance(solvents, str) else solvents
    if not isinstance(names, Iterable) or not (found := [str(name).strip() for name in names]):
        raise InputError("solvents must be a list of names, or None for all of them. The temperature is T.")
    return found


def _annotate(frame: pd.DataFrame, table: SolventTable | RouteTable) -> None:
    frame.attrs["notes"] = list(map(table.units.render, table.messages))
    frame.attrs["forms"] = [pair.record(table.units) for pair in table.forms]
    for message in table.data_warnings:
        warnings.warn(table.units.render(message), UserWarning, stacklevel=3)


def screen(
    data: Source | Sequence[DataSet],
    solvents: Iterable[str] | str | None = None,
    T: Typed | None = 298.15,
    solute: SoluteLike = None,
    *,
    level: float = 0.95,
    units: UnitsLike = None,
    **options: object,
) -> pd.DataFrame:
    """The solubility in 80 solvents, estimated from three or more that were measured.

    Args:
        data: A table with a column of solvents, their solubilities and perhaps T, as anything that `read` takes; or a
            dict of mole fractions by solvent.
        solvents: The names to give, in this order. If omitted, all are given, best first: by mg/mL where Mw is known.
        T: The temperature in K; None takes the table's own.
        solute: As in `fit`. Its Mw (g/mol) is needed for a table by mass.
        level: The probability of the intervals.
        units: Such as 'C, mg/mL', for T, the boiling points, and x with its interval.
        **options: The reader's options.

    Returns:
        The columns `solvent`; the mole fraction `x`, with the `low` and `high` ends of its interval; whether it was
        `measured`, as a number or a bound; `mg_per_mL` (NaN with no Mw); `measure_next` (1, 2 and 3 for the most
        informative solvents); `boiling_point`; `ich_class`; and a `remark`. `attrs["notes"]` says how the table was
        read, and `attrs["forms"]` has the `ratio` and `T_transition` of any two solid forms in one solvent.

    >>> table = [["Solvent", "x"], ["ethanol", 0.01], ["acetone", 0.03], ["toluene", 0.001]]  # invented
    >>> xlsolub.screen(table, ["ethanol", "MEK"]).measured.tolist()
    [True, False]
    """
    import pandas as pd

    # The default is in K whatever `units` says, and no liquid is screened at 298.15 °C or °F.
    typed = f"{T} K" if T == ROOM_T else T
    measured, asked = screen_of(data, solute, options, units, typed)
    table = solvent_table(measured, typed, asked, make_options({"level": level}).level)
    named = [(one.name, one) for one in table.estimates]
    if solvents is not None:
        named = [(name, estimate_for(name, table.estimates)) for name in _names(solvents)]
    rows = []
    for name, one in named:
        x, *ends = measured.shown(one.x, one.solvent, asked.y or MOLE_FRACTION)
        per_volume = measured.shown(one.x, one.solvent, PER_VOLUME)[0] if measured.Mw else None
        facts = one.measure_next, table.boiling_point(one), one.solvent.ich_class, asked.render(joined(*one.messages))
        rows.append((name, x, *sorted(ends), one.measured, per_volume, *facts))
    columns = ["solvent", "x", "low", "high", "measured", "mg_per_mL", "measure_next", "boiling_point", "ich_class"]
    frame = pd.DataFrame(rows, columns=[*columns, "remark"]).astype(dict.fromkeys(columns[5:], float))
    _annotate(frame, table)
    if any(WATER in one.messages for _, one in named):
        warnings.warn(asked.render(WATER), ExtrapolationWarning, stacklevel=2)
    return frame


def crystal_routes(
    data: Source | Sequence[DataSet],
    T_hot: Typed | None = None,
    T_cold: Typed | None = None,
    solute: SoluteLike = None,
    *,
    level: float = 0.95,
    units: UnitsLike = None,
    **options: object,
) -> pd.DataFrame:
    """Ways to crystallise from the solvents that were measured, best first.

    Each solvent is cooled within its liquid range and below the solute's melting point. An antisolvent is added at the
    table's temperature, or with cooling. Routes that need 3 to 50 L of solvent for each kg of crystals, and no solvent
    of ICH class 1, come first, by the low end of their yield. Those whose mixture was not measured are candidates: they
    come last, each with the measurement that would settle it.

    Args:
        data: As in `screen`.
        T_hot: Where cooling starts, in K; if omitted, the table's usual hottest or, with one temperature, 60 °C.
        T_cold: Where it ends, in K; if omitted, the table's usual coldest, or 5 °C.
        solute: As in `fit`. Its Mw (g/mol) is needed for a table by mass, and no route starts above its Tm (K).
        level: The probability of the intervals.
        units: Another unit for the temperatures, such as 'C'.
        **options: The reader's options.

    Returns:
        The columns `route`, `solvent`, `antisolvent` and its `volumes`; `yield_percent` and `litres_per_kg` (given Mw),
        each with a low and a high; `T_start`, `T_end`, a `remark` and a `status`. `attrs` are as in `screen`.

    >>> table = [["Solvent", "x"], ["ethanol", 0.03], ["water", 1e-5], ["heptane", 1e-4]]  # invented
    >>> "Cool ethanol" in set(xlsolub.crystal_routes(table, solute=250).route)
    True
    """
    import pandas as pd

    measured, asked = screen_of(data, solute, options, units, None)
    table = route_table(measured, T_hot, T_cold, asked, make_options({"level": level}).level)
    frame = pd.DataFrame([one.record(asked) for one in table.routes])
    _annotate(frame, table)
    return frame
