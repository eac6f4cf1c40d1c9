"""Iterative minimisation of each objective, with r the weighted residuals and J their Jacobian.

min Σr²    Levenberg-Marquardt (Moré, 1978); under constraints, Gauss-Newton steps with a line search, each
           projected onto the linearised constraints (Lawson and Hanson, Solving Least Squares Problems, ch. 23).
min Σ|r|   Successive linear programming in a trust region, with second-order corrections (Nocedal and Wright,
           Numerical Optimization, ch. 18).

Callers silence numpy's warnings.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.errors import NoSolutionError
from xlsolub.fitting.points import Points
from xlsolub.models.model import Constraints, Equation
from xlsolub.numerics.least_squares import Decomposition

# Stands in for the residuals wherever the equation has no answer, so that the solver steps back.
_PENALTY = 1e30
_TOLERANCE = 1e-12
# A predicted reduction below this share of the objective is convergence; below the last, the fit is exact.
_SQUARES_TOLERANCE, _AARD_TOLERANCE, _EXACT_SQUARES = 1e-10, 1e-8, 1e-26
_FEASIBILITY_TOLERANCE, _NNLS_TOLERANCE = 1e-15, 1e-14
# Of the actual reduction to the predicted: the trust region shrinks, grows, or the step needs no correction.
_POOR_RATIO, _GOOD_RATIO, _EXCELLENT_RATIO = 0.25, 0.75, 0.9
_MOST_AARD_STEPS, _MOST_CORRECTIONS = 100, 4
# So many steps that gain only this share of the AARD are a crawl along a flat valley.
_CRAWL_STEPS, _CRAWL_GAIN = 12, 5e-4
_MOST_NEWTON_STEPS, _MOST_BACKTRACKS = 50, 12
_IDLE = 1e-5  # a constant's effect, as a share of the greatest
_DEAREST_RETREAT = 1.1  # the factor by which moving a start within its constraints may raise the sum of squares


class _Residuals:
    """Weighted residuals, in ln y or relative to the measured value. `scale` multiplies the points' weights."""

    def __init__(self, equation: Equation, points: Points, relative: bool, scale: Floats | float = 1.0) -> None:
        self.equation, self._points, self._relative = equation, points, relative
        self._weights = points.weights * scale
        self._moves: Mask | bool = True  # for each parameter

    def without_idle(self, values: Floats) -> "list[_Residuals]":
        """These residuals with any constant held that has run off to no effect: its huge steps would stall the rest."""
        effects, held = np.abs(self.jacobian(values) * values).max(axis=0), copy(self)
        held._moves = effects >= _IDLE * effects.max()
        return [] if held._moves.all() or self.equation.design(self._points.states) else [held]

    def _ln_ratio(self, values: Floats) -> Floats:
        return self.equation.ln_solubility(values, self._points.states) - self._points.ln_measured

    def at(self, values: Floats) -> Floats:
        if self.equation.admissible(values, self._points.states):
            ln_ratio = self._ln_ratio(values)
            residuals = self._weights * (np.expm1(ln_ratio) if self._relative else ln_ratio)
            if np.abs(residuals).max() < _PENALTY:
                return residuals
        return np.full(len(self._points), _PENALTY)

    def jacobian(self, values: Floats) -> Floats:
        factor = self._weights * (np.exp(self._ln_ratio(values)) if self._relative else 1.0)
        slopes = self.equation.jacobian(values, self._points.states) * factor[:, None]
        return np.where(np.isfinite(slopes) & self._moves, slopes, 0.0)

    def constraints(self, values: Floats) -> Constraints | None:
        return self.equation.constraints(values, self._points.states)

    def hessian_scale(self, residuals: Floats, constraints: Constraints) -> Floats:
        """The factor on each row of J that adds r·r″ to the Gauss-Newton Hessian JᵀJ, where that term is positive."""
        plain = residuals / self._weights
        curved = (
            plain / np.maximum(1 + plain, 1e-9) * (1 + constraints.curvature)
            if self._relative
            else plain * constraints.curvature
        )
        return np.asarray(np.sqrt(1 + np.maximum(curved, 0)))

    def unit_steps(self, values: Floats) -> Floats:
        """Steps in the parameters, as columns, that move the residuals equally and independently."""
        return Decomposition(self.jacobian(values), self.equation.rank_tolerance).inverse_root

    def squares(self, values: Floats) -> float:
        return float(np.square(self.at(values)).sum())

    def magnitudes(self, values: Floats) -> float:
        return float(np.abs(self.at(values)).sum())


def _least_squares(residuals: _Residuals, start: Floats, steps: Floats | None = None) -> Floats:
    """Levenberg-Marquardt, in the parameters themselves or along given steps from the start."""
    if (constraints := residuals.constraints(start)) is not None:
        return _least_squares_within(residuals, *_feasible(residuals, start, constraints))
    from scipy.optimize import leastsq

    origin = np.zeros_like(start) if steps is None else start
    axes = np.eye(len(start)) if steps is None else steps
    if axes.shape[1] == 0:
        return start

    def at(z: Floats, /, *_: object, **__: object) -> Floats:
        return residuals.at(origin + axes @ z)

    def jacobian(z: Floats, /, *_: object, **__: object) -> Floats:
        return residuals.jacobian(origin + axes @ z) @ axes

    found = leastsq(
        at,
        start if steps is None else np.zeros(axes.shape[1]),
        Dfun=jacobian,
        full_output=True,  # also keeps its remarks on convergence out of the warnings
        ftol=_TOLERANCE,
        xtol=_TOLERANCE,
        maxfev=60 * (len(start) + 1),
    )[0]
    return np.asarray(origin + axes @ found)


def _feasible(residuals: _Residuals, values: Floats, constraints: Constraints) -> tuple[Floats, Constraints]:
    """A start that breaks a constraint, moved back within it: descent alone would not, and would stall there."""
    if (constraints.slack < 0).any():
        axes = residuals.unit_steps(values)
        moved = values + axes @ _project(np.zeros(axes.shape[1]), constraints.slack, constraints.gradients @ axes)
        if residuals.squares(moved) < _DEAREST_RETREAT * residuals.squares(values):
            return moved, residuals.constraints(moved) or constraints
    return values, constraints


def _least_squares_within(residuals: _Residuals, values: Floats, constraints: Constraints) -> Floats:
    """Gauss-Newton steps that slide along the active constraints, where Levenberg-Marquardt would stall."""
    current, length = residuals.at(values), 1.0
    for _ in range(_MOST_NEWTON_STEPS):
        total, hessian_scale = current @ current, residuals.hessian_scale(current, constraints)
        local = Decomposition(residuals.jacobian(values) * hessian_scale[:, None], residuals.equation.rank_tolerance)
        downhill = -local.basis.T @ (current / hessian_scale)
        step = _project(downhill, constraints.slack, constraints.gradients @ local.inverse_root)
        rate = float(2 * downhill @ step)
        if not rate - step @ step > _SQUARES_TOLERANCE * total + _EXACT_SQUARES:
            break
        for _ in range(_MOST_BACKTRACKS):
            trial = values + length * (local.inverse_root @ step)
            at_trial = residuals.at(trial)
            gained = float(total - at_trial @ at_trial)
            # The lowest point of the parabola through what is now known along the step.
            ideal = rate * length**2 / (2 * max(rate * length - gained, 1e-300))
            if gained > 0:
                break
            length = max(ideal, length / 3)
        else:
            break
        values, current, length = trial, at_trial, min(ideal, 1.0)
        constraints = residuals.constraints(values) or constraints
    return values


def _project(step: Floats, slack: Floats, gradients: Floats) -> Floats:
    """The nearest step that keeps slack + gradients @ step ≥ 0, by Lawson and Hanson's least-distance method."""
    sizes = np.linalg.norm(gradients, axis=1)
    movable = sizes > 0  # a constraint may depend on held parameters alone
    normals = gradients[movable] / sizes[movable, None]
    violations = (-slack - gradients @ step)[movable] / sizes[movable]
    if not (violations > 0).any():
        return step
    back = violations.max() * normals[violations.argmax()]
    if (normals @ back >= violations - _FEASIBILITY_TOLERANCE).all():
        return np.asarray(step + back)
    from scipy.optimize import lsq_linear

    matrix = np.vstack([normals.T, violations])
    target = np.eye(len(matrix))[-1]
    miss = matrix @ lsq_linear(matrix, target, (0, np.inf), method="bvls", tol=_NNLS_TOLERANCE).x - target
    return step - miss[:-1] / miss[-1] if miss[-1] < -_TOLERANCE else np.zeros_like(step)


def fit_logarithm(equation: Equation, points: Points, starts: Sequence[Floats]) -> Floats:
    """Nonlinear least squares on ln y: the best end from any start."""
    residuals = _Residuals(equation, points, relative=False)
    ends = [_least_squares(residuals, start) for start in starts if residuals.at(start)[0] < _PENALTY]
    if not ends:
        raise NoSolutionError("No constants were found that give a solubility at every point.")
    best = min(ends, key=residuals.squares) if len(ends) > 1 else ends[0]
    return fit_logarithm(equation, points, starts) if equation.must_repeat(best, points.states) else best


def refine(
    equation: Equation, points: Points, objective: str, log_solution: Floats, *, weighted: bool = False
) -> Floats:
    """The minimum of the 'relative', 'absolute' or 'aard' objective, setting out from the fit on ln y."""
    # An absolute deviation is the relative one times y. A stated uncertainty has that factor in its weight already.
    in_y = objective == "absolute" and not weighted
    scale = points.measured / points.measured.max() if in_y else 1.0
    # Weights of that size can move the best minimum to another valley, which an equation's own search finds.
    others = equation.solve_together([equation], [points.states], [points.weights * scale]) if in_y else []
    whole = _Residuals(equation, points, True, scale)
    size, ends = whole.magnitudes if objective == "aard" else whole.squares, []
    for start in (log_solution, *(one for one in others if one is not None)):
        for residuals in (whole, *whole.without_idle(start)):
            least = _least_squares(residuals, start, residuals.unit_steps(start))
            # The AARD has local minima, so both neighbours serve as starts.
            ends += [_least_magnitudes(residuals, one) for one in (start, least)] if objective == "aard" else [least]
    best = min(ends, key=size)
    if equation.must_repeat(best, points.states):
        return refine(equation, points, objective, log_solution, weighted=weighted)
    return best


def _least_magnitudes(residuals: _Residuals, values: Floats) -> Floats:
    """Successive linear programs in a trust region. A step is taken only if it lowers the sum."""
    current = residuals.at(values)
    total, radius = np.abs(current).sum(), 1.0
    totals: list[float] = []
    for _ in range(_MOST_AARD_STEPS):
        totals.append(total)
        if len(totals) > _CRAWL_STEPS and totals[-1 - _CRAWL_STEPS] - total < _CRAWL_GAIN * total:
            break
        local = Decomposition(residuals.jacobian(values), residuals.equation.rank_tolerance)
        if local.rank == 0 or total < _TOLERANCE:
            break
        # In units of the mean residual, the linear program's own tolerances suit any quality of fit.
        size = total / len(current)
        constraints = residuals.constraints(values) or Constraints(np.empty(0), np.empty((0, len(values))))
        slack, gradients = np.maximum(constraints.slack, 0), constraints.gradients @ local.inverse_root
        step = size * _best_linear_step(
            current / size, local.basis, radius / size, Constraints(slack / size, gradients)
        )
        predicted = total - np.abs(current + local.basis @ step).sum()
        if predicted <= _AARD_TOLERANCE * total:
            break
        trial = values + local.inverse_root @ step
        at_trial = residuals.at(trial)
        gained, corrected = total - np.abs(at_trial).sum(), step
        # Second-order correction: in a curved valley, move back towards the residuals that were predicted.
        for _ in range(_MOST_CORRECTIONS):
            if gained > _EXCELLENT_RATIO * predicted or at_trial[0] >= _PENALTY:
                break
            corrected = _project(corrected + step + local.basis.T @ (current - at_trial), slack, gradients)
            at_corrected = residuals.at(values + local.inverse_root @ corrected)
            if not total - np.abs(at_corrected).sum() > gained:
                break
            trial, at_trial, gained = (
                values + local.inverse_root @ corrected,
                at_corrected,
                total - np.abs(at_corrected).sum(),
            )
        if gained > 0:
            values, current, total = trial, at_trial, total - gained
        if gained < _POOR_RATIO * predicted:
            radius = np.abs(step).max() / 4
        elif gained > _GOOD_RATIO * predicted:
            radius = max(radius, 2 * np.abs(step).max())
    return values


def _best_linear_step(residuals: Floats, slopes: Floats, radius: float, constraints: Constraints) -> Floats:
    """argmin Σ|residuals + slopes @ step| within the trust region and constraints, by the dual linear program."""
    from scipy.optimize import linprog

    count, rank = slopes.shape
    result = linprog(
        np.concatenate([-residuals, np.full(2 * rank, radius), constraints.slack]),
        A_eq=np.hstack([slopes.T, -np.eye(rank), np.eye(rank), -constraints.gradients.T]),
        b_eq=np.zeros(rank),
        bounds=[(-1.0, 1.0)] * count + [(0.0, np.inf)] * (2 * rank + len(constraints.slack)),
    )
    return np.asarray(result["eqlin"]["marginals"]) if result.success else np.zeros(rank)
