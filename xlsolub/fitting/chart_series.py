"""How a data set's points fall into the series of a chart, and the states along each series' curve."""

from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats, Mask
from xlsolub.fitting.describing import describe_basis, state_heading
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import make_query
from xlsolub.models.model import States

CURVE_POINTS = 41
MOST_SERIES = 8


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
    if points.medium.axis not in FRACTIONS:
        return state_heading(points, points.medium.axis)
    return f"{'First-named solvent' if 'f3' in points.states else 'Solvent 1'} ({describe_basis(points)})"


def _series(points: Points, name: str, members: Mask, along: str, rest: str | None = None) -> Series:
    """`rest` is the fraction that makes up the balance as `along` changes."""
    states = {key: values[members] for key, values in points.states.items() if key not in ("rho", "ln_measured")}
    sweep = np.linspace(states[along].min(), states[along].max(), CURVE_POINTS)
    given = {key: np.full_like(sweep, values.mean()) for key, values in states.items()} | {along: sweep}
    if rest:
        given[rest] = 1 - sweep
    return Series(name, members, along, make_query(given).states)


def find_series(points: Points) -> list[Series]:
    """Isotherms, split by cosolvent fraction or, with three solvents, by the edge of the triangle."""
    if points.medium.axis == "T":
        return [_series(points, "measured", np.ones(len(points), dtype=bool), "T")]
    found = []
    for isotherm in range(points.n_isotherms):
        label = f"{points.isotherm_T[isotherm]:.5g} K" if "T" in points.states else "measured"
        for detail, members, along, balance in points.medium.curves(points.states, points.isotherm == isotherm):
            found.append(_series(points, label + detail, members, along, balance))
    return found


def largest_series(every: list[Series]) -> list[Series]:
    """As many as a chart can tell apart, in their order."""
    spread = np.linspace(0, len(every) - 1, MOST_SERIES).round().tolist()  # settles ties, and keeps both ends
    largest = sorted(range(len(every)), key=lambda i: (-every[i].members.sum(), i not in spread))[:MOST_SERIES]
    return [every[index] for index in sorted(largest)]


def curve_of(fit: Fit, series: Series) -> Floats:
    """The solubility along a series, and NaN where the data do not support it."""
    values = fit.solubility_at(series.curve)
    values[fit.off_the_chart(series.curve)] = np.nan
    return values
