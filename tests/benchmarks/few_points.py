"""The population model, extrapolation, plans and the library, each judged on solutes and papers that it never saw."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tests.benchmarks.left_out import folds
from xlsolub import lookup
from xlsolub.design.planning import make_plan
from xlsolub.fitting.predictors.blend import Blend, Hyperparameters
from xlsolub.fitting.predictors.monotone import outside
from xlsolub.fitting.predictors.population import Population
from xlsolub.learned.co2.population import DOMAIN
from xlsolub.learned.training.co2 import entries
from xlsolub.learned.training.co2.labels import SUSPECT
from xlsolub.learned.training.co2.prior import learn_prior
from xlsolub.learned.training.co2.systems import fold_of, systems
from xlsolub.options import Options
from xlsolub.properties.solute import Solute
from xlsolub.units import STANDARD


@cache
def fold_prior(fold):
    return learn_prior([system for system in systems() if fold_of()[system.id] != fold])


def prior_without(system):
    return fold_prior(fold_of()[system.id])


def benchmark_systems():
    return [system for system in systems() if system.about["benchmark"] == "yes"]


def few_given(points):
    """For each test, the mask of the points that are given."""
    hot = points.n_isotherms - 1
    cold, mid = 0, hot // 2

    def given(*places):
        runs = ((np.flatnonzero(points.isotherm == isotherm), share) for isotherm, share in places)
        return np.isin(np.arange(len(points)), [run[int(share * (len(run) - 1) + 0.5)] for run, share in runs])

    corners = (cold, 0), (cold, 1), (hot, 0), (hot, 1)
    return {
        "1 point": given((mid, 0.5)),
        "2 points": given((mid, 0.25), (mid, 1)),
        "3 points": given((cold, 1), (hot, 1), (mid, 0)),
        "4 points": given(*corners),
        "6 points": given(*corners, (mid, 0.25), (mid, 0.75)),
        "One isotherm": points.isotherm == mid,
    }


@dataclass(frozen=True)
class Missed:
    """One system on one test: ln(predicted/measured) and the 95% half-width at each left-out point."""

    system: str
    ln_ratio: np.ndarray
    half_width: np.ndarray

    @property
    def aard(self):
        return 100 * np.abs(np.expm1(self.ln_ratio)).mean()


def missed(system, fit_on, given_masks):
    parts = []
    for given in given_masks:
        fit, states = fit_on(system, system.points.subset(given)), dict(system.points.subset(~given).states)
        measured = states.pop("ln_measured")
        with np.errstate(all="ignore"):
            parts.append((fit.ln_predicted(states) - measured, fit.ln_half_width(states, 0.95)))
    return Missed(system.id, *map(np.concatenate, zip(*parts, strict=True)))


def population(system, points):
    return Population(points, Solute(Mw=system.Mw), Options(), prior_without(system))


def population_without_mw(system, points):
    return Population(points, Solute(), Options(), prior_without(system))


def blend(system, points):
    return Blend(points, Solute(Mw=system.Mw), Options(), Hyperparameters(prior=prior_without(system)))


def summary(results):
    errors, widths = (np.concatenate([getattr(one, name) for one in results]) for name in ("ln_ratio", "half_width"))
    aards = [one.aard for one in results]
    return (
        f"{np.median(aards):6.1f}{np.quantile(aards, 0.9):7.1f}{max(aards):7.0f}"
        f"{100 * np.mean(np.abs(errors) <= widths):7.1f}{np.exp(np.median(widths)):7.2f}"
    )


def in_domain(system):
    return replace(system, points=system.points.subset(~outside(DOMAIN, system.points.states)))


def few_points(fit_on, chosen):
    """{test: [Missed]}, on the points in the domain."""
    results = {}
    for system in map(in_domain, chosen):
        for test, given in few_given(system.points).items():
            if not given.all():
                results.setdefault(test, []).append(missed(system, fit_on, [given]))
    return results


def left_out(fit_on, chosen):
    results = {}
    for system in chosen:
        for test, masks in folds(system.points).items():
            results.setdefault(test, []).append(missed(system, fit_on, [~mask for mask in masks]))
    return results


def planned(system, n):
    """The measured points nearest to a plan within their range, and the interval that the plan expects."""
    states, given = system.points.states, np.zeros(len(system.points), dtype=bool)
    limits = (np.array([states[name].min(), states[name].max()]) for name in ("T", "P"))
    plan = make_plan(n, *limits, None, STANDARD, prior_without(system))
    for T, P, _ in plan:
        distance = np.hypot(
            (states["T"] - T) / np.ptp(states["T"]), np.log(states["P"] / P) / np.ptp(np.log(states["P"]))
        )
        given[np.where(given, np.inf, distance).argmin()] = True
    return given, plan[-1].factor


def plans(n, chosen):
    made = {system: planned(system, n) for system in map(in_domain, chosen) if len(system.points) > n + 1}
    results = [missed(system, population, [given]) for system, (given, _) in made.items()]
    return results, np.median([factor for _, factor in made.values()])


def other_laboratories():
    """Each source's entry against each other laboratory's points, with the spread learnt from the other solutes."""
    pairs = entries.other_laboratories(systems())
    record_of = cache(lambda system: entries.fitted([system], prior_without(system)))
    results = []
    for one, other in pairs:
        rest = [pair for pair in pairs if pair[0].about["InChIKey"] != one.about["InChIKey"]]
        entry, states = entries.as_entry(record_of(one), entries.between_labs(rest, record_of)), other.points.states
        ln_ratio = entry.ln_y(states) - states["ln_measured"]
        results.append(Missed(f"{one.id} {other.id}", ln_ratio, entries.Z_95 * np.sqrt(entry.variance(states))))
    return results


def own_sets():
    """Each solute's shipped entry against each set that it rests on."""
    results = []
    for system in systems():
        fit, states = lookup(system.about["InChIKey"]), system.points.states
        if any(source.used and source.doi == system.about["doi"] for source in fit.entry.sources):
            ln_ratio = fit.ln_predicted(states) - states["ln_measured"]
            results.append(Missed(system.id, ln_ratio, fit.ln_half_width(states, 0.95)))
    return results


def measure():
    chosen = benchmark_systems()
    yield "Median AARD (%), 90th percentile, worst, % inside 95%, its factor", ""
    for label, fit_on in (("Population", population), ("  with no Mw", population_without_mw)):
        yield from ((f"{label}: {test}", summary(results)) for test, results in few_points(fit_on, chosen).items())
    others = [s for s in systems() if s not in chosen and s.points.n_isotherms > 1 and s.id not in SUSPECT]
    for test, results in few_points(population, others).items():
        yield f"  on {len(results)} liquid or flagged systems: {test}", summary(results)
    yield from (
        (f"Blend with its extrapolation: {test}", summary(found)) for test, found in left_out(blend, chosen).items()
    )
    for n in (4, 6, 10):
        results, expected = plans(n, chosen)
        yield f"{n} planned points, {len(results)} systems (factor expected: {expected:.2f})", summary(results)
    own, labs = own_sets(), other_laboratories()
    yield f"Library: its own {len(own)} sets", summary(own)
    yield f"  another laboratory, {len(labs)} pairs", summary(labs)
    yield "  less the suspect sets", summary([one for one in labs if not SUSPECT.keys() & one.system.split()])
