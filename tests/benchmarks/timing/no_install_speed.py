"""no_install.xlsx in real LibreOffice Calc: a whole recalculation of 100 points, beside opening the file."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from unittest.mock import patch

from tests.reports.no_install.filling import WORKBOOK
from tests.support import dye_frame
from xlsolub.hosts.calc.profile import Profile, find_soffice

# Runs in LibreOffice's own Python, so that process_time is Calc's, over all of its threads.
_SCRIPT = """
import json, time
from com.sun.star.beans import PropertyValue

def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start

def main(*_):
    desktop, hidden = XSCRIPTCONTEXT.getDesktop(), (PropertyValue("Hidden", 0, True, 0),)
    try:
        book, opening = timed(lambda: desktop.loadComponentFromURL(URL, "_blank", 0, hidden))
        cells = lambda name: book.NamedRanges.getByName(name).ReferredCells
        cells("xlsolub_data").getCellRangeByPosition(0, 1, 2, len(ROWS)).setDataArray(ROWS)
        whole = max(timed(book.calculateAll)[1] for _ in range(3))
        errors = sum(sheet.queryFormulaCells(4).Count for sheet in book.Sheets)
        with open(RESULT, "w") as file:
            json.dump([opening, whole, errors, cells("xlsolub_y").getCellByPosition(0, 0).Value], file)
    finally:
        desktop.terminate()
"""


def measure():
    if find_soffice() is None:
        return [("no_install.xlsx in Calc", "skipped: LibreOffice is not installed")]
    rows = dye_frame(range(308, 358, 5), range(150, 350, 20), 0.03).to_numpy().tolist()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        profile, result = Profile(Path(name, "profile")), Path(name, "times.json")
        profile.run("--terminate_after_init")
        given = f"URL, RESULT, ROWS = {Path(shutil.copy(WORKBOOK, name)).as_uri()!r}, {str(result)!r}, {rows!r}"
        profile.bridge.parent.mkdir(parents=True, exist_ok=True)
        profile.bridge.with_name("timing.py").write_text(f"{given}\n{_SCRIPT}", "utf-8")
        # LibreOffice finds its Python by the PATH, where ours must not come first.
        with patch.dict(os.environ, PATH=os.defpath + os.pathsep + os.environ["PATH"], PYTHONPATH=""):
            profile.run("vnd.sun.star.script:timing.py$main?language=Python&location=user", timeout=600)
        opening, whole, errors, answer = json.loads(result.read_text("utf-8"))
    assert answer > 0 and not errors
    return [
        (
            "Recalculating 100 points, beside opening the file",
            f"{whole / opening:.2f} ({whole:.2f} s of processor time)",
        )
    ]
