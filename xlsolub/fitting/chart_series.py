"""How a data set's points fall into the series of a chart, and the states along each series' curve."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats, Ints, Mask
from xlsolub.fitting.describing import describe_basis
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import make_query
from xlsolub.models.model import States

CURVE_POINTS = 41
MOST_SERIES = 8
_SAME_LEVEL = 0.1  # the relative gap between cosolvent fractions


@dataclass(frozen=True)
class Series:
    name: str
    members: Mask  # of the sorted points
    along: str  # the state on the x axis
    curve: States

    @property
    def x(self) -> Floats:
        return self.curve[self.along]


def x_title(points: Points) -> str:
    if points.data.kind == "co2":
        return "P (bar)"
    if _is_one_solvent(points):
        return "T (K)"
    return f"{'First-named solvent' if 'f3' in points.states else 'Solvent 1'} ({describe_basis(points)})"


def _is_one_solvent(points: Points) -> bool:
    return "T" in points.states and not points.composition_varies


def _series(points: Points, name: str, members: Mask, along: str, rest: str | None = None) -> Series:
    """`rest` is the fraction that makes up the balance as `along` changes."""
    states = {key: values[members] for key, values in points.states.items() if key not in ("rho", "ln_measured")}
    sweep = np.linspace(states[along].min(), states[along].max(), CURVE_POINTS)
    given = {key: np.full_like(sweep, values.mean()) for key, values in states.items()} | {along: sweep}
    if rest:
        given[rest] = 1 - sweep
    return Series(name, members, along, make_query(given).states)


def _levels(fractions: Floats) -> Ints:
    """Each cosolvent fraction's level, since one that was set as 2% is often reported as 1.9 or 2.1."""
    distinct, positions = np.unique(fractions, return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=0.0) > _SAME_LEVEL * distinct, dtype=np.intp)[positions]


def find_series(points: Points) -> list[Series]:
    """Isotherms, split by cosolvent fraction or, with three solvents, by the edge of the triangle."""
    states = points.states
    if points.data.kind == "liquid" and _is_one_solvent(points):
        return [_series(points, "measured", np.ones(len(points), dtype=bool), "T")]
    found = []
    levels = _levels(states.get("x_cosolvent", np.zeros(len(points))))
    for isotherm in range(points.n_isotherms):
        members = points.isotherm == isotherm
        label = f"{points.isotherm_T[isotherm]:.5g} K" if "T" in states else "measured"
        if "x_cosolvent" in states:
            for level in np.unique(levels[members]):
                alike = members & (levels == level)
                found.append(
                    _series(points, f"{label}, {100 * states['x_cosolvent'][alike].mean():.2g} mol%", alike, "P")
                )
        elif "f3" in states:
            for first, second in combinations(FRACTIONS, 2):
                edge = members & (states[first] + states[second] > 1 - 1e-6)
                if edge.any():
                    found.append(_series(points, f"{label}, solvents {first[1]} + {second[1]}", edge, first, second))
        else:
            found.append(_series(points, label, members, *(("P",) if "P" in states else ("f1", "f2"))))
    return found


def largest_series(every: list[Series]) -> list[Series]:
    """As many as a chart can tell apart, in their order."""
    spread = np.linspace(0, len(every) - 1, MOST_SERIES).round().tolist()  # settles ties, and keeps both ends
    largest = sorted(range(len(every)), key=lambda i: (-every[i].members.sum(), i not in spread))[:MOST_SERIES]
    return [every[index] for index in sorted(largest)]


def curve_of(fit: Fit, series: Series) -> Floats:
    """The solubility along a series, and NaN where the data do not support it."""
    values = fit.solubility_at(series.curve)
    values[list(fit.unsupported(series.curve))] = np.nan
    return values
