"""Any real table in liquids gives a report, its terminal text and its JSON; or else a refusal that gives the reason."""

import json
import os

import numpy as np
import pandas as pd
import pytest

from tests.support import needs_reference, reference_table
from xlsolub import InputError
from xlsolub.reports.reporting import make_report

pytestmark = needs_reference
_TABLES = int(os.environ.get("XLSOLUB_TEST_TABLES", "18"))


def _one_solvent(random):
    series = reference_table("liquids/pure_series.csv").sample(random_state=random).iloc[0]
    own = reference_table("liquids/pure_solvents.csv").query("series_id == @series.series_id")
    table = pd.DataFrame({"T (K)": own.T_K, "x": own.x})
    return table.assign(Solvent=series.solvent) if random.random() < 0.7 else table, series


def _mixture(random):
    system = reference_table("liquids/systems.csv").sample(random_state=random).iloc[0]
    own = reference_table("liquids/points.csv").query("system_id == @system.system_id")
    own = [own, own, own[own.T_K.min() == own.T_K], own[own.f1 == own.f1.iloc[len(own) // 2]]][random.integers(4)]
    table = pd.DataFrame({"T (K)": own.T_K, random.choice(["f1", "f1", "w1", "x1"]): own.f1, "x": own.x})
    names = {"Solvent 1": system.solvent1, "Solvent 2": system.solvent2}
    return table.assign(**names) if random.random() < 0.7 else table, system


def _ternary(random):
    """A measured pair, and the same with a third solvent that is invented."""
    system = reference_table("liquids/systems.csv").sample(random_state=random).iloc[0]
    own, f = reference_table("liquids/points.csv").query("system_id == @system.system_id"), random.choice(["f", "w"])
    table = pd.concat(
        pd.DataFrame({"T (K)": own.T_K, f"{f}1": own.f1 * rest, f"{f}2": (1 - own.f1) * rest}).assign(
            **{f"{f}3": 1 - rest, "x": own.x * rest}
        )
        for rest in (1, 0.5)
    )
    names = {"Solvent 1": system.solvent1, "Solvent 2": system.solvent2, "Solvent 3": "toluene"}
    return table.assign(**names) if random.random() < 0.7 else table, system


def _screen(random):
    every = reference_table("liquids/pure_series.csv")
    series = every.sample(random_state=random).iloc[0]
    own = every[every.solute_key == series.solute_key].drop_duplicates("solvent").head(8)
    own = own.merge(reference_table("liquids/pure_solvents.csv"))
    own = own.groupby("solvent").nth([[0], [0, -1], [0, 3, -1], list(range(9))][random.integers(4)])
    return pd.DataFrame({"Solvent": own.solvent, "T (K)": own.T_K, "x": own.x}), series


def _with_bounds(table, random):
    low, high = (
        float(f"{end:.2g}") for end in table.x.quantile(random.choice([0.1, 0.35]) * np.array([1, -1]) + [0, 1])
    )
    return table.assign(x=[f"<{low}" if x < low else f">{high}" if x > high else x for x in table.x])


def case(number):
    """The table and the solute. The kinds take turns, and all else is drawn at random."""
    random, make = (
        np.random.default_rng(number),
        (_one_solvent, _mixture, _screen, _mixture, _ternary, _screen)[number % 6],
    )
    table, system = make(random)
    count = random.choice([1, 2, 3, 999, 999, 999, 999])
    table = table.iloc[np.sort(random.permutation(len(table))[:count])]
    by_volume = random.random() < 0.4
    table = table.assign(x=table.x * 2000) if by_volume else table  # of about the right size
    table = _with_bounds(table, random) if random.random() < (0.6 if make is _screen else 0.15) else table
    known = {"Mw": system.Mw, "Tm": 450, "Hfus": 28}
    solute = {name: value for name, value in known.items() if random.random() < 0.65}
    return table.rename(columns={"x": "Solubility (mg/mL)" if by_volume else "Solubility (mole fraction)"}), solute


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("number", range(_TABLES))
def test_a_table_that_is_accepted_gives_its_whole_report(number, tmp_path):
    table, solute = case(number)
    try:
        report = make_report(table, solute)
    except InputError as error:
        pytest.skip(f"Refused: {error}")
    assert report.write(tmp_path / "report.xlsx")
    assert "nan" not in " ".join(report.lines()).split()
    json.dumps(report.as_json(), allow_nan=False)
