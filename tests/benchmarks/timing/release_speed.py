"""The jobs of the first release, beside that release, which is taken from the project's history."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.support import ROOT, block, dye_frame, liquid_frame

FIRST_RELEASE = "4f270c0"
_TURNS = 5
# A job that is warmed runs first on other data, so that it has its libraries and can remember no fit.
_PROGRAM = """
import json, sys, time
job, warmed, inputs = json.load(sys.stdin)
start = time.process_time()
import xlsolub
from xlsolub import call
from xlsolub.properties import co2
co2.prefer_quick_start()
def main(*arguments):
    from xlsolub import cli
    assert cli.main(list(arguments)) == 0
PARAMS, SOLUTE = [[-44.0], [8.0], [-7000.0]], "Tc=900; Pc=20; omega=0.8; Mw=473.6; Vs=317"
pressures = [150 + n / 10 for n in range(1000)]
for given in inputs[0 if warmed else 1 :]:
    globals().update(given)
    start = time.process_time() if warmed else start
    result = eval(job)
    seconds = time.process_time() - start
assert "CellError" not in repr(result), result
print("\\n" + json.dumps([seconds, result if "SOLUB_PREDICT" in job else []]))
"""
_IN_A_NEW_PROCESS = {
    "A first SOLUB_CHRASTIL": "call('SOLUB_CHRASTIL', 800, 320, PARAMS)",
    "A first SOLUB_FIT": "call('SOLUB_FIT', data, 'chrastil')",
    "xlsolub fit": "main('fit', '--example')",
    "xlsolub fit --out": "main('fit', '--example', '--out', out)",
    "xlsolub batch, 60 systems": "main('batch', many, '--out', out)",
}
_WARMED = {
    "1,000 calls of SOLUB_PREDICT": "[call('SOLUB_PREDICT', data, 320, P) for P in pressures]",
    "The same, naming chrastil": "[call('SOLUB_PREDICT', data, 320, P, 'chrastil') for P in pressures]",
    "1,000 calls of SOLUB_CHRASTIL": "[call('SOLUB_CHRASTIL', 600 + P, 320, PARAMS) for P in pressures]",
    "10,000 states in SOLUB_EVAL": "call('SOLUB_EVAL', 'chrastil', 320, [[P] for P in pressures * 10], PARAMS)",
    "Reading 24 points": "xlsolub.read(data)",
    "Fitting the blend": "xlsolub.fit(data)",
    "Fitting pr_vdw1": "xlsolub.fit(data, 'pr_vdw1', SOLUTE)",
    "Ranking the linear models": "xlsolub.rank(data, models='linear')",
    "Ranking every model": "xlsolub.rank(data, SOLUTE)",
    "The default fit of a liquid": "xlsolub.fit(liquid)",
}


def _inputs(folder):
    pressures, many = (130, 160, 190, 220, 250, 280), folder / "many.csv"
    systems = (dye_frame(pressures=pressures, noise=0.05, seed=n).assign(Solute=f"solute {n}") for n in range(60))
    pd.concat(systems).to_csv(many, index=False)
    return [
        {
            "data": block(dye_frame(pressures=pressures, noise=0.05, seed=seed)),
            "liquid": block(liquid_frame(noise=0.03 + seed / 100)),
            "many": str(many),
            "out": str(folder / "out.xlsx"),
        }
        for seed in (1, 0)
    ]


def _run(tree, job, folder):
    # Both trees keep their compiled code, as an installed copy does.
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "compiled"), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", _PROGRAM]
    done = subprocess.run(command, input=job, cwd=tree, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (folder / "out.xlsx").unlink(missing_ok=True)
    return json.loads(done.stdout.splitlines()[-1])


def measure():
    archive = subprocess.run(["git", "archive", FIRST_RELEASE, "xlsolub"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield "Beside the first release", "skipped: it needs a clone with the project's history"
        return
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        folder = Path(name)
        files.extractall(folder, filter="data")
        inputs = _inputs(folder)
        for label, code in (_IN_A_NEW_PROCESS | _WARMED).items():
            job = json.dumps([code, label in _WARMED, inputs])
            runs = [[_run(tree, job, folder) for tree in (ROOT, folder)] for _ in range(_TURNS)]
            assert np.allclose(runs[0][0][1], runs[0][1][1], rtol=1e-6, atol=0)  # the predictions are the release's
            ours, peer = np.min([[seconds for seconds, _ in turn] for turn in runs], axis=0)
            yield label, f"{ours / peer:.2f} of the first release's time ({ours:.3g} s, {peer:.3g} s)"
