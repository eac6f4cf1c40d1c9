"""What is odd about a data set. Points are named, never dropped."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from xlsolub.diagnostics import groups
from xlsolub.diagnostics.against_library import against_library
from xlsolub.diagnostics.finding import finding
from xlsolub.diagnostics.kink import find_kink
from xlsolub.diagnostics.outliers import Outlier, baseline_fit, find_outliers
from xlsolub.errors import InputError
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.cosolvent import has_few_with_cosolvent, in_pure_co2
from xlsolub.media.supercritical import SupercriticalCO2
from xlsolub.messages import (
    Message,
    PressureDifference,
    Severity,
)
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

_STEEP_DENSITY = 0.02  # its relative change for 1 bar
_FALL, _DENSER = 0.15, 0.01


def describe_outlier(points: Points, outlier: Outlier) -> Message:
    size = max(outlier.factor, 1 / outlier.factor)
    decades = math.log10(size)
    hint = "Is the decimal point or exponent wrong?" if decades > 0.7 and abs(decades - round(decades)) < 0.2 else ""
    message = (
        f"The solubility in {{where}} is {size:.3g} times {'higher' if outlier.factor > 1 else 'lower'} than the "
        f"other points predict. It is still in the fit: check it. {hint}"
    )
    return finding("Outlier", message.strip(), points, np.arange(len(points)) == outlier.position)


def _states(points: Points) -> Iterator[Message]:
    T, P = points.states["T"], points.states["P"]
    rho = co2.density(T, P)
    names = np.array(co2.phase(T, P, rho))
    for name in ("liquid", "gas"):
        if (names == name).any():
            yield finding(
                "Phase", f"CO2 is {name}, not supercritical, in {{where}}.", points, names == name, Severity.NOTE
            )
    steep = (P > 0.8 * co2.PC) & (np.log(co2.density(T, P + 0.5) / co2.density(T, P - 0.5)) > _STEEP_DENSITY)
    if steep.any():
        message = (
            "CO2 is near its critical point in {where}: an error of {step:.3g} moves its density by over "
            f"{100 * _STEEP_DENSITY:g}%, so both the measurement and the models are less sure there."
        )
        yield finding("Near critical", message, points, steep, Severity.NOTE, step=PressureDifference(1))


def _falling(points: Points) -> Iterator[Message]:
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
            "The solubility falls as the density rises, at or just after {where}. For a solid that is rare below "
            "several hundred bar, and the density models do not expect it."
        )
        yield finding("Falls with density", message, points, odd)


def _repeats(points: Points) -> Iterator[Message]:
    if points.is_repeat.any():
        message = (
            "Another row is repeated to the last digit in {where}. Each such measurement is counted once. If it was "
            "entered twice, remove the copy."
        )
        yield finding("Repeated rows", message, points, points.is_repeat)


def _groups_apart(
    points: Points, whole: Points, solute: Solute, options: Options
) -> tuple[list[Message], list[Message]]:
    """Rows that seem to be of another solute; and each source's offset."""
    try:
        trend = groups.trend_of(baseline_fit(points, solute, options))
    except InputError:  # too few points for any trend
        return [], []
    return list(groups.unlike_rows(points, trend, whole)), list(groups.source_offsets(points, trend))


def _in_co2(
    points: Points, sound: Points, solute: Solute, unlike: list[Message]
) -> tuple[list[Message], list[Message]]:
    """(the groups that seem to be of another solute, the other findings). `sound` has no outliers."""
    unlike = list(groups.unlike_isotherms(sound)) or unlike
    found = (
        [] if unlike else [*groups.inconsistent_isotherm(sound), *_falling(sound)]
    )  # another solute explains these too
    return unlike, [*found, *_states(points), *against_library(sound, solute)]


_OF_THE_MEDIUM: dict[type, Callable[..., tuple[list[Message], list[Message]]]] = {SupercriticalCO2: _in_co2}


def findings(points: Points, solute: Solute, options: Options) -> list[Message]:
    distinct = points.without_repeats
    outliers, rest = find_outliers(distinct, solute, options)
    sound = distinct.subset(rest)
    if has_few_with_cosolvent(sound):  # no trend can tell the cosolvent's effect from a step in the table
        sound = sound.subset(in_pure_co2(sound))
    unlike, sources = _groups_apart(sound, distinct, solute, options)
    found = [*sources, *(describe_outlier(distinct, outlier) for outlier in outliers), *_repeats(points)]
    if points.medium.axis == "T" and (kink := find_kink(distinct.states["T"], distinct.measured)):
        found.append(kink.message)
    if medium_checks := _OF_THE_MEDIUM.get(type(points.medium)):
        unlike, more = medium_checks(points, sound, solute, unlike)
        found += more
    return [*unlike, *found]
