"""No command destroys a user's file, and a failure ends in one line."""

import os
import shutil
import signal
import subprocess
import sys

import openpyxl
import pytest

from tests.support import ROOT, dye_frame
from xlsolub.cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and permissions")


@pytest.fixture
def commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dye_frame(noise=0.03).to_csv("points.csv", index=False)
    quick = ["--options", "models=chrastil"]
    return {
        "fit": ["fit", "points.csv", *quick, "--out"],
        "batch": ["batch", "points.csv", *quick, "--out"],
        "import": ["import", "points.csv", "--out"],
        "doctor": ["doctor", "--self-test"],
    }


@pytest.mark.parametrize("name", ["fit", "batch", "import", "doctor"])
def test_a_users_workbook_is_left_alone(name, commands, tmp_path, capsys):
    dye_frame().to_excel("mine.xlsx")
    before = (tmp_path / "mine.xlsx").read_bytes()
    assert main([*commands[name], "mine.xlsx"]) == 2
    assert "--overwrite" in capsys.readouterr().err and (tmp_path / "mine.xlsx").read_bytes() == before


def test_a_report_is_replaced_until_its_user_has_saved_it(commands):
    shutil.copyfile(ROOT / "tests/stored/format_2_report.xlsx", "report.xlsx")
    assert [main([*commands["fit"], "report.xlsx"]) for _ in range(2)] == [0, 0]
    book = openpyxl.load_workbook("report.xlsx")
    book.active["Z1"] = "my note"
    book.save("report.xlsx")
    assert main([*commands["fit"], "report.xlsx"]) == 2
    assert main([*commands["fit"], "report.xlsx", "--overwrite"]) == 0


@pytest.mark.parametrize("lock", ["~$report.xlsx", ".~lock.report.xlsx#"])
def test_an_open_workbook_is_never_replaced(lock, commands, tmp_path, capsys):
    for name in ("report.xlsx", lock):
        (tmp_path / name).write_text("in use")
    assert main([*commands["fit"], "report.xlsx", "--overwrite"]) == 2
    assert "is open" in capsys.readouterr().err


def test_another_add_in_is_left_alone(commands, tmp_path):
    (tmp_path / "mine.xlam").write_text("macros")
    assert main(["addin", "build", "--out", "mine.xlam"]) == 2
    assert [main(["addin", "build", "--out", "ours.xlam"]) for _ in range(2)] == [0, 0]


@posix
def test_permissions_and_links_are_kept(commands, tmp_path):
    (tmp_path / "real.xlsx").touch(0o600)
    (tmp_path / "link.xlsx").symlink_to("real.xlsx")
    assert main([*commands["batch"], "link.xlsx"]) == 0
    assert (tmp_path / "link.xlsx").is_symlink() and (tmp_path / "real.xlsx").stat().st_mode & 0o777 == 0o600


@posix
@pytest.mark.parametrize(
    ("before", "status", "words"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))", 2, "Cannot write"),
        ("sys.stdout = open('/dev/full', 'w')" if os.access("/dev/full", os.W_OK) else "", 1, "No space"),
        *(
            (f"pathlib.Path.replace = lambda *_: signal.raise_signal({int(number)})", 130, "Interrupted")
            for number in (signal.SIGINT, signal.SIGTERM)
        ),
    ],
)
def test_a_failure_is_one_line_and_leaves_no_scratch_file(before, status, words, commands, tmp_path):
    if not before:
        pytest.skip("there is no full device to write to")
    start = "import pathlib, resource, signal, sys, xlsolub.cli; signal.signal(2, signal.default_int_handler)"
    program = [sys.executable, "-B", "-c", f"{start}; {before}; sys.exit(xlsolub.cli.main())"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    run = subprocess.run([*program, *commands["fit"], "out.xlsx"], capture_output=True, text=True, env=environment)
    assert (run.returncode, run.stderr.count("\n"), words in run.stderr) == (status, 1, True), run.stderr
    assert not list(tmp_path.glob(".*"))
