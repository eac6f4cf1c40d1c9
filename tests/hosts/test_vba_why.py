"""SOLUB_WHY in Excel tells of what cells show now. Expected reasons are those of `xlsolub.call`'s errors."""

import time

import xlsolub
from tests.hosts.samples import CO2
from xlsolub.hosts.excel import reasons


def reason(T):
    return xlsolub.call("SOLUB_CO2_DENSITY", T, 200)[0][0].reason


def listed(excel):
    return [(row[2], row[3].replace("[Book1]Sheet1!", "")) for row in excel.call("SOLUB_WHY")[1:] if row[0]]


def why(excel, address):
    return excel.call("SOLUB_WHY", excel.range(address))[0][0]


def test_a_reason_goes_when_its_cell_succeeds_is_cleared_or_is_retyped(excel):
    excel.paste("A1", [[-1.0], [-2.0], [-3.0], [-4.0]])
    for row in range(1, 5):
        excel.formula(f"B{row}", f"=SOLUB_CO2_DENSITY(A{row},200)")
    assert listed(excel) == [(reason(-row), f"B{row}") for row in (4, 3, 2, 1)]
    excel.paste("A1", [[320.0]])
    assert excel.sheet.value("B1") > 0
    excel.range("B2").vba_get("ClearContents")
    excel.formula("B3", "=1+1")
    assert listed(excel) == [(reason(-4), "B4")]
    assert excel.formula("D1", "=INDEX(SOLUB_WHY(),2,4)") == "Sheet1!B4"
    assert excel.formula("D2", "=SOLUB_WHY(B4)") == reason(-4)
    assert why(excel, "B1") == "B1 has no error or warning from xlsolub."


def test_cells_with_one_reason_share_a_row(excel):
    for row in range(1, 7):
        excel.formula(f"B{row}", "=SOLUB_CO2_DENSITY(-1,200)")
    assert listed(excel) == [(reason(-1), "B6, B5, B4 and 3 more")]


def test_a_success_does_not_hide_a_failure_in_the_same_formula(excel):
    excel.paste("A1", [[-1.0]])
    assert excel.formula("B1", "=IFERROR(SOLUB_CO2_DENSITY(A1,200),0)+SOLUB_CO2_DENSITY(320,200)") > 0
    assert listed(excel) == [(reason(-1), "B1")]
    excel.paste("A1", [[320.0]])
    excel.sheet.value("B1")
    assert listed(excel) == []


def test_a_branch_that_is_no_longer_taken_leaves_no_reason(excel, monkeypatch):
    excel.paste("A1", [[1.0]])
    excel.formula("B1", "=IF(A1>0,SOLUB_CO2_DENSITY(-1,200),SOLUB_CO2_DENSITY(320,200))")
    later = time.monotonic() + 2
    monkeypatch.setattr(reasons.time, "monotonic", lambda: later)
    excel.paste("A1", [[0.0]])
    excel.sheet.value("B1")
    assert listed(excel) == []


def test_each_cell_of_a_spill_or_an_array_has_its_own_reason(excel):
    column = [[320.0], *([-float(T)] for T in range(1, 9))]
    excel.paste("A1", column)
    excel.formula("B1", "=SOLUB_CO2_DENSITY(A1:A9,200)")
    excel.range("C1:C9").vba_set("FormulaArray", "=SOLUB_CO2_DENSITY(A1:A9,200)")
    excel.sheet.value("C1")
    last = xlsolub.call("SOLUB_CO2_DENSITY", column, 200)[8][0].reason
    for letter in "BC":
        assert why(excel, f"{letter}9") == last
        assert "no error" in why(excel, f"{letter}1")
        assert "no error" in why(excel, f"{letter}10")


def test_a_warning_is_told_for_a_cell_that_shows_a_number(excel):
    excel.paste("A1", CO2)
    for address in ("E1", "E2"):  # the second is a remembered answer
        assert excel.formula(address, '=SOLUB_PREDICT(A1:C21,320,400,"mst",,"extrapolate=yes")') > 0
        assert "Extrapolated" in why(excel, address)


def test_a_formula_can_ask_straight_after_its_own_failed_call_as_stored_templates_do(excel):
    formula = '=IF(ISERROR(SOLUB_CO2_DENSITY(-9,200)),VLOOKUP("SOLUB_CO2_DENSITY",SOLUB_WHY(),3,FALSE),"")'
    excel.formula("A1", "=SOLUB_CO2_DENSITY(-1,200)")
    assert excel.formula("B1", formula) == reason(-9)


def test_other_errors_and_other_arguments_are_explained(excel):
    excel.formula("A1", "=1/0")
    assert why(excel, "A1").startswith("A1 shows #DIV/0! and calls no SOLUB_ function")
    assert "takes a reference" in excel.call("SOLUB_WHY", 5.0)[0][0]
    assert xlsolub.call("SOLUB_WHY", xlsolub.call("SOLUB_CO2_DENSITY", -1, 200)) == [[reason(-1)]]
