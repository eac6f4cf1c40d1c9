"""Each link is broken in turn, and doctor must stop there with its remedy."""

import getpass
import importlib.metadata
import re
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.libreoffice import needs_libreoffice
from tests.support import ROOT
from xlsolub.cli import main
from xlsolub.hosts import doctor, report
from xlsolub.hosts.excel import installing, policies
from xlsolub.hosts.excel.addin import build_addin
from xlsolub.hosts.interpreter import Interpreter, this_interpreter

VERSION = importlib.metadata.version("xlwings")


def header(machine):
    """The start of a Windows library, by Microsoft's PE format."""
    return b"MZ".ljust(60, b"\0") + (64).to_bytes(4, "little") + b"PE\0\0" + machine.to_bytes(2, "little")


@pytest.fixture
def pc(tmp_path, monkeypatch):
    """An environment as Windows lays it out, with the add-in installed."""
    monkeypatch.setattr(sys, "executable", str(tmp_path / "Scripts/python.exe"))
    for bits, machine in ((32, 0x14C), (64, 0x8664)):
        (tmp_path / f"xlwings{bits}-{VERSION}.dll").write_bytes(header(machine))
    assert main(["addin", "install", "--folder", str(tmp_path / "XLSTART")]) == 0
    return tmp_path


def verdict(pc):
    """The last line, short of the call that only Windows can make."""
    return list(doctor.diagnose(doctor.excel_links(pc / "XLSTART")[:-1]))[-1][1]


def test_a_sound_installation_passes(pc):
    assert verdict(pc).startswith("ok      The add-in:")


def test_it_is_excels_bitness_that_counts(pc, monkeypatch):
    (pc / f"xlwings32-{VERSION}.dll").write_bytes(header(0x8664))
    monkeypatch.setattr(installing, "excel_bits", lambda: 64)
    assert verdict(pc).startswith("ok")
    monkeypatch.setattr(installing, "excel_bits", lambda: 32)
    assert "is not a 32-bit library" in verdict(pc)
    (pc / f"xlwings32-{VERSION}.dll").unlink()
    assert f"xlwings32-{VERSION}.dll is neither in" in verdict(pc)


def test_an_upgraded_xlwings_is_found_out(pc, monkeypatch):
    for dll in pc.glob("*.dll"):
        dll.rename(pc / dll.name.replace(VERSION, "9.9"))
    monkeypatch.setattr(importlib.metadata, "version", lambda _: "9.9")
    assert verdict(pc).endswith(
        f"{VERSION}, but 9.9 is installed.\nRemedy: Close Excel, then run: xlsolub addin install"
    )


def test_an_add_in_that_is_anothers_damaged_or_missing_is_found_out(pc):
    addin = pc / "XLSTART/xlsolub.xlam"
    build_addin(addin, Interpreter(r"C:\other\python.exe"))
    assert "built for another Python" in verdict(pc)
    addin.write_bytes(b"PK")
    assert "cannot be read as an add-in" in verdict(pc)
    (pc / "XLSTART/PERSONAL.XLSB").touch()
    assert main(["addin", "uninstall", "--folder", str(pc / "XLSTART")]) == 0
    assert [path.name for path in addin.parent.iterdir()] == ["PERSONAL.XLSB"]
    assert "does not exist" in verdict(pc)


def test_doctor_stops_at_the_first_broken_link(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    assert main(["doctor"]) == 1
    first, second, remedy = capsys.readouterr().out.splitlines()
    assert first.startswith("ok      Python")
    assert second.startswith("FAILED  Packages: xlsxwriter does not load")
    assert remedy.endswith("run the installer again.")


RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
MACRO_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
ASR = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"
INTUNE = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
POLICY, OWN = r"HKCU\Software\Policies\Microsoft\Office\16.0", r"HKCU\Software\Microsoft\Office\16.0"
NO_LOCATIONS = {rf"{POLICY}\Excel\Security\Trusted Locations": {"alllocationsdisabled": 1}}


@pytest.mark.parametrize(
    ("registry", "words"),
    [
        ({}, None),
        ({rf"{ASR}\Rules": {RULE: "1"}}, r"exclude C:\Users\ann\xlsolub\env\Scripts\pythonw.exe from that rule"),
        ({rf"{ASR}\Rules": {RULE: "2"}}, None),
        ({rf"{ASR}\Rules": {MACRO_RULE: "1"}}, "Block Win32 API calls from Office macros"),
        ({rf"{ASR}\Rules": {MACRO_RULE: "2"}}, None),
        ({INTUNE: {"asrrules": f"{MACRO_RULE}=6", "asronlyexclusions": r"c:\users\*\xlsolub"}}, "xlsolub.xlam"),
        ({rf"{ASR}\Rules": {RULE: "1"}, rf"{ASR}\ASROnlyExclusions": {r"c:\users\*\xlsolub": "0"}}, None),
        ({INTUNE: {"asrrules": f"other=2|{RULE.upper()}=1", "asronlyexclusions": r"C:\other"}}, "child processes"),
        ({rf"{OWN}\Excel\Security": {"requireaddinsig": 1}}, "signed by Trusted Publisher"),
        ({rf"{OWN}\Excel\Security": {"requireaddinsig": 1},
          rf"{POLICY}\Excel\Security": {"requireaddinsig": 0}}, None),
        ({rf"{POLICY}\Common": {"vbaoff": 1}}, "Trust Center"),
        ({rf"{POLICY}\Excel\Security": {"vbawarnings": 4}}, None),  # XLSTART is a trusted location
        ({rf"{POLICY}\Excel\Security": {"vbawarnings": 4}} | NO_LOCATIONS, "Disable all Trusted Locations"),
        ({rf"{OWN}\Excel\Resiliency\DisabledItems": {"1": b"\1\0" + "XLSOLUB.xlam".encode("utf-16-le")}}, "Manage:"),
    ],
)  # fmt: skip
def test_each_policy_that_only_excel_would_meet_has_its_own_remedy(tmp_path, monkeypatch, registry, words):
    monkeypatch.setattr(policies, "values_in", lambda key: registry.get(key, {}))
    monkeypatch.setattr(doctor, "_started_program", lambda: r"C:\Users\ann\xlsolub\env\Scripts\pythonw.exe")
    holds, line = list(doctor.diagnose(doctor.policy_links(tmp_path)))[-1]
    assert holds == (words is None)
    assert holds or words in line


def test_the_exclusions_on_the_page_for_it_cover_a_usual_installation(monkeypatch):
    """Defender reads %LOCALAPPDATA% as the system's own folder, so an exclusion with it covers no user's."""
    lines = (ROOT / "docs/guides/it.md").read_text("utf-8").splitlines()
    python = r"C:\Users\ann\AppData\Local\xlsolub\env\Scripts\pythonw.exe"
    addin = r"C:\Users\ann\AppData\Roaming\Microsoft\Excel\XLSTART\xlsolub.xlam"
    registry = {}
    monkeypatch.setattr(policies, "values_in", lambda key: registry.get(key, {}))
    for rule, file in ((RULE, python), (MACRO_RULE, addin)):
        (exclusion,) = re.findall("`(.*?)`", next(line for line in lines if rule.upper() in line))
        for excluded, blocks in ((exclusion, False), (r"%LOCALAPPDATA%\xlsolub", True)):
            registry[INTUNE] = {"asrrules": f"{rule}=1", "asronlyexclusions": excluded}
            assert policies.defender_blocks(rule, file) == blocks


def test_a_downloaded_add_in_is_found_out(tmp_path):
    (tmp_path / "xlsolub.xlam:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "tick Unblock" in next(doctor.diagnose(doctor.policy_links(tmp_path)))[1]


@pytest.mark.parametrize(
    ("reason", "is_on", "told"),
    [("An Application Control policy has blocked this file.", False, True), ("Blockiert.", True, True),
     ("The specified module could not be found.", False, False)],
)  # fmt: skip
def test_application_control_is_told_from_a_damaged_package(monkeypatch, reason, is_on, told):
    def load():
        raise ImportError(f"DLL load failed while importing _multiarray_umath: {reason}")

    monkeypatch.setattr(policies, "smart_app_control_is_on", lambda: is_on)
    ((_, line),) = doctor.diagnose([("Packages", load, "Install again.")])
    assert ("Installing again cannot help" in line, line.endswith("Install again.")) == (told, not told)


def test_an_arm_python_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
    assert main(["doctor"]) == 1
    assert main(["addin", "install", "--folder", str(tmp_path)]) == 2
    assert all("Windows installer (64-bit)" in text for text in capsys.readouterr())


def test_the_report_tells_of_a_failure_and_names_no_folder_or_person(tmp_path, monkeypatch):
    monkeypatch.setattr(getpass, "getuser", lambda: "jmueller")
    monkeypatch.setattr(doctor, "find_soffice", lambda: "/opt/JMueller/soffice")
    secret, written = tmp_path / "Project Aurora", tmp_path / "report.txt"
    for _ in range(2):
        assert main(["doctor", "--libreoffice", "--folder", str(secret), "--report", str(written)]) == 1
    text = written.read_text("utf-8")
    assert f"xlwings: {VERSION}" in text
    assert "FAILED  Its macros: they are not in the profile <profile>." in text
    assert not [word for word in ("Aurora", "JMueller", sys.prefix, str(Path.home())) if word in text]
    written.write_text("T,P,y")
    assert main(["doctor", "--report", str(written)]) == 2
    assert written.read_text() == "T,P,y"


def test_windows_spellings_of_a_folder_are_hidden_too():
    said = r"'D:\\Acme\\R&D\\x.dll' d:\acme\r&d\y C:\Users\JOSEMU~1\z"
    assert report.anonymous(said, {"folder": Path(r"D:\Acme\R&D")}) == r"'<folder>\\x.dll' <folder>\y C:\Users\<name>\z"


@pytest.mark.skipif(sys.platform == "win32", reason="Excel's add-in runs here")
def test_other_systems_are_pointed_to_libreoffice(tmp_path, capsys):
    assert main(["addin", "install"]) == 2
    assert "--libreoffice" in capsys.readouterr().err
    assert main(["doctor", "--folder", str(tmp_path), "--self-test", str(tmp_path / "test.xlsx")]) == 0
    assert "--libreoffice" in capsys.readouterr().out
    assert (tmp_path / "test.xlsx").is_file()


@needs_libreoffice
def test_the_links_to_calc(bare_profile, capsys):
    def said(status):
        assert main(["doctor", "--libreoffice", "--folder", str(bare_profile.folder)]) == status
        return capsys.readouterr().out

    assert "not in the profile" in said(1)
    bare_profile.install(Interpreter("/other/python"))
    assert "another Python" in said(1)
    bare_profile.install(this_interpreter())
    assert "All checks pass." in said(0)
    bare_profile.module.write_text(bare_profile.module.read_text("utf-8").replace("SOLUB_FIT", "SOLUB_OLD"), "utf-8")
    assert "another version" in said(1)
