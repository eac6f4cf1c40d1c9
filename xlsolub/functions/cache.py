"""Recent fits, kept by content, so that a thousand cells on one block of data fit once."""

import hashlib
import marshal
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from xlsolub.cells import Grid, without_blank_tail
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.constants import ConstantsFit
from xlsolub.fitting.predictors.cosolvent import with_cosolvent
from xlsolub.fitting.predictors.library import named_in
from xlsolub.functions import log
from xlsolub.functions.arguments import display_options, problem_options, solute_from, text
from xlsolub.functions.store import Store
from xlsolub.functions.table import CellFunction
from xlsolub.given import equation_in, is_equation_block
from xlsolub.problem import Problem, make_problem, model_key
from xlsolub.units import units_for

_KB, _MB = 1000, 1_000_000
_MOST_CELLS_IN_AN_ANSWER, _BYTES_PER_CELL = 2500, 150
_T = TypeVar("_T")


@dataclass
class CachedProblem:
    """A problem and what has been worked out from it, refusals included."""

    source: Problem | ConstantsFit  # a library's solute, or given constants, may stand for data
    _results: dict[Hashable, object] = field(default_factory=dict)

    @property
    def problem(self) -> Problem:
        if isinstance(self.source, ConstantsFit):
            raise self.source.no_points()
        return self.source

    @property
    def size(self) -> int:
        """The bytes that it takes once it is ranked and has predicted, as tracemalloc gave them for several sizes."""
        count = len(self.source.points) if isinstance(self.source, Problem) else 0
        return (400 + 12 * min(count, 500) + 2 * count) * _KB

    def once(self, key: Hashable, work: Callable[[], _T]) -> _T:
        if key not in self._results:
            try:
                self._results[key] = work()
            except InputError as error:
                self._results[key] = type(error)(error.message)
        result = self._results[key]
        if isinstance(result, InputError):
            raise type(result)(result.message)
        return cast(_T, result)

    def fit(self, model: Grid | None) -> Fit:
        if model is None and isinstance(self.source, ConstantsFit):
            return self.source
        named = None if model is None else text("model", model)
        return self.once(model_key(named), lambda: self.problem.fit(named))


_recent: Store[CachedProblem] = Store(512 * _MB)
_answers: Store[tuple[Grid, list[log.LogEntry]]] = Store(32 * _MB)


def _digest(*contents: object) -> bytes:
    try:
        # Many times quicker than printing the numbers. Later versions of the format depend on objects' identity.
        written = marshal.dumps(cast(Any, contents), 2)
    except ValueError:  # a cell holds an error value or a date
        written = repr(contents).encode(errors="replace")
    return hashlib.blake2b(written).digest()


def cached_call(function: CellFunction, grids: list[Grid | None]) -> Grid:
    """A function's result on pasted data. Sheets pick a table apart with INDEX, and so ask the same many times."""
    grids = [without_blank_tail(grids[0] or []), *grids[1:]]
    key = _digest(function.name, grids)
    if known := _answers.get(key):
        result, logged = known
        for entry in logged:
            log.record(entry.result, entry.reason, entry.message)
    else:
        with log.collecting() as logged:
            result = function.run(*grids)
        if (count := len(result) * len(result[0])) <= _MOST_CELLS_IN_AN_ANSWER:
            _answers.put(key, (result, logged), _KB * (1 + len(logged)) + _BYTES_PER_CELL * count)
    return [list(row) for row in result]


def _source(block: Grid, solute: Grid | None, options: dict[str, object]) -> Problem | ConstantsFit:
    if is_equation_block(block):
        return with_cosolvent(equation_in(block, solute and solute_from(solute)), options)
    if named := named_in(block):
        return with_cosolvent(named, options)
    return make_problem(block, solute_from(solute), options)


def cached_problem(data: Grid, solute: Grid | None, options: Grid | None) -> CachedProblem:
    block = without_blank_tail(data)
    given = problem_options(options)
    key = _digest(block, solute, given)
    if not block:
        raise InputError("The data range is empty. Paste the measured points, with their header row.")
    if known := _recent.get(key):
        return known
    entry = CachedProblem(_source(block, solute, given))
    return _recent.put(key, entry, entry.size)


def cached_fit(data: Grid, model: Grid | None, solute: Grid | None, options: Grid | None) -> Fit:
    """The fit that a cell asks for. If it fails, the reason is in the units that the options name."""
    entry = cached_problem(data, solute, options)
    try:
        return entry.fit(model)
    except InputError:
        with units_for(entry.source, display_options(options).units).rendering_errors():
            raise
