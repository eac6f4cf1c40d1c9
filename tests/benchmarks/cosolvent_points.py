"""A cosolvent's effect from no point, a few and a full set, with constants learnt without the solute and its paper."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import xlsolub
from xlsolub.fitting.predictors.cosolvent import CosolventFit
from xlsolub.fitting.states import query_like
from xlsolub.learned.training.co2.cosolvents import cosolvent_folds, cosolvent_sets, learn_effect
from xlsolub.problem import Problem, make_problem
from xlsolub.properties import co2

COUNTS = (0, 1, 2, 3, 6)


@cache
def judged_sets():
    """Each set, with constants that were learnt from the other folds."""
    found = []
    for fold in cosolvent_folds():
        prior = learn_effect([one for one in cosolvent_sets() if one not in fold])
        found += [(one, prior) for one in fold]
    return found


def spread_order(data):
    """First the point nearest the centroid, then each time the farthest from those before."""
    T, P, x = (data.columns[name] for name in ("T", "P", "x_cosolvent"))
    places = np.column_stack([x / 0.02, T / 20, co2.density(T, P) / 150])
    order = [int(np.square(places - places.mean(axis=0)).sum(axis=1).argmin())]
    while len(order) < len(data):
        nearest = np.square(places[:, None] - places[order]).sum(axis=2).min(axis=1)
        nearest[order] = -1
        order.append(int(nearest.argmax()))
    return order


def pooled(pure, mixed=None):
    parts = [{**pure.columns, "x_cosolvent": np.zeros(len(pure))}, *([mixed.columns] if mixed else [])]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in ("T", "P", "x_cosolvent", "y")}
    return replace(pure, columns=columns, rows=np.arange(2, len(columns["y"]) + 2))


def fit_with(one, prior, given, pure=None):
    data = pooled(pure or one.pure, one.mixed.take(given) if len(given) else None)
    problem = make_problem(data, None, {"cosolvent": one.mixed.cosolvent})

    def fit_pure(points):
        return Problem(points, problem.solute, replace(problem.options, cosolvent=None)).fit()

    return CosolventFit(problem.points, fit_pure, problem.options, prior)


def errors(fit, unseen):
    """A row for each point: ln(predicted/measured), whether it is inside the 90% interval, and that interval's span."""
    states = query_like(fit.domain, {name: unseen.columns[name] for name in ("T", "P", "x_cosolvent")}).states
    with np.errstate(all="ignore"):
        miss, (below, above) = fit.ln_predicted(states) - np.log(unseen.solubility), fit.ln_margins(states, 0.9)
    return np.column_stack([miss, (miss <= below) & (-miss <= above), below + above])


def scores(rows):
    miss, inside, span = rows.T
    aard = 100 * np.abs(np.expm1(miss)).mean()
    return {
        "factor": np.exp(np.abs(miss).mean()),
        "aard": aard,
        "span": np.exp(np.median(span)),
        "inside": inside.mean(),
    }


def from_points(count, fitter=fit_with):
    """The scores of each set that has at least two points more."""
    found = {}
    for one, prior in judged_sets():
        if len(order := spread_order(one.mixed)) >= count + 2:
            found[one.id] = scores(errors(fitter(one, prior, order[:count]), one.mixed.take(order[count:])))
    return pd.DataFrame(found).T


def from_full_sets(fitter=fit_with):
    """Every fifth point with the cosolvent is predicted from all the others."""
    found = {}
    for one, prior in judged_sets():
        fold = np.arange(len(one.mixed)) % 5
        parts = [errors(fitter(one, prior, np.flatnonzero(fold != k)), one.mixed.take(fold == k)) for k in range(5)]
        found[one.id] = scores(np.vstack(parts))
    return pd.DataFrame(found).T


def the_blend(one, _, given):
    return xlsolub.fit(pooled(one.pure, one.mixed.take(given)), "blend")


def with_one_pure_point(one, prior, given):
    return fit_with(one, prior, given, one.pure.take([len(one.pure) // 2]))


def _summary(table):
    usual, worst = table.median(), table.aard.quantile(0.9)
    figures = f"{usual.factor:.2f}; {usual.aard:.1f}%; {worst:.0f}%; {usual.span:.1f}; {table.inside.mean():.0%}"
    return f"{figures}; {len(table)}"


def measure():
    yield (
        "Points with the cosolvent",
        "median factor; median AARD; its 90th percentile; span; inside 90%; sets",
    )
    for count in COUNTS:
        yield str(count), _summary(from_points(count))
        if count:
            yield "  the blend of correlations", _summary(from_points(count, the_blend))
    yield "Four fifths", _summary(from_full_sets())
    yield "  the blend of correlations", _summary(from_full_sets(the_blend))
    yield "  with only one point in pure CO2", _summary(from_full_sets(with_one_pure_point))
