"""Whether the intervals hold where a cosolvent was not measured."""

import zlib

import numpy as np
import pandas as pd

import xlsolub
from tests.benchmarks.answers import rows_of, tried
from tests.support import reference_table
from xlsolub.dataset import isotherm_labels
from xlsolub.media.supercritical import cosolvent_levels


def cosolvent_data(system_id, with_pure=True):
    """A set, with the points of the same solute in pure CO2 where there are any."""
    rows = reference_table("co2/cosolvent.csv").query("system_id == @system_id")
    if with_pure:
        pure = reference_table("co2/points.csv").query("system_id in @rows.binary_system_id")
        rows = pd.concat([rows, pure.assign(x_cosolvent=0.0)])
    columns = {"T": rows.T_K, "P": rows.P_bar, "x_cosolvent": rows.x_cosolvent, "y": rows.y2}
    arrays = {name: values.to_numpy(dtype=float) for name, values in columns.items()}
    return xlsolub.DataSet(arrays, np.arange(2, len(rows) + 2), system_id)


def cosolvent_sets(half=None):
    """Those with several fractions; or those of the papers in half 0, on which the constants were chosen, or half 1."""
    papers = reference_table("co2/cosolvent.csv").groupby("system_id").doi.first()
    sets = [cosolvent_data(name) for name, doi in papers.items() if half in (None, zlib.crc32(doi.encode()) % 2)]
    return [data for data in sets if np.ptp(data.columns["x_cosolvent"]) > 0]


def folds(data):
    """For each test, the masks of the points to leave out."""
    fraction, isotherm = data.columns["x_cosolvent"], isotherm_labels(data.columns["T"])
    level, doped = cosolvent_levels(fraction), fraction > 0
    inner = np.unique(level)[1:-1]
    isotherms = np.unique(isotherm[doped]) if np.ptp(isotherm[doped]) else []
    return {
        "between the lowest and highest fractions": [np.isin(level, inner)] if len(inner) else [],
        "a left-out inner fraction": [level == number for number in inner],
        "one isotherm's cosolvent points": [doped & (isotherm == number) for number in isotherms],
        "a cosolvent known on one isotherm only": [doped & (isotherm != number) for number in isotherms],
        "a whole isotherm": [isotherm == number for number in isotherms],
    }


def left_out(sets, model="blend"):
    """{test: [(data, answered, ln_ratio, half_width, in the measured box)]}."""
    found = {}
    for data in sets:
        for test, masks in folds(data).items():
            for mask in masks:
                try:
                    fit, unseen = xlsolub.fit(rows_of(data, ~mask), model), rows_of(data, mask)
                except xlsolub.InputError:
                    continue
                found.setdefault(test, []).append((data, *tried(fit, unseen), _in_box(fit, unseen)))
    return found


def _in_box(fit, data):
    flags = fit.flags(**{name: data.columns[name] for name in fit.points.medium.free})
    return np.array(["outside the measured" not in flag for flag in flags])


def _summary(results):
    answered, miss, half, in_box = (np.concatenate(part) for part in list(zip(*results, strict=True))[1:])
    held, worst = np.mean((np.abs(miss) <= half)[answered]), np.exp(np.abs(miss[answered]).max())
    return f"{held:.1%}; {answered.sum()} of {in_box.sum()}; {np.median(half[answered]):.2f}; {worst:.1f} times"


def measure():
    yield "Left out", "in the interval; answered, of those in range; median half-width; worst"
    sets = cosolvent_sets()
    unseen = {data.name for data in cosolvent_sets(half=1)}
    for model in ("blend", "best"):
        for test, results in left_out(sets, model).items():
            yield f"{model}: {test}", _summary(results)
            yield "  on papers not tuned on", _summary([result for result in results if result[0].name in unseen])
    errors = pd.DataFrame(
        {"blend": xlsolub.fit(data).aard_left_out_points, **xlsolub.rank(data).set_index("model").aard_left_out_points}
        for data in sets
    )
    for name, value in errors.median().items():
        yield f"{len(sets)} sets, median AARD on left-out points: {name}", f"{value:.1f}%"
