"""A last look at a set's values, for signs that it pools points which do not belong together."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from xlsolub.dataset import DataSet, Floats, Ints
from xlsolub.errors import InputError
from xlsolub.properties import co2
from xlsolub.reading.building.grouping import text_of
from xlsolub.reading.building.split_sets import label_of
from xlsolub.reading.language.headers import SOLUBILITY
from xlsolub.reading.layout.columns import option_value
from xlsolub.reading.layout.points import Layout, Point
from xlsolub.units.spelling import quoted

_DISCORDANT = 1.6  # replicates do not differ by such a factor
_OFFSET = 1.15  # the least factor between two labels' curves that matters
_CHANCE = 1e-4  # of an offset that scatter alone makes
_LEAST_POINTS, _MOST_LABELS = 3, 30


def _states(data: DataSet) -> dict[str, Floats]:
    return {name: data.columns[name] for name in data.medium.measured}


def _state_and_source(data: DataSet) -> list[tuple[object, ...]]:
    columns = [column.tolist() for column in _states(data).values()]
    return list(zip(*columns, data.sources or [""] * len(data), strict=True))


def _lacking(data: DataSet) -> list[str]:
    """The options that would name a state which the data lack."""
    is_mixed = data.medium.composition_varies
    wanted = ["x_cosolvent"] if data.kind == "co2" else ["T", *([] if is_mixed else ["P", "f1"])]
    return [f"{name}_column" for name in wanted if name == "f1" or name not in data.columns]


def check_repeats(layout: Layout, points: Sequence[Point], data: DataSet, not_understood: str) -> list[str]:
    """Points of one source at one state that disagree widely are no replicates: what parts them was missed."""
    by_state: dict[tuple[object, ...], list[int]] = {}
    for index, at in enumerate(_state_and_source(data)):
        by_state.setdefault(at, []).append(index)
    values, repeats = data.solubility, (indices for indices in by_state.values() if len(indices) > 1)
    apart = [indices for indices in repeats if values[indices].max() > _DISCORDANT * values[indices].min()]
    if not apart:
        return []
    rows = layout.page.rows(points[index][SOLUBILITY].row for index in apart[0])
    factor = values[apart[0]].max() / values[apart[0]].min()
    fact = f"The points in {rows} share one state, yet differ by a factor of {factor:.2g}"
    one_liquid = "f1" in data.columns and not data.solvents and (data.columns["f1"] == 1).all()
    if 2 * sum(map(len, apart)) > len(values) and (not_understood or len(layout.tables) > 1 or one_liquid):
        options = " or ".join([*_lacking(data), "name_column"])
        raise InputError(
            f"{fact}, and so do most others. Something that tells them apart is missing{not_understood}: "
            f"head that column Solute, Solvent, P (bar) or w1, say, or name it with {options}. "
            "If they are replicates, give just one plain table."
        )
    return [f"{fact}. They were kept as replicates."]


def _trend(data: DataSet) -> Floats:
    """Terms of which ln y is roughly a sum, for any one solute."""
    terms = [np.ones(len(data))]
    for name, values in _states(data).items():
        if name == "T":
            terms.append(300 / values)
        elif name == "P":
            terms.append(np.log(np.nan_to_num(co2.density(data.columns["T"], values), nan=1.0)))
        else:
            terms += [values, values**2, values**3]
    return np.column_stack(terms)


def _overlap(states: Mapping[str, Floats], first: Ints, second: Ints) -> bool:
    """Whether two groups share a range of every variable, so that an offset between them is no bend in a curve."""
    ends = (
        (max(values[first].min(), values[second].min()), min(values[first].max(), values[second].max()), np.ptp(values))
        for values in states.values()
    )
    return all(high > low or spread == 0 for low, high, spread in ends)


def _offset(data: DataSet, trend: Floats, first: Ints, second: Ints) -> float | None:
    """The factor between two groups of points, if it is large and beyond chance."""
    both = np.concatenate([first, second])
    sides = np.column_stack([np.log(data.solubility[both]), np.arange(len(both)) < len(first)])
    fitted, _, rank, _ = np.linalg.lstsq(trend[both], sides, rcond=1e-9)
    ln_y, side = (sides - trend[both] @ fitted).T
    freedom = len(both) - rank - 1
    if freedom < 2 or side @ side < 1 / 2:
        return None
    shift = side @ ln_y / (side @ side)
    error = np.sqrt(np.square(ln_y - shift * side).sum() / freedom / (side @ side))
    beyond_chance = np.sqrt(freedom * (_CHANCE ** (-2 / freedom) - 1))  # a bound on Student's t
    return float(np.exp(abs(shift))) if abs(shift) > max(np.log(_OFFSET), beyond_chance * error) else None


def _labellings(layout: Layout, points: Sequence[Point]) -> Iterator[tuple[str | None, list[str]]]:
    """Each unused column's header key and labels; and with None, the titles of tables."""
    extras = {name: extra for own in {id(p.extras): p.extras for p in points}.values() for name, extra in own.items()}
    # A column of numbers may be a state that was not understood, which would be the true cause.
    for header in sorted(extras, key=lambda name: not extras[name].table.values(extras[name].column)):
        yield header, [label_of(point, header) for point in points]
    if len(layout.tables) > 1:
        yield None, [text_of(point.get("title")) for point in points]


def refuse_lost_name(layout: Layout, points: Sequence[Point]) -> None:
    """A name typed once holds down to the next. Where a property of every other solute changes, one was left out."""
    if (
        "name" not in points[0]
        or points[-1].get("name") is None
        or points[-1]["name"].row == points[-1][SOLUBILITY].row
    ):
        return
    for header, extra in points[0].extras.items():
        table, column = extra.table, extra.column
        labels = [label_of(point, header) for point in points]
        runs = [(label, len(list(run))) for label, run in groupby(labels)]
        if len(runs) != 2 or min(count for _, count in runs) < 2 or not (all(labels) and table.values(column)):
            continue
        solutes = table.keys(table.of("name"))
        if len(set(solutes)) > 2 and not table.varies_in_most(column, solutes):
            name = points[0]["name"]
            raise InputError(
                f"In {layout.page.place(points[runs[0][1]][SOLUBILITY].row, name.column)}, a solute's name seems to be "
                f"missing: {table.named(column)} changes there, though it is constant for the other solutes."
            )


def check_runs(layout: Layout, points: Sequence[Point], data: DataSet) -> Iterator[str]:
    """A name typed once holds down to the next. Where the states start again beneath it, one may have been lost."""
    if len(points) != len(data):
        return
    rows = [point[SOLUBILITY].row for point in points]
    for slot in ("name", "solvent0"):
        name = points[-1].get(slot)
        if name is None or name.row not in rows[:-1]:
            continue
        states = _state_and_source(data)
        run = [n for n, point in enumerate(points) if point.get(slot) == name]
        first = {states[n]: n for n in reversed(run)}
        again = [n for n in run[2:] if states[n] != states[n - 1] and first[states[n]] < n]
        if len(again) > 1 and any(point.get(slot, name).cell != name.cell for point in layout.points):
            yield (
                f"{layout.page.rows([rows[again[0]]]).capitalize()} has no name, and repeats a state of "
                f"{quoted(name.cell)} above it. It was read as {quoted(name.cell)}: if it is another, type its name."
            )


def refuse_offsets(layout: Layout, points: Sequence[Point], data: DataSet) -> None:
    """An unused column must not matter: the points under one of its labels lie on the same curve as the others."""
    if len(data) < 2 * _LEAST_POINTS:
        return
    trend = None
    for header, labels in _labellings(layout, points):
        counts = Counter(labels)
        common = [label for label, count in counts.most_common(_MOST_LABELS) if count >= _LEAST_POINTS and label]
        # The checks report an offset between sources.
        if len(common) < 2 or len(set(zip(data.sources, labels, strict=False))) == len(set(data.sources)) > 1:
            continue
        trend = _trend(data) if trend is None else trend
        first, *others = (np.flatnonzero(np.array(labels, dtype=object) == label) for label in common)
        for label, second in zip(common[1:], others, strict=True):
            if _overlap(_states(data), first, second) and (factor := _offset(data, trend, first, second)):
                fact = f"{quoted(common[0])} and {quoted(label)} differ by a factor of {factor:.2g}"
                raise _pooled(layout, points[second[0]], header, fact, _lacking(data))


def _pooled(layout: Layout, point: Point, header: str | None, fact: str, lacking: list[str]) -> InputError:
    if header is None:
        return InputError(
            f"The solubilities in the tables titled {fact}, so they are not one set. Give each table a row such as "
            "'Solute: aspirin, form I' or 'Lab: A', or read them one at a time."
        )
    table, column = point.extras[header].table, point.extras[header].column
    letter = option_value(layout.page, table.columns, column)
    letters = ", ".join(option_value(layout.page, table.columns, twin) for twin in table.twins(column))
    states = " or ".join(f"{option}={letter}" for option in lacking) if table.values(column) else ""
    remedies = [f"if it is a state, give {states}"] if states else []
    remedies += [f"to split the sets by it, give {'name' if 'system' in point else 'system'}_column={letter}"]
    remedies += [f"if it names laboratories, source_column={letter}", f"to pool the points, ignore_columns={letters}"]
    advice = "; ".join(remedies)
    return InputError(
        f"{table.named(column)} tells these points apart: the solubilities under {fact}. "
        f"{advice[0].upper()}{advice[1:]}."
    )
