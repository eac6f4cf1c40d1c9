"""A fit's predictions on a grid fine enough for straight-line interpolation."""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.design.extraction.assumptions import estimates_beyond, reach
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import allowed_range, outside_range, query_like
from xlsolub.messages import Severity, at_least

# The interval has a cusp at each measured fraction, which its square has not.
LN_Y, SQUARED_WIDTH, LN_DENSITY = "ln solubility", "(half the 95% interval in ln)²", "ln density"
SKEW = "the interval's middle, less ln solubility"
QUANTITIES = (LN_Y, SQUARED_WIDTH, LN_DENSITY, SKEW)
ROOTED = "x_cosolvent"  # its axis holds square roots, in which the interval is smooth down to none
_AIM, _TRUSTED = 0.003, 0.008  # errors in the logarithm: along one axis, and in all
_FIRST_STEPS, _MOST_ROUNDS, _MOST_CELLS = 6, 9, 13000
_NARROW, _WIDE = 0.16, 0.45  # half an interval, in ln
_MOST_LEVELS = 8  # of the cosolvent, that become nodes
_ONSET_NODES = (0.0001, 0.001, 0.004, 0.01, 0.03)
_NEGLIGIBLE = 2e-5  # of the whole range
_THIN = 1e-6  # relative
_MOST_THIN = {ROOTED: _MOST_LEVELS, "T": 4, "P": 6, "f1": 0}  # more would make the grid too large


@dataclass(frozen=True)
class PredictionGrid:
    axes: dict[str, Floats]
    values: Floats  # by quantity, then by each axis
    trusted: Mask  # of each cell between the nodes
    in_gap: Mask  # of each node: it lies within the range, and yet the data do not support it


def axis_names(fit: Fit) -> list[str]:
    # The density moves with T even within the margin of one isotherm, so T is always an axis for CO2.
    names = ("x_cosolvent", "T", "f1", "P")
    is_estimated = fit.without_cosolvent is not fit
    return [name for name in names if fit.domain.must_be_given(name) or (name == ROOTED and is_estimated)]


def _halved(nodes: Floats) -> Floats:
    return np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)


def _evaluate(fit: Fit, given: dict[str, Floats]) -> Floats:
    """At each state: the quantities; 1 if they are to be shown; and 1 if not, for a cause other than the range."""
    states = query_like(fit.domain, {name: x**2 if name == ROOTED else x for name, x in given.items()}).states
    with np.errstate(all="ignore"):
        ln_y = np.log(fit.solubility_at(states))
        below, above = fit.margins(states)
        ln_rho = np.log(states.get("rho", np.ones(len(ln_y))))
        values = [ln_y, ((below + above) / 2) ** 2, ln_rho, np.nan_to_num(above - below) / 2]
    barred, beyond = np.zeros((2, len(ln_y)), dtype=bool)
    if estimates_beyond(fit):
        barred[list(at_least(Severity.REFUSED, fit.validity(states)))] = True
    else:
        barred[list(fit.validity(states))] = beyond[list(outside_range(fit.domain, states))] = True
    return np.array([*values, ~barred, barred & ~beyond])


class _Sampler:
    """Evaluates ever finer grids, and each state only once."""

    def __init__(self, fit: Fit) -> None:
        self._fit, self._axes = fit, dict[str, Floats]()
        self._found: Floats = np.empty(0)

    def at(self, axes: dict[str, Floats]) -> tuple[Floats, Mask, Mask]:
        """The three parts of `_evaluate`, at every combination. The axes hold all the values of those before."""
        mesh = np.meshgrid(*axes.values(), indexing="ij")
        found, is_new = np.empty((len(QUANTITIES) + 2, *mesh[0].shape)), np.ones(mesh[0].shape, dtype=bool)
        if self._axes:
            is_new[np.ix_(*(np.searchsorted(axes[name], nodes) for name, nodes in self._axes.items()))] = False
            found[:, ~is_new] = self._found.reshape(len(found), -1)
        found[:, is_new] = _evaluate(self._fit, {name: one[is_new] for name, one in zip(axes, mesh, strict=True)})
        self._axes, self._found = axes, found
        return found[:-2], found[-2] > 0, found[-1] > 0


def _interpolated(values: Floats, axis: int) -> Floats:
    """The values with every second one along an axis replaced by its neighbours' mean."""
    result = np.moveaxis(values.copy(), axis + 1, 0)
    result[1::2] = (result[:-2:2] + result[2::2]) / 2
    return np.moveaxis(result, 0, axis + 1)


def _error(values: Floats, interpolated: Floats) -> Floats:
    with np.errstate(all="ignore"):
        ln_y, _, ln_rho, skew = np.abs(values - interpolated)
        half_width = np.sqrt(values[1])
        # The ends of a wide interval need not be known as closely as those of a narrow one.
        ends = (np.abs(half_width - np.sqrt(interpolated[1])) + skew) / (2 * np.maximum(1, half_width / _NARROW))
        # Nor need an estimate be, whose interval spans a factor of several.
        ln_y /= np.where(values[3] != 0, np.maximum(1, half_width / _WIDE), 1)
    return np.asarray(np.nan_to_num(np.maximum(ln_y + ln_rho, ends), nan=1.0))


def _refined(axes: dict[str, Floats], values: Floats, supported: Mask) -> dict[str, Floats]:
    """The axes with their worst steps halved, as far as the size allows."""
    share = supported.astype(float)
    for widths in np.meshgrid(*(np.gradient(_halved(nodes)) / np.ptp(nodes) for nodes in axes.values()), indexing="ij"):
        share *= widths
    steps = []
    for axis, name in enumerate(axes):
        wrong = np.moveaxis(share * (_error(values, _interpolated(values, axis)) > _AIM), axis, 0)[1::2]
        steps += [(float(part.sum()), name, index) for index, part in enumerate(wrong)]
    most = _MOST_CELLS * (2 if values[3].any() else 1)  # a skew interval needs twice the nodes along the cosolvent
    counted = {name: 1 + int((np.diff(nodes) > 3 * _THIN * nodes[1:]).sum()) for name, nodes in axes.items()}
    added: dict[str, list[float]] = {name: [] for name in axes}
    for wrong_share, name, index in sorted(steps, reverse=True):
        size = np.prod([counted[other] + len(added[other]) + (other == name) for other in axes])
        if wrong_share > _NEGLIGIBLE and size <= most:
            added[name].append(float(_halved(axes[name])[2 * index + 1]))
    return {name: np.union1d(nodes, added[name]) for name, nodes in axes.items()}


def _around_cosolvent_points(fit: Fit, name: str) -> Floats:
    """The interval narrows sharply at the points with a cosolvent, so each of their few values gets a thin cell."""
    states = fit.domain.states
    values = np.unique(states[name][np.flatnonzero(states.get(ROOTED, np.zeros(1)))])
    return np.outer(values if len(values) <= _MOST_THIN[name] else [], [1 - _THIN, 1 + _THIN]).ravel()


def _first_nodes(fit: Fit, name: str) -> Floats:
    low, high = allowed_range(name, *reach(fit)[name])
    low, high = max(low, 0), high if name in ("T", "P") else min(high, 1)
    if name != ROOTED:
        nodes = np.linspace(low, high, _FIRST_STEPS + 1 if fit.domain.varies(name) or estimates_beyond(fit) else 2)
        return np.union1d(nodes, _around_cosolvent_points(fit, name))
    # The interval has a corner at each measured level, and where the gaps are unsupported the levels must still answer.
    levels = np.unique(fit.domain.states[name])
    nodes = np.union1d([low, high], levels if len(levels) <= _MOST_LEVELS else np.linspace(low, high, _FIRST_STEPS + 1))
    if fit.without_cosolvent is not fit:  # its effect sets in within the first per cent
        nodes = np.union1d(nodes, _ONSET_NODES)
    thin = _around_cosolvent_points(fit, name)
    inside = np.isclose(nodes[:, None], thin, 2 * _THIN, 0).any(axis=1)
    return np.sqrt(np.union1d(nodes[~inside], thin))


def _by_cell(samples: Mask, offsets: tuple[slice, ...]) -> Mask:
    """For each cell between the nodes, whether any of its samples is true."""
    for axis in range(samples.ndim):
        along = np.moveaxis(samples, axis, 0)
        samples = np.moveaxis(np.any([along[offset] for offset in offsets], axis=0), 0, axis)
    return samples


def make_grid(fit: Fit) -> PredictionGrid:
    axes = {name: _first_nodes(fit, name) for name in axis_names(fit)}
    sampler = _Sampler(fit)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        values, supported, in_gap = sampler.at({name: _halved(nodes) for name, nodes in axes.items()})
        finer = _refined(axes, values, supported)
        if not rounds_left or all(len(finer[name]) == len(axes[name]) for name in axes):
            break
        axes = finer
    interpolated = values
    for axis in range(len(axes)):
        interpolated = _interpolated(interpolated, axis)
    wrong = (_error(values, interpolated) > _TRUSTED) & supported | np.isnan(values).any(axis=0)
    corners = (slice(None, -2, 2), slice(2, None, 2))
    every = (*corners, slice(1, None, 2))
    unseen_gap = _by_cell(in_gap, every) & ~_by_cell(in_gap, corners)
    nodes = (slice(None, None, 2),) * len(axes)
    trusted = ~(_by_cell(wrong, every) | unseen_gap)
    return PredictionGrid(
        axes, np.nan_to_num(values[(slice(None), *nodes)], posinf=0, neginf=0), trusted, in_gap[nodes]
    )
