"""Real, headless LibreOffice Calc. Expected values are `xlsolub.call`'s."""

import json
import math
import os
import shutil
import struct
import sys
from dataclasses import asdict, replace
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range

import xlsolub
from tests.hosts.samples import CO2, LIQUID, STEADY, sample
from tests.libreoffice import needs_libreoffice, recalculate
from tests.support import flat
from xlsolub.cli import main
from xlsolub.functions import FUNCTIONS
from xlsolub.functions.table import Argument
from xlsolub.hosts.calc import bridge
from xlsolub.hosts.calc.omitted import call_from_calc
from xlsolub.hosts.calc.profile import Profile
from xlsolub.hosts.calc.recalculating import recalculate_in
from xlsolub.hosts.interpreter import Interpreter, this_interpreter
from xlsolub.hosts.selftest import ALL_PASS, VERDICT_CELL, write_self_test

DATA, MIXED = "Data!A1:C400", "Data!E1:G400"  # mostly blank, as in a template
COLD = "units=C; extrapolate=yes"
LIQUID_MODEL = "jouyban_acree_vant_hoff"


def python(*call):
    return xlsolub.call(*call)[0][0]


DENSITY = python("SOLUB_CO2_DENSITY", 320, 200)
PURE_SOLVENT_2 = python("SOLUB_PREDICT", LIQUID, 303, 0, LIQUID_MODEL)
# Data!I1 is blank, I2 holds #N/A, I3 holds 320 and I4 zero.
FORMULAS = {
    "SOLUB_CO2_DENSITY(Data!I3,200)": DENSITY,
    f'SOLUB_CHRASTIL(800,320,SOLUB_FIT({DATA},"chrastil"))': python(
        "SOLUB_CHRASTIL", 800, 320, xlsolub.call("SOLUB_FIT", CO2, "chrastil")
    ),
    f"SOLUB_PREDICT({DATA},320,200,,473.62)": python("SOLUB_PREDICT", CO2, 320, 200, None, 473.62),
    f'SOLUB_PREDICT({DATA},320,200,"mst",Data!I1,"")': python("SOLUB_PREDICT", CO2, 320, 200, "mst"),
    f'SOLUB_PREDICT({MIXED},303,Data!I4,"{LIQUID_MODEL}")': PURE_SOLVENT_2,
    f'SOLUB_PREDICT({MIXED},303,"0","{LIQUID_MODEL}")': PURE_SOLVENT_2,
    f'SOLUB_CRYSTAL_YIELD({MIXED},313,293,0.6,,"{LIQUID_MODEL}")': "#VALUE!",
    f'SOLUB_CRYSTAL_YIELD({MIXED},313,293,0.6,"","{LIQUID_MODEL}")': python(
        "SOLUB_CRYSTAL_YIELD", LIQUID, 313, 293, 0.6, None, LIQUID_MODEL
    ),
    f'SOLUB_CRYSTAL_YIELD({MIXED},313,293,Data!I4:I4,"","{LIQUID_MODEL}")': python(
        "SOLUB_CRYSTAL_YIELD", LIQUID, 313, 293, 0, None, LIQUID_MODEL
    ),
    f'SOLUB_BEST_CONDITIONS({DATA},,330,,250,"mst")': python("SOLUB_BEST_CONDITIONS", CO2, None, 330, None, 250, "mst"),
    'IFERROR(SOLUB_CO2_DENSITY("é ρ",200),"caught")': "caught",
    "SOLUB_CO2_DENSITY(-5,200)": "#NUM!",
    "SOLUB_CO2_DENSITY(Data!I1,200)": "#N/A",
    'SOLUB_CONVERT(0.1,"y","y",Data!I2)': "#N/A",
    "SUM(SOLUB_CO2_DENSITY(Data!I2:I3,200))": "#N/A",
    "SUM(SOLUB_CO2_DENSITY(SOLUB_CO2_DENSITY({320,-5},200),200))": "#VALUE!",
    "INDEX(SOLUB_WHY(),1,3)": "Reason",
    f'SOLUB_PREDICT({MIXED},0,0.4,"{LIQUID_MODEL}",,"{COLD}")': python(
        "SOLUB_PREDICT", LIQUID, 273.15, 0.4, LIQUID_MODEL, None, "extrapolate=yes"
    ),
    f'SOLUB_BEST_COMPOSITION({MIXED},Data!I4,,,"{COLD}")': python(
        "SOLUB_BEST_COMPOSITION", LIQUID, 0, None, None, COLD
    ),
    "ROWS(SOLUB_CO2_DENSITY(Data!I3:I9,200))": 7,
    "SOLUB_CO2_DENSITY(320)": "#VALUE!",
    "SOLUB_CO2_DENSITY(320,200,1)": "#VALUE!",
}


def write_workbook(path):
    """The formulas above, and a sheet for each function in the table. Every stored value is 0."""
    with xlsxwriter.Workbook(path) as book:
        formulas, data = book.add_worksheet("Formulas"), book.add_worksheet("Data")
        for row, formula in enumerate(FORMULAS):
            formulas.write_formula(row, 0, f"={formula}")
        formulas.write_dynamic_array_formula("C1:C3", f'=SOLUB_FIT({DATA},"chrastil")')
        for column, rows in ((0, CO2), (4, LIQUID), (8, [[None], ["=NA()"], [320], [0]])):
            for row, cells in enumerate(rows):
                data.write_row(row, column, cells)
        for number, name in enumerate(STEADY):
            sheet, (arguments, expected), given = book.add_worksheet(str(number)), sample(name), []
            for position, value in enumerate(arguments):
                rows, left = value if isinstance(value, list) else [[value]], 50 + 5 * position
                for row, cells in enumerate(rows):
                    sheet.write_row(row, left, cells)
                given.append(xl_range(0, left, len(rows) - 1, left + len(rows[0]) - 1))
            sheet.write_array_formula(0, 0, len(expected) - 1, len(expected[0]) - 1, f"{{={name}({','.join(given)})}}")


def as_saved(cell):
    if isinstance(cell, xlsolub.CellError):
        return cell.code
    return pytest.approx(cell, rel=1e-6, abs=1e-300) if isinstance(cell, float) else None if cell == "" else cell


@needs_libreoffice
def test_calc_gives_pythons_numbers_and_keeps_our_names(tmp_path):
    write_workbook(tmp_path / "pasted é.xlsx")
    write_self_test(tmp_path / "self.xlsx")
    saved, self_test = recalculate([tmp_path / "pasted é.xlsx", tmp_path / "self.xlsx"], tmp_path / "out")
    values, formulas = openpyxl.load_workbook(saved, data_only=True), openpyxl.load_workbook(saved)
    for row, (formula, expected) in enumerate(FORMULAS.items(), start=1):
        assert values["Formulas"].cell(row, 1).value == as_saved(expected), formula
        assert formulas["Formulas"].cell(row, 1).value.split("(")[0] == f"={formula.split('(')[0]}"
    spilled = [cell.value for cell in flat(values["Formulas"]["C1:C3"])]
    assert spilled == pytest.approx(flat(xlsolub.call("SOLUB_FIT", CO2, "chrastil")))
    for number, name in enumerate(STEADY):
        expected = sample(name)[1]
        got = values[str(number)].iter_rows(1, len(expected), 1, len(expected[0]), values_only=True)
        assert [None if cell == "" else cell for cell in flat(got)] == list(map(as_saved, flat(expected))), name
    assert openpyxl.load_workbook(self_test, data_only=True).worksheets[0][VERDICT_CELL].value == ALL_PASS


@needs_libreoffice
def test_a_users_macros_are_left_alone_and_a_path_may_have_accents(tmp_path):
    profile = Profile(tmp_path / "José's profile")
    profile.run("--terminate_after_init")
    own = profile.index.with_name("Module1.xba")
    own.write_text(own.read_text().replace("Sub Main", "Function TWICE(x)\nTWICE = 2 * x\nEnd Function\nSub Main"))
    before = {path: path.read_bytes() for path in (profile.folder / "user/basic").rglob("*.x*")}
    package = tmp_path / "Müller & Søn (2)"
    shutil.copytree(Path(xlsolub.__file__).parent, package / "xlsolub")
    for _ in range(2):
        profile.install(Interpreter(sys.executable, str(package)))
    assert profile.index.read_text().count('"xlsolub"') == 1
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write_formula("A1", "=TWICE(SOLUB_CO2_DENSITY(320,200))")
    (saved,) = recalculate_in(profile, [tmp_path / "a.xlsx"], tmp_path / "out")
    assert openpyxl.load_workbook(saved, data_only=True).active["A1"].value == pytest.approx(2 * DENSITY)

    assert main(["addin", "uninstall", "--libreoffice", "--folder", str(profile.folder / "user")]) == 0
    assert {path: path.read_bytes() for path in (profile.folder / "user/basic").rglob("*.x*")} == before
    left = [path for path in profile.folder.rglob("*xlsolub*") if path.suffix != ".pack"]  # LibreOffice's own backups
    assert not left
    write_self_test(tmp_path / "self.xlsx")
    (saved,) = recalculate_in(profile, [tmp_path / "self.xlsx"], tmp_path / "out")
    results = [row[1] for row in openpyxl.load_workbook(saved, data_only=True).worksheets[0].values]
    assert "FAIL" in results
    assert "pass" not in results


@needs_libreoffice
@pytest.mark.parametrize("first_on_the_path", [os.defpath, str(Path(sys.executable).parent)], ids=["system", "venv"])
def test_cells_and_their_reasons_whichever_python_leads_the_path(tmp_path, monkeypatch, first_on_the_path):
    """A virtual environment's python3 keeps LibreOffice's own scripting from starting."""
    monkeypatch.setenv("PATH", first_on_the_path + os.pathsep + os.environ["PATH"])
    column = [[320.0], [-2.0], [-3.0]]
    too_cold = python("SOLUB_CHRASTIL", DENSITY, -3, [-44, 8, -7000])
    asked = {
        "SOLUB_CO2_DENSITY(-1,200)": python("SOLUB_CO2_DENSITY", -1, 200).reason,
        "IFERROR(SOLUB_CO2_DENSITY('It''s (a); b'!A2,200),0)": python("SOLUB_CO2_DENSITY", -2, 200).reason,
        'SOLUB_CHRASTIL(SOLUB_CO2_DENSITY(320,200),cold,{-44;8;-7000})': too_cold.reason,
        "SOLUB_CO2_DENSITY(320,200)": "A4 has no error or warning from xlsolub.",
        "SOLUB_CO2_DENSITY(A1,200)": "A1 holds an error, which Calc passes on.",
        "SOLUB_CO2_DENSITY(A4-900,200)": "Calc cannot trace A6's calls. The latest #NUM! of SOLUB_CO2_DENSITY",
        "1/0": "A7 shows #DIV/0! and calls no SOLUB_ function.",
    }  # fmt: skip
    with xlsxwriter.Workbook(tmp_path / "why.xlsx") as book:
        sheet = book.add_worksheet()
        book.add_worksheet("It's (a); b").write_column("A1", flat(column))
        book.define_name("cold", "='It''s (a); b'!$A$3")
        for row, formula in enumerate(asked, start=1):
            sheet.write_row(f"A{row}", [f"={formula}", f"=SOLUB_WHY(A{row})"])
        sheet.write_array_formula("D1:D3", "{=SOLUB_CO2_DENSITY('It''s (a); b'!A1:A3,200)}")
        sheet.write_column("E1", ["=SOLUB_WHY(D1)", "=SOLUB_WHY(D3)", "=SOLUB_WHY(5)", "=INDEX(SOLUB_WHY(),1,3)"])
        # Asked before it is calculated, and with a precedent that only the question causes to be.
        sheet.write("F1", "=SOLUB_WHY(Later!A1)")
        later = ["=IF(TRUE,SOLUB_CO2_DENSITY(-8,200),SOLUB_Z(A2))", "=SOLUB_CO2_DENSITY(320,200)"]
        book.add_worksheet("Later").write_column("A1", later)
    (saved,) = recalculate([tmp_path / "why.xlsx"], tmp_path / "out")
    sheet = openpyxl.load_workbook(saved, data_only=True).active
    assert (sheet["A1"].value, sheet["A4"].value) == ("#NUM!", pytest.approx(DENSITY))
    for row, expected in enumerate(asked.values(), start=1):
        assert sheet.cell(row, 2).value.startswith(expected)
    assert ("T = -8 K" in sheet["F1"].value, sheet.parent["Later"]["A2"].value) == (True, pytest.approx(DENSITY))
    assert "no error" in sheet["E1"].value
    assert sheet["E2"].value == xlsolub.call("SOLUB_CO2_DENSITY", column, 200)[2][0].reason
    assert ("takes a reference" in sheet["E3"].value, sheet["E4"].value) == (True, "Reason")


def test_no_blank_tail_is_sent():
    rows = (("T", "y"), ("", ""), (0.0, ""), ("", None), ("", ""))
    request = bridge._request("SOLUB_FIT", (rows, "mst"))
    assert (request["arguments"], request["heights"]) == ([[["T", "y"], ["", ""], [0.0, ""]], "mst"], [5, 1])


def test_zero_is_a_temperature_only_in_units_where_it_can_be():
    limits = [CO2, 0.0, 330.0, 0.0, 250.0, "mst", 0.0]
    assert call_from_calc("SOLUB_BEST_CONDITIONS", [*limits, "units=K, bar"]) == xlsolub.call(
        "SOLUB_BEST_CONDITIONS", CO2, None, 330, None, 250, "mst"
    )
    cooling = [LIQUID, 40.0, 0.0, 0.6, 0.2, LIQUID_MODEL, 0.0, f"{COLD}; basis=mole"]
    assert "for T_end it matters" in call_from_calc("SOLUB_CRYSTAL_YIELD", cooling)[0][0].reason
    within = call_from_calc("SOLUB_TABLE", [LIQUID, "CRYSTAL_YIELD", 2.0, 2.0, *cooling[1:]])
    assert "for T_end it matters" in within[0][0].reason
    assert call_from_calc("SOLUB_CRYSTAL_YIELD", [*cooling[:2], "0", *cooling[3:]]) == xlsolub.call(
        "SOLUB_CRYSTAL_YIELD", LIQUID, 313.15, 273.15, 0.6, 0.2, LIQUID_MODEL, None, "extrapolate=yes; basis=mole"
    )


def test_no_stored_value_of_the_self_test_says_pass(tmp_path):
    write_self_test(tmp_path / "self.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "self.xlsx", data_only=True).worksheets[0]
    assert not {"pass", ALL_PASS} & set(flat(sheet.values))


def test_a_module_of_the_users_named_like_ours_is_never_touched(bare_profile):
    bare_profile.module.write_text("Sub Mine")
    with pytest.raises(xlsolub.InputError, match="a module of your own"):
        bare_profile.install(this_interpreter())
    assert bare_profile.uninstall() == []
    assert bare_profile.module.read_text() == "Sub Mine"


def test_a_worker_that_has_died_is_started_again(tmp_path, monkeypatch):
    (tmp_path / "settings.json").write_text(json.dumps(asdict(this_interpreter())))
    worker = bridge.Worker(tmp_path / "settings.json")
    monkeypatch.setattr(bridge, "_workers", [worker])
    try:
        assert bridge.call("SOLUB_CO2_DENSITY", (320.0, 200.0)) == pytest.approx(DENSITY)
        first = worker.process
        first.kill()
        first.wait()
        assert bridge.call("SOLUB_CO2_DENSITY", (320.0, 200.0)) == pytest.approx(DENSITY)
        assert worker.process.pid != first.pid
    finally:
        worker.stop()


def test_a_worker_that_cannot_start_gives_an_error_and_why_says_so(tmp_path, monkeypatch):
    (tmp_path / "xlsolub.py").write_text("raise ImportError('numpy is gone')")
    (tmp_path / "settings.json").write_text(json.dumps(asdict(Interpreter(sys.executable, str(tmp_path)))))
    monkeypatch.setattr(bridge, "_workers", [bridge.Worker(tmp_path / "settings.json")])
    result = bridge.call("SOLUB_CO2_DENSITY", (320.0, 200.0))
    assert math.isnan(result)
    assert struct.pack("<d", result)[:2] == (519).to_bytes(2, "little")  # Calc's #VALUE!
    assert "numpy is gone" in bridge.call("SOLUB_WHY", ())


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        (lambda gap: 5.0 if gap is None else 1 / gap[0][0], "#VALUE!"),  # may be a real zero, out of range
        (lambda gap: gap[0][0] + 1, 1.0),  # an omission has no answer
        (lambda gap: 2.0, 2.0),
        (lambda gap: 5.0 if gap is None else 1.0, "#VALUE!"),
    ],
)
def test_a_zero_that_may_be_an_omission_is_never_guessed(monkeypatch, work, expected):
    arguments = (Argument("gap", "", optional=True), Argument("last", "", optional=True))
    function = replace(FUNCTIONS["SOLUB_FIT"], name="SOLUB_X", arguments=arguments, run=lambda gap, _: [[work(gap)]])
    monkeypatch.setitem(FUNCTIONS, "SOLUB_X", function)
    assert str(call_from_calc("SOLUB_X", [0.0, 1.0])[0][0]) == str(expected)


@pytest.mark.parametrize("blank", ["", [[""]], [[None]]])
def test_a_blank_range_of_one_cell_does_not_hide_an_ambiguous_zero(blank):
    """A property: `call` takes each blank as omitted, so each must meet the same refusal."""
    refusal = call_from_calc("SOLUB_CRYSTAL_YIELD", [LIQUID, 313.0, 293.0, 0.6, 0.0, blank, "", "basis=mole"])[0][0]
    assert "does not tell a zero from an empty argument" in refusal.reason
