"""What the design cell functions share: the fit, its warnings, and one answer for each cell."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from xlsolub.cells import Grid
from xlsolub.errors import ExtrapolationWarning, InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, number
from xlsolub.functions.cache import remembered
from xlsolub.functions.predictions import display_options

GROUP = "Design"
_MOST_ANSWERS = 2000
Maybe = Grid | None


@contextmanager
def asking(data: Grid, model: Maybe, solute: Maybe, options: Maybe) -> Iterator[tuple[Fit, bool]]:
    """The fit, and whether to extrapolate. Warnings go to SOLUB_WHY."""
    fit = remembered(data, solute, options).fit(model)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ExtrapolationWarning)
        yield fit, display_options(options).extrapolate
    log.warn(*(str(one.message) for one in caught if one.category is ExtrapolationWarning), *fit.warnings)


def each(answer: Callable[..., float], asked: tuple[Fit, bool], /, **grids: Maybe) -> Grid:
    """One answer for each cell of the ranges; one with no answer spoils only its own."""
    fit, extrapolate = asked
    cells = Broadcast(grids)
    if not cells.values:
        return [[answer(fit, extrapolate=extrapolate)]]
    rows = np.column_stack(list(cells.values.values()))
    filled = np.flatnonzero(~np.isnan(rows).any(axis=1))
    if len(filled) > _MOST_ANSWERS:
        raise InputError(f"One formula gives at most {_MOST_ANSWERS:,} design answers. Select fewer cells.")
    results = np.full(len(rows), np.nan)
    for index in filled.tolist():
        try:
            given = dict(zip(cells.values, rows[index].tolist(), strict=True))
            results[index] = answer(fit, **given, extrapolate=extrapolate)
        except InputError as error:
            cells.fail(index, error)
    return cells.result(results)


def numbers(**grids: Maybe) -> dict[str, float]:
    return {name: number(name, grid) for name, grid in grids.items() if grid is not None}
