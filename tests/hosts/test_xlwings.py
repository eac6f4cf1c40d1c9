"""The ordinary route: xlwings' own Import Functions, call_udf and converters, on our @xw.func module."""

import importlib
import re
from pathlib import Path
from unittest import mock

import pytest
from pyopenvba.interpreter._parse import parse_module

import xlsolub
from tests.hosts.samples import STEADY, comparable, sample
from tests.hosts.vba import COM_ERROR_BASE
from xlsolub.cells import ERROR_NUMBERS
from xlsolub.functions import FUNCTIONS
from xlsolub.functions.everyday import category
from xlsolub.hosts.excel.addin import read_modules
from xlsolub.hosts.excel.values import for_excel

MODULE = "xlsolub.hosts.excel.udfs"
OMITTED = -2147352572  # DISP_E_PARAMNOTFOUND


def call_udf(xlwings, name, *arguments):
    return xlwings.udfs.call_udf(MODULE, name, [OMITTED if value is None else value for value in arguments])


def test_call_udf_carries_every_function(xlwings):
    for name in STEADY:
        arguments, expected = sample(name)
        assert comparable(call_udf(xlwings, name, *arguments)) == comparable(expected), name


def test_shapes_and_errors_survive_the_converters(xlwings):
    row, column = ((310.0, 320.0),), ((150.0,), (200.0,), (250.0,))
    assert call_udf(xlwings, "SOLUB_CO2_DENSITY", row, column) == xlsolub.call("SOLUB_CO2_DENSITY", row, column)
    for code, number in ERROR_NUMBERS.items():
        # In an optional argument, where a blank would pass for an omission.
        assert call_udf(xlwings, "SOLUB_CONVERT", 0.1, "y", "y", COM_ERROR_BASE + number)[0][0] in ("#N/A", "#VALUE!")
        assert f"holds the error {code}" in call_udf(xlwings, "SOLUB_WHY")[1][2]


def test_import_functions_accepts_the_module(xlwings, monkeypatch):
    monkeypatch.setattr(xlwings.udfs, "__pro__", False)
    xlwings.udfs.get_udf_module(MODULE, None)
    book, imported = mock.MagicMock(Name="Book1.xlsm"), []
    book.Application.Version = "16.0"
    book.VBProject.VBComponents.Import = lambda path: imported.append(Path(path).read_text())
    xlwings.udfs.import_udfs(MODULE, book)
    source = re.sub(r"(#Const App = \".*?\") '.*", r"\1", imported[0])  # the parser takes no comment there
    assert {procedure.name for procedure in parse_module(source, name="udfs").procedures} == set(FUNCTIONS)
    assert source.count("Application.Volatile") == len(FUNCTIONS) - len(STEADY)
    described = {call.args[0].split("!")[1]: call.kwargs for call in book.Application.MacroOptions.call_args_list}
    for name, function in FUNCTIONS.items():
        assert described[name]["Category"] == category(function)
        assert described[name]["Description"][:250] == function.summary[:250]
        assert len(described[name]["ArgumentDescriptions"] or ()) == len(function.arguments)


@pytest.mark.usefixtures("xlwings")
def test_the_server_offers_what_the_vba_asks_for(addin):
    asked = set(re.findall(r'XlsolubAsk[ (]"(\w+)"', "".join(read_modules(addin).values())))
    server = importlib.import_module("xlsolub.hosts.excel.server")
    asked.add("cell")  # doctor asks for it, and so do add-ins that an earlier version built
    assert asked == {name for name, value in vars(server).items() if hasattr(value, "__xlfunc__")}


def test_long_text_is_cut_only_in_an_array():
    assert for_excel([["x" * 300]]) == [["x" * 300]]
    assert for_excel([["x" * 300, 1.0]]) == [["x" * 252 + "...", 1.0]]
