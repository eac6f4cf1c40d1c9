"""A Windows PC under Wine, with a Python client in Excel's place."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from pyopenvba.apps.excel import ExcelApplication

from tests.hosts.samples import comparable
from tests.hosts.vba import CODES, COM_ERROR_BASE
from tests.support import flat
from xlsolub.cells import as_grid
from xlsolub.hosts.excel.addin import read_modules

needs_wine = pytest.mark.skipif(not os.environ.get("XLSOLUB_TEST_WINE"), reason="set XLSOLUB_TEST_WINE=1; needs Wine")

HOME = r"C:\José Müller & Co\xl solub"
DLL_PASSES = "ok      A call through the DLL: SOLUB_CO2_DENSITY(318.15, 200) = 812.69"


class Wine:
    def __init__(self, folder, scripts, within=()):
        """`scripts` is the Windows folder of the .bat files, and `within` goes before each command."""
        self.folder, self.within = folder, within
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PIP"))}
        self.environment |= {"WINEPREFIX": str(folder / "prefix"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
        # Microsoft's C library, which comes with this Python. Wine's lacks the complex functions that numpy calls.
        # With no debugger, a crash ends the program and does not wait for a click.
        self.environment["WINEDLLOVERRIDES"] = "ucrtbase=n,b;winedbg.exe=d"
        self.scripts = self.path(scripts)

    def path(self, windows_path):
        return self.folder / "prefix/drive_c" / windows_path[3:].replace("\\", "/")

    def start(self):
        """Make the PC. Its server stays, or it would start Windows' services again for each command."""
        (self.folder / "prefix").mkdir()
        quiet = {"env": self.environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
        subprocess.run([*self.within, "wineserver", "--persistent"], **quiet)
        subprocess.run([*self.within, "wine", "winecfg", "-v", "win10"], **quiet)
        # Windows 10 has this library, which python-calamine loads. Wine 8 has the same function under an older name.
        (exports := self.folder / "exports.def").write_text("EXPORTS\nProcessPrng=advapi32.SystemFunction036\n")
        library = self.path(r"C:\windows\system32\bcryptprimitives.dll")
        if not library.exists():
            subprocess.run(["ld", "-m", "i386pep", "--shared", "-e", "0", "-o", library, exports], check=True)

    def stop(self):
        subprocess.run(["wineserver", "--kill"], env=self.environment)

    def run(self, *command, cwd=None):
        command = [*self.within, "wine", *map(str, command)]
        done = subprocess.run(command, input=b"", capture_output=True, env=self.environment, cwd=cwd, timeout=900)
        self.status = done.returncode
        return (done.stdout + done.stderr).decode("cp1252", "replace")

    def script(self, *command):
        return self.run("cmd", "/c", *command, cwd=self.scripts)

    @property
    def app_data(self):
        return next(path for path in self.path(r"C:\users").glob("*/AppData") if path.parent.name != "Public")

    @property
    def addin(self):
        return self.app_data / "Roaming/Microsoft/Excel/XLSTART/xlsolub.xlam"

    def ask(self, calls):
        """Make calls with the interpreter and the command that the installed add-in's own VBA gives."""
        vba = ExcelApplication()
        vba.add_module(read_modules(self.addin)["XlsolubSettings"], name="XlsolubSettings")
        python = vba.run("GetConfig", "INTERPRETER_WIN")
        assert python == rf"{HOME}\env\Scripts\pythonw.exe"
        (dll,) = self.path(HOME).glob("env/xlwings64-*.dll")
        job = self.folder / "job.json"
        job.write_text(
            json.dumps({"dll": rf"{HOME}\env\{dll.name}", "command": vba.run("XLPyCommand"), "calls": calls})
        )
        output = self.run(python.replace("pythonw", "python"), "-I", Path(__file__).with_name("wine_client.py"), job)
        answers = json.loads(job.read_text())
        assert isinstance(answers, list), output
        return answers

    def compare(self, start, cases, tolerance):
        """Call each function of {name: (arguments, the native result)}, and require that result."""
        answers = self.ask([[*start, name, *arguments] for name, (arguments, _) in cases.items()])
        differing, worst = {}, (0.0, "")
        for (name, (_, expected)), answer in zip(cases.items(), answers, strict=True):
            rows = [
                [CODES[c - COM_ERROR_BASE] if type(c) is int and c < -2e9 else c for c in row]
                for row in as_grid(answer)
            ]
            if (len(rows), len(rows[0])) != (len(expected), len(expected[0])):
                differing[name] = rows[0]
                continue
            # A number that is rounding error beside the others need not agree, but a tiny solubility must.
            noise = 1e-12 * min(1, max((abs(c) for c in flat(expected) if isinstance(c, float)), default=0))
            for got, wanted in zip(flat(comparable(rows)), flat(comparable(expected)), strict=True):
                if isinstance(wanted, str) and isinstance(got, str):  # an export writes its constants to 15 figures
                    got, wanted = (re.sub(r"(\.\d{7})\d+", r"\1", text) for text in (got, wanted))
                    # The bundle's CoolProp is pinned, and this one may be newer. The numbers must still agree.
                    got, wanted = (re.sub(r"^CoolProp [\d.]+", "CoolProp", text) for text in (got, wanted))
                if isinstance(wanted, float) and isinstance(got, float) and abs(wanted) > noise:
                    worst = max(worst, (abs(got / wanted - 1), name))
                if got != (pytest.approx(wanted, rel=tolerance, abs=noise) if isinstance(wanted, float) else wanted):
                    differing[name] = got, wanted
        print(f"{len(cases)} functions; the largest relative difference is {worst[0]:.1e}, in {worst[1]}")
        assert not differing, differing
