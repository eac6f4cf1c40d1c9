"""xlsolub addin build, install and uninstall, and xlsolub doctor."""

import argparse
import sys
import zipfile
from pathlib import Path, PureWindowsPath

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_overwrite
from xlsolub.errors import InputError
from xlsolub.files import check_workbook_target
from xlsolub.hosts.calc.profile import Profile, default_folder
from xlsolub.hosts.excel import installing
from xlsolub.hosts.excel.addin import FILE_NAME, build_addin
from xlsolub.hosts.excel.launch import excel_interpreter
from xlsolub.hosts.interpreter import Interpreter, this_interpreter

CHECK_FAILED = 1


def add_commands(commands: Commands) -> None:
    addin = commands.add_parser("addin", help="build, install or remove the spreadsheet add-in")
    actions = addin.add_subparsers(title="actions", metavar="ACTION", required=True)
    build = actions.add_parser("build", help="write the Excel add-in to a file")
    build.add_argument("--out", type=Path, default=Path(FILE_NAME), metavar="FILE.xlam", help=f"default: {FILE_NAME}")
    build.add_argument("--python", metavar="PYTHON.exe", help="the Windows Python that it starts (default: this one)")
    build.set_defaults(run=run_build)
    install = actions.add_parser("install", help="add xlsolub to Excel, or to LibreOffice Calc")
    uninstall = actions.add_parser("uninstall", help="take it out again")
    doctor = commands.add_parser("doctor", help="check the installation, and name the remedy for what is wrong")
    for parser, run in ((install, run_install), (uninstall, run_uninstall), (doctor, run_doctor)):
        parser.add_argument("--libreoffice", action="store_true", help="for LibreOffice Calc in place of Excel")
        parser.add_argument("--folder", type=Path, help="Excel's XLSTART or LibreOffice's profile, if not the usual")
        parser.set_defaults(run=run)
    doctor.add_argument("--self-test", type=Path, metavar="FILE.xlsx", help="also write the self-test workbook")
    add_overwrite(doctor)
    add_overwrite(build)
    doctor.add_argument("--report", type=Path, metavar="FILE", help="also write a text for a maintainer, with no data")


def _profile(arguments: argparse.Namespace) -> Profile:
    folder = arguments.folder or default_folder()
    # LibreOffice shows users the "user" folder inside its profile.
    return Profile(folder.parent if (folder / "basic").is_dir() else folder)


def _is_our_addin(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(b"xlsolub" in archive.read(name).lower() for name in archive.namelist() if "customUI" in name)
    except (OSError, zipfile.BadZipFile):
        return False


def run_build(arguments: argparse.Namespace) -> None:
    if arguments.out.suffix.lower() != ".xlam":
        raise InputError(f"An Excel add-in's name must end in .xlam, and {arguments.out} does not.")
    if (
        arguments.out.is_file()
        and arguments.out.name.lower() != FILE_NAME
        and not (arguments.overwrite or _is_our_addin(arguments.out))
    ):
        raise InputError(f"{arguments.out} is another add-in, so it was left alone. Add --overwrite to replace it.")
    if arguments.python is not None and not PureWindowsPath(arguments.python).is_absolute():
        raise InputError(r"--python takes a full Windows path, such as C:\xlsolub\env\Scripts\pythonw.exe.")
    interpreter = Interpreter(str(PureWindowsPath(arguments.python))) if arguments.python else excel_interpreter()
    build_addin(arguments.out, interpreter)
    print(f"Wrote {arguments.out}, which starts {interpreter.python}.")
    if sys.platform != "win32" and not arguments.python:
        print("It runs only in Excel for Windows: build it on that PC, or name that PC's Python with --python.")


def run_install(arguments: argparse.Namespace) -> None:
    if arguments.libreoffice:
        profile = _profile(arguments)
        profile.install(this_interpreter())
        print(f"Added the SOLUB_ functions to {profile.folder}. Restart LibreOffice if it is open.")
    else:
        path = installing.install(arguments.folder or installing.start_folder())
        print(f"Installed {path}. Start Excel, and click Check installation on the Solubility tab.")


def run_uninstall(arguments: argparse.Namespace) -> None:
    if arguments.libreoffice:
        removed = _profile(arguments).uninstall()
    else:
        removed = installing.uninstall(arguments.folder or installing.start_folder())
    host = "LibreOffice" if arguments.libreoffice else "Excel"
    print("\n".join(f"Removed {path}" for path in removed) or f"xlsolub was not installed in {host}.")


def run_doctor(arguments: argparse.Namespace) -> int:
    from xlsolub.hosts import doctor, report

    if arguments.self_test:
        check_workbook_target(arguments.self_test, overwrite=arguments.overwrite)
    if arguments.report:
        report.check_target(arguments.report)
    links, closing = doctor.core_links(), "Every link holds."
    if arguments.libreoffice or (sys.platform != "win32" and _profile(arguments).installed):
        links += doctor.calc_links(_profile(arguments))
    elif sys.platform == "win32":
        folder = arguments.folder or installing.start_folder()
        links += doctor.excel_links(folder) + doctor.policy_links(folder)
        closing += " To prove Excel itself, click Check installation on its Solubility tab."
    else:
        closing += " Excel's cell functions need Windows; for Calc's, run: xlsolub addin install --libreoffice"
    said = {}
    for holds, line in doctor.diagnose(links + doctor.command_line_links()):
        print(line, flush=True)
        said[line] = holds
    if arguments.report:
        report.write_report(arguments.report, said, {"folder": arguments.folder, "profile": _profile(arguments).folder})
        print(f"Wrote {arguments.report}. Read it before you send it.")
    if not all(said.values()):
        return CHECK_FAILED
    print(closing)
    if arguments.self_test:
        from xlsolub.hosts.selftest import write_self_test

        write_self_test(arguments.self_test)
        print(f"Wrote {arguments.self_test}. Open it and recalculate: Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in Calc.")
    return 0
