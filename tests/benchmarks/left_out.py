"""The four left-out tests on the benchmark systems, and the split of the papers into two halves."""

import zlib
from dataclasses import dataclass

import numpy as np

from tests.support import co2_data, co2_systems
from xlsolub.errors import InputError
from xlsolub.fitting.predictors.base import student_t
from xlsolub.fitting.ranking import rank_models
from xlsolub.options import Options
from xlsolub.problem import make_problem
from xlsolub.properties.solute import Solute

TESTS = ("points", "inner", "edge", "top")


def folds(points):
    """For each test, the masks of the points to leave out."""
    isotherm, last = points.isotherm, points.n_isotherms - 1
    return {
        "points": list(points.point_folds),
        "inner": [isotherm == number for number in range(1, last)],
        "edge": [isotherm == 0, isotherm == last],
        "top": [np.diff(isotherm, append=last + 1) > 0],
    }


def benchmark_problems(half=None):
    """The benchmark systems; or those of the papers in half 0, on which the blend is tuned, or in half 1."""
    systems = co2_systems().query("benchmark == 'yes'")
    chosen = [name for name, doi in systems.doi.items() if half in (None, zlib.crc32(doi.encode()) % 2)]
    return [make_problem(co2_data(name)) for name in chosen]


@dataclass(frozen=True)
class Missed:
    """One system on one test: ln(predicted/measured) and the 95% half-width at each left-out point."""

    ln_ratio: np.ndarray
    half_width: np.ndarray

    @property
    def aard(self):
        return 100 * np.abs(np.expm1(np.minimum(self.ln_ratio, 50))).mean()


def run_tests(problem, fit_on):
    """{test: Missed} for `fit_on(points)`, less the tests in which some fold cannot be fitted."""
    points, results = problem.points, {}
    for test, masks in folds(points).items():
        parts = []
        for mask in masks:
            states = {name: values[mask] for name, values in points.states.items()}
            measured = states.pop("ln_measured")
            try:
                fit = fit_on(points.subset(~mask))
            except InputError:
                break
            with np.errstate(all="ignore"):
                parts.append((fit.ln_predicted(states) - measured, fit.ln_half_width(states, 0.95)))
        else:
            results[test] = Missed(*(np.nan_to_num(np.concatenate(part), nan=50) for part in zip(*parts, strict=True)))
    return results


class PlainBlend:
    """The peer: every determined linear model by ordinary least squares, weighted by 1/variance."""

    def __init__(self, points):
        entries = rank_models(points, Solute(Mw=44.01), Options(models=("linear",)))
        self._fits = [entry.fit for entry in entries if entry.status == "ok" and not entry.model.same_as]
        self._dof = len(points) - 4

    def _mixed(self, states):
        each = np.array([fit.ln_predicted(states) for fit in self._fits])
        variances = np.array([np.diag(shared) + own for shared, own in (f.covariance(states) for f in self._fits)])
        mean = np.average(each, axis=0, weights=1 / variances)
        return mean, np.average(variances + (each - mean) ** 2, axis=0, weights=1 / variances)

    def ln_predicted(self, states):
        return self._mixed(states)[0]

    def ln_half_width(self, states, level):
        return student_t(level, self._dof) * np.sqrt(self._mixed(states)[1])


def summary(results):
    """{test: (median AARD, share of points inside the interval, median half-width)} over systems."""
    found = {}
    for test in TESTS:
        missed = [result[test] for result in results if test in result]
        errors, widths = (np.concatenate([getattr(m, name) for m in missed]) for name in ("ln_ratio", "half_width"))
        found[test] = (np.median([m.aard for m in missed]), np.mean(np.abs(errors) <= widths), np.median(widths))
    return found
