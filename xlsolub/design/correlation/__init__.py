"""The tables of a solubility paper: each model's constants for each series, and the functions of dissolution."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from xlsolub.dataset import DataSet
from xlsolub.design.answer import AnswerTable
from xlsolub.design.correlation.fits import Correlation
from xlsolub.design.correlation.series import read_series
from xlsolub.design.correlation.thermodynamics import APPARENT, dissolution_table
from xlsolub.messages import Message, Severity, joined
from xlsolub.options import Scope, option_names, unused_options
from xlsolub.problem import SoluteLike
from xlsolub.reading import Source
from xlsolub.units import Units, UnitsLike

if TYPE_CHECKING:
    import pandas as pd


def _records(table: AnswerTable, units: Units) -> list[dict[str, object]]:
    return [
        {row.key: units.render(joined(*row.value)) if isinstance(row.value, tuple) else row.value for row in line}
        for line in table.lines()
    ]


def _frame(records: Sequence[dict[str, object]], messages: Iterable[Message], units: Units) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(records)
    frame.attrs["notes"] = []
    for message in messages:
        frame.attrs["notes"].append(units.render(message))
        if message.severity >= Severity.WARNING:
            warnings.warn(units.render(message), UserWarning, stacklevel=3)
    return frame


def correlate(
    data: Source | Sequence[DataSet],
    models: str | Sequence[str] | None = None,
    solute: SoluteLike = None,
    objective: str = "log",
    *,
    units: UnitsLike = None,
    **options: object,
) -> pd.DataFrame:
    """Fit the usual equations to each series: one solvent, or one composition of a mixture, over its temperatures.

    Args:
        data: A table of one solvent, of many (long or wide) or of a mixture, as anything that `read` takes.
        models: Ids such as 'apelblat', or equations of your own in T. If omitted: vant_hoff and apelblat; lambda_h,
            given Tm; and ideal, wilson, nrtl and nrtl_t, given Hfus too.
        solute: As in `fit`, such as {"Tm": 440, "Hfus": 27.0}, in K and kJ/mol. Its Mw (g/mol) converts a table by
            mass to mole fractions. All three may be columns of the table instead.
        objective: What is minimised: 'log', 'aard', 'relative' or 'absolute' (squares of the solubility itself).
        units: Such as 'C, mg/mL', for T, the solubilities and the RMSD. The constants stay in K and `unit`.
        **options: Those of `fit`.

    Returns:
        A row for each series and model: `series`, `model`, `params` (a dict), `aard` (%) and `rmsd`; the lists `T`,
        `measured` and `calculated`; a mixture's fractions; the `unit` of solubility that the constants are for, which
        is the mole fraction wherever the table's can be converted; and a `remark`, such as why there is no fit.
        `attrs["notes"]` says how the table was read, and what was assumed.

    >>> table = [["T (K)", "x"], [290, 0.010], [300, 0.014], [310, 0.019], [320, 0.026]]  # invented
    >>> xlsolub.correlate(table, solute={"Tm": 440}).model.tolist()
    ['vant_hoff', 'apelblat', 'lambda_h']
    """
    table = read_series(data, solute, {"models": models, "objective": objective, **options})
    with table.units(units).of_states.rendering_errors():
        found, asked = Correlation(table), table.units(units)
    records: list[dict[str, object]] = [
        {
            "series": one.series.name,
            "model": one.model.id,
            "params": one.params,
            "aard": one.aard,
            "rmsd": one.rmsd(asked),
            "T": asked.show("T", one.series.T).round(10).tolist(),
            "measured": one.series.shown(one.series.points.measured, asked).tolist(),
            "calculated": one.calculated(asked).tolist(),
            **one.series.fractions,
            "unit": one.series.unit,
            "remark": asked.render(joined(*one.messages)),
        }
        for one in found.fits
    ]
    return _frame(records, [*found.messages, *asked.assumptions], asked)


def dissolution(
    data: Source | Sequence[DataSet], solute: SoluteLike = None, *, units: UnitsLike = None, **options: object
) -> pd.DataFrame:
    """The apparent enthalpy, Gibbs energy and entropy of dissolution of each series, by van't Hoff's line.

    Args:
        data: As in `correlate`.
        solute: As in `fit`. Its Mw (g/mol) is needed for a table by mass.
        units: Another unit for `T_mean`, such as 'C'.
        **options: weighted, basis, solvents, and the reader's options.

    Returns:
        A row for each series: `series`; `T_mean`, the harmonic mean of its temperatures (K); there, the `enthalpy` and
        `gibbs` energy (kJ/mol) and the `entropy` (J/(mol K)); `zeta_H` and `zeta_TS`, the shares of |ΔH| and |TΔS| in
        their sum, from 0 to 1; the standard errors `enthalpy_error`, `gibbs_error` and `entropy_error`; the line's
        `r2`; and a `remark`.

    >>> table = [["T (K)", "x"], [290, 0.010], [300, 0.014], [310, 0.019], [320, 0.026]]  # invented
    >>> round(float(xlsolub.dissolution(table).enthalpy[0]), 1)
    24.5
    """
    table = read_series(data, solute, options)
    asked = table.units(units).of_states
    unused = unused_options(table.options.unused(("weighted", *option_names(Scope.POINTS))), "dissolution")
    return _frame(_records(dissolution_table(table, asked), asked), [*table.messages, *unused, APPARENT], asked)
