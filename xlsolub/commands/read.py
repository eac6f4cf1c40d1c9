"""xlsolub read."""

import argparse
import textwrap
from pathlib import Path

from xlsolub.commands import Commands
from xlsolub.commands.flags import add_further_options, given_options
from xlsolub.errors import InputError, counted
from xlsolub.given import equation_in_source, holds_equation
from xlsolub.reading.curve import find_curve, holds_curve
from xlsolub.reading.showing import HEADINGS, OPTIONS, show_reading

_WIDTH, _WIDEST_CELL = 110, 40


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("read", help="show how a table is read: each column's role, unit and first value")
    parser.add_argument("file", type=Path, help="a CSV, text or spreadsheet file")
    parser.add_argument("--sheet", help="the sheet to read")
    parser.add_argument("--name", help="the set to take, where the file holds several")
    add_further_options(parser)
    parser.set_defaults(run=run_read)


def _shown(cell: object) -> str:
    text = f"{cell:.10g}" if isinstance(cell, float) else " ".join(str("" if cell is None else cell).split())
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _show_other(file: Path, sheet: str | None) -> bool:
    """Print how a curve or a block of constants is read, if the file holds one."""
    if holds_equation(file, sheet):
        constants = equation_in_source(file, sheet)
        lines = [f"Read: the constants of {constants.declaration.name}.", *constants.warnings]
        lines[1:1] = [f"  {name} = {value:.10g}" for name, value in constants.params.items()]
    elif holds_curve(file, sheet):
        curve = find_curve(file, sheet)
        lines = [f"Read: an extraction curve of {counted(len(curve.t), 'point')}."]
        for name, values, unit in (("Time", curve.t, curve.time_unit), ("Extract", curve.extract, curve.extract_unit)):
            lines.append(f"  {name}: {values.min():.6g} to {values.max():.6g} {unit or '(no unit)'}")
        lines += [f"  {name.title()}: {x:.6g} {'kg' if name == 'feed' else 'kg/h'}" for name, x in curve.stated.items()]
        lines += [message.render() for message in curve.messages]
    else:
        return False
    print("\n".join(lines))
    return True


def run_read(arguments: argparse.Namespace) -> None:
    options = given_options(arguments) | ({"name": arguments.name} if arguments.name else {})
    try:
        shown = show_reading(arguments.file, options, arguments.sheet)
    except InputError:
        if not _show_other(arguments.file, arguments.sheet):
            raise
        return
    if shown.is_refused and _show_other(arguments.file, arguments.sheet):
        return
    rows = [[*map(_shown, row[:-1]), str(row[-1])] for row in (HEADINGS, *shown.columns)] if shown.columns else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    if rows:
        print()
    for label, text in shown.lines:
        if label == "Refused":
            raise InputError(text)
        line = f"{label}: {text}"
        # The options stay on one line, to be copied.
        print(line if label == OPTIONS else textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False))
