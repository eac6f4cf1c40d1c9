"""A batch's path across the solubility curves."""

import numpy as np

from xlsolub.design.crystal_balance import State
from xlsolub.design.crystalliser import Path
from xlsolub.messages import Message
from xlsolub.presentation.describing import composition_text
from xlsolub.presentation.figures.axes import solubility_axis, state_axis
from xlsolub.presentation.figures.figure import Figure, PlotSeries

_START, _END, _BATCH = 7, 9, 10  # colours that the first isotherms do not have


def crystallisation_path(path: Path, count: int = 30) -> Figure:
    search, units = path.search, path.search.units
    ends = [float(state["T"] or 0) for state in (path.start, path.end)]
    every = [*ends, *search.fit.range["T"]]

    def curve(state: State, colour: int) -> PlotSeries:
        T, shares = (
            np.linspace(min(every), max(every), count),
            [x for n, x in state.items() if n != "T" and x is not None],
        )
        name, y = composition_text(search.fit.system, shares), search.shown_at(units, **{**state, "T": T})
        return PlotSeries(f"Solubility in {name}", curve_x=units.show("T", T), curve_y=y, colour=colour)

    is_diluted = any(path.start[name] != path.end[name] for name in path.start if name != "T")
    curves = [curve(path.start, _START), *([curve(path.end, _END)] if is_diluted else [])]
    T = np.linspace(ends[0], ends[1], count - 1)
    first, cooled = search.query(**path.start), search.query(**{**path.end, "T": T})
    liquor = units.solubility(np.fmin(path.diluted, np.exp(search.ln_of(cooled))), cooled.states)
    x = units.show("T", np.append(ends[0], T))
    y = np.append(units.solubility(np.array([path.concentration]), first.states), liquor)
    batch = PlotSeries("The batch", x[[0, -1]], y[[0, -1]], x, y, colour=_BATCH)
    notes = [
        Message("The antisolvent is drawn as added before cooling. The order does not change the yield.")
    ] * is_diluted
    axes = state_axis("T", units), solubility_axis(search.fit, units)
    return Figure("The path of the batch", *axes, [*curves, batch], notes)
