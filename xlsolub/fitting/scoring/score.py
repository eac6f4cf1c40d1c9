"""Given constants, and their statistics."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from xlsolub.cells import as_grid, is_blank, required_number
from xlsolub.dataset import Floats
from xlsolub.errors import InputError, NoSolutionError, counted
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.equation_fit import EquationFit, build_equation
from xlsolub.fitting.scoring.conventions import Conventions
from xlsolub.fitting.statistics import FitStatistics
from xlsolub.messages import Message
from xlsolub.models.model import Equation, Model
from xlsolub.options import Options, Scope, option_names, unused_options
from xlsolub.properties.solute import Solute

# Given constants miss "far more" than a refit at this multiple of its AARD, and this many points more.
_FAR_RATIO, _FAR_POINTS = 2.0, 3.0
_ROUNDED_AARD, _FAR_BETTER = 30.0, 3.0  # a convention under which rounded constants come this close is named too


class GivenConstants:
    """Constants as a user gives them: a row, a column, a dict, or two columns of names and values."""

    def __init__(self, given: object) -> None:
        self._names: list[str] = []
        if isinstance(given, Mapping):
            given = [[str(name), value] for name, value in given.items()]
        grid = as_grid(given)
        while len(grid) > 1 and all(map(is_blank, grid[-1])):
            grid = grid[:-1]
        if len(grid[0]) == 2 and all(isinstance(name, str) and name[:1].isalpha() for name, _ in grid):
            self._names, grid = [str(name).strip() for name, _ in grid], [[value] for _, value in grid]
        if len(grid) > 1 and len(grid[0]) > 1:
            raise InputError("params must be one row or one column of numbers, or names beside values.")
        cells = [cell for row in grid for cell in row]
        while cells and is_blank(cells[-1]):
            cells.pop()
        self._numbers = [required_number(f"Value {n} of params", cell) for n, cell in enumerate(cells, start=1)]

    def __len__(self) -> int:
        return len(self._numbers)

    def for_equation(self, equation: Equation, model: Model) -> Floats:
        return self.in_order(equation.parameters, model.id, equation.hint or model.caution)

    def in_order(self, expected: Sequence[str], user: str, hint: str = "") -> Floats:
        wanted = f"{user} takes {counted(len(expected), 'constant')} ({', '.join(expected) or 'none'})"
        if len(self) != len(expected):
            raise InputError(f"{wanted}, but {len(self)} {'was' if len(self) == 1 else 'were'} given. {hint}".strip())
        if not self._names:
            return np.array(self._numbers)
        by_name = {name.lower(): number for name, number in zip(self._names, self._numbers, strict=False)}
        if set(by_name) != {name.lower() for name in expected}:
            raise InputError(f"{wanted}, but the names given are {', '.join(self._names)}. {hint}".strip())
        return np.array([by_name[name.lower()] for name in expected])


class Score(FitStatistics):
    """The statistics of given constants, with `refit_aard` to judge them by."""

    def __init__(self, model: Model, points: Points, params: object, solute: Solute, options: Options) -> None:
        self.declaration, self.model, self.name = model, model.id, model.name
        self.solute, self.options, self.points = solute, options, points
        given = GivenConstants(params)
        self.equation = build_equation(model, points, solute, options, len(given))
        values = given.for_equation(self.equation, model)
        self.params = dict(zip(self.equation.parameters, values.tolist(), strict=True))
        with np.errstate(all="ignore"):
            ln_calculated = self.equation.ln_solubility(values, points.states)
        failed = ~(np.abs(ln_calculated) < 600)
        if failed.any():
            raise NoSolutionError(
                f"With these constants {model.name} gives no solubility in {points.places(failed)}. "
                + (self._convention(np.inf) or "Check their order, signs and units.")
            )
        points_used_as_inputs = set(self.equation.points_used_as_inputs(points.states).tolist()) - {-1}
        super().__init__(points, ln_calculated, len(values) + len(points_used_as_inputs))

    def __repr__(self) -> str:
        return f"<Score {self.model}: {self.n_points} points, AARD {self.aard:.3g}%>"

    @cached_property
    def refit_aard(self) -> float:
        """The AARD of the same model fitted to these points; NaN if it cannot be."""
        try:
            return EquationFit(self.declaration, self.points, self.solute, self.options).aard
        except InputError:
            return float("nan")

    @property
    def _far_aard(self) -> float:
        return max(_FAR_RATIO * self.refit_aard, self.refit_aard + _FAR_POINTS)

    def _convention(self, miss: float) -> str:
        """A sentence on how constants that miss by this many per cent may have been meant, if any way fits."""
        conventions = Conventions(self.declaration, self.equation, self.points, self.solute)
        values = np.array(list(self.params.values()))
        found = conventions.fitting(values, self._far_aard, min(_ROUNDED_AARD, miss / _FAR_BETTER))
        rounded = conventions.rounding(values, self._far_aard)
        found = [one for one in found if rounded is None or one.aard < rounded.aard]
        ways = (f"to an AARD of {one.aard:.3g}%, with {' and '.join(one.changes)}" for one in found)
        sentences = [f"They fit, {'; or '.join(ways)}."] * bool(found)
        if rounded:
            sentences.append(
                f"Rounding {'could also explain' if found else 'can explain'} the miss: with {rounded.changes[0]}, the "
                f"AARD is {rounded.aard:.3g}%. Find the constants with more digits, or refit."
            )
        return " ".join(sentences)

    @cached_property
    def messages(self) -> list[Message]:
        values = np.array(list(self.params.values()))
        found = [*self.declaration.messages, *self.equation.messages]
        found += self.equation.result_messages(values, self.points.states, self._calculated_at_points)
        impossible = self.points.ln_measured + self.ln_ratio >= 0
        if self.data.is_fraction and impossible.any():
            template = "These constants give a {unit} above 1 in {places}."
            found.append(Message(template, unit=self.data.unit, places=self.points.places(impossible)))
        if self.aard > self._far_aard:
            convention = self._convention(max(self.aard, self.mean_fold_error))
            found.append(
                Message(
                    "These constants miss the data far more than a refit does: AARD {aard:.3g}% against "
                    "{refit:.3g}%. {advice}",
                    aard=self.aard,
                    refit=self.refit_aard,
                    advice=convention or "Check their order, signs, units and rounding, or refit.",
                )
            )
        unused = self.options.unused({*self.declaration.used_options, *option_names(Scope.POINTS)})
        return found + unused_options(unused, self.name)

    @property
    def warnings(self) -> list[str]:
        """The `messages` as sentences, in K and bar."""
        return [message.render() for message in self.messages]
