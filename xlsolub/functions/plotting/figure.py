"""A chart as cells: each of its series in the same five columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from xlsolub.cells import Cell, Grid
from xlsolub.dataset import Floats
from xlsolub.functions.design.asking import Maybe
from xlsolub.functions.plotting.points import even_sample

MOST_SERIES, SERIES_ROWS, COLUMNS_OF_A_SERIES = 10, 30, 5
CHART_SIZE = (SERIES_ROWS + 2, MOST_SERIES * COLUMNS_OF_A_SERIES)
LEFT_OUT = "left out"
SOURCE_MARKS = "●■▲"
MOST_SOURCES = len(SOURCE_MARKS)
_NONE = np.empty(0)


@dataclass(frozen=True)
class PlotSeries:
    name: str
    x: Floats = field(default_factory=_NONE.copy)
    y: Floats = field(default_factory=_NONE.copy)
    curve_x: Floats = field(default_factory=_NONE.copy)
    curve_y: Floats = field(default_factory=_NONE.copy)
    markers: list[Cell] | None = None  # each point's source, from 1, or LEFT_OUT

    def columns(self) -> Iterator[list[Cell]]:
        shown = even_sample(len(self.x), SERIES_ROWS)
        known = np.flatnonzero(np.isfinite(self.curve_y))
        yield [self.name, *self.x[shown].tolist()]
        yield ["", *self.y[shown].tolist()]
        yield ["", *(self.markers[index] if self.markers else 1 for index in shown)]
        yield ["", *self.curve_x[known].tolist()]
        yield ["", *self.curve_y[known].tolist()]


@dataclass(frozen=True)
class Figure:
    x_name: str
    y_name: str
    title: str
    series: list[PlotSeries]
    key: str = ""


@dataclass(frozen=True)
class Asked:
    data: Grid
    model: Maybe
    solute: Maybe
    options: Maybe
    plant: Maybe
