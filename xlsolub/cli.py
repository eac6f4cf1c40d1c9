"""The xlsolub command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from xlsolub.commands import batch, fit, hosts, lookup, workbooks
from xlsolub.errors import InputError
from xlsolub.properties import co2
from xlsolub.version import __version__

BAD_INPUT = 2


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="xlsolub", description="Fit, rank and predict solubility.")
    parser.add_argument("--version", action="version", version=f"xlsolub {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (fit, batch, lookup, workbooks, hosts):
        module.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. One that returns nothing has succeeded; bad input gets one sentence and status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows console may lack Greek letters
            stream.reconfigure(errors="replace")
    co2.prefer_quick_start()
    arguments = make_parser().parse_args(argv)
    try:
        status = int(arguments.run(arguments) or 0)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"xlsolub: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
