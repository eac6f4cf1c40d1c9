"""Design answers for liquid solvents. Fractions are on the basis of the fit's data."""

from dataclasses import dataclass

import numpy as np

from xlsolub.cells import required_number
from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, Floats
from xlsolub.design.search import Search, checked_target, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.solvent_mixtures import solvents_of
from xlsolub.fitting.states import query_like
from xlsolub.properties.solvents import change_basis

_NO_SOLVENT = 1e-12  # a fraction that is only rounding error


@dataclass(frozen=True)
class Composition:
    fractions: tuple[float, ...]  # f1, f2 and, with three solvents, f3
    basis: str | None
    x: float
    unit: str


def _search(fit: Fit, T: float | None, extrapolate: bool) -> Search:
    search = Search(fit, extrapolate, {"T": T})
    search.require("liquid")
    if not fit.points.medium.composition_varies:
        raise NotApplicableError("These data have one composition, so they say nothing of any other.")
    return search


def _limits(search: Search, name: str) -> tuple[float, float]:
    return (0.0, 1.0) if search.extrapolate else search.fit.range[name]


def _fractions(fit: Fit, state: dict[str, float | None]) -> list[Floats]:
    states = query_like(fit.points, state).states
    return [states[name] for name in FRACTIONS if name in states]


def _composition(search: Search, **state: float | None) -> Composition:
    fit, x = search.fit, search.solubility(**state)
    fractions = tuple(float(values[0]) for values in _fractions(fit, {**search.steady, **state}))
    return Composition(fractions, fit.basis, x, fit.unit)


def best_composition(fit: Fit, T: float | None = None, *, extrapolate: bool = False) -> Composition:
    """The mixture of highest solubility at T (K), which data at one temperature do not need.

    The result has the `fractions`, their `basis`, and the solubility `x` in its `unit`. Only measured
    compositions and temperatures are searched, unless `extrapolate` is set.

    >>> len(xlsolub.best_composition(xlsolub.fit(xlsolub.example("liquid")), 298.15).fractions)
    2
    """
    search = _search(fit, T, extrapolate)
    free = [name for name in fit.points.medium.free if name in FRACTIONS]
    return _composition(search, **search.highest({name: _limits(search, name) for name in free}))


def composition_for(
    fit: Fit, x: float, T: float | None = None, f3: float | None = None, *, extrapolate: bool = False
) -> list[Composition]:
    """Every mixture whose solubility at T is x, by rising f1. With three solvents, at a given f3.

    x is in the unit of the data and T in K; `extrapolate` and each result are as in `best_composition`.

    >>> fit = xlsolub.fit(xlsolub.example("liquid"))
    >>> [round(found.x, 6) for found in xlsolub.composition_for(fit, 0.005, 298.15)]
    [0.005]
    """
    search, target = _search(fit, T, extrapolate), checked_target(fit, x)
    if (f3 is not None) != ("f3" in fit.range):
        raise InputError("f3 is only for three solvents." if f3 is not None else "With three solvents, give f3.")
    rest = 1 - required_number("f3", f3 or 0.0)
    if not 0 < rest <= 1:
        raise InputError(f"f3 is {f3:g}, but must be a fraction from 0 to below 1.")

    def second(f1: Floats) -> Floats | None:
        return None if f3 is None else np.maximum(rest - f1, 0)

    low, high = _limits(search, "f1")
    found = scan(lambda f1: search.ln_at(f1=f1, f2=second(f1)) - np.log(target), min(low, rest), min(high, rest))
    if found.roots:
        return [_composition(search, f1=f1, f2=None if f3 is None else max(rest - f1, 0)) for f1 in found.roots]
    if not len(found.x):
        search.solubility(f1=min(low, rest), f2=None if f3 is None else rest - min(low, rest))
        raise NoSolutionError("The data support no composition here.")
    reached = target * np.exp(found.values)
    raise NoSolutionError(
        f"No f1 from {found.x[0]:.3g} to {found.x[-1]:.3g} gives a solubility of {target:.4g}: "
        f"there it runs from {reached.min():.4g} to {reached.max():.4g} ({fit.unit})."
    )


def _solvent_measure(unit: str) -> str:
    """The basis of the amount of solvent that a solubility in this unit is per."""
    if unit == MOLE_FRACTION:
        return "mole"
    per = unit.lower().removesuffix(" solvent").removesuffix(" solution").rpartition("/")[2]
    if unit == "mass fraction" or per.endswith("g"):
        return "mass"
    if per.endswith(("l", "m3", "m³")):
        return "volume"
    raise NotApplicableError(f"An antisolvent's yield cannot be worked out for a solubility in {unit}.")


def _dilution(fit: Fit, start: dict[str, float | None], end: dict[str, float | None]) -> float:
    """By what factor the solvent must grow, at least, to get from one composition to the other by adding."""
    before, after = _fractions(fit, start), _fractions(fit, end)
    if np.allclose(before, after, rtol=0, atol=_NO_SOLVENT):
        return 1.0
    measure = _solvent_measure(fit.unit)
    if fit.basis is None:
        raise InputError("An antisolvent's yield needs the basis of the fractions: add the option basis=mass, or such.")
    if fit.basis != measure:
        before, after = (change_basis(f, solvents_of(fit.data), fit.basis, measure) for f in (before, after))
    present = [(old[0], new[0]) for old, new in zip(before, after, strict=True) if old[0] > _NO_SOLVENT]
    if any(new <= _NO_SOLVENT for _, new in present):
        raise NoSolutionError("Adding solvent cannot reach that composition: it lacks a solvent of the first one.")
    return float(max(old / new for old, new in present))


def crystal_yield(
    fit: Fit,
    T_start: float | None = None,
    T_end: float | None = None,
    f1_start: float | None = None,
    f1_end: float | None = None,
    f2_start: float | None = None,
    f2_end: float | None = None,
    *,
    extrapolate: bool = False,
) -> float:
    """The per cent of the solute that leaves a saturated solution on cooling, adding solvent, or both.

    An end that is not given equals the start. The added solvent's own capacity is allowed for; volumes are
    taken to add up, and to change neither with T nor with the solute. Temperatures are in K, and f2 is
    only for three solvents. States beyond the data are refused, unless `extrapolate` is set.

    >>> 0 < xlsolub.crystal_yield(xlsolub.fit(xlsolub.example("liquid")), 308.15, 288.15, f1_start=0.8) < 100
    True
    """
    search = Search(fit, extrapolate)
    search.require("liquid")
    start = {"T": T_start, "f1": f1_start, "f2": f2_start}
    given = {"T": T_end, "f1": f1_end, "f2": f2_end}
    end = {name: start[name] if value is None else value for name, value in given.items()}
    if start == end:
        raise InputError("The end state is the same as the start: give T_end, f1_end or both.")
    held = [x / (1 - x) if fit.data.is_fraction else x for x in (search.solubility(**s) for s in (start, end))]
    left = held[1] * _dilution(fit, start, end) / held[0]
    if left >= 1:
        raise NoSolutionError(f"Nothing crystallises: at the end the solvent can hold {left:.3g} times the solute.")
    return 100 * (1 - left)
