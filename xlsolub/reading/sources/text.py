"""Text files and pasted lines, cut into cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from xlsolub.cells import Cell, Grid
from xlsolub.errors import InputError
from xlsolub.messages import Message
from xlsolub.notes import noted
from xlsolub.reading.limits import check_cells, check_rows
from xlsolub.reading.sources.latex import is_latex, split_latex
from xlsolub.reading.sources.markup import html_grid, json_grid
from xlsolub.reading.sources.spaced import split_spaced
from xlsolub.units.numbers import lone_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Code pages are told apart by the signs that headers use, and Windows' Western one is the last resort.
_TELLTALES = {
    "gb18030": "℃|°[CFK]|温度|压力|溶解度",
    "cp932": "℃|°[CFK]|温度|圧力|溶解度",
    "cp949": "°[CFK]|온도|압력|용해도",
    "cp1251": "(?i)температура|давление|растворимость|мпа",
    "cp1256": "دما|فشار",
    "cp1252": "°[CFK]",
    "mac_roman": "°[CFK]",
    "cp850": "°[CFK]",
}
_SEPARATORS = "\t;,|؛،"
_LINES_TRIED = 300


def decode(raw: bytes, notes: list[Message]) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"The file is damaged: it is not the {encoding.upper()} text that it seems.") from error
        mostly = raw.decode("utf-8", "replace")
        if len(re.findall(r"[^\x00-\x7f\ufffd]", mostly)) > 2 * mostly.count("\ufffd"):
            notes.append(noted("The file has a few bytes that are not UTF-8 like the rest; check any accented names."))
            return mostly
        tried = (name for name, sign in _TELLTALES.items() if re.search(sign, raw[:20000].decode(name, "replace")))
        encoding = next(tried, "cp1252")
        text = raw.decode(encoding, "replace")
        notes.append(noted(f"The file is not Unicode and was read as {encoding}; check any accented names."))
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("The file is neither text nor a workbook. Save the table as .xlsx or .csv.")
    return text


def _split(text: str, separator: str) -> list[list[str]]:
    """A row for each record. An unclosed quote would swallow later lines, so then quotes count as plain text."""
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return [[_unquoted(cell) for cell in line.split(separator)] for line in text.split("\n")]


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _score(rows: Sequence[Sequence[Cell]], least: int = 2) -> int:
    """How many rows of several cells hold at least so many numbers."""
    return sum(len(row) > 1 and sum(lone_number(cell) is not None for cell in row[:40]) >= least for row in rows)


def _best_separator(split: Mapping[str, list[list[str]]], least: int) -> tuple[str | None, int]:
    scores = Counter({mark: _score(rows, least) for mark, rows in split.items()})
    separator, best = scores.most_common(1)[0] if scores else (None, 0)
    # A decimal comma cuts numbers in two, so any other separator that works at all goes first.
    return next((mark for mark in "\t;|" if 2 * scores[mark] > best), ",") if separator == "," else separator, best


def _separator(sample: list[str]) -> str | None:
    """What stands between the cells of some lines; None for spaces."""
    head = "\n".join(sample)
    split = {mark: _split(head, mark) for mark in _SEPARATORS if mark in head}
    separator, best = _best_separator(split, 2)
    of_names, named = _best_separator(split, 1)
    if separator not in (",", None) and 2 * best >= named > 0:
        return separator
    spaced = _score(split_spaced(sample))
    # A screen has one number in each row, and any others are parts of names, such as PEG 400.
    if named > 2 * best and named > spaced * (2 if of_names == "," else 1):
        return of_names
    tight = sum(bool(re.search(r"\d +[-−]?\d+,\d|\d,\d+ +[-−]?\d", line)) for line in sample)
    is_open = separator in (",", None) or not best
    return None if is_open and (spaced > best or (spaced and 2 * tight > best)) else separator


def _refuse_split_decimals(rows: list[list[str]]) -> None:
    """With commas both between cells and in numbers, rows run past their header and every value shifts."""
    width, full = 0, False
    for number, row in enumerate(rows, start=1):
        numbers = [lone_number(cell) is not None for cell in row[:2]]
        if len(row) > 1 and not any(numbers) and not any(lone_number(cell) is not None for cell in row):
            width, full = max(len(row), width * full), True
            continue
        full = False
        runs_over = 1 < width < len(row) and re.fullmatch(r"\d+([eE][+-]?\d+|\.\d+)?", row[width].strip())
        if runs_over and any(re.fullmatch(r"\s*-?\d+", cell) for cell in row[:width]):
            raise InputError(
                f"Row {number} has {len(row)} cells under a header of {width}. If there are commas in its numbers "
                "as well as between them, save the file with semicolons, or use decimal points."
            )


def split_text(text: str) -> Grid:
    text = re.sub(r"\r\n?|[\x85\u2028\u2029]", "\n", text)
    text = text.rstrip("\n,;\t ") + "\n"
    lines = text.count("\n")
    check_rows(lines)
    if (grid := json_grid(text) or html_grid(text)) is not None:
        return grid
    if is_latex(text):
        check_cells(text.count("&") + lines, "The text")
        return split_latex(text)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator: str | None = declared[1]
        text = text[declared.end() - 1 :]
    else:
        sample = [line[:5000] for line in text.lstrip("\n").split("\n", _LINES_TRIED)[:_LINES_TRIED]]
        separator = _separator(sample)
    if separator is None:
        check_cells(text.count(" ") // 4, "The text")
        return split_spaced(text.split("\n"))
    check_cells(text.count(separator) + lines, "The text")
    rows = _split(text, separator)
    if separator == ",":
        _refuse_split_decimals(rows)
    return [list(row) for row in rows]
