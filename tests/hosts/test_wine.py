"""install.bat, xlwings' real DLL and its COM server, under Wine. Opt-in: XLSOLUB_TEST_WINE=1, with no pytest -n.

It downloads a Windows Python, with micromamba, and Windows wheels, and takes several minutes.
"""

import shutil
import subprocess
import sys
import tomllib

import openpyxl
import pytest

import xlsolub
from tests.hosts.samples import CO2, STEADY, sample
from tests.hosts.vba import CODES, COM_ERROR_BASE
from tests.hosts.wine import DLL_PASSES, HOME, Wine, needs_wine
from tests.support import ROOT, flat
from xlsolub.hosts.excel.launch import SERVER_MODULE
from xlsolub.hosts.obstacles import CHILD_PROCESS_RULE, WIN32_CALL_RULE

pytestmark = needs_wine

WINDOWS_ONLY = ["pywin32", "colorama", "tzdata"]  # pip judges their markers by this system
ASR = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"
UDFS = "xlsolub.hosts.excel.udfs"


@pytest.fixture(scope="module")
def wine(tmp_path_factory, request):
    wine = Wine(tmp_path_factory.mktemp("wine"), r"C:\Téléchargements\xlsolub (1)\install")
    wheels, source = wine.folder / "wheels", wine.scripts.parent
    wine.environment |= {"PIP_NO_INDEX": "1", "PIP_COMPILE": "0", "PIP_FIND_LINKS": f"Z:{wheels}"}
    download = [sys.executable, "-m", "pip", "download", "--quiet"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = [*project["project"]["dependencies"], *project["build-system"]["requires"], *WINDOWS_ONLY]
    platform = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary=:all:"]
    subprocess.run([*download, "--dest", wheels, *platform, *wanted], check=True)
    request.addfinalizer(wine.stop)
    wine.start()
    for name in ("install", "xlsolub"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    wine.without_python = wine.script("install.bat")
    # Unlike python.org's embeddable Python, conda-forge's can make an environment.
    # It goes where Python's install manager puts the x64 one, which on an ARM PC only its folder gives away.
    python = ["--prefix", wine.app_data / "Local/Python/pythoncore-3.11-64", "--platform", "win-64", "python=3.11"]
    subprocess.run(["micromamba", "create", "--yes", "--quiet", "--channel", "conda-forge", *python], check=True)
    wine.installed = wine.script("install.bat", "--home", HOME)
    return wine


def test_install_bat_asks_for_python_and_then_installs(wine):
    assert wine.without_python.startswith("Looking for Python")
    assert "needs 64-bit Python 3.11" in wine.without_python
    assert DLL_PASSES in wine.installed, wine.installed


@pytest.mark.parametrize("route", ["our wrappers", "xlwings' wrappers"])
def test_the_functions_answer_through_the_dll(wine, route):
    cases = {name: sample(name) for name in STEADY}
    del cases["SOLUB_JOBACK"]  # it needs an optional package
    cases["SOLUB_CO2_DENSITY"] = ([[[320.0], [-5.0]], 200.0], xlsolub.call("SOLUB_CO2_DENSITY", [[320], [-5]], 200))
    start = [SERVER_MODULE, "cell"] if route == "our wrappers" else [UDFS]
    wine.compare(start, cases, 1e-3)  # searches stop at slightly different points on the two systems


def test_the_fit_macro_writes_its_report_and_explains_bad_data(wine):
    bad = [*CO2[:5], [308.0, "twelve", 1e-6], *CO2[5:]]
    place = [1, "Book1", "Sheet1", "$C$7", "Sheet1/Summary/", False, "473.62", "models=density", None]
    refusal, (path, first_sheet, message) = wine.ask([[SERVER_MODULE, "fit", rows, *place] for rows in (bad, CO2)])
    assert "D12" in refusal[2]
    assert (first_sheet, message) == ("Summary 2", "")
    assert openpyxl.load_workbook(wine.path(path))["Summary 2"]._charts


def test_a_cell_says_where_it_is_and_why_answers_for_it(wine):
    cell, asker = ["Book1", "Données", "B5", "=SOLUB_CO2_DENSITY(A5,200)"], ["Book1", "Données", "D1", "=SOLUB_WHY()"]
    refusal, places, table, reason, fitted = wine.ask(
        [
            [SERVER_MODULE, "cell_at", cell, ["SOLUB_CO2_DENSITY", -5.0, 200.0]],
            [SERVER_MODULE, "why_places"],
            [SERVER_MODULE, "why_table", asker, [None, cell[3]]],
            [SERVER_MODULE, "why_cell", cell, COM_ERROR_BASE + 2036],
            [SERVER_MODULE, "cell_at", cell, ["SOLUB_FIT", CO2, "chrastil", None, None]],
        ],
    )
    expected = xlsolub.call("SOLUB_CO2_DENSITY", -5, 200)[0][0].reason
    assert (CODES[refusal - COM_ERROR_BASE], places[1], reason) == ("#NUM!", cell[:3], expected)
    assert table[1] == ["SOLUB_CO2_DENSITY", "#NUM!", expected, "Données!B5"]
    assert flat(fitted) == pytest.approx(flat(xlsolub.call("SOLUB_FIT", CO2, "chrastil")))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        (rf"HKLM\SOFTWARE\Policies\{ASR}\Rules", [CHILD_PROCESS_RULE], "FAILED  Microsoft Defender"),
        (rf"HKLM\SOFTWARE\Policies\{ASR}\Rules", [WIN32_CALL_RULE], "Win32 API calls"),
        (r"HKCU\Software\Microsoft\Office\16.0\Excel\Security", ["RequireAddinSig", "/t", "REG_DWORD"], "be signed"),
    ],
)
def test_doctor_reads_the_registry_and_its_report_names_no_folder(wine, key, value, words):
    wine.run("reg", "add", key, "/v", *value, "/d", "1", "/f")
    said = wine.run(rf"{HOME}\env\Scripts\python.exe", "-I", "-m", "xlsolub", "doctor", "--report", r"C:\report.txt")
    wine.run("reg", "delete", key, "/f")
    assert wine.path(r"C:\report.txt").exists(), said
    report = wine.path(r"C:\report.txt").read_text("utf-8")
    assert words in report, report
    assert not [word for word in ("Müller", wine.app_data.parent.name) if word in report], report


def test_upgrading_and_uninstalling(wine):
    (wine.addin.parent / "PERSONAL.XLSB").touch()
    dll = next(wine.path(HOME).glob("env/xlwings64-*.dll"))
    dll.unlink()
    assert f"FAILED  xlwings' DLL: {dll.name} is neither" in wine.script("doctor.bat")
    assert "ok      A call through the DLL" in wine.script("install.bat")
    assert "xlsolub is removed" in wine.script("uninstall.bat")
    assert [path.name for path in wine.addin.parent.iterdir()] == ["PERSONAL.XLSB"]
    assert not wine.path(HOME).exists()
    assert not [path for path in wine.app_data.rglob("xlsolub*") if "Temp" not in path.parts]
