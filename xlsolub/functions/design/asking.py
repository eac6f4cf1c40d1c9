"""What the design cell functions share: the fit, its warnings, and one answer for each cell."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.design.answer import Answer
from xlsolub.design.inputs import Inputs
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.functions import log
from xlsolub.functions.arguments import Broadcast, display_options, single, table
from xlsolub.functions.cache import cached_fit
from xlsolub.functions.used_options import FIT
from xlsolub.options import Options
from xlsolub.presentation.answers import labelled_cells
from xlsolub.units import Units, units_for
from xlsolub.units.typed import number_and_unit

GROUP = "Design"
USES = (FIT, "units", "extrapolate")  # the options that a design answer takes
_MOST_ANSWERS = 2000
Maybe = Grid | None
_T = TypeVar("_T")


class _AsTyped(Broadcast):
    """Only checks that each cell starts with a number. The answer reads it, as only that knows what it is."""

    def _read(self, name: str, cell: Cell, called: str) -> float:
        return number_and_unit(called, cell)[0]


@dataclass(frozen=True)
class Question:
    """A fit and how it is asked. Each `answer` is a design function that takes `extrapolate` and `units`."""

    fit: Fit
    options: Options
    units: Units

    def one(self, answer: Callable[..., _T], /, **grids: Maybe) -> _T:
        """The answer, for arguments of one cell each."""
        return self._ask(answer, {name: single(name, grid) for name, grid in grids.items() if grid is not None})

    def table(self, answer: Callable[..., Answer], /, **grids: Maybe) -> Grid:
        """That answer as labels and values."""
        return labelled_cells(self.one(answer, **grids).rows(), self.units)

    def from_inputs(self, answer: Callable[..., Answer], inputs: Inputs, typed: Mapping[str, object]) -> Grid:
        """The answer to some `named_inputs` as labels and values; then each input as it was used, and any warnings."""
        rows = [*self._ask(answer, typed).rows(), *inputs.rows(typed, self.units)]
        warned = (("Warning", self.units.render(message)) for message in self.fit.messages)
        return table([*labelled_cells(rows, self.units), *warned])

    def each(self, answer: Callable[..., float], /, **grids: Maybe) -> Grid:
        """One answer for each cell of the ranges; one with no answer spoils only its own."""
        cells, given = _AsTyped(grids), {name: grid for name, grid in grids.items() if grid is not None}
        if not given:
            return [[float(self._ask(answer, {}))]]
        filled = np.flatnonzero(~np.isnan(np.column_stack(list(cells.values.values()))).any(axis=1))
        if len(filled) > _MOST_ANSWERS:
            raise InputError(f"One formula gives at most {_MOST_ANSWERS:,} design answers. Select fewer cells.")
        results = np.full(cells.shape[0] * cells.shape[1], np.nan)
        for index in filled.tolist():
            row, column = divmod(index, cells.shape[1])
            typed = {name: grid[row % len(grid)][column % len(grid[0])] for name, grid in given.items()}
            try:
                results[index] = self._ask(answer, typed)
            except InputError as error:
                cells.fail(index, error)
        return cells.result(results)

    def _ask(self, answer: Callable[..., _T], typed: Mapping[str, object]) -> _T:
        return answer(self.fit, **typed, extrapolate=self.options.extrapolate, units=self.units)


@contextmanager
def question(data: Grid, model: Maybe, solute: Maybe, options: Maybe) -> Iterator[Question]:
    """Within it, warnings go to SOLUB_WHY, and they and any error are in the units of the question."""
    fit, shown = cached_fit(data, model, solute, options), display_options(options)
    units = units_for(fit, shown.units)
    with warnings.catch_warnings(record=True) as caught, units.of_states.rendering_errors():
        warnings.simplefilter("always", UserWarning)
        yield Question(fit, shown, units)
    given = dict.fromkeys(str(one.message) for one in caught if issubclass(one.category, UserWarning))
    log.warn(*given, *fit.messages, units=units)
