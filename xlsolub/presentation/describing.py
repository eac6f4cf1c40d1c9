"""Data, ranges and methods in words, the same in cells, reports and the terminal."""

import numpy as np

from xlsolub.dataset import FRACTIONS
from xlsolub.design.answer import state_row
from xlsolub.errors import counted
from xlsolub.fitting.points import Points
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.states import describe_range, measured_range
from xlsolub.media.medium import Medium
from xlsolub.media.variables import COMPOSITION, VARIABLES
from xlsolub.options import OBJECTIVES, Options
from xlsolub.properties import co2
from xlsolub.units import STANDARD, Units
from xlsolub.version import __version__


def fraction_unit(name: str, basis: str | None) -> str:
    """'mass fraction'. `basis` is that of the liquid solvents; a cosolvent is always by mole."""
    basis = basis if name in FRACTIONS else "mole"
    return f"{basis} fraction" if basis else "fraction"


def describe_basis(points: Points) -> str:
    return fraction_unit(FRACTIONS[0], points.data.basis)


def state_heading(points: Points, name: str, units: Units = STANDARD) -> str:
    """A state variable with its unit or basis, to head a column."""
    unit = fraction_unit(name, points.data.basis) if name in COMPOSITION else units.name(name)
    return f"{state_row(name).label} ({unit})"


def describe_data(points: Points) -> str:
    data = points.data
    spread = f" on {counted(points.n_isotherms, 'isotherm')}" if "T" in points.states else ""
    solute, medium = data.name or "solubility", data.medium.describe(data.columns, data.solvents, data.cosolvent)
    return f"{counted(len(points), 'point')}{spread}: {solute} in {medium}, as {data.unit}."


def describe_ranges(points: Points, units: Units = STANDARD) -> list[list[str]]:
    """A label and the measured range for each state variable and for the solubility."""
    data = points.data
    rows = [
        [VARIABLES[name].label or state_heading(points, name), describe_range(name, *ends, units)]
        for name, ends in measured_range(points).items()
    ]
    if data.basis is None and any(map(points.varies, FRACTIONS)):
        rows.append(["Basis of the fractions", "not stated: mole, mass or volume, as in the data"])
    unit, measured = data.unit, data.solubility
    if units.y is not None:
        unit, measured = units.unit, units.solubility(np.exp(points.ln_measured), points.states)
    return [*rows, [f"Solubility ({unit})", f"{measured.min():.4g} to {measured.max():.4g}"]]


def density_source(options: Options, *media: Medium) -> str | None:
    if not any("rho" in medium.derived for medium in media):
        return None
    return "pasted" if options.density == "pasted" else co2.density_source()


def describe_method(fit: Fit) -> list[tuple[str, str]]:
    weights = ", weighted by the stated uncertainties" if fit.options.weighted else ""
    rows = [("Objective", f"{fit.options.objective}: {OBJECTIVES[fit.options.objective]}{weights}")]
    if source := density_source(fit.options, fit.data.medium):
        rows.append(("Density source", source))
    return [*rows, ("Version", f"xlsolub {__version__}")]
