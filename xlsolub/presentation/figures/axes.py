"""The axes that several charts share."""

from xlsolub.fitting.predictors.base import Fit
from xlsolub.media.variables import VARIABLES
from xlsolub.presentation.figures.figure import Axis
from xlsolub.units import STANDARD, Units


def state_axis(name: str, units: Units = STANDARD) -> Axis:
    """Temperature, pressure or density."""
    return Axis(VARIABLES[name].symbol, units.name(name))


def solubility_axis(fit: Fit, units: Units) -> Axis:
    return Axis("Solubility", units.unit, fit.system.symbol, scale="amount")


def medium_axis(fit: Fit, units: Units, name: str | None = None) -> Axis:
    """The variable along the medium's curves, or another of its variables."""
    medium, system = fit.domain.medium, fit.system
    name = name or medium.axis
    if name not in medium.fractions:
        return state_axis(name, units)
    unit = f"{system.basis} fraction" if system.basis else "fraction"
    if medium.n_solvents > 2:  # the curves are the edges of a triangle
        return Axis("f1, or f2 for solvents 2 + 3", unit)
    return Axis(name, unit, of=next(iter(system.solvents), "solvent 1"))
