"""Two named solvents, from both pure ones and any number of mixtures, with what other solutes taught."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import MOLE_FRACTION, Floats, Mask
from xlsolub.errors import InputError, NotApplicableError, counted
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.predictors.liquids.mixture_fit import (
    LEFT_OUT_COMPOSITIONS,
    STATES_AT_ONCE,
    MixtureFit,
    compositions,
    fractions,
    temperatures,
)
from xlsolub.fitting.solvent_mixtures import solvents_of
from xlsolub.learned.liquids.mixture import PURE, MixtureCurve
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.liquids.shared import descriptors
from xlsolub.media.liquids import GAP
from xlsolub.messages import (
    Message,
    as_message,
)
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.options import Options
from xlsolub.properties.concentration import Solution, in_liquid
from xlsolub.properties.solute import Solute
from xlsolub.properties.solvents import Solvent, change_basis
from xlsolub.units import STANDARD, Units, convert

_TYPICAL_MW = 250.0  # g/mol; it nearly cancels, on the way to mole fractions and back
_FULL_TERMS = 3  # of Jouyban-Acree
_MOST_POINTS = 1000


def _pure(points: Points) -> tuple[Mask, Mask]:
    return points.states["f1"] > 1 - PURE, points.states["f1"] < PURE


def _checked_solvents(points: Points) -> tuple[Solvent, ...]:
    if (is_ternary := points.medium.n_solvents == 3) or not points.medium.composition_varies:
        count = "three" if is_ternary else "one composition"
        raise NotApplicableError(f"The population model is for mixtures of two solvents, and these data have {count}.")
    solvents = solvents_of(points.data, "for the population model")
    descriptors(solvents)
    for solvent, pure, f1 in zip(solvents, _pure(points), (1, 0), strict=True):
        if not pure.any():
            raise NotApplicableError(
                f"The population model needs the solubility in pure {solvent.name} (f1 = {f1}), which the data lack."
            )
    if len(points.without_repeats) > _MOST_POINTS:
        raise NotApplicableError(f"The population model takes {_MOST_POINTS:,} points at most. Leave the model out.")
    return solvents


def is_wanted(points: Points) -> bool:
    """Whether the model suits the data, and they are too few for Jouyban-Acree's three terms with a point to spare."""
    try:
        _checked_solvents(points)
    except InputError:
        return False
    mixed = ~np.logical_or(*_pure(points))
    mixtures, states = (len(np.unique(labels[mixed])) for labels in (compositions(points), points.state_number))
    return mixtures < _FULL_TERMS or states <= _FULL_TERMS


class LiquidPopulation(MixtureFit):
    model, name = "population", "the population model"
    uses_prior = True

    def __init__(
        self, points: Points, solute: Solute, options: Options, best: Callable[[], EquationFit] | None = None
    ) -> None:
        """`best` gives the equation to publish beside it, or raises where the points carry none."""
        self.points, self.solute, self.options, self._best = points, solute, options, best
        self._solvents, self._basis = _checked_solvents(points), points.data.basis or "mole"
        used = points.without_repeats
        x = convert(used.measured, self.unit, MOLE_FRACTION, self._solution(used.states))
        if (impossible := ~((x > 0) & (x < 1))).any():
            raise InputError(f"In {used.places(impossible)}, the solubility is too high to be in {self.unit}.")
        self._curve = MixtureCurve(pair_model(), self._solvents, *self._where(used.states), x)
        pure_states = len(np.unique(points.state_number[np.logical_or(*_pure(points))]))
        super().__init__(points, self.ln_predicted(points.states), pure_states + self._curve.leverage)

    @cached_property
    def published(self) -> EquationFit | None:
        try:
            return self._best() if self._best else None
        except InputError:
            return None

    @cached_property
    def params(self) -> dict[str, float]:  # type: ignore[override]
        return self.published.params if self.published else {}

    @property
    def description(self) -> str:
        mixtures = f" and {counted(self._curve.n_mixtures, 'mixture')}" if self._curve.n_mixtures else ""
        return f"what other solutes do in such solvents, held to the two pure solvents{mixtures}"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        rows: list[Sequence[Cell]] = [
            ["Predictions", f"They rest on {self.description}."],
            ["AARD of the predictions (%)", self.aard],
            [LEFT_OUT_COMPOSITIONS, self.aard_left_out_compositions],
        ]
        if self.published is None:
            return rows
        return [
            *rows,
            ["The best equation, which they do not use", self.published.model],
            *self.published.details(units),
        ]

    @property
    def _messages(self) -> list[Message]:
        found: list[Message | str] = [*self._curve.messages]
        if self.data.basis is None:
            found.append(
                "f1 was taken to be a mole fraction. Say so with basis=mole, or else give basis=mass or volume."
            )
        if "T" not in self.points.states:
            found.append("The data have no T column, so they were taken to be near room temperature.")
        if self.solute.Mw is None and self.unit != MOLE_FRACTION:
            found.append(f"With no Mw, the solute was compared with others as if it had {_TYPICAL_MW:g} g/mol.")
        if self.published and (self.options.objective != "log" or self.options.fixed):
            found.append("The options objective and fix steer the equation's constants, and not the predictions.")
        return list(map(as_message, found))

    @property
    def own_messages(self) -> list[Message]:
        """Its interval does widen between the measured compositions."""
        return [message for message in super().own_messages if message.code != GAP]

    def _solution(self, states: States) -> Solution:
        return in_liquid(self.solute.Mw or _TYPICAL_MW, lambda: self._solvents, list(fractions(states).T), self._basis)

    def _where(self, states: States) -> tuple[Floats, Floats]:
        f1 = change_basis(list(fractions(states).T), self._solvents, self._basis, "mole")[0]
        return f1, temperatures(states)

    def ln_predicted(self, states: States) -> Floats:
        ln_x = in_batches(lambda part: self._curve.ln_x(*self._where(part)), states, STATES_AT_ONCE)
        x = np.exp(np.where(ln_x < 0, ln_x, math.nan))
        return np.log(convert(x, MOLE_FRACTION, self.unit, self._solution(states)))

    def ln_half_width(self, states: States, level: float) -> Floats:
        return in_batches(lambda part: self._curve.half_width(*self._where(part), level), states, STATES_AT_ONCE)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        return self._curve.covariance(*self._where(states))

    def refit(self, points: Points) -> LiquidPopulation:
        return LiquidPopulation(points, self.solute, self.options)

    def _leave_out(self) -> Sequence[float]:
        """It cannot do without the pure solvents, so the points that it leaves out are the mixtures."""
        by_isotherm = self._refitted_aard(self.points.isotherm_folds) if self.points.n_isotherms > 1 else math.nan
        return self.aard_left_out_compositions, by_isotherm
