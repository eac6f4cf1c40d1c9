"""install/installer.py. Only the last test runs pip, and it is opt-in: XLSOLUB_TEST_INSTALLER=1."""

import hashlib
import importlib.util
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="they lay out a home folder as Linux and macOS do")


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "José Müller"
    (folder / ".local/bin").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(folder))
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "PYTHONPATH"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def installer(home, monkeypatch):
    """The script, with the programs that it runs replaced by a list of them."""
    spec = importlib.util.spec_from_file_location("installer", ROOT / "install/installer.py")
    spec.loader.exec_module(script := importlib.util.module_from_spec(spec))
    script.ran, script.failing, script.real_run = [], None, script.run

    def run(python, *arguments):
        script.ran.append(" ".join(arguments))
        if arguments[0] == "venv":
            Path(arguments[1], "bin").mkdir()
            Path(arguments[1], "bin/xlsolub").write_text(str(len(script.ran)))
        return script.failing not in arguments

    def start(*arguments):
        monkeypatch.setattr(sys, "argv", ["installer.py", *arguments])
        return script.main()

    script.run, script.start = run, start
    return script


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def test_running_again_upgrades_and_uninstall_removes_only_ours(installer, home):
    place = home / "my tools"
    place.mkdir()
    (place / "notes.txt").touch()
    assert installer.start("--home", str(place)) == 0
    first = (home / ".local/bin/xlsolub").read_text()
    assert installer.start() == 0
    assert (home / ".local/bin/xlsolub").read_text() != first
    assert sorted(path.name for path in place.iterdir()) == ["env", "notes.txt"]
    assert installer.ran[-1] == "xlsolub doctor"
    assert installer.start("uninstall") == 0
    assert installer.ran[-1] == "xlsolub addin uninstall --libreoffice"
    assert files_in(home) == ["my tools/notes.txt"]
    assert installer.start("uninstall") == 0


def test_a_failed_upgrade_puts_the_old_installation_back(installer, home):
    installer.start()
    before = files_in(home), (home / ".local/bin/xlsolub").read_text()
    installer.failing = "pip"
    with pytest.raises(SystemExit, match="earlier installation still stands"):
        installer.start()
    assert (files_in(home), (home / ".local/bin/xlsolub").read_text()) == before


def test_a_folder_or_command_of_the_users_is_left_alone(installer, home):
    (home / "env").mkdir()
    for name in ("env/mine", ".local/bin/xlsolub"):
        (home / name).write_text("mine")
    with pytest.raises(SystemExit, match="left alone"):
        installer.start("--home", str(home))
    assert (installer.start(), installer.start("uninstall")) == (0, 0)
    assert [(home / name).read_text() for name in files_in(home)] == ["mine", "mine"]


def test_joback_is_installed_when_asked_for_and_kept_at_an_upgrade(installer):
    for flags in ([], ["--joback"], []):
        installer.start(*flags)
    assert [line.endswith("[joback]") for line in installer.ran if line.startswith("pip")] == [False, True, True]


def test_an_arm_python_is_refused_before_anything_is_installed(installer, home, monkeypatch):
    monkeypatch.setattr(installer.sysconfig, "get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match=r"ARM64.*Windows installer \(64-bit\)"):
        installer.start()
    assert files_in(home) == []


def test_a_downloaded_copy_is_told_where_unblock_is(installer, tmp_path, capsys):
    installer.start()
    assert "Unblock" not in capsys.readouterr().out
    installer.__file__ = str(tmp_path / "installer.py")
    Path(f"{installer.__file__}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert installer.start() == 0
    assert "Properties and tick Unblock" in capsys.readouterr().out


def test_application_control_is_named_and_the_old_installation_kept(installer, home, tmp_path):
    installer.start()
    before = files_in(home)
    blocked = tmp_path / "python"
    blocked.write_text("#!/bin/sh\necho 'An Application Control policy has blocked this file.' >&2; exit 1")
    blocked.chmod(0o700)
    installer.run = lambda _, *arguments: installer.real_run(blocked, *arguments)
    with pytest.raises(SystemExit, match=r"Smart App Control.*Installing again cannot help"):
        installer.start()
    assert files_in(home) == before


@pytest.fixture
def bundled(installer, tmp_path):
    """The script as it is in the Windows bundle, beside an environment of three files."""
    installer.RUNTIME, installer.CHECKSUMS = tmp_path / "runtime", tmp_path / "runtime.sha256"
    obstacles = (ROOT / "xlsolub/hosts/obstacles.py").read_bytes()
    files = {
        "bin/xlsolub": b"bundled",
        "a b.dll": b"MZ",
        "Scripts/Lib/site-packages/xlsolub/hosts/obstacles.py": obstacles,
    }
    for name, content in files.items():
        (installer.RUNTIME / name).parent.mkdir(parents=True, exist_ok=True)
        (installer.RUNTIME / name).write_bytes(content)
    installer.CHECKSUMS.write_text("".join(f"{hashlib.sha256(c).hexdigest()}  {name}\n" for name, c in files.items()))
    installer.make_commands = lambda _: None
    return installer


def test_the_bundle_installs_with_no_pip_and_either_installer_upgrades_the_other(bundled, home, tmp_path):
    command, checksums = home / ".local/bin/xlsolub", bundled.CHECKSUMS
    assert bundled.start("--joback") == 0
    assert not [line for line in bundled.ran if line.startswith(("pip", "venv"))]
    for found, is_bundled in ((tmp_path / "absent", False), (checksums, True)):
        bundled.CHECKSUMS = found
        assert bundled.start() == 0
        assert (command.read_text() == "bundled") == is_bundled
    assert bundled.start("uninstall") == 0
    assert files_in(home) == []


@pytest.mark.parametrize(("harm", "word"), [(Path.unlink, "missing"), (lambda path: path.write_text("M"), "damaged")])
def test_a_bundle_that_is_not_whole_is_refused_and_the_old_installation_kept(bundled, home, harm, word):
    bundled.start()
    before = files_in(home)
    harm(bundled.RUNTIME / "a b.dll")
    with pytest.raises(SystemExit, match=f"a b.dll is {word}. Unpack .* still stands"):
        bundled.start()
    assert files_in(home) == before


def test_the_bundles_pins_meet_the_requirements_and_it_keeps_all_of_scipy_that_is_used():
    bundle = runpy.run_path(str(ROOT / "install/bundle.py"))
    assert bundle["unpinned"](bundle["requirements"]()) == [], "python install/run.py bundle --update-pins"
    assert bundle["unpinned"](["numpy<1", "absent"]) == ["numpy<1", "absent"]
    source = "".join(path.read_text("utf-8") for path in (ROOT / "xlsolub").rglob("*.py"))
    used = {f"scipy/{name}" for name in re.findall(r"(?:from|import) scipy(?:\.| import )(\w+)", source)}
    assert used and not used & set(bundle["UNUSED_PACKAGES"].split())


def test_install_bat_speaks_before_py_can_start_a_download():
    script = (ROOT / "install/install.bat").read_text()
    assert script.index("echo Looking for Python") < script.index("pythoncore-%%V-64") < script.index("call :try py")


def test_batch_files_are_plain_ascii_with_windows_line_ends():
    scripts = list((ROOT / "install").glob("*.bat"))
    assert len(scripts) == 3
    for script in map(Path.read_bytes, scripts):
        assert script.isascii()
        assert script.count(b"\n") == script.count(b"\r\n")


@pytest.mark.skipif(not os.environ.get("XLSOLUB_TEST_INSTALLER"), reason="it downloads; set XLSOLUB_TEST_INSTALLER=1")
def test_install_sh_for_real(home):
    unpacked = home / "Téléchargements/xlsolub (1)"
    for name in ("install", "xlsolub"):
        shutil.copytree(ROOT / name, unpacked / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, unpacked)
    for _ in range(2):
        done = subprocess.run(["sh", unpacked / "install/install.sh"], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        assert "The self-test in Calc: All checks pass." in done.stdout
    shutil.rmtree(unpacked / "xlsolub")  # what follows needs the package data to have been in the wheel
    subprocess.run([home / ".local/bin/xlsolub", "addin", "build"], cwd=unpacked, check=True)
    subprocess.run(["sh", unpacked / "install/uninstall.sh"], check=True)
    assert not [name for name in files_in(home / ".local") if "xlsolub" in name]
    assert not [name for name in files_in(home / ".config") if "xlsolub" in name and not name.endswith(".pack")]
