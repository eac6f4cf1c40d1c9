"""From a paste to finished results in real LibreOffice Calc: Start here, beside the one stored in format 2."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

from tests.support import ROOT, block, dye_frame
from xlsolub.hosts.calc.profile import Profile, find_soffice
from xlsolub.hosts.interpreter import this_interpreter

BOOKS = (ROOT / "workbooks" / "start_here.xlsx", ROOT / "tests" / "stored" / "format_2_start_here.xlsx")
_TURNS = 3
# Runs in LibreOffice's own Python. The workbooks take turns, and no paste repeats another, so none is remembered.
_SCRIPT = """
import json, time, uno
from com.sun.star.beans import PropertyValue

def main(*_):
    with open(FOLDER + "/job.json") as file:
        job = json.load(file)
    desktop, times = XSCRIPTCONTEXT.getDesktop(), []
    try:
        hidden = (PropertyValue("Hidden", 0, True, 0), PropertyValue("MacroExecutionMode", 0, 4, 0))
        books = [desktop.loadComponentFromURL(url, "_blank", 0, hidden) for url in job["books"]]
        for book in books:
            book.calculateAll()
        for number, rows in enumerate(job["pastes"]):
            book = books[number % len(books)]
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


def measure(books=BOOKS, interpreter=None):
    if find_soffice() is None:
        yield "Start here in Calc", "skipped: LibreOffice is not installed"
        return
    cases = {"24 points in CO2": dye_frame(pressures=(130, 160, 190, 220, 250, 280))}
    pastes = [rows for frame in cases.values() for rows in _pastes(frame, _TURNS * len(books))]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        profile = Profile(folder / "profile")
        profile.install(interpreter or this_interpreter())
        copies = [Path(shutil.copy(path, folder / f"{n}.xlsx")).as_uri() for n, path in enumerate(books)]
        (folder / "job.json").write_text(json.dumps({"books": copies, "pastes": pastes}), "utf-8")
        profile.bridge.with_name("timing.py").write_text(f"FOLDER = {name!r}\n{_SCRIPT}", "utf-8")
        # LibreOffice finds its own Python by the PATH, and here it starts before the add-in can see to that.
        with mock.patch.dict(os.environ, PATH=os.defpath + os.pathsep + os.environ["PATH"], PYTHONPATH=""):
            profile.run("vnd.sun.star.script:timing.py$main?language=Python&location=user", timeout=1200)
        seconds, counts = zip(*json.loads((folder / "times.json").read_text("utf-8")), strict=True)
    assert list(counts) == [len(rows) - 1 for rows in pastes]
    for label, times in zip(cases, np.reshape(seconds, (len(cases), _TURNS, -1)).min(axis=1), strict=True):
        ours, peer = times[0], times[-1]
        yield f"A paste of {label}, beside format 2", f"{peer / ours:.2f} times as fast ({ours:.2f} s, {peer:.2f} s)"
