"""The xlsolub command."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from xlsolub.commands import batch, fit, hosts, lookup, read, workbooks
from xlsolub.errors import InputError
from xlsolub.properties import co2
from xlsolub.version import __version__

BAD_INPUT, INTERRUPTED = 2, 130


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="xlsolub", description="Fit, rank and predict solubility.")
    parser.add_argument("--version", action="version", version=f"xlsolub {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (fit, read, batch, lookup, workbooks, hosts):
        module.add_commands(commands)
    return parser


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. One that returns nothing has succeeded; bad input gets one sentence and status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows console may lack Greek letters
            stream.reconfigure(errors="replace")
    co2.prefer_quick_start()
    arguments = make_parser().parse_args(argv)
    # Being terminated must clear away a half-written file, as Ctrl-C does.
    in_main_thread = threading.current_thread() is threading.main_thread()
    earlier = signal.signal(signal.SIGTERM, _interrupt) if in_main_thread else None
    try:
        status = int(arguments.run(arguments) or 0)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"xlsolub: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("xlsolub: Interrupted. No file was left half written.", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # with that, a reader such as `head` has had enough
            print(f"xlsolub: {error.filename or 'The output'}: {error.strerror or error}.", file=sys.stderr)
        with suppress(OSError):  # or Python would try to write the rest on its way out
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        if earlier is not None:
            signal.signal(signal.SIGTERM, earlier)
