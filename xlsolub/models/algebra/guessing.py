"""Starting values for any nonlinear equation, by variable projection (Golub and Pereyra, 1973).

Most constants of a correlation enter linearly once the few others are given. Those few are drawn at random
over many orders of magnitude, the rest follow by linear least squares, and the best draws are refined.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.models.algebra.rearranging import Rearranged
from xlsolub.models.algebra.tree import Node, Operation, apply, evaluator, is_linear, names, replaced

_DRAWS, _KEPT, _MOVES, _MOST_SIGNS, _MOST_STARTS = 800, 5, 12, 3, 4
_MOST_CALLS = 100  # of Levenberg-Marquardt on the drawn constants
_DECADES = (-8, 5)  # of the drawn magnitudes
_SPREADS = (1.0, 0.3, 0.1)  # of each round of refinement, in the logarithm
_RANK_TOLERANCE = 1e-13
_LARGEST = 1e100  # an entry beyond this has overflowed


def _residual_forms(equation: Rearranged) -> Iterator[Node]:
    """Expressions that vanish on an exact fit. A constant can be linear in one and not in another."""
    yield apply("-", equation.response, "response measured")
    left, right = equation.written.left, equation.written.right
    if isinstance(right, Operation) and right.symbol == "/":
        yield apply("-", apply("*", left, right.operands[1]), right.operands[0])
    if left != apply("ln", equation.symbol):
        yield apply("/", apply("-", left, right), left)


class _Projection:
    """One form, with its constants split into the linear and the drawn."""

    def __init__(self, form: Node, parameters: Sequence[str], known: Mapping[str, Any]) -> None:
        self._known, self._count = known, len(parameters)
        # A factor, as in y = a*rho^b, is linear in its logarithm.
        logged = [name not in names(replaced(form, apply("ln", name), 0.0)) for name in parameters]
        for name in np.compress(logged, parameters).tolist():
            form = replaced(form, apply("ln", name), name)
        linear: list[str] = []
        for name in parameters:
            if is_linear(form, [*linear, name]):
                linear.append(name)
        self._parameters, self._logged, self._evaluate = parameters, np.array(logged), evaluator(form)
        self.drawn = ~np.isin(parameters, linear)

    def completed(self, draws: Floats) -> Floats:
        """All the constants for each row of draws."""
        values = np.zeros((len(draws), self._count))
        values[:, self.drawn] = draws
        if not self.drawn.all():
            # Imaginary unit steps part the terms from the offset. Axes: draw, step, point.
            steps = iter(1j * np.eye((~self.drawn).sum())[:, None, :, None])
            given = {
                name: values[:, index, None, None] if self.drawn[index] else next(steps)
                for index, name in enumerate(self._parameters)
            }
            result = self._evaluate({**self._known, **given})
            result = np.where(np.abs(result) < _LARGEST, result, 0.0)
            terms, offset = result.imag.swapaxes(1, 2), result[:, 0].real
            scale = np.linalg.norm(terms, axis=1, keepdims=True)
            scale[scale == 0] = 1.0
            solved = np.linalg.pinv(terms / scale, _RANK_TOLERANCE) @ -offset[..., None]
            values[:, ~self.drawn] = solved[..., 0] / scale[:, 0]
        return np.where(self._logged, np.exp(values), values)


def guesses(equation: Rearranged, parameters: Sequence[str], known: Mapping[str, Any]) -> list[Floats]:
    """The best few sets of constants. `known` holds the other names' values, and 'response measured'."""
    from scipy.optimize import leastsq

    def misses(draws: Floats, projection: _Projection) -> Floats:
        values = projection.completed(np.atleast_2d(draws)).T[..., None]
        found = equation.evaluate({**known, **dict(zip(parameters, values, strict=True))}) - known["response measured"]
        return np.where(np.abs(found) < _LARGEST, found, _LARGEST)

    def best(draws: Floats, projection: _Projection, count: int) -> Floats:
        return draws[np.argsort(np.square(misses(draws, projection)).sum(axis=1))[:count]]

    generator, found = np.random.default_rng(0), []
    for form in _residual_forms(equation):
        projection = _Projection(form, parameters, known)
        shape = (_DRAWS, int(projection.drawn.sum()))
        if not shape[1]:
            found.append((np.empty((1, 0)), projection))
            continue
        # Half are of the order of 1, as exponents are.
        wide, narrow = generator.uniform(*_DECADES, shape), generator.normal(size=shape)
        draws = generator.choice([-1.0, 1.0], shape) * 10 ** np.where(generator.random(shape) < 0.5, wide, narrow)
        # Each pattern of signs is followed apart, since a pole or a flat often lies between them.
        patterns = (draws[:, :_MOST_SIGNS] > 0) @ 2 ** np.arange(min(shape[1], _MOST_SIGNS))
        for pattern in np.unique(patterns):
            kept = best(draws[patterns == pattern], projection, _KEPT)
            for spread in _SPREADS:
                moves = np.exp(spread * generator.normal(size=(_MOVES, *kept.shape)))
                kept = best(np.concatenate([kept, *(kept * moves)]), projection, _KEPT)
            found.append((kept[:1], projection))
    starts = []
    for draws, projection in sorted(found, key=lambda pair: np.square(misses(*pair)).sum())[:_MOST_STARTS]:
        starts.append(projection.completed(draws)[0])
        if 0 < draws.size <= len(known["response measured"]):
            fitted = leastsq(
                lambda *pair: misses(*pair)[0], draws[0], (projection,), full_output=True, maxfev=_MOST_CALLS
            )
            starts.append(projection.completed(fitted[0][None])[0])
    return starts
