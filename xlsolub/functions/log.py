"""Why recent cells gave errors, and the warnings that a cell's number cannot carry."""

from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from xlsolub.cells import Cell, Grid
from xlsolub.errors import CellError, InputError
from xlsolub.functions.table import cell_function
from xlsolub.messages import Message, as_message
from xlsolub.units import STANDARD, Units

HEADER = ("Function", "Result", "Reason")
NOTHING = "No errors or warnings so far."
WARNING = "warning"
MOST_ENTRIES = 50


@dataclass(frozen=True)
class LogEntry:
    function: str
    result: str  # an error's code, or WARNING
    reason: str
    message: Message | None = field(default=None, compare=False)  # of a warning: what `reason` renders

    @property
    def row(self) -> list[Cell]:
        return [self.function, self.result, self.reason]


_entries: OrderedDict[LogEntry, None] = OrderedDict()
running: ContextVar[str] = ContextVar("running", default="")
_collectors: ContextVar[tuple[list[LogEntry], ...]] = ContextVar("collectors", default=())


@contextmanager
def collecting() -> Iterator[list[LogEntry]]:
    """Also gathers what is recorded meanwhile, oldest first: for a cached result, or for the calling cell."""
    entries: list[LogEntry] = []
    token = _collectors.set((*_collectors.get(), entries))
    try:
        yield entries
    finally:
        _collectors.reset(token)


def record(result: str, reason: str, message: Message | None = None) -> None:
    """Remember what the running function gave ('#NUM!' or WARNING) and why."""
    entry = LogEntry(running.get(), result, reason, message)
    for entries in _collectors.get():
        entries.append(entry)
    _entries[entry] = None
    _entries.move_to_end(entry)
    if len(_entries) > MOST_ENTRIES:
        _entries.popitem(last=False)


def warn(*messages: Message | str | None, units: Units = STANDARD) -> None:
    """Log warnings in the units of the question. Empty ones are skipped."""
    for message in filter(None, reversed(messages)):
        record(WARNING, units.render(message), as_message(message))


def without_reason(address: str, error: str | None, formula: str) -> str:
    """What to say of a cell for which no SOLUB_ function gave a reason."""
    if error is None:
        return f"{address} has no error or warning from xlsolub."
    if "SOLUB_" not in formula.upper():
        return f"{address} shows {error} and calls no SOLUB_ function. Ask about the cells that it uses."
    if error == "#NAME?":
        return f"{address} has a name that is not known. Check its spelling; in Excel, click Repair links."
    if error == "#SPILL!":
        return f"The result of {address} needs the cells beside and below it. Clear them."
    return f"No reason is known for the {error} in {address}. Ask about the cells that it uses, or enter it again."


@cell_function("Help", cell="One cell to explain. If omitted, all are listed.")
def why(cell: Grid | None = None) -> Grid:
    """Why SOLUB_ cells give errors, and their warnings, newest first; or, as one text, why one cell does."""
    if cell is None:
        rows: Grid = [entry.row for entry in reversed(_entries)]
        return [list(HEADER), *(rows or [["", "", NOTHING]])]
    # A spreadsheet's host answers for a reference itself. In Python, an error value carries its reason.
    if isinstance(cell[0][0], CellError):
        return [[cell[0][0].reason]]
    raise InputError("SOLUB_WHY takes a reference to a cell, such as B5, or no argument.")


FUNCTIONS = (replace(why, volatile=True),)
