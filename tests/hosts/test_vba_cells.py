"""The generated wrappers, run against the real Python side. Expected values are `xlsolub.call`'s."""

from datetime import datetime, timedelta

import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue

import xlsolub
from tests.hosts.samples import CO2, STEADY, comparable, sample
from tests.hosts.vba import over_com, to_vba
from tests.support import flat
from xlsolub.cells import ERROR_NUMBERS
from xlsolub.functions import FUNCTIONS
from xlsolub.functions.everyday import category

DENSITY = xlsolub.call("SOLUB_CO2_DENSITY", 320, 200)[0][0]


def test_a_scalar(excel):
    assert excel.formula("A1", "=SOLUB_CO2_DENSITY(320,200)") == DENSITY


def test_a_spill_feeds_another_function(excel):
    excel.paste("A1", CO2)
    excel.formula("E1", '=SOLUB_FIT(A1:C21,"chrastil")')
    constants = xlsolub.call("SOLUB_FIT", CO2, "chrastil")
    assert excel.sheet.value("E1:E3") == constants
    assert (
        excel.formula("F1", "=SOLUB_CHRASTIL(800,320,E1#)") == xlsolub.call("SOLUB_CHRASTIL", 800, 320, constants)[0][0]
    )


def test_an_omitted_argument(excel):
    excel.paste("A1", CO2)
    expected = xlsolub.call("SOLUB_PREDICT", CO2, 320, 200, None, 473.62)[0][0]
    assert excel.formula("E1", "=SOLUB_PREDICT(A1:C21,320,200,,473.62)") == expected


def test_iferror_catches_an_error_and_why_explains_it(excel):
    assert excel.formula("A1", '=IFERROR(SOLUB_CO2_DENSITY(-7,200),"caught")') == "caught"
    function, result, reason, _ = excel.call("SOLUB_WHY", error_as=repr)[1]
    assert (function, result) == ("SOLUB_CO2_DENSITY", "#NUM!")  # as text, and not made into an error
    assert "-7" in reason


def test_a_bad_cell_spoils_only_its_own_result(excel):
    excel.paste("A1", [[320.0, -1.0, None], [320.0, 320.0, "warm"]])
    marked = "error {}".format
    first_row = [DENSITY, "error #NUM!", "error #N/A"]
    assert excel.call("SOLUB_CO2_DENSITY", excel.range("A1:C1"), 200.0, error_as=marked) == [first_row]
    both = excel.call("SOLUB_CO2_DENSITY", excel.range("A1:C2"), 200.0, error_as=marked)
    assert both == [first_row, [DENSITY, DENSITY, "error #VALUE!"]]


def test_every_excel_error_arrives_as_an_error(excel):
    for code, number in ERROR_NUMBERS.items():
        assert excel.call("SOLUB_CO2_DENSITY", VBAErrorValue(number), 200.0)[0][0] in ("#N/A", "#VALUE!")
        assert f"holds the error {code}" in excel.call("SOLUB_WHY")[1][2]


def test_whole_columns_are_cut_to_the_used_rows_and_several_areas_are_refused(excel):
    excel.paste("A3", CO2)
    assert len(over_com(excel.app.interpreter.run("XlsolubValue", [excel.range("A:C")]))) == len(CO2) + 2
    assert excel.call("SOLUB_FIT", excel.range("A:C"), "mst") == xlsolub.call("SOLUB_FIT", CO2, "mst")
    assert excel.call("SOLUB_CO2_DENSITY", excel.range("A4:A5,A9:A10"), 200.0) == [["#VALUE!"]]


def test_every_function_gives_pythons_result_in_one_call_to_one_server(excel):
    for name in STEADY:
        arguments, expected = sample(name)
        got = excel.call(name, *(MISSING if value is None else to_vba(value) for value in arguments))
        assert comparable(got) == comparable(expected), name
    assert len(excel.server.calls) == len(STEADY)
    assert excel.app.evaluate("started") == 1


def test_every_sample_gives_a_real_answer():
    """Agreeing on a refusal would prove little. A new function that fails here needs an entry in samples._OWN."""
    results = {name: flat(sample(name)[1]) for name in STEADY}
    refused = {name: c.reason for name, cells in results.items() for c in cells if isinstance(c, xlsolub.CellError)}
    assert not refused
    assert [name for name, cells in results.items() if not any(cells)] == []
    assert results["SOLUB_TABLE"][0] > 0  # it refuses in words, after a count of 0


def test_a_dead_server_is_started_again(excel):
    excel.call("SOLUB_CO2_DENSITY", 320.0, 200.0)
    excel.server.failures_to_come = 1
    assert excel.call("SOLUB_CO2_DENSITY", 320.0, 200.0) == [[DENSITY]]
    assert excel.app.evaluate("started") == 2


def test_a_python_that_cannot_start_is_tried_once_and_why_says_so(excel):
    excel.server.failures_to_come = 1
    for _ in range(5):
        assert excel.call("SOLUB_CO2_DENSITY", 320.0, 200.0, error_as=list) == [[list("#VALUE!")]]
    assert len(excel.server.calls) == 1
    assert "xlsolub doctor" in excel.call("SOLUB_WHY")[0][0]
    excel.app.freeze_clock(datetime.now() + timedelta(minutes=1))
    assert excel.call("SOLUB_CO2_DENSITY", 320.0, 200.0) == [[DENSITY]]


NO_PROCESS = "Could not create Python process.\nError message: "
NO_DLL = "Could not load xlwings64-0.37.8.dll from either of the following folders: "


@pytest.mark.parametrize(
    ("said", "dll_error", "words"),
    [
        (NO_PROCESS + "Access is denied.", 0, ("D4F940AB", "child processes", r"Σ\xlsolub\env\Scripts")),
        (NO_PROCESS + "Zugriff verweigert", 0, ("D4F940AB", "Zugriff verweigert")),
        (NO_PROCESS + "An Application Control policy has blocked this file.", 0, ("Smart App", "again cannot help")),
        (NO_PROCESS + "The system cannot find the file specified.", 0, ("no longer where", "installer again")),
        (NO_DLL, 4551, ("Smart App Control",)),
        (NO_DLL, 225, ("antivirus program blocks",)),
        (NO_DLL, 193, ("ARM64", "Windows installer (64-bit)")),
        (NO_DLL, 126, ("DLL is missing",)),
        ("ImportError: numpy is gone\n" + "  File ...\n" * 200, 0, ("xlsolub doctor", "numpy is gone")),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else None,
)  # fmt: skip
def test_each_failure_to_start_has_its_own_remedy(excel, said, dll_error, words):
    """The texts are those in xlwings' DLL and VBA, and the numbers those of winerror.h."""
    excel.server.failures_to_come, excel.server.failure, excel.dll_error = 1, said, dll_error
    assert excel.call("SOLUB_CO2_DENSITY", 320.0, 200.0) == [["#VALUE!"]]
    [[told]] = excel.call("SOLUB_WHY")
    assert all(word in told for word in words), told
    assert len(told) < 1000  # a button shows it in a MsgBox


def test_a_table_is_sent_without_its_blank_tail(excel):
    excel.paste("A1", CO2)
    excel.formula("D40", '=""')
    excel.paste("F200", [["a note"]])
    assert excel.call("SOLUB_FIT", excel.range("A1:D301"), "mst") == xlsolub.call("SOLUB_FIT", CO2, "mst")
    assert len(excel.server.sent[1][1]) == len(CO2)
    assert excel.call("SOLUB_FIT", excel.range("1:301"), "mst") and len(excel.server.sent[1][1][0]) == 6
    assert excel.call("SOLUB_FIT", excel.range("H300:J400"), "mst") == [["#VALUE!"]]
    assert "range is empty" in excel.call("SOLUB_WHY")[1][2]


def test_other_ranges_keep_their_blank_rows_which_shape_the_result(excel):
    excel.paste("A1", [[320.0]])
    assert excel.call("SOLUB_CO2_DENSITY", excel.range("A1:A3"), 200.0) == [[DENSITY], ["#N/A"], ["#N/A"]]


@pytest.mark.parametrize("address", ["A2", "A1:A2"])
def test_a_precedent_that_is_not_yet_calculated_makes_no_call(excel, monkeypatch, address):
    """Excel shows a function such a cell as Empty."""
    excel.paste("A1", [[320.0]])
    excel.formula("A2", "=A1+1")
    uncalculated = VBAArray([(1, 2), (1, 1)], items=[320.0, EMPTY]) if ":" in address else EMPTY
    with monkeypatch.context() as patch:
        patch.setattr(_model.Range._vba_members["value2"], "getter", lambda _: uncalculated)
        assert excel.call("SOLUB_CO2_DENSITY", excel.range(address), 200.0) == [["#N/A"]]
    assert excel.server.calls == []
    excel.formula("A2", '=""')
    excel.call("SOLUB_CO2_DENSITY", excel.range(address), 200.0)
    assert len(excel.server.calls) == 1


def test_help_is_registered_once_a_workbook_is_showing(excel):
    excel.app.add_module(excel.modules["ThisWorkbook"], name="Events")
    excel.app.application._this_workbook, excel.app.application.active_book = excel.book, None
    excel.app.run("Events.Workbook_Open")
    assert (excel.described, excel.timers) == ([], [f"'{excel.book.name}'!XlsolubOfferHelp"])
    excel.app.activate_workbook(excel.book)
    excel.app.run("XlsolubOfferHelp")
    assert len(excel.timers) == 1
    for function, (macro, listed_in, summary, hints) in zip(FUNCTIONS.values(), excel.described, strict=True):
        assert (macro.split("!")[1], listed_in) == (function.name, category(function))
        assert summary[:250] == function.summary[:250]
        hints = [] if hints is MISSING else over_com(hints)
        assert [hint[:250] for hint in hints] == [argument.help[:250] for argument in function.arguments]
        assert max(map(len, [summary, *hints])) <= 255


def test_help_that_is_refused_is_tried_again_and_one_refusal_spares_the_rest(excel):
    excel.app.application._this_workbook = excel.book
    excel.refuses_help = lambda _: excel.is_addin
    assert excel.app.run("XlsolubGiveHelp") == ""
    assert (len(excel.described), excel.is_addin) == (len(FUNCTIONS), True)
    excel.described.clear()
    excel.refuses_help = lambda macro: macro.endswith("!SOLUB_FIT")
    assert "help of 1 of the functions. SOLUB_FIT: Cannot edit" in excel.app.run("XlsolubGiveHelp")
    assert len({macro for macro, *_ in excel.described}) == len(FUNCTIONS) - 1
