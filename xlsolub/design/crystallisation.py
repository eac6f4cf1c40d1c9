"""Design answers for liquid solvents. Fractions are on the basis of the fit's data."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolub.dataset import FRACTIONS, MOLE_FRACTION, Floats
from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Role, Row, state_row
from xlsolub.design.search import Search, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.liquids.mixture_fit import fractions
from xlsolub.fitting.solvent_mixtures import solvents_of
from xlsolub.fitting.states import query_like
from xlsolub.messages import Message, joined
from xlsolub.properties.solvents import change_basis
from xlsolub.units import Typed, Units, UnitsLike, units_for

_ROUGH_YIELD = 30.0  # points, between the ends of its 95% range
_NO_GAIN = 1e-9  # in ln x
_NO_SOLVENT = 1e-12  # a fraction that is only rounding error


@dataclass(frozen=True)
class Composition(Answer):
    fractions: tuple[float, ...]  # f1, f2 and, with three solvents, f3
    basis: str | None
    x: float
    unit: str
    note: str = ""

    TITLE = "Highest solubility"

    def rows(self) -> list[Row]:
        shares = [state_row(name, value) for name, value in zip(FRACTIONS, self.fractions, strict=False)]
        return [*shares, Row("x", "x", Role.RESULT, SOLUBILITY, self.unit, value=self.x), NOTE.filled(self)]


def _search(fit: Fit, T: Typed | None, extrapolate: bool, units: Units) -> Search:
    search = Search(fit, extrapolate, {"T": units.read_optional("T", T)}, units)
    search.require("liquid")
    if not fit.domain.medium.composition_varies:
        raise NotApplicableError("These data have one composition, so they say nothing of any other.")
    return search


def _limits(search: Search, name: str) -> tuple[float, float]:
    return (0.0, 1.0) if search.extrapolate else search.fit.range[name]


def _fractions(fit: Fit, state: dict[str, float | None]) -> list[Floats]:
    states = query_like(fit.domain, state).states
    return [states[name] for name in fit.domain.medium.fractions]


def _composition(search: Search, units: Units, *messages: Message, **state: float | None) -> Composition:
    states = search.checked(**state)
    x = units.solubility(search.fit.solubility_at(states), states)
    note = units.render(joined(*messages))
    return Composition(tuple(fractions(states)[0].tolist()), search.fit.basis, float(x[0]), units.unit, note)


def _best_end(search: Search, free: list[str]) -> dict[str, float] | None:
    """Of the mixtures richest in each solvent, the one that dissolves most."""
    measured = fractions(search.fit.domain.states)
    ends = np.eye(measured.shape[1]) if search.extrapolate else measured[measured.argmax(axis=0)]
    values = search.ln_at(**dict(zip(free, ends.T, strict=False)))
    return None if np.isnan(values).all() else dict(zip(free, ends[np.nanargmax(values)].tolist(), strict=False))


def _highest_low(search: Search, best: dict[str, float]) -> float:
    """ln of the highest low end of a 95% interval, at the maximum or at a measured mixture, where it is narrower."""
    states = search.fit.domain.states
    query = search.query(**{name: np.append(states[name], value) for name, value in best.items()})
    return float(np.fmax.reduce(search.ln_of(query) - search.fit.ln_half_width(query.states, 0.95)))


def best_composition(
    fit: Fit, T: Typed | None = None, *, extrapolate: bool = False, units: UnitsLike = None
) -> Composition:
    """The mixture of highest solubility at T (K), which data at one temperature do not need.

    Where no mixture's 95% interval lies above the solubility at an end of the range, the answer is that end; a named
    equation keeps its maximum, with a note. The maximum is that of the solubility in the data's unit.

    Args:
        fit: A fit in mixed liquid solvents.
        T: The temperature in K, which data at one temperature do not need.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, mg/mL'.

    Returns:
        The `fractions`, their `basis`, the solubility `x` in its `unit`, and a `note`.

    >>> len(xlsolub.best_composition(xlsolub.fit(xlsolub.example("liquid")), 298.15).fractions)
    2
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = _search(fit, T, extrapolate, asked)
        free = [name for name in fit.domain.medium.free if name in FRACTIONS]
        best, end = search.highest({name: _limits(search, name) for name in free}), _best_end(search, free)
        gain = 0.0 if end is None else float(search.ln_at(**best)[0] - search.ln_at(**end)[0])
        if end is None or gain < _NO_GAIN or _highest_low(search, best) > search.ln_at(**end)[0]:
            return _composition(search, asked, **best)
        note = Message(
            "The curve is {gain:.2g}% higher at f1 = {best:.2g} than at f1 = {end:.2g}, but its 95% interval cannot "
            "tell the two apart.",
            gain=100 * np.expm1(gain),
            best=best["f1"],
            end=end["f1"],
        )
        return _composition(search, asked, note, **(best if fit.published is fit else end))


def composition_for(
    fit: Fit,
    x: Typed,
    T: Typed | None = None,
    f3: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> list[Composition]:
    """Every mixture whose solubility at T is x, by rising f1. With three solvents, at a given f3.

    Args:
        fit: A fit in mixed liquid solvents.
        x: The target solubility, in the unit of the data.
        T: The temperature in K, which data at one temperature do not need.
        f3: The fraction of solvent 3 to hold; only for three solvents.
        extrapolate: Whether states beyond the data may be used.
        units: Other units for the arguments and the result, such as 'C, mg/mL'.

    >>> fit = xlsolub.fit(xlsolub.example("liquid"))
    >>> [round(found.x, 6) for found in xlsolub.composition_for(fit, 0.005, 298.15)]
    [0.005]
    """
    with units_for(fit, units).rendering_errors() as asked:
        search = _search(fit, T, extrapolate, asked)
        target, third = search.target(x), asked.read_optional("f3", f3)
        # The target fixes two of the fractions, and any other must be given.
        if fit.domain.medium.n_solvents != 2 + (third is not None):
            raise InputError("With three solvents, give f3." if third is None else "f3 is only for three solvents.")
        rest = 1 - (third or 0.0)
        if not 0 < rest <= 1:
            raise InputError(f"f3 is {third:g}, but must be a fraction from 0 to below 1.")

        def state(f1: Any) -> dict[str, Any]:
            return {"f1": f1, "f2": None if third is None else np.maximum(rest - f1, 0)}

        low, high = (min(limit, rest) for limit in _limits(search, "f1"))
        found = scan(lambda f1: search.ln_over(target, **state(f1)), low, high)
        if found.roots:
            return [_composition(search, target.units, **state(f1)) for f1 in found.roots]
        if not len(found.x):
            search.checked(**state(low))
            raise NoSolutionError("The data support no composition here.")
        reached = search.shown_at(target.units, **state(found.x))
        raise NoSolutionError(
            f"No f1 from {found.x[0]:.3g} to {found.x[-1]:.3g} gives a solubility of {target.value:.4g}: "
            f"there it runs from {reached.min():.4g} to {reached.max():.4g} ({target.units.unit})."
        )


def _held(search: Search, state: dict[str, float | None]) -> float:
    """The solute for each amount of the solvent or, per litre, of the solution."""
    fit, states = search.fit, search.checked(**state)
    x = fit.solubility_at(states)
    if fit.unit.endswith("g solution"):
        x = search.units.with_solubility("kg/kg").solubility(x, states)
    return float(x[0] / (1 - x[0]) if fit.system.is_fraction else x[0])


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


def _warn_if_rough(search: Search, start: dict[str, float | None], end: dict[str, float | None], left: float) -> None:
    fit, first, last = search.fit, search.query(**start).states, search.query(**end).states
    states = {name: np.append(values, last[name]) for name, values in first.items()}
    with np.errstate(all="ignore"):
        shared, scatter = fit.covariance(states)
        multiple = fit.ln_half_width(last, 0.95)[0] / np.sqrt(shared[1, 1] + scatter[1])
        half = multiple * np.sqrt(np.trace(shared) - 2 * shared[0, 1] + scatter.sum())
        low, high = 100 * np.maximum(1 - left * np.exp([half, -half]), 0)
    if high - low > _ROUGH_YIELD:
        message = f"This yield is rough: its 95% range is {low:.0f} to {high:.0f}%. Measure at the start and the end."
        warnings.warn(message, UserWarning, stacklevel=3)


def crystal_yield(
    fit: Fit,
    T_start: Typed | None = None,
    T_end: Typed | None = None,
    f1_start: Typed | None = None,
    f1_end: Typed | None = None,
    f2_start: Typed | None = None,
    f2_end: Typed | None = None,
    *,
    extrapolate: bool = False,
    units: UnitsLike = None,
) -> float:
    """The per cent of the solute that leaves a saturated solution on cooling, adding solvent, or both.

    An end that is not given equals the start. The added solvent's own capacity is allowed for; volumes are taken to add
    up, and to change neither with T nor with the solute.

    Args:
        fit: A fit in liquid solvents.
        T_start: The saturated solution's temperature in K.
        T_end: The final temperature in K.
        f1_start: The fraction of solvent 1 at the start, on the basis of the data.
        f1_end: Its fraction after adding solvent.
        f2_start: The fraction of solvent 2 at the start; only for three solvents.
        f2_end: Its fraction at the end.
        extrapolate: Whether states beyond the data may be used.
        units: Another unit for the temperatures, such as 'C'.

    >>> 0 < xlsolub.crystal_yield(xlsolub.fit(xlsolub.example("liquid")), 308.15, 288.15, f1_start=0.8) < 100
    True
    """
    with units_for(fit, units).of_states.rendering_errors() as asked:
        search = Search(fit, extrapolate, units=asked)
        search.require("liquid")
        given = {"T": (T_start, T_end), "f1": (f1_start, f1_end), "f2": (f2_start, f2_end)}
        start = {name: asked.read_optional(f"{name}_start", first) for name, (first, _) in given.items()}
        end = start | {name: asked.read(f"{name}_end", last) for name, (_, last) in given.items() if last is not None}
        if start == end:
            raise InputError("The end state is the same as the start: give T_end, f1_end or both.")
        before, after = _held(search, start), _held(search, end)
        left = after * _dilution(fit, start, end) / before
        if left >= 1:
            raise NoSolutionError(f"Nothing crystallises: at the end the solvent can hold {left:.3g} times the solute.")
        _warn_if_rough(search, start, end, left)
        return 100 * (1 - left)
