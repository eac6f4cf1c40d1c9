"""How xlwings' DLL starts our Python, and a call made that way with no Excel."""

import ctypes
import importlib
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TypeGuard

from xlsolub.errors import InputError
from xlsolub.hosts.interpreter import Interpreter, this_interpreter

SERVER_MODULE = "xlsolub.hosts.excel.server"


def excel_interpreter() -> Interpreter:
    """This Python, in the form that opens no console, under a name that the DLL can use."""
    interpreter = this_interpreter()
    python = Path(interpreter.python)
    if (windowless := python.with_name("pythonw.exe")).is_file():
        python = windowless
    return Interpreter(_in_system_code_page(str(python)), interpreter.import_folder)


def _in_system_code_page(path: str) -> str:
    # The DLL takes its command in the system's code page, where a user's name may not fit. A short name does.
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(1024)
        ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
        for name in (path, short.value):
            if name and name.encode("mbcs", "replace").decode("mbcs") == name:
                return name
        raise InputError(
            f"xlwings cannot start Python from {path}, as the path has letters outside this Windows' language. "
            "Install in a plainer folder: install.bat --home C:\\Users\\Public\\xlsolub"
        )
    return path


def server_command(interpreter: Interpreter) -> str:
    """The DLL's command line. No shell reads it, and -E and -P keep a workbook's folder off the import path."""
    if '"' in interpreter.python or "$(" in interpreter.python:
        raise InputError(f'xlwings cannot start Python from {interpreter.python}: the path holds " or $(.')
    code = "import xlwings; xlwings.serve('$(CLSID)')"
    if interpreter.import_folder:
        folder = re.sub(r"[^A-Za-z0-9 :/._-]", _escaped, interpreter.import_folder)
        code = f"import sys; sys.path.insert(0, '{folder}'); {code}"
    return f'"{interpreter.python}" -E -P -c "{code}"'


def _escaped(match: re.Match[str]) -> str:
    point = ord(match[0])
    return f"\\x{point:02x}" if point < 0x100 else f"\\U{point:08x}"


def _is_mixed(item: object) -> TypeGuard[list[object]]:
    """Whether a list holds both arrays and single values, and so is no table."""
    return isinstance(item, list) and len({isinstance(part, list) for part in item}) > 1


class _Variant(ctypes.Structure):
    _fields_ = (("type", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("spare", ctypes.c_void_p))


class Connection:
    """Stands where Excel would: loads the DLL, has it start the server, and calls that over COM. Windows only."""

    def __init__(self, dll: Path, command: str) -> None:
        self._com = importlib.import_module("pythoncom")
        self._activate = getattr(ctypes, "WinDLL")(str(dll)).XLPyDLLActivateAuto  # noqa: B009
        self._command = command.encode("mbcs")
        result = _Variant()
        if self._activate(ctypes.byref(result), self._command, 1):
            raise OSError(ctypes.wstring_at(result.pointer))
        self._server = self._com.ObjectFromAddress(result.pointer, self._com.IID_IDispatch)

    def ask(self, procedure: str, *arguments: object, module: str = SERVER_MODULE) -> object:
        method = self._server.GetIDsOfNames("CallUDF")
        return self._server.Invoke(
            method, 0, self._com.DISPATCH_METHOD, True, module, procedure, self._array(arguments)
        )

    def _array(self, items: Sequence[object]) -> object:
        """As VBA's Array(). Typed, or pywin32 would merge items that are arrays into one array of more dimensions."""
        packed = importlib.import_module("win32com.client").VARIANT
        nested = (self._array(item) if _is_mixed(item) else item for item in items)
        each = [packed(self._com.VT_VARIANT, item) for item in nested]
        return packed(self._com.VT_ARRAY | self._com.VT_VARIANT, each)

    def close(self) -> None:
        del self._server
        self._activate(ctypes.byref(_Variant()), self._command, -1)
