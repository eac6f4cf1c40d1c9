"""What a chart shows, whatever draws it. Its numbers are in the units of its axes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xlsolub.dataset import Floats, Ints
from xlsolub.messages import Message

MOST_SERIES = 12
_NONE = np.empty(0)


def even_sample(count: int, most: int) -> Ints:
    """Positions among so many, with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def extent(*arrays: ArrayLike) -> tuple[float, float]:
    """The least and the greatest finite value; NaN if there is none."""
    values = np.concatenate([_NONE, *map(np.ravel, arrays)])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (np.nan, np.nan)


@dataclass(frozen=True)
class Axis:
    quantity: str
    unit: str = ""
    symbol: str = ""  # stands for the quantity where there is little room
    of: str = ""  # what a fraction is a fraction of
    # An amount is drawn from zero or, if its ends are far apart, on a logarithmic scale.
    scale: Literal["linear", "log", "amount", "hidden"] = "linear"
    span: tuple[float, float] | None = None  # what it must cover; by default, all that is drawn

    @property
    def title(self) -> str:
        unit = f"{self.unit} of {self.of}" if self.of else self.unit
        return f"{self.quantity} ({unit})" if unit else self.quantity

    @property
    def short_title(self) -> str:
        return Axis(self.symbol or self.quantity, self.unit).title


@dataclass(frozen=True)
class PlotSeries:
    """Points, a curve or both, in one colour. A curve has a gap wherever it is NaN."""

    name: str
    x: Floats = field(default_factory=_NONE.copy)
    y: Floats = field(default_factory=_NONE.copy)
    curve_x: Floats = field(default_factory=_NONE.copy)
    curve_y: Floats = field(default_factory=_NONE.copy)
    interval: Sequence[Floats] = ()  # the curve's 95% low and high
    sources: Ints | None = None  # each point's place in its figure's sources
    excluded_x: Floats = field(default_factory=_NONE.copy)  # of the points that the user kept out of the fit
    excluded_y: Floats = field(default_factory=_NONE.copy)
    colour: int | None = None  # by default, its place in the figure


@dataclass(frozen=True)
class Figure:
    title: str
    x: Axis
    y: Axis
    series: Sequence[PlotSeries]
    messages: Sequence[Message] = ()  # for its caption
    sources: Sequence[str] = ()  # the laboratories or papers, which the markers tell apart
    legend: bool = True
    reference: Literal["zero", "diagonal"] | None = None  # the line on which perfect points would lie
    guides: Sequence[PlotSeries] = ()  # other lines to read against; a name stands at the line's end
    others: PlotSeries | None = None  # the points of series too many to tell apart
    categories: Sequence[str] = ()  # with these it is a bar chart, and each series has a y for each
    stacked: bool = False

    @property
    def _drawn(self) -> list[PlotSeries]:
        return [*self.series, *self.guides, *filter(None, [self.others])]

    @property
    def x_span(self) -> tuple[float, float]:
        return self.x.span or extent(*(x for one in self._drawn for x in (one.x, one.curve_x, one.excluded_x)))

    @property
    def y_span(self) -> tuple[float, float]:
        lines = (y for one in self._drawn for y in (one.y, one.curve_y, one.excluded_y, *one.interval))
        return self.y.span or extent(*lines)

    @property
    def has_excluded(self) -> bool:
        return any(len(one.excluded_x) for one in self.series)
