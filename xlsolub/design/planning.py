"""Where to measure next."""

from dataclasses import dataclass

import numpy as np

from xlsolub.errors import NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import query_like

_STEPS = {1: 41, 2: 17, 3: 8}  # along each variable, by their number


@dataclass(frozen=True)
class NextMeasurement:
    state: dict[str, float]
    narrowing: float  # per cent, of the interval's root-mean-square width over the measured range


def next_measurement(fit: Fit) -> NextMeasurement:
    """The state, within the measured range, where one more point would narrow the intervals most.

    The result has the `state`, in K, bar and fractions, and the `narrowing` in per cent.

    >>> list(xlsolub.next_measurement(xlsolub.fit(xlsolub.example())).state)
    ['T', 'P']
    """
    points = fit.points
    free = points.medium.free
    moving = [name for name in free if points.varies(name)]
    if not moving:
        raise NotApplicableError("All of the points are at one state, so any other state will do.")
    lines = {name: np.linspace(*fit.range[name], _STEPS[len(moving)] if name in moving else 1) for name in free}
    if "T" in moving and not fit.determined:
        lines["T"] = points.isotherm_T[: _STEPS[len(moving)]]
    grid = {name: axis.ravel() for name, axis in zip(free, np.meshgrid(*lines.values()), strict=True)}
    query = query_like(points, grid)
    usable = ~np.isnan(fit.solubility_at(query.states))
    usable[[*query.faults, *fit.unsupported(query.states)]] = False
    with np.errstate(all="ignore"):
        shared, scatter = fit.covariance({name: values[usable] for name, values in query.states.items()})
        variance = np.diag(shared) + scatter
        gain = np.square(shared).sum(axis=0) / variance
    if not (gain > 0).any():
        raise NotApplicableError(f"No measurement would narrow the interval of {fit.name} here.")
    best = int(np.nanargmax(gain))
    narrowing = 100 * (1 - np.sqrt(1 - gain[best] / variance.sum()))
    return NextMeasurement({name: float(values[usable][best]) for name, values in grid.items()}, float(narrowing))
