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
    """Computed points to try things on, in K, bar and mole fraction.

    Args:
        kind: 'co2' for a dye in CO2, or 'liquid' for an invented solute in two solvents.

    >>> xlsolub.example()
    <DataSet Example dye (computed): 24 co2 points>
    """
    if kind not in EXAMPLES:
        raise InputError(f"There is no example {kind!r}; choose from {', '.join(EXAMPLES)}.")
    return EXAMPLES[kind]()


def fit(
    data: Source, model: str | None = None, solute: SoluteLike = None, objective: str = "log", **options: object
) -> Fit:
    """Fit measured solubilities.

    Args:
        data: A `DataSet`, or anything that `read` takes: a path, a DataFrame, or rows of cells with their header.
            The header gives the units.
        model: An equation's id, such as 'chrastil'; your own equation as text; 'best', the first of the ranking;
            'blend'; or 'population'. If omitted, it is the default predictor for the data.
        solute: A built-in name, the molar mass in g/mol, or properties such as {"Mw": 180.2, "Tm": 408}, with Tm in K.
        objective: What is minimised: 'log' (squares of ln y), 'aard', 'relative' or 'absolute'.
        **options: weighted=True uses the stated uncertainties, fixed={"a1": 5} holds constants, and density="pasted"
            takes the table's densities. cosolvent="ethanol" names the cosolvent. You may then ask for `x_cosolvent`,
            even with data in pure CO2 or a library solute. docs/fitting.md lists all of the options.

    Returns:
        A fit with `predict`, `interval`, `flags`, `warnings` and the statistics. Its `params` are for K, bar and kg/m³.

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
    """Fit every suitable model, and order them by AICc. Undetermined and skipped models come last.

    Args:
        data: The measured points, as in `fit`.
        solute: A built-in name, the molar mass in g/mol, or properties, as in `fit`.
        objective: What is minimised: 'log', 'aard', 'relative' or 'absolute'.
        **options: Those of `fit`. `models` takes ids or families, and left_out=True also cross-validates the
            nonlinear models.

    Returns:
        A row for each model, with its statistics and status. AARDs are in per cent.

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
    """Compare given constants, such as a paper's, with the data.

    Args:
        data: The measured points, as in `fit`.
        model: An equation's id, such as 'chrastil', or your own equation as text.
        params: Its constants, in the model's order or by name, for T in K, P in bar and density in kg/m³.
        solute: A built-in name, the molar mass in g/mol, or properties, as in `fit`.
        **options: Those of `fit`.

    Returns:
        A fit's statistics, and `refit_aard`: the AARD in per cent with the constants fitted again.

    >>> own = xlsolub.fit(xlsolub.example(), "chrastil")
    >>> round(xlsolub.score(xlsolub.example(), "chrastil", own.params).aard / own.aard, 6)
    1.0
    """
    return make_problem(data, solute, options).score(model, params)


def check(data: Source, solute: SoluteLike = None, **options: object) -> list[Finding]:
    """Find outliers, isotherms or sources that disagree, solubility that falls with density, and unusual states.

    Args:
        data: The measured points, as in `fit`.
        solute: A built-in name, the molar mass in g/mol, or properties, as in `fit`.
        **options: Those of `fit`.

    Returns:
        The findings. Each has a topic, a message and the rows of the source.

    >>> slipped = xlsolub.example().frame
    >>> slipped["y"] = slipped["y"].mask(slipped.index == 7, 10 * slipped["y"])
    >>> [(found.topic, found.rows) for found in xlsolub.check(slipped)][0]
    ('Outlier', (9,))
    """
    found = make_problem(data, solute, options).findings
    return [Finding(one.code, one.render(), one.rows) for one in found if one.code != AGREES]
