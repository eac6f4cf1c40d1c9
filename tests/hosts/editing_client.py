"""Runs in the Python that has LibreOffice's `uno`. Each line of input is a call in JSON, and gets a line back."""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet.CellDeleteMode import LEFT, UP
from com.sun.star.sheet.CellInsertMode import DOWN, RIGHT
from com.sun.star.sheet.FillDirection import TO_BOTTOM
from com.sun.star.table import TableSortField
from com.sun.star.uno import RuntimeException

CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
        else:
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    raise TimeoutError("LibreOffice did not start.")


class Document:
    def __init__(self, desktop, url):
        self.book = desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
        self.history = self.book.getUndoManager()
        self.book.calculateAll()

    def sheet(self, sheet):
        return self.book.Sheets.getByName(sheet)

    def cells(self, sheet, address):
        return self.sheet(sheet).getCellRangeByName(address)

    def steps(self):
        return len(self.history.getAllUndoActionTitles())

    def edit(self, action, sheet, *arguments):
        before = self.steps()
        try:
            getattr(self, action)(sheet, *arguments)
        except RuntimeException:  # which is how Calc refuses some edits, with no reason
            return False
        return self.steps() > before

    def undo_to(self, steps):
        while self.steps() > steps:
            self.history.undo()

    def read(self, sheet, address):
        cells = self.cells(sheet, address)
        return [
            [cells.getCellByPosition(c, r).String if value is None else value for c, value in enumerate(row)]
            for r, row in enumerate(cells.getDataArray())
        ]

    def shown(self, sheet, address):
        return self.cells(sheet, address).String

    def formulas(self, sheet, address):
        return self.cells(sheet, address).getFormulaArray()

    def unprotect(self, sheet):
        self.sheet(sheet).unprotect("")

    def unmerge(self, sheet, address):
        self.cells(sheet, address).merge(False)

    def write(self, sheet, address, rows):
        self.cells(sheet, address).setDataArray(tuple(map(tuple, rows)))

    def type(self, sheet, address, text):
        self.cells(sheet, address).FormulaLocal = text

    def clear(self, sheet, address):
        self.cells(sheet, address).clearContents(CONTENTS)

    def delete_rows(self, sheet, row, count):
        self.sheet(sheet).Rows.removeByIndex(row - 1, count)

    def insert_rows(self, sheet, row, count):
        self.sheet(sheet).Rows.insertByIndex(row - 1, count)

    def delete_cells(self, sheet, address, sideways):
        self.sheet(sheet).removeRange(self.cells(sheet, address).RangeAddress, LEFT if sideways else UP)

    def insert_cells(self, sheet, address, sideways):
        self.sheet(sheet).insertCells(self.cells(sheet, address).RangeAddress, RIGHT if sideways else DOWN)

    def sort(self, sheet, address, column, ascending):
        fields = uno.Any("[]com.sun.star.table.TableSortField", (TableSortField(Field=column, IsAscending=ascending),))
        self.cells(sheet, address).sort(properties(SortFields=fields, ContainsHeader=False))

    def cut(self, sheet, address, to):
        self.sheet(sheet).moveRange(self.cells(sheet, to).CellAddress, self.cells(sheet, address).RangeAddress)

    def copy(self, sheet, address, to):
        self.sheet(sheet).copyRange(self.cells(sheet, to).CellAddress, self.cells(sheet, address).RangeAddress)

    def duplicate(self, sheet, name):
        self.book.Sheets.copyByName(sheet, name, self.book.Sheets.Count)

    def fill_down(self, sheet, address):
        self.cells(sheet, address).fillAuto(TO_BOTTOM, 1)


def main():
    desktop, documents = connect(sys.argv[1]), {}
    for line in sys.stdin:
        url, action, *arguments = json.loads(line)
        try:
            if action == "open":
                documents[url], reply = Document(desktop, url), {"value": None}
            else:
                reply = {"value": getattr(documents[url], action)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        sys.stdout.write(json.dumps(reply) + "\n")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
