"""Iterative minimisation of each objective. Callers silence numpy's warnings."""

from collections.abc import Sequence

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.errors import NoSolutionError
from xlsolub.fitting.numerics.linear import Decomposition
from xlsolub.fitting.points import Points
from xlsolub.models.model import Equation, Terrain

# Stands in for the residuals wherever the equation has no answer, so that the solver steps back.
_WALL = 1e30
_TOLERANCE = 1e-12
_MOST_AARD_STEPS, _MOST_BENDS = 100, 4
# So many steps that gain only this share of the AARD are a crawl along a flat valley.
_CRAWL_STEPS, _CRAWL_GAIN = 12, 5e-4
_MOST_NEWTON_STEPS, _MOST_RETREATS = 50, 12


class _Residuals:
    """Weighted residuals, in ln y or relative to the measured value."""

    def __init__(self, equation: Equation, points: Points, relative: bool) -> None:
        self.equation, self._points, self._relative = equation, points, relative

    def _ln_ratio(self, values: Floats) -> Floats:
        return self.equation.ln_solubility(values, self._points.states) - self._points.ln_measured

    def at(self, values: Floats) -> Floats:
        if self.equation.admissible(values, self._points.states):
            ln_ratio = self._ln_ratio(values)
            residuals = self._points.weights * (np.expm1(ln_ratio) if self._relative else ln_ratio)
            if np.abs(residuals).max() < _WALL:
                return residuals
        return np.full(len(self._points), _WALL)

    def slopes(self, values: Floats) -> Floats:
        factor = self._points.weights * (np.exp(self._ln_ratio(values)) if self._relative else 1.0)
        slopes = self.equation.jacobian(values, self._points.states) * factor[:, None]
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def terrain(self, values: Floats) -> Terrain | None:
        return self.equation.terrain(values, self._points.states)

    def stiffness(self, residuals: Floats, terrain: Terrain) -> Floats:
        """What multiplies each row of slopes to take in its residual's curvature, where that is convex."""
        plain = residuals / self._points.weights
        curved = plain / np.maximum(1 + plain, 1e-9) * (1 + terrain.bends) if self._relative else plain * terrain.bends
        return np.asarray(np.sqrt(1 + np.maximum(curved, 0)))

    def unit_steps(self, values: Floats) -> Floats:
        """Steps in the parameters, as columns, that move the residuals equally and independently."""
        return Decomposition(self.slopes(values), self.equation.rank_tolerance).inverse_root

    def squares(self, values: Floats) -> float:
        return float(np.square(self.at(values)).sum())

    def magnitudes(self, values: Floats) -> float:
        return float(np.abs(self.at(values)).sum())


def _least_squares(residuals: _Residuals, start: Floats, steps: Floats | None = None) -> Floats:
    """Levenberg-Marquardt, in the parameters themselves or along given steps from the start."""
    if (terrain := residuals.terrain(start)) is not None:
        return _least_squares_within(residuals, start, terrain)
    from scipy.optimize import leastsq

    origin = np.zeros_like(start) if steps is None else start
    axes = np.eye(len(start)) if steps is None else steps
    if axes.shape[1] == 0:
        return start

    def at(z: Floats, /, *_: object, **__: object) -> Floats:
        return residuals.at(origin + axes @ z)

    def slopes(z: Floats, /, *_: object, **__: object) -> Floats:
        return residuals.slopes(origin + axes @ z) @ axes

    found = leastsq(
        at,
        start if steps is None else np.zeros(axes.shape[1]),
        Dfun=slopes,
        full_output=True,  # also keeps its remarks on convergence out of the warnings
        ftol=_TOLERANCE,
        xtol=_TOLERANCE,
        maxfev=60 * (len(start) + 1),
    )[0]
    return np.asarray(origin + axes @ found)


def _least_squares_within(residuals: _Residuals, values: Floats, terrain: Terrain) -> Floats:
    """Newton steps that slide along the terrain's edges, where Levenberg-Marquardt would stall against them."""
    current, length = residuals.at(values), 1.0
    for _ in range(_MOST_NEWTON_STEPS):
        total, stiffness = current @ current, residuals.stiffness(current, terrain)
        local = Decomposition(residuals.slopes(values) * stiffness[:, None], residuals.equation.rank_tolerance)
        downhill = -local.basis.T @ (current / stiffness)
        step = _nearest_allowed(downhill, terrain.room, terrain.slopes @ local.inverse_root)
        rate = float(2 * downhill @ step)
        if not rate - step @ step > 1e-10 * total + 1e-26:
            break
        for _ in range(_MOST_RETREATS):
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
        terrain = residuals.terrain(values) or terrain
    return values


def _nearest_allowed(step: Floats, room: Floats, slopes: Floats) -> Floats:
    """The nearest step that keeps room + slopes @ step ≥ 0, by Lawson and Hanson's least-distance method."""
    sizes = np.linalg.norm(slopes, axis=1)
    movable = sizes > 0  # an edge may depend on held parameters alone
    normals, overshoots = slopes[movable] / sizes[movable, None], (-room - slopes @ step)[movable] / sizes[movable]
    if not (overshoots > 0).any():
        return step
    back = overshoots.max() * normals[overshoots.argmax()]
    if (normals @ back >= overshoots - 1e-15).all():
        return np.asarray(step + back)
    from scipy.optimize import lsq_linear

    matrix = np.vstack([normals.T, overshoots])
    target = np.eye(len(matrix))[-1]
    miss = matrix @ lsq_linear(matrix, target, (0, np.inf), method="bvls", tol=1e-14).x - target
    return step - miss[:-1] / miss[-1] if miss[-1] < -1e-12 else np.zeros_like(step)


def fit_logarithm(equation: Equation, points: Points, starts: Sequence[Floats]) -> Floats:
    """Nonlinear least squares on ln y: the best end from any start."""
    residuals = _Residuals(equation, points, relative=False)
    ends = [_least_squares(residuals, start) for start in starts if residuals.at(start)[0] < _WALL]
    if not ends:
        raise NoSolutionError("No constants were found that give a solubility at every point.")
    best = min(ends, key=residuals.squares) if len(ends) > 1 else ends[0]
    return fit_logarithm(equation, points, starts) if equation.must_repeat(best, points.states) else best


def refine(equation: Equation, points: Points, objective: str, log_solution: Floats) -> Floats:
    """The minimum of the 'relative' or 'aard' objective, setting out from the fit on ln y."""
    residuals = _Residuals(equation, points, relative=True)
    best = _least_squares(residuals, log_solution, residuals.unit_steps(log_solution))
    if objective == "aard":
        # The AARD has local minima, so both neighbours serve as starts.
        best = min((_least_magnitudes(residuals, start) for start in (log_solution, best)), key=residuals.magnitudes)
    return refine(equation, points, objective, log_solution) if equation.must_repeat(best, points.states) else best


def _least_magnitudes(residuals: _Residuals, values: Floats) -> Floats:
    """Successive linear programs in a trust region. A step is taken only if it lowers the sum."""
    current = residuals.at(values)
    total, radius = np.abs(current).sum(), 1.0
    totals: list[float] = []
    for _ in range(_MOST_AARD_STEPS):
        totals.append(total)
        if len(totals) > _CRAWL_STEPS and totals[-1 - _CRAWL_STEPS] - total < _CRAWL_GAIN * total:
            break
        local = Decomposition(residuals.slopes(values), residuals.equation.rank_tolerance)
        if local.rank == 0 or total < _TOLERANCE:
            break
        # In units of the mean residual, the linear program's own tolerances suit any quality of fit.
        size = total / len(current)
        terrain = residuals.terrain(values) or Terrain(np.empty(0), np.empty((0, len(values))))
        room, edges = np.maximum(terrain.room, 0), terrain.slopes @ local.inverse_root
        step = size * _best_linear_step(current / size, local.basis, radius / size, Terrain(room / size, edges))
        promised = total - np.abs(current + local.basis @ step).sum()
        if promised <= 1e-8 * total:
            break
        trial = values + local.inverse_root @ step
        at_trial = residuals.at(trial)
        gained, bent = total - np.abs(at_trial).sum(), step
        # In a curved valley, bend the step back towards the residuals that the linear program promised.
        for _ in range(_MOST_BENDS):
            if gained > 0.9 * promised or at_trial[0] >= _WALL:
                break
            bent = _nearest_allowed(bent + step + local.basis.T @ (current - at_trial), room, edges)
            at_bent = residuals.at(values + local.inverse_root @ bent)
            if not total - np.abs(at_bent).sum() > gained:
                break
            trial, at_trial, gained = values + local.inverse_root @ bent, at_bent, total - np.abs(at_bent).sum()
        if gained > 0:
            values, current, total = trial, at_trial, total - gained
        if gained < 0.25 * promised:
            radius = np.abs(step).max() / 4
        elif gained > 0.75 * promised:
            radius = max(radius, 2 * np.abs(step).max())
    return values


def _best_linear_step(residuals: Floats, slopes: Floats, radius: float, edges: Terrain) -> Floats:
    """argmin Σ|residuals + slopes @ step| within the radius and edges, by the dual: one row for each parameter."""
    from scipy.optimize import linprog

    count, rank = slopes.shape
    result = linprog(
        np.concatenate([-residuals, np.full(2 * rank, radius), edges.room]),
        A_eq=np.hstack([slopes.T, -np.eye(rank), np.eye(rank), -edges.slopes.T]),
        b_eq=np.zeros(rank),
        bounds=[(-1.0, 1.0)] * count + [(0.0, np.inf)] * (2 * rank + len(edges.room)),
    )
    return np.asarray(result["eqlin"]["marginals"]) if result.success else np.zeros(rank)
