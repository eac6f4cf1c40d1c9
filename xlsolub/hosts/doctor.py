"""Checking each link between a cell and Python in turn, and naming the remedy for the first that fails."""

import importlib
import importlib.metadata
import json
import platform
import re
import struct
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from xlsolub.functions import call
from xlsolub.hosts import obstacles
from xlsolub.hosts.calc.bridge import Worker
from xlsolub.hosts.calc.profile import Profile, find_soffice
from xlsolub.hosts.calc.recalculating import recalculate
from xlsolub.hosts.excel import installing, policies
from xlsolub.hosts.excel.addin import FILE_NAME, our_modules, read_modules
from xlsolub.hosts.excel.launch import Connection, excel_interpreter, server_command
from xlsolub.hosts.interpreter import Interpreter, this_interpreter
from xlsolub.properties import co2
from xlsolub.version import __version__

# A link: its name, a check that says what it found or raises, and the remedy.
Link = tuple[str, Callable[[], str], str]

_PACKAGES = (
    *("numpy", "scipy.optimize", "pandas", "xlsxwriter"),
    *(("pyopenvba", "pythoncom", "xlwings") if sys.platform == "win32" else ("pyopenvba",)),
)
_FILE_PACKAGES = ("openpyxl", "defusedxml", "tqdm", "python_calamine")
_PROBE, _PROBE_DENSITY = ("SOLUB_CO2_DENSITY", 318.15, 200.0), 812.69  # kg/m³, by Span and Wagner's equation
_INSTALL_AGAIN = "Close Excel and LibreOffice, then run the installer again."
_ADD_TO_EXCEL = "Close Excel, then run: xlsolub addin install"
_ADD_TO_CALC = "Run: xlsolub addin install --libreoffice, then restart LibreOffice."


class BrokenLinkError(Exception):
    """What a check found wrong."""


class ObstacleError(BrokenLinkError):
    """The same, where the cause is known and has a remedy of its own."""

    def __init__(self, found: str, obstacle: obstacles.Obstacle) -> None:
        super().__init__(found)
        self.obstacle = obstacle


def diagnose(links: list[Link]) -> Iterator[tuple[bool, str]]:
    """Whether each link holds, and a line about it, up to the first that does not."""
    for name, check, remedy in links:
        try:
            found = check()
        except Exception as error:  # a broken installation can raise anything
            failed = f"FAILED  {name}: {str(error).strip() or type(error).__name__}"
            if obstacle := _obstacle_behind(error):
                failed, remedy = f"{failed}\nCause:  {obstacle.cause}", obstacle.remedy_for(_started_program())
            yield False, f"{failed}\nRemedy: {remedy}"
            return
        yield True, f"ok      {name}: {found}"


def _obstacle_behind(error: Exception) -> obstacles.Obstacle | None:
    if isinstance(error, ObstacleError):
        return error.obstacle
    # Windows may give its reason in another language.
    if "DLL load failed" in str(error) and policies.smart_app_control_is_on():
        return obstacles.APPLICATION_CONTROL
    return obstacles.obstacle_in(str(error))


def _started_program() -> str:
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return str(windowless) if windowless.is_file() else sys.executable


def core_links() -> list[Link]:
    return [
        ("Python", _python, "Install 64-bit Python 3.11 or later from python.org, then run the installer again."),
        ("Packages", _packages, _INSTALL_AGAIN),
        ("A call in Python", lambda: _density(call(*_PROBE)[0][0]), _INSTALL_AGAIN),
    ]


def command_line_links() -> list[Link]:
    """Last, since cells and the ribbon work without these."""
    return [("Packages for reading files", lambda: _load(_FILE_PACKAGES), _INSTALL_AGAIN)]


def excel_links(folder: Path) -> list[Link]:
    addin = folder / FILE_NAME
    blocked = (
        "Allow the Python named above in your antivirus, or ask IT to. A Python from the Microsoft Store "
        "does not work with Excel: install one from python.org, then run the installer again."
    )
    return [
        ("xlwings' DLL", _dlls, f"If your antivirus removed it, allow it. {_INSTALL_AGAIN}"),
        ("The add-in's xlwings", lambda: _addin_version(addin), _ADD_TO_EXCEL),
        ("The add-in", lambda: _addin_is_current(addin), _ADD_TO_EXCEL),
        ("A call through the DLL", _call_through_dll, blocked),
    ]


def policy_links(folder: Path) -> list[Link]:
    """What only Excel would meet: doctor is no Office program, so its own call gets through."""
    return [
        ("Excel's macro settings", lambda: _macro_settings(folder / FILE_NAME), _INSTALL_AGAIN),
        ("Microsoft Defender", lambda: _defender(folder / FILE_NAME), _INSTALL_AGAIN),
    ]


def calc_links(profile: Profile) -> list[Link]:
    scripting = (
        "Install Calc and its Python scripting; on Debian and Ubuntu: libreoffice-calc, python3-uno and "
        "libreoffice-script-provider-python. Start LibreOffice from the desktop, and not from a Python environment."
    )
    return [
        ("LibreOffice", _soffice, "Install LibreOffice from libreoffice.org or with your package manager."),
        ("Its macros", lambda: _calc_is_current(profile), _ADD_TO_CALC),
        ("A call through the worker", lambda: _call_through_worker(profile), _ADD_TO_CALC),
        ("The self-test in Calc", _self_test_in_calc, scripting),
    ]


def _python() -> str:
    found = f"{platform.python_version()}, {struct.calcsize('P') * 8}-bit, {sys.executable}"
    if "windowsapps" in sys.base_prefix.lower():
        raise BrokenLinkError(f"{found} is from the Microsoft Store, whose sandbox Excel cannot reach.")
    if sysconfig.get_platform() in obstacles.WRONG_PLATFORMS:
        raise ObstacleError(f"{found} is for {sysconfig.get_platform()}.", obstacles.WRONG_PYTHON)
    return found


def _macro_settings(addin: Path) -> str:
    if obstacles.is_downloaded(addin):
        raise ObstacleError(f"{addin} came from elsewhere.", obstacles.DOWNLOADED)
    if setting := policies.macro_block():
        raise ObstacleError(f'"{setting}" is on.', obstacles.MACROS_OFF)
    if policies.is_disabled_item(FILE_NAME):
        raise ObstacleError(f"{FILE_NAME} is among the disabled items.", obstacles.DISABLED_ITEM)
    return "none is in the add-in's way"


def _defender(addin: Path) -> str:
    hidden = "If cells work, IT has made an exclusion that is hidden from us."
    if policies.defender_blocks(obstacles.CHILD_PROCESS_RULE, _started_program()):
        raise ObstacleError(f"its rule against child processes is on. {hidden}", obstacles.DEFENDER)
    if policies.defender_blocks(obstacles.WIN32_CALL_RULE, str(addin)):
        raise ObstacleError(
            f"its rule against macros' calls to Windows is on for {addin}. {hidden}", obstacles.DEFENDER_MACROS
        )
    return "no rule that can be read keeps Excel from starting Python"


def _load(packages: tuple[str, ...]) -> str:
    for name in packages:
        try:
            importlib.import_module(name)
        except Exception as error:
            raise BrokenLinkError(f"{name} does not load ({error}).") from error
    return ", ".join(packages)


def _packages() -> str:
    _load(_PACKAGES)
    co2.density(*_PROBE[1:])  # loads CoolProp, the quick way
    versions = (f"{name} {importlib.metadata.version(name)}" for name in ("numpy", "scipy", "CoolProp", "xlwings"))
    return ", ".join([f"xlsolub {__version__}", *versions])


def _density(answer: object) -> str:
    if not isinstance(answer, float) or abs(answer - _PROBE_DENSITY) > 0.01:
        raise BrokenLinkError(f"{_PROBE[0]} gave {getattr(answer, 'reason', answer)!r}, not {_PROBE_DENSITY}.")
    return f"{_PROBE[0]}({_PROBE[1]:g}, {_PROBE[2]:g}) = {answer:.2f}"


def _dll(bits: int) -> Path:
    python, version = Path(sys.executable), importlib.metadata.version("xlwings")
    path = installing.find_dll(python, bits, version)
    if path is None:
        raise BrokenLinkError(f"xlwings{bits}-{version}.dll is neither in {python.parent} nor in the folder above.")
    if installing.bits_of(path) != bits:
        raise BrokenLinkError(f"{path} is not a {bits}-bit library.")
    return path


def _dlls() -> str:
    # Excel loads the DLL, so it is Excel's bitness that counts, and not Python's.
    if bits := installing.excel_bits():
        return f"{_dll(bits)}, for your {bits}-bit Excel"
    return f"{_dll(32).name} and {_dll(64)}; no Excel was found, so both were checked"


def _addin_version(addin: Path) -> str:
    if not addin.is_file():
        raise BrokenLinkError(f"{addin} does not exist.")
    built = re.search(r'XLWINGS_VERSION As String = "(.*?)"', read_modules(addin).get("xlwings", ""))
    installed = importlib.metadata.version("xlwings")
    if built is None or built[1] != installed:
        raise BrokenLinkError(f"it was built with {built[1] if built else 'no xlwings'}, but {installed} is installed.")
    return installed


def _addin_is_current(addin: Path) -> str:
    present = read_modules(addin)
    changed = [name for name, code in our_modules(excel_interpreter()).items() if present.get(name) != code]
    if changed:
        other = "Python" if changed == ["XlsolubSettings"] else "version of xlsolub"
        raise BrokenLinkError(f"{addin} was built for another {other}.")
    return str(addin)


def _call_through_dll() -> str:
    with closing(Connection(_dll(struct.calcsize("P") * 8), server_command(excel_interpreter()))) as connection:
        return _density(connection.ask("cell", *_PROBE))


def _soffice() -> str:
    if found := find_soffice():
        return found
    raise BrokenLinkError("the soffice program was not found.")


def _calc_is_current(profile: Profile) -> str:
    if not profile.installed:
        raise BrokenLinkError(f"they are not in the profile {profile.folder}.")
    if Interpreter(**json.loads(profile.settings.read_text("utf-8"))) != this_interpreter():
        raise BrokenLinkError("they were installed for another Python.")
    if not profile.current:
        raise BrokenLinkError("they are from another version of xlsolub.")
    return str(profile.module)


def _call_through_worker(profile: Profile) -> str:
    worker = Worker(profile.settings)
    try:
        return _density(worker.ask({"function": _PROBE[0], "arguments": _PROBE[1:]})[0][0])
    finally:
        worker.stop()


def _self_test_in_calc() -> str:
    from openpyxl import load_workbook

    from xlsolub.hosts.selftest import ALL_PASS, VERDICT_CELL, write_self_test

    with tempfile.TemporaryDirectory(prefix="xlsolub-") as folder:
        write_self_test(path := Path(folder, "self-test.xlsx"))
        (saved,) = recalculate([path], Path(folder, "saved"), this_interpreter())
        sheet = load_workbook(saved, data_only=True).worksheets[0]
    if sheet[VERDICT_CELL].value != ALL_PASS:
        failed = [f"{kind} (gave {got})" for kind, result, got, *_ in sheet.values if result == "FAIL"]
        raise BrokenLinkError(f"{len(failed)} failed; the first: {failed[0]}" if failed else "it was not calculated.")
    return ALL_PASS
