"""Carrying a curve beyond the measured range, so that it never rises as the density of CO2 falls."""

from collections.abc import Callable, Mapping

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.fitting.points import Points
from xlsolub.fitting.states import allowed_range, measured_range
from xlsolub.learned.co2.population import DOMAIN
from xlsolub.models.model import States
from xlsolub.properties import co2

Limits = Mapping[str, tuple[float, float]]
Surface = Callable[[States], Floats]

LEAST_SLOPE = 0.05  # of ln y in ln rho
_TYPICAL_SLOPE, _TYPICAL_HEAT = 3.0, 5000.0  # of ln y in ln rho and in −1/T (K), beyond the domain
_T_STEP, _DENSITIES = 2.0, 120  # of the table
_FADE = 0.4  # K; over this, what the table misses at the edge of the data dies away
_NAMES = ("T", "P", "rho")


def domain_for(measured: Limits) -> Limits:
    """Where solutes are known well enough to estimate from, widened to hold some data's own range."""
    allowed = {name: allowed_range(name, *measured[name]) for name in DOMAIN}
    return {name: (min(low, allowed[name][0]), max(high, allowed[name][1])) for name, (low, high) in DOMAIN.items()}


def outside(limits: Limits, states: States) -> Mask:
    """False at an impossible state, which has no density."""
    rho = states["rho"]
    if len(rho) == 1:  # as most cells ask, and ten times sooner without numpy
        inside = all(low <= states[name].item() <= high for name, (low, high) in limits.items())
        return np.array([not inside and rho.item() > 0])
    beyond = [(states[name] < low) | (states[name] > high) for name, (low, high) in limits.items()]
    return np.asarray(np.any(beyond, axis=0) & (rho > 0))


def chosen(states: States, which: Mask) -> dict[str, Floats]:
    return {name: values[which] for name, values in states.items()}


def into_domain(domain: Limits, states: States) -> tuple[dict[str, Floats], Floats]:
    """The nearest states in the domain, and what a typical solute's ln y gains from there to the given ones."""
    near, moved = {**states}, outside(domain, states)
    if moved.any():
        near |= {name: np.clip(states[name], *ends) for name, ends in domain.items()}
        near["P"] = np.array(states["P"], dtype=float)
        near["P"][moved] = co2.pressure(near["T"][moved], near["rho"][moved])
    gain = _TYPICAL_SLOPE * np.log(states["rho"] / near["rho"]) - _TYPICAL_HEAT * (1 / states["T"] - 1 / near["T"])
    return near, gain


def smooth_step(x: Floats) -> Floats:
    """From 0 at x = 0 to 1 at x = 1, level at both."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


class MonotoneExtrapolator:
    """ln y is `inner` in the measured range. Beyond it, it follows `outer`, held level wherever that would turn.

    `outer` is tabulated along isotherms, and each is made to rise with density. Interpolation keeps that order.
    """

    def __init__(self, points: Points, inner: Surface, outer: Surface) -> None:
        measured = measured_range(points)
        self.limits = {name: allowed_range(name, *measured[name]) for name in _NAMES}
        self.domain = domain_for(measured)
        self._inner, self._outer = inner, outer
        (coldest, hottest), (thinnest, densest) = self.domain["T"], self.domain["rho"]
        self._T = np.unique([*np.arange(coldest, hottest, _T_STEP), hottest, *self.limits["T"]])
        self._rho = np.linspace(np.sqrt(thinnest), np.sqrt(densest), _DENSITIES) ** 2
        self._table = np.full((len(self._T), _DENSITIES), np.nan)  # a row is filled when first needed
        self._middle = float(np.median(points.states["rho"]))
        self._steady = {name: float(np.median(points.states[name])) for name in measured if name not in _NAMES}

    def nearest(self, states: States) -> tuple[Floats, Floats]:
        """T and density of the nearest states in the measured range."""
        T = np.clip(states["T"], *self.limits["T"])
        distinct, position = np.unique(T, return_inverse=True)
        low, high = np.nan_to_num(co2.density(distinct, np.array(self.limits["P"])[:, None]), nan=self._middle)
        return T, np.clip(np.clip(states["rho"], low[position], high[position]), *self.limits["rho"])

    def edge(self, states: States) -> dict[str, Floats]:
        """The nearest states in the measured range."""
        T, rho = self.nearest(states)
        return {**states, "T": T, "rho": rho, "P": co2.pressure(T, rho)}

    def steady(self, states: States) -> States:
        """The states with any cosolvent at its middle fraction, which is the table's."""
        return {**states, **{name: np.full_like(states["T"], value) for name, value in self._steady.items()}}

    def ln_y(self, states: States) -> Floats:
        beyond = outside(self.limits, states)
        if not beyond.any():
            return self._inner(states)
        result = np.empty(len(beyond))
        if not beyond.all():
            result[~beyond] = self._inner(chosen(states, ~beyond))
        far = chosen(states, beyond)
        edge = self.edge(far)
        at_edge = self._inner(self.steady(edge))
        missed = (1 - smooth_step(np.abs(far["T"] - edge["T"]) / _FADE)) * (at_edge - self._tabulated(edge))
        result[beyond] = self._tabulated(far) + missed + (self._inner(edge) - at_edge if self._steady else 0)
        return result

    def _tabulated(self, states: States) -> Floats:
        """Linear in 1/T and ln rho between the nodes, as Chrastil's equation is."""
        near, gain = into_domain(self.domain, states)
        row, up = _bracket(-1 / self._T, -1 / near["T"])
        column, right = _bracket(np.log(self._rho), np.log(near["rho"]))
        self._fill(np.unique([row, row + 1]))
        cold, hot = (self._table[i, column] * (1 - right) + self._table[i, column + 1] * right for i in (row, row + 1))
        return np.asarray(cold * (1 - up) + hot * up + gain)

    def _fill(self, rows: np.ndarray) -> None:
        rows = rows[np.isnan(self._table[rows, 0])]
        if not len(rows):
            return
        T, rho = (axis.ravel() for axis in np.meshgrid(self._T[rows], self._rho, indexing="ij"))
        states = self.steady({"T": T, "rho": rho, "P": co2.pressure(T, rho)})
        least = LEAST_SLOPE * np.log(self._rho)
        values = self._outer(states).reshape(len(rows), -1) - least
        # Each isotherm is kept where it is best known, and levelled from there outwards.
        anchors = self.nearest({"T": self._T[rows], "rho": np.full(len(rows), self._middle)})[1]
        for row, line, anchor in zip(rows, values, np.searchsorted(self._rho[:-1], anchors), strict=True):
            steps = np.concatenate([[0], np.cumsum(np.maximum(np.diff(line), 0))])
            self._table[row] = line[anchor] + steps - steps[anchor] + least


def _bracket(nodes: Floats, values: Floats) -> tuple[np.ndarray, Floats]:
    """The node below each value, and the share of the way to the next."""
    below = np.clip(np.searchsorted(nodes, values) - 1, 0, len(nodes) - 2)
    return below, (values - nodes[below]) / (nodes[below + 1] - nodes[below])
