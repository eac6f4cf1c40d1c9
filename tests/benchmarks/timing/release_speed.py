"""New processes, beside the last release, which is taken from the project's history. Times are processor time."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from tests.support import ROOT

RELEASE = "29f65c0"
NO_HISTORY = "skipped: it needs a clone with the project's history"
_TURNS = 5
_JOBS = {
    "import xlsolub": "import xlsolub",
    "A first SOLUB_CHRASTIL": "import xlsolub as x; float(x.call('SOLUB_CHRASTIL', 800, 320, [-44, 8, -7e3])[0][0])",
}


def _seconds(tree, program, folder):
    # Both trees keep their compiled code, as an installed copy does.
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "compiled"), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", f"{program}\nimport time; print(time.process_time())"]
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (folder / "out.xlsx").unlink(missing_ok=True)
    return float(done.stdout.split()[-1])


def unpack_release(folder):
    """Its package and workbooks. False if there is no history to take them from."""
    archive = subprocess.run(["git", "archive", RELEASE, "xlsolub", "workbooks"], cwd=ROOT, capture_output=True)
    if not archive.returncode:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
    return not archive.returncode


def beside_release(jobs_in):
    """`jobs_in` takes a folder, and gives each label's program. A program may write out.xlsx there."""
    with tempfile.TemporaryDirectory() as name:
        if not unpack_release(folder := Path(name)):
            yield "Beside the release", NO_HISTORY
            return
        for label, program in jobs_in(folder).items():
            turns = [[_seconds(tree, program, folder) for tree in (ROOT, folder)] for _ in range(_TURNS)]
            ours, peer = np.min(turns, axis=0)
            yield label, f"{ours / peer:.2f} of {RELEASE}'s time ({ours:.3g} s, {peer:.3g} s)"


def measure():
    yield from beside_release(lambda _: _JOBS)
