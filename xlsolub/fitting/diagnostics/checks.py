"""What is odd about a data set. Points are named, never dropped."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlsolub.fitting.diagnostics.outliers import Outlier, find_outliers
from xlsolub.fitting.numerics.linear import Decomposition
from xlsolub.fitting.points import Points
from xlsolub.fitting.problem import Problem, SoluteLike, make_problem
from xlsolub.options import Options
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute
from xlsolub.reading import Source

_STEEP_DENSITY = 0.02  # its relative change for 1 bar
_FALL, _DENSER = 0.15, 0.01
_OFF_THE_LINE, _STANDARD_ERRORS = 0.12, 4.0  # in ln y, and for the same offset


@dataclass(frozen=True)
class Finding:
    topic: str
    message: str
    rows: tuple[int, ...] = ()  # in the source


def _finding(topic: str, message: str, points: Points, chosen: np.ndarray) -> Finding:
    rows = tuple(sorted(set(points.data.rows[points.index[chosen]].tolist())))
    return Finding(topic, message.replace("{rows}", points.places(chosen)), rows)


def describe_outlier(points: Points, outlier: Outlier) -> Finding:
    size = max(outlier.factor, 1 / outlier.factor)
    decades = math.log10(size)
    hint = "A slipped decimal point or exponent?" if decades > 0.7 and abs(decades - round(decades)) < 0.2 else ""
    message = (
        f"The solubility in {{rows}} is {size:.3g} times {'higher' if outlier.factor > 1 else 'lower'} than the "
        f"other points predict. It is still in the fit: check it. {hint}"
    )
    return _finding("Outlier", message.strip(), points, np.arange(len(points)) == outlier.position)


def _states(points: Points) -> Iterator[Finding]:
    T, P = points.states["T"], points.states["P"]
    rho = co2.density(T, P)
    names = np.array(co2.phase(T, P, rho))
    for name in ("liquid", "gas"):
        if (names == name).any():
            yield _finding("Phase", f"CO2 is {name}, not supercritical, in {{rows}}.", points, names == name)
    steep = (P > 0.8 * co2.PC) & (np.log(co2.density(T, P + 0.5) / co2.density(T, P - 0.5)) > _STEEP_DENSITY)
    if steep.any():
        message = (
            "CO2 is near its critical point in {rows}: an error of 1 bar moves its density by over "
            f"{100 * _STEEP_DENSITY:g}%, so both the measurement and the models are less sure there."
        )
        yield _finding("Near critical", message, points, steep)


def _falling(points: Points) -> Iterator[Finding]:
    """Along an isotherm, a point well below an earlier one at lower density, or a downward trend."""
    cosolvent = points.states.get("x_cosolvent", np.zeros(len(points)))
    # The points are sorted by isotherm, cosolvent fraction and pressure.
    starts = np.flatnonzero((np.diff(points.isotherm) != 0) | (np.diff(cosolvent) != 0)) + 1
    falling = np.zeros(len(points), dtype=bool)
    for run in np.split(np.arange(len(points)), starts):
        ln_rho, ln_y = np.log(points.states["rho"][run]), points.ln_measured[run]
        falling[run[1:]] = (np.diff(ln_rho) > _DENSER) & (np.diff(ln_y) < math.log(1 - _FALL))
        if len(run) > 2 and np.ptp(ln_rho) > 5 * _DENSER and (ln_rho - ln_rho.mean()) @ (ln_y - ln_y.mean()) < 0:
            falling[run[1:]] |= np.diff(ln_y) < 0
    if falling.any():
        message = (
            "The solubility falls as the density rises in {rows}. For a solid that is rare below several hundred "
            "bar, and the density models do not expect it."
        )
        yield _finding("Falls with density", message, points, falling)


def _inconsistent(points: Points) -> Iterator[Finding]:
    """Méndez-Santiago and Teja's test, with a common curvature allowed so that only an offset fails it."""
    if not 3 <= points.n_isotherms <= len(points) / 2:
        return
    T, rho = points.isotherm_T[points.isotherm], points.states["rho"]
    cosolvent = points.states.get("x_cosolvent", np.zeros(len(points)))
    terms = np.column_stack([np.ones_like(T), rho, rho**2, T, cosolvent]) / T[:, None]
    basis = Decomposition(terms, 1e-11).basis
    response = points.ln_measured + np.log(points.states["P"])
    residuals = response - basis @ (basis.T @ response)
    spare = len(points) - basis.shape[1] - 1
    sums, counts = np.bincount(points.isotherm, residuals), np.bincount(points.isotherm)
    # What is left of each isotherm's own offset, once the common line has taken what it can.
    free = counts - np.square([np.bincount(points.isotherm, column) for column in basis.T]).sum(axis=0)
    if spare < 3 or free.min() < 1e-9 or np.abs(sums / counts).max() < _OFF_THE_LINE:
        return
    explained = sums**2 / free
    # With three isotherms any of them explains the offset equally well.
    worst = 1 if points.n_isotherms == 3 else int(explained.argmax())
    if explained[worst] * spare < _STANDARD_ERRORS**2 * (residuals @ residuals - explained[worst]):
        return
    offset = 100 * math.expm1(sums[worst] / free[worst])
    message = (
        f"The {points.isotherm_T[worst]:.5g} K isotherm ({{rows}}) fails the Méndez-Santiago-Teja consistency test: "
        f"it lies {abs(offset):.0f}% {'above' if offset > 0 else 'below'} the line of the others."
    )
    if points.n_isotherms == 3:
        cold, _, hot = points.isotherm_T
        message += f" With three isotherms, the fault may as well be in that at {cold:.5g} K or {hot:.5g} K."
    yield _finding("Consistency", message, points, points.isotherm == worst)


def _findings(points: Points, solute: Solute, options: Options) -> list[Finding]:
    outliers, rest = find_outliers(points, solute, options)
    found = [describe_outlier(points, outlier) for outlier in outliers]
    if "rho" in points.states:
        sound = points.subset(rest)
        found += [*_inconsistent(sound), *_falling(sound), *_states(points)]
    return found


def findings(points: Points, solute: Solute, options: Options) -> list[Finding]:
    return list(points.once("findings", lambda: _findings(points, solute, options)))


def doubts(points: Points, solute: Solute, options: Options) -> list[str]:
    """The findings that every fit repeats as warnings: all but those that only describe the states."""
    return [one.message for one in findings(points, solute, options) if one.topic not in ("Phase", "Near critical")]


def check_problem(problem: Problem) -> list[Finding]:
    return findings(problem.points, problem.solute, problem.options)


def check(data: Source, solute: SoluteLike = None, **options: object) -> list[Finding]:
    """What is odd: outliers, inconsistent isotherms, solubility that falls with density, and doubtful states.

    `data`, `solute` and `options` are those of `fit`. Each finding has a topic, a message and the source's rows.

    >>> slipped = xlsolub.example().frame
    >>> slipped["y"] = slipped["y"].mask(slipped.index == 7, 10 * slipped["y"])
    >>> [(found.topic, found.rows) for found in xlsolub.check(slipped)][0]
    ('Outlier', (9,))
    """
    return check_problem(make_problem(data, solute, options))
