"""What calamine does not tell of a workbook: its defined names, error cells and formulas with no value."""

import posixpath
import re
import struct
import zipfile
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from xlsolub.cells import ERROR_NUMBERS
from xlsolub.errors import CellError
from xlsolub.reading.limits import check_cells
from xlsolub.reading.sources.page import column_index, position

Faults: TypeAlias = dict[tuple[int, int], CellError]
_UNCALCULATED = CellError("#N/A", "is a formula with no saved value. Open the workbook, calculate it and save it")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*?)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_STYLE = re.compile(rb"""\bs=["'](\d{1,9})["']""")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # the parts of a number format that change no value
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_SAVED = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?(?<!/)>([^<]+)<")
_RANGE = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!]+))!([$A-Z\d]+)(?::([$A-Z\d]+))?")
_LAST_ROW = 2**20
_ODS_ROW = re.compile(
    rb"<table:table-row\b([^<>]*)(?<!/)>(.*?)</table:table-row>|<table:table-row\b([^<>]*)/>", re.DOTALL
)
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^<>]*)>(?:\s*<text:p>([^<]*))?")


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int


def _error(text: bytes) -> CellError:
    code = text.decode(errors="replace")
    return CellError(code if code in ERROR_NUMBERS else "#VALUE!", "")


def _repeats(attributes: bytes) -> int:
    match = re.search(rb'number-(?:rows|columns)-repeated="(\d+)"', attributes)
    return int(match[1]) if match else 1


class Package:
    """A zipped workbook. Calamine lays a sheet out in full, so its extent is checked here first."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members = set(archive.namelist())
        self._ods_per_cent: dict[str, set[tuple[int, int]]] = {}
        self._ods = self._ods_faults() if "content.xml" in self.members else {}

    def _parsed(self, member: str) -> Any:
        from defusedxml.ElementTree import fromstring

        return fromstring(self.archive.read(member) if member in self.members else b"<none/>", forbid_dtd=True)

    @cached_property
    def _workbook(self) -> Any:
        return self._parsed("xl/workbook.xml")

    @cached_property
    def _parts(self) -> dict[str, str]:
        targets = {link.get("Id"): link.get("Target", "") for link in self._parsed("xl/_rels/workbook.xml.rels")}
        return {
            sheet.get("name"): posixpath.normpath(posixpath.join("/xl", targets.get(value, "")))[1:]
            for sheet in self._workbook.iterfind(".//{*}sheet")
            for name, value in sheet.items()
            if name.endswith("}id")
        }

    def names(self) -> list[tuple[str, Area]]:
        found = []
        for element in self._workbook.iterfind(".//{*}definedName"):
            name = element.get("name", "")
            if name.lower().startswith("xlsolub_") and (match := _RANGE.fullmatch(element.text or "")):
                last = match[4] or match[3]
                bottom, right = position(last)
                sheet = (match[1] or match[2]).replace("''", "'")
                found.append(
                    (name, Area(sheet, *position(match[3]), bottom if last[-1].isdigit() else _LAST_ROW, right))
                )
        return found

    def faults(self, sheet: str) -> Faults:
        if self._parts.get(sheet) not in self.members:
            return self._ods.get(sheet, {})
        faults: Faults = {}
        zeros: Faults = {}
        calculated, rows, letters = False, 0, {b"A"}
        for cell in _CELL.finditer(self.archive.read(self._parts[sheet])):
            attributes, content = cell.groups()
            if not (address := _ADDRESS.search(attributes)):
                continue
            rows = max(rows, int(address[2]))
            letters.add(address[1])
            is_error = b't="e"' in attributes
            if is_error or _FORMULA.search(content):
                at, saved = (int(address[2]) - 1, column_index(address[1].decode())), _SAVED.search(content)
                if saved is None and b't="str"' not in attributes:
                    faults[at] = _UNCALCULATED
                elif saved and is_error:
                    faults[at] = _error(saved[1])
                elif saved and saved[1] == b"0":
                    zeros[at] = _UNCALCULATED
                else:
                    calculated = True
        check_cells(rows * (1 + max(column_index(column.decode()) for column in letters)), f"Sheet {sheet!r}")
        # Some programs save 0 for every formula, and ask for the workbook to be calculated when it opens.
        placeholders = not calculated and any(e.get("fullCalcOnLoad") for e in self._workbook.iterfind("{*}calcPr"))
        return faults | zeros if placeholders else faults

    def per_cent_cells(self, sheet: str) -> set[tuple[int, int]] | None:
        """The rows and columns of the cells that show 100 times their value; None if the formats cannot be read."""
        part = self._parts.get(sheet, "")
        if part not in self.members or not part.endswith(".xml"):
            return self._ods_per_cent.get(sheet)
        styles = self._parsed("xl/styles.xml")
        codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
        codes = {"9": "0%", "10": "0.00%"} | codes
        used = (codes.get(one.get("numFmtId"), "") for one in styles.iterfind("{*}cellXfs/{*}xf"))
        scaling = {number for number, code in enumerate(used) if "%" in _LITERAL.sub("", code)}
        cells = (cell[1] for cell in _CELL.finditer(self.archive.read(part))) if scaling else ()
        return {
            (int(address[2]) - 1, column_index(address[1].decode()))
            for cell in cells
            if (style := _STYLE.search(cell)) and int(style[1]) in scaling and (address := _ADDRESS.search(cell))
        }

    def _ods_faults(self) -> dict[str, Faults]:
        from html import unescape

        found: dict[str, Faults] = {}
        for table in re.split(rb"<table:table\s", self.archive.read("content.xml"))[1:]:
            name = re.search(rb'table:name="([^"]*)"', table)
            sheet = unescape(name[1].decode()) if name else ""
            faults, per_cent = found.setdefault(sheet, {}), self._ods_per_cent.setdefault(sheet, set())
            row = width = 0
            for line in _ODS_ROW.finditer(table):
                column, height = 0, _repeats(line[1] or line[3] or b"")
                for attributes, text in _ODS_CELL.findall(line[2] or b""):
                    count, has_value = _repeats(attributes), b"value-type" in attributes
                    if has_value or b"formula" in attributes:
                        width = max(width, column + count)
                        check_cells((row + height) * width, "The workbook")
                    if b'value-type="error"' in attributes or (b"formula" in attributes and not has_value and not text):
                        fault = _error(text) if has_value else _UNCALCULATED
                        faults |= {(row + i, column + j): fault for i in range(height) for j in range(count)}
                    if b'value-type="percentage"' in attributes:
                        per_cent |= {(row + i, column + j) for i in range(height) for j in range(count)}
                    column += count
                row += height
        return found


def xls_errors(raw: bytes) -> list[Faults]:
    """The error cells of each sheet of an .xls file, found by the fixed form of their records."""
    codes = {number - 2000: code for code, number in ERROR_NUMBERS.items()}
    sheets: list[Faults] = []
    sheet_start = rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00"
    typed_error = rb"\x05\x02\x08\x00(.{4})..(.)\x01"
    formula_error = rb"\x06\x00..(.{4})..\x02\x00(.)\x00{3}\xff\xff"
    records = b"|".join((sheet_start, typed_error, formula_error))
    for match in re.finditer(records, raw, re.DOTALL):
        if match.lastindex is None:
            sheets.append({})
        elif sheets and (code := codes.get((match[2] or match[4])[0])):
            row, column = struct.unpack("<HH", match[1] or match[3])
            if column < 256:
                sheets[-1][row, column] = CellError(code, "")
    return sheets
