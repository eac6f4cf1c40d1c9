"""Tables saved as HTML or JSON, as web pages and laboratory systems export them."""

import json
import re
from html.parser import HTMLParser
from typing import Any

from xlsolub.cells import Cell, Grid
from xlsolub.errors import InputError

_WIDEST_SPAN = 100


def records_grid(records: list[dict[Any, Any]]) -> Grid:
    names = list(dict.fromkeys(name for record in records for name in record))
    return [names, *([record.get(name) for name in names] for record in records)]


def json_grid(text: str) -> Grid | None:
    """A list of records, or of rows, or a dict of columns; None if the text is no JSON."""
    if not re.match(r'\s*(\[\s*[\[{]|\{\s*")', text):
        return None
    try:
        found = json.loads(text)
    except (ValueError, RecursionError):
        return None
    items = list(found.values()) if isinstance(found, dict) else found
    if isinstance(found, list) and all(isinstance(item, dict) for item in items):
        return records_grid(items)
    if all(isinstance(item, list) for item in items) and (isinstance(found, list) or len(set(map(len, items))) == 1):
        return items if isinstance(found, list) else [list(found), *map(list, zip(*items, strict=True))]
    raise InputError('The JSON is not a table. Give a list of records, such as [{"T (K)": 298, "x": 0.01}].')


class _Html(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid: Grid = []
        self._text: list[str] | None = None
        self._spans = (1, 1)
        self._below: dict[tuple[int, int], Cell] = {}  # what cells that span rows leave in the next ones

    def _skip_spanned(self) -> None:
        while self.grid and (place := (len(self.grid), len(self.grid[-1]))) in self._below:
            self.grid[-1].append(self._below.pop(place))

    def _end_cell(self) -> None:
        if self._text is not None and self.grid:
            across, down = self._spans
            text = re.sub(r"\^[a-h](,[a-h])*(?![a-z])", "†", " ".join("".join(self._text).split()))
            left = len(self.grid[-1])
            self.grid[-1] += [text, *[None] * (across - 1)]
            self._below |= {(len(self.grid) + i, left + j): None for i in range(1, down) for j in range(across)}
        self._text = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th", "caption", "table"):
            self._end_cell()
        if tag in ("tr", "caption") or (tag == "table" and self.grid):
            self.grid.append([])
        if tag in ("td", "th", "caption"):
            self._skip_spanned()
            spans = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            across, down = (min(int(n), _WIDEST_SPAN) if re.fullmatch(r"[1-9][0-9]{0,5}", n) else 1 for n in spans)
            self._text, self._spans = [], (across, down)
        elif self._text is not None:
            self._text.append({"sup": "^", "br": " "}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "td", "th", "caption", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)
        elif data.strip() and self.lasttag in ("p", "h1", "h2", "h3", "h4"):
            self.grid.append([data.strip()])


def html_grid(text: str) -> Grid | None:
    """The tables of a page, one below another; None if the text is no HTML."""
    if not (text.lstrip().startswith("<") and re.search(r"(?i)<tr[\s>]", text)):
        return None
    parser = _Html()
    try:
        parser.feed(f"{text}</table>")
    except AssertionError as error:  # how the parser refuses a broken declaration
        raise InputError("The HTML is damaged. Copy its table into a sheet.") from error
    return parser.grid
