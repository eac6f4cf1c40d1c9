"""The VBA that is generated: a wrapper and help for each cell function, and the settings."""

import re

from xlsolub.functions import FUNCTIONS
from xlsolub.functions.everyday import category
from xlsolub.functions.table import CellFunction
from xlsolub.hosts.excel.launch import server_command
from xlsolub.hosts.excel.values import shortened
from xlsolub.hosts.interpreter import Interpreter
from xlsolub.hosts.names import argument_names
from xlsolub.hosts.obstacles import RECOGNISED

_LINE_LENGTH = 300  # VBA allows 1,023 characters a line, and 24 continuations
_UNEXPLAINED = (
    "xlsolub's Python did not answer. For the remedy, type xlsolub doctor in a Command Prompt, "
    "or double-click doctor.bat beside the installer."
)


def literal(text: str) -> str:
    """A VBA expression for `text`, in ASCII, so that no code page can change it."""
    lines = [""]
    for plain, other in re.findall(r"([ -~]{1,200})|(.)", text, re.DOTALL):
        units = other.encode("utf-16-be", "surrogatepass")
        pieces = [f"ChrW({int.from_bytes(units[at : at + 2])})" for at in range(0, len(units), 2)]
        for piece in pieces or ['"' + plain.replace('"', '""') + '"']:
            if len(lines[-1]) > _LINE_LENGTH:
                lines.append("")
            lines[-1] += f" & {piece}" if lines[-1] else piece
    return " _\n        & ".join(lines) or '""'


def functions_module() -> str:
    return "\n".join(
        ["' Generated from xlsolub's table of functions.\nOption Explicit\n", *map(_wrapper, FUNCTIONS.values())]
    )


def _wrapper(function: CellFunction) -> str:
    names = argument_names(function)
    declared, optional = [], False
    for name, argument in zip(names, function.arguments, strict=True):
        optional |= argument.optional  # in VBA, all that follow an optional argument are optional
        declared.append(f"{'Optional ' * optional}{name} As Variant")
    values = [f"{'XlsolubTable' if name == 'data' else 'XlsolubValue'}({name})" for name in names]
    answer = f"XlsolubCell(Array({', '.join([literal(function.name), *values])}))"
    if function.name == "SOLUB_WHY":
        answer = f"XlsolubWhy({names[0]})"
    return (
        f"Public Function {function.name}({', '.join(declared)}) As Variant\n"
        + ("    Application.Volatile\n" if function.volatile else "")
        + f"    {function.name} = {answer}\n"
        + "End Function\n"
    )


def help_module() -> str:
    # A procedure for each function, since one for all would pass VBA's limit on a procedure's size.
    calls = "".join(f"    Describe_{name}\n" for name in FUNCTIONS)
    head = "' Generated from xlsolub's table of functions.\nOption Explicit\nOption Private Module\n"
    return "\n".join(
        [head, f"Public Sub XlsolubDescribeFunctions()\n{calls}End Sub\n", *map(_help, FUNCTIONS.values())]
    )


def _help(function: CellFunction) -> str:
    lines = [f"Private Sub Describe_{function.name}()"]
    described = f"{literal(function.name)}, {literal(category(function))}, {literal(shortened(function.summary))}"
    if function.arguments:
        lines.append(f"    Dim hints(1 To {len(function.arguments)}) As String")
        for position, argument in enumerate(function.arguments, start=1):
            lines.append(f"    hints({position}) = {literal(shortened(argument.help))}")
        described += ", hints"
    return "\n".join([*lines, f"    XlsolubDescribe {described}", "End Sub\n"])


def _remedies(python: str) -> str:
    lines: list[str] = []
    for obstacle in RECOGNISED:
        seen = " Or ".join(f"InStr(1, said, {literal(sign)}, vbTextCompare) > 0" for sign in obstacle.signs)
        lines += [
            f"    {'ElseIf' if lines else 'If'} {seen} Then",
            f"        XlsolubCure = {literal(obstacle.told(python))}",
        ]
    return "\n".join([*lines, "    Else", f"        XlsolubCure = {literal(_UNEXPLAINED)}", "    End If"])


def settings_module(interpreter: Interpreter) -> str:
    """Our two procedures in place of xlwings' own, which take settings from the active workbook and its folder."""
    return f"""\
' Generated at installation. What is run is fixed here: no workbook, sheet or settings file has a say.
Option Explicit
Option Private Module

Public Function GetConfig(ByVal key As String, Optional ByVal fallback As String = "") As String
    GetConfig = fallback
    If key = "INTERPRETER_WIN" Then GetConfig = {literal(interpreter.python)}
End Function

Public Function XLPyCommand() As String
    XLPyCommand = {literal(server_command(interpreter))}
End Function

' The cause and the remedy, from what the DLL said when Python did not start.
Public Function XlsolubCure(ByVal said As String) As String
{_remedies(interpreter.python)}
End Function
"""
