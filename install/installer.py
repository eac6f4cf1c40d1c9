"""Install, check or remove xlsolub for this user. install.bat and install.sh find a Python and run this.

It installs from the folder that it sits in, into an environment of its own, and needs no administrator.
In the Windows bundle it copies the bundle's Python. Otherwise it fetches the packages with pip.
"""

import argparse
import hashlib
import json
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

SOURCE = Path(__file__).resolve().parent.parent
RUNTIME = Path(__file__).resolve().with_name("runtime")  # in the bundle: a whole environment, ready to copy
CHECKSUMS = RUNTIME.with_suffix(".sha256")
WINDOWS = sys.platform == "win32"
MARK = "made-by-xlsolub"  # in an environment, and so the only kind of folder that is ever deleted
CLOSE_PROGRAMS = "Close Excel and LibreOffice, then run this again."


def usual_home() -> Path:
    if WINDOWS:
        return Path(os.environ["LOCALAPPDATA"], "xlsolub")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/xlsolub"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "xlsolub")


RECORD = usual_home() / "installed.json"


def read_record() -> dict:
    """Where the last installation went, and whether it went into LibreOffice."""
    with suppress(OSError, ValueError):
        return json.loads(RECORD.read_text("utf-8"))
    return {}


def write_record(record: dict) -> None:
    RECORD.parent.mkdir(parents=True, exist_ok=True)
    RECORD.write_text(json.dumps(record, indent=2), "utf-8")


def program(environment: Path, name: str) -> Path:
    return environment / (f"Scripts/{name}.exe" if WINDOWS else f"bin/{name}")


def obstacles() -> SimpleNamespace:
    """The package's own causes and remedies, which need nothing installed."""
    path = (RUNTIME / "Scripts/Lib/site-packages" if CHECKSUMS.exists() else SOURCE) / "xlsolub/hosts/obstacles.py"
    if not path.is_file():
        sys.exit("The installer must stay in its folder. Unpack the whole zip file, then run it from there.")
    return SimpleNamespace(**runpy.run_path(str(path)))


def run(python: Path, *arguments: str) -> bool:
    """Run a module. -I keeps the current folder and the user's own Python settings out of it."""
    try:
        # A pipe would be read until every program that the module started has ended too.
        with tempfile.TemporaryFile("w+", errors="replace") as errors:
            succeeded = subprocess.run([str(python), "-I", "-m", *arguments], stderr=errors).returncode == 0
            errors.seek(0)
            complaint = errors.read()
    except OSError as error:
        succeeded, complaint = False, f"{python} does not start: {error}.\n"
    print(complaint, end="", flush=True)
    if not succeeded and (obstacle := obstacles().obstacle_in(complaint)):
        sys.exit(obstacle.told())  # the usual advice, to try again, would mislead
    return succeeded


def download_environment(environment: Path, extras: str) -> str | None:
    """Returns what went wrong, or nothing."""
    print(f"Installing into {environment}. This takes a few minutes and needs the internet.", flush=True)
    pip = ["pip", "install", "--disable-pip-version-check", "--no-warn-script-location", "--prefer-binary", "--quiet"]
    python = program(environment, "python")
    if run(Path(sys.executable), "venv", str(environment)) and run(python, *pip, f"{SOURCE}{extras}"):
        return None
    return "The installation failed; the message above says why. Behind a proxy, ask IT for pip's settings."


def copy_environment(environment: Path) -> str | None:
    """Returns what went wrong, or nothing. Only contents are copied, and so not Windows' mark of a download."""
    print(f"Installing into {environment}. This takes a minute or two.", flush=True)
    for line in CHECKSUMS.read_text("utf-8").splitlines():
        checksum, name = line.split(maxsplit=1)
        content = (RUNTIME / name).read_bytes() if (RUNTIME / name).is_file() else None
        if content is None or hashlib.sha256(content).hexdigest() != checksum:
            return (
                f"{RUNTIME / name} is {'missing' if content is None else 'damaged'}. Unpack the whole zip file again, "
                "into a folder with a short path. If this happens again, see whether your antivirus removed the file."
            )
        try:
            (environment / name).parent.mkdir(parents=True, exist_ok=True)
            (environment / name).write_bytes(content)
        except OSError as error:
            obstacle = obstacles().obstacle_in(str(error))
            advice = "It needs 400 MB of free space, and a folder with a short path; --home chooses another."
            return f"{error}. {obstacle.told() if obstacle else advice}"
    if not run(program(environment, "python"), "xlsolub", "--version"):
        return "The copied Python does not run; the message above says why."
    make_commands(environment)
    return None


def make_commands(environment: Path) -> None:
    """xlsolub.exe holds its Python's path, so it cannot be made beforehand. pip makes it in the same way."""
    from distlib.scripts import ScriptMaker

    maker = ScriptMaker(None, str(program(environment, "xlsolub").parent))
    maker.executable, maker.variants = f'"{program(environment, "python")}"', {""}
    maker.make_multiple(["xlsolub = xlsolub.cli:main", "xlwings = xlwings.cli:main"])


def make_environment(environment: Path, extras: str) -> None:
    """Make it afresh, which also repairs a damaged one. If that fails, the old one is put back."""
    previous = environment.with_name("env-previous")
    for folder in (environment, previous):
        if folder.exists() and not (folder / MARK).exists():
            sys.exit(f"{folder} is not xlsolub's, so it was left alone. Choose another place with --home.")
    try:
        if environment.exists():
            remove_environment(previous)
            environment.rename(previous)
    except OSError:
        sys.exit(f"xlsolub is in use. {CLOSE_PROGRAMS}")
    environment.mkdir(parents=True)
    (environment / MARK).touch()
    done = False
    try:
        trouble = copy_environment(environment) if CHECKSUMS.exists() else download_environment(environment, extras)
        done = trouble is None
    finally:
        remove_environment(previous if done else environment)
        if not done and previous.exists():
            previous.rename(environment)
    if not done:
        sys.exit(f"{trouble}{' The earlier installation still stands.' * environment.exists()}")


def remove_environment(environment: Path) -> None:
    """The mark goes last, so that a removal that is cut short can be finished."""
    if (environment / MARK).exists():
        for path in environment.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name != MARK:
                path.unlink()
        shutil.rmtree(environment)


def is_our_command(command: Path, environment: Path) -> bool:
    ours = program(environment, "xlsolub")
    if command.is_symlink():
        return command.readlink() == ours
    return WINDOWS and command.is_file() and str(program(environment, "python")).encode() in command.read_bytes()


def command_path() -> Path:
    """A place on the user's PATH, so that the PATH itself need not be changed."""
    if WINDOWS:
        return Path(os.environ["LOCALAPPDATA"], "Microsoft", "WindowsApps", "xlsolub.exe")
    return Path.home() / ".local/bin/xlsolub"


def add_command(environment: Path) -> None:
    command, ours = command_path(), program(environment, "xlsolub")
    if is_our_command(command, environment):
        command.unlink()
    if not os.path.lexists(command):
        command.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ours, command) if WINDOWS else command.symlink_to(ours)
    found = shutil.which("xlsolub")
    on_path = found is not None and is_our_command(Path(found), environment)
    print(f"The command is {'xlsolub' if on_path else ours}", flush=True)


def install(arguments: argparse.Namespace) -> int:
    known = obstacles()
    if sysconfig.get_platform() in known.WRONG_PLATFORMS:
        sys.exit(known.WRONG_PYTHON.told())
    if known.is_downloaded(Path(__file__)):
        print(f"{known.DOWNLOADED.cause} If anything below is blocked: {known.DOWNLOADED.remedy}", flush=True)
    record = read_record()
    home = (arguments.home or Path(record.get("home", usual_home()))).absolute()
    if record and Path(record["home"]) != home and Path(record["home"], "env").exists():
        sys.exit(f"xlsolub is installed in {record['home']}. Uninstall it before moving it.")
    environment = home / "env"
    python = program(environment, "python")
    joback, in_calc = arguments.joback or record.get("joback", False), record.get("libreoffice", False)
    make_environment(environment, "[joback]" if joback else "")
    record = {"home": str(home), "libreoffice": in_calc, "joback": joback}
    write_record(record)
    add_command(environment)
    if WINDOWS and not run(python, "xlsolub", "addin", "install"):
        return 1
    if in_calc or arguments.libreoffice or not WINDOWS:
        if run(python, "xlsolub", "addin", "install", "--libreoffice"):
            write_record(record | {"libreoffice": True})
        elif arguments.libreoffice:
            return 1
        else:
            print("The command line and its reports work without LibreOffice.", flush=True)
    return doctor(arguments)


def installed_environment() -> Path | None:
    environment = Path(read_record().get("home", usual_home()), "env")
    return environment if (environment / MARK).exists() else None


def doctor(_: argparse.Namespace) -> int:
    if (environment := installed_environment()) is None:
        sys.exit("xlsolub is not installed. Remedy: run the installer.")
    python = program(environment, "python")
    if not run(python, "xlsolub", "--version"):
        sys.exit(
            "xlsolub's Python is damaged, or the Python it was made from is gone. Remedy: run the installer again."
        )
    checks = [[], ["--libreoffice"]] if WINDOWS and read_record().get("libreoffice") else [[]]
    return int(not all(run(python, "xlsolub", "doctor", *flags) for flags in checks))


def uninstall(_: argparse.Namespace) -> int:
    if (environment := installed_environment()) is None:
        print("xlsolub is not installed.")
        return 0
    record = read_record()
    if not record.get("hosts_removed"):
        for flags in ([], ["--libreoffice"]) if WINDOWS else (["--libreoffice"],):
            if not run(program(environment, "python"), "xlsolub", "addin", "uninstall", *flags):
                sys.exit(f"{CLOSE_PROGRAMS} If Python itself is damaged, install first, then uninstall.")
        write_record({"home": str(environment.parent), "hosts_removed": True})
    if is_our_command(command_path(), environment):
        command_path().unlink()
    for folder in (environment.with_name("env-previous"), environment):
        remove_environment(folder)
    RECORD.unlink()
    for folder in (environment.parent, RECORD.parent):
        with suppress(OSError):  # it stays if it holds anything of the user's
            folder.rmdir()
    print("xlsolub is removed. Your workbooks are untouched.")
    return 0


def main() -> int:
    sys.stdout.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", nargs="?", default="install", choices=["install", "uninstall", "doctor"])
    parser.add_argument("--home", type=Path, help=f"where the environment goes (default: {usual_home()})")
    parser.add_argument("--libreoffice", action="store_true", help="on Windows, install into LibreOffice Calc too")
    parser.add_argument("--joback", action="store_true", help="add what SOLUB_JOBACK needs; the bundle has it already")
    arguments = parser.parse_args()
    try:
        return {"install": install, "uninstall": uninstall, "doctor": doctor}[arguments.action](arguments)
    except OSError as error:
        obstacle = obstacles().obstacle_in(str(error))
        sys.exit(f"{error}. {obstacle.told() if obstacle else CLOSE_PROGRAMS}")


if __name__ == "__main__":
    sys.exit(main())
