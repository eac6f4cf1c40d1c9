"""The blend: every sound linear correlation, corrected by its residuals nearby and weighted by its certainty.

Each member m gives ln y_m and a prediction variance V_m by universal kriging. Then

    ln y = Σ w_m ln y_m,    V = Σ w_m [V_m + (ln y_m − ln y)²],    w_m ∝ 1/V_m²

with a share of the weight kept for Chrastil's equation. V is the variance of a mixture, as in Buckland, Burnham
and Augustin, Biometrics 53 (1997) 603. The interval is Student's t times √V.

Beyond the measured range it gives way to the population model.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlsolub.cells import Cell
from xlsolub.dataset import Floats
from xlsolub.errors import NotApplicableError, counted
from xlsolub.fitting.cosolvent_gaps import BrownianKernel, CosolventGaps
from xlsolub.fitting.kriging import Kernel, Kriging, nugget
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit, student_t
from xlsolub.fitting.predictors.extrapolation_blend import ExtrapolationBlend
from xlsolub.fitting.predictors.members import Member, Stack, design_of, fit_members, member_equations
from xlsolub.fitting.statistics import times_or_per_cent
from xlsolub.learned.co2.population import Prior
from xlsolub.messages import (
    Message,
    Severity,
    Temperature,
)
from xlsolub.models.catalogue import BLEND
from xlsolub.models.model import States
from xlsolub.numerics.batches import in_batches
from xlsolub.numerics.least_squares import Decomposition
from xlsolub.options import Options
from xlsolub.properties.solute import Solute
from xlsolub.units import STANDARD, Units

_STATES_AT_ONCE = 2_000
_LARGEST_LN = 700.0  # exp overflows soon after
_TYPICAL_CONSTANTS = 4  # taken from the points for the interval's degrees of freedom
_WIDENING = 0.1  # of the interval, before an equation is said to have left it
_LEAST_STRAYING = 0.03  # in ln y: no measurement is better than this, however exact the points look


@dataclass(frozen=True)
class Hyperparameters:
    """The tuned constants; `python install/run.py benchmark tuning` finds them on half of the papers."""

    kernel: Kernel = Kernel()  # noqa: RUF009
    anchor_share: float = 1 / 3  # of the weight, kept for Chrastil's equation, which extrapolates tamely
    anchor_tolerance: float = 30.0  # its share shrinks once its variance is this many times the least
    prior: Prior | None = None  # of the population model; the shipped one, except in cross-validation
    walk: BrownianKernel = BrownianKernel()  # noqa: RUF009

    def share_of_anchor(self, residual_variances: Floats) -> Floats:
        """From a row for each member, the anchor first."""
        standing = self.anchor_tolerance * residual_variances.min(axis=0) / residual_variances[0]
        return np.asarray(self.anchor_share * np.minimum(1, standing))


def _weights(variances: Floats, anchor_share: Floats) -> Floats:
    """By member and state, from the variances of their predictions."""
    weights = np.square(variances.min(axis=0) / variances)
    weights *= (1 - anchor_share) / weights.sum(axis=0)
    weights[0] += anchor_share
    return np.asarray(weights)


@dataclass(frozen=True)
class _Mixed:
    """The members at some states: a row for each member."""

    weights: Floats
    offsets: Floats  # from the blend's ln y
    loadings: Floats  # by member, constant and state
    ln_y: Floats
    variance: Floats  # of a new measurement


@dataclass(frozen=True)
class ReferenceBand:
    """The blend at some states, against which an equation is held."""

    ln_y: Floats
    half_width: Floats  # of the 95% interval

    def excess(self, ln_other: Floats) -> Floats:
        """How far another curve lies beyond the interval widened by a tenth, in ln y; 0 within it."""
        room = np.minimum((1 + _WIDENING) * self.half_width, self.half_width + math.log1p(_WIDENING))
        distance = np.abs(ln_other - self.ln_y)
        distance = np.where(np.isfinite(distance), distance, _LARGEST_LN)
        return np.asarray(np.fmax(distance - np.maximum(room, _LEAST_STRAYING), 0))

    def compare(self, ln_other: Floats, index: int) -> str:
        """'is 30 times higher than the blend, and outside its interval'."""
        offset = float(ln_other[index] - self.ln_y[index])
        if not abs(offset) < _LARGEST_LN:
            return "gives no solubility, though the blend does"
        outside = ", and outside its interval" if abs(offset) > self.half_width[index] else ""
        return f"is {times_or_per_cent(offset)} than the blend{outside}"


class Blend(Fit):
    """`params` holds each member's mean weight at the measured points."""

    model, name = BLEND, "the blend"

    def __init__(
        self, points: Points, solute: Solute, options: Options, hyperparameters: Hyperparameters | None = None
    ) -> None:
        self.points, self.solute, self.options, self._hyperparameters = (
            points,
            solute,
            options,
            hyperparameters or Hyperparameters(),
        )
        # A row that is entered twice would pass for a measurement with no scatter.
        self._distinct = points.without_repeats
        with np.errstate(all="ignore"):
            self._kriging = Kriging(self._distinct, self._hyperparameters.kernel)
            self._members = self._choose_members()
            self._variances = np.array([member.variance for member in self._members])[:, None]
            self._stack = Stack(self._members, points.medium.families[0])
            self._anchor_share = self._hyperparameters.share_of_anchor(self._variances)
            mixed = self._mix(points.states)
        # The constants that the blend uses up, in effect: the trace of its hat matrix.
        white = self._kriging.whiten(np.hstack([member.fitted.basis for member in self._members]))
        firsts = np.cumsum([0, *(member.fitted.rank for member in self._members[:-1])])
        used = np.add.reduceat(np.square(white), firsts, axis=1).T
        n_parameters = (mixed.weights[:, ~points.is_repeat] * used).sum() + self._kriging.leverage.sum()
        super().__init__(points, mixed.ln_y, float(n_parameters))
        means = mixed.weights.mean(axis=1).tolist()
        self.params = dict(sorted(zip((m.model for m in self._members), means, strict=True), key=lambda m: -m[1]))

    @property
    def description(self) -> str:
        return f"a blend of {counted(len(self.params), 'correlation')}"

    def details(self, units: Units = STANDARD) -> list[Sequence[Cell]]:
        return [("Member", "Mean weight"), *self.params.items()]

    def _choose_members(self) -> list[Member]:
        """The anchor, and the models with two points to spare that the data determine as far as they do it."""
        points = self._distinct
        constants = len(next(iter(member_equations(points.medium.families[0]).values())).parameters)
        if len(points) <= constants:
            raise NotApplicableError(
                f"The simplest correlation has {constants} constants, so the blend needs more than {constants} "
                f"points; the data have {len(points)}."
            )
        members: list[Member] = []
        for member in fit_members(points, self._as_modelled(points.states), self._kriging):
            equation, constants, rank = member.equation, len(member.values), member.fitted.rank
            if points.nominal_states is not points.states:
                rank = Decomposition(design_of(equation, points.nominal_states).matrix, equation.rank_tolerance).rank
            if not members:
                self.determined = rank == constants
            # Constants that only the scatter in T pins down would go wild.
            sound = rank == member.fitted.rank and (rank == constants or not self.determined)
            if not members or (sound and len(points) > rank + 1):
                members.append(member)
        return members

    def _as_modelled(self, states: States) -> States:
        """One isotherm says nothing of T, so there the members see only its own T."""
        if self.points.n_isotherms > 1:
            return states
        return {**states, "T": np.full_like(states["T"], self.points.isotherm_T[0])}

    def _mix(self, states: States) -> _Mixed:
        modes = self._kriging.modes(states)
        ln_y, loadings = self._stack.at(self._as_modelled(states), modes)
        variances = self._variances * (nugget(states) + self._kriging.variance(modes) + np.square(loadings).sum(axis=1))
        # A member that overflows, or has no value here, gets no weight.
        unsound = ~(np.isfinite(variances) & (np.abs(ln_y) < _LARGEST_LN))
        ln_y[unsound], variances[unsound] = 0.0, np.inf
        weights = _weights(variances, self._anchor_share * ~unsound[0])
        mean = (weights * ln_y).sum(axis=0)
        offsets = ln_y - mean
        offsets[unsound] = variances[unsound] = 0.0
        return _Mixed(weights, offsets, loadings, mean, (weights * (variances + offsets * offsets)).sum(axis=0))

    def _moments(self, states: States) -> tuple[Floats, Floats]:
        """ln y and its variance."""

        def both(batch: States) -> Floats:
            mixed = self._mix(batch)
            return np.array([mixed.ln_y, mixed.variance]).T

        ln_y, variance = in_batches(both, states, _STATES_AT_ONCE).T
        return ln_y, variance

    def deleted_residuals(self) -> tuple[Floats, Floats]:
        """ln(measured/predicted) at each distinct point by the blend of the others, and its standard deviation.

        They need no refits. The deviation lacks the floor of the interval, so it may be too small, but not too large.
        """
        count = len(self._distinct)
        members = [one for one in self._members if one is self._members[0] or count > one.fitted.rank + 2]
        with np.errstate(all="ignore"):
            misses, shared, scatter = np.array([one.deleted(self._kriging) for one in members]).swapaxes(0, 1)
            variances = scatter * (shared + nugget(self._distinct.states))
            weights = _weights(variances, self._hyperparameters.share_of_anchor(scatter))
            mean = (weights * misses).sum(axis=0)
            return mean, np.sqrt((weights * (variances + (misses - mean) ** 2)).sum(axis=0))

    def _own_ln_y(self, states: States) -> Floats:
        return self._moments(states)[0]

    def _own_half_width(self, states: States, level: float) -> Floats:
        return self._half_width(states, self._moments(states)[1], level)

    @cached_property
    def _extrapolation(self) -> ExtrapolationBlend:
        return ExtrapolationBlend(self, self._own_ln_y, self._own_half_width, self._hyperparameters.prior)

    def ln_predicted(self, states: States) -> Floats:
        return self._extrapolation.ln_y(states)

    @cached_property
    def _least_variance(self) -> float:
        """Pure scatter can pass for a shared residual, so no interval is narrower than the closest member's own."""
        return min(member.plain_variance for member in self._members)

    @cached_property
    def gaps(self) -> CosolventGaps | None:
        """What is not known of a cosolvent's effect, where its fraction varies."""
        if not self.points.medium.composition_varies:
            return None
        states = self._distinct.states
        fraction = states["x_cosolvent"]
        with np.errstate(all="ignore"):
            least, most = (
                self._own_ln_y({**states, "x_cosolvent": np.full_like(fraction, end)})
                for end in (fraction.min(), fraction.max())
            )
        return CosolventGaps(self._distinct, math.sqrt(np.square(most - least).mean()), self._hyperparameters.walk)

    def ln_half_width(self, states: States, level: float) -> Floats:
        return self._extrapolation.half_width(states, level)

    def band(self, states: States, level: float = 0.95) -> ReferenceBand:
        with np.errstate(all="ignore"):
            ln_y, variance = self._moments(states)
            return ReferenceBand(ln_y, self._half_width(states, variance, level))

    def _half_width(self, states: States, variance: Floats, level: float) -> Floats:
        constants = min(_TYPICAL_CONSTANTS, max(member.fitted.rank for member in self._members))
        variance = np.maximum(variance, self._least_variance * nugget(states))
        if self.gaps:
            variance = variance + self.gaps.variance(states)
        half = student_t(level, len(self._distinct) - constants) * np.sqrt(variance)
        if self.points.n_isotherms == 1:
            half[~self.points.on_isotherms(states["T"], margin=1.0)] = np.nan
        return np.asarray(half)

    def covariance(self, states: States) -> tuple[Floats, Floats]:
        mixed = self._mix(states)
        roots = np.sqrt(mixed.weights)
        scaled = roots * np.sqrt(self._variances)
        shared = (scaled.T @ scaled) * self._kriging.covariance(states, self._kriging.modes(states))
        factors = np.nan_to_num(mixed.loadings) * scaled[:, None]
        errors = np.vstack([*factors, roots * mixed.offsets]).T
        return shared + errors @ errors.T, np.square(scaled).sum(axis=0) * nugget(states)

    def validity(self, states: States) -> dict[int, Message]:
        found = self.in_gaps(states, Severity.UNSUPPORTED) | super().validity(states)
        if self.determined:
            return found
        anchor = self._members[0]
        with np.errstate(all="ignore"):
            supported = anchor.fitted.determines(design_of(anchor.equation, self._as_modelled(states)).matrix)
        why = Message("too few different states were measured", severity=Severity.UNSUPPORTED)
        return dict.fromkeys(np.flatnonzero(~supported).tolist(), why) | found

    def in_gaps(self, states: States, severity: Severity) -> dict[int, Message]:
        """The states whose cosolvent fraction is far from every measured one."""
        found = self.gaps.validity(states) if self.gaps else {}
        return {index: why.with_severity(severity) for index, why in found.items()}

    @cached_property
    def _messages(self) -> list[Message]:
        found = []
        if self.points.n_isotherms == 1:
            found.append(
                Message(
                    "The data have one isotherm, so the blend holds at {T:.5g} only.",
                    T=Temperature(self.points.isotherm_T[0]),
                )
            )
        elif not self.determined:
            found.append(Message("The data have too few different states to determine any model away from them."))
        if len(self._distinct) < _TYPICAL_CONSTANTS + 3:
            count = counted(len(self._distinct), "point")
            found.append(Message(f"With only {count}, the blend will look better than it predicts."))
        return found

    def refit(self, points: Points) -> Blend:
        return Blend(points, self.solute, self.options, self._hyperparameters)

    def _predicts_left_out(self, rest: Fit) -> bool:
        return rest.determined or self.points.n_isotherms == 1


def shared_blend(points: Points, solute: Solute, options: Options) -> Blend:
    """The one blend of a problem's points, which its ranking, checks and equations all consult."""
    return points.once("blend", lambda: Blend(points, solute, options))


def blend_if_any(points: Points, solute: Solute, options: Options) -> Blend | None:
    """The shared blend, if the points can carry one."""
    if not member_equations(points.medium.families[0]):
        return None
    try:
        return shared_blend(points, solute, options)
    except NotApplicableError:
        return None


def reference_blend(fit: Fit) -> Blend | None:
    """The blend of a fit's own points."""
    return blend_if_any(fit.points, fit.solute, fit.options)
