"""The default for solvent mixtures: any points in two or three solvents, completed by what other solutes do."""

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
    MixtureFit,
    compositions,
    fractions,
    temperatures,
)
from xlsolub.fitting.solvent_mixtures import solvents_of
from xlsolub.learned.liquids.mixture import FEW_MIXTURES, PURE, MixtureCurve
from xlsolub.learned.liquids.pairs import pair_model
from xlsolub.learned.liquids.shared import descriptors
from xlsolub.media.liquids import GAP
from xlsolub.messages import Message, Severity, as_message
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.properties.concentration import Solution, in_liquid
from xlsolub.properties.solute import Solute
from xlsolub.properties.solvents import Solvent
from xlsolub.units import STANDARD, Units, convert

POPULATION = "population"
_TYPICAL_MW = 250.0  # g/mol; it nearly cancels, on the way to mole fractions and back
_FULL_TERMS = 3  # of Jouyban-Acree
_OPEN = math.log(20)  # half an interval that is too wide for its middle to be an answer
_TOO_WIDE = Message("the 95% prediction interval is wider than a factor of 20 each way", severity=Severity.UNSUPPORTED)
_POOR = 30.0  # per cent
_STEP = 1e-6  # in ln x, for a derivative


class LiquidPopulation(MixtureFit):
    """No equation takes part in the predictions. The best one is published beside them, where the points carry one."""

    name = "the population model"

    def __init__(
        self,
        points: Points,
        solute: Solute,
        options: Options,
        best: Callable[[], EquationFit] | None = None,
        *,
        is_default: bool = False,
    ) -> None:
        """`best` gives the equation, or raises where the points carry none."""
        if not points.medium.composition_varies:
            raise NotApplicableError("This model is for mixtures, and these data have one composition.")
        self.points, self.solute, self.options, self._best = points, solute, options, best
        self._is_default, self._basis = is_default, points.data.basis or "mole"
        self._solvents: tuple[Solvent, ...] | None = None
        self._why_unknown: Message | None = None
        try:
            self._solvents, x = self._in_mole_fractions()
        except InputError as error:
            self._why_unknown, x = error.message, points.measured
        given = pair_model(), self._solvents, *self._where(points.states), x
        self._curve = points.once(
            (MixtureCurve, solute.Mw), lambda: MixtureCurve(*given, basis=self._basis, weights=points.weights)
        )
        super().__init__(points, self.ln_predicted(points.states), self._curve.leverage)

    def _in_mole_fractions(self) -> tuple[tuple[Solvent, ...], Floats]:
        """The solvents and the solubilities, or an error that says why these cannot be compared with other solutes'."""
        points = self.points
        solvents = solvents_of(points.data, "for a better estimate")
        descriptors(solvents)
        x = convert(points.measured, self.unit, MOLE_FRACTION, self._solution(solvents, points.states))
        if (impossible := ~((x > 0) & (x < 1))).any():
            raise InputError(f"In {points.places(impossible)}, the solubility is too high to be in {self.unit}.")
        return solvents, x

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
    def _is_mixed(self) -> Mask:
        return np.asarray(fractions(self.points.states).max(axis=1) <= 1 - PURE)

    @cached_property
    def _leading_equation(self) -> EquationFit | None:
        """The equation whose id and rows the default's tables begin with. It changes no prediction.

        Workbooks pick those rows by position, so the rule must stay: the equation leads, unless two known solvents
        have too few mixtures for Jouyban-Acree's three terms and no option asks for an equation.
        """
        points, options = self.points, self.options
        mixtures, states = (len(np.unique(ids[self._is_mixed])) for ids in (compositions(points), points.state_number))
        is_sparse = mixtures < _FULL_TERMS or states <= _FULL_TERMS
        is_known = len(self._solvents or ()) == 2 and self._curve.has_pure_solvents
        is_asked_for = options.models or options.terms or options.fixed
        return self.published if self._is_default and (is_asked_for or not (is_sparse and is_known)) else None

    @property
    def model(self) -> str:  # type: ignore[override]
        return self._leading_equation.model if self._leading_equation else POPULATION

    @property
    def uses_prior(self) -> bool:  # type: ignore[override]
        return self._leading_equation is None

    @property
    def used_options(self) -> set[str]:
        return super().used_options | self.points.used_options

    @property
    def description(self) -> str:
        count = counted(int(compositions(self.points).max()) + 1, "measured composition")
        kind = "such solvents" if self._solvents else "common solvents"
        return f"a smooth curve fitted to the {count}, guided by what other solutes do in {kind}"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        left_out: Sequence[Cell] = [LEFT_OUT_COMPOSITIONS, self.aard_left_out_compositions]
        if self._leading_equation:
            return [
                *self._leading_equation.details(units),
                ["Predictions", f"They do not use this equation. They rest on {self.description}."],
                ["AARD with the correction (%)", self.aard],
                left_out,
            ]
        rows: list[Sequence[Cell]] = [
            ["Predictions", f"They rest on {self.description}."],
            ["AARD of the predictions (%)", self.aard],
            left_out,
        ]
        if self.published is None:
            return rows
        return [
            *rows,
            ["The best equation, which they do not use", self.published.model],
            *self.published.details(units),
        ]

    @property
    def _assumptions(self) -> list[Message | str]:
        """What comparing with other solutes takes for granted. It matters only where the mixtures are few."""
        if self._why_unknown:
            template = "The estimate rests on other solvents than these, so its interval is wider. {why}"
            return [Message(template, why=self._why_unknown)] if self._curve.n_mixtures < 2 else []
        found: list[Message | str] = []
        if self.data.basis is None:
            found.append(
                "f1 was taken to be a mole fraction. Say so with basis=mole, or else give basis=mass or volume."
            )
        if "T" not in self.points.states:
            found.append("The data have no T column, so they were taken to be near room temperature.")
        if self.solute.Mw is None and self.unit != MOLE_FRACTION:
            found.append(f"With no Mw, the solute was compared with others as if it had {_TYPICAL_MW:g} g/mol.")
        return found if self._curve.n_mixtures <= FEW_MIXTURES else []

    @property
    def _messages(self) -> list[Message]:
        found = [*self._curve.messages, *self._assumptions]
        if equation := self._leading_equation:
            found += [*equation.determination, *equation.assumptions, *equation.few_degrees_of_freedom]
            if max(equation.aard, equation.mean_fold_error) > _POOR:
                template = "The fit of {model} is poor: its AARD is {aard:.3g}%. The predictions do not use it."
                found.append(Message(template, model=equation.name, aard=equation.aard))
        if self.published and (self.options.objective != "log" or self.options.fixed or self.options.terms):
            found.append("The options objective, fix and terms change the equation's constants, not the predictions.")
        return list(map(as_message, found))

    @property
    def own_messages(self) -> list[Message]:
        """The medium's warnings on gaps are of an equation's interval. This one does widen there."""
        found = [message for message in super().own_messages if message.code != GAP]
        if self._leading_equation is None:
            return found
        template = "Nothing was measured between f1 = {low:.3g} and {high:.3g}, so the interval there is wider."
        gaps = self.points.medium.gaps(self.points.states)
        return [*found, *(Message(template, code=GAP, **gap.values) if gap.values else gap for gap in gaps)]

    def _solution(self, solvents: Sequence[Solvent], states: States) -> Solution:
        return in_liquid(self.solute.Mw or _TYPICAL_MW, lambda: solvents, list(fractions(states).T), self._basis)

    @staticmethod
    def _where(states: States) -> tuple[Floats, Floats]:
        return fractions(states), temperatures(states)

    def _in_unit(self, ln_x: Floats, states: States) -> Floats:
        if self._solvents is None or self.unit == MOLE_FRACTION:
            return ln_x
        x = np.exp(np.where(ln_x < 0, ln_x, math.nan))
        return np.log(convert(x, MOLE_FRACTION, self.unit, self._solution(self._solvents, states)))

    def _levers(self, states: States) -> Floats:
        """d ln solubility / d ln x, which in a strong solution is not 1."""
        if self._solvents is None or self.unit == MOLE_FRACTION:
            return np.ones(len(states["f1"]))
        ln_x = self._curve.ln_x(*self._where(states))
        return (self._in_unit(ln_x, states) - self._in_unit(ln_x - _STEP, states)) / _STEP

    def ln_predicted(self, states: States) -> Floats:
        return self._in_unit(self._curve.ln_x(*self._where(states)), states)

    def ln_half_width(self, states: States, level: float) -> Floats:
        return self._levers(states) * self._curve.half_width(*self._where(states), level)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        (shared, scatter), levers = self._curve.covariance(*self._where(states)), self._levers(states)
        return np.outer(levers, levers) * shared, np.square(levers) * scatter

    def validity(self, states: States) -> dict[int, Message]:
        """Between known solvents that were measured pure there is always an estimate, however rough."""
        if self._solvents and self._curve.has_pure_solvents:
            return super().validity(states)
        with np.errstate(all="ignore"):
            is_open = np.flatnonzero(self._curve.half_width(*self._where(states), 0.95) > _OPEN).tolist()
        return dict.fromkeys(is_open, _TOO_WIDE) | super().validity(states)

    def deleted_residuals(self) -> tuple[Floats, Floats]:
        """At each point, about how far in ln x it is from what the others predict, and the standard deviation."""
        return self._curve.deleted_residuals()

    def refit(self, points: Points) -> LiquidPopulation:
        return LiquidPopulation(points, self.solute, self.options)

    @property
    def _tested(self) -> Mask:
        """A pure solvent that is left out is an extrapolation."""
        return self._is_mixed if self._is_mixed.any() else super()._tested

    def _leave_out(self) -> Sequence[float]:
        """With few mixtures, the points that it leaves out are those."""
        if self._leading_equation:
            return super()._leave_out()
        by_isotherm = self._refitted_aard(self.points.isotherm_folds) if self.points.n_isotherms > 1 else math.nan
        return self.aard_left_out_compositions, by_isotherm
