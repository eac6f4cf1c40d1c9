"""Separate cell calls on one block of data, beside the first release, which is taken from the project's history."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile

import numpy as np

from tests.support import ROOT, block, dye_frame

FIRST_RELEASE = "4f270c0"
_TURNS = 5
# Another block loads the libraries first. The fit is timed with the calls, and no state is asked for twice.
_PROGRAM = """
import json, sys, time, xlsolub
warm, data, model, pressures = json.load(sys.stdin)
xlsolub.call("SOLUB_PREDICT", warm, 320.0, 200.0, model)
start = time.process_time()
answers = [xlsolub.call("SOLUB_PREDICT", data, 320.0, P, model)[0][0] for P in pressures]
print(json.dumps([time.process_time() - start, answers]))
"""


def _run(folder, job):
    done = subprocess.run([sys.executable, "-c", _PROGRAM], input=job, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def measure():
    archive = subprocess.run(["git", "archive", FIRST_RELEASE, "xlsolub"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield "1,000 separate calls", "skipped: it needs a clone with the project's history"
        return
    blocks = [block(dye_frame(pressures=(130, 160, 190, 220, 250, 280), noise=0.05, seed=seed)) for seed in (1, 0)]
    with tempfile.TemporaryDirectory() as release, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(release, filter="data")
        for model in (None, "chrastil"):
            job = json.dumps([*blocks, model, np.linspace(150, 250, 1000).tolist()])
            runs = [[_run(folder, job) for folder in (ROOT, release)] for _ in range(_TURNS)]
            assert np.allclose(runs[0][0][1], runs[0][1][1], rtol=1e-6, atol=0)
            ours, peer = np.min([[seconds for seconds, _ in turn] for turn in runs], axis=0)
            yield (
                f"1,000 calls of SOLUB_PREDICT, {model or 'default'}, beside the first release",
                f"{peer / ours:.1f} times faster ({ours:.2f} s, {peer:.2f} s)",
            )
