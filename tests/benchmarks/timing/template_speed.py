"""From a paste to finished results in real LibreOffice Calc: Start here, beside the last release's."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

from tests.benchmarks.timing.release_speed import NO_HISTORY, RELEASE, unpack_release
from tests.support import DYE_MW, ROOT, block, dye_frame
from xlsolub.hosts.calc.profile import Profile, find_soffice
from xlsolub.hosts.interpreter import Interpreter

_TURNS, _PASTES = 3, 5
# Runs in LibreOffice's own Python. No paste repeats another, so none is remembered.
_SCRIPT = """
import json, time, uno
from com.sun.star.beans import PropertyValue

def main(*_):
    with open(FOLDER + "/job.json") as file:
        job = json.load(file)
    desktop, times = XSCRIPTCONTEXT.getDesktop(), []
    try:
        hidden = (PropertyValue("Hidden", 0, True, 0), PropertyValue("MacroExecutionMode", 0, 4, 0))
        book = desktop.loadComponentFromURL(job["book"], "_blank", 0, hidden)
        book.NamedRanges.getByName("xlsolub_mw").ReferredCells.setDataArray([[job["Mw"]]])
        book.calculateAll()
        for rows in job["pastes"]:
            area = book.NamedRanges.getByName("xlsolub_data").ReferredCells
            start = time.perf_counter()
            area.getCellRangeByPosition(0, 0, 2, len(rows) - 1).setDataArray(rows)
            book.calculate()
            fit = book.Sheets.getByName("Fit").getCellRangeByPosition(0, 0, 1, 30).getDataArray()
            times.append((time.perf_counter() - start, dict(fit)["Points"]))
        with open(FOLDER + "/times.json", "w") as file:
            json.dump(times, file)
    finally:
        desktop.terminate()
"""


def _pastes(frame, count):
    noise = np.exp(0.03 * np.random.default_rng(0).standard_normal((count, len(frame))))
    return [block(frame.assign(**{frame.columns[-1]: frame.iloc[:, -1] * row})) for row in noise]


def _seconds(tree, pastes):
    """The quickest of the pastes into a tree's template, with that tree's package behind the add-in."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        profile = Profile(folder / "profile")
        profile.install(Interpreter(sys.executable, str(tree)))
        book = Path(shutil.copy(tree / "workbooks" / "start_here.xlsx", folder)).as_uri()
        (folder / "job.json").write_text(json.dumps({"book": book, "Mw": DYE_MW, "pastes": pastes}), "utf-8")
        profile.bridge.with_name("timing.py").write_text(f"FOLDER = {name!r}\n{_SCRIPT}", "utf-8")
        # LibreOffice finds its own Python by the PATH, and here it starts before the add-in can see to that.
        with mock.patch.dict(os.environ, PATH=os.defpath + os.pathsep + os.environ["PATH"], PYTHONPATH=""):
            profile.run("vnd.sun.star.script:timing.py$main?language=Python&location=user", timeout=1200)
        seconds, counts = zip(*json.loads((folder / "times.json").read_text("utf-8")), strict=True)
    assert list(counts) == [len(rows) - 1 for rows in pastes]
    return min(seconds)


def measure():
    label = f"A paste of 24 points in CO2, beside {RELEASE}"
    with tempfile.TemporaryDirectory() as release:
        if find_soffice() is None or not unpack_release(release):
            yield label, NO_HISTORY if find_soffice() else "skipped: LibreOffice is not installed"
            return
        pastes = _pastes(dye_frame(pressures=(130, 160, 190, 220, 250, 280)), _PASTES)
        ours, peer = np.min([[_seconds(tree, pastes) for tree in (ROOT, Path(release))] for _ in range(_TURNS)], axis=0)
    yield label, f"{ours / peer:.2f} of its time ({ours:.2f} s, {peer:.2f} s)"
