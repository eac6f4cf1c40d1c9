"""How a data set's points fall into the series of a chart, and the states along each series' curve."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolub.dataset import ISOTHERM_GAP, Floats, Ints, Mask
from xlsolub.design.extraction.assumptions import USUAL_RANGE, estimates_beyond
from xlsolub.errors import InputError
from xlsolub.fitting.domain import Domain
from xlsolub.fitting.points import Points, make_points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import make_query
from xlsolub.media.medium import Curve
from xlsolub.messages import Message, Severity, Temperature, at_least
from xlsolub.models.model import States
from xlsolub.options import Options
from xlsolub.presentation.figures.figure import MOST_SERIES
from xlsolub.units import Units

CURVE_POINTS = 41


class _IsothermTemperature(Temperature):
    """The mean of its points' temperatures, which is known to no more than two decimals."""

    def number(self, units: Units | None) -> float:
        return round(super().number(units), 2)


@dataclass(frozen=True)
class Series:
    T: float | None  # of its isotherm
    detail: str  # follows the temperature in its name
    members: Mask  # of the sorted points
    along: str  # the state on the x axis
    curve: States
    has_curve: bool = True  # not if its points differ in more than that state, or if all are excluded
    excluded: Points | None = None  # those of its points that the fit did not use
    is_estimate: bool = False  # its curve runs on beyond the points

    @property
    def x(self) -> Floats:
        return self.curve[self.along]

    @property
    def name(self) -> Message:
        if self.T is None:
            return Message(self.detail.removeprefix(", ") or "measured")
        return Message("{T:.5g}{detail}", T=_IsothermTemperature(self.T), detail=self.detail)

    def label(self, units: Units) -> str:
        return self.name.render(units)


def _series(points: Domain, T: float | None, curve: Curve, count: int, *, has_curve: bool = True) -> Series:
    detail, members, along, balance = curve
    states = {key: values[members] for key, values in points.states.items() if key in points.medium.measured}
    sweep = np.linspace(states[along].min(), states[along].max(), count)
    given = {key: np.full_like(sweep, values.mean()) for key, values in states.items()}
    if has_curve:
        given |= {along: sweep} | ({balance: 1 - sweep} if balance else {})
    return Series(T, detail, members, along, make_query(given).states, has_curve)


def _series_of(points: Domain, like: Domain, count: int) -> list[Series]:
    medium = like.medium
    if medium.axis == "T":
        return [_series(points, None, Curve("", np.ones(len(points), dtype=bool), "T"), count)]
    found = []
    for isotherm in range(points.n_isotherms):
        T, rest = float(points.isotherm_T[isotherm]) if "T" in points.states else None, points.isotherm == isotherm
        for curve in list(medium.curves(points.states, rest)):
            found.append(_series(points, T, curve, count))
            rest = rest & ~curve.members
        if rest.any():
            found.append(_series(points, T, Curve(", all three solvents", rest, medium.axis), count, has_curve=False))
    return found


def _excluded_points(points: Points | None) -> Points | None:
    excluded = None if points is None else points.data.excluded
    try:
        return None if excluded is None else make_points(excluded, Options())
    except InputError:  # such as a state that CO2 cannot have, which may be why it was excluded
        return None


def find_series(fit: Fit, count: int = CURVE_POINTS, *, with_excluded: bool = True) -> list[Series]:
    """Isotherms, split by cosolvent fraction or, with three solvents, into the triangle's edges and its inside."""
    points = fit.domain
    found = _series_of(points, points, count)
    excluded = _excluded_points(fit.measured) if with_excluded else None
    for extra in _series_of(excluded, points, count) if excluded else ():
        alike = [one.detail == extra.detail and abs((one.T or 0) - (extra.T or 0)) <= ISOTHERM_GAP for one in found]
        if not any(alike):
            found.append(replace(extra, members=np.zeros(len(points), dtype=bool), has_curve=False))
        place = alike.index(True) if any(alike) else -1
        found[place] = replace(found[place], excluded=excluded and excluded.subset(extra.members))
    return found


def widened(fit: Fit, series: Series) -> Series:
    """A series whose curve spans the usual pressures, where a few points in CO2 are completed from other solutes."""
    if not (fit.uses_prior and series.along == "P" and series.has_curve):
        return series
    low, high = min(series.x[0], USUAL_RANGE["P"][0]), max(series.x[-1], USUAL_RANGE["P"][1])
    given = {name: values for name, values in series.curve.items() if name in fit.domain.medium.measured}
    return replace(
        series, curve=make_query(given | {"P": np.linspace(low, high, len(series.x))}).states, is_estimate=True
    )


def largest_series(every: list[Series], most: int = MOST_SERIES) -> list[Series]:
    """As many as a chart can tell apart, in their order."""
    spread = np.linspace(0, len(every) - 1, most).round().tolist()  # settles ties, and keeps both ends
    largest = sorted(range(len(every)), key=lambda i: (-every[i].members.sum(), i not in spread))[:most]
    return [every[index] for index in sorted(largest)]


def source_numbers(points: Points) -> tuple[list[str], Ints]:
    """The laboratories or papers, largest first, and the place in that list of each sorted point's."""
    if not points.data.sources:
        return [], np.zeros(len(points), dtype=np.intp)
    own = [points.data.sources[index] or "no source" for index in points.index]
    names = sorted(set(own), key=lambda name: (-own.count(name), name))
    return names, np.array([names.index(name) for name in own], dtype=np.intp)


def _solubility_unless(fit: Fit, states: States, severity: Severity) -> Floats:
    values = fit.solubility_at(states)
    values[list(at_least(severity, fit.validity(states)))] = np.nan
    return values


def curve_of(fit: Fit, series: Series) -> Floats:
    """The solubility along a series, and NaN where that is beyond the data."""
    if not series.has_curve:
        return np.full(len(series.x), np.nan)
    if series.is_estimate and fit.uses_prior:
        return fit.solubility_at(series.curve)
    return _solubility_unless(fit, series.curve, Severity.UNSUPPORTED)


def supported(fit: Fit, states: States) -> Floats:
    """The solubility in the fit's unit, and NaN where a report gives none."""
    return _solubility_unless(fit, states, Severity.REFUSED if estimates_beyond(fit) else Severity.UNRELIABLE)
