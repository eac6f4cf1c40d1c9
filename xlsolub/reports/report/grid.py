"""A fit's predictions on a grid fine enough for straight-line interpolation."""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range, query_like

QUANTITIES = ("ln of the solubility", "Half-width of the 95% interval, in ln", "ln of the CO2 density")
_AIM, _TRUSTED = 0.003, 0.008  # errors in the logarithm: along one axis, and in all
_FIRST_STEPS, _MOST_ROUNDS, _MOST_CELLS = 6, 9, 9000
_NEGLIGIBLE = 2e-5  # of the whole range


@dataclass(frozen=True)
class PredictionGrid:
    axes: dict[str, Floats]
    values: Floats  # by quantity, then by each axis
    trusted: Mask  # of each cell between the nodes


def axis_names(fit: Fit) -> list[str]:
    # The density moves with T even within the margin of one isotherm, so T is always an axis for CO2.
    names = ("x_cosolvent", "T", "f1", "P")
    return [name for name in names if fit.points.varies(name) or name in fit.points.medium.always_asked]


def _halved(nodes: Floats) -> Floats:
    return np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)


def _evaluate(fit: Fit, axes: dict[str, Floats]) -> tuple[Floats, Mask]:
    """The quantities at every combination, and where the data support them."""
    mesh = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    query = query_like(fit.points, mesh)
    states = query.states
    with np.errstate(all="ignore"):
        ln_y = np.log(fit.solubility_at(states))
        values = np.array([ln_y, fit.ln_half_width(states, 0.95), np.log(states.get("rho", np.ones(len(ln_y))))])
    supported = np.ones(len(ln_y), dtype=bool)
    supported[list(fit.unsupported(states))] = False
    return values.reshape(-1, *query.shape), supported.reshape(query.shape)


def _interpolated(values: Floats, axis: int) -> Floats:
    """The values with every second one along an axis replaced by its neighbours' mean."""
    result = np.moveaxis(values.copy(), axis + 1, 0)
    result[1::2] = (result[:-2:2] + result[2::2]) / 2
    return np.moveaxis(result, 0, axis + 1)


def _error(values: Floats, interpolated: Floats) -> Floats:
    ln_y, half_width, ln_rho = np.nan_to_num(np.abs(values - interpolated), nan=1.0)
    return np.asarray(np.maximum(ln_y + ln_rho, half_width / 2))


def _refined(axes: dict[str, Floats], values: Floats, supported: Mask) -> dict[str, Floats]:
    """The axes with their worst steps halved, as far as the size allows."""
    share = supported.astype(float)
    for widths in np.meshgrid(*(np.gradient(_halved(nodes)) / np.ptp(nodes) for nodes in axes.values()), indexing="ij"):
        share *= widths
    steps = []
    for axis, name in enumerate(axes):
        wrong = np.moveaxis(share * (_error(values, _interpolated(values, axis)) > _AIM), axis, 0)[1::2]
        steps += [(float(part.sum()), name, index) for index, part in enumerate(wrong)]
    added: dict[str, list[float]] = {name: [] for name in axes}
    for wrong_share, name, index in sorted(steps, reverse=True):
        size = np.prod([len(axes[other]) + len(added[other]) + (other == name) for other in axes])
        if wrong_share > _NEGLIGIBLE and size <= _MOST_CELLS:
            added[name].append(float(axes[name][index : index + 2].mean()))
    return {name: np.union1d(nodes, added[name]) for name, nodes in axes.items()}


def make_grid(fit: Fit) -> PredictionGrid:
    axes = {}
    for name in axis_names(fit):
        low, high = allowed_range(name, *fit.range[name])
        axes[name] = np.linspace(max(low, 0), high if name in ("T", "P") else min(high, 1), _FIRST_STEPS + 1)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        values, supported = _evaluate(fit, {name: _halved(nodes) for name, nodes in axes.items()})
        finer = _refined(axes, values, supported)
        if not rounds_left or all(len(finer[name]) == len(axes[name]) for name in axes):
            break
        axes = finer
    interpolated = values
    for axis in range(len(axes)):
        interpolated = _interpolated(interpolated, axis)
    wrong = (_error(values, interpolated) > _TRUSTED) & supported | np.isnan(values).any(axis=0)
    for axis in range(len(axes)):
        along = np.moveaxis(wrong, axis, 0)
        wrong = np.moveaxis(along[:-2:2] | along[1::2] | along[2::2], 0, axis)
    return PredictionGrid(axes, np.nan_to_num(values[(slice(None), *[slice(None, None, 2)] * len(axes))]), ~wrong)
