"""The whole report of 12 solvents by 9 temperatures, beside the last release that reported it as a screen alone."""

import numpy as np
import pandas as pd

from tests.benchmarks.timing.release_speed import beside_release

_SOLVENTS = (
    *("methanol", "ethanol", "1-propanol", "2-propanol", "1-butanol", "isobutanol"),
    *("acetone", "acetonitrile", "methyl acetate", "ethyl acetate", "butyl acetate", "water"),
)
_FUSION = "Mw=180; Tm=440; Hfus=27"
_JOBS = {
    "Long, given Mw": ("long", "180"),
    "Wide, given Mw": ("wide", "180"),
    "Long, given Tm and Hfus too": ("long", _FUSION),
}


def _tables(folder):
    """Computed, with 1% of scatter."""
    random, T = np.random.default_rng(0), np.linspace(283.15, 323.15, 9)
    ln_x = {name: random.uniform(-7, -4) - random.uniform(2000, 4000) * (1 / T - 1 / 298.15) for name in _SOLVENTS}
    wide = pd.DataFrame({name: np.exp(own + random.normal(0, 0.01, len(T))) for name, own in ln_x.items()}, index=T)
    wide.rename_axis("T (K)").to_csv(folder / "wide.csv")
    wide.rename_axis(index="T (K)", columns="Solvent").stack().rename("x").to_csv(folder / "long.csv")


def _programs(folder):
    _tables(folder)
    programs = {}
    for label, (shape, solute) in _JOBS.items():
        arguments = ["fit", str(folder / f"{shape}.csv"), "--solute", solute, "--out", str(folder / "out.xlsx")]
        programs[f"xlsolub fit --out. {label}"] = f"from xlsolub.cli import main; assert main({arguments}) == 0"
    return programs


def measure():
    yield from beside_release(_programs)
