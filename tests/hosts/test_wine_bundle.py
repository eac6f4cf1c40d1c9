"""The Windows bundle, built from this tree, on a PC under Wine with no network and no other Python.

Opt-in, as root and with no pytest -n: XLSOLUB_TEST_WINE=1. XLSOLUB_TEST_BUNDLE may name a zip that is already built.
The tests follow one installation from start to end, in order.
"""

import hashlib
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.hosts.samples import CO2, STEADY, sample
from tests.hosts.wine import DLL_PASSES, HOME, Wine, needs_wine
from tests.support import ROOT
from xlsolub.hosts.excel.launch import SERVER_MODULE

pytestmark = needs_wine


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    if built := os.environ.get("XLSOLUB_TEST_BUNDLE"):
        return Path(built)
    folder = tmp_path_factory.mktemp("bundle")
    subprocess.run([sys.executable, ROOT / "install/run.py", "bundle", "--out", folder], check=True)
    return next(folder.glob("*.zip"))


@pytest.fixture(scope="module")
def offline():
    """What to put before a command to run it in a network namespace that has only loopback, which xlwings needs."""
    hold = ["unshare", "--net", "sh", "-c", "ip link set lo up && echo ready && cat"]
    with subprocess.Popen(hold, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "ready\n"
        within = ["nsenter", f"--net=/proc/{holder.pid}/ns/net"]
        links = subprocess.check_output([*within, "ip", "-brief", "link", "show", "up"], text=True)
        assert [line.split()[0] for line in links.splitlines()] == ["lo"]
        yield within


def files_on(wine):
    return {path for path in wine.path("C:\\").rglob("*") if not path.is_dir()}


@pytest.fixture(scope="module")
def wine(tmp_path_factory, bundle, offline, request):
    wine = Wine(tmp_path_factory.mktemp("wine"), rf"C:\Téléchargements\{bundle.stem} (1)", offline)
    request.addfinalizer(wine.stop)
    wine.start()
    assert not list(wine.path("C:\\").rglob("py*.exe"))
    with zipfile.ZipFile(bundle) as archive:
        archive.extractall(wine.scripts)
    wine.before = files_on(wine)
    return wine


def test_the_zip_is_small_and_has_its_checksum_and_notices(bundle):
    assert bundle.stat().st_size < 90e6
    listed = Path(f"{bundle}.sha256").read_text().split()
    assert listed == [hashlib.sha256(bundle.read_bytes()).hexdigest(), bundle.name]
    with zipfile.ZipFile(bundle) as archive:
        names, notices = archive.namelist(), archive.read("THIRD-PARTY-NOTICES.txt").decode()
    folders = {name.split("/")[1] for name in names if name.startswith("licences/")}
    assert {"python", "numpy", "xlwings", "vc14_runtime"} < folders
    assert folders == {line.rpartition("\\")[2] for line in notices.splitlines() if "licences\\" in line}
    assert not [name for name in names if "xlwings/pro/" in name or "xlwingslib" in name]
    assert max(map(len, names)) < 150  # Explorer stops at 260, with the folder that it unpacks into


def test_it_installs_and_doctor_passes_every_link(wine):
    said = wine.script("install.bat", "--home", HOME)
    assert DLL_PASSES in said, said
    assert "ok      Packages for reading files" in said, said
    assert wine.status == 0, said


def test_every_functions_sample_gives_the_native_answer(wine):
    # A nonlinear search stops at a slightly different point with Windows' libraries.
    wine.compare([SERVER_MODULE, "cell"], {name: sample(name) for name in STEADY}, 1e-5)


def test_the_ribbons_macros_write_their_workbooks(wine):
    place = [1, "Book1", "Sheet1", "$C$7", "Sheet1/", False, "473.62", "models=density", None]
    calls = [["fit", CO2, *place], ["check_installation"], ["new_from_template", "start_here"]]
    replies = wine.ask([[SERVER_MODULE, *call] for call in calls] + [[SERVER_MODULE, "discard_files"]])
    assert [(Path(path).suffix, message) for path, _, message in replies[:-1]] == [(".xlsx", "")] * len(calls)


def test_the_command_reads_a_workbook_and_writes_a_report(wine, tmp_path):
    book = openpyxl.Workbook()
    for row in CO2:
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    command = wine.app_data / "Local/Microsoft/WindowsApps/xlsolub.exe"
    said = wine.run(command, "fit", "data.xlsx", "--options", "models=density", "--out", "report.xlsx", cwd=tmp_path)
    assert wine.status == 0, said
    assert openpyxl.load_workbook(tmp_path / "report.xlsx")["Summary"]._charts


def test_an_upgrade_repairs_and_a_damaged_download_changes_nothing(wine):
    (dll,) = wine.path(HOME).glob("env/xlwings64-*.dll")
    dll.unlink()
    download = wine.scripts / "runtime/Scripts/LICENSE_PYTHON.txt"
    whole = download.read_bytes()
    download.write_bytes(whole[:100])
    said = wine.script("install.bat")
    assert "is damaged" in said and "earlier installation still stands" in said, said
    download.write_bytes(whole)
    assert f"FAILED  xlwings' DLL: {dll.name} is neither" in wine.script("doctor.bat")
    said = wine.script("install.bat")
    assert DLL_PASSES in said, said
    assert [path.name for path in wine.path(HOME).iterdir()] == ["env"]


def test_removing_it_leaves_nothing(wine):
    said = wine.script("uninstall.bat")
    assert "xlsolub is removed" in said, said
    assert files_on(wine) == wine.before
    assert not wine.path(HOME).exists()
    assert not list(wine.app_data.parent.rglob("xlsolub*"))
    for hive in ("HKCU", r"HKLM\Software"):
        listed = wine.run("reg", "query", hive, "/s").lower()
        assert "microsoft" in listed
        assert not [word for word in ("xlsolub", "xl solub", "python") if word in listed]
