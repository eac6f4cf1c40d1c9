"""Groups of points that lie apart from the rest: an isotherm, a laboratory's, or rows left from another table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import Floats, Mask
from xlsolub.diagnostics.finding import finding
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.equation_fit import EquationFit
from xlsolub.fitting.statistics import times_or_per_cent
from xlsolub.messages import (
    Message,
    Severity,
    Temperature,
)
from xlsolub.numerics.least_squares import Decomposition

SOURCE_OFFSET = "Source"
_RANK_TOLERANCE, _LEAST_FREEDOM = 1e-11, 1e-6
_OFF_THE_LINE, _STANDARD_ERRORS = 0.12, 4.0  # in ln y, and for the same offset
_SOURCES_DIFFER, _SOURCE_ERRORS = 0.1, 3.0  # likewise
# ΔH/R at constant density, in K. Nearly all measured solutes lie within 45 ± 50 kJ/mol.
_USUAL_WARMING, _WARMING_SPREAD = 45_000 / 8.314, 50_000 / 8.314
_UNLIKE_STEP = math.log(3.0)  # beyond what that spread allows
_UNLIKE_ROWS, _UNLIKE_ERRORS = math.log(4.0), 7.0
_MOST_CUTS = 500
_ANOTHER_SOLUTE = (
    "They cannot all belong to one solute: look for rows left from a longer table under this one, or for a wrong "
    "power of ten."
)


@dataclass(frozen=True)
class Offset:
    size: float  # in ln y
    error: float

    def exceeds(self, size: float, errors: float) -> bool:
        return abs(self.size) > max(size, errors * self.error)

    def __str__(self) -> str:
        return times_or_per_cent(self.size)


class Trend:
    """A smooth surface through all of the points, by least squares, from which a group's offset is measured."""

    def __init__(self, terms: Floats, response: Floats) -> None:
        self._basis = Decomposition(terms, _RANK_TOLERANCE).basis
        self.residuals: Floats = response - self._basis @ (self._basis.T @ response)
        self.dof = len(response) - self._basis.shape[1] - 1

    def offset(self, group: Mask) -> Offset | None:
        """The constant that the group would take if it were given one; None if the surface can take all of it."""
        free = group.sum() - np.square(self._basis[group].sum(axis=0)).sum()
        if self.dof < 1 or free < _LEAST_FREEDOM:
            return None
        size = self.residuals[group].sum() / free
        left = max(self.residuals @ self.residuals - free * size**2, 0.0)
        return Offset(float(size), math.sqrt(left / self.dof / free))

    def oddest_point(self) -> int:
        """The one furthest from the surface, allowing for how much each draws the surface to itself."""
        free = np.maximum(1 - np.square(self._basis).sum(axis=1), _LEAST_FREEDOM)
        return int((self.residuals**2 / free).argmax())


def _cosolvent(points: Points) -> Floats:
    return points.states.get("x_cosolvent", np.zeros(len(points)))


def density_trend(points: Points) -> Trend:
    """Méndez-Santiago and Teja's line, with a common curvature allowed so that only an offset stands out."""
    T, rho = points.isotherm_T[points.isotherm], points.states["rho"]
    terms = np.column_stack([np.ones_like(T), rho, rho**2, T, _cosolvent(points), np.sqrt(_cosolvent(points))])
    return Trend(terms / T[:, None], points.ln_measured + np.log(points.states["P"]))


def trend_of(baseline: EquationFit) -> Trend:
    """The trend of a fit's points: in density if the fit is, and else along the fit's own equation."""
    if baseline.declaration.takes_density:
        return density_trend(baseline.points)
    return Trend(baseline.slopes(baseline.points.states), -baseline.ln_ratio)


def unlike_isotherms(points: Points) -> Iterator[Message]:
    """Neighbouring isotherms that lie further apart, at one density, than any solute's heat of solution puts them."""
    count, fraction = points.n_isotherms, _cosolvent(points)
    if count < 2:
        return
    own_levels = points.isotherm[:, None] == np.arange(count)
    terms = np.column_stack([own_levels, np.log(points.states["rho"]), fraction, np.sqrt(fraction)])
    fitted = Decomposition(terms, _RANK_TOLERANCE)
    constants, steps = fitted.solve(points.ln_measured), np.diff(np.eye(count, terms.shape[1]), axis=0)
    if len(points) <= fitted.rank:
        return
    scatter = np.linalg.norm(points.ln_measured - terms @ constants) / math.sqrt(len(points) - fitted.rank)
    levels = constants[:count] + _USUAL_WARMING / points.isotherm_T
    margin = np.maximum(_UNLIKE_STEP, _STANDARD_ERRORS * scatter * np.sqrt(fitted.leverage(steps)))
    allowed = margin - _WARMING_SPREAD * np.diff(1 / points.isotherm_T)
    if not (fitted.determines(steps) & (np.abs(np.diff(levels)) > allowed)).any():
        return
    odd = int(np.abs(levels - np.median(levels)).argmax()) if count > 2 else int(np.bincount(points.isotherm).argmin())
    offset = times_or_per_cent(levels[odd] - np.median(np.delete(levels, odd)))
    message = (
        f"The {{T:.5g}} isotherm ({{where}}) is about {offset} than the other"
        f"{'s imply' if count > 2 else ' implies'} at the same density. {_ANOTHER_SOLUTE}"
    )
    yield finding("Not one solute", message, points, points.isotherm == odd, T=Temperature(points.isotherm_T[odd]))


def unlike_rows(points: Points, trend: Trend, whole: Points) -> Iterator[Message]:
    """A row at which the table steps to another level, as where a shorter paste ends on a longer one.

    The finding names every row of the `whole` table from there, and so any that the trend was made without.
    """
    rows = points.data.rows[points.index]
    cuts = np.unique(rows)[2:-1]
    if not 0 < len(cuts) <= _MOST_CUTS or trend.dof < 3:
        return
    offsets = {int(cut): offset for cut in cuts if (offset := trend.offset(rows >= cut))}
    cut = min(offsets, key=lambda cut: offsets[cut].error / (abs(offsets[cut].size) or 1e-300), default=0)
    if cut and offsets[cut].exceeds(_UNLIKE_ROWS, _UNLIKE_ERRORS):
        message = f"The solubility in {{where}} is about {offsets[cut]} than the rows above imply. {_ANOTHER_SOLUTE}"
        yield finding("Not one solute", message, whole, whole.data.rows[whole.index] >= cut)


def inconsistent_isotherm(points: Points) -> Iterator[Message]:
    """Méndez-Santiago and Teja's test of consistency."""
    if not 3 <= points.n_isotherms <= len(points) / 2:
        return
    trend = density_trend(points)
    means = np.bincount(points.isotherm, trend.residuals) / np.bincount(points.isotherm)
    if trend.dof < 3 or np.abs(means).max() < _OFF_THE_LINE:
        return
    offsets = {n: offset for n in range(points.n_isotherms) if (offset := trend.offset(points.isotherm == n))}
    if len(offsets) < points.n_isotherms:
        return
    # With three isotherms any of them explains the offset equally well.
    worst = 1 if len(offsets) == 3 else max(offsets, key=lambda n: abs(offsets[n].size) / (offsets[n].error or 1e-300))
    if not offsets[worst].exceeds(0, _STANDARD_ERRORS):
        return
    per_cent = 100 * math.expm1(offsets[worst].size)
    message = (
        "The {T:.5g} isotherm ({where}) fails the Méndez-Santiago-Teja consistency test: "
        f"it lies {abs(per_cent):.0f}% {'above' if per_cent > 0 else 'below'} the line of the others."
    )
    if points.n_isotherms == 3:
        message += " With three isotherms, the fault may as well be in that at {cold:.5g} or {hot:.5g}."
    T, cold, hot = map(Temperature, points.isotherm_T[[worst, 0, -1]])
    yield finding("Consistency", message, points, points.isotherm == worst, T=T, cold=cold, hot=hot)


def sources_of(points: Points) -> dict[str, Mask]:
    """Each laboratory's points; all of them under one name if the table does not tell."""
    labels = np.array(points.data.sources or [""] * len(points.data))[points.index]
    return {label: labels == label for label in dict.fromkeys(points.data.sources or [""]) if label in labels}


def source_offsets(points: Points, trend: Trend) -> Iterator[Message]:
    sources = list(sources_of(points).items())
    if len(sources) < 2:
        return
    two = len(sources) == 2
    others = f"those of {sources[0][0] or 'no named source'}" if two else "the other sources'"
    for label, group in sources[1:] if two else sources:
        offset, topic, severity = trend.offset(group), SOURCE_OFFSET, Severity.NOTE
        if offset is None:
            verdict = f"cannot be compared with {others}: too few states are alike."
        else:
            verdict = f"are {offset} than {others} (standard error {offset.error:.0%})."
            if offset.exceeds(_SOURCES_DIFFER, _SOURCE_ERRORS):
                topic, severity = "Sources disagree", Severity.WARNING
                verdict += (
                    " The fit pools them, so its curves may ripple between the two. To design with one source, type no "
                    "beside the rest in a column headed Use?."
                )
        source = label or "no named source"
        yield finding(
            topic, "The points of {source} ({where}) {verdict}", points, group, severity, source=source, verdict=verdict
        )
