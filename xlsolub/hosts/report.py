"""The file that `doctor --report` writes for a maintainer: versions, settings and doctor's lines, with no names."""

import getpass
import importlib.metadata
import locale
import platform
import re
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import xlsolub
from xlsolub.errors import InputError
from xlsolub.files import replacing
from xlsolub.hosts.excel import installing, policies
from xlsolub.hosts.excel.addin import FILE_NAME
from xlsolub.hosts.obstacles import CHILD_PROCESS_RULE
from xlsolub.version import __version__

_PACKAGES = "numpy scipy pandas CoolProp xlwings pywin32 pyOpenVBA XlsxWriter openpyxl python-calamine thermo rdkit"
_ABOUT = "xlsolub doctor's report. No workbook was read, and folders and names are replaced by <placeholders>."


def _facts() -> Iterator[tuple[str, object]]:
    yield "xlsolub", __version__
    yield "System", f"{platform.platform()}, {platform.machine()}, text in {locale.getpreferredencoding()}"
    yield "Python", f"{platform.python_version()} for {sysconfig.get_platform()}"
    yield "Its path", f"{len(sys.executable)} characters, {'all' if sys.executable.isascii() else 'not all'} ASCII"
    for name in _PACKAGES.split():
        with suppress(importlib.metadata.PackageNotFoundError):
            yield name, importlib.metadata.version(name)
    if sys.platform == "win32":
        yield "Office", f"{policies.office_version()}, Excel of {installing.excel_bits() or 'unknown'} bits"
        yield "Smart App Control is on", policies.smart_app_control_is_on()
        yield "Defender keeps Excel from starting Python", policies.defender_blocks(CHILD_PROCESS_RULE, sys.executable)
        yield "Macro setting in the way", policies.macro_block()
        yield "Among Excel's disabled items", policies.is_disabled_item(FILE_NAME)


def anonymous(text: str, folders: Mapping[str, Path | None]) -> str:
    """The text without this PC's folders, or the names of its user and itself."""
    usual: dict[str, Path | None] = {
        "environment": Path(sys.prefix),
        "python": Path(sys.base_prefix),
        "programs": Path(sys.executable).parent,
        "xlsolub": Path(xlsolub.__file__).parent,
        "temporary": Path(tempfile.gettempdir()),
        "home": Path.home(),
    }
    hidden = {str(path): label for label, path in (usual | dict(folders)).items() if path and path.name}
    hidden |= dict.fromkeys([Path.home().name, platform.node()], "name")
    with suppress(OSError, KeyError, ImportError):  # an account may have no name
        hidden[getpass.getuser()] = "name"
    # The longest first, as one folder may lie in another. A traceback doubles the backslashes.
    for private in sorted(filter(None, hidden), key=len, reverse=True):
        pattern = re.escape(private).replace("\\\\", "\\\\+")
        text = re.sub(rf"(?<![\w<]){pattern}(?![\w>])", f"<{hidden[private]}>", text, flags=re.IGNORECASE)
    return re.sub(r"\w{1,6}~\d", "<name>", text)  # Windows' short form of a long name


def check_target(path: Path) -> None:
    """Only an earlier report, or an empty file, is ever replaced."""
    with suppress(OSError), path.open("rb") as file:
        if not _ABOUT.encode().startswith(file.read(len(_ABOUT))):
            raise InputError(f"{path} exists and is not a doctor's report, so it was not changed. Choose another name.")


def write_report(path: Path, lines: Iterable[str], folders: Mapping[str, Path | None]) -> None:
    text = "\n".join([*(f"{name}: {value}" for name, value in _facts()), "", *lines])
    with replacing(path) as scratch:
        scratch.write_text(f"{_ABOUT}\n\n{anonymous(text, folders)}\n", "utf-8")
