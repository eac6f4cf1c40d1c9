"""The solute balance of a crystallisation, from one saturated state to another.

Amounts are per amount of solute-free solvent, which stays the same as crystals form. That of the solution does not.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from xlsolub.dataset import Floats
from xlsolub.design.search import Search
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.solvent_mixtures import solvents_of
from xlsolub.messages import Message, Temperature
from xlsolub.models.model import States
from xlsolub.properties.concentration import convert, measures
from xlsolub.properties.solvents import change_basis
from xlsolub.units import solubility_unit
from xlsolub.units.solutions import solution

State: TypeAlias = Mapping[str, float | None]
_BASES = {"mol": "mole", "g": "mass", "L": "volume"}
_NO_SOLVENT = 1e-12  # a fraction that is only rounding error
_DILUTE = 0.05  # mol/L; at 250 g/mol, the solute is 1% of the volume


def solute_ratio(fit: Fit, x: Floats, states: States) -> Floats:
    """Solubilities in the fit's unit as solute per solvent: g or mol in each g, mol or L, as that unit counts."""
    try:
        fitted = solubility_unit(fit.unit)
        unit, x = measures(fitted.base), fitted.to_base(x)
    except InputError:  # nothing more is known of it
        return x
    if (unit.of_solute, unit.per, unit.of_solution) == ("mol", "L", True) and fit.solute.Mw is None:
        if (x > _DILUTE).any():
            message = "With no Mw, the volume that leaves as crystals is ignored, so the yield is too low. Give Mw."
            warnings.warn(message, UserWarning, stacklevel=4)
        return x
    per_solvent = f"{unit.of_solute}/{unit.per} solvent"
    return convert(x, fitted.base, per_solvent, solution(fit.system, fit.solute.Mw, states))


def from_solute_ratio(fit: Fit, ratio: Floats, states: States) -> Floats:
    """The inverse of `solute_ratio`."""
    try:
        fitted = solubility_unit(fit.unit)
        unit = measures(fitted.base)
        per_solvent = f"{unit.of_solute}/{unit.per} solvent"
        return fitted.from_base(convert(ratio, per_solvent, fitted.base, solution(fit.system, fit.solute.Mw, states)))
    except InputError:  # where `solute_ratio` makes no conversion either
        return ratio


def check_below_melting(Tm: float | None, T: float) -> None:
    if Tm is not None and Tm <= T:
        template = (
            "The solute melts at {Tm:.5g}, so at {T:.5g} there is no solid. Choose a lower temperature, or check Tm."
        )
        raise NoSolutionError(Message(template, Tm=Temperature(Tm), T=Temperature(T)))


def dilution(fit: Fit, start: States, end: States, basis: str = "") -> float:
    """By what factor the solvent must grow, at least, to get from one composition to the other by adding.

    It counts the solvent on the given basis, or else as `solute_ratio` does.
    """
    before, after = ([states[name] for name in fit.domain.medium.fractions] for states in (start, end))
    if np.allclose(before, after, rtol=0, atol=_NO_SOLVENT):
        return 1.0
    try:
        measure = basis or _BASES[measures(solubility_unit(fit.unit).base).per]
    except InputError:
        raise NotApplicableError(
            f"An antisolvent's yield cannot be worked out for a solubility in {fit.unit}."
        ) from None
    if fit.basis is None:
        raise InputError(
            "An antisolvent's yield needs the basis of the fractions: add the option basis=mole, mass or volume."
        )
    if fit.basis != measure:
        before, after = (change_basis(f, solvents_of(fit.system), fit.basis, measure) for f in (before, after))
    present = [(old[0], new[0]) for old, new in zip(before, after, strict=True) if old[0] > _NO_SOLVENT]
    if any(new <= _NO_SOLVENT for _, new in present):
        raise NoSolutionError(
            "Adding solvent cannot reach that composition: a solvent that is there at the start cannot fall to "
            "zero. Give a mixture as the end."
        )
    return float(max(old / new for old, new in present))


@dataclass(frozen=True)
class CrystalBalance:
    before: float  # the `solute_ratio` at the start
    after: float  # and at the end
    dilution: float
    ln_half_width: float  # of the 95% interval of `left`
    ln_half_width_before: float  # and of that of `before`

    @property
    def left(self) -> float:
        """The share of the solute that the final liquid can hold."""
        return self.after * self.dilution / self.before

    @property
    def yield_range(self) -> tuple[float, float]:
        """The 95% interval of the yield, in per cent."""
        with np.errstate(over="ignore"):
            low, high = 100 * np.maximum(1 - self.left * np.exp([self.ln_half_width, -self.ln_half_width]), 0)
        return float(low), float(high)

    @property
    def solvent_factors(self) -> Floats:
        """On the solvent for a mass of crystals: 1, and the ends of its 95% range. Infinite if there may be none."""
        low, high = self.yield_range
        with np.errstate(over="ignore", divide="ignore"):
            starts = np.exp(self.ln_half_width_before * np.array([1, -1]))
            return np.append(1.0, 100 * (1 - self.left) / (starts * [high, low]))


def check_compositions(fit: Fit, start: State, end: State) -> None:
    varied = [name for name in fit.domain.medium.fractions[:-1] if np.ptp(fit.range[name]) > 0]
    if missing := [name for name in varied if start.get(name) is None]:
        raise InputError(f"Give {missing[0]}_start: these data are for mixtures of solvents.")
    first, last = (fit.range["f1"][0] if (f1 := state.get("f1")) is None else f1 for state in (start, end))
    if not varied and first != last:
        raise NotApplicableError(
            "These data are for one solvent or composition, so they cannot predict an antisolvent. Omit f1_start and "
            "f1_end, or add the solubility in other mixtures."
        )


def crystal_balance(search: Search, start: State, end: State, concentration: Floats | None = None) -> CrystalBalance:
    """Between two states that the data support. With a `concentration`, in the fit's unit, the start may be any."""
    fit = search.fit
    check_compositions(fit, start, end)
    check_below_melting(fit.solute.Tm, max(state.get("T") or 0.0 for state in (start, end)))
    first = search.checked(**start) if concentration is None else search.query(**start).checked().states
    last = search.checked(**end)
    states = {name: np.append(values, last[name]) for name, values in first.items()}
    x = fit.solubility_at(states) if concentration is None else np.append(concentration, fit.solubility_at(last))
    ratio = solute_ratio(fit, x, states)
    if np.isnan(ratio).any():
        raise NoSolutionError(f"A solubility of {x.max():.4g} ({fit.unit}) leaves no room for any solvent.")
    with np.errstate(all="ignore"):
        shared, scatter = fit.covariance(states)
        multiple = (fit.half_width(states) / np.sqrt(np.diag(shared) + scatter)).max()
        # d ln ratio / d ln x is 1 in a dilute solution, and otherwise the ratio over its dilute limit.
        levers = np.array([1, -1]) * ratio / (1e9 * solute_ratio(fit, 1e-9 * x, states))
        half = multiple * np.sqrt(levers @ (shared + np.diag(scatter)) @ levers)
        at_start, at_end = np.abs(levers) * fit.half_width(states)
        if concentration is not None:  # which has no error
            half, at_start = at_end, 0.0
    return CrystalBalance(float(ratio[0]), float(ratio[1]), dilution(fit, first, last), float(half), float(at_start))
