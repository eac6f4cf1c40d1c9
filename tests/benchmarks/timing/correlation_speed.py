"""The whole report of 12 solvents by 9 temperatures, beside the last release that reported it as a screen alone."""

import io
import json
import subprocess
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.timing.release_speed import _run
from tests.support import ROOT

RELEASE = "29f65c0"
_TURNS = 3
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


def measure():
    archive = subprocess.run(["git", "archive", RELEASE, "xlsolub"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield "Beside the release", "skipped: it needs a clone with the project's history"
        return
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        folder = Path(name)
        files.extractall(folder, filter="data")
        _tables(folder)
        for label, (shape, solute) in _JOBS.items():
            arguments = ["fit", str(folder / f"{shape}.csv"), "--solute", solute, "--out", str(folder / "out.xlsx")]
            job = json.dumps(["main(*arguments)", False, [{}, {"arguments": arguments}]])
            ours, peer = np.min(
                [[_run(tree, job, folder)[0] for tree in (ROOT, folder)] for _ in range(_TURNS)], axis=0
            )
            yield f"xlsolub fit --out. {label}", f"{ours / peer:.2f} of {RELEASE}'s time ({ours:.3g} s, {peer:.3g} s)"
