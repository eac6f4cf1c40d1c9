"""What is odd about a data set. Points are named, never dropped."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolub.diagnostics import groups
from xlsolub.diagnostics.against_library import AGREES, against_library
from xlsolub.diagnostics.finding import Finding as Finding
from xlsolub.diagnostics.finding import finding
from xlsolub.diagnostics.outliers import Outlier, baseline_fit, find_outliers
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.options import Options
from xlsolub.problem import Problem, SoluteLike, make_problem
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute
from xlsolub.reading import Source

_STEEP_DENSITY = 0.02  # its relative change for 1 bar
_FALL, _DENSER = 0.15, 0.01
_DESCRIPTIVE = ("Phase", "Near critical", groups.SOURCE_OFFSET, AGREES)  # topics that cast no doubt on the points


def describe_outlier(points: Points, outlier: Outlier) -> Finding:
    size = max(outlier.factor, 1 / outlier.factor)
    decades = math.log10(size)
    hint = "A slipped decimal point or exponent?" if decades > 0.7 and abs(decades - round(decades)) < 0.2 else ""
    message = (
        f"The solubility in {{rows}} is {size:.3g} times {'higher' if outlier.factor > 1 else 'lower'} than the "
        f"other points predict. It is still in the fit: check it. {hint}"
    )
    return finding("Outlier", message.strip(), points, np.arange(len(points)) == outlier.position)


def _states(points: Points) -> Iterator[Finding]:
    T, P = points.states["T"], points.states["P"]
    rho = co2.density(T, P)
    names = np.array(co2.phase(T, P, rho))
    for name in ("liquid", "gas"):
        if (names == name).any():
            yield finding("Phase", f"CO2 is {name}, not supercritical, in {{rows}}.", points, names == name)
    steep = (P > 0.8 * co2.PC) & (np.log(co2.density(T, P + 0.5) / co2.density(T, P - 0.5)) > _STEEP_DENSITY)
    if steep.any():
        message = (
            "CO2 is near its critical point in {rows}: an error of 1 bar moves its density by over "
            f"{100 * _STEEP_DENSITY:g}%, so both the measurement and the models are less sure there."
        )
        yield finding("Near critical", message, points, steep)


def _falling(points: Points) -> Iterator[Finding]:
    """Along one source's isotherm, a point well below an earlier one at lower density, or a downward trend."""
    cosolvent = points.states.get("x_cosolvent", np.zeros(len(points)))
    # The points are sorted by isotherm, cosolvent fraction and pressure.
    starts = np.flatnonzero((np.diff(points.isotherm) != 0) | (np.diff(cosolvent) != 0)) + 1
    runs = [
        run[own[run]] for run in np.split(np.arange(len(points)), starts) for own in groups.sources_of(points).values()
    ]
    odd, residuals = np.zeros(len(points), dtype=bool), groups.density_trend(points).residuals
    for run in (run for run in runs if len(run) > 1):
        ln_rho, ln_y = np.log(points.states["rho"][run]), points.ln_measured[run]
        if len(run) > 2 and np.ptp(ln_rho) > 5 * _DENSER and (ln_rho - ln_rho.mean()) @ (ln_y - ln_y.mean()) < 0:
            odd[run[1:]] = np.diff(ln_y) < 0
            continue
        # Of the two points about a fall, the odd one is further from where the rest of the isotherm lies.
        apart = np.abs(residuals[run] - np.median(residuals[run]))
        falls = (np.diff(ln_rho) > _DENSER) & (np.diff(ln_y) < math.log(1 - _FALL))
        odd[np.where(apart[:-1] > apart[1:], run[:-1], run[1:])[falls]] = True
    if odd.any():
        message = (
            "The solubility falls as the density rises, at or just after {rows}. For a solid that is rare below "
            "several hundred bar, and the density models do not expect it."
        )
        yield finding("Falls with density", message, points, odd)


def _repeats(points: Points) -> Iterator[Finding]:
    if points.is_repeat.any():
        message = (
            "Another row is repeated to the last digit in {rows}. If it was entered twice, remove it: an equation's "
            "errors look smaller than they are."
        )
        yield finding("Repeated rows", message, points, points.is_repeat)


def _groups_apart(points: Points, solute: Solute, options: Options) -> tuple[list[Finding], list[Finding]]:
    """Rows that seem to be of another solute; and each source's offset."""
    try:
        trend = groups.trend_of(baseline_fit(points, solute, options))
    except InputError:  # too few points for any trend
        return [], []
    return list(groups.unlike_rows(points, trend)), list(groups.source_offsets(points, trend))


def _findings(points: Points, solute: Solute, options: Options) -> list[Finding]:
    distinct = points.without_repeats
    outliers, rest = find_outliers(distinct, solute, options)
    sound = distinct.subset(rest)
    unlike, sources = _groups_apart(sound, solute, options)
    found = [*sources, *(describe_outlier(distinct, outlier) for outlier in outliers), *_repeats(points)]
    if "rho" in points.states:
        unlike = list(groups.unlike_isotherms(sound)) or unlike
        if not unlike:  # which would explain these too
            found += [*groups.inconsistent_isotherm(sound), *_falling(sound)]
        found += [*_states(points), *against_library(sound, solute)]
    return [*unlike, *found]


def findings(points: Points, solute: Solute, options: Options) -> list[Finding]:
    return list(points.once("findings", lambda: _findings(points, solute, options)))


def doubts(points: Points, solute: Solute, options: Options) -> list[str]:
    """The findings that every fit repeats as warnings."""
    return [one.message for one in findings(points, solute, options) if one.topic not in _DESCRIPTIVE]


def check_problem(problem: Problem) -> list[Finding]:
    return findings(problem.points, problem.solute, problem.options)


def check(data: Source, solute: SoluteLike = None, **options: object) -> list[Finding]:
    """What is odd: outliers, isotherms or sources that disagree, solubility that falls with density, doubtful states.

    `data`, `solute` and `options` are those of `fit`. Each finding has a topic, a message and the source's rows.

    >>> slipped = xlsolub.example().frame
    >>> slipped["y"] = slipped["y"].mask(slipped.index == 7, 10 * slipped["y"])
    >>> [(found.topic, found.rows) for found in xlsolub.check(slipped)][0]
    ('Outlier', (9,))
    """
    return [one for one in check_problem(make_problem(data, solute, options)) if one.topic != AGREES]
