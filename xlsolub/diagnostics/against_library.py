"""Data that name a solute of the library, held against what was published for it."""

import math
from collections.abc import Iterator

import numpy as np

from xlsolub.diagnostics.finding import finding
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.monotone import chosen, outside
from xlsolub.learned.co2.library import find
from xlsolub.messages import (
    Message,
    Severity,
)
from xlsolub.properties import co2
from xlsolub.properties.solute import Solute

AGREES = "Library"  # the topic of a finding that is no fault
_STANDARD_DEVIATIONS = 2.5  # of another laboratory's ln y


def against_library(points: Points, solute: Solute) -> Iterator[Message]:
    """How the level of the points in pure CO2 stands to the library's, given how far laboratories differ."""
    entry = find(points.data.name or "") or find(solute.name or "")
    if entry is None:
        return
    comparable = ~outside(entry.domain, points.states) & (points.states.get("x_cosolvent", 0.0) == 0)
    if not comparable.any():
        return
    states = chosen(points.states, comparable)
    ln_y = entry.ln_y(states)
    if points.data.lacks_mw:
        ratio = np.exp(ln_y) * entry.Mw / co2.MW
        ln_y = np.log(ratio / (1 + ratio - np.exp(ln_y)))
    offsets = states["ln_measured"] - ln_y
    offset = float(np.median(offsets))
    factor = f"{float(f'{math.exp(abs(offset)):.2g}'):,.8g}"
    papers = "; ".join(dict.fromkeys(source.short_reference for source in entry.sources if source.used))
    if entry.suspicion:
        yield Message(
            "The library's {name} cannot be compared with these data: {why}.",
            code=AGREES,
            severity=Severity.NOTE,
            name=entry.name,
            why=entry.suspicion,
        )
    elif abs(np.median(offsets / np.sqrt(entry.variance(states)))) < _STANDARD_DEVIATIONS:
        gap = f"a factor of {factor}" if abs(offset) > math.log(2) else f"{math.ceil(100 * math.expm1(abs(offset)))}%"
        yield Message(
            f"The data's level is within {gap} of the library's {entry.name}: {papers}.",
            code=AGREES,
            severity=Severity.NOTE,
        )
    else:
        yield finding(
            "Unlike the library",
            "The data are about {factor} times {side} than the library's {name}, which is more than laboratories "
            "usually differ. Check the unit, and any power of ten in the header. Compare {papers}.",
            points,
            comparable,
            factor=factor,
            side="higher" if offset > 0 else "lower",
            name=entry.name,
            papers=papers,
        )
