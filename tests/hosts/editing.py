"""Editing a workbook in real LibreOffice Calc, as a user would. It is loaded once, and each case is undone.

    with running_calc() as calc:
        book = calc.open(path)
        with book.undoing():
            assert book.delete_rows("Data", 9)
            assert book.read("Answers", "A1:D20") == ...

Rows count from 1. An edit returns False if Calc refused it, as it does on a protected sheet.
"""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.cell_range import MultiCellRange

from tests.support import is_input
from xlsolub.hosts.calc.profile import Profile, find_soffice
from xlsolub.hosts.interpreter import this_interpreter

_CLIENT = Path(__file__).with_name("editing_client.py")


class OpenWorkbook:
    def __init__(self, client, path):
        self._client, self._url = client, Path(path).resolve().as_uri()
        self._call("open")

    def _call(self, *call):
        self._client.stdin.write(json.dumps([self._url, *call]) + "\n")
        self._client.stdin.flush()
        reply = json.loads(self._client.stdout.readline())
        assert "error" not in reply, (call, reply)
        return reply["value"]

    def _edit(self, *call):
        return self._call("edit", *call)

    @contextmanager
    def undoing(self):
        """Undo the block's edits when it ends. Calc remembers 100."""
        before = self._call("steps")
        try:
            yield self
        finally:
            self._call("undo_to", before)

    def read(self, sheet, address):
        """Rows of values. An empty cell is None, and an error is its text, such as '#REF!'."""
        return [[None if cell == "" else cell for cell in row] for row in self._call("read", sheet, address)]

    def value(self, sheet, address):
        return self.read(sheet, address)[0][0]

    def shown(self, sheet, address):
        """One cell's text, in its number format."""
        return self._call("shown", sheet, address)

    def formulas(self, sheet, address):
        return self._call("formulas", sheet, address)

    def unprotect(self, sheet):
        return self._edit("unprotect", sheet)

    def unmerge(self, sheet, address):
        """Calc shifts no cells through merged ones, where Excel offers to split them."""
        return self._edit("unmerge", sheet, address)

    def write(self, sheet, corner, rows):
        """Paste rows of values. None empties a cell."""
        left, top, _, _ = range_boundaries(corner)
        address = f"{corner}:{get_column_letter(left + len(rows[0]) - 1)}{top + len(rows) - 1}"
        return self._edit("write", sheet, address, [["" if cell is None else cell for cell in row] for row in rows])

    def type(self, sheet, address, text):
        """As at the keyboard, so that Calc may take the text for a number or a date."""
        return self._edit("type", sheet, address, text)

    def clear(self, sheet, address):
        return self._edit("clear", sheet, address)

    def delete_rows(self, sheet, row, count=1):
        return self._edit("delete_rows", sheet, row, count)

    def insert_rows(self, sheet, row, count=1):
        """Above that row."""
        return self._edit("insert_rows", sheet, row, count)

    def delete_cells(self, sheet, address, *, sideways=False):
        """The cells below move up, or those to the right move left."""
        return self._edit("delete_cells", sheet, address, sideways)

    def insert_cells(self, sheet, address, *, sideways=False):
        return self._edit("insert_cells", sheet, address, sideways)

    def sort(self, sheet, address, column=0, *, ascending=True):
        """By a column of the range, counted from 0."""
        return self._edit("sort", sheet, address, column, ascending)

    def cut(self, sheet, address, to):
        """Cut and paste with the corner at `to`. Dragging cells by their border does the same."""
        return self._edit("cut", sheet, address, to)

    def copy(self, sheet, address, to):
        return self._edit("copy", sheet, address, to)

    @contextmanager
    def duplicate(self, sheet):
        """A copy of a sheet, which is removed when the block ends."""
        with self.undoing():
            assert self._edit("duplicate", sheet, "Second case")
            yield "Second case"

    def fill_down(self, sheet, address):
        """Drag the first row's fill handle over the range."""
        return self._edit("fill_down", sheet, address)


class Calc:
    def __init__(self, client, folder):
        self._client, self._folder = client, folder

    def open(self, path):
        """Load a copy of a workbook, which keeps Calc's lock file away from it, and recalculate every formula."""
        return OpenWorkbook(self._client, shutil.copy(path, tempfile.mkdtemp(dir=self._folder)))


@contextmanager
def running_calc(*, addin=False):
    """A headless Calc with a profile of its own, which has our functions only with `addin`."""
    with tempfile.TemporaryDirectory(prefix="xlsolub-", ignore_cleanup_errors=True) as folder:
        soffice, pipe = find_soffice(), f"xlsolub{uuid.uuid4().hex}"
        if addin:
            Profile(Path(folder)).install(this_interpreter())
        own_python = Path(soffice).resolve().with_name("python")  # Debian's LibreOffice uses the system's
        python = own_python if own_python.exists() else "/usr/bin/python3"
        profile, quiet = f"-env:UserInstallation={Path(folder).as_uri()}", subprocess.DEVNULL
        command = [soffice, profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
        talking = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with (
            subprocess.Popen(command, stdout=quiet, stderr=quiet, start_new_session=True) as office,
            subprocess.Popen([python, "-I", _CLIENT, pipe], **talking) as client,
        ):
            try:
                yield Calc(client, folder)
            finally:
                client.kill()
                os.killpg(office.pid, signal.SIGKILL)


def input_rows(path, sheet):
    """{row: label} for each yellow cell in column B."""
    book = load_workbook(path, read_only=True, data_only=True)
    rows = enumerate(book[sheet].iter_rows(max_col=2), 1)
    found = {row: label.value for row, (label, cell) in rows if is_input(cell)}
    book.close()
    return found


_layout = cache(load_workbook)


def assert_results_hidden(path, sheet):
    """By the format that a copy's title switches on. Calc applies it only as it draws, so the file is read."""
    page = _layout(path)[sheet]
    hiding = [one for one in page.conditional_formatting if "LEFT($A$1,20)" in one.rules[0].formula[0]]
    cells = MultiCellRange(" ".join(str(one.sqref) for one in hiding if one.rules[0].dxf.numFmt))
    assert all(one.rules[0].dxf.numFmt.formatCode == ";;;" for one in hiding if one.rules[0].dxf.numFmt)
    for cell in (cell for row in page.iter_rows(min_row=2, min_col=2) for cell in row if cell.value is not None):
        if is_input(cell):
            assert cell.coordinate not in cells, "a copy may be kept for its inputs"
        elif cell.data_type == "f" and not (cell.font.color and str(cell.font.color.rgb).endswith("FFFFFF")):
            assert cell.coordinate in cells, cell.coordinate
