"""Whether every unflagged answer is one that the data support: `best` on two isotherms and on full data."""

from dataclasses import replace

import numpy as np

import xlsolub
from tests.benchmarks.left_out import benchmark_problems
from xlsolub.fitting.states import query_like

NAMED = ("chrastil", "bartle", "bian_2011", "belghait")


def rows_of(data, keep):
    return replace(data, columns={name: values[keep] for name, values in data.columns.items()}, rows=data.rows[keep])


def tried(fit, data):
    """At another set's points: which are answered, ln(predicted/measured), and the 95% half-width."""
    states = query_like(fit.domain, {name: data.columns[name] for name in fit.domain.medium.free}).states
    answered = np.ones(len(data), dtype=bool)
    answered[list(fit.validity(states))] = False
    with np.errstate(all="ignore"):
        return answered, fit.ln_predicted(states) - np.log(data.solubility), fit.ln_half_width(states, 0.95)


def between_two_isotherms(problem, model):
    """`tried` at the inner isotherms' states that lie in the range of the coldest and the hottest."""
    points = problem.points
    outer = points.in_data_order(np.isin(points.isotherm, [0, points.n_isotherms - 1]))
    given, inner = rows_of(problem.data, outer), rows_of(problem.data, ~outer)
    in_range = tried(xlsolub.fit(given, "blend"), inner)[0]
    return [values[in_range] for values in tried(xlsolub.fit(given, model), inner)]


def _two_isotherms(problems, model):
    results = [between_two_isotherms(problem, model) for problem in problems]
    worst = np.exp([np.abs(miss[answered]).max(initial=0) for answered, miss, _ in results])
    answered, miss, half = (np.concatenate(part) for part in zip(*results, strict=True))
    return (
        f"Two isotherms, {model}: over 3 times off; worst; in interval; answered",
        f"{(worst > 3).sum()} systems; {worst.max():.1f} times; {np.mean((np.abs(miss) <= half)[answered]):.1%}; "
        f"{answered.mean():.1%}",
    )


def across_the_range(problem, model, count=1000):
    """At random states that the blend supports: which the model answers, and its distance in blend half-widths."""
    blend, fit, generator = problem.fit("blend"), problem.fit(model), np.random.default_rng(0)
    states = query_like(problem.points, {name: generator.uniform(*blend.range[name], count) for name in "TP"}).states
    states = {name: np.delete(values, list(blend.validity(states))) for name, values in states.items()}
    answered = np.ones(len(states["T"]), dtype=bool)
    answered[list(fit.validity(states))] = False
    band = blend.band(states)
    with np.errstate(all="ignore"):
        return answered, np.abs(fit.ln_predicted(states) - band.ln_y) / band.half_width


def _full_data(problems):
    results = [across_the_range(problem, "best") for problem in problems]
    furthest = max(distance[answered].max() for answered, distance in results)
    answered = [answered.mean() for answered, _ in results]
    yield "Full data, best: furthest from the blend, in half-widths", f"{furthest:.2f}"
    yield "  states answered; in the worst system", f"{np.mean(answered):.1%}; {min(answered):.1%}"
    yield (
        "  systems whose best is not the lowest AICc",
        str(sum(p.best.model != p.by_aicc[0].model.id for p in problems)),
    )
    yield "  systems in which no equation behaves", str(sum(p.ranking[0].fault is not None for p in problems))
    for model in NAMED:
        fitted = [p for p in problems if any(e.model.id == model and e.fit and e.fit.determined for e in p.by_aicc)]
        flagged = [1 - across_the_range(problem, model, 200)[0].mean() for problem in fitted]
        yield f"  states flagged as far from the blend: {model}", f"{np.mean(flagged):.2%}"


def measure():
    problems = benchmark_problems()
    yield _two_isotherms(problems, "best")
    yield _two_isotherms(problems, "blend")
    yield from _full_data(problems)
