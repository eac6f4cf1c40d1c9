"""How often the interval from a paper's AARD holds points that the paper's fit did not see."""

import numpy as np

import xlsolub
from tests.support import co2_data, co2_systems


def coverage(system, model):
    data, inside = co2_data(system), []
    for fold in range(5):
        unseen = np.arange(len(data)) % 5 == fold
        fit = xlsolub.fit(data.take(~unseen), model)
        ends = {name: (data.columns[name].min(), data.columns[name].max()) for name in ("T", "P")}
        paper = xlsolub.equation(model, fit.params, data.Mw, aard=f"{fit.aard} %", **ends)
        T, P, y = (data.columns[name][unseen] for name in ("T", "P", "y"))
        low, high = paper.interval(T=T, P=P)
        inside += list((low <= y) & (y <= high))
    return np.mean(inside)


def measure():
    systems = co2_systems().query("benchmark == 'yes'").index
    for model in ("chrastil", "mst", "sung_shim"):
        found = []
        for system in systems:
            try:
                found.append(coverage(system, model))
            except xlsolub.InputError:
                continue
        yield f"{model}: unseen points inside the 95% interval, in {len(found)} systems", f"{np.mean(found):.1%}"
