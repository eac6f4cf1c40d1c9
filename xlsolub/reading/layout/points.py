"""What a page holds once its layout is understood: points of raw cells, and what else was seen."""

import re
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.messages import Message
from xlsolub.reading.language.conditions import HeadedCell
from xlsolub.reading.language.fluids import fluid_implied, fluid_named, is_gas
from xlsolub.reading.language.headers import UNKNOWN, Header
from xlsolub.reading.layout.extras import Extra
from xlsolub.reading.layout.pairing import Pairing
from xlsolub.reading.layout.table import Table
from xlsolub.reading.sources.page import Page
from xlsolub.units.numbers import number_in
from xlsolub.units.words import CARBON_DIOXIDE, CO2, speaks_of_scale

EXCLUDED = "excluded"  # the slot of the cell that leaves a point out
_GAUGE = re.compile(r"(?i)\b((are|is|as|in) gauge|gauge pressures?|barg|psig)\b")
_LOGARITHM = re.compile(
    r"(?i)^(?!.*=).*?(\b(log ?(10)?|ln|logarithm(s|ic)?( of( the)?)?)[ _(]*(solub|löslich|s\b|scale|units?|values)"
    r"|\b(are|as|in|scale:?|units?:?) (natural |decimal )?(log(10|s|arithms?|arithmic)?|ln)\b(?! ?[pkd]))"
)


class Point(dict[str, HeadedCell]):
    """The cells of one point, by slot."""

    __slots__ = ("extras",)
    extras: Mapping[str, Extra]


@dataclass
class Layout:
    page: Page
    points: list[Point] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    prose: list[tuple[int, str]] = field(default_factory=list)  # titles and footnotes, by row
    tables: list[Table] = field(default_factory=list)
    series: dict[Table, list[Pairing]] = field(default_factory=dict)
    first_table: Table | None = None  # even if it gave no points
    bands: list[list[int]] = field(default_factory=list)  # the rows of each table's header
    left_out: list[int] = field(default_factory=list)  # rows among the points that hold no number
    dilute: set[Header] = field(default_factory=set)  # headers with no unit, under which some set is dilute
    understood: set[tuple[int, int]] = field(default_factory=set)  # cells outside the tables that gave a unit
    _numbers: dict[str, dict[Header, Floats]] = field(default_factory=dict, init=False)

    def column_numbers(self, slot: str, header: Header) -> Floats:
        """The least, median and greatest number under a header, in all the sets; none if there are none."""
        if slot not in self._numbers:
            found: dict[int, tuple[Header, list[float]]] = {}
            for point in self.points:
                entry = point.get(slot)
                if entry and EXCLUDED not in point and (number := number_in(entry.cell)) and not number.suffix:
                    found.setdefault(id(entry.header), (entry.header, []))[1].append(number.value)
            merged: dict[Header, list[float]] = {}
            for own, values in found.values():
                merged.setdefault(own, []).extend(values)
            self._numbers[slot] = {own: np.array([min(v), statistics.median(v), max(v)]) for own, v in merged.items()}
        return self._numbers[slot].get(header, np.empty(0))

    @cached_property
    def unknown(self) -> list[str]:
        """Headers that were not understood."""
        texts = (column.header.text for table in self.tables for column in table.of(UNKNOWN, "sample"))
        return list(dict.fromkeys(filter(None, texts)))

    @cached_property
    def names_co2(self) -> bool:
        return any(CO2.search(text) for _, text in self.prose)

    @cached_property
    def other_fluid(self) -> tuple[str, int, str] | None:
        """A fluid other than CO2 that a title or a footnote names, with its row and that text."""
        names_co2 = any(CARBON_DIOXIDE.search(text) for _, text in self.prose)
        for find in (fluid_named,) if names_co2 else (fluid_named, fluid_implied):
            for row, text in self.prose:
                if fluid := find(text):
                    return fluid, row, text
        beside = ((row, str(cell)) for band in self.bands for row in band for cell in self.page.grid[row] if cell)
        texts = [] if names_co2 else [*self.prose, *beside]
        return next(((text, row, text) for row, text in texts if is_gas(text)), None)

    @cached_property
    def gauge_in_prose(self) -> tuple[int, str] | None:
        return next(((row, text) for row, text in self.prose if _GAUGE.search(text)), None)

    @cached_property
    def logarithm_in_prose(self) -> tuple[int, str] | None:
        return next(((row, text) for row, text in self.prose if _LOGARITHM.search(text)), None)

    @cached_property
    def scale_in_prose(self) -> tuple[int, str] | None:
        return next(((row, text) for row, text in self.prose if speaks_of_scale(text)), None)
