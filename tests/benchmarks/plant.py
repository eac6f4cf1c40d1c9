"""The cheapest conditions of each benchmark system, against a grid and against the highest solubility."""

import warnings

import numpy as np

import xlsolub
from tests.support import co2_data, co2_systems
from xlsolub.design.extraction.balance import extractor_search
from xlsolub.design.extraction.costing import balance_and_loop
from xlsolub.units import units_for

SEPARATOR = (313.15, 60)
STEPS = {"T": 24, "P": 94}  # neither shares its inner nodes with the search's first grid


def least_on_grid(fit):
    """The cost by `plant` at the cheapest node of a grid, which has every measured T and P too."""
    search = extractor_search(fit, None, False, units_for(fit, None))
    balance, loop = balance_and_loop(search, *SEPARATOR, 1.0, {})
    T = np.union1d(np.linspace(*fit.range["T"], STEPS["T"]), fit.domain.isotherm_T)
    P = np.union1d(np.linspace(*fit.range["P"], STEPS["P"]), fit.domain.states["P"])
    query = search.query(T=T[:, None], P=P)
    costs = balance.likeliest(query.states) * loop.cost(loop.duties(query.states)) + 0 * search.ln_of(query)
    best = np.nanargmin(costs)
    return xlsolub.plant(fit, query.states["T"][best], query.states["P"][best], 1, *SEPARATOR).cost


def compared(name):
    """The cheapest conditions' cost over the grid's least, and the highest solubility's cost over theirs."""
    fit = xlsolub.fit(co2_data(name))
    with warnings.catch_warnings(action="ignore"):
        least, richest = xlsolub.cheapest_conditions(fit, *SEPARATOR).cost, xlsolub.best_conditions(fit)
        return least / least_on_grid(fit), xlsolub.plant(fit, richest.T, richest.P, 1, *SEPARATOR).cost / least


def measure():
    over_grid, richest = np.array([compared(name) for name in co2_systems().query("benchmark == 'yes'").index]).T
    yield "Systems", str(len(over_grid))
    yield "The cheapest conditions' cost above the grid's least, at worst", f"{100 * (over_grid.max() - 1):.3f}%"
    yield "Systems whose highest solubility costs over 10% more", str((richest > 1.1).sum())
    yield "  the most, as a multiple", f"{richest.max():.2f}"
