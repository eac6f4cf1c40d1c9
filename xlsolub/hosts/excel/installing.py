"""Putting the add-in where Excel loads it, and finding what is installed on this PC."""

import os
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

from xlsolub.errors import InputError
from xlsolub.files import make_folder
from xlsolub.hosts.excel.addin import FILE_NAME, build_addin
from xlsolub.hosts.excel.launch import excel_interpreter
from xlsolub.hosts.obstacles import WRONG_PLATFORMS, WRONG_PYTHON

_MACHINES = {0x14C: 32, 0x8664: 64, 0xAA64: 64}


def start_folder() -> Path:
    """The user's XLSTART: Excel trusts it and opens what it holds, with no setting and no administrator."""
    if sys.platform != "win32":
        raise InputError(
            "The Excel add-in runs only on Windows. For cell functions here, add --libreoffice; "
            "for reports, use xlsolub fit."
        )
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART")


def install(folder: Path) -> Path:
    if sysconfig.get_platform() in WRONG_PLATFORMS:
        raise InputError(WRONG_PYTHON.told())
    make_folder(folder)
    build_addin(folder / FILE_NAME, excel_interpreter())
    return folder / FILE_NAME


def uninstall(folder: Path) -> list[Path]:
    """Remove the add-in, and return the files removed."""
    path = folder / FILE_NAME
    if not path.is_file():
        return []
    try:
        path.unlink()
    except OSError as error:
        raise InputError(f"Cannot remove {path}. Close Excel, then run this again.") from error
    return [path]


def bits_of(program: Path) -> int | None:
    """32 or 64, from a Windows program's or library's header; None if the file is neither."""
    with suppress(OSError), program.open("rb") as file:
        start = file.read(64)
        if start[:2] == b"MZ":
            file.seek(int.from_bytes(start[60:], "little"))
            header = file.read(6)
            return _MACHINES.get(int.from_bytes(header[4:], "little")) if header[:4] == b"PE\0\0" else None
    return None


def excel_bits() -> int | None:
    """Whether the installed Excel is 32-bit or 64-bit, if Windows knows of one."""
    if sys.platform == "win32":
        import winreg

        key = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with suppress(OSError):
                return bits_of(Path(winreg.QueryValue(hive, key).strip('"')))
    return None


def find_dll(python: Path, bits: int, version: str) -> Path | None:
    """xlwings' DLL, in the two places where its VBA looks."""
    places = (folder / f"xlwings{bits}-{version}.dll" for folder in (python.parent, python.parent.parent))
    return next((path for path in places if path.is_file()), None)
