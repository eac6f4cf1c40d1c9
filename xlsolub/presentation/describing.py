"""Data, ranges and methods in words, the same in cells, reports and the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.design.answer import SOLUBILITY, state_row
from xlsolub.errors import counted
from xlsolub.fitting.domain import Domain
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import describe_range, measured_range
from xlsolub.media.medium import Medium
from xlsolub.media.variables import COMPOSITION, VARIABLES
from xlsolub.models.model import Model
from xlsolub.options import OBJECTIVES, Options
from xlsolub.properties import co2
from xlsolub.system import System, system_of
from xlsolub.units import STANDARD, Units
from xlsolub.version import __version__


def fraction_unit(name: str, basis: str | None) -> str:
    """'mass fraction'. `basis` is that of the liquid solvents; a cosolvent is always by mole."""
    basis = basis if name in FRACTIONS else "mole"
    return f"{basis} fraction" if basis else "fraction"


def composition_text(system: System, shares: Sequence[float]) -> str:
    """'pure ethanol', or 'ethanol + water (0.8 : 0.2, mass fractions)'. The last fraction may be omitted."""
    if not shares:
        return " + ".join(system.solvents) or "the solvent"
    every = [*shares, 1 - sum(shares)][: len(system.medium.fractions)]
    names = [*system.solvents, *(f"solvent {n + 1}" for n in range(len(system.solvents), len(every)))]
    present = [(name, share) for name, share in zip(names, every, strict=False) if round(share, 3)]
    if len(present) == 1:
        return f"pure {present[0][0]}"
    figures = " : ".join(f"{round(share, 3):g}" for _, share in present)
    return f"{' + '.join(name for name, _ in present)} ({figures}, {fraction_unit('f1', system.basis)}s)"


def model_name(model: Model) -> str:
    """As a report calls it. A user's own equation has no name but its text."""
    return model.id if model.id == model.equation else model.name


def _heading(name: str, basis: str | None, units: Units) -> str:
    return f"{state_row(name).label} ({fraction_unit(name, basis) if name in COMPOSITION else units.name(name)})"


def state_heading(points: Points, name: str, units: Units = STANDARD) -> str:
    """A state variable with its unit or basis, to head a column."""
    return _heading(name, points.data.basis, units)


@dataclass(frozen=True)
class Extent:
    """How far one quantity runs, in the units of the question. Each `usual` is at one and the same state."""

    heading: str
    least: float
    usual: float
    greatest: float
    text: str  # such as '308.15 to 328.15 K'


def _known(source: Fit | Points) -> tuple[System, Domain, Floats]:
    """With no measured points, the solubilities are the predictions."""
    if isinstance(source, Points):
        return system_of(source.data), source, source.measured
    points, domain = source.measured, source.domain
    return source.system, domain, source.solubility_at(domain.states) if points is None else points.measured


def extents(source: Fit | Points, units: Units) -> dict[str, Extent]:
    """Of each state variable, and then of the solubility."""
    system, domain, solubility = _known(source)
    middle = np.flatnonzero(domain.isotherm == domain.n_isotherms // 2)
    usual = middle[2 * len(middle) // 3]

    def ends(values: Floats) -> tuple[float, float, float]:
        return float(np.nanmin(values)), float(values[usual]), float(np.nanmax(values))

    found = {
        name: Extent(
            _heading(name, system.basis, units),
            *ends(units.show(name, domain.states[name])),
            describe_range(name, *limits, units),
        )
        for name, limits in measured_range(domain).items()
    }
    shown = ends(units.solubility(solubility, domain.states))
    heading = f"{system.symbol} ({units.unit if units.y else system.unit})"
    return found | {SOLUBILITY: Extent(heading, *shown, f"{shown[0]:.4g} to {shown[2]:.4g}")}


def count_points(points: Points) -> str:
    """'24 points on 3 isotherms'. Along a curve in T, each point is an isotherm of its own."""
    has_isotherms = "T" in points.states and points.medium.axis != "T"
    return counted(len(points), "point") + (f" on {counted(points.n_isotherms, 'isotherm')}" if has_isotherms else "")


def describe_data(points: Points) -> str:
    system = system_of(points.data)
    return f"{count_points(points)}: {system.name or 'solubility'} in {system.medium_text}, as {system.unit}."


def describe_ranges(source: Fit | Points, units: Units = STANDARD) -> list[list[str]]:
    """A label and the measured range for each state variable and for the solubility."""
    (system, domain, _), found = _known(source), extents(source, units)
    solubility = found.pop(SOLUBILITY)
    rows = [[VARIABLES[name].label or one.heading, one.text] for name, one in found.items()]
    if system.basis is None and any(map(domain.varies, FRACTIONS)):
        rows.append(["Basis of the fractions", "not stated: mole, mass or volume, as in the data"])
    return [*rows, [f"Solubility ({units.unit if units.y else system.unit})", solubility.text]]


def density_source(options: Options, *media: Medium) -> str | None:
    if not any(medium.derived for medium in media):
        return None
    return "pasted" if options.density == "pasted" else co2.density_source()


def describe_method(fit: Fit) -> list[tuple[str, str]]:
    weights = ", weighted by the stated uncertainties" if fit.options.weighted else ""
    rows = [("Objective", f"{fit.options.objective}: {OBJECTIVES[fit.options.objective]}{weights}")]
    if fit.measured is None and not fit.n_points:
        rows = [("Objective", "none: the constants were given")]
    if source := density_source(fit.options, fit.system.medium):
        rows.append(("Density source", source))
    rows.append(("Version", f"xlsolub {__version__}"))
    if fit.published not in (None, fit) and not fit.domain.medium.composition_varies:  # last, so that no row moves
        rows.append(("Predictions", f"They do not use this equation, but {fit.description}."))
    return rows
