"""Design answers for liquid solvents. Fractions are on the basis of the fit's data."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolub.dataset import FRACTIONS, Floats
from xlsolub.design.answer import NOTE, SOLUBILITY, Answer, Role, Row, state_row
from xlsolub.design.crystal_balance import crystal_balance
from xlsolub.design.outliers import design_answer
from xlsolub.design.search import Search, scan
from xlsolub.errors import InputError, NoSolutionError, NotApplicableError
from xlsolub.fitting.predictors.base import Fit
from xlsolub.fitting.predictors.liquids.mixture_fit import fractions
from xlsolub.fitting.states import Query
from xlsolub.learned.liquids.mixture import PURE
from xlsolub.messages import Listed, Message, joined
from xlsolub.units import Typed, Units, UnitsLike, units_for

_ROUGH_YIELD = 30.0  # points, between the ends of its 95% range
_NO_GAIN = 1e-9  # in ln x
_NEAR = 0.03  # in a fraction
_AT_THE_EDGE = Message("The maximum is at the edge of the data. The solubility may be higher beyond it.")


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
        raise NotApplicableError("These data have one composition, so they cannot predict any other.")
    return search


def _limits(search: Search, name: str) -> tuple[float, float]:
    return (0.0, 1.0) if search.extrapolate else search.fit.range[name]


def _composition(search: Search, units: Units, *messages: Message, **state: float | None) -> Composition:
    states = search.checked(**state)
    x = units.solubility(search.fit.solubility_at(states), states)
    note = units.render(joined(*messages))
    return Composition(tuple(fractions(states)[0].tolist()), search.fit.basis, float(x[0]), units.unit, note)


class _InUnitsAsked(Search):
    """Another unit can move the maximum, as the solvent's molar mass and density change with its composition."""

    def ln_of(self, query: Query) -> Floats:
        fitted = np.exp(super().ln_of(query))
        if self.units.y is None:
            return np.log(fitted)
        return np.log(self.units.with_solubility(self.units.y.base).solubility(fitted, query.states))


def _best_of(search: Search, free: list[str], compositions: Floats) -> dict[str, float] | None:
    values = search.ln_at(**dict(zip(free, compositions.T, strict=False)))
    if np.isnan(values).all():
        return None
    return dict(zip(free, compositions[np.nanargmax(values)].tolist(), strict=False))


def _maximum(search: Search, free: list[str]) -> dict[str, float]:
    """A grid can miss a narrow peak, so the best measured composition has a search of its own."""
    limits = {name: _limits(search, name) for name in free}
    found = [search.highest(limits)]
    if near := _best_of(search, free, np.unique(fractions(search.fit.domain.states), axis=0)):
        box = {
            name: (max(low, near[name] - _NEAR), min(high, near[name] + _NEAR)) for name, (low, high) in limits.items()
        }
        if search.ln_at(**near)[0] > search.ln_at(**found[0])[0]:
            found = [near, search.highest(box)]
    return max(found, key=lambda state: search.ln_at(**state)[0])


def _against_the_ends(search: Search, free: list[str], best: dict[str, float]) -> list[Message]:
    """The ends are the compositions that are richest in each solvent."""
    measured = fractions(search.fit.domain.states)
    ends = np.eye(measured.shape[1]) if search.extrapolate else measured[measured.argmax(axis=0)]
    if (end := _best_of(search, free, ends)) is None:
        return []
    gain, states = float(search.ln_at(**best)[0] - search.ln_at(**end)[0]), search.query(**best).states
    if gain < _NO_GAIN:
        return [_AT_THE_EDGE] if fractions(states).max() < 1 - PURE else []
    if gain > search.fit.half_width(states)[0]:
        return []
    template = (
        "At {end} the solubility is {loss:.2g}% lower. That is within the 95% prediction interval of this maximum, "
        "so the data cannot tell the two apart."
    )
    where = Listed(f"{name} = {value:.3g}" for name, value in end.items())
    return [Message(template, end=where, loss=-100 * np.expm1(-gain))]


@design_answer()
def best_composition(
    fit: Fit, T: Typed | None = None, *, extrapolate: bool = False, units: UnitsLike = None
) -> Composition:
    """The mixture of highest solubility at T (K), which data at one temperature do not need.

    The maximum is that of the solubility in the unit asked for. The note says if a pure solvent, or an end of the
    measured range, lies within its 95% prediction interval.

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
        shown = _InUnitsAsked(fit, extrapolate, search.fixed, asked)
        best = _maximum(shown, free)
        return _composition(search, asked, *_against_the_ends(shown, free, best), **best)


@design_answer()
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


@design_answer(Row("yield", "Yield", unit="%"))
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

    An end that is not given equals the start. The added solvent's own capacity is allowed for. For a solubility per
    litre, so is the volume that leaves as crystals; volumes are taken to add up, and not to change with T.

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
        balance = crystal_balance(search, start, end)
        if (left := balance.left) >= 1:
            raise NoSolutionError(f"Nothing crystallises: at the end the solvent can hold {left:.3g} times the solute.")
        low, high = balance.yield_range
        if high - low > _ROUGH_YIELD:
            message = f"This yield is rough: its 95% range is {low:.0f} to {high:.0f}%."
            warnings.warn(f"{message} Measure at the start and the end.", UserWarning, stacklevel=2)
        return 100 * (1 - left)
