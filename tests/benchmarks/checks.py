"""The checks on planted faults, and their false alarms."""

from collections import Counter
from dataclasses import replace

import numpy as np

import xlsolub
from tests.benchmarks.answers import rows_of
from tests.benchmarks.left_out import benchmark_problems
from tests.support import co2_data, co2_systems, grouped_data
from xlsolub.dataset import isotherm_labels

UNLIKE = "cannot all belong to one solute"


def scaled(data, chosen, factor):
    """The data with some solubilities multiplied, or divided where that would pass 1."""
    y = data.solubility.copy()
    y[chosen] *= factor if y[chosen].max() * factor < 1 else 1 / factor
    return replace(data, columns={**data.columns, data.symbol: y})


def pasted_over(short, long):
    """What a sheet holds after a shorter table is pasted over a longer one."""
    columns = {
        name: np.concatenate([values, long.columns[name][len(short) :]]) for name, values in short.columns.items()
    }
    return replace(long, columns=columns)


def tripled(data):
    return replace(rows_of(data, np.repeat(np.arange(len(data)), 3)), rows=np.arange(2, 3 * len(data) + 2))


def slip_is_named(data, generator):
    """Whether one point, made ten times too large or too small, is named as an outlier."""
    point = generator.integers(len(data))
    findings = xlsolub.check(scaled(data, [point], generator.choice([0.1, 10.0])))
    return any(finding.topic == "Outlier" and data.rows[point] in finding.rows for finding in findings)


def _small_slips(sets):
    generator = np.random.default_rng(0)
    for where, factor in (("highest", 1.5), ("highest", 2), ("highest", 0.5), ("any", 2)):
        named = []
        for data in sets:
            point = data.solubility.argmax() if where == "highest" else generator.integers(len(data))
            rest = xlsolub.fit(scaled(data, [point], factor)).without_outliers()
            named.append(rest is not None and data.rows[point] in rest.rows)
        yield f"Slips named: {where} point times {factor}", f"{np.mean(named):.1%}"


def _new_warnings(spoilt, data):
    """The topics that the planted fault adds, of those that reach a fit's warnings."""
    before, warnings = {one.message for one in xlsolub.check(data)}, xlsolub.fit(spoilt).warnings
    return {one.topic for one in xlsolub.check(spoilt) if one.message in warnings and one.message not in before}


def _isotherms(sets, generator, label):
    found = []
    for data in sets:
        isotherm = isotherm_labels(data.columns["T"])
        off = isotherm == generator.integers(isotherm.max() + 1)
        found.append(_new_warnings(scaled(data, off, generator.choice([30, 1 / 30])), data))
    unlike = np.mean(["Not one solute" in topics for topics in found])
    return (
        f"An isotherm 30 times off, {label}: warned of; as another solute",
        f"{np.mean(list(map(bool, found))):.1%}; {unlike:.1%}",
    )


def _pastes(sets, generator):
    found = []
    for long in sets:
        shorter = [data for data in sets if len(data) < len(long) - 1]
        if shorter:
            spoilt = pasted_over(shorter[generator.integers(len(shorter))], long)
            found.append(bool(set(xlsolub.fit(spoilt).warnings)))
    return f"A shorter table pasted over a longer, {len(found)} pairs: warned of", f"{np.mean(found):.1%}"


def _alarms(label, sets):
    topics = Counter(topic for data in sets for topic in {finding.topic for finding in xlsolub.check(data)})
    return f"{len(sets)} {label}, as measured", "; ".join(f"{topic} {count}" for topic, count in topics.most_common())


def measure():
    sets, generator = [problem.data for problem in benchmark_problems()], np.random.default_rng(0)
    yield _isotherms(sets, generator, "of three or more")
    labels = [isotherm_labels(data.columns["T"]) for data in sets]
    yield _isotherms([rows_of(data, label < 2) for data, label in zip(sets, labels, strict=True)], generator, "of two")
    yield _pastes(sets, generator)
    named = [slip_is_named(data, generator) for data in sets for _ in range(3)]
    yield f"Tenfold slips named, of {len(named)}", f"{np.mean(named):.1%}"
    yield from _small_slips(sets)
    for model in ("blend", "chrastil"):
        ratios = [
            xlsolub.fit(tripled(data), model).aard_left_out_points / xlsolub.fit(data, model).aard_left_out_points
            for data in sets
        ]
        yield (
            f"Left-out error of {model} with rows tripled, over that without",
            f"{np.nanmin(ratios):.3f} to {np.nanmax(ratios):.3f}",
        )
    yield _alarms("benchmark systems", sets)
    yield _alarms("CO2 systems", [co2_data(name) for name in co2_systems().index])
    yield _alarms(
        "liquid sets", list(grouped_data("mixed/points.csv", {"f1": "f1", "f2": "f2", "T": "T_K", "x": "x"}).values())
    )
