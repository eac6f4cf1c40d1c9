"""Three solvents on a triangle: the measured compositions, and lines of equal predicted solubility."""

import math
from itertools import pairwise

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import make_query
from xlsolub.messages import Message, Severity, Temperature, at_least
from xlsolub.presentation.describing import fraction_unit
from xlsolub.presentation.figures.figure import Axis, Figure, PlotSeries
from xlsolub.units import Units

_CORNERS = np.array([[0.5, math.sqrt(3) / 2], [0.0, 0.0], [1.0, 0.0]])  # of solvents 1, 2 and 3
_NAMES_AT = np.array([[0.42, 0.92], [-0.1, -0.06], [0.82, -0.06]])  # each name runs to the right
_X_SPAN, _Y_SPAN = (-0.15, 1.15), (-0.12, 0.98)
ASPECT = (_X_SPAN[1] - _X_SPAN[0]) / (_Y_SPAN[1] - _Y_SPAN[0])  # of the plot, for the triangle to be equilateral
_DIVISIONS, _GRID_LINES, _CLASSES = 24, 5, 6
_COLOURS = (8, 0, 5, 2, 4, 1)  # from cold to hot


def _joined(segments: Floats) -> tuple[Floats, Floats]:
    """x and y along segments, given by segment, end and fraction. There is a gap wherever the next does not join on."""
    waiting = [(tuple(start), tuple(end)) for start, end in (segments @ _CORNERS).round(9).tolist()]
    path: list[tuple[float, ...]] = []
    while waiting:
        line = list(waiting.pop())
        for _ in range(2):
            while joining := next((one for one in waiting if line[-1] in one), None):
                waiting.remove(joining)
                line.append(joining[joining[0] == line[-1]])
            line.reverse()
        path += [*line, (math.nan, math.nan)]
    x, y = np.reshape(path, (-1, 2)).T
    return x, y


def _mesh() -> tuple[Floats, list[list[int]]]:
    """Evenly spaced compositions, and the corners of each small triangle between them."""
    steps = [(i, j) for i in range(_DIVISIONS + 1) for j in range(_DIVISIONS + 1 - i)]
    number = {step: n for n, step in enumerate(steps)}
    cells = [((i + 1, j), (i, j + 1), third) for i, j in steps for third in ((i, j), (i + 1, j + 1))]
    triangles = [[number[corner] for corner in cell] for cell in cells if all(corner in number for corner in cell)]
    return np.array([(i, j, _DIVISIONS - i - j) for i, j in steps]) / _DIVISIONS, triangles


def _contour(corners: Floats, heights: Floats) -> Floats:
    """Where heights that are linear in each small triangle are zero."""
    known = np.isfinite(heights).all(axis=1)
    corners, heights = corners[known], heights[known]
    next_corners, next_heights = np.roll(corners, 1, axis=1), np.roll(heights, 1, axis=1)
    cut = (heights > 0) != (next_heights > 0)
    share = heights[cut] / (heights[cut] - next_heights[cut])
    return np.reshape(corners[cut] + share[:, None] * (next_corners[cut] - corners[cut]), (-1, 2, 3))


def _frame(names: list[str]) -> list[PlotSeries]:
    shares, pure = np.arange(_GRID_LINES) / _GRID_LINES, np.eye(3)
    lines = [[f * pure[n] + (1 - f) * pure[n - side] for side in (1, 2)] for n in range(3) for f in shares]
    x, y = _joined(np.array(lines))
    labels = (PlotSeries(name, curve_x=at[:1], curve_y=at[1:]) for name, at in zip(names, _NAMES_AT, strict=True))
    return [PlotSeries("", curve_x=x, curve_y=y), *labels]


def ternary_figure(fit: Fit, units: Units) -> Figure | None:
    """On the isotherm with the most points; None unless there are three solvents."""
    points = fit.measured
    if points is None or points.medium.n_solvents < len(FRACTIONS):
        return None
    isotherm = int(np.bincount(points.isotherm).argmax())
    members, (mesh, triangles) = points.isotherm == isotherm, _mesh()
    T = {"T": np.full(len(mesh), points.isotherm_T[isotherm])} if "T" in points.states else {}
    states = make_query(T | dict(zip(FRACTIONS, mesh.T, strict=True)), solvents=len(FRACTIONS)).states
    predicted = units.solubility(fit.solubility_at(states), states)
    predicted[list(at_least(Severity.UNSUPPORTED, fit.validity(states)))] = np.nan
    measured = units.solubility(points.measured, points.states)[members]
    xy = np.column_stack([points.states[name][members] for name in FRACTIONS]) @ _CORNERS
    inner = {float(f"{level:.2g}") for level in np.geomspace(measured.min(), measured.max(), _CLASSES + 1)[1:-1]}
    series = []
    for colour, (low, high) in zip(_COLOURS, pairwise([0, *sorted(inner), math.inf]), strict=False):
        name = f"under {high:g}" if not low else f"{low:g} and over" if high == math.inf else f"{low:g} to {high:g}"
        line = _contour(mesh[triangles], np.log(predicted / low)[triangles]) if low else np.empty((0, 2, 3))
        (x, y), (curve_x, curve_y) = xy[(low <= measured) & (measured < high)].T, _joined(line)
        series.append(PlotSeries(name, x, y, curve_x, curve_y, colour=colour))
    caption = Message(
        "Each corner is a pure solvent, and the grid is in steps of 0.2 in {fraction}. The points were measured. A "
        "line is where the predicted solubility is at the low end of its colour's range. Lines stop where the data do.",
        severity=Severity.NOTE,
        fraction=fraction_unit("f1", fit.system.basis),
    )
    at = f" at {Temperature(round(T['T'][0], 2)).text(units, '.5g')}" if T else ""
    return Figure(
        f"Solubility{at} ({units.unit})",
        Axis("x", scale="hidden", span=_X_SPAN),
        Axis("y", scale="hidden", span=_Y_SPAN),
        series,
        [caption],
        guides=_frame(list(fit.system.solvents) or [f"solvent {n}" for n in (1, 2, 3)]),
    )
