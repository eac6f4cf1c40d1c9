"""The built .xlam, read back by tools other than the one that wrote it."""

import importlib.metadata
import keyword
import re
import shlex
import subprocess
import sys
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._parse import parse_module

from xlsolub import InputError
from xlsolub.cli import main
from xlsolub.functions import FUNCTIONS
from xlsolub.functions.table import Argument
from xlsolub.hosts.excel import wrappers
from xlsolub.hosts.excel.addin import build_addin, our_modules, read_modules
from xlsolub.hosts.excel.launch import server_command
from xlsolub.hosts.interpreter import Interpreter
from xlsolub.hosts.names import argument_names
from xlsolub.reports.templates import TEMPLATES

PYTHON = r"C:\Users\José O'Neil & Σ\xlsolub\env\Scripts\pythonw.exe"
AWKWARD = ["from", "to", "T", "t", "name", "property", "lambda", "2nd", "x 1", "Type", "ρ", "caller"]


def static_check(path):
    command = [sys.executable, "-m", "pyvbaanalysis", str(path), "--fail-level", "error"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    for name, source in read_modules(path).items():
        assert parse_module(source, name=name).name == name
        assert max(map(len, source.splitlines()), default=0) < 1023


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # oletools' own
def test_olevba_reads_back_our_source(addin):
    from oletools.olevba import VBA_Parser

    found = {name.split(".")[0]: code for *_, name, code in VBA_Parser(str(addin)).extract_macros()}
    ours = our_modules(Interpreter(PYTHON))
    assert set(found) == {*ours, "xlwings", "Sheet2"}
    for name, source in ours.items():
        assert source.isascii()
        assert re.sub(r"(?m)^Attribute .*\n", "", found[name].replace("\r\n", "\n")) == source
    assert "Copyright (C) 2014-present, Zoomer Analytics" in found["xlwings"]
    assert "EVEN IF ADVISED OF THE POSSIBILITY OF SUCH DAMAGE" in found["xlwings"]
    assert f"xlwings64-{importlib.metadata.version('xlwings')}.dll" in found["xlwings"]


def test_the_project_is_laid_out_as_excel_writes_one(addin):
    """By MS-OVBA's grammar, the workspace has a line for each module and no other."""
    from olefile import OleFileIO

    with zipfile.ZipFile(addin) as package, OleFileIO(package.read("xl/vbaProject.bin")) as storage:
        workspace = storage.openstream("PROJECT").read().decode().partition("[Workspace]\r\n")[2]
    with ExcelFile(addin) as built:
        sources = {name: built.get_module(name) for name in built.module_names()}
    assert sorted(line.partition("=")[0] for line in workspace.splitlines()) == sorted(sources)
    for name, source in sources.items():
        assert source.count("\n") == source.count("\r\n"), name
        assert source.count("Attribute VB_Name") == 1 + source.count("'Attribute VB_Name"), name


def test_no_red_entry_of_the_compound_file_has_a_red_child(addin):
    """MS-CFB 2.6.4. Red is 0."""
    from olefile import OleFileIO

    with zipfile.ZipFile(addin) as package, OleFileIO(package.read("xl/vbaProject.bin")) as storage:
        assert {entry.color for entry in storage.direntries if entry} == {1}


def test_arguments_go_to_python_by_value(addin):
    assert '", (procedure), (arguments))' in read_modules(addin)["XlsolubCalls"]


def test_both_static_checks_pass(addin):
    static_check(addin)


def test_a_new_function_with_awkward_names_needs_no_work(tmp_path, monkeypatch):
    arguments = tuple(Argument(name, 'ρ "é" ' * 60, optional=name == "to") for name in AWKWARD)
    function = replace(FUNCTIONS["SOLUB_FIT"], name="SOLUB_NEW", summary="𝜌" * 300, arguments=arguments)
    monkeypatch.setattr(wrappers, "FUNCTIONS", {"SOLUB_NEW": function})
    build_addin(tmp_path / "new.xlam", Interpreter(PYTHON))
    static_check(tmp_path / "new.xlam")
    assert "Function SOLUB_NEW(from_arg As Variant, Optional to_arg" in wrappers.functions_module()
    names = argument_names(function)
    assert len({name.lower() for name in names}) == len(AWKWARD)
    assert all(name.isidentifier() and not keyword.iskeyword(name) for name in names)


def test_names_fit_excels_limit():
    assert max(len(",".join(argument_names(function))) for function in FUNCTIONS.values()) < 255


def test_every_ribbon_button_leads_to_a_macro(addin):
    ribbon = ElementTree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI.xml"))
    controls = [element for element in ribbon.iter() if element.get("id")]
    assert len({control.get("id") for control in controls}) == len(controls)
    labels = {"Fit selection", "Fit one model", "New from template", "Clear data", "Repair links", "Check installation"}
    assert labels <= {control.get("label") for control in controls}
    macros = re.findall(r"Public Sub (\w+)\(control As Object\)", read_modules(addin)["XlsolubRibbon"])
    assert {control.get("onAction") for control in controls if control.tag.endswith("button")} == set(macros)
    assert [control.get("tag") for control in controls if control.get("tag")] == list(TEMPLATES)


def test_the_ribbon_is_listed_under_the_schema_that_it_is_written_in(addin):
    """The pair is that of xlwings' own xlwings.xlam."""
    with zipfile.ZipFile(addin) as package:
        listed = {part.get("Target"): part.get("Type") for part in ElementTree.fromstring(package.read("_rels/.rels"))}
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
    assert ribbon.tag == "{http://schemas.microsoft.com/office/2006/01/customui}customUI"
    assert listed["customUI/customUI.xml"] == "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"


def test_no_workbook_can_choose_what_is_run(addin):
    modules = read_modules(addin)
    code = re.sub(r"(?m)^\s*'.*$", "", "\n".join(modules.values()))
    assert not re.search(r"RunPython|RunFrozen|\.conf\b|WScript|Shell|Environ|cmd\.exe|\.Exec\b|(?m:^\s*Declare)", code)
    app = ExcelApplication()
    app.add_workbook().add_sheet("myaddin.conf")
    app.sheet("myaddin.conf").set_value("A1", "INTERPRETER_WIN")
    app.sheet("myaddin.conf").set_value("B1", "other.exe")
    app.add_module(modules["XlsolubSettings"], name="XlsolubSettings")
    assert app.run("GetConfig", "INTERPRETER_WIN", "") == PYTHON
    assert app.run("GetConfig", "CONDA PATH") == ""
    assert app.run("XLPyCommand") == f'''"{PYTHON}" -E -P -c "import xlwings; xlwings.serve('$(CLSID)')"'''


def test_the_command_imports_from_our_folder_and_not_the_workbooks(tmp_path):
    ours, theirs = tmp_path / "José's \\x41 & 𝜌 $(x)", tmp_path / "downloads"
    for folder in (ours, theirs):
        folder.mkdir()
        (folder / "xlwings.py").write_text(f"def serve(clsid): print({folder is ours})")
    command = shlex.split(server_command(Interpreter(sys.executable, str(ours))))
    assert subprocess.run(command, cwd=theirs, capture_output=True, text=True).stdout.strip() == "True"
    with pytest.raises(InputError, match="cannot start Python"):
        server_command(Interpreter(r"C:\$(x)\python.exe"))


@pytest.mark.parametrize("text", ["", 'say "no" & _', "kg/m³ ρ\nnext", "x" * 900, "é" * 255])
def test_text_stays_text_in_vba(text):
    app = ExcelApplication()
    app.add_module(f"Function F()\n    F = {wrappers.literal(text)}\nEnd Function", name="M")
    assert app.run("F") == text


def test_the_build_is_reproducible(addin, tmp_path):
    assert main(["addin", "build", "--out", str(tmp_path / "é a.xlam"), "--python", PYTHON]) == 0
    assert (tmp_path / "é a.xlam").read_bytes() == addin.read_bytes()


@pytest.mark.parametrize(
    ("out", "more", "words"),
    [("a.xlsx", [], "must end in .xlam"), ("no/a.xlam", [], "does not exist"), ("a.xlam", ["--python", "py"], "full")],
)
def test_a_bad_build_is_explained_and_leaves_nothing(tmp_path, capsys, out, more, words):
    assert main(["addin", "build", "--out", str(tmp_path / out), *more]) == 2
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
