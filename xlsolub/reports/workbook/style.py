"""The house style: the looks that a cell may have, and how a template's layout differs from a report's."""

import math
import textwrap
from dataclasses import dataclass
from functools import cache
from typing import Any

NAVY, GREY, RULE = "#1F3864", "#595959", "#D9D9D9"
# A cell's look is any of these names, separated by spaces; later ones win.
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": NAVY, "bottom": 1, "bottom_color": NAVY},
    "header": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"},
    "note": {"font_color": GREY},
    "label": {"bold": True},
    "row": {"bottom": 1, "bottom_color": RULE},
    "input": {"bg_color": "#FFF9DB", "font_color": "#0000C0", "border": 1, "border_color": "#BFBFBF"},
    "answer": {"bold": True, "bg_color": "#E2EFDA"},
    "warning": {"bg_color": "#FCE4D6", "font_color": "#833C0B"},
    "alarm": {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
    "live": {"bg_color": "#F2F8EE"},
    "live_header": {"bg_color": "#375623"},
    "uncertain": {"font_color": "#666666", "italic": True},
    "link": {"font_color": "#0563C1", "underline": 1},
    "box": {"bg_color": "#DDE6F3", "left": 1, "right": 1, "border_color": NAVY},
    "box_top": {"top": 1},
    "box_bottom": {"bottom": 1},
    "empty": {"bg_color": "#FFFFFF"},
    "upright": {"rotation": 90, "align": "right", "valign": "vcenter", "font_size": 10},
    "shrink": {"shrink": True},
    "plain": {},
    "middle": {"valign": "vcenter"},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "centre": {"align": "center"},
    "indent": {"align": "left", "indent": 1},
    "general": {},
    "integer": {"num_format": "0"},
    "1dp": {"num_format": "0.0"},
    "2dp": {"num_format": "0.00"},
    "3dp": {"num_format": "0.000"},
    "4dp": {"num_format": "0.0000"},
    "sci": {"num_format": "0.000E+00"},
    "sci3": {"num_format": "0.00E+00"},
    "constant": {"num_format": "0.000000E+00"},
    # Cross-validation errors can be astronomical, and beyond 9999% their size says nothing more.
    "percent": {"num_format": '[>=10000]">9999";[<0]-0.00;0.00'},
    # These take their format from each value's size. This one is for a reader that has no conditional formats.
    "figures": {"num_format": "[>=100]#,##0;[>=0.1]0.000;0.00E+00"},
    "figures4": {"num_format": "[>=1000]#,##0;[>=0.1]0.000;0.000E+00"},
    "unchecked": {},  # the formula shows even where the sheet hides its results
    "literal": {"quote_prefix": True},
    "text": {"num_format": "@"},  # keeps a typed CAS number from turning into a date
}
_FIGURES = {"figures": 3, "figures4": 4}
_NUMBER_FORMATS = {name for name, settings in STYLES.items() if "num_format" in settings}
LINE_HEIGHT = 15.0  # points


@dataclass(frozen=True)
class BookLayout:
    """What all the sheets of one workbook share."""

    screen_width: float  # characters, beyond which text does not run
    beside_label: str  # the style of text that does not start its row
    short_addresses: bool  # whether a formula drops its own sheet's name, by a search that would alter users' text too


REPORT = BookLayout(math.inf, "left", short_addresses=False)
TEMPLATE = BookLayout(175, "indent", short_addresses=True)


def is_numeric(style: str) -> bool:
    return any(name == "general" or name in _NUMBER_FORMATS for name in style.split())


@cache
def significant_figures(style: str) -> int | None:
    """How many a style shows, if its format follows each value's size."""
    formats = [name for name in style.split() if name in _NUMBER_FORMATS]
    return _FIGURES.get(formats[-1]) if formats else None


def lines_needed(text: str, width: float) -> int:
    room = max(1, int(width * 1.05) - 1)
    return sum(1 if len(part) <= room else len(textwrap.wrap(part, room)) or 1 for part in text.split("\n"))
