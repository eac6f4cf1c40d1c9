"""Adding our files to a LibreOffice user profile, and taking them away."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from html import escape
from importlib.resources import files
from pathlib import Path

from xlsolub.errors import InputError
from xlsolub.files import replacing
from xlsolub.hosts.interpreter import Interpreter

_MODULES = ("xlsolub", "xlsolub_why")
_MARK = b"XlsolubBridge"  # in each of our modules
_ENTRIES = "".join(f' <library:element library:name="{name}"/>\n' for name in _MODULES).encode()
_OUR_ENTRY = re.compile(rb' ?<library:element library:name="xlsolub(_why)?"\s*/>\n?')
_LIBRARY_END = b"</library:library>"
_MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{}" script:language="StarBasic">\
{}</script:module>
"""


def find_soffice() -> str | None:
    """LibreOffice's program, which only Linux puts on the PATH."""
    usual = [
        "/Applications/LibreOffice.app/Contents/MacOS",
        str(Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice", "program")),
    ]
    return (
        shutil.which("soffice") or shutil.which("libreoffice") or shutil.which("soffice", path=os.pathsep.join(usual))
    )


def default_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


@dataclass(frozen=True)
class Profile:
    folder: Path  # the one that holds "user"

    @property
    def index(self) -> Path:
        """The list of modules in My Macros > Standard, the only library whose functions cells can call."""
        return self.folder / "user/basic/Standard/script.xlb"

    @property
    def module(self) -> Path:
        return self.index.with_name("xlsolub.xba")

    @property
    def modules(self) -> list[Path]:
        return [self.module.with_stem(name) for name in _MODULES]

    @property
    def bridge(self) -> Path:
        return self.folder / "user/Scripts/python/xlsolub_bridge.py"

    @property
    def settings(self) -> Path:
        return self.bridge.with_suffix(".json")

    @property
    def installed(self) -> bool:
        ours = (self.index, self.module, self.bridge, self.settings)
        return all(path.is_file() for path in ours) and bool(_OUR_ENTRY.search(self.index.read_bytes()))

    @property
    def current(self) -> bool:
        """Whether the installed macros are this version's. LibreOffice may have saved the module in its own way."""
        from defusedxml.ElementTree import parse

        sources = _module_sources()
        return self.bridge.read_bytes() == _bridge_source() and all(
            path.is_file() and (parse(path).getroot().text or "").split() == sources[path.stem].split()
            for path in self.modules
        )

    @property
    def _users_own(self) -> list[Path]:
        return [path for path in self.modules if path.is_file() and _MARK not in path.read_bytes()]

    def run(self, *arguments: str, timeout: float = 120) -> None:
        """Run LibreOffice on this profile, with no window."""
        soffice = find_soffice()
        if soffice is None:
            raise InputError("LibreOffice was not found. Install it and start it once, then run this again.")
        command = [soffice, f"-env:UserInstallation={self.folder.absolute().as_uri()}", "--headless", *arguments]
        # The environment is left as it is, so that doctor meets what the user's own LibreOffice does.
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdout=quiet, stderr=quiet, start_new_session=True) as process:
            try:
                process.wait(timeout)
            except subprocess.TimeoutExpired:
                raise InputError(
                    f"LibreOffice did not finish in {timeout:g} s. Close it, then run this again."
                ) from None
            finally:
                if process.poll() is None:
                    _end(process)

    def install(self, interpreter: Interpreter) -> None:
        if not self.index.is_file():
            self.run("--terminate_after_init")  # its first start would overwrite whatever we wrote before
        if not self.index.is_file():
            raise InputError(
                f"{self.folder} is not a LibreOffice profile. Start LibreOffice once, then run this again."
            )
        index = _OUR_ENTRY.sub(b"", self.index.read_bytes())
        # A library with no modules is one empty element.
        index = re.sub(rb"(<library:library\b[^>]*)/>", rb"\1>\n" + _LIBRARY_END, index)
        if _LIBRARY_END not in index:
            raise InputError(f"{self.index} is damaged, so it was left alone. Reset LibreOffice's profile.")
        if own := self._users_own:
            raise InputError(f"My Macros > Standard has a module of your own named {own[0].stem}. Rename it first.")
        _write(self.bridge, _bridge_source())
        _write(self.settings, json.dumps(asdict(interpreter)).encode())
        for name, source in _module_sources().items():
            _write(self.module.with_stem(name), _MODULE.format(name, escape(source, quote=False)).encode())
        _write(self.index, index.replace(_LIBRARY_END, _ENTRIES + _LIBRARY_END))

    def uninstall(self) -> list[Path]:
        """Remove what `install` added, and return the files removed."""
        ours = [self.bridge, self.settings]
        if not self._users_own:
            ours += self.modules
            if self.index.is_file() and _OUR_ENTRY.search(index := self.index.read_bytes()):
                _write(self.index, _OUR_ENTRY.sub(b"", index))
        present = [path for path in ours if path.is_file()]
        for path in present:
            path.unlink()
        for folder in self.bridge.parents[:2]:
            if present and folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
        return present


def _end(process: subprocess.Popen[bytes]) -> None:
    """soffice is only a launcher, so its children must go too."""
    if sys.platform == "win32":
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGKILL)


def _module_sources() -> dict[str, str]:
    from xlsolub.hosts.calc.basic import module_sources  # it loads every cell function, which few commands need

    return module_sources()


def _bridge_source() -> bytes:
    return files(__package__).joinpath("bridge.py").read_bytes()


def _write(path: Path, content: bytes) -> None:
    with suppress(OSError):  # `replacing` explains a folder that is not there
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
