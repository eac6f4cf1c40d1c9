"""xlsolub's bridge. It runs in LibreOffice's own Python, which lacks our packages, and pipes each call to a worker.

A copy is installed in the user's profile, beside its settings. It must run on Python 3.8 and its standard library.
"""

from __future__ import annotations

import contextlib
import importlib
import json
import math
import os
import re
import struct
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import IO, Any
from urllib.parse import urlparse
from urllib.request import url2pathname

# Calc keeps an error as a NaN with one of these numbers in its low bits.
_ERROR_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_ERROR_NAMES = {number: name for name, number in _ERROR_NUMBERS.items()}
_QUIET_NAN = 0x7FF8 << 48
_SECONDS_TO_CONNECT = 60
g_exportedScripts = ()  # nothing here is a macro for the user to pick


class Worker:
    """The worker process, started at the first call and again whenever it has died."""

    def __init__(self, settings: Path) -> None:
        self._settings = settings
        self._lock = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None
        self._messages: IO[bytes] | None = None

    def ask(self, request: object) -> Any:
        """The worker's answer. Raises OSError, with the worker's last words, if a fresh one gives none either."""
        line = json.dumps(request).encode() + b"\n"
        with self._lock:
            for _ in range(2):
                process = self.process or self._start()
                assert process.stdin and process.stdout
                with contextlib.suppress(OSError, ValueError):
                    process.stdin.write(line)
                    process.stdin.flush()
                    return json.loads(process.stdout.readline())
                last_words = self.stop()
        raise OSError(last_words or "it stopped without a message")

    def _start(self) -> subprocess.Popen[bytes]:
        settings = json.loads(self._settings.read_text("utf-8"))
        # LibreOffice points these variables at its own Python. -P keeps a document's folder off the import path.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        environment["PYTHONPATH"] = settings["import_folder"]
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [settings["python"], "-P", "-m", "xlsolub.hosts.calc.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._messages,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return self.process

    def stop(self) -> str:
        """End the worker, and return the last line that it wrote to its standard error."""
        if self.process is None or self._messages is None:
            return ""
        process, self.process = self.process, None
        process.kill()
        with contextlib.suppress(OSError), process, self._messages as messages:
            messages.seek(0)
            return messages.read().decode(errors="replace").strip().rpartition("\n")[2]
        return ""


def _from_calc(value: object) -> object:
    if isinstance(value, tuple):
        return [_from_calc(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return _ERROR_NAMES.get(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF, "#VALUE!")
    return value


def _to_calc(cell: object) -> object:
    if isinstance(cell, dict):
        number = _ERROR_NUMBERS.get(cell["error"], _ERROR_NUMBERS["#VALUE!"])
        return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | number))[0]
    return float(cell) if isinstance(cell, int) else cell


_workers: list[Worker] = []


def _worker() -> Worker:
    if not _workers:
        # LibreOffice sets __file__ only after running the module, and sets it to a URL.
        here = url2pathname(urlparse(__file__).path) if __file__.startswith("file:") else __file__
        _workers.append(Worker(Path(here).with_suffix(".json")))
    return _workers[0]


def _request(name: str, arguments: tuple[Any, ...]) -> dict[str, object]:
    """A range travels without its blank last rows, and with its height, so that the worker can put them back."""
    sent, heights = [], []
    for value in arguments:
        heights.append(len(value) if isinstance(value, tuple) else 1)
        end = heights[-1]
        while end > 1 and isinstance(row := value[end - 1], tuple) and row.count("") + row.count(None) == len(row):
            end -= 1
        sent.append(_from_calc(value[:end] if isinstance(value, tuple) else value))
    return {"function": name, "arguments": sent, "heights": heights}


def _arguments_of(cell: Any) -> dict[str, Any]:
    """The ranges that a cell's SOLUB_ calls take, by their text in its formula."""
    ranges = {}
    for text in _worker().ask({"references": cell.Formula}):
        with contextlib.suppress(Exception):  # it is no range, and the worker will say so
            ranges[text] = _range_named(cell.Spreadsheet, text)
    return {text: cells for text, cells in ranges.items() if cells is not None}


def _why(cell: Any) -> object:
    sheet, formula, values = cell.Spreadsheet, cell.Formula, {}
    for text, cells in _arguments_of(cell).items():
        rows = cells.getDataArray()
        is_spoilt = any(None in row for row in rows)
        values[text] = None if is_spoilt else rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
    array = sheet.createCursorByRange(cell)
    array.collapseToCurrentArray()
    here, corner = cell.CellAddress, array.RangeAddress
    question = {
        "address": cell.AbsoluteName.rpartition(".")[2].replace("$", ""),
        "formula": formula,
        "error": _ERROR_NAMES.get(cell.getError(), cell.String) if cell.getError() else None,
        "position": [here.Row - corner.StartRow, here.Column - corner.StartColumn],
        "values": values,
    }
    return _worker().ask({"explain": question})


def _range_named(sheet: Any, text: str) -> Any:
    document = sheet.DrawPage.Forms.Parent
    if re.fullmatch(r"[$A-Z0-9:]+", text):
        with contextlib.suppress(Exception):  # a defined name may look like an address
            return sheet.getCellRangeByName(text)
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(text):
            return names.getByName(text).ReferredCells
    return document.Sheets.getCellRangesByName(text)[0]


def call(name: str, arguments: tuple[Any, ...]) -> object:
    """What Basic calls: one value, or a tuple of rows."""
    try:
        if name in ("ranges", "SOLUB_WHY") and arguments:
            cell = arguments[0].getCellByPosition(0, 0)
            return ((cell, *_arguments_of(cell).values()),) if name == "ranges" else _why(cell)
        rows = _worker().ask(_request(name, arguments))
    except (OSError, ValueError) as error:
        reason = f"xlsolub's Python did not answer ({error}). Run: xlsolub doctor --libreoffice"
        return reason if name == "SOLUB_WHY" else _to_calc({"error": "#VALUE!"})
    grid = tuple(tuple(map(_to_calc, row)) for row in rows)
    return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid


def _serve(pipe: str) -> None:
    """Stand in for LibreOffice's own scripting: take one connection from it, and answer until it closes."""
    uno, helper = importlib.import_module("uno"), importlib.import_module("unohelper")
    interfaces = ("script.provider.XScript", "bridge.XInstanceProvider", "lang.XEventListener")
    closed = threading.Event()

    class Script(helper.Base, *(uno.getClass(f"com.sun.star.{name}") for name in interfaces)):  # type: ignore[misc,name-defined]
        def getInstance(self, _: str) -> Script:
            return self

        def invoke(self, arguments: Any, *_: object) -> object:
            return call(*arguments), (), ()

        def disposing(self, _: object) -> None:
            closed.set()

    os.umask(0o077)  # the pipe is this user's alone
    create = uno.getComponentContext().ServiceManager.createInstance
    acceptor, script = create("com.sun.star.connection.Acceptor"), Script()
    unasked = threading.Timer(_SECONDS_TO_CONNECT, acceptor.stopAccepting)
    unasked.start()
    connection = acceptor.accept(f"pipe,name={pipe}")
    unasked.cancel()
    acceptor.stopAccepting()
    if connection:
        create("com.sun.star.bridge.BridgeFactory").createBridge("", "urp", connection, script).addEventListener(script)
        closed.wait()


if __name__ == "__main__":
    _serve(sys.argv[1])
