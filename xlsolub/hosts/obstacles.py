"""What Windows and Office put in the way, each with its cause and its remedy.

A cell's VBA, doctor and the installer all speak from this list. The installer runs the file on its own, before
anything is installed, so it imports only the standard library.
"""

from pathlib import Path
from typing import NamedTuple

CHILD_PROCESS_RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_CALL_RULE = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
WRONG_PLATFORMS = ("win-arm64", "win-arm32", "win32")  # as sysconfig names them; pip finds no DLL for ARM
_IT_PAGE = "Give IT the page docs/guides/it.md from xlsolub's download."


class Obstacle(NamedTuple):
    signs: tuple[str, ...]  # any of these in an error's text; Windows' own words are translated, and its numbers not
    cause: str
    remedy: str  # {python} stands for the program that Excel starts

    def remedy_for(self, python: str) -> str:
        return self.remedy.replace("{python}", python)

    def told(self, python: str = "") -> str:
        return f"{self.cause} {self.remedy_for(python)}"


APPLICATION_CONTROL = Obstacle(
    ("Application Control policy", "Device Guard", "blocked by group policy", "WinError 4551", "WinError 1260"),
    "Smart App Control, or your organisation's Application Control policy, blocks xlsolub's unsigned files.",
    "Installing again cannot help. On your own PC, Smart App Control is in Windows Security, under App & browser "
    f"control, and it makes no exceptions. At work: {_IT_PAGE} The workbook no_install.xlsx needs none of this.",
)
ANTIVIRUS = Obstacle(
    ("contains a virus", "WinError 225]"),
    "An antivirus program blocks one of xlsolub's files.",
    "Allow the file in its protection history, or ask IT to. Then run the installer again.",
)
MISSING_PYTHON = Obstacle(
    ("cannot find the file", "cannot find the path"),
    "xlsolub's Python is no longer where it was installed.",
    "Close Excel, then run the installer again.",
)
DEFENDER = Obstacle(
    ("Could not create Python process",),
    "Windows does not let Excel start Python. The usual cause is Microsoft Defender's rule "
    f'"Block all Office applications from creating child processes" ({CHILD_PROCESS_RULE}).',
    f"Ask IT to exclude {{python}} from that rule. {_IT_PAGE} Meanwhile the command xlsolub fit works.",
)
DEFENDER_MACROS = Obstacle(
    (),
    f'Microsoft Defender\'s rule "Block Win32 API calls from Office macros" ({WIN32_CALL_RULE}) '
    "keeps the add-in from loading xlwings' DLL.",
    f"Ask IT to exclude that file from the rule. {_IT_PAGE} Meanwhile the command xlsolub fit works.",
)
WRONG_PYTHON = Obstacle(
    ("WinError 193]",),
    "xlwings' DLL needs the x64 Python, also on an ARM PC, and not the ARM64 or the 32-bit one.",
    'Install the "Windows installer (64-bit)" from python.org, then run the installer again.',
)
MISSING_DLL = Obstacle(
    ("Could not load xlwings",),
    "xlwings' DLL is missing: an antivirus removed it, xlwings was upgraded, or Python is the ARM64 one.",
    "Close Excel, then run the installer again.",
)
DOWNLOADED = Obstacle(
    (),
    "Windows marks these files as downloaded, and may block them.",
    "Right-click the zip file, choose Properties and tick Unblock. Then unpack it again, and run the installer.",
)
MACROS_OFF = Obstacle(
    (),
    "Excel's macro settings keep the add-in from loading, so there is no Solubility tab and cells show #NAME?.",
    f"Change that under File, Options, Trust Center, Trust Center Settings. If it is greyed out: {_IT_PAGE}",
)
DISABLED_ITEM = Obstacle(
    (),
    "Excel disabled the add-in after a crash.",
    "In Excel, open File, Options, Add-ins, and Manage: Disabled Items. Enable xlsolub, then restart Excel.",
)
# In a cell, the first that matches is told, so Windows' own reasons come before xlwings' general words.
RECOGNISED = (APPLICATION_CONTROL, ANTIVIRUS, MISSING_PYTHON, DEFENDER, WRONG_PYTHON, MISSING_DLL)


def obstacle_in(error: str) -> Obstacle | None:
    """What an error shows that was met outside Excel."""
    return next(
        (one for one in (APPLICATION_CONTROL, ANTIVIRUS) if any(sign.lower() in error.lower() for sign in one.signs)),
        None,
    )


def is_downloaded(path: Path) -> bool:
    """Whether a file carries the Mark of the Web: zone 3 is the internet, and 4 a restricted site."""
    try:
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return b"ZoneId=3" in mark or b"ZoneId=4" in mark
