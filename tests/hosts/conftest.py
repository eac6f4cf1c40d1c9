import ctypes
import datetime
import importlib
import sys
from types import SimpleNamespace
from unittest import mock

import pytest

from tests.hosts.vba import Excel
from xlsolub.hosts.calc.profile import Profile
from xlsolub.hosts.excel.addin import build_addin
from xlsolub.hosts.interpreter import Interpreter

_PYWIN32 = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"""
_OURS = ("xlsolub.hosts.excel.server", "xlsolub.hosts.excel.udfs")


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlsolub.xlam"
    build_addin(path, Interpreter(r"C:\Users\José O'Neil & Σ\xlsolub\env\Scripts\pythonw.exe"))
    return path


@pytest.fixture(scope="module")
def xlwings():
    """xlwings' real Windows code, from its COM server's CallUDF down, over a stub of pywin32."""
    xw = importlib.import_module("xlwings")
    stubs = {name: mock.MagicMock(name=name) for name in _PYWIN32.split()}
    for name, stub in stubs.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(stubs[parent], child, stub)
    dll = mock.MagicMock()
    stubs["pythoncom"].__file__ = "pythoncom"
    stubs["pywintypes"].TimeType = datetime.datetime
    stubs["pywintypes"].com_error = OSError
    stubs["win32com.server.util"].unwrap.side_effect = ValueError
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform != "win32":
            for name, stub in stubs.items():
                patch.setitem(sys.modules, name, stub)
            patch.setitem(sys.modules, "xlwings._win32patch", mock.MagicMock())
            with mock.patch.multiple(ctypes, oledll=dll, windll=dll, PyDLL=dll, create=True):
                windows = importlib.import_module("xlwings._xlwindows")
            patch.setattr(xw.engines, "active", xw.Engine(impl=windows.engine))
            patch.setitem(xw.engines.engines_by_name, "excel", xw.engines.active)
        udfs = importlib.import_module("xlwings.udfs")
        patch.setattr(xw, "func", udfs.xlfunc)
        patch.setattr(xw, "arg", udfs.xlarg)
        for name in _OURS:
            sys.modules.pop(name, None)
        udfs.udf_modules.clear()
        yield SimpleNamespace(udfs=udfs, server=importlib.import_module("xlwings.com_server").XLPython())


@pytest.fixture
def excel(addin, xlwings, monkeypatch):
    xlwings.udfs.get_udf_module(_OURS[0], None)._reasons.__init__()  # each Excel starts a Python of its own
    return Excel(addin, xlwings.server, monkeypatch)


@pytest.fixture
def bare_profile(tmp_path):
    """A LibreOffice profile whose Standard library is empty, made with no LibreOffice."""
    profile = Profile(tmp_path / "profile")
    profile.index.parent.mkdir(parents=True)
    profile.index.write_text('<library:library xmlns:library="http://openoffice.org/2000/library"/>')
    return profile
