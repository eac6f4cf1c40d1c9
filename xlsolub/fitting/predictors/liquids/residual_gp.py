"""The best equation for a solvent mixture, corrected by its residuals so that it gives back what was measured."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import Floats, Mask
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import student_t
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.mixture_fit import (
    LEFT_OUT_COMPOSITIONS,
    STATES_AT_ONCE,
    MixtureFit,
    compositions,
    fractions,
    temperatures,
)
from xlsolub.fitting.residual_process import Features, ResidualProcess
from xlsolub.learned.liquids.shared import SCATTER, scaled_inverse_T
from xlsolub.messages import (
    Message,
    Severity,
)
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.numerics.least_squares import Decomposition
from xlsolub.units import STANDARD, Units

_MOST_POINTS = 400  # of more, an even sample carries the correction, whose work grows as their cube
_OPEN = np.log(20)  # half an interval that is too wide for its middle to be an answer
_POOR = 30.0  # per cent
_SHAPES = 4  # what an equation uses up of the compositions, for the interval's degrees of freedom


class ResidualGPFit(MixtureFit):
    def __init__(self, equation: EquationFit) -> None:
        self._equation, points = equation, equation.points
        self.model, self.name, self.params = equation.model, f"corrected {equation.name}", equation.params
        self.solute, self.options, self.determined = equation.solute, equation.options, equation.determined
        used = np.flatnonzero(~points.is_repeat)
        if len(used) > _MOST_POINTS:
            used = np.sort(np.random.default_rng(0).choice(used, _MOST_POINTS, replace=False))
        states = {name: values[used] for name, values in points.states.items()}
        self._middle = float(scaled_inverse_T(temperatures(states)).mean())
        # Only a linear equation's constants are refitted: another's slopes can be wild between the points.
        self._free = [equation.declaration.linear and name not in equation.held for name in equation.params]
        self._directions = Decomposition(self._slopes(states), equation.equation.rank_tolerance).inverse_root
        dof = max(len(used) - (len(points) - equation.degrees_of_freedom), 1)
        residuals, weights = -equation.ln_ratio[used], points.weights[used]
        self._process = ResidualProcess(self._places(states), residuals, weights, dof, points.n_isotherms)
        # A new measurement is no surer than they usually are; and on one isotherm, all of the misfit may be scatter.
        least = equation.variance if points.n_isotherms == 1 else min(equation.variance, SCATTER**2)
        self._scatter = max(self._process.scatter, least)
        self._freedom = min(max(int(compositions(points).max()) + 1 - _SHAPES, 2), dof)
        super().__init__(points, self.ln_predicted(points.states), equation.n_parameters)

    @property
    def published(self) -> EquationFit:
        return self._equation

    @property
    def description(self) -> str:
        return f"{self._equation.name}, corrected by its residuals"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        return [
            *self._equation.details(units),
            ["Predictions", "They add a correction to this equation, and so follow each measured composition."],
            ["AARD with the correction (%)", self.aard],
            [LEFT_OUT_COMPOSITIONS, self.aard_left_out_compositions],
        ]

    @property
    def _messages(self) -> list[Message]:
        equation = self._equation
        found = [*equation.determination, *equation.assumptions, *equation.few_degrees_of_freedom]
        if max(equation.aard, equation.mean_fold_error) > _POOR:
            found.append(
                Message(
                    f"Without its correction, the fit of {equation.name} is poor: its AARD is {equation.aard:.3g}%."
                )
            )
        if self.options.objective != "log" or self.options.fixed:
            found.append(
                Message("The options objective and fix steer the constants; the predictions still follow the points.")
            )
        return found

    def _slopes(self, states: States) -> Floats:
        equation = self._equation
        if not any(self._free):
            return np.empty((len(states["f1"]), 0))
        with np.errstate(all="ignore"):
            slopes = equation.equation.jacobian(equation.values, states)[:, self._free]
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def _places(self, states: States) -> Features:
        roots, u = np.sqrt(np.abs(fractions(states))), scaled_inverse_T(temperatures(states)) - self._middle
        return Features(roots, u, self._slopes(states) @ self._directions)

    def ln_predicted(self, states: States) -> Floats:
        correction = in_batches(lambda part: self._process.mean(self._places(part)), states, STATES_AT_ONCE)
        return self._equation.ln_predicted(states) + correction

    def ln_half_width(self, states: States, level: float) -> Floats:
        variance = in_batches(lambda part: self._process.variance(self._places(part)), states, STATES_AT_ONCE)
        return np.asarray(student_t(level, self._freedom) * np.sqrt(variance + self._scatter))

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        return self._process.covariance(self._places(states)), np.full(len(states["f1"]), self._scatter)

    def validity(self, states: States) -> dict[int, Message]:
        with np.errstate(all="ignore"):
            is_open = np.flatnonzero(self.ln_half_width(states, 0.95) > _OPEN).tolist()
        why = Message(
            "the 95% prediction interval is wider than a factor of 20 each way", severity=Severity.UNSUPPORTED
        )
        return dict.fromkeys(is_open, why) | self._equation.validity(states)

    def refit(self, points: Points) -> ResidualGPFit:
        return ResidualGPFit(self._equation.refit(points))

    @property
    def _tested(self) -> Mask:
        return self._equation.equation.points_used_as_inputs(self.points.states) < 0
