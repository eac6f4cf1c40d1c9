"""Building xlsolub.xlam from our VBA, the table of functions and the installed xlwings."""

import importlib.util
import io
import re
import zipfile
from collections.abc import Callable
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

from xlsolub.errors import InputError
from xlsolub.files import replacing
from xlsolub.hosts.excel.compound import all_black
from xlsolub.hosts.interpreter import Interpreter

FILE_NAME = "xlsolub.xlam"
# All that we keep of xlwings' VBA, besides its licence and declarations. A formula in any workbook can call an
# add-in's public functions, so those that run a command, such as RunPython, must not be there.
_KEPT_PROCEDURES = ("XLPyLoadDLL", "XLPy", "ParentFolder")
_WRITTEN_MODULES = (
    "XlsolubCalls", "XlsolubValues", "XlsolubStart", "XlsolubRibbon", "XlsolubAreas", "XlsolubBooks", "XlsolubCheck",
)  # fmt: skip
_PROJECT_PART = "xl/vbaProject.bin"
_PROCEDURE = re.compile(r"^(?:Public |Private )?(Function|Sub) (\w+)\(.*?^End \1\n", re.MULTILINE | re.DOTALL)
_REINSTALL = "Run the installer again, which installs a version that does."


def _source(*name: str) -> str:
    return files(__package__).joinpath("/".join(name)).read_text("utf-8")


def our_modules(interpreter: Interpreter) -> dict[str, str]:
    """The source of each of our VBA modules, by name."""
    from xlsolub.hosts.excel import wrappers  # it loads every cell function, which few commands need

    return {
        "ThisWorkbook": _source("vba", "ThisWorkbook.cls"),
        **{name: _source("vba", f"{name}.bas") for name in _WRITTEN_MODULES},
        "XlsolubFunctions": wrappers.functions_module(),
        "XlsolubHelp": wrappers.help_module(),
        "XlsolubSettings": wrappers.settings_module(interpreter),
    }


def ribbon() -> str:
    from xlsolub.reports.templates import TEMPLATES

    buttons = (
        # The ribbon takes a lone & in a label for a keyboard shortcut.
        f'<button id="xlsolubTemplate{number}" tag="{escape(template)}" '
        f'label="{escape(title.replace("&", "&&"))}" onAction="XlsolubNewFromTemplate"/>'
        for number, (template, title) in enumerate(TEMPLATES.items())
    )
    return _source("ribbon.xml").replace("{templates}", "\n".join(buttons))


def _opened(path: Path) -> Any:
    return importlib.import_module("pyopenvba").ExcelFile(path)


def build_addin(path: Path, interpreter: Interpreter) -> None:
    modules = our_modules(interpreter)
    with replacing(path) as scratch:
        _copy(_xlwings_template(), scratch, _edited)
        with _opened(scratch) as addin:
            project = addin.vba_project()
            needed = _needed_of_xlwings(_body(addin.get_module("xlwings")))
            # With a header of our own, as the template's ends in a bare LF.
            addin.set_module("xlwings", _crlf(f'Attribute VB_Name = "xlwings"\n{needed}'))
            addin.set_module("ThisWorkbook", _crlf(modules.pop("ThisWorkbook")))
            for name in ("RibbonMyAddin", "Dictionary"):
                project.delete_module(name)
            for name, source in modules.items():
                project.add_module(name, _crlf(source))
            addin.save()
        _copy(scratch, scratch, lambda part, content: all_black(content) if part == _PROJECT_PART else content)


def _copy(source: Path, target: Path, edit: Callable[[str, bytes], bytes]) -> None:
    with zipfile.ZipFile(io.BytesIO(source.read_bytes())) as original, zipfile.ZipFile(target, "w") as package:
        for part in original.infolist():
            package.writestr(part, edit(part.filename, original.read(part)))


def read_modules(path: Path) -> dict[str, str]:
    """The source of each module in a built add-in, in the form that `our_modules` gives."""
    try:
        with _opened(path) as addin:
            return {name: _body(addin.get_module(name)) for name in addin.module_names()}
    except Exception as error:  # damage shows as many kinds of error
        raise InputError(f"{path} cannot be read as an add-in ({error}).") from error


def _xlwings_template() -> Path:
    spec = importlib.util.find_spec("xlwings")  # found and not imported, which takes seconds
    template = Path(spec.origin).with_name("quickstart_addin_ribbon.xlam") if spec and spec.origin else None
    if template is None or not template.is_file():
        raise InputError(f"xlwings is missing, or does not hold its add-in template. {_REINSTALL}")
    return template


def _edited(part: str, content: bytes) -> bytes:
    if part == "customUI/customUI.xml":
        return ribbon().encode()
    if part == _PROJECT_PART:
        # The template's list of modules ends in a blank line, which would stand between them and ours.
        storage = importlib.import_module("pyopenvba.cfb").CFB.from_bytes(content)
        storage.write_stream("PROJECT", storage.get_stream("PROJECT").rstrip() + b"\r\n")
        return bytes(storage.to_bytes())
    if part == "_rels/.rels":
        # The template lists its ribbon as one of the later schema, and ours is written in that of 2006.
        return content.replace(b"/2007/relationships/ui/extensibility", b"/2006/relationships/ui/extensibility")
    if part == "docProps/core.xml":
        content = re.sub(rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1xlsolub", content)
        return content.replace(b"<dc:title />", b"<dc:title>xlsolub</dc:title>")
    return content


def _needed_of_xlwings(source: str) -> str:
    procedures = {match[2]: match for match in _PROCEDURE.finditer(source)}
    if not procedures.keys() >= set(_KEPT_PROCEDURES):
        raise InputError(f"This version of xlwings does not have the VBA that xlsolub needs. {_REINSTALL}")
    declarations = source[: min(match.start() for match in procedures.values())]
    declarations = re.sub(r"^#Const App.*\n", "", declarations, flags=re.MULTILINE)  # none of the three uses it
    declarations = re.sub(r"^( *)Declare ", r"\1Private Declare ", declarations, flags=re.MULTILINE)
    return "\n".join(["Option Private Module", declarations, *(procedures[name][0] for name in _KEPT_PROCEDURES)])


def _body(source: str) -> str:
    return re.sub(r"\A(Attribute .*\n)*", "", source.replace("\r\n", "\n"))


def _crlf(source: str) -> str:
    return source.replace("\n", "\r\n")
