"""fit, rank and score: the way in from Python."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import DataSet
from xlsolub.diagnostics.against_library import AGREES
from xlsolub.diagnostics.finding import Finding
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.constants import ConstantsFit
from xlsolub.fitting.predictors.cosolvent import with_cosolvent
from xlsolub.fitting.predictors.library import lookup
from xlsolub.fitting.ranking import COLUMNS, ranking_rows
from xlsolub.fitting.scoring import Score
from xlsolub.models.catalogue import BLEND
from xlsolub.options import Scope, unused_options
from xlsolub.problem import SoluteLike, make_problem
from xlsolub.reading import Source
from xlsolub.reading.example import EXAMPLES

if TYPE_CHECKING:
    import pandas as pd


def example(kind: str = "co2") -> DataSet:
    """Computed points to try things on: a dye in 'co2', or an invented solute in two 'liquid' solvents.

    >>> xlsolub.example()
    <DataSet Example dye (computed): 24 co2 points>
    """
    if kind not in EXAMPLES:
        raise InputError(f"There is no example {kind!r}; choose from {', '.join(EXAMPLES)}.")
    return EXAMPLES[kind]()


def fit(
    data: Source, model: str | None = None, solute: SoluteLike = None, objective: str = "log", **options: object
) -> Fit:
    """Fit measured solubilities. The result has `predict`, `interval`, `flags`, `warnings` and the statistics.

    data: a `DataSet`, or anything that `read` takes: a path, a DataFrame, or rows of cells with their header.
    model: an equation's id, such as 'chrastil'; 'best', the first of the ranking; or 'blend'. Left out, it is
        the predictor that suits the data.
    solute: a built-in name, the molar mass in g/mol, or properties such as {"Mw": 180.2, "Tm": 408}.
    objective: what is minimised: 'log' (squares of ln y), 'aard' or 'relative'.
    options: weighted=True uses the stated uncertainties, fixed={"a1": 5} holds constants, and density="pasted"
        takes the table's densities. cosolvent="ethanol" names the cosolvent, and then `x_cosolvent` may be asked for
        even with data in pure CO2, or with a library solute as `data`. docs/fitting.md lists them all.

    >>> list(xlsolub.fit(xlsolub.example(), "chrastil").params)
    ['a0', 'a1', 'a2']
    """
    if options.get("cosolvent") is not None and (pure := _without_points(data)):
        if model is not None or solute is not None or len(options) > 1:
            raise pure.no_points()
        return with_cosolvent(pure, options)
    problem = make_problem(data, solute, {"objective": objective, **options})
    result = problem.fit(model)
    _warn_of(problem.options.unused(problem.options_of_fit(result, model), Scope.RANKING), result.name)
    return result


def _without_points(data: object) -> ConstantsFit | None:
    """The predictor that stands for data: one that is given, or a library solute's name that is no file's."""
    if isinstance(data, str) and re.fullmatch(r"[^./\\\n\t]{1,200}", data) and not Path(data).exists():
        return lookup(data)
    return data if isinstance(data, ConstantsFit) else None


# The released signature names the blend as the default, which it is for all but the fewest points.
_declared = inspect.signature(fit)
fit.__signature__ = _declared.replace(  # type: ignore[attr-defined]
    parameters=[one.replace(default=BLEND) if one.name == "model" else one for one in _declared.parameters.values()]
)


def _warn_of(unused: list[str], what: str) -> None:
    for message in unused_options(unused, what):
        warnings.warn(message.render(), UserWarning, stacklevel=3)


def rank(data: Source, solute: SoluteLike = None, objective: str = "log", **options: object) -> pd.DataFrame:
    """Fit every suitable model: a row for each, by AICc, with undetermined and skipped ones last.

    The arguments are those of `fit`. The option `models` takes ids or families, and left_out=True refits
    the nonlinear models for their left-out errors. AARDs are in per cent.

    >>> sorted(xlsolub.rank(xlsolub.example(), models="chrastil mst").model)
    ['chrastil', 'mst']
    """
    import pandas as pd

    problem = make_problem(data, solute, {"objective": objective, **options})
    rows = ranking_rows(problem.ranking, problem.options.left_out)
    if problem.options.given(Scope.EQUATION, Scope.MODEL):
        _warn_of(problem.options.unused(problem.options_of_ranking, Scope.EQUATION, Scope.MODEL), "any ranked model")
    columns = {name: [row[name] for row in rows] for name in COLUMNS}
    # pandas takes arrays several times sooner than lists, whose type it must work out.
    arrays = {
        name: np.array(values, object if isinstance(values[0], str) else float) for name, values in columns.items()
    }
    return pd.DataFrame(arrays, copy=False)


def score(
    data: Source, model: str, params: ArrayLike | Mapping[str, float], solute: SoluteLike = None, **options: object
) -> Score:
    """Hold given constants, such as a paper's, against the data. The result has a fit's statistics, and `refit_aard`.

    `params` are in the model's order or by name, for K, bar and kg/m³. The other arguments are those of `fit`.

    >>> own = xlsolub.fit(xlsolub.example(), "chrastil")
    >>> round(xlsolub.score(xlsolub.example(), "chrastil", own.params).aard / own.aard, 6)
    1.0
    """
    return make_problem(data, solute, options).score(model, params)


def check(data: Source, solute: SoluteLike = None, **options: object) -> list[Finding]:
    """What is odd: outliers, isotherms or sources that disagree, solubility that falls with density, unusual states.

    `data`, `solute` and `options` are those of `fit`. Each finding has a topic, a message and the source's rows.

    >>> slipped = xlsolub.example().frame
    >>> slipped["y"] = slipped["y"].mask(slipped.index == 7, 10 * slipped["y"])
    >>> [(found.topic, found.rows) for found in xlsolub.check(slipped)][0]
    ('Outlier', (9,))
    """
    found = make_problem(data, solute, options).findings
    return [Finding(one.code, one.render(), one.rows) for one in found if one.code != AGREES]
